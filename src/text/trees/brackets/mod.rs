//! `(S (NP she) (VP runs))` and `[S [NP she] [VP runs]]`. `lexer` finds the brackets and words, and
//! `extent` where a tree ends and which of its brackets are words.

mod extent;
mod lexer;
mod plain;

pub(super) use extent::{Extent, Search};
pub(crate) use lexer::{Lexer, Style, Token};
pub(super) use lexer::{bare_preterminal, spaced_word};

use super::{Nodes, TreeFormat};
use crate::text::{Diagnostic, Span, faults};
use crate::tree::{Label, NodeId, Tree};

pub(super) fn pair(format: TreeFormat) -> (char, char) {
    if format == TreeFormat::Square { ('[', ']') } else { ('(', ')') }
}

/// Reads the tree whose opening bracket is at `start`, and returns the offset after it.
pub(super) fn read(
    text: &str,
    start: usize,
    style: Style,
    nodes: &mut Nodes,
) -> Result<usize, Diagnostic> {
    let mut unclosed: Vec<Span> = Vec::new();
    let mut tokens = Lexer::new(text, start, style).peekable();
    while let Some(token) = tokens.next() {
        match token {
            Token::Open(at) => {
                let (label, span) = match tokens.next_if(|token| matches!(token, Token::Word(..))) {
                    Some(Token::Word(label, span)) => (label, span),
                    _ => (Label::default(), Span::new(at + 1, at + 1)),
                };
                unclosed.push(Span::new(at, span.end));
                nodes.add(label, span, true)?;
            }
            Token::Word(label, span) => nodes.add(label, span, false)?,
            Token::Close(end) => {
                nodes.builder.close();
                unclosed.pop();
                if unclosed.is_empty() {
                    return Ok(end);
                }
            }
        }
    }
    Err(never_closed(text, &unclosed, pair(style.format).1))
}

pub(super) fn never_closed(text: &str, unclosed: &[Span], close: char) -> Diagnostic {
    let span = unclosed.last().copied().unwrap_or_default();
    faults::never_closed(text, span, unclosed.len(), close)
}

/// The Penn Treebank wraps each tree in a pair of brackets without a label.
pub(super) fn without_outer_pair(tree: Tree) -> Tree {
    match *tree.children(NodeId::ROOT) {
        [only] if tree.label(NodeId::ROOT).is_empty() && !tree.is_leaf(only) => tree.subtree(only),
        _ => tree,
    }
}
