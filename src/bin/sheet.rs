//! The page of worksheets.

use wasm_bindgen::prelude::*;

fn main() {}

#[wasm_bindgen]
pub fn start(host: treelab::ui::Host, root: web_sys::Element) {
    treelab::ui::start_worksheets(host, root);
}
