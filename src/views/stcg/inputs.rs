//! Tells the sentences of the input editor from its trees.

use crate::contract::tree_spans;
use crate::stcg::{Answer, EMPTY, sentence_spans};
use crate::text::{Diagnostic, Parsed, Span, TreeFormat, read_tree, read_trees, write_tree};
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
    pub fn read(text: &'a str) -> Result<Self, Diagnostic> {
        if starts_tree(text) { read_tree(text).map(Self::Tree) } else { Ok(Self::Sentence(text)) }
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

fn is_conllu(line: &str) -> bool {
    line.starts_with(|c: char| c.is_ascii_digit()) && line.matches('\t').count() >= 7
}

/// Brackets that all stand alone are words, as in `( a + b )`.
fn starts_tree(text: &str) -> bool {
    let line = text.lines().next().unwrap_or_default();
    let holds_bracket = |word: &str| word.len() > 1 && word.contains(['(', '[']);
    let is_term =
        || line.split_whitespace().next().is_some_and(|word| word.len() > 1 && word.contains('('));
    is_conllu(line)
        || is_term()
        || (line.starts_with(['(', '[']) && line.split_whitespace().any(holds_bracket))
}

pub(super) fn cut_up(text: &str) -> Parsed<Vec<Span>> {
    let (mut spans, mut diagnostics) = (Vec::new(), Vec::new());
    let mut lines = sentence_spans(text).peekable();
    while let Some(mut span) = lines.next() {
        let first = &text[span.range()];
        if !starts_tree(first) {
            spans.push(span);
            continue;
        }
        // A tree goes on while a bracket is open, over lines that are indented or only close it.
        let balance = |line: &str| {
            line.matches(['(', '[']).count() as isize - line.matches([')', ']']).count() as isize
        };
        let mut open = balance(first);
        while let Some(next) = lines.next_if(|next| {
            let line = &text[next.range()];
            let is_inside = !text[..next.start].ends_with('\n') || balance(line) < 0;
            if is_conllu(first) { is_conllu(line) } else { open > 0 && is_inside }
        }) {
            open += balance(&text[next.range()]);
            span = span.to(next);
        }
        let shift = |inner: Span| Span::new(span.start + inner.start, span.start + inner.end);
        let trees = tree_spans(read_trees(&text[span.range()]));
        spans.extend(trees.value.into_iter().map(shift));
        diagnostics.extend(trees.diagnostics.into_iter().map(|error| Diagnostic {
            span: shift(error.span),
            related: Vec::new(),
            ..error
        }));
    }
    Parsed::new(spans, diagnostics)
}
