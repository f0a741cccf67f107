//! One session per worker. `www/js/worker.js` passes the messages in and out.

use std::cell::RefCell;
use std::rc::Rc;

use wasm_bindgen::prelude::*;

use crate::contract::names::Mention;
use crate::contract::{Bench, Program, Report, Source};
use crate::document::Settings;
use crate::session::protocol::{Answer, Request};
use crate::session::{Host, Session};
use crate::text::{Dialect, Parsed, Span};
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

/// A bench without the methods that only errands call, so that the linker leaves their code out.
struct WithoutErrands<B>(B);

impl<B: Bench> Bench for WithoutErrands<B> {
    fn recognises(&self, _: &str) -> bool {
        unreachable!("files are opened by an errand")
    }

    fn mentions<'a>(&self, _: &'a str, _: &str) -> Vec<Mention<'a>> {
        unreachable!("names are looked up by an errand")
    }

    fn glossary(&self) -> &'static str {
        self.0.glossary()
    }

    fn inputs(&self, text: &str, options: &Settings) -> Parsed<Vec<Span>> {
        self.0.inputs(text, options)
    }

    fn preview(&self, input: &str, dialect: Dialect) -> Option<String> {
        self.0.preview(input, dialect)
    }

    fn load(&self, source: Source, report: &mut Report) -> Option<Rc<dyn Program>> {
        self.0.load(source, report)
    }
}

macro_rules! answers_for {
    ($($bench:ident: $engine:ident),+) => {$(
        /// Answers all but errands for this bench, and links in no other engine.
        pub fn $bench(request: &[u8]) -> Result<Vec<u8>, JsError> {
            respond(request, |_| Some(&WithoutErrands(views::$bench::$engine)), Session::answer)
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
