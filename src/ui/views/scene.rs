//! A scene as SVG elements, the same ones that the export writes.

use yew::prelude::*;
use yew::virtual_dom::VTag;

use crate::draw::Scene;
use crate::draw::export::markup::{Attributes, element};
use crate::draw::scene::{Ink, Item, Shape, number};

fn paint(ink: Ink) -> String {
    let name = match ink {
        Ink::None => return "none".into(),
        Ink::Strong(colour) => return format!("var(--strong-{})", colour.index()),
        Ink::Soft(colour) => return format!("var(--soft-{})", colour.index()),
        Ink::Text => "text",
        Ink::Muted => "muted",
        Ink::Line => "line",
        Ink::Faint => "faint",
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

fn tag(name: &'static str, attributes: Attributes) -> VTag {
    let mut tag = VTag::new(name);
    attributes.into_iter().for_each(|(name, value)| tag.add_attribute(name, value));
    tag
}

fn shape(shape: &Shape) -> Html {
    let element = element(shape, paint);
    let mut outer = tag(element.tag, element.attributes);
    for (text, attributes) in element.runs {
        if attributes.is_empty() {
            outer.add_child(text.into());
        } else {
            let mut span = tag("tspan", attributes);
            span.add_child(text.into());
            outer.add_child(span.into());
        }
    }
    outer.into()
}

/// An item's element, still without its place and its shapes.
pub(super) fn group(item: &Item, mut attributes: Attributes) -> VTag {
    attributes.extend(
        (!item.tags.as_str().is_empty()).then(|| ("data-tags", item.tags.as_str().to_owned())),
    );
    tag("g", attributes)
}

#[derive(PartialEq, Properties)]
pub(super) struct ShapesProps {
    pub shapes: Vec<Shape>,
}

/// A component, so that an item which has only moved is not drawn again.
#[component]
pub(super) fn Shapes(ShapesProps { shapes }: &ShapesProps) -> Html {
    shapes.iter().map(shape).collect()
}

/// A small figure that shrinks further to fit its panel.
pub(super) fn thumbnail(scene: &Scene, scale: f32) -> Html {
    const MARGIN: f32 = 4.0;
    let (width, height) = (scene.width + 2.0 * MARGIN, scene.height + 2.0 * MARGIN);
    let view_box =
        format!("-{MARGIN} -{MARGIN} {} {}", number(width), number(height), MARGIN = MARGIN as u32);
    let labels: Vec<&str> = scene
        .items
        .iter()
        .filter_map(|item| item.node.as_ref()?.spoken.split(", ").next())
        .take(30)
        .collect();
    let draw = |item: &Item| {
        let place = format!("translate({} {})", number(item.at.0), number(item.at.1));
        let mut group = group(item, vec![("transform", place)]);
        group.add_children(item.shapes.iter().map(shape));
        Html::from(group)
    };
    html! {
        <svg class="scene" width={number(width * scale)} viewBox={view_box} role="img" aria-label={format!("Figure: {}", labels.join(" "))}>
            {scene.items.iter().map(draw).collect::<Html>()}
        </svg>
    }
}
