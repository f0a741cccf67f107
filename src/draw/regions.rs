//! Groups of nodes as tinted regions, each with a tab that names it and a bridge over each gap.

use super::figure::{Picture, Region, Tone};
use super::paint::{HALF_HEIGHT, Place, SMALL_SIZE, key_of};
use super::scene::{Ink, Item, Layer, Pen, Point, Scene, Shape, Text};
use crate::tree::NodeId;

/// How far the tint reaches beyond a label.
pub(super) const PADDING: f32 = 5.0;
const TAB_GAP: f32 = 1.0;

fn region_of(picture: &Picture, node: NodeId) -> Option<usize> {
    picture.nodes.label(node).mark.region.filter(|&region| region < picture.regions.len())
}

/// The region, if `node` is the top of one of its connected pieces.
fn piece_at(picture: &Picture, node: NodeId) -> Option<usize> {
    region_of(picture, node).filter(|&region| {
        picture.nodes.parent(node).is_none_or(|parent| region_of(picture, parent) != Some(region))
    })
}

/// Calls `visit` for the top of each piece with its region and whether it is the region's first.
fn for_each_piece(picture: &Picture, mut visit: impl FnMut(NodeId, usize, bool)) {
    let mut seen = vec![false; picture.regions.len()];
    for node in picture.nodes.nodes() {
        if let Some(region) = piece_at(picture, node) {
            visit(node, region, !std::mem::replace(&mut seen[region], true));
        }
    }
}

/// Only the first piece carries the detail, so that a cost is not read twice.
fn tab_text(region: &Region, is_first: bool) -> Text {
    let text =
        if is_first { format!("{} {}", region.name, region.detail) } else { region.name.clone() };
    Text::new(text.trim(), SMALL_SIZE + 0.5, Ink::Paper)
}

pub(super) fn tab_widths(picture: &Picture) -> Vec<f32> {
    let mut widths = vec![0.0; picture.nodes.node_count()];
    for_each_piece(picture, |node, region, is_first| {
        let text = tab_text(&picture.regions[region], is_first);
        widths[node.index()] =
            if text.text.is_empty() { 0.0 } else { TAB_GAP + text.width() + 12.0 };
    });
    widths
}

pub(super) fn paint(picture: &Picture, places: &[Place], scene: &mut Scene) {
    let nodes = &picture.nodes;
    let visible =
        |region: usize| Some(&picture.regions[region]).filter(|region| region.tone != Tone::Hidden);
    for node in nodes.nodes() {
        if let Some(region) = region_of(picture, node).and_then(visible) {
            let (key, at) =
                (format!("{}r", key_of(picture, nodes.label(node))), places[node.index()].at);
            let shapes = tint(picture, node, places, Ink::Soft(region.colour));
            scene.items.push(Item {
                key,
                layer: Layer::Region,
                at,
                shapes,
                tags: region.tags.clone(),
                ..Item::default()
            });
        }
    }
    // A gap starts at the first node that leaves the region on the way down to its next piece.
    let mut members: Vec<Vec<NodeId>> = vec![Vec::new(); picture.regions.len()];
    let mut member_above = vec![None; nodes.node_count()];
    for node in nodes.nodes() {
        if let Some(open) = region_of(picture, node).map(|region| &mut members[region]) {
            while open.pop_if(|above| !nodes.contains(*above, node)).is_some() {}
            member_above[node.index()] = open.last().copied();
            open.push(node);
        }
    }
    for_each_piece(picture, |node, region, is_first| {
        let Some(region) = visible(region) else { return };
        let (place, ink, key) =
            (places[node.index()], Ink::Strong(region.colour), key_of(picture, nodes.label(node)));
        let item = |suffix, layer, shapes| Item {
            key: format!("{key}{suffix}"),
            layer,
            at: place.at,
            shapes,
            tags: region.tags.clone(),
            ..Item::default()
        };
        if let Some(above) = member_above[node.index()] {
            scene.items.push(item(
                "b",
                Layer::Edge,
                vec![bridge(places[above.index()], place, ink)],
            ));
        }
        if place.tab_width > 0.0 {
            let width = place.tab_width - TAB_GAP;
            let centre = (place.outward * (place.half_width + TAB_GAP + width / 2.0), 0.0);
            let pen = Pen {
                width: 2.0,
                ..Pen::filled(ink, if region.tone == Tone::Current { Ink::Text } else { Ink::None })
            };
            let tab = Shape::Rect { centre, width, height: 20.0, radius: 10.0, pen };
            scene.items.push(item(
                "t",
                Layer::Card,
                vec![tab, tab_text(region, is_first).at(centre)],
            ));
        }
    });
}

/// The tint around `node`, and between it and each run of its children in the same region.
fn tint(picture: &Picture, node: NodeId, places: &[Place], ink: Ink) -> Vec<Shape> {
    let place = places[node.index()];
    let (width, height) = (2.0 * (place.half_width + PADDING), 2.0 * (HALF_HEIGHT + PADDING));
    let mut shapes = vec![Shape::Rect {
        centre: (0.0, 0.0),
        width,
        height,
        radius: height / 2.0,
        pen: Pen::filled(ink, Ink::None),
    }];
    let is_member = |child: &NodeId| region_of(picture, *child) == region_of(picture, node);
    let relative = |child: &NodeId| {
        (places[child.index()].at.0 - place.at.0, places[child.index()].at.1 - place.at.1)
    };
    for run in
        picture.nodes.children(node).split(|child| !is_member(child)).filter(|run| !run.is_empty())
    {
        // Children far apart have other subtrees hanging between them, so they get an arm each.
        for close in run.chunk_by(|a, b| {
            relative(a).1 == relative(b).1 && (relative(a).0 - relative(b).0).abs() < 260.0
        }) {
            let corners = [(0.0, 0.0), relative(&close[0]), relative(&close[close.len() - 1])];
            shapes.push(Shape::lines(&corners, Pen { width: height, ..Pen::filled(ink, ink) }));
        }
    }
    shapes
}

/// Bows out on the side away from the material in the gap's middle.
fn bridge(above: Place, below: Place, ink: Ink) -> Shape {
    let start: Point = (above.at.0 - below.at.0, above.at.1 - below.at.1);
    let side = below.outward;
    let (from, to) = (
        (start.0 + side * (above.half_width + PADDING), start.1 + 2.0),
        (side * (below.half_width + below.tab_width / 2.0), -10.0),
    );
    let outermost = if side < 0.0 { from.0.min(to.0) } else { from.0.max(to.0) };
    let height = to.1 - from.1;
    let controls = [
        (from.0 + (outermost - from.0) * 0.7 + side * 16.0, from.1),
        (outermost + side * 8.0, to.1 - height * 0.6),
    ];
    Shape::curve([from, controls[0], controls[1], to], Pen::line(ink, 2.0).dashed())
}
