//! Changes to the workspace: what is typed, and what the benches' buttons ask for.

use super::App;
use crate::contract::{Action, Moment, PREDICT, Slot, odd_settings};
use crate::document::Editor;
use crate::session::protocol::{Mend, Query, Task};
use crate::text::{LineIndex, Span, normalize};
use crate::ui::editors::Event;
use crate::ui::intent::{Description, Edit, Inspect, NoticeKind, Open, Play};

impl App {
    pub(super) fn editor_event(&mut self, editor: Editor, event: Event) {
        match event {
            Event::Typing => {
                self.is_typing = true;
                self.save_soon();
            }
            Event::Typed(text) => {
                self.is_typing = false;
                self.set_text(editor, text);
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
            Event::Switch(line_start) => {
                if let Some((rule, _)) = self.rule_from(editor, line_start) {
                    self.ask(Task::ToggleRule(rule));
                }
            }
            Event::Count(line_start) => {
                let (query, rule) = (&self.model.listing.query, self.rule_from(editor, line_start));
                let rule =
                    rule.map(|(_, from)| (editor, from)).filter(|&rule| Some(rule) != query.rule);
                self.model.list(Query { rule, is_table: query.is_table, ..Query::default() });
                self.chrome.shows_tests = false;
            }
            Event::Pointer(position) => self.point_at_rule(editor, position),
            Event::Query(query) => self.look_up(editor, query),
            Event::Unequipped => {
                let text = "Find and completion could not be downloaded. Reload to try again.";
                self.notify(text, NoticeKind::Problem);
            }
        }
    }

    /// The number and the position of the first rule from `position` on.
    fn rule_from(&self, editor: Editor, position: usize) -> Option<(usize, usize)> {
        let mut rules = self.model.outline.rules.iter().enumerate();
        let (number, rule) =
            rules.find(|(_, rule)| rule.editor == editor && rule.from >= position)?;
        Some((number, rule.from))
    }

    pub(super) fn edit(&mut self, edit: Edit) {
        let workspace = &mut self.model.workspace;
        match edit {
            Edit::Insert(editor, text) => return self.editors.get(editor).insert(text),
            Edit::ReadAs(editor, format) => {
                self.replace(
                    editor,
                    crate::rules::Format::asking(self.as_typed().text(editor), format),
                );
            }
            Edit::Repair(editor, mends) => {
                let mut text = workspace.text(editor).to_owned();
                for Mend { start, old, new } in mends.iter().rev() {
                    // The text has changed since the repair was worked out.
                    if self.is_typing || text.get(*start..start + old.len()) != Some(old) {
                        return;
                    }
                    text.replace_range(*start..start + old.len(), new);
                }
                return self.replace(editor, text);
            }
            Edit::Describe(description, text) => {
                self.chrome.is_lesson_edited |= matches!(description, Description::Lesson);
                let field = match description {
                    Description::Title => &mut workspace.title,
                    Description::Notes => &mut workspace.notes,
                    Description::Task => &mut workspace.task,
                    Description::Answer => &mut workspace.answer,
                    Description::Require => &mut workspace.require,
                    Description::Lesson => &mut workspace.lesson,
                };
                *field = normalize(&text).into_owned();
            }
            Edit::UseRulesAsAnswer => {
                workspace.answer = workspace.text(workspace.answer_editor()).to_owned();
                let remark = "Your rules are now the model answer. Change the rules to what students should start from.";
                self.notify(remark, NoticeKind::Remark);
            }
            Edit::DropOddSettings => {
                for odd in odd_settings(&self.model.workspace, self.model.info().settings) {
                    self.model.set(odd.slot, &odd.key, "");
                }
                self.chrome.notice = None;
            }
        }
        self.save_soon();
    }

    fn set_text(&mut self, editor: Editor, text: String) {
        self.request(editor);
        self.model.edit(editor, text, js_sys::Date::now());
        self.save_soon();
    }

    pub(super) fn replace(&mut self, editor: Editor, text: String) {
        self.editors.get(editor).replace(&text);
        self.set_text(editor, text);
    }

    pub(super) fn act(&mut self, action: Action) {
        match action {
            Action::Set { slot, key, value } => {
                self.model.set(slot, &key, &value);
                let is_at_end = self.model.route().next(self.model.moment()).is_none();
                let starts_predicting =
                    key == PREDICT.declaration.key && PREDICT.is_on(&self.model.workspace.options);
                if starts_predicting && is_at_end {
                    self.model.go_to(Moment::at(0), false);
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
            Action::Select(selection) => self.send.send(Inspect::Select(Some(selection))),
            Action::Reveal { editor, start, end } => {
                let text = self.model.workspace.text(editor);
                let index = LineIndex::new(text);
                self.reveal(editor, index.utf16(text, start), index.utf16(text, end));
            }
            Action::Replace { editor, text } => {
                self.chrome.shows_tests |= editor == Editor::Expect;
                self.replace(editor, text);
            }
            Action::Append { editor, lines } => {
                let old = self.as_typed().text(editor).trim_end().to_owned();
                // The second click of a double one.
                if old.ends_with(&lines) {
                    return;
                }
                let start = old.len() + usize::from(!old.is_empty());
                let text = format!("{old}{}{lines}\n", if old.is_empty() { "" } else { "\n" });
                self.act(Action::Replace { editor, text });
                self.act(Action::Reveal { editor, start, end: start });
            }
            Action::Expect(line) => {
                let others =
                    self.model.workspace.expect.lines().filter(|other| other.trim() != line);
                let text = Vec::from_iter(others.chain([line.as_str()])).join("\n");
                self.act(Action::Replace { editor: Editor::Expect, text });
            }
            Action::FillSecond(text, then) => self.fill_second(text, *then),
            Action::ShowInput(input) => self.show_input_text(input),
            Action::EditInput(input)
                if self.model.workspace.files_in(Editor::Input).count() > 0 =>
            {
                self.show_input_text(input);
            }
            Action::AddInput(input) | Action::EditInput(input) => self.add_input(input),
            // In a worksheet, what is in view is the student's answer.
            Action::Open(workspace) if self.on_work.is_some() => self.take_along(&workspace),
            Action::Open(workspace) => self.open(Open::Visit(workspace)),
            Action::Command(name) => self.ask(Task::Command(name)),
            Action::Train => self.ask(Task::Train),
            Action::Shrink(expectation) => self.ask(Task::Shrink(Some(expectation))),
            Action::All(actions) => actions.into_iter().for_each(|action| self.act(action)),
        }
    }

    fn fill_second(&mut self, text: String, then: Action) {
        let mut workspace = self.as_typed();
        let is_ours = self.chrome.filled_second.as_ref() == Some(&workspace.second);
        let has_file = workspace.files_in(Editor::Second).next().is_some();
        if is_ours || workspace.second.trim().is_empty() && !has_file {
            self.replace(Editor::Second, text.clone());
        } else if self.autosave.is_some() {
            workspace.files.retain(|file| file.editor != Editor::Second);
            (workspace.second, workspace.id) = (text.clone(), String::new());
            workspace.title += " (compared)";
            self.open(Open::Adopt(Box::new(workspace)));
            let remark = "Your second editor had rules in it, so this is a copy of the workspace. The browser's Back returns to yours.";
            self.notify(remark, NoticeKind::Remark);
        } else {
            let text = "The second editor has rules in it, so the result was not put there. Empty it first.";
            return self.notify(text, NoticeKind::Problem);
        }
        self.chrome.filled_second = Some(text);
        self.act(then);
    }

    fn show_input_text(&mut self, input: String) {
        let text = &self.model.workspace.input;
        match text.lines().find(|line| line.trim_end() == input && self.takes_lines()) {
            Some(line) => {
                let end = Span::of(line.trim_end(), text).end;
                self.model.follow_caret(text[..end].encode_utf16().count());
            }
            None => self.model.show_aside(input),
        }
        self.scroll_to_stage();
        self.chrome.picture += 1;
    }

    /// Whether a line with one more input would leave the others as they are.
    pub(super) fn takes_lines(&self) -> bool {
        self.model.guess.as_ref().is_none_or(|guess| guess.takes_lines)
    }

    fn add_input(&mut self, input: String) {
        let text = self.as_typed().input;
        if self.takes_lines() && text.lines().all(|line| line.trim_end() != input) {
            let longer = match &**text {
                text if text.trim().is_empty() => input.clone(),
                text if text.ends_with('\n') => format!("{text}{input}\n"),
                text => format!("{text}\n{input}"),
            };
            self.replace(Editor::Input, longer);
        }
        self.show_input_text(input);
    }
}
