//! Groups of nodes as tinted regions, each with a tab that names it and a bridge over each gap.

use super::figure::{Picture, Tone};
use super::labels::{HALF_HEIGHT, PADDING, TAB_GAP, born_from, key_of, tab_text};
use super::place::Place;
use super::scene::{Ink, Item, Layer, Pen, Point, Scene, Shape};
use crate::tree::NodeId;

/// A bridge over a longer gap is steered only by the nodes nearest its lower end.
const MOST_AVOIDED: usize = 30;

/// Returns how far left and right the picture now reaches, since a bridge may stick out of it.
pub(super) fn paint(picture: &Picture, places: &[Place], scene: &mut Scene) -> (f32, f32) {
    let mut sides = (0f32, scene.width);
    let nodes = &picture.nodes;
    let visible =
        |region: usize| Some(&picture.regions[region]).filter(|region| region.tone != Tone::Hidden);
    for node in nodes.nodes() {
        if let Some(region) = picture.region_of(node).and_then(visible) {
            let (key, at) =
                (format!("{}r", key_of(picture, nodes.label(node))), places[node.index()].at);
            let shapes = tint(picture, node, places, Ink::Soft(region.colour));
            scene.items.push(Item {
                key,
                born_from: born_from(&nodes.label(node).mark, "r"),
                layer: Layer::Region,
                at,
                shapes,
                tags: region.tags.clone(),
                ..Item::default()
            });
        }
    }
    for piece in picture.pieces().iter().filter(|piece| piece.region.tone != Tone::Hidden) {
        let (node, region) = (piece.top, piece.region);
        let (place, ink, key) =
            (places[node.index()], Ink::Strong(region.colour), key_of(picture, nodes.label(node)));
        let item = |suffix, layer, shapes| Item {
            key: format!("{key}{suffix}"),
            born_from: born_from(&nodes.label(node).mark, suffix),
            layer,
            at: place.at,
            shapes,
            tags: region.tags.clone(),
            ..Item::default()
        };
        if let Some(above) = piece.above {
            let path =
                nodes.ancestors(node).skip(1).take_while(|&on_path| nodes.contains(above, on_path));
            let beside =
                path.flat_map(|on_path| nodes.children(on_path)).filter(|&&other| other != node);
            let between: Vec<Place> =
                beside.take(MOST_AVOIDED).map(|other| places[other.index()]).collect();
            let (shape, furthest) = bridge(places[above.index()], &between, place, ink);
            sides = (sides.0.min(furthest), sides.1.max(furthest));
            scene.items.push(item("b", Layer::Edge, vec![shape]));
        }
        if place.tab_width > 0.0 {
            let width = place.tab_width - TAB_GAP;
            let centre = (place.outward * (place.half_width + TAB_GAP + width / 2.0), 0.0);
            let pen = Pen {
                width: 2.0,
                ..Pen::filled(ink, if region.tone == Tone::Current { Ink::Text } else { Ink::None })
            };
            let height = picture.print.choose(20.0, 24.0);
            let tab = Shape::Rect { centre, width, height, radius: height / 2.0, pen };
            scene.items.push(item(
                "t",
                Layer::Card,
                vec![tab, tab_text(piece, picture.print).at(centre)],
            ));
        }
    }
    sides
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
    let is_member = |child: &NodeId| picture.region_of(*child) == picture.region_of(node);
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

/// Bows out on the side where the lower piece has its tab, as far as it takes to clear the nodes in the gap.
/// Also gives the furthest that it reaches to that side.
fn bridge(above: Place, between: &[Place], below: Place, ink: Ink) -> (Shape, f32) {
    const MOST_BOW: u16 = 160;
    let side = below.outward;
    // Distances are measured outwards from the lower piece.
    let reach = |place: &Place| {
        let beside =
            if place.outward == side && place.tab_width > 0.0 { place.tab_width } else { PADDING };
        (side * (place.at.0 - below.at.0) + place.half_width + beside, place.at.1 - below.at.1)
    };
    let (from, to) = (reach(&above), reach(&below));
    let curve = |bow: f32| {
        [
            from,
            ((from.0 + to.0.max(from.0)) / 2.0 + bow, from.1),
            (to.0.max(from.0) + bow, from.1 * 0.25),
            to,
        ]
    };
    let samples = |[a, b, c, d]: [Point; 4]| {
        (0..=24u8).map(|i| f32::from(i) / 24.0).map(move |t| {
            let mix = |a: f32, b: f32, c: f32, d: f32| {
                (1.0 - t).powi(3) * a
                    + 3.0 * t * (1.0 - t) * ((1.0 - t) * b + t * c)
                    + t.powi(3) * d
            };
            (mix(a.0, b.0, c.0, d.0), mix(a.1, b.1, c.1, d.1))
        })
    };
    let covers = |place: &Place, (x, y): Point| {
        let (outer, middle) = reach(place);
        (y - middle).abs() < HALF_HEIGHT + PADDING
            && x < outer + 4.0
            && x > outer - 2.0 * (place.half_width + PADDING) - place.tab_width
    };
    let is_clear = |bow: &f32| {
        samples(curve(*bow)).all(|point| !between.iter().any(|place| covers(place, point)))
    };
    let points = curve((24..MOST_BOW).step_by(8).map(f32::from).find(is_clear).unwrap_or(24.0));
    let furthest = samples(points).map(|(x, _)| x).fold(0.0, f32::max) + 2.0;
    (
        Shape::curve(points.map(|(x, y)| (side * x, y)), Pen::line(ink, 2.0).dashed()),
        below.at.0 + side * furthest,
    )
}
