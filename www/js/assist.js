// An editor's keys for comments and definitions, and the door to the tools that are loaded later.
import { toggleLineComment } from "@codemirror/commands";
import { Compartment, EditorState, Prec } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";

/**
 * What src/ui/app/assisting.rs is asked about the name at a position. It always answers, if only with no names.
 * @typedef {{ wish: Wish, before: string, after: string, isStale(): boolean, answer(typed: number, names: [name: string, role: string][]): void }} Query
 * @typedef {"suggestions" | "completions" | "definition"} Wish
 * @typedef {(topic: "comment" | "brackets", text: string, line: string) => string} Notation
 * @typedef {{ ask(query: Query): void, notation: Notation, complain(): void }} Adviser
 * @typedef {"find" | "replace" | "line" | "complete"} Tool
 */

/** How much of a line, or of the start of a text, Rust is shown. */
const REACH = 2_000;

/** @type {Promise<typeof import("./tools.js")> | undefined} */
let loading;

export function loadTools() {
  loading ??= import("./tools.js");
  loading.catch(() => (loading = undefined));
  return loading;
}

/** @param {EditorState} state @param {number} position */
export function lineAround(state, position) {
  const { from, to } = state.doc.lineAt(position);
  return { before: state.sliceDoc(Math.max(from, position - REACH), position), after: state.sliceDoc(position, Math.min(to, position + REACH)) };
}

const slot = new Compartment();
/** @type {import("@codemirror/state").Extension} */
const NOT_LOADED = [];

/** @param {Adviser} adviser */
export function assistance(adviser) {
  /** What is typed between the key for a panel and its arrival. It is meant for the panel, not the text. @type {{ text: string } | undefined} */
  let held;

  /** @param {EditorView} view */
  async function equip(view) {
    const tools = await loadTools().catch(() => undefined);
    if (tools && slot.get(view.state) === NOT_LOADED) view.dispatch({ effects: slot.reconfigure(tools.extensions(adviser)) });
    return tools;
  }

  /** @param {Tool} tool */
  const onArrival = (tool) => (/** @type {EditorView} */ view) => {
    const typed = { text: "" };
    if (tool !== "complete") held = typed;
    equip(view).then((tools) => {
      const isWanted = tool === "complete" || held === typed;
      if (held === typed) held = undefined;
      if (!tools) adviser.complain();
      else if (isWanted) tools.open(view, tool, typed.text);
    });
    return true;
  };

  /** @param {EditorView} view @param {number} position */
  function goToDefinition(view, position) {
    const { doc } = view.state;
    adviser.ask({ wish: "definition", ...lineAround(view.state, position), isStale: () => view.state.doc !== doc, answer() {} });
    return true;
  }

  /** @param {string | null | undefined} text */
  const hold = (text) => held !== undefined && ((held.text += text ?? ""), true);
  const letGo = () => void (held = undefined);

  return [
    slot.of(NOT_LOADED),
    Prec.highest(
      EditorView.domEventHandlers({
        focus: (_event, view) => void equip(view),
        blur: letGo,
        beforeinput: ({ data }) => hold(data),
        paste: ({ clipboardData }) => hold(clipboardData?.getData("text/plain")),
        keydown: ({ key }) => {
          if (!held || !["Escape", "Backspace", "Delete", "Enter"].includes(key)) return false;
          if (key === "Backspace") held.text = held.text.slice(0, -1);
          if (key === "Escape") letGo();
          return true;
        },
        mousedown: (event, view) => {
          letGo();
          // On a Mac, Ctrl and a click open the menu.
          const isAsking = event.button === 0 && (event.metaKey || (event.ctrlKey && !navigator.platform.startsWith("Mac")));
          const position = isAsking ? view.posAtCoords(event) : null;
          return position !== null && goToDefinition(view, position);
        },
      }),
    ),
    keymap.of([
      { key: "Mod-/", run: toggleLineComment },
      { key: "F12", run: (view) => goToDefinition(view, view.state.selection.main.head) },
      { key: "Mod-f", run: onArrival("find") },
      { key: "Ctrl-h", mac: "Mod-Alt-f", run: onArrival("replace") },
      { key: "Ctrl-g", run: onArrival("line") },
      { key: "Mod-Alt-g", run: onArrival("line") },
      { key: "Ctrl-Space", run: onArrival("complete") },
    ]),
    // Many things ask for a language's data, and only one for its comments.
    EditorState.languageData.of((state) => [
      {
        get commentTokens() {
          const { before, after } = lineAround(state, state.selection.main.from);
          return { line: adviser.notation("comment", state.sliceDoc(0, REACH), before + after) };
        },
      },
    ]),
  ];
}
