//! The Open dialog: files, the saved workspaces, and the earlier versions of the open one.

use wasm_bindgen::JsValue;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::widgets::button;
use crate::document::Workspace;
use crate::document::autosave::{Key, Record, Shelf};
use crate::prose::counted;
use crate::ui::address::Bookmark;
use crate::ui::app::{App, Document, Msg, Saving};
use crate::ui::files;
use crate::views;

const INTRODUCTION: &str = "Open a workspace, a rule file or a treebank; its content decides the bench. \
    You can also drop files on the page, or paste text outside the editors.";
const CAUTION: &str = "Whatever you edit is saved here as you type, but a browser may erase it: \
    Safari does after seven days of use without a visit to this site. Keep a download.";

pub(super) fn open(app: &App) -> Html {
    let link = app.link.clone();
    let onchange = Callback::from(move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        if let Some(reading) = input.files().as_ref().map(files::read) {
            link.send_message(Msg::Overlay(None));
            link.send_future(async move { Msg::Document(Document::Files(reading.await, None)) });
        }
    });
    let info = app.model.info();
    let start_blank =
        app.on(|| Msg::Document(Document::Adopt(Box::new(Workspace::new(info.id, "Untitled")))));
    html! {<>
        <p>{INTRODUCTION}</p>
        <div class="buttons">
            <label class="button is-primary file">
                {"Choose files…"}<input type="file" multiple=true {onchange} />
            </label>
            {button(format!("New {} workspace", info.name), start_blank)}
        </div>
        <h3>{"Saved in this browser"}</h3>
        <p class="is-faded">{CAUTION}</p>
        if let Some(shelf) = &app.chrome.shelf {
            {saved(app, shelf)}
        } else {
            <p class="is-faded" aria-busy="true">{"Reading…"}</p>
        }
    </>}
}

fn saved(app: &App, shelf: &Shelf) -> Html {
    let workspaces = shelf.workspaces();
    let versions = app.saved_id().map(|id| shelf.versions(id)).unwrap_or_default();
    html! {<>
        if workspaces.is_empty() {
            <p>{"Nothing yet."}</p>
        } else {
            <div class="buttons">
                {button("Download all workspaces", app.on(|| Msg::Saving(Saving::DownloadAll)))}
            </div>
        }
        <ul class="shelf" data-workspaces="">
            for (key, record) in workspaces { {workspace(app, key, record)} }
        </ul>
        if !versions.is_empty() {
            <h3>{"Earlier versions of this workspace"}</h3>
            <ul class="shelf" data-versions="">
                for (key, record) in versions { {version(app, key, record)} }
            </ul>
        }
    </>}
}

fn workspace(app: &App, key: &Key, record: &Record) -> Html {
    let head = record.head();
    let title = match &head {
        None => "From a newer Treelab",
        Some(head) if head.title.is_empty() => "Untitled",
        Some(head) => &head.title,
    };
    let bench = head.as_ref().and_then(|head| views::info(&head.bench));
    let state = if app.is_refused(&key.id) { "not saved".into() } else { when(record) };
    let detail = format!("{} · {state}", bench.map_or("", |info| info.name));
    let (id, question) = (key.id.clone(), format!("Delete “{title}” and its earlier versions?"));
    let delete = app.link.batch_callback(move |_| {
        let is_sure = gloo::utils::window().confirm_with_message(&question).unwrap_or(false);
        is_sure.then(|| Msg::Saving(Saving::Delete(id.clone())))
    });
    let bookmark = Bookmark::Saved(key.id.clone());
    let onclick = app.on(move || Msg::Document(Document::GoTo(bookmark.clone())));
    let current = (app.saved_id() == Some(&key.id)).then_some("true");
    html! {
        <li>
            <button class="entry" aria-current={current} {onclick}>{line(title, &detail)}</button>
            <button class="button" aria-label={format!("Delete {title}")} onclick={delete}>
                {"Delete"}
            </button>
        </li>
    }
}

fn version(app: &App, key: &Key, record: &Record) -> Html {
    let key = key.clone();
    let onclick = app.on(move || Msg::Document(Document::Revive(key.clone())));
    let size = format!("{} of rules", counted(record.rule_lines, "line"));
    html!(<li><button class="entry" {onclick}>{line(&when(record), &size)}</button></li>)
}

fn line(text: &str, detail: &str) -> Html {
    html! {
        <span class="entry-line">
            <span class="entry-text">{text}</span>{" "}<span class="entry-detail">{detail}</span>
        </span>
    }
}

fn when(record: &Record) -> String {
    let style =
        js_sys::JSON::parse(r#"{"dateStyle":"medium","timeStyle":"short"}"#).unwrap_or_default();
    let time = js_sys::Date::new(&JsValue::from(record.stamp.time as f64));
    time.to_locale_string("default", &style).into()
}
