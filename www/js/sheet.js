// The page of worksheets.
import { loadTools } from "./assist.js";
import { obstacle } from "./browsers.js";
import { compile, hostFor, keepOffline } from "./host.js";
import init, { start } from "./treelab-sheet.js";

async function show() {
  const [root, reason] = [/** @type {HTMLElement} */ (document.getElementById("treelab")), obstacle()];
  try {
    if (reason) throw new Error(reason);
    await init({ module_or_path: await compile("sheet") });
    start(hostFor(document), root);
  } catch (error) {
    root.textContent = reason || `Treelab could not start (${error}).`;
    return;
  }
  loadTools();
  await keepOffline();
}

show();
