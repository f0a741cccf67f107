//! Open, Share, and the notes.

use wasm_bindgen::{JsCast, JsValue};
use web_sys::{HtmlDialogElement, HtmlInputElement};
use yew::prelude::*;

use super::help;
use super::widgets::{Icon, button, icon_button, value_of};
use crate::text::{counted, thousands};
use crate::ui::app::{App, Document, Msg, NoticeKind, Overlay};
use crate::ui::files;
use crate::ui::store::Stored;
use crate::workspace::{Workspace, benches};

/// Mail and chat programs cut longer links.
const LONG_LINK: usize = 4_000;

pub(super) fn dialog(app: &App) -> Html {
    let (title, content): (&'static str, fn(&App) -> Html) = match app.chrome.overlay {
        Some(Overlay::Open) => ("Open", open),
        Some(Overlay::Share) => ("Share", share),
        Some(Overlay::Notes) => ("Notes and exercise", notes),
        Some(Overlay::Help) => ("Help", help::help),
        Some(Overlay::Examples | Overlay::Export) | None => return Html::default(),
    };
    html!(<Modal {title} on_close={app.on(|| Msg::Overlay(None))}>{content(app)}</Modal>)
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

fn when(time: u64) -> String {
    let style =
        js_sys::JSON::parse(r#"{"dateStyle":"medium","timeStyle":"short"}"#).unwrap_or_default();
    js_sys::Date::new(&JsValue::from(time as f64)).to_locale_string("default", &style).into()
}

fn open(app: &App) -> Html {
    let Some(library) = &app.library else { return Html::default() };
    let link = app.link.clone();
    let onchange = Callback::from(move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        if let Some(reading) = input.files().as_ref().map(files::read) {
            link.send_message(Msg::Overlay(None));
            link.send_future(async move { Msg::Document(Document::Files(reading.await, None)) });
        }
    });
    let saved = |stored: &Stored| {
        let id = stored.key.trim_start_matches("work:").to_owned();
        let head = stored.head();
        let title = head
            .as_ref()
            .map_or("From a newer Treelab", |head| {
                if head.title.is_empty() { "Untitled" } else { &head.title }
            })
            .to_owned();
        let bench = head.and_then(|head| benches::info(&head.bench)).map_or("", |info| info.name);
        let (entry, question, is_open) = (
            format!("saved:{id}"),
            format!("Delete “{title}” and its earlier versions?"),
            library.id() == Some(&id),
        );
        let delete = app.link.batch_callback(move |_| {
            gloo::utils::window()
                .confirm_with_message(&question)
                .unwrap_or(false)
                .then(|| Msg::Document(Document::Delete(id.clone())))
        });
        html! {
            <li>
                <button class="entry" aria-current={is_open.then_some("true")} onclick={app.on(move || Msg::Document(Document::GoTo(entry.clone())))}>
                    <span class="entry-line"><span class="entry-text">{&title}</span>{" "}<span class="entry-detail">{format!("{bench} · {}", when(stored.time))}</span></span>
                </button>
                <button class="button" aria-label={format!("Delete {title}")} onclick={delete}>{"Delete"}</button>
            </li>
        }
    };
    let version = |stored: &Stored| {
        let mut workspace = stored.workspace()?;
        workspace.title += " (earlier)";
        let size = counted(workspace.rules.lines().count(), "line");
        Some(html! {
            <li><button class="entry" onclick={app.on(move || Msg::Document(Document::Adopt(Box::new(workspace.clone()))))}>
                <span class="entry-line"><span class="entry-text">{when(stored.time)}</span>{" "}<span class="entry-detail">{size}{" of rules"}</span></span>
            </button></li>
        })
    };
    let (workspaces, versions) = (
        library.store.workspaces(),
        library.id().map(|id| library.store.versions(id)).unwrap_or_default(),
    );
    let info = app.model.info();
    html! {<>
        <p>{"Open a workspace, a rule file or a treebank; its content decides the bench. You can also drop files on the page, or paste text outside the editors."}</p>
        <div class="buttons">
            <label class="button is-primary file">{"Choose files…"}<input type="file" multiple=true {onchange} /></label>
            {button(format!("New {} workspace", info.name), app.on(|| Msg::Document(Document::Adopt(Box::new(Workspace::new(info.id, "Untitled"))))))}
        </div>
        <h3>{"Saved in this browser"}</h3>
        if workspaces.is_empty() { <p class="is-faded">{"Nothing yet. Whatever you edit is saved here as you type."}</p> }
        <ul class="shelf" data-workspaces="">{workspaces.iter().map(saved).collect::<Html>()}</ul>
        if !versions.is_empty() {
            <h3>{"Earlier versions of this workspace"}</h3>
            <ul class="shelf" data-versions="">{versions.iter().filter_map(version).collect::<Html>()}</ul>
        }
    </>}
}

fn share(app: &App) -> Html {
    let (site, workspace) = (app.host.site(), &app.model.workspace);
    let link = format!("{site}{}", workspace.to_link());
    let snippet = format!(
        "<script type=\"module\" src=\"{site}embed.js\"></script>\n<tree-lab src=\"{}\"></tree-lab>",
        &link[site.len()..]
    );
    let copy = |label: &'static str, text: &String| {
        let (scope, text) = (app.link.clone(), text.clone());
        let onclick = Callback::from(move |_| {
            // Without https there is no clipboard, and the text has to be copied by hand.
            let copying = gloo::utils::window()
                .is_secure_context()
                .then(|| gloo::utils::window().navigator().clipboard().write_text(&text));
            scope.send_future(async move {
                let is_copied = match copying {
                    Some(promise) => wasm_bindgen_futures::JsFuture::from(promise).await.is_ok(),
                    None => false,
                };
                Msg::Arrange(Box::new(move |chrome| {
                    chrome.copied = Some(if is_copied {
                        "Copied."
                    } else {
                        "The browser would not copy it. Select the text and copy it yourself."
                    })
                }))
            });
        });
        html!(<button class={classes!("button", (label == "Copy link").then_some("is-primary"))} {onclick}>{label}</button>)
    };
    let select_all = Callback::from(|event: FocusEvent| {
        event.target_unchecked_into::<HtmlInputElement>().select()
    });
    html! {<>
        <p>{format!("The link holds the whole workspace and opens at step {}. Nothing is sent to a server.", thousands(app.model.position().0 + 1))}</p>
        <div class="field-row"><input readonly=true aria-label="Link" value={link.clone()} onfocus={select_all} />{copy("Copy link", &link)}</div>
        if link.len() > LONG_LINK { <p class="is-bad">{format!("This link has {} characters, and mail or chat programs may cut it. A saved file is safer.", thousands(link.len()))}</p> }
        if !workspace.answer.is_empty() { <p>{"The model answer is in the link too, where a determined student can find it."}</p> }
        <h3>{"A live figure for your own page"}</h3>
        <div class="field-row"><textarea readonly=true rows="3" aria-label="Embedding code" value={snippet.clone()} />{copy("Copy code", &snippet)}</div>
        <p role="status">{app.chrome.copied}</p>
    </>}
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
