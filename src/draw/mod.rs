//! From trees to pictures. A bench describes a `Figure`; the layout turns it into a `Scene` of
//! shapes; the page and the SVG export draw the same scene.
//!
//! A picture goes through `labels` and `triangles` (sizes), `place` (coordinates), `regions`, `overlay` and `sentence`
//! (what goes round the nodes), `paint` (the nodes) or `arcs` (a dependency tree), and `stacking`, `beats` and `compose` (the whole
//! figure). For the canvas, `words`, `folding` and `fitting` then make it legible. Each uses only those
//! before it.
//!
//! ```
//! use treelab::{draw, text::read_tree};
//!
//! let svg = draw::svg(&[read_tree("(S (NP she) (VP runs))")?]);
//! assert!(svg.contains(">runs<"));
//! # Ok::<(), treelab::text::Diagnostic>(())
//! ```

mod arcs;
mod beats;
mod compose;
pub(crate) mod export;
mod figure;
mod fitting;
mod folding;
mod graph;
mod labels;
mod lens;
pub(crate) mod metrics;
mod overlay;
mod paint;
mod pieces;
mod place;
mod regions;
pub(crate) mod scene;
mod sentence;
mod stacking;
mod tidy;
mod triangles;
mod words;

pub(crate) use figure::*;
pub(crate) use fitting::{Fitted, LEGIBLE, MARGIN, Viewing, room_for_presenting};
pub(crate) use folding::Fold;
pub(crate) use graph::{Graph, Hyperedge, Vertex};
pub(crate) use lens::Lens;
pub(crate) use scene::Scene;
pub(crate) use words::{Line, TRACE_TAG, Word};

use crate::tree::Tree;

/// A standalone SVG document with the trees one below the other.
pub fn svg(trees: &[Tree]) -> String {
    let mut svg = Vec::new();
    // Writing to memory cannot fail.
    _ = export::write_svg_of_trees(&plain(trees), &mut svg);
    String::from_utf8_lossy(&svg).into_owned()
}

/// LaTeX for the `forest` package, an environment for each tree.
pub fn forest(trees: &[Tree]) -> String {
    export::forest(&plain(trees))
}

/// A Graphviz document.
pub fn dot(trees: &[Tree]) -> String {
    export::dot(&plain(trees))
}

fn plain(trees: &[Tree]) -> Figure {
    trees.iter().fold(Figure::default(), |figure, tree| {
        figure.row([Picture::plain(tree, Lens::WHOLE).into()])
    })
}
