//! Opening and saving. Whatever is opened, the work before it is saved first.

use gloo::timers::callback::Timeout;

use super::running::BUSY_KEY;
use super::{App, Chrome, Msg, NoticeKind};
use crate::ui::files;
use crate::ui::library::Saving;
use crate::ui::store::NotStored;
use crate::workspace::protocol::{File, Task};
use crate::workspace::view::Editor;
use crate::workspace::{Settings, Workspace};

const AUTOSAVE_MS: u32 = 400;

pub(in crate::ui) enum Document {
    /// The address changed.
    Follow,
    /// `example:TITLE` or `saved:ID`.
    GoTo(String),
    /// Shows a workspace without saving it until it is edited.
    Visit(Box<Workspace>),
    /// Shows a workspace and saves it as a new one.
    Adopt(Box<Workspace>),
    Files(Result<Vec<File>, String>, Option<Editor>),
    /// Changes the title, the notes, the task or the like.
    Describe(fn(&mut Workspace) -> &mut String, String),
    LessonPage(usize),
    Delete(String),
    Download,
    Save,
    /// The tab may be about to close.
    Leave,
}

impl App {
    pub(super) fn start_page(&mut self) {
        let Some(library) = &self.library else { return };
        if let Some(theme) = library.store.get("theme") {
            _ = gloo::utils::document_element().set_attribute("data-theme", &theme);
        }
        self.document(Document::Follow);
        if let Some(library) = self
            .library
            .as_mut()
            .filter(|library| library.store.get(BUSY_KEY) == Some(library.whereabouts()))
        {
            library.store.remove(BUSY_KEY);
            self.model.pause("This run had not finished when the page was last closed, so it was not started again.");
        }
    }

    pub(super) fn document(&mut self, message: Document) {
        let opens_another =
            matches!(message, Document::GoTo(_) | Document::Visit(_) | Document::Adopt(_));
        if opens_another || matches!(message, Document::Follow | Document::Save | Document::Leave) {
            self.save_now();
        }
        match (message, &mut self.library) {
            (Document::Follow, Some(library)) => {
                let (workspace, complaint) = library.follow_address();
                self.show(workspace);
                complaint
                    .into_iter()
                    .for_each(|complaint| self.notify(complaint, NoticeKind::Problem));
            }
            (Document::GoTo(entry), Some(library)) => {
                match library.go_to(self.model.info(), &entry) {
                    Some(workspace) => self.show(workspace),
                    None => self.notify(
                        "That workspace is from a newer Treelab, or is gone. It was left as it is."
                            .into(),
                        NoticeKind::Problem,
                    ),
                }
            }
            (Document::Visit(workspace), Some(library))
                if workspace.rules.len() + workspace.input.len() < 20_000 =>
            {
                library.go_to_link(&workspace);
                self.show(*workspace);
            }
            (Document::Visit(workspace) | Document::Adopt(workspace), Some(library)) => {
                let mut workspace = *workspace;
                let outcome = library.go_to_new(&mut workspace);
                self.show(workspace);
                self.report_saving(outcome);
            }
            (Document::Visit(workspace) | Document::Adopt(workspace), None) => {
                self.show(*workspace)
            }
            (Document::Files(Ok(files), onto), _) => self.ask(Task::Open { files, onto }),
            (Document::Files(Err(reason), _), _) => self.notify(reason + ".", NoticeKind::Problem),
            (Document::Describe(field, text), _) => {
                *field(&mut self.model.workspace) = crate::text::normalize(&text).into_owned();
                self.save_soon();
            }
            (Document::LessonPage(page), _) => self.turn_lesson_to(page),
            (Document::Delete(id), Some(library)) => library.delete(&id),
            (Document::Download, _) => {
                let workspace = &self.model.workspace;
                files::download(
                    &files::name(&workspace.title, "treelab"),
                    "application/octet-stream",
                    &workspace.to_string(),
                );
            }
            (Document::Leave, _) => {
                // The editors report through messages, so the saving has to queue behind them.
                Editor::ALL.into_iter().for_each(|editor| self.editors.get(editor).flush());
                self.link.send_message(Msg::Document(Document::Save));
            }
            (Document::Save, _) | (_, None) => {}
        }
    }

    pub(super) fn show(&mut self, workspace: Workspace) {
        if self.library.is_some() {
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

    /// The first edit is saved at once, so that the address stands for it before any reload.
    pub(super) fn save_soon(&mut self) {
        let Some(library) = &self.library else { return };
        let (link, is_first) = (self.link.clone(), library.id().is_none());
        // Saving a large workspace takes a moment, so it waits for a longer pause.
        let Workspace { rules, input, .. } = &self.model.workspace;
        let delay = (AUTOSAVE_MS + (rules.len() + input.len()) as u32 / 400).min(5_000);
        self.autosave =
            Some(Timeout::new(delay, move || link.send_message(Msg::Document(Document::Save))));
        if is_first {
            self.save_now();
        }
    }

    /// Trying an example's options does not make it the reader's own.
    pub(super) fn save_if_saved(&mut self) {
        if self.library.as_ref().is_some_and(|library| library.id().is_some()) {
            self.save_soon();
        }
    }

    pub(super) fn save_now(&mut self) {
        if let Some(library) = self.autosave.take().and(self.library.as_mut()) {
            let outcome = library.save(&mut self.model.workspace);
            self.report_saving(outcome);
        }
    }

    fn report_saving(&mut self, outcome: Result<Saving, NotStored>) {
        match outcome {
            Ok(Saving::Done) => _ = self.chrome.notice.take_if(|notice| notice.kind == NoticeKind::NotStored),
            Ok(Saving::AsCopy) => self.notify("Another tab has changed this workspace, so your changes go into a copy. Both are under Open.".into(), NoticeKind::Problem),
            Err(NotStored) => self.notify("This browser's storage is full or blocked, so your work is not being saved.".into(), NoticeKind::NotStored),
        }
    }
}
