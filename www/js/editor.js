// CodeMirror behind the few calls that src/ui/host.rs declares. Rust decides what is marked and how.
import { history, historyKeymap, isolateHistory, standardKeymap } from "@codemirror/commands";
import { diagnosticCount, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Annotation, EditorState } from "@codemirror/state";
import { EditorView, keymap, placeholder } from "@codemirror/view";
import { bracketMatching } from "@codemirror/language";
import { assistance } from "./assist.js";
import { colours, isLong, recolour } from "./colours.js";
import { counts, marks, setCounts, setMarks } from "./marks.js";

/** @typedef {(event: "typed" | "typing" | "caret" | "pointer" | "switch" | "count" | "query" | "unequipped", value: string | number | import("./assist.js").Query | null) => void} Listener */
/** @typedef {(line: string) => Uint32Array} Tokenizer */

/** Copying out a text longer than this waits for a pause in the typing. */
const LARGE = 60_000;
const PAUSE_MS = 250;
const FRAME_MS = 30;

/** @type {import("@codemirror/state").AnnotationType<boolean>} */
const fromPage = Annotation.define();

/** CodeMirror would also scroll the page around the editor. Only `reveal` asks for the centre. */
const scrollsOnlyItself = EditorView.scrollHandler.of((view, range, { y }) => {
  if (y !== "center") return false;
  const [{ top }, { scrollTop, clientHeight }] = [view.lineBlockAt(range.head), view.scrollDOM];
  if (top < scrollTop || top + 30 > scrollTop + clientHeight) view.scrollDOM.scrollTop = top - clientHeight / 3;
  return true;
});

export class CodeEditor {
  #view;
  #listener;
  #tokens;
  #notation;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #held;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #scrolling;
  #followsCaret = false;

  /** @param {Document | ShadowRoot} root @param {Listener} listener @param {Tokenizer} tokens @param {import("./assist.js").Notation} notation */
  constructor(root, listener, tokens, notation) {
    this.#view = new EditorView({ root });
    // Later, so that the page never calls back into an editor that is in the middle of an update.
    /** @type {Listener} */
    this.#listener = (event, value) => queueMicrotask(() => this.#view.dom.isConnected && listener(event, value));
    this.#tokens = tokens;
    this.#notation = notation;
  }

  get element() {
    return this.#view.dom;
  }

  /** @param {string} doc @param {string} label @param {string} hint @param {boolean} isFixed */
  open(doc, label, hint, isFixed) {
    this.#release();
    clearTimeout(this.#scrolling);
    const extensions = [
      history(),
      EditorState.readOnly.of(isFixed),
      assistance({ ask: (query) => this.#listener("query", query), notation: this.#notation, complain: () => this.#listener("unequipped", null) }),
      keymap.of([...standardKeymap, ...historyKeymap, ...lintKeymap]),
      bracketMatching({ brackets: "()[]" }),
      EditorView.lineWrapping,
      EditorView.clipboardInputFilter.of((text) => text.replaceAll("\ufeff", "")),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.editorAttributes.of(({ state }) => (isLong(state) ? { class: "is-long" } : null)),
      hint ? placeholder(hint) : [],
      counts(this.#listener),
      colours(this.#tokens),
      marks,
      scrollsOnlyItself,
      EditorView.updateListener.of((update) => this.#report(update)),
      EditorView.domEventHandlers({
        // Left to the browser, replacing or inserting thousands of coloured pieces takes it many seconds.
        beforeinput: ({ inputType, data }, view) => {
          if (isFixed || inputType !== "insertText" || !data || (view.state.selection.main.empty && data.length < 100)) return false;
          view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
          return true;
        },
        pointermove: (event, view) => this.#listener("pointer", view.posAtCoords(event)),
        pointerleave: () => this.#listener("pointer", null),
        blur: () => (this.flush(), this.#listener("pointer", null)),
      }),
    ];
    this.#view.setState(EditorState.create({ doc, extensions }));
  }

  /** @param {import("@codemirror/view").ViewUpdate} update */
  #report(update) {
    if (update.transactions.some((transaction) => transaction.annotation(fromPage))) return;
    if (update.docChanged) {
      // After typing the view follows the caret, but not to the end of many pasted lines.
      this.#followsCaret = true;
      update.changes.iterChanges((_from, _to, _start, _end, inserted) => (this.#followsCaret &&= inserted.lines <= 2 && inserted.length < 2_000 && (inserted.lines === 1 || inserted.length < 10)));
      this.#release();
      this.#held = setTimeout(() => this.flush(), PAUSE_MS);
      if (update.state.doc.length < LARGE) this.flush();
      else this.#listener("typing", null);
    } else if (update.selectionSet && update.state.selection.main.empty && this.#held === undefined) {
      this.#listener("caret", update.state.selection.main.head);
    }
  }

  #release() {
    clearTimeout(this.#held);
    this.#held = undefined;
  }

  unreported() {
    return this.#held === undefined ? undefined : this.#view.state.doc.toString();
  }

  recolour() {
    this.#view.dispatch({ effects: recolour.of(null) });
  }

  flush() {
    if (this.#held === undefined) return;
    this.#release();
    this.#listener("typed", this.#view.state.doc.toString());
    if (this.#followsCaret) this.#listener("caret", this.#view.state.selection.main.head);
  }

  /** @param {string} insert */
  replace(insert) {
    this.#release();
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert }, annotations: [fromPage.of(true), isolateHistory.of("full")] });
  }

  /** @param {string} text */
  insert(text) {
    this.#view.dispatch(this.#view.state.replaceSelection(text), { userEvent: "input.type", scrollIntoView: true });
    this.#view.focus();
  }

  /** @param {number} position */
  #clamp(position) {
    return Math.min(position, this.#view.state.doc.length);
  }

  /** Without `select`, it scrolls only the editor, and only if nobody is typing in it. @param {number} from @param {number} to @param {boolean} select */
  reveal(from, to, select) {
    const view = this.#view;
    if (select) {
      view.dispatch({ selection: { anchor: this.#clamp(to), head: this.#clamp(from) }, effects: EditorView.scrollIntoView(this.#clamp(from), { yMargin: 40 }), annotations: fromPage.of(true) });
      view.focus();
    } else if (!view.hasFocus) {
      // A far jump draws a screenful of lines, so it waits until the rest of the step is painted.
      clearTimeout(this.#scrolling);
      this.#scrolling = setTimeout(() => view.dispatch({ effects: EditorView.scrollIntoView(this.#clamp(from), { y: "center" }) }), FRAME_MS);
    }
  }

  /** @param {string} layer @param {Uint32Array} ranges @param {string} classes */
  mark(layer, ranges, classes) {
    if (ranges.length === 0 && !this.#view.state.field(marks)[layer]?.size) return;
    const spans = classes.split(" ").map((name, i) => ({ name, from: this.#clamp(ranges[2 * i]), to: this.#clamp(ranges[2 * i + 1]) }));
    this.#view.dispatch({ effects: setMarks.of({ layer, spans: spans.filter(({ from, to }) => from < to) }) });
  }

  /** @param {Uint32Array} triples */
  count(triples) {
    this.#view.dispatch({ effects: setCounts.of(triples.slice()) });
  }

  /** @param {Uint32Array} triples @param {string[]} messages */
  underline(triples, messages) {
    if (messages.length === 0 && diagnosticCount(this.#view.state) === 0) return;
    const kinds = /** @type {const} */ (["error", "warning", "info"]);
    const problems = messages.map((message, i) => ({ message, from: this.#clamp(triples[3 * i]), to: this.#clamp(triples[3 * i + 1]), severity: kinds[triples[3 * i + 2]] }));
    this.#view.dispatch(setDiagnostics(this.#view.state, problems));
  }

  destroy() {
    this.#release();
    this.#view.destroy();
  }
}
