//! The Timbuk notation, and the short form that leaves out every header but the final states.
//! `syntax` finds what the text says, and `resolve` turns that into an automaton.

mod printed;
mod resolve;
mod syntax;
mod tokens;
mod write;

pub(super) use tokens::is_header_line;
use tokens::spelled;

use super::Source;
use crate::text::Parsed;

pub(super) fn read(text: &str) -> Parsed<Source> {
    resolve::resolve(syntax::parse(text))
}

/// The second automaton of a text that has several, with the `Ops` that they share.
pub(super) fn second(text: &str) -> Option<String> {
    let written = syntax::parse(text);
    let start = written.others.first()?.1;
    let own = text[start..written.others.get(1).map_or(text.len(), |it| it.1)].trim_end();
    let ops = written.ops.iter().map(|(name, arity)| format!(" {}:{arity}", spelled(&name.text)));
    let has_ops = own.starts_with("Ops") || written.ops.is_empty();
    Some(if has_ops { own.into() } else { format!("Ops{}\n\n{own}", String::from_iter(ops)) })
}
