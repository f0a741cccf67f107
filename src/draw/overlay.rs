//! What is laid over a picture for a moment: a small tree on a large one, or a question.

use super::figure::{Picture, Tags};
use super::labels::{HALF_HEIGHT, key_of};
use super::place::Place;
use super::scene::{Ink, Item, Layer, Pen, Scene, Shape, Text};

const HALO: f32 = 4.0;

pub(super) fn paint(picture: &Picture, places: &[Place], scene: &mut Scene) {
    let nodes = &picture.nodes;
    for node in nodes.nodes() {
        let (shown, place) = (nodes.label(node), places[node.index()]);
        let Some(overlay) = shown.mark.overlay else { continue };
        let parent = nodes.parent(node).filter(|&node| nodes.label(node).mark.overlay.is_some());
        let to_parent = parent.map(|parent| places[parent.index()].at);
        let to_parent = to_parent.map(|(x, y)| (x - place.at.0, y - place.at.1));
        let halo = |ink| {
            let (width, height) = (2.0 * (place.half_width + HALO), 2.0 * (HALF_HEIGHT + HALO));
            let pen = Pen::filled(ink, Ink::None);
            Shape::Rect { centre: (0.0, 0.0), width, height, radius: height / 2.0, pen }
        };
        let mut add = |suffix: &str, layer, shapes: Vec<Shape>| {
            let key = format!("{}{suffix}", key_of(picture, shown));
            let item = Item { key, layer, at: place.at, shapes, ..Item::default() };
            scene.items.extend((!item.shapes.is_empty()).then_some(item));
        };

        let band =
            |ink, width| to_parent.map(|to| Shape::lines(&[(0.0, 0.0), to], Pen::line(ink, width)));
        let shade = band(Ink::Shade, 2.0 * (HALF_HEIGHT + HALO));
        add("s", Layer::Region, shade.into_iter().chain([halo(Ink::Shade)]).collect());
        let mut shapes = Vec::new();
        if let Some((colour, (x, y))) = overlay.edge.zip(to_parent) {
            let pen = Pen { dashed: overlay.is_gap, ..Pen::line(Ink::Strong(colour), 3.5) };
            let bend = (0.0, place.level_y - place.at.1 - HALF_HEIGHT);
            shapes.push(Shape::lines(&[(x, y + HALF_HEIGHT), bend, (0.0, -HALF_HEIGHT)], pen));
        }
        add("p", Layer::Card, shapes);
        add(
            "o",
            Layer::Overlay,
            Vec::from_iter(overlay.node.map(|colour| halo(Ink::Soft(colour)))),
        );
    }
}

impl Scene {
    /// Rings a node and gives it a question mark, if it is in view.
    pub(crate) fn ask_about(&mut self, picture: &str, node: usize) {
        let Some(item) = self.node_item(picture, node) else { return };
        let Some(&Shape::Rect { width, height, .. }) = item.shapes.first() else { return };
        let (width, height) = (width + 2.0 * HALO, height + 2.0 * HALO);
        let (ring, disc) =
            (Pen::line(Ink::Accent, 2.0).dashed(), Pen::filled(Ink::Accent, Ink::Paper));
        let corner = (-width / 2.0, -height / 2.0);
        let shapes = vec![
            Shape::Rect { centre: (0.0, 0.0), width, height, radius: 9.0, pen: ring },
            Shape::Rect { centre: corner, width: 19.0, height: 19.0, radius: 9.5, pen: disc },
            Text::new("?", 14.0, Ink::Paper).at(corner),
        ];
        let (key, at, tags) = ("question".into(), item.at, Tags::of("asked", node));
        self.focus = Some(at);
        self.items.push(Item { key, layer: Layer::Card, at, shapes, tags, ..Item::default() });
    }
}
