//! The subset construction, over the sets that some tree reaches. The empty set is left out.
//!
//! Sets are taken in the order they are found. Each is combined with those before it, and only
//! in ways that some rule fits, so the work follows the size of the result: up to 2ⁿ states.

use super::construction::{Construction, Reason, Steps};
use super::index::{Index, Use};
use super::subsets::{Conjunction, SetId, Subsets};
use crate::automata::{Automaton, RuleId, StateId, SymbolId};
use crate::limits::{Budget, LimitReached};

impl Automaton {
    /// A deterministic automaton for the same trees.
    pub fn determinized(&self, budget: &mut Budget) -> Result<Self, LimitReached> {
        Ok(self.subset_construction(Steps::Skip, budget)?.automaton)
    }

    pub(crate) fn subset_construction(
        &self,
        steps: Steps,
        budget: &mut Budget,
    ) -> Result<Construction, LimitReached> {
        self.subset_construction_with(&[], steps, budget)
    }

    /// With conjunctions, it turns an alternating automaton into a deterministic one.
    pub(crate) fn subset_construction_with(
        &self,
        conjunctions: &[Conjunction],
        steps: Steps,
        budget: &mut Budget,
    ) -> Result<Construction, LimitReached> {
        let mut subsets = Subsets::new(self);
        subsets.conjunctions = conjunctions;
        let mut builder = Builder {
            source: self,
            index: self.index(),
            subsets,
            holders: vec![Vec::new(); self.state_count()],
            steps,
            result: Construction { automaton: self.blank_copy(), steps: Vec::new() },
        };
        match builder.build(budget) {
            Ok(()) => Ok(builder.result),
            Err(limit) => Err(builder.result.automaton.stopped(limit)),
        }
    }
}

struct Builder<'a> {
    source: &'a Automaton,
    index: &'a Index,
    /// Set n + 1 is the new state n, as set 0 is the empty one.
    subsets: Subsets<'a>,
    /// For each old state, the new states taken so far that hold it.
    holders: Vec<Vec<StateId>>,
    steps: Steps,
    result: Construction,
}

impl Builder<'_> {
    fn build(&mut self, budget: &mut Budget) -> Result<(), LimitReached> {
        for (symbol, _, rules) in by_slot(self.index.leaves()) {
            self.add_rule(symbol, &[], &rules, budget)?;
        }
        let mut taken = 0;
        while taken < self.result.automaton.state_count() {
            let newest = StateId::new(taken);
            taken += 1;
            let mut uses = Vec::new();
            for &member in self.subsets.states(SetId::new(taken)) {
                self.holders[member.index()].push(newest);
                uses.extend_from_slice(self.index.uses(member));
            }
            budget.spend(1 + uses.len())?;
            uses.sort_unstable();
            for (symbol, position, rules) in by_slot(&uses) {
                self.combine(newest, symbol, position, rules, budget)?;
            }
        }
        Ok(())
    }

    /// The new states that can be child `at` for an old rule, when `newest` is first at `position`.
    fn choices(&self, rule: RuleId, at: usize, newest: StateId, position: usize) -> &[StateId] {
        let holders = &self.holders[self.source.rule(rule).children[at].index()];
        let older = holders.strip_suffix(&[newest]).unwrap_or(holders);
        match at.cmp(&position) {
            std::cmp::Ordering::Less => older,
            std::cmp::Ordering::Equal => &holders[older.len()..],
            std::cmp::Ordering::Greater => holders,
        }
    }

    /// Adds every rule for `symbol` in which `newest` occurs first at `position`.
    fn combine(
        &mut self,
        newest: StateId,
        symbol: SymbolId,
        position: usize,
        mut rules: Vec<RuleId>,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let arity = self.source.arity(symbol);
        let mut looked_at = 0;
        rules.retain(|&rule| {
            let blocked =
                (0..arity).find(|&at| self.choices(rule, at, newest, position).is_empty());
            looked_at += blocked.map_or(arity, |at| at + 1);
            blocked.is_none()
        });
        budget.spend(looked_at)?;
        // A depth-first search that fixes one child after another. Each entry is a number of
        // children fixed, the last of them, and the old rules that fit them all.
        let mut open = if rules.is_empty() { Vec::new() } else { vec![(0, newest, rules)] };
        let mut children = Vec::new();
        while let Some((fixed, last, rules)) = open.pop() {
            if fixed > 0 {
                children.truncate(fixed - 1);
                children.push(last);
            }
            if fixed == arity {
                self.add_rule(symbol, &children, &rules, budget)?;
                continue;
            }
            let mut options = Vec::new();
            for &rule in &rules {
                let choices = self.choices(rule, fixed, newest, position);
                budget.spend(2 * choices.len())?;
                options.extend(choices.iter().map(|&choice| (choice, rule)));
            }
            options.sort_unstable();
            for group in options.chunk_by(|a, b| a.0 == b.0).rev() {
                open.push((fixed + 1, group[0].0, group.iter().map(|&(_, rule)| rule).collect()));
            }
        }
        Ok(())
    }

    fn add_rule(
        &mut self,
        symbol: SymbolId,
        children: &[StateId],
        rules: &[RuleId],
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let set = self.subsets.targets(rules, budget)?;
        let members = self.subsets.states(set);
        let Construction { automaton, steps } = &mut self.result;
        let target = StateId::new(set.index() - 1);
        let is_new = target.index() == automaton.state_count();
        if is_new {
            automaton
                .compound_state(('{', '}'), members.iter().map(|&m| self.source.state_name(m)));
            if self.subsets.accepts(set) {
                automaton.set_final(target);
            }
        }
        automaton.push(Some(symbol), children.iter().copied(), target);
        if self.steps.wants(steps.len()) {
            let epsilons = members.iter().flat_map(|&member| self.index.epsilons(member));
            let first = rules.iter().copied().chain(epsilons.map(|used| used.rule));
            let first = first.take(Reason::LONGEST).collect();
            let member_count = members.len();
            let members = members.iter().copied().take(Reason::LONGEST).collect();
            steps.push(Reason { first, second: None, members, member_count, is_new });
        }
        budget.spend(8)?;
        automaton.check_size()
    }
}

/// Groups sorted uses by symbol and position, leaving out epsilon rules.
fn by_slot(uses: &[Use]) -> impl Iterator<Item = (SymbolId, usize, Vec<RuleId>)> {
    uses.chunk_by(|a, b| a.slot == b.slot).filter_map(|group| {
        Some((group[0].slot.0?, group[0].position(), group.iter().map(|used| used.rule).collect()))
    })
}
