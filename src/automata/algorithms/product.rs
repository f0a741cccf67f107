//! The product construction, over the pairs of states that some tree reaches.

use super::construction::{Construction, Reason, Steps};
use crate::automata::{Automaton, RuleId, StateId};
use crate::collections::IndexSet;
use crate::limits::{Budget, LimitReached};

impl Automaton {
    /// An automaton for the trees that both accept, over the symbols of both.
    pub fn intersection(&self, other: &Self, budget: &mut Budget) -> Result<Self, LimitReached> {
        let [first, other] = self.aligned(other)?;
        Ok(first.product(&other, Steps::Skip, budget)?.automaton)
    }

    pub(crate) fn product(
        &self,
        other: &Self,
        steps: Steps,
        budget: &mut Budget,
    ) -> Result<Construction, LimitReached> {
        let mut automaton = self.blank_copy();
        automaton.adopt_alphabet(other);
        let result = Construction { automaton, steps: Vec::new() };
        let mut builder =
            Builder { left: self, right: other, pairs: IndexSet::default(), steps, result };
        match builder.build(budget) {
            Ok(()) => Ok(builder.result),
            Err(limit) => Err(builder.result.automaton.stopped(limit)),
        }
    }
}

struct Builder<'a> {
    left: &'a Automaton,
    right: &'a Automaton,
    /// Pair n is the new state n.
    pairs: IndexSet<(StateId, StateId)>,
    steps: Steps,
    result: Construction,
}

impl Builder<'_> {
    fn build(&mut self, budget: &mut Budget) -> Result<(), LimitReached> {
        let (left, right) = (self.left.index(), self.right.index());
        let symbols = self.left.symbols_in(self.right);
        for a in left.leaves() {
            let symbol = a.slot.0.and_then(|symbol| symbols[symbol.index()]);
            for b in symbol.map_or(&[][..], |symbol| right.leaves_of(symbol)) {
                self.combine(a.rule, b.rule, (0, 0), budget)?;
            }
        }
        let mut newest = 0;
        while let Some(&(p, q)) = self.pairs.get_index(newest) {
            budget.spend(1 + left.uses(p).len())?;
            for a in left.uses(p) {
                let Some(symbol) = a.slot.0 else {
                    let target = (self.left.rule(a.rule).target, q);
                    self.add_rule(Some(a.rule), None, &[StateId::new(newest)], target)?;
                    continue;
                };
                let Some(symbol) = symbols[symbol.index()] else { continue };
                for b in right.uses_in(q, (Some(symbol), a.slot.1)) {
                    self.combine(a.rule, b.rule, (newest, a.position()), budget)?;
                }
            }
            for b in right.epsilons(q) {
                let target = (p, self.right.rule(b.rule).target);
                self.add_rule(None, Some(b.rule), &[StateId::new(newest)], target)?;
            }
            newest += 1;
        }
        Ok(())
    }

    /// Pairs two rules if their children are pairs no later than `newest`, which must come first
    /// at `position`: so each pair of rules is added once.
    fn combine(
        &mut self,
        a: RuleId,
        b: RuleId,
        (newest, position): (usize, usize),
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let (left, right) = (self.left.rule(a), self.right.rule(b));
        let mut children = Vec::new();
        for (at, (&p, &q)) in left.children.iter().zip(right.children).enumerate() {
            budget.spend(1)?;
            match self.pairs.get_index_of(&(p, q)) {
                Some(pair) if pair < newest || (pair == newest && at >= position) => {
                    children.push(StateId::new(pair));
                }
                _ => return Ok(()),
            }
        }
        budget.spend(4)?;
        self.add_rule(Some(a), Some(b), &children, (left.target, right.target))
    }

    fn add_rule(
        &mut self,
        a: Option<RuleId>,
        b: Option<RuleId>,
        children: &[StateId],
        (p, q): (StateId, StateId),
    ) -> Result<(), LimitReached> {
        let Construction { automaton, steps } = &mut self.result;
        let (target, is_new) = self.pairs.insert_full((p, q));
        let target = StateId::new(target);
        if is_new {
            let names = [self.left.state_name(p), self.right.state_name(q)];
            automaton.compound_state(('[', ']'), names.into_iter());
            if self.left.is_final(p) && self.right.is_final(q) {
                automaton.set_final(target);
            }
        }
        let symbol = a.and_then(|a| self.left.rule(a).symbol);
        automaton.push(symbol, children.iter().copied(), target);
        if self.steps.wants(steps.len()) {
            steps.push(Reason {
                first: a.into_iter().collect(),
                second: b,
                members: vec![p, q],
                member_count: 2,
                is_new,
            });
        }
        automaton.check_size()
    }
}
