//! Paints the words, arcs and groups of each line.

use std::fmt::Write;

use super::super::figure::{Arcs, Mark, Picture, Tone, Underline};
use super::super::labels::{LABEL_SIZE, born_from, frame_pen, has_italics, key_of, text_ink};
use super::super::place::reads_leftwards;
use super::super::scene::{Folding, Ink, Item, Layer, Pen, Point, Scene, Shape, Text, number};
use super::super::{paint, sentence};
use super::lines::{Line, lines};
use super::units::{self, INSET, Link, Unit, remark, small_size};
use crate::tree::NodeId;

const LINE_GAP: f32 = 12.0;
const CORNER: f32 = 7.0;
/// Under the lowest lane, for the arrowheads.
const STEM: f32 = 8.0;
const WORD_HEIGHT: f32 = 24.0;

struct Painter<'a> {
    picture: &'a Picture,
    units: &'a [Unit],
    /// The unit of each node.
    owners: &'a [usize],
    is_mirrored: bool,
    scene: Scene,
}

pub(in crate::draw) fn scene(picture: &Picture, arcs: &Arcs) -> Scene {
    let (units, owners) = &units::units(picture, arcs);
    let links = units::links(picture, units, owners);
    let lines = lines(units, &links, arcs.line_width);
    let scene = Scene {
        width: lines.iter().map(|line| line.width).fold(0.0, f32::max),
        ..Scene::default()
    };
    let is_mirrored = reads_leftwards(
        arcs.words.iter().map(|dependent| &picture.nodes.label(dependent.form).mark),
    );
    let mut painter = Painter { picture, units, owners, is_mirrored, scene };
    for (number, line) in lines.iter().enumerate() {
        painter.line(line, number, &links);
    }
    painter.scene
}

/// Straight lines through `points`, with rounded corners.
fn rounded(points: &[Point], pen: Pen) -> Shape {
    let written = |(x, y): Point| format!("{} {}", number(x), number(y));
    let mut data = format!("M{}", written(points[0]));
    for corner in points.windows(3) {
        let near = |(x, y): Point| {
            let (dx, dy) = (x - corner[1].0, y - corner[1].1);
            let share = (CORNER / (dx.abs() + dy.abs())).min(0.5);
            written((corner[1].0 + dx * share, corner[1].1 + dy * share))
        };
        let tip = written(corner[1]);
        _ = write!(data, "L{}C{tip} {tip} {}", near(corner[0]), near(corner[2]));
    }
    Shape::Path { data: format!("{data}L{}", written(points[points.len() - 1])), pen }
}

impl Painter<'_> {
    fn row_height(&self) -> f32 {
        small_size(self.picture.print) + 5.0
    }

    fn x(&self, x: f32) -> f32 {
        if self.is_mirrored { self.scene.width - x } else { x }
    }

    fn mark(&self, node: NodeId) -> &Mark {
        &self.picture.nodes.label(node).mark
    }

    /// The mark, in the colour of its group.
    fn tinted(&self, node: NodeId) -> Mark {
        let region = self.picture.region_of(node).map(|region| &self.picture.regions[region]);
        let colour =
            region.filter(|region| region.tone != Tone::Hidden).map(|region| region.colour);
        Mark { colour: colour.or(self.mark(node).colour), ..self.mark(node).clone() }
    }

    fn line(&mut self, line: &Line, number: usize, links: &[Link]) {
        let (row, top) =
            (self.row_height(), self.scene.height + if number > 0 { LINE_GAP } else { 0.0 });
        let lanes = line.lanes.iter().map(|&(_, height)| height).max().unwrap_or(0);
        let floor = top + lanes as f32 * (row + 1.0) + STEM;
        for &(link, lane) in &line.lanes {
            let y = floor - STEM - (lane as f32 - 0.5) * (row + 1.0);
            self.link(&links[link], line, (y, floor), &format!("{link}-{number}"));
        }
        let mut rows = 1;
        for (unit, &x) in self.units[line.units.clone()].iter().zip(&line.middles) {
            let (x, small) = (self.x(x), small_size(self.picture.print));
            let below = |position: usize| (x, floor + WORD_HEIGHT + (position as f32 + 0.5) * row);
            if unit.phrase.is_none() {
                self.node(unit.word.form, None, (x, floor + WORD_HEIGHT / 2.0), LABEL_SIZE);
                self.node(unit.word.tag, None, below(0), small);
            }
            for (position, (node, text)) in (1..).zip(&unit.features) {
                self.node(*node, Some(text), below(position), small);
                rows = rows.max(position + 1);
            }
        }
        self.scene.height = floor + WORD_HEIGHT + rows as f32 * row + 1.0;
        self.groups(line, number);
    }

    /// Adds a label as an item, unless it is hidden. `text` takes the place of its own.
    fn node(
        &mut self,
        node: NodeId,
        text: Option<&str>,
        at: Point,
        size: f32,
    ) -> Option<&mut Item> {
        let (picture, mark) =
            (self.picture, Some(self.tinted(node)).filter(|mark| mark.tone != Tone::Hidden)?);
        let Unit { word, .. } = self.units[self.owners[node.index()]];
        let text = text.unwrap_or(&mark.label);
        let is_quiet = node != word.form && node != word.relation && mark.tone == Tone::Plain;
        let ink = if is_quiet && mark.colour.is_none() { Ink::Muted } else { text_ink(&mark) };
        let label = Text {
            italic: node == word.form && has_italics(text),
            struck: mark.tone == Tone::Struck,
            ..Text::new(text, size, ink)
        };
        let (whole, width) = (units::width(picture, node, text, size), label.width() + 2.0 * INSET);
        let (centre, height) = (((width - whole) / 2.0, 0.0), size + 4.0);
        let mut pen = frame_pen(&mark);
        // A relation covers its arc.
        let is_on_arc = node == word.relation;
        pen.fill = if is_on_arc && pen.fill == Ink::None { Ink::Paper } else { pen.fill };
        let mut shapes =
            vec![Shape::Rect { centre, width, height, radius: 5.0, pen }, label.at(centre)];
        let remark = remark(picture, node, false);
        if !remark.text.is_empty() {
            let (centre, width) = (
                (width - whole / 2.0 + (remark.width() + INSET) / 2.0, 0.0),
                remark.width() + INSET,
            );
            let backing = Shape::Rect {
                centre,
                width,
                height,
                radius: 0.0,
                pen: Pen::filled(Ink::Paper, Ink::None),
            };
            shapes.extend(is_on_arc.then_some(backing).into_iter().chain([remark.at(centre)]));
        }
        if mark.tone == Tone::Current || mark.tone == Tone::Bad && self.scene.focus.is_none() {
            self.scene.focus = Some(at);
        }
        let mut handle = paint::handle(picture, node);
        let has_dependents = is_on_arc && picture.nodes.children(node).len() > 1;
        handle.folding = if has_dependents { handle.folding } else { Folding::Fixed };
        let (key, born_from) = (key_of(picture, picture.nodes.label(node)), born_from(&mark, ""));
        self.scene.items.push(Item {
            key,
            born_from,
            layer: Layer::Node,
            at,
            shapes,
            tags: mark.tags,
            node: Some(handle),
        });
        self.scene.items.last_mut()
    }

    /// The part of `link` that is over `line`, at the height `y` and down to the `floor`.
    fn link(&mut self, link: &Link, line: &Line, (y, floor): (f32, f32), name: &str) {
        let (unit, small) = (&self.units[link.dependent], small_size(self.picture.print));
        let mark = self.tinted(unit.word.relation);
        if mark.tone == Tone::Hidden {
            return;
        }
        let end = |unit: usize, offset: f32| match line.middle(unit) {
            Some(x) => (self.x(x + offset), true),
            None => (self.x(if unit < line.units.start { 0.0 } else { line.width }), false),
        };
        let (to, is_here) = end(link.dependent, 0.0);
        let (from, is_from_here) = link.head.map_or((to, false), |head| end(head, link.offset));
        let (at, drop) = (((from + to) / 2.0, y), floor - y - 1.0);
        let (from, to) = (from - at.0, to - at.0);
        let pen = match (&link.gap, mark.colour, mark.tone) {
            (Some((_, colour)), ..) => Pen::line(Ink::Strong(*colour), 2.0).dashed(),
            (_, Some(colour), _) => Pen::line(Ink::Strong(colour), 1.8),
            (.., Tone::Faded | Tone::Struck) => Pen::line(Ink::Faint, 1.3),
            _ => Pen::line(Ink::Line, 1.3),
        };
        let mut points = Vec::from_iter(is_from_here.then_some((from, drop)));
        points.extend(link.head.map(|_| (from, 0.0)).into_iter().chain([(to, 0.0)]));
        points.extend(is_here.then_some((to, drop - 3.0)));
        let mut shapes = vec![rounded(&points, pen)];
        let is_relation = is_here && link.gap.is_none();
        let arrow = [(to - 3.2, drop - 6.5), (to, drop), (to + 3.2, drop - 6.5)];
        shapes.extend(is_relation.then(|| {
            Shape::lines(&arrow, Pen { width: 0.6, ..Pen::filled(pen.stroke, pen.stroke) })
        }));
        let key = key_of(self.picture, self.picture.nodes.label(unit.word.relation));
        let key =
            if is_relation { format!("{key}a") } else { format!("{}arc{name}", self.picture.name) };
        self.scene.items.push(Item {
            key: key.clone(),
            layer: Layer::Edge,
            at,
            shapes,
            ..Item::default()
        });
        if is_relation {
            let height = WORD_HEIGHT + self.row_height() - 2.0;
            let item = self.node(unit.word.relation, None, at, small);
            if let Some((item, phrase)) = item.zip(unit.phrase.as_ref()) {
                let centre = (to, drop + 2.0 + height / 2.0);
                let pen =
                    Pen::filled(mark.colour.map_or(Ink::Paper, Ink::Soft), Ink::Line).dashed();
                item.shapes.push(Shape::Rect {
                    centre,
                    width: unit.width,
                    height,
                    radius: 6.0,
                    pen,
                });
                for (i, words) in phrase.iter().enumerate() {
                    let y = centre.1 + (i as f32 - (phrase.len() - 1) as f32 / 2.0) * (small + 2.0);
                    item.shapes.push(
                        Text { italic: has_italics(words), ..Text::new(words, small, Ink::Text) }
                            .at((to, y)),
                    );
                }
                if let Some(handle) = &mut item.node {
                    (handle.folding, handle.spoken) =
                        (Folding::Folded, format!("{}, folded: {}", mark.label, phrase.join(" ")));
                }
            }
        } else if (to - from).abs() > link.label_width + 2.0 * CORNER {
            // An arc that goes on over another line is named again.
            let (text, ink) =
                link.gap.as_ref().map_or((&mark.label, Ink::Muted), |gap| (&gap.0, pen.stroke));
            let text = Text::new(text, small, ink);
            let (width, pen) = (text.width() + 2.0 * INSET, Pen::filled(Ink::Paper, Ink::None));
            let shapes = vec![
                Shape::Rect { centre: (0.0, 0.0), width, height: small + 2.0, radius: 4.0, pen },
                text.at((0.0, 0.0)),
            ];
            self.scene.items.push(Item {
                key: key + "l",
                layer: Layer::Card,
                at,
                shapes,
                tags: mark.tags,
                ..Item::default()
            });
        }
    }

    /// Underlines the words of each group, and names it there.
    fn groups(&mut self, line: &Line, number: usize) {
        let (picture, mut underlines) = (self.picture, Vec::new());
        // For each group, the units with a word of it, and those with any node of it.
        let mut members = vec![[Vec::new(), Vec::new()]; picture.regions.len()];
        for node in picture.nodes.nodes() {
            let (Some(region), owner) = (picture.region_of(node), self.owners[node.index()]) else {
                continue;
            };
            let Unit { word, phrase, .. } = &self.units[owner];
            let is_word = if phrase.is_some() { node == word.relation } else { node == word.form };
            let is_shown = phrase.is_none() || is_word;
            members[region][0].extend(is_word.then_some(owner));
            members[region][1].extend(is_shown.then_some(owner));
        }
        for (region, [words, others]) in
            picture.regions.iter().zip(members).filter(|&(region, _)| region.tone != Tone::Hidden)
        {
            let own = if words.is_empty() { others } else { words };
            let mut words = Vec::from_iter(
                own.iter()
                    .filter(|unit| line.units.contains(unit))
                    .map(|unit| unit - line.units.start),
            );
            words.sort_unstable();
            words.dedup();
            let has_first = own.iter().min().is_some_and(|first| line.units.contains(first));
            let label = format!("{} {}", region.name, if has_first { &region.detail } else { "" })
                .trim()
                .into();
            underlines.extend((!words.is_empty()).then(|| Underline {
                words,
                label,
                colour: region.colour,
                tags: region.tags.clone(),
            }));
        }
        underlines.sort_by_cached_key(|line| line.words[line.words.len() - 1] - line.words[0]);
        let middles = Vec::from_iter(line.middles.iter().map(|&x| self.x(x)));
        let widths =
            Vec::from_iter(self.units[line.units.clone()].iter().map(|unit| unit.width + 4.0));
        let (name, top, width) =
            (format!("{}{number}", picture.name), self.scene.height + 3.0, self.scene.width);
        sentence::underline(
            &underlines,
            (&middles, &widths),
            &name,
            top,
            picture.print,
            &mut self.scene,
        );
        // The mirror stays where it is.
        self.scene.width = if self.is_mirrored { width } else { self.scene.width };
    }
}
