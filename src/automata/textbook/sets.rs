//! The parts of an automaton that are lists: `Qf = {q1}`, `Σ = {f/2, a/0}`, `Initial States p, q`.

use super::{Sheet, Statement};
use crate::automata::reading::{Cursor, on_baseline};
use crate::automata::timbuk::{Kind, Token};
use crate::text::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::automata) enum Role {
    Symbols,
    States,
    Finals,
    Initials,
    /// `F` is the alphabet in some books, and the final states in others.
    SymbolsOrFinals,
    Rules,
    Title,
}

#[derive(Clone, Copy)]
pub(in crate::automata) struct Declared<'a> {
    pub name: Token<'a>,
    pub arity: Option<usize>,
}

/// In any letter case. Of two that start alike, the longer comes first.
const HEADERS: [(Role, &str); 6] = [
    (
        Role::Finals,
        "final states|final state|finals|final|accepting states|accepting state|accepting|accept states",
    ),
    (
        Role::Initials,
        "initial states|initial state|initial|start states|start state|start symbol|start|axiom",
    ),
    (Role::States, "states|nonterminals"),
    (Role::Symbols, "ops|ranked alphabet|alphabet|symbols|terminals|labels|signature"),
    (Role::Rules, "transitions|transition rules|rules|productions"),
    (Role::Title, "automaton"),
];

fn number(text: &str) -> Option<usize> {
    let digits = text.trim_matches(['(', ')', '{', '}', '⁽', '⁾']);
    let append = |number: usize, c| {
        number.checked_mul(10)?.checked_add(on_baseline(c).to_digit(10)? as usize)
    };
    digits.chars().try_fold(0, append).filter(|&it| !digits.is_empty() && it <= u32::MAX as usize)
}

/// What a set of this name holds, and for `Σ₂` the arity of its symbols.
fn role_of(name: &str) -> Option<(Role, Option<usize>)> {
    let name = name.replace(['_', '^', '{', '}', '(', ')', '\\', '$', '\'', '′'], "");
    let role = match name.as_str() {
        "Σ" | "∑" | "Sigma" | "ℱ" | "𝓕" | "mathcalF" => Role::Symbols,
        "Q" | "N" | "V" | "Z" => Role::States,
        "Qf" | "QF" | "Qfin" | "Qfinal" | "Qa" | "Qacc" | "Q𝑓" | "Qᶠ" => Role::Finals,
        "I" | "Qi" | "QI" | "Q0" | "Q₀" | "Qinit" | "S" => Role::Initials,
        "F" => Role::SymbolsOrFinals,
        "Δ" | "∆" | "δ" | "Delta" | "delta" | "D" | "R" | "P" => Role::Rules,
        name => {
            let index =
                ["Σ", "∑", "Sigma", "F", "ℱ"].iter().find_map(|it| name.strip_prefix(it))?;
            return Some((Role::Symbols, Some(number(index)?)));
        }
    };
    Some((role, None))
}

/// Takes a header. One word that could be a grammar's start is none.
fn header(cursor: &mut Cursor) -> Option<Role> {
    let line = cursor.line();
    HEADERS.iter().find_map(|&(role, spellings)| {
        let starts =
            |it: &&str| line.get(..it.len()).is_some_and(|own| own.eq_ignore_ascii_case(it));
        let header = spellings.split('|').find(starts)?;
        let rest = &line[header.len()..];
        let is_certain = header.contains(' ') || matches!(&line[..header.len()], "Ops" | "States");
        let is_header = match rest.chars().next() {
            None => is_certain || role == Role::Rules,
            Some(_) if rest.trim_start().starts_with("::=") => false,
            Some(':' | '=') => true,
            Some(c) if c.is_whitespace() || c == '{' => match Cursor::find_arrow(rest.trim_start())
            {
                Some(arrow) => arrow.start > 0 && (is_certain || role == Role::Rules),
                None => true,
            },
            Some(_) => false,
        };
        is_header.then(|| {
            cursor.at += header.len();
            role
        })
    })
}

/// Takes the line as far as `NAME =`, which may follow the first words of a sentence.
fn set_name(cursor: &mut Cursor) -> Option<(Role, Option<usize>)> {
    let line = cursor.line();
    let line = &line[..Cursor::find_arrow(line).map_or(line.len(), |arrow| arrow.start)];
    line.match_indices(['=', ':']).find_map(|(at, sign)| {
        let before = line[..at].trim_end_matches(':').trim_end();
        let name = before.rsplit([' ', ',']).next()?;
        let (role, arity) = role_of(name)?;
        let after = line[at + 1..].trim_start();
        let is_list = after.starts_with(['{', '∅']) || after.starts_with("\\{");
        let is_alone =
            name.len() == before.len() && !after.starts_with(['=', '>']) && !after.contains('(');
        (is_list || is_alone && (sign == "=" || !after.contains(':'))).then(|| {
            cursor.at += at;
            (role, arity)
        })
    })
}

/// Whether the line has a list that Timbuk's reader would misread.
pub(super) fn is_declared_on(cursor: Cursor) -> bool {
    let (line, mut after) = (cursor.line(), cursor);
    match header(&mut after) {
        Some(Role::Initials) => true,
        Some(Role::Symbols) => line.contains(['/', '{', '(']) && !line.contains(":0"),
        Some(Role::Title) | None => {
            set_name(&mut after).is_some() || super::rules::is_function(line)
        }
        Some(_) => {
            let inside =
                after.line().split_once('{').map(|it| it.1.split('}').next().unwrap_or_default());
            after.sees(&["="]) || inside.is_some_and(|it| it.is_empty() || it.contains([',', ' ']))
        }
    }
}

/// Decides what `F` is.
pub(super) fn settle_roles(statements: &mut [Statement]) {
    let has_ends = statements
        .iter()
        .any(|it| matches!(it, Statement::List(Role::Finals | Role::Initials, ..)));
    for statement in statements {
        if let Statement::List(role @ Role::SymbolsOrFinals, _, list) = statement {
            let is_alphabet = has_ends || list.iter().any(|it| it.arity.is_some());
            *role = if is_alphabet { Role::Symbols } else { Role::Finals };
        }
    }
}

impl<'a> Sheet<'a> {
    /// A list, or something that says nothing. With `None`, a rule should follow.
    pub fn declaration(&mut self) -> Result<Option<Statement<'a>>, Diagnostic> {
        if self.cursor.eat(&[",", ";", "}", "\\}", "\\\\"]).is_some() {
            self.cursor.eat(&["."]);
            return Ok(Some(Statement::Nothing));
        }
        let (start, line) = (self.cursor.at, self.cursor.line());
        let named = set_name(&mut self.cursor).or_else(|| Some((header(&mut self.cursor)?, None)));
        let Some((role, arity)) = named else {
            let is_tuple =
                line.split_once("= (").or(line.split_once("=(")).or(line.split_once("= ⟨"));
            let is_tuple = is_tuple.is_some_and(|it| !it.0.ends_with([')']) && it.1.contains(','));
            let is_sentence = line.ends_with(':')
                || line.split(' ').count() > 3 && !line.contains(['(', '=', '>']);
            let says_nothing = (is_tuple
                || self.has_prose
                    && (is_sentence || matches!(line, "and" | "where" | "with" | "{")))
                && !self.cursor.has_arrow_on_line()
                && !super::rules::is_function(line);
            return Ok(says_nothing.then(|| {
                self.cursor.skip_line();
                Statement::Nothing
            }));
        };
        let name =
            Span::new(start, start + self.cursor.text[start..self.cursor.at].trim_end().len());
        self.cursor.eat(&[":=", ":", "="]);
        if role == Role::Title {
            self.cursor.skip_line();
            return Ok(Some(Statement::Nothing));
        }
        let mut inside = self.cursor;
        inside.skip_lines();
        let is_braced =
            (line.contains('=') || !self.sets_are_states) && inside.eat(&["{", "\\{"]).is_some();
        if is_braced {
            self.cursor = inside;
        }
        if self.cursor.eat(&["∅", "\\emptyset"]).is_some() || role == Role::Rules {
            let empty = Statement::List(role, name, Vec::new());
            return Ok(Some(if role == Role::Rules { Statement::Nothing } else { empty }));
        }
        Ok(Some(Statement::List(role, name, self.list(role, arity, is_braced)?)))
    }

    fn list(
        &mut self,
        role: Role,
        arity: Option<usize>,
        is_braced: bool,
    ) -> Result<Vec<Declared<'a>>, Diagnostic> {
        let (mut list, opened) = (Vec::new(), self.cursor.at);
        loop {
            self.cursor.eat(&[",", ";"]);
            let is_line_end = self.cursor.is_at_line_end();
            if !is_braced && is_line_end {
                return Ok(list);
            }
            let mut next = self.cursor;
            if !next.skip_lines()
                || is_line_end && (next.has_arrow_on_line() || next.line().contains('='))
            {
                let brace = Span::new(opened - 1, opened);
                let fault =
                    Diagnostic::error(brace, "this `{` is never closed", "end the list with `}`");
                let end = self.cursor.text[..self.cursor.at].trim_end().len();
                return Err(fault.with_repair("Add `}`", [(Span::new(end, end), "}".into())]));
            }
            self.cursor = next;
            if is_braced && self.cursor.eat(&["}", "\\}"]).is_some() {
                self.cursor.eat(&["."]);
                return Ok(list);
            }
            let Some(name) = self.name()? else {
                return Err(self.cursor.expected("a name", "separate the names by commas"));
            };
            let declared = match role {
                Role::Symbols | Role::SymbolsOrFinals => self.symbol(name),
                _ => Declared { name: name.without_suffix(":0"), arity: None },
            };
            list.push(Declared { arity: declared.arity.or(arity), ..declared });
        }
    }

    /// Reads the arity of `f/2`, `f:2`, `f^(2)`, `f²`, `f(2)` or `f(,)`.
    fn symbol(&mut self, name: Token<'a>) -> Declared<'a> {
        let mut after = self.cursor;
        let is_raised = |c| "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾".contains(c);
        let sign = name.text.rfind(['/', ':', '^']).filter(|_| name.kind == Kind::Word);
        let (stem, digits) = match sign {
            Some(at @ 1..) => (&name.text[..at], &name.text[at + 1..]),
            _ => name.text.split_at(name.text.trim_end_matches(is_raised).len()),
        };
        let inside = after.rest().strip_prefix('(').and_then(|_| after.line()[1..].split_once(')'));
        let arity = match inside {
            _ if !digits.is_empty() => number(digits),
            Some((inside, _)) => {
                after.at += inside.len() + 2;
                number(inside).or(Some(inside.matches(',').count() + 1))
            }
            None if sign.is_some() || after.eat(&["/", ":"]).is_some() => {
                after.name(",;}").ok().flatten().and_then(|it| number(it.text))
            }
            None => None,
        };
        match arity.filter(|_| !stem.is_empty()) {
            Some(_) => {
                self.cursor = after;
                Declared { name: Token { text: stem, ..name }, arity }
            }
            None => Declared { name, arity: None },
        }
    }
}
