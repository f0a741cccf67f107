// Exports, embeds, and the JavaScript API.
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { expect, test } from "./treelab.js";

test("a handout has the Markdown and maths of its notes set", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.drop({ "notes.treelab": "treelab workspace 1\nbench: automata\n--- notes\n**Why** is $x^2$ even?\n--- rules\nFinal States q\na -> q\n--- input\na" });
  await expect(page.locator(".rich math")).toBeVisible();
  expect(String(await lab.exported("Printable handout"))).toMatch(/<strong>Why<\/strong> is <math.*<msup>/);
});

test("every export is of the step in view, or of all steps or results", async ({ lab }) => {
  await lab.open("gncn");
  await lab.step(9);
  const text = async (name) => String(await lab.exported(name));
  expect(await text("LaTeX forest")).toMatch(/\\begin\{forest\}[^]*\\textbf\{\\ensuremath\{\\alpha\}\\textsubscript\{1\} @4\}/);
  expect(await text("DOT")).toContain("β1+α1.1 @6");
  expect((await text("Printable handout")).match(/<figure/g)).toHaveLength(12);
  expect(JSON.parse(await text("JSON")).map((outcome) => outcome.summary)).toEqual(["cost 10", "cost 4", "no cover"]);
  expect(await text("CSV")).toContain('2,"(S (A a b) c)",true');
  expect(await text("Text")).toContain("3. (S (A (A a b) c) c)\n   no cover");
  const [svg, png] = [await text("SVG"), await lab.exported("PNG")];
  expect(String(png.subarray(1, 4))).toBe("PNG");
  expect(png.readUInt32BE(16) / Number(svg.match(/width="([\d.]+)"/)[1])).toBeCloseTo(3, 1);
});

test("nothing is clipped in an exported figure", async ({ context, lab }) => {
  const viewer = await context.newPage();
  const check = async () => {
    await viewer.setContent(String(await lab.exported("SVG")));
    const outside = await viewer.evaluate(() => {
      const frame = document.querySelector("svg").getBoundingClientRect();
      const sticksOut = ({ left, right, top, bottom }) => left < frame.left || right > frame.right || top < frame.top || bottom > frame.bottom;
      return [...document.querySelectorAll("svg g > *")].filter((shape) => sticksOut(shape.getBoundingClientRect())).map((shape) => shape.outerHTML);
    });
    expect(outside).toEqual([]);
  };
  for (const bench of ["automata", "xtop", "ttt", "stcg", "gncn"]) {
    await lab.open(bench);
    await check();
  }
  for (const word of ["WWWWWWWWWWWWWWWWWWWWWWWWWWWWWW", "中华人民共和国国务院总理中华人民共和国", "안녕하십니까안녕하십니까", "استقلالاستقلالاستقلال", "e\u0301e\u0301e\u0301"]) {
    await lab.write("input", `(${word} a)`);
    await check();
  }
});

test("embedded figures share one download, are independent, and leave the host's styles alone", async ({ page, lab }) => {
  const downloads = [];
  page.on("request", (request) => /\.(wasm|bin|css)$/.test(request.url()) && downloads.push(request.url()));
  await page.goto("demo/");
  const [readOnly, editable] = [page.locator("tree-lab").first(), page.locator("tree-lab").last()];
  await expect(lab.summary).toHaveText(Array(2).fill("cost 4, 3 groups, 1 derivation"));
  await expect(readOnly.locator("[data-editor]")).toHaveCount(0);

  await readOnly.getByRole("button", { name: "First step" }).click();
  await expect(readOnly.locator("[data-caption]")).toContainText("split into");
  await lab.paste("rules", "α = (S ne (VP venir) pas) @5\nβ = (VP $V VP*)");
  await expect(editable.locator("[data-summary]")).toContainText("cost 7");
  await expect(readOnly.locator("[data-summary]")).toContainText("cost 4");

  expect(downloads).toEqual([...new Set(downloads)]);
  expect(await page.evaluate(() => [document.styleSheets.length, document.adoptedStyleSheets.length, location.hash, localStorage.length])).toEqual([1, 0, "", 0]);
  await expect(page.locator("#outcome")).toHaveText("cost 5");
  await expect(page.locator("#drawing svg")).toBeVisible();
});

test("the Share dialog's code is a live copy at the same step, and a bad src says so", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.step(7);
  await lab.press("Share");
  const code = await page.getByLabel("Embedding code").inputValue();
  await page.route("**/notes.html", (route) => route.fulfill({ contentType: "text/html", body: `<!doctype html>${code}<tree-lab src="missing.treelab"></tree-lab>` }));
  await page.goto("../notes.html");
  await expect(page.locator("[data-step]")).toHaveText("7 / 12");
  await expect(page.locator("tree-lab").last()).toContainText("missing.treelab answered 404");
});

test("a figure keeps the keys that it uses from its host, and hides when told to", async ({ page, lab }) => {
  await page.goto("demo/");
  await expect(lab.summary).toHaveCount(2);
  // As slides do.
  await page.evaluate(() => {
    window.heard = [];
    for (const name of ["keydown", "keypress", "keyup"]) document.addEventListener(name, (event) => (window.heard.push(event.key), event.preventDefault()));
  });
  await lab.paste("rules", "");
  await page.keyboard.type("a = (S x)");
  await expect(lab.editor("rules")).toHaveText("a = (S x)");
  const figure = page.locator("tree-lab").first();
  await figure.getByRole("button", { name: "First step" }).press("Space");
  await page.keyboard.press("ArrowRight");
  await expect(figure.locator("[data-step]")).toHaveAttribute("data-step", "2");
  await page.keyboard.press("n");
  expect(await page.evaluate(() => window.heard)).toEqual(["n", "n"]);

  await page.addStyleTag({ content: "tree-lab { display: block } tree-lab[editable] { visibility: hidden }" });
  await figure.evaluate((figure) => (figure.hidden = true));
  await expect(lab.summary.first()).toBeHidden();
  await expect(lab.summary.last()).toBeHidden();
});

test("a figure has its styles in Safari 16.0, which cannot share a sheet", async ({ page, lab }) => {
  await page.addInitScript(() => [Document, ShadowRoot].forEach(({ prototype }) => delete prototype.adoptedStyleSheets));
  await page.goto("demo/");
  await expect(lab.summary.last()).toHaveCSS("font-weight", "600");
  await expect(page.locator(".cm-scroller").first()).toHaveCSS("display", "flex");
});

test("the npm package works in Node, with types, and runs the example in the docs", async () => {
  const folder = test.info().outputPath("user");
  mkdirSync(`${folder}/node_modules/treelab`, { recursive: true });
  const run = (program, ...words) => String(execFileSync(program, words, { cwd: folder, env: { ...process.env, FORCE_COLOR: "0" } }));
  const tarball = String(execFileSync("npm", ["pack", "--ignore-scripts", "--silent", "--pack-destination", folder])).trim();
  run("tar", "xzf", tarball, "--strip-components=1", "-C", "node_modules/treelab");
  const [, example, printed] = (await readFile("docs/embedding.md", "utf8")).match(/```js\n([^]*?)```\s+```text\n([^]*?)```/);
  execFileSync("sh", ["-c", "echo '{}' > package.json; cat > example.mjs"], { cwd: folder, input: example });
  expect(run("node", "example.mjs")).toBe(printed);
  run(`${process.cwd()}/node_modules/.bin/tsc`, "--noEmit", "--strict", "--allowJs", "--checkJs", "--target", "es2022", "--module", "nodenext", "--skipLibCheck", "example.mjs");
});

const BOOLEANS = "--- rules\nFinal States t\n0 -> f\n1 -> t\nnot(f) -> t\nnot(t) -> f\nand(t, t) -> t\nand(f, t) -> f\n--- input\nand(not(0), and(1, not(not(1))))";

/** Opens a page of notes with one figure of an automaton. */
async function notesWith(lab, attributes, sections) {
  const body = `<!doctype html><script type="module" src="treelab/embed.js"></script><tree-lab src="a.treelab" ${attributes}></tree-lab>`;
  await lab.page.route("**/notes.html", (route) => route.fulfill({ contentType: "text/html", body }));
  await lab.page.route("**/a.treelab", (route) => route.fulfill({ body: `treelab workspace 1\nbench: automata\n${sections}` }));
  await lab.page.goto("../notes.html");
  await lab.settled();
}

test("an automaton's graph is beside its tree in a wide figure, and under it in a tall one", async ({ page, lab }) => {
  const offsetOfGraph = async () => {
    const [state, root] = [page.locator(".canvas text").getByText("t", { exact: true }), page.locator(".canvas [data-node]").first()];
    return Math.abs((await state.boundingBox()).x - (await root.boundingBox()).x);
  };
  await notesWith(lab, `style="width: 830px"`, `step: 1\n${BOOLEANS}`);
  await expect.poll(offsetOfGraph).toBeGreaterThan(200);
  await page.locator("tree-lab").evaluate((figure) => Object.assign(figure.style, { width: "420px", height: "760px" }));
  await expect.poll(offsetOfGraph).toBeLessThan(150);
});

test("on a phone, an editable figure shows its caption and the top of its editors, or else its task first", async ({ page, lab }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await notesWith(lab, "editable", BOOLEANS);
  for (const part of [lab.caption, lab.button("Automaton")]) await expect(part).toBeInViewport({ ratio: 1 });
  await notesWith(lab, "editable", `--- task\nFind a false formula.\n--- require\nrejected\n${BOOLEANS}`);
  await expect(lab.button("Check my answer")).toBeInViewport({ ratio: 1 });
});
