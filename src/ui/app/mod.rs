//! The one stateful component. Messages change its state; `views` draws it.

mod chrome;
mod documents;
mod editing;
mod listeners;
mod pointing;
mod running;
mod saving;

use std::rc::Rc;

use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use yew::html::Scope;
use yew::prelude::*;

pub(super) use chrome::{Chrome, NoticeKind, Overlay};
pub(super) use documents::Document;
use documents::Lookup;
pub(super) use listeners::timeline_key;
use pointing::Pointing;
pub(super) use running::Play;
use running::Runner;
pub(super) use saving::Saving;

use super::autosave::Autosave;
use super::editors::{Editors, Event};
use super::model::Model;
use super::worker::Reply;
use super::{Host, panes};
use crate::contract::Action;
use crate::document::{Editor, Selection, Workspace};
use crate::session::protocol::{Listing, Task, View};
use crate::workspace::Format;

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
    /// `None` in an embedded figure.
    autosave: Option<Autosave>,
    pub lookup: Lookup,
    pub runner: Runner,
    pub chrome: Chrome,
    /// The view that the inspector shows. It and the editors' marks follow the picture by a frame, so as not to delay it.
    pub inspected: Option<Rc<View>>,
    pub catching_up: Option<Timeout>,
    pointing: Pointing,
    /// Set while changes wait to be saved.
    save_timer: Option<Timeout>,
    /// Whether an editor holds typing that it has not reported yet.
    pub is_typing: bool,
    wants_png: bool,
    _listeners: Vec<EventListener>,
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
    Saving(Saving),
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
            autosave: is_page.then(Autosave::default),
            lookup: Lookup::default(),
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
            save_timer: None,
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
            Msg::Saving(message) => self.saving(message),
            Msg::Act(action) => self.act(action),
            Msg::Ask(task) => self.ask(task),
            Msg::Export(format, as_png) => {
                (self.wants_png, self.chrome.overlay) = (as_png, None);
                let Workspace { title, notes, task, .. } = &self.model.workspace;
                let [title, notes, task] = [title, notes, task].map(String::clone);
                self.ask(Task::Export { format, title, notes, task });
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
        panes::app(self)
    }

    fn rendered(&mut self, _: &Context<Self>, _: bool) {
        if self.has_workspace() {
            self.light_up();
        }
    }
}

impl App {
    /// A handler that sends the message made by `message`.
    pub fn on<E>(&self, message: impl Fn() -> Msg + 'static) -> Callback<E> {
        self.link.callback(move |_| message())
    }

    /// A handler that rearranges the page.
    pub fn arrange<E>(&self, change: impl Fn(&mut Chrome) + Clone + 'static) -> Callback<E> {
        self.on(move || Msg::Arrange(Box::new(change.clone())))
    }
}
