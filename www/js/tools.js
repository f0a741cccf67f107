// Finding, going to a line, closing brackets and completion. A first picture needs none of it, so assist.js loads it later.
import { acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap, currentCompletions, selectedCompletionIndex, setSelectedCompletion, startCompletion } from "@codemirror/autocomplete";
import { insertNewlineKeepIndent } from "@codemirror/commands";
import { gotoLine, openSearchPanel, search, searchKeymap, searchPanelOpen } from "@codemirror/search";
import { EditorState, Prec, StateField } from "@codemirror/state";
import { EditorView, ViewPlugin, keymap } from "@codemirror/view";
import { lineAround } from "./assist.js";

/** @typedef {import("./assist.js").Adviser} Adviser */

const FIELDS = { find: "search", replace: "replace", line: "line" };

/** Opens a tool, with `typed` in its field. @param {EditorView} view @param {import("./assist.js").Tool} tool */
export function open(view, tool, typed = "") {
  if (tool === "complete") return startCompletion(view);
  (tool === "line" ? gotoLine : openSearchPanel)(view);
  const field = view.dom.querySelector(`.cm-panel input[name=${FIELDS[tool]}]`);
  if (!(field instanceof HTMLInputElement)) return true;
  field.focus();
  if (typed) Object.assign(field, { value: typed }).dispatchEvent(new Event("change"));
  return true;
}

/** Whether the last change was one key, rather than a paste. */
const isKeystroke = StateField.define({
  create: () => false,
  update: (was, { docChanged, changes }) => {
    let inserted = 0;
    changes.iterChanges((_from, _to, start, end) => (inserted += end - start));
    return docChanged ? inserted <= 2 : was;
  },
});

/** @param {EditorView} view */
function selectFirst(view) {
  if (currentCompletions(view.state).length > 0 && selectedCompletionIndex(view.state) === null) view.dispatch({ effects: setSelectedCompletion(0) });
}

/** A list that comes by itself has nothing selected, so Enter still ends the line. @param {Adviser} adviser */
function completion(adviser) {
  let isAskedFor = false;
  /** @type {import("@codemirror/autocomplete").CompletionSource} */
  const source = (context) => {
    const { state, pos, explicit } = context;
    isAskedFor = explicit;
    if (!explicit && !state.field(isKeystroke)) return null;
    return new Promise((resolve) =>
      adviser.ask({
        wish: explicit ? "completions" : "suggestions",
        ...lineAround(state, pos),
        isStale: () => context.aborted,
        answer: (typed, names) => resolve(names.length === 0 ? null : { from: pos - typed, filter: false, getMatch: () => (typed ? [0, typed] : []), options: names.map(([label, detail]) => ({ label, detail })) }),
      }),
    );
  };
  return [
    isKeystroke,
    autocompletion({ override: [source], selectOnOpen: false, icons: false, interactionDelay: 0 }),
    EditorView.updateListener.of(({ view }) => isAskedFor && selectFirst(view)),
    keymap.of([{ key: "Tab", run: (view) => (selectFirst(view), acceptCompletion(view)) }]),
  ];
}

/** @param {Adviser} adviser */
function brackets(adviser) {
  /** Left alone, Enter in a fresh pair would add a blank line too. @param {EditorView} view */
  const breakPair = (view) => {
    const { head } = view.state.selection.main;
    return head > 0 && ["()", "[]"].includes(view.state.sliceDoc(head - 1, head + 1)) && insertNewlineKeepIndent(view);
  };
  return [
    closeBrackets(),
    keymap.of([...closeBracketsKeymap, { key: "Enter", run: breakPair }]),
    EditorState.languageData.of((state, position) => [
      {
        get closeBrackets() {
          return { brackets: [...adviser.notation("brackets", "", lineAround(state, position).before)], before: ")]>," };
        },
      },
    ]),
  ];
}

/** Lets the styles make room for a panel. Firefox 115 has no selector for that. */
const marksPanel = ViewPlugin.define((view) => ({ destroy: () => view.dom.parentElement?.removeAttribute("data-has-panel") }), {
  provide: () => EditorView.updateListener.of(({ view: { dom } }) => dom.parentElement?.toggleAttribute("data-has-panel", dom.querySelector(":scope > .cm-panels") !== null)),
});

/** A message that appears below an editor takes its room from it, and must not hide what is being typed. */
function caretInView() {
  let height = 0;
  return EditorView.updateListener.of(({ view, geometryChanged }) => {
    if (!geometryChanged) return;
    const { clientHeight, scrollTop } = view.scrollDOM;
    const lost = height - clientHeight;
    height = clientHeight;
    if (lost <= 0 || !view.hasFocus) return;
    const hidden = view.lineBlockAt(view.state.selection.main.head).bottom + 2 * view.documentPadding.top - scrollTop - clientHeight;
    if (hidden > 0 && hidden <= lost + view.defaultLineHeight) view.scrollDOM.scrollTop += hidden;
  });
}

/** @param {Adviser} adviser */
export function extensions(adviser) {
  // The others select several places at once, which these editors do not.
  const finding = searchKeymap.filter(({ scope }) => scope);
  const scope = "editor search-panel";
  return Prec.high([
    search({ literal: true }),
    keymap.of([
      { key: "Ctrl-g", run: (view) => !searchPanelOpen(view.state) && open(view, "line") },
      { key: "Mod-Alt-g", run: (view) => open(view, "line"), scope },
      { key: "Ctrl-h", mac: "Mod-Alt-f", run: (view) => open(view, "replace"), scope },
      ...finding,
    ]),
    completion(adviser),
    brackets(adviser),
    marksPanel,
    caretInView(),
  ]);
}
