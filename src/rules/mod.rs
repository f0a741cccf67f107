//! The one reader for rules of the form `term → term`: automata, grammars and transducers.
//!
//! [`read`] goes through four stages, and each engine then only lowers the statements.
//!
//! 1. `dialect` finds out how names are spelt, as Tiburon and NLTK each have their own way.
//! 2. `parser` cuts the text into [`Statements`] with the `lexer`, and goes on after a mistake.
//! 3. `kind` says which formalism the statements are, and why.
//! 4. `leftovers` accounts for every line that was no statement: as prose, or with a message.
//!
//! For `Qf = {q}` and `1. a → q` and `2. b - q`, stage 2 gives a list, a rule and a leftover. Stage 3
//! says "bottom-up automaton, as it names final states". The leftover ends in a state, so it may be a
//! damaged rule, and stage 4 makes it an error.

mod declarations;
mod dialect;
mod kind;
mod leftovers;
mod lexer;
mod mistakes;
mod parser;
mod productions;
mod roles;
mod schemas;
mod statements;
mod terms;

pub(crate) use declarations::{TIMBUK_HEADERS, without_arity};
pub(crate) use dialect::{Dialect, Format, check_type, stays_whole};
pub(crate) use kind::{Kind, Style, Understanding};
pub(crate) use lexer::{Cursor, Marks, Name, Place, is_plain, is_tiburon_name, on_baseline};
pub(crate) use productions::{Item, Production, Productions, changes_tree, unreached};
pub(crate) use roles::{Piece, Role, pieces};
pub(crate) use statements::{
    Form, Holds, List, Member, Node, Rule, Side, Statements, Term, is_numbered_variable,
    looks_like_variable,
};

use crate::text::{Diagnostic, Parsed, Span};

/// More messages than this would only bury the first.
pub(crate) const MAX_MESSAGES: usize = 100;

/// A text, as far as it can be understood without an engine.
pub(crate) struct Reading<'a> {
    pub statements: Statements<'a>,
    pub understanding: Understanding,
    diagnostics: Vec<Diagnostic>,
}

/// `format` overrules the content, and a line `% read as: …` in it.
pub(crate) fn read(text: &str, format: Option<Format>) -> Reading<'_> {
    let asked = Format::asked_in(text);
    let format = format.or(asked.clone().ok().flatten());
    let mut statements = parser::parse(text, Dialect::of(text, format));
    let (kind, why) = kind::of(&statements, format);
    let mut diagnostics = std::mem::take(&mut statements.faults);
    diagnostics.extend(asked.err().into_iter().chain(check_type(text)));
    leftovers::account_for(&mut statements, kind, &mut diagnostics);
    diagnostics.extend(schemas::expand(&mut statements, kind).err());
    let (style, skipped) = (Style { dialect: statements.dialect, kind }, &mut statements.skipped);
    let understanding = Understanding { style, why, format, skipped: std::mem::take(skipped) };
    Reading { statements, understanding, diagnostics }
}

/// The start of `text`, which is enough to tell what it is.
fn start_of(text: &str) -> &str {
    let text = &text[..text.floor_char_boundary(20_000)];
    text.match_indices('\n').nth(200).map_or(text, |(end, _)| &text[..end])
}

pub(crate) fn read_start(text: &str) -> Reading<'_> {
    read(start_of(text), None)
}

/// The first stage. The page calls this and no later one, and so need not download the parser.
pub(crate) fn dialect_of(text: &str) -> Dialect {
    Dialect::of(start_of(text), Format::asked_in(text).unwrap_or_default())
}

/// The first three stages, which are all that completion needs.
pub(crate) fn style_of(text: &str) -> Style {
    let (dialect, format) = (dialect_of(text), Format::asked_in(text).unwrap_or_default());
    Style { dialect, kind: kind::of(&parser::parse(start_of(text), dialect), format).0 }
}

impl Reading<'_> {
    pub fn kind(&self) -> Kind {
        self.understanding.style.kind
    }

    /// Rules such as `a -> b` with no header may be either a grammar or a bottom-up automaton.
    pub fn is_grammar(&self) -> bool {
        let Statements { rules, lists, .. } = &self.statements;
        let has_only_names = || rules.iter().all(|rule| self.statements.left(rule).is_bare());
        self.kind().is_grammar()
            || self.kind() == Kind::BottomUp
                && lists.is_empty()
                && !rules.is_empty()
                && has_only_names()
    }

    /// Whether a line was lost. Warnings of what is missing would then mislead.
    pub fn is_broken(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Whether this is a text of rules at all, mistakes forgiven.
    pub fn is_plausible(&self) -> bool {
        let Statements { rules, lists, keyword, .. } = &self.statements;
        let errors = self.diagnostics.iter().filter(|fault| fault.is_error()).count();
        // A title may start with "Final" or "Formula" too, so one header is not enough.
        let headers = lists.len() + usize::from(keyword.is_some());
        // gNCN's `α = (S a)` and `start: S` are nearly declarations.
        let has_no_errors = errors == 0 || self.statements.list(Holds::Finals).is_some();
        headers > 1 && has_no_errors || !rules.is_empty() && rules.len() + 2 * headers >= errors
    }

    /// What a rule that was read but cannot be lowered was meant to be, or else `fault`.
    pub fn explain(&self, rule: Span, fault: Diagnostic) -> Diagnostic {
        mistakes::guess(&self.statements, self.kind(), rule).unwrap_or(fault)
    }

    /// For an engine that wants a `wanted`.
    pub fn is_no(&self, wanted: &str, hint: &str) -> Diagnostic {
        let Understanding { style, why, .. } = self.understanding;
        let first = self.statements.rules.first().map_or(Span::default(), |rule| rule.span);
        let message = format!("this is {}, not a {wanted}", style.kind.name());
        Diagnostic::error(first, message, format!("it is taken for that as {why}; {hint}"))
    }

    pub fn has_no_rules(&self) -> Diagnostic {
        let hint = "write the start state on the first line, then one rule on each line";
        Diagnostic::error(Span::default(), "there are no rules", hint)
    }

    /// `value` with the messages of the reading, and those of its lowering.
    pub fn finish<T>(&self, value: T, mut of_lowering: Vec<Diagnostic>) -> Parsed<T> {
        // Where nothing could be read, it is no news that there are no rules.
        of_lowering.retain(|_| {
            !self.is_broken() || !self.statements.rules.is_empty() || self.kind().is_one_statement()
        });
        let Parsed { value, diagnostics } =
            Parsed::new(value, [self.diagnostics.clone(), of_lowering].concat());
        Parsed::new(value, mistakes::condensed(self, diagnostics))
    }
}
