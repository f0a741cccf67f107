//! What the whole window tells the page: the address, keys, dropped and pasted files, closing.

use gloo::events::{EventListener, EventListenerOptions, EventListenerPhase};
use gloo::utils::window;
use wasm_bindgen::JsCast;
use web_sys::{BeforeUnloadEvent, ClipboardEvent, DragEvent, Element, Event, KeyboardEvent};
use yew::html::Scope;

use super::{App, Document, Msg, NoticeKind, Play, Saving};
use crate::document::{Editor, Workspace, link};
use crate::prose::capitalized;
use crate::session::protocol::File;
use crate::ui::files;

const TAKES_TEXT: &str = "input, textarea, select, [contenteditable]";

pub(super) fn for_page(link: &Scope<App>) -> Vec<EventListener> {
    let listen = |name: &'static str, phase, handle: fn(&Event, &Scope<App>)| {
        let link = link.clone();
        EventListener::new_with_options(
            &window(),
            name,
            EventListenerOptions { phase, passive: false },
            move |event| handle(event, &link),
        )
    };
    use EventListenerPhase::{Bubble, Capture};
    vec![
        listen("popstate", Bubble, |_, link| link.send_message(Msg::Document(Document::Follow))),
        listen("beforeunload", Bubble, |event, link| {
            if !leave(link) {
                // This has the browser ask whether to leave. Chromium before 119 needs the value too.
                event.prevent_default();
                event.unchecked_ref::<BeforeUnloadEvent>().set_return_value("unsaved");
            }
        }),
        // A phone may close a hidden tab with no other event.
        listen("visibilitychange", Capture, |_, link| _ = leave(link)),
        listen("pagehide", Bubble, |_, link| _ = leave(link)),
        listen("keydown", Bubble, |event, link| {
            link.send_message_batch(Vec::from_iter(event.dyn_ref().and_then(page_key)))
        }),
        // These come before the editors see the event, which would take a file for text to insert.
        listen("dragover", Capture, |event, _| {
            _ = carries_files(event).then(|| event.prevent_default())
        }),
        listen("drop", Capture, dropped),
        listen("paste", Capture, pasted),
        listen("treelab-release", Bubble, |_, link| {
            link.send_message(Msg::Notice(Some((
                "A new release of Treelab is ready.".into(),
                NoticeKind::NewRelease,
            ))))
        }),
    ]
}

/// Says whether every edit is safe. Yew may put a message off to a later task, and there may be none.
fn leave(link: &Scope<App>) -> bool {
    let is_safe = link.get_component().is_none_or(|app| app.rescue());
    link.send_message(Msg::Saving(Saving::Leave));
    is_safe
}

fn is_within(event: &Event, selector: &str) -> bool {
    event
        .target()
        .and_then(|target| target.dyn_into::<Element>().ok()?.closest(selector).ok()?)
        .is_some()
}

fn page_key(event: &KeyboardEvent) -> Option<Msg> {
    if (event.ctrl_key() || event.meta_key()) && event.key() == "s" {
        event.prevent_default();
        Some(Msg::Saving(Saving::Download))
    } else if event.key() == "Escape" && !event.default_prevented() && !is_within(event, "dialog") {
        Some(Msg::Arrange(Box::new(|chrome| {
            chrome.is_presenting &= chrome.overlay.take().is_some()
        })))
    } else {
        timeline_key(event)
    }
}

pub(in crate::ui) fn timeline_key(event: &KeyboardEvent) -> Option<Msg> {
    if event.default_prevented()
        || event.ctrl_key()
        || event.meta_key()
        || event.alt_key()
        || is_within(event, TAKES_TEXT)
        || is_within(event, "dialog, .menu")
    {
        return None;
    }
    let play = match event.key().as_str() {
        "ArrowLeft" | "PageUp" => Play::By(-1),
        "ArrowRight" | "PageDown" => Play::By(1),
        "Home" => Play::To(0),
        "End" => Play::To(usize::MAX),
        " " if !is_within(event, "button, summary, a") => Play::Toggle,
        _ => return None,
    };
    event.prevent_default();
    Some(Msg::Play(play))
}

fn carries_files(event: &Event) -> bool {
    event
        .unchecked_ref::<DragEvent>()
        .data_transfer()
        .is_some_and(|data| data.types().includes(&"Files".into(), 0))
}

fn open_files(event: &Event, list: Option<web_sys::FileList>, link: &Scope<App>) -> bool {
    let Some(list) = list.filter(|list| list.length() > 0) else { return false };
    event.prevent_default();
    event.stop_propagation();
    let (reading, onto) =
        (files::read(&list), is_within(event, "[data-editor=second]").then_some(Editor::Second));
    link.send_future(async move { Msg::Document(Document::Files(reading.await, onto)) });
    true
}

fn dropped(event: &Event, link: &Scope<App>) {
    open_files(
        event,
        event.unchecked_ref::<DragEvent>().data_transfer().and_then(|data| data.files()),
        link,
    );
}

/// In an editor only a whole workspace is special. Elsewhere any text is opened by its content.
fn pasted(event: &Event, link: &Scope<App>) {
    let Some(data) = event.unchecked_ref::<ClipboardEvent>().clipboard_data() else { return };
    let text = data.get_data("text/plain").unwrap_or_default();
    if text.trim().is_empty() {
        open_files(event, data.files(), link);
        return;
    } else if is_within(event, "dialog")
        || (is_within(event, TAKES_TEXT) && !Workspace::is_one(&text))
    {
        return;
    }
    event.prevent_default();
    event.stop_propagation();
    let is_link = link::data_of(&text).is_some() && !text.trim().contains(char::is_whitespace);
    link.send_message(Msg::Document(match is_link.then(|| Workspace::from_link(&text)) {
        Some(Ok(workspace)) => Document::Visit(Box::new(workspace)),
        Some(Err(error)) => Document::Files(Err(capitalized(&error.to_string())), None),
        None => Document::Files(
            Ok(vec![File { name: "Pasted text".into(), bytes: text.into_bytes() }]),
            None,
        ),
    }));
}
