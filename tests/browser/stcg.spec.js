import { expect, test } from "./treelab.js";

const words = (page, filter = "") => page.locator(`.canvas g[data-tags^="word:"]${filter}:has(text)`);
const middle = async (locator) => locator.boundingBox().then(({ x, y, width }) => ({ x: x + width / 2, y }));

test("a sentence gets its tree with crossing links, and the edited tree gives a sentence back", async ({ page, lab }) => {
  await lab.open("stcg");
  await lab.write("input", "John and Mary eat and drink respectively");
  await expect(lab.summary).toHaveText("1 analysis");
  await expect(words(page)).toHaveText(["John", "and", "Mary", "eat", "and", "drink", "respectively"]);

  // In the tree "eat" comes before "Mary", and in the sentence after it.
  await expect(async () => {
    const [eat, mary, eatWord, maryWord] = await Promise.all([lab.node("1.2.1", "input"), lab.node("3.1.1", "input"), words(page).nth(3), words(page).nth(2)].map(middle));
    expect([eat.x < mary.x, eatWord.x > maryWord.x, eat.y < eatWord.y]).toEqual([true, true, true]);
  }).toPass();
  await expect(page.locator('.canvas g[data-tags^="word:"]:not(:has(text))')).toHaveCount(6);

  await lab.node("1", "input").hover();
  await expect(words(page, "[data-lit]")).toHaveText(["John", "eat"]);
  await lab.node("3", "input").hover();
  await expect(words(page, "[data-lit]")).toHaveText(["Mary", "drink"]);

  await lab.press("Edit this tree and generate");
  await expect(lab.summary).toHaveText("1 sentence: John and Mary eat and drink respectively");
  await lab.editor("input").focus();
  await page.keyboard.press("ControlOrMeta+End");
  for (let i = 0; i < 3; i++) await page.keyboard.press("ArrowLeft");
  for (let left = "drink".length; left > 0; left--) await page.keyboard.press("Backspace");
  await page.keyboard.type("sing");
  await expect(lab.summary).toHaveText("1 sentence: John and Mary eat and sing respectively");
  await lab.press("Analyse this sentence");
  await expect(lab.summary).toHaveText("1 analysis");
  await expect(lab.node("3.2.1", "input")).toHaveText("sing");
});

test("the steps draw each rule and solve its subreference, in both directions", async ({ page, lab }) => {
  await lab.open("stcg");
  await lab.example("aⁿbⁿcⁿ");
  await lab.step(2);
  await expect(lab.caption).toHaveText("Rule S2 takes “a … b … c” and leaves “a a … b b … c c” to its subreference.");
  await expect(lab.panel("Rule").locator("svg")).toContainText("?X");
  await expect(lab.panel("Rule")).toContainText("must derive");
  await lab.step(6);
  await expect(lab.panel("Rule")).toContainText("solved by S2");

  await lab.write("input", "(S a b c (S a b c))");
  await lab.step(2);
  await expect(words(page)).toHaveCount(3);
  await lab.step(3);
  await expect(words(page)).toHaveCount(6);
});

test("a node's own words are told from its subtree's, and analyses are compared", async ({ lab }) => {
  await lab.open("stcg");
  await lab.node("", "input").click();
  await expect(lab.panel("Words")).toContainText(/Its own words.*“respectively”.*With its subtree.*“John and Mary eat and drink respectively”/);

  await lab.example("Ambiguity");
  await expect(lab.summary).toHaveText("2 analyses");
  await expect(lab.node("2.1", "input")).toHaveText("VP");
  await lab.panel("Analyses").getByRole("button", { name: "(VP see (NP (NP stars)" }).click();
  await expect(lab.caption).toHaveText("This is analysis 2 of 2; what is outlined differs from analysis 1.");
  await expect(lab.node("2.1", "input")).toHaveText("see");
});

test("loose typing works, and a failure names its word or feature", async ({ lab }) => {
  await lab.open("stcg");
  await lab.example("Agreement");
  await lab.write("input", "These  dogs\trun.");
  await expect(lab.summary).toHaveText("1 analysis");
  await lab.write("input", "These dgos run.");
  await expect(lab.summary).toContainText("no rule has the word “dgos”");
  await lab.write("input", "These dogs runs.");
  await expect(lab.summary).toContainText("the feature num disagrees in S");
  await expect(lab.panel("Longest stretches that parse")).toContainText("these dogs");

  await lab.example("particle");
  await lab.write("input", "She looks the word.");
  await expect(lab.panel("One word away")).toContainText("with “up” at the end");
  await lab.press("Analyse that sentence");
  await expect(lab.summary).toHaveText("1 analysis");
});
