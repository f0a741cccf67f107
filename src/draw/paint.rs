//! One picture: measures its nodes, places them, and paints nodes, cards and edges.

use super::figure::{Edge, Form, Mark, Note, Picture, Shown, Tone};
use super::metrics::{Subscripts, is_right_to_left};
use super::scene::{Handle, Ink, Item, Layer, Pen, Point, Scene, Shape, Text};
use super::tidy::{self, Extent};
use super::{regions, sentence};
use crate::text::counted;
use crate::tree::NodeId;

const LABEL_SIZE: f32 = 17.0;
pub(super) const SMALL_SIZE: f32 = 12.5;
/// Half the height of a label's box.
pub(super) const HALF_HEIGHT: f32 = 12.5;
const NOTE_HEIGHT: f32 = 17.0;
const LEVEL_HEIGHT: f32 = 54.0;
const FOLD_HEIGHT: f32 = 26.0;
/// Aligning leaves costs leaves times depth, so it is given up past this product.
const MOST_BASELINE_CELLS: usize = 20_000_000;

/// Where one shown node is.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub at: Point,
    pub half_width: f32,
    /// -1 or 1: the side that faces away from the parent, where the card goes.
    pub outward: f32,
    /// How far a region's tab reaches out from the label; the card starts after it.
    pub tab_width: f32,
    /// For a leaf lowered to the baseline, the height that it came from.
    level_y: f32,
}

pub(super) fn picture(picture: &Picture, words_on_baseline: bool) -> Scene {
    let nodes = &picture.nodes;
    let (places, width, height) = place(picture, words_on_baseline || picture.sentence.is_some());
    let mut scene = Scene { width, height, ..Scene::default() };
    let (left, right) = regions::paint(picture, &places, &mut scene);
    for node in nodes.nodes() {
        let (shown, place) = (nodes.label(node), places[node.index()]);
        if shown.mark.tone == Tone::Hidden {
            continue;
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
        card(&shown.mark.notes, place, &key, &mut scene);
        let mut shapes = label(&shown.mark, is_word(picture, node));
        if shown.folded > 0 {
            shapes.extend(folded(shown.folded));
        }
        if shown.mark.tone == Tone::Current
            || (shown.mark.tone == Tone::Bad && scene.focus.is_none())
        {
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
    if let Some(words) = &picture.sentence {
        scene = sentence::under_tree(words, picture, &places, scene);
    }
    let mut whole = Scene { width: right - left, ..Scene::default() };
    whole.place(scene, (-left, 0.0));
    whole
}

pub(super) fn key_of(picture: &Picture, shown: &Shown) -> String {
    match (shown.mark.key, &shown.address) {
        (Some(key), _) => format!("k{key}"),
        (None, Some(_)) => format!("{}{}", picture.name, shown.node.index()),
        (None, None) => format!("{}{}more", picture.name, shown.node.index()),
    }
}

fn is_word(picture: &Picture, node: NodeId) -> bool {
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

/// Whether most of the words are in a script that runs from right to left.
pub(super) fn reads_leftwards<'a>(words: impl Iterator<Item = &'a Mark>) -> bool {
    let first_letters = words.filter_map(|word| word.label.chars().find(|c| c.is_alphabetic()));
    first_letters.map(|c| if is_right_to_left(c) { 1 } else { -1 }).sum::<i64>() > 0
}

fn place(picture: &Picture, words_on_baseline: bool) -> (Vec<Place>, f32, f32) {
    let nodes = &picture.nodes;
    let leaves = || nodes.nodes().filter(|&node| nodes.is_leaf(node));
    let direction =
        if reads_leftwards(leaves().map(|leaf| &nodes.label(leaf).mark)) { -1.0 } else { 1.0 };
    let last_level = nodes.height();
    let lowers =
        words_on_baseline && leaves().count().saturating_mul(last_level) <= MOST_BASELINE_CELLS;
    let has_regions = !picture.regions.is_empty();
    let tab_widths = regions::tab_widths(picture);

    let mut places = vec![Place::default(); nodes.node_count()];
    let mut depths = vec![0; nodes.node_count()];
    let mut extents = Vec::with_capacity(nodes.node_count());
    let mut rises = vec![0f32; last_level + 1];
    let is_lowered = |node| lowers && is_word(picture, node);
    for node in nodes.nodes() {
        let (i, shown, parent) = (node.index(), nodes.label(node), nodes.parent(node));
        depths[i] = parent.map_or(0, |parent| depths[parent.index()] + 1);
        let outward = match parent.map(|parent| (parent, nodes.children(parent).len())) {
            Some((parent, 1)) => places[parent.index()].outward,
            Some((_, siblings)) if 2 * nodes.position(node) + 1 < siblings => -1.0,
            _ => 1.0,
        };
        let half_width = label_width(&shown.mark) / 2.0;
        let (card_width, card_height) = card_size(&shown.mark.notes);
        let fold =
            if shown.folded > 0 { fold_text(shown.folded).width() / 2.0 + 12.0 } else { 0.0 };
        let inner = half_width.max(fold).max(edge_text(&shown.mark).width() / 2.0 + 4.0);
        let outer = inner.max(half_width + tab_widths[i] + card_width);
        let (left, right) = if outward < 0.0 { (outer, inner) } else { (inner, outer) };
        let levels = if is_lowered(node) {
            last_level - depths[i] + 1
        } else if shown.folded > 0 {
            2
        } else {
            1
        };
        extents.push(Extent { left, right, levels });
        places[i] = Place { half_width, outward, tab_width: tab_widths[i], ..Place::default() };
        let level = if is_lowered(node) { last_level } else { depths[i] };
        let edge_label = if shown.mark.edge_label.is_empty() { 0.0 } else { LEVEL_HEIGHT + 14.0 };
        rises[level] = rises[level]
            .max(card_height + if level == 0 { 0.0 } else { 2.0 * HALF_HEIGHT - 6.0 })
            .max(edge_label);
    }
    let anchors = tidy::anchors(nodes, &extents, if has_regions { 22.0 } else { 10.0 });

    // Long, flat edges are hard to follow, so a level that fans out widely gets more height.
    for node in nodes.nodes() {
        if let Some(parent) = nodes.parent(node) {
            let run = (anchors[node.index()] - anchors[parent.index()]).abs();
            let rise = &mut rises[depths[node.index()]];
            *rise =
                rise.max((LEVEL_HEIGHT - 8.0 + run / 10.0).clamp(LEVEL_HEIGHT, 1.8 * LEVEL_HEIGHT));
        }
    }
    let margin = if has_regions { regions::PADDING + 2.0 } else { 2.0 };
    rises[0] = rises[0].max(2.0 * HALF_HEIGHT) - HALF_HEIGHT + margin;
    let level_ys: Vec<f32> = rises
        .iter()
        .scan(0.0, |y, rise| {
            *y += rise;
            Some(*y)
        })
        .collect();

    let sides = anchors.iter().zip(&extents).map(|(x, extent)| (x - extent.left, x + extent.right));
    let (least, most) =
        sides.fold((0f32, 0f32), |(least, most), (left, right)| (least.min(left), most.max(right)));
    let mut height = 0f32;
    for node in nodes.nodes() {
        let (i, place) = (node.index(), &mut places[node.index()]);
        let x = margin + if direction < 0.0 { most - anchors[i] } else { anchors[i] - least };
        place.level_y = level_ys[depths[i]];
        place.at = (x, if is_lowered(node) { level_ys[last_level] } else { place.level_y });
        place.outward *= direction;
        height = height.max(
            place.at.1
                + HALF_HEIGHT
                + if nodes.label(node).folded > 0 { FOLD_HEIGHT + 4.0 } else { 0.0 },
        );
    }
    (places, most - least + 2.0 * margin, height + margin)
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

fn fold_text(nodes: usize) -> Text {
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

fn edge_text(mark: &Mark) -> Text {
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
fn card_size(notes: &[Note]) -> (f32, f32) {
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
