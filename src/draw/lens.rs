//! Chooses the part of a huge tree that becomes a picture at all. `folding` then fits that to the canvas.

use std::collections::VecDeque;
use std::ops::Range;

use super::figure::{Edge, Mark, Shown, Tone, Triangle};
use crate::collections::HashMap;
use crate::prose::{counted, thousands};
use crate::tree::{NodeId, Shape, Tree};

/// About how many nodes to draw, and around which one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lens {
    pub centre: NodeId,
    pub nodes: usize,
}

impl Lens {
    pub const WHOLE: Self = Self { centre: NodeId::ROOT, nodes: usize::MAX };
    /// For a small figure in a panel.
    pub const THUMBNAIL: Self = Self { centre: NodeId::ROOT, nodes: 40 };
}

/// Once a tree has to be folded, a smaller part of it is easier to read and quicker to step through.
const MOST_WHEN_FOLDED: usize = 64;
const LEVELS_ABOVE: usize = 6;
const LEVELS_BELOW: usize = 16;
const CHILDREN_IN_VIEW: usize = 24;
/// A full address costs as much as its node is deep.
const ADDRESS_STEPS: usize = 256;

enum Seed {
    Node(NodeId),
    Above(NodeId),
    Siblings { nearest: NodeId, count: usize },
}

pub(super) fn in_view(
    shape: &Shape,
    lens: Lens,
    mut mark: impl FnMut(NodeId) -> Mark,
) -> Tree<Shown> {
    let address = |node| {
        Some(if lens.nodes == usize::MAX {
            String::new()
        } else {
            shape.last_steps(node, ADDRESS_STEPS)
        })
    };
    let until = |node: NodeId| node.index() + shape.size(node);
    if shape.node_count() <= lens.nodes {
        return Tree::unfold(NodeId::ROOT, |node| {
            (
                Shown {
                    mark: mark(node),
                    node,
                    address: address(node),
                    until: until(node),
                    triangle: None,
                },
                shape.children(node).iter().copied(),
            )
        });
    }
    let centre = shape.node(lens.centre.index()).unwrap_or_default();
    let path: Vec<NodeId> = shape.ancestors(centre).take(LEVELS_ABOVE + 1).collect();
    let top = path[path.len() - 1];
    let open = open_nodes(shape, &path, lens.nodes.min(MOST_WHEN_FOLDED));
    let stand_in = |node, label| {
        let mark = Mark { tone: Tone::Faded, edge: Edge::Dashed, ..Mark::new(label) };
        Shown { mark, node, address: None, until: until(node), triangle: None }
    };
    Tree::unfold(shape.parent(top).map_or(Seed::Node(top), Seed::Above), |seed| match seed {
        Seed::Above(parent) => {
            let label = format!("{} above", counted(shape.node_count() - shape.size(top), "node"));
            (stand_in(parent, label), vec![Seed::Node(top)])
        }
        Seed::Siblings { nearest, count } => {
            (stand_in(nearest, format!("{} more", thousands(count))), Vec::new())
        }
        Seed::Node(node) => {
            let children = shape.children(node);
            let mut seeds = Vec::new();
            if let Some(&Range { start, end }) = open.get(&node) {
                seeds.extend(
                    (start > 0)
                        .then(|| Seed::Siblings { nearest: children[start - 1], count: start }),
                );
                seeds.extend(children[start..end].iter().copied().map(Seed::Node));
                seeds.extend(
                    children
                        .get(end)
                        .map(|&nearest| Seed::Siblings { nearest, count: children.len() - end }),
                );
            }
            let nodes = shape.size(node) - 1;
            let triangle = (seeds.is_empty() && nodes > 0).then(|| Triangle {
                nodes,
                lines: vec![counted(nodes, "node")],
                tone: Tone::Plain,
            });
            (
                Shown {
                    mark: mark(node),
                    node,
                    address: address(node),
                    until: until(node),
                    triangle,
                },
                seeds,
            )
        }
    })
}

/// The nodes whose children are drawn, with which children. Nodes nearest the centre open first.
fn open_nodes(shape: &Shape, path: &[NodeId], mut room: usize) -> HashMap<NodeId, Range<usize>> {
    let mut open = HashMap::default();
    let mut queue = VecDeque::from([(path[0], 0)]);
    for (distance, pair) in path.windows(2).enumerate() {
        let children = shape.children(pair[1]);
        let end = (shape.position(pair[0]) + CHILDREN_IN_VIEW / 2)
            .max(CHILDREN_IN_VIEW)
            .min(children.len());
        let window = end.saturating_sub(CHILDREN_IN_VIEW)..end;
        room = room.saturating_sub(window.len());
        queue.extend(
            children[window.clone()]
                .iter()
                .filter(|&&child| child != pair[0])
                .map(|&child| (child, distance + 1)),
        );
        open.insert(pair[1], window);
    }
    for level in 0..LEVELS_BELOW {
        for _ in 0..queue.len() {
            let Some((node, distance)) = queue.pop_front() else { break };
            let shown = shape.children(node).len().min(CHILDREN_IN_VIEW);
            if distance > level {
                queue.push_back((node, distance));
            } else if shown <= room || node == path[0] {
                room = room.saturating_sub(shown);
                open.insert(node, 0..shown);
                queue.extend(
                    shape.children(node)[..shown].iter().map(|&child| (child, distance + 1)),
                );
            }
        }
    }
    open
}
