// What a first visit costs. This holds for the optimised site only.
import { deflateSync } from "node:zlib";
import { downloaded } from "./sheets.js";
import { expect, test } from "./treelab.js";

test.use({ serviceWorkers: "block" });

for (const bench of ["automata", "gncn", "xtop", "ttt", "stcg"]) {
  test(`a link to ${bench} downloads at most 1,500 KB before its first picture`, async ({ lab }) => {
    const kilobytes = await lab.firstLoad(bench);
    expect(kilobytes).toBeGreaterThan(400);
    expect(kilobytes).toBeLessThanOrEqual(1500);
  });
}

test("an edit made while the fast engine is slow to start is still compared with what was before", async ({ page, lab }) => {
  let start;
  const edited = new Promise((resolve) => (start = resolve));
  await page.route("**/treelab-engine-*.js", (route) => edited.then(() => route.continue()));
  const starting = page.context().waitForEvent("request", (request) => /treelab-engine-\w+\.js$/.test(request.url()));
  await page.goto("./#/gncn");
  await starting;
  await lab.paste("rules", "α1 = (S (A a b) c) @4\nβ1 = (A A* b) @1");
  // Longer than the page waits for a worker whose answer is out of date.
  await page.waitForTimeout(1000);
  start();
  await expect(lab.button("1 changed by this edit")).toBeVisible();
});

test("the fast engine takes over unseen, and without it the page still works", async ({ page, lab }) => {
  await page.route("**/treelab-engine-*.wasm", (route) => route.abort());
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

test("a bench's own engine judges, exports, completes and checks types without the fast one", async ({ page, lab }) => {
  await page.route("**/treelab-engine-*", (route) => route.abort());
  await lab.open("gncn");
  await lab.example("Exercise: leave a gap");
  await lab.write("rules", "α = (S ne (VP venir) pas)\nmine = (VP peut VP*)");
  await lab.press("Check my answer");
  await expect(page.locator("[data-judgement=right]")).toBeVisible();
  await lab.button("Export").click();
  expect(await downloaded(page, /SVG/, page.locator(".menu"))).toContain("<svg");
  await lab.editor("rules").focus();
  await page.keyboard.type("\nγ = (VP ven");
  await page.keyboard.press("Control+Space");
  await expect(page.getByRole("listbox").getByRole("option").first()).toContainText("venir");

  const languages = "--- from\ns\ns -> a\n--- to\nt\nt -> b";
  await page.goto(`./#/xtop/${deflateSync(`treelab workspace 4\nbench: xtop\noption mode: typecheck\n--- rules\nq\nq.a -> b\n${languages}`).toString("base64url")}`);
  await expect(lab.panel("Type check")).toContainText("This is a proof");
});
