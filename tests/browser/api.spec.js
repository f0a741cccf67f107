// What docs/embedding.md says of the JavaScript API and of <tree-lab>. publishing.spec.js runs its example of the API.
import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";

const FIELDS = { bench: "gncn", rules: "α = (S (A a)) @2\nβ = (A A* b) @3", input: "(S (A (A a) b))\n(S b)", expect: "reject (S b)\naccept (S c)" };
const FILE = `treelab workspace 1\nbench: gncn\n--- rules\n${FIELDS.rules}\n--- input\n${FIELDS.input}\n--- expect\n${FIELDS.expect}\n`;

/** Opens a page of someone else's, next to the site's folder. */
async function host(page, body = "") {
  await page.route("**/notes.html", (route) => route.fulfill({ contentType: "text/html; charset=utf-8", body: `<!doctype html>${body}` }));
  await page.route("**/lecture.treelab", (route) => route.fulfill({ body: FILE }));
  await page.goto("../notes.html");
}

const [, SCRIPT, ELEMENT] = readFileSync("docs/embedding.md", "utf8").match(/```html\n(.*)\n(.*)\n```/);
const figures = (page, body) => host(page, SCRIPT + body);

const call = (page, name, ...values) =>
  page.evaluate(async ([name, values]) => (await (await import("./treelab/api.js")).load())[name](...values), [name, values]);

test("load gives one engine, whose calls answer at once", async ({ page }) => {
  await host(page);
  const facts = await page.evaluate(async (fields) => {
    const { load } = await import("./treelab/api.js");
    const treelab = await load();
    const { run } = treelab;
    return [treelab === (await load()), Array.isArray(run(fields))];
  }, FIELDS);
  expect(facts).toEqual([true, true]);
});

test("run and check take fields, a file's text or a link", async ({ page }) => {
  await host(page);
  const link = await call(page, "link", FIELDS);
  expect(link).toMatch(/^#\/gncn\/./);
  for (const source of [FIELDS, FILE, link, `https://example.org/treelab/${link}`]) {
    expect(await call(page, "run", source)).toMatchObject([
      { input: "(S (A (A a) b))", accepted: true, summary: "cost 5", results: expect.any(Array), error: false },
      { input: "(S b)", accepted: false, summary: "no cover", results: [], error: false },
    ]);
    expect(await call(page, "check", source)).toMatchObject([
      { line: 1, expectation: "reject (S b)", passed: true, reason: "", error: null },
      { line: 2, expectation: "accept (S c)", passed: false, reason: expect.stringMatching(/./), error: null },
    ]);
  }
});

test("every bench runs, with a second text and options", async ({ page }) => {
  await host(page);
  const first = async (fields) => (await call(page, "run", fields))[0];
  expect(await first({ bench: "automata", rules: "Final States q\na -> q", input: "a" })).toMatchObject({ accepted: true });
  expect((await first({ bench: "ttt", rules: "(/ a b)", input: "(S a)" })).results).toEqual(["(S b)"]);
  expect((await first({ bench: "stcg", rules: "R: 1:a 2:b ~ (S 2:b 1:a)", input: "a b" })).results).toEqual(["(S b a)"]);
  const xtop = { bench: "xtop", rules: "p\np.a -> b # 0.5\np.a -> c # 0.25", input: "a" };
  expect((await first(xtop)).results[0]).toMatch(/^b/);
  expect((await first({ ...xtop, options: { semiring: "tropical" } })).results[0]).toMatch(/^c/);
  expect((await first({ ...xtop, second: "q\nq.b -> d" })).results[0]).toMatch(/^d/);
});

test("a view counts inputs and steps from 1, and a link keeps it", async ({ page }) => {
  await host(page);
  const second = await call(page, "step", FIELDS, { step: 2 });
  expect(second).toMatchObject({ step: 2, steps: expect.any(Number), summary: expect.stringContaining("cost 5"), caption: expect.stringContaining("α.1") });
  expect(await call(page, "step", await call(page, "link", FIELDS, { step: 2 }))).toEqual(second);
  expect((await call(page, "step", FIELDS, { input: 2 })).summary).toMatch(/no cover/i);
  expect(await call(page, "render", FIELDS, "svg", { step: 1 })).not.toBe(await call(page, "render", FIELDS, "svg", { step: second.steps }));
});

test("render and draw have all their formats", async ({ page }) => {
  await host(page);
  const pictures = { svg: "<svg", forest: "\\begin{forest}", dot: "graph" };
  for (const [format, mark] of Object.entries({ ...pictures, handout: "<figure", text: "cost 5", csv: "cost 5" })) {
    expect(await call(page, "render", FIELDS, format)).toContain(mark);
  }
  expect(JSON.parse(await call(page, "render", FIELDS, "json"))).toEqual(await call(page, "run", FIELDS));
  for (const [format, mark] of Object.entries(pictures)) expect(await call(page, "draw", "S(a b)", format)).toContain(mark);
  expect(await call(page, "draw", "S(a b)")).toMatch(/^<svg/);
  expect(await call(page, "draw", "S(a b)\n[T c]", "brackets")).toBe("(S a b)\n(T c)\n");
});

test("a mistake throws an Error that names its line and column", async ({ page }) => {
  await host(page);
  await expect(call(page, "run", { ...FIELDS, rules: "α = (S a" })).rejects.toThrow("Error: rules, line 1, column 5: ");
  await expect(call(page, "draw", "(S a")).rejects.toThrow("line 1, column 1");
  await expect(call(page, "render", FIELDS, "bitmap")).rejects.toThrow();
});

test("a figure shows a file or a link, follows its src, and says when it cannot", async ({ page }) => {
  await figures(page, ELEMENT);
  const figure = page.locator("tree-lab");
  const show = (src) => figure.evaluate((figure, src) => figure.setAttribute("src", src), src);
  await expect(figure).toContainText("cost 5");
  await show(await call(page, "link", FIELDS, { step: 2 }));
  await expect(figure).toContainText((await call(page, "step", FIELDS, { step: 2 })).caption);
  await show("missing.treelab");
  await expect(figure.getByRole("alert")).toContainText("404");
  expect(await page.evaluate(() => [document.styleSheets.length, location.hash, localStorage.length])).toEqual([0, "", 0]);
});

test("a figure has editors only if it is editable, and a height that CSS can set", async ({ page }) => {
  await figures(page, ["", "editable", `editable="false" style="height: 300px"`].map((rest) => `<tree-lab src="lecture.treelab" ${rest}></tree-lab>`).join(""));
  const [plain, editable, sized] = [0, 1, 2].map((n) => page.locator("tree-lab").nth(n));
  for (const [figure, height] of [[plain, "480px"], [editable, "560px"], [sized, "300px"]]) {
    await expect(figure).toContainText("cost 5");
    await expect(figure).toHaveCSS("height", height);
  }
  await expect(plain.getByRole("textbox")).toHaveCount(0);
  await expect(sized.getByRole("textbox")).toHaveCount(0);
  await editable.getByRole("textbox").filter({ hasText: "β =" }).focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText("α = (S (A (A a) b)) @7");
  await expect(editable).toContainText("cost 7");
  await expect(plain).toContainText("cost 5");
});

test("a figure is light unless its theme says otherwise", async ({ page }) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await figures(page, ELEMENT);
  const figure = page.locator("tree-lab");
  await expect(figure).toHaveCSS("color-scheme", "light");
  for (const [theme, scheme] of [["dark", "dark"], ["light", "light"], ["auto", /dark/]]) {
    await figure.evaluate((figure, theme) => figure.setAttribute("theme", theme), theme);
    await expect(figure).toHaveCSS("color-scheme", scheme);
  }
});
