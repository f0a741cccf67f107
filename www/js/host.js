// What the Rust page needs from JavaScript: its own wasm, workers, and editors.
import init, * as page from "./treelab-page.js";
import { CodeEditor } from "./editor.js";
import { nameIn } from "./release.js";

const site = new URL(".", import.meta.url);

/** The address of a file of this release. @param {string} file */
export const addressOf = (file) => new URL(nameIn(file, RELEASE_ID), site);

// Here rather than in the styles, since `@property` has no effect in an embed's shadow root.
for (const name of ["--treelab-x", "--treelab-y"]) {
  try {
    CSS.registerProperty({ name, syntax: "<length>", inherits: false, initialValue: "0px" });
  } catch {
    // Registered already, or not supported: then nodes jump rather than glide.
  }
}

/** @type {Map<string, Promise<WebAssembly.Module>>} */
const modules = new Map();

/**
 * Downloads and compiles a wasm file once, however many workers run it.
 * @param {string} name
 */
export function compile(name) {
  const compiling = modules.get(name) ?? download(name);
  modules.set(name, compiling);
  compiling.catch(() => modules.delete(name));
  return compiling;
}

/** @param {string} file */
export async function fetched(file) {
  const response = await fetch(addressOf(file));
  if (!response.ok) throw new Error(`${response.url} answered ${response.status}`);
  return response;
}

/** @param {string} name */
async function download(name) {
  const response = await fetched(`treelab-${name}.wasm`);
  // Some static hosts do not know wasm's media type, which streaming insists on.
  const canStream = response.headers.get("Content-Type") === "application/wasm";
  return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

/** A worker's script must come from the page's own origin. An embed's site may not be that, and a sandboxed frame has none. */
function startWorker() {
  const script = addressOf("worker.js");
  if (script.origin === self.origin) return new Worker(script, { type: "module" });
  const source = `import ${JSON.stringify(script)};`;
  // A frame without an origin cannot start a module from its own blobs either.
  const address = self.origin === "null" ? `data:text/javascript,${encodeURIComponent(source)}` : URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  return new Worker(address, { type: "module" });
}

const nextFrame = () => new Promise(requestAnimationFrame);

/** @type {(value: unknown) => void} */
let announceAnswer;
/** Other downloads wait for this, so that the first picture has the network to itself. */
export const firstPicture = new Promise((resolve) => (announceAnswer = resolve))
  .then(nextFrame)
  .then(nextFrame)
  .then(() => new Promise((resolve) => setTimeout(resolve, 800)));

/** @type {Promise<typeof import("./treelab-markup.js")> | undefined} */
let loadingMarkup;

/** @param {string} text */
async function markup(text) {
  loadingMarkup ??= Promise.all([import("./treelab-markup.js"), compile("markup")]).then(async ([glue, module]) => (await glue.default({ module_or_path: module }), glue));
  loadingMarkup.catch(() => (loadingMarkup = undefined));
  return (await loadingMarkup).notes(text);
}

/** Has the site kept for visits without a network. */
export async function keepOffline() {
  try {
    await (await navigator.serviceWorker.register(new URL("offline.js", site), { updateViaCache: "none" })).update();
  } catch {
    // Offline already, or not on https: the page works without it.
  }
}

/** @param {Document | ShadowRoot} root Where the editors put their styles. */
export function hostFor(root) {
  return {
    site: site.href,
    /** @param {string} engine */
    spawn(engine) {
      const worker = startWorker();
      worker.addEventListener("message", announceAnswer, { once: true });
      compile(engine).then(
        (module) => worker.postMessage({ glue: addressOf(`treelab-${engine}.js`).href, module }),
        () => worker.dispatchEvent(new Event("error")),
      );
      return worker;
    },
    /** @param {string} engine */
    prefetch: (engine) => firstPicture.then(() => compile(engine)),
    /** @param {import("./editor.js").Listener} listener @param {import("./editor.js").Tokenizer} tokens @param {import("./assist.js").Notation} notation */
    editor: (listener, tokens, notation) => new CodeEditor(root, listener, tokens, notation),
    markup,
  };
}

/** @type {Promise<typeof page> | undefined} */
let loading;

export function loadPage() {
  return (loading ??= compile("page").then((module) => init({ module_or_path: module })).then(() => page));
}
