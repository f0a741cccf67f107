//! What the subset and product constructions record about themselves.

use crate::automata::{Automaton, RuleId, StateId};

/// Whether an algorithm keeps its steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Steps {
    Skip,
    /// Keep this many, from the first.
    First(usize),
}

impl Steps {
    pub(super) fn wants(self, recorded: usize) -> bool {
        matches!(self, Self::First(most) if recorded < most)
    }
}

/// An automaton that was built one rule at a time, each state just before the first rule into it.
pub(crate) struct Construction {
    pub automaton: Automaton,
    /// For each recorded rule of `automaton`, in order, why it is there.
    pub steps: Vec<Reason>,
}

/// The old rules behind one new rule.
pub(crate) struct Reason {
    /// Rules of the first automaton.
    pub first: Vec<RuleId>,
    /// The rule of the second automaton, in a product.
    pub second: Option<RuleId>,
    /// The old states that the rule's target stands for: a set, or a pair.
    pub members: Vec<StateId>,
    /// How many there were before the list was cut.
    pub member_count: usize,
    /// Whether this is the first rule into its target.
    pub is_new: bool,
}

impl Reason {
    /// Its lists are cut at this length.
    pub(super) const LONGEST: usize = 200;
}

/// States whose names would be longer than this are numbered instead.
const LONGEST_NAME: usize = 60;

impl Automaton {
    /// A new state named after the states it stands for, as in `{p|q}`. Commas would have to be
    /// quoted, and other programs could not read that.
    pub(super) fn compound_state<'a>(
        &mut self,
        (open, close): (char, char),
        members: impl Iterator<Item = &'a str>,
    ) -> StateId {
        let mut name = String::from(open);
        for (position, member) in members.enumerate() {
            if name.len() + member.len() > LONGEST_NAME {
                return self.fresh_state(&format!("s{}", self.state_count()));
            }
            name.extend([if position == 0 { "" } else { "|" }, member]);
        }
        name.push(close);
        self.fresh_state(&name)
    }
}
