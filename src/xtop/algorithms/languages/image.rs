//! The outputs of a language's trees. Each pair of states becomes a state of an automaton, and each
//! use of a rule becomes rules that read its right side.

use super::{Pairing, Side};
use crate::automata::{Automaton, StateId};
use crate::collections::{HashMap, HashSet};
use crate::limits::{Budget, LimitReached};
use crate::tree::Label;
use crate::xtop::term::Node;
use crate::xtop::{Error, Semiring, Transducer};

pub(crate) struct Image {
    pub pairing: Pairing,
    pub automaton: Automaton,
    /// For each use, how many rules the automaton has once that is done. The last of them, if the use
    /// added any, reads the root of the right side.
    pub rule_ends: Vec<usize>,
}

/// What the automaton of the outputs is for.
#[derive(Clone, Copy)]
pub(super) enum Purpose<'a> {
    /// Equal rules are added once.
    Result,
    /// Every use has a rule of its own, in the symbols under which this automaton reads trees.
    Comparison(&'a Automaton),
}

impl Transducer {
    /// The automaton of the outputs of the trees in `inputs`. A transducer that copies is refused.
    pub fn image(
        &self,
        inputs: &Automaton,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Automaton, Error> {
        Ok(self.image_with_steps(inputs, semiring, budget)?.automaton)
    }

    pub(crate) fn image_with_steps(
        &self,
        inputs: &Automaton,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Image, Error> {
        let source = self.check_for_languages()?;
        let mut used = self.rules.iter().filter(|rule| !semiring.is_zero(rule.weight));
        if let Some((rule, var)) = used.find_map(|rule| Some((rule, rule.copied()?))) {
            let complaint =
                format!("copies {}, so the image need not be regular", rule.variable_name(var));
            let hint = "no automaton can check that two subtrees of any size are alike; the preimage and type checking allow copying";
            return Err(source.refuse(rule, &complaint, hint));
        }
        Ok(Image::new(self, &self.adapted(inputs), Purpose::Result, semiring, budget)?)
    }
}

impl Image {
    /// If rules copy, it also has the outputs in which the copies come from different trees.
    pub(super) fn new(
        transducer: &Transducer,
        inputs: &Automaton,
        purpose: Purpose,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        let pairing = Pairing::new(transducer, Side::Input, inputs, semiring, budget)?;
        let (mut automaton, mut states) = (Automaton::new("image"), HashMap::default());
        for it in &pairing.uses {
            let name = || pairing.name(it.pair, transducer, inputs);
            let state = *states.entry(it.pair).or_insert_with(|| automaton.fresh_state(&name()));
            if it.pair < pairing.starts {
                automaton.set_final(state);
            }
        }
        let ranked = Automaton::new("");
        let reader = if let Purpose::Comparison(outputs) = purpose { outputs } else { &ranked };
        let (mut parts, mut roots, mut rule_ends) =
            (HashMap::default(), HashSet::default(), Vec::new());
        for it in &pairing.uses {
            let mut pieces: Vec<Option<(Label, usize)>> = Vec::new();
            for &node in &transducer.rule(it.rule).right {
                match node {
                    Node::Symbol(symbol, _) => pieces.extend(
                        reader
                            .symbols_for(transducer.spelling().label(symbol), node.arity())
                            .map(Some),
                    ),
                    _ => pieces.push(None),
                }
            }
            budget.spend(16 * pieces.len()).map_err(|limit| automaton.stopped(limit))?;
            // Going backwards, a piece finds the states of its children on top, the first uppermost.
            let (mut below, mut calls) = (Vec::<StateId>::new(), it.calls.iter().rev());
            let mut root = None;
            for (at, piece) in pieces.into_iter().enumerate().rev() {
                let Some((label, arity)) = piece else {
                    below.extend(calls.next().map(|pair| states[pair]));
                    continue;
                };
                let children = Vec::from_iter(below.drain(below.len() - arity..).rev());
                if at == 0 {
                    (root, below) = (Some(label), children);
                } else {
                    below.push(*parts.entry((label, children)).or_insert_with_key(
                        |(label, children)| {
                            let part =
                                automaton.fresh_state(&format!("at_{label}").replace('"', ""));
                            automaton.add_rule(label, children, part);
                            part
                        },
                    ));
                }
            }
            let target = states[&it.pair];
            if !matches!(purpose, Purpose::Result)
                || roots.insert((root.clone(), below.clone(), target))
            {
                match root {
                    Some(label) => automaton.add_rule(&label, &below, target),
                    None => automaton.add_epsilon(below[0], target),
                }
            }
            automaton.check_size()?;
            rule_ends.push(automaton.rule_count());
        }
        Ok(Self { pairing, automaton, rule_ends })
    }
}
