//! Shapes with coordinates: all that the page and the SVG export know of a figure.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use super::figure::{Colour, Tags};
use super::metrics::{Subscripts, text_width};

pub(crate) type Point = (f32, f32);

/// A drawing whose top left corner is at the origin.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scene {
    pub width: f32,
    pub height: f32,
    pub items: Vec<Item>,
    /// The point that the canvas should keep in view.
    pub focus: Option<Point>,
}

/// Shapes that move, light up and take clicks together. Their coordinates are relative to `at`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Item {
    /// Identity from one scene to the next.
    pub key: String,
    pub born_from: Option<String>,
    pub layer: Layer,
    pub at: Point,
    pub shapes: Vec<Shape>,
    pub tags: Tags,
    pub node: Option<Handle>,
}

/// From back to front.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
pub(crate) enum Layer {
    Region,
    Overlay,
    Edge,
    Card,
    #[default]
    Node,
}

/// What the page needs to select a tree node, announce it and walk from it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Handle {
    pub picture: String,
    pub index: usize,
    /// It stands for the nodes from `index` until this one, in preorder.
    pub until: usize,
    /// Names it in a [`super::Fold`].
    pub identity: u64,
    pub folding: Folding,
    pub parent: Option<usize>,
    /// `None` on a stand-in for nodes out of view.
    pub address: Option<String>,
    pub group: Option<String>,
    pub spoken: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Folding {
    /// A leaf, or a node of a small tree.
    Fixed,
    Open,
    Folded,
}

/// A colour by its role; the theme or the export supplies the value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Ink {
    None,
    Text,
    Muted,
    Line,
    Faint,
    Shade,
    Paper,
    Accent,
    AccentSoft,
    Good,
    GoodSoft,
    Bad,
    BadSoft,
    Strong(Colour),
    Soft(Colour),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pen {
    pub fill: Ink,
    pub stroke: Ink,
    pub width: f32,
    pub dashed: bool,
}

impl Pen {
    pub fn line(stroke: Ink, width: f32) -> Self {
        Self { fill: Ink::None, stroke, width, dashed: false }
    }

    pub fn filled(fill: Ink, stroke: Ink) -> Self {
        Self { fill, stroke, width: 1.2, dashed: false }
    }

    pub fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Shape {
    Text(Text),
    Rect {
        centre: Point,
        width: f32,
        height: f32,
        radius: f32,
        pen: Pen,
    },
    /// `data` is SVG path data.
    Path {
        data: String,
        pen: Pen,
    },
}

/// A line of text, centred on `centre` both ways.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Text {
    pub text: String,
    pub centre: Point,
    pub size: f32,
    pub ink: Ink,
    pub italic: bool,
    pub struck: bool,
    pub subscripts: Subscripts,
}

impl Text {
    pub fn new(text: impl Into<String>, size: f32, ink: Ink) -> Self {
        let (italic, struck, subscripts) = (false, false, Subscripts::AfterGreek);
        Self { text: text.into(), centre: (0.0, 0.0), size, ink, italic, struck, subscripts }
    }

    pub fn width(&self) -> f32 {
        text_width(&self.text, self.size, self.subscripts)
    }

    pub fn at(self, centre: Point) -> Shape {
        Shape::Text(Self { centre, ..self })
    }
}

impl Shape {
    /// Some shapes are there only to be clicked on.
    pub fn is_visible(&self) -> bool {
        match self {
            Self::Text(_) => true,
            Self::Rect { pen, .. } | Self::Path { pen, .. } => {
                (pen.fill, pen.stroke) != (Ink::None, Ink::None)
            }
        }
    }

    /// Straight lines through `points`.
    pub fn lines(points: &[Point], pen: Pen) -> Self {
        let mut data = String::new();
        for (i, (x, y)) in points.iter().enumerate() {
            _ = write!(data, "{}{} {}", if i == 0 { 'M' } else { 'L' }, number(*x), number(*y));
        }
        data.extend((pen.fill != Ink::None).then_some('Z'));
        Self::Path { data, pen }
    }

    /// A cubic Bézier curve.
    pub fn curve(points: [Point; 4], pen: Pen) -> Self {
        let [a, b, c, d] = points.map(|(x, y)| format!("{} {}", number(x), number(y)));
        Self::Path { data: format!("M{a}C{b} {c} {d}"), pen }
    }
}

/// A coordinate to one decimal place.
pub(crate) fn number(value: f32) -> String {
    let tenths = (f64::from(value) * 10.0).round() as i64;
    match (tenths / 10, (tenths % 10).abs()) {
        (whole, 0) => whole.to_string(),
        (0, tenth) if tenths < 0 => format!("-0.{tenth}"),
        (whole, tenth) => format!("{whole}.{tenth}"),
    }
}

impl Scene {
    /// Adds `other` with its top left corner at `corner`, growing to hold it.
    pub fn place(&mut self, other: Self, corner: Point) {
        let moved = |(x, y): Point| (x + corner.0, y + corner.1);
        self.items.extend(other.items.into_iter().map(|item| Item { at: moved(item.at), ..item }));
        self.focus = self.focus.or(other.focus.map(moved));
        self.width = self.width.max(corner.0 + other.width);
        self.height = self.height.max(corner.1 + other.height);
    }

    pub fn handles(&self) -> impl Iterator<Item = &Handle> {
        self.items.iter().filter_map(|item| item.node.as_ref())
    }

    /// The size of its smallest text.
    pub fn smallest_print(&self) -> f32 {
        let shapes = self.items.iter().flat_map(|item| &item.shapes);
        let sizes = shapes
            .filter_map(|shape| if let Shape::Text(text) = shape { Some(text.size) } else { None });
        sizes.fold(f32::INFINITY, f32::min)
    }

    /// The item of a node of a picture, unless it is out of view.
    pub fn node_item(&self, picture: &str, index: usize) -> Option<&Item> {
        self.items.iter().find(|item| {
            let handle = item.node.as_ref().filter(|handle| handle.address.is_some());
            handle.is_some_and(|handle| handle.picture == picture && handle.index == index)
        })
    }
}
