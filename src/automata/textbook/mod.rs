//! Automata as lecture notes write them: sets such as `Qf = {q1}`, rules with variables, top-down
//! rules, and grammars with commas and bars.
//!
//! `sets` and `rules` read one statement at a time, and `mistakes` explains one that cannot be read.
//! `bottom_up` and `top_down` say what the rules mean. Timbuk's reader comes here for any line that
//! it cannot read itself.

mod bottom_up;
mod mistakes;
mod rules;
mod sets;
#[cfg(test)]
mod tests;
mod top_down;

pub(super) use bottom_up::add_statement;
use rules::{Arrowed, Term};
pub(super) use sets::{Declared, Role};

use super::reading::Cursor;
use super::timbuk::{MAX_MESSAGES, Token};
use super::{MAX_RULES, Source, timbuk};
use crate::text::{Diagnostic, Parsed, Span, faults};

pub(super) enum Statement<'a> {
    List(Role, Span, Vec<Declared<'a>>),
    Rule(Arrowed<'a>),
    /// A name alone on its line, as a grammar's start is.
    Lone(Token<'a>),
    Nothing,
}

/// Reads statements.
pub(super) struct Sheet<'a> {
    pub cursor: Cursor<'a>,
    /// Whether `{p, q}` is the name of a state, as after a subset construction.
    sets_are_states: bool,
    /// Whether sentences may stand between the statements.
    has_prose: bool,
}

impl<'a> Sheet<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { cursor: Cursor::new(text, at), sets_are_states: false, has_prose: false }
    }

    /// After a mistake it goes on at the next line.
    pub fn statement(&mut self) -> Result<Statement<'a>, Diagnostic> {
        if let Some(statement) = self.declaration().transpose() {
            return statement.inspect_err(|_| self.cursor.skip_line());
        }
        let start = self.cursor;
        self.rule().map_err(|fault| {
            self.cursor = start;
            self.cursor.skip_line();
            mistakes::explain(start, fault)
        })
    }
}

/// The lines that tell most about a notation, without their comments.
pub(super) fn telling_lines(text: &str) -> impl Iterator<Item = Cursor<'_>> + Clone {
    let lines = text.split('\n').take(100).chain(text.rsplit('\n').take(10));
    lines.filter_map(|line| {
        let mut cursor = Cursor::new(line, 0);
        (!cursor.is_at_line_end()).then(|| Cursor::new(text, Span::of(cursor.rest(), text).start))
    })
}

/// Whether `text` has something that only this reader understands.
pub(super) fn recognises(text: &str) -> bool {
    let has_own_rule = |line: &str| {
        let Some(arrow) = Cursor::find_arrow(line) else { return false };
        let (left, right) = (&line[..arrow.start], &line[arrow.end..]);
        (left.contains("))") && right.contains('(') || line[arrow.range()] == *"::=")
            && !line.contains(['"', '“'])
    };
    let has_set_as_child = |line: &str| {
        line.split_once("({")
            .and_then(|it| it.1.split_once('}'))
            .is_some_and(|it| it.0.contains(','))
    };
    !text.starts_with("% TYPE ")
        && telling_lines(text).any(|cursor| {
            sets::is_declared_on(cursor)
                || has_own_rule(cursor.line())
                || has_set_as_child(cursor.line())
        })
}

/// Whether the rules are a grammar's, with a name on the left and trees on the right.
pub(super) fn has_only_productions(text: &str) -> bool {
    let lines = telling_lines(text).map(|cursor| cursor.line());
    let mut sides =
        lines.filter_map(|line| Cursor::find_arrow(line).map(|it| line.split_at(it.start)));
    sides.clone().all(|(left, right)| {
        !left.contains('(') && Cursor::find_arrow(&right[right.ceil_char_boundary(3)..]).is_none()
    }) && sides.any(|(_, right)| right.contains('(') && !right.contains(['"', '“', '*']))
}

/// Whether a grammar separates children by commas or right sides by bars. Tiburon's has neither,
/// but may have a comma as a word, or within one.
pub(super) fn is_grammar(text: &str) -> bool {
    let (mut is_ours, mut is_tiburons) = (false, text.starts_with("% TYPE "));
    for line in text.lines().filter(|line| line.contains([',', '|'])) {
        let line = Cursor::new(line.trim_start(), 0).line();
        let Some(arrow) = Cursor::find_arrow(line) else {
            is_ours |= line.starts_with('|');
            continue;
        };

        is_tiburons |= line[..arrow.start].contains(',');
        let (right, mut depth, mut is_quoted) = (line[arrow.end..].trim(), 0, false);
        for (at, c) in right.char_indices() {
            let (before, after) = (&right[..at], &right[at + c.len_utf8()..]);
            let has_two_sides =
                !before.trim_end().ends_with('(') && !after.trim_start().starts_with(['(', ')']);
            match c {
                '"' => is_quoted = !is_quoted,
                _ if is_quoted => {}
                '(' => depth += 1,
                ')' => depth -= 1,
                '|' if depth == 0 => {
                    is_ours |= has_two_sides && !before.is_empty() && !after.is_empty();
                    is_tiburons |=
                        after.contains('(') && !before.ends_with([' ', ')']) && before.len() > 3;
                }
                ',' if depth > 0 => {
                    let digits = after.bytes().take_while(u8::is_ascii_digit).count();
                    let is_number = digits == 3 && before.ends_with(|c: char| c.is_ascii_digit());
                    let is_word = before.ends_with(' ') && after.starts_with(' ');
                    is_ours |= has_two_sides && !is_number && !is_word;
                }
                _ => {}
            }
        }
    }
    is_ours && !is_tiburons
}

pub(super) fn read(text: &str) -> Parsed<Source> {
    let sets_are_states = text.contains("({");
    let mut sheet = Sheet { sets_are_states, has_prose: true, ..Sheet::new(text, 0) };
    let (mut statements, mut diagnostics) = (Vec::new(), Vec::new());
    while sheet.cursor.skip_lines() && diagnostics.len() < MAX_MESSAGES {
        if statements.len() > MAX_RULES {
            let span = Span::of(sheet.cursor.line(), text);
            diagnostics.push(faults::too_many(span, MAX_RULES, "rules in one automaton"));
            break;
        }
        match sheet.statement() {
            Ok(statement) => statements.push(statement),
            Err(diagnostic) => diagnostics.push(diagnostic),
        }
    }
    sets::settle_roles(&mut statements);
    if top_down::is_meant(&statements) {
        return top_down::read(text, &statements, diagnostics);
    }
    let mut written = timbuk::Written::new(text);
    written.diagnostics = diagnostics;
    statements.into_iter().for_each(|statement| add_statement(&mut written, statement));
    timbuk::resolve(written)
}

/// The symbols that are declared above an expression or a formula, which starts at `end`.
pub(super) fn alphabet(text: &str, end: usize) -> Parsed<Vec<(Token<'_>, usize)>> {
    let mut sheet = Sheet { has_prose: true, ..Sheet::new(&text[..end], 0) };
    let (mut symbols, mut diagnostics) = (Vec::new(), Vec::new());
    while sheet.cursor.skip_lines() && diagnostics.len() < MAX_MESSAGES {
        let line = Span::of(sheet.cursor.line(), text);
        match sheet.statement() {
            Ok(Statement::List(Role::Symbols | Role::SymbolsOrFinals, _, list)) => {
                for Declared { name, arity } in list {
                    match arity {
                        Some(arity) => symbols.push((name, arity)),
                        None => diagnostics.push(timbuk::without_arity(name)),
                    }
                }
            }
            Ok(Statement::Nothing) => {}
            _ => diagnostics.push(faults::title(line, "list of symbols", '#')),
        }
    }
    Parsed::new(symbols, diagnostics)
}
