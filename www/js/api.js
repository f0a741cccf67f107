import { currentRelease } from "./release.js";
import init, * as engine from "./treelab-engine.js";

/**
 * The texts of a workspace.
 * @typedef {object} Fields
 * @property {"automata" | "gncn" | "xtop" | "ttt" | "stcg"} bench
 * @property {string} rules
 * @property {string} [second] A second transducer or automaton.
 * @property {string} [from] The language of a transducer's inputs.
 * @property {string} [to] The language that its outputs should be in.
 * @property {string} [other] A transducer to compare with.
 * @property {string} [input] Trees or sentences.
 * @property {string} [expect] Expectations.
 * @property {Record<string, string>} [options] As in a workspace file's `option` lines.
 */

/**
 * A workspace: its texts, the text of its file, or a share link.
 * @typedef {Fields | string} Source
 */

/**
 * Which input and step, both from 1. By default, those that the workspace was saved with.
 * @typedef {{ input?: number, step?: number }} View
 */

/**
 * @typedef {object} Outcome
 * @property {string} input
 * @property {boolean} accepted Accepted, covered, translated, changed, matched or analysed, as the bench has it.
 * @property {string} summary A few words, such as "cost 10"; or the message, if `error` is set.
 * @property {string[]} results The outputs, best first.
 * @property {boolean} error Whether the input could not be read, or reached a limit.
 */

/**
 * @typedef {object} Check
 * @property {number} line Within the expectations, from 1.
 * @property {string} expectation
 * @property {boolean} passed
 * @property {string} reason What happened instead.
 * @property {"error" | "limit" | null} error Set if it could not be decided.
 */

/**
 * Every call runs on the caller's thread. A mistake in a text throws an `Error` that names its line and column.
 * @typedef {object} Treelab
 * @property {(source: Source) => Outcome[]} run The result for every input.
 * @property {(source: Source) => Check[]} check Runs the expectations.
 * @property {(source: Source, view?: View) => { step: number, steps: number, summary: string, caption: string }} step One step in words.
 * @property {(source: Source, format: "svg" | "forest" | "dot" | "handout" | "text" | "json" | "csv" | "treebank" | "composition", view?: View) => string} render A step, all steps or all results as a file's text.
 * @property {(source: Source, view?: View) => string} link The fragment of a share link, to put after the site's address.
 * @property {(trees: string, format?: "svg" | "forest" | "dot" | "brackets") => string} draw Draws trees given in any notation.
 */

/** @type {Promise<Treelab> | undefined} */
let loading;

/**
 * Loads the engine, once.
 * @returns {Promise<Treelab>}
 */
export function load() {
  return (loading ??= start());
}

/** @returns {Promise<Treelab>} */
async function start() {
  const wasm = new URL(ENGINE_FILE, import.meta.url);
  // The name is in a variable so that bundlers for the browser leave it alone.
  const files = "node:fs/promises";
  const source = wasm.protocol === "file:" ? (await import(/* @vite-ignore */ /* webpackIgnore: true */ files)).readFile(wasm) : await fetch(wasm);
  // A cache may keep this file after an update has removed its engine.
  const id = wasm.protocol !== "file:" && source.status === 404 && (await currentRelease(import.meta.url).catch(() => false));
  if (id && id !== RELEASE_ID) return (await import(/* @vite-ignore */ /* webpackIgnore: true */ new URL(`?${id}`, import.meta.url).href)).load();
  await init({ module_or_path: source });
  const { run, check, step, render, link, draw } = engine;
  return { run, check, step, render, link, draw: (trees, format = "svg") => draw(trees, format) };
}
