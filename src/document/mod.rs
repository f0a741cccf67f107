//! The saved document: a [`Workspace`], and its forms as a file, a link and an autosave.

pub(crate) mod autosave;
pub(crate) mod collection;
mod files;
mod headings;
pub(crate) mod lesson;
pub(crate) mod link;
mod read;
mod shared;
pub(crate) mod worksheet;
mod write;

use std::collections::BTreeMap;

pub(crate) use files::{FreeNames, NamedFile};
use headings::Headings;
pub use link::LinkError;
use serde::{Deserialize, Serialize};
use shared::SharedText;

/// The format that we write. Every earlier one must stay readable.
const VERSION: u32 = 4;
const MAGIC: &str = "treelab workspace";
/// What may follow `bench:`. `views` has a view for each.
pub(crate) const BENCHES: [&str; 5] = ["automata", "gncn", "xtop", "ttt", "stcg"];

/// The sections for editors that a bench declares besides the usual ones.
const FURTHER: [&str; 3] = ["from", "to", "other"];

/// A bench with its rules, inputs, options, notes and expectations.
///
/// It is read with [`Workspace::parse`] and written with `to_string`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Workspace {
    pub(crate) bench: String,
    pub(crate) title: String,
    /// What a worksheet knows this task by, whatever becomes of its title. Other workspaces have none.
    pub(crate) id: String,
    pub(crate) options: Settings,
    pub(crate) place: Place,
    /// What the editors' texts were read from.
    pub(crate) files: Vec<NamedFile>,
    pub(crate) notes: String,
    pub(crate) rules: String,
    pub(crate) second: String,
    pub(crate) further: [String; FURTHER.len()],
    pub(crate) input: SharedText,
    pub(crate) expect: String,
    pub(crate) lesson: String,
    /// With `answer`, makes the workspace an exercise.
    pub(crate) task: String,
    pub(crate) answer: String,
    /// What an answer must be like, with a condition on each line.
    pub(crate) require: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Editor {
    Rules,
    Second,
    Input,
    Expect,
    /// By its position in [`FURTHER`].
    Further(usize),
}

impl Editor {
    pub const COUNT: usize = 4 + FURTHER.len();
    pub const ALL: [Self; Self::COUNT] = {
        let (mut all, mut further) = ([Self::Rules; Self::COUNT], 0);
        (all[1], all[2], all[3]) = (Self::Second, Self::Input, Self::Expect);
        while further < FURTHER.len() {
            all[4 + further] = Self::Further(further);
            further += 1;
        }
        all
    };

    /// A name that the format lacks does not compile.
    pub const fn further(name: &str) -> Self {
        let mut further = 0;
        while !FURTHER[further].eq_ignore_ascii_case(name) {
            further += 1;
        }
        Self::Further(further)
    }

    /// Whether a program is made from it.
    pub fn is_source(self) -> bool {
        !matches!(self, Self::Input | Self::Expect)
    }

    pub fn sources() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|editor| editor.is_source())
    }

    /// Its position in [`Editor::ALL`].
    pub fn index(self) -> usize {
        match self {
            Self::Rules => 0,
            Self::Second => 1,
            Self::Input => 2,
            Self::Expect => 3,
            Self::Further(further) => 4 + further,
        }
    }

    /// As in `data-editor`, and the section's name in a workspace file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Further(further) => FURTHER[further],
            _ => ["rules", "second", "input", "expect"][self.index()],
        }
    }
}

/// What the reader is looking at.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Place {
    /// Which input, from 0.
    pub input: usize,
    /// An input that is in view in its stead, and is in no editor.
    pub aside: String,
    /// From 0; `None` is the last step, however many there are.
    pub step: Option<usize>,
    pub picks: Settings,
    pub focus: Settings,
    pub selection: Option<Selection>,
}

impl Place {
    /// Another input starts afresh; whatever is `None` stays as it is.
    pub fn go_to(&mut self, input: Option<usize>, step: Option<usize>) {
        if let Some(input) = input.filter(|&input| input != self.input || self.aside().is_some()) {
            *self = Self { input, ..Self::default() };
        }
        self.step = step.or(self.step);
    }

    pub fn aside(&self) -> Option<&str> {
        Some(&*self.aside).filter(|input| !input.is_empty())
    }
}

/// A node of a named picture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Selection {
    pub picture: String,
    pub node: usize,
}

/// Named values as they are stored; `contract::Setting` gives them their types. A name is one word,
/// and an empty value is the same as none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings(BTreeMap<String, String>);

impl Settings {
    /// The value, or `""`.
    pub fn text(&self, key: &str) -> &str {
        self.0.get(key).map_or("", String::as_str)
    }

    pub fn set(&mut self, key: &str, value: impl ToString) {
        match value.to_string() {
            value if value.is_empty() => self.0.remove(key),
            value => self.0.insert(key.into(), value),
        };
    }

    pub fn retain(&mut self, keep: impl Fn(&str) -> bool) {
        self.0.retain(|key, _| keep(key));
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }
}

impl Workspace {
    pub(crate) fn new(bench: &str, title: impl Into<String>) -> Self {
        Self { bench: bench.into(), title: title.into(), ..Self::default() }
    }

    /// The bench's name, such as `gncn`.
    pub fn bench(&self) -> &str {
        &self.bench
    }

    /// The workspace's name.
    pub fn title(&self) -> &str {
        &self.title
    }

    pub(crate) fn text(&self, editor: Editor) -> &str {
        match editor {
            Editor::Rules => &self.rules,
            Editor::Second => &self.second,
            Editor::Input => &self.input,
            Editor::Expect => &self.expect,
            Editor::Further(further) => &self.further[further],
        }
    }

    pub(crate) fn text_mut(&mut self, editor: Editor) -> &mut String {
        match editor {
            Editor::Rules => &mut self.rules,
            Editor::Second => &mut self.second,
            Editor::Input => &mut self.input,
            Editor::Expect => &mut self.expect,
            Editor::Further(further) => &mut self.further[further],
        }
    }

    /// Each section's name and text, in the order of a file.
    fn sections(&self) -> impl Iterator<Item = (&'static str, &String)> {
        let Self {
            notes,
            task,
            lesson,
            rules,
            second,
            further,
            input,
            expect,
            require,
            answer,
            ..
        } = self;
        section_names().zip(
            [notes, task, lesson, rules, second]
                .into_iter()
                .chain(further)
                .chain([&**input, expect, require, answer]),
        )
    }

    fn sections_mut(&mut self) -> impl Iterator<Item = (&'static str, &mut String)> {
        let Self {
            notes,
            task,
            lesson,
            rules,
            second,
            further,
            input,
            expect,
            require,
            answer,
            ..
        } = self;
        section_names().zip(
            [notes, task, lesson, rules, second].into_iter().chain(further).chain([
                &mut **input,
                expect,
                require,
                answer,
            ]),
        )
    }

    pub(crate) fn section(&self, name: &str) -> &str {
        self.sections().find(|(known, _)| *known == name).map_or("", |(_, text)| text)
    }

    pub(crate) fn section_mut(&mut self, name: &str) -> Option<&mut String> {
        self.sections_mut().find(|(known, _)| *known == name).map(|(_, text)| text)
    }

    /// The name and text of each section that is not empty.
    pub(crate) fn texts(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.sections()
            .filter(|(_, text)| !text.is_empty())
            .map(|(name, text)| (name, text.as_str()))
    }

    /// The bytes in all its texts.
    pub(crate) fn size(&self) -> usize {
        self.texts().map(|(_, text)| text.len()).sum()
    }

    /// A copy in which the sections that `omits` names are empty.
    pub(crate) fn without(&self, omits: impl Fn(&str) -> bool) -> Self {
        let mut copy = Self {
            options: self.options.clone(),
            place: self.place.clone(),
            files: self.files.clone(),
            id: self.id.clone(),
            ..Self::new(&self.bench, &self.title)
        };
        for ((name, text), (_, own)) in copy.sections_mut().zip(self.sections()) {
            if !omits(name) {
                text.clone_from(own);
            }
        }
        copy
    }
}

fn section_names() -> impl Iterator<Item = &'static str> {
    ["notes", "task", "lesson", "rules", "second"]
        .into_iter()
        .chain(FURTHER)
        .chain(["input", "expect", "require", "answer"])
}

const SECTIONS: Headings =
    Headings(|line| line.trim_start().trim_start_matches('\\').trim_start().starts_with("---"));
