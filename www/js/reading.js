// The start page and the manual, which are text with live figures.
import "./figure.js";
import { firstPicture, keepOffline } from "./host.js";

let theme = "auto";
try {
  theme = localStorage.getItem("treelab:theme") ?? theme;
} catch {
  // Storage is blocked, so the system's choice holds.
}
if (theme !== "auto") document.documentElement.dataset.theme = theme;
for (const figure of document.querySelectorAll("tree-lab")) figure.setAttribute("theme", theme);

Promise.race([firstPicture, new Promise((resolve) => setTimeout(resolve, 5_000))]).then(keepOffline);
