// Editor extensions that show what Rust has worked out: token colours, marked stretches, and counts in the gutter.
import { RangeSet, RangeSetBuilder, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, ViewPlugin, gutter, lineNumbers } from "@codemirror/view";

/** In the order of `Token` in src/workspace/view/info.rs. */
const TOKENS = ["", "name", "variable", "keyword", "operator", "number", "quoted", "comment", "bracket"].map((name) => name && Decoration.mark({ class: `token-${name}` }));

/** Colours the lines in view. @param {import("./editor.js").Tokenizer} tokenize */
export function colours(tokenize) {
  /** @param {EditorView} view */
  const paint = (view) => {
    /** @type {RangeSetBuilder<Decoration>} */
    const builder = new RangeSetBuilder();
    for (const block of view.viewportLineBlocks) {
      const tokens = tokenize(view.state.sliceDoc(block.from, Math.min(block.to, block.from + 2_000)));
      for (let i = 0; i < tokens.length; i += 2) {
        const decoration = TOKENS[tokens[i + 1]];
        if (decoration) builder.add(block.from + (tokens[i - 2] ?? 0), block.from + tokens[i], decoration);
      }
    }
    return builder.finish();
  };
  return ViewPlugin.define(
    (view) => ({
      decorations: paint(view),
      /** @param {import("@codemirror/view").ViewUpdate} update */
      update(update) {
        if (update.docChanged || update.viewportChanged) this.decorations = paint(update.view);
      },
    }),
    { decorations: (plugin) => plugin.decorations },
  );
}

/** @type {import("@codemirror/state").StateEffectType<{ layer: string, spans: { from: number, to: number, name: string }[] }>} */
export const setMarks = StateEffect.define();

/** @type {StateField<Record<string, import("@codemirror/view").DecorationSet>>} */
export const marks = StateField.define({
  create: () => /** @type {Record<string, import("@codemirror/view").DecorationSet>} */ ({}),
  update(layers, transaction) {
    if (transaction.docChanged) layers = Object.fromEntries(Object.entries(layers).map(([layer, set]) => [layer, set.map(transaction.changes)]));
    for (const effect of transaction.effects) {
      if (!effect.is(setMarks)) continue;
      const ranges = effect.value.spans.map(({ from, to, name }) => Decoration.mark({ class: name }).range(from, to));
      layers = { ...layers, [effect.value.layer]: Decoration.set(ranges, true) };
    }
    return layers;
  },
  provide: (field) => EditorView.outerDecorations.computeN([field], (state) => Object.values(state.field(field))),
});

class Count extends GutterMarker {
  /** @param {number} count @param {number} toggle 0 without a switch, 1 if it is on, 2 if it is off. */
  constructor(count, toggle) {
    super();
    this.text = toggle === 2 ? "off" : `${count < 10_000 ? count : `${Math.round(count / 1_000)}k`}×`;
    this.title = [`Used ${count} times`, `Fired ${count} times. Click to switch this rule off.`, "Click to switch this rule on."][toggle];
    this.elementClass = toggle ? "has-switch" : "";
  }

  /** @param {Count} other */
  eq(other) {
    return this.text === other.text && this.title === other.title;
  }

  toDOM() {
    return Object.assign(document.createElement("span"), { textContent: this.text, title: this.title });
  }
}

/** @type {import("@codemirror/state").StateEffectType<Uint32Array>} */
export const setCounts = StateEffect.define();

/** @type {StateField<RangeSet<GutterMarker>>} */
const countField = StateField.define({
  create: () => RangeSet.empty,
  update(markers, { changes, effects, newDoc }) {
    const triples = effects.find((effect) => effect.is(setCounts))?.value;
    if (!triples) return markers.map(changes);
    const byLine = new Map();
    for (let i = triples.length - 3; i >= 0; i -= 3) byLine.set(newDoc.lineAt(Math.min(triples[i], newDoc.length)).from, new Count(triples[i + 1], triples[i + 2]));
    return RangeSet.of(Array.from(byLine, ([from, marker]) => marker.range(from)), true);
  },
});

/** Line numbers, and beside them how often each rule was used. @param {(lineStart: number) => void} onSwitch */
export function counts(onSwitch) {
  const click = (/** @type {EditorView} */ _view, /** @type {{ from: number }} */ line, /** @type {Event} */ event) => {
    if (/** @type {Element} */ (event.target).closest(".has-switch")) onSwitch(line.from);
    return false;
  };
  return [lineNumbers(), countField, gutter({ class: "counts", markers: (view) => view.state.field(countField), domEventHandlers: { click } })];
}
