import { expect, test } from "./treelab.js";

async function mode(lab, name) {
  await lab.page.locator("[data-control=mode]").getByRole("button", { name }).click();
  await lab.settled();
}

test.beforeEach(({ lab }) => lab.open("automata"));

test("a button repairs a mistake, and messages leave the editor its room", async ({ lab, page }) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await lab.write("rules", "Final States q1\na -> q0\nf(a,a) -> q1\ng(Q0) -> q0\nb -> {q0,q1}");
  await lab.write("input", "f(a, a)");
  await expect(page.locator("[data-problem]").first()).toContainText("a is a symbol; use its state q0");
  expect((await page.locator(".is-rules .editor").first().boundingBox()).height).toBeGreaterThan(140);
  await page.locator("[data-repair]").first().click();
  await expect(lab.editor("rules")).toContainText("f(q0,q0) -> q1");
  await expect(lab.summary).toHaveText("accepted in state q1");
});

test("an automaton from an exercise sheet runs, and the slider pumps its tree", async ({ lab, page }) => {
  await lab.paste("rules", "Qf = {q}\nΔ = { a → q, g(q) → q }");
  await lab.write("input", "g(a)");
  await mode(lab, "Pump");
  await expect(lab.summary).toHaveText("q repeats on a path, so the tree can be pumped");
  await page.getByRole("slider", { name: "Loops" }).fill("4");
  await expect(lab.node("1.1.1.1", "pumped")).toContainText("a");
});

test("a formula shows what refutes it, and builds its automaton", async ({ lab }) => {
  await lab.paste("rules", "Ops f:2 a:0 b:0\nFormula forall x. leaf(x) -> a(x)");
  await lab.write("input", "f(a, b)");
  await expect(lab.caption).toContainText("refuted where x is node 2");
  await mode(lab, "Build");
  await expect(lab.caption).toContainText("it has 1 state, and reads plain trees");
});

test("a DTD and a document that are dropped together are validated", async ({ lab }) => {
  await lab.drop({
    "list.dtd": "<!ELEMENT ul (li+)>\n<!ELEMENT li (#PCDATA)>\n",
    "list.xml": '<?xml version="1.0"?>\n<ul>\n  <li>one</li>\n  two\n</ul>\n',
  });
  await expect(lab.caption).toContainText("wants li or the end after li, but child 2 is #PCDATA");
});
