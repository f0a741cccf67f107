//! What `www/js/host.js` and `www/js/editor.js` provide.

use wasm_bindgen::prelude::*;
use web_sys::{Element, Worker};

#[wasm_bindgen]
extern "C" {
    /// The few things that JavaScript does for the page.
    #[derive(Clone, PartialEq)]
    pub type Host;

    /// The address of the site's folder.
    #[wasm_bindgen(method, getter)]
    pub(super) fn site(this: &Host) -> String;

    /// Starts a worker on the wasm of an engine.
    #[wasm_bindgen(method)]
    pub(super) fn spawn(this: &Host, engine: &str) -> Worker;

    /// Downloads an engine, once the first picture is there.
    #[wasm_bindgen(method)]
    pub(super) fn prefetch(this: &Host, engine: &str) -> js_sys::Promise;

    #[wasm_bindgen(method)]
    pub(super) fn editor(
        this: &Host,
        on_event: &Closure<dyn Fn(String, JsValue)>,
        tokens: &Closure<dyn Fn(String) -> Vec<u32>>,
        notation: &Closure<dyn Fn(String, String, String) -> String>,
    ) -> CodeEditor;

    /// Markdown and maths as safe HTML. The first call downloads what makes it.
    #[wasm_bindgen(method)]
    pub(super) fn markup(this: &Host, text: &str) -> js_sys::Promise;

    /// An editor's question about a name; see `www/js/assist.js`.
    pub(super) type Query;

    #[wasm_bindgen(method, getter)]
    pub(super) fn wish(this: &Query) -> String;

    #[wasm_bindgen(method, getter)]
    pub(super) fn before(this: &Query) -> String;

    #[wasm_bindgen(method, getter)]
    pub(super) fn after(this: &Query) -> String;

    #[wasm_bindgen(method, js_name = isStale)]
    pub(super) fn is_stale(this: &Query) -> bool;

    /// `names` has pairs of a name and its role. Each replaces the last `typed` units before the caret.
    #[wasm_bindgen(method)]
    pub(super) fn answer(this: &Query, typed: usize, names: &js_sys::Array);

    pub(super) type CodeEditor;

    #[wasm_bindgen(method, getter)]
    pub(super) fn element(this: &CodeEditor) -> Element;

    /// Starts afresh, with no undo history.
    #[wasm_bindgen(method)]
    pub(super) fn open(
        this: &CodeEditor,
        text: &str,
        label: &str,
        placeholder: &str,
        is_fixed: bool,
    );

    /// Can be undone, and is not reported as typing.
    #[wasm_bindgen(method)]
    pub(super) fn replace(this: &CodeEditor, text: &str);

    #[wasm_bindgen(method)]
    pub(super) fn insert(this: &CodeEditor, text: &str);

    #[wasm_bindgen(method)]
    pub(super) fn reveal(this: &CodeEditor, from: usize, to: usize, select: bool);

    /// The text, if a large text has held back some typing.
    #[wasm_bindgen(method)]
    pub(super) fn unreported(this: &CodeEditor) -> Option<String>;

    /// Reports at once typing that a large text has held back.
    #[wasm_bindgen(method)]
    pub(super) fn flush(this: &CodeEditor);

    #[wasm_bindgen(method)]
    pub(super) fn recolour(this: &CodeEditor);

    /// Marks the `ranges`, pairs of positions, with the class at the same place in `classes`.
    #[wasm_bindgen(method)]
    pub(super) fn mark(this: &CodeEditor, layer: &str, ranges: &[u32], classes: &str);

    /// Triples of a rule's position, its count, and whether it has a switch (1) that is off (2).
    #[wasm_bindgen(method)]
    pub(super) fn count(this: &CodeEditor, triples: &[u32]);

    /// Triples of two positions and a kind: error (0), warning (1) or related place (2).
    #[wasm_bindgen(method)]
    pub(super) fn underline(this: &CodeEditor, triples: &[u32], messages: Vec<String>);

    #[wasm_bindgen(method)]
    pub(super) fn destroy(this: &CodeEditor);
}
