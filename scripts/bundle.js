// Trunk's last step: bundles the JavaScript and the styles, and adds the service worker and the
// content security policy to the site in TRUNK_STAGING_DIR.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writePages } from "./pages.js";

const site = process.env.TRUNK_STAGING_DIR ?? "dist";
if (!existsSync("node_modules/fzstd")) execSync("npm ci", { stdio: "inherit" });
const { build, transform } = await import("esbuild");
const zstd = await import("@bokuweb/zstd-wasm");

const OLDEST_BROWSERS = ["safari16", "firefox115", "chrome105"];

/** @type {import("esbuild").BuildOptions} */
const common = { bundle: true, format: "esm", target: OLDEST_BROWSERS, minify: true, outdir: site, logLevel: "warning", external: ["./treelab-*.js", "node:*"] };
// A chunk's name has its hash, so that a page that outlives its release cannot load another's.
await build({ ...common, entryPoints: ["www/js/main.js", "www/js/embed.js", "www/js/sheet.js", "www/js/reading.js"], splitting: true, chunkNames: "[name]-[hash]" });
await build({ ...common, entryPoints: ["www/js/worker.js", "www/styles/treelab.css", "www/styles/site.css"], entryNames: "[name]" });
await build({ ...common, entryPoints: ["www/js/api.js"], minify: false });
for (const name of readdirSync(site).filter((name) => /^treelab-.*\.js$/.test(name))) {
  writeFileSync(join(site, name), (await transform(readFileSync(join(site, name)), { minify: true, target: OLDEST_BROWSERS })).code);
}

await writePages(site);

// What a first picture waits for is packed here. Zstandard makes it a sixth smaller than gzip, and many hosts pack no wasm at all.
await zstd.init();
const dictionary = readFileSync(join(site, "treelab-page_bg.wasm"));
const context = zstd.createCCtx();
for (const name of readdirSync(site).filter((name) => name.endsWith("_bg.wasm") && !name.includes("engine"))) {
  const level = process.env.TRUNK_PROFILE === "release" ? 19 : 1;
  const wasm = readFileSync(join(site, name));
  const packed = name.includes("page") ? zstd.compress(wasm, level) : zstd.compressUsingDict(context, wasm, dictionary, level);
  writeFileSync(join(site, name.replace("_bg.wasm", ".bin")), packed);
  rmSync(join(site, name));
}

const { outputFiles } = await build({ ...common, entryPoints: ["www/js/early.js"], format: "iife", target: "es2015", write: false });
const early = outputFiles[0].text.trim();

// A sandboxed frame starts its workers from data. Styles may be inline because CodeMirror writes its own.
// Trunk's live reload is an inline script, so it goes without the policy.
const scripts = `'self' 'wasm-unsafe-eval' 'sha256-${createHash("sha256").update(early).digest("base64")}'`;
const policy = `default-src 'self'; script-src ${scripts}; worker-src 'self' data:; style-src 'self' 'unsafe-inline'; img-src 'self' blob: data:; object-src 'none'; base-uri 'none'; form-action 'none'`;
const page = readFileSync(join(site, "index.html"), "utf8");
const reloadsLive = page.includes("WebSocket");
const guard = reloadsLive ? "" : `<meta http-equiv="Content-Security-Policy" content="${policy}" />\n    `;
writeFileSync(join(site, "index.html"), page.replace("<title>", () => `${guard}<script>${early}</script>\n    <title>`));

const built = readdirSync(site, { recursive: true, encoding: "utf8" }).map((name) => name.replaceAll("\\", "/")).filter((name) => !name.startsWith("demo/"));
for (const name of built.filter((name) => name.endsWith(".html") && name !== "index.html")) {
  writeFileSync(join(site, name), readFileSync(join(site, name), "utf8").replace("<title>", () => `${guard}${name === "sheet.html" ? `<script>${early}</script>` : ""}<title>`));
}

// Under live reload the service worker keeps nothing, and so replaces any that would serve an old build.
const files = reloadsLive ? [] : built.filter((name) => /\.(html|js|css|wasm|bin|svg|treelab)$/.test(name) && name !== "offline.js");
const hash = files.reduce((hash, name) => hash.update(readFileSync(join(site, name))), createHash("sha256"));
await build({ ...common, entryPoints: ["www/js/offline.js"], format: "iife", define: { RELEASE: JSON.stringify({ id: hash.digest("hex").slice(0, 16), files }) } });
