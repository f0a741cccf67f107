// What helps a reader to follow a run: definitions, addresses, pointing, motion and gathered steps.
import { AxeBuilder } from "@axe-core/playwright";
import { expect, test } from "./treelab.js";

const position = (page) => page.locator("[data-step]");

test("a technical word opens its definition by pointer and by keyboard", async ({ page, lab }) => {
  await lab.open("gncn");
  const word = lab.caption.getByRole("button", { name: "gap" });
  const definition = page.getByRole("dialog", { name: "Gap" });
  await word.click();
  await expect(definition.getByRole("img")).toBeVisible();
  expect((await new AxeBuilder({ page }).include(".definition").analyze()).violations).toEqual([]);
  await definition.getByRole("button", { name: "adjoined" }).click();
  await expect(page.getByRole("dialog", { name: "Adjoined" })).toContainText("moves down to its foot");
  await page.keyboard.press("Escape");
  await expect(word).toBeFocused();
  await page.keyboard.press("Space");
  await expect(definition).toBeVisible();
  await expect(position(page)).toHaveText("12 / 12");
  await lab.summary.click({ position: { x: 2, y: 8 } });
  await expect(definition).toHaveCount(0);
});

test.describe("by touch, on a phone", () => {
  test.use({ hasTouch: true, viewport: { width: 390, height: 800 } });

  test("a definition opens inside the screen, and an annotation stays drawn", async ({ page, lab }) => {
    await lab.open("gncn");
    await lab.step(7);
    await page.locator(".canvas [data-tags^='probe-0:1']").tap();
    await expect(page.locator(".canvas")).toContainText("↓");
    await lab.caption.getByRole("button", { name: "annotations" }).tap();
    await expect(page.getByRole("dialog", { name: "Annotation" })).toBeInViewport({ ratio: 1 });
  });
});

test("Help finds the same definitions", async ({ page, lab }) => {
  await lab.open("xtop");
  await lab.press("Help");
  for (const word of ["Linear", "Unifier", "Projection", "Local determinism"]) {
    await page.getByRole("searchbox").fill(word);
    await expect(page.locator(".help-terms li", { hasText: `${word}. ` }).first().getByRole("img")).toBeVisible();
  }
});

test("an address in a caption lights its node", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.step(4);
  await lab.caption.locator(".address").hover();
  await expect(page.locator(".canvas [data-lit]")).toHaveAttribute("data-node", "1.1");
  await lab.open("automata");
  await lab.step(2);
  await lab.caption.locator(".address").first().focus();
  await expect(page.locator(".canvas [data-lit=address]")).toHaveCount(1);
});

test("pointing at an annotation draws its tree, on the canvas or in the panel", async ({ page, lab }) => {
  const canvas = page.locator(".canvas");
  await lab.open("gncn");
  await lab.step(8);
  await canvas.locator("[data-tags^='probe-0:1']").hover();
  await expect(canvas).toContainText("↓");
  await expect(canvas.locator("[data-tags^=probe]:has(rect[stroke='var(--accent)'])")).toHaveText([/^α2/, /^α3/]);
  await lab.summary.hover();
  await expect(canvas).not.toContainText("↓");
  await lab.panel("Annotations").locator(".entry").last().focus();
  await expect(canvas).toContainText("↓");
});

test("predict marks its node and keeps the result to itself", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.press("Predict");
  await expect(page.locator("[data-tags='asked:3']")).toBeVisible();
  expect(await page.locator("main").innerText()).not.toMatch(/cost 10|@10|no cover/);
  await lab.press("Last step");
  await expect(lab.summary).toContainText("cost 10");
});

test("routine steps are gathered, can be opened, and keep their numbers in a link", async ({ page, lab }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await lab.open("xtop");
  await lab.example("English to German");
  await lab.step(12);
  await expect(position(page)).toHaveText("12 / 14");
  await lab.press("Open the similar steps");
  for (let i = 0; i < 2; i++) await lab.press("Next step");
  await expect(lab.caption).toContainText("M writes Serbs");
  await lab.button("Share").click();
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  await page.goto("about:blank");
  await page.goto(link);
  await expect(lab.caption).toContainText("M writes Serbs");
  await lab.press("Skip the rest");
  await expect(position(page)).toHaveText("13 / 14");
});

test("a fusion is played in beats, unless motion is reduced", async ({ page, lab }) => {
  await lab.open("xtop");
  await lab.example("English to German");
  await page.evaluate(() => addEventListener("animationstart", (event) => event.animationName === "slide" && (window.hasSlid = true)));
  for (const [reducedMotion, hasSlid] of [["reduce", undefined], ["no-preference", true]]) {
    await page.emulateMedia({ reducedMotion });
    await lab.step(10);
    await lab.press("Next step");
    await expect(page.locator(".canvas")).toContainText("fused");
    await expect.poll(() => page.evaluate(() => window.hasSlid)).toBe(hasSlid);
  }
});
