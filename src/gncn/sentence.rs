//! Where a group's words are in the sentence.
//!
//! Words can stand apart though their group has no gap, as when a rule leaves the subtrees between
//! them to substitution. Only an adjunction makes a gap in the tree.

use crate::text::ReadTree;
use crate::tree::{NodeId, Tree};

pub(crate) struct Sentence<'a> {
    tree: &'a Tree,
    /// In their order.
    pub words: Vec<NodeId>,
    /// For each node that is one of them.
    positions: Vec<Option<usize>>,
    pub is_of_dependencies: bool,
}

impl<'a> Sentence<'a> {
    pub fn of(ReadTree { tree, order, .. }: &'a ReadTree) -> Self {
        let words = order.words_of(tree, |node| tree.label(node));
        let is_of_dependencies = words.is_some();
        let words =
            words.unwrap_or_else(|| tree.nodes().filter(|&node| tree.is_leaf(node)).collect());
        let mut positions = vec![None; tree.node_count()];
        words.iter().enumerate().for_each(|(at, word)| positions[word.index()] = Some(at));
        Self { tree, words, positions, is_of_dependencies }
    }

    /// Of the words among `nodes`, ascending.
    pub fn positions(&self, nodes: impl IntoIterator<Item = NodeId>) -> Vec<usize> {
        let mut positions =
            Vec::from_iter(nodes.into_iter().filter_map(|node| self.positions[node.index()]));
        positions.sort_unstable();
        positions
    }

    /// As in `kehrte … zurück`.
    pub fn phrase(&self, nodes: &[NodeId]) -> String {
        let word = |&position: &usize| self.tree.label(self.words[position]).as_str();
        let run = |run: &[usize]| Vec::from_iter(run.iter().map(word)).join(" ");
        let positions = self.positions(nodes.iter().copied());
        Vec::from_iter(positions.chunk_by(|a, b| a + 1 == *b).map(run)).join(" … ")
    }

    /// Only said of a dependency tree, where the sentence is what the reader sees.
    pub fn stand_apart(&self, nodes: &[NodeId]) -> bool {
        let positions = || self.positions(nodes.iter().copied());
        self.is_of_dependencies && positions().windows(2).any(|pair| pair[0] + 1 != pair[1])
    }
}
