//! Makes rules from some nodes of a tree: an initial tree that has them as its group, and the
//! auxiliary trees that fill its gaps.
//!
//! The group also takes the nodes where the paths to the chosen ones part. Of a path between two
//! of its nodes, a stretch can be a gap if the node below it has the label of its first, since an
//! auxiliary tree has one label at its root and its foot. Any other node on the path joins the group.
//!
//! In `(S (A (A (A a b) b) b) c)`, choose `a` and `c`. Their paths part at `S`, and the two upper
//! `A` are a gap. That gives `(S (A a ...↓) c)`, and `(A A* ...↓)` for each of the two.

use super::notation::spelled;
use super::{Grammar, Sentence};
use crate::collections::{HashMap, IndexSet};
use crate::text::ReadTree;
use crate::tree::{NodeId, Tree, Visit};

/// What `otherwise` costs if it has to be added. Each new rule costs 1, and so is preferred.
const OTHERWISE: &str = "otherwise @5";

pub(crate) struct Extraction {
    /// The lines to add to the grammar.
    pub rules: Vec<String>,
    /// For each node, whether it is in the new group, in one of its gaps, or neither.
    pub parts: Vec<Part>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Part {
    Outside,
    Group,
    Gap,
}

/// `None` if nothing is chosen.
pub(crate) fn extract(grammar: &Grammar, read: &ReadTree, chosen: &[NodeId]) -> Option<Extraction> {
    let tree = &read.tree;
    let words = read.order.dependencies(tree, |node| tree.label(node));
    let is_of_forms = words.is_none() && Sentence::of(read).is_of_dependencies;
    let mut is_loose = vec![is_of_forms; tree.node_count()];
    let mut is_chosen = vec![false; tree.node_count()];
    chosen.iter().for_each(|node| is_chosen[node.index()] = true);
    let mut is_relation = vec![false; tree.node_count()];
    // A word comes with its tag and its relation, and may have other dependents anywhere.
    for word in words.iter().flat_map(|words| &words.words) {
        let is_meant = tree.descendants(word.tag).any(|node| is_chosen[node.index()]);
        [word.tag, word.relation].iter().for_each(|node| is_chosen[node.index()] |= is_meant);
        (is_loose[word.relation.index()], is_relation[word.relation.index()]) = (true, true);
    }
    // For each node, how many of its children lead to a chosen one.
    let mut ways = vec![0; tree.node_count()];
    for node in tree.nodes().rev() {
        if let Some(parent) =
            tree.parent(node).filter(|_| is_chosen[node.index()] || ways[node.index()] > 0)
        {
            ways[parent.index()] += 1;
        }
    }
    let is_kept = |node: NodeId| is_chosen[node.index()] || ways[node.index()] > 1;
    let is_on_path = |node: &NodeId| is_chosen[node.index()] || ways[node.index()] > 0;
    let top = tree.nodes().find(|&node| is_kept(node))?;

    let mut parts = vec![Part::Outside; tree.node_count()];
    // The first node of each auxiliary tree, with the node under its foot.
    let mut feet = HashMap::default();
    for end in tree.descendants(top).filter(|&node| is_kept(node)) {
        let above = tree.ancestors(end).skip(1).take_while(|&node| end != top && !is_kept(node));
        let mut path = Vec::from_iter([end].into_iter().chain(above));
        path.reverse();
        let mut lowest = HashMap::default();
        lowest.extend(
            path.iter().filter(|&&node| !tree.is_leaf(node)).map(|&node| (tree.label(node), node)),
        );
        // The root of the auxiliary tree that the path is in.
        let mut root: Option<NodeId> = None;
        for node in path {
            if root.is_none_or(|root| tree.label(root) == tree.label(node)) {
                feet.extend(root.map(|root| (root, node)));
                root = lowest.get(tree.label(node)).filter(|&&lowest| lowest > node).map(|_| node);
            }
            parts[node.index()] = if root.is_some() { Part::Gap } else { Part::Group };
        }
    }

    // A construction is the same whatever its head's own relation is.
    let slot = Some(top).filter(|top| is_relation[top.index()] && !chosen.contains(top));
    let writer = Writer { tree, slot, is_on_path: &is_on_path, is_loose: &is_loose };
    let initial = writer.elementary(top, None, |node| parts[node.index()] == Part::Group);
    let gaps = tree.descendants(top).filter_map(|root| Some((root, *feet.get(&root)?)));
    let auxiliaries =
        IndexSet::from_iter(gaps.map(|(root, foot)| writer.elementary(root, Some(foot), |_| true)));
    let is_open = auxiliaries.iter().chain([&initial]).any(|rule| rule.contains("...↓"));
    let names = |stem: &'static str| {
        let is_free = |name: &String| grammar.rules.iter().all(|rule| rule.name != *name);
        (1..).map(move |number| format!("{stem}{number}")).filter(is_free)
    };
    let named = names("group").zip([initial]).chain(names("gap").zip(auxiliaries));
    let mut rules = Vec::from_iter(named.map(|(name, tree)| format!("{name} = {tree}")));
    let needs_otherwise = (is_open || top != NodeId::ROOT) && grammar.otherwise.is_none();
    rules.extend(needs_otherwise.then(|| OTHERWISE.into()));
    Some(Extraction { rules, parts })
}

struct Writer<'a> {
    tree: &'a Tree,
    slot: Option<NodeId>,
    is_on_path: &'a dyn Fn(&NodeId) -> bool,
    is_loose: &'a [bool],
}

impl Writer<'_> {
    /// The nodes on the paths from `top` down to `foot`, but for those that are not `is_own`.
    fn elementary(
        &self,
        top: NodeId,
        foot: Option<NodeId>,
        is_own: impl Fn(NodeId) -> bool,
    ) -> String {
        let tree = self.tree;
        let below = |node: NodeId| tree.children(node).iter().copied().find(self.is_on_path);
        let past_gap = |node| {
            std::iter::successors(Some(node), |&node| below(node)).find(|&node| is_own(node))
        };
        // `None` is an ellipsis.
        let rule = Tree::unfold(Some(top), |node| {
            let Some(node) = node.filter(|&node| Some(node) != foot) else {
                return (node, Vec::new());
            };
            let own = tree
                .children(node)
                .iter()
                .map(|child| past_gap(*child).filter(|_| (self.is_on_path)(child)));
            let mut children = Vec::from_iter(own);
            if self.is_loose[node.index()] && (node == top || children.contains(&None)) {
                children =
                    children.into_iter().flat_map(|child| [None, child]).chain([None]).collect();
            }
            children.dedup();
            (Some(node), children)
        });
        let mut text = String::new();
        for visit in rule.walk(NodeId::ROOT) {
            match visit {
                Visit::Enter(node) => {
                    text.extend((node != NodeId::ROOT).then_some(' '));
                    text.extend((!rule.is_leaf(node)).then_some('('));
                    match *rule.label(node) {
                        own @ Some(_) if own == self.slot => text += "$Relation",
                        Some(own) => text += &spelled(tree.label(own)),
                        None => text += "...↓",
                    }
                    text.extend((foot.is_some() && *rule.label(node) == foot).then_some('*'));
                }
                Visit::Leave(node) => text.extend((!rule.is_leaf(node)).then_some(')')),
            }
        }
        text
    }
}
