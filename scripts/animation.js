// Makes the README's animation from the built site: `node scripts/animation.js`, after scripts/build.
// ImageMagick's `convert` joins the frames.
import { chromium } from "@playwright/test";
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launchOptions } from "../tests/browser/chromium.js";

const PORT = "8119";
const server = spawn("node", ["tests/browser/server.js", PORT]);
const folder = mkdtempSync(join(tmpdir(), "treelab-"));
const browser = await chromium.launch(launchOptions);
const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, reducedMotion: "reduce", serviceWorkers: "block" });

/** @type {string[]} */
const frames = [];

/** @param {number} hundredths How long it is shown. */
async function frame(hundredths) {
  await page.locator("[data-status=ready]").waitFor();
  await page.waitForTimeout(500);
  const path = join(folder, `${frames.length}.png`);
  await page.screenshot({ path });
  frames.push("-delay", String(hundredths), path);
}

try {
  await page.goto(`http://127.0.0.1:${PORT}/course/treelab/#/xtop`);
  await page.getByRole("button", { name: "Examples" }).click();
  await page.getByRole("button", { name: "An agreement fault" }).click();
  await frame(300);
  await page.getByRole("button", { name: "First step" }).click();
  for (const hundredths of [110, 150, 150]) {
    await frame(hundredths);
    await page.getByRole("button", { name: "Next step" }).click();
  }
  await page.mouse.move(0, 0);
  await frame(300);
  await page.locator("[data-editor=rules] .cm-line", { hasText: "una" }).click();
  for (const key of ["End", "End", ...Array(5).fill("ArrowLeft"), "Shift+ArrowLeft", "f"]) await page.keyboard.press(key);
  await page.getByText("holds: every output").waitFor();
  await frame(350);
  execFileSync("convert", ["-loop", "0", ...frames, "+dither", "-colors", "96", "-layers", "Optimize", "docs/animation.gif"]);
} finally {
  await browser.close();
  server.kill();
  rmSync(folder, { recursive: true });
}
