//! One derivation, taken out of a forest.

use std::fmt;

use smallvec::SmallVec;

use super::Forest;
use super::hypergraph::ROOT;
use crate::limits::{Budget, LimitReached};
use crate::tree::Tree;
use crate::xtop::term::{Node, PreorderBuilder};
use crate::xtop::{MAX_RESULT_SIZE, RuleId, Semiring, write_term};

/// A tree or string that was derived, with its weight. It prints as a term, or as words.
#[derive(Clone, Debug)]
pub struct Output {
    text: String,
    semiring: Semiring,
    pub(crate) cost: f64,
    /// The symbols in preorder.
    pub(crate) symbols: Vec<Node>,
    /// The rules of a leftmost derivation.
    pub(crate) rules: Vec<RuleId>,
}

impl Output {
    /// The weight, to 13 digits.
    pub fn weight(&self) -> f64 {
        self.semiring.weight(self.cost)
    }

    /// The weight to six digits, even where it is too small for [`Self::weight`].
    pub(crate) fn shown_weight(&self) -> String {
        self.semiring.show(self.cost)
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// An edge, and which derivation of each tail to take: the best, unless it is listed.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    edge: u32,
    /// Positions in ascending order, with their ranks.
    ranks: SmallVec<[(u32, u32); 2]>,
}

impl Choice {
    pub fn first(edge: usize) -> Self {
        Self { edge: edge as u32, ranks: SmallVec::new() }
    }

    pub fn edge(&self) -> usize {
        self.edge as usize
    }

    pub fn rank(&self, position: usize) -> usize {
        let listed = self.ranks.iter().find(|&&(at, _)| at as usize == position);
        listed.map_or(0, |&(_, rank)| rank as usize)
    }

    /// Varying only this tail and later ones reaches each choice in exactly one way.
    pub fn first_to_vary(&self) -> usize {
        self.ranks.last().map_or(0, |&(position, _)| position as usize)
    }

    /// The same with the next derivation at `position`.
    pub fn varied(&self, position: usize) -> Self {
        let mut next = self.clone();
        match next.ranks.last_mut() {
            Some((at, rank)) if *at as usize == position => *rank += 1,
            _ => next.ranks.push((position as u32, 1)),
        }
        next
    }

    /// What it adds to a [`MemoryUse`] to keep this as a candidate.
    pub fn size(&self) -> usize {
        5 + self.ranks.len()
    }
}

/// Counts what a search keeps, in units of about a node, so that memory stays bounded.
#[derive(Default)]
pub(super) struct MemoryUse(usize);

impl MemoryUse {
    pub fn add(&mut self, size: usize) -> Result<(), LimitReached> {
        self.0 += size;
        if self.0 > MAX_RESULT_SIZE {
            return Err(LimitReached::new(MAX_RESULT_SIZE, "nodes kept while listing results"));
        }
        Ok(())
    }
}

impl Forest<'_> {
    /// Spells out the root's derivation of this `rank`.
    pub(super) fn output(
        &self,
        rank: usize,
        cost: f64,
        choice: impl Fn(usize, usize) -> Choice,
        memory: &mut MemoryUse,
        budget: &mut Budget,
    ) -> Result<Output, LimitReached> {
        let (mut symbols, mut rules) = (Vec::new(), Vec::new());
        let enter = |item, rank| {
            let choice = choice(item, rank);
            (self.right(choice.edge()).iter(), choice, 0)
        };
        let mut open = vec![enter(ROOT, rank)];
        memory.add(8)?;
        while let Some((nodes, choice, position)) = open.last_mut() {
            budget.spend(1)?;
            match nodes.next() {
                None => _ = open.pop(),
                Some(Node::Call(..)) => {
                    let below =
                        enter(self.graph.tail(choice.edge(), *position), choice.rank(*position));
                    *position += 1;
                    if nodes.len() == 0 {
                        open.pop();
                    }
                    rules.extend(self.graph.edges[below.1.edge()].rule);
                    open.push(below);
                    memory.add(1)?;
                }
                Some(&symbol @ Node::Symbol(name, _)) => {
                    symbols.push(symbol);
                    LimitReached::check_tree(symbols.len())?;
                    memory.add(1 + self.transducer.symbols.name(name).len() / 12)?;
                }
                Some(_) => {}
            }
        }
        let mut text = String::new();
        write_term(&mut text, symbols.iter().copied(), |text, node| {
            if let Node::Symbol(symbol, _) = node {
                text.push_str(self.transducer.symbols.name(symbol));
            }
        });
        Ok(Output { text, semiring: self.semiring, cost, symbols, rules })
    }

    /// An output of this forest as a tree, unless it is a string.
    pub fn tree(&self, output: &Output) -> Option<Tree> {
        if self.makes_strings() {
            return None;
        }
        let mut builder = PreorderBuilder::default();
        for &node in &output.symbols {
            if let Node::Symbol(symbol, arity) = node {
                builder.push(self.transducer.symbols.name(symbol).clone(), arity as usize);
            }
        }
        Some(builder.finish())
    }
}
