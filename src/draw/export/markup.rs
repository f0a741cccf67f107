//! A shape as an SVG element, for the page's DOM and the exported file alike.

use crate::draw::metrics::{SUBSCRIPT_SCALE, runs};
use crate::draw::scene::{Ink, Pen, Shape, Text, number};

pub(crate) type Attributes = Vec<(&'static str, String)>;

pub(crate) struct Element<'a> {
    pub tag: &'static str,
    pub attributes: Attributes,
    /// Pieces of text; one with attributes is a `tspan`.
    pub runs: Vec<(&'a str, Attributes)>,
}

pub(crate) fn element(shape: &Shape, paint: fn(Ink) -> String) -> Element<'_> {
    let with_pen = |tag, mut attributes: Attributes, pen: &Pen| {
        attributes.push(("fill", paint(pen.fill)));
        if pen.stroke != Ink::None {
            attributes.extend([("stroke", paint(pen.stroke)), ("stroke-width", number(pen.width))]);
        }
        attributes.extend(pen.dashed.then(|| ("stroke-dasharray", "4 5".into())));
        Element { tag, attributes, runs: Vec::new() }
    };
    match shape {
        Shape::Path { data, pen } => with_pen("path", vec![("d", data.clone())], pen),
        Shape::Rect { centre, width, height, radius, pen } => {
            let geometry = [
                ("x", centre.0 - width / 2.0),
                ("y", centre.1 - height / 2.0),
                ("width", *width),
                ("height", *height),
                ("rx", *radius),
            ];
            with_pen("rect", geometry.map(|(name, value)| (name, number(value))).into(), pen)
        }
        Shape::Text(text) => text_element(text, paint),
    }
}

fn text_element(text: &Text, paint: fn(Ink) -> String) -> Element<'_> {
    let baseline = text.centre.1 + text.size * 0.35;
    let mut attributes = vec![
        ("x", number(text.centre.0)),
        ("y", number(baseline)),
        ("font-size", number(text.size)),
        ("fill", paint(text.ink)),
    ];
    attributes.extend(text.italic.then(|| ("font-style", "italic".into())));
    attributes.extend(text.struck.then(|| ("text-decoration", "line-through".into())));
    let drop = text.size * 0.2;
    let run = |(i, (run, lowered))| match (i, lowered) {
        (_, true) => {
            (run, vec![("dy", number(drop)), ("font-size", number(text.size * SUBSCRIPT_SCALE))])
        }
        (0, false) => (run, Vec::new()),
        (_, false) => (run, vec![("dy", number(-drop))]),
    };
    Element {
        tag: "text",
        attributes,
        runs: runs(&text.text, text.subscripts).into_iter().enumerate().map(run).collect(),
    }
}
