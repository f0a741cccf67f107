//! Small pieces that several parts of the page use.

use wasm_bindgen::JsCast;
use web_sys::Element;
use yew::prelude::*;

use crate::draw::Tone;
use crate::draw::metrics::{Subscripts, runs};
use crate::prose::code_spans;

#[derive(Clone, Copy)]
pub(in crate::ui) enum Icon {
    First,
    Previous,
    Play,
    Pause,
    Next,
    Last,
    Plus,
    Minus,
    Close,
    Theme,
    Present,
    Edit,
    Inspector,
    Baseline,
    Accepted,
    Rejected,
    Failed,
    Waiting,
    Logo,
}

pub(in crate::ui) fn icon(icon: Icon) -> Html {
    let outline = match icon {
        Icon::First => "M5 5v10M14.5 5l-5 5 5 5",
        Icon::Previous => "M12.5 5l-5 5 5 5",
        Icon::Play => "M6.5 4.5v11l9-5.5z",
        Icon::Pause => "M7 5v10M13 5v10",
        Icon::Next => "M7.5 5l5 5-5 5",
        Icon::Last => "M15 5v10M5.5 5l5 5-5 5",
        Icon::Plus => "M10 5v10M5 10h10",
        Icon::Minus => "M5 10h10",
        Icon::Close | Icon::Rejected => "M6 6l8 8M14 6l-8 8",
        Icon::Theme => "M16.5 11.5A6.8 6.8 0 1 1 8.5 3.5a5.7 5.7 0 0 0 8 8z",
        Icon::Present => "M3 4h14v9H3zM10 13v3M6.5 16.5h7",
        Icon::Inspector => "M3 4.5h14v11H3zM12.5 4.5v11",
        Icon::Edit => "M4 16l.8-3.5L13.5 4 16 6.5l-8.5 8.7z",
        Icon::Baseline => "M10 3L5 8v5M10 3l5 5v5M15 8l-5 5M3 16.5h14",
        Icon::Accepted => "M5 10.5l3.5 3.5L15 6.5",
        Icon::Failed => "M10 5v6M10 14.5v.1",
        Icon::Waiting => "M5 10h.1M10 10h.1M15 10h.1",
        Icon::Logo => "M10 3L3 17M10 3l7 14M13.5 10L10 17",
    };
    let fill = if matches!(icon, Icon::Play) { "currentColor" } else { "none" };
    html! {
        <svg class="icon" viewBox="0 0 20 20" aria-hidden="true"><path d={outline} {fill} /></svg>
    }
}

pub(in crate::ui) fn icon_button(
    which: Icon,
    name: &'static str,
    onclick: Callback<MouseEvent>,
) -> Html {
    let icon = icon(which);
    html!(<button class="button is-icon" aria-label={name} title={name} {onclick}>{icon}</button>)
}

pub(in crate::ui) fn button(label: impl Into<AttrValue>, onclick: Callback<MouseEvent>) -> Html {
    html!(<button class="button" {onclick}>{label.into()}</button>)
}

/// A button that shows whether it is on.
pub(super) fn switch(label: Html, is_on: bool, onclick: Callback<MouseEvent>) -> Html {
    let pressed = if is_on { "true" } else { "false" };
    html!(<button class="switch" aria-pressed={pressed} {onclick}>{label}</button>)
}

pub(super) fn pager(
    page: usize,
    pages: usize,
    turn_to: impl Fn(usize) -> Callback<MouseEvent>,
) -> Html {
    if pages <= 1 {
        return Html::default();
    }
    html! {
        <div class="pager">
            {icon_button(Icon::Previous, "Earlier page", turn_to((page + pages - 1) % pages))}
            <span>{format!("{} of {}", page + 1, crate::prose::thousands(pages))}</span>
            {icon_button(Icon::Next, "Later page", turn_to((page + 1) % pages))}
        </div>
    }
}

/// Text with `code` and real subscripts. It only ever makes text nodes of what it is given.
pub(in crate::ui) fn prose(text: &str) -> Html {
    let run = |(run, is_lowered): (&str, bool)| {
        if is_lowered { html!(<sub>{run}</sub>) } else { Html::from(run) }
    };
    let piece = |(text, is_code): (&str, bool)| match is_code {
        true => html!(<code>{text}</code>),
        false => runs(text, Subscripts::AfterGreek).into_iter().map(run).collect(),
    };
    match code_spans(text)[..] {
        [(plain, false)] if runs(plain, Subscripts::AfterGreek).len() <= 1 => plain.into(),
        // One element, or a flex container would lay the pieces out separately.
        ref pieces => html!(<span>{pieces.iter().copied().map(piece).collect::<Html>()}</span>),
    }
}

pub(super) fn paragraphs(text: &str) -> Html {
    text.split("\n\n")
        .filter(|paragraph| !paragraph.trim().is_empty())
        .map(|paragraph| html!(<p>{prose(paragraph)}</p>))
        .collect()
}

pub(super) fn tone_class(tone: Tone) -> Option<&'static str> {
    match tone {
        Tone::Plain => None,
        Tone::Current => Some("is-current"),
        Tone::Faded | Tone::Hidden => Some("is-faded"),
        Tone::Good => Some("is-good"),
        Tone::Bad => Some("is-bad"),
        Tone::Struck => Some("is-struck"),
    }
}

/// The value of the input, text area or menu that an event came from.
pub(in crate::ui) fn value_of(event: &Event) -> String {
    event
        .target()
        .and_then(|target| js_sys::Reflect::get(&target, &"value".into()).ok()?.as_string())
        .unwrap_or_default()
}

/// Yew pairs old and new children from the last one back, so a child added at the end would have
/// all those before it made anew. For the same reason an optional child is an `if`, not an `Option`.
pub(super) fn by_position(children: impl Iterator<Item = Html>) -> Html {
    children.enumerate().map(|(i, child)| html!(<key={i}>{child}</>)).collect()
}

pub(in crate::ui) fn is_confirmed(question: &str) -> bool {
    gloo::utils::window().confirm_with_message(question).unwrap_or(false)
}

pub(in crate::ui) fn all_in(root: &NodeRef, selector: &str) -> Vec<Element> {
    let list = root.cast::<Element>().and_then(|element| element.query_selector_all(selector).ok());
    let nodes = list.iter().flat_map(|list| (0..list.length()).filter_map(|i| list.get(i)));
    nodes.map(JsCast::unchecked_into).collect()
}
