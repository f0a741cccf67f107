//! The sides of rules, as flat lists of nodes in preorder: a subterm is a slice, substitution is
//! splicing, and nothing needs to recurse.

use crate::collections::index_type;
use crate::tree::{Symbol, Tree, TreeBuilder};

index_type!(
    /// A state's position in its transducer or grammar.
    pub(crate) StateId
);

/// One node of a rule's side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Node {
    /// A symbol and its number of children.
    Symbol(Symbol, u32),
    /// On the left: a variable, with the label it demands. Variables are numbered from the left.
    Var(Option<Symbol>),
    /// On the right: a state and the variable it reads. In a grammar the variable is 0.
    Call(StateId, u32),
    /// The root of a string's right side, and its number of items.
    Words(u32),
}

impl Node {
    pub(crate) fn arity(self) -> usize {
        match self {
            Self::Symbol(_, arity) | Self::Words(arity) => arity as usize,
            Self::Var(_) | Self::Call(..) => 0,
        }
    }
}

/// One past the last node of the subterm that starts at `at`.
pub(crate) fn end(term: &[Node], mut at: usize) -> usize {
    let mut missing = 1;
    while missing > 0 {
        missing = missing + term[at].arity() - 1;
        at += 1;
    }
    at
}

pub(crate) fn subterm(term: &[Node], at: usize) -> &[Node] {
    &term[at..end(term, at)]
}

/// Where each child of the node at `at` starts.
pub(crate) fn children(term: &[Node], at: usize) -> impl Iterator<Item = usize> {
    let mut previous = None;
    (0..term[at].arity()).map(move |_| *previous.insert(previous.map_or(at + 1, |p| end(term, p))))
}

/// The states called and the variables they read, from left to right.
pub(crate) fn calls(term: &[Node]) -> impl DoubleEndedIterator<Item = (StateId, usize)> {
    term.iter().filter_map(|node| match *node {
        Node::Call(state, var) => Some((state, var as usize)),
        _ => None,
    })
}

/// The position of each variable and the label it demands.
pub(crate) fn variables(term: &[Node]) -> impl Iterator<Item = (usize, Option<Symbol>)> {
    term.iter().enumerate().filter_map(|(at, node)| match *node {
        Node::Var(label) => Some((at, label)),
        _ => None,
    })
}

/// `term` with every call replaced.
pub(crate) fn map_calls(term: &[Node], mut call: impl FnMut(StateId, usize) -> Node) -> Vec<Node> {
    let replace = |node: &Node| match *node {
        Node::Call(state, var) => call(state, var as usize),
        other => other,
    };
    term.iter().map(replace).collect()
}

/// `term` with `part` in place of the subterm at `at`.
pub(crate) fn replaced(term: &[Node], at: usize, part: &[Node]) -> Vec<Node> {
    [&term[..at], part, &term[end(term, at)..]].concat()
}

/// The same term as an arena tree, whose node numbers are the term's positions.
pub(crate) fn to_tree(term: &[Node]) -> Tree<Node> {
    let mut builder = PreorderBuilder::default();
    for &node in term {
        builder.push(node, node.arity());
    }
    builder.finish()
}

/// Builds a tree from labels in preorder, each with its number of children.
pub(crate) struct PreorderBuilder<L> {
    builder: TreeBuilder<L>,
    missing: Vec<usize>,
}

impl<L> Default for PreorderBuilder<L> {
    fn default() -> Self {
        Self { builder: TreeBuilder::new(), missing: Vec::new() }
    }
}

impl<L> PreorderBuilder<L> {
    pub(crate) fn push(&mut self, label: L, arity: usize) {
        if let Some(missing) = self.missing.last_mut() {
            *missing -= 1;
        }
        self.builder.open(label);
        self.missing.push(arity);
        while self.missing.pop_if(|missing| *missing == 0).is_some() {
            self.builder.close();
        }
    }

    pub(crate) fn finish(self) -> Tree<L> {
        self.builder.finish()
    }
}
