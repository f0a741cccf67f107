//! Opening workspaces. Whatever is opened, the work before it is saved first.

use super::running::BUSY_KEY;
use super::{App, Chrome, Msg, NoticeKind};
use crate::document::autosave::Key;
use crate::document::{Editor, Settings, Workspace};
use crate::session::protocol::{File, Task};
use crate::ui::address::{self, Bookmark, Destination};
use crate::ui::storage::{self, local};

/// A larger workspace is saved when it is visited, rather than put into the address.
const MOST_IN_ADDRESS: usize = 20_000;

pub(in crate::ui) enum Document {
    /// The address changed.
    Follow,
    GoTo(Bookmark),
    /// Opens an earlier version as a new workspace.
    Revive(Key),
    /// What was looked for at this turn, or why it cannot be shown.
    Found(u32, Result<Box<Destination>, &'static str>),
    /// Shows a workspace without saving it until it is edited.
    Visit(Box<Workspace>),
    /// Shows a workspace and saves it as a new one.
    Adopt(Box<Workspace>),
    Files(Result<Vec<File>, String>, Option<Editor>),
    /// Changes the title, the notes, the task or the like.
    Describe(fn(&mut Workspace) -> &mut String, String),
    LessonPage(usize),
}

/// Reading a saved workspace takes a moment, in which the reader may ask for another.
#[derive(Default)]
pub(in crate::ui) struct Lookup {
    turn: u32,
    pub is_under_way: bool,
    /// Whether what is found gets a new entry in the browser's history.
    adds_to_history: bool,
}

impl App {
    pub(super) fn start_page(&mut self) {
        if let Some(theme) = local::get("theme") {
            _ = gloo::utils::document_element().set_attribute("data-theme", &theme);
        }
        self.document(Document::Follow);
    }

    pub(super) fn document(&mut self, message: Document) {
        match message {
            Document::Follow => {
                self.save_now();
                let following = address::follow(self.pending_saves());
                self.look_for(false, async { Ok(following.await) });
            }
            Document::GoTo(bookmark) => {
                self.save_now();
                let (info, pending) = (self.model.info(), self.pending_saves());
                self.look_for(true, async move { address::find(info, &bookmark, &pending).await });
            }
            Document::Revive(key) => self.link.send_future(async move {
                match address::find_version(&key).await {
                    Ok(mut workspace) => {
                        workspace.title += " (earlier)";
                        Msg::Document(Document::Adopt(Box::new(workspace)))
                    }
                    Err(reason) => Msg::Notice(Some((reason.into(), NoticeKind::Problem))),
                }
            }),
            Document::Found(turn, _) if turn != self.lookup.turn => {}
            Document::Found(_, Ok(destination)) => self.arrive(*destination),
            Document::Found(_, Err(reason)) => {
                (self.lookup.is_under_way, self.chrome.overlay) = (false, None);
                self.notify(reason.into(), NoticeKind::Problem);
            }
            Document::Visit(workspace) | Document::Adopt(workspace) if self.autosave.is_none() => {
                self.show(*workspace)
            }
            Document::Visit(workspace) if workspace.size() < MOST_IN_ADDRESS => {
                self.leave_workspace();
                address::push(&workspace.to_link());
                self.show(*workspace);
            }
            Document::Visit(workspace) | Document::Adopt(workspace) => {
                self.leave_workspace();
                address::push(&format!("#/{}", workspace.bench));
                self.show(*workspace);
                self.save_soon();
            }
            Document::Files(Ok(files), onto) => self.ask(Task::Open { files, onto }),
            Document::Files(Err(reason), _) => self.notify(reason + ".", NoticeKind::Problem),
            Document::Describe(field, text) => {
                *field(&mut self.model.workspace) = crate::text::normalize(&text).into_owned();
                self.save_soon();
            }
            Document::LessonPage(page) => self.turn_lesson_to(page),
        }
    }

    fn look_for(
        &mut self,
        adds_to_history: bool,
        finding: impl Future<Output = Result<Destination, &'static str>> + 'static,
    ) {
        let turn = self.lookup.turn + 1;
        self.lookup = Lookup { turn, is_under_way: true, adds_to_history };
        self.link.send_future(async move {
            Msg::Document(Document::Found(turn, finding.await.map(Box::new)))
        });
    }

    fn arrive(&mut self, Destination { workspace, opened, bookmark, complaint }: Destination) {
        let (is_first, adds_to_history) = (!self.has_workspace(), self.lookup.adds_to_history);
        self.leave_workspace();
        match bookmark {
            Some(bookmark) if adds_to_history => bookmark.push(&workspace.bench),
            Some(bookmark) => bookmark.replace(&workspace.bench),
            None => {}
        }
        if let Some(autosave) = &mut self.autosave {
            autosave.open(opened);
        }
        self.show(workspace);
        if let Some(complaint) = complaint {
            self.notify(complaint, NoticeKind::Problem);
        }
        if is_first {
            wasm_bindgen_futures::spawn_local(storage::recover());
            if local::get(BUSY_KEY) == Some(address::whereabouts()) {
                local::remove(BUSY_KEY);
                self.model.pause("This run had not finished when the page was last closed, so it was not started again.");
            }
        }
    }

    /// False until the page has found its first one.
    pub(in crate::ui) fn has_workspace(&self) -> bool {
        !self.model.workspace.bench.is_empty()
    }

    fn leave_workspace(&mut self) {
        if self.is_typing {
            self.model.workspace = self.as_typed();
            self.save_if_saved();
        }
        self.save_now();
        self.lookup = Lookup { turn: self.lookup.turn + 1, ..Lookup::default() };
        if let Some(autosave) = &mut self.autosave {
            autosave.open(None);
        }
    }

    pub(super) fn show(&mut self, workspace: Workspace) {
        if self.autosave.is_some() {
            let title = if workspace.title.is_empty() { "Untitled" } else { &workspace.title };
            gloo::utils::document().set_title(&format!("{title} · Treelab"));
        }
        let notice =
            self.chrome.notice.take().filter(|notice| {
                matches!(notice.kind, NoticeKind::NotStored | NoticeKind::NewRelease)
            });
        self.chrome = Chrome {
            notice,
            is_presenting: self.chrome.is_presenting,
            picture: self.chrome.picture + 1,
            ..Chrome::default()
        };
        (self.is_typing, self.pointing, self.inspected) = Default::default();
        self.stop_playing();
        let starts_lesson = !workspace.lesson.is_empty() && workspace.place == Default::default();
        self.model.open(workspace);
        self.editors.open(&self.model);
        if starts_lesson {
            self.turn_lesson_to(0);
        }
    }

    fn turn_lesson_to(&mut self, page: usize) {
        self.stop_playing();
        self.chrome.lesson_page = page;
        let before: Settings = self.model.workspace.options.clone();
        if let Err(mistake) = self.model.workspace.turn_to(page) {
            self.notify(format!("In this lesson, {mistake}."), NoticeKind::Problem);
        }
        self.model.options_changed(&before);
        self.model.refresh();
    }
}
