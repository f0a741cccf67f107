//! Scenes in the page's colours, as the same SVG markup that the export writes.

use yew::prelude::*;

use crate::draw::export::markup::{open_tag, translation, write_group};
use crate::draw::scene::{Ink, Item, number};
use crate::draw::{LEGIBLE, Scene};

pub(super) fn paint(ink: Ink) -> String {
    let name = match ink {
        Ink::None => return "none".into(),
        Ink::Strong(colour) => return format!("var(--strong-{})", colour.index()),
        Ink::Soft(colour) => return format!("var(--soft-{})", colour.index()),
        Ink::Text => "text",
        Ink::Muted => "muted",
        Ink::Line => "line",
        Ink::Faint => "faint",
        Ink::Shade => "hover",
        Ink::Paper => "paper",
        Ink::Accent => "accent",
        Ink::AccentSoft => "accent-soft",
        Ink::Good => "good",
        Ink::GoodSoft => "good-soft",
        Ink::Bad => "bad",
        Ink::BadSoft => "bad-soft",
    };
    format!("var(--{name})")
}

pub(super) fn tags(item: &Item) -> Option<(&'static str, String)> {
    (!item.tags.as_str().is_empty()).then(|| ("data-tags", item.tags.as_str().to_owned()))
}

/// A small figure that shrinks further to fit its panel, for as long as it stays legible.
pub(super) fn thumbnail(scene: &Scene, scale: f32) -> Html {
    const MARGIN: f32 = 4.0;
    let (width, height) = (scene.width + 2.0 * MARGIN, scene.height + 2.0 * MARGIN);
    let labels: Vec<&str> = scene
        .items
        .iter()
        .filter_map(|item| item.node.as_ref()?.spoken.split(", ").next())
        .take(30)
        .collect();
    let least = LEGIBLE / scene.smallest_print();
    let attributes = [
        ("style", format!("min-width:{}px", number(width * least))),
        ("class", "scene".into()),
        ("width", number(width * scale)),
        ("viewBox", [-MARGIN, -MARGIN, width, height].map(number).join(" ")),
        ("role", "img".into()),
        ("aria-label", format!("Figure: {}", labels.join(" "))),
    ];
    let mut svg = String::new();
    open_tag("svg", &attributes, &mut svg);
    for item in &scene.items {
        let attributes: Vec<_> = [translation(item.at)].into_iter().chain(tags(item)).collect();
        write_group(&attributes, &item.shapes, paint, &mut svg);
    }
    Html::from_html_unchecked((svg + "</svg>").into())
}
