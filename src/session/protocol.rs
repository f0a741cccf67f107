//! What the page and the worker say to each other. Positions are in UTF-16 units, as editors count.
//!
//! Messages cross as postcard bytes, which spares the main thread a JavaScript object for every shape.

use serde::{Deserialize, Serialize};

pub(crate) use super::lookup::{Found, Lookup, Wish};
pub(crate) use super::open::{Opening, Origin};
pub(crate) use super::reading::{Contents, ReadFile};
use crate::contract::glossary::Term;
use crate::contract::{
    Action, Block, CommandName, Control, Entry, Highlight, Moment, Panel, Question, Route, Stop,
};
use crate::document::collection::Collection;
use crate::document::{Editor, NamedFile, Place, Settings, Workspace};
use crate::draw::scene::Point;
use crate::draw::{Scene, Tone};
use crate::text::{Form, Severity};
use crate::workspace::Format;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Request {
    /// Changes when another workspace is opened.
    pub document: u32,
    pub bench: String,
    pub options: Settings,
    pub files: Vec<NamedFile>,
    /// Only those that changed since the last request.
    pub texts: Vec<(Editor, String)>,
    /// Whether these changes follow a pause, so that results are compared with those just before.
    pub starts_edit: bool,
    pub place: Place,
    /// The caret in the input editor, if the view should follow it.
    pub caret: Option<usize>,
    pub listing: Listing,
    pub staging: Staging,
    pub wants_glossary: bool,
    pub job: Job,
}

/// What shapes a view but is never saved.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Staging {
    /// About the size of the canvas.
    pub room: Point,
    /// See `At::probe`.
    pub probe: Option<(usize, usize)>,
    /// Whether the figure's beats will be played.
    pub with_beats: bool,
}

impl Default for Staging {
    /// The canvas of a small laptop.
    fn default() -> Self {
        Self { room: (660.0, 480.0), probe: None, with_beats: false }
    }
}

/// Which inputs the list shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Listing {
    pub filter: Filter,
    /// `None` is the page with the input in view.
    pub page: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Filter {
    #[default]
    All,
    Accepted,
    Rejected,
    Changed,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Job {
    #[default]
    Show,
    /// Works on the other inputs and the expectations for a moment.
    Survey,
    Task(Task),
    Errand(Errand),
}

/// Something that the reader asked for once.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Task {
    Command(CommandName),
    ToggleRule(usize),
    /// Makes the result in view an expectation.
    Pin,
    /// Shrinks a failed expectation's input, or else the one in view.
    Shrink(Option<usize>),
    Judge {
        model: String,
    },
    /// Runs the examples of the bench's help, for the entries that have one.
    Help(Vec<Option<Workspace>>),
}

/// What only the download with all the engines and Unicode's tables can do. Its request holds
/// all that it needs, so that it can go to a worker of its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Errand {
    Export {
        format: Format,
        title: String,
        notes: String,
        task: String,
    },
    Open {
        files: Vec<File>,
        onto: Option<Editor>,
    },
    /// Decodes files that go into the workspace in view.
    Read(Vec<File>),
    Encode(Form, String),
    Lookup(Lookup),
}

/// The name of a text that came from no file.
pub(crate) const PASTED: &str = "Pasted text";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Answer {
    /// Present if a text or an option changed.
    pub reading: Option<Reading>,
    pub shown: Option<Shown>,
    pub survey: Option<Survey>,
    pub glossary: Option<Vec<Term>>,
    pub done: Option<Done>,
}

/// What reading the texts found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reading {
    pub problems: Vec<Problem>,
    /// `None` while the rules have errors.
    pub program: Option<Outline>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outline {
    pub rules: Vec<WrittenRule>,
    pub controls: Vec<Control>,
    pub badges: Vec<(Editor, Entry)>,
    pub on_choosing_input: Option<Action>,
}

/// Where a rule stands.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct WrittenRule {
    pub editor: Editor,
    pub from: usize,
    pub to: usize,
    /// `None` if it has no switch.
    pub is_off: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Problem {
    pub editor: Editor,
    pub severity: Severity,
    pub from: usize,
    pub to: usize,
    pub line: usize,
    pub column: usize,
    /// Where the editor holds several files, the one that it is in and the line there.
    pub in_file: Option<(String, usize)>,
    pub message: String,
    pub hint: String,
    pub related: Vec<(usize, usize, String)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Shown {
    /// Which input is in view, and where it is in its editor.
    pub input: usize,
    pub extent: Option<(usize, usize)>,
    pub view: Result<Box<View>, Halt>,
}

/// Why there is no new picture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Halt {
    /// A problem in `Reading` says it.
    Mistake,
    Refused(String),
    Limit(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct View {
    pub summary: (Tone, String),
    pub stopped: bool,
    pub step: usize,
    pub is_introduction: bool,
    pub steps: usize,
    pub stops: Vec<Stop>,
    pub phases: Vec<(String, usize)>,
    pub caption: String,
    /// Played before the scene.
    pub lead_in: Vec<Scene>,
    pub scene: Scene,
    /// The room that the scene was arranged for, if that mattered.
    pub fitted_to: Option<Point>,
    /// Whether the scene shows only a part of its trees.
    pub is_folded: bool,
    pub panels: Vec<Panel>,
    pub rules: Vec<usize>,
    pub highlights: Vec<(Editor, usize, usize, Highlight)>,
    /// About the next step, in predict mode.
    pub question: Option<Question>,
    /// Whether the reader is predicting and has not reached the end.
    pub hides_result: bool,
}

impl View {
    pub fn route(&self) -> Route<'_> {
        Route { steps: self.steps, stops: &self.stops }
    }

    pub fn moment(&self) -> Moment {
        Moment { step: self.step, is_introduction: self.is_introduction }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Survey {
    pub is_complete: bool,
    pub inputs: usize,
    pub accepted: usize,
    pub rejected: usize,
    pub changed: usize,
    pub rows: Vec<Listed>,
    pub page: usize,
    pub pages: usize,
    /// How often each rule was used, once all inputs are done.
    pub fired: Option<Vec<usize>>,
    pub unused: Vec<Entry>,
    pub warnings: Vec<Problem>,
    pub passed: usize,
    pub failed: usize,
    pub checks: Vec<Block>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Listed {
    pub input: usize,
    /// A preview of the input, or the message about its mistake.
    pub text: String,
    pub is_mistake: bool,
    pub standing: Standing,
    pub words: String,
    /// What it gave before the last edit, if that differs.
    pub before: Option<String>,
    pub hits: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Standing {
    Waiting,
    Accepted,
    Rejected,
    Failed,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Done {
    /// Do this, and tell the reader that, if anything.
    Act(Action, String),
    Refused(String),
    Judged(bool, Vec<Block>),
    File(Format, String),
    Help(Vec<String>),
    Opened(Box<Workspace>, Opening),
    /// With whether all are rules for the bench in view.
    Read(Vec<ReadFile>, bool),
    /// `None` if the encoding lacks a character.
    Encoded(Option<Vec<u8>>),
    Found(Found),
    /// The file was a download of all workspaces.
    Collection(Collection),
}
