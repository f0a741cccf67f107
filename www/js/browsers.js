// Which browsers Treelab runs in. docs/embedding.md and scripts/bundle.js name the same ones.

const TOO_OLD = "This browser is too old for Treelab, which needs Safari 16, Firefox 115, Chrome 105 or later.";

function hasModuleWorkers() {
  let asksForType = false;
  try {
    new Worker("worker.js", {
      /** Throwing here starts no worker. @returns {WorkerType} */
      get type() {
        asksForType = true;
        throw new Error();
      },
    });
  } catch {
    // As intended, or there are no workers at all.
  }
  return asksForType;
}

/** Why Treelab cannot run here, if it cannot. */
export function obstacle() {
  if (!window.CSS || !CSS.supports("container-type", "inline-size") || !window.HTMLDialogElement || !hasModuleWorkers()) return TOO_OLD;
  if (!window.WebAssembly) return "Treelab needs WebAssembly, which this browser lacks or has switched off, as Lockdown Mode does.";
  return undefined;
}
