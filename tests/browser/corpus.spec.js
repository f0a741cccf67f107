// Debugging rules on a treebank of long sentences.
import { readFile } from "node:fs/promises";
import { legibility, longSentences } from "./long-sentences.js";
import { expect, test } from "./treelab.js";

const TREEBANK = longSentences(700);
const RULES = `; Prepositional phrases name their preposition.
(/ (PP (IN for) _+) (PP-FOR (IN for) _+))
(/ (PP (IN with) _+) (PP-WITHOUT (IN with) _+))
(/ (NN Zebra) (NNP Zebra))
`;

const isLegible = (page) => expect.poll(() => legibility(page)).toEqual({ isLegible: true, off: 0 });
const filter = (page) => page.getByRole("searchbox", { name: "Filter inputs" });

async function open(lab, rules = RULES) {
  await lab.page.emulateMedia({ reducedMotion: "reduce" });
  await lab.open("ttt");
  await lab.drop({ "clean.ttt": rules, "news.mrg": TREEBANK });
}

async function exported(lab, item) {
  await lab.button("Export").click();
  const [download] = await Promise.all([lab.page.waitForEvent("download"), lab.page.locator(".menu").getByRole("button", { name: item, exact: true }).click()]);
  return [download.suggestedFilename(), await readFile(await download.path(), "utf8")];
}

test("a wrong sentence leads to its rule, the mending shows what changed, and both files go back", async ({ page, lab }) => {
  await open(lab);
  await filter(page).fill("WITH");
  await expect(page.locator("[data-narrowing] b")).toHaveText("100");
  await page.locator('[data-input="8"]').click();
  await expect(page.locator("[data-sentence] [data-word]")).toHaveCount(43);
  await expect(page.locator("[data-sentence]")).toContainText(" with the ");
  await isLegible(page);

  await page.locator("[data-node]", { hasText: "PP-WITHOUT" }).hover();
  await expect(page.locator("[data-rule-name]")).toContainText("line 3");
  await expect(lab.editor("rules").locator(".is-lit")).toContainText("PP-WITHOUT");
  await page.locator("[data-node]", { hasText: "PP-WITHOUT" }).click();
  await lab.press("Show the rule");
  await expect(lab.editor("rules")).toBeFocused();
  const mended = RULES.replace("WITHOUT", "WITH");
  await lab.write("rules", mended);
  await lab.press("Clear");
  await lab.press("100 changed by this edit");
  await expect(page.locator("[data-picture=old]", { hasText: "PP-WITHOUT" })).toHaveCount(1);
  await expect(page.locator("[data-picture=new]", { hasText: "PP-WITH" })).toHaveCount(1);
  await isLegible(page);
  await lab.press("Table");
  await expect(page.locator('[data-input="15"]')).toContainText(/news\.15.*PP-WITHOUT → PP-WITH/);

  const rewritten = TREEBANK.replaceAll("(PP (IN for)", "(PP-FOR (IN for)").replaceAll("(PP (IN with)", "(PP-WITH (IN with)");
  expect(await exported(lab, "Treebank")).toEqual(["news-out.mrg", rewritten.replace("(NN Zebra)", "(NNP Zebra)")]);
  expect(await exported(lab, "clean.ttt")).toEqual(["clean.ttt", mended]);
});

test("each treebank file comes back rewritten by itself, with its own line ends", async ({ page, lab }) => {
  await lab.open("ttt");
  await lab.drop({ "r.ttt": "(/ a b)", "one.mrg": "(S a\r\n   c)\r\n", "two.mrg": "(T a)\n" });
  const downloads = [];
  page.on("download", async (it) => downloads.push([it.suggestedFilename(), await readFile(await it.path(), "utf8")]));
  await lab.button("Export").click();
  await lab.press("Treebank");
  await expect.poll(() => downloads.toSorted()).toEqual([["one-out.mrg", "(S b\r\n   c)\r\n"], ["two-out.mrg", "(T b)\n"]]);
});

test("words and nodes find each other, and a click folds or unfolds", async ({ page, lab }) => {
  await open(lab, "(/ x y)");
  await isLegible(page);
  const words = page.locator("[data-word]");
  await lab.node("1.1").hover();
  await expect(page.locator("[data-word][data-lit]")).toHaveCount(15);
  await words.last().hover();
  await expect(page.locator(".canvas [data-lit]")).toHaveAttribute("data-folded", "");
  await words.last().click();
  await expect(page.locator(".canvas .is-selected")).toHaveText(await words.last().textContent());
  await isLegible(page);

  await lab.node("").hover();
  await lab.press("Fold");
  await expect(page.locator("[data-node]")).toHaveCount(1);
  await lab.node("").click();
  await expect(lab.node("1")).toBeVisible();
  await expect(lab.node("")).toHaveClass(/is-selected/);
  await page.keyboard.press("Enter");
  await expect(page.locator("[data-node]")).toHaveCount(1);
  await lab.press("Unfold all");
  await expect(page.locator("[data-node]")).toHaveCount(118);
});

test("the table scrolls through every input, follows the caret, and lists a rule's trees", async ({ page, lab }) => {
  await open(lab);
  await lab.press("Table");
  await page.locator("[data-table] .results").evaluate((list) => (list.scrollTop = list.scrollHeight));
  await expect(page.locator('[data-input="700"]')).toBeInViewport();
  expect(await page.locator("[data-input]").count()).toBeLessThan(60);
  await lab.editor("input").focus();
  await page.keyboard.press("ControlOrMeta+Home");
  for (let i = 0; i < 30; i++) await page.keyboard.press("ArrowDown", { delay: 10 });
  await page.keyboard.press("PageDown");
  await page.keyboard.press("PageDown");
  await expect(page.locator("[data-input][aria-current]:not([data-input='1'])")).toBeInViewport();

  await page.locator("[data-editor=rules] .count", { hasText: /^1×$/ }).click();
  await expect(page.locator("[data-input]")).toHaveText([/news\.138.*Zebra/]);
  await expect(lab.editor("rules").locator(".is-off")).toHaveCount(0);
  await lab.write("rules", `(/ ROOT TOP)\n${RULES}`);
  await expect(lab.button("700 changed by this edit")).toBeVisible();
  await page.locator('[data-input="138"]:only-child').click();
  await expect(page.locator("[data-input]")).toHaveCount(1);
  await expect(page.locator("[data-sentence]")).toContainText("Zebra");
});

test("a search is counted by a variable, with its words in context", async ({ page, lab }) => {
  await open(lab, "(VP (VBD _!verb) _+object)");
  await lab.press("Concordance");
  const count = (verb) => TREEBANK.split(`(VBD ${verb})`).length - 1;
  await expect(page.locator("[data-value]")).toHaveText([`won ${count("won")}`, `saw ${count("saw")}`]);
  await page.locator("[data-value]").last().click();
  await expect(page.locator("[data-table]")).toContainText(`${count("saw")} hits in context`);
  await expect(page.locator("[data-hit] mark").first()).toHaveText("saw");
  await page.locator("[data-hit]").first().click();
  await expect(lab.node("1.2.1.1")).toHaveAttribute("data-group", "_!verb");
  await isLegible(page);
});

test("pane edges drag, the inspector folds away, and both are remembered", async ({ page, lab }) => {
  await open(lab);
  const width = (selector) => page.locator(selector).evaluate((it) => Math.round(it.getBoundingClientRect().width));
  const edge = await page.getByRole("separator", { name: "Width of the editors" }).boundingBox();
  await page.mouse.move(edge.x + 4, 400);
  await page.mouse.down();
  await page.mouse.move(1300, 400, { steps: 4 });
  const [button, inspector] = [await lab.button("Predict").boundingBox(), await page.locator(".inspector").boundingBox()];
  expect(button.x + button.width).toBeLessThanOrEqual(inspector.x);
  await page.mouse.move(500, 400, { steps: 4 });
  await page.mouse.up();
  await isLegible(page);
  await lab.press("Hide the inspector");
  await page.reload();
  await lab.settled();
  expect([await width(".side"), await width(".stage")]).toEqual([500, 866]);
  await lab.press("Show the inspector");
  await page.getByRole("separator", { name: "Width of the editors" }).press("ArrowLeft");
  await expect.poll(() => width(".side")).toBe(476);
  await isLegible(page);
});

test("a list that was scrolled shows its rows again when a filter makes it short", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.paste("input", Array.from({ length: 300 }, (_, number) => `(S word${number} end)`).join("\n"));
  await page.locator(".results.is-long").evaluate((list) => list.scrollTo(0, 4000));
  await expect(page.locator("[data-input='156']")).toBeVisible();
  await page.getByRole("searchbox", { name: "Filter inputs" }).fill("word7");
  await expect(page.locator("[data-input='8']")).toBeVisible();
});
