//! State graphs with hyperedges.

use super::figure::{Colour, Tags, Tone};
use super::scene::{Ink, Item, Scene, Text};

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

/// Lists the vertices one below the other.
pub(super) fn lay_out(graph: &Graph) -> Scene {
    let item = |(i, vertex): (usize, &Vertex)| Item {
        key: format!("vertex{i}"),
        at: (100.0, 15.0 + 30.0 * i as f32),
        shapes: vec![Text::new(&vertex.label, 16.0, Ink::Text).at((0.0, 0.0))],
        ..Item::default()
    };
    let items = graph.vertices.iter().enumerate().map(item).collect();
    Scene { width: 200.0, height: 30.0 * graph.vertices.len() as f32, items, focus: None }
}
