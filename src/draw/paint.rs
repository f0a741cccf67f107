//! Paints one picture's nodes, cards and edges.

use super::figure::{Edge, Mark, Note, Picture, Print, Shown, Tone};
use super::labels::{
    CARD_GAP, CARD_PADDING, HALF_HEIGHT, born_from, card_size, edge_text, is_word, key_of, label,
    note_texts,
};
use super::place::{Place, place};
use super::scene::{Folding, Handle, Ink, Item, Layer, Pen, Scene, Shape};
use super::{overlay, regions, sentence, triangles};
use crate::prose::counted;
use crate::tree::NodeId;

pub(super) fn picture(picture: &Picture, words_on_baseline: bool) -> Scene {
    placed_picture(picture, words_on_baseline).0
}

/// Also says where each node is, those that are still hidden included.
pub(super) fn placed_picture(picture: &Picture, words_on_baseline: bool) -> (Scene, Vec<Place>) {
    let (mut places, width, height) =
        place(picture, words_on_baseline || picture.sentence.is_some());
    let mut scene = Scene { width, height, ..Scene::default() };
    let (left, right) = regions::paint(picture, &places, &mut scene);
    overlay::paint(picture, &places, &mut scene);
    picture.nodes.nodes().for_each(|id| node(picture, &places, id, &mut scene));
    if let Some(words) = &picture.sentence {
        scene = sentence::under_tree(words, picture, &places, scene);
    }
    let mut whole = Scene { width: right - left, ..Scene::default() };
    whole.place(scene, (-left, 0.0));
    places.iter_mut().for_each(|place| place.at.0 -= left);
    (whole, places)
}

/// Adds one node with its card and the edge up to its parent.
pub(super) fn node(picture: &Picture, places: &[Place], node: NodeId, scene: &mut Scene) {
    let nodes = &picture.nodes;
    let (shown, place) = (nodes.label(node), places[node.index()]);
    if shown.mark.tone == Tone::Hidden {
        return;
    }
    let key = key_of(picture, shown);
    if let Some(parent) =
        nodes.parent(node).filter(|&parent| nodes.label(parent).mark.tone != Tone::Hidden)
    {
        let shapes =
            edge(nodes.label(parent), &shown.mark, places[parent.index()], place, picture.print);
        scene.items.push(Item {
            key: format!("{key}e"),
            born_from: born_from(&shown.mark, "e"),
            layer: Layer::Edge,
            at: place.at,
            shapes,
            ..Item::default()
        });
    }
    card(&shown.mark.notes, place, &key, picture.print, scene);
    let mut shapes = triangles::shapes(picture, node);
    if shown.address.is_some() || shapes.is_empty() {
        shapes.splice(..0, label(&shown.mark, is_word(picture, node), picture.print));
    }
    if shown.mark.tone == Tone::Current || (shown.mark.tone == Tone::Bad && scene.focus.is_none()) {
        scene.focus = Some(place.at);
    }
    scene.items.push(Item {
        key,
        born_from: born_from(&shown.mark, ""),
        layer: Layer::Node,
        at: place.at,
        shapes,
        tags: shown.mark.tags.clone(),
        node: Some(handle(picture, node)),
    });
}

pub(super) fn handle(picture: &Picture, node: NodeId) -> Handle {
    let shown = picture.nodes.label(node);
    let region = shown.mark.region.and_then(|region| picture.regions.get(region));
    let group = region
        .filter(|region| region.tone != Tone::Hidden && !region.name.is_empty())
        .map(|region| region.name.clone());
    let folded =
        shown.triangle.as_ref().map(|triangle| format!("folded: {}", triangle.lines.join(" ")));
    let label = Some(shown.mark.label.clone()).filter(|label| !label.is_empty());
    let mut spoken = Vec::from_iter(label.into_iter().chain(folded));
    spoken.extend(spoken.is_empty().then(|| "no label".into()));
    spoken.extend(group.iter().map(|group| format!("in {group}")));
    let notes =
        shown.mark.notes.iter().filter(|note| !matches!(note.tone, Tone::Hidden | Tone::Struck));
    spoken.extend(notes.map(|note| format!("{} {}", note.text, note.detail).trim().to_owned()));
    let children = picture.nodes.children(node).len();
    spoken.extend((children > 0).then(|| counted(children, "child|children")));
    Handle {
        picture: picture.name.into(),
        index: shown.node.index(),
        until: shown.until,
        identity: shown.identity(),
        folding: match shown.triangle {
            Some(_) => Folding::Folded,
            None if children > 0 && picture.is_large() => Folding::Open,
            None => Folding::Fixed,
        },
        parent: picture.nodes.parent(node).map(|parent| picture.nodes.label(parent).node.index()),
        address: shown.address.clone(),
        group,
        spoken: spoken.join(", "),
    }
}

fn edge(parent: &Shown, mark: &Mark, from: Place, to: Place, print: Print) -> Vec<Shape> {
    let is_faded = matches!(mark.tone, Tone::Faded | Tone::Struck) && mark.edge != Edge::Dashed;
    let pen = Pen {
        dashed: mark.edge == Edge::Dashed || parent.address.is_none(),
        ..Pen::line(if is_faded { Ink::Faint } else { Ink::Line }, 1.3)
    };
    let start = (
        from.at.0 - to.at.0,
        from.at.1 - to.at.1 + if parent.mark.label.is_empty() { 0.0 } else { HALF_HEIGHT },
    );
    let bend = (0.0, to.level_y - to.at.1 - HALF_HEIGHT);
    // Always three points, so that the page can morph one edge into the next.
    let mut shapes = vec![Shape::lines(&[start, bend, (0.0, -HALF_HEIGHT)], pen)];
    let along =
        |share: f32| (start.0 + (bend.0 - start.0) * share, start.1 + (bend.1 - start.1) * share);
    if mark.edge == Edge::Cut {
        let (x, y) = along(0.55);
        let (run, rise) = (bend.0 - start.0, bend.1 - start.1);
        let scale = 10.0 / (run * run + rise * rise).sqrt();
        let (across, down) = (rise * scale, -run * scale);
        shapes.push(Shape::lines(
            &[(x - across, y - down), (x + across, y + down)],
            Pen::line(Ink::Bad, 3.0),
        ));
    }
    if !mark.edge_label.is_empty() {
        let (text, centre) = (edge_text(mark, print), (0.0, -HALF_HEIGHT - 8.0));
        shapes.push(Shape::Rect {
            centre,
            width: text.width() + 6.0,
            height: text.size + 2.5,
            radius: 4.0,
            pen: Pen::filled(Ink::Paper, Ink::None),
        });
        shapes.push(text.at(centre));
    }
    shapes
}

/// The card stands on the side away from the parent and grows upwards, clear of the node's edges.
fn card(notes: &[Note], place: Place, key: &str, print: Print, scene: &mut Scene) {
    let visible: Vec<_> = notes.iter().filter(|note| note.tone != Tone::Hidden).cloned().collect();
    if visible.is_empty() {
        return;
    }
    let (reach, height) = card_size(&visible, print);
    let width = reach - CARD_GAP;
    let at = (
        place.at.0 + place.outward * (place.half_width + place.tab_width + CARD_GAP + width / 2.0),
        place.at.1 + HALF_HEIGHT - 1.0 - height / 2.0,
    );
    let frame = Shape::Rect {
        centre: (0.0, 0.0),
        width,
        height,
        radius: 6.0,
        pen: Pen::filled(Ink::Paper, Ink::Faint),
    };
    scene.items.push(Item {
        key: format!("{key}c"),
        layer: Layer::Card,
        at,
        shapes: vec![frame],
        ..Item::default()
    });
    for (i, note) in visible.into_iter().enumerate() {
        let (text, detail) = note_texts(&note, print);
        let (edge, text_width, detail_width) =
            (width / 2.0 - CARD_PADDING, text.width(), detail.width());
        let backing = Pen::filled(
            note.colour.map_or(Ink::Paper, Ink::Soft),
            if note.is_ringed { Ink::Accent } else { Ink::None },
        );
        let mut shapes = vec![
            Shape::Rect {
                centre: (0.0, 0.0),
                width: width - 4.0,
                height: print.note_height() - 1.0,
                radius: 4.0,
                pen: backing,
            },
            text.at((text_width / 2.0 - edge, 0.0)),
        ];
        shapes
            .extend((!note.detail.is_empty()).then(|| detail.at((edge - detail_width / 2.0, 0.0))));
        let at = (at.0, at.1 - height / 2.0 + 3.0 + (i as f32 + 0.5) * print.note_height());
        scene.items.push(Item {
            key: format!("{key}c{i}"),
            born_from: note.born_from.map(|(key, line)| format!("k{key}c{line}")),
            // A line on its way from another card passes over that card.
            layer: if note.born_from.is_some() { Layer::Node } else { Layer::Card },
            at,
            shapes,
            tags: note.tags,
            ..Item::default()
        });
    }
}
