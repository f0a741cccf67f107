//! The CodeMirror editors, kept in step with the model.

mod marks;

use std::cell::Cell;
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use yew::{Callback, Html, html};

use super::host::{CodeEditor, Query};
use super::{Host, highlight};
use crate::client::Model;
use crate::contract::{Info, typing};
use crate::document::Editor;
use crate::rules::Style;
use marks::Marked;

pub(super) enum Event {
    Typed(String),
    /// A large text is being typed in, and will be reported after a pause.
    Typing,
    Caret(usize),
    /// `None` when the pointer leaves, or the editor loses the focus.
    Pointer(Option<usize>),
    /// A click on the switch, or on the count, beside the line that starts here.
    Switch(usize),
    Count(usize),
    Query(Query),
    /// A key asked for a tool that could not be downloaded.
    Unequipped,
}

pub(super) struct Editors {
    editors: [Wired; Editor::COUNT],
    info: Rc<Cell<&'static Info>>,
    marked: Marked,
}

struct Wired {
    editor: CodeEditor,
    /// What the worker last took the rules for.
    style: Rc<Cell<Style>>,
    _on_event: Closure<dyn Fn(String, JsValue)>,
    _tokens: Closure<dyn Fn(String) -> Vec<u32>>,
    _notation: Closure<dyn Fn(String, String, String) -> String>,
}

impl Editors {
    pub fn new(host: &Host, info: &'static Info, on_event: &Callback<(Editor, Event)>) -> Self {
        let info = Rc::new(Cell::new(info));
        let wire = |which: Editor| {
            let (on_event, info) = (on_event.clone(), info.clone());
            let on_event = Closure::new(move |kind: String, value: JsValue| {
                let position = value.as_f64().map(|position| position as usize);
                on_event.emit((
                    which,
                    match kind.as_str() {
                        "typed" => Event::Typed(value.as_string().unwrap_or_default()),
                        "typing" => Event::Typing,
                        "caret" => Event::Caret(position.unwrap_or_default()),
                        "switch" => Event::Switch(position.unwrap_or_default()),
                        "count" => Event::Count(position.unwrap_or_default()),

                        "query" => Event::Query(value.unchecked_into()),
                        "unequipped" => Event::Unequipped,
                        _ => Event::Pointer(position),
                    },
                ));
            });
            let bench = info.clone();
            let notation = Closure::new(move |topic: String, head: String, line: String| {
                let syntax = bench.get().syntax_of(which);
                String::from(match topic.as_str() {
                    "comment" => typing::comment_sign(which, syntax, &head, &line),
                    _ => typing::pairing_brackets(which, syntax, &line),
                })
            });
            let style = Rc::new(Cell::new(Style::default()));
            let tokens = Closure::new({
                let style = style.clone();
                move |line: String| {
                    highlight::tokens(which, info.get().syntax_of(which), style.get(), &line)
                }
            });
            let editor = host.editor(&on_event, &tokens, &notation);
            Wired { editor, style, _on_event: on_event, _tokens: tokens, _notation: notation }
        };
        Self { editors: Editor::ALL.map(wire), info, marked: Marked::default() }
    }

    pub fn get(&self, editor: Editor) -> &CodeEditor {
        &self.editors[editor.index()].editor
    }

    pub fn view(&self, editor: Editor) -> Html {
        html!(<div class="editor" data-editor={editor.name()}>{Html::VRef(self.get(editor).element().into())}</div>)
    }

    pub fn open(&mut self, model: &Model, has_fixed_rules: bool) {
        let info = model.info();
        self.info.set(info);
        self.marked = Marked::default();
        for editor in Editor::ALL {
            self.get(editor).open(
                model.workspace.text(editor),
                info.title_of(editor),
                info.placeholder_of(editor),
                has_fixed_rules && editor.is_source(),
            );
        }
    }
}

impl Drop for Editors {
    fn drop(&mut self) {
        self.editors.iter().for_each(|wired| wired.editor.destroy());
    }
}
