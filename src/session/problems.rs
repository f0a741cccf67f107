//! The one place where byte spans become the positions that editors use.

use std::cell::OnceCell;

use super::Session;
use crate::document::{Editor, NamedFile};
use crate::rules::Understanding;
use crate::session::protocol::{Mend, Problem, Understood};
use crate::text::{Diagnostic, LineIndex, Span};

/// More than this in one editor would only bury the first.
const MOST_PROBLEMS: usize = 100;
/// Only the numbers of a very long list of rules come to more.
const MOST_DIMMED: usize = 5_000;

#[derive(Default)]
pub(super) struct Positions([LineIndex; Editor::COUNT]);

impl Positions {
    pub fn update(&mut self, editor: Editor, text: &str) {
        self.0[editor.index()] = LineIndex::new(text);
    }

    pub fn utf16(&self, editor: Editor, text: &str, offset: usize) -> usize {
        self.0[editor.index()].utf16(text, offset)
    }
}

impl Session {
    pub(super) fn extent(&self, editor: Editor, span: Span) -> (usize, usize) {
        let position = |offset| self.positions.utf16(editor, self.workspace.text(editor), offset);
        (position(span.start), position(span.end.max(span.start)))
    }

    pub(super) fn understandings(&self) -> Vec<Understood> {
        let understood = |(editor, understanding): &(Editor, Understanding)| Understood {
            editor: *editor,
            name: understanding.name(),
            why: understanding.why.into(),
            format: understanding.format,
            style: understanding.style,
            skipped: understanding
                .skipped
                .iter()
                .take(MOST_DIMMED)
                .map(|&span| self.extent(*editor, span))
                .collect(),
        };
        let written = self
            .rule_report
            .understandings
            .iter()
            .filter(|(editor, _)| !self.workspace.text(*editor).trim().is_empty());
        written.map(understood).collect()
    }

    /// The file that holds the byte at `offset`, and its own number for the editor's `line`.
    fn in_file(
        &self,
        parts: &[(&NamedFile, &str)],
        offset: usize,
        line: usize,
    ) -> Option<(String, usize)> {
        let editor = parts.get(1)?.0.editor;
        let text = self.workspace.text(editor);
        let mut starts = parts.iter().map(|(file, part)| (file, Span::of(part, text).start));
        let (file, start) = starts.rfind(|(_, start)| *start <= offset)?;
        let (first_line, _) = self.positions.0[editor.index()].line_and_column(text, start);
        Some((file.name.clone(), line + 1 - first_line))
    }

    pub(super) fn problems<'a>(
        &self,
        all: impl Iterator<Item = (Editor, &'a Diagnostic)>,
    ) -> Vec<Problem> {
        let mut counts = [[0; 2]; Editor::COUNT];
        let has_room = |(editor, diagnostic): &(Editor, &Diagnostic)| {
            let count = &mut counts[editor.index()][usize::from(diagnostic.is_error())];
            *count += 1;
            *count <= MOST_PROBLEMS
        };
        // Looking for the files reads the whole text, so only an editor with a problem does it.
        let parts: [OnceCell<_>; Editor::COUNT] = Default::default();
        let problem = |(editor, diagnostic): (Editor, &Diagnostic)| {
            let (from, to) = self.extent(editor, diagnostic.span);
            let (line, column) = self.positions.0[editor.index()]
                .line_and_column(self.workspace.text(editor), diagnostic.span.start);
            let parts = parts[editor.index()].get_or_init(|| self.workspace.parts(editor));
            let in_file = self.in_file(parts, diagnostic.span.start, line);
            let related = diagnostic
                .related
                .iter()
                .map(|(span, message)| (self.extent(editor, *span), message.clone()));
            let related = related.map(|((from, to), message)| (from, to, message)).collect();
            let Diagnostic { severity, message, hint, repair, .. } = diagnostic.clone();
            let mend = |(span, new): (Span, String)| Mend {
                start: span.start,
                old: self.workspace.text(editor)[span.range()].into(),
                new,
            };
            let repair =
                repair.map(|repair| (repair.label, repair.edits.into_iter().map(mend).collect()));
            Problem {
                editor,
                severity,
                from,
                to,
                line,
                column,
                in_file,
                message,
                hint,
                related,
                repair,
            }
        };
        all.filter(has_room).map(problem).collect()
    }
}
