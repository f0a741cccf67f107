import { expect, test } from "./treelab.js";

// Trees with a leaf b; but a b on the right of an a is lost.
const MINE = "Final States found\na -> any\nb -> any\nb -> found\nf(any, any) -> any\nf(found, any) -> found";
const TEACHERS = "Final States yes\na -> no\nb -> yes\nf(no, no) -> no\nf(no, yes) -> yes\nf(yes, no) -> yes\nf(yes, yes) -> yes";

async function mode(lab, name) {
  await lab.page.locator("[data-control=mode]").getByRole("button", { name }).click();
  await lab.settled();
}

test.beforeEach(({ lab }) => lab.open("automata"));

test("a student runs, determinizes, minimizes and compares her automaton", async ({ lab }) => {
  await lab.write("rules", MINE);
  await lab.write("input", "f(b, a)");
  await expect(lab.summary).toHaveText("accepted in state found");
  await lab.press("First step");
  for (const caption of ["Node 1 gets the states {any, found}", "Node 2 gets the state any", "The root gets the states {any, found}"]) {
    await lab.press("Next step");
    await expect(lab.caption).toContainText(caption);
  }

  await mode(lab, "Determinize");
  await expect(lab.summary).toHaveText("deterministic: 2 states, from 2");
  await lab.step(3);
  await expect(lab.caption).toContainText("b leads to the new set {any|found}");

  await mode(lab, "Minimize");
  await lab.step(2);
  await expect(lab.caption).toContainText("{any|found} is final and {any} is not");

  await mode(lab, "Compare");
  await lab.write("second", TEACHERS);
  await expect(lab.summary).toHaveText("not equivalent: only the second accepts f(a b)");
  await expect(lab.node("2", "input")).toContainText("b");
  await expect(lab.node("2", "second")).toContainText("b");
  await lab.write("input", "a");
  await lab.page.locator("[data-input='1']").click();
  await expect(lab.node("", "input")).toHaveText("a");
  await lab.write("rules", `${MINE}\nf(any, found) -> found`);
  await expect(lab.summary).toHaveText(/^equivalent/);
});

test("a result becomes the text, and undo brings the old one back", async ({ lab, page }) => {
  await lab.write("rules", MINE);
  await mode(lab, "Determinize");
  await lab.press("Use as my automaton");
  await expect(lab.editor("rules")).toContainText("Final States {any|found}");
  await lab.editor("rules").press("ControlOrMeta+z");
  await expect(lab.editor("rules")).toContainText("Final States found");
  await expect(page.locator("[data-badge]", { hasText: "nondeterministic" })).toBeVisible();
});

test("the gallery follows the text, and its trees run", async ({ lab }) => {
  await lab.write("rules", "Final States q\nleaf -> p\nwrap(p) -> q");
  await expect(lab.panel("Language")).toContainText("1 tree");
  await lab.panel("Language").getByRole("button", { name: /^wrap\(wrap\(leaf/ }).click();
  await expect(lab.summary).toHaveText("rejected: the root gets no state");
});

test("two arities, an undeclared final state and a blow-up are each explained", async ({ lab, page }) => {
  await lab.write("rules", "Final States q nowhere\na -> q\nf(q) -> q\nf(q, q) -> q");
  await expect(page.getByText(/has 2 children here, but is also used with 1 child/i).first()).toBeVisible();
  await expect(page.getByText(/final state .?nowhere.? is not declared/i).first()).toBeVisible();

  const steps = Array.from({ length: 29 }, (_, i) => `a(q${i + 1}) -> q${i + 2}\nb(q${i + 1}) -> q${i + 2}`);
  await lab.write("rules", ["Final States q30\nend -> q0\na(q0) -> q0\nb(q0) -> q0\na(q0) -> q1", ...steps].join("\n"));
  await page.locator("[data-control=mode]").getByRole("button", { name: "Determinize" }).click();
  await expect(page.getByText(/[\d,]{5,} states and [\d,]+ rules so far/).first()).toBeVisible({ timeout: 60_000 });
});
