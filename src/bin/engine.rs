//! All benches, built for speed: the JavaScript API, and a worker.

use treelab::js::{api, worker};
use wasm_bindgen::prelude::*;

fn main() {}

#[wasm_bindgen]
pub fn answer(request: &[u8]) -> Result<Vec<u8>, JsError> {
    worker::answer(request)
}

#[wasm_bindgen]
pub fn standalone(job: &[u8]) -> Result<Vec<u8>, JsError> {
    worker::standalone(job)
}

#[wasm_bindgen]
pub fn run(source: JsValue) -> Result<JsValue, JsError> {
    api::run(source)
}

#[wasm_bindgen]
pub fn check(source: JsValue) -> Result<JsValue, JsError> {
    api::check(source)
}

#[wasm_bindgen]
pub fn step(source: JsValue, view: JsValue) -> Result<JsValue, JsError> {
    api::step(source, view)
}

#[wasm_bindgen]
pub fn render(source: JsValue, format: JsValue, view: JsValue) -> Result<String, JsError> {
    api::export(source, format, view)
}

#[wasm_bindgen]
pub fn link(source: JsValue, view: JsValue) -> Result<String, JsError> {
    api::link(source, view)
}

#[wasm_bindgen]
pub fn draw(trees: &str, format: JsValue) -> Result<String, JsError> {
    api::draw(trees, format)
}
