//! Figures as files. Users' text stays text in each of them.

mod content;
mod dot;
mod forest;
mod latex;
pub(crate) mod markup;
mod svg;
mod tikz;

pub(crate) use dot::dot;
pub(crate) use forest::forest;
#[cfg(test)]
pub(crate) use latex::latex;
pub(crate) use markup::escape_xml;
pub(crate) use svg::{svg, write_svg_of_trees};

use super::figure::Colour;
use super::scene::Ink;

/// The most nodes in one exported figure.
pub(crate) const MOST_NODES: usize = 250_000;

pub(crate) fn check_size(nodes: usize) -> Result<(), crate::limits::LimitReached> {
    if nodes > MOST_NODES {
        Err(crate::limits::LimitReached::new(MOST_NODES, "nodes in one figure"))
    } else {
        Ok(())
    }
}

const STRONG: [&str; Colour::COUNT] =
    ["1f63a8", "a85400", "0b7355", "9c3d7c", "7a6200", "0d6f85", "b23a2a", "5b51b5"];
const SOFT: [&str; Colour::COUNT] =
    ["d6e7fa", "fde3c4", "cfeee1", "f6dbec", "f6eeb4", "cdeef5", "fbd9d3", "e2defa"];

/// The light theme's value of an ink, as six hex digits.
fn hex(ink: Ink) -> &'static str {
    match ink {
        Ink::None | Ink::Paper => "ffffff",
        Ink::Text => "1d2430",
        Ink::Muted => "5c6675",
        Ink::Line => "6b7585",
        Ink::Faint => "d3d8e0",
        Ink::Shade => "eceff4",
        Ink::Accent => "2456c9",
        Ink::AccentSoft => "e6edfd",
        Ink::Good => "16724a",
        Ink::GoodSoft => "dcf3e6",
        Ink::Bad => "b8281e",
        Ink::BadSoft => "fde6e3",
        Ink::Strong(colour) => STRONG[colour.index()],
        Ink::Soft(colour) => SOFT[colour.index()],
    }
}
