//! Finds what differs between two trees, by pairing their nodes.
//!
//! After GumTree (Falleri and others, 2014), in three linear passes. A subtree that occurs once in each
//! tree is paired with itself. A node is then paired with a namesake over the same child. What is left
//! is paired from the top down. A node differs if it has no partner, or has another label, parent or
//! order than its partner. Each node has at most one partner, so only equal trees have no difference.
//!
//! Between `(S (A x) y)` and `(S (B (A x)) y)`, the first pass pairs `(A x)` and `y`, and the second
//! the roots. Only `B` is left, and `A` does not count as moved, since its new parent is marked.

use std::hash::BuildHasher;

use crate::collections::{FxBuildHasher, HashMap};
use crate::tree::{NodeId, Tree};

/// How far ahead a child looks for a namesake.
const LOOK_AHEAD: usize = 8;

struct Pairing<'a> {
    trees: [&'a Tree; 2],
    partners: [Vec<Option<NodeId>>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Change {
    None,
    Differs,
    /// Its own children are as they should be, but its partner has one that differs.
    Lacks,
}

/// For each node of each tree.
pub(super) fn differences(left: &Tree, right: &Tree) -> [Vec<Change>; 2] {
    let trees = [left, right];
    let mut pairing = Pairing { trees, partners: trees.map(|it| vec![None; it.node_count()]) };
    let digests = trees.map(digests);
    pairing.pair_unique_subtrees(&digests);
    pairing.pair_parents();
    pairing.pair_downwards(&digests);
    let differs =
        [0, 1].map(|side| Vec::from_iter(trees[side].nodes().map(|it| pairing.differs(side, it))));
    let has_odd_child =
        |side: usize, node| trees[side].children(node).iter().any(|it| differs[side][it.index()]);
    let change = |side: usize, node: NodeId| match pairing.partner(side, node) {
        _ if differs[side][node.index()] => Change::Differs,
        Some(partner) if has_odd_child(1 - side, partner) && !has_odd_child(side, node) => {
            Change::Lacks
        }
        _ => Change::None,
    };
    [0, 1].map(|side| trees[side].nodes().map(|node| change(side, node)).collect())
}

/// Of each subtree. They only guide the pairing, so a collision cannot hide a difference.
fn digests(tree: &Tree) -> Vec<u64> {
    let mut digests = vec![0; tree.node_count()];
    for node in tree.nodes().rev() {
        let children: Vec<u64> = tree.children(node).iter().map(|it| digests[it.index()]).collect();
        digests[node.index()] = FxBuildHasher.hash_one((tree.label(node).as_str(), children));
    }
    digests
}

impl Pairing<'_> {
    fn partner(&self, side: usize, node: NodeId) -> Option<NodeId> {
        self.partners[side][node.index()]
    }

    /// Does nothing unless both are free.
    fn pair(&mut self, a: NodeId, b: NodeId) {
        if self.partner(0, a).is_none() && self.partner(1, b).is_none() {
            (self.partners[0][a.index()], self.partners[1][b.index()]) = (Some(b), Some(a));
        }
    }

    fn pair_unique_subtrees(&mut self, digests: &[Vec<u64>; 2]) {
        let [left, right] = self.trees;
        let unique = [0, 1].map(|side| {
            let mut nodes = HashMap::default();
            for node in self.trees[side].nodes() {
                let entry = nodes.entry(digests[side][node.index()]);
                entry.and_modify(|only| *only = None).or_insert(Some(node));
            }
            nodes
        });
        for a in left.nodes() {
            let only = |side: usize| *unique[side].get(&digests[0][a.index()])?;
            if let (None, Some(_), Some(b)) = (self.partner(0, a), only(0), only(1)) {
                left.descendants(a).zip(right.descendants(b)).for_each(|(a, b)| self.pair(a, b));
            }
        }
    }

    fn pair_parents(&mut self) {
        let [left, right] = self.trees;
        for a in left.nodes().rev() {
            let partners = left.children(a).iter().filter_map(|&child| self.partner(0, child));
            let is_free_namesake =
                |&b: &NodeId| self.partner(1, b).is_none() && left.label(a) == right.label(b);
            if let Some(b) = partners.filter_map(|it| right.parent(it)).find(is_free_namesake) {
                self.pair(a, b);
            }
        }
    }

    fn pair_downwards(&mut self, digests: &[Vec<u64>; 2]) {
        let [left, right] = self.trees;
        self.pair(NodeId::ROOT, NodeId::ROOT);
        for a in left.nodes() {
            let Some(b) = self.partner(0, a) else { continue };
            let is_equal = |a: NodeId, b: NodeId| digests[0][a.index()] == digests[1][b.index()];
            self.pair_children(a, b, &is_equal);
            self.pair_children(a, b, &|a, b| left.label(a) == right.label(b));
            let [ours, theirs] = self.free_children(a, b);
            if ours.len() == theirs.len() {
                for (a, b) in ours.into_iter().zip(theirs) {
                    // One of the two may be the other with a node put on top.
                    let wrapped = right.children(b).iter().map(|&b| (a, b));
                    let unwrapped = left.children(a).iter().map(|&a| (a, b));
                    let (a, b) =
                        wrapped.chain(unwrapped).find(|&(a, b)| is_equal(a, b)).unwrap_or((a, b));
                    self.pair(a, b);
                }
            }
        }
    }

    fn free_children(&self, a: NodeId, b: NodeId) -> [Vec<NodeId>; 2] {
        [(0, a), (1, b)].map(|(side, node)| {
            let children = self.trees[side].children(node).iter().copied();
            children.filter(|&child| self.partner(side, child).is_none()).collect()
        })
    }

    /// Pairs free children that are alike, in order: those in the same place first.
    fn pair_children(&mut self, a: NodeId, b: NodeId, is_alike: &dyn Fn(NodeId, NodeId) -> bool) {
        let (ours, theirs) = (self.trees[0].children(a), self.trees[1].children(b));
        if ours.len() == theirs.len() {
            ours.iter()
                .zip(theirs)
                .filter(|(a, b)| is_alike(**a, **b))
                .for_each(|(a, b)| self.pair(*a, *b));
            return;
        }
        let ([ours, theirs], mut next) = (self.free_children(a, b), 0);
        for a in ours {
            if let Some(skipped) =
                theirs[next..].iter().take(LOOK_AHEAD).position(|&b| is_alike(a, b))
            {
                self.pair(a, theirs[next + skipped]);
                next += skipped + 1;
            }
        }
    }

    fn differs(&self, side: usize, node: NodeId) -> bool {
        let (tree, other) = (self.trees[side], self.trees[1 - side]);
        let Some(partner) = self.partner(side, node) else { return true };
        if tree.label(node) != other.label(partner) {
            return true;
        }
        // Under a parent that was added or removed, a node has not moved by itself.
        let (Some(parent), Some(its_parent)) = (tree.parent(node), other.parent(partner)) else {
            let is_paired = |side: usize, node| {
                self.trees[side].parent(node).and_then(|it| self.partner(side, it))
            };
            return is_paired(side, node).or(is_paired(1 - side, partner)).is_some();
        };
        match (self.partner(side, parent), self.partner(1 - side, its_parent)) {
            (Some(expected), Some(_)) if expected != its_parent => true,
            (Some(_), Some(_)) => {
                let before =
                    tree.children(parent)[..tree.position(node)].iter().rev().take(LOOK_AHEAD);
                let mut partners = before.filter_map(|&it| self.partner(side, it));
                partners.next().is_some_and(|earlier| earlier > partner)
            }
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::read_tree;

    fn marked(left: &str, right: &str) -> [String; 2] {
        let trees = [left, right].map(|text| read_tree(text).unwrap());
        let differs = differences(&trees[0], &trees[1]);
        [0, 1].map(|i| {
            let nodes = trees[i].nodes().filter(|node| differs[i][node.index()] == Change::Differs);
            nodes.map(|node| trees[i].label(node).as_str()).collect()
        })
    }

    #[test]
    fn only_what_changed_is_marked() {
        assert_eq!(marked("(S a (B b) c)", "(S a x (B y) c)"), ["b", "xy"]);
        assert_eq!(marked("(S (A x) y)", "(S (B (A x)) y)"), ["", "B"]);
        assert_eq!(marked("(S (A (C x) z) y)", "(S (B (A (C x) w)) y)"), ["z", "Bw"]);
        assert_eq!(marked("(S (A x) (B y) z)", "(S (B y) (A x) z)"), ["B", "A"]);
        assert_eq!(marked("(S (N w) (N w) (V w))", "(S (N w) (M w) (V w))"), ["N", "M"]);
        assert_eq!(marked("(S (N w) (N w))", "(S (N w) (P (N w)))"), ["", "P"]);
        assert_eq!(marked("(S a b)", "(R (S a b))"), ["", "R"]);
    }

    #[test]
    fn something_is_marked_just_if_the_trees_differ() {
        let mut random = fastrand::Rng::with_seed(15);
        let mut tree = || {
            Tree::unfold(0, |depth| {
                let children = if depth < 2 { random.usize(0..3) } else { 0 };
                (["a", "b", "c"][random.usize(0..3)].into(), vec![depth + 1; children])
            })
        };
        for _ in 0..20_000 {
            let (left, right): (Tree, Tree) = (tree(), tree());
            let is_marked =
                |a, b| differences(a, b).iter().flatten().any(|&it| it == Change::Differs);
            assert_eq!(is_marked(&left, &right), left != right, "{left:?} {right:?}");
            assert!(!is_marked(&left, &left));
        }
    }
}
