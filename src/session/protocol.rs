//! What the page and the worker say to each other. Positions are in UTF-16 units, as editors count.
//!
//! Messages cross as postcard bytes, which spares the main thread a JavaScript object for every shape.

use serde::{Deserialize, Serialize};

pub(crate) use super::lookup::{Found, Lookup, Wish};
pub(crate) use super::open::{Opening, Origin};
pub(crate) use super::reading::{Contents, ReadFile};
use crate::contract::glossary::Term;
use crate::contract::{
    Action, Block, CommandName, Entry, Highlight, Moment, Panel, Products, Question, Route, Stop,
    Surroundings,
};
use crate::document::{Editor, NamedFile, Place, Settings, Workspace};
use crate::draw::scene::Point;
use crate::draw::{Fold, Line, Scene, Tone};
use crate::text::Severity;
use crate::workspace::Format;
use crate::workspace::exercise::Grade;
use crate::workspace::handout::Typeset;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Request {
    /// Changes when another workspace is opened.
    pub document: u32,
    pub bench: String,
    pub options: Settings,
    pub files: Vec<NamedFile>,
    /// Only those that changed since the last request.
    pub texts: Vec<(Editor, String)>,
    /// What results are compared with from now on.
    pub before: Option<Before>,
    pub place: Place,
    /// The caret in the input editor, if the view should follow it.
    pub caret: Option<usize>,
    pub listing: Listing,
    pub staging: Staging,
    pub wants_glossary: bool,
    pub job: Job,
}

/// The rules as they were before the edit that is going on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Before {
    /// For each editor. Those that are no [sources](Editor::is_source) are left empty.
    pub texts: [String; Editor::COUNT],
    pub options: Settings,
}

impl Before {
    pub fn of(workspace: &Workspace) -> Self {
        let texts = workspace.source().texts.map(String::from);
        Self { texts, options: workspace.options.clone() }
    }
}

/// What shapes a view but is never saved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Staging {
    /// About the size of the canvas.
    pub room: Point,
    /// See `At::probe`.
    pub probe: Option<(usize, usize)>,
    /// Whether the figure's beats will be played.
    pub with_beats: bool,
    /// The oldest first.
    pub folds: Vec<Fold>,
    /// Whether the reader wants every node, even if the tree then leaves the canvas.
    pub is_unfolded: bool,
    /// Whether the last step shows two results side by side, if the reader has said.
    pub compares: Option<bool>,
}

impl Default for Staging {
    /// The canvas of a small laptop.
    fn default() -> Self {
        Self {
            room: (660.0, 480.0),
            probe: None,
            with_beats: false,
            folds: Vec::new(),
            is_unfolded: false,
            compares: None,
        }
    }
}

/// Which rows of the list are wanted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Listing {
    pub query: Query,
    /// `None` is some way before the input in view.
    pub first_row: Option<usize>,
}

/// What the list holds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Query {
    pub filter: Filter,
    /// Words or labels that an input must all have.
    pub words: String,
    /// Where a rule starts that must have fired. A position follows the rule through edits.
    pub rule: Option<(Editor, usize)>,
    /// Whether the list has the main area, where a search is a concordance.
    pub is_table: bool,
    /// The name of the variable that a concordance is about, if the reader has chosen it.
    pub variable: Option<String>,
    /// What that variable must have bound, as a digest and as text.
    pub value: Option<(u64, String)>,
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
}

/// Something that the reader asked for once.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Task {
    Command(CommandName),
    Train,
    ToggleRule(usize),
    /// Makes the result in view an expectation.
    Pin,
    /// Runs the examples of the bench's help, for the entries that have one.
    Help(Vec<Option<Workspace>>),
    Export {
        format: Format,
        title: String,
        notes: String,
        task: String,
        typeset: Typeset,
    },
    /// Shrinks a failed expectation's input, or else the one in view.
    Shrink(Option<usize>),
    Judge {
        model: String,
        require: String,
    },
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
    pub understandings: Vec<Understood>,
    pub problems: Vec<Problem>,
    /// `None` while the rules have errors.
    pub program: Option<Outline>,
    pub trees: Option<Guess>,
}

/// What the input editor's text is taken for, if that is worth saying.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Guess {
    /// By its content.
    pub description: String,
    /// Whether it is read as dependency trees.
    pub has_dependencies: bool,
    /// Whether a further tree can be put on a line after it.
    pub takes_lines: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outline {
    pub rules: Vec<WrittenRule>,
    pub surroundings: Surroundings,
    pub products: Products,
}

/// What the rules in an editor were taken for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Understood {
    pub editor: Editor,
    pub name: String,
    pub why: String,
    /// If the text asks for it.
    pub format: Option<crate::rules::Format>,
    pub style: crate::rules::Style,
    pub skipped: Vec<(usize, usize)>,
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
    /// The label of a button that mends it, and what that does.
    pub repair: Option<(String, Vec<Mend>)>,
}

/// Replaces the text `old`, which starts at the byte `start`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mend {
    pub start: usize,
    pub old: String,
    pub new: String,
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
    /// The room that the scene was made for, and whether another could give another scene.
    pub room: Point,
    pub is_arranged: bool,
    /// On a smaller canvas, the scene should be fitted again.
    pub least_room: Point,
    /// Whether its trees are too large for a picture to hold all of them.
    pub is_partial: bool,
    /// Of a tree that is long, or one of many.
    pub sentence: Option<Line>,
    /// Whether the figure is drawn as arcs over words, if it can be.
    pub arcs: Option<bool>,
    /// Whether the result could be shown beside the best one.
    pub has_rival: bool,
    /// Whether the reader is choosing nodes, if that is possible.
    pub choosing: Option<bool>,
    /// Whether the scene has two results side by side instead of the step's figure.
    pub compares: bool,
    pub panels: Vec<Panel>,
    pub rules: Vec<usize>,
    /// Of the rules in the tags of the scene's nodes.
    pub rule_names: Vec<(usize, String)>,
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
    pub hits: usize,
    /// Of the input in view.
    pub standing: Option<Standing>,
    /// Whether the input in view has a result from before the last edit to compare with.
    pub has_earlier_result: bool,
    pub list: List,
    /// How often each rule was used, once all inputs are done.
    pub fired: Option<Vec<usize>>,
    pub unused: Vec<Entry>,
    pub warnings: Vec<Problem>,
    pub passed: usize,
    pub failed: usize,
    pub checks: Vec<Block>,
}

/// A stretch of the list of inputs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct List {
    pub query: Query,
    pub rows: Vec<Listed>,
    pub first_row: usize,
    pub row_count: usize,
    /// How many inputs those rows are about.
    pub input_count: usize,
    /// The input in view, and its first row if it has one.
    pub current: (usize, Option<usize>),
    /// The name of the query's rule.
    pub rule: Option<String>,
    /// For a table, the rules that fired, each with its position for a [`Query`].
    pub rules: Vec<(String, (Editor, usize))>,
    /// Present in a concordance.
    pub counts: Option<Counts>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Listed {
    pub input: usize,
    pub id: String,
    /// A preview of the input, or the message about its mistake.
    pub text: String,
    pub is_mistake: bool,
    pub standing: Standing,
    pub words: String,
    /// What it gave before the last edit, if that differs.
    pub before: Option<String>,
    /// In a table, what the old result and the new one have where they differ.
    pub difference: Option<[String; 2]>,
    /// Makes this the row of one of the input's hits.
    pub hit: Option<ListedHit>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ListedHit {
    /// The words before, the bound words, and the words after.
    pub context: [String; 3],
    pub tree: String,
    pub address: String,
    pub action: Action,
}

/// How often a variable bound each of its values.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Counts {
    /// The whole match has the empty name.
    pub variables: Vec<String>,
    pub variable: String,
    /// The most frequent first, each with its digest and its count. Empty until all inputs are done.
    pub values: Vec<(String, u64, usize)>,
    pub distinct: usize,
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
    Judged(Grade, Vec<Block>),
    /// With what the reader should know of it, as a clause.
    File(Format, String, Option<String>),
    Help(Vec<String>),
    Found(Found),
}
