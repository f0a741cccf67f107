//! The Open dialog: files, the saved workspaces, and the earlier versions of the open one.

use std::rc::Rc;

use wasm_bindgen::JsValue;
use yew::prelude::*;

use super::files::chooser;
use super::widgets::{button, is_confirmed};
use crate::contract::Info;
use crate::document::Workspace;
use crate::document::autosave::{Key, Record, Shelf};
use crate::prose::counted;
use crate::ui::address::Bookmark;
use crate::ui::backup;
use crate::ui::intent::{Keep, Open, Sender, Target};
use crate::views;

const INTRODUCTION: &str = "Open a workspace, a rule file or a treebank; its content decides the bench. \
    You can also drop files on the page, or paste text outside the editors.";
const CAUTION: &str = "Whatever you edit is saved here as you type, but a browser may erase it: \
    Safari does if you use it on seven days without visiting this site. Keep a download.";
const RESTORING: &str = "That file has your worksheets and answers too. To get them all back, here or in \
    another browser, choose it above. It replaces nothing.";

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub info: &'static Info,
    /// `None` until it has been read.
    pub shelf: Option<Rc<Shelf>>,
    /// The id of the open workspace, if it is a saved one.
    pub current: Option<String>,
    /// The ids of those that the browser would not store.
    pub refused: Vec<String>,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn OpenDialog(props: &Props) -> Html {
    let (info, send) = (props.info, &props.send);
    let start_blank = send.on(Open::Adopt(Box::new(Workspace::new(info.id, "Untitled"))));
    html! {<>
        <p>{INTRODUCTION}</p>
        <div class="buttons">
            <label class="button is-primary file">
                {"Choose files…"}{chooser(send, Target::Anywhere, None)}
            </label>
            {button(format!("New {} workspace", info.name), start_blank)}
            <a class="button" href="sheet.html">{"Worksheets"}</a>
        </div>
        <h3>{"Saved in this browser"}</h3>
        <p class="is-faded">{CAUTION}</p>
        if let Some(shelf) = &props.shelf {
            {saved(props, shelf)}
        } else {
            <p class="is-faded" aria-busy="true">{"Reading…"}</p>
        }
    </>}
}

fn saved(props: &Props, shelf: &Shelf) -> Html {
    let workspaces = shelf.workspaces();
    let versions = props.current.as_deref().map(|id| shelf.versions(id)).unwrap_or_default();
    html! {<>
        if workspaces.is_empty() && backup::kept().is_empty() {
            <p>{"Nothing yet."}</p>
        } else {
            <div class="buttons">
                {button("Download all workspaces", props.send.on(Keep::DownloadAll))}
            </div>
            <p class="is-faded">{RESTORING}</p>
        }
        <ul class="shelf" data-workspaces="">
            for (key, record) in workspaces { {workspace(props, key, record)} }
        </ul>
        if !versions.is_empty() {
            <h3>{"Earlier versions of this workspace"}</h3>
            <ul class="shelf" data-versions="">
                for (key, record) in versions { {version(props, key, record)} }
            </ul>
        }
    </>}
}

fn workspace(props: &Props, key: &Key, record: &Record) -> Html {
    let head = record.head();
    let title = match &head {
        None => "From a newer Treelab",
        Some(head) if head.title.is_empty() => "Untitled",
        Some(head) => &head.title,
    };
    let bench = head.as_ref().and_then(|head| views::info(&head.bench));
    let state = if props.refused.contains(&key.id) { "not saved".into() } else { when(record) };
    let detail = format!("{} · {state}", bench.map_or("", |info| info.name));
    let (id, question) = (key.id.clone(), format!("Delete “{title}” and its earlier versions?"));
    let delete =
        props.send.maybe(move |_| is_confirmed(&question).then(|| Keep::Delete(id.clone())));
    let onclick = props.send.on(Open::Bookmark(Bookmark::Saved(key.id.clone())));
    let current = (props.current.as_deref() == Some(&key.id)).then_some("true");
    html! {
        <li key={key.id.clone()}>
            <button class="entry" aria-current={current} {onclick}>{line(title, &detail)}</button>
            <button class="button" aria-label={format!("Delete {title}")} onclick={delete}>
                {"Delete"}
            </button>
        </li>
    }
}

fn version(props: &Props, key: &Key, record: &Record) -> Html {
    let onclick = props.send.on(Open::Version(key.clone()));
    let size = format!("{} of rules", counted(record.rule_lines, "line"));
    let compares = record.rule_lines > 0
        && props.info.editors.iter().any(|editor| editor.takes_version.is_some());
    html! {
        <li>
            <button class="entry" {onclick}>{line(&when(record), &size)}</button>
            if compares { {button("Compare", props.send.on(Open::ForComparison(key.clone())))} }
        </li>
    }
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
