// The editors, the canvas, the timeline and the worker.
import { expect, test } from "./treelab.js";

/** Cubic in the length of the chain, so that it runs until its budget is spent. */
const SLOW_RULES = "α = (S (A a))\nβ = (A (A A*))\nγ = (A (A (A A*)))";
const SLOW_TREE = `(S ${"(A ".repeat(3000)}a${")".repeat(3001)}`;

async function startLongRun(lab) {
  await lab.write("rules", SLOW_RULES);
  await lab.paste("input", SLOW_TREE);
  await expect(lab.page.getByRole("progressbar")).toBeVisible();
}

test("the palette types at the caret, and text survives a reload", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.write("rules", "t = (S A");
  await lab.button("Type ↓ in Rules").click();
  await page.keyboard.type(" c)");
  await page.reload();
  await expect(lab.editor("rules")).toHaveText("t = (S A↓ c)");
});

test("arrow keys step, and the list and the caret choose the tree", async ({ page, lab }) => {
  await lab.open("gncn");
  await page.keyboard.press("Home");
  await page.keyboard.press("ArrowRight");
  await expect(page.locator("[data-step]")).toHaveText("2 / 12");
  await page.locator("[data-input='2']").click();
  await expect(lab.summary).toContainText("cost 4");
  await lab.editor("input").locator(".cm-line").nth(2).click();
  await expect(lab.summary).toContainText("no cover");
});

test("the canvas pans, zooms and fits", async ({ page, lab }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await lab.open("gncn");
  const box = () => lab.node("").boundingBox();
  await expect(lab.node("")).toBeVisible();
  const fitted = await box();
  await page.mouse.move(450, 500);
  await page.mouse.down();
  await page.mouse.move(500, 530, { steps: 5 });
  await page.mouse.up();
  await expect.poll(async () => Math.round((await box()).x - fitted.x)).toBe(50);
  await page.mouse.wheel(0, -100);
  await expect.poll(async () => (await box()).width).toBeGreaterThan(fitted.width);
  await lab.press("Fit");
  await expect.poll(box).toEqual(fitted);
});

test("a large tree is folded, and a click unfolds it there", async ({ page, lab }) => {
  const balanced = (depth) => (depth ? `(A ${balanced(depth - 1)} ${balanced(depth - 1)})` : "a");
  await lab.open("gncn");
  await lab.write("rules", "α = (A A↓ A↓)\nγ = (A a a)");
  await lab.write("input", balanced(13));
  await expect(lab.summary).toContainText("8,191 groups");
  expect(await page.locator("[data-node]").count()).toBeLessThan(200);
  const depths = () => page.locator("[data-node]").evaluateAll((nodes) => nodes.map((node) => node.dataset.node).sort((a, b) => b.length - a.length));
  const [deepest] = await depths();
  await lab.node(deepest).dispatchEvent("click");
  await expect(lab.node(`${deepest}.1.1`)).toBeAttached();
});

test("a long run can be stopped, and typing overtakes it", async ({ lab }) => {
  await lab.open("gncn");
  await startLongRun(lab);
  await lab.button("Stop").click();
  await expect(lab.status).toHaveAttribute("data-status", "stopped");
  await lab.button("Run again").click();
  await expect(lab.status).toHaveAttribute("data-status", "running");
  await lab.paste("input", "(S (A a))");
  await expect(lab.summary).toContainText("cost 1,");
});

test("a run that never finished does not start again on the next visit", async ({ page, lab }) => {
  await lab.open("gncn");
  await startLongRun(lab);
  await expect.poll(() => page.evaluate(() => localStorage["treelab:busy"])).toBeTruthy();
  await page.reload();
  await expect(page.locator("[data-banner]")).toContainText("was not started again");
  await expect(lab.editor("rules")).toContainText("(A (A (A A*)))");
  await lab.write("input", "(S (A a))");
  await expect(lab.status).toHaveAttribute("data-status", "ready");
});

test("a crashed worker restarts with the text intact", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.write("rules", "t = (S (A a b) c) @7");
  const restarted = page.waitForEvent("worker");
  lab.stagedFault = "Error: crash";
  await page.workers()[0].evaluate(() => void setTimeout(() => reportError(new Error("crash"))));
  await restarted;
  await expect(lab.notice).toContainText("restarted");
  await page.locator("[data-input='2']").click();
  await expect(lab.summary).toContainText("cost 7");
});

test("labels are text, and only the site's own code may run", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.write("input", `(S "<img src=x onerror=alert>" <b>&amp;)`);
  await expect(lab.node("1")).toHaveText("<img src=x onerror=alert>");
  await expect(page.locator("img[src=x]")).toHaveCount(0);
  await expect(page.locator("meta[http-equiv=Content-Security-Policy]")).toHaveAttribute("content", /script-src 'self' 'wasm-unsafe-eval' 'sha256-[\w+/=]+';/);
});

test("an editor folds away, and a mistake in it opens it again", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.write("rules", "t = (S a");
  await lab.button("Rules").click();
  await expect(lab.editor("rules")).toBeHidden();
  await page.locator("[data-problem]").first().click();
  await expect(lab.editor("rules")).toBeFocused();
});

test("after any edits and steps the canvas holds what a fresh visit draws", async ({ page, lab }) => {
  const drawn = () => page.locator(".camera").evaluate((camera) => [...camera.querySelectorAll("*")].map((element) => {
    const attributes = [...element.attributes].filter(({ name }) => name !== "data-lit").map(({ name, value }) => `${name}=${value}`);
    return [element.tagName, ...attributes.sort(), element.textContent].join(" ");
  }));
  await lab.open("gncn");
  for (const input of ["(S (A a b) c)", "(S (A (A (A a b) b) b) c)", "(S c)", "(S (A (A a b) b) c)"]) await lab.write("input", input);
  for (const step of [1, 5, 2, 3]) await lab.step(step);
  await expect(page.locator(".canvas.glides")).toHaveCount(0);
  const patched = await drawn();
  expect(patched.length).toBeGreaterThan(20);
  await lab.button("Share").click();
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  await page.goto("about:blank");
  await page.goto(link);
  await lab.settled();
  await expect.poll(drawn).toEqual(patched);
});

test("a panel that an edit leaves alone keeps its elements", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.write("input", "(S a)");
  await lab.write("rules", "t = (S a)");
  const before = await lab.panel("Elementary trees").elementHandle();
  await lab.write("rules", "t = (S a)\nu = (S b)");
  await expect(lab.panel("Unused rules")).toBeVisible();
  expect(await before.evaluate((panel) => panel.isConnected)).toBe(true);
  await expect(page.locator(".inspector")).not.toHaveAttribute("aria-busy");
});

test("two spellings of an accented letter are one label", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.write("rules", "t = (N caf\u00e9)");
  await lab.write("input", "(N cafe\u0301)");
  await expect(lab.summary).toContainText("cost 1");
  await expect(page.locator("[data-problem]")).toHaveCount(0);
});

test("stepping scrolls the editor to the rule, and leaves the page where it is", async ({ page, lab }) => {
  await page.setViewportSize({ width: 390, height: 780 });
  await lab.open("gncn");
  const rules = Array.from({ length: 900 }, (_, i) => `t${i} = (N w${i})`).join("\n");
  await lab.drop({ large: `treelab workspace 1\nbench: gncn\n--- rules\ns = (S N↓ N↓)\n${rules}\n--- input\n(S (N w700) (N w300))` });
  const scroller = page.locator("[data-editor=rules] .cm-scroller");
  const lineInView = () => scroller.evaluate((it) => Math.round(it.scrollTop / 20 / 100) * 100);
  for (const [step, line] of [[2, 700], [3, 300]]) {
    await lab.step(step);
    await expect.poll(lineInView).toBe(line);
    expect(await page.locator(".app").evaluate((app) => app.scrollTop)).toBe(0);
  }
});
