//! One session per worker. `www/js/worker.js` passes the messages in and out.

use std::cell::RefCell;

use wasm_bindgen::prelude::*;

use crate::contract::Bench;
use crate::session::protocol::{Answer, Request};
use crate::session::{Host, Session};
use crate::views;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = postMessage)]
    fn post_progress(share: f64);
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

thread_local!(static SESSION: RefCell<Option<Session>> = const { RefCell::new(None) });

/// Answers any request.
pub fn answer(request: &[u8]) -> Result<Vec<u8>, JsError> {
    respond(request, views::engine, Session::answer_any)
}

macro_rules! answers_for {
    ($($bench:ident: $engine:ident),+) => {$(
        /// Answers all but errands for this bench, and links in no other engine.
        pub fn $bench(request: &[u8]) -> Result<Vec<u8>, JsError> {
            respond(request, |_| Some(&views::$bench::$engine), Session::answer)
        }
    )+};
}
answers_for!(automata: Engine, gncn: Engine, xtop: WithoutLanguages, ttt: Engine, stcg: Engine);

fn respond(
    request: &[u8],
    engines: fn(&str) -> Option<&'static dyn Bench>,
    work: fn(&mut Session, Request) -> Answer,
) -> Result<Vec<u8>, JsError> {
    let request = postcard::from_bytes(request)
        .map_err(|_| JsError::new("it is from another release; reload the page"))?;
    let start =
        || Session::new(Host { engines, clock: || now(), progress: |share| post_progress(share) });
    let answer =
        SESSION.with_borrow_mut(|session| work(session.get_or_insert_with(start), request));
    Ok(postcard::to_stdvec(&answer)?)
}
