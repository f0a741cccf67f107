//! A row of words, with links from a tree above and broken underlines below.

use super::figure::{Picture, Print, Sentence, Tone, Underline};
use super::labels::{HALF_HEIGHT, SMALL_SIZE, label, label_width};
use super::place::{Place, reads_leftwards};
use super::scene::{Ink, Item, Layer, Pen, Scene, Shape, Text};
use crate::collections::HashMap;

const LINK_HEIGHT: f32 = 74.0;
const MOST_LINKED: usize = 1_000;
const WORD_GAP: f32 = 8.0;

/// The scene, and the middle of each word.
pub(super) fn row(
    sentence: &Sentence,
    name: &str,
    least_width: f32,
    print: Print,
) -> (Scene, Vec<f32>) {
    let widths: Vec<f32> = sentence.words.iter().map(|word| label_width(word, print)).collect();
    let (total, gaps) = (widths.iter().sum::<f32>(), widths.len().saturating_sub(1) as f32);
    let gap = ((least_width - total) / gaps.max(1.0)).clamp(print.choose(WORD_GAP, 1.0), 44.0);
    let width = total + gap * gaps;
    let leftwards = reads_leftwards(sentence.words.iter());
    let middles: Vec<f32> = widths
        .iter()
        .scan(0.0, |x, word| {
            *x += word + gap;
            let middle = *x - gap - word / 2.0;
            Some(if leftwards { width - middle } else { middle })
        })
        .collect();

    let mut scene = Scene { width, height: 2.0 * HALF_HEIGHT + 2.0, ..Scene::default() };
    for (i, word) in sentence.words.iter().enumerate().filter(|(_, word)| word.tone != Tone::Hidden)
    {
        let (key, at) = (
            word.key.map_or_else(|| format!("{name}w{i}"), |key| format!("k{key}")),
            (middles[i], HALF_HEIGHT + 1.0),
        );
        scene.items.push(Item {
            key,
            at,
            shapes: label(word, false, print),
            tags: word.tags.clone(),
            ..Item::default()
        });
    }
    underline(
        &sentence.underlines,
        (&middles, &widths),
        name,
        2.0 * HALF_HEIGHT + 7.0,
        print,
        &mut scene,
    );
    (scene, middles)
}

/// Adds `underlines` from the height `top` down, for words with these middles and widths.
pub(super) fn underline(
    underlines: &[Underline],
    (middles, widths): (&[f32], &[f32]),
    name: &str,
    top: f32,
    print: Print,
    scene: &mut Scene,
) {
    let lane_height = print.choose(22.0, 26.0);
    let mut lanes: Vec<Vec<(f32, f32)>> = Vec::new();
    for (i, underline) in underlines.iter().enumerate() {
        let Some((shapes, reach)) = paint_underline(underline, middles, widths, print) else {
            continue;
        };
        let lane = lanes
            .iter()
            .rposition(|taken| taken.iter().any(|other| other.0 < reach.1 && reach.0 < other.1))
            .map_or(0, |lane| lane + 1);
        lanes.resize(lanes.len().max(lane + 1), Vec::new());
        lanes[lane].push(reach);
        let at = (0.0, top + lane as f32 * lane_height);
        scene.height = scene.height.max(at.1 + lane_height - 4.0);
        scene.width = scene.width.max(reach.1);
        scene.items.push(Item {
            key: format!("{name}u{i}"),
            layer: Layer::Card,
            at,
            shapes,
            tags: underline.tags.clone(),
            ..Item::default()
        });
    }
}

/// The row broken into lines of at most `width`, each with its share of the underlines.
pub(super) fn lines(sentence: &Sentence, name: &str, width: f32) -> Scene {
    let (mut scene, mut start) = (Scene::default(), 0);
    while start < sentence.words.len() {
        let ends = sentence.words[start..].iter().scan(-WORD_GAP, |end, word| {
            *end += WORD_GAP + label_width(word, Print::Tight);
            Some(*end)
        });
        let words = start..start + ends.take_while(|&end| end <= width).count().max(1);
        let share = |underline: &Underline| {
            let own = underline.words.iter().filter(|word| words.contains(word));
            Underline { words: own.map(|word| word - start).collect(), ..underline.clone() }
        };
        let line = Sentence {
            words: sentence.words[words.clone()].to_vec(),
            links: Vec::new(),
            underlines: sentence.underlines.iter().map(share).collect(),
        };
        let top = if start == 0 { 0.0 } else { scene.height + 4.0 };
        scene.place(row(&line, &format!("{name}-{start}"), 0.0, Print::Tight).0, (0.0, top));
        start = words.end;
    }
    scene
}

/// The shapes, and how far they reach left and right.
fn paint_underline(
    underline: &Underline,
    middles: &[f32],
    widths: &[f32],
    print: Print,
) -> Option<(Vec<Shape>, (f32, f32))> {
    let ink = Ink::Strong(underline.colour);
    let reach = |words: &[usize]| {
        let sides = words.iter().filter_map(|&word| {
            Some((
                middles.get(word)? - widths[word] / 2.0 + 3.0,
                middles[word] + widths[word] / 2.0 - 3.0,
            ))
        });
        sides.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    };
    let line = |(left, right), pen| Shape::lines(&[(left, 0.0), (right, 0.0)], pen);
    let whole = reach(&underline.words)?;
    let mut shapes = vec![line(whole, Pen::line(ink, 1.0).dashed())];
    shapes.extend(
        underline
            .words
            .chunk_by(|a, b| a + 1 == *b)
            .filter_map(reach)
            .map(|run| line(run, Pen::line(ink, 3.0))),
    );
    let text = Text::new(&underline.label, print.size(SMALL_SIZE + 0.5), ink);
    let text_width = text.width();
    shapes.push(text.at((whole.0 + text_width / 2.0, print.choose(10.0, 12.0))));
    Some((shapes, (whole.0, whole.1.max(whole.0 + text_width))))
}

pub(super) fn under_tree(
    sentence: &Sentence,
    picture: &Picture,
    places: &[Place],
    tree: Scene,
) -> Scene {
    let (words, middles) = row(sentence, picture.name, tree.width, picture.print);
    let width = tree.width.max(words.width);
    let (tree_left, words_left, words_top) =
        ((width - tree.width) / 2.0, (width - words.width) / 2.0, tree.height + LINK_HEIGHT);
    let mut place_of = HashMap::default();
    for (node, place) in picture.nodes.nodes().zip(places) {
        // The links of folded nodes start from their triangle.
        let shown = picture.nodes.label(node);
        let first = shown.node.index();
        match &shown.triangle {
            Some(triangle) if triangle.nodes <= MOST_LINKED => {
                place_of.extend((first..shown.until).map(|node| (node, place)))
            }
            _ => place_of.extend(shown.address.is_some().then_some((first, place))),
        }
    }
    let mut scene = Scene::default();
    for link in &sentence.links {
        let (Some(place), Some(middle)) =
            (place_of.get(&link.node.index()), middles.get(link.word))
        else {
            continue;
        };
        let (from, to) = (
            (tree_left + place.at.0, place.at.1 + place.reach.1),
            (words_left + middle, words_top),
        );
        let pen = Pen::line(link.colour.map_or(Ink::Line, Ink::Strong), 1.5).dashed();
        let bend = words_top - LINK_HEIGHT / 2.0;
        let shapes = vec![Shape::curve([from, (from.0, bend), (to.0, bend), to], pen)];
        let key = format!("{}l{}-{}", picture.name, link.node.index(), link.word);
        scene.items.push(Item {
            key,
            layer: Layer::Edge,
            shapes,
            tags: link.tags.clone(),
            ..Item::default()
        });
    }
    scene.place(tree, (tree_left, 0.0));
    scene.place(words, (words_left, words_top));
    scene
}
