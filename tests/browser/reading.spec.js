// Other people's files in the page, and dependency trees.
import { readFileSync } from "node:fs";
import { AxeBuilder } from "@axe-core/playwright";
import { expect, test } from "./treelab.js";

const rows = (text) => text.replaceAll(" ", "\t");
const FIRST = rows("1 Ants ant NOUN _ Number=Plur 2 nsubj _ _\n2 dig dig VERB _ _ 0 root _ _\n3 -> -> SYM _ _ 2 punct _ _\n");
const SECOND = rows("1 Go go VERB _ _ 0 root _ _\n2 home home ADV _ _ 1 advmod _ _\n");
const TREEBANK = `# sent_id = a\n${FIRST}\n# sent_id = b\n${SECOND}`;

test("a dependency treebank is drawn as arcs, rewritten, and written back", async ({ page, lab }) => {
  await lab.open("ttt");
  await lab.drop({ "bank.conllu": TREEBANK });
  await expect(lab.guess).toContainText("bank.conllu as trees in CoNLL");
  await expect(page.locator("[data-reading] option:checked")).toHaveText(["CoNLL", "relations"]);
  await lab.write("rules", "(/ (nsubj _!who) (obj _!who))\n(/ (advmod (ADV _!)) (advmod _!))");
  await lab.step(2);
  await expect(lab.node("1.1.1")).toHaveAttribute("data-group", "_!who");
  const drop = async (from, to) => Math.round((await lab.node(to).boundingBox()).y - (await lab.node(from).boundingBox()).y);
  // The tag stands under its word, and in the plain tree over it.
  await expect.poll(() => drop("2.1", "2")).toBeGreaterThan(0);
  await expect(page.locator(".canvas.glides")).toHaveCount(0);
  expect((await new AxeBuilder({ page }).include(".side").analyze()).violations).toEqual([]);
  await lab.press("Arcs");
  await expect.poll(() => drop("2.1", "2")).toBeLessThan(0);

  await page.locator("[data-control=dependencies] select").selectOption("full");
  await lab.write("rules", "(/ (Number Plur) (Number Sing))\n(/ (advmod (ADV _! _*)) (advmod _!))");
  await lab.button("Export").click();
  const saving = page.waitForEvent("download");
  await page.locator(".menu").getByRole("button", { name: /Treebank/ }).click();
  expect(readFileSync(await (await saving).path(), "utf8")).toBe(TREEBANK.replace("Plur", "Sing"));
  await expect(lab.notice).toContainText("Input 2 stays as it was");
});

test("the page says what it took a text for, and takes it otherwise on request", async ({ page, lab }) => {
  await lab.open("ttt");
  await lab.drop({ "notes.tex": "[S [two owls] [hoot]]" });
  await lab.write("rules", "(/ a b)");
  await expect(lab.node("1.1")).toContainText("owls");
  await page.locator("[data-control=notation] select").selectOption("forest");
  await expect(lab.node("1")).toContainText("two owls");

  await lab.drop({ "pattern.ttt": "(NP owls)" });
  await expect(lab.guess).toContainText("pattern.ttt as trees in brackets");
  await lab.guess.getByRole("button", { name: "Read as rules" }).click();
  await expect(lab.editor("rules")).toHaveText("(NP owls)");
  await expect(lab.editor("input")).toHaveText("[S [two owls] [hoot]]");

  await lab.drop({ "corpus.export": "#BOS 1\nJa\tITJ\t--\t--\t0\n#EOS 1" });
  await expect(lab.notice).toContainText("NEGRA export format");
});

test("the page says what it took the rules for, and takes another choice", async ({ page, lab }) => {
  await lab.open("xtop");
  await lab.write("rules", "T\nT -> pair(L, R)\nL -> a\nR -> b");
  const menu = page.locator("[data-read-as] select").first();
  await expect(menu.locator("option:checked")).toContainText("a tree grammar");
  await menu.selectOption("tiburon");
  await lab.settled();
  await expect(lab.editor("rules")).toContainText("% read as: tiburon");
  await expect(page.locator("[data-read-as]").first()).toHaveAttribute("title", /Tiburon’s format, because you said so/);
});

test("prose is dimmed, and a damaged rule is not taken for it", async ({ page, lab }) => {
  const sheet = "Consider the following automaton.\nQf = {q1}\n1. a -> q0\n2. b -> q0\n3. f(q0, q0) -> q1";
  await lab.open("automata");
  await lab.write("rules", sheet);
  await expect(lab.editor("rules").locator(".is-skipped").first()).toContainText("Consider");
  await expect(page.locator("[data-problem]")).toHaveCount(0);
  await lab.write("rules", sheet.replace("b ->", "b -"));
  await expect(lab.status).toHaveAttribute("data-status", "error");
  await expect(page.locator("[data-problem]")).toHaveCount(1);
});

test("a rule for all states counts the uses of each", async ({ lab }) => {
  await lab.open("automata");
  await lab.write("rules", "Qf = {p}\na -> p\nb -> r\ng(q) -> p for all q");
  await lab.write("input", "g(a)");
  await expect(lab.editor("rules").locator(".is-unused").first()).toContainText("b");
  await expect(lab.editor("rules").locator(".is-unused", { hasText: "all" })).toHaveCount(0);
});
