//! A scene as a standalone SVG document.

use super::hex;
use super::markup::{translation, write_group};
use crate::draw::metrics::FONT_FAMILY;
use crate::draw::place::place;
use crate::draw::scene::{Ink, Scene, number};
use crate::draw::{Figure, paint};

/// Leaves room for bridges, and for fallback fonts that run wider than we guessed.
const MARGIN: f32 = 20.0;

pub(crate) fn svg(scene: &Scene) -> String {
    let mut out = head(scene);
    write_items(scene, &mut out);
    out + "</svg>\n"
}

/// Plain trees, one below the other. They are written node by node, as the scene of a million nodes would not fit in memory.
pub(crate) fn write_svg_of_trees(
    figure: &Figure,
    out: &mut impl std::io::Write,
) -> std::io::Result<()> {
    const GAP: f32 = 34.0;
    let placed: Vec<_> =
        figure.pictures().map(|picture| place(picture, figure.words_on_baseline)).collect();
    let width = placed.iter().map(|(_, width, _)| *width).fold(0.0, f32::max);
    let height = (placed.iter().map(|(.., height)| height + GAP).sum::<f32>() - GAP).max(0.0);
    out.write_all(head(&Scene { width, height, ..Scene::default() }).as_bytes())?;
    let (mut top, mut text) = (0.0, String::new());
    for (picture, (places, own_width, own_height)) in figure.pictures().zip(&placed) {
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
        let shapes = item.shapes.iter().filter(|shape| shape.is_visible());
        write_group(&[translation(item.at)], shapes, paint, out);
        out.push('\n');
    }
}
