import { compile, hostFor, loadPage } from "./host.js";

const root = /** @type {HTMLElement} */ (document.getElementById("treelab"));

// Most visits start on the first bench, so its engine comes down beside the page rather than after it.
if (/^(#\/?(gncn.*)?)?$/.test(location.hash)) compile("starter").catch(() => {});

try {
  (await loadPage()).start(hostFor(document), root);
} catch (error) {
  root.textContent = `Treelab could not start (${error}). It needs a current browser, and a web server rather than a file: address.`;
  throw error;
}

// Fetching the rest for offline use waits until the first picture has had the network to itself.
setTimeout(async () => {
  try {
    const isUpdate = navigator.serviceWorker.controller !== null;
    navigator.serviceWorker.addEventListener("controllerchange", () => isUpdate && dispatchEvent(new Event("treelab-release")));
    await (await navigator.serviceWorker.register("offline.js", { updateViaCache: "none" })).update();
  } catch {
    // Offline already, or not on https: the page works without it.
  }
}, 600);
