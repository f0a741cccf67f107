//! Completion and definitions. They have a worker of their own, so that they neither wait for a run
//! nor hold one up.

use js_sys::Array;
use wasm_bindgen::JsValue;

use super::{App, Msg};
use crate::client::Reply;
use crate::document::Editor;
use crate::prose::shortened;
use crate::session::protocol::{Done, Found, Job, Lookup, Request, Task, Wish};
use crate::ui::host::Query;
use crate::ui::intent::NoticeKind;
use crate::ui::worker::Worker;

/// Completion reads this many bytes of each editor, since it is asked for as the reader types.
fn most_read(editor: Editor) -> usize {
    match editor {
        Editor::Rules | Editor::Second => 1 << 20,
        Editor::Input | Editor::Further(_) => 1 << 18,
        Editor::Expect => 0,
    }
}

#[derive(Default)]
pub(super) struct Assistant {
    worker: Option<Worker>,
    asked: Option<Query>,
    /// Only the latest waits for its turn.
    waiting: Option<(Editor, Query)>,
}

/// At most `most` bytes, ending with a whole word.
fn start_of(text: &str, most: usize) -> &str {
    let start = &text[..text.floor_char_boundary(most)];
    if start.len() < text.len() {
        start.trim_end_matches(|c: char| !c.is_whitespace())
    } else {
        text
    }
}

impl App {
    pub(super) fn look_up(&mut self, editor: Editor, query: Query) {
        if self.assistant.asked.is_some() {
            if let Some((_, overtaken)) = self.assistant.waiting.replace((editor, query)) {
                overtaken.answer(0, &Array::new());
            }
            return;
        }
        let wish = match query.wish().as_str() {
            "definition" => Wish::Definition,
            "completions" => Wish::Completions,
            _ => Wish::Suggestions,
        };
        let text = |editor: Editor| {
            let text = self.model.workspace.text(editor);
            let text = match (wish, editor) {
                (Wish::Definition, Editor::Rules | Editor::Second) => {
                    self.editors.get(editor).unreported().unwrap_or_else(|| text.into())
                }
                (Wish::Definition, _) => String::new(),
                _ => start_of(text, most_read(editor)).into(),
            };
            (editor, text)
        };
        let (before, after, texts) = (query.before(), query.after(), Editor::ALL.map(text).into());
        let job = Job::Task(Task::Lookup(Lookup { wish, editor, before, after, texts }));
        let start = || {
            Worker::start(
                &self.host,
                self.runner.engine(&self.model),
                self.link.callback(Msg::Assistant),
            )
        };
        let request = Request { bench: self.model.info().id.into(), job, ..Request::default() };
        self.assistant.worker.get_or_insert_with(start).send(&request);
        self.assistant.asked = Some(query);
    }

    pub(super) fn looked_up(&mut self, reply: Reply) {
        let found = match reply {
            Reply::Progress(_) => return,
            Reply::Answer(answer) => answer.done,
            Reply::Crashed(_) => {
                self.assistant.worker = None;
                None
            }
        };
        let Some(query) = self.assistant.asked.take() else { return };
        let (mut typed, names) = (0, Array::new());
        match found {
            Some(Done::Found(Found::Names(length, found))) => {
                typed = length;
                for (name, role) in found {
                    names.push(&Array::of2(&JsValue::from(name), &JsValue::from(role)));
                }
            }
            _ if query.is_stale() => {}
            Some(Done::Found(Found::Definition(editor, from, to))) => self.reveal(editor, from, to),
            Some(Done::Found(Found::Undefined(name))) => {
                let remark = format!("No rule mentions `{}`.", shortened(&name, 40));
                self.notify(remark, NoticeKind::Remark);
            }
            _ => {}
        }
        query.answer(typed, &names);
        if let Some((editor, query)) = self.assistant.waiting.take() {
            self.look_up(editor, query);
        }
    }
}
