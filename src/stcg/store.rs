//! Shared trees: equal trees have one number, so comparing forests costs only their width.

use super::grammar::Features;
use crate::collections::{IndexSet, SequenceHash, index_type};
use crate::limits::LimitReached;
use crate::tree::Symbol;

const MOST_NODES: usize = 3_000_000;
const MOST_BRANCHES: usize = 40_000_000;

index_type!(pub(super) TreeId);

/// A goal of generation may leave its label or its children open.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub label: Option<Symbol>,
    pub features: Features,
    pub children: Option<Box<[TreeId]>>,
}

#[derive(Clone, Copy)]
pub(super) struct Facts {
    pub size: u32,
    /// A fingerprint of the tree without its features; `None` if anything in it is open.
    pub skeleton: Option<u64>,
    /// A fingerprint of its leaves, in order.
    pub leaves: Run,
}

#[derive(Default)]
pub(super) struct Store {
    nodes: IndexSet<Node>,
    facts: Vec<Facts>,
    branches: usize,
}

impl Store {
    pub fn node(&self, tree: TreeId) -> &Node {
        &self.nodes[tree.index()]
    }

    pub fn children(&self, tree: TreeId) -> &[TreeId] {
        self.node(tree).children.as_deref().unwrap_or_default()
    }

    pub fn facts(&self, tree: TreeId) -> Facts {
        self.facts[tree.index()]
    }

    pub fn leaves(&self, forest: &[TreeId]) -> Run {
        forest.iter().fold(Run::EMPTY, |run, &tree| run.then(self.facts(tree).leaves))
    }

    pub fn add(&mut self, node: Node) -> Result<TreeId, LimitReached> {
        let (index, is_new) = self.nodes.insert_full(node);
        let id = TreeId::new(index);
        if is_new {
            let (node, children) = (self.node(id), self.children(id));
            let label = node.label.filter(|_| node.children.is_some());
            let mut skeleton = label.map(|label| mix(0, label.index() as u64));
            let mut size = 1u32;
            for child in children.iter().map(|&child| self.facts(child)) {
                size = size.saturating_add(child.size);
                skeleton = skeleton.zip(child.skeleton).map(|(a, b)| mix(a, b));
            }
            let leaves = label
                .filter(|_| children.is_empty())
                .map_or_else(|| self.leaves(children), Run::word);
            self.branches += children.len();
            self.facts.push(Facts { size, skeleton, leaves });
        }
        if index >= MOST_NODES {
            Err(LimitReached::new(MOST_NODES, "distinct subtrees"))
        } else if self.branches > MOST_BRANCHES {
            Err(LimitReached::new(MOST_BRANCHES, "branches in distinct subtrees"))
        } else {
            Ok(id)
        }
    }
}

/// Folds `value` into a fingerprint, the same on every platform.
pub(super) fn mix(print: u64, value: u64) -> u64 {
    let stir = |x: u64| (x ^ (x >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(29);
    stir(stir(print.wrapping_add(0x9e37_79b9_7f4a_7c15)).wrapping_add(value))
}

/// The hash of a row of words.
pub(super) type Run = SequenceHash;

impl Run {
    pub(super) fn word(word: Symbol) -> Self {
        Self::of(word.index() as u64)
    }
}
