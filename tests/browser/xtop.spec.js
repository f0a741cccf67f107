import { expect, test } from "./treelab.js";

const phase = (page, name) => page.getByRole("group", { name: "Phases" }).getByRole("button", { name }).first();

test("Example 6 plays from two transducers to one", async ({ lab, page }) => {
  await lab.open("xtop");
  await lab.example("Example 6");
  await expect(lab.summary).toContainText("30 rules");

  await lab.press("First step");
  await lab.button("Play").click();
  await expect(lab.caption).toContainText("Reversed");
  await lab.press("Pause");

  await phase(page, "Compatibility").click();
  await expect(lab.caption).toContainText("out of step");
  await lab.press("Next step");
  await lab.press("Next step");
  await expect(lab.caption).toContainText("clashes");
  await expect(lab.panel("Most general unifier")).toContainText("M’s p.x1 ↦ N’s σ(x1: x2:)");
  for (const [name, problem, step] of [
    ["Cutting", "would lose its output", "is cut off"],
    ["Local determinism", "M then N never gives it", "choice1 has only this one rule"],
    ["Composition", "Each new state is a pair", "fuse into one rule"],
  ]) {
    await phase(page, name).click();
    await expect(lab.caption).toContainText(problem);
    await lab.press("Next step");
    await expect(lab.caption).toContainText(step);
  }

  await lab.press("Last step");
  await lab.press("Previous step");
  await lab.button("Play").click();
  await expect(lab.caption).toContainText("M and N are now one transducer");
  await expect(lab.panel("M then N, and composed")).toContainText("Both give the same 2 outputs");
});

test("an edit to M recomposes, and both ways still agree", async ({ lab, page }) => {
  await lab.open("xtop");
  await lab.example("English to German");
  await expect(lab.summary).toContainText("linear and nondeleting");
  await lab.write("rules", "p\np.RC(x0:) -> C(NP(the Serbs) p.x0) # 0.5\np.did -> VP(have completed NP(the negotiations)) # 0.25");
  await lab.write("input", "RC(did)");
  await expect(lab.summary).toContainText("2 states, 2 rules");
  const row = lab.panel("M then N, and composed").locator("tbody tr");
  await expect(row).toContainText("C(NP(die Serben) VP(hätten NP(die Verhandlungen) beendet))");
  await expect(row.locator("td", { hasText: "0.125" })).toHaveCount(2);
  await expect(page.locator("[data-input]")).toContainText("1 output either way");

  await (await lab.unfold("Composed rules")).getByRole("button", { name: /<q',p>\.did/ }).click();
  await expect(lab.panel("Comes from")).toContainText("M: p.did");
  await expect(lab.panel("Comes from")).toContainText("N: t.completed -> beendet");
});

test("a refusal names its rule and leads to the cascade", async ({ lab, page }) => {
  await lab.open("xtop");
  await lab.write("rules", "p\np.r(x0:) -> r(p.x0)\np.a -> a\np.a -> b");
  await lab.write("second", "q\nq.r(x0:) -> f(q.x0 q.x0)\nq.a -> a\nq.b -> b");
  await lab.write("input", "r(a)");
  await expect(page.locator("[data-badge]", { hasText: "copying" })).toHaveCount(1);
  await expect(lab.caption).toContainText("q.r(x0:) -> f(q.x0 q.x0) is not linear");
  await lab.press("Run M then N instead");
  await expect(lab.panel("Best results").getByRole("button", { name: /^f\(/ })).toHaveText([/f\(a a\)/, /f\(b b\)/]);
});

test("dropped Tiburon files run, stick with a reason, and open as an automaton", async ({ lab, page }) => {
  await lab.open("xtop");
  // 犬 in EUC-JP, in a sentence long enough for the encoding to be recognised.
  const dog = Buffer.from("a4b3a4eca4cfb8a4a4c7a4b9a4cda4bda4a6a4c7a4b9", "hex");
  const rules = Buffer.concat([Buffer.from('% rules\nq\nq.S(x0:NP "runs") -> q.x0 end # 0.5 @ 1\nq.NP(dog) -> '), dog, Buffer.from("\nq.NP(dog) -> *e* # .1\n")]);
  await lab.drop({ "rules.xrs": rules, "input.trees": '% TYPE TREEBATCH\nS(NP(dog) "runs")\nS(NP(cat) "runs")\n' });
  await expect(lab.caption).toContainText("これは犬ですねそうです end");
  await lab.panel("Best results").getByRole("button", { name: /^end/ }).click();
  await expect(lab.caption).toContainText("with weight 0.05");

  await page.locator("[data-input='2']").click();
  await expect(lab.caption).toContainText("no rule has the label cat (the nearest is dog)");
  await expect(lab.panel("Nearest rules")).toContainText("wants the leaf dog at node 1.1, not the leaf cat");
  await lab.press("Open domain as automaton");
  await expect(lab.editor("rules")).toContainText("Final States q");
});

test("a composition that explodes stops and says how far it got", async ({ lab }) => {
  await lab.open("xtop");
  await lab.write("second", "q\nq.g(x0:) -> g(q.x0)\nq.g(x0:) -> h(q.x0)\nq.a -> a");
  await lab.paste("rules", `p\np.a -> ${"g(".repeat(60)}a${")".repeat(60)}`);
  await expect(lab.status).toHaveAttribute("data-status", "stopped", { timeout: 80_000 });
  await expect(lab.caption).toContainText(/reached the limit .* had made [\d,]+ rules/);
});

test("the first screen shows both trees and all the rules, and at most half of the 73 controls that it had", async ({ lab, page }) => {
  await lab.open("xtop");
  await expect(page.locator(".canvas")).toContainText(/negotiations[^]*Verhandlungen|Verhandlungen[^]*negotiations/);
  const shown = await page.locator("a[href], button, select, input").evaluateAll((all) => all.filter((it) => it.checkVisibility({ opacityProperty: true }) || it.matches(".is-menu select")).filter((it) => !it.matches(".term")).length);
  expect(shown).toBeLessThanOrEqual(36);
  for (const editor of ["rules", "second", "input"]) {
    expect(await page.locator(`[data-editor=${editor}] .cm-scroller`).evaluate((it) => it.scrollHeight - it.clientHeight), editor).toBeLessThanOrEqual(8);
  }
});

test("N keeps its editor beside the languages", async ({ lab }) => {
  await lab.open("xtop");
  await lab.write("second", "");
  await lab.press("Check all inputs…");
  await expect(lab.editor("to")).toBeVisible();
  await expect(lab.editor("second")).toBeVisible();
});
