// A new release takes the old one's place on a host that lets browsers cache for ten minutes, as GitHub Pages does.
import { readdirSync } from "node:fs";
import { RELEASE, serve, stop } from "./server.js";
import { EVEN, dropOnSheet, exercise } from "./sheets.js";
import { expect, isKept, test } from "./treelab.js";

const MINE = "mine = (S (A a b) c) @7";
const NEXT = "0123456789ab";

test.use({ serviceWorkers: "allow" });

async function host() {
  let id = RELEASE;
  const served = await serve({ release: () => id, headers: { "Cache-Control": "max-age=600" } });
  return { ...served, update: () => (id = NEXT) };
}

/** The ids in the names of the files that the page has loaded. */
const releasesIn = (page) => page.evaluate(() => [...new Set(performance.getEntriesByType("resource").flatMap(({ name }) => name.match(/(?<=-)[0-9a-f]{12}(?=\.)/) ?? []))]);

test("only the entry points that the manual names have no release in their names", () => {
  const fixed = readdirSync("dist").filter((name) => /\.(js|css|wasm)$/.test(name) && !name.includes(RELEASE));
  expect(fixed.sort()).toEqual(["api.js", "embed.js", "offline.js"]);
});

test("a live page goes on working, offers the new release, keeps its text, and then works offline", async ({ page, lab }) => {
  const { server, url, update } = await host();
  await page.goto(`${url}#/gncn`);
  await lab.write("rules", MINE);
  await isKept(page);
  await page.reload();
  await lab.settled();

  update();
  await page.evaluate(async () => void (await (await navigator.serviceWorker.getRegistration()).update()));
  await expect(lab.notice).toContainText("new release");
  await page.getByRole("link", { name: "Automata" }).click();
  await expect(lab.summary).toContainText(/accepted/i);
  await page.goBack();
  await expect(lab.editor("rules")).toHaveText(MINE);
  expect(await releasesIn(page)).toEqual([RELEASE]);

  await page.reload();
  await expect.poll(() => releasesIn(page).catch(() => [])).toEqual([NEXT]);
  await expect(lab.editor("rules")).toHaveText(MINE);

  await stop(server);
  await page.reload();
  await expect(lab.editor("rules")).toHaveText(MINE);
  await page.getByRole("link", { name: "Automata" }).click();
  await expect(lab.summary).toContainText(/accepted/i);
});

test("a worksheet that was open before the update starts its engines after it", async ({ context, page, lab }) => {
  const { server, url, update } = await host();
  await page.goto(`${url}sheet.html`);
  await isKept(page);

  await expect.poll(() => page.evaluate(() => Boolean(navigator.serviceWorker.controller))).toBe(true);
  const takenOver = page.evaluate(() => new Promise((resolve) => navigator.serviceWorker.addEventListener("controllerchange", () => resolve())));
  update();
  const other = await context.newPage();
  await other.goto(`${url}#/ttt`);
  await takenOver;
  await page.bringToFront();
  await dropOnSheet(page, [["even.treelab", exercise("even", "Final States even", EVEN)]]);
  await page.goto(await page.getByLabel("Link for students").inputValue());
  for (const round of ["before a reload", "after it"]) {
    await lab.write("rules", EVEN);
    await expect(lab.status, round).toHaveAttribute("data-status", "ready");
    expect(await releasesIn(page), round).toHaveLength(1);
    await page.reload();
  }
  await stop(server);
});

test("a figure goes on working through an update, and has the new release after one reload", async ({ page, lab }) => {
  const { server, url, update } = await host();
  await page.goto(`${url}demo/`);
  await expect(lab.summary.last()).toContainText("cost");

  update();
  await lab.paste("rules", "α = (S a)");
  await expect(lab.summary.last()).toContainText("no cover");
  await page.reload();
  await expect(lab.summary.last()).toContainText("cost");
  await expect(lab.summary.first()).toContainText("cost");
  await stop(server);
});

test("a script that was cached before the update loads the new engine", async ({ page }) => {
  const { server, url, update } = await host();
  await page.goto(`${url}release.json`);
  await page.evaluate(async () => void (await import("./api.js")));
  update();
  await page.reload();
  expect(await page.evaluate(async () => (await (await import("./api.js")).load()).draw("S(a)", "brackets"))).toBe("(S a)\n");
  await stop(server);
});
