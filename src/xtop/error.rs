//! Why a run gave no answer.

use super::{Rule, Semiring, Transducer};
use crate::limits::LimitReached;
use crate::text::Diagnostic;

/// Why an application or a composition gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The run reached a limit.
    #[error(transparent)]
    Limit(#[from] LimitReached),
    /// No exact answer can be given, because of the rule that the diagnostic points at.
    #[error("{diagnostic}")]
    #[non_exhaustive]
    Refused {
        /// Which of the transducers holds the rule, from 0, in the order they were given.
        transducer: usize,
        /// The rule, what it does, and what to do instead.
        diagnostic: Box<Diagnostic>,
    },
}

/// A transducer with its place among those that a run was given, for blaming its rules.
#[derive(Clone, Copy, Debug)]
pub(super) struct Source<'a> {
    pub transducer: &'a Transducer,
    pub place: usize,
}

impl Source<'_> {
    /// "rule `…`", followed by `complaint`.
    pub fn refuse(self, rule: &Rule, complaint: &str, hint: &str) -> Error {
        let message = format!("rule `{}` {complaint}", self.transducer.quote(rule));
        let diagnostic = Box::new(Diagnostic::error(rule.span, message, hint));
        Error::Refused { transducer: self.place, diagnostic }
    }

    pub fn refuse_improving(self, rule: &Rule) -> Error {
        let complaint = "is on a cycle that makes a derivation better each time round";
        self.refuse(
            rule,
            complaint,
            "there is no best derivation: change the weights, or the semiring",
        )
    }

    pub fn check_weight(self, rule: &Rule, semiring: Semiring) -> Result<(), Error> {
        if semiring == Semiring::Real && rule.weight.is_some_and(|weight| weight < 0.0) {
            let hint =
                "weights that multiply cannot be negative; for costs use the tropical semiring";
            return Err(self.refuse(rule, "has a negative weight", hint));
        }
        Ok(())
    }

    /// Fails for a tree-to-string transducer, where a tree is needed for the reason given.
    pub fn check_makes_trees(self, hint: &str) -> Result<(), Error> {
        let rules = &self.transducer.rules;
        match rules.iter().find(|rule| rule.right.len() != 2).or(rules.first()) {
            Some(rule) if self.transducer.to_string => {
                Err(self.refuse(rule, "makes a string, not a tree", hint))
            }
            _ => Ok(()),
        }
    }
}
