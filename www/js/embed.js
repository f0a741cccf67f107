// What other pages load for <tree-lab>. A cache may keep this file after an update, so it asks which release
// the host has now.
import { currentRelease, nameIn } from "./release.js";

const id = await currentRelease(import.meta.url);
await import(new URL(nameIn("figure.js", id), import.meta.url).href);
