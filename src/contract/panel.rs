//! The inspector and the toolbar as data. In all their text, digits after a Greek letter become
//! subscripts, and `backticks` set a stretch as code.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{At, CommandName, PAGE_PREFIX, Setting, Value};
use crate::document::{Editor, Selection, Settings, Workspace};
use crate::draw::{Colour, Figure, Part, Scene, Tags, Tone};
use crate::text::Span;

/// With more rules than this, a name is typed rather than chosen.
const MOST_RULES_IN_MENU: usize = 200;

/// For the benches that use [`At::rule_chooser`].
pub(crate) const ASKED_RULE: Setting<String> = Setting::text(Slot::Focus, "rule", "Rule")
    .placeholder("a rule's name")
    .meaning("The rule that “Why not here?” asks about.");

/// For the benches whose frames say that nodes can be chosen.
pub(crate) const CHOSEN: Setting<String> = Setting::text(Slot::Focus, "chosen", "Nodes")
    .meaning("The nodes that are chosen for a new rule, by their numbers in preorder from 0, or `none` so far.");

/// `None` unless the reader is choosing.
pub(crate) fn chosen_nodes(focus: &Settings) -> Option<Vec<usize>> {
    Some(CHOSEN.get(focus)?.split(' ').filter_map(|node| node.parse().ok()).collect())
}

/// Chooses `node`, or lets go of it.
pub(crate) fn toggle_chosen(focus: &Settings, node: Option<usize>) -> Action {
    let mut nodes = chosen_nodes(focus).unwrap_or_default();
    match nodes.iter().position(|&other| Some(other) == node) {
        Some(at) => _ = nodes.remove(at),
        None => nodes.extend(node),
    }
    let nodes = Vec::from_iter(nodes.iter().map(usize::to_string)).join(" ");
    CHOSEN.set(if nodes.is_empty() { "none".into() } else { nodes })
}

/// A section of the inspector, about 300 pixels wide.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Panel {
    /// The same at every step: the page remembers by it whether the reader opened the panel.
    pub title: String,
    /// Follows the title, and may change: a count, or the node in question.
    pub detail: String,
    pub open: bool,
    /// Whether it stays while the reader predicts. Most panels tell how the run goes on.
    pub gives_nothing_away: bool,
    pub blocks: Vec<Block>,
}

impl Panel {
    pub fn new(title: impl Into<String>, blocks: Vec<Block>) -> Self {
        Self {
            title: title.into(),
            detail: String::new(),
            open: true,
            gives_nothing_away: false,
            blocks,
        }
    }

    pub fn detail(self, detail: impl Into<String>) -> Self {
        Self { detail: detail.into(), ..self }
    }

    pub fn giving_nothing_away(self) -> Self {
        Self { gives_nothing_away: true, ..self }
    }

    pub fn closed(self) -> Self {
        self.open_if(false)
    }

    pub fn open_if(self, open: bool) -> Self {
        Self { open, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Block {
    Text(String),
    /// Fixed-width text, with its lines kept.
    Code(String),
    /// One entry under the other.
    List(Vec<Entry>),
    /// Entries with scenes, as tiles that wrap.
    Gallery(Vec<Entry>),
    /// Entries with actions, as buttons that wrap.
    Buttons(Vec<Entry>),
    Table {
        head: Vec<String>,
        rows: Vec<Row>,
    },
    /// Scaled down to the panel's width. Its tags light up like any others.
    Figure(Scene),
    Control(Control),
    /// Made by [`At::page`]; not shown if there is one page.
    Pager {
        key: String,
        page: usize,
        pages: usize,
    },
}

impl Block {
    pub fn table(head: &[&str], rows: impl IntoIterator<Item = Row>) -> Self {
        Self::Table {
            head: head.iter().map(|&title| title.into()).collect(),
            rows: rows.into_iter().collect(),
        }
    }

    pub fn figure(part: impl Into<Part>) -> Self {
        Self::Figure(Figure::of(part).scene())
    }

    pub fn button(text: impl Into<String>, action: Action) -> Self {
        Self::Buttons(vec![Entry::button(text, action)])
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub text: String,
    /// Flush right: a cost, weight or count.
    pub detail: String,
    /// A second, quieter line: a reason.
    pub note: String,
    pub tone: Tone,
    /// A swatch before the text.
    pub colour: Option<Colour>,
    pub scene: Option<Scene>,
    pub tags: Tags,
    pub action: Option<Action>,
}

impl Entry {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn button(text: impl Into<String>, action: Action) -> Self {
        Self { action: Some(action), ..Self::new(text) }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Row {
    pub cells: Vec<String>,
    pub tone: Tone,
    pub tags: Tags,
    pub action: Option<Action>,
}

/// Where a setting lives, and so what changing it redoes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Slot {
    /// Given to `Bench::load`. It may change every verdict. Clears the picks and the focus.
    Option,
    /// Given to `Program::run`: which derivation, say. Cleared when another input is shown.
    Pick,
    /// Given to `Run::frame`: a page of a list, or the rule asked about. Cleared likewise.
    Focus,
}

impl Slot {
    /// As in a workspace file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Option => "option",
            Self::Pick => "pick",
            Self::Focus => "focus",
        }
    }
}

/// Made by [`Setting::control`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Control {
    pub slot: Slot,
    pub key: String,
    pub label: String,
    pub field: Field,
}

/// Each holds the value in force, defaults included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Field {
    /// Pairs of a value and its label. In the toolbar, a few without a label look like tabs.
    Choice {
        value: String,
        choices: Vec<(String, String)>,
    },
    Toggle(bool),
    Number {
        value: Option<usize>,
        least: usize,
        most: usize,
    },
    /// From 0.
    Slider {
        value: usize,
        most: usize,
    },
    Text {
        value: String,
        placeholder: String,
    },
}

impl Field {
    /// A value that is not among `choices` counts as the first.
    pub fn choice(value: &str, choices: &[(&str, &str)]) -> Self {
        let chosen = choices.iter().find(|choice| choice.0 == value).or(choices.first());
        let choices = choices.iter().map(|&(value, label)| (value.into(), label.into())).collect();
        Self::Choice { value: chosen.map_or("", |choice| choice.0).into(), choices }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Action {
    /// Setting an option or a pick also goes to the last step.
    Set {
        slot: Slot,
        key: String,
        value: String,
    },
    /// Gives an option a value that means the same, so that nothing is redone and the view stays.
    Restate {
        key: String,
        value: String,
    },
    Step(usize),
    Select(Selection),
    /// Scrolls an editor to these bytes and selects them.
    Reveal {
        editor: Editor,
        start: usize,
        end: usize,
    },
    /// Replaces an editor's text, with undo.
    Replace {
        editor: Editor,
        text: String,
    },
    /// Adds lines at the end of an editor, with undo.
    Append {
        editor: Editor,
        lines: String,
    },
    /// Puts this into the second editor or, if the reader has rules there, into a copy of the workspace,
    /// and then does that.
    FillSecond(String, Box<Action>),
    /// Shows this input. If the input editor does not have it, it is shown aside.
    ShowInput(String),
    /// Adds it to the input editor too. Only for a button that says so.
    AddInput(String),
    /// Adds it to be edited, unless the inputs are a file's. Then it is only shown.
    EditInput(String),
    /// Adds this line to the expectations, if it is not there.
    Expect(String),
    /// Opens a new workspace, perhaps on another bench. The present one is kept.
    Open(Box<Workspace>),
    /// Asks `Run::command` what to do.
    Command(CommandName),
    /// Has [`super::Train`] rewrite the rules.
    Train,
    /// Shrinks the input of a failed expectation.
    Shrink(usize),
    All(Vec<Action>),
}

impl Action {
    pub fn set(slot: Slot, key: &str, value: impl ToString) -> Self {
        Self::Set { slot, key: key.into(), value: value.to_string() }
    }

    pub fn reveal(editor: Editor, span: Span) -> Self {
        Self::Reveal { editor, start: span.start, end: span.end }
    }
}

impl At<'_> {
    /// Which of `count` things to list, `per_page` at a time, and the pager to put under them. Until the
    /// reader turns a page, it is the page that holds `current`.
    pub fn page(
        &self,
        list: &str,
        count: usize,
        per_page: usize,
        current: usize,
    ) -> (Range<usize>, Block) {
        let (key, pages) = (format!("{PAGE_PREFIX}{list}"), count.div_ceil(per_page).max(1));
        let page =
            usize::parse(self.focus().text(&key)).unwrap_or(current / per_page).min(pages - 1);
        (page * per_page..count.min((page + 1) * per_page), Block::Pager { key, page, pages })
    }

    /// One page of a list of `count` entries, and its pager.
    pub fn list(
        &self,
        list: &str,
        count: usize,
        per_page: usize,
        current: usize,
        entry: impl FnMut(usize) -> Entry,
    ) -> Vec<Block> {
        let (shown, pager) = self.page(list, count, per_page, current);
        vec![Block::List(shown.map(entry).collect()), pager]
    }

    /// What [`At::rule_chooser`] was set to.
    pub fn chosen_rule(&self) -> &str {
        self.focus().text(ASKED_RULE.declaration.key).trim()
    }

    /// Lets the reader name the rule to ask about. `rules` has the value and the label of each.
    pub fn rule_chooser<'r>(
        &self,
        rules: impl ExactSizeIterator<Item = (&'r str, &'r str)>,
    ) -> Block {
        let value = self.chosen_rule();
        if rules.len() > MOST_RULES_IN_MENU {
            return Block::Control(ASKED_RULE.control(value.to_owned()));
        }
        let choices: Vec<_> = [("", "choose…")].into_iter().chain(rules).collect();
        Block::Control(ASKED_RULE.declaration.control_with(Field::choice(value, &choices)))
    }
}
