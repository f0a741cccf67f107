// <tree-lab src="lecture.treelab" editable>: a live figure for any page.
import { hostFor, loadPage } from "./host.js";

/** @type {Promise<CSSStyleSheet> | undefined} */
let styles;

function loadStyles() {
  return (styles ??= fetch(new URL("treelab.css", import.meta.url)).then(async (response) => new CSSStyleSheet().replace(await response.text())));
}

/**
 * A share link holds the workspace itself; anything else is a file's address.
 * @param {string} src
 */
async function loadWorkspace(src) {
  if (/#\/\w+\/./.test(src)) return src;
  const response = await fetch(src);
  if (!response.ok) throw new Error(`${src} answered ${response.status}`);
  const bytes = new Uint8Array(await response.arrayBuffer());
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`${src} is not valid ${encoding.toUpperCase()}; save it as UTF-8`);
  }
}

class TreeLab extends HTMLElement {
  static observedAttributes = ["src", "editable"];
  #root = this.attachShadow({ mode: "open" });
  /** @type {{ remove(): void } | undefined} */
  #figure;
  /** Counts changes, so that a slow load cannot overtake a later one. */
  #turn = 0;

  connectedCallback() {
    this.#render();
  }

  disconnectedCallback() {
    this.#render();
  }

  attributeChangedCallback() {
    this.#render();
  }

  async #render() {
    const turn = ++this.#turn;
    this.#figure?.remove();
    this.#figure = undefined;
    await Promise.resolve();
    if (turn !== this.#turn || !this.isConnected) return;
    const frame = Object.assign(document.createElement("div"), { className: "embed" });
    try {
      const src = this.getAttribute("src");
      if (!src) throw new Error("it has no src");
      const [page, sheet, source] = await Promise.all([loadPage(), loadStyles(), loadWorkspace(src)]);
      if (turn !== this.#turn) return;
      this.#root.adoptedStyleSheets = [sheet];
      this.#root.replaceChildren(frame);
      this.#figure = page.embed(hostFor(this.#root), frame, source, this.hasAttribute("editable") && this.getAttribute("editable") !== "false");
    } catch (error) {
      if (turn !== this.#turn) return;
      Object.assign(frame, { role: "alert", className: "loading", textContent: `This figure could not be shown: ${error instanceof Error ? error.message : error}.` });
      this.#root.replaceChildren(frame);
    }
  }
}

if (!customElements.get("tree-lab")) customElements.define("tree-lab", TreeLab);
