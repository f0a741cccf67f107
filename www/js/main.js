import { loadTools } from "./assist.js";
import { obstacle } from "./browsers.js";
import { isFirstVisit } from "./visits.js";
import { compile, firstPicture, hostFor, keepOffline, loadPage } from "./host.js";

/** The bench that the page will probably show, so that its engine can be downloaded meanwhile. */
function likelyBench() {
  try {
    const [route, last] = [location.hash.match(/^#\/([a-z]+)/)?.[1], localStorage.getItem("treelab:bench")];
    return { new: "automata", course: last ?? "automata", open: last ?? "gncn" }[route ?? "open"] ?? route ?? "gncn";
  } catch {
    return "gncn";
  }
}

async function start() {
  const root = /** @type {HTMLElement} */ (document.getElementById("treelab"));

  // Listening starts at once, since the browser may find a new release while the page is still loading.
  // A sandboxed frame may not even look at the service worker.
  const hasNewRelease = new Promise((resolve) => self.origin !== "null" && navigator.serviceWorker?.controller && navigator.serviceWorker.addEventListener("controllerchange", resolve));

  compile(likelyBench());
  try {
    (await loadPage()).start(hostFor(document), root);
  } catch (error) {
    root.textContent = `Treelab could not start (${error}). It needs a web server, rather than a file: address.`;
    throw error;
  }

  await Promise.race([firstPicture, new Promise((resolve) => setTimeout(resolve, 10_000))]);
  loadTools();
  hasNewRelease.then(() => dispatchEvent(new Event("treelab-release")));
  await keepOffline();
}

// Otherwise early.js has said why not, or is on its way to the start page.
if (!obstacle() && !isFirstVisit()) start();
