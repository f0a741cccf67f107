//! For each state, a smallest tree that takes it, perhaps among those with one label at the root.

use std::borrow::Cow;

use super::language::{Forest, TreeId};
use super::sizes::{Size, Sizes};
use crate::automata::{Automaton, StateId};
use crate::limits::{Budget, LimitReached};
use crate::tree::{Label, NodeId, Tree};

pub(crate) struct Witnesses<'a> {
    automaton: Cow<'a, Automaton>,
    root: Option<Label>,
    forest: Forest,
    trees: Vec<Option<TreeId>>,
}

impl<'a> Witnesses<'a> {
    pub fn new(
        automaton: &'a Automaton,
        root: Option<&Label>,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        let states = automaton.state_count();
        let automaton =
            root.map_or(Cow::Borrowed(automaton), |root| Cow::Owned(automaton.with_twins(root)));
        let (forest, mut trees) = automaton.smallest_subtrees(&Sizes::new(&automaton, budget)?);
        trees.drain(..trees.len() - states);
        Ok(Self { automaton, root: root.cloned(), forest, trees })
    }

    /// The number of nodes.
    pub fn size(&self, state: StateId) -> Option<Size> {
        let size = self.forest.size(self.trees[state.index()]?);
        Some(if self.automaton.is_unranked() { size.div_ceil(2) } else { size })
    }

    pub fn tree(&self, state: StateId, budget: &mut Budget) -> Result<Option<Tree>, LimitReached> {
        let Some(tree) = self.trees[state.index()] else { return Ok(None) };
        let mut tree = self.forest.tree(tree, &self.automaton, budget)?;
        // The automaton may have read the label as "any other".
        if let Some(root) = &self.root {
            tree.label_mut(NodeId::ROOT).clone_from(root);
        }
        Ok(Some(tree))
    }
}

impl Automaton {
    /// Adds a twin of each state, which only those of its trees take that have `root` at the top.
    fn with_twins(&self, root: &Label) -> Self {
        let mut both = self.clone();
        let twins =
            Vec::from_iter(self.states().map(|state| both.fresh_state(self.state_name(state))));
        let root = if self.is_unranked() { self.known_label(root) } else { root.clone() };
        for (_, rule) in self.rules() {
            let mut children = rule.children.to_vec();
            // An epsilon rule keeps the root, and so does taking one more child.
            if rule.symbol.is_none() || self.is_unranked() && !children.is_empty() {
                children[0] = twins[children[0].index()];
            } else if rule.symbol.is_some_and(|symbol| *self.symbol_name(symbol) != root) {
                continue;
            }
            both.push(rule.symbol, children, twins[rule.target.index()]);
        }
        both
    }
}
