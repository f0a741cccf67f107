//! What surrounds the workspace: menus, dialogs, notices and the theme.

use std::rc::Rc;

use gloo::timers::callback::Timeout;

use super::{App, Mode, Sizes};
use crate::collections::IndexMap;
use crate::document::autosave::Shelf;
use crate::document::{Editor, Workspace, lesson};
use crate::session::protocol::Task;
use crate::ui::intent::{Arrange, NoticeKind, Overlay};
use crate::ui::storage::local;

/// How the page around the workspace is arranged.
#[derive(Default)]
pub(super) struct Chrome {
    pub overlay: Option<Overlay>,
    pub notice: Option<Notice>,
    pub is_presenting: bool,
    pub shows_tests: bool,
    /// For each editor, whether the reader has folded it away, or unfolded one that a lesson folds.
    pub is_fold_toggled: [bool; Editor::COUNT],
    /// The editors that are shown on request, and are wanted even while they are empty.
    pub requested: Vec<&'static str>,
    pub lesson_page: usize,
    /// Whether the lesson has been edited since its page set the view.
    pub is_lesson_edited: bool,
    /// The inspector's panels that the reader has opened or closed, by title.
    pub panels: Rc<IndexMap<String, bool>>,
    pub help_results: Rc<[String]>,
    /// The saved workspaces, once they have been read for the Open dialog.
    pub shelf: Option<Rc<Shelf>>,
    /// The workspace as it was when the Share dialog was opened.
    pub shared: Rc<Workspace>,
    /// What a button last put into the second editor. While that is unchanged, another may replace it.
    pub filled_second: Option<String>,
    /// Whether the workspace had the title of an example when it was opened.
    pub is_from_example: bool,
    /// Goes up when the canvas should fit its picture again.
    pub picture: u32,
}

pub(super) struct Notice {
    pub text: String,
    pub kind: NoticeKind,
    _expiry: Option<Timeout>,
}

impl App {
    pub(super) fn arrange(&mut self, change: Arrange) {
        let chrome = &mut self.chrome;
        match change {
            Arrange::Overlay(overlay) => self.open_overlay(overlay),
            Arrange::Escape if chrome.overlay.is_some() => self.open_overlay(None),
            Arrange::Escape if self.model.listing.query.is_table => self.model.close_table(),
            Arrange::Escape => chrome.is_presenting = false,
            Arrange::Resize(edge, pixels) => self.change_sizes(|sizes| sizes.set(edge, pixels)),
            Arrange::ToggleInspector => {
                self.change_sizes(|sizes| sizes.is_inspector_folded ^= true)
            }
            Arrange::TogglePresenting => chrome.is_presenting ^= true,
            Arrange::SwitchTheme => switch_theme(),
            Arrange::ShowTests(shows) => chrome.shows_tests = shows,
            Arrange::ToggleEditor(editor) => chrome.is_fold_toggled[editor.index()] ^= true,
            Arrange::Room(room) => self.model.resize(room),
            Arrange::Panel(title, is_open) => {
                _ = Rc::make_mut(&mut chrome.panels).insert(title, is_open)
            }
            Arrange::Notify(text, kind) => self.notify(text, kind),
            Arrange::DismissNotice => chrome.notice = None,
        }
    }

    fn change_sizes(&mut self, change: impl FnOnce(&mut Sizes)) {
        change(&mut self.sizes);
        if self.mode == Mode::Page {
            self.sizes.remember();
        }
    }

    pub(super) fn open_overlay(&mut self, overlay: Option<Overlay>) {
        (self.chrome.overlay, self.chrome.shared) = (overlay, Rc::default());
        if std::mem::take(&mut self.chrome.is_lesson_edited)
            && let Some(last) = lesson::pages(&self.model.workspace.lesson).len().checked_sub(1)
        {
            self.turn_lesson_to(self.chrome.lesson_page.min(last));
        }
        match overlay {
            Some(Overlay::Help) => {
                let info = self.model.info();
                self.ask(Task::Help(
                    info.help.iter().map(|help| help.workspace(info.id)).collect(),
                ));
            }
            Some(Overlay::Open) => {
                self.chrome.shelf = None;
                self.save_now();
                self.list_workspaces();
            }
            Some(Overlay::Share) => self.chrome.shared = self.as_typed().into(),
            _ => {}
        }
    }

    pub(super) fn notify(&mut self, text: impl Into<String>, kind: NoticeKind) {
        let (text, send) = (text.into(), self.send.clone());
        let reading_time =
            40 * text.len() as u32 + if kind == NoticeKind::Remark { 3_000 } else { 7_000 };
        let expiry = matches!(kind, NoticeKind::Remark | NoticeKind::Guess(_))
            .then(|| Timeout::new(reading_time, move || send.send(Arrange::DismissNotice)));
        self.chrome.notice = Some(Notice { text, kind, _expiry: expiry });
    }
}

pub(in crate::ui) fn restore_theme() {
    if let Some(theme) = local::get("theme") {
        _ = gloo::utils::document_element().set_attribute("data-theme", &theme);
    }
}

pub(super) fn media_matches(query: &str) -> bool {
    gloo::utils::window().match_media(query).ok().flatten().is_some_and(|query| query.matches())
}

fn switch_theme() {
    let root = gloo::utils::document_element();
    let is_dark = match root.get_attribute("data-theme") {
        Some(theme) => theme == "dark",
        None => media_matches("(prefers-color-scheme: dark)"),
    };
    let theme = if is_dark { "light" } else { "dark" };
    _ = root.set_attribute("data-theme", theme);
    local::set("theme", theme);
}
