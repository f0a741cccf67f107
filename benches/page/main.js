// The rows of docs/speed.md that are measured in Chromium.
import { chromium } from "@playwright/test";
import { execFileSync } from "node:child_process";
import { launchOptions } from "../../tests/browser/chromium.js";
import { serve } from "../../tests/browser/server.js";
import { Treelab } from "../../tests/browser/treelab.js";
import { asFile, largeCorpus, largeTree, largeWorkspaces } from "./workloads.js";

const BENCHES = ["automata", "gncn", "xtop", "ttt", "stcg"];
const PAUSE_MS = 200;
const large = largeWorkspaces();
const { server, url } = await serve();
const browser = await chromium.launch(launchOptions);

const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
const ms = (value) => `${Math.round(value).toLocaleString("en")} ms`;

/** Runs in the page: times each key press to the frame after its answer, and notes long tasks. */
function instrument() {
  Object.assign(window, { longTasks: [], keystrokes: [], smallestEdit: 0 });
  new PerformanceObserver((list) => window.longTasks.push(...list.getEntries().map((task) => task.duration))).observe({ type: "longtask" });
  let pressed, isWaiting;
  addEventListener("keydown", (event) => (window.lastKey = pressed = event.timeStamp), true);
  // Once an edit has been sent, the next answer has its picture. Smaller requests are for the other inputs.
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (request) {
    isWaiting ||= pressed !== undefined && request.length > window.smallestEdit;
    post.call(this, request);
  };
  const listen = Worker.prototype.addEventListener;
  Worker.prototype.addEventListener = function (type, listener, options) {
    listen.call(this, type, ({ data }) => {
      if (!(data instanceof Uint8Array)) return;
      window.lastAnswer = performance.now();
      if (!isWaiting) return;
      const since = pressed;
      [isWaiting, pressed] = [];
      // A timer set in an animation frame fires after that frame is painted.
      requestAnimationFrame(() => setTimeout(() => window.keystrokes.push(performance.now() - since)));
    });
    listen.call(this, type, listener, options);
  };
}

async function row(what, measure) {
  if (!what.includes(process.argv[2] ?? "")) return;
  const context = await browser.newContext({ baseURL: url, viewport: { width: 1366, height: 768 }, serviceWorkers: "block" });
  await context.addInitScript(instrument);
  console.log(`| ${what} | ${await measure(new Treelab(await context.newPage()))} |`);
  await context.close();
}

/** Takes the last line of the rules away and puts it back, by undo and redo, so that each key changes the result. */
async function keystrokes(lab, count) {
  const { keyboard } = lab.page;
  await lab.editor("rules").click({ position: { x: 20, y: 10 } });
  for (const key of ["ControlOrMeta+End", "Shift+Home", "Shift+Home", "Backspace"]) await keyboard.press(key);
  await lab.page.waitForTimeout(600);
  await lab.settled();
  await lab.page.evaluate(() => (window.keystrokes.length = 0));
  for (let i = 0; i < count; i++) {
    await keyboard.press(i % 2 ? "ControlOrMeta+y" : "ControlOrMeta+z");
    // Asking the page at once would compete with the work that is being timed.
    await lab.page.waitForTimeout(PAUSE_MS);
    await lab.page.waitForFunction((count) => window.keystrokes.length > count, i);
  }
  return lab.page.evaluate(() => window.keystrokes);
}

async function longestTask(lab, work) {
  await lab.page.waitForTimeout(1_500);
  await lab.page.evaluate(() => (window.longTasks.length = 0));
  await work();
  await lab.page.waitForTimeout(400);
  const tasks = await lab.page.evaluate(() => window.longTasks);
  return tasks.length ? `${tasks.length} over 50 ms, the longest ${ms(Math.max(...tasks))}` : "none over 50 ms";
}

for (const bench of BENCHES) {
  await row(`${bench}: first load, all that the first picture needs, gzipped`, async (lab) => `${await lab.firstLoad(bench)} KB`);
}

for (const bench of BENCHES) {
  await row(`${bench}: keystroke to repainted picture, 95th percentile of 20 on each example`, async (lab) => {
    await lab.open(bench);
    await lab.button("Examples").click();
    const titles = await lab.page.locator(".menu button").allTextContents();
    await lab.page.keyboard.press("Escape");
    const times = [];
    for (const title of titles) {
      await lab.example(new RegExp(`^${title.replace(/[^\w ]/g, ".{1,2}")}$`));
      times.push([percentile(await keystrokes(lab, 20), 0.95), title]);
    }
    const [slowest, title] = times.toSorted((a, b) => b[0] - a[0])[0];
    return `${ms(percentile(times.map(([time]) => time), 0.5))} for the median of ${times.length} examples, ${ms(slowest)} for the slowest (${title})`;
  });
}

for (const bench of BENCHES.filter((bench) => bench !== "stcg")) {
  await row(`${bench}: main-thread tasks while stepping, panning and zooming 10,000 nodes`, async (lab) => {
    const { page } = lab;
    await lab.open(bench);
    await lab.drop({ large: asFile(bench, { rules: large[bench].rules, input: largeTree() }) });
    await lab.step(300);
    return longestTask(lab, async () => {
      for (let i = 0; i < 30; i++) await page.keyboard.press("ArrowRight").then(() => page.waitForTimeout(200));
      await page.mouse.move(600, 300);
      await page.mouse.down();
      await page.mouse.move(850, 450, { steps: 30 });
      await page.mouse.up();
      for (let i = 0; i < 20; i++) await page.mouse.wheel(0, i < 10 ? -100 : 100);
    });
  });
}

for (const bench of BENCHES) {
  await row(`${bench}: typing in 5,000 rules with 2,000 inputs`, async (lab) => {
    await lab.open(bench);
    await lab.drop({ large: asFile(bench, large[bench]) });
    await lab.page.evaluate(() => (window.smallestEdit = 10_000));
    let times, all;
    const tasks = await longestTask(lab, async () => {
      times = await keystrokes(lab, 6);
      await lab.page.waitForSelector("[data-status=ready]", { timeout: 120_000 });
      all = await lab.page.evaluate(() => window.lastAnswer - window.lastKey);
    });
    return `picture after ${ms(percentile(times, 0.5))}, all inputs within ${ms(all)}; main-thread tasks: ${tasks}`;
  });
}

/** Opens the large corpus from a file, since a drop would pass it through the test's own channel twice. */
async function openCorpus(lab) {
  const corpus = asFile("ttt", largeCorpus());
  await lab.open("ttt");
  await lab.button("Open").click();
  await lab.page.locator("input[type=file]").setInputFiles({ name: "corpus", mimeType: "text/plain", buffer: Buffer.from(corpus) });
  await lab.button("46,000 in all").waitFor({ timeout: 120_000 });
  await lab.page.waitForSelector("[data-status=ready]", { timeout: 120_000 });
  return `${Math.round(corpus.length / 1e6)} MB`;
}

await row("ttt: 28 rules over a corpus of 46,000 trees, again after an edit", async (lab) => {
  const [{ page }, size, times] = [lab, await openCorpus(lab), []];
  await lab.editor("rules").click({ position: { x: 20, y: 10 } });
  await page.keyboard.press("ControlOrMeta+End");
  for (let i = 0; i < 5; i++) {
    await page.waitForTimeout(2_500);
    await page.keyboard.press(i % 2 ? "Backspace" : "Space");
    await page.waitForTimeout(2_500);
    await page.waitForSelector("[data-status=ready]", { timeout: 120_000 });
    times.push(await page.evaluate(() => window.lastAnswer - window.lastKey));
  }
  return `${ms(percentile(times, 0.5))} for the median of 5, ${ms(Math.max(...times))} at most (${size})`;
});

await row("ttt: main-thread tasks with that corpus", async (lab) => {
  const { page } = lab;
  await openCorpus(lab);
  await lab.editor("rules").click({ position: { x: 20, y: 10 } });
  await page.keyboard.press("ControlOrMeta+End");
  const type = (text) => async () => (await page.keyboard.type(text, { delay: 120 }), page.waitForTimeout(4_000));
  const scroll = (x, y) => async () => {
    await page.mouse.move(x, y);
    for (let i = 0; i < 40; i++) await page.mouse.wheel(0, 900).then(() => page.waitForTimeout(40));
  };
  const tasks = [`typing rules, ${await longestTask(lab, type("\n(/ (JJ j7) (JJ-SEVEN j7))"))}`];
  tasks.push(`scrolling the trees, ${await longestTask(lab, scroll(200, 450))}`);
  await lab.press("Table");
  tasks.push(`scrolling the table, ${await longestTask(lab, scroll(800, 450))}`);
  await page.getByRole("searchbox", { name: "Filter inputs" }).focus();
  tasks.push(`typing a filter, ${await longestTask(lab, type("w4321"))}`);
  await lab.editor("input").click({ position: { x: 20, y: 10 }, force: true });
  tasks.push(`typing in the trees, ${await longestTask(lab, type("     "))}`);
  return tasks.join("; ");
});

for (const bench of BENCHES) {
  await row(`${bench}: wasm against native, 5,000 rules on 8,000 inputs`, async ({ page }) => {
    const file = asFile(bench, { rules: large[bench].rules, input: Array(4).fill(large[bench].input).join("\n") });
    const runs = Array.from({ length: 5 }, () => {
      const start = performance.now();
      execFileSync("target/release/treelab", ["export", "-", "--to", "text"], { input: file, stdio: ["pipe", "ignore", "inherit"] });
      return performance.now() - start;
    });
    await page.goto("demo/");
    const wasm = await page.evaluate(async (file) => {
      const treelab = await (await import(new URL("../api.js", location).href)).load();
      const time = (start = performance.now()) => (treelab.render(file, "text"), performance.now() - start);
      return Math.min(...Array.from({ length: 5 }, () => time()));
    }, file);
    return `${(wasm / Math.min(...runs)).toFixed(1)}× (${ms(wasm)} against ${ms(Math.min(...runs))})`;
  });
}

await browser.close();
server.close();
