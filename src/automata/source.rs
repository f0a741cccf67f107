//! An automaton together with the text that it was read from.

use super::{Automaton, RuleId, StateId, grammar, timbuk};
use crate::text::{Parsed, Span};

/// An automaton, and where its rules are written.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub automaton: Automaton,
    /// For each rule. One for an inner part of a grammar's right side has none.
    pub(super) spans: Vec<Option<Span>>,
    /// If the text is a grammar, how many states it names. The rest stand for parts of right sides.
    pub(super) nonterminals: Option<usize>,
}

impl Source {
    /// The content decides the notation.
    pub fn read(text: &str) -> Parsed<Self> {
        if grammar::is_grammar(text) { grammar::read(text) } else { timbuk::read(text) }
    }

    pub fn is_grammar(&self) -> bool {
        self.nonterminals.is_some()
    }

    /// Whether the text names `state`.
    pub fn names(&self, state: StateId) -> bool {
        self.nonterminals.is_none_or(|count| state.index() < count)
    }

    pub fn span(&self, rule: RuleId) -> Option<Span> {
        self.spans[rule.index()]
    }
}

impl Automaton {
    /// Reads Timbuk, its short form, or a regular tree grammar in Tiburon's format.
    pub fn parse(text: &str) -> Parsed<Self> {
        let Parsed { value, diagnostics } = Source::read(text);
        Parsed::new(value.automaton, diagnostics)
    }
}
