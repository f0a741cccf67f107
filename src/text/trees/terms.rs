//! `S(NP(she) VP(runs))` or `f(a, b)`, on one line.

use super::labels::{self, Spelling};
use super::surroundings::starts_comment;
use super::{Nodes, TreeFormat, brackets};
use crate::text::{Diagnostic, Span, faults};
use crate::tree::Tree;

/// Whether a line such as `[p|q](a b)` is a term, although it starts as a square tree does.
pub(super) fn starts_with_bracketed_name(text: &str) -> bool {
    let end = text[1..]
        .find(|c: char| c.is_whitespace() || matches!(c, '(' | '['))
        .map_or(text.len(), |at| at + 1);
    text[..end].ends_with(']') && !text[..end].contains('"') && text[end..].starts_with('(')
}

/// Reads the term at `start` of a text that ends with its line. Returns the offset after it too.
pub(super) fn read(
    text: &str,
    start: usize,
    spelling: Spelling,
) -> Result<(Tree, usize), Diagnostic> {
    let spelling = spelling_at(text, start, spelling);
    let skip = |at| labels::skip_space(text, at, spelling);
    let mut nodes = Nodes::default();
    let mut unclosed: Vec<Span> = Vec::new();
    let mut at = start;
    loop {
        at = skip(at);
        match text[at..].chars().next() {
            None => return Err(brackets::never_closed(text, &unclosed, ')')),
            Some('(') => {
                let hint = "in a term each `(` follows a label, as in S(NP(she) VP(runs))";
                return Err(Diagnostic::error(
                    Span::new(at, at + 1),
                    "this `(` has no label before it",
                    hint,
                ));
            }
            Some(')') => {
                nodes.builder.close();
                unclosed.pop();
                at += 1;
            }
            Some(_) => {
                let (label, span) = labels::read(text, at, TreeFormat::Terms, spelling);
                let opens = text[skip(span.end)..].starts_with('(');
                nodes.add(label, span, opens)?;
                at = span.end;
                if opens {
                    at = skip(at) + 1;
                    unclosed.push(Span::new(span.start, at));
                    continue;
                }
            }
        }
        if unclosed.is_empty() {
            check_nothing_follows(text, skip(at))?;
            return Ok((nodes.builder.finish(), at));
        }
        at = after_separator(text, at, spelling);
    }
}

/// How the term at `start` is to be read.
pub(super) fn spelling_at(text: &str, start: usize, spelling: Spelling) -> Spelling {
    match spelling {
        Spelling::Usual if has_comma_in_word(text, start) => Spelling::CommaIsLetter,
        spelling => spelling,
    }
}

/// Passes the comma after the child that ends at `at`, if there is one.
pub(super) fn after_separator(text: &str, at: usize, spelling: Spelling) -> usize {
    let next = labels::skip_space(text, at, spelling);
    let separates = spelling == Spelling::Usual
        && text[next..].starts_with(',')
        && !is_comma_word(text, at, next);
    if separates { next + 1 } else { at }
}

/// In `S(a ,(,) b)` and `S(a , b)` the comma is a word.
fn is_comma_word(text: &str, child_end: usize, comma: usize) -> bool {
    child_end != comma || text[comma + 1..].starts_with('(')
}

/// Where spaces alone separate some children, `1,214` is one word.
fn has_comma_in_word(text: &str, start: usize) -> bool {
    let line = &text[start..];
    let (mut depth, mut comma_in_word, mut space_separates) = (0usize, false, false);
    let is_mark = |byte: u8| matches!(byte, b'(' | b')' | b',' | b' ' | b'\t');
    for window in line.as_bytes().windows(3) {
        match *window {
            [_, b'(', _] => depth += 1,
            [_, b')', _] => depth = depth.saturating_sub(1),
            [before, b',', after] => comma_in_word |= !is_mark(before) && !is_mark(after),
            [before, b' ', after] => {
                space_separates |=
                    depth > 0 && (before == b')' || !is_mark(before)) && !is_mark(after)
            }
            _ => {}
        }
    }
    comma_in_word && space_separates && !line.contains('"')
}

fn check_nothing_follows(text: &str, at: usize) -> Result<(), Diagnostic> {
    let rest = text[at..].trim_end();
    if rest.is_empty() || starts_comment(rest) {
        Ok(())
    } else if rest.starts_with(')') {
        Err(faults::closes_nothing(text, at))
    } else {
        let hint = "a tree is written (S (NP she) (VP runs)) or S(NP(she) VP(runs))";
        Err(faults::outside_tree(text, rest, hint))
    }
}
