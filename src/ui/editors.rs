//! The four CodeMirror editors, kept in step with the model.

use std::cell::Cell;
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use yew::{Callback, Html, html};

use super::host::CodeEditor;
use super::model::Model;
use super::{Host, highlight};
use crate::text::{Severity, capitalized};
use crate::workspace::protocol::{Outline, Problem, Survey, View};
use crate::workspace::view::{Editor, Highlight, Info};

pub(super) enum Event {
    Typed(String),
    /// A large text is being typed in, and will be reported after a pause.
    Typing,
    Caret(usize),
    /// `None` when the pointer leaves, or the editor loses the focus.
    Pointer(Option<usize>),
    Gutter(usize),
}

pub(super) struct Editors {
    editors: [Wired; 4],
    info: Rc<Cell<&'static Info>>,
    marked: Marked,
}

struct Wired {
    editor: CodeEditor,
    _on_event: Closure<dyn Fn(String, JsValue)>,
    _tokens: Closure<dyn Fn(String) -> Vec<u32>>,
}

/// What the editors' marks were last made from.
#[derive(Default)]
struct Marked {
    problems: Rc<Vec<Problem>>,
    outline: Rc<Outline>,
    survey: Rc<Survey>,
    view: Option<Rc<View>>,
    lit: Vec<usize>,
    input: Option<(usize, usize)>,
    has_program: bool,
}

const MANY_RULES: usize = 500;

type Mark = (Editor, usize, usize, String);

impl Editors {
    pub fn new(host: &Host, info: &'static Info, on_event: &Callback<(Editor, Event)>) -> Self {
        let info = Rc::new(Cell::new(info));
        let wire = |which: Editor| {
            let (on_event, info) = (on_event.clone(), info.clone());
            let on_event = Closure::new(move |kind: String, value: JsValue| {
                let position = value.as_f64().map(|position| position as usize);
                on_event.emit((
                    which,
                    match kind.as_str() {
                        "typed" => Event::Typed(value.as_string().unwrap_or_default()),
                        "typing" => Event::Typing,
                        "caret" => Event::Caret(position.unwrap_or_default()),
                        "gutter" => Event::Gutter(position.unwrap_or_default()),
                        _ => Event::Pointer(position),
                    },
                ));
            });
            let tokens = Closure::new(move |line: String| {
                highlight::tokens(which, &info.get().syntax, &line)
            });
            Wired { editor: host.editor(&on_event, &tokens), _on_event: on_event, _tokens: tokens }
        };
        Self { editors: Editor::ALL.map(wire), info, marked: Marked::default() }
    }

    pub fn get(&self, editor: Editor) -> &CodeEditor {
        &self.editors[editor as usize].editor
    }

    pub fn view(&self, editor: Editor) -> Html {
        html!(<div class="editor" data-editor={editor.name()}>{Html::VRef(self.get(editor).element().into())}</div>)
    }

    pub fn open(&mut self, model: &Model) {
        let info = model.info();
        self.info.set(info);
        self.marked = Marked::default();
        let labels = [
            info.rules_title,
            info.second_title.unwrap_or("Second"),
            info.input_title,
            "Expectations",
        ];
        let placeholders = [
            "Type rules here. Help shows the notation.",
            "",
            "",
            "accept …, reject …, or given … and gives …",
        ];
        for editor in Editor::ALL {
            self.get(editor).open(
                model.workspace.text(editor),
                labels[editor as usize],
                placeholders[editor as usize],
            );
        }
    }

    /// Renews the marks whose source has changed. `lit` is the rules that the reader points at.
    pub fn mark(&mut self, model: &Model, lit: Vec<usize>) {
        let (problems, outline, survey, view) = (
            model.problems.clone(),
            model.outline.clone(),
            model.survey.clone(),
            model.view.clone(),
        );
        let old = std::mem::replace(
            &mut self.marked,
            Marked {
                problems,
                outline,
                survey,
                view,
                lit,
                input: model.input_extent,
                has_program: model.has_program,
            },
        );
        let new = &self.marked;
        let has_new_rules =
            !Rc::ptr_eq(&old.outline, &new.outline) || old.has_program != new.has_program;
        // The rules' positions are from the last text that had no errors.
        let rules = if model.has_program { &new.outline.rules[..] } else { &[] };
        let rule_marks = |numbers: &[usize], class: &str| -> Vec<Mark> {
            numbers
                .iter()
                .filter_map(|&rule| rules.get(rule))
                .map(|&(editor, from, to, _)| (editor, from, to, class.to_owned()))
                .collect()
        };

        if !Rc::ptr_eq(&old.problems, &new.problems) || old.survey.warnings != new.survey.warnings {
            self.underline(
                new.problems.iter().chain(new.survey.warnings.iter().filter(|_| model.has_program)),
            );
        }
        if has_new_rules || old.lit != new.lit {
            self.set_marks("lit", &rule_marks(&new.lit, "is-lit"));
        }
        if has_new_rules || old.view.as_ref().map(Rc::as_ptr) != new.view.as_ref().map(Rc::as_ptr) {
            let view = new.view.as_ref().filter(|_| model.halt.is_none());
            let mut marks =
                view.map(|view| rule_marks(&view.rules, "is-current")).unwrap_or_default();
            if let Some(&(editor, from, to, _)) = marks
                .first()
                .filter(|_| old.view.as_ref().map(|view| view.step) != view.map(|view| view.step))
            {
                self.get(editor).reveal(from, to, false);
            }
            marks.extend(
                view.iter()
                    .flat_map(|view| &view.highlights)
                    .map(|&(editor, from, to, kind)| (editor, from, to, class_of(kind))),
            );
            self.set_marks("step", &marks);
        }
        // While the same rules give the same counts, the editor has already moved their marks along.
        if old.outline.rules.len() != new.outline.rules.len()
            || old.has_program != new.has_program
            || old.survey.fired != new.survey.fired
            || (has_new_rules && rules.len() < MANY_RULES)
        {
            self.show_coverage(rules, new.survey.fired.as_deref());
        }
        if old.input != new.input || old.survey.inputs != new.survey.inputs {
            let extent = new.input.filter(|(from, to)| new.survey.inputs > 1 && to - from < 20_000);
            self.set_marks(
                "input",
                &Vec::from_iter(
                    extent.map(|(from, to)| (Editor::Input, from, to, "is-current".into())),
                ),
            );
            extent.inspect(|&(from, _)| self.get(Editor::Input).reveal(from, from, false));
        }
    }

    fn set_marks(&self, layer: &str, marks: &[Mark]) {
        for editor in Editor::ALL {
            let own = || marks.iter().filter(move |mark| mark.0 == editor);
            let ranges: Vec<u32> = own().flat_map(|mark| [mark.1 as u32, mark.2 as u32]).collect();
            self.get(editor).mark(
                layer,
                &ranges,
                &own().map(|mark| mark.3.as_str()).collect::<Vec<_>>().join(" "),
            );
        }
    }

    fn show_coverage(
        &self,
        rules: &[(Editor, usize, usize, Option<bool>)],
        fired: Option<&[usize]>,
    ) {
        // While a long survey runs, the last counts stay where the editor has moved them.
        let Some(fired) =
            fired
                .filter(|fired| fired.len() == rules.len())
                .or((self.marked.survey.is_complete || rules.is_empty()).then_some(&[]))
        else {
            return;
        };
        let counted = || rules.iter().zip(fired);
        // If nothing fired at all, dimming everything would say nothing.
        let has_fired = fired.iter().any(|&count| count > 0);
        let class = |off, count| {
            if off == Some(true) {
                Some("is-off")
            } else {
                (count == 0 && has_fired).then_some("is-unused")
            }
        };
        let marks = counted().filter_map(|(&(editor, from, to, off), &count)| {
            Some((editor, from, to, class(off, count)?.into()))
        });
        self.set_marks("coverage", &marks.collect::<Vec<_>>());
        for editor in [Editor::Rules, Editor::Second] {
            let triple = |(&(_, from, _, off), &count): (&(_, usize, _, Option<bool>), &usize)| {
                [from as u32, count as u32, off.map_or(0, |off| 1 + u32::from(off))]
            };
            self.get(editor).count(
                &counted()
                    .filter(|(rule, _)| rule.0 == editor)
                    .flat_map(triple)
                    .collect::<Vec<_>>(),
            );
        }
    }

    fn underline<'a>(&self, problems: impl Iterator<Item = &'a Problem> + Clone) {
        for editor in Editor::ALL {
            let (mut triples, mut messages) = (Vec::new(), Vec::new());
            for problem in problems.clone().filter(|problem| problem.editor == editor) {
                triples.extend([
                    problem.from as u32,
                    problem.to as u32,
                    u32::from(problem.severity == Severity::Warning),
                ]);
                messages.push(format!(
                    "{}. {}.",
                    capitalized(&problem.message),
                    capitalized(&problem.hint)
                ));
                for (from, to, message) in &problem.related {
                    triples.extend([*from as u32, *to as u32, 2]);
                    messages.push(capitalized(message));
                }
            }
            self.get(editor).underline(&triples, messages);
        }
    }
}

fn class_of(highlight: Highlight) -> String {
    match highlight {
        Highlight::Current => "is-lit".into(),
        Highlight::Failed => "is-failed".into(),
        Highlight::Tint(colour) => format!("tint-{}", colour.index()),
    }
}

impl Drop for Editors {
    fn drop(&mut self) {
        self.editors.iter().for_each(|wired| wired.editor.destroy());
    }
}
