import { AxeBuilder } from "@axe-core/playwright";
import { expect, test } from "./treelab.js";

const BENCHES = ["automata", "gncn", "xtop", "ttt", "stcg"];

async function expectNoViolations(page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  expect(violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 150)} ${node.failureSummary}`))).toEqual([]);
}

for (const colorScheme of ["light", "dark"]) {
  for (const bench of BENCHES) {
    test(`${bench} has no axe violations, ${colorScheme}`, async ({ page, lab }) => {
      await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
      await lab.open(bench);
      await expectNoViolations(page);
      await lab.press("Predict");
      await lab.step(2);
      await expectNoViolations(page);
    });
  }

  test(`mistakes, menus and dialogs have no axe violations, ${colorScheme}`, async ({ page, lab }) => {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await lab.open("gncn");
    await lab.write("rules", "β = (A B* b)");
    for (const name of ["Examples", "Open", "Share", "Help", "Edit notes and exercise"]) {
      await lab.press(name);
      await expectNoViolations(page);
      await page.keyboard.press("Escape");
    }
  });
}

test("the tree can be walked by keyboard, and is announced", async ({ page, lab }) => {
  await lab.open("gncn");
  await page.getByRole("application").focus();
  for (const [key, spoken] of [["ArrowDown", "Root: S, in α1, 2 children"], ["ArrowDown", "Node 1: A, in β1, 2 children"], ["ArrowRight", "Node 2: c, in α1"], ["ArrowUp", "Root: S, in α1, 2 children"], ["Escape", ""]]) {
    await page.keyboard.press(key);
    await expect(page.locator("[data-spoken][aria-live]")).toHaveText(spoken);
  }
  await page.keyboard.press("ArrowLeft");
  await expect(page.locator("[data-caption][aria-live]")).toContainText("is picked");
});

test("Tab passes through the editors to the timeline", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.editor("rules").focus();
  for (let presses = 0; presses < 25 && !(await lab.button("First step").evaluate((button) => button === document.activeElement)); presses++) await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(page.locator("[data-step]")).toHaveText("1 / 12");
});

test("nodes glide unless motion is reduced", async ({ page, lab }) => {
  await lab.open("gncn");
  await page.evaluate(() => addEventListener("transitionrun", (event) => event.target.matches("[data-node]") && (window.hasGlided = true)));
  for (const [reducedMotion, key, glides] of [["reduce", "Home", undefined], ["no-preference", "End", true]]) {
    await page.emulateMedia({ reducedMotion });
    await page.keyboard.press(key);
    await expect(page.locator("[data-group]")).toHaveCount(glides ? 9 : 0);
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
    expect(await page.evaluate(() => window.hasGlided)).toBe(glides);
  }
});

test("presenting hides the editors and enlarges the figure", async ({ page, lab }) => {
  await page.setViewportSize({ width: 1920, height: 1080 });
  await lab.open("gncn");
  const width = async () => (await lab.node("").boundingBox()).width;
  const before = await width();
  await lab.press("Present");
  await expect(lab.editor("rules")).toBeHidden();
  await expect.poll(width).toBeGreaterThan(before * 1.3);
  await page.keyboard.press("Escape");
  await expect(lab.editor("rules")).toBeVisible();
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });

  for (const bench of BENCHES) {
    test(`${bench} fits the width and takes taps`, async ({ page, lab }) => {
      await lab.open(bench);
      expect(await page.locator(".app").evaluate((app) => app.scrollWidth)).toBeLessThanOrEqual(360);
      await lab.button("First step").tap();
      await expect(page.locator("[data-step]")).toHaveAttribute("data-step", "1");
    });
  }
});
