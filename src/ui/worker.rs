//! Every worker is started here. Messages cross as postcard bytes, to a function of the engine by its name.

use std::cell::Cell;
use std::rc::Rc;

use gloo::events::EventListener;
use js_sys::{Array, Promise, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::MessageEvent;
use yew::Callback;

use super::Host;
use crate::client::{ALL_BENCHES, Reply};
use crate::session::protocol::Request;
use crate::session::standalone::{Job, Made};

/// The files of a release are gone from its host once there is a newer one.
pub(super) const NO_ENGINE: &str =
    "a part of Treelab could not be downloaded. There may be a new release, so reload the page";

pub(super) struct Worker {
    worker: web_sys::Worker,
    _listeners: [EventListener; 2],
}

impl Worker {
    pub fn start<T: DeserializeOwned + 'static>(
        host: &Host,
        engine: &str,
        on_reply: Callback<Reply<T>>,
    ) -> Self {
        let (worker, on_error) = (host.spawn(engine), on_reply.clone());
        let errors = EventListener::new(&worker, "error", move |_| {
            on_error.emit(Reply::Crashed(NO_ENGINE.into()))
        });
        let messages = EventListener::new(&worker, "message", move |event| {
            let data = event.unchecked_ref::<MessageEvent>().data();
            on_reply.emit(match (data.as_f64(), data.as_string()) {
                (Some(share), _) => Reply::Progress(share),
                (_, Some(reason)) => Reply::Crashed(reason),
                _ => postcard::from_bytes(&Uint8Array::new(&data).to_vec())
                    .map_or_else(|error| Reply::Crashed(error.to_string()), Reply::Answer),
            });
        });
        Self { worker, _listeners: [errors, messages] }
    }

    pub fn send(&self, request: &Request) {
        self.call("answer", request);
    }

    fn call(&self, function: &str, argument: &impl Serialize) {
        if let Ok(bytes) = postcard::to_stdvec(argument) {
            _ = self
                .worker
                .post_message(&Array::of2(&function.into(), &Uint8Array::from(&bytes[..])));
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

/// If the worker fails, the error says why, as a clause.
pub(super) fn run(host: &Host, job: &Job) -> impl Future<Output = Result<Made, String>> + use<> {
    let (made, mut worker) = (Rc::new(Cell::new(Err(String::new()))), None);
    let ended = Promise::new(&mut |resolve, _| {
        let made = made.clone();
        let on_reply = Callback::from(move |reply| {
            made.set(match reply {
                Reply::Progress(_) => return,
                Reply::Answer(answer) => Ok(answer),
                Reply::Crashed(reason) => Err(reason),
            });
            _ = resolve.call0(&JsValue::NULL);
        });
        worker.insert(Worker::start(host, ALL_BENCHES, on_reply)).call("standalone", job);
    });
    async move {
        _ = JsFuture::from(ended).await;
        drop(worker);
        made.replace(Err(String::new()))
    }
}
