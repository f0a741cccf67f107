//! What the reader can ask for, as plain data. A pane sends an [`Intent`]; `app` carries it out.

use std::ops::Range;

use yew::Callback;

use super::address::Bookmark;
use super::disk::Picked;
use crate::contract::Action;
use crate::document::autosave::Key;
use crate::document::{Editor, Selection, Workspace};
use crate::draw::Fold;
use crate::draw::scene::Point;
use crate::session::protocol::{Mend, Query};
use crate::workspace::Format;

macro_rules! intents {
    ($($kind:ident),+) => {
        #[derive(Clone)]
        pub(super) enum Intent { $($kind($kind)),+ }

        $(impl From<$kind> for Intent {
            fn from(intent: $kind) -> Self {
                Self::$kind(intent)
            }
        })+
    };
}
intents!(Action, Arrange, Edit, Filing, Inspect, Keep, Open, Play, Run);

/// Changes what surrounds the workspace.
#[derive(Clone)]
pub(super) enum Arrange {
    Overlay(Option<Overlay>),
    /// Closes the menu or the table, or else stops presenting.
    Escape,
    TogglePresenting,
    SwitchTheme,
    ShowTests(bool),
    ToggleEditor(Editor),
    /// Gives the pane at an edge this many pixels, or else its usual size.
    Resize(Edge, Option<u32>),
    ToggleInspector,
    /// The canvas now has this size.
    Room(Point),
    /// Opens or closes the inspector's panel with this title.
    Panel(String, bool),
    Notify(String, NoticeKind),
    DismissNotice,
}

/// An edge that can be dragged, by the pane whose size it sets.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edge {
    Side,
    Inspector,
    Inputs,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Overlay {
    Examples,
    Export,
    Open,
    Share,
    Help,
    Notes,
    Course,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum NoticeKind {
    /// Goes by itself.
    Remark,
    /// Goes when what it tells of is done.
    Waiting,
    /// A remark on what a file was taken for, with the other choice if there is just one.
    Guess(Option<Choice>),
    Problem,
    OddSettings,
    NotStored,
    NewRelease,
    /// A question about files, with its answers.
    Offer(&'static [Choice]),
}

/// Changes the workspace other than by typing in an editor.
#[derive(Clone)]
pub(super) enum Edit {
    Describe(Description, String),
    UseRulesAsAnswer,
    DropOddSettings,
    /// Types this at the caret.
    Insert(Editor, &'static str),
    Repair(Editor, Vec<Mend>),
    ReadAs(Editor, Option<crate::rules::Format>),
}

#[derive(Clone, Copy)]
pub(super) enum Description {
    Title,
    Notes,
    Task,
    Answer,
    Require,
    Lesson,
}

/// Takes files in, or gives them back.
#[derive(Clone)]
pub(super) enum Filing {
    Take(Vec<Picked>, Target),
    Save,
    /// The file of that name, or else the editor's whole text.
    Export(Editor, Option<String>),
    /// Looks whether a file has changed on disk.
    Check,
    GoTo(String),
    Close(String),
    Choose(Choice),
}

/// Where the reader has put files.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Anywhere,
    Onto(Editor),
    /// After the files that the editor holds.
    After(Editor),
}

impl Target {
    pub fn editor(self) -> Option<Editor> {
        match self {
            Self::Anywhere => None,
            Self::Onto(editor) | Self::After(editor) => Some(editor),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Choice {
    Update,
    OpenAnew,
    Reload,
    Overwrite,
    Close,
    AsRules,
    AsInputs,
}

/// Looks at something else in the workspace.
#[derive(Clone)]
pub(super) enum Inspect {
    /// Lights up what has the first of these tags, and the words under these nodes of a picture.
    Point(Option<String>, Option<(String, Range<usize>)>),
    Fold(Fold),
    UnfoldAll(bool),
    /// Whether to show two results side by side.
    Compare(bool),
    Select(Option<Selection>),
    /// Chooses a node of the input for a new rule, or lets go of it.
    Choose(usize),
    /// Shows an input, and then does this.
    Input(usize, Option<Action>),
    /// Goes back from an input that is shown aside.
    LeaveAside,
    List(Query),
    /// The list has been scrolled, and needs the rows from this one on.
    Rows(usize),
    /// Selects a stretch of an editor.
    Reveal(Editor, usize, usize),
    LessonPage(usize),
}

/// Looks after saved work.
#[derive(Clone)]
pub(super) enum Keep {
    Download,
    DownloadAll,
    /// Each workspace that the browser would not store.
    DownloadRefused,
    /// Opens an embedded figure's workspace in the whole page.
    TakeAlong,
    Delete(String),
}

/// Shows another workspace.
#[derive(Clone)]
pub(super) enum Open {
    /// The one that the address now stands for.
    Address,
    Bookmark(Bookmark),
    /// By its bench and its title.
    Example(&'static str, &'static str),
    /// An earlier version, as a new workspace.
    Version(Key),
    /// An earlier version, beside the open rules.
    ForComparison(Key),
    /// Without saving it until it is edited.
    Visit(Box<Workspace>),
    /// Saving it as a new one.
    Adopt(Box<Workspace>),
}

#[derive(Clone, Copy)]
pub(super) enum Play {
    /// To a step, whether or not it is a stop.
    To(usize),
    ToStop(usize),
    /// To the phase that starts with this step.
    ToPhase(usize),
    Next,
    Previous,
    /// Goes to the steps that the stop in view has gathered.
    Open,
    Toggle,
    Pause,
    Speed(f32),
    /// An answer in predict mode: one of the wrong ones, or `None` for the right one.
    Guess(Option<usize>),
}

/// Gives the engine work, or takes it away.
#[derive(Clone, Copy)]
pub(super) enum Run {
    Stop,
    Resume,
    Pin,
    Shrink,
    Judge,
    Export(Format),
    ExportPng,
}

impl Intent {
    /// Tells the reader that something went wrong, in a sentence.
    pub fn problem(sentence: impl Into<String>) -> Self {
        Arrange::Notify(sentence.into(), NoticeKind::Problem).into()
    }
}

/// A pane's way to the app. It is made once, so that it never causes a pane to be drawn again.
#[derive(Clone, PartialEq)]
pub(super) struct Sender(pub Callback<Intent>);

impl Sender {
    pub fn send(&self, intent: impl Into<Intent>) {
        self.0.emit(intent.into());
    }

    /// A handler that sends `intent`, whatever the event.
    pub fn on<E: 'static>(&self, intent: impl Into<Intent>) -> Callback<E> {
        let intent = intent.into();
        self.0.reform(move |_| intent.clone())
    }

    /// A handler that makes its intent from the event.
    pub fn with<E: 'static, I: Into<Intent>>(
        &self,
        make: impl Fn(E) -> I + 'static,
    ) -> Callback<E> {
        self.0.reform(move |event| make(event).into())
    }

    /// Like [`Sender::with`], for events that may come to nothing.
    pub fn maybe<E: 'static, I: Into<Intent>>(
        &self,
        make: impl Fn(E) -> Option<I> + 'static,
    ) -> Callback<E> {
        let sender = self.clone();
        Callback::from(move |event| {
            if let Some(intent) = make(event) {
                sender.send(intent);
            }
        })
    }

    pub fn later(&self, intent: impl Future<Output = Intent> + 'static) {
        let sender = self.clone();
        wasm_bindgen_futures::spawn_local(async move { sender.send(intent.await) });
    }
}
