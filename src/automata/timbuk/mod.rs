//! The Timbuk notation, and the short form that leaves out every header but the final states.
//! `syntax` finds what the text says, and `resolve` turns that into an automaton.

mod printed;
mod resolve;
mod slips;
mod syntax;
mod tokens;
mod write;
mod written;

pub(super) use resolve::resolve;
pub(super) use syntax::{MAX_MESSAGES, without_arity};
pub(super) use tokens::{
    Kind, Token, arrow_length, comment_length, is_blank, is_header_line, quotation, spelled,
    spelled_among,
};
pub(super) use written::Written;

use super::Source;
use crate::text::Parsed;

/// Reads `text` from the offset `from` on.
pub(super) fn read(text: &str, from: usize) -> Parsed<Source> {
    resolve(syntax::parse(text, from))
}

/// The second automaton of a text that has several, with the `Ops` that they share.
pub(super) fn second(text: &str) -> Option<String> {
    let written = syntax::parse(text, 0);
    let start = written.others.first()?.1;
    let own = text[start..written.others.get(1).map_or(text.len(), |it| it.1)].trim_end();
    let ops = written.ops.iter().map(|(name, arity)| format!(" {}:{arity}", spelled(&name.text)));
    let has_ops = own.starts_with("Ops") || written.ops.is_empty();
    Some(if has_ops { own.into() } else { format!("Ops{}\n\n{own}", String::from_iter(ops)) })
}

pub(super) fn has_all_headers(text: &str) -> bool {
    text.starts_with("Ops")
        && ["\nAutomaton ", "\nStates", "\nTransitions"].iter().all(|it| text.contains(it))
}
