//! Keeps a worker fed. A worker cannot be interrupted, so one that is stuck, dead or outdone is dropped,
//! and the next is sent all the texts again.
//!
//! Each bench has an engine that is built to be a small download. The one with all benches is built for
//! speed, and is used once it has arrived.

use super::Model;
use crate::session::protocol::{Answer, Done, Request};

/// The name of the engine with all benches. The others are named after their own.
pub(crate) const ALL_BENCHES: &str = "engine";
/// For a workspace of more bytes than this, the fast engine is worth waiting for.
const LARGE: usize = 100_000;

pub(crate) enum Reply<T = Box<Answer>> {
    Answer(T),
    /// The share of the budget that is used.
    Progress(f64),
    /// Why, as a clause.
    Crashed(String),
}

/// What a reply means to the reader.
pub(crate) enum Heard {
    Nothing,
    Restarted,
    /// It crashed again at once, and the model is paused.
    GaveUp,
    Answer {
        has_picture: bool,
        done: Option<Done>,
    },
}

/// Dropping a `W` ends that worker.
pub(crate) struct Runner<W> {
    /// With the name of its engine.
    worker: Option<(&'static str, W)>,
    pub has_fast_engine: bool,
    /// Whether the request has been out for a while.
    pub is_overdue: bool,
    has_just_crashed: bool,
}

impl<W> Runner<W> {
    pub fn new() -> Self {
        Self { worker: None, has_fast_engine: false, is_overdue: false, has_just_crashed: false }
    }

    /// That of the next worker.
    pub fn engine(&self, model: &Model) -> &'static str {
        if self.has_fast_engine || model.workspace.size() > LARGE {
            ALL_BENCHES
        } else {
            model.info().id
        }
    }

    /// What to send now, and to which worker. `start` makes one for an engine.
    pub fn next(
        &mut self,
        model: &mut Model,
        start: impl FnOnce(&'static str) -> W,
    ) -> Option<(&mut W, Request)> {
        let engine = self.engine(model);
        let is_unfit = match self.worker {
            None | Some((ALL_BENCHES, _)) => false,
            Some((bench, _)) => bench != model.info().id || bench != engine && !model.is_busy(),
        };
        if is_unfit || self.is_overdue && model.is_busy_in_vain() {
            self.dismiss(model);
        }
        let job = model.next_job()?;
        let (_, worker) = self.worker.get_or_insert_with(|| (engine, start(engine)));
        Some((worker, model.request(job)))
    }

    #[cfg(test)]
    pub fn worker(&mut self) -> Option<&mut W> {
        self.worker.as_mut().map(|(_, worker)| worker)
    }

    pub fn dismiss(&mut self, model: &mut Model) {
        (self.worker, self.is_overdue) = (None, false);
        model.lose_worker();
    }

    pub fn receive(&mut self, model: &mut Model, reply: Reply) -> Heard {
        match reply {
            Reply::Progress(share) => {
                model.progress = share;
                Heard::Nothing
            }
            Reply::Crashed(reason) => {
                self.dismiss(model);
                if !std::mem::replace(&mut self.has_just_crashed, true) {
                    return Heard::Restarted;
                }
                model.pause(format!("The engine stopped: {reason}. Your text is safe."));
                Heard::GaveUp
            }
            Reply::Answer(answer) => {
                self.is_overdue = false;
                // A crash in the survey comes after a good first answer, and must not repeat for ever.
                self.has_just_crashed &=
                    answer.survey.as_ref().is_some_and(|survey| !survey.is_complete);
                let has_picture = answer.shown.as_ref().is_some_and(|shown| shown.view.is_ok());
                Heard::Answer { has_picture, done: model.receive(*answer) }
            }
        }
    }
}
