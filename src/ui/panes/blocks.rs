//! The blocks that the benches fill their panels with.

use yew::prelude::*;

use super::controls::control;
use super::definitions::defined;
use super::scene::thumbnail;
use super::widgets::{by_position, pager, prose, tone_class};
use crate::contract::{Action, Block, Entry, Row, Slot};
use crate::draw::Tags;
use crate::ui::intent::Sender;
use crate::workspace::exercise::Grade;

pub(super) fn judgement(send: &Sender, (grade, parts): &(Grade, Vec<Block>)) -> Html {
    let (class, verdict) = match grade {
        Grade::Right => ("is-right", "right"),
        Grade::Wrong => ("is-wrong", "wrong"),
        Grade::Open => ("is-open", "open"),
    };
    let class = classes!("judgement", "panel-body", class);
    html!(<div {class} data-judgement={verdict} role="alert">{blocks(send, parts)}</div>)
}

pub(super) fn blocks(send: &Sender, blocks: &[Block]) -> Html {
    by_position(blocks.iter().map(|part| block(send, part)))
}

fn block(send: &Sender, block: &Block) -> Html {
    let all = |class: &'static str, entries: &[Entry], each: fn(&Sender, &Entry) -> Html| {
        let entries = by_position(entries.iter().map(|entry| each(send, entry)));
        html!(<div {class}>{entries}</div>)
    };
    match block {
        Block::Text(text) => html!(<p>{defined(text)}</p>),
        Block::Code(code) => html!(<pre>{code}</pre>),
        Block::List(entries) => all("list", entries, entry),
        Block::Gallery(entries) => all("gallery", entries, entry),
        Block::Buttons(entries) => all("buttons", entries, |send, entry| {
            element(send, entry, "button", prose(&entry.text))
        }),
        Block::Table { head, rows } => table(send, head, rows),
        Block::Figure(scene) => html!(<div class="figure">{thumbnail(scene, 0.85)}</div>),
        Block::Control(it) => control(send, it),
        Block::Pager { key, page, pages } => {
            pager(*page, *pages, |page| send.on(Action::set(Slot::Focus, key, page)))
        }
    }
}

fn tags(tags: &Tags) -> Option<AttrValue> {
    (!tags.as_str().is_empty()).then(|| tags.as_str().to_owned().into())
}

/// A button if the entry does something.
fn element(send: &Sender, entry: &Entry, class: &'static str, content: Html) -> Html {
    let tag = if entry.action.is_some() { "button" } else { "div" };
    let onclick = entry.action.clone().map(|action| send.on(action));
    let class = classes!(class, tone_class(entry.tone));
    let tabindex = Tags::probed(entry.tags.as_str()).map(|_| "0");
    html!(<@{tag} {class} {tabindex} data-tags={tags(&entry.tags)} {onclick}>{content}</@>)
}

fn entry(send: &Sender, entry: &Entry) -> Html {
    let Entry { text, detail, note, colour, scene, .. } = entry;
    let swatch = colour.map(|colour| format!("swatch tint-{}", colour.index()));
    // One thing to press cannot hold another.
    let told = if entry.action.is_some() { prose } else { defined };
    let content = html! {<>
        if !text.is_empty() || !detail.is_empty() {
            <span class="entry-line">
                if let Some(class) = swatch { <i {class} /> }
                <span class="entry-text">{prose(text)}</span>{" "}
                <span class="entry-detail">{prose(detail)}</span>
            </span>
        }
        if let Some(scene) = scene { {thumbnail(scene, 0.72)} }
        if !note.is_empty() { <span class="entry-note">{" "}{told(note)}</span> }
    </>};
    element(send, entry, "entry", content)
}

pub(super) fn chip(send: &Sender, entry: &Entry) -> Html {
    let chip = element(send, entry, "chip", prose(&entry.text));
    html!(<span title={entry.note.clone()} data-badge="">{chip}</span>)
}

fn table(send: &Sender, head: &[String], rows: &[Row]) -> Html {
    /// About how many characters fit across the inspector.
    const WIDTH: usize = 36;
    let has_long_word =
        |text: &str| text.split(' ').any(|word| word.chars().count() > WIDTH / head.len().max(1));
    let row = |row: &Row| {
        // The whole row takes the click; the button in its first cell is for the keyboard.
        let cell = |(i, text): (usize, &String)| {
            let class = has_long_word(text).then_some("breaks");
            if i == 0 && row.action.is_some() {
                html!(<td {class}><button>{prose(text)}</button></td>)
            } else {
                html!(<td {class}>{prose(text)}</td>)
            }
        };
        let onclick = row.action.clone().map(|action| send.on(action));
        let class = classes!(tone_class(row.tone), onclick.is_some().then_some("has-action"));
        let cells: Html = row.cells.iter().enumerate().map(cell).collect();
        html!(<tr {class} data-tags={tags(&row.tags)} {onclick}>{cells}</tr>)
    };
    let heading = |text: &String| {
        if text.is_empty() { html!(<td />) } else { html!(<th scope="col">{defined(text)}</th>) }
    };
    html! {
        <table>
            <thead><tr>for text in head { {heading(text)} }</tr></thead>
            <tbody>{by_position(rows.iter().map(row))}</tbody>
        </table>
    }
}
