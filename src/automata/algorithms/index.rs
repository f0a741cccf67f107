//! Finds the rules in which a state is a child, which is how every algorithm here climbs.

use crate::automata::{Automaton, RuleId, StateId, SymbolId};

/// A symbol and a position among its children. Epsilon rules have the symbol `None`.
pub(super) type Slot = (Option<SymbolId>, u32);

/// One occurrence of a state on the left of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::automata) struct Use {
    pub slot: Slot,
    pub rule: RuleId,
}

impl Use {
    pub fn position(self) -> usize {
        self.slot.1 as usize
    }
}

#[derive(Clone, Debug)]
pub(in crate::automata) struct Index {
    /// The rules without children, then each state's uses. Each stretch is sorted.
    uses: Vec<Use>,
    /// Where each stretch ends.
    ends: Vec<u32>,
}

impl Index {
    pub fn new(automaton: &Automaton) -> Self {
        let mut ends = vec![0; automaton.state_count() + 1];
        for (_, rule) in automaton.rules() {
            ends[0] += u32::from(rule.children.is_empty());
            rule.children.iter().for_each(|child| ends[child.index() + 1] += 1);
        }
        // Each count becomes the start of its stretch, and filling moves it to the end.
        let total = ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let mut uses = vec![Use { slot: (None, 0), rule: RuleId::new(0) }; total as usize];
        let mut put = |stretch: usize, used| {
            uses[ends[stretch] as usize] = used;
            ends[stretch] += 1;
        };
        for (id, rule) in automaton.rules() {
            if rule.children.is_empty() {
                put(0, Use { slot: (rule.symbol, 0), rule: id });
            }
            for (position, child) in (0..).zip(rule.children) {
                put(child.index() + 1, Use { slot: (rule.symbol, position), rule: id });
            }
        }
        let mut start = 0;
        for &end in &ends {
            uses[start..end as usize].sort_by_key(|used| used.slot);
            start = end as usize;
        }
        Self { uses, ends }
    }

    pub fn uses(&self, state: StateId) -> &[Use] {
        &self.uses[self.ends[state.index()] as usize..self.ends[state.index() + 1] as usize]
    }

    pub fn uses_in(&self, state: StateId, slot: Slot) -> &[Use] {
        in_slot(self.uses(state), slot)
    }

    pub fn epsilons(&self, state: StateId) -> &[Use] {
        self.uses_in(state, (None, 0))
    }

    pub fn leaves(&self) -> &[Use] {
        &self.uses[..self.ends[0] as usize]
    }

    pub fn leaves_of(&self, symbol: SymbolId) -> &[Use] {
        in_slot(self.leaves(), (Some(symbol), 0))
    }
}

fn in_slot(sorted: &[Use], slot: Slot) -> &[Use] {
    let rest = &sorted[sorted.partition_point(|used| used.slot < slot)..];
    &rest[..rest.partition_point(|used| used.slot == slot)]
}
