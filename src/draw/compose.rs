//! Sets a figure's parts side by side and row under row.

use super::figure::{Figure, Fit, Link, Part, Print};
use super::labels::HALF_HEIGHT;
use super::scene::{Ink, Item, Layer, Pen, Point, Scene, Shape, Text};
use super::stacking::{self, TITLE_HEIGHT, caption};
use super::{arcs, paint, sentence};
use crate::collections::HashMap;
use std::ops::Range;

pub(super) const PART_GAP: f32 = 26.0;
pub(super) const ROW_GAP: f32 = 42.0;
const LINE_HEIGHT: f32 = 24.0;
/// Between the stretches of a row that may break.
const UNIT_GAP: f32 = 44.0;
/// The bench's own arrangement reads best, so another must make the figure this much larger.
const WORTH_REARRANGING: f32 = 1.1;

/// A figure as the canvas gets it.
pub(crate) struct Staged {
    /// A scene for each of the figure's beats, if they were asked for.
    pub lead_in: Vec<Scene>,
    pub scene: Scene,
}

impl Figure {
    /// With its rows as they are.
    pub(crate) fn scene(&self) -> Scene {
        self.in_rows(None).0
    }

    /// As large as its [`Fit`] lets it be in `room`.
    pub(crate) fn staged(&self, room: Point, with_beats: bool) -> Staged {
        let (mut scene, row_tops) = self.in_rows(Some(room).filter(|_| self.fit == Fit::Wrap));
        let scale = |scene: &Scene| stacking::scale((scene.width, scene.height), room);
        if let Some(other) = self.rearranged(room)
            && scale(&other) > WORTH_REARRANGING * scale(&scene)
        {
            scene = self.finished(other);
        }
        let beats = self.beats.iter().filter(|_| with_beats);
        Staged { lead_in: beats.map(|beat| beat.of(&scene, &row_tops)).collect(), scene }
    }

    /// The other arrangement that its [`Fit`] allows.
    fn rearranged(&self, room: Point) -> Option<Scene> {
        match (self.fit, &self.rows[..]) {
            (Fit::Stack, [row]) => {
                let [Part::Tree(upper), .., Part::Tree(lower)] = &row[..] else { return None };
                Some(stacking::stacked([upper, lower], self.words_on_baseline, room))
            }
            (Fit::Abreast, rows) => {
                let lay_out = |(row, parts): (_, &Vec<Part>)| self.lay_out_row(row, 0, parts);
                let rows = Vec::from_iter(rows.iter().enumerate().map(lay_out));
                let height = rows.iter().map(|row| row.height).fold(0.0, f32::max);
                let (mut scene, mut left) = (Scene::default(), 0.0);
                for row in rows {
                    let corner = (left, (height - row.height) / 2.0);
                    left += row.width + UNIT_GAP;
                    scene.place(row, corner);
                }
                Some(scene)
            }
            _ => None,
        }
    }

    /// Breaks the rows to suit `room`, if there is one. Also gives the top of each row.
    fn in_rows(&self, room: Option<Point>) -> (Scene, Vec<f32>) {
        let units = |(row, parts): (usize, &Vec<Part>)| -> Vec<Scene> {
            let whole = std::iter::once(0..parts.len()).collect();
            let ranges = if room.is_some() { unbreakable(parts) } else { whole };
            ranges
                .into_iter()
                .map(|range| self.lay_out_row(row, range.start, &parts[range]))
                .collect()
        };
        let rows: Vec<Vec<Scene>> = self.rows.iter().enumerate().map(units).collect();
        let limit = room.map_or(f32::INFINITY, |room| best_width(&rows, room));
        let (width, _) = size_within(&rows, limit);
        let (mut scene, mut row_tops) = (Scene { width, ..Scene::default() }, Vec::new());
        let next_top =
            |scene: &Scene| if scene.height > 0.0 { scene.height + ROW_GAP } else { 0.0 };
        for row in rows {
            row_tops.push(next_top(&scene));
            let lines = lines_within(&row, limit);
            let mut units = row.into_iter();
            for line in lines {
                let (mut left, top) = ((width - line.width) / 2.0, next_top(&scene));
                for unit in units.by_ref().take(line.units) {
                    let next = left + unit.width + UNIT_GAP;
                    scene.place(unit, (left, top));
                    left = next;
                }
            }
        }
        (self.finished(scene), row_tops)
    }

    fn finished(&self, mut scene: Scene) -> Scene {
        for (i, link) in self.links.iter().enumerate() {
            add_link(link, i, &mut scene);
        }
        make_keys_unique(&mut scene.items);
        scene.items.sort_by_key(|item| item.layer);
        scene
    }

    /// `position` keeps the keys of words and signs apart.
    pub(super) fn lay_out_part(&self, part: &Part, position: &str) -> Scene {
        let print = if self.line_width.is_some() { Print::Tight } else { Print::Roomy };
        match (part, self.line_width) {
            (Part::Tree(picture), _) => match &picture.arcs {
                Some(arcs) => arcs::scene(picture, arcs),
                None => paint::picture(picture, self.words_on_baseline),
            },
            (Part::Graph(graph, lay_out), _) => lay_out(graph),
            (Part::Words(words), None) => {
                sentence::row(words, &format!("words{position}"), 0.0, Print::Roomy).0
            }
            (Part::Words(words), Some(width)) => {
                sentence::lines(words, &format!("words{position}"), width)
            }
            (Part::Sign(lines), _) if lines.contains('\n') => {
                let mut block = Scene::default();
                for (number, line) in lines.lines().enumerate() {
                    let line = caption(
                        Text::new(line, print.size(15.0), Ink::Text),
                        format!("sign{position}-{number}"),
                    );
                    block.place(line, (0.0, number as f32 * LINE_HEIGHT));
                }
                block
            }
            (Part::Sign(sign), _) => {
                let size = if sign.chars().count() <= 2 { 24.0 } else { print.size(15.0) };
                caption(Text::new(sign, size, Ink::Muted), format!("sign{position}"))
            }
        }
    }

    /// `parts` start at position `first` of their row.
    fn lay_out_row(&self, row: usize, first: usize, parts: &[Part]) -> Scene {
        let has_titles = parts
            .iter()
            .any(|part| matches!(part, Part::Tree(picture) if !picture.title.is_empty()));
        let top = if has_titles { TITLE_HEIGHT } else { 0.0 };
        let lay_out = |(i, part)| self.lay_out_part(part, &format!("{row}-{i}"));
        let scenes: Vec<Scene> = (first..).zip(parts).map(lay_out).collect();
        let is_tall = |part: &Part| matches!(part, Part::Tree(_) | Part::Graph(..));
        let tall_heights = parts
            .iter()
            .zip(&scenes)
            .filter(|(part, _)| is_tall(part))
            .map(|(_, scene)| scene.height);
        let middle = tall_heights.reduce(f32::max).unwrap_or(0.0).min(220.0) / 2.0;
        let mut line = Scene::default();
        for (i, (part, scene)) in parts.iter().zip(scenes).enumerate() {
            let left = line.width + if i == 0 { 0.0 } else { PART_GAP };
            let mut indent = 0.0;
            if let Part::Tree(picture) = part
                && !picture.title.is_empty()
            {
                let title = stacking::title(picture);
                indent = (title.width - scene.width).max(0.0) / 2.0;
                let corner = (left + (scene.width - title.width).max(0.0) / 2.0, -2.0);
                line.place(title, corner);
            }
            let drop = if is_tall(part) { 0.0 } else { (middle - scene.height / 2.0).max(0.0) };
            line.place(scene, (left + indent, top + drop));
        }
        line
    }
}

/// The stretches of a row between the places where it may break. A sign goes with what follows it.
pub(super) fn unbreakable(parts: &[Part]) -> Vec<Range<usize>> {
    let (mut ranges, mut start) = (Vec::new(), 0);
    for (i, part) in parts.iter().enumerate().skip(1) {
        if matches!(part, Part::Tree(picture) if picture.starts_line) {
            let (end, next) = match &parts[i - 1] {
                Part::Sign(sign) if sign.trim().is_empty() => (i - 1, i),
                Part::Sign(_) => (i - 1, i - 1),
                _ => (i, i),
            };
            ranges.push(start..end);
            start = next;
        }
    }
    ranges.push(start..parts.len());
    ranges
}

struct Line {
    units: usize,
    width: f32,
    height: f32,
}

fn lines_within(units: &[Scene], limit: f32) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for &Scene { width, height, .. } in units {
        match lines.last_mut().filter(|line| line.width + UNIT_GAP + width <= limit + 0.5) {
            Some(line) => {
                line.units += 1;
                line.width += UNIT_GAP + width;
                line.height = line.height.max(height);
            }
            None => lines.push(Line { units: 1, width, height }),
        }
    }
    lines
}

fn size_within(rows: &[Vec<Scene>], limit: f32) -> Point {
    let lines = rows.iter().flat_map(|row| lines_within(row, limit));
    lines.fold((0.0, -ROW_GAP), |size, line| {
        (size.0.max(line.width), size.1 + ROW_GAP + line.height)
    })
}

/// The length of line that makes the figure largest. Only those at which a break moves are tried.
fn best_width(rows: &[Vec<Scene>], room: Point) -> f32 {
    let scale = |limit| stacking::scale(size_within(rows, limit), room);
    let tails = rows.iter().flat_map(|row| (0..row.len()).map(move |start| &row[start..]));
    let limits = tails.flat_map(|units| {
        units.iter().scan(-UNIT_GAP, |width, unit| {
            *width += UNIT_GAP + unit.width;
            Some(*width)
        })
    });
    limits.fold(
        f32::INFINITY,
        |best, limit| if scale(limit) > 1.04 * scale(best) { limit } else { best },
    )
}

fn add_link(link: &Link, number: usize, scene: &mut Scene) {
    let foot = |(picture, node): (&str, crate::tree::NodeId)| {
        let item = scene.node_item(picture, node.index())?;
        Some(((item.at.0, item.at.1 + HALF_HEIGHT), item.key.clone()))
    };
    let (Some((from, from_key)), Some((to, _))) = (foot(link.from), foot(link.to)) else { return };
    let low = from.1.max(to.1) + (20.0 + (from.0 - to.0).abs() / 9.0).min(70.0);
    let pen = Pen::line(link.colour.map_or(Ink::Line, Ink::Strong), 1.3).dashed();
    let points = [from, (from.0, low), (to.0, low), to];
    let shapes = vec![Shape::curve(points.map(|(x, y)| (x - from.0, y - from.1)), pen)];
    scene.height = scene.height.max(from.1.max(to.1) * 0.25 + low * 0.75 + 2.0);
    scene.items.push(Item {
        key: format!("link{number}-{from_key}"),
        layer: Layer::Edge,
        at: from,
        shapes,
        tags: link.tags.clone(),
        ..Item::default()
    });
}

/// A bench may show one node twice; the later one then slides out of the first.
fn make_keys_unique(items: &mut [Item]) {
    let mut uses: HashMap<String, usize> = HashMap::default();
    for item in items {
        let count = uses.entry(item.key.clone()).or_default();
        *count += 1;
        if *count > 1 {
            let unique = format!("{}'{count}", item.key);
            item.born_from = Some(std::mem::replace(&mut item.key, unique));
        }
    }
}
