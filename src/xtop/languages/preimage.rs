//! The trees with some output in a language. The pairs of states make a transducer that gives only
//! such outputs, and the preimage is its domain.

use super::{Pairing, Side};
use crate::automata::Automaton;
use crate::limits::Budget;
use crate::text::Span;
use crate::tiburon::term::{self, Node, StateId};
use crate::xtop::{Error, Rule, Semiring, Transducer};

pub(crate) struct Preimage {
    pub pairing: Pairing,
    /// It has a rule for each use, in their order, and then those of its start state.
    pub restricted: Transducer,
    pub automaton: Automaton,
}

impl Transducer {
    /// The automaton of the trees that have some output in `outputs`. A deleted subtree may hold the
    /// symbols of the rules and those of `outputs`.
    pub fn preimage(
        &self,
        outputs: &Automaton,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Automaton, Error> {
        Ok(self.preimage_with_steps(outputs, semiring, budget)?.automaton)
    }

    pub(crate) fn preimage_with_steps(
        &self,
        outputs: &Automaton,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Preimage, Error> {
        self.check_for_languages()?;
        let pairing = Pairing::new(self, Side::Output, outputs, semiring, budget)?;
        let state = |pair: usize| StateId::new(pair + 1);
        let mut rules = Vec::new();
        for it in &pairing.uses {
            let (rule, mut calls) = (self.rule(it.rule), it.calls.iter());
            let right = term::map_calls(&rule.right, |_, var| {
                Node::Call(state(*calls.next().expect("each call has a pair")), var as u32)
            });
            rules.push(Rule { state: state(it.pair), right, weight: None, ..rule.clone() });
        }
        rules.extend((0..pairing.starts).map(|pair| Rule::opening(state(pair), Span::default())));
        let names = (0..pairing.pairs.len()).map(|pair| pairing.name(pair, self, outputs).into());
        let states = std::iter::once("start".into()).chain(names).collect();
        let mut restricted = Self::new(self.symbols.clone(), states, rules, false);
        (restricted.notation, restricted.has_several_starts) = (self.notation, true);
        let domain =
            restricted.domain_over(self.alphabet_with(outputs), "preimage", semiring, budget)?;
        Ok(Preimage { pairing, automaton: domain.trimmed(budget)?, restricted })
    }
}
