//! Paints one picture's nodes, cards and edges.

use super::figure::{Edge, Form, Mark, Note, Picture, Shown, Tone};
use super::metrics::Subscripts;
use super::place::{Place, place};
use super::scene::{Handle, Ink, Item, Layer, Pen, Scene, Shape, Text};
use super::{regions, sentence};
use crate::text::counted;
use crate::tree::NodeId;

const LABEL_SIZE: f32 = 17.0;
pub(super) const SMALL_SIZE: f32 = 12.5;
/// Half the height of a label's box.
pub(super) const HALF_HEIGHT: f32 = 12.5;
const NOTE_HEIGHT: f32 = 17.0;
pub(super) const FOLD_HEIGHT: f32 = 26.0;

pub(super) fn picture(picture: &Picture, words_on_baseline: bool) -> Scene {
    let (places, width, height) = place(picture, words_on_baseline || picture.sentence.is_some());
    let mut scene = Scene { width, height, ..Scene::default() };
    let (left, right) = regions::paint(picture, &places, &mut scene);
    picture.nodes.nodes().for_each(|it| node(picture, &places, it, &mut scene));
    if let Some(words) = &picture.sentence {
        scene = sentence::under_tree(words, picture, &places, scene);
    }
    let mut whole = Scene { width: right - left, ..Scene::default() };
    whole.place(scene, (-left, 0.0));
    whole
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
        let shapes = edge(nodes.label(parent), &shown.mark, places[parent.index()], place);
        scene.items.push(Item {
            key: format!("{key}e"),
            layer: Layer::Edge,
            at: place.at,
            shapes,
            ..Item::default()
        });
    }
    card(&shown.mark.notes, place, &key, scene);
    let mut shapes = label(&shown.mark, is_word(picture, node));
    if shown.folded > 0 {
        shapes.extend(folded(shown.folded));
    }
    if shown.mark.tone == Tone::Current || (shown.mark.tone == Tone::Bad && scene.focus.is_none()) {
        scene.focus = Some(place.at);
    }
    let (born_from, tags) =
        (shown.mark.born_from.map(|key| format!("k{key}")), shown.mark.tags.clone());
    scene.items.push(Item {
        key,
        born_from,
        layer: Layer::Node,
        at: place.at,
        shapes,
        tags,
        node: Some(handle(picture, node)),
    });
}

pub(super) fn key_of(picture: &Picture, shown: &Shown) -> String {
    match (shown.mark.key, &shown.address) {
        (Some(key), _) => format!("k{key}"),
        (None, Some(_)) => format!("{}{}", picture.name, shown.node.index()),
        (None, None) => format!("{}{}more", picture.name, shown.node.index()),
    }
}

pub(super) fn is_word(picture: &Picture, node: NodeId) -> bool {
    picture.nodes.is_leaf(node) && picture.nodes.label(node).folded == 0
}

fn handle(picture: &Picture, node: NodeId) -> Handle {
    let shown = picture.nodes.label(node);
    let region = shown.mark.region.and_then(|region| picture.regions.get(region));
    let group =
        region.filter(|region| region.tone != Tone::Hidden).map(|region| region.name.clone());
    let mut spoken = vec![if shown.mark.label.is_empty() {
        "no label".to_owned()
    } else {
        shown.mark.label.clone()
    }];
    spoken.extend(group.iter().map(|group| format!("in {group}")));
    let notes =
        shown.mark.notes.iter().filter(|note| !matches!(note.tone, Tone::Hidden | Tone::Struck));
    spoken.extend(notes.map(|note| format!("{} {}", note.text, note.detail).trim().to_owned()));
    let children = picture.nodes.children(node).len();
    spoken.extend((children > 0).then(|| counted(children, "child|children")));
    Handle {
        picture: picture.name.into(),
        index: shown.node.index(),
        parent: picture.nodes.parent(node).map(|parent| picture.nodes.label(parent).node.index()),
        address: shown.address.clone(),
        group,
        spoken: spoken.join(", "),
    }
}

fn label_text(mark: &Mark) -> Text {
    let ink = match mark.tone {
        Tone::Faded | Tone::Struck => Ink::Muted,
        Tone::Bad => Ink::Bad,
        _ => Ink::Text,
    };
    let (size, subscripts) = match mark.form {
        Form::Symbol => (LABEL_SIZE, Subscripts::AfterGreek),
        Form::State | Form::Variable => (LABEL_SIZE - 2.0, Subscripts::AfterLetter),
    };
    Text { subscripts, struck: mark.tone == Tone::Struck, ..Text::new(&mark.label, size, ink) }
}

pub(super) fn label_width(mark: &Mark) -> f32 {
    (label_text(mark).width() + if mark.form == Form::State { 18.0 } else { 12.0 })
        .max(2.0 * HALF_HEIGHT)
}

/// A box, which is invisible on a plain symbol but still takes clicks and highlights, and the text.
pub(super) fn label(mark: &Mark, is_word: bool) -> Vec<Shape> {
    let is_boxed = mark.form != Form::Symbol;
    let tint = mark.colour.map(Ink::Soft);
    let pen = match mark.tone {
        Tone::Current => {
            Pen { width: 2.0, ..Pen::filled(tint.unwrap_or(Ink::AccentSoft), Ink::Accent) }
        }
        Tone::Good => Pen::filled(tint.unwrap_or(Ink::GoodSoft), Ink::Good),
        Tone::Bad => Pen { width: 2.0, ..Pen::filled(Ink::BadSoft, Ink::Bad) },
        Tone::Faded | Tone::Struck if is_boxed => Pen::filled(Ink::Paper, Ink::Faint),
        _ if is_boxed => {
            Pen::filled(tint.unwrap_or(Ink::Paper), mark.colour.map_or(Ink::Line, Ink::Strong))
        }
        _ => Pen::filled(tint.unwrap_or(Ink::None), Ink::None),
    };
    let radius = if mark.form == Form::State { HALF_HEIGHT } else { 6.0 };
    let frame = Shape::Rect {
        centre: (0.0, 0.0),
        width: label_width(mark),
        height: 2.0 * HALF_HEIGHT,
        radius,
        pen,
    };
    if mark.label.is_empty() {
        let dot = Pen::filled(Ink::Line, Ink::None);
        return vec![
            frame,
            Shape::Rect { centre: (0.0, 0.0), width: 7.0, height: 7.0, radius: 3.5, pen: dot },
        ];
    }
    // Scripts without italics would only be slanted.
    let slants = mark.label.chars().all(|c| c < '\u{530}' || !c.is_alphabetic());
    let italic = slants && (mark.form == Form::Variable || (is_word && mark.form == Form::Symbol));
    vec![frame, Text { italic, ..label_text(mark) }.at((0.0, 0.0))]
}

pub(super) fn fold_text(nodes: usize) -> Text {
    Text::new(crate::text::thousands(nodes), SMALL_SIZE - 2.0, Ink::Muted)
}

fn folded(nodes: usize) -> [Shape; 2] {
    let (text, base) = (fold_text(nodes), HALF_HEIGHT + FOLD_HEIGHT);
    let half = text.width() / 2.0 + 12.0;
    let triangle = Shape::lines(
        &[(0.0, HALF_HEIGHT), (half, base), (-half, base)],
        Pen::filled(Ink::Paper, Ink::Line),
    );
    [triangle, text.at((0.0, base - 7.0))]
}

pub(super) fn edge_text(mark: &Mark) -> Text {
    Text::new(&mark.edge_label, SMALL_SIZE - 1.0, Ink::Muted)
}

fn edge(parent: &Shown, mark: &Mark, from: Place, to: Place) -> Vec<Shape> {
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
        let (text, centre) = (edge_text(mark), (0.0, -HALF_HEIGHT - 8.0));
        shapes.push(Shape::Rect {
            centre,
            width: text.width() + 6.0,
            height: 14.0,
            radius: 4.0,
            pen: Pen::filled(Ink::Paper, Ink::None),
        });
        shapes.push(text.at(centre));
    }
    shapes
}

fn note_texts(note: &Note) -> (Text, Text) {
    let ink = match note.tone {
        Tone::Current => Ink::Accent,
        Tone::Good => Ink::Good,
        Tone::Bad => Ink::Bad,
        Tone::Faded | Tone::Struck => Ink::Muted,
        Tone::Plain | Tone::Hidden => Ink::Text,
    };
    let text = Text {
        struck: note.tone == Tone::Struck,
        subscripts: Subscripts::AfterLetter,
        ..Text::new(&note.text, SMALL_SIZE + 0.5, ink)
    };
    (
        text,
        Text::new(&note.detail, SMALL_SIZE - 0.5, if ink == Ink::Text { Ink::Muted } else { ink }),
    )
}

const CARD_GAP: f32 = 5.0;
const CARD_PADDING: f32 = 6.0;

/// Includes the gap between label and card.
pub(super) fn card_size(notes: &[Note]) -> (f32, f32) {
    let width = |note: &Note| {
        let (text, detail) = note_texts(note);
        text.width() + if note.detail.is_empty() { 0.0 } else { detail.width() + 10.0 }
    };
    match notes.iter().map(width).reduce(f32::max) {
        Some(widest) => {
            (CARD_GAP + widest + 2.0 * CARD_PADDING, notes.len() as f32 * NOTE_HEIGHT + 6.0)
        }
        None => (0.0, 0.0),
    }
}

/// The card stands on the side away from the parent and grows upwards, clear of the node's edges.
fn card(notes: &[Note], place: Place, key: &str, scene: &mut Scene) {
    let visible: Vec<_> = notes.iter().filter(|note| note.tone != Tone::Hidden).cloned().collect();
    if visible.is_empty() {
        return;
    }
    let (reach, height) = card_size(&visible);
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
        let (text, detail) = note_texts(&note);
        let (edge, text_width, detail_width) =
            (width / 2.0 - CARD_PADDING, text.width(), detail.width());
        let backing = Pen::filled(Ink::None, Ink::None);
        let mut shapes = vec![
            Shape::Rect {
                centre: (0.0, 0.0),
                width: width - 4.0,
                height: NOTE_HEIGHT,
                radius: 4.0,
                pen: backing,
            },
            text.at((text_width / 2.0 - edge, 0.0)),
        ];
        shapes
            .extend((!note.detail.is_empty()).then(|| detail.at((edge - detail_width / 2.0, 0.0))));
        let at = (at.0, at.1 - height / 2.0 + 3.0 + (i as f32 + 0.5) * NOTE_HEIGHT);
        scene.items.push(Item {
            key: format!("{key}c{i}"),
            layer: Layer::Card,
            at,
            shapes,
            tags: note.tags,
            ..Item::default()
        });
    }
}
