// Trunk's last step: bundles the JavaScript and the styles, names the files after their release, and adds the
// service worker and the content security policy to the site in TRUNK_STAGING_DIR.
import { execFileSync, execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { nameIn } from "../www/js/release.js";
import { writePages } from "./pages.js";

const site = resolve(process.env.TRUNK_STAGING_DIR ?? "dist");
if (!existsSync("node_modules/esbuild")) execSync("npm ci", { stdio: "inherit" });
const { build } = await import("esbuild");

/** @param {string} folder */
const filesIn = (folder) => readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => name.replaceAll("\\", "/")).filter((name) => statSync(join(folder, name)).isFile()).sort();
/** @param {string} file @param {(text: string) => string} change */
const edit = (file, change) => writeFileSync(join(site, file), change(readFileSync(join(site, file), "utf8")));

await writePages(site);

const sources = [site, "www", "scripts"].flatMap((folder) => filesIn(folder).map((name) => join(folder, name)));
const id = [...sources, "package-lock.json"].reduce((hash, file) => hash.update(readFileSync(file)), createHash("sha256")).digest("hex").slice(0, 12);
writeFileSync(join(site, "release.json"), JSON.stringify({ id }));

const WASM_OPT = "node_modules/binaryen/bin/wasm-opt";
// Sorted by name, the copies of a generic function lie side by side and compress well. `-Oz` makes the gzipped file larger.
const FOR_GZIP = ["--shrink-level=2", "--duplicate-function-elimination", "--remove-unused-brs", "--optimize-instructions", "--vacuum", "--reorder-functions-by-name", "--strip-debug"];

// wasm-bindgen has left NAME.js and NAME_bg.wasm for each binary.
const binaries = filesIn(site).filter((name) => name.endsWith("_bg.wasm")).map((name) => name.replace("_bg.wasm", ""));
for (const name of binaries) {
  const wasm = join(site, nameIn(`${name}.wasm`, id));
  renameSync(join(site, `${name}_bg.wasm`), wasm);
  if (process.env.TRUNK_PROFILE === "release" && name !== "treelab-engine") execFileSync(process.execPath, [WASM_OPT, wasm, "-o", wasm, ...FOR_GZIP]);
  edit(`${name}.js`, (glue) => glue.replaceAll(`${name}_bg.wasm`, nameIn(`${name}.wasm`, id)));
}

/** @type {import("esbuild").BuildOptions} */
const common = {
  bundle: true,
  format: "esm",
  target: ["safari16", "firefox115", "chrome105"],
  minify: true,
  outdir: site,
  logLevel: "warning",
  external: ["node:*"],
  define: { RELEASE_ID: JSON.stringify(id), ENGINE_FILE: JSON.stringify(nameIn("treelab-engine.wasm", id)) },
  plugins: [{ name: "glue", setup: (build) => build.onResolve({ filter: /^\.\/treelab-\w+\.js$/ }, ({ path }) => ({ path: join(site, path) })) }],
};
const ofRelease = { ...common, entryNames: `[name]-${id}`, chunkNames: `[name]-[hash]-${id}` };
const ofWorkers = binaries.filter((name) => !/-(page|sheet|markup)$/.test(name)).map((name) => join(site, `${name}.js`));
await build({ ...ofRelease, entryPoints: ["www/js/main.js", "www/js/figure.js", "www/js/sheet.js", "www/js/reading.js"], splitting: true });
await build({ ...ofRelease, entryPoints: ["www/js/worker.js", "www/styles/treelab.css", "www/styles/site.css", ...ofWorkers] });
await build({ ...common, entryPoints: ["www/js/api.js", "www/js/embed.js"], minify: false });
binaries.forEach((name) => rmSync(join(site, `${name}.js`)));

const { outputFiles } = await build({ ...common, entryPoints: ["www/js/early.js"], format: "iife", target: "es2015", write: false });
const early = outputFiles[0].text.trim();

// A sandboxed frame starts its workers from data. Styles may be inline because CodeMirror writes its own.
// Trunk's live reload is an inline script, so it goes without the policy.
const scripts = `'self' 'wasm-unsafe-eval' 'sha256-${createHash("sha256").update(early).digest("base64")}'`;
const policy = `default-src 'self'; script-src ${scripts}; worker-src 'self' data:; style-src 'self' 'unsafe-inline'; img-src 'self' blob: data:; object-src 'none'; base-uri 'none'; form-action 'none'`;
const reloadsLive = readFileSync(join(site, "index.html"), "utf8").includes("WebSocket");
const guard = reloadsLive ? "" : `<meta http-equiv="Content-Security-Policy" content="${policy}" />\n    `;

const built = filesIn(site).filter((name) => !name.startsWith("demo/"));
for (const page of built.filter((name) => name.endsWith(".html"))) {
  const first = ["index.html", "sheet.html"].includes(page) ? `<script>${early}</script>\n    ` : "";
  edit(page, (html) => {
    const head = html.slice(0, html.indexOf("</head>"));
    const linked = head.replace(/(?<=(?:src|href)=")[\w./]+\.(js|css)(?=")/g, (file) => nameIn(file, id));
    return linked.replace("<title>", () => `${guard}${first}<title>`) + html.slice(head.length);
  });
}

// Under live reload the service worker keeps nothing, and so replaces any that would serve an old build.
const files = reloadsLive ? [] : built.filter((name) => /\.(html|js|json|css|wasm|svg|treelab)$/.test(name));
await build({ ...common, entryPoints: ["www/js/offline.js"], format: "iife", define: { ...common.define, RELEASE_FILES: JSON.stringify(files) } });
