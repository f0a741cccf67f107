// Runs inside index.html before anything else is loaded, even where the other scripts cannot be parsed.
import { obstacle } from "./browsers.js";
import { isFirstVisit } from "./visits.js";

// Some hosts serve a folder without its closing slash, and then the site's files would be looked for beside it.
if (!/(\/|\/index|\.html?)$/.test(location.pathname)) history.replaceState(history.state, "", `${location.pathname}/${location.search}${location.hash}`);

if (isFirstVisit() && !obstacle()) location.replace("start.html");

document.addEventListener("DOMContentLoaded", () => {
  const [notice, reason] = [document.querySelector(".loading"), obstacle()];
  if (notice && reason) notice.textContent = reason;
});
