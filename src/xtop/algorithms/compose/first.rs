//! M as the product sees it: which of its states may be read twice, or not at all.
//!
//! When N copies a piece of M's output, every copy runs M again. That is right only if M has no
//! choice to make there, and then one copy pays M's weights while the others use a free twin of
//! each state. When N deletes a piece, M does not run at all. That is right only if M could not
//! have failed there and its weights come to one.

use crate::collections::{Components, HashMap, HashSet, Lists};
use crate::limits::{Budget, LimitReached};
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Rule, RuleId, Semiring, Transducer};

pub(super) struct First<'a> {
    pub transducer: &'a Transducer,
    semiring: Semiring,
    recursive: Vec<bool>,
    /// For each state, a state that it leads to that has a choice of rules.
    choice: Vec<Option<usize>>,
    /// For each state, a state that it leads to that may fail or change the weight.
    partial: Vec<Option<usize>>,
}

impl<'a> First<'a> {
    /// The analysis is needed only if N `copies_or_deletes`.
    pub fn new(
        transducer: &'a Transducer,
        semiring: Semiring,
        copies_or_deletes: bool,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        let mut first = Self {
            transducer,
            semiring,
            recursive: Vec::new(),
            choice: Vec::new(),
            partial: Vec::new(),
        };
        if !copies_or_deletes {
            return Ok(first);
        }
        let count = transducer.state_count();
        let links: Vec<_> = (transducer.rules.iter())
            .flat_map(|rule| {
                term::calls(&rule.right).map(|(to, _)| (rule.state.index(), to.index()))
            })
            .collect();
        first.recursive =
            Components::new(&Lists::new(count, links.iter().copied()), 0..count).on_cycle;
        let callers = Lists::new(count, links.iter().map(|&(from, to)| (to, from)));
        let mut choosing = Vec::new();
        for state in 0..count {
            if transducer.rivals(StateId::new(state), budget)?.is_some() {
                choosing.push(state);
            }
        }
        first.choice = callers.reached_from(choosing);
        let read = transducer.rules.iter().flat_map(|rule| &rule.left);
        let alphabet: HashSet<_> = read.filter(|node| matches!(node, Node::Symbol(..))).collect();
        let partial =
            (0..count).filter(|&state| !first.takes_all(StateId::new(state), alphabet.len()));
        first.partial = callers.reached_from(partial);
        Ok(first)
    }

    /// Whether `state` has one-level rules of total weight one for all `symbols` of M's input.
    fn takes_all(&self, state: StateId, symbols: usize) -> bool {
        let mut totals = HashMap::default();
        for (_, rule) in self.rules(state) {
            if rule.is_epsilon() || rule.left[1..].iter().any(|&node| node != Node::Var(None)) {
                return false;
            }
            let weight = self.weight(state, rule);
            let add = |total: &mut f64| *total = self.semiring.plus(*total, weight);
            totals.entry(rule.left[0]).and_modify(add).or_insert(weight);
        }
        let is_one = |total: &f64| (total - self.semiring.one()).abs() < 1e-14;
        symbols > 0 && totals.len() == symbols && totals.values().all(is_one)
    }

    /// The state of M that `state` is, or is the free twin of.
    pub fn base(&self, state: StateId) -> StateId {
        StateId::new(state.index() % self.transducer.state_count())
    }

    pub fn free(&self, state: StateId) -> StateId {
        StateId::new(self.base(state).index() + self.transducer.state_count())
    }

    pub fn is_free(&self, state: StateId) -> bool {
        state != self.base(state)
    }

    pub fn name(&self, state: StateId) -> String {
        let mark = if self.is_free(state) { "°" } else { "" };
        format!("{}{mark}", self.transducer.state_name(self.base(state)))
    }

    pub fn rules(
        &self,
        state: StateId,
    ) -> impl DoubleEndedIterator<Item = (RuleId, &'a Rule)> + use<'a> {
        let (transducer, semiring) = (self.transducer, self.semiring);
        let rules =
            transducer.rules_of(self.base(state)).iter().map(|&id| (id, transducer.rule(id)));
        rules.filter(move |(_, rule)| !semiring.is_zero(rule.weight))
    }

    pub fn weight(&self, state: StateId, rule: &Rule) -> f64 {
        rule.weight.filter(|_| !self.is_free(state)).unwrap_or(self.semiring.one())
    }

    pub fn is_recursive(&self, state: StateId) -> bool {
        self.recursive[self.base(state).index()]
    }

    /// The state that stands in the way of reading the output of `state` this many times.
    pub fn objection(&self, state: StateId, reads: usize) -> Option<StateId> {
        match reads {
            _ if reads == 1 || self.is_free(state) => None,
            0 => self.partial[state.index()].map(StateId::new),
            _ => self.choice[state.index()].map(StateId::new),
        }
    }
}
