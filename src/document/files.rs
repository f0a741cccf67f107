//! The files that an editor's text came from.
//!
//! The first starts at the top, and each further one after a [`heading`]. So the text itself keeps
//! the files apart, through any edit and its undoing, and every reader takes it for one text.

use std::fmt::{self, Display, Formatter};

use serde::{Deserialize, Serialize};

use super::{Editor, Workspace};
use crate::text::{Form, Span, heading};

/// To a release that knows no files, this starts a comment.
const HEADER: &str = "# file ";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct NamedFile {
    pub editor: Editor,
    /// No other file of the workspace has it.
    pub name: String,
    pub form: Form,
}

impl NamedFile {
    pub(super) fn from_header(line: &str) -> Option<Self> {
        let (words, name) = line.trim_start().strip_prefix(HEADER)?.split_once(':')?;
        let (mut words, name) = (words.split_whitespace(), name.trim());
        let editor = words.next()?;
        let editor = Editor::ALL.into_iter().find(|it| it.name() == editor && !name.is_empty())?;
        Some(Self { editor, name: name.into(), form: Form::from_words(words) })
    }
}

impl Display for NamedFile {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{HEADER}{}{}: {}", self.editor.name(), self.form, self.name)
    }
}

/// Gives out names that fit on a line, and that no file or heading has yet.
pub(crate) struct FreeNames(Vec<String>);

impl FreeNames {
    /// `texts` are those that will be joined.
    pub fn new<'a>(files: &[NamedFile], texts: impl Iterator<Item = &'a str>) -> Self {
        let headings = texts.flat_map(heading::all).map(|(_, name)| name.to_owned());
        Self(files.iter().map(|file| file.name.clone()).chain(headings).collect())
    }

    pub fn take(&mut self, wanted: &str) -> String {
        let wanted = wanted.replace(char::is_control, " ");
        let wanted = Some(wanted.trim()).filter(|name| !name.is_empty()).unwrap_or("file");
        let (stem, extension) = wanted.split_at(wanted.rfind('.').unwrap_or(wanted.len()));
        let (mut name, mut number) = (wanted.to_owned(), 1);
        while self.0.contains(&name) {
            number += 1;
            name = format!("{stem} ({number}){extension}").trim_start().into();
        }
        self.0.push(name.clone());
        name
    }
}

impl Workspace {
    /// This one with the text and file that `opened` has in `editor`: as rules if they are inputs
    /// there, and as inputs if they are rules.
    pub(crate) fn with_other_use_of(mut self, opened: &Self, editor: Editor) -> Self {
        let other = if editor == Editor::Input { Editor::Rules } else { Editor::Input };
        *self.text_mut(other) = opened.text(editor).into();
        self.files.retain(|file| {
            file.editor != other && opened.files_in(editor).all(|own| own.name != file.name)
        });
        self.files.extend(
            opened.files_in(editor).map(|file| NamedFile { editor: other, ..file.clone() }),
        );
        Self {
            title: opened.title.clone(),
            notes: opened.notes.clone(),
            place: Default::default(),
            ..self
        }
    }

    pub(crate) fn files_in(&self, editor: Editor) -> impl Iterator<Item = &NamedFile> {
        self.files.iter().filter(move |file| file.editor == editor)
    }

    pub(crate) fn file(&self, name: &str) -> Option<&NamedFile> {
        self.files.iter().find(|file| file.name == name)
    }

    /// Each file with its text, in the editor's order. One whose heading is gone is left out.
    pub(crate) fn parts(&self, editor: Editor) -> Vec<(&NamedFile, &str)> {
        let (text, mut files) = (self.text(editor), self.files_in(editor));
        let Some(mut open) = files.next() else { return Vec::new() };
        let mut awaited: Vec<&NamedFile> = files.collect();
        let searched = if awaited.is_empty() { "" } else { text };
        let (mut parts, mut start) = (Vec::new(), 0);
        for (line, name) in heading::all(searched) {
            if let Some(next) = awaited.iter().position(|file| file.name == name) {
                // The line ends on both sides belong to the heading.
                let line = Span::of(line, text);
                parts.push((open, &text[start..line.start.saturating_sub(1).max(start)]));
                (open, start) = (awaited.remove(next), text.len().min(line.end + 1));
            }
        }
        parts.push((open, &text[start..]));
        parts
    }

    /// `None` if there is no such file, or its heading is gone.
    pub(crate) fn text_of(&self, name: &str) -> Option<&str> {
        let parts = self.parts(self.file(name)?.editor);
        parts.into_iter().find(|(file, _)| file.name == name).map(|(_, text)| text)
    }

    /// A file of this editor whose heading is gone, so that its text counts as another's.
    pub(crate) fn lost_file(&self, editor: Editor) -> Option<&NamedFile> {
        let parts = self.parts(editor);
        let is_there = |file: &NamedFile| parts.iter().any(|(listed, _)| listed.name == file.name);
        let has_all = parts.len() == self.files_in(editor).count();
        self.files_in(editor).find(|file| !has_all && !is_there(file))
    }

    /// Makes these files all that the editor holds.
    pub(crate) fn fill(&mut self, editor: Editor, parts: &[(&NamedFile, &str)], sign: &str) {
        let mut joined = String::new();
        self.files.retain(|file| file.editor != editor);
        for (i, &(file, text)) in parts.iter().enumerate() {
            if i > 0 {
                joined.extend(["\n", &heading::line(sign, &file.name), "\n"]);
            }
            joined += text;
            self.files.push(file.clone());
        }
        *self.text_mut(editor) = joined;
    }

    /// A copy in which each of `new` replaces the editor's file of that name, or follows the last.
    /// `None` if the files could not be told apart again, since one holds the heading of another.
    pub(crate) fn with_files(
        &self,
        editor: Editor,
        new: &[(&NamedFile, &str)],
        sign: &str,
    ) -> Option<Self> {
        let mut parts = self.parts(editor);
        for &part in new {
            match parts.iter_mut().find(|(old, _)| old.name == part.0.name) {
                Some(old) => *old = part,
                None => parts.push(part),
            }
        }
        let copy = self.refilled(editor, &parts, sign);
        (copy.parts(editor) == parts).then_some(copy)
    }

    /// A copy that has neither this file nor its text.
    pub(crate) fn without_file(&self, file: &NamedFile, sign: &str) -> Self {
        let mut parts = self.parts(file.editor);
        parts.retain(|(listed, _)| listed.name != file.name);
        let mut copy = self.refilled(file.editor, &parts, sign);
        copy.files.retain(|listed| listed.name != file.name);
        copy
    }

    /// A file that is not among `parts` is still missed afterwards.
    fn refilled(&self, editor: Editor, parts: &[(&NamedFile, &str)], sign: &str) -> Self {
        let mut copy = self.without(|section| section == editor.name());
        copy.fill(editor, parts, sign);
        for lost in self.files_in(editor) {
            if copy.file(&lost.name).is_none() {
                copy.files.push(lost.clone());
            }
        }
        copy
    }
}
