//! The page's worker for one bench.

use wasm_bindgen::prelude::*;

fn main() {}

#[wasm_bindgen]
pub fn answer(request: &[u8]) -> Result<Vec<u8>, JsError> {
    treelab::js::worker::xtop(request)
}
