// A generated treebank of long sentences, and what can be measured of its picture.

/** A pretty-printed treebank. Every seventh sentence has “with”, and only the 138th a zebra. */
export function longSentences(count) {
  let state = 1;
  const pick = (words) => words[(state = (state * 48_271) % 2_147_483_647) % words.length];
  const noun = (word = pick(["team", "robot", "medal", "competition", "president", "visa"])) =>
    `(NP (DT the) (JJ ${pick(["silver", "international", "first", "young"])}) (NN ${word}))`;
  const phrase = ([first, ...rest], pad, last) =>
    first ? `(NP ${noun()}\n${pad}(PP (IN ${first})\n${pad}  ${phrase(rest, `${pad}    `, last)}))` : noun(last);
  const sentence = (i) => {
    const object = phrase(["of", "in", "of", i % 7 ? "for" : "with", "in", "of"], "      ", i === 137 ? "Zebra" : undefined);
    return `; id: news.${i + 1}\n(ROOT\n  (S ${phrase(["of", "in", "for"], "    ")}\n    (VP (VBD ${pick(["saw", "won", "won"])})\n    ${object})))\n`;
  };
  return Array.from({ length: count }, (_, i) => sentence(i)).join("\n");
}

/** The smallest text on the canvas in pixels, and how many texts are not wholly on it. */
export const legibility = (page) =>
  page.evaluate(() => {
    const canvas = document.querySelector(".canvas").getBoundingClientRect();
    const texts = [...document.querySelectorAll(".canvas g:not(.is-gone) > text")];
    const isOff = (box) => box.left < canvas.left || box.right > canvas.right || box.top < canvas.top || box.bottom > canvas.bottom;
    const smallest = Math.min(...texts.map((text) => text.getAttribute("font-size") * text.getScreenCTM().a));
    return { isLegible: texts.length > 0 && smallest >= 11, off: texts.filter((text) => isOff(text.getBoundingClientRect())).length };
  });
