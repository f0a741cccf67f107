//! The one stateful component. Messages change its state; `views` draws it.

mod documents;
mod listeners;
mod pointing;
mod running;

use std::rc::Rc;

use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use yew::html::Scope;
use yew::prelude::*;

pub(super) use documents::Document;
pub(super) use listeners::timeline_key;
use pointing::Pointing;
pub(super) use running::Play;
use running::Runner;

use super::editors::{Editors, Event};
use super::library::Library;
use super::model::Model;
use super::worker::Reply;
use super::{Host, views};
use crate::collections::IndexMap;
use crate::text::LineIndex;
use crate::workspace::protocol::{Listing, Task, View};
use crate::workspace::view::{Action, Editor, Slot};
use crate::workspace::{Format, Selection, Settings, Workspace};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Page,
    /// Embedded in another page, whose address and storage are not ours.
    Figure {
        editable: bool,
    },
}

#[derive(PartialEq, Properties)]
pub(super) struct Props {
    pub host: Host,
    pub mode: Mode,
    pub workspace: Option<Workspace>,
}

pub(super) struct App {
    pub link: Scope<Self>,
    pub host: Host,
    pub mode: Mode,
    pub root: NodeRef,
    /// These two are made once, so that a component can tell when nothing of its own has changed.
    pub send: Callback<Msg>,
    pub on_select: Callback<Option<Selection>>,
    pub model: Model,
    pub editors: Editors,
    pub library: Option<Library>,
    pub runner: Runner,
    pub chrome: Chrome,
    /// The view that the inspector shows. It and the editors' marks follow the picture by a frame, so as not to delay it.
    pub inspected: Option<Rc<View>>,
    pub catching_up: Option<Timeout>,
    pointing: Pointing,
    /// Set while changes wait to be saved.
    autosave: Option<Timeout>,
    /// Whether an editor holds typing that it has not reported yet.
    pub is_typing: bool,
    wants_png: bool,
    _listeners: Vec<EventListener>,
}

/// How the page around the workspace is arranged.
#[derive(Default)]
pub(super) struct Chrome {
    pub overlay: Option<Overlay>,
    pub notice: Option<Notice>,
    pub is_presenting: bool,
    pub shows_tests: bool,
    /// For each editor, whether it is folded away to leave the others more room.
    pub folded: [bool; 4],
    pub lesson_page: usize,
    /// The wrong answer just given in predict mode.
    pub wrong_guess: Option<usize>,
    /// The inspector's panels that the reader has opened or closed, by title.
    pub panels: IndexMap<String, bool>,
    pub help_results: Vec<String>,
    pub help_query: String,
    /// How copying a link went.
    pub copied: Option<&'static str>,
    /// Goes up when the canvas should fit its picture again.
    pub picture: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Overlay {
    Examples,
    Export,
    Open,
    Share,
    Help,
    Notes,
}

pub(super) struct Notice {
    pub text: String,
    pub kind: NoticeKind,
    _expiry: Option<Timeout>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum NoticeKind {
    /// Goes by itself.
    Remark,
    Problem,
    NotStored,
    NewRelease,
}

pub(super) enum Msg {
    Editor(Editor, Event),
    Worker(Reply),
    /// A request has been out for a while.
    Overdue,
    /// The picture has had time to be painted.
    CatchUp,
    Stop,
    Resume,
    Play(Play),
    Document(Document),
    Act(Action),
    Ask(Task),
    Export(Format, bool),
    Select(Option<Selection>),
    ShowInput(usize, Option<Action>),
    List(Listing),
    Insert(Editor, &'static str),
    Reveal(Editor, usize, usize),
    Point(Option<String>),
    Overlay(Option<Overlay>),
    Notice(Option<(String, NoticeKind)>),
    Arrange(Box<dyn FnOnce(&mut Chrome)>),
    SwitchTheme,
}

impl Component for App {
    type Message = Msg;
    type Properties = Props;

    fn create(context: &Context<Self>) -> Self {
        let (Props { host, mode, workspace }, link) = (context.props(), context.link());
        let model = Model::default();
        let is_page = *mode == Mode::Page;
        let mut app = Self {
            editors: Editors::new(
                host,
                model.info(),
                &link.callback(|(editor, event)| Msg::Editor(editor, event)),
            ),
            library: is_page.then(Library::new),
            _listeners: if is_page { listeners::for_page(link) } else { Vec::new() },
            link: link.clone(),
            host: host.clone(),
            mode: *mode,
            root: NodeRef::default(),
            send: link.callback(|message| message),
            on_select: link.callback(Msg::Select),
            model,
            runner: Runner::default(),
            chrome: Chrome::default(),
            inspected: None,
            catching_up: None,
            pointing: Pointing::default(),
            autosave: None,
            is_typing: false,
            wants_png: false,
        };
        match workspace {
            Some(workspace) => app.show(workspace.clone()),
            None => app.start_page(),
        }
        app.keep_worker_busy();
        app
    }

    fn update(&mut self, _: &Context<Self>, message: Msg) -> bool {
        match message {
            // Pointing draws nothing again.
            Msg::Point(tags) => {
                self.point(tags);
                return false;
            }
            Msg::Editor(editor, Event::Pointer(position)) => {
                self.point_at_rule(editor, position);
                return false;
            }
            Msg::Editor(editor, event) => self.editor_event(editor, event),
            Msg::Worker(reply) => self.receive(reply),
            Msg::Overdue => self.overdue(),
            Msg::CatchUp => (self.inspected, self.catching_up) = (self.model.view.clone(), None),
            Msg::Stop => self.stop("You stopped the run."),
            Msg::Resume => self.model.refresh(),
            Msg::Play(play) => self.play(play),
            Msg::Document(message) => self.document(message),
            Msg::Act(action) => self.act(action),
            Msg::Ask(task) => self.ask(task),
            Msg::Export(format, as_png) => {
                (self.wants_png, self.chrome.overlay) = (as_png, None);
                let Workspace { title, notes, .. } = &self.model.workspace;
                self.ask(Task::Export { format, title: title.clone(), notes: notes.clone() });
            }
            Msg::Select(selection) => {
                self.model.workspace.place.selection = selection;
                self.model.refresh();
            }
            Msg::ShowInput(input, then) => {
                self.model.show_input(input);
                self.chrome.picture += 1;
                then.into_iter().for_each(|action| self.act(action));
            }
            Msg::List(listing) => self.model.list(listing),
            Msg::Insert(editor, text) => self.editors.get(editor).insert(text),
            Msg::Reveal(editor, from, to) => self.reveal(editor, from, to),
            Msg::Overlay(overlay) => self.open_overlay(overlay),
            Msg::Notice(Some((text, kind))) => self.notify(text, kind),
            Msg::Notice(None) => self.chrome.notice = None,
            Msg::Arrange(change) => change(&mut self.chrome),
            Msg::SwitchTheme => self.switch_theme(),
        }
        self.keep_worker_busy();
        true
    }

    fn view(&self, _: &Context<Self>) -> Html {
        views::app(self)
    }

    fn rendered(&mut self, _: &Context<Self>, _: bool) {
        self.light_up();
    }
}

impl App {
    fn editor_event(&mut self, editor: Editor, event: Event) {
        match event {
            Event::Typing => self.is_typing = true,
            Event::Typed(text) => {
                self.is_typing = false;
                self.edit(editor, text);
            }
            Event::Caret(caret) if editor == Editor::Input => {
                if !self.model.is_current()
                    || self
                        .model
                        .input_extent
                        .is_none_or(|(from, to)| !(from..=to).contains(&caret))
                {
                    self.model.follow_caret(caret);
                }
            }
            Event::Caret(caret) => self.point_at_rule(editor, Some(caret)),
            Event::Gutter(line_start) => {
                let rule = self.model.outline.rules.iter().position(|&(its, from, _, off)| {
                    its == editor && from >= line_start && off.is_some()
                });
                rule.into_iter().for_each(|rule| self.ask(Task::ToggleRule(rule)));
            }
            Event::Pointer(_) => {}
        }
    }

    fn edit(&mut self, editor: Editor, text: String) {
        self.model.edit(editor, text, js_sys::Date::now());
        self.save_soon();
    }

    fn replace(&mut self, editor: Editor, text: String) {
        self.editors.get(editor).replace(&text);
        self.edit(editor, text);
    }

    fn act(&mut self, action: Action) {
        match action {
            Action::Set { slot, key, value } => {
                self.model.set(slot, &key, &value);
                if key == Settings::PREDICT
                    && value == "on"
                    && self.model.position().0 + 1 == self.model.position().1
                {
                    self.model.go_to_step(0);
                }
                if slot == Slot::Option {
                    self.chrome.picture += 1;
                    self.save_if_saved();
                }
            }
            Action::Step(step) => self.play(Play::To(step)),
            Action::Select(selection) => self.link.send_message(Msg::Select(Some(selection))),
            Action::Reveal { editor, start, end } => {
                let text = self.model.workspace.text(editor);
                let index = LineIndex::new(text);
                self.reveal(editor, index.utf16(text, start), index.utf16(text, end));
            }
            Action::Replace { editor, text } => {
                self.chrome.shows_tests |= editor == Editor::Expect;
                self.replace(editor, text);
            }
            Action::ShowInput(input) => self.show_input_text(&input),
            Action::Open(workspace) => self.document(Document::Visit(workspace)),
            Action::Command(name) => self.ask(Task::Command(name)),
            Action::Shrink(expectation) => self.ask(Task::Shrink(Some(expectation))),
            Action::All(actions) => actions.into_iter().for_each(|action| self.act(action)),
        }
    }

    /// Selects a stretch of an editor, which has to be in view to take the focus.
    fn reveal(&mut self, editor: Editor, from: usize, to: usize) {
        if std::mem::take(&mut self.chrome.folded[editor as usize]) {
            let link = self.link.clone();
            Timeout::new(0, move || link.send_message(Msg::Reveal(editor, from, to))).forget();
        } else {
            self.editors.get(editor).reveal(from, to, true);
        }
    }

    fn show_input_text(&mut self, input: &str) {
        let text = &self.model.workspace.input;
        let before = match text.lines().find(|line| line.trim() == input) {
            Some(line) => text[..crate::text::Span::of(line.trim(), text).start].to_owned(),
            None => {
                let before = if text.trim().is_empty() {
                    String::new()
                } else {
                    format!("{}\n", text.trim_end())
                };
                self.replace(Editor::Input, format!("{before}{input}"));
                before
            }
        };
        self.chrome.picture += 1;
        self.model.follow_caret(before.encode_utf16().count() + input.encode_utf16().count());
    }

    fn open_overlay(&mut self, overlay: Option<Overlay>) {
        if overlay == Some(Overlay::Help) {
            self.chrome.help_query.clear();
            self.ask(Task::Help);
        } else if overlay == Some(Overlay::Open) {
            self.save_now();
        }
        (self.chrome.overlay, self.chrome.copied) = (overlay, None);
    }

    fn notify(&mut self, text: String, kind: NoticeKind) {
        let link = self.link.clone();
        let expiry = (kind == NoticeKind::Remark).then(|| {
            Timeout::new(3_000 + 40 * text.len() as u32, move || {
                link.send_message(Msg::Notice(None))
            })
        });
        self.chrome.notice = Some(Notice { text, kind, _expiry: expiry });
    }

    fn switch_theme(&mut self) {
        let root = gloo::utils::document_element();
        let prefers_dark = || {
            gloo::utils::window()
                .match_media("(prefers-color-scheme: dark)")
                .ok()
                .flatten()
                .is_some_and(|query| query.matches())
        };
        let theme = if root
            .get_attribute("data-theme")
            .map_or_else(prefers_dark, |theme| theme == "dark")
        {
            "light"
        } else {
            "dark"
        };
        _ = root.set_attribute("data-theme", theme);
        _ = self.library.as_mut().map(|library| library.store.set("theme", theme));
    }

    /// A handler that sends the message made by `message`.
    pub fn on<E>(&self, message: impl Fn() -> Msg + 'static) -> Callback<E> {
        self.link.callback(move |_| message())
    }

    /// A handler that rearranges the page.
    pub fn arrange<E>(&self, change: impl Fn(&mut Chrome) + Clone + 'static) -> Callback<E> {
        self.on(move || Msg::Arrange(Box::new(change.clone())))
    }
}
