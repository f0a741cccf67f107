//! Cuts a tree down for as long as it still fails.

use super::{Label, NodeId, Tree};

/// Each label with whether its node must stay.
type Marked = Tree<(Label, bool)>;

#[derive(Clone, Copy)]
enum Cut {
    /// Puts a descendant in a node's place.
    Hoist(NodeId, NodeId),
    /// Removes a run of this many siblings.
    Remove(NodeId, usize),
}

/// Never cuts the `kept` nodes. `still_fails` answers `None` to give up. Also says whether no single cut is left.
pub(crate) fn shrink(
    tree: &Tree,
    kept: &[NodeId],
    still_fails: &mut dyn FnMut(&Tree) -> Option<bool>,
) -> (Tree, bool) {
    let (mut smallest, mut tree) = (tree.clone(), tree.map(|_, label| (label.clone(), false)));
    for &node in kept.iter().filter(|node| node.index() < smallest.node_count()) {
        tree.label_mut(node).1 = true;
    }
    let count_kept = |tree: &Marked| tree.nodes().filter(|&node| tree.label(node).1).count();
    let kept = count_kept(&tree);
    // Go round the nodes, and stop after a whole round without a cut.
    let (mut at, mut fruitless) = (0, 0);
    'nodes: while fruitless < tree.node_count() {
        for cut in cuts(&tree, tree.node(at % tree.node_count()).unwrap_or_default()) {
            let smaller = apply(&tree, cut);
            if count_kept(&smaller) < kept {
                continue;
            }
            let candidate = smaller.map(|_, (label, _)| label.clone());
            match still_fails(&candidate) {
                None => return (smallest, false),
                Some(false) => {}
                Some(true) => {
                    (tree, smallest, fruitless) = (smaller, candidate, 0);
                    continue 'nodes;
                }
            }
        }
        (at, fruitless) = (at % tree.node_count() + 1, fruitless + 1);
    }
    (smallest, true)
}

/// The largest cuts first. In a large tree the sizes halve, so that it shrinks in few steps.
fn cuts(tree: &Marked, node: NodeId) -> Vec<Cut> {
    const TRY_ALL_UP_TO: usize = 60;
    let halving = |from: usize| {
        std::iter::successors(Some(from), |size| Some(size / 2)).take_while(|&size| size > 0)
    };
    let mut below: Vec<NodeId> = tree.descendants(node).skip(1).collect();
    below.sort_by_cached_key(|&below| tree.size(below));
    if below.len() > TRY_ALL_UP_TO {
        let largest_child =
            tree.children(node).iter().copied().max_by_key(|&child| tree.size(child));
        let spine: Vec<_> = std::iter::successors(largest_child, |&node| {
            tree.children(node).iter().copied().max_by_key(|&child| tree.size(child))
        })
        .collect();
        below = halving(spine.len())
            .map(|depth| spine[depth - 1])
            .chain(tree.children(node).iter().copied().take(TRY_ALL_UP_TO))
            .collect();
    }
    let later_siblings =
        tree.parent(node).map_or(0, |parent| tree.children(parent).len() - tree.position(node));
    halving(later_siblings)
        .map(|run| Cut::Remove(node, run))
        .chain(below.into_iter().map(|below| Cut::Hoist(node, below)))
        .collect()
}

fn apply(tree: &Marked, cut: Cut) -> Marked {
    Tree::unfold(NodeId::ROOT, |node| {
        let node = match cut {
            Cut::Hoist(old, new) if old == node => new,
            _ => node,
        };
        let mut children = tree.children(node).to_vec();
        if let Cut::Remove(first, run) = cut
            && tree.parent(first) == Some(node)
        {
            children.drain(tree.position(first)..tree.position(first) + run);
        }
        (tree.label(node).clone(), children)
    })
}
