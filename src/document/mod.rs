//! The saved document: a [`Workspace`], and its forms as a file, a link and an autosave.

pub(crate) mod autosave;
pub(crate) mod collection;
mod files;
pub(crate) mod lesson;
pub(crate) mod link;
mod read;
mod shared;
pub(crate) mod sheet;
mod write;

use std::collections::BTreeMap;

pub(crate) use files::{FreeNames, NamedFile};
pub use link::LinkError;
use serde::{Deserialize, Serialize};
use shared::SharedText;

/// The format that we write. Every earlier one must stay readable.
const VERSION: u32 = 4;
const MAGIC: &str = "treelab workspace";
/// What may follow `bench:`. `views` has a view for each.
pub(crate) const BENCHES: [&str; 5] = ["automata", "gncn", "xtop", "ttt", "stcg"];

/// A bench with its rules, inputs, options, notes and expectations.
///
/// It is read with [`Workspace::parse`] and written with `to_string`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Workspace {
    pub(crate) bench: String,
    pub(crate) title: String,
    /// What a worksheet knows this task by, whatever becomes of its title. Other workspaces have none.
    #[serde(default)]
    pub(crate) id: String,
    pub(crate) options: Settings,
    pub(crate) place: Place,
    /// What the editors' texts were read from.
    #[serde(default)]
    pub(crate) files: Vec<NamedFile>,
    pub(crate) notes: String,
    pub(crate) rules: String,
    pub(crate) second: String,
    /// The languages of a transducer's inputs and of its outputs.
    #[serde(default)]
    pub(crate) from: String,
    #[serde(default)]
    pub(crate) to: String,
    pub(crate) input: SharedText,
    pub(crate) expect: String,
    pub(crate) lesson: String,
    /// With `answer`, makes the workspace an exercise.
    pub(crate) task: String,
    pub(crate) answer: String,
    /// What an answer must be like, with a condition on each line.
    #[serde(default)]
    pub(crate) require: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Editor {
    Rules,
    Second,
    Input,
    Expect,
    From,
    To,
}

impl Editor {
    pub const COUNT: usize = 6;
    pub const ALL: [Self; Self::COUNT] =
        [Self::Rules, Self::Second, Self::Input, Self::Expect, Self::From, Self::To];
    /// Those that a program is made from.
    pub const SOURCES: [Self; 4] = [Self::Rules, Self::Second, Self::From, Self::To];

    pub fn is_source(self) -> bool {
        Self::SOURCES.contains(&self)
    }

    pub fn is_language(self) -> bool {
        matches!(self, Self::From | Self::To)
    }

    /// As in `data-editor`, and the section's name in a workspace file.
    pub fn name(self) -> &'static str {
        ["rules", "second", "input", "expect", "from", "to"][self as usize]
    }
}

/// What the reader is looking at.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Place {
    /// Which input, from 0.
    pub input: usize,
    /// An input that is in view in its stead, and is in no editor.
    #[serde(default)]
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
            Editor::From => &self.from,
            Editor::To => &self.to,
        }
    }

    pub(crate) fn text_mut(&mut self, editor: Editor) -> &mut String {
        match editor {
            Editor::Rules => &mut self.rules,
            Editor::Second => &mut self.second,
            Editor::Input => &mut self.input,
            Editor::Expect => &mut self.expect,
            Editor::From => &mut self.from,
            Editor::To => &mut self.to,
        }
    }

    pub(crate) fn has_languages(&self) -> bool {
        !self.from.is_empty() || !self.to.is_empty()
    }

    pub(crate) fn section(&self, name: &str) -> &str {
        Self::SECTIONS
            .iter()
            .zip(self.sections())
            .find(|(known, _)| **known == name)
            .map_or("", |(_, text)| text)
    }

    pub(crate) fn section_mut(&mut self, name: &str) -> Option<&mut String> {
        let mut sections = Self::SECTIONS.into_iter().zip(self.sections_mut());
        sections.find(|(known, _)| *known == name).map(|(_, text)| text)
    }

    /// The name and text of each section that is not empty.
    pub(crate) fn texts(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let sections = Self::SECTIONS.into_iter().zip(self.sections().map(String::as_str));
        sections.filter(|(_, text)| !text.is_empty())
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
        for (i, text) in copy.sections_mut().into_iter().enumerate() {
            if !omits(Self::SECTIONS[i]) {
                text.clone_from(self.sections()[i]);
            }
        }
        copy
    }

    const SECTIONS: [&str; 11] = [
        "notes", "task", "lesson", "rules", "second", "from", "to", "input", "expect", "require",
        "answer",
    ];

    fn sections(&self) -> [&String; 11] {
        [
            &self.notes,
            &self.task,
            &self.lesson,
            &self.rules,
            &self.second,
            &self.from,
            &self.to,
            &self.input,
            &self.expect,
            &self.require,
            &self.answer,
        ]
    }

    fn sections_mut(&mut self) -> [&mut String; 11] {
        let Self {
            notes,
            task,
            lesson,
            rules,
            second,
            from,
            to,
            input,
            expect,
            require,
            answer,
            ..
        } = self;
        [notes, task, lesson, rules, second, from, to, input, expect, require, answer]
    }
}

/// Whether a line of a section needs, or has been given, a backslash to keep it from starting the next.
fn looks_like_heading(line: &str) -> bool {
    let line = line.trim_start_matches('\\');
    let line = line.trim_start_matches('\\');
    line.trim_start().trim_start_matches('\\').trim_start().starts_with("---")
}
