//! `(S (NP she) (VP runs))` and `[S [NP she] [VP runs]]`.

use super::labels::{self, Spelling};
use super::{Nodes, TreeFormat};
use crate::text::{Diagnostic, Span, faults};
use crate::tree::{NodeId, Tree};

pub(super) fn pair(format: TreeFormat) -> (char, char) {
    if format == TreeFormat::Square { ('[', ']') } else { ('(', ')') }
}

/// Reads the tree whose opening bracket is at `start`, and returns the offset after it.
pub(super) fn read(
    text: &str,
    start: usize,
    format: TreeFormat,
    spelling: Spelling,
    nodes: &mut Nodes,
) -> Result<usize, Diagnostic> {
    let (open, close) = pair(format);
    let mut unclosed: Vec<Span> = Vec::new();
    let mut at = start;
    loop {
        at = labels::skip_space(text, at, spelling);
        match text[at..].chars().next() {
            None => return Err(never_closed(text, &unclosed, close)),
            Some(c) if c == close => {
                nodes.builder.close();
                unclosed.pop();
                at += 1;
                if unclosed.is_empty() {
                    return Ok(at);
                }
            }
            Some(c) => {
                let label_start =
                    if c == open { labels::skip_space(text, at + 1, spelling) } else { at };
                let (label, span) = labels::read(text, label_start, format, spelling);
                if c == open {
                    unclosed.push(Span::new(at, if label.is_empty() { at + 1 } else { span.end }));
                }
                nodes.add(label, span, c == open)?;
                at = span.end;
            }
        }
    }
}

pub(super) fn never_closed(text: &str, unclosed: &[Span], close: char) -> Diagnostic {
    let span = unclosed.last().copied().unwrap_or_default();
    faults::never_closed(text, span, unclosed.len(), close)
}

/// Where the next line that starts with an opening bracket, or with a word, begins.
pub(super) fn block_end(text: &str, start: usize, format: TreeFormat) -> usize {
    let close = pair(format).1;
    let starts_tree =
        |at: &usize| text[*at..].starts_with(|c: char| !c.is_whitespace() && c != close);
    text[start..]
        .match_indices('\n')
        .map(|(at, _)| start + at + 1)
        .find(starts_tree)
        .unwrap_or(text.len())
}

/// The Penn Treebank wraps each tree in a pair of brackets without a label.
pub(super) fn without_outer_pair(tree: Tree) -> Tree {
    match *tree.children(NodeId::ROOT) {
        [only] if tree.label(NodeId::ROOT).is_empty() && !tree.is_leaf(only) => tree.subtree(only),
        _ => tree,
    }
}
