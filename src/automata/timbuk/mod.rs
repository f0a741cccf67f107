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
