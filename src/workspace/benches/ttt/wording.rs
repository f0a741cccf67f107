//! Rules, trees and places within a sentence.

use super::Loaded;
use crate::text::Span;
use crate::ttt::{Forest, Term};
use crate::workspace::view::code;

impl Loaded {
    pub(super) fn name(&self, rule: usize) -> &str {
        &self.set.rules[rule].name
    }

    /// The name at the start of a sentence.
    pub(super) fn subject(&self, rule: usize) -> String {
        match self.name(rule).strip_prefix("rule ") {
            Some(number) if self.set.rules[rule].rewrites => format!("Rule {number}"),
            Some(number) => format!("Pattern {number}"),
            None => format!("Rule {}", self.name(rule)),
        }
    }

    /// A stretch of the rules on one line, as code.
    pub(super) fn quote(&self, span: Span) -> String {
        let words: Vec<&str> = self.text[span.range()].split_whitespace().take(30).collect();
        code(&words.join(" "), 44)
    }
}

/// A run of trees in about `room` bytes, as code.
pub(super) fn excerpt(forest: &Forest, trees: &[Term], room: usize) -> String {
    code(&forest.excerpt(trees, room), 2 * room)
}

/// "the root" or "2.1", with a list's head at position 0.
pub(super) fn place(path: &[u32]) -> String {
    let shown: Vec<String> =
        path[path.len().saturating_sub(12)..].iter().map(u32::to_string).collect();
    match shown.len() {
        0 => "the root".into(),
        count => format!("{}{}", if count < path.len() { "…" } else { "" }, shown.join(".")),
    }
}
