//! What surrounds the workspace: menus, dialogs, notices and the theme.

use gloo::timers::callback::Timeout;

use super::{App, Msg};
use crate::collections::IndexMap;
use crate::document::autosave::Shelf;
use crate::session::protocol::Task;
use crate::ui::storage::local;

/// How the page around the workspace is arranged.
#[derive(Default)]
pub(in crate::ui) struct Chrome {
    pub overlay: Option<Overlay>,
    pub notice: Option<Notice>,
    pub is_presenting: bool,
    pub shows_tests: bool,
    /// For each editor, whether it is folded away to leave the others more room.
    pub folded: [bool; 4],
    pub lesson_page: usize,
    /// The wrong answer just given in predict mode.
    pub wrong_guess: Option<usize>,
    /// The inspector's panels that the reader has opened or closed, by title.
    pub panels: IndexMap<String, bool>,
    pub help_results: Vec<String>,
    pub help_query: String,
    /// The saved workspaces, once they have been read for the Open dialog.
    pub shelf: Option<Shelf>,
    /// The fragment for the Share dialog, unless it would be too long to open.
    pub link: Option<String>,
    /// How copying a link went.
    pub copied: Option<&'static str>,
    /// Goes up when the canvas should fit its picture again.
    pub picture: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::ui) enum Overlay {
    Examples,
    Export,
    Open,
    Share,
    Help,
    Notes,
}

pub(in crate::ui) struct Notice {
    pub text: String,
    pub kind: NoticeKind,
    _expiry: Option<Timeout>,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::ui) enum NoticeKind {
    /// Goes by itself.
    Remark,
    Problem,
    NotStored,
    NewRelease,
}

impl App {
    pub(super) fn open_overlay(&mut self, overlay: Option<Overlay>) {
        (self.chrome.overlay, self.chrome.copied) = (overlay, None);
        match overlay {
            Some(Overlay::Help) => {
                self.chrome.help_query.clear();
                self.ask(Task::Help);
            }
            Some(Overlay::Open) => {
                self.chrome.shelf = None;
                self.save_now();
                self.list_workspaces();
            }
            Some(Overlay::Share) => self.chrome.link = self.as_typed().to_safe_link(),
            _ => {}
        }
    }

    pub(super) fn notify(&mut self, text: String, kind: NoticeKind) {
        let link = self.link.clone();
        let expiry = (kind == NoticeKind::Remark).then(|| {
            Timeout::new(3_000 + 40 * text.len() as u32, move || {
                link.send_message(Msg::Notice(None))
            })
        });
        self.chrome.notice = Some(Notice { text, kind, _expiry: expiry });
    }

    pub(super) fn switch_theme(&mut self) {
        let root = gloo::utils::document_element();
        let prefers_dark = || {
            gloo::utils::window()
                .match_media("(prefers-color-scheme: dark)")
                .ok()
                .flatten()
                .is_some_and(|query| query.matches())
        };
        let theme = if root
            .get_attribute("data-theme")
            .map_or_else(prefers_dark, |theme| theme == "dark")
        {
            "light"
        } else {
            "dark"
        };
        _ = root.set_attribute("data-theme", theme);
        local::set("theme", theme);
    }
}
