//! The inspector, and the blocks that the benches fill it with.

use yew::prelude::*;

use super::scene::thumbnail;
use super::widgets::{by_position, pager, prose, switch, tone_class, value_of};
use crate::contract::{Action, Block, Control, Entry, Field, Panel, Row, Slot};
use crate::draw::Tags;
use crate::prose::thousands;
use crate::ui::app::{App, Msg};

type Sender = Callback<Msg>;

pub(super) fn inspector(app: &App) -> Html {
    let model = &app.model;
    let panels = app.inspected.as_ref().map_or(&[][..], |view| &view.panels);
    // Keyed, so that a panel which comes or goes leaves those below it as they are.
    let keyed = panels.iter().enumerate().map(|(i, it)| {
        let namesakes = panels[..i].iter().filter(|earlier| earlier.title == it.title).count();
        panel(app, it, format!("{namesakes} {}", it.title))
    });
    let unused =
        model.survey.fired.as_ref().filter(|_| !model.survey.unused.is_empty()).map(|fired| {
            let count = fired.iter().filter(|&&count| count == 0).count();
            let blocks = vec![
                Block::Text(
                    "No input or test used these rules. They are dimmed in the editor.".into(),
                ),
                Block::Buttons(model.survey.unused.clone()),
            ];
            panel(
                app,
                &Panel::new("Unused rules", blocks)
                    .detail(format!("{} of {}", thousands(count), thousands(fired.len())))
                    .closed(),
                "unused".into(),
            )
        });
    html! {
        <div class={classes!("inspector", model.halt.is_some().then_some("is-stale"))} role="region" aria-label="Inspector" tabindex="0"
            aria-busy={app.catching_up.is_some().then_some("true")}>
            if let Some(it) = &model.judgement { {judgement(app, it)} }
            {keyed.collect::<Html>()}
            {unused.unwrap_or_default()}
        </div>
    }
}

pub(super) fn judgement(app: &App, (is_right, parts): &(bool, Vec<Block>)) -> Html {
    let (class, verdict) = if *is_right { ("is-right", "right") } else { ("is-wrong", "wrong") };
    html!(<div class={classes!("judgement", "panel-body", class)} data-judgement={verdict} role="alert">{blocks(&app.send, parts)}</div>)
}

fn panel(app: &App, panel: &Panel, key: String) -> Html {
    let is_open = app.chrome.panels.get(&panel.title).copied().unwrap_or(panel.open);
    html!(<Section {key} panel={panel.clone()} {is_open} send={app.send.clone()} />)
}

#[derive(PartialEq, Properties)]
struct SectionProps {
    panel: Panel,
    is_open: bool,
    send: Sender,
}

/// A component, so that only the panels which a step changes are drawn again.
#[component]
fn Section(SectionProps { panel, is_open, send }: &SectionProps) -> Html {
    let (title, is_open) = (panel.title.clone(), *is_open);
    let onclick = send.reform(move |_| {
        let title = title.clone();
        Msg::Arrange(Box::new(move |chrome| _ = chrome.panels.insert(title, !is_open)))
    });
    html! {
        <div class="panel" data-panel={panel.title.clone()}>
            <h2><button class="fold" aria-expanded={is_open.to_string()} {onclick}>{prose(&panel.title)}{" "}<span class="panel-detail">{prose(&panel.detail)}</span></button></h2>
            if is_open { <div class="panel-body">{blocks(send, &panel.blocks)}</div> }
        </div>
    }
}

pub(super) fn blocks(send: &Sender, blocks: &[Block]) -> Html {
    by_position(blocks.iter().map(|it| block(send, it)))
}

fn block(send: &Sender, block: &Block) -> Html {
    let all = |class: &'static str, entries: &[Entry], each: fn(&Sender, &Entry) -> Html| html!(<div {class}>{by_position(entries.iter().map(|it| each(send, it)))}</div>);
    match block {
        Block::Text(text) => html!(<p>{prose(text)}</p>),
        Block::Code(code) => html!(<pre>{code}</pre>),
        Block::List(entries) => all("list", entries, entry),
        Block::Gallery(entries) => all("gallery", entries, entry),
        Block::Buttons(entries) => {
            all("buttons", entries, |send, it| element(send, it, "button", prose(&it.text)))
        }
        Block::Table { head, rows } => table(send, head, rows),
        Block::Figure(scene) => html!(<div class="figure">{thumbnail(scene, 0.85)}</div>),
        Block::Control(it) => control(send, it),
        Block::Pager { key, page, pages } => {
            pager(*page, *pages, |page| act(send, &Action::set(Slot::Focus, key, page)))
        }
    }
}

fn act<E: 'static>(send: &Sender, action: &Action) -> Callback<E> {
    let action = action.clone();
    send.reform(move |_| Msg::Act(action.clone()))
}

fn tags(tags: &Tags) -> Option<AttrValue> {
    (!tags.as_str().is_empty()).then(|| tags.as_str().to_owned().into())
}

/// A button if the entry does something.
fn element(send: &Sender, entry: &Entry, class: &'static str, content: Html) -> Html {
    let (tag, onclick) =
        entry.action.as_ref().map_or(("div", None), |action| ("button", Some(act(send, action))));
    html!(<@{tag} class={classes!(class, tone_class(entry.tone))} data-tags={tags(&entry.tags)} {onclick}>{content}</@>)
}

fn entry(send: &Sender, entry: &Entry) -> Html {
    element(
        send,
        entry,
        "entry",
        html! {<>
            if !entry.text.is_empty() || !entry.detail.is_empty() {
                <span class="entry-line">
                    if let Some(colour) = entry.colour { <i class={format!("swatch tint-{}", colour.index())} /> }
                    <span class="entry-text">{prose(&entry.text)}</span>{" "}
                    <span class="entry-detail">{prose(&entry.detail)}</span>
                </span>
            }
            if let Some(scene) = &entry.scene { {thumbnail(scene, 0.72)} }
            if !entry.note.is_empty() { <span class="entry-note">{" "}{prose(&entry.note)}</span> }
        </>},
    )
}

pub(super) fn chip(send: &Sender, entry: &Entry) -> Html {
    html!(<span title={entry.note.clone()} data-badge="">{element(send, entry, "chip", prose(&entry.text))}</span>)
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
        let onclick = row.action.as_ref().map(|action| act(send, action));
        let class = classes!(tone_class(row.tone), onclick.is_some().then_some("has-action"));
        html!(<tr {class} data-tags={tags(&row.tags)} {onclick}>{row.cells.iter().enumerate().map(cell).collect::<Html>()}</tr>)
    };
    let heading = |text: &String| {
        if text.is_empty() { html!(<td />) } else { html!(<th scope="col">{prose(text)}</th>) }
    };
    html!(<table><thead><tr>{head.iter().map(heading).collect::<Html>()}</tr></thead><tbody>{by_position(rows.iter().map(row))}</tbody></table>)
}

pub(super) fn control(send: &Sender, control: &Control) -> Html {
    let Control { slot, key, label, field } = control;
    let set = |value: &str| act(send, &Action::set(*slot, key, value));
    let (slot, owned_key) = (*slot, key.clone());
    let onchange =
        send.reform(move |event: Event| Msg::Act(Action::set(slot, &owned_key, value_of(&event))));
    let input = match field {
        Field::Toggle(is_on) => {
            return html!(<span data-control={key.clone()}>{switch(prose(label), *is_on, set(if *is_on { "off" } else { "on" }))}</span>);
        }
        Field::Choice { value, choices } if label.is_empty() && choices.len() <= 5 => {
            let tab = |(choice, label): &(String, String)| {
                switch(prose(label), choice == value, set(choice))
            };
            return html!(<div class="segments" data-control={key.clone()} role="group" aria-label={key.clone()}>{choices.iter().map(tab).collect::<Html>()}</div>);
        }
        Field::Choice { value, choices } => {
            html!(<Menu name={label.is_empty().then(|| key.clone())} value={value.clone()} choices={choices.clone()} {onchange} />)
        }
        Field::Number { value, least, most } => {
            html!(<Typed kind="number" value={value.map(|value| value.to_string()).unwrap_or_default()} range={(*least, *most)} {onchange} />)
        }
        Field::Text { value, placeholder } => {
            html!(<Typed kind="text" value={value.clone()} placeholder={placeholder.clone()} {onchange} />)
        }
    };
    html!(<label class="control" data-control={key.clone()}><span>{prose(label)}</span>{input}</label>)
}

#[derive(PartialEq, Properties)]
struct MenuProps {
    name: Option<String>,
    value: String,
    choices: Vec<(String, String)>,
    onchange: Callback<Event>,
}

/// Once the reader has chosen, a `selected` attribute no longer moves a menu, so its value is set directly.
#[component]
fn Menu(MenuProps { name, value, choices, onchange }: &MenuProps) -> Html {
    let select = use_node_ref();
    use_effect_with((select.clone(), value.clone(), choices.clone()), |(select, value, _)| {
        select.cast::<web_sys::HtmlSelectElement>().inspect(|select| select.set_value(value));
    });
    let option =
        |(value, label): &(String, String)| html!(<option value={value.clone()}>{label}</option>);
    html!(<select ref={select} aria-label={name.clone()} {onchange}>{choices.iter().map(option).collect::<Html>()}</select>)
}

#[derive(PartialEq, Properties)]
struct TypedProps {
    kind: &'static str,
    value: String,
    #[prop_or_default]
    placeholder: String,
    #[prop_or_default]
    range: Option<(usize, usize)>,
    onchange: Callback<Event>,
}

/// A field that keeps what is half typed in it while the page redraws.
#[component]
fn Typed(TypedProps { kind, value, placeholder, range, onchange }: &TypedProps) -> Html {
    let draft = use_state(|| None::<(String, String)>);
    let shown =
        draft.as_ref().filter(|(over, _)| over == value).map_or(value, |(_, typed)| typed).clone();
    let over = value.clone();
    let oninput =
        Callback::from(move |event: InputEvent| draft.set(Some((over.clone(), value_of(&event)))));
    let (min, max) = range.map(|(least, most)| (least.to_string(), most.to_string())).unzip();
    html!(<input type={*kind} value={shown} placeholder={placeholder.clone()} {min} {max} {oninput} {onchange} />)
}
