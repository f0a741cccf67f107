//! The course: every lesson with its exercises, and which of them are done.

use yew::prelude::*;

use super::widgets::{Icon, icon};
use crate::prose::capitalized;
use crate::ui::intent::{Open, Sender};
use crate::ui::progress;
use crate::views::course::{CHAPTERS, Chapter, entries};

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Course(Props { send }: &Props) -> Html {
    let done = entries().filter(|&(bench, title)| progress::is_done(bench, title)).count();
    let next = entries().find(|&(bench, title)| !progress::is_done(bench, title));
    let entry = |bench, title: &'static str, label: String| {
        let is_done = progress::is_done(bench, title);
        html! {
            <button class="entry" data-done={is_done.then_some("")} onclick={send.on(Open::Example(bench, title))}>
                {label}
                if is_done { <span class="is-good">{icon(Icon::Accepted)}<span class="unseen">{"done"}</span></span> }
            </button>
        }
    };
    let chapter = |(number, Chapter { bench, titles }): (usize, &Chapter)| {
        let heading =
            format!("{}. {}", number + 1, capitalized(titles[0].trim_start_matches("Lesson: ")));
        html!(<li>{entry(bench, titles[0], heading)}for &title in &titles[1..] { {entry(bench, title, title.into())} }</li>)
    };
    html! {<>
        <div class="card-foot">
            <span>{format!("From what a tree automaton is to composing transducers. You have done {done} of {}.", entries().count())}</span>
            if let Some((bench, title)) = next {
                <button class="button is-primary" onclick={send.on(Open::Example(bench, title))}>{if done == 0 { "Start" } else { "Go on" }}</button>
            }
        </div>
        <ol class="course">for it in CHAPTERS.iter().enumerate() { {chapter(it)} }</ol>
    </>}
}
