//! An automaton together with the text that it was read from.

use super::expression::{self, Expression};
use super::logic::{self, Formula};
use super::reading::Cursor;
use super::unranked::{self, Unranked};
use super::{Automaton, grammar, textbook, timbuk};
use crate::limits::Budget;
use crate::text::{Diagnostic, Parsed, Span};

/// An automaton, and where its rules are written.
pub(crate) struct Source {
    pub automaton: Automaton,
    /// For each rule. One that is only a part of what is written has none.
    pub spans: Vec<Option<Span>>,
    /// The states after these stand for parts of rules.
    pub named_states: usize,
    pub formalism: Formalism,
}

/// What a text describes its language by.
pub(crate) enum Formalism {
    BottomUp,
    TopDown,
    Grammar,
    Expression(Expression),
    Formula(Formula),
    Unranked(Unranked),
}

enum Notation {
    Timbuk,
    Tiburon,
    Textbook,
    Dtd,
    /// Each of these has a keyword here.
    Expression(Span),
    Formula(Span),
    Unranked(Span),
    Stepwise(Span),
}

impl Notation {
    fn of(text: &str) -> Self {
        if unranked::is_dtd(text) {
            Self::Dtd
        } else if let Some(notation) = Self::by_keyword(text) {
            notation
        } else if textbook::recognises(text) {
            Self::Textbook
        } else if !grammar::is_grammar(text) {
            if textbook::has_only_productions(text) { Self::Textbook } else { Self::Timbuk }
        } else if textbook::is_grammar(text) {
            Self::Textbook
        } else {
            Self::Tiburon
        }
    }

    /// A keyword comes before all rules, and a quantifier or a star stands for a forgotten one. It may also be the name of a state, which then has rules
    /// or stands in a list.
    fn by_keyword(text: &str) -> Option<Self> {
        let mut has_states = false;
        for line in textbook::telling_lines(text).take(100) {
            let mut after = line;
            let word = after.name("(:=").ok().flatten()?;
            let is_state = || {
                let mut rules =
                    text.lines().filter_map(|line| line.trim_start().strip_prefix(word.text));
                rules.any(|rest| Cursor::new(rest, 0).arrow().is_some())
            };
            let is_alone = { after }.is_at_line_end();
            after.eat(&[":", "="]);
            let keyword = Span::new(line.at, after.at);
            let notation = match word.text.to_ascii_lowercase().as_str() {
                "expression" if !has_states && Cursor::find_arrow(after.line()).is_none() => {
                    Self::Expression(keyword)
                }
                "formula" if !has_states => Self::Formula(keyword),
                "unranked" if is_alone => Self::Unranked(keyword),
                "stepwise" if is_alone => Self::Stepwise(keyword),
                _ if !has_states && logic::starts_with_quantifier(line) => {
                    Self::Formula(Span::new(line.at, line.at))
                }
                _ if line.has_arrow_on_line() => return None,
                _ if !has_states && ["*□", "*,□"].iter().any(|it| line.line().contains(it)) => {
                    Self::Expression(Span::new(line.at, line.at))
                }
                word => {
                    has_states |= matches!(word, "states" | "final" | "transitions" | "automaton");
                    continue;
                }
            };
            let is_ranked = matches!(notation, Self::Expression(_) | Self::Formula(_));
            let has_finals = || text.lines().any(|line| line.starts_with("Final States"));
            return (!(is_state() || is_ranked && has_finals())).then_some(notation);
        }
        None
    }
}

impl Source {
    /// With all its states named, and no place for any rule.
    pub(super) fn new(automaton: Automaton, formalism: Formalism) -> Self {
        let spans = vec![None; automaton.rule_count()];
        Self { spans, named_states: automaton.state_count(), automaton, formalism }
    }

    /// For a text of which nothing could be made.
    pub(super) fn failed(diagnostics: Vec<Diagnostic>) -> Parsed<Self> {
        Parsed::new(Self::new(Automaton::new("A"), Formalism::BottomUp), diagnostics)
    }

    /// The content decides the notation. Only a formula spends from the budget.
    pub fn read(text: &str, budget: &mut Budget) -> Parsed<Self> {
        // What a program printed may have any names, and is not searched for signs of other notations.
        let mut printed = timbuk::has_all_headers(text).then(|| timbuk::read(text, 0));
        if let Some(faultless) = printed.take_if(|it| it.diagnostics.is_empty()) {
            return faultless;
        }
        match Notation::of(text) {
            Notation::Timbuk => printed.unwrap_or_else(|| timbuk::read(text, 0)),
            Notation::Tiburon => grammar::read(text),
            Notation::Textbook => textbook::read(text),
            Notation::Dtd => unranked::read_dtd(text),
            Notation::Expression(keyword) => expression::read(text, keyword),
            Notation::Formula(keyword) => logic::read(text, keyword, budget),
            Notation::Unranked(keyword) => unranked::read(text, keyword),
            Notation::Stepwise(keyword) => unranked::read_stepwise(text, keyword),
        }
    }

    /// The text of the second automaton, if there are several.
    pub fn second_in(text: &str) -> Option<String> {
        matches!(Notation::of(text), Notation::Timbuk).then(|| timbuk::second(text))?
    }

    /// Whether the first lines of `text` look like one of the notations.
    pub fn recognises(text: &str) -> bool {
        let lines = text.lines().filter(|line| !line.trim().is_empty()).take(200);
        let mut left_sides = lines
            .clone()
            .filter_map(|line| Some(line.split_once("->").or(line.split_once('→'))?.0));
        let is_plain = |left: &str| {
            !left.contains(['.', ':', '=', '~']) && !left.trim_start().starts_with('(')
        };
        // A title may start with "Final" or "Formula" too, so a header alone is not enough.
        let headers = lines.clone().filter(|line| timbuk::is_header_line(line)).count();
        let has_rules = left_sides.clone().next().is_some();
        let has_sets = || lines.clone().filter(|line| line.contains("= {")).count() > 1;
        match Notation::by_keyword(text) {
            Some(_) if headers > 0 || has_rules => true,
            _ if unranked::is_dtd(text) => !text.contains("</"),
            _ if textbook::recognises(text) && has_sets() => true,
            _ => headers > 1 || has_rules && (headers > 0 || left_sides.all(is_plain)),
        }
    }
}

impl Automaton {
    /// Reads any notation of the Automata bench: Timbuk, a textbook's sets and rules, a tree grammar,
    /// an expression, a formula, an unranked automaton or a DTD.
    pub fn parse(text: &str) -> Parsed<Self> {
        let Parsed { value, diagnostics } = Source::read(text, &mut Budget::default());
        Parsed::new(value.automaton, diagnostics)
    }
}
