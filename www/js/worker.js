// Passes requests to the engine. It answers with bytes, reports progress as a number, and a crash as a string.

/** @type {(engine: Promise<{ answer(request: unknown): unknown }>) => void} */
let provide;
/** @type {Promise<{ answer(request: unknown): unknown }>} */
const ready = new Promise((resolve) => (provide = resolve));

/** @param {{ engine: string, module: WebAssembly.Module }} wasm */
async function start({ engine, module }) {
  const glue = await import(new URL(`treelab-${engine}.js`, import.meta.url).href);
  await glue.default({ module_or_path: module });
  return glue;
}

addEventListener("message", async ({ data }) => {
  if (data.module) return provide(start(data));
  try {
    postMessage((await ready).answer(data));
  } catch (error) {
    postMessage(error instanceof WebAssembly.RuntimeError ? "it ran out of memory, or met a fault of its own" : String(error).replace(/^Error: /, ""));
  }
});
