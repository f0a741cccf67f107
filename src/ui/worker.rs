//! The page's end of the worker. A busy worker cannot be asked to stop, so it is terminated and replaced.

use std::cell::Cell;
use std::rc::Rc;

use gloo::events::EventListener;
use js_sys::{Promise, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::MessageEvent;
use yew::Callback;

use super::Host;
use crate::session::protocol::{Answer, Done, Errand, Job, Request};

pub(super) const ALL_ENGINES: &str = "engine";

pub(super) enum Reply {
    Answer(Box<Answer>),
    /// The share of the budget that is used.
    Progress(f64),
    Crashed(String),
}

pub(super) struct Worker {
    worker: web_sys::Worker,
    _listeners: [EventListener; 2],
}

impl Worker {
    /// `engine` is a bench, or [`ALL_ENGINES`].
    pub fn start(host: &Host, engine: &str, on_reply: Callback<Reply>) -> Self {
        let worker = host.spawn(engine);
        let on_error = on_reply.clone();
        let errors = EventListener::new(&worker, "error", move |_| {
            on_error.emit(Reply::Crashed("its script failed".into()))
        });
        let messages = EventListener::new(&worker, "message", move |event| {
            let data = event.unchecked_ref::<MessageEvent>().data();
            on_reply.emit(match (data.as_f64(), data.as_string()) {
                (Some(share), _) => Reply::Progress(share),
                (_, Some(reason)) => Reply::Crashed(reason),
                _ => postcard::from_bytes(&Uint8Array::new(&data).to_vec()).map_or_else(
                    |_| Reply::Crashed("it is from another release; reload the page".into()),
                    Reply::Answer,
                ),
            });
        });
        Self { worker, _listeners: [errors, messages] }
    }

    pub fn send(&self, request: &Request) {
        if let Ok(request) = postcard::to_stdvec(request) {
            _ = self.worker.post_message(&Uint8Array::from(&request[..]));
        }
    }
}

/// Runs an errand that needs nothing of the workspace, without waiting for the run in view.
pub(super) fn run_errand(
    host: &Host,
    bench: &str,
    errand: Errand,
) -> impl Future<Output = Option<Done>> + use<> {
    let (done, mut worker) = (Rc::new(Cell::new(None)), None);
    let ended = Promise::new(&mut |resolve, _| {
        let done = done.clone();
        let on_reply = Callback::from(move |reply| {
            match reply {
                Reply::Progress(_) => return,
                Reply::Answer(answer) => done.set(answer.done),
                Reply::Crashed(_) => {}
            }
            _ = resolve.call0(&JsValue::NULL);
        });
        worker = Some(Worker::start(host, ALL_ENGINES, on_reply));
    });
    let request = Request { bench: bench.into(), job: Job::Errand(errand), ..Request::default() };
    worker.iter().for_each(|worker| worker.send(&request));
    async move {
        _ = JsFuture::from(ended).await;
        drop(worker);
        done.take()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}
