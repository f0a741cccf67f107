//! Figures as files. Users' text stays text in each of them.

mod dot;
mod forest;
pub(crate) mod markup;
mod svg;

pub(crate) use dot::dot;
pub(crate) use forest::forest;
pub(crate) use markup::escape_xml;
pub(crate) use svg::{svg, write_svg_of_trees};

use super::figure::{Colour, Mark, Note, Picture, Region, Tone};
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

fn visible_region<'a>(picture: &'a Picture, mark: &Mark) -> Option<&'a Region> {
    picture.regions.get(mark.region?).filter(|region| region.tone != Tone::Hidden)
}

fn visible_notes(mark: &Mark) -> impl Iterator<Item = &Note> {
    mark.notes.iter().filter(|note| note.tone != Tone::Hidden)
}

/// The background and the outline of a node, for formats that draw no regions.
fn node_inks(picture: &Picture, mark: &Mark) -> (Option<Ink>, Option<Ink>) {
    let tint =
        visible_region(picture, mark).map(|region| region.colour).or(mark.colour).map(Ink::Soft);
    match mark.tone {
        Tone::Current => (tint.or(Some(Ink::AccentSoft)), Some(Ink::Accent)),
        Tone::Good => (tint.or(Some(Ink::GoodSoft)), Some(Ink::Good)),
        Tone::Bad => (Some(Ink::BadSoft), Some(Ink::Bad)),
        _ => (tint, (mark.form != super::Form::Symbol).then_some(Ink::Line)),
    }
}

/// The region's name and detail, if `node` is the top of one of its pieces.
fn region_tab(picture: &Picture, node: crate::tree::NodeId) -> Option<String> {
    let mark = &picture.nodes.label(node).mark;
    let continues = picture
        .nodes
        .parent(node)
        .is_some_and(|parent| picture.nodes.label(parent).mark.region == mark.region);
    let region = visible_region(picture, mark).filter(|_| !continues)?;
    Some(format!("{} {}", region.name, region.detail).trim().to_owned())
        .filter(|tab| !tab.is_empty())
}
