//! What a caller asks of a run, and what it is told afterwards.

use super::{Match, RuleSet, Term};
use crate::collections::{IndexMap, IndexSet};
use crate::limits::LimitReached;
use crate::text::Diagnostic;

/// Which rule gets the next step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Each rule in turn, for as long as it applies.
    #[default]
    SlowForward,
    /// Always the first rule that applies.
    EarliestFirst,
    /// Each rule in turn, once.
    FastForward,
}

/// How rules are applied.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub(crate) order: Order,
    pub(crate) is_shallow: bool,
    pub(crate) max_steps: Option<usize>,
    /// Gives up early on a run that is far longer, or a tree that is far larger, than the input explains.
    pub(crate) is_impatient: bool,
    /// How many steps to record.
    pub(crate) records: usize,
}

impl Options {
    /// Takes the rules in `order`.
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Whether rules are tried at the root only.
    pub fn shallow(self, is_shallow: bool) -> Self {
        Self { is_shallow, ..self }
    }

    /// Stops after so many steps over all rules.
    pub fn max_steps(self, max_steps: Option<usize>) -> Self {
        Self { max_steps, ..self }
    }
}

/// One replacement.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub found: Match,
    /// From the root to the tree that was replaced.
    pub site: Vec<u32>,
    pub filled: Term,
    /// Whether the whole tree had not been seen before.
    pub is_new: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Ending {
    #[default]
    Finished,
    MaxSteps,
    /// The rule that made the last step, and the limit.
    Endless(usize, LimitReached),
}

/// How a run went.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub(super) steps: usize,
    pub(crate) fired: IndexMap<usize, usize>,
    /// The rules that made a step that was not new.
    pub(crate) repeats: IndexSet<usize>,
    /// Whether a match was passed over because it would have changed nothing.
    pub(crate) has_idle_match: bool,
    pub(crate) ending: Ending,
    pub(crate) recorded: Vec<Step>,
}

impl Outcome {
    /// The number of steps.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Each rule that fired, as a position in [`RuleSet::names`], with how often.
    pub fn fired(&self) -> impl Iterator<Item = (usize, usize)> {
        self.fired.iter().map(|(&rule, &count)| (rule, count))
    }

    /// What the run revealed about `rules`: cycles, and endless growth.
    pub fn warnings(&self, rules: &RuleSet) -> Vec<Diagnostic> {
        let warning = |rule: usize, what: &str, hint| {
            Diagnostic::warning(
                rules.rules[rule].span,
                format!("{} {what}", rules.rules[rule].mention()),
                hint,
            )
        };
        let repeats = self.repeats.iter().map(|&rule| {
            let hint =
                "the result depends on the order; make the pattern exclude what the rules produce";
            warning(rule, "cycles: it brings back an earlier tree", hint)
        });
        let endless = match self.ending {
            Ending::Endless(rule, _) => Some(rule),
            _ => None,
        };
        let hint = "rules rewrite new material too; exclude it in the pattern, go shallow, or limit the steps";
        repeats
            .chain(
                endless.map(|rule| {
                    warning(rule, "seems to grow the tree or run on without end", hint)
                }),
            )
            .collect()
    }
}
