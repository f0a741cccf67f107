//! What each token of a line is, for colours and completion. It goes by the tokens alone, since a line
//! that is being typed seldom parses.

use super::declarations::{Header, header, named_set};
use super::dialect::is_number;
use super::{Cursor, Dialect, Holds, Kind, Marks, Place, Style, is_numbered_variable};
use crate::text::Span;

/// Those of expressions and formulas, which end a name there.
const SIGNS: &str = "(),;|&!*+?=<>.∧∨¬↔∃∀";
const KEYWORDS: [&str; 11] = [
    "Expression",
    "Formula",
    "Unranked",
    "Stepwise",
    "exists",
    "forall",
    "ELEMENT",
    "DOCTYPE",
    "ATTLIST",
    "ENTITY",
    "*e*",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    State,
    Symbol,
    Variable,
    Keyword,
    Operator,
    Bracket,
    Number,
    Comment,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece<'a> {
    pub text: &'a str,
    pub role: Role,
    /// Whether the line is a rule for this name.
    pub defines: bool,
}

struct Line<'a> {
    cursor: Cursor<'a>,
    kind: Kind,
    list: Option<Header>,
    depth: usize,
    is_right: bool,
    previous: &'a str,
}

/// All of `line` but its blanks.
pub(crate) fn pieces(
    line: &str,
    Style { dialect, kind }: Style,
) -> impl Iterator<Item = Piece<'_>> {
    let cursor = Cursor { dialect, ..Cursor::new(line, 0) };
    let mut line = Line { cursor, kind, list: None, depth: 0, is_right: false, previous: "" };
    std::iter::from_fn(move || {
        line.cursor.skip_spaces();
        let start = line.cursor.at;
        let first = line.cursor.rest().chars().next()?;
        let (role, defines) =
            line.sign().map(|role| (role, false)).or_else(|| line.name()).unwrap_or_else(|| {
                line.cursor.at = start + first.len_utf8();
                (if SIGNS.contains(first) { Role::Operator } else { Role::Other }, false)
            });
        line.previous = &line.cursor.text[start..line.cursor.at];
        Some(Piece { text: line.previous, role, defines })
    })
}

impl Line<'_> {
    fn sign(&mut self) -> Option<Role> {
        let (is_tiburon, cursor) = (self.cursor.dialect.is_tiburon(), &mut self.cursor);
        let rest = cursor.rest();
        let weight = rest
            .strip_prefix(['#', '@', '['])
            .and_then(|rest| rest.trim_start().split([' ', ']', '@', '%']).next());
        if let Some(weight) = weight.filter(|weight| self.is_right && is_number(weight)) {
            cursor.at = Span::of(weight, cursor.text).end;
            cursor.at += usize::from(cursor.rest().starts_with(']'));
            return Some(Role::Number);
        } else if cursor.comment().is_some() {
            return Some(Role::Comment);
        }
        let starts_statement =
            matches!(self.previous, "" | ";" | ",") && self.depth == 0 && !is_tiburon;
        let named = || {
            named_set(cursor.line()).filter(|(name, _)| rest.starts_with(name) && !name.is_empty())
        };
        if starts_statement && let Some((name, set)) = named() {
            self.list = Some(set.map_or(Header::Title, |(header, _)| header));
            cursor.at += name.len();
            Some(Role::Keyword)
        } else if starts_statement && let Some(header) = header(cursor) {
            self.list = Some(header);
            Some(Role::Keyword)
        } else if cursor.arrow().is_some()
            || self.previous == ")" && !is_tiburon && cursor.eat(&["=", ":="]).is_some()
        {
            (self.is_right, self.depth, self.list) = (true, 0, None);
            Some(Role::Operator)
        } else if cursor.eat(&["("]).is_some() {
            self.depth += 1;
            Some(Role::Bracket)
        } else if cursor.eat(&[")"]).is_some() {
            self.depth = self.depth.saturating_sub(1);
            Some(Role::Bracket)
        } else if is_tiburon {
            cursor
                .eat(&[".", ":"])
                .filter(|_| cursor.dialect == Dialect::TiburonTransducer)
                .map(|_| Role::Other)
                .or_else(|| {
                    cursor.at = Span::of(rest, cursor.text).start;
                    None
                })
        } else if cursor.eat(&[",", ";"]).is_some() {
            self.is_right &= self.depth > 0;
            Some(Role::Bracket)
        } else if self.depth == 0 && cursor.eat(&["{", "}"]).is_some() {
            Some(Role::Bracket)
        } else if self.depth == 0 && cursor.eat(&["|"]).is_some() {
            self.is_right |= self.previous.is_empty();
            Some(Role::Operator)
        } else {
            self.list.and_then(|_| cursor.eat(&["=", ":=", ":", "/"])).map(|_| Role::Other)
        }
    }

    fn name(&mut self) -> Option<(Role, bool)> {
        let is_symbol_list = self.list == Some(Header::List(Holds::Symbols));
        let name = match self.cursor.dialect {
            Dialect::TiburonGrammar => self.cursor.tiburon_name(Marks::Neither),
            Dialect::TiburonTransducer => self.cursor.tiburon_name(Marks::Both),
            _ if self.list.is_some_and(|list| list != Header::Rules) => self.cursor.name("(),;}:/"),
            _ if self.kind.is_one_statement() || self.kind == Kind::Unranked => {
                self.cursor.name(SIGNS)
            }
            _ if self.kind == Kind::Transducer => self.cursor.name("(),;|}:"),
            _ => self.cursor.name_at(if self.depth == 0 { Place::Root } else { Place::Child }),
        };
        let (name, after) = (name.ok()??.text, self.cursor.rest());
        let is_head = self.depth == 0 && !self.is_right;
        let heads_rule = is_head && !{ self.cursor }.is_at_line_end();
        let is_call = || {
            after
                .strip_prefix('(')
                .and_then(|inside| inside.split_once(')'))
                .is_some_and(|(inside, _)| super::looks_like_variable(inside))
        };
        let is_variable = is_numbered_variable(name) && !after.starts_with('(');
        Some(match (self.list, self.kind) {
            _ if KEYWORDS.contains(&name) && !self.cursor.sees_arrow() => (Role::Keyword, false),
            (Some(Header::Title), _) => (Role::Other, false),
            (Some(Header::List(_)), _)
                if matches!(self.previous, ":" | "/") && name.parse::<u32>().is_ok() =>
            {
                (Role::Number, false)
            }
            (Some(Header::List(_)), _) => {
                (if is_symbol_list { Role::Symbol } else { Role::State }, false)
            }
            (_, kind) if kind.is_one_statement() => (Role::Symbol, false),
            (_, kind)
                if kind.is_bottom_up()
                    && self.is_right
                    && Cursor::arrow_length(self.previous).is_none()
                    && matches!(name, "for" | "all" | "in" | "∈") =>
            {
                (Role::Keyword, false)
            }
            _ if self.cursor.dialect == Dialect::TiburonTransducer => match self.previous {
                _ if after.starts_with('.') || self.previous.is_empty() => {
                    (Role::State, self.previous.is_empty() && heads_rule)
                }
                "." if self.is_right => (Role::Variable, false),
                _ if after.starts_with(':') => (Role::Variable, false),
                previous => (Role::Symbol, previous == "."),
            },
            (_, kind) if kind.is_grammar() => {
                (if is_head { Role::State } else { Role::Symbol }, heads_rule)
            }
            (_, kind) if kind.is_bottom_up() => match (self.is_right, self.depth) {
                (false, 0) => (Role::Symbol, heads_rule),
                (true, 0) | (false, 1) => (Role::State, self.is_right),
                _ => (if is_variable { Role::Variable } else { Role::Symbol }, false),
            },
            _ if is_variable => (Role::Variable, false),
            _ if is_head || self.is_right && is_call() => (Role::State, heads_rule),
            _ => (Role::Symbol, !self.is_right && self.depth == 1),
        })
    }
}
