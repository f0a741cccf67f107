// What the page shows, counts and writes is right, or it says what it could not do.
import { longSentences } from "./long-sentences.js";
import { EVEN, downloaded } from "./sheets.js";
import { expect, test } from "./treelab.js";

const row = (...cells) => cells.join("\t");
const SENTENCE = [
  "# sent_id = 1",
  "# text = Dogs bark.",
  row(1, "Dogs", "dog", "NOUN", "_", "_", 2, "nsubj", "2:nsubj", "_"),
  row(2, "bark", "bark", "VERB", "_", "_", 0, "root", "0:root", "SpaceAfter=No"),
  row(3, ".", ".", "PUNCT", "_", "_", 2, "punct", "2:punct", "_"),
  "\n",
].join("\n");

async function exported(lab, item) {
  await lab.button("Export").click();
  return downloaded(lab.page, new RegExp(`^${item}$`), lab.page.locator(".menu"));
}

test("a formula makes no element, in the page or in a handout", async ({ page, lab }) => {
  await lab.open("gncn");
  const notes = String.raw`$\operatorname{<m/onclick=alert(1)>x}$ and $\textbf{bold}$ and (a|b)*a(a|b)*`;
  await lab.drop({ "notes.treelab": `treelab workspace 1\nbench: automata\n--- notes\n${notes}\n--- rules\n${EVEN}\n--- input\nz` });
  await expect(page.locator(".rich math").last()).toBeVisible();
  await expect(page.locator(".rich")).toContainText("(a|b)*a(a|b)*");
  await expect(page.locator("[onclick]")).toHaveCount(0);
  const handout = await exported(lab, "Printable handout");
  expect(await page.evaluate((html) => new DOMParser().parseFromString(html, "text/html").querySelectorAll("[onclick], m").length, handout)).toBe(0);
});

test("Shrink leaves a file as it is", async ({ page, lab }) => {
  await lab.open("automata");
  await lab.drop({ "a.timbuk": EVEN, "dogs.conllu": SENTENCE });
  await lab.press("Shrink");
  await expect(page.locator("[data-aside]")).toBeVisible();
  await expect(lab.button("Add to my inputs")).toHaveCount(0);
  expect(await exported(lab, "dogs.conllu")).toBe(SENTENCE);
  await lab.press("Back to my inputs");
  await expect(page.locator("[data-aside]")).toHaveCount(0);
});

test("the Treebank export keeps CoNLL-U valid, and names what it left", async ({ lab }) => {
  await lab.open("ttt");
  await lab.drop({ "r.ttt": "(/ (root _+ (punct _!)) (root _+))", "dogs.conllu": SENTENCE });
  expect(await exported(lab, "Treebank")).toMatch(/# text = Dogs bark\n[^]*0:root\t_\n\n$/);
  await lab.write("rules", "(/ NOUN N)");
  expect(await exported(lab, "Treebank")).toBe(SENTENCE);
  await expect(lab.notice).toContainText("Input 1 stays as it was");
  await lab.press("Any labels");
  expect(await exported(lab, "Treebank")).toBe(SENTENCE.replace("NOUN", "N"));
});

test("an endless rewrite has no tick, and is named by the export", async ({ page, lab }) => {
  await lab.open("ttt");
  await lab.drop({ "r.ttt": "(/ a (b a))", "t.mrg": "(S c)\n(S a)\n" });
  await expect(page.locator('[data-input="2"]')).toContainText("does not end");
  await expect(page.locator('[data-input="2"] .is-good')).toHaveCount(0);
  expect(await exported(lab, "Treebank")).toBe("(S c)\n(S a)\n");
  await expect(lab.notice).toContainText("Input 2 stays as it was");
});

test("Compare with mine leaves my second automaton alone", async ({ page, lab }) => {
  await lab.open("automata");
  await lab.drop({ w: `treelab workspace 1\nbench: automata\ntitle: Mine\noption mode: determinize\n--- rules\n${EVEN}\n--- second\nFinal States precious\nz -> precious\n--- input\nz` });
  await lab.press("Compare with mine");
  await expect(lab.editor("second")).not.toContainText("precious");
  await page.goBack();
  await lab.settled();
  expect(await downloaded(page, /^Save$/)).toContain("z -> precious");
});

test("another treebank keeps my title and notes, but not an example's tests", async ({ page, lab }) => {
  await lab.open("ttt");
  await lab.drop({ "one.mrg": "(S (PP (IN of) b))\n" });
  await expect(page.locator("[data-tests=failed]")).toHaveCount(0);
  await lab.drop({ w: "treelab workspace 1\nbench: ttt\ntitle: Mine\n--- notes\nRemember this.\n--- rules\n(/ a b)\n--- input\n(S a)\n--- expect\naccept (T a a)" });
  await lab.drop({ "two.mrg": "(S a c)\n" });
  await expect(lab.editor("input")).toContainText("(S a c)");
  await expect(page.getByLabel("Workspace name")).toHaveValue("Mine");
  await expect(page.getByText("Remember this.")).toBeVisible();
  await expect(page.locator("[data-tests]")).toHaveText("1 pass");
  await expect(page.locator("[data-editor=rules] .count", { hasText: "×" })).toHaveText(["1×"]);
});

test("an edit in mid-run is compared with the whole of the earlier run", async ({ page, lab }) => {
  await lab.open("ttt");
  await lab.drop({ "r.ttt": "(/ x y)", "news.mrg": longSentences(7000) });
  await page.clock.install();
  await lab.paste("rules", "(/ ROOT TOP)");
  await page.clock.fastForward(2500);
  await lab.paste("rules", "(/ ROOT TOP) (/ (IN with) (IN by))");
  await lab.settled();
  await expect(lab.button("1,000 changed by this edit")).toBeVisible();
});

test("a value chosen in the concordance ends with its pattern", async ({ page, lab }) => {
  await lab.open("ttt");
  await lab.drop({ "r.ttt": "(VP (VBD _!verb) _+)", "news.mrg": longSentences(20) });
  await lab.press("Concordance");
  await page.locator("[data-value]").last().click();
  await lab.write("rules", "(PP (IN _!verb) _+)");
  await expect(page.locator("[data-hit]").first()).toBeVisible();
});

test("a dearer cover is described as itself, and is given up when the tree is edited", async ({ lab }) => {
  await lab.open("gncn");
  await lab.unfold("Annotations");
  await (await lab.unfold("By cost")).getByRole("button", { name: "α2 α3 α3 α4" }).click();
  await expect(lab.caption).toContainText("14");
  await expect(lab.caption).not.toContainText("The cheapest cover costs 14");
  await expect(lab.panel("Annotations")).toContainText("14 in all, though it can be built for 13");
  await lab.write("input", "(S (A (A (A (A a b) b) b) b) c)");
  await expect(lab.summary).toContainText("cost 13");
});
