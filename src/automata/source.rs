//! An automaton together with the text that it was read from.

use super::{Automaton, grammar, timbuk};
use crate::text::{Parsed, Span};

/// An automaton, and where its rules are written.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub automaton: Automaton,
    /// For each rule. One for an inner part of a grammar's right side has none.
    pub spans: Vec<Option<Span>>,
    /// If the text is a grammar, how many states it names. The rest stand for parts of right sides.
    pub nonterminals: Option<usize>,
}

impl Source {
    /// The content decides the notation.
    pub fn read(text: &str) -> Parsed<Self> {
        if grammar::is_grammar(text) { grammar::read(text) } else { timbuk::read(text) }
    }

    /// The text of the second automaton, if there are several.
    pub fn second_in(text: &str) -> Option<String> {
        (!grammar::is_grammar(text)).then(|| timbuk::second(text))?
    }

    /// Whether the first lines of `text` look like an automaton or a grammar.
    pub fn recognises(text: &str) -> bool {
        let lines = text.lines().filter(|line| !line.trim().is_empty()).take(200);
        let mut left_sides = lines
            .clone()
            .filter_map(|line| Some(line.split_once("->").or(line.split_once('→'))?.0));
        let is_plain = |left: &str| {
            !left.contains(['.', ':', '=', '~']) && !left.trim_start().starts_with('(')
        };
        // A title may start with "Final" too, so a header alone is not enough.
        let headers = lines.filter(|line| timbuk::is_header_line(line)).count();
        headers > 1
            || (left_sides.clone().next().is_some() && (headers > 0 || left_sides.all(is_plain)))
    }
}

impl Automaton {
    /// Reads Timbuk, its short form, or a regular tree grammar in Tiburon's format.
    pub fn parse(text: &str) -> Parsed<Self> {
        let Parsed { value, diagnostics } = Source::read(text);
        Parsed::new(value.automaton, diagnostics)
    }
}
