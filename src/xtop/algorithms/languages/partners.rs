//! The pass from the leaves of a `pairing`: which states of the automaton can each state of the transducer meet?
//!
//! The automaton is run over one side of a rule, with a set of states in each hole. What it can take at the
//! root is added to the partners of the rule's state. That may fill other rules' holes further, so they are
//! run again, until nothing changes.
//!
//! # Example
//!
//! ```text
//! transducer   q.f(x0: x1:) -> g(r.x1)    r.e -> e
//! automaton    f(a, b) -> c    d -> a    e -> b
//! ```
//!
//! On the input side, `r` first gets the partner `b`. Then `q`'s rule has {b} in the hole `x1`, and any state
//! in `x0`, which is deleted. Its left side takes `c`, so that is the partner of `q`.
//!
//! # Invariants
//!
//! - Partners only grow, and include every state that some derivation meets. They may include more, as
//!   look-ahead and the labels of copies are not looked at.
//! - A rule that is not stale has nothing to add.

use super::Side;
use crate::automata::{Automaton, Matcher, Pattern, SetId, StateId as Language, Witnesses};
use crate::collections::{IndexMap, IndexSet, Lists};
use crate::limits::{Budget, LimitReached};
use crate::xtop::term;
use crate::xtop::term::StateId;
use crate::xtop::{Rule, RuleId, Semiring, Transducer};

pub(super) struct Partners<'a> {
    transducer: &'a Transducer,
    side: Side,
    matcher: Matcher<'a>,
    /// For each rule, unless its weight is zero.
    patterns: Vec<Option<Pattern>>,
    /// For each state of the transducer.
    of_states: Vec<SetId>,
    /// The states that some tree takes.
    inhabited: SetId,
    /// Once the partners are found: for each rule, the states that each piece of its side can take.
    of_pieces: Vec<Vec<SetId>>,
}

impl<'a> Partners<'a> {
    /// `smallest` are the automaton's trees, whatever their roots.
    pub fn find(
        transducer: &'a Transducer,
        side: Side,
        (automaton, smallest): (&'a Automaton, &Witnesses),
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        let mut matcher = Matcher::new(automaton);
        let pattern = |rule: &Rule| {
            let nodes = if side == Side::Input { &rule.left } else { &rule.right };
            (!semiring.is_zero(rule.weight)).then(|| transducer.pattern(nodes, &matcher))
        };
        let patterns = transducer.rules.iter().map(pattern).collect();
        let inhabited = matcher
            .set(automaton.states().filter(|&state| smallest.size(state).is_some()).collect())?;
        let of_states = vec![Matcher::NO_STATES; transducer.state_count()];
        let mut partners = Self {
            transducer,
            side,
            matcher,
            patterns,
            of_states,
            inhabited,
            of_pieces: Vec::new(),
        };
        partners.saturate(budget)?;
        for (id, _) in transducer.numbered_rules() {
            let sets = partners.run_over(id, budget)?;
            partners.of_pieces.push(sets);
        }
        Ok(partners)
    }

    /// The states that the side of a rule can take.
    pub fn at_root(&self, id: RuleId) -> &[Language] {
        self.matcher.states(self.of_pieces[id.index()][0])
    }

    /// Each way to put states into the holes of a rule's side, so that it takes `root`.
    pub fn fillings(
        &mut self,
        id: RuleId,
        root: Language,
        budget: &mut Budget,
    ) -> Result<Vec<Vec<Language>>, LimitReached> {
        let Some(pattern) = &self.patterns[id.index()] else { return Ok(Vec::new()) };
        self.matcher.fillings(pattern, &self.of_pieces[id.index()], root, budget)
    }

    fn saturate(&mut self, budget: &mut Budget) -> Result<(), LimitReached> {
        let transducer = self.transducer;
        let calls = transducer.numbered_rules().flat_map(|(id, rule)| {
            term::calls(&rule.right).map(move |(state, _)| (state.index(), id.index()))
        });
        let callers = Lists::new(transducer.state_count(), Vec::from_iter(calls).into_iter());
        let mut stale = IndexSet::from_iter(0..transducer.rule_count());
        while !stale.is_empty() {
            // A state's gains are joined once in a round, since each union makes a new set.
            let mut gains = IndexMap::<StateId, IndexSet<SetId>>::default();
            for id in std::mem::take(&mut stale).into_iter().map(RuleId::new) {
                let (state, at_root) = (transducer.rule(id).state, self.run_over(id, budget)?[0]);
                if !self.matcher.is_subset(at_root, self.of_states[state.index()]) {
                    gains.entry(state).or_default().insert(at_root);
                }
            }
            for (state, mut sets) in gains {
                sets.insert(self.of_states[state.index()]);
                self.of_states[state.index()] = self.union(sets, budget)?;
                stale.extend(callers.of(state.index()));
            }
        }
        Ok(())
    }

    /// The states that each piece of a rule's side can take, from its root on.
    fn run_over(&mut self, id: RuleId, budget: &mut Budget) -> Result<Vec<SetId>, LimitReached> {
        let holes = self.holes(self.transducer.rule(id), budget)?;
        let Some(pattern) = &self.patterns[id.index()] else { return Ok(vec![Matcher::NO_STATES]) };
        self.matcher.climb(pattern, &holes, budget)
    }

    /// On the output side a hole is a call. On the input side it is a variable, which has to suit all its calls.
    fn holes(&mut self, rule: &Rule, budget: &mut Budget) -> Result<Vec<SetId>, LimitReached> {
        if self.side == Side::Output {
            return Ok(term::calls(&rule.right)
                .map(|(state, _)| self.of_states[state.index()])
                .collect());
        }
        let mut holes = vec![self.inhabited; term::variables(&rule.left).count()];
        for (state, var) in term::calls(&rule.right) {
            let partners = self.of_states[state.index()];
            holes[var] = if holes[var] == self.inhabited {
                partners
            } else {
                self.intersection(partners, holes[var], budget)?
            };
        }
        Ok(holes)
    }

    fn union(&mut self, sets: IndexSet<SetId>, budget: &mut Budget) -> Result<SetId, LimitReached> {
        let mut states =
            Vec::from_iter(sets.into_iter().flat_map(|set| self.matcher.states(set)).copied());
        budget.spend(2 * states.len())?;
        states.sort_unstable();
        states.dedup();
        self.matcher.set(states)
    }

    fn intersection(
        &mut self,
        one: SetId,
        other: SetId,
        budget: &mut Budget,
    ) -> Result<SetId, LimitReached> {
        let states = self.matcher.states(one);
        budget.spend(states.len())?;
        let shared = states.iter().copied().filter(|&state| self.matcher.contains(other, state));
        self.matcher.set(shared.collect())
    }
}
