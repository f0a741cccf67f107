//! Reads a rule as terms on both sides of an arrow, whichever way it is meant.

use super::{Sheet, Statement};
use crate::automata::reading::Cursor;
use crate::automata::timbuk::{Kind, Token};
use crate::limits::{LimitReached, MAX_RULE_DEPTH};
use crate::text::{Diagnostic, Span, faults};
use crate::tree::{NodeId, Tree, TreeBuilder};

pub(super) const RULE_HINT: &str = "write a rule as `f(p, q) -> r`, or as `a -> q` for a leaf";
const STOPS: &str = "(),;|{}=";
const FUNCTIONS: [&str; 5] = ["δ", "Δ", "∆", "\\delta", "delta"];

/// A tuple such as `(p, q)` has a root without a name.
pub(in crate::automata) struct Term<'a> {
    pub tree: Tree<Token<'a>>,
    pub span: Span,
}

impl<'a> Term<'a> {
    pub fn head(&self) -> Token<'a> {
        *self.tree.label(NodeId::ROOT)
    }

    pub fn children(&self) -> &[NodeId] {
        self.tree.children(NodeId::ROOT)
    }

    /// Whether it is one name.
    pub fn is_bare(&self) -> bool {
        self.span == self.head().span()
    }

    /// The leaves, from left to right.
    pub fn leaves(&self) -> Vec<Token<'a>> {
        self.tree
            .nodes()
            .filter(|&it| self.tree.is_leaf(it))
            .map(|it| *self.tree.label(it))
            .collect()
    }

    /// The symbol, if this is `δ_f` or `δ_f(…)`.
    pub fn index_of_function(&self) -> Option<Token<'a>> {
        let head = self.head();
        let index = FUNCTIONS.iter().find_map(|it| head.text.strip_prefix(it))?;
        let text = index.trim_start_matches(['_', '^']).trim_matches(['{', '}']);
        let start = head.start + Span::of(text, head.text).start as u32;
        (!text.is_empty()).then_some(Token { text, start, ..head })
    }
}

pub(in crate::automata) struct Arrowed<'a> {
    /// Several in `a, b -> q`.
    pub lefts: Vec<Term<'a>>,
    /// Several in `a -> {p, q}` and `S -> a | b`.
    pub rights: Vec<Term<'a>>,
    pub span: Span,
    /// Whether it is written as `δ(…) = …`.
    pub is_function: bool,
}

/// Whether a line starts as `δ(f, p, q) = r` does.
pub(super) fn is_function(line: &str) -> bool {
    let left = line.split_once('=').filter(|it| !it.1.starts_with('>')).map(|it| it.0.trim_end());
    left.is_some_and(|left| {
        FUNCTIONS.iter().any(|it| left.starts_with(it) && left != *it)
            && Cursor::find_arrow(left).is_none()
    })
}

impl<'a> Sheet<'a> {
    pub(super) fn name(&mut self) -> Result<Option<Token<'a>>, Diagnostic> {
        self.cursor.skip_blanks();
        if self.sets_are_states
            && self.cursor.rest().starts_with('{')
            && let Some(end) = self.cursor.line().find('}')
        {
            return Ok(Some(self.cursor.take(Kind::Word, end + 1)));
        }
        self.cursor.name(STOPS)
    }

    fn term(&mut self, wanted: &str) -> Result<Term<'a>, Diagnostic> {
        self.cursor.skip_blanks();
        let (mut builder, start) = (TreeBuilder::new(), self.cursor.at);
        let mut end;
        loop {
            let is_tuple = self.cursor.sees(&["("]);
            let is_comma = self.cursor.rest().starts_with(",(")
                || builder.depth() > 0
                    && self.cursor.rest().starts_with(",)")
                    && self.cursor.text[..self.cursor.at].ends_with('(');
            let name = match self.name()? {
                Some(name) => name,
                None if is_tuple || is_comma => self.cursor.take(Kind::Word, usize::from(is_comma)),
                None if builder.depth() == 0 => {
                    return Err(self.cursor.expected(wanted, RULE_HINT));
                }
                None => return Err(self.cursor.expected("a state", RULE_HINT)),
            };
            end = self.cursor.at;
            // A bracket after a blank may hold the number of the next rule.
            let has_children =
                self.cursor.sees(&["("]) && Self::after_number(self.cursor).is_none();
            if has_children || is_tuple {
                self.cursor.eat(&["("]);
                builder.open(name);
            } else {
                builder.leaf(name);
            }
            if builder.depth() > MAX_RULE_DEPTH {
                return Err(faults::rule_too_large(name.span(), &LimitReached::rule_depth()));
            }
            while builder.depth() > 0 && self.cursor.eat(&[")"]).is_some() {
                builder.close();
                end = self.cursor.at;
            }
            if builder.depth() == 0 {
                return Ok(Term { tree: builder.finish(), span: Span::new(start, end) });
            }
            let is_first_child = self.cursor.text[..self.cursor.at].trim_end().ends_with('(');
            if !is_first_child && self.cursor.eat(&[",", ";"]).is_some() {
                self.cursor.skip_lines();
            } else if self.cursor.is_at_line_end() || { self.cursor }.arrow().is_some() {
                return Err(self.cursor.expected("`)`", RULE_HINT));
            }
        }
    }

    /// Past the `1.`, `(1)` or bullet before a rule.
    fn after_number(mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        cursor.skip_blanks();
        let (mark, rest) = cursor.line().split_once([' ', '\t'])?;
        let digits = mark.trim_start_matches('(').strip_suffix(['.', ')', ':']);
        let is_number = digits.is_some_and(|it| it.parse::<u16>().is_ok());
        let starts_rule = Cursor::find_arrow(rest.trim_start()).is_some_and(|it| it.start > 0);
        let is_apart = cursor.at == 0 || cursor.text[..cursor.at].ends_with(char::is_whitespace);
        cursor.at += mark.len();
        ((is_number || matches!(mark, "-" | "•" | "*")) && starts_rule && is_apart)
            .then_some(cursor)
    }

    pub(super) fn rule(&mut self) -> Result<Statement<'a>, Diagnostic> {
        self.cursor = Self::after_number(self.cursor).unwrap_or(self.cursor);
        self.cursor.skip_blanks();
        let is_function = is_function(self.cursor.line());
        let mut lefts = vec![self.term("a symbol")?];
        if lefts[0].is_bare() && self.cursor.is_at_line_end() {
            return Ok(Statement::Lone(lefts[0].head()));
        }
        let is_leaf = lefts[0].is_bare() && !lefts[0].head().text.contains(['[', '<']);
        while is_leaf && self.cursor.eat(&[",", "|"]).is_some() {
            lefts.push(self.term("a symbol")?);
        }
        let arrow = if is_function { self.cursor.eat(&["=", ":="]) } else { self.cursor.arrow() };
        arrow.ok_or_else(|| self.cursor.expected("`->`", RULE_HINT))?;
        let (rights, end) = self.right_sides()?;
        let span = Span::new(lefts[0].span.start, end);
        self.cursor.eat(&["."]);
        let mut next = self.cursor;
        let is_separated = next.eat(&[",", ";"]).is_some();
        let is_closed =
            is_separated && next.line().contains('=') || next.sees(&["}", "\\}", "\\\\"]);
        let has_next = Cursor::find_arrow(next.line().trim_start()).is_some_and(|it| it.start > 0);
        if next.is_at_line_end() || is_closed || has_next {
            Ok(Statement::Rule(Arrowed { lefts, rights, span, is_function }))
        } else {
            Err(next.expected("the rule to end after its one target state", RULE_HINT))
        }
    }

    /// They, and where they end.
    fn right_sides(&mut self) -> Result<(Vec<Term<'a>>, usize), Diagnostic> {
        let mut rights = Vec::new();
        if let Some(empty) = self.cursor.eat(&["∅", "{}"]) {
            return Ok((rights, empty.end));
        }
        if !self.sets_are_states && self.cursor.eat(&["{", "\\{"]).is_some() {
            loop {
                rights.push(self.term("a state")?);
                self.cursor.eat(&[",", "|"]);
                if let Some(brace) = self.cursor.eat(&["}", "\\}"]) {
                    return Ok((rights, brace.end));
                }
            }
        }
        loop {
            let mut term = self.term("a state")?;
            // The full stop of the sentence that the rules stand in.
            if term.is_bare() && self.has_prose {
                let name = term.head().without_suffix(".");
                term = Term { tree: Tree::leaf(name), span: name.span() };
            }
            let (end, mut next) = (term.span.end, self.cursor);
            rights.push(term);
            if !next.skip_lines() || next.eat(&["|"]).is_none() {
                return Ok((rights, end));
            }
            next.skip_lines();
            self.cursor = next;
        }
    }
}
