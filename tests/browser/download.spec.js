// What a first visit costs. This holds for the optimised site only.
import { expect, test } from "./treelab.js";

test.use({ serviceWorkers: "block" });

for (const bench of ["automata", "gncn", "xtop", "ttt", "stcg"]) {
  test(`a link to ${bench} downloads at most 900 KB before its first picture`, async ({ lab }) => {
    const kilobytes = await lab.firstLoad(bench);
    expect(kilobytes).toBeGreaterThan(400);
    expect(kilobytes).toBeLessThanOrEqual(900);
  });
}

test("the fast engine takes over unseen, and without it the page still works", async ({ page, lab }) => {
  await page.route("**/treelab-engine_bg.wasm", (route) => route.abort());
  const refused = page.waitForEvent("requestfailed");
  await lab.open("gncn");
  await refused;
  await lab.write("input", "(S (A a b) c)");
  await expect(lab.summary).toContainText("cost 4");

  await page.unrouteAll();
  let started = 0;
  page.on("worker", () => started++);
  await page.reload();
  await lab.settled();
  await lab.step(2);
  const caption = await lab.caption.textContent();
  await expect.poll(() => started).toBe(2);
  await lab.settled();
  await expect(lab.caption).toHaveText(caption);
  await lab.write("rules", "α = (S (A a b) c) @7");
  await expect(page.locator("[data-input='1']")).toContainText(/cost 4.*cost 7/);
});
