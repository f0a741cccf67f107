//! The one stateful component. Each of its files carries out one kind of [`Intent`], and `layout`
//! hands the state to the panes.

mod assisting;
mod chrome;
mod editing;
mod filing;
mod inspecting;
mod layout;
mod listeners;
mod opening;
mod playing;
mod pointing;
mod presenting;
mod running;
mod saving;
mod sizes;
mod writing;

use std::rc::Rc;

use assisting::Assistant;
use chrome::Chrome;
pub(super) use chrome::restore_theme;
use filing::{FileEvent, FileState};
use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use opening::Lookup;
use playing::Player;
use pointing::Pointing;
use running::Watch;
use saving::StorageEvent;
use sizes::Sizes;
use yew::html::Scope;
use yew::prelude::*;

use super::Host;
use super::editors::{self, Editors};
use super::intent::{Inspect, Intent, Sender};
use super::worker::Worker;
use crate::client::autosave::Autosave;
use crate::client::{Model, Reply, Runner};
use crate::document::{Editor, Workspace};
use crate::session::protocol::{Task, View};
use crate::session::standalone::Made;
use crate::workspace::exercise::Grade;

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
    /// Hears of every edit and judgement in a figure.
    #[prop_or_default]
    pub on_work: Option<Callback<(Workspace, Option<Grade>)>>,
}

pub(super) struct App {
    link: Scope<Self>,
    send: Sender,
    host: Host,
    mode: Mode,
    on_work: Option<Callback<(Workspace, Option<Grade>)>>,
    root: NodeRef,
    model: Model,
    editors: Editors,
    /// Whether an editor holds typing that it has not reported yet.
    is_typing: bool,
    /// `None` in an embedded figure.
    autosave: Option<Autosave>,
    /// Set while changes wait to be saved.
    save_timer: Option<Timeout>,
    lookup: Lookup,
    filing: FileState,
    assistant: Assistant,
    runner: Runner<Worker>,
    watch: Watch,
    player: Player,
    chrome: Chrome,
    sizes: Sizes,
    pointing: Pointing,
    /// The view that the inspector shows. It and the editors' marks follow the picture by a frame,
    /// so as not to delay it.
    inspected: Option<Rc<View>>,
    catching_up: Option<Timeout>,
    _listeners: Vec<EventListener>,
}

/// By where it comes from.
pub(super) enum Msg {
    Reader(Intent),
    Editor(Editor, editors::Event),
    Worker(Reply),
    /// Its download has arrived.
    FastEngine,
    /// It has got together all that it needs.
    Task(Task),
    /// What became of the first files that wait to be opened.
    Opened(Result<Made, String>),
    Assistant(Reply),
    Storage(StorageEvent),
    /// With the turn of the workspace that it was begun for.
    Disk(u32, FileEvent),
    Timer(Timer),
}

#[derive(Clone, Copy)]
pub(super) enum Timer {
    /// A request has been out for a while.
    Overdue,
    /// The picture has had time to be painted.
    CatchUp,
    NextStep,
    Save,
}

impl Component for App {
    type Message = Msg;
    type Properties = Props;

    fn create(context: &Context<Self>) -> Self {
        let (Props { host, mode, workspace, on_work }, link) = (context.props(), context.link());
        let (model, is_page) = (Model::default(), *mode == Mode::Page);
        let send = Sender(link.callback(Msg::Reader));
        let on_editor = link.callback(|(editor, event)| Msg::Editor(editor, event));
        let mut app = Self {
            _listeners: if is_page { listeners::for_page(link, &send) } else { Vec::new() },
            link: link.clone(),
            send,
            host: host.clone(),
            mode: *mode,
            on_work: on_work.clone(),
            root: NodeRef::default(),
            editors: Editors::new(host, model.info(), &on_editor),
            model,
            is_typing: false,
            autosave: is_page.then(Autosave::default),
            save_timer: None,
            lookup: Lookup::default(),
            filing: FileState::default(),
            assistant: Assistant::default(),
            runner: Runner::new(),
            watch: Watch::default(),
            player: Player::default(),
            chrome: Chrome::default(),
            sizes: if is_page { Sizes::remembered() } else { Sizes::default() },
            pointing: Pointing::default(),
            inspected: None,
            catching_up: None,
        };
        match workspace {
            Some(workspace) => app.show(workspace.clone()),
            None => app.start_page(),
        }
        if is_page {
            app.fetch_fast_engine();
        }
        app.keep_worker_busy();
        app
    }

    fn update(&mut self, _: &Context<Self>, message: Msg) -> bool {
        let only_points = matches!(
            message,
            Msg::Reader(Intent::Inspect(Inspect::Point(..)))
                | Msg::Editor(_, editors::Event::Pointer(_) | editors::Event::Query(_))
        );
        match message {
            Msg::Reader(intent) => self.carry_out(intent),
            Msg::Editor(editor, event) => self.editor_event(editor, event),
            Msg::Worker(reply) => self.receive(reply),
            Msg::Task(task) => self.ask(task),
            Msg::Opened(made) => self.files_opened(made),
            Msg::FastEngine => self.runner.has_fast_engine = true,
            Msg::Assistant(reply) => self.looked_up(reply),
            Msg::Storage(event) => self.storage_event(event),
            Msg::Disk(turn, event) => self.file_event(turn, event),
            Msg::Timer(Timer::Overdue) => self.runner.is_overdue = self.model.is_busy(),
            Msg::Timer(Timer::CatchUp) => {
                (self.inspected, self.catching_up) = (self.model.view.clone(), None);
            }
            Msg::Timer(Timer::NextStep) => self.step_is_due(),
            Msg::Timer(Timer::Save) => self.save_now(),
        }
        self.keep_worker_busy();
        !only_points
    }

    fn view(&self, _: &Context<Self>) -> Html {
        self.layout()
    }

    fn rendered(&mut self, _: &Context<Self>, _: bool) {
        if self.has_workspace() {
            self.light_up();
        }
    }
}

impl App {
    fn carry_out(&mut self, intent: Intent) {
        match intent {
            Intent::Action(action) => self.act(action),
            Intent::Arrange(change) => self.arrange(change),
            Intent::Edit(edit) => self.edit(edit),
            Intent::Filing(what) => self.file(what),
            Intent::Inspect(what) => self.inspect(what),
            Intent::Keep(what) => self.keep(what),
            Intent::Open(what) => self.open(what),
            Intent::Play(play) => self.play(play),
            Intent::Run(run) => self.run(run),
        }
    }

    /// Dropping the result cancels it.
    fn after(&self, milliseconds: u32, timer: Timer) -> Timeout {
        let link = self.link.clone();
        Timeout::new(milliseconds, move || link.send_message(Msg::Timer(timer)))
    }
}
