// <tree-lab src="lecture.treelab" editable>: a live figure for any page.
import { obstacle } from "./browsers.js";
import { fetched, hostFor, loadPage } from "./host.js";
import { keepInputWithin } from "./keys.js";

/** @type {Promise<CSSStyleSheet | string> | undefined} */
let styles;

/** One sheet for all figures or, in Safari before 16.4, its text. */
async function fetchStyles() {
  const text = await (await fetched("treelab.css")).text();
  return "adoptedStyleSheets" in Document.prototype ? new CSSStyleSheet().replace(text) : text;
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

  constructor() {
    super();
    keepInputWithin(this.#root);
  }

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
    const reason = obstacle();
    if (reason) return this.#complain(reason);
    try {
      const src = this.getAttribute("src");
      if (!src) throw new Error("it has no src");
      const [page, sheet, source] = await Promise.all([loadPage(), (styles ??= fetchStyles()), loadWorkspace(src)]);
      if (turn !== this.#turn) return;
      this.#root.replaceChildren(frame);
      if (typeof sheet === "string") this.#root.append(Object.assign(document.createElement("style"), { textContent: sheet }));
      else this.#root.adoptedStyleSheets = [sheet];
      this.#figure = page.embed(hostFor(this.#root), frame, source, this.hasAttribute("editable") && this.getAttribute("editable") !== "false");
    } catch (error) {
      if (turn === this.#turn) this.#complain(`This figure could not be shown: ${error instanceof Error ? error.message : error}.`);
    }
  }

  /** @param {string} textContent */
  #complain(textContent) {
    const notice = Object.assign(document.createElement("div"), { className: "loading", textContent });
    notice.setAttribute("role", "alert");
    this.#root.replaceChildren(notice);
  }
}

if (!customElements.get("tree-lab")) customElements.define("tree-lab", TreeLab);
