import { expect, test } from "./treelab.js";

const RULES = `(defrule perfect (VP (VBZ has) (VP ((/ VBN VBEN) _!verb) _*rest)))
(defrule commas (/ (S _* (|,| _!) _*1) (S _* _*1)))
(defrule modal (/ (VP (MD _!) _+) (VP-MD _+)))`;

/** Every other sentence is perfect; the rest are passive, and no rule touches them. */
const TREEBANK = Array.from({ length: 2000 }, (_, i) =>
  i % 2
    ? `(S (NP (NN cat${i}))\n  (VP (VBZ is) (VP (VBN seen) (NP (-NONE- *T*-1)))) (. ?))`
    : `(S (NP (NN dog${i})) (, ,)\n  (VP (VBZ has) (VP (VBN seen) (NP (SYM /)))) (. .))`,
).join("\n\n");

test("a dropped treebank shows what changed, steps through a tree, and explains a miss", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.drop({ "bank.mrg": TREEBANK, "rules.lisp": RULES });
  await expect(page).toHaveURL(/ttt/);
  await expect(page.locator(".filters button")).toHaveText([/2,000 in all/, /1,000/, /1,000/]);
  await expect(lab.editor("rules").locator(".is-unused")).toHaveText([/modal/]);
  await expect(lab.summary).toHaveText("2 rewrites by 2 rules");

  await lab.node("2.2.1").click();
  await lab.press("Made by perfect in rewrite 1");
  await expect(lab.caption).toContainText("puts VBEN in its place");
  await lab.press("Previous step");
  await expect(lab.node("3.2.1.1")).toHaveAttribute("data-group", "_!verb");
  await expect(lab.node("3.2.2")).toHaveAttribute("data-group", "_*rest");
  const tint = (name) =>
    lab.editor("rules").getByText(name, { exact: true }).evaluate((it) => it.closest("[class*=tint]")?.className);
  await expect.poll(() => tint("_!verb")).toMatch(/0/);
  await expect.poll(() => tint("_*rest")).toMatch(/1/);
  await lab.panel("Run to the next firing").getByRole("button", { name: /commas/ }).click();
  await expect(lab.caption).toContainText("Rule commas matches");

  await page.locator('[data-input="2"]').click();
  await expect(lab.summary).toContainText("unchanged");
  await lab.node("2").click();
  await lab.panel("Why not here?").getByLabel("Rule").selectOption("perfect");
  await expect(lab.panel("Why not here?")).toContainText("it wants has but finds is at node 2.1.1");
  await expect(lab.editor("rules").locator(".is-failed")).toHaveText("has");
});

test("a search lists hits under their sentences and shows each in its tree", async ({ page, lab }) => {
  await lab.open("ttt");
  await lab.drop({ "bank.mrg": TREEBANK, pattern: "(VP (VBZ is) _+)" });
  await expect(page.locator('[data-input="2"]')).toContainText("cat1 is seen ?");
  await page.locator("[data-hit]").first().click();
  await expect(lab.caption).toContainText("at node 2.");
  await expect(lab.node("2.2")).toHaveAttribute("data-group", "_+");
});

test("a runaway rule is named, and a click in the gutter switches it off", async ({ page, lab }) => {
  await lab.open("ttt");
  await lab.write("input", "(A x)");
  await lab.write("rules", "(/ A (B A))\n(/ x y)");
  await expect(lab.summary).toContainText("the rule (/ A (B A)) on line 1 does not seem to end");
  await expect(page.getByText(/on line 1 seems to grow/i)).toBeVisible();
  await page.locator("[data-editor=rules] .has-switch").first().click();
  await expect(lab.summary).toHaveText("1 rewrite by 1 rule");
  await lab.press("Before and after");
  await expect(page.locator(".canvas [text-decoration=line-through]")).toHaveText(["x"]);
});

test("a switch stays with its rule when another is put above it", async ({ page, lab }) => {
  await lab.open("ttt");
  await lab.write("input", "(S a a x)");
  await lab.write("rules", "(/ a b)\n(/ x y)");
  await expect(lab.summary).toHaveText("3 rewrites by 2 rules");
  await page.locator("[data-editor=rules] .has-switch").first().click();
  await expect(lab.summary).toHaveText("1 rewrite by 1 rule");
  await lab.write("rules", "(/ S T)\n(/ a b)\n(/ x y)");
  await expect(lab.summary).toHaveText("2 rewrites by 2 rules");
});

test("all results come best first", async ({ lab }) => {
  await lab.open("ttt");
  await lab.example("All results");
  await expect(lab.summary).toHaveText("4 results among 9 trees");
  await expect(lab.panel("Results").getByRole("button", { name: /VP/ }).first()).toContainText(/see.*USING.*0\.54/);
});
