// Writes the site's pages other than the workbench: the start page, the page of worksheets, and the manual.
import { copyFileSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** @param {string} path */
const read = (path) => readFileSync(path, "utf8");

/**
 * @param {{ title: string, root: string, script: string, body: string }} page `root` leads to the site's folder.
 */
const html = ({ title, root, script, body }) => `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <meta name="color-scheme" content="light dark" />
    <title>${title}</title>
    <link rel="icon" href="${root}icon.svg" />
    <link rel="stylesheet" href="${root}treelab.css" />
    <link rel="stylesheet" href="${root}site.css" />
    <script type="module" src="${root}${script}"></script>
  </head>
  <body><div id="treelab">${body}</div></body>
</html>
`;

/** @param {string} root @param {string} main */
const framed = (root, main) => `<div class="site"><header class="top">
<p class="brand"><a href="${root}start.html"><svg class="icon" viewBox="0 0 20 20" aria-hidden="true"><path d="M10 3L3 17M10 3l7 14M13.5 10L10 17" fill="none"/></svg>Treelab</a></p>
<nav aria-label="Site"><a href="${root}./#/automata">Workbench</a><a href="${root}sheet.html">Worksheets</a><a href="${root}manual/index.html">Manual</a></nav>
</header>${main}</div>`;

/** @param {string} site A folder that holds the wasm files as they were compiled. */
export async function writePages(site) {
  /** @type {typeof import("../www/js/treelab-markup.js")} */
  const markup = await import(`data:text/javascript;base64,${readFileSync(join(site, "treelab-markup.js"), "base64")}`);
  await markup.default({ module_or_path: readFileSync(join(site, "treelab-markup_bg.wasm")) });

  mkdirSync(join(site, "manual/figures"), { recursive: true });
  for (const name of readdirSync("docs/figures")) {
    copyFileSync(join("docs/figures", name), join(site, "manual/figures", name));
    const example = name.replace("-", "/").replace(".svg", ".treelab");
    copyFileSync(join("www/examples", example), join(site, "manual/figures", name.replace(".svg", ".treelab")));
  }
  const contents = markup.manualPage(read("docs/README.md").replace(/^(?!## |- \[).*\n/gm, "").replace(/^(- \[.*?\]\(.*?\)).*/gm, "$1").replace(/^## (.*)/gm, "\n**$1**\n"));
  for (const name of readdirSync("docs").filter((name) => name.endsWith(".md"))) {
    const [source, file] = [read(join("docs", name)), name.replace("README", "index").replace(".md", ".html")];
    const links = file === "index.html" ? "" : `<nav aria-label="Manual">${contents.replace(`href="${file}"`, '$& aria-current="page"')}</nav>`;
    const main = `<div class="manual"><main class="rich">${markup.manualPage(source)}</main>${links}</div>`;
    const title = `${source.split("\n")[0].replace(/[#`<>&]/g, "").trim()} · Treelab`;
    writeFileSync(join(site, "manual", file), html({ title, root: "../", script: "reading.js", body: framed("../", main) }));
  }
  mkdirSync(join(site, "pictures"), { recursive: true });
  for (const name of readdirSync("www/start").filter((name) => /\.svg$|^live/.test(name))) copyFileSync(join("www/start", name), join(site, "pictures", name));
  writeFileSync(join(site, "start.html"), html({ title: "Treelab", root: "", script: "reading.js", body: framed("", read("www/start/start.html")) }));
  writeFileSync(join(site, "sheet.html"), html({ title: "Worksheet · Treelab", root: "", script: "sheet.js", body: '<p class="loading">Loading Treelab…<noscript> It needs JavaScript.</noscript></p>' }));
}
