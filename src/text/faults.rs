//! The mistakes that several notations share, each worded once.

use super::{Diagnostic, Span};
use crate::limits::{LimitReached, MAX_EXPANDED_BYTES};
use crate::prose::shortened;

/// The bracket at byte `at`.
pub(crate) fn closes_nothing(text: &str, at: usize) -> Diagnostic {
    let message = format!("this `{}` closes nothing", &text[at..=at]);
    Diagnostic::error(Span::new(at, at + 1), message, "remove it, or add the opening bracket")
}

/// `span` holds an opening bracket with its label.
pub(crate) fn never_closed(text: &str, span: Span, missing: usize, close: char) -> Diagnostic {
    let message = format!("`{}` is never closed", shortened(&text[span.range()], 24));
    let count = if missing == 1 { "a".into() } else { format!("the {missing} missing") };
    Diagnostic::error(span, message, format!("add {count} `{close}`"))
}

/// `stray` is a slice of `text`.
pub(crate) fn outside_tree(text: &str, stray: &str, hint: &str) -> Diagnostic {
    let message = format!("`{}` stands outside the tree", shortened(stray, 20));
    Diagnostic::error(Span::of(stray, text), message, hint)
}

/// `stray` follows a tree on the same line.
pub(crate) fn after_tree(text: &str, stray: &str) -> Diagnostic {
    outside_tree(text, stray, "move it inside the brackets, or to a line of its own")
}

/// A first line of prose, where a tree or a rule was `expected`.
pub(crate) fn title(span: Span, expected: &str, comment_sign: char) -> Diagnostic {
    let message = format!("this line is not a {expected}, so it is taken for a title");
    Diagnostic::warning(span, message, format!("start it with {comment_sign} to make it a comment"))
}

pub(crate) fn rule_too_large(span: Span, limit: &LimitReached) -> Diagnostic {
    Diagnostic::limit(span, limit, "split the rule into smaller ones")
}

/// A file of rules has more of `unit` than fit in memory.
pub(crate) fn too_many(span: Span, most: usize, unit: &'static str) -> Diagnostic {
    Diagnostic::limit(span, &LimitReached::new(most, unit), "split the file into smaller ones")
}

pub(crate) fn no_tree(span: Span) -> Diagnostic {
    Diagnostic::error(span, "there is no tree here", "write one such as (S (NP she) (VP runs))")
}

pub(crate) fn too_many_entities(span: Span) -> Diagnostic {
    let limit = LimitReached::new(MAX_EXPANDED_BYTES >> 20, "MB of expanded entities");
    Diagnostic::limit(span, &limit, "use fewer entities")
}
