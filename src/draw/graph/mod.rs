//! State graphs with hyperedges, laid out in columns from the leaves' states on the left.
//!
//! Tones do not affect the layout, so a graph that is uncovered step by step stays still. The cost
//! is about lines times columns: it is meant for graphs that a person can read.

mod columns;
mod layers;
mod paint;

pub(super) use paint::lay_out;

use super::figure::{Colour, Tags, Tone};

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Hyperedge>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Vertex {
    pub label: String,
    /// Drawn with a double ring.
    pub accepting: bool,
    pub tone: Tone,
    pub colour: Option<Colour>,
    pub tags: Tags,
}

/// An arrow from any number of vertices, in order, to one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hyperedge {
    pub sources: Vec<usize>,
    pub target: usize,
    pub label: String,
    pub tone: Tone,
    pub tags: Tags,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draw::scene::Shape;

    fn random_graph(seed: u64) -> Graph {
        let mut random = fastrand::Rng::with_seed(seed);
        let states = random.usize(1..8);
        let vertex = |n| Vertex { label: "q".repeat(1 + n * 3 % 11), ..Vertex::default() };
        let edge = |_| Hyperedge {
            sources: (0..random.usize(..4)).map(|_| random.usize(..states)).collect(),
            target: random.usize(..states),
            label: "f".repeat(random.usize(1..9)),
            ..Hyperedge::default()
        };
        Graph {
            vertices: (0..states).map(vertex).collect(),
            edges: (0..seed % 20).map(edge).collect(),
        }
    }

    #[test]
    fn boxes_lie_inside_the_scene_and_apart() {
        for graph in (0..100).map(random_graph) {
            let scene = lay_out(&graph);
            let boxes = scene.items.iter().filter_map(|item| match item.shapes[0] {
                Shape::Rect { width, height, .. } => Some((item.at, width / 2.0, height / 2.0)),
                _ => None,
            });
            let boxes: Vec<_> = boxes.collect();
            assert_eq!(boxes.len(), graph.vertices.len() + graph.edges.len());
            for (i, &((x, y), across, down)) in boxes.iter().enumerate() {
                assert!(
                    x >= across
                        && x + across <= scene.width
                        && y >= down
                        && y + down <= scene.height
                );
                for &((u, v), wide, tall) in &boxes[..i] {
                    assert!((x - u).abs() > across + wide || (y - v).abs() > down + tall);
                }
            }
            assert!(!format!("{scene:?}").contains("NaN"));
        }
        assert_eq!(lay_out(&Graph::default()).items, []);
    }

    #[test]
    fn hiding_a_hyperedge_moves_nothing() {
        let mut graph = random_graph(15);
        let whole = lay_out(&graph);
        graph.edges[3].tone = Tone::Hidden;
        let part = lay_out(&graph);
        assert!(part.items.len() < whole.items.len());
        assert!(part.items.iter().all(|item| whole.items.contains(item)));
    }
}
