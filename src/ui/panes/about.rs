//! What the workspace is about: its name and notes, its lesson, its exercise.

use yew::prelude::*;

use super::blocks;
use super::widgets::{Icon, icon_button, paragraphs, prose, value_of};
use crate::contract::Block;
use crate::document::lesson;
use crate::ui::intent::{Arrange, Description, Edit, Inspect, Overlay, Run, Sender};

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct AboutProps {
    pub title: String,
    pub notes: String,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn About(AboutProps { title, notes, send }: &AboutProps) -> Html {
    let oninput =
        send.with(|event: InputEvent| Edit::Describe(Description::Title, value_of(&event)));
    let edit = send.on(Arrange::Overlay(Some(Overlay::Notes)));
    html! {
        <div class="about">
            <div class="pane-head">
                <input class="title" aria-label="Workspace name" placeholder="Untitled"
                    value={title.clone()} {oninput} />
                {icon_button(Icon::Edit, "Edit notes and exercise", edit)}
            </div>
            if !notes.trim().is_empty() {
                <div class="notes" tabindex="0" role="note" aria-label="Notes">
                    {paragraphs(notes)}
                </div>
            }
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct LessonProps {
    pub lesson: String,
    pub page: usize,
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
            <p aria-live="polite">{prose(&current.text)}</p>
            <div class="card-foot">
                <span>{format!("Lesson, {} of {}", page + 1, pages.len())}</span>
                <button class="button" disabled={page == 0} onclick={back}>{"Back"}</button>
                <button class="button is-primary" onclick={turn_to(next)}>{onward}</button>
            </div>
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct ExerciseProps {
    pub task: String,
    pub has_answer: bool,
    /// Only where there is no inspector to show it.
    pub judgement: Option<(bool, Vec<Block>)>,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Exercise(
    ExerciseProps { task, has_answer, judgement, send }: &ExerciseProps,
) -> Html {
    let onclick = send.on(Run::Judge);
    html! {
        <div class="card" data-exercise="">
            {paragraphs(task)}
            <div class="card-foot">
                <span>{"Exercise"}</span>
                <button class="button is-primary" disabled={!has_answer} {onclick}>
                    {"Check my answer"}
                </button>
            </div>
            if let Some(judgement) = judgement { {blocks::judgement(send, judgement)} }
        </div>
    }
}
