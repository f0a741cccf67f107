//! Gives each node of a picture its room and its coordinates.

use super::figure::{Mark, Picture};
use super::labels::{HALF_HEIGHT, PADDING, card_size, edge_text, is_word, label_width, tab_widths};
use super::metrics::is_right_to_left;
use super::scene::Point;
use super::tidy::{self, Extent};
use super::triangles;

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
    pub level_y: f32,
    /// How far its triangle, or else its label, reaches to each side and below.
    pub reach: Point,
}

/// Whether most of the words are in a script that runs from right to left.
pub(super) fn reads_leftwards<'a>(words: impl Iterator<Item = &'a Mark>) -> bool {
    let first_letters = words.filter_map(|word| word.label.chars().find(|c| c.is_alphabetic()));
    first_letters.map(|c| if is_right_to_left(c) { 1 } else { -1 }).sum::<i64>() > 0
}

/// Also gives the picture's width and height.
pub(super) fn place(picture: &Picture, words_on_baseline: bool) -> (Vec<Place>, f32, f32) {
    let (nodes, print) = (&picture.nodes, picture.print);
    let level_height = print.choose(54.0, 43.0) * picture.spread;
    let leaves = || nodes.nodes().filter(|&node| nodes.is_leaf(node));
    let direction =
        if reads_leftwards(leaves().map(|leaf| &nodes.label(leaf).mark)) { -1.0 } else { 1.0 };
    let last_level = nodes.height();
    let lowers =
        words_on_baseline && leaves().count().saturating_mul(last_level) <= MOST_BASELINE_CELLS;
    let has_regions = !picture.regions.is_empty();
    let tab_widths = tab_widths(picture);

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
        let half_width = label_width(&shown.mark, print) / 2.0;
        let (card_width, card_height) = card_size(&shown.mark.notes, print);
        let reach = triangles::reach(shown, print);
        let inner = half_width.max(reach.0).max(edge_text(&shown.mark, print).width() / 2.0 + 4.0);
        let outer = inner.max(half_width + tab_widths[i] + card_width);
        let (left, right) = if outward < 0.0 { (outer, inner) } else { (inner, outer) };
        let levels = if is_lowered(node) {
            last_level - depths[i] + 1
        } else {
            1 + ((reach.1 - HALF_HEIGHT) / level_height).ceil().max(0.0) as usize
        };
        extents.push(Extent { left, right, levels });
        places[i] =
            Place { half_width, outward, tab_width: tab_widths[i], reach, ..Place::default() };
        let level = if is_lowered(node) { last_level } else { depths[i] };
        let edge_label = if shown.mark.edge_label.is_empty() { 0.0 } else { level_height + 14.0 };
        rises[level] = rises[level]
            .max(card_height + if level == 0 { 0.0 } else { 2.0 * HALF_HEIGHT - 6.0 })
            .max(edge_label);
    }
    let gap = if has_regions { print.choose(22.0, 14.0) } else { print.choose(10.0, 6.0) };
    let anchors = tidy::anchors(nodes, &extents, gap);

    // Long, flat edges are hard to follow, so a level that fans out widely gets more height.
    for node in nodes.nodes() {
        if let Some(parent) = nodes.parent(node) {
            let run = (anchors[node.index()] - anchors[parent.index()]).abs();
            let rise = &mut rises[depths[node.index()]];
            *rise = rise.max(
                (level_height - 8.0 + run / print.choose(10.0, 16.0))
                    .clamp(level_height, print.choose(1.8, 1.4) * level_height),
            );
        }
    }
    let margin = if has_regions { PADDING + 2.0 } else { 2.0 };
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
        height = height.max(place.at.1 + place.reach.1);
    }
    (places, most - least + 2.0 * margin, height + margin)
}
