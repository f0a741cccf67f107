import { expect, test } from "./treelab.js";

test("the bench opens on Figure 7, plays it, and follows a change of cost", async ({ page, lab }) => {
  await page.goto("./#/gncn");
  await expect(lab.summary).toHaveText("cost 10, 3 groups, 8 derivations");
  for (const [address, group] of [["", "α1"], ["1", "β1"], ["1.1", "β1"], ["1.1.1", "α1"]]) await expect(lab.node(address)).toHaveAttribute("data-group", group);

  await lab.button("Play").click();
  await expect(lab.caption).toContainText("split into");
  await expect(page.locator("[data-group]")).toHaveCount(0);
  await page.getByLabel("Speed").selectOption("4");
  await expect(page.locator(".canvas")).toContainText("β1+α1.1");
  await page.getByLabel("Speed").selectOption("10");
  await expect(lab.caption).toContainText("The cheapest cover costs 10");

  await lab.editor("rules").click();
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.type("0");
  await expect(lab.summary).toContainText("cost 13");
  await expect(lab.node("")).toHaveAttribute("data-group", "α2");
  await page.keyboard.press("ControlOrMeta+z");
  await expect(lab.summary).toContainText("cost 10");
});

test("pruning is struck out with its reason, and the automaton's row lights up", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.step(5);
  await expect(lab.caption).toContainText("are pruned. Like α5 (5+0 = cost 5), each is a finished A");
  await expect(page.locator(".canvas [text-decoration=line-through]")).toHaveText(["α3", "β1+α4"]);
  await expect(lab.panel("Annotations")).toContainText("pruned: α5 is cheaper");
  await expect((await lab.unfold("Automaton")).locator("tr.is-current").first()).toContainText("A(q2, q1)");
});

test("a rule, its groups and its derivation nodes light each other", async ({ page, lab }) => {
  await lab.open("gncn");
  const derivationNodes = lab.panel("Derivation tree").locator("[data-lit]");
  await lab.editor("rules").getByText("β1").hover();
  await expect(page.locator("[data-node][data-lit]")).toHaveCount(4);
  await expect(derivationNodes).toHaveCount(2);
  await lab.node("1.1.1.1").hover();
  await expect(page.locator("[data-editor=rules] .is-lit")).toContainText("α1 =");
  await expect(derivationNodes).toHaveText(["α1"]);
  await lab.panel("Derivation tree").locator("[data-tags^='group:1 ']").hover();
  await expect(page.locator("[data-node][data-lit]")).toHaveText(["A", "b"]);
});

test("another derivation is one click away", async ({ lab }) => {
  await lab.open("gncn");
  await (await lab.unfold("By cost")).getByRole("button", { name: "α2 α3 α3 α4" }).click();
  await expect(lab.summary).toHaveText("cost 14, 4 groups, 8 derivations");
});

test("with no cover it names the node, and says why a rule misses", async ({ lab }) => {
  await lab.open("gncn");
  await lab.write("input", "(S (A (A a b) x) c)");
  await expect(lab.summary).toContainText("no cover: it fails at node 1.2; no rule has the label x");
  await lab.panel("Why not here?").getByLabel("Rule").selectOption("α3");
  await expect(lab.panel("Why not here?")).toContainText("α3 wants b at node 1.2, but the tree has x.");
  await expect(lab.editor("rules").locator(".is-failed")).toHaveText("b");
});

test("embedding shows the stack, and transfer shows both trees", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.example("Figure 9");
  await lab.step(5);
  await expect(page.locator(".canvas")).toContainText(/\+β\.1\+α\.1/);
  await lab.example("clitic");
  await expect(lab.node("2.1", "input")).toHaveText("le");
  await expect(lab.node("2.1", "input")).toHaveAttribute("data-group", "α1");
  await expect(page.locator("[data-picture=target]", { hasText: "his" })).toHaveAttribute("data-group", "α1");
});

test("a tie between translations is named, and the other is one click away", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.write("rules", "α = (A a) => (A x)\nγ = (A a) => (A y)");
  await lab.write("input", "(A a)");
  await expect(lab.summary).toContainText("tied translations differ");
  await lab.press("Show that one");
  await expect(page.locator("[data-picture=target]", { hasText: "y" })).toHaveAttribute("data-group", "γ");
});

test("the precompiled automaton opens on the Automata bench", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.unfold("Automaton");
  await lab.button("Open as automaton").click();
  await expect(page).toHaveURL(/#\/automata/);
  await expect(lab.summary).toContainText(/accepted/i);
});

test("separable verbs are tinted on the arcs, listed by rule, and written back as CoNLL-U", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.example("German separable verbs");
  await expect(page.locator("[data-picture=input][data-group]")).toHaveText(["root", "compound:prt", "ADP", "zurück", "VERB", "kehrte"]);
  await lab.press("Concordance");
  await page.getByLabel("Rule that fired").selectOption({ label: "arrive" });
  await expect(page.locator("[data-table] .hit")).toContainText(["kam an", "kam … an"]);
  await page.locator("[data-table] .hit").last().click();
  await expect(lab.caption).toContainText("The target reads Ein Buch arrived gestern über Eulen");
  expect(String(await lab.exported("Treebank"))).toContain("# text = Ein Buch arrived gestern über Eulen.\n");
});

test("chosen nodes become a rule with its gap, and the costs follow from the trees", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.write("rules", "otherwise @5");
  await lab.press("Make a rule from nodes…");
  for (const address of ["1.1.1.1", "1.2", "2", "1.2"]) await lab.node(address).click();
  await expect(lab.panel("New rule")).toContainText("group1 = (S (A a ...↓) c) gap1 = (A A* ...↓)");
  await lab.button("Add to my rules").dblclick();
  await expect(lab.node("2")).toHaveAttribute("data-group", "group1");
  await expect(lab.caption).toContainText("One group has a gap in the tree");
  await lab.press("Set costs from my trees");
  await expect(page.locator(".notice")).toContainText("3 trees");
  await expect(lab.editor("rules")).toContainText("group1 = (S (A a ...↓) c) @1.91");
  await expect(lab.node("2")).toHaveAttribute("data-group", "group1");
});

for (const [editor, text, spot, message] of [
  ["rules", "α1 = (S (A a b", "(A", "is never closed"],
  ["rules", "β1 = (A B* b)", "B*", "the foot is B but the root is A"],
  ["rules", "α1 = (S a) @-1", "@-1", "cannot be negative"],
  ["input", "(S (A a b) c", "(S", "is never closed"],
]) {
  test(`${text} is marked at the spot while the picture stays`, async ({ page, lab }) => {
    await lab.open("gncn");
    await lab.write(editor, text);
    await expect(lab.status).toHaveAttribute("data-status", "error");
    await expect(page.locator("[data-problem]")).toContainText(message);
    expect((await lab.editor(editor).locator(".cm-lintRange-error").allTextContents()).join("")).toBe(spot);
    await expect(lab.node("1.1.1")).toBeVisible();
  });
}
