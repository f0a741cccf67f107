//! The operations that take one pass: trim, complete, complement and union.

use super::sizes::Sizes;
use crate::automata::automaton::check_size;
use crate::automata::{Automaton, StateId};
use crate::collections::HashSet;
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;

/// Whether an accepting run can use a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usefulness {
    Useful,
    /// No tree takes the state.
    Unreachable,
    /// Trees take the state, but none of them is part of an accepted tree.
    Dead,
}

impl Automaton {
    /// The same automaton without the states and rules that no accepting run uses.
    pub fn trimmed(&self, budget: &mut Budget) -> Result<Self, LimitReached> {
        let usefulness = self.usefulness(budget)?;
        let mut trimmed = self.blank_copy();
        trimmed.copy_from(self, |state| usefulness[state.index()] == Usefulness::Useful);
        Ok(trimmed)
    }

    pub(crate) fn usefulness(&self, budget: &mut Budget) -> Result<Vec<Usefulness>, LimitReached> {
        let sizes = Sizes::new(self, budget)?;
        let judge = |state: StateId| match sizes.trees[state.index()] {
            None => Usefulness::Unreachable,
            Some(_) if sizes.is_useful(state) => Usefulness::Useful,
            Some(_) => Usefulness::Dead,
        };
        Ok(self.states().map(judge).collect())
    }

    /// The same automaton with a rule for every symbol over any states. The missing rules lead to
    /// a new state, `sink`; if none is missing, nothing is added.
    pub fn completed(&self, budget: &mut Budget) -> Result<Self, LimitReached> {
        let with_symbol = self.rules().filter_map(|(_, rule)| Some((rule.symbol?, rule.children)));
        let present: HashSet<_> = with_symbol.collect();
        let mut complete = self.clone();
        complete.node_states = self.node_states.map(|_| usize::MAX);
        if present.len() == self.left_sides(self.state_count()).0 {
            return Ok(complete);
        }
        let sink = complete.fresh_state("sink");
        let states = complete.state_count();
        let (rules, children) = self.left_sides(states);
        check_size(states, rules, children).map_err(|limit| {
            limit.after(format!("{} need a rule for every combination", counted(states, "state")))
        })?;
        budget.spend(rules + children)?;
        for symbol in self.symbols() {
            let mut children = vec![StateId::new(0); self.arity(symbol)];
            loop {
                if !present.contains(&(symbol, children.as_slice())) {
                    complete.push(Some(symbol), children.iter().copied(), sink);
                }
                // Count upwards in base `states`; the sink is the highest digit.
                let Some(at) = children.iter().rposition(|&child| child != sink) else { break };
                children[at] = StateId::new(children[at].index() + 1);
                children[at + 1..].fill(StateId::new(0));
            }
        }
        complete.check_size()?;
        Ok(complete)
    }

    /// How many left sides there are over `states` states, and how many children they have.
    fn left_sides(&self, states: usize) -> (usize, usize) {
        self.symbols().fold((0, 0), |(rules, children), symbol| {
            let arity = self.arity(symbol);
            let count = states.saturating_pow(u32::try_from(arity).unwrap_or(u32::MAX));
            (count.saturating_add(rules), count.saturating_mul(arity).saturating_add(children))
        })
    }

    /// A complete deterministic automaton for the trees over this alphabet that are rejected.
    pub fn complement(&self, budget: &mut Budget) -> Result<Self, LimitReached> {
        let mut complement = if self.is_deterministic() {
            self.completed(budget)?
        } else {
            self.determinized(budget)?.completed(budget)?
        };
        complement.swap_finals();
        Ok(complement)
    }

    /// An automaton for the trees that either accepts: the two side by side, with a `'` on the
    /// states of `other` whose names are taken.
    pub fn union(&self, other: &Self, budget: &mut Budget) -> Result<Self, LimitReached> {
        budget.spend(self.rule_count() + other.rule_count())?;
        let [first, other] = self.aligned(other)?;
        let mut union = first.into_owned();
        union.node_states = union.node_states.map(|_| usize::MAX);
        union.copy_from(&other, |_| true);
        union.check_size()?;
        Ok(union)
    }

    /// An automaton for every tree over this alphabet.
    pub(crate) fn universal(&self) -> Result<Self, LimitReached> {
        let (rules, children) = self.left_sides(1);
        check_size(1, rules, children)?;
        let mut universal = self.blank_copy();
        let any = universal.state("any");
        universal.set_final(any);
        for symbol in self.symbols() {
            universal.push(Some(symbol), std::iter::repeat_n(any, self.arity(symbol)), any);
        }
        Ok(universal)
    }

    /// Adds the states of `other` that are wanted, as new states, and the rules among them.
    fn copy_from(&mut self, other: &Self, wanted: impl Fn(StateId) -> bool) {
        let symbols = self.adopt_alphabet(other);
        let copy = |state| wanted(state).then(|| self.fresh_state(other.state_name(state)));
        let copies: Vec<_> = other.states().map(copy).collect();
        for state in other.final_states().filter_map(|state| copies[state.index()]) {
            self.set_final(state);
        }
        for (_, rule) in other.rules() {
            let children = rule.children.iter().map(|child| copies[child.index()]);
            if let Some(target) = copies[rule.target.index()]
                && children.clone().all(|child| child.is_some())
            {
                self.push(rule.symbol.map(|s| symbols[s.index()]), children.flatten(), target);
            }
        }
    }
}
