//! Two titled trees one under the other, pushed together as far as their outlines allow.
//!
//! Trees that branch to one side are long diagonals. Their boxes, stacked or side by side, are
//! mostly empty; their outlines fit into each other like spoons.

use super::figure::Picture;
use super::labels::{HALF_HEIGHT, card_size};
use super::paint;
use super::scene::{Ink, Item, Point, Scene, Text};

pub(super) const TITLE_HEIGHT: f32 = 28.0;
/// Kept clear between the two outlines, across and down.
const CLEARANCE: Point = (56.0, 16.0);
/// Nothing is gained beyond this scale.
const LARGE_ENOUGH: f32 = 1.2;

/// The box around one level of a tree, with the edges that lead to it.
#[derive(Clone, Copy)]
struct Level {
    left: f32,
    right: f32,
    top: f32,
    bottom: f32,
}

pub(super) fn scale(size: Point, room: Point) -> f32 {
    (room.0 / size.0).min(room.1 / size.1).min(LARGE_ENOUGH)
}

pub(super) fn stacked(pictures: [&Picture; 2], words_on_baseline: bool, room: Point) -> Scene {
    let [(upper, above), (lower, below)] =
        pictures.map(|picture| outlined(picture, words_on_baseline));
    let corner = |shift: f32| {
        let pairs = above.iter().flat_map(|a| below.iter().map(move |b| (a, b)));
        let meeting = pairs.filter(|(a, b)| {
            a.left < b.right + shift + CLEARANCE.0 && b.left + shift < a.right + CLEARANCE.0
        });
        (shift, meeting.map(|(a, b)| a.bottom + CLEARANCE.1 - b.top).fold(0.0, f32::max))
    };
    let scale_at = |(x, y): Point| {
        let width = upper.width.max(x + lower.width) - x.min(0.0);
        scale((width, upper.height.max(y + lower.height)), room)
    };
    let centred = (upper.width - lower.width) / 2.0;
    let shifts =
        [1.0, -1.0, 2.0, -2.0, 3.0, -3.0].map(|shift| centred + shift * upper.width / 10.0);
    let (x, y) = shifts.map(corner).into_iter().fold(corner(centred), |best, other| {
        if scale_at(other) > 1.03 * scale_at(best) { other } else { best }
    });
    let mut scene = Scene::default();
    scene.place(upper, ((-x).max(0.0), 0.0));
    scene.place(lower, (x.max(0.0), y));
    scene
}

/// The picture with its title over its root, and its levels.
fn outlined(picture: &Picture, words_on_baseline: bool) -> (Scene, Vec<Level>) {
    let (tree, places) = paint::placed_picture(picture, words_on_baseline);
    let (title, nodes) = (title(picture), &picture.nodes);
    let left = (places[0].at.0 - title.width / 2.0).max(0.0);
    let mut levels = vec![Level { left, right: left + title.width, top: 0.0, bottom: 0.0 }];
    let mut depths = vec![0; places.len()];
    for node in nodes.nodes() {
        let (place, shown, parent) = (places[node.index()], nodes.label(node), nodes.parent(node));
        let depth = parent.map_or(0, |parent| depths[parent.index()] + 1);
        depths[node.index()] = depth;
        let (x, y) = place.at;
        let from = places[parent.unwrap_or(node).index()].at;
        let beside =
            place.half_width + place.tab_width + card_size(&shown.mark.notes, picture.print).0;
        let half = place.half_width.max(place.reach.0);
        let sides = [from.0, x - half, x + half, x + place.outward * beside];
        let own = Level {
            left: sides.into_iter().fold(x, f32::min),
            right: sides.into_iter().fold(x, f32::max),
            top: TITLE_HEIGHT + from.1,
            bottom: TITLE_HEIGHT + y + place.reach.1,
        };
        match levels.get_mut(depth) {
            Some(level) => {
                (level.left, level.right) = (level.left.min(own.left), level.right.max(own.right));
                (level.top, level.bottom) = (level.top.min(own.top), level.bottom.max(own.bottom));
            }
            None => levels.push(own),
        }
    }
    let mut scene = Scene::default();
    scene.place(title, (left, -2.0));
    scene.place(tree, (0.0, TITLE_HEIGHT));
    (scene, levels)
}

pub(super) fn title(picture: &Picture) -> Scene {
    caption(
        Text::new(&picture.title, picture.print.size(13.5), Ink::Muted),
        format!("{}title", picture.name),
    )
}

pub(super) fn caption(text: Text, key: String) -> Scene {
    let (width, height) = (text.width() + 4.0, 2.0 * HALF_HEIGHT + 2.0);
    let item = Item {
        key,
        at: (width / 2.0, height / 2.0),
        shapes: vec![text.at((0.0, 0.0))],
        ..Item::default()
    };
    Scene { width, height, items: vec![item], focus: None }
}
