//! What a bench loads, and what it has to say of that.

use super::{Rule, dialect, preview};
use crate::document::{Editor, Settings, Workspace};
use crate::prose::on_line;
use crate::rules::{self, Reading, Understanding};
use crate::text::{Columns, Diagnostic, Dialect, LineIndex, Parsed, Span, TreeReader, WordOrder};

/// The texts and options that a program is made from.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    /// For each editor. Those of the inputs and the expectations are left empty.
    pub texts: [&'a str; Editor::COUNT],
    pub options: &'a Settings,
    /// What the first line of the inputs declares.
    pub columns: Option<Columns>,
}

impl<'a> Source<'a> {
    #[cfg(test)]
    pub fn of(rules: &'a str, options: &'a Settings) -> Self {
        Self { texts: [""; Editor::COUNT], options, columns: None }.with(Editor::Rules, rules)
    }

    pub fn text(&self, editor: Editor) -> &'a str {
        self.texts[editor.index()]
    }

    pub fn rules(&self) -> &'a str {
        self.text(Editor::Rules)
    }

    pub fn with(mut self, editor: Editor, text: &'a str) -> Self {
        self.texts[editor.index()] = text;
        self
    }

    /// How its inputs are read.
    pub fn dialect(&self) -> Dialect {
        Dialect { columns: self.columns, ..dialect(self.options) }
    }

    /// Puts its line before the name of each rule, for a notation in which they have only their text.
    pub fn name_by_line(&self, rules: &mut [Rule]) {
        let texts = self.texts.map(|text| (text, LineIndex::new(text)));
        for rule in rules {
            let (text, lines) = &texts[rule.editor.index()];
            rule.name = on_line(lines.line_and_column(text, rule.span.start).0, &rule.name);
        }
    }

    /// The editor's text, if that is more than comments that start with one of `comments`.
    pub fn content(&self, editor: Editor, comments: &[char]) -> Option<&'a str> {
        let is_content = |line: &str| !line.is_empty() && !line.starts_with(comments);
        Some(self.text(editor)).filter(|text| text.lines().map(str::trim).any(is_content))
    }
}

/// Collects what loading has to say.
#[derive(Default)]
pub(crate) struct Report {
    pub diagnostics: Vec<(Editor, Diagnostic)>,
    /// What each text was taken for, where that can be in doubt.
    pub understandings: Vec<(Editor, Understanding)>,
}

impl Report {
    /// Files the diagnostics under `editor`, and hands the value on.
    pub fn take<T>(&mut self, editor: Editor, parsed: Parsed<T>) -> T {
        self.diagnostics
            .extend(parsed.diagnostics.into_iter().map(|diagnostic| (editor, diagnostic)));
        parsed.value
    }

    /// Reads an editor's text, and files what it was taken for.
    pub fn read<'a>(&mut self, editor: Editor, text: &'a str) -> Reading<'a> {
        let reading = rules::read(text, None);
        self.understandings.push((editor, reading.understanding.clone()));
        reading
    }

    pub fn add(&mut self, editor: Editor, diagnostic: Diagnostic) {
        self.diagnostics.push((editor, diagnostic));
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|(_, diagnostic)| diagnostic.is_error())
    }
}

/// A stretch of the input editor. One that is no input keeps its place among them, with its mistake.
pub(crate) type Input = (Span, Option<Diagnostic>);

/// All that [`super::Bench::inputs`] found, in order, and its warnings.
pub(crate) fn with_mistakes(parsed: Parsed<Vec<Span>>) -> (Vec<Input>, Vec<Diagnostic>) {
    let (errors, warnings): (Vec<_>, _) =
        parsed.diagnostics.into_iter().partition(Diagnostic::is_error);
    let mut inputs = Vec::from_iter(parsed.value.into_iter().map(|span| (span, None)));
    if !errors.is_empty() {
        inputs.extend(errors.into_iter().map(|error| (error.span, Some(error))));
        inputs.sort_by_cached_key(|(span, _)| span.start);
    }
    (inputs, warnings)
}

/// Where each tree of a reader is, with its diagnostics.
pub(crate) fn tree_spans(reader: TreeReader) -> Parsed<Vec<Span>> {
    let (mut spans, mut diagnostics) = (Vec::new(), Vec::new());
    for read in reader {
        match read {
            Ok(read) => spans.push(read.span),
            Err(diagnostic) => diagnostics.push(diagnostic),
        }
    }
    Parsed::new(spans, diagnostics)
}

impl Workspace {
    pub(crate) fn source(&self) -> Source<'_> {
        let texts =
            Editor::ALL.map(|editor| if editor.is_source() { self.text(editor) } else { "" });
        Source { texts, options: &self.options, columns: Columns::in_text(&self.input) }
    }

    pub(crate) fn dialect(&self) -> Dialect {
        self.source().dialect()
    }

    pub(crate) fn word_order(&self, input: Option<&str>) -> WordOrder {
        preview::word_order(input.unwrap_or_default(), self.dialect())
    }
}
