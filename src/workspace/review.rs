//! What an author should know of an exercise before it is handed out, or marked.

use serde::{Deserialize, Serialize};

use super::exercise::Grade;
use super::marking::judge;
use crate::contract::{Report, Verdict};
use crate::document::{Editor, Workspace};
use crate::limits::Budget;
use crate::text::{Diagnostic, LineIndex};
use crate::views;

/// So many inputs are made from a model answer, to see whether it takes any.
const SAMPLES: usize = 20;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Review {
    /// Why the task cannot be judged, or why its model answer may not be what was meant. A clause.
    pub doubt: Option<String>,
    /// Whether students would start with a right answer in their own editor.
    pub starts_solved: bool,
    /// Whether the second editor holds one.
    pub is_solved_in_second: bool,
}

impl Review {
    pub fn of(task: &Workspace, budget: &Budget) -> Self {
        let is_right = |text: &str| {
            let judgement = || judge(&task.answered_with(text), &mut budget.clone());
            !text.trim().is_empty() && judgement().is_ok_and(|judged| judged.grade == Grade::Right)
        };
        Self {
            doubt: task.fault_of_model().or_else(|| task.doubt_of_model(budget)),
            starts_solved: is_right(task.text(task.answer_editor())),
            is_solved_in_second: task.has_model_in_second()
                || !task.asks_for_tree() && is_right(&task.second),
        }
    }
}

impl Workspace {
    pub(crate) fn answered_with(&self, answer: &str) -> Self {
        let mut attempt = self.clone();
        *attempt.text_mut(self.answer_editor()) = answer.into();
        attempt
    }

    /// As far as that shows without running anything.
    pub(crate) fn has_model_in_second(&self) -> bool {
        !self.answer.trim().is_empty()
            && self.second.split_whitespace().eq(self.answer.split_whitespace())
    }

    /// The first error, or else warning, in the texts that an answer is judged by.
    fn complaint(&self, is_error: bool) -> Option<String> {
        let (rules, name) = match self.asks_for_tree() {
            true => (&self.rules, "the rules"),
            false => (&self.answer, "the model answer"),
        };
        let mut report = Report::default();
        _ = views::engine(&self.bench)?.load(self.source().with(Editor::Rules, rules), &mut report);
        let is_wanted = |(editor, diagnostic): &(Editor, Diagnostic)| {
            diagnostic.is_error() == is_error && (is_error || *editor == Editor::Rules)
        };
        let (editor, diagnostic) = report.diagnostics.into_iter().find(is_wanted)?;
        let (text, name) = match editor {
            Editor::Rules => (rules.as_str(), name),
            Editor::Second => (self.text(editor), "the second editor"),
            _ => (self.text(editor), "a language"),
        };
        let (line, _) = LineIndex::new(text).line_and_column(text, diagnostic.span.start);
        Some(format!("on line {line} of {name}, {}", diagnostic.message))
    }

    /// Why no answer can be judged, as a clause.
    pub(crate) fn fault_of_model(&self) -> Option<String> {
        let has_model = self.asks_for_tree() || !self.answer.trim().is_empty();
        let mistake = has_model.then(|| self.complaint(true))??;
        Some(format!("no answer can be judged: {mistake}"))
    }

    /// Why the model answer may not be what was meant, as a clause.
    pub(crate) fn doubt_of_model(&self, budget: &Budget) -> Option<String> {
        if self.answer.trim().is_empty() {
            return None;
        }
        let model = self.answered_with(&self.answer);
        let breaches = super::exercise::breaches(&model, &mut budget.clone()).ok()?;
        if !breaches.is_empty() {
            return Some(format!(
                "the model answer does not meet its own conditions: {}",
                breaches.join("; ")
            ));
        } else if self.asks_for_tree() {
            return None;
        }
        let failed_test = || {
            let check = model.check_within(budget).ok()?.into_iter().find(|check| !check.passed)?;
            Some(format!("the model answer fails the test `{}`", check.expectation))
        };
        let takes_nothing = || {
            let program =
                views::engine(&self.bench)?.load(model.source(), &mut Report::default())?;
            let samples = program.samples(&mut fastrand::Rng::with_seed(1), SAMPLES);
            let is_rejected = |input: &String| {
                let verdict =
                    program.verdict(input, &mut budget.clone()).and_then(Verdict::finished);
                verdict.is_ok_and(|verdict| !verdict.accepted)
            };
            let doubt = "the model answer succeeds on none of the inputs that were made from it";
            samples.iter().all(is_rejected).then(|| doubt.into())
        };
        self.complaint(false).or_else(failed_test).or_else(takes_nothing)
    }
}
