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
    this.count = toggle === 2 ? 0 : count;
    this.toggle = toggle;
  }

  /** @param {Count} other */
  eq(other) {
    return this.text === other.text && this.count === other.count && this.toggle === other.toggle;
  }

  toDOM() {
    const span = (/** @type {Partial<HTMLElement>} */ properties) => Object.assign(document.createElement("span"), properties);
    const title = this.toggle === 2 ? "" : `Used ${this.count} times, over all inputs and tests.${this.count ? " Click to list the inputs." : ""}`;
    const marker = span({ className: "marker" });
    marker.append(span({ className: this.count ? "count" : "", textContent: this.text, title }));
    if (this.toggle) marker.append(span({ className: `has-switch ${this.toggle === 2 ? "" : "is-on"}`, title: `Switch this rule ${this.toggle === 2 ? "on" : "off"}` }));
    return marker;
  }
}

/** @type {import("@codemirror/state").StateEffectType<Uint32Array>} */
export const setCounts = StateEffect.define();

/** It has a switch's room but not its class, since it takes no clicks. @param {string} text @param {number} toggle */
const spacer = (text, toggle) => Object.assign(new Count(0, 0), { text, elementClass: toggle ? "with-switch" : "" });

/** @type {{ markers: RangeSet<GutterMarker>, widest: Count }} */
const NO_COUNTS = { markers: RangeSet.empty, widest: spacer("", 0) };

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
      if (count.text.length > widest.text.length) widest = spacer(count.text, count.toggle);
    }
    return { markers: RangeSet.of(Array.from(byLine, ([from, marker]) => marker.range(from)), true), widest };
  },
});

/** Line numbers, and beside them how often each rule was used. @param {(what: "switch" | "count", lineStart: number) => void} onClick */
export function counts(onClick) {
  const click = (/** @type {EditorView} */ _view, /** @type {{ from: number }} */ line, /** @type {Event} */ event) => {
    const target = /** @type {Element} */ (event.target).closest(".has-switch, .count");
    if (target) onClick(target.matches(".count") ? "count" : "switch", line.from);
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
