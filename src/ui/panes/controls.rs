//! The control of a setting, in the toolbar or a panel.

use yew::prelude::*;

use super::widgets::{prose, switch, value_of};
use crate::contract::{Action, Control, Field, Value};
use crate::ui::intent::Sender;

/// A choice without a label has tabs up to this many values, and a menu beyond.
const MOST_TABS: usize = 6;

pub(super) fn control(send: &Sender, control: &Control) -> Html {
    let Control { slot, key, label, field } = control.clone();
    let set = |value: &str| send.on(Action::set(slot, &key, value));
    let name = key.clone();
    let onchange = send.with(move |event: Event| Action::set(slot, &name, value_of(&event)));
    let input = match field {
        Field::Toggle(is_on) => {
            let switch = switch(prose(&label), is_on, set(&(!is_on).written()));
            return html!(<span data-control={key}>{switch}</span>);
        }
        Field::Choice { value, choices } if label.is_empty() && choices.len() <= MOST_TABS => {
            let is_at_first = choices.first().is_some_and(|first| first.0 == value);
            return html! {
                <div class={classes!("segments", is_at_first.then_some("is-at-first"))} data-control={key.clone()} role="group" aria-label={key.clone()}>
                    for (choice, label) in choices {
                        {switch(prose(&label), choice == value, set(&choice))}
                    }
                </div>
            };
        }
        Field::Choice { value, choices } => {
            let name = label.is_empty().then(|| key.clone());
            html!(<Menu {name} {value} {choices} {onchange} />)
        }
        Field::Number { value, least, most } => {
            let value = value.map(|value| value.to_string()).unwrap_or_default();
            html!(<Typed kind="number" {value} range={(least, most)} {onchange} />)
        }
        Field::Slider { value, most } => {
            let name = key.clone();
            let oninput =
                send.with(move |event: InputEvent| Action::set(slot, &name, value_of(&event)));
            html! {
                <>
                    <input type="range" min="0" max={most.to_string()} value={value.to_string()} {oninput} />
                    <b aria-hidden="true">{value}</b>
                </>
            }
        }
        Field::Text { value, placeholder } => {
            html!(<Typed kind="text" {value} {placeholder} {onchange} />)
        }
    };
    html!(<label class="control" data-control={key}><span>{prose(&label)}</span>{input}</label>)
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
        if let Some(select) = select.cast::<web_sys::HtmlSelectElement>() {
            select.set_value(value);
        }
    });
    html! {
        <select ref={select} aria-label={name.clone()} {onchange}>
            for (value, label) in choices { <option value={value.clone()}>{label}</option> }
        </select>
    }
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
    let placeholder = placeholder.clone();
    html!(<input type={*kind} value={shown} {placeholder} {min} {max} {oninput} {onchange} />)
}
