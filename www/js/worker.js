// Calls functions of an engine. It answers with bytes, reports progress as a number, and a crash as a string.

/** @typedef {Record<string, (bytes: Uint8Array) => Uint8Array>} Engine */

/** @type {(engine: Promise<Engine>) => void} */
let provide;
/** @type {Promise<Engine>} */
const ready = new Promise((resolve) => (provide = resolve));
// The page hears of this as of any script that is missing.
ready.catch(reportError);

/** @param {{ glue: string, module: WebAssembly.Module }} wasm */
async function start({ glue, module }) {
  const engine = await import(glue);
  await engine.default({ module_or_path: module });
  return engine;
}

addEventListener("message", async ({ data }) => {
  if (data.module) return provide(start(data));
  const [engine, [name, bytes]] = [await ready, data];
  try {
    postMessage(engine[name](bytes));
  } catch (error) {
    postMessage(error instanceof WebAssembly.RuntimeError ? "it ran out of memory, or met a fault of its own" : String(error).replace(/^Error: /, ""));
  }
});
