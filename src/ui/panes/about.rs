//! What the workspace is about: its name and notes, its lesson, its exercise.

use yew::prelude::*;

use super::blocks;
use super::rich::Rich;
use super::widgets::{Icon, icon_button, value_of};
use crate::contract::Block;
use crate::document::lesson;
use crate::ui::Host;
use crate::ui::intent::{Arrange, Description, Edit, Inspect, Open, Overlay, Run, Sender};
use crate::workspace::exercise::Grade;

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct AboutProps {
    pub title: String,
    pub notes: String,
    /// Whether it was made by editing an example.
    pub is_copy: bool,
    pub host: Host,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn About(AboutProps { title, notes, is_copy, host, send }: &AboutProps) -> Html {
    let oninput =
        send.with(|event: InputEvent| Edit::Describe(Description::Title, value_of(&event)));
    let edit = send.on(Arrange::Overlay(Some(Overlay::Notes)));
    html! {
        <div class="about">
            <div class="pane-head">
                <input class="title" aria-label="Workspace name" placeholder="Untitled"
                    value={title.clone()} {oninput} />
                if *is_copy { <span class="chip is-good" data-copy="" title="You edited an example. This copy is saved in this browser, under Open.">{"My copy"}</span> }
                {icon_button(Icon::Edit, "Edit notes and exercise", edit)}
            </div>
            if !notes.trim().is_empty() {
                <div class="notes" tabindex="0" role="note" aria-label="Notes">
                    <Rich text={notes.clone()} host={host.clone()} />
                </div>
            }
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct LessonProps {
    pub lesson: String,
    pub page: usize,
    /// What follows in the course.
    pub next: Option<(&'static str, &'static str)>,
    pub host: Host,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Lesson(props: &LessonProps) -> Html {
    let (pages, page) = (lesson::pages(&props.lesson), props.page);
    let Some(current) = pages.get(page) else { return Html::default() };
    let turn_to = |page| props.send.on(Inspect::LessonPage(page));
    let (next, onward) =
        if page + 1 == pages.len() { (0, "Start again") } else { (page + 1, "Continue") };
    let back = turn_to(page.saturating_sub(1));
    html! {
        <div class="card" data-lesson="">
            <div aria-live="polite"><Rich text={current.text.clone()} host={props.host.clone()} /></div>
            <div class="card-foot">
                <span>{format!("Lesson, {} of {}", page + 1, pages.len())}</span>
                <button class="button" disabled={page == 0} onclick={back}>{"Back"}</button>
                if let Some(following) = props.next.filter(|_| next == 0) {
                    {onward_in_course(following, &props.send)}
                } else {
                    <button class="button is-primary" onclick={turn_to(next)}>{onward}</button>
                }
            </div>
        </div>
    }
}

fn onward_in_course((bench, title): (&'static str, &'static str), send: &Sender) -> Html {
    let onclick = send.on(Open::Example(bench, title));
    html!(<button class="button is-primary" {title} {onclick}>{"Next in the course"}</button>)
}

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct ExerciseProps {
    pub task: String,
    pub conditions: String,
    pub judgement: Option<(Grade, Vec<Block>)>,
    /// What follows in the course.
    pub next: Option<(&'static str, &'static str)>,
    pub host: Host,
    pub send: Sender,
}

fn in_words(condition: &str) -> String {
    match Vec::from_iter(condition.split_whitespace())[..] {
        ["notation", name] => format!("{name} notation"),
        ["separates", p, q] => format!("a context with one hole _ that separates {p} and {q}"),
        _ => condition.replace(" <= ", "\u{a0}≤\u{a0}"),
    }
}

#[component]
pub(in crate::ui) fn Exercise(
    ExerciseProps { task, conditions, judgement, next, host, send }: &ExerciseProps,
) -> Html {
    let onclick = send.on(Run::Judge);
    let lines = conditions.lines().map(str::trim);
    let conditions = Vec::from_iter(
        lines.filter(|line| !line.is_empty() && !line.starts_with('#')).map(in_words),
    );
    let is_solved = matches!(judgement, Some((Grade::Right, _)));
    html! {
        <div class="card" data-exercise="">
            <Rich text={task.clone()} host={host.clone()} />
            <div class="card-foot">
                <span>{if conditions.is_empty() { "Exercise".into() } else { format!("Required: {}", conditions.join(", ")) }}</span>
                <button class="button is-primary" {onclick}>{"Check my answer"}</button>
            </div>
            if let Some(judgement) = judgement { {blocks::judgement(send, judgement)} }
            if let Some(next) = next.filter(|_| is_solved) { {onward_in_course(next, send)} }
        </div>
    }
}
