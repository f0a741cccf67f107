//! Tells the sentences of the input editor from its trees.

use crate::stcg::Answer;
use crate::text::sentence::{EMPTY, sentence_spans};
use crate::text::{
    Diagnostic, Dialect, Parsed, Recognised, Scanner, Span, TreeFormat, read_tree, write_tree,
};
use crate::tree::Tree;

pub(super) enum Input<'a> {
    Sentence(&'a str),
    Tree(Tree),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Analysis,
    Generation,
}

impl<'a> Input<'a> {
    pub fn read(text: &'a str, dialect: Dialect) -> Result<Self, Diagnostic> {
        if starts_tree(text, dialect) {
            dialect.tree(text).map(Self::Tree)
        } else {
            Ok(Self::Sentence(text))
        }
    }

    pub fn direction(&self) -> Direction {
        match self {
            Self::Sentence(_) => Direction::Analysis,
            Self::Tree(_) => Direction::Generation,
        }
    }
}

impl Direction {
    /// The answer as an input for the other direction.
    pub fn result(self, answer: &Answer) -> String {
        let written = || write_tree(answer.tree(), TreeFormat::Brackets);
        match self {
            Self::Analysis if answer.tree().node_count() == 1 => format!("({})", written()),
            Self::Analysis => written(),
            Self::Generation if answer.words().is_empty() => EMPTY.into(),
            Self::Generation => answer.sentence(),
        }
    }
}

/// Brackets that all stand alone are words, as in `( a + b )`.
fn starts_tree(text: &str, dialect: Dialect) -> bool {
    let line = text.lines().next().unwrap_or_default();
    let holds_bracket = |word: &str| word.len() > 1 && word.contains(['(', '[']);
    let is_term = || {
        line.split_whitespace().next().is_some_and(|word| word.len() > 1 && word.contains('('))
            || line.starts_with('"') && read_tree(line).is_ok_and(|tree| tree.node_count() > 1)
    };
    let is_bracketed =
        || line.starts_with(['(', '[']) && line.split_whitespace().any(holds_bracket);
    let is_other = || {
        let start = Recognised::at_start(text, dialect);
        start.is_unmistakable() || start.has_ids
    };
    is_term() || is_bracketed() || is_other()
}

pub(super) fn cut_up(text: &str, dialect: Dialect) -> Parsed<Vec<Span>> {
    let (mut spans, mut diagnostics) = (Vec::new(), Vec::new());
    let (mut scanner, mut at) = (Scanner::new(dialect), 0);
    // A treebank holds no sentences, whatever stands between its trees.
    let start = Recognised::in_text(text, dialect);
    let is_treebank = start.is_foreign
        || start.is_unmistakable() && start.wrapper.is_some()
        || text.starts_with("/*")
        || text.starts_with("/~*");
    while let Some(line) = sentence_spans(&text[at..]).next() {
        let line = Span::new(at + line.start, at + line.end);
        let follows_tree = at > 0 && !text.as_bytes()[at - 1..line.start].contains(&b'\n');
        if !is_treebank && !follows_tree && !starts_tree(&text[line.start..], dialect) {
            spans.push(line);
            at = line.end;
            continue;
        }
        let Some(found) = scanner.next(text, &mut at, true) else { break };
        match found.and_then(|found| dialect.read(text, found).map(|_| found.span)) {
            Ok(span) => spans.push(span),
            Err(diagnostic) => diagnostics.push(diagnostic),
        }
    }
    Parsed::new(spans, diagnostics)
}
