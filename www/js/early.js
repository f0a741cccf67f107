// Runs inside index.html and sheet.html before anything else is loaded, even where the other scripts cannot be parsed.
import { obstacle } from "./browsers.js";
import { isFirstVisit } from "./visits.js";

if (!/\/sheet(\.html)?$/.test(location.pathname)) {
  // Some hosts serve a folder without its closing slash, and then the site's files would be looked for beside it.
  if (!/(\/|\/index|\.html?)$/.test(location.pathname)) history.replaceState(history.state, "", `${location.pathname}/${location.search}${location.hash}`);
  if (isFirstVisit() && !obstacle()) location.replace("start.html");
}

const SANDBOXED = "Treelab cannot load in this sandboxed frame. Open it in a tab of its own. To use it here, the frame needs allow-same-origin, or Treelab's host must allow CORS.";
let hasFailed = false;

function explain() {
  const failure = hasFailed && (self.origin === "null" ? SANDBOXED : "Treelab could not be downloaded. Reload to try again.");
  const [notice, reason] = [document.querySelector(".loading"), obstacle() || failure];
  if (notice && reason) notice.textContent = reason;
}

document.addEventListener("DOMContentLoaded", explain);
addEventListener("error", ({ target }) => target instanceof HTMLScriptElement && ((hasFailed = true), explain()), true);
