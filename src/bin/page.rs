//! The page, and figures embedded in other pages. It holds no engine.

use treelab::ui::{self, Embedded, Host};
use wasm_bindgen::prelude::*;

fn main() {}

#[wasm_bindgen]
pub fn start(host: Host, root: web_sys::Element) {
    ui::start(host, root);
}

#[wasm_bindgen]
pub struct Figure(Embedded);

#[wasm_bindgen]
impl Figure {
    pub fn remove(self) {
        self.0.remove();
    }
}

#[wasm_bindgen]
pub fn embed(
    host: Host,
    root: web_sys::Element,
    source: &str,
    editable: bool,
) -> Result<Figure, JsError> {
    ui::embed(host, root, source, editable).map(Figure).map_err(|message| JsError::new(&message))
}
