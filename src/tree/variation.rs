//! Random trees that are like some given ones.

use fastrand::Rng;

use super::{NodeId, Tree};

/// Where a node of the new tree comes from: a tree, a node of it, and whether it is borrowed.
type Source<'a> = (&'a Tree, NodeId, bool);

fn any_node(tree: &Tree, random: &mut Rng) -> NodeId {
    NodeId::new(random.u32(..tree.node_count() as u32) as usize)
}

/// One of `trees` with one small change, which may take a label or a subtree from another.
pub(crate) fn changed(trees: &[Tree], random: &mut Rng) -> Option<Tree> {
    let (tree, donor) = (pick(trees, random)?, pick(trees, random)?);
    let (node, gift, kind) = (any_node(tree, random), any_node(donor, random), random.u8(..7));
    if kind == 0 {
        return Some(
            tree.map(|own, label| if own == node { donor.label(gift) } else { label }.clone()),
        );
    }
    let Some(parent) = tree.parent(node) else { return Some(donor.subtree(gift)) };
    let (at, other) =
        (tree.position(node), random.u32(..tree.children(parent).len() as u32) as usize);
    Some(with_children(tree, parent, &|children| match kind {
        1 => children[at] = (donor, gift, true),
        2 => children.insert(at, (donor, gift, true)),
        3 => children.push((donor, gift, true)),
        4 => _ = children.remove(at),
        5 => children.swap(at, other),
        _ => children[at] = children[other],
    }))
}

/// One of `trees` with a run of siblings repeated `times`, or the part between a node and one below it.
pub(crate) fn stretched(trees: &[Tree], times: usize, random: &mut Rng) -> Option<Tree> {
    let tree = pick(trees, random)?;
    let lower = any_node(tree, random);
    let parent = tree.parent(lower)?;
    if random.bool() {
        let at = tree.position(lower);
        let (run, place) = (
            at..tree.children(parent).len().min(at + 1 + usize::from(random.u8(..3) == 0)),
            random.u32(..=at as u32) as usize,
        );
        return Some(with_children(tree, parent, &|children| {
            let copies = children[run.clone()].repeat(times);
            children.splice(place..place, copies);
        }));
    }
    let above = Vec::from_iter(tree.ancestors(parent));
    let alike = above.iter().find(|&&node| tree.label(node) == tree.label(lower));
    let upper = *alike.or(pick(&above, random))?;
    Some(Tree::unfold((NodeId::ROOT, 0), |(node, round)| {
        let (node, round) =
            if node == lower && round < times { (upper, round + 1) } else { (node, round) };
        (tree.label(node).clone(), tree.children(node).iter().map(move |&child| (child, round)))
    }))
}

/// Unlike `Rng::choice`, it picks the same whatever the size of a pointer.
pub(crate) fn pick<'a, T>(items: &'a [T], random: &mut Rng) -> Option<&'a T> {
    items.get(random.u32(..items.len().max(1) as u32) as usize)
}

fn with_children<'a>(
    tree: &'a Tree,
    parent: NodeId,
    change: &dyn Fn(&mut Vec<Source<'a>>),
) -> Tree {
    Tree::unfold((tree, NodeId::ROOT, false), |(source, node, is_borrowed): Source| {
        let mut children =
            Vec::from_iter(source.children(node).iter().map(|&child| (source, child, is_borrowed)));
        if node == parent && !is_borrowed {
            change(&mut children);
        }
        (source.label(node).clone(), children)
    })
}
