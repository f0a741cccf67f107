use std::fmt;
use std::ops::Range;

use crate::limits::LimitReached;

/// A range of bytes in a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// Where `part`, a slice of `text`, lies in it.
    pub(crate) fn of(part: &str, text: &str) -> Self {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        Self::new(start, start + part.len())
    }

    /// From the start of this span to the end of `other`.
    pub(crate) fn to(self, other: Self) -> Self {
        Self::new(self.start, other.end)
    }

    /// The span as a range, for slicing.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The text was understood, but may not say what was meant.
    Warning,
    /// The text is wrong.
    Error,
    /// The text is past a stated limit.
    Limit,
}

/// A message about a place in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// Where it is.
    pub span: Span,
    /// What is wrong: lower case, with no full stop.
    pub message: String,
    /// What to do about it, in the same style.
    pub hint: String,
    /// Other places in the same text that are involved.
    pub related: Vec<(Span, String)>,
    pub(crate) repair: Option<Box<Repair>>,
    /// Whether it is about what is left over after a tree, and so stands for no input of its own.
    pub(crate) is_leftover: bool,
}

/// Edits that mend a mistake for certain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Repair {
    /// For its button.
    pub label: String,
    /// Stretches of the text, in order and apart, each with what takes its place.
    pub edits: Vec<(Span, String)>,
}

impl Diagnostic {
    pub(crate) fn error(span: Span, message: impl Into<String>, hint: impl Into<String>) -> Self {
        let (message, hint) = (message.into(), hint.into());
        let (severity, related) = (Severity::Error, Vec::new());
        Self { severity, span, message, hint, related, repair: None, is_leftover: false }
    }

    pub(crate) fn warning(span: Span, message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message, hint) }
    }

    pub(crate) fn limit(span: Span, limit: &LimitReached, hint: impl Into<String>) -> Self {
        Self { severity: Severity::Limit, ..Self::error(span, limit.to_string(), hint) }
    }

    pub(crate) fn with_related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push((span, message.into()));
        self
    }

    pub(crate) fn leftover(self) -> Self {
        Self { is_leftover: true, ..self }
    }

    pub(crate) fn with_repair(
        self,
        label: &str,
        edits: impl IntoIterator<Item = (Span, String)>,
    ) -> Self {
        let repair = Repair { label: label.into(), edits: edits.into_iter().collect() };
        Self { repair: (!repair.edits.is_empty()).then(|| Box::new(repair)), ..self }
    }

    /// Whether this is more than a warning.
    pub fn is_error(&self) -> bool {
        self.severity != Severity::Warning
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.message, self.hint)
    }
}

impl std::error::Error for Diagnostic {}

/// What a reader understood, and what it has to say about the rest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// Everything that could be read.
    pub value: T,
    /// Errors and warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
}

impl<T> Parsed<T> {
    pub(crate) fn new(value: T, mut diagnostics: Vec<Diagnostic>) -> Self {
        diagnostics.sort_by_cached_key(|diagnostic| diagnostic.span.start);
        Self { value, diagnostics }
    }

    /// The value, or the first error.
    pub fn into_result(self) -> Result<T, Diagnostic> {
        self.diagnostics.into_iter().find(Diagnostic::is_error).map_or(Ok(self.value), Err)
    }
}
