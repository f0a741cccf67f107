//! Markdown and maths. The page loads it when a text needs it, and the build makes the manual with it.

use wasm_bindgen::prelude::*;

fn main() {}

#[wasm_bindgen]
pub fn notes(source: &str) -> String {
    treelab::markup::notes(source)
}

#[wasm_bindgen(js_name = manualPage)]
pub fn manual_page(source: &str) -> String {
    treelab::markup::manual_page(source)
}
