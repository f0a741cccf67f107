// Expectations, coverage, shrinking, predicting, lessons, exercises and help.
import { spawnSync } from "node:child_process";
import { Treelab, expect, test } from "./treelab.js";

const BENCHES = ["automata", "gncn", "xtop", "ttt", "stcg"];

test("a pinned result breaks in the page and on the command line alike", async ({ page, lab }) => {
  const check = async () => {
    const [download] = await Promise.all([page.waitForEvent("download"), lab.button("Save").click()]);
    return spawnSync("target/debug/treelab", ["check", await download.path()]).status;
  };
  await lab.open("gncn");
  await lab.press("Open");
  await lab.press("New gNCN workspace");
  await lab.write("rules", "α = (S a b) => (S b a)");
  await lab.write("input", "(S a b)");
  await lab.press("Pin result");
  await expect(page.locator("[data-tests]")).toHaveText("1 pass");
  expect(await check()).toBe(0);

  await lab.write("rules", "α = (S a b) => (S b c)");
  await expect(page.locator("[data-tests]")).toHaveText("1 failing");
  await expect(page.locator("[data-checks]")).toContainText("But it gives (S b c)");
  await expect(page.locator("[data-checks] svg")).toContainText(/Expected.*Got/);
  expect(await check()).toBe(1);
});

test("unused rules are dimmed, changed inputs are listed, and a failing tree shrinks", async ({ page, lab }) => {
  await lab.open("gncn");
  await expect(lab.editor("rules").locator(".is-unused")).toHaveText([/^α2/, /^α3/, /^α4/, /^α5/]);
  await lab.write("rules", "α1 = (S (A a b) c) @4\nβ1 = (A A* b) @1");
  await lab.press("1 changed by this edit");
  await expect(page.locator("[data-input]")).toHaveText([/cost 10.*cost 6/]);
  await lab.write("input", "(S (A (A (A (A a b) b) x) b) c)");
  await lab.press("1 in all");
  await lab.press("Shrink");
  await expect(page.locator("[data-aside] code")).toHaveText("(A (A a b) x)");
  await expect(lab.summary).toContainText("no cover: it fails at node 2; no rule has the label x");
  await expect(lab.editor("input").locator(".cm-line")).toHaveCount(1);
  await lab.press("Add to my inputs");
  await expect(lab.editor("input").locator(".cm-line").last()).toHaveText("(A (A a b) x)");
  await expect(page.locator("[data-aside]")).toHaveCount(0);
});

test("predict mode stops, explains a wrong answer, and goes on after the right one", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.press("Predict");
  await expect(page.locator("[data-question]")).toContainText("Which annotations does the A at 1.1.1 get?");
  await lab.press("α4, α5.1");
  await expect(page.locator("[data-explanation]")).toContainText("α1.1 fits too");
  await expect(page.locator("[data-step]")).toHaveText("1 / 12");
  await lab.press("α1.1, α4, α5.1");
  await expect(page.locator("[data-step]")).toHaveText("2 / 12");
});

test("a teacher writes an exercise, and a wrong answer gets a tree that shows why", async ({ browser, page, lab }) => {
  const even = "Final States even\nz -> even\ns(even) -> odd\ns(odd) -> even";
  await lab.open("automata");
  await lab.write("rules", even);
  await lab.write("input", "s(z)");
  await lab.press("Edit notes and exercise");
  await page.getByLabel(/^Task/).fill("Accept the even numbers.");
  await lab.press("Use my rules as the model answer");
  await lab.press("Close");
  await lab.write("rules", "Final States even\nz -> even");
  await lab.press("Share");
  await page.getByLabel(/^Include the model answer/).check();

  const student = new Treelab(await (await browser.newContext()).newPage());
  await student.page.goto(await page.getByLabel("Link", { exact: true }).inputValue());
  const judgement = student.page.locator("[data-judgement]");
  await student.press("Check my answer");
  await expect(judgement).toContainText("your answer rejects it, but the model answer accepts it");
  await expect(judgement.getByRole("img")).toHaveAccessibleName("Figure: s s z");
  await student.write("rules", even.replaceAll("odd", "other"));
  await student.press("Check my answer");
  await expect(judgement).toContainText("equivalent");
  await student.page.close();
});

test("other benches say that their judgement is a test and not a proof", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.example("Exercise: leave a gap");
  await lab.write("rules", "α = (S ne (VP venir) pas)\nmine = (VP peut VP*)");
  await lab.press("Check my answer");
  await expect(page.locator("[data-judgement=right]")).toContainText("a test and not a proof");
});

for (const bench of BENCHES) {
  test(`${bench} has a lesson, pins results, and has help with live examples`, async ({ page, lab }) => {
    await lab.open(bench);
    await lab.press("Pin result");
    await expect(page.locator("[data-tests]")).toHaveAttribute("data-tests", "passed");

    await lab.example(bench === "automata" ? "Lesson: tree automata" : /^Lesson/);
    while (await lab.button("Continue").count()) {
      await lab.press("Continue");
      await expect(lab.status).toHaveAttribute("data-status", "ready");
    }
    await lab.press("Help");
    await expect(page.locator("[data-help-result]").first()).not.toBeEmpty();
    await page.getByRole("button", { name: /^Try / }).first().click();
    await expect(page.locator("dialog")).toHaveCount(0);
    await expect(lab.status).toHaveAttribute("data-status", "ready");
  });
}
