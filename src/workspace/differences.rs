//! Finds what differs between two trees whose nodes are paired.
//!
//! A node differs if it has no partner, or has another label, parent or order than its partner. Each node
//! has at most one partner, so only equal trees have no difference.
//!
//! Between `(S (A x) y)` and `(S (B (A x)) y)`, only `B` has no partner. `A` does not count as moved, since
//! its new parent is marked.

use crate::tree::pairing::partners;
use crate::tree::{NodeId, Tree};

/// How far back a child looks for a sister that has a partner.
const LOOK_BACK: usize = 8;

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
    let pairing = Pairing { trees, partners: partners(trees) };
    let differs = [0, 1]
        .map(|side| Vec::from_iter(trees[side].nodes().map(|node| pairing.differs(side, node))));
    let has_odd_child = |side: usize, node| {
        trees[side].children(node).iter().any(|node| differs[side][node.index()])
    };
    let change = |side: usize, node: NodeId| match pairing.partner(side, node) {
        _ if differs[side][node.index()] => Change::Differs,
        Some(partner) if has_odd_child(1 - side, partner) && !has_odd_child(side, node) => {
            Change::Lacks
        }
        _ => Change::None,
    };
    [0, 1].map(|side| trees[side].nodes().map(|node| change(side, node)).collect())
}

impl Pairing<'_> {
    fn partner(&self, side: usize, node: NodeId) -> Option<NodeId> {
        self.partners[side][node.index()]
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
                self.trees[side].parent(node).and_then(|node| self.partner(side, node))
            };
            return is_paired(side, node).or(is_paired(1 - side, partner)).is_some();
        };
        match (self.partner(side, parent), self.partner(1 - side, its_parent)) {
            (Some(expected), Some(_)) if expected != its_parent => true,
            (Some(_), Some(_)) => {
                let before =
                    tree.children(parent)[..tree.position(node)].iter().rev().take(LOOK_BACK);
                let mut partners = before.filter_map(|&node| self.partner(side, node));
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
