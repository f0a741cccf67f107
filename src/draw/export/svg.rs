use std::fmt::Write;

use super::hex;
use super::markup::{Attributes, element};
use crate::draw::metrics::FONT_FAMILY;
use crate::draw::place::place;
use crate::draw::scene::{Ink, Scene, number};
use crate::draw::{Picture, paint};

/// Leaves room for bridges, and for fallback fonts that run wider than we guessed.
const MARGIN: f32 = 20.0;

pub(crate) fn svg(scene: &Scene) -> String {
    let mut out = head(scene);
    write_items(scene, &mut out);
    out + "</svg>\n"
}

/// Plain trees, one below the other. They are written node by node, as the scene of a million nodes would not fit in memory.
pub(crate) fn write_svg_of_trees(
    pictures: &[Picture],
    words_on_baseline: bool,
    out: &mut impl std::io::Write,
) -> std::io::Result<()> {
    const GAP: f32 = 34.0;
    let placed: Vec<_> = pictures.iter().map(|picture| place(picture, words_on_baseline)).collect();
    let width = placed.iter().map(|(_, width, _)| *width).fold(0.0, f32::max);
    let height = placed.iter().map(|(.., height)| height + GAP).sum::<f32>() - GAP;
    out.write_all(head(&Scene { width, height, ..Scene::default() }).as_bytes())?;
    let (mut top, mut text) = (0.0, String::new());
    for (picture, (places, own_width, own_height)) in pictures.iter().zip(&placed) {
        for node in picture.nodes.nodes() {
            let (mut painted, mut moved) = (Scene::default(), Scene::default());
            paint::node(picture, places, node, &mut painted);
            moved.place(painted, ((width - own_width) / 2.0, top));
            text.clear();
            write_items(&moved, &mut text);
            out.write_all(text.as_bytes())?;
        }
        top += own_height + GAP;
    }
    out.write_all(b"</svg>\n")
}

fn head(scene: &Scene) -> String {
    let (width, height, corner) =
        (number(scene.width + 2.0 * MARGIN), number(scene.height + 2.0 * MARGIN), number(-MARGIN));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"{corner} {corner} {width} {height}\" \
         font-family=\"{FONT_FAMILY}\" text-anchor=\"middle\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
         <rect x=\"{corner}\" y=\"{corner}\" width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n"
    )
}

fn write_items(scene: &Scene, out: &mut String) {
    let paint = |ink| if ink == Ink::None { "none".into() } else { format!("#{}", hex(ink)) };
    for item in &scene.items {
        _ = write!(out, "<g transform=\"translate({} {})\">", number(item.at.0), number(item.at.1));
        for element in item.shapes.iter().map(|shape| element(shape, paint)) {
            if element
                .attributes
                .last()
                .is_some_and(|(name, value)| (*name, value.as_str()) == ("fill", "none"))
            {
                continue;
            }
            open_tag(element.tag, &element.attributes, out);
            for (run, attributes) in &element.runs {
                if attributes.is_empty() {
                    out.push_str(&escape_xml(run));
                } else {
                    open_tag("tspan", attributes, out);
                    _ = write!(out, "{}</tspan>", escape_xml(run));
                }
            }
            _ = write!(out, "</{}>", element.tag);
        }
        out.push_str("</g>\n");
    }
}

fn open_tag(tag: &str, attributes: &Attributes, out: &mut String) {
    _ = write!(out, "<{tag}");
    for (name, value) in attributes {
        _ = write!(out, " {name}=\"{value}\"");
    }
    out.push('>');
}

/// Also replaces the characters that XML cannot hold at all.
pub(crate) fn escape_xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '"' => escaped.push_str("&quot;"),
            '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            c => escaped.push(c),
        }
    }
    escaped
}
