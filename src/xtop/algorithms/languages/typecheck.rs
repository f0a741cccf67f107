//! Looks for a smallest input with an output outside a language.
//!
//! That is a smallest tree in the preimage of the complement, but neither is built. The outputs are
//! compared with the language by antichains, with each rule priced at the input that it reads. So
//! the cheapest run on a bad output is the derivation from a smallest input.
//!
//! That comparison lets each copy of a subtree come from a tree of its own, and pays for the first only.
//! If it finds nothing there is nothing, and no counterexample is smaller than what it finds. But with
//! the first copy in place of the others, that input may have no bad output. Then `copies` decides.

use std::collections::hash_map::Entry;
use std::fmt;

use super::copies::Copies;
use super::image::{Image, Purpose};
use super::pairing::Use;
use crate::automata::{Automaton, StateId, Witnesses};
use crate::collections::HashMap;
use crate::limits::{Budget, LimitReached};
use crate::tree::Tree;
use crate::xtop::term;
use crate::xtop::term::{Node, PreorderBuilder};
use crate::xtop::{Error, RuleId, Semiring, Transducer, term_text};

/// An input with an output that is not well formed. Labels are spelled as in the rules.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// No input with fewer nodes has such an output.
    pub input: Tree,
    /// The smallest such output of that input.
    pub output: Tree,
    /// A leftmost derivation.
    pub(crate) rules: Vec<RuleId>,
    /// For each node of the output, the rule that wrote it.
    pub(crate) writers: Vec<RuleId>,
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} gives {}", term_text(&self.input), term_text(&self.output))
    }
}

impl Transducer {
    /// Proves that every output of every tree in `inputs` is in `outputs`, or shows that one is not.
    pub fn typecheck(
        &self,
        inputs: &Automaton,
        outputs: &Automaton,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Option<Counterexample>, Error> {
        self.check_for_languages()?;
        let (inputs, outputs) = (&*self.adapted(inputs), &*self.adapted(outputs));
        let image = Image::new(self, inputs, Purpose::Comparison(outputs), semiring, budget)?;
        let Some(uses) = image.cheapest_outside(outputs, |used| used.price, budget)? else {
            return Ok(None);
        };
        let guess = self.input_of(&image, &uses, inputs, budget)?;
        if let Some(found) = self.bad_output(&guess, outputs, semiring, budget)? {
            return Ok(Some(found));
        }
        let inputs = inputs.unranked_with(self.spelling().labels())?;
        let Some(input) =
            inputs.smallest_wanted(&mut Copies::new(self, outputs, semiring), budget)?
        else {
            return Ok(None);
        };
        Ok(Some(
            self.bad_output(&input, outputs, semiring, budget)?
                .expect("its profile has a bad output"),
        ))
    }

    /// A smallest tree of `inputs` that has an output. If there is none, every type check holds.
    pub(crate) fn smallest_readable(
        &self,
        inputs: &Automaton,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Option<Counterexample>, Error> {
        self.typecheck(inputs, &Automaton::new("nothing"), semiring, budget)
    }

    /// On a single tree, copies cannot fail to agree.
    fn bad_output(
        &self,
        input: &Tree,
        outputs: &Automaton,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Option<Counterexample>, LimitReached> {
        let image = Image::new(self, &only(input), Purpose::Comparison(outputs), semiring, budget)?;
        let written = |it: &Use| (self.rule(it.rule).right.len() - it.calls.len()) as u64;
        let Some(uses) = image.cheapest_outside(outputs, written, budget)? else { return Ok(None) };
        let rules = Vec::from_iter(uses.iter().map(|used| used.rule));
        let (mut output, mut writers) = (PreorderBuilder::default(), Vec::new());
        let mut next = rules.iter().map(|&id| (id, self.rule(id).right.iter()));
        let mut open = Vec::from_iter(next.next());
        while let Some((id, nodes)) = open.last_mut() {
            match nodes.next() {
                Some(&Node::Symbol(symbol, arity)) => {
                    output.push(self.symbols.name(symbol).clone(), arity as usize);
                    writers.push(*id);
                }
                Some(_) => open.extend(next.next()),
                None => _ = open.pop(),
            }
        }
        let first = self.rule(rules[0]).state;
        let leads_there = |id: &&RuleId| {
            self.has_several_starts && self.rule(**id).right == [Node::Call(first, 0)]
        };
        let opening = self.rules_of(Self::START).iter().find(leads_there);
        let rules = opening.into_iter().chain(&rules).copied().collect();
        Ok(Some(Counterexample {
            input: self.spelling().named(input),
            output: output.finish(),
            rules,
            writers,
        }))
    }

    /// The input that the first copies of a leftmost derivation read.
    fn input_of(
        &self,
        image: &Image,
        uses: &[&Use],
        inputs: &Automaton,
        budget: &mut Budget,
    ) -> Result<Tree, LimitReached> {
        let nodes = uses.iter().fold(0, |nodes: u64, it| nodes.saturating_add(it.price));
        LimitReached::check_tree(usize::try_from(nodes).unwrap_or(usize::MAX))?;
        // For each use, the one that reads each of its variables.
        let (mut readers, mut later) = (vec![Vec::new(); uses.len()], Vec::new());
        for (number, it) in uses.iter().enumerate().rev() {
            readers[number].resize(it.holes.len(), None);
            for (_, var) in term::calls(&self.rule(it.rule).right) {
                readers[number][var] = readers[number][var].or(later.pop());
            }
            later.push(number);
        }
        let (mut input, mut witnesses) = (PreorderBuilder::default(), HashMap::default());
        let enter = |number: usize| (number, self.rule(uses[number].rule).left.iter(), 0..);
        let mut open = vec![enter(0)];
        while let Some((number, nodes, variables)) = open.last_mut() {
            let (it, readers) = (uses[*number], &readers[*number]);
            let var = match nodes.next() {
                Some(&Node::Symbol(symbol, arity)) => {
                    input.push(self.spelling().label(symbol).clone(), arity as usize);
                    continue;
                }
                Some(_) => variables.next().unwrap_or_default(),
                None => {
                    open.pop();
                    continue;
                }
            };
            if let Some(reader) = readers[var] {
                open.push(enter(reader));
                continue;
            }
            let label = self.rule(it.rule).labels_ahead(image.pairing.pairs[it.pair].label)[var];
            if let Entry::Vacant(place) = witnesses.entry(label) {
                place.insert(Witnesses::new(
                    inputs,
                    label.map(|symbol| self.spelling().label(symbol)),
                    budget,
                )?);
            }
            let deleted =
                witnesses[&label].tree(it.holes[var], budget)?.expect("the use has its price");
            deleted.nodes().for_each(|node| {
                input.push(deleted.label(node).clone(), deleted.children(node).len())
            });
        }
        Ok(input.finish())
    }
}

impl Image {
    /// A cheapest leftmost derivation of a tree that `outputs` rejects.
    fn cheapest_outside(
        &self,
        outputs: &Automaton,
        price: impl Fn(&Use) -> u64,
        budget: &mut Budget,
    ) -> Result<Option<Vec<&Use>>, LimitReached> {
        let mut origins = vec![None; self.automaton.rule_count()];
        for (it, end) in self.pairing.uses.iter().zip(&self.rule_ends) {
            origins[end - 1] = Some(it);
        }
        let prices = Vec::from_iter(origins.iter().map(|origin| origin.map_or(0, &price)));
        let run = self.automaton.cheapest_counterexample(&prices, outputs, budget)?;
        Ok(run.map(|run| run.into_iter().filter_map(|rule| origins[rule.index()]).collect()))
    }
}

/// The automaton that accepts `tree` alone.
fn only(tree: &Tree) -> Automaton {
    let mut automaton = Automaton::new("");
    let states: Vec<StateId> =
        tree.nodes().map(|node| automaton.state(&node.index().to_string())).collect();
    automaton.set_final(states[0]);
    for node in tree.nodes() {
        let children =
            Vec::from_iter(tree.children(node).iter().map(|child| states[child.index()]));
        automaton.add_rule(tree.label(node), &children, states[node.index()]);
    }
    automaton
}
