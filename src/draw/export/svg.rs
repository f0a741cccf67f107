use std::fmt::Write;

use super::hex;
use super::markup::{Attributes, element};
use crate::draw::metrics::FONT_FAMILY;
use crate::draw::scene::{Ink, Scene, number};

/// Leaves room for bridges, and for fallback fonts that run wider than we guessed.
const MARGIN: f32 = 20.0;

pub(crate) fn svg(scene: &Scene) -> String {
    let (width, height, corner) =
        (number(scene.width + 2.0 * MARGIN), number(scene.height + 2.0 * MARGIN), number(-MARGIN));
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"{corner} {corner} {width} {height}\" \
         font-family=\"{FONT_FAMILY}\" text-anchor=\"middle\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
         <rect x=\"{corner}\" y=\"{corner}\" width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n"
    );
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
            open_tag(element.tag, &element.attributes, &mut out);
            for (run, attributes) in &element.runs {
                if attributes.is_empty() {
                    out.push_str(&escape_xml(run));
                } else {
                    open_tag("tspan", attributes, &mut out);
                    _ = write!(out, "{}</tspan>", escape_xml(run));
                }
            }
            _ = write!(out, "</{}>", element.tag);
        }
        out.push_str("</g>\n");
    }
    out + "</svg>\n"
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
