//! Changes to the workspace: what is typed, and what the benches' buttons ask for.

use gloo::timers::callback::Timeout;

use super::{App, Document, Msg, Play};
use crate::contract::{Action, PREDICT, Slot};
use crate::document::Editor;
use crate::session::protocol::Task;
use crate::text::{LineIndex, Span};
use crate::ui::editors::Event;

impl App {
    pub(super) fn editor_event(&mut self, editor: Editor, event: Event) {
        match event {
            Event::Typing => {
                self.is_typing = true;
                self.save_soon();
            }
            Event::Typed(text) => {
                self.is_typing = false;
                self.edit(editor, text);
            }
            Event::Caret(caret) if editor == Editor::Input => {
                if !self.model.is_current()
                    || self
                        .model
                        .input_extent
                        .is_none_or(|(from, to)| !(from..=to).contains(&caret))
                {
                    self.model.follow_caret(caret);
                }
            }
            Event::Caret(caret) => self.point_at_rule(editor, Some(caret)),
            Event::Gutter(line_start) => {
                let rule = self.model.outline.rules.iter().position(|rule| {
                    rule.editor == editor && rule.from >= line_start && rule.is_off.is_some()
                });
                rule.into_iter().for_each(|rule| self.ask(Task::ToggleRule(rule)));
            }
            Event::Pointer(_) => {}
        }
    }

    fn edit(&mut self, editor: Editor, text: String) {
        self.model.edit(editor, text, js_sys::Date::now());
        self.save_soon();
    }

    fn replace(&mut self, editor: Editor, text: String) {
        self.editors.get(editor).replace(&text);
        self.edit(editor, text);
    }

    pub(super) fn act(&mut self, action: Action) {
        match action {
            Action::Set { slot, key, value } => {
                self.model.set(slot, &key, &value);
                if key == PREDICT.declaration.key
                    && value == "on"
                    && self.model.position().0 + 1 == self.model.position().1
                {
                    self.model.go_to_step(0);
                }
                if slot == Slot::Option {
                    self.chrome.picture += 1;
                    self.save_if_saved();
                }
            }
            Action::Restate { key, value } => {
                self.model.workspace.options.set(&key, value);
                self.save_if_saved();
            }
            Action::Step(step) => self.play(Play::To(step)),
            Action::Select(selection) => self.link.send_message(Msg::Select(Some(selection))),
            Action::Reveal { editor, start, end } => {
                let text = self.model.workspace.text(editor);
                let index = LineIndex::new(text);
                self.reveal(editor, index.utf16(text, start), index.utf16(text, end));
            }
            Action::Replace { editor, text } => {
                self.chrome.shows_tests |= editor == Editor::Expect;
                self.replace(editor, text);
            }
            Action::ShowInput(input) => self.show_input_text(&input),
            Action::Open(workspace) => self.document(Document::Visit(workspace)),
            Action::Command(name) => self.ask(Task::Command(name)),
            Action::Shrink(expectation) => self.ask(Task::Shrink(Some(expectation))),
            Action::All(actions) => actions.into_iter().for_each(|action| self.act(action)),
        }
    }

    /// Selects a stretch of an editor, which has to be in view to take the focus.
    pub(super) fn reveal(&mut self, editor: Editor, from: usize, to: usize) {
        if std::mem::take(&mut self.chrome.folded[editor as usize]) {
            let link = self.link.clone();
            Timeout::new(0, move || link.send_message(Msg::Reveal(editor, from, to))).forget();
        } else {
            self.editors.get(editor).reveal(from, to, true);
        }
    }

    fn show_input_text(&mut self, input: &str) {
        let text = &self.model.workspace.input;
        let before = match text.lines().find(|line| line.trim() == input) {
            Some(line) => text[..Span::of(line.trim(), text).start].to_owned(),
            None => {
                let before = if text.trim().is_empty() {
                    String::new()
                } else {
                    format!("{}\n", text.trim_end())
                };
                self.replace(Editor::Input, format!("{before}{input}"));
                before
            }
        };
        self.chrome.picture += 1;
        self.model.follow_caret(before.encode_utf16().count() + input.encode_utf16().count());
    }
}
