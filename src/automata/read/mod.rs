//! Lowers the statements of a text to an automaton, and keeps where each rule is written.

mod bottom_up;
pub(super) mod grammar;
mod infix;
mod printed;
mod resolve;
mod slips;
#[cfg(test)]
mod tests;
mod written;

pub(super) use infix::Infix;
pub(crate) use infix::Syntax;

use super::Automaton;
use super::expression::{self, Expression};
use super::logic::{self, Formula};
use super::unranked::{self, Unranked};
use super::write::timbuk::spelled;
use crate::collections::HashSet;
use crate::limits::Budget;
use crate::rules::{self, Format, Holds, Kind, Member, Name, Reading, Statements, Understanding};
use crate::text::{Diagnostic, Parsed, Span};
use crate::tree::Label;

/// An automaton, and where its rules are written.
pub(crate) struct Source {
    pub automaton: Automaton,
    /// For each rule. One that is only a part of what is written has none.
    pub spans: Vec<Option<Span>>,
    /// The states after these stand for parts of rules.
    pub named_states: usize,
    pub formalism: Formalism,
    pub understanding: Understanding,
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

impl Source {
    /// With all its states named, and no place for any rule.
    pub(super) fn new(automaton: Automaton, formalism: Formalism) -> Self {
        let (spans, named_states) = (vec![None; automaton.rule_count()], automaton.state_count());
        Self { spans, named_states, automaton, formalism, understanding: Understanding::default() }
    }

    /// For a text of which nothing could be made.
    pub(super) fn failed(diagnostics: Vec<Diagnostic>) -> Parsed<Self> {
        Parsed::new(Self::new(Automaton::new("A"), Formalism::BottomUp), diagnostics)
    }

    /// Without a `format`, the content decides. Only a formula spends from the budget.
    pub fn read(text: &str, format: Option<Format>, budget: &mut Budget) -> Parsed<Self> {
        if let Some(printed) = format.is_none().then(|| printed::read(text)).flatten() {
            return printed;
        }
        let reading = rules::read(text, format);
        let read = &reading.statements;
        let keyword = read.keyword.map_or(Span::default(), |(_, span)| span);
        let Parsed { value, diagnostics } = match reading.kind() {
            Kind::BottomUp | Kind::BottomUpTransducer => bottom_up::lower(&reading),
            Kind::Stepwise => unranked::stepwise(bottom_up::lower(&reading), keyword),
            Kind::Unranked => unranked::lower(&reading, keyword),
            Kind::Expression => expression::read(&reading.statements, keyword),
            Kind::Formula if reading.is_broken() => Self::failed(Vec::new()),
            Kind::Formula => logic::read(&reading.statements, keyword, budget),
            Kind::Dtd => unranked::read_dtd(text),
            Kind::Transducer
                if read.dialect.is_tiburon() || read.rules.iter().all(|rule| rule.is_equation) =>
            {
                Self::failed(vec![reading.is_no("grammar", "it belongs on the XTOP bench")])
            }
            _ => grammar::lower(&reading),
        };
        let mut understanding = reading.understanding.clone();
        understanding.skipped.extend(&value.understanding.skipped);
        reading.finish(Self { understanding, ..value }, diagnostics)
    }

    /// The second automaton of a text that has several, with the `Ops` that they share.
    pub fn second_in(text: &str) -> Option<String> {
        let Reading { statements: read, .. } =
            text.matches("Automaton").next().map(|_| rules::read(text, None))?;
        let end = read.others.get(1).map_or(text.len(), |&(_, start)| start);
        let own = text[read.others.first()?.1..end].trim_end();
        let ops = alphabet(&read).value.into_iter();
        let ops = String::from_iter(
            ops.map(|(name, arity)| format!(" {}:{arity}", spelled(&name.value()))),
        );
        Some(if own.starts_with("Ops") || ops.is_empty() {
            own.into()
        } else {
            format!("Ops{ops}\n\n{own}")
        })
    }
}

/// For a text that has no rules to tell the arities.
pub(super) fn alphabet<'a>(read: &Statements<'a>) -> Parsed<Vec<(Name<'a>, usize)>> {
    let members = read.members(Holds::Symbols);
    let unknown = members.clone().filter(|symbol| symbol.arity.is_none());
    Parsed::new(
        members.filter_map(|symbol| Some((symbol.name, symbol.arity?))).collect(),
        unknown.map(|symbol| rules::without_arity(symbol.name)).collect(),
    )
}

/// Adds the declared symbols whose arity no rule tells either, as leaves.
pub(super) fn add_unused_symbols(automaton: &mut Automaton, read: &Statements) -> Vec<Diagnostic> {
    let symbols = read.members(Holds::Symbols);
    let used =
        HashSet::from_iter(automaton.symbols().map(|symbol| automaton.symbol_name(symbol).clone()));
    // In `{f(,), a}` it is plain that a bare name is a leaf.
    let shows_leaves =
        symbols.clone().any(|symbol| read.text[symbol.name.span().end..].starts_with('('));
    let unused = symbols.filter(|symbol| {
        symbol.arity.is_none() && !used.contains(&Label::from(symbol.name.value()))
    });
    let add = |symbol: &Member| {
        automaton.symbol(&symbol.name.value(), 0);
        let name = symbol.name.shown();
        let message =
            format!("nothing says how many children `{name}` has, so it is taken for a leaf");
        let hint = format!("write `{name}/0`, or with its own number");
        (!shows_leaves).then(|| Diagnostic::warning(symbol.name.span(), message, hint))
    };
    unused.filter_map(add).collect()
}

impl Automaton {
    /// Reads any notation of the Automata bench: Timbuk, a textbook's sets and rules, a tree grammar,
    /// an expression, a formula, an unranked automaton or a DTD.
    pub fn parse(text: &str) -> Parsed<Self> {
        let Parsed { value, diagnostics } = Source::read(text, None, &mut Budget::default());
        Parsed::new(value.automaton, diagnostics)
    }
}
