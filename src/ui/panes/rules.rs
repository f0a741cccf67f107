//! A rule editor with its keys and badges, and the list of mistakes under any editor.

use yew::prelude::*;

use super::blocks;
use super::widgets::{button, prose, value_of};
use crate::contract::Entry;
use crate::document::Editor;
use crate::prose::{capitalized, counted};
use crate::rules::Format;
use crate::session::protocol::{Problem, Understood};
use crate::text::Severity;
use crate::ui::intent::{Arrange, Edit, Inspect, Sender};

const PROBLEMS_SHOWN: usize = 2;

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub editor: Editor,
    pub title: &'static str,
    pub palette: &'static [&'static str],
    pub problems: Vec<Problem>,
    pub badges: Vec<Entry>,
    pub understood: Option<Understood>,
    pub is_empty: bool,
    pub is_folded: bool,
    /// Its share of the room, where several panes share it by their lengths.
    pub lines: usize,
    /// The editor itself.
    pub children: Html,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Rules(props: &Props) -> Html {
    let Props { editor, title, is_empty, is_folded, send, .. } = props;
    let key = |&text: &&'static str| {
        // The editor keeps the focus and its caret.
        let onmousedown = Callback::from(|event: MouseEvent| event.prevent_default());
        let (label, onclick) =
            (format!("Type {text} in {title}"), send.on(Edit::Insert(*editor, text)));
        html!(<button class="key" aria-label={label} {onmousedown} {onclick}>{text}</button>)
    };
    let class = classes!(
        "pane",
        "is-rules",
        is_empty.then_some("is-empty"),
        (!props.problems.is_empty()).then_some("has-problems"),
        is_folded.then_some("is-folded")
    );
    let (expanded, onclick) = ((!is_folded).to_string(), send.on(Arrange::ToggleEditor(*editor)));
    html! {
        <div {class} style={format!("--lines: {}", props.lines)}>
            <div class="pane-head">
                <h2><button class="fold" aria-expanded={expanded} {onclick}>{*title}</button></h2>
                <div class="keys">for text in props.palette { {key(text)} }</div>
            </div>
            {props.children.clone()}
            {problems(&props.problems, send)}
            if !props.badges.is_empty() || props.understood.is_some() {
                <div class="chips">
                    if let Some(understood) = &props.understood { {read_as(understood, title, send)} }
                    for badge in &props.badges { {blocks::chip(send, badge)} }
                </div>
            }
        </div>
    }
}

/// Says what the rules were taken for, and offers the other readings.
fn read_as(
    Understood { editor, name, why, format, .. }: &Understood,
    title: &str,
    send: &Sender,
) -> Html {
    let editor = *editor;
    let onchange = send.with(move |event: Event| {
        let word = value_of(&event);
        let chosen = Format::ALL.iter().find(|(_, own, _)| *own == word);
        Edit::ReadAs(editor, chosen.map(|&(format, ..)| format))
    });
    html! {
        <label class="chip is-menu" data-read-as="" title={format!("Read as {name}, because {why}")}>
            <span aria-hidden="true">{name.split_once(' ').map_or(&**name, |(_, noun)| noun)}</span>
            <select aria-label={format!("{title} is read as {name}")} {onchange}>
                <option value="" selected={format.is_none()}>
                    if format.is_none() { {format!("The text decides: {name}, because {why}")} } else { {"Let the text decide"} }
                </option>
                for (own, word, label) in Format::ALL {
                    <option value={word} selected={*format == Some(own)}>{format!("Read as {label}")}</option>
                }
            </select>
        </label>
    }
}

pub(super) fn problems(all: &[Problem], send: &Sender) -> Html {
    let reveal =
        |problem: &Problem| send.on(Inspect::Reveal(problem.editor, problem.from, problem.to));
    let is_repeat =
        |a: &Problem, b: &Problem| a.severity == Severity::Warning && a.message == b.message;
    let line = |problem: &Problem| {
        let repeats = all.iter().filter(|other| is_repeat(problem, other)).count();
        let times = if repeats > 1 { format!(" ({repeats} times). ") } else { ". ".into() };
        let Problem { line, column, in_file, message, hint, severity, .. } = problem;
        let place = match in_file {
            Some((name, own)) if own == line => format!("{name}, line {line}, column {column}: "),
            Some((name, own)) => format!("{name}, line {own} ({line} here), column {column}: "),
            None => format!("Line {line}, column {column}: "),
        };
        let class = classes!("problem", (*severity == Severity::Warning).then_some("is-warning"));
        let repair = problem.repair.as_ref().map(|(label, mends)| {
            let onclick = send.on(Edit::Repair(problem.editor, mends.clone()));
            html!(<button class="button repair" data-repair="" {onclick}>{prose(label)}</button>)
        });
        html! {
            <div {class}>
                <button data-problem="" onclick={reveal(problem)}>
                    <b>{place}</b>{prose(message)}{times}
                    <span>{prose(&capitalized(hint))}{if hint.ends_with('?') { "" } else { "." }}</span>
                </button>
                {repair}
            </div>
        }
    };
    let is_first = |(i, problem): &(usize, &Problem)| {
        !all[..*i].iter().any(|earlier| is_repeat(earlier, problem))
    };
    let distinct =
        Vec::from_iter(all.iter().enumerate().filter(is_first).map(|(_, problem)| problem));
    let (shown, rest) = distinct.split_at(distinct.len().min(PROBLEMS_SHOWN));
    let more = format!("{} underlined", counted(rest.len(), "more is|more are"));
    html! {
        <div class="problems" aria-live="polite">
            for problem in shown { {line(problem)} }
            if let Some(next) = rest.first() { {button(more, reveal(next))} }
        </div>
    }
}
