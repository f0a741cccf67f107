//! Finds the rules in which a state is a child, which is how every algorithm here climbs.

use super::{Automaton, RuleId, StateId, SymbolId};

/// A symbol and a position among its children. Epsilon rules have the symbol `None`.
pub(super) type Slot = (Option<SymbolId>, u32);

/// One occurrence of a state on the left of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Use {
    pub slot: Slot,
    pub rule: RuleId,
}

impl Use {
    pub fn position(self) -> usize {
        self.slot.1 as usize
    }
}

#[derive(Clone, Debug)]
pub(super) struct Index {
    /// For each state, sorted.
    uses: Vec<Vec<Use>>,
    /// The rules without children, sorted.
    leaves: Vec<Use>,
}

impl Index {
    pub fn new(automaton: &Automaton) -> Self {
        let mut uses = vec![Vec::new(); automaton.state_count()];
        let mut leaves = Vec::new();
        for (id, rule) in automaton.rules() {
            if rule.children.is_empty() {
                leaves.push(Use { slot: (rule.symbol, 0), rule: id });
            }
            for (position, child) in (0..).zip(rule.children) {
                uses[child.index()].push(Use { slot: (rule.symbol, position), rule: id });
            }
        }
        uses.iter_mut().chain([&mut leaves]).for_each(|list| list.sort_by_key(|used| used.slot));
        Self { uses, leaves }
    }

    pub fn uses(&self, state: StateId) -> &[Use] {
        &self.uses[state.index()]
    }

    pub fn uses_in(&self, state: StateId, slot: Slot) -> &[Use] {
        in_slot(self.uses(state), slot)
    }

    pub fn epsilons(&self, state: StateId) -> &[Use] {
        self.uses_in(state, (None, 0))
    }

    pub fn leaves(&self) -> &[Use] {
        &self.leaves
    }

    pub fn leaves_of(&self, symbol: SymbolId) -> &[Use] {
        in_slot(&self.leaves, (Some(symbol), 0))
    }
}

fn in_slot(sorted: &[Use], slot: Slot) -> &[Use] {
    let rest = &sorted[sorted.partition_point(|used| used.slot < slot)..];
    &rest[..rest.partition_point(|used| used.slot == slot)]
}
