//! Looking at something else in the workspace: a node, an input, a stretch of text, a lesson's page.

use gloo::timers::callback::Timeout;

use super::App;
use crate::contract::toggle_chosen;
use crate::document::{Editor, lesson};
use crate::ui::intent::Inspect;

impl App {
    pub(super) fn inspect(&mut self, what: Inspect) {
        match what {
            Inspect::Point(tags, nodes) => {
                self.point(tags);
                self.point_at_nodes(nodes);
            }
            Inspect::Fold(fold) => self.model.fold(fold),
            Inspect::UnfoldAll(is_unfolded) => {
                self.model.unfold_all(is_unfolded);
                self.chrome.picture += 1;
            }
            Inspect::Compare(compares) => self.model.compare(compares),
            Inspect::Select(selection) => {
                self.model.workspace.place.selection = selection;
                self.scroll_to_rule_of_selection();
                self.model.refresh();
            }
            Inspect::Choose(node) => {
                self.act(toggle_chosen(&self.model.workspace.place.focus, Some(node)))
            }
            Inspect::Input(input, then) => {
                self.model.show_input(input);
                if self.model.listing.query.is_table {
                    self.model.close_table();
                }
                self.chrome.picture += 1;
                self.scroll_to_stage();
                if let Some(action) = then {
                    self.act(action);
                }
            }
            Inspect::LeaveAside => {
                self.model.leave_aside();
                self.chrome.picture += 1;
            }
            Inspect::List(query) => self.model.list(query),
            Inspect::Rows(first) => self.model.scroll_list(first),
            Inspect::Reveal(editor, from, to) => self.reveal(editor, from, to),
            Inspect::LessonPage(page) => {
                self.turn_lesson_to(page);
                self.warn_of_odd_settings();
            }
        }
    }

    /// On a phone, the list is a screen below the picture.
    pub(super) fn scroll_to_stage(&self) {
        let stage = self.all(".app:not(.is-embedded) .stage").pop();
        if let Some(stage) = stage.filter(|element| element.get_bounding_client_rect().top() < 0.0)
        {
            stage.scroll_into_view();
        }
    }

    /// Selects a stretch of an editor, which has to be in view to take the focus.
    pub(super) fn reveal(&mut self, editor: Editor, from: usize, to: usize) {
        let was_hidden = self.request(editor);
        let was_folded = self.is_folded(editor);
        self.chrome.is_fold_toggled[editor.index()] ^= was_folded;
        if was_folded || was_hidden {
            let send = self.send.clone();
            Timeout::new(0, move || send.send(Inspect::Reveal(editor, from, to))).forget();
        } else {
            self.editors.get(editor).reveal(from, to, true);
        }
    }

    pub(super) fn turn_lesson_to(&mut self, page: usize) {
        self.player.stop();
        self.model.leave_aside();
        self.chrome.lesson_page = page;
        self.chrome.is_fold_toggled[Editor::Second.index()] = false;
        let before = self.model.workspace.options.clone();
        // A mistake in the lesson has been shown to its author, and is nothing that a student can mend.
        _ = self.model.workspace.turn_to(page);
        if page + 1 == lesson::pages(&self.model.workspace.lesson).len() {
            self.note_progress();
        }
        self.model.options_changed(&before);
        self.model.refresh();
    }
}
