//! The frame of every dialog, and the notes.

use wasm_bindgen::JsCast;
use web_sys::HtmlDialogElement;
use yew::prelude::*;

use super::widgets::{Icon, button, icon_button, value_of};
use super::{help, open, share};
use crate::document::Workspace;
use crate::ui::app::{App, Document, Msg, NoticeKind, Overlay};

pub(super) fn is_open(app: &App) -> bool {
    !matches!(app.chrome.overlay, Some(Overlay::Examples | Overlay::Export) | None)
}

pub(super) fn dialog(app: &App) -> Html {
    let (title, content): (&'static str, fn(&App) -> Html) = match app.chrome.overlay {
        Some(Overlay::Open) => ("Open", open::open),
        Some(Overlay::Share) => ("Share", share::share),
        Some(Overlay::Notes) => ("Notes and exercise", notes),
        Some(Overlay::Help) => ("Help", help::help),
        Some(Overlay::Examples | Overlay::Export) | None => return Html::default(),
    };
    let on_close = app.on(|| Msg::Overlay(None));
    html!(<Modal {title} {on_close}>{super::notice(app)}{content(app)}</Modal>)
}

#[derive(PartialEq, Properties)]
struct ModalProps {
    title: &'static str,
    on_close: Callback<Event>,
    children: Html,
}

#[component]
fn Modal(ModalProps { title, on_close, children }: &ModalProps) -> Html {
    let dialog = use_node_ref();
    use_effect_with(dialog.clone(), |dialog| {
        _ = dialog.cast::<HtmlDialogElement>().map(|dialog| dialog.show_modal())
    });
    // Closing it natively gives the focus back to the button that opened it.
    let close = |only_from_backdrop: bool| {
        let dialog = dialog.clone();
        Callback::from(move |event: MouseEvent| {
            let dialog = dialog.cast::<HtmlDialogElement>().filter(|dialog| {
                !only_from_backdrop
                    || event.target().is_some_and(|target| dialog.is_same_node(target.dyn_ref()))
            });
            dialog.inspect(|dialog| dialog.close());
        })
    };
    html! {
        <dialog ref={dialog.clone()} class={classes!((*title == "Help").then_some("is-wide"))} aria-label={*title} onclose={on_close.clone()} onmousedown={close(true)}>
            <div class="dialog-head"><h2>{*title}</h2>{icon_button(Icon::Close, "Close", close(false))}</div>
            <div class="dialog-body">{children.clone()}</div>
        </dialog>
    }
}

fn notes(app: &App) -> Html {
    let workspace = &app.model.workspace;
    let area = |label: &'static str,
                hint: &'static str,
                value: &String,
                field: fn(&mut Workspace) -> &mut String| {
        let oninput = app.link.callback(move |event: InputEvent| {
            Msg::Document(Document::Describe(field, value_of(&event)))
        });
        html!(<label class="field"><b>{label}</b><span>{hint}</span><textarea rows="3" value={value.clone()} {oninput} /></label>)
    };
    let rules = workspace.rules.clone();
    let take_rules = app.link.batch_callback(move |_| {
        let remark = "Your rules are now the model answer. Change the rules to what students should start from.";
        vec![Msg::Document(Document::Describe(|workspace| &mut workspace.answer, rules.clone())), Msg::Notice(Some((remark.into(), NoticeKind::Remark)))]
    });
    html! {<>
        {area("Notes", "Shown above the rules.", &workspace.notes, |workspace| &mut workspace.notes)}
        {area("Task", "With a model answer, this makes the workspace an exercise.", &workspace.task, |workspace| &mut workspace.task)}
        {area("Model answer", "Not shown, but not secret either: it is in the file and the link.", &workspace.answer, |workspace| &mut workspace.answer)}
        <div class="buttons">{button("Use my rules as the model answer", take_rules)}</div>
        {area("Lesson", "Paragraphs shown one at a time. Start one with a line such as “@step: 4” to set the view.", &workspace.lesson, |workspace| &mut workspace.lesson)}
    </>}
}
