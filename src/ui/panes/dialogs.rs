//! The frame of every dialog, and the notes.

use wasm_bindgen::JsCast;
use web_sys::HtmlDialogElement;
use yew::prelude::*;

use super::reviews::use_reviews;
use super::widgets::{Icon, button, icon_button, prose, value_of};
use crate::document::Workspace;
use crate::prose::capitalized;
use crate::ui::Host;
use crate::ui::intent::{Arrange, Description, Edit, Sender};

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct ModalProps {
    pub title: &'static str,
    pub is_wide: bool,
    pub children: Html,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Modal(ModalProps { title, is_wide, children, send }: &ModalProps) -> Html {
    let node = use_node_ref();
    use_effect_with(node.clone(), |node| {
        if let Some(dialog) = node.cast::<HtmlDialogElement>() {
            _ = dialog.show_modal();
        }
    });
    // Closing it natively gives the focus back to the button that opened it.
    let close = |only_from_backdrop: bool| {
        let node = node.clone();
        Callback::from(move |event: MouseEvent| {
            let Some(dialog) = node.cast::<HtmlDialogElement>() else { return };
            let is_on_backdrop =
                event.target().is_some_and(|target| dialog.is_same_node(target.dyn_ref()));
            if is_on_backdrop || !only_from_backdrop {
                dialog.close();
            }
        })
    };
    let (class, onclose) =
        (classes!(is_wide.then_some("is-wide")), send.on(Arrange::Overlay(None)));
    html! {
        <dialog ref={node.clone()} {class} aria-label={*title} {onclose} onmousedown={close(true)}>
            <div class="dialog-head">
                <h2>{*title}</h2>{icon_button(Icon::Close, "Close", close(false))}
            </div>
            <div class="dialog-body">{children.clone()}</div>
        </dialog>
    }
}

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct NotesProps {
    pub workspace: Workspace,
    pub host: Host,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Notes(NotesProps { workspace, host, send }: &NotesProps) -> Html {
    let Workspace { notes, task, answer, require, lesson, .. } = workspace;
    let exercise = workspace.without(|section| ["notes", "task", "lesson"].contains(&section));
    let doubt = use_reviews(vec![exercise], host).pop().flatten().and_then(|review| review.doubt);
    let mistake = workspace.teaching_mistake().or(doubt.as_deref().map(capitalized));
    let shows_answer = use_state(|| answer.is_empty());
    let is_shown = *shows_answer;
    let area = |description, value: &String| {
        let (label, hint) = label_and_hint(description);
        let oninput =
            send.with(move |event: InputEvent| Edit::Describe(description, value_of(&event)));
        html! {
            <label class="field">
                <b>{label}</b><span>{hint}</span>
                <textarea rows={(value.lines().count() + 1).clamp(2, 8).to_string()} value={value.clone()} {oninput} />
            </label>
        }
    };
    html! {<>
        {area(Description::Notes, notes)}
        {area(Description::Task, task)}
        {area(Description::Require, require)}
        if is_shown { {area(Description::Answer, answer)} }
        <div class="buttons">
            if is_shown {
                {button("Use my rules as the model answer", send.on(Edit::UseRulesAsAnswer))}
            } else {
                {button("Reveal the model answer", Callback::from(move |_| shows_answer.set(true)))}
            }
        </div>
        {area(Description::Lesson, lesson)}
        <p class="is-bad mistake" role="status" data-mistake="">if let Some(mistake) = mistake { {prose(&mistake)}{"."} }</p>
    </>}
}

fn label_and_hint(description: Description) -> (&'static str, &'static str) {
    match description {
        Description::Title => ("Name", "Shown in menus."),
        Description::Notes => {
            ("Notes", "Shown above the rules. Notes, tasks and lessons take Markdown and $TeX$.")
        }
        Description::Task => ("Task", "With a model answer, this makes the workspace an exercise."),
        Description::Require => (
            "Conditions",
            "One on each line, such as “deterministic” or “states <= 2”. “accepted” or “separates p q” asks for a tree.",
        ),
        Description::Answer => {
            ("Model answer", "It is in your own file. Share leaves it out, unless you ask for it.")
        }
        Description::Lesson => (
            "Lesson",
            "Paragraphs shown one at a time. Start one with a line such as “@step: 4” to set the view.",
        ),
    }
}
