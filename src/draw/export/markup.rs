//! Shapes as SVG markup, for the page and the exported file alike. Every text and value is escaped here.

use crate::draw::metrics::{SUBSCRIPT_SCALE, runs};
use crate::draw::scene::{Ink, Pen, Point, Shape, Text, number};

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

pub(crate) fn translation((x, y): Point) -> (&'static str, String) {
    ("transform", format!("translate({} {})", number(x), number(y)))
}

pub(crate) fn write_group<'a>(
    attributes: &[(&'static str, String)],
    shapes: impl IntoIterator<Item = &'a Shape>,
    paint: fn(Ink) -> String,
    out: &mut String,
) {
    open_tag("g", attributes, out);
    write_shapes(shapes, paint, out);
    out.push_str("</g>");
}

pub(crate) fn write_shapes<'a>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    paint: fn(Ink) -> String,
    out: &mut String,
) {
    for Element { tag, attributes, runs } in shapes.into_iter().map(|shape| element(shape, paint)) {
        open_tag(tag, &attributes, out);
        for (run, attributes) in runs {
            if attributes.is_empty() {
                write_escaped(run, out);
            } else {
                open_tag("tspan", &attributes, out);
                write_escaped(run, out);
                out.push_str("</tspan>");
            }
        }
        out.extend(["</", tag, ">"]);
    }
}

pub(crate) fn open_tag(tag: &'static str, attributes: &[(&'static str, String)], out: &mut String) {
    out.extend(["<", tag]);
    for (name, value) in attributes {
        out.extend([" ", name, "=\""]);
        write_escaped(value, out);
        out.push('"');
    }
    out.push('>');
}

pub(crate) fn escape_xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    write_escaped(text, &mut escaped);
    escaped
}

/// Also replaces the characters that XML cannot hold at all.
fn write_escaped(text: &str, out: &mut String) {
    let mut written = 0;
    for (at, c) in text.char_indices() {
        let escaped = match c {
            '<' => "&lt;",
            '>' => "&gt;",
            '&' => "&amp;",
            '"' => "&quot;",
            '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}' => "\u{fffd}",
            _ => continue,
        };
        out.extend([&text[written..at], escaped]);
        written = at + c.len_utf8();
    }
    out.push_str(&text[written..]);
}
