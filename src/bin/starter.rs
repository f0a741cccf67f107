//! The worker for a first visit. It has one engine, so that the first picture needs a small download.

use wasm_bindgen::prelude::*;

fn main() {}

#[wasm_bindgen]
pub fn answer(request: JsValue) -> Result<JsValue, JsValue> {
    treelab::js::worker::answer_first_visit(request)
}
