//! One session per worker. `www/js/worker.js` passes the messages in and out.

use std::cell::RefCell;

use wasm_bindgen::prelude::*;

use crate::contract::Bench;
use crate::session::standalone::Job;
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

/// Answers a request for any bench.
pub fn answer(request: &[u8]) -> Result<Vec<u8>, JsError> {
    respond(request, views::engine)
}

/// Runs a job that belongs to no workspace.
pub fn standalone(job: &[u8]) -> Result<Vec<u8>, JsError> {
    Ok(postcard::to_stdvec(&postcard::from_bytes::<Job>(job)?.run())?)
}

macro_rules! answers_for {
    ($($bench:ident),+) => {$(
        /// Answers a request for this bench, and links in no other.
        pub fn $bench(request: &[u8]) -> Result<Vec<u8>, JsError> {
            respond(request, |_| Some(&views::$bench::Engine))
        }
    )+};
}
views::with_benches!(answers_for);

fn respond(
    request: &[u8],
    engines: fn(&str) -> Option<&'static dyn Bench>,
) -> Result<Vec<u8>, JsError> {
    let request = postcard::from_bytes(request)?;
    let start =
        || Session::new(Host { engines, clock: || now(), progress: |share| post_progress(share) });
    let answer =
        SESSION.with_borrow_mut(|session| session.get_or_insert_with(start).answer(request));
    Ok(postcard::to_stdvec(&answer)?)
}
