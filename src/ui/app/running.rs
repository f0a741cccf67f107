//! Gives the runner its workers and its clock, and carries out what tasks come to.

use gloo::timers::callback::Timeout;
use wasm_bindgen_futures::JsFuture;

use super::{App, Mode, Msg, Timer};
use crate::client::{ALL_BENCHES, Heard, Reply};
use crate::session::protocol::{Done, Task};
use crate::ui::intent::{Intent, NoticeKind, Run};
use crate::ui::panes::typeset;
use crate::ui::storage::local;
use crate::ui::worker::Worker;
use crate::ui::{address, files};
use crate::workspace::Format;
use crate::workspace::exercise::Grade;
use crate::workspace::handout::Typeset;

/// A request that takes longer is abandoned once its answer is no longer wanted.
const PATIENCE_MS: u32 = 500;
const FRAME_MS: u32 = 30;
/// Holds the address of a page whose run is taking long, so that the next visit does not start it again.
pub(super) const BUSY_KEY: &str = "busy";

#[derive(Default)]
pub(super) struct Watch {
    timer: Option<Timeout>,
    has_set_busy_key: bool,
    /// Whether the SVG that is being exported is to become a PNG.
    wants_png: bool,
}

impl App {
    pub(super) fn run(&mut self, run: Run) {
        match run {
            Run::Stop => {
                self.runner.dismiss(&mut self.model);
                self.player.stop();
                self.model.pause("You stopped the run.");
            }
            Run::Resume => self.model.refresh(),
            Run::Pin => self.ask(Task::Pin),
            Run::Shrink => self.ask(Task::Shrink(None)),
            Run::Judge => {
                let workspace = &self.model.workspace;
                self.ask(Task::Judge {
                    model: workspace.answer.clone(),
                    require: workspace.require.clone(),
                });
            }
            Run::Export(format) => self.export(format, false),
            Run::ExportPng => self.export(Format::Svg, true),
        }
    }

    fn export(&mut self, format: Format, as_png: bool) {
        (self.watch.wants_png, self.chrome.overlay) = (as_png, None);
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
            Msg::Task(Task::Export { format, title, notes, task, typeset })
        });
    }

    pub(super) fn fetch_fast_engine(&self) {
        let download = JsFuture::from(self.host.prefetch(ALL_BENCHES));
        // Without it, the bench's own engine does everything, only more slowly.
        self.link.send_future_batch(async { download.await.ok().map(|_| Msg::FastEngine) });
    }

    pub(super) fn keep_worker_busy(&mut self) {
        let start = |engine| Worker::start(&self.host, engine, self.link.callback(Msg::Worker));
        if let Some((worker, request)) = self.runner.next(&mut self.model, start) {
            worker.send(&request);
            self.watch.timer = Some(self.after(PATIENCE_MS, Timer::Overdue));
        }
        // A worker that is still being downloaded has reported no progress, and is no danger.
        let is_stuck =
            self.mode == Mode::Page && self.runner.is_overdue && self.model.progress > 0.0;
        match (std::mem::replace(&mut self.watch.has_set_busy_key, is_stuck), is_stuck) {
            (false, true) => _ = local::set(BUSY_KEY, &address::whereabouts()),
            (true, false) => local::remove(BUSY_KEY),
            _ => {}
        }
    }

    pub(super) fn ask(&mut self, task: Task) {
        if self.runner.is_overdue && matches!(task, Task::Help(_)) {
            self.runner.dismiss(&mut self.model);
        }
        self.model.ask(task);
    }

    pub(super) fn receive(&mut self, reply: Reply) {
        match self.runner.receive(&mut self.model, reply) {
            Heard::Nothing => {}
            Heard::Restarted => self.notify(
                "The engine crashed and was restarted. Your text is safe.",
                NoticeKind::Remark,
            ),
            Heard::GaveUp => {
                self.chrome.notice.take_if(|notice| notice.kind == NoticeKind::Remark);
                self.player.stop();
            }
            Heard::Answer { has_picture, done } => {
                self.watch.timer = None;
                if has_picture {
                    self.catching_up = Some(self.after(FRAME_MS, Timer::CatchUp));
                }
                if let Some(done) = done {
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
            // The assistant has a worker of its own.
            Done::Found(_) => {}
            Done::File(_, svg, _) if self.watch.wants_png => {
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
