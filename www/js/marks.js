// Editor extensions that show what Rust has worked out: marked stretches, and counts in the gutter.
import { RangeSet, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, gutter, lineNumbers } from "@codemirror/view";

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
    this.title = [`Used ${count} times, over all inputs and tests`, `Fired ${count} times. Click to switch this rule off.`, "Click to switch this rule on."][toggle];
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

/** @param {string} text */
const spacer = (text) => Object.assign(new Count(0, 0), { text, title: "" });

/** @type {{ markers: RangeSet<GutterMarker>, widest: Count }} */
const NO_COUNTS = { markers: RangeSet.empty, widest: spacer("") };

const countField = StateField.define({
  create: () => NO_COUNTS,
  update(counts, { changes, effects, newDoc }) {
    const triples = effects.find((effect) => effect.is(setCounts))?.value;
    if (!triples) return { ...counts, markers: counts.markers.map(changes) };
    /** @type {Map<number, GutterMarker>} */
    const byLine = new Map();
    let { widest } = NO_COUNTS;
    for (let i = triples.length - 3; i >= 0; i -= 3) {
      const count = new Count(triples[i + 1], triples[i + 2]);
      byLine.set(newDoc.lineAt(Math.min(triples[i], newDoc.length)).from, count);
      if (count.text.length > widest.text.length) widest = spacer(count.text);
    }
    return { markers: RangeSet.of(Array.from(byLine, ([from, marker]) => marker.range(from)), true), widest };
  },
});

/** Line numbers, and beside them how often each rule was used. @param {(lineStart: number) => void} onSwitch */
export function counts(onSwitch) {
  const click = (/** @type {EditorView} */ _view, /** @type {{ from: number }} */ line, /** @type {Event} */ event) => {
    if (/** @type {Element} */ (event.target).closest(".has-switch")) onSwitch(line.from);
    return false;
  };
  // The spacer keeps the gutter's width, or scrolling would have every line wrapped anew.
  const counted = gutter({
    class: "counts",
    markers: (view) => view.state.field(countField).markers,
    initialSpacer: () => NO_COUNTS.widest,
    updateSpacer: (_spacer, { state }) => state.field(countField).widest,
    domEventHandlers: { click },
  });
  return [lineNumbers(), countField, counted];
}
