//! Tidy layout with variable widths, in linear time and without recursion.
//!
//! As in Reingold and Tilford's and van der Ploeg's methods, subtrees are pushed together until
//! their contours touch, and a parent is centred over its outer children. Packing from the left
//! leaves small middle subtrees hugging their left neighbour, so we also pack from the right and
//! take the mean. Every constraint is linear, so the mean keeps them all, and a tree's mirror
//! image gets the mirrored layout.

use crate::tree::{NodeId, Shape};

/// The room that a node needs to each side of its anchor, and how many levels it blocks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub left: f32,
    pub right: f32,
    pub levels: usize,
}

/// A forest's leftmost and rightmost reach on each level, the deepest first, less `shift`.
struct Contour {
    reach: Vec<(f64, f64)>,
    shift: f64,
}

/// Each node's anchor, with the root at 0.
pub(super) fn anchors(shape: &Shape, extents: &[Extent], gap: f32) -> Vec<f32> {
    let (from_left, from_right) =
        (pack(shape, extents, gap.into(), false), pack(shape, extents, gap.into(), true));
    let mut anchors = vec![0.0; shape.node_count()];
    for node in shape.nodes() {
        if let Some(parent) = shape.parent(node) {
            anchors[node.index()] = anchors[parent.index()]
                + (from_left[node.index()] - from_right[node.index()]) / 2.0;
        }
    }
    anchors.into_iter().map(|x| x as f32).collect()
}

/// Each node's offset from its parent.
fn pack(shape: &Shape, extents: &[Extent], gap: f64, mirrored: bool) -> Vec<f64> {
    let mut offsets = vec![0.0; shape.node_count()];
    let mut finished: Vec<Contour> = Vec::new();
    for node in shape.postorder() {
        let mut children: Vec<(NodeId, Contour)> = shape
            .children(node)
            .iter()
            .copied()
            .zip(finished.drain(finished.len() - shape.children(node).len()..))
            .collect();
        if mirrored {
            children.reverse();
        }
        let (mut forest, mut last) = (Contour { reach: Vec::new(), shift: 0.0 }, 0.0);
        for (child, mut contour) in children {
            last = forest.clearance(&contour, gap).unwrap_or(0.0);
            offsets[child.index()] = last;
            contour.shift += last;
            forest = forest.joined(contour);
        }
        for child in shape.children(node) {
            offsets[child.index()] -= last / 2.0;
        }
        forest.shift -= last / 2.0;
        let Extent { left, right, levels } = extents[node.index()];
        let (left, right) = if mirrored { (right, left) } else { (left, right) };
        let own = (-f64::from(left) - forest.shift, f64::from(right) - forest.shift);
        forest.reach.extend(std::iter::repeat_n(own, levels));
        finished.push(forest);
    }
    offsets
}

impl Contour {
    /// How far `next` must move to stand clear to the right. Costs the lesser height.
    fn clearance(&self, next: &Self, gap: f64) -> Option<f64> {
        let levels = self.reach.iter().rev().zip(next.reach.iter().rev());
        levels.map(|(mine, its)| mine.1 + self.shift + gap - its.0 - next.shift).reduce(f64::max)
    }

    /// Writes the shorter contour into the taller one, which is what keeps the whole linear.
    fn joined(self, right: Self) -> Self {
        let (mut tall, short) =
            if self.reach.len() >= right.reach.len() { (self, right) } else { (right, self) };
        let shift = short.shift - tall.shift;
        for (kept, added) in tall.reach.iter_mut().rev().zip(short.reach.iter().rev()) {
            *kept = (kept.0.min(added.0 + shift), kept.1.max(added.1 + shift));
        }
        tall
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::Tree;

    #[test]
    fn boxes_never_overlap_and_parents_are_centred() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let tree = Tree::unfold(0, |depth| {
                (depth, vec![depth + 1; if depth < 5 { random.usize(0..4) } else { 0 }])
            });
            let extent = |_| Extent {
                left: random.u8(1..60).into(),
                right: random.u8(1..60).into(),
                levels: 1,
            };
            let extents: Vec<_> = tree.nodes().map(extent).collect();
            let x = anchors(&tree, &extents, 10.0);
            let mut reach = [f32::MIN; 6];
            for node in tree.nodes() {
                let (i, depth) = (node.index(), *tree.label(node));
                assert!(x[i] - extents[i].left >= reach[depth] + 9.99);
                reach[depth] = x[i] + extents[i].right;
                if let (Some(first), Some(last)) =
                    (tree.children(node).first(), tree.children(node).last())
                {
                    assert!((x[first.index()] + x[last.index()] - 2.0 * x[i]).abs() < 0.01);
                }
            }
        }
    }
}
