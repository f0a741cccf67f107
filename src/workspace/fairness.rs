//! Which inputs an answer may be tested on: those that are like the task's own.

use crate::collections::{HashSet, IndexMap};
use crate::tree::{Label, NodeId, Tree};

pub(super) struct Fairness {
    /// Each with whether it stands on a leaf.
    symbols: HashSet<(Label, bool)>,
    /// Labels that must have one child, a word.
    tags: HashSet<Label>,
    /// Whether a single leaf is an input.
    has_leaves: bool,
}

fn nodes(trees: &[Tree]) -> impl Iterator<Item = (&Tree, NodeId)> {
    trees.iter().flat_map(|tree| tree.nodes().map(move |node| (tree, node)))
}

fn symbol(tree: &Tree, node: NodeId) -> (Label, bool) {
    (tree.label(node).clone(), tree.is_leaf(node))
}

fn is_over_a_word(tree: &Tree, node: NodeId) -> bool {
    matches!(*tree.children(node), [only] if tree.is_leaf(only))
}

impl Fairness {
    /// For rules that have a language of their own, of which `trees` are samples.
    pub fn of_language(trees: &[Tree]) -> Self {
        Self {
            symbols: nodes(trees).map(|(tree, node)| symbol(tree, node)).collect(),
            tags: HashSet::default(),
            has_leaves: true,
        }
    }

    /// For patterns, which work on any tree. `made` are trees that fit those of the model answer, and `bare` are
    /// such trees with nothing of the `given` ones in them.
    ///
    /// A label of the task stays a word or an inner label, as it is there. If the task has it only over a word, and
    /// the model gives it just one child, it stays over a word: `(, _*)` is then as good as `(, _!)`.
    pub fn of_patterns(given: &[Tree], made: &[Tree], bare: &[Tree]) -> Self {
        let mut is_tag: IndexMap<&Label, bool> = IndexMap::default();
        for (tree, node) in nodes(given) {
            *is_tag.entry(tree.label(node)).or_insert(true) &=
                tree.is_leaf(node) || is_over_a_word(tree, node);
        }
        let mut fair = Self::of_language(given);
        let is_new = |label: &Label| !is_tag.contains_key(label) && !label.is_empty();
        fair.symbols.extend(
            nodes(made)
                .filter(|&(tree, node)| is_new(tree.label(node)))
                .map(|(tree, node)| symbol(tree, node)),
        );
        let labelled = |test: fn(&Tree, NodeId) -> bool| {
            HashSet::from_iter(
                nodes(bare)
                    .filter(|&(tree, node)| test(tree, node))
                    .map(|(tree, node)| tree.label(node)),
            )
        };
        let (over_words, wide) =
            (labelled(is_over_a_word), labelled(|tree, node| tree.children(node).len() > 1));
        is_tag
            .retain(|label, is_tag| *is_tag && over_words.contains(label) && !wide.contains(label));
        Self {
            tags: is_tag.into_keys().cloned().collect(),
            has_leaves: given.iter().any(|tree| tree.node_count() == 1),
            ..fair
        }
    }

    pub fn allows(&self, tree: &Tree) -> bool {
        let is_fair = |node| {
            self.symbols.contains(&symbol(tree, node))
                && (!self.tags.contains(tree.label(node))
                    || tree.is_leaf(node)
                    || is_over_a_word(tree, node))
        };
        (self.has_leaves || tree.node_count() > 1) && tree.nodes().all(is_fair)
    }
}
