//! Where a deterministic transducer has no output.
//!
//! A state fails on a tree if no left side fits it, or if one does and a call of that rule fails. So each
//! state gets a *failing* twin in the table, which accepts just those trees. The domains of two transducers
//! then differ if some tree is accepted by the start state of one, and by the twin of the other's.
//!
//! Over f, a and b, the rules `q.f(a x0:) -> q.x0` and `q.a -> a` miss `b`, and `f` over anything but `a`.
//! The twin of `q` accepts those, and `f(a t)` if it accepts `t`.

use super::sets::Sets;
use super::table::{Demand, Shape, State, Table, Test};
use crate::collections::{Components, IndexMap, Lists};
use crate::limits::{Budget, LimitReached};
use crate::xtop::term::{self, StateId};
use crate::xtop::{Rule, RuleId, Semiring};

/// A left side that still fits: what is left of its tests, after so many subtrees that it does not look at.
#[derive(Clone, Copy)]
struct Row<'a> {
    skipped: usize,
    tests: &'a [Test],
}

impl<'a> Table<'a> {
    /// The rules that can ever be used, each with its transducer's side.
    fn usable(&self, semiring: Semiring) -> Vec<(usize, &'a Rule)> {
        let sides = self.transducers.into_iter().enumerate();
        let rules = sides
            .flat_map(|(side, transducer)| transducer.rules.iter().map(move |rule| (side, rule)));
        rules
            .filter(|&(side, rule)| {
                !semiring.is_zero(rule.weight) && self.tests(side, rule).is_some()
            })
            .collect()
    }

    /// Whether rules that read no input can call each other for ever.
    pub(super) fn has_epsilon_cycle(&self, semiring: Semiring) -> bool {
        let mut calls = Vec::new();
        for (side, rule) in self.usable(semiring).into_iter().filter(|(_, rule)| rule.is_epsilon())
        {
            let own = |state| self.state(side, state).index();
            calls
                .extend(term::calls(&rule.right).map(|(called, _)| (own(rule.state), own(called))));
        }
        let count = self.is_total.len();
        Components::new(&Lists::new(count, calls.into_iter()), 0..count).on_cycle.contains(&true)
    }

    /// Finds the total states, and returns the patterns that each state misses. There must be no epsilon cycle.
    pub(super) fn find_total_states(
        &mut self,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Vec<Vec<Vec<Test>>>, LimitReached> {
        let (mut lefts, mut callers) = (vec![Vec::new(); self.is_total.len()], Vec::new());
        for (side, rule) in self.usable(semiring) {
            let own = |state| self.state(side, state).index();
            lefts[own(rule.state)].extend(self.tests(side, rule));
            callers
                .extend(term::calls(&rule.right).map(|(called, _)| (own(called), own(rule.state))));
        }
        let mut missed = Vec::new();
        for lefts in &lefts {
            missed.push(self.missed_by(lefts, budget)?);
        }
        let partial = (0..missed.len()).filter(|&state| !missed[state].is_empty());
        let reached = Lists::new(missed.len(), callers.into_iter()).reached_from(partial);
        self.is_total = reached.iter().map(Option::is_none).collect();
        Ok(missed)
    }

    /// Patterns for the trees that fit none of `lefts`. It splits cases node by node, in preorder.
    fn missed_by(
        &self,
        lefts: &[Vec<Test>],
        budget: &mut Budget,
    ) -> Result<Vec<Vec<Test>>, LimitReached> {
        // A case is the tests so far, the number of subtrees still open, and the rows that fit it.
        let rows = Vec::from_iter(lefts.iter().map(|tests| Row { skipped: 0, tests }));
        let (mut cases, mut missed) = (vec![(Vec::new(), 1, rows)], Vec::new());
        while let Some((mut tests, open, rows)) = cases.pop() {
            budget.spend(8 + 2 * tests.len() + 8 * rows.len())?;
            if rows.is_empty() {
                tests.resize(tests.len() + open, Test::ANY);
                missed.push(tests);
                continue;
            } else if rows.iter().any(|row| row.tests.iter().all(|test| *test == Test::ANY)) {
                continue;
            }
            let (mut by_shape, mut blind) = (IndexMap::<Shape, Vec<Row>>::default(), Vec::new());
            for Row { skipped, tests } in rows {
                match (skipped.checked_sub(1), tests) {
                    (Some(skipped), _) => blind.push(Row { skipped, tests }),
                    (_, [Test::Is(shape), tests @ ..]) => {
                        by_shape.entry(*shape).or_default().push(Row { skipped, tests })
                    }
                    (_, [label @ Test::Labelled(_), tests @ ..]) => {
                        budget.spend(self.alphabet.len())?;
                        for shape in (0..self.alphabet.len())
                            .filter(|&shape| label.admits(shape, self.alphabet))
                        {
                            by_shape
                                .entry(shape)
                                .or_default()
                                .push(Row { skipped: self.alphabet[shape].1, tests });
                        }
                    }
                    _ => blind.push(Row { skipped, tests: &tests[1..] }),
                }
            }
            let with = |test| [&tests[..], &[test]].concat();
            let mut named = Vec::from_iter(by_shape.keys().copied());
            named.sort_unstable();
            for (shape, mut rows) in by_shape {
                let arity = self.alphabet[shape].1;
                rows.extend(blind.iter().map(|row| Row { skipped: row.skipped + arity, ..*row }));
                cases.push((with(Test::Is(shape)), open - 1 + arity, rows));
            }
            if named.len() < self.alphabet.len() {
                cases.push((with(Test::NoneOf(named)), open - 1, blind));
            }
        }
        Ok(missed)
    }

    /// Adds the failing twins, and returns those of the two start states.
    pub(super) fn add_failing(
        &mut self,
        missed: Vec<Vec<Vec<Test>>>,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<[State; 2], LimitReached> {
        let twins = Vec::from_iter(missed.iter().map(|_| self.new_state()));
        for (&twin, patterns) in twins.iter().zip(missed) {
            for tests in patterns {
                self.add_pattern(twin, tests.into_iter().map(|test| (test, Vec::new())).collect());
            }
        }
        for (side, rule) in self.usable(semiring) {
            let twin = |table: &Self, state| twins[table.state(side, state).index()];
            for (called, read) in term::calls(&rule.right) {
                budget.spend(16 * rule.left.len())?;
                let failing = twin(self, called);
                let pattern = self.pattern(side, rule, &mut |var| {
                    Vec::from_iter((var == read).then_some(failing))
                });
                if let Some(pattern) = pattern.filter(|_| !self.is_total(self.state(side, called)))
                {
                    self.add_pattern(twin(self, rule.state), pattern);
                }
            }
        }
        Ok([0, 1].map(|side| twins[self.start(side).index()]))
    }

    /// For each state with left sides that overlap, a checker for each rule, of the trees that it translates.
    pub(super) fn add_rivals(
        &mut self,
        budget: &mut Budget,
    ) -> Result<Vec<Vec<Rival>>, LimitReached> {
        let mut all = Vec::new();
        for (side, transducer) in self.transducers.into_iter().enumerate() {
            for state in (0..transducer.state_count()).map(StateId::new) {
                if transducer.rivals(state, budget)?.is_none() {
                    continue;
                }
                let mut rivals = Vec::new();
                for entry in self.states[self.state(side, state).index()].entries.clone() {
                    let (_, rule) = self.entries[entry]
                        .origin
                        .expect("a transducer's state has only its rules");
                    let pattern: Vec<Demand> =
                        self.left_side(side, transducer.rule(rule)).expect("it has an entry");
                    let checker = self.new_state();
                    self.add_pattern(checker, pattern);
                    rivals.push(Rival { side, rule, checker });
                }
                all.push(rivals);
            }
        }
        Ok(all)
    }
}

pub(super) struct Rival {
    pub side: usize,
    pub rule: RuleId,
    checker: State,
}

/// Two rules of one state that both translate some tree. Left sides may overlap without that, if the
/// states that they call tell the trees apart.
pub(super) fn ambiguity<'r>(
    rivals: &'r [Vec<Rival>],
    sets: &mut Sets,
    budget: &mut Budget,
) -> Result<Option<[&'r Rival; 2]>, LimitReached> {
    for rules in rivals {
        for (later, second) in rules.iter().enumerate() {
            for first in &rules[..later] {
                let both = sets.of(vec![first.checker, second.checker]);
                if sets.smallest(both, budget)?.is_some() {
                    return Ok(Some([first, second]));
                }
            }
        }
    }
    Ok(None)
}
