//! What the whole window tells the page: the address, keys, dropped and pasted files, closing.

use gloo::events::{EventListener, EventListenerOptions, EventListenerPhase};
use gloo::utils::window;
use wasm_bindgen::JsCast;
use web_sys::{
    BeforeUnloadEvent, ClipboardEvent, DataTransfer, DragEvent, Element, Event, KeyboardEvent,
};
use yew::html::Scope;

use super::saving::StorageEvent;
use super::{App, Msg};
use crate::document::{Editor, Workspace, link};
use crate::prose::capitalized;
use crate::session::protocol::{File, PASTED};
use crate::ui::disk::Picked;
use crate::ui::intent::{Arrange, Filing, Intent, NoticeKind, Open, Play, Sender, Target};
use crate::ui::{disk, files};

const TAKES_TEXT: &str = "input, textarea, select, [contenteditable]";

pub(super) fn for_page(link: &Scope<App>, send: &Sender) -> Vec<EventListener> {
    use EventListenerPhase::{Bubble, Capture};
    let listen = |name: &'static str, phase, handle: fn(&Event, &Sender)| {
        let (send, options) = (send.clone(), EventListenerOptions { phase, passive: false });
        EventListener::new_with_options(&window(), name, options, move |event| handle(event, &send))
    };
    let on_closing = |name: &'static str| {
        let (link, options) =
            (link.clone(), EventListenerOptions { phase: Capture, passive: false });
        EventListener::new_with_options(&window(), name, options, move |event| {
            if !leave(&link) && name == "beforeunload" {
                // This has the browser ask whether to leave. Chromium before 119 needs the value too.
                event.prevent_default();
                event.unchecked_ref::<BeforeUnloadEvent>().set_return_value("unsaved");
            }
        })
    };
    vec![
        listen("popstate", Bubble, |_, send| send.send(Open::Address)),
        listen("focus", Bubble, |_, send| send.send(Filing::Check)),
        on_closing("beforeunload"),
        // A phone may close a hidden tab with no other event.
        on_closing("visibilitychange"),
        on_closing("pagehide"),
        listen("keydown", Bubble, |event, send| {
            if let Some(intent) = event.dyn_ref().and_then(page_key) {
                send.send(intent);
            }
        }),
        // These come before the editors see the event, which would take a file for text to insert.
        listen("dragover", Capture, |event, _| {
            if carries_files(event) {
                event.prevent_default();
            }
        }),
        listen("drop", Capture, dropped),
        listen("paste", Capture, pasted),
        listen(files::FRAMED_DOWNLOAD, Bubble, |_, send| {
            send.send(Arrange::Notify(
                capitalized(files::MAY_BE_BLOCKED) + ".",
                NoticeKind::Remark,
            ));
        }),
        listen("treelab-release", Bubble, |_, send| {
            send.send(Arrange::Notify(
                "A new release of Treelab is ready.".into(),
                NoticeKind::NewRelease,
            ))
        }),
    ]
}

/// Says whether every edit is safe. Yew may put a message off to a later task, and there may be none.
fn leave(link: &Scope<App>) -> bool {
    let is_safe = link.get_component().is_none_or(|app| app.rescue());
    link.send_message(Msg::Storage(StorageEvent::Closing));
    is_safe
}

fn is_within(event: &Event, selector: &str) -> bool {
    event
        .target()
        .and_then(|target| target.dyn_into::<Element>().ok()?.closest(selector).ok()?)
        .is_some()
}

fn page_key(event: &KeyboardEvent) -> Option<Intent> {
    if (event.ctrl_key() || event.meta_key()) && event.key() == "s" {
        event.prevent_default();
        Some(Filing::Save.into())
    } else if event.key() == "Escape" && !event.default_prevented() && !is_within(event, "dialog") {
        Some(Arrange::Escape.into())
    } else {
        timeline_key(event).map(Intent::from)
    }
}

pub(super) fn timeline_key(event: &KeyboardEvent) -> Option<Play> {
    if event.default_prevented()
        || event.ctrl_key()
        || event.meta_key()
        || event.alt_key()
        // A clicker must go on working after the scrubber or a menu has been used.
        || is_within(event, TAKES_TEXT) && !(event.key().starts_with("Page") && is_within(event, ".is-presenting"))
        || is_within(event, "dialog, .menu")
    {
        return None;
    }
    let play = match event.key().as_str() {
        "ArrowLeft" | "PageUp" => Play::Previous,
        "ArrowRight" | "PageDown" => Play::Next,
        "Home" => Play::To(0),
        "End" => Play::To(usize::MAX),
        " " if !is_within(event, "button, summary, a") => Play::Toggle,
        _ => return None,
    };
    event.prevent_default();
    Some(play)
}

fn carries_files(event: &Event) -> bool {
    event
        .unchecked_ref::<DragEvent>()
        .data_transfer()
        .is_some_and(|data| data.types().includes(&"Files".into(), 0))
}

fn open_files(event: &Event, data: &DataTransfer, send: &Sender) {
    let Some(list) = data.files().filter(|list| list.length() > 0) else { return };
    event.prevent_default();
    event.stop_propagation();
    let is_on = |editor: &Editor| is_within(event, &format!("[data-editor={}]", editor.name()));
    let onto = Editor::sources().find(is_on);
    send.later(files::open(
        &list,
        disk::dropped(data),
        onto.map_or(Target::Anywhere, Target::Onto),
    ));
}

fn dropped(event: &Event, send: &Sender) {
    if let Some(data) = event.unchecked_ref::<DragEvent>().data_transfer() {
        open_files(event, &data, send);
    }
}

/// In an editor only a whole workspace is special. Elsewhere any text is opened by its content.
fn pasted(event: &Event, send: &Sender) {
    let Some(data) = event.unchecked_ref::<ClipboardEvent>().clipboard_data() else { return };
    let text = data.get_data("text/plain").unwrap_or_default();
    if text.trim().is_empty() {
        open_files(event, &data, send);
        return;
    } else if is_within(event, "dialog")
        || (is_within(event, TAKES_TEXT) && !Workspace::is_one(&text))
    {
        return;
    }
    event.prevent_default();
    event.stop_propagation();
    let is_link = link::data_of(&text).is_some() && !text.trim().contains(char::is_whitespace);
    if !is_link {
        let file = File { name: PASTED.into(), bytes: text.into_bytes() };
        let pasted = Picked { file, handle: None, stamp: Default::default() };
        return send.send(Filing::Take(vec![pasted], Target::Anywhere));
    }
    match Workspace::from_link(&text) {
        Ok(workspace) => send.send(Open::Visit(Box::new(workspace))),
        Err(error) => send.send(Intent::problem(capitalized(&error.to_string()) + ".")),
    }
}
