//! Keeps the worker fed, and replaces it when it is stuck or dead.
//!
//! The first picture comes from the bench's own engine, which is built to be a small download. The
//! one with all the engines is built for speed, and takes over once it has arrived. An embedded
//! figure does without it, unless its workspace is large or has languages, which only that engine reads.

use gloo::timers::callback::Timeout;
use wasm_bindgen_futures::JsFuture;

use super::{App, Mode, Msg, Timer};
use crate::session::protocol::{Done, Errand, Job, Task};
use crate::ui::intent::{Intent, NoticeKind, Run};
use crate::ui::panes::typeset;
use crate::ui::storage::local;
use crate::ui::worker::{ALL_ENGINES, Reply, Worker};
use crate::ui::{address, files};
use crate::workspace::Format;
use crate::workspace::exercise::Grade;
use crate::workspace::handout::Typeset;

/// A request that takes longer is abandoned once its answer is no longer wanted.
const PATIENCE_MS: u32 = 500;
/// For a workspace of more bytes than this, the fast engine is worth waiting for.
const LARGE: usize = 100_000;
const FRAME_MS: u32 = 30;
/// Holds the address of a page whose run is taking long, so that the next visit does not start it again.
pub(super) const BUSY_KEY: &str = "busy";

#[derive(Default)]
pub(super) struct Runner {
    /// With the name of its engine.
    worker: Option<(&'static str, Worker)>,
    /// Lives as long as one errand.
    errand_worker: Option<Worker>,
    pub has_all_engines: bool,
    watch: Option<Timeout>,
    pub is_overdue: bool,
    /// A worker that takes over is let start, however slowly: its first results are what an edit is compared with.
    is_taking_over: bool,
    has_just_crashed: bool,
    /// Whether the SVG that is being exported is to become a PNG.
    wants_png: bool,
}

impl App {
    pub(super) fn run(&mut self, run: Run) {
        match run {
            Run::Stop => self.stop("You stopped the run."),
            Run::Resume => self.model.refresh(),
            Run::Pin => self.ask(Task::Pin),
            Run::Shrink => self.send_on(Errand::Shrink(None)),
            Run::Judge => {
                let workspace = &self.model.workspace;
                self.send_on(Errand::Judge {
                    model: workspace.answer.clone(),
                    require: workspace.require.clone(),
                });
            }
            Run::Export(format) => self.export(format, false),
            Run::ExportPng => self.export(Format::Svg, true),
        }
    }

    fn export(&mut self, format: Format, as_png: bool) {
        (self.runner.wants_png, self.chrome.overlay) = (as_png, None);
        let (workspace, host) = (&self.model.workspace, self.host.clone());
        let [title, notes, task] =
            [&workspace.title, &workspace.notes, &workspace.task].map(String::clone);
        self.link.send_future(async move {
            let typeset = match format {
                Format::Handout => Typeset {
                    notes: typeset(&notes, &host).await,
                    task: typeset(&task, &host).await,
                },
                _ => Typeset::default(),
            };
            Msg::Errand(Errand::Export { format, title, notes, task, typeset })
        });
    }

    pub(super) fn fetch_all_engines(&self) {
        let (download, link) = (JsFuture::from(self.host.all_engines()), self.link.clone());
        wasm_bindgen_futures::spawn_local(async move {
            // Without it, the bench's own engine does everything, only more slowly.
            if download.await.is_ok() {
                link.send_message(Msg::AllEngines);
            }
        });
    }

    pub(super) fn keep_worker_busy(&mut self) {
        let (bench, current) = (self.model.info().id, self.runner.worker.as_ref().map(|it| it.0));
        let has_languages = self.model.workspace.has_languages();
        let wants_speed =
            self.runner.has_all_engines || has_languages || self.model.workspace.size() > LARGE;
        let is_small = current.is_some_and(|engine| engine != ALL_ENGINES);
        if is_small && (current != Some(bench) || has_languages)
            || self.runner.is_overdue && !self.runner.is_taking_over && self.model.is_busy_in_vain()
        {
            self.dismiss_worker();
        } else if is_small && wants_speed && !self.is_typing && self.model.hand_over() {
            (self.runner.worker, self.runner.is_taking_over) = (None, true);
        }
        let engine = if wants_speed { ALL_ENGINES } else { bench };
        let Some(job) = self.model.next_job() else { return };
        let start = |engine| Worker::start(&self.host, engine, self.link.callback(Msg::Worker));
        let worker = match job {
            Job::Errand(_) => self.runner.errand_worker.insert(start(ALL_ENGINES)),
            _ => &mut self.runner.worker.get_or_insert_with(|| (engine, start(engine))).1,
        };
        worker.send(&self.model.request(job));
        self.runner.watch = Some(self.after(PATIENCE_MS, Timer::Overdue));
    }

    pub(super) fn ask(&mut self, task: Task) {
        if self.runner.is_overdue && matches!(task, Task::Help(_)) {
            self.dismiss_worker();
        }
        self.model.ask(Job::Task(task));
    }

    pub(super) fn send_on(&mut self, errand: Errand) {
        if self.runner.is_overdue && matches!(errand, Errand::Open { .. }) {
            self.dismiss_worker();
        }
        self.model.ask(Job::Errand(errand));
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
        (self.runner.watch, self.runner.errand_worker) = (None, None);
        if std::mem::take(&mut self.runner.is_overdue) {
            self.remember_busy(false);
        }
    }

    fn dismiss_worker(&mut self) {
        (self.runner.worker, self.runner.is_taking_over) = (None, false);
        self.end_request();
        self.model.lose_worker();
    }

    pub(super) fn stop(&mut self, why: &str) {
        self.dismiss_worker();
        self.player.stop();
        self.model.pause(why);
    }

    pub(super) fn receive(&mut self, reply: Reply) {
        self.runner.is_taking_over = false;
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
                    "The engine crashed and was restarted. Your text is safe.",
                    NoticeKind::Remark,
                );
            }
            Reply::Answer(answer) => {
                self.end_request();
                // A crash in the survey comes after a good first answer, and must not repeat for ever.
                self.runner.has_just_crashed &=
                    answer.survey.as_ref().is_some_and(|survey| !survey.is_complete);
                if answer.shown.as_ref().is_some_and(|shown| shown.view.is_ok()) {
                    self.catching_up = Some(self.after(FRAME_MS, Timer::CatchUp));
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
            Done::Judged(grade, blocks) => {
                self.chrome.notice.take_if(|notice| notice.kind == NoticeKind::Problem);
                self.model.judgement = Some((grade, blocks));
                self.report_work();
                if grade == Grade::Right {
                    self.note_progress();
                }
            }
            Done::Help(results) => self.chrome.help_results = results.into(),
            Done::Opened(workspace, opening) => self.opened(workspace, opening),
            // These come from workers of their own.
            Done::Read(..) | Done::Found(_) | Done::Marked(_) | Done::Reviewed(_) => {}
            Done::Collection(collection) => self.restore(collection),
            Done::File(_, svg, _) if self.runner.wants_png => {
                let (name, send) =
                    (files::name(&self.model.workspace.title, "png"), self.send.clone());
                wasm_bindgen_futures::spawn_local(async move {
                    if files::download_png(&name, &svg).await.is_err() {
                        send.send(Intent::problem(
                            "This figure is too large for a PNG. Export it as SVG.",
                        ));
                    }
                });
            }
            Done::File(Format::Treebank, text, warning) => {
                self.export_treebank(text);
                if let Some(warning) = warning {
                    self.notify(warning + ".", NoticeKind::Problem);
                }
            }
            Done::File(format, text, _) => {
                let (extension, media_type) = files::extension_and_type(format);
                files::download(
                    &files::name(&self.model.workspace.title, extension),
                    media_type,
                    &text,
                );
            }
        }
    }
}
