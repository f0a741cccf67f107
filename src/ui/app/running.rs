//! Keeps the worker fed, replaces it when it is stuck or dead, and plays the timeline.

use gloo::timers::callback::Timeout;

use super::{App, Document, Mode, Msg, NoticeKind};
use crate::session::protocol::{Done, Task};
use crate::ui::storage::local;
use crate::ui::worker::{Reply, Worker};
use crate::ui::{address, files};

/// A request that takes longer is abandoned once its answer is no longer wanted.
const PATIENCE_MS: u32 = 500;
const FRAME_MS: u32 = 30;
const STEP_MS: f32 = 1_300.0;
/// Holds the address of a page whose run is taking long, so that the next visit does not start it again.
pub(super) const BUSY_KEY: &str = "busy";

pub(in crate::ui) struct Runner {
    worker: Option<Worker>,
    watch: Option<Timeout>,
    pub is_overdue: bool,
    has_just_crashed: bool,
    tick: Option<Timeout>,
    pub speed: f32,
}

impl Default for Runner {
    fn default() -> Self {
        Self {
            worker: None,
            watch: None,
            is_overdue: false,
            has_just_crashed: false,
            tick: None,
            speed: 1.0,
        }
    }
}

impl Runner {
    pub fn is_playing(&self) -> bool {
        self.tick.is_some()
    }
}

#[derive(Clone, Copy)]
pub(in crate::ui) enum Play {
    To(usize),
    By(isize),
    Toggle,
    Tick,
    Speed(f32),
    /// An answer in predict mode: one of the wrong ones, or `None` for the right one.
    Guess(Option<usize>),
}

impl App {
    pub(super) fn keep_worker_busy(&mut self) {
        if self.runner.is_overdue && self.model.is_busy_in_vain() {
            self.dismiss_worker();
        }
        let Some(job) = self.model.next_job() else { return };
        if self
            .runner
            .worker
            .as_ref()
            .is_some_and(|worker| !worker.can_do(&self.model.workspace, &job))
        {
            self.dismiss_worker();
        }
        let worker = self.runner.worker.get_or_insert_with(|| {
            Worker::start(&self.host, &self.model.workspace, &job, self.link.callback(Msg::Worker))
        });
        worker.send(&self.model.request(job));
        let link = self.link.clone();
        self.runner.watch =
            Some(Timeout::new(PATIENCE_MS, move || link.send_message(Msg::Overdue)));
    }

    pub(super) fn ask(&mut self, task: Task) {
        if self.runner.is_overdue && matches!(task, Task::Open { .. } | Task::Help) {
            self.dismiss_worker();
        }
        self.model.ask(task);
    }

    pub(super) fn overdue(&mut self) {
        self.runner.is_overdue = self.model.is_busy();
        // A worker that is still being downloaded has reported no progress, and is no danger.
        self.remember_busy(self.runner.is_overdue && self.model.progress > 0.0);
    }

    fn remember_busy(&mut self, is_busy: bool) {
        match self.mode {
            Mode::Page if is_busy => _ = local::set(BUSY_KEY, &address::whereabouts()),
            Mode::Page => local::remove(BUSY_KEY),
            Mode::Figure { .. } => {}
        }
    }

    fn end_request(&mut self) {
        self.runner.watch = None;
        if std::mem::take(&mut self.runner.is_overdue) {
            self.remember_busy(false);
        }
    }

    fn dismiss_worker(&mut self) {
        self.runner.worker = None;
        self.end_request();
        self.model.lose_worker();
    }

    pub(super) fn stop(&mut self, why: &str) {
        self.dismiss_worker();
        self.runner.tick = None;
        self.model.pause(why);
    }

    pub(super) fn receive(&mut self, reply: Reply) {
        match reply {
            Reply::Progress(share) => {
                self.model.progress = share;
                if self.runner.is_overdue {
                    self.remember_busy(true);
                }
            }
            Reply::Crashed(reason)
                if std::mem::replace(&mut self.runner.has_just_crashed, true) =>
            {
                self.stop(&format!("The engine stopped: {reason}. Your text is safe."));
            }
            Reply::Crashed(_) => {
                self.dismiss_worker();
                self.notify(
                    "The engine crashed and was restarted. Your text is safe.".into(),
                    NoticeKind::Remark,
                );
            }
            Reply::Answer(answer) => {
                self.end_request();
                // A crash in the survey comes after a good first answer, and must not repeat for ever.
                self.runner.has_just_crashed &=
                    answer.survey.as_ref().is_some_and(|survey| !survey.is_complete);
                if answer.shown.as_ref().is_some_and(|shown| shown.view.is_ok()) {
                    let link = self.link.clone();
                    self.catching_up =
                        Some(Timeout::new(FRAME_MS, move || link.send_message(Msg::CatchUp)));
                }
                if let Some(done) = self.model.receive(*answer) {
                    self.finish(done);
                }
            }
        }
    }

    fn finish(&mut self, done: Done) {
        match done {
            Done::Act(action, remark) => {
                self.act(action);
                if !remark.is_empty() {
                    self.notify(remark, NoticeKind::Remark);
                }
            }
            Done::Refused(reason) => self.notify(reason + ".", NoticeKind::Problem),
            Done::Judged(is_right, blocks) => self.model.judgement = Some((is_right, blocks)),
            Done::Help(results) => self.chrome.help_results = results,
            Done::Opened(workspace, remark) => {
                self.document(Document::Adopt(workspace));
                if !remark.is_empty() && self.chrome.notice.is_none() {
                    self.notify(remark, NoticeKind::Problem);
                }
            }
            Done::Collection(collection) => self.restore(collection),
            Done::File(_, svg) if self.wants_png => {
                let name = files::name(&self.model.workspace.title, "png");
                self.link.send_future_batch(async move {
                    let failure = files::download_png(&name, &svg).await.err();
                    failure.map(|_| {
                        Msg::Notice(Some((
                            "This figure is too large for a PNG. Export it as SVG.".into(),
                            NoticeKind::Problem,
                        )))
                    })
                });
            }
            Done::File(format, text) => {
                let (extension, media_type) = files::extension_and_type(format);
                files::download(
                    &files::name(&self.model.workspace.title, extension),
                    media_type,
                    &text,
                );
            }
        }
    }

    pub(super) fn stop_playing(&mut self) {
        self.runner.tick = None;
    }

    pub(super) fn play(&mut self, play: Play) {
        let (step, steps) = self.model.position();
        let was_playing = self.runner.tick.take().is_some();
        let is_asking = self
            .model
            .view
            .as_ref()
            .is_some_and(|view| view.question.is_some() && view.step == step);
        self.chrome.wrong_guess = None;
        let (next, goes_on) = match play {
            Play::To(step) => (step, false),
            Play::By(change) => (step.saturating_add_signed(change).min(steps - 1), false),
            Play::Toggle if was_playing => return,
            Play::Toggle if step + 1 == steps => (0, true),
            Play::Toggle | Play::Tick if is_asking => return,
            Play::Toggle | Play::Tick => ((step + 1).min(steps - 1), true),
            Play::Speed(speed) => {
                self.runner.speed = speed;
                (step, was_playing)
            }
            Play::Guess(Some(wrong)) => {
                self.chrome.wrong_guess = Some(wrong);
                return;
            }
            Play::Guess(None) => {
                self.notify("Right.".into(), NoticeKind::Remark);
                (step + 1, true)
            }
        };
        self.model.go_to_step(next);
        if goes_on && next + 1 < steps {
            let link = self.link.clone();
            self.runner.tick =
                Some(Timeout::new((STEP_MS / self.runner.speed) as u32, move || {
                    link.send_message(Msg::Play(Play::Tick))
                }));
        }
    }
}
