//! Turns columns and heights into shapes: a pill for a state, a small box for a hyperedge, a
//! numbered line from each source to the box, and an arrow from the box to the target.

use std::fmt::Write;

use super::layers::Layers;
use super::{Graph, Hyperedge, Vertex, columns};
use crate::collections::IndexMap;
use crate::draw::figure::Tone;
use crate::draw::metrics::Subscripts;
use crate::draw::scene::{Ink, Item, Layer, Pen, Point, Scene, Shape, Text, number};

const STATE_HEIGHT: f32 = 34.0;
const BOX_HEIGHT: f32 = 22.0;
/// Between the lines that meet one side of a box.
const PORT_GAP: f32 = 12.0;
/// Between columns: without and with numbers on the lines.
const COLUMN_GAPS: [f32; 2] = [16.0, 38.0];
const MARGIN: f32 = 8.0;
const ARROW_LENGTH: f32 = 8.0;
/// The widest fan of lines on one side of a state, and the widest angle between two, in radians.
const FAN: (f32, f32) = (2.5, 0.5);

/// A line between a hyperedge's box and one of its states.
struct Strand {
    edge: usize,
    state: usize,
    /// Which sources the state is, as "1" or "1,2"; `None` for the arrow to the target.
    positions: Option<String>,
    /// The vertices that it passes, from the box to the state.
    route: Vec<usize>,
    /// How far below the box's middle it starts.
    port: f32,
    /// The angle below the horizontal at which it leaves the state.
    angle: f32,
}

struct Layout<'a> {
    graph: &'a Graph,
    /// Its vertices are the states, then the boxes, then bend points.
    layers: Layers,
    sizes: Vec<(f32, f32)>,
    strands: Vec<Strand>,
    /// Each column's middle and half its width.
    columns: Vec<(f32, f32)>,
    top: f32,
}

pub(in crate::draw) fn lay_out(graph: &Graph) -> Scene {
    let mut layout = Layout::new(graph);
    layout.spread_ports();
    layout.paint()
}

fn state_text(vertex: &Vertex) -> Text {
    let text = Text::new(&vertex.label, 15.0, text_ink(vertex.tone));
    Text { subscripts: Subscripts::AfterLetter, ..text }
}

fn edge_text(edge: &Hyperedge) -> Text {
    Text::new(&edge.label, 15.0, text_ink(edge.tone))
}

fn text_ink(tone: Tone) -> Ink {
    if matches!(tone, Tone::Faded | Tone::Struck) { Ink::Muted } else { Ink::Text }
}

/// The pen for an outline and its fill.
fn pen(tone: Tone) -> Pen {
    let (fill, stroke, width) = match tone {
        Tone::Current => (Ink::AccentSoft, Ink::Accent, 2.0),
        Tone::Good => (Ink::GoodSoft, Ink::Good, 1.5),
        Tone::Bad => (Ink::BadSoft, Ink::Bad, 2.0),
        Tone::Faded | Tone::Struck => (Ink::Paper, Ink::Faint, 1.2),
        Tone::Plain | Tone::Hidden => (Ink::Paper, Ink::Line, 1.2),
    };
    Pen { fill, stroke, width, dashed: tone == Tone::Struck }
}

fn strands(graph: &Graph) -> Vec<Strand> {
    let mut strands = Vec::new();
    for (edge, Hyperedge { sources, target, .. }) in graph.edges.iter().enumerate() {
        let mut positions: IndexMap<usize, Vec<String>> = IndexMap::default();
        for (position, &source) in sources.iter().enumerate() {
            let numbers = positions.entry(source).or_default();
            numbers.extend((sources.len() > 1).then(|| (position + 1).to_string()));
        }
        let ends = positions.into_iter().map(|(state, numbers)| (state, Some(numbers.join(","))));
        strands.extend(ends.chain([(*target, None)]).map(|(state, positions)| Strand {
            edge,
            state,
            positions,
            route: Vec::new(),
            port: 0.0,
            angle: 0.0,
        }));
    }
    strands
}

impl<'a> Layout<'a> {
    fn new(graph: &'a Graph) -> Self {
        let states = graph.vertices.len();
        let column_of = columns::assign(graph);
        let mut strands = strands(graph);
        let mut ports = vec![[0.0f32; 2]; graph.edges.len()];
        for strand in &strands {
            let is_right = column_of[strand.state] > column_of[states + strand.edge];
            ports[strand.edge][usize::from(is_right)] += PORT_GAP;
        }
        let pill = |vertex| ((state_text(vertex).width() + 22.0).max(STATE_HEIGHT), STATE_HEIGHT);
        let boxes = graph.edges.iter().zip(ports).map(|(edge, [left, right])| {
            ((edge_text(edge).width() + 12.0).max(BOX_HEIGHT), BOX_HEIGHT.max(left).max(right))
        });
        let sizes: Vec<_> = graph.vertices.iter().map(pill).chain(boxes).collect();
        let mut layers = Layers::new(column_of.iter().zip(&sizes).map(|(&c, size)| (c, size.1)));
        for strand in &mut strands {
            let start = states + strand.edge;
            strand.route =
                [vec![start], layers.link(start, strand.state), vec![strand.state]].concat();
        }
        layers.arrange();

        // Steep lines are hard to tell apart, so a gap grows with the longest drop across it.
        let count = column_of.iter().max().map_or(0, |last| last + 1);
        let (mut widths, mut drops) = (vec![0f32; count], vec![0f32; count]);
        column_of.iter().zip(&sizes).for_each(|(&c, size)| widths[c] = widths[c].max(size.0));
        let mut top =
            (0..sizes.len()).map(|v| layers.y(v) - sizes[v].1 / 2.0).fold(f32::MAX, f32::min);
        for pair in strands.iter().flat_map(|strand| strand.route.windows(2)) {
            let drop = &mut drops[layers.column(pair[0]).min(layers.column(pair[1]))];
            *drop = drop.max((layers.y(pair[0]) - layers.y(pair[1])).abs());
            top = top.min(layers.y(pair[1]));
        }
        let gap = COLUMN_GAPS[usize::from(graph.edges.iter().any(|edge| edge.sources.len() > 1))];
        let mut left = MARGIN;
        let place = |(width, drop): (f32, f32)| {
            let middle = left + width / 2.0;
            left += if width > 0.0 { width + gap + drop / 3.0 } else { drop / 3.0 };
            (middle, width / 2.0)
        };
        let columns = widths.into_iter().zip(drops).map(place).collect();
        Self { graph, layers, sizes, strands, columns, top: top - MARGIN }
    }

    fn at(&self, vertex: usize) -> Point {
        (self.columns[self.layers.column(vertex)].0, self.layers.y(vertex) - self.top)
    }

    /// Gives the lines on each side of a box or state their own places, in an order that does not cross.
    fn spread_ports(&mut self) {
        let mut sides: IndexMap<(usize, bool), Vec<(Point, usize)>> = IndexMap::default();
        for (number, Strand { route, .. }) in self.strands.iter().enumerate() {
            let last = route.len() - 1;
            for (end, next) in [(route[0], route[1]), (route[last], route[last - 1])] {
                let (from, to) = (self.at(end), self.at(next));
                let way = ((to.0 - from.0).abs(), to.1 - from.1);
                sides.entry((end, to.0 > from.0)).or_default().push((way, number));
            }
        }
        for ((end, _), mut lines) in sides {
            lines.sort_by(|a, b| a.0.1.total_cmp(&b.0.1));
            let gaps = lines.len() as f32 - 1.0;
            let step = FAN.1.min(FAN.0 / gaps.max(1.0));
            let slack = (FAN.0 - step * gaps).max(0.0) / 2.0;
            let slope: f32 =
                lines.iter().map(|((across, down), _)| down / (across + down.abs())).sum();
            let lean = (1.5 * slope / lines.len() as f32).clamp(-slack, slack);
            for (rank, (_, number)) in lines.into_iter().enumerate() {
                let from_middle = rank as f32 - gaps / 2.0;
                if end < self.graph.vertices.len() {
                    self.strands[number].angle = lean + from_middle * step;
                } else {
                    self.strands[number].port = from_middle * PORT_GAP;
                }
            }
        }
    }

    fn paint(&self) -> Scene {
        let Graph { vertices, edges } = self.graph;
        let mut scene = Scene::default();
        let passed = self.strands.iter().flat_map(|strand| strand.route.iter().copied());
        for vertex in (0..self.sizes.len()).chain(passed) {
            let ((x, y), (width, height)) =
                (self.at(vertex), *self.sizes.get(vertex).unwrap_or(&(0.0, 0.0)));
            scene.width = scene.width.max(x + width / 2.0 + MARGIN);
            scene.height = scene.height.max(y + height / 2.0 + MARGIN);
        }
        let frame = |vertex: usize, inset: f32, radius: f32, pen| {
            let (width, height) =
                (self.sizes[vertex].0 - 2.0 * inset, self.sizes[vertex].1 - 2.0 * inset);
            Shape::Rect { centre: (0.0, 0.0), width, height, radius: radius - inset, pen }
        };
        for (number, strand) in self.strands.iter().enumerate() {
            let edge = &edges[strand.edge];
            if edge.tone != Tone::Hidden {
                let (key, tags) = (format!("line{number}"), edge.tags.clone());
                let shapes = self.line(strand, pen(edge.tone));
                scene.items.push(Item { key, layer: Layer::Edge, shapes, tags, ..Item::default() });
            }
        }
        for (number, edge) in edges.iter().enumerate().filter(|(_, edge)| edge.tone != Tone::Hidden)
        {
            let vertex = vertices.len() + number;
            let shapes =
                vec![frame(vertex, 0.0, 4.0, pen(edge.tone)), edge_text(edge).at((0.0, 0.0))];
            let (key, at, tags) = (format!("edge{number}"), self.at(vertex), edge.tags.clone());
            scene.items.push(Item { key, at, shapes, tags, ..Item::default() });
        }
        for (number, vertex) in vertices.iter().enumerate().filter(|(_, v)| v.tone != Tone::Hidden)
        {
            let mut pen = pen(vertex.tone);
            pen.fill = vertex.colour.map_or(pen.fill, Ink::Soft);
            if vertex.tone == Tone::Plain {
                pen.stroke = vertex.colour.map_or(Ink::Text, Ink::Strong);
            }
            let mut shapes = vec![frame(number, 0.0, STATE_HEIGHT / 2.0, pen)];
            let ring = || frame(number, 3.5, STATE_HEIGHT / 2.0, Pen::line(pen.stroke, 1.2));
            shapes.extend(vertex.accepting.then(ring));
            shapes.push(state_text(vertex).at((0.0, 0.0)));
            let (key, at, tags) = (format!("vertex{number}"), self.at(number), vertex.tags.clone());
            scene.items.push(Item { key, at, shapes, tags, ..Item::default() });
        }
        scene
    }

    fn line(&self, strand: &Strand, outline: Pen) -> Vec<Shape> {
        let (from, state) = (self.at(strand.route[0]), self.at(strand.state));
        let way = (state.0 - from.0).signum();
        let half_column = |vertex| way * self.columns[self.layers.column(vertex)].1;
        let point = |(x, y): Point| format!("{} {}", number(x), number(y));
        let start = (from.0 + way * self.sizes[strand.route[0]].0 / 2.0, from.1 + strand.port);
        // Within a column a line runs level, and so meets nothing else there.
        let mut last = (from.0 + half_column(strand.route[0]), start.1);
        let mut data = format!("M{}L{}", point(start), point(last));
        for &bend in &strand.route[1..strand.route.len() - 1] {
            let (x, y) = self.at(bend);
            let (enter, leave) = ((x - half_column(bend), y), (x + half_column(bend), y));
            let middle = (last.0 + enter.0) / 2.0;
            _ = write!(
                data,
                "C{} {} {}L{}",
                point((middle, last.1)),
                point((middle, y)),
                point(enter),
                point(leave)
            );
            last = leave;
        }
        // The line meets the round end of the pill square on.
        let outward = (-way * strand.angle.cos(), strand.angle.sin());
        let centre = (state.0 - way * (self.sizes[strand.state].0 - STATE_HEIGHT) / 2.0, state.1);
        let out = |distance: f32, aside: f32| {
            let distance = distance + STATE_HEIGHT / 2.0;
            (
                centre.0 + outward.0 * distance - outward.1 * aside,
                centre.1 + outward.1 * distance + outward.0 * aside,
            )
        };
        let short = if strand.positions.is_none() { ARROW_LENGTH } else { 0.0 };
        let reach = (out(short, 0.0).0 - last.0).abs() * 0.45;
        let controls = [(last.0 + way * reach, last.1), out(short + reach, 0.0), out(short, 0.0)];
        _ = write!(data, "C{}", controls.map(point).join(" "));
        let mut shapes = vec![Shape::Path { data, pen: Pen { fill: Ink::None, ..outline } }];
        match &strand.positions {
            None => {
                let head = [out(0.5, 0.0), out(short + 1.0, 3.5), out(short + 1.0, -3.5)];
                shapes.push(Shape::lines(&head, Pen::filled(outline.stroke, Ink::None)));
            }
            Some(positions) if positions.is_empty() => {}
            Some(positions) => {
                let text = Text::new(positions, 13.5, Ink::Muted);
                let (width, pen) = (text.width() + 3.0, Pen::filled(Ink::Paper, Ink::None));
                let centre = (start.0 + way * (width / 2.0 + 3.0), start.1);
                shapes.extend([
                    Shape::Rect { centre, width, height: 11.0, radius: 3.0, pen },
                    text.at(centre),
                ]);
            }
        }
        shapes
    }
}
