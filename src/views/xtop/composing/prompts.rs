//! A step of a composition as a line of a list, and as a question to predict.

use super::super::sketch::{Side, Sketch};
use super::super::wording::rule_line;
use super::Composing;
use crate::contract::{Entry, Question, code, current_if};
use crate::draw::Scene;
use crate::prose::counted;
use crate::xtop::RuleId;
use crate::xtop::algorithms::compose::{Made, Step};

impl Composing {
    /// The step in a few words, for the list of its phase.
    pub(super) fn step_entry(&self, step: &Step) -> Entry {
        let (first, second) = (&self.loaded.first.transducer, &self.composed().prepared.transducer);
        let of_second = |id: &RuleId| rule_line(second, second.rule(*id));
        let made = |made: &Made| rule_line(&self.composed().working, &made.rule);
        let (entry, detail) = match step {
            Step::Reverse(id) => (rule_line(first, first.rule(*id)), ""),
            Step::Compatible { rule, .. } => (of_second(rule), "fits"),
            Step::LeftWhole(rule) => (of_second(rule), "whole"),
            Step::Clash { rule, .. } => (of_second(rule), "clash"),
            Step::LookAhead { rule, .. } => (of_second(rule), "look-ahead"),
            Step::Cut { rule, .. } => (of_second(rule), "cut"),
            Step::Project(rule) => (of_second(rule), "projection"),
            Step::Commit { number, piece, .. } => {
                let choice = self.choice(*number, piece);
                let pair = choice.pair("");
                (rule_line(pair.names, pair.rule), "")
            }
            Step::Fuse { made: rule, .. } => (made(rule), ""),
            Step::Trim { rules, .. } => (Entry::new(counted(*rules, "useless rule")), "trim"),
            Step::MergeStates { kept, .. } => (Entry::new(code(self.state(*kept), 60)), "merge"),
            Step::MergeRules { into, .. } => (made(into), "merge"),
            Step::Expand { from, .. } => (made(from), "expand"),
            Step::StillCopies(rule) => (made(rule), "stays"),
            Step::Factor { into, .. } => (made(into), "join"),
        };
        Entry { detail: detail.into(), ..entry }
    }

    pub(super) fn step_question(&self, step: &Step) -> Option<Question> {
        let (fits, clashes) = ("It is compatible", "It clashes, and must be cut");
        let (ahead, state) = ("It becomes a look-ahead", "It goes to a new state");
        let compatible = |rule| {
            format!(
                "Lay N’s left side {} over the right sides of M. What happens?",
                self.pattern(rule, 0)
            )
        };
        let cut = |rule, at| {
            format!(
                "{} is cut off {}. What becomes of it?",
                self.pattern(rule, at),
                self.pattern(rule, 0)
            )
        };
        let (prompt, right, wrong, why) = match *step {
            Step::Compatible { rule, .. } => (
                compatible(rule),
                fits,
                clashes,
                "Wherever it unifies, it ends where M’s right side ends, or sooner.",
            ),
            Step::Clash { rule, .. } => (
                compatible(rule),
                clashes,
                fits,
                "One right side of M has a call where this left side wants a symbol.",
            ),
            Step::LookAhead { rule, at, .. } => (
                cut(rule, at),
                ahead,
                state,
                "A state must write something, and there is no call or leaf to give it.",
            ),
            Step::Cut { rule, at, .. } => (
                cut(rule, at),
                state,
                ahead,
                "A look-ahead is for when no part of the right side can go with the piece.",
            ),
            _ => return None,
        };
        let question = Question::new(prompt, right.into(), [(wrong.into(), why.into())])?;
        Some(Question { scene: self.asked_rule(step), ..question })
    }

    /// The rule of N that a question is about, with a ring round the part in question.
    fn asked_rule(&self, step: &Step) -> Option<Scene> {
        let (rule, asked) = match *step {
            Step::Compatible { rule, .. } | Step::Clash { rule, .. } => (rule, 0),
            Step::LookAhead { rule, at, .. } | Step::Cut { rule, at, .. } => (rule, at),
            _ => return None,
        };
        let mut sketch = Sketch::new(0);
        sketch.styled(&self.second_pair(rule, ""), |side, at, mark| {
            mark.tone = current_if((side, at) == (Side::Left, asked));
        });
        Some(sketch.finish().scene())
    }
}
