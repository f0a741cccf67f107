//! The trees with some output in a language. The pairs of states make a transducer that gives only
//! such outputs, and the preimage is its domain.
//!
//! From the root, a domain has a state for each set of pairs that read one subtree. That is small
//! unless copies are copied again; then most sets are met by no tree. So if it grows fast, the domain is
//! made from the leaves instead, with a state for each set of pairs that *can* read one subtree.

use super::{Pairing, Side};
use crate::automata::{Automaton, Conjunction, Steps};
use crate::collections::{HashMap, HashSet, IndexMap};
use crate::limits::{Budget, LimitReached};
use crate::text::Span;
use crate::xtop::algorithms::domain::Alphabet;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Error, Rule, Semiring, Transducer, unquoted};

pub(crate) struct Preimage {
    pub pairing: Pairing,
    /// It has a rule for each use, in their order, and then those of its start state.
    pub restricted: Transducer,
    pub automaton: Automaton,
    pub is_from_leaves: bool,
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
        let outputs = &*self.adapted(outputs);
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
        let alphabet = self.alphabet_with(outputs);
        let mut attempt = Budget::new(20_000 + 1_000 * restricted.rule_count() as u64);
        let copies = restricted.rules.iter().any(|rule| rule.copied().is_some());
        let from_root = restricted.domain_over(
            alphabet.clone(),
            "preimage",
            semiring,
            if copies { &mut attempt } else { budget },
        );
        let is_from_leaves = copies && from_root.is_err();
        let domain = if is_from_leaves {
            restricted.domain_from_leaves(&alphabet, budget)?
        } else {
            from_root?
        };
        let automaton = domain.trimmed(budget).map_err(|limit| domain.stopped(limit))?;
        Ok(Preimage { pairing, automaton, restricted, is_from_leaves })
    }

    /// Reads each left side as a rule of an automaton, in which a copied subtree must take several states.
    fn domain_from_leaves(
        &self,
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<Automaton, LimitReached> {
        let mut reader = Automaton::new("preimage");
        let states = Vec::from_iter(self.states.iter().map(|name| reader.fresh_state(name)));
        self.initial_states().into_iter().for_each(|state| reader.set_final(states[state.index()]));
        let (any, mut roots) = (reader.fresh_state("any"), HashMap::default());
        let looked_for = HashSet::from_iter(
            self.rules
                .iter()
                .flat_map(|rule| term::variables(&rule.left).filter_map(|(_, guard)| guard)),
        );
        for (name, arities) in alphabet {
            let root = self.symbols.get(name).filter(|symbol| looked_for.contains(symbol));
            let root = root.map(|symbol| {
                *roots.entry(symbol).or_insert_with(|| reader.fresh_state(&format!("is_{name}")))
            });
            for (&arity, target) in arities
                .iter()
                .flat_map(|arity| root.into_iter().chain([any]).map(move |state| (arity, state)))
            {
                reader.add_rule(&unquoted(name), &vec![any; arity], target);
            }
        }
        let (mut conjunctions, mut parts) = (IndexMap::default(), HashMap::default());
        for rule in self.rules.iter().filter(|rule| !self.is_opening(rule)) {
            let mut readers = Vec::from_iter(
                term::variables(&rule.left)
                    .map(|(_, label)| Vec::from_iter(label.map(|symbol| roots[&symbol]))),
            );
            term::calls(&rule.right)
                .for_each(|(state, var)| readers[var].push(states[state.index()]));
            // Going backwards, a node finds the states of its children on top, the first uppermost.
            let mut below = Vec::new();
            let target = states[rule.state.index()];
            for (at, &node) in rule.left.iter().enumerate().rev() {
                let state = if let Node::Symbol(symbol, _) = node {
                    let children = Vec::from_iter(below.drain(below.len() - node.arity()..).rev());
                    if at == 0 {
                        reader.add_rule(&unquoted(self.symbols.name(symbol)), &children, target);
                        break;
                    }
                    *parts.entry((symbol, children)).or_insert_with_key(|(_, children)| {
                        let part = reader.fresh_state("at");
                        reader.add_rule(&unquoted(self.symbols.name(symbol)), children, part);
                        part
                    })
                } else {
                    let members = readers.pop().unwrap_or_default();
                    match members[..] {
                        [] => any,
                        [only] => only,
                        _ => *conjunctions
                            .entry(members)
                            .or_insert_with(|| reader.fresh_state("all")),
                    }
                };
                below.push(state);
            }
            below.into_iter().for_each(|only| reader.add_epsilon(only, target));
        }
        let conjunctions = Vec::from_iter(
            conjunctions.into_iter().map(|(members, target)| Conjunction { members, target }),
        );
        let sets = reader.subset_construction_with(&conjunctions, Steps::Skip, budget)?.automaton;
        let mut minimal = sets.minimized(budget)?;
        minimal.number_states();
        Ok(minimal)
    }
}
