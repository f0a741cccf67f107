// The editor extension that colours tokens. Rust says what each token is.
import { RangeSetBuilder, StateEffect } from "@codemirror/state";
import { Decoration, ViewPlugin } from "@codemirror/view";

/** @typedef {import("@codemirror/view").EditorView} EditorView */

/** In the order of `Token` in src/contract/info.rs. */
const TOKENS = ["", "name", "variable", "keyword", "operator", "number", "quoted", "comment", "heading", "bracket"].map((name) => name && Decoration.mark({ class: `token-${name}` }));

const BRACKET = TOKENS.length - 1;

/** In such a text, stepping scrolls to rules that are far apart. @param {import("@codemirror/state").EditorState} state */
export const isLong = (state) => state.doc.lines > 500;

/** The same text now has other tokens. @type {import("@codemirror/state").StateEffectType<null>} */
export const recolour = StateEffect.define();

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
        // Brackets would be half of what each jump draws.
        if (tokens[i + 1] === BRACKET && isLong(view.state)) continue;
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
        const isAsked = update.transactions.some(({ effects }) => effects.some((effect) => effect.is(recolour)));
        if (isAsked || update.docChanged || update.viewportChanged) this.decorations = paint(update.view);
      },
    }),
    { decorations: (plugin) => plugin.decorations },
  );
}
