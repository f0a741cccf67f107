// What other pages load for <tree-lab>. A cache may keep this file after an update, so it asks which release
// the host has now.
import { nameIn } from "./release.js";

const { id } = await (await fetch(new URL("release.json", import.meta.url), { cache: "no-cache" })).json();
await import(new URL(nameIn("figure.js", id), import.meta.url).href);
