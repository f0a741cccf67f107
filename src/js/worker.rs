//! One session per worker. `www/js/worker.js` passes the messages in and out.

use std::cell::RefCell;

use wasm_bindgen::prelude::*;

use crate::workspace::benches;
use crate::workspace::protocol::{Answer, Request};
use crate::workspace::session::{Host, Session};
use crate::workspace::view::Bench;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = postMessage)]
    fn post_progress(share: f64);
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

thread_local!(static SESSION: RefCell<Option<Session>> = const { RefCell::new(None) });

/// Answers any request.
pub fn answer(request: JsValue) -> Result<JsValue, JsValue> {
    respond(request, benches::engine, Session::answer)
}

/// Shows the bench that a first visit opens on, and does nothing else.
pub fn answer_first_visit(request: JsValue) -> Result<JsValue, JsValue> {
    respond(request, benches::first_engine, Session::show)
}

fn respond(
    request: JsValue,
    engines: fn(&str) -> Option<&'static dyn Bench>,
    work: fn(&mut Session, Request) -> Answer,
) -> Result<JsValue, JsValue> {
    let request = serde_wasm_bindgen::from_value(request)?;
    let start =
        || Session::new(Host { engines, clock: || now(), progress: |share| post_progress(share) });
    let answer =
        SESSION.with_borrow_mut(|session| work(session.get_or_insert_with(start), request));
    Ok(serde_wasm_bindgen::to_value(&answer)?)
}
