//! Looking at something else in the workspace: a node, an input, a stretch of text, a lesson's page.

use gloo::timers::callback::Timeout;

use super::App;
use crate::document::Editor;
use crate::ui::intent::{Inspect, NoticeKind};

impl App {
    pub(super) fn inspect(&mut self, what: Inspect) {
        match what {
            Inspect::Point(tags) => self.point(tags),
            Inspect::Select(selection) => {
                self.model.workspace.place.selection = selection;
                self.model.refresh();
            }
            Inspect::Input(input, then) => {
                self.model.show_input(input);
                self.chrome.picture += 1;
                if let Some(action) = then {
                    self.act(action);
                }
            }
            Inspect::List(listing) => self.model.list(listing),
            Inspect::Reveal(editor, from, to) => self.reveal(editor, from, to),
            Inspect::LessonPage(page) => {
                self.turn_lesson_to(page);
                self.warn_of_odd_settings();
            }
        }
    }

    /// Selects a stretch of an editor, which has to be in view to take the focus.
    pub(super) fn reveal(&mut self, editor: Editor, from: usize, to: usize) {
        if std::mem::take(&mut self.chrome.folded[editor as usize]) {
            let send = self.send.clone();
            Timeout::new(0, move || send.send(Inspect::Reveal(editor, from, to))).forget();
        } else {
            self.editors.get(editor).reveal(from, to, true);
        }
    }

    pub(super) fn turn_lesson_to(&mut self, page: usize) {
        self.player.stop();
        self.chrome.lesson_page = page;
        let before = self.model.workspace.options.clone();
        if let Err(mistake) = self.model.workspace.turn_to(page) {
            self.notify(format!("In this lesson, {mistake}."), NoticeKind::Problem);
        }
        self.model.options_changed(&before);
        self.model.refresh();
    }
}
