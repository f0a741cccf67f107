//! What is drawn over the editors' texts: mistakes, the rules in play, and how often each was used.

use std::rc::Rc;

use super::Editors;
use crate::client::Model;
use crate::collections::IndexMap;
use crate::contract::Highlight;
use crate::document::Editor;
use crate::prose::capitalized;
use crate::session::protocol::{Outline, Problem, Survey, Understood, View, WrittenRule};
use crate::text::Severity;

/// What the editors' marks were last made from.
#[derive(Default)]
pub(super) struct Marked {
    problems: Rc<Vec<Problem>>,
    understandings: Rc<Vec<Understood>>,
    outline: Rc<Outline>,
    survey: Rc<Survey>,
    view: Option<Rc<View>>,
    lit: Vec<usize>,
    input: Option<(usize, usize)>,
    has_program: bool,
}

const MANY_RULES: usize = 500;
/// Past this, a mark and a count for each unused rule would hold the page up for seconds.
const MOST_MARKED_SINGLY: usize = 20_000;

type Mark = (Editor, usize, usize, String);

impl Editors {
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
                understandings: model.understandings.clone(),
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
        let rules = model.rules();
        let rule_marks = |numbers: &[usize], class: &str| -> Vec<Mark> {
            numbers
                .iter()
                .filter_map(|&rule| rules.get(rule))
                .map(|rule| (rule.editor, rule.from, rule.to, class.to_owned()))
                .collect()
        };

        if !Rc::ptr_eq(&old.problems, &new.problems) || old.survey.warnings != new.survey.warnings {
            self.underline(
                new.problems.iter().chain(new.survey.warnings.iter().filter(|_| model.has_program)),
            );
        }
        if !Rc::ptr_eq(&old.understandings, &new.understandings) {
            let dimmed = |read: &Understood| {
                Vec::from_iter(
                    read.skipped
                        .iter()
                        .map(|&(from, to)| (read.editor, from, to, "is-skipped".into())),
                )
            };
            for read in new.understandings.iter() {
                let wired = &self.editors[read.editor.index()];
                if wired.style.replace(read.style) != read.style {
                    wired.editor.recolour();
                }
            }
            self.set_marks("skipped", &Vec::from_iter(new.understandings.iter().flat_map(dimmed)));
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
            if let Some((from, _)) = extent {
                self.get(Editor::Input).reveal(from, from, false);
            }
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

    fn show_coverage(&self, rules: &[WrittenRule], fired: Option<&[usize]>) {
        // While a long survey runs, the last counts stay where the editor has moved them.
        let Some(fired) =
            fired
                .filter(|fired| fired.len() == rules.len())
                .or((self.marked.survey.is_complete || rules.is_empty()).then_some(&[]))
        else {
            return;
        };
        let is_crowded = rules.len() > MOST_MARKED_SINGLY;
        // If nothing fired at all, dimming everything would say nothing.
        let has_fired = fired.iter().any(|&count| count > 0);
        let (mut marks, mut counts) = (Vec::<Mark>::new(), [const { Vec::new() }; Editor::COUNT]);
        // One written rule may stand for several, as with `for all q`.
        let mut totals = IndexMap::default();
        for (rule, &count) in rules.iter().zip(fired) {
            totals.entry((rule.editor.index(), rule.from, rule.to)).or_insert((rule, 0)).1 += count;
        }
        let mut previous = None;
        for (&WrittenRule { editor, from, to, is_off }, count) in totals.into_values() {
            let class = match is_off {
                Some(true) => Some("is-off"),
                _ => (count == 0 && has_fired).then_some("is-unused"),
            };
            let continues = previous.replace((editor, class)) == Some((editor, class));
            match (class, marks.last_mut()) {
                (Some(_), Some((_, _, end, _))) if is_crowded && continues => *end = to,
                (Some(class), _) => marks.push((editor, from, to, class.into())),
                (None, _) => {}
            }
            if !is_crowded || count > 0 || is_off == Some(true) {
                let switch = is_off.map_or(0, |is_off| 1 + u32::from(is_off));
                counts[editor.index()].extend([from as u32, count as u32, switch]);
            }
        }
        self.set_marks("coverage", &marks);
        for editor in Editor::sources() {
            self.get(editor).count(&counts[editor.index()]);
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
