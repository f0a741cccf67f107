//! The edge between two panes, which the pointer or the arrow keys can move.

use web_sys::Element;
use yew::prelude::*;

use crate::ui::intent::{Arrange, Edge, Sender};

const KEY_STEP: f64 = 24.0;
const LEAST: f64 = 120.0;

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub edge: Edge,
    /// The size that its pane has been given.
    pub pixels: Option<u32>,
    pub send: Sender,
}

/// Where the pane's far side is along the axis that the edge moves on, and where the edge is.
fn sides(edge: Edge, splitter: &Element) -> Option<(f64, f64)> {
    let pane = match edge {
        Edge::Side => splitter.previous_element_sibling(),
        Edge::Inspector | Edge::Inputs => splitter.next_element_sibling(),
    };
    let pane = pane?.get_bounding_client_rect();
    Some(match edge {
        Edge::Side => (pane.left(), pane.right()),
        Edge::Inspector => (pane.right(), pane.left()),
        Edge::Inputs => (pane.bottom(), pane.top()),
    })
}

fn resized(edge: Edge, (far, near): (f64, f64), to: f64) -> Arrange {
    Arrange::Resize(edge, Some(((to - far) * (near - far).signum()).max(LEAST) as u32))
}

#[component]
pub(in crate::ui) fn Splitter(&Props { edge, pixels, ref send }: &Props) -> Html {
    let onpointerdown = Callback::from(|event: PointerEvent| {
        event.prevent_default();
        _ = event.target_unchecked_into::<Element>().set_pointer_capture(event.pointer_id());
    });
    let onpointermove = send.maybe(move |event: PointerEvent| {
        let splitter = event.target_unchecked_into::<Element>();
        let to = if edge == Edge::Inputs { event.client_y() } else { event.client_x() };
        let sides =
            splitter.has_pointer_capture(event.pointer_id()).then(|| sides(edge, &splitter));
        Some(resized(edge, sides??, to.into()))
    });
    let onkeydown = send.maybe(move |event: KeyboardEvent| {
        let step = match event.key().as_str() {
            "ArrowLeft" | "ArrowUp" => -KEY_STEP,
            "ArrowRight" | "ArrowDown" => KEY_STEP,
            _ => return None,
        };
        event.prevent_default();
        let sides = sides(edge, &event.target_unchecked_into())?;
        Some(resized(edge, sides, sides.1 + step))
    });
    let (class, label, orientation) = match edge {
        Edge::Side => ("splitter is-side", "Width of the editors", "vertical"),
        Edge::Inspector => ("splitter is-inspector", "Width of the inspector", "vertical"),
        Edge::Inputs => ("splitter is-inputs", "Height of the inputs", "horizontal"),
    };
    let text = pixels.map_or("the usual".into(), |pixels| format!("{pixels} pixels"));
    html! {
        <div {class} role="separator" tabindex="0" aria-label={label} aria-orientation={orientation}
            aria-valuenow={pixels.unwrap_or(0).to_string()} aria-valuemax="4000" aria-valuetext={text}
            {onpointerdown} {onpointermove} {onkeydown} ondblclick={send.on(Arrange::Resize(edge, None))} />
    }
}
