//! Reversal: a rule's sides change places, and its states move across to the same variables.

use crate::collections::IndexSet;
use crate::limits::{Budget, LimitReached};
use crate::tree::Symbol;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Rule, RuleId, Transducer};

/// A reversed transducer, and the rule that each of its rules comes from.
#[derive(Clone, Debug)]
pub(in crate::xtop) struct Reversal {
    pub transducer: Transducer,
    pub originals: Vec<RuleId>,
}

impl Rule {
    /// The label that each variable must have. An epsilon rule passes on the one that is `demanded` of it.
    pub(crate) fn labels_ahead(&self, demanded: Option<Symbol>) -> Vec<Option<Symbol>> {
        let inherited = demanded.filter(|_| self.is_epsilon());
        term::variables(&self.left).map(|(_, label)| label.or(inherited)).collect()
    }

    /// The rule reversed; `state` gives the new state for a call whose variable demands a label.
    ///
    /// This is exact only if the rule is linear and nondeleting. Otherwise the result still
    /// matches wherever the true reversal would, and has a call for each copy.
    pub(crate) fn reversed(
        &self,
        mut state: impl FnMut(StateId, Option<Symbol>) -> StateId,
    ) -> Self {
        let left = term::map_calls(&self.right, |_, _| Node::Var(None));
        let mut right = self.left.clone();
        let variables: Vec<_> = term::variables(&self.left).collect();
        variables.iter().for_each(|&(at, _)| right[at] = Node::Words(0));
        let (mut names, mut copies) = (Vec::new(), Vec::new());
        for (new, (called, var)) in term::calls(&self.right).enumerate() {
            let (at, label) = variables[var];
            let call = Node::Call(state(called, label), new as u32);
            if right[at] == Node::Words(0) {
                right[at] = call
            } else {
                copies.push(call)
            }
            names.push(self.variable_name(var));
        }
        if !copies.is_empty() {
            right = [&[Node::Words(copies.len() as u32 + 1)], &right[..], &copies[..]].concat();
        }
        Self { left, right, names, ..*self }
    }
}

impl Transducer {
    /// The reversal, which is made once.
    ///
    /// A label constraint becomes a demand on the output, so a state is split by the label that it
    /// has to give.
    pub(super) fn reversed(&self, budget: &mut Budget) -> Result<&Reversal, LimitReached> {
        if let Some(reversal) = self.reversal.get() {
            return Ok(reversal);
        }
        let mut states = IndexSet::from_iter([(Self::START, None)]);
        let (mut rules, mut origins) = (Vec::new(), Vec::new());
        let mut size = crate::xtop::Size::default();
        let mut next = 0;
        while let Some(&(state, demand)) = states.get_index(next) {
            for &id in self.rules_of(state) {
                let rule = self.rule(id);
                budget.spend(1)?;
                if let (Node::Symbol(root, _) | Node::Var(Some(root)), Some(demand)) =
                    (rule.left[0], demand)
                    && root != demand
                {
                    continue;
                }
                let inherited = demand.filter(|_| rule.is_epsilon());
                let reversed = rule.reversed(|called, label| {
                    StateId::new(states.insert_full((called, label.or(inherited))).0)
                });
                size.add(&reversed)?;
                rules.push(Rule { state: StateId::new(next), ..reversed });
                origins.push(id);
            }
            next += 1;
        }
        let names = states.iter().map(|&(state, _)| self.state_name(state).clone()).collect();
        let mut transducer = Self::new(self.symbols.clone(), names, rules, false);
        transducer.notation = self.notation;
        Ok(self.reversal.get_or_init(|| Box::new(Reversal { transducer, originals: origins })))
    }
}
