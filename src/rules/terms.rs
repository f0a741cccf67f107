//! Parses one rule: terms on both sides of an arrow, whichever way it is meant.

use super::dialect::number;
use super::lexer::after_delta;
use super::parser::{MAX_NODES, Parser};
use super::{Cursor, Dialect, Form, Holds, Kind, Marks, Name, Node, Place, Rule, Side};
use crate::limits::{LimitReached, MAX_RULE_DEPTH, MAX_TREE_NODES};
use crate::text::{Diagnostic, Span, faults};

const HINT: &str = "write a term as `f(a, b)`";

impl<'a> Parser<'a> {
    pub fn rule(&mut self) -> Result<(), Diagnostic> {
        let (start, first) = (self.cursor.at, self.read.sides.len() as u32);
        let one_term = |parser: &mut Self| parser.term(Place::Root).map(|()| 1);
        let left = self.side(one_term)?.nodes.start as usize;
        let Node { name, form, .. } = self.read.nodes[left];
        let is_leaf = form == Form::Bare && !name.text.contains(['[', '<', '{']);
        while is_leaf && self.cursor.eat(&[",", "|"]).is_some() {
            self.side(one_term)?;
        }
        let may_be_equation = form != Form::Bare || after_delta(name.text).is_some();
        let is_equation = may_be_equation && self.equals();
        if !is_equation {
            let mut below = self.cursor;
            below.skip_lines();
            below.arrow().ok_or_else(|| self.cursor.expected("`->`", HINT))?;
            self.cursor = below;
        }
        let (middle, mut tie) = (self.read.sides.len() as u32, None);
        let right = self.right_sides(&mut tie)?;
        let mut end = self.read.text[..self.cursor.at].trim_end().len();
        self.skip_label();
        let variables = self.schema()?;
        if !variables.is_empty() {
            end = self.cursor.at;
            if let Some(word) = { self.cursor }.eat_word(&["with", "where", "if", "such", "except"])
            {
                let hint = "list the states, as in `for q in {q0, q1}`, or write the cases out";
                return Err(Diagnostic::error(word, "a condition on a rule is not read", hint));
            }
        }
        self.skip_label();
        self.end_of_rule()?;
        let (lefts, rights) = (first..middle, middle..self.read.sides.len() as u32);
        let (span, rule) = (Span::new(start, end), self.read.rules.len());
        self.read.rules.push(Rule { span, lefts, rights, right, is_equation, tie });
        self.read.schemas.extend(
            (!variables.is_empty()).then_some(super::statements::Schema { rule, variables }),
        );
        Ok(())
    }

    fn equals(&mut self) -> bool {
        !self.cursor.sees(&["=>", "=="]) && self.cursor.eat(&["=", ":="]).is_some()
    }

    /// Adds the side whose terms `read` parses and counts.
    pub fn side(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<u32, Diagnostic>,
    ) -> Result<&mut Side, Diagnostic> {
        self.cursor.skip_spaces();
        let (start, first) = (self.cursor.at, self.read.nodes.len() as u32);
        let terms = read(self)?;
        let (nodes, span) = (first..self.read.nodes.len() as u32, Span::new(start, self.cursor.at));
        let place = self.read.sides.len();
        self.read.sides.push(Side { nodes, terms, span, weight: None });
        Ok(&mut self.read.sides[place])
    }

    fn right_sides(&mut self, tie: &mut Option<i64>) -> Result<Span, Diagnostic> {
        let mut below = self.cursor;
        if { below }.is_at_line_end() && below.skip_lines() && self.may_go_on(below) {
            self.cursor = below;
        }
        self.cursor.skip_spaces();
        let start = self.cursor.at;
        if self.cursor.eat(&["∅", "\\emptyset"]).is_some() || self.set_of_sides()? {
            return Ok(Span::new(start, self.cursor.at));
        }
        loop {
            let (terms, span) = self.side(Self::string).map(|side| (side.terms, side.span))?;
            if terms == 0 && self.cursor.dialect != Dialect::Nltk {
                return Err(self.cursor.expected("a right side", HINT));
            }
            let weight = self.weight(tie);
            self.read.sides.last_mut().into_iter().for_each(|side| side.weight = weight);
            let mut next = self.cursor;
            if !next.skip_lines()
                || next.eat(&["|"]).is_none()
                || next.sees_arrow()
                || next.rest().starts_with('(')
            {
                return Ok(Span::new(start, span.end));
            }
            below = next;
            self.cursor = if below.skip_lines() && self.may_go_on(below) { below } else { next };
        }
    }

    /// Whether the line at `below` may be the rest of a rule.
    fn may_go_on(&self, below: Cursor) -> bool {
        let line = below.line();
        Cursor::find_arrow(line).is_none()
            && !line.contains('=')
            && !super::declarations::starts_declaration(line)
            && (!line.contains(' ') || line.contains(['(', '|', '\'']))
    }

    /// `{p, q}`, unless that only starts a name.
    fn set_of_sides(&mut self) -> Result<bool, Diagnostic> {
        let name = { self.cursor }.name_at(Place::Root).ok().flatten().map_or("", |name| name.text);
        let is_name = name.contains('}') && !name.ends_with(['}', '.']);
        if is_name || self.cursor.eat(&["{", "\\{"]).is_none() {
            return Ok(false);
        }
        while self.cursor.eat(&["}", "\\}"]).is_none() {
            self.side(|parser| parser.term(Place::Root).map(|()| 1))?;
            self.cursor.eat(&[",", "|"]);
        }
        Ok(true)
    }

    /// The terms up to the end of a right side.
    fn string(&mut self) -> Result<u32, Diagnostic> {
        let mut terms = 0;
        while !self.is_at_end_of_side(terms) {
            let (before, nodes) = (self.cursor, self.read.nodes.len());
            self.term(Place::Root)?;
            let is_left_side = self.cursor.sees_arrow() || self.cursor.sees(&["= "]);
            if terms > 0 && is_left_side {
                self.cursor = before;
                self.read.nodes.truncate(nodes);
                break;
            }
            terms += 1;
        }
        match self
            .read
            .nodes
            .last()
            .map(|node| node.name)
            .filter(|last| terms > 1 && last.span().end == self.cursor.at)
        {
            Some(last) if last.text.contains('.') && last.text.parse::<f64>().is_ok() => {
                let hint = format!("write `# {}`, or put it in quotes if it is a word", last.text);
                let fault = Diagnostic::error(last.span(), "a weight needs a `#` before it", hint);
                Err(fault.with_repair("Add `#`", [(last.span(), format!("# {}", last.text))]))
            }
            _ => Ok(terms),
        }
    }

    fn is_at_end_of_side(&self, terms: u32) -> bool {
        let mut next = self.cursor;
        if next.is_at_line_end() {
            return true;
        }
        let rest = next.rest();
        match rest.as_bytes() {
            [b',' | b'|', b'(', ..] if terms == 0 => false,
            [b',' | b';' | b'|' | b'}' | b')', ..] | [b'\\', b'}' | b'\\', ..] => true,
            [b'[', ..] if bracketed_weight(rest).is_some() => {
                terms > 0 || next.dialect == Dialect::Nltk
            }
            _ if terms == 0 => false,
            [b'.' | b'@', ..] => {
                rest.starts_with('@')
                    || !rest[1..].starts_with(|c: char| !c.is_whitespace() && !",;}".contains(c))
            }
            _ => {
                next.sees_arrow()
                    || label_length(rest).is_some()
                    || after_number(next).is_some_and(|rule| {
                        rule.has_arrow_on_line() && !rest.starts_with(['-', '*'])
                    })
                    || self.starts_schema(next)
                    || rest.starts_with("Final States")
                    || self.named_at.is_some() && { next }
                        .eat_word(&super::TIMBUK_HEADERS)
                        .is_some()
            }
        }
    }

    /// `[0.6]`, or `# 0.6` with perhaps a tie.
    fn weight(&mut self, tie: &mut Option<i64>) -> Option<f64> {
        let mut after = self.cursor;
        after.skip_spaces();
        if let Some((weight, length)) = bracketed_weight(after.rest()) {
            self.cursor.at = after.at + length;
            return Some(weight);
        }
        let marked = |mark| {
            let rest = after.rest().strip_prefix(mark)?.trim_start_matches([' ', '\t']);
            rest.split(|c: char| c.is_whitespace() || "@%|;".contains(c)).next()
        };
        let mut weight = None;
        if let Some(word) = marked('#') {
            let mut rest = Cursor { at: Span::of(word, after.text).end, ..after };
            let is_last = rest.is_at_line_end() || rest.sees(&["@", "|", ";"]);
            weight = number(word.trim_end_matches(',')).filter(|_| is_last);
            if weight.is_some() {
                self.cursor.at = Span::of(word, after.text).end;
                // A tie may follow.
                self.weight(tie);
            } else if word.contains(|c: char| c.is_ascii_digit()) && is_last {
                self.read.odd_weights.push(Span::new(after.at, Span::of(word, after.text).end));
            }
        } else if let Some(word) = marked('@')
            && let Ok(number) = word.parse()
        {
            (*tie, self.cursor.at) = (Some(number), Span::of(word, after.text).end);
        }
        weight
    }

    /// Passes the `1.`, `(1)` or bullet before a rule.
    pub fn skip_number(&mut self) {
        if let Some(mut after) = after_number(self.cursor) {
            self.read.skipped.push(Span::new(self.cursor.at, after.at));
            after.skip_blanks();
            self.cursor = after;
        }
    }

    /// Passes the `(1)` after a rule.
    fn skip_label(&mut self) {
        let mut after = self.cursor;
        after.eat(&[",", "."]);
        after.skip_blanks();
        if let Some(length) = label_length(after.rest()) {
            self.read.skipped.push(after.advance(length));
            self.cursor = after;
        }
    }

    /// Only a further statement may follow on the line.
    fn end_of_rule(&mut self) -> Result<(), Diagnostic> {
        self.cursor.eat(&["."]);
        let mut next = self.cursor;
        let is_separated = next.eat(&[",", ";"]).is_some();
        let is_over = next.is_at_line_end()
            || next.sees(&["}", "\\}", "\\\\"])
            || next.has_arrow_on_line() && !next.sees_arrow() && !next.sees(&[")"])
            || next.line().contains('=') && (is_separated || !next.sees(&["="]))
            || super::declarations::starts_declaration(next.line())
            || is_separated && next.eat_word(&["and"]).is_some();
        match next.rest().starts_with(')') {
            _ if is_over => Ok(()),
            true => Err(faults::closes_nothing(next.text, next.at)),
            false => Err(next.expected("the rule to end", "put each rule on a line of its own")),
        }
    }

    fn push(&mut self, name: Name<'a>, form: Form, arity: u32) {
        self.read.nodes.push(Node { name, arity, form });
    }

    /// Adds the nodes of one term. Tiburon's marks count as `marks` says.
    fn term_with(&mut self, root: Place, marks: Marks) -> Result<(), Diagnostic> {
        let first = self.read.nodes.len();
        self.open.clear();
        loop {
            let place = self.read.nodes.len();
            if let Some(&(parent, _)) = self.open.last() {
                self.read.nodes[parent].arity += 1;
            }
            match self.cursor.dialect.is_tiburon() {
                true => self.tiburon_node(marks)?,
                false => self.node(if self.open.is_empty() { root } else { Place::Child })?,
            }
            if place + 2 > MAX_NODES.min(first + MAX_TREE_NODES) {
                self.check_nodes(first)?;
            }
            let is_open = self.open_bracket(place)?;
            while !self.open.is_empty() && self.closing_bracket() {
                self.open.pop();
            }
            let Some(&(parent, bracket)) = self.open.last() else { return Ok(()) };
            let is_first_child = is_open && parent == place;
            if !is_first_child && !self.cursor.dialect.is_tiburon() {
                self.cursor.eat(&[",", ";"]);
            }
            if !self.cursor.skip_lines()
                || self.cursor.sees_arrow() && !self.cursor.dialect.is_tiburon()
            {
                let hint = "add `)`; a comment ends the line";
                return Err(Diagnostic::error(bracket, "this bracket is never closed", hint));
            }
        }
    }

    fn term(&mut self, root: Place) -> Result<(), Diagnostic> {
        self.term_with(root, Marks::Neither)
    }

    fn check_nodes(&self, first: usize) -> Result<(), Diagnostic> {
        let (here, count) = (Span::new(self.cursor.at, self.cursor.at), self.read.nodes.len());
        if count - first > MAX_TREE_NODES {
            let limit = LimitReached::new(MAX_TREE_NODES, "nodes in one side of a rule");
            Err(faults::rule_too_large(here, &limit))
        } else if count > MAX_NODES {
            Err(faults::too_many(here, MAX_NODES, "nodes in all rules"))
        } else {
            Ok(())
        }
    }

    /// A bracket on a line of its own closes too, unless that takes a rule along.
    fn closing_bracket(&mut self) -> bool {
        let mut next = self.cursor;
        let is_closed = next.skip_lines() && next.rest().starts_with(')');
        if is_closed {
            self.cursor.at = next.at + 1;
        }
        is_closed
    }

    /// Takes the bracket after the node at `place`, if it holds that node's children.
    fn open_bracket(&mut self, place: usize) -> Result<bool, Diagnostic> {
        let mut after = self.cursor;
        let Some(bracket) = after.eat(&["("]) else { return Ok(false) };
        let is_apart = self.open.is_empty() && bracket.start > self.cursor.at;
        if is_apart
            && !after.dialect.is_tiburon()
            && self.is_remark(Cursor { at: bracket.start, ..after })
        {
            return Ok(false);
        } else if self.read.nodes[place].form != Form::Bare {
            let hint = "a variable stands for a whole subtree; quote a label with `.` or `:`";
            return Err(Diagnostic::error(bracket, "a variable cannot have children", hint));
        } else if self.open.len() == MAX_RULE_DEPTH {
            return Err(faults::rule_too_large(bracket, &LimitReached::rule_depth()));
        }
        self.cursor = after;
        self.read.nodes[place].form = Form::Bracketed;
        self.open.push((place, bracket));
        if matches!(self.read.keyword, Some((Kind::Unranked, _))) {
            self.regular_expression(bracket)?;
            self.read.nodes[place].arity = 1;
        }
        Ok(true)
    }

    /// Whether a bracket after a name and a blank holds a rule's number or its `for all`. In a grammar,
    /// `f (1)` is rather a tree.
    fn is_remark(&self, bracket: Cursor) -> bool {
        let is_numbered = label_length(bracket.rest()).is_some_and(|length| {
            let after = Cursor { at: bracket.at + length, ..bracket };
            let is_far = bracket.at > self.cursor.at + 1 || self.cursor.rest().starts_with('\t');
            let is_usual = !self.read.skipped.is_empty() || self.read.list(Holds::Finals).is_some();
            is_far || is_usual || after.has_arrow_on_line()
        });
        is_numbered || self.starts_schema(bracket)
    }

    /// Makes one node of all up to the partner of `bracket`.
    fn regular_expression(&mut self, bracket: Span) -> Result<(), Diagnostic> {
        let mut depth = 0_usize;
        while depth > 0 || !self.cursor.sees(&[")"]) {
            if !self.cursor.skip_lines() || self.cursor.sees_arrow() {
                let hint = "add its `)` before the arrow";
                return Err(Diagnostic::error(bracket, "this bracket is never closed", hint));
            } else if self.cursor.eat(&["("]).is_some() {
                depth += 1;
            } else if depth > 0 && self.cursor.eat(&[")"]).is_some() {
                depth -= 1;
            } else if self.cursor.eat(&["|", "*", "+", "?", ","]).is_none() {
                self.cursor.name("()|*+?,")?;
            }
        }
        self.push(
            Name::at(self.cursor.text, Span::new(bracket.end, self.cursor.at)),
            Form::Bare,
            0,
        );
        Ok(())
    }

    fn node(&mut self, place: Place) -> Result<(), Diagnostic> {
        let name = match self.cursor.name_at(place)? {
            Some(name) => name,
            None => {
                let (before, rest) = self.cursor.text.split_at(self.cursor.at);
                let is_comma =
                    rest.starts_with(",(") || rest.starts_with(",)") && before.ends_with('(');
                if !is_comma && !rest.starts_with('(') {
                    return Err(self.no_name());
                }
                self.cursor.take(usize::from(is_comma))
            }
        };
        self.push(name, Form::Bare, 0);
        Ok(())
    }

    fn no_name(&self) -> Diagnostic {
        let rest = self.cursor.rest();
        let (message, hint) = match rest.as_bytes().first() {
            Some(b'(') => ("this bracket has no label before it", "write `S(a b)`, not `(S a b)`"),
            Some(b')') if self.open.is_empty() => {
                ("this bracket closes nothing", "remove it, or open one before it")
            }
            Some(b',') => ("this comma follows no child", r#"remove it, or quote it: `","`"#),
            Some(b':') => ("this colon follows no variable", r#"write `x0:`, or quote it: `":"`"#),
            Some(b'.') => ("this dot follows no state", r#"write `q.x0`, or quote it: `"."`"#),
            _ => return self.cursor.expected("a name", HINT),
        };
        Diagnostic::error(Span::of(&rest[..1], self.cursor.text), message, hint)
    }

    /// A symbol, a variable or a call.
    fn tiburon_node(&mut self, marks: Marks) -> Result<(), Diagnostic> {
        self.cursor.skip_spaces();
        let name = self.cursor.tiburon_name(marks)?.ok_or_else(|| self.no_name())?;
        let form = match self.cursor.rest().as_bytes().first() {
            Some(b'.') if marks != Marks::Neither => Form::Dotted,
            Some(b':') if marks == Marks::Both => Form::Variable,
            _ => {
                self.push(name, Form::Bare, 0);
                return Ok(());
            }
        };
        self.cursor.at += 1;
        let child = self.cursor.tiburon_name(marks)?;
        if child.is_none() && form == Form::Dotted {
            let hint = "write `q.x0` with no spaces, or put a symbol that has a dot in quotes";
            let message = format!("no variable follows `{}.`", name.shown());
            return Err(Diagnostic::error(name.span(), message, hint));
        }
        self.push(name, form, u32::from(child.is_some()));
        child.into_iter().for_each(|child| self.push(child, Form::Bare, 0));
        Ok(())
    }

    pub fn tiburon_left(&mut self) -> Result<u32, Diagnostic> {
        let whole = Span::of(self.cursor.rest(), self.cursor.text);
        let is_grammar = self.cursor.dialect == Dialect::TiburonGrammar;
        let state =
            self.cursor.tiburon_name(if is_grammar { Marks::Neither } else { Marks::Dot })?;
        match state {
            Some(state) if is_grammar && self.cursor.is_at_line_end() => {
                self.push(state, Form::Bare, 0)
            }
            Some(state) if !is_grammar && self.cursor.eat(&["."]).is_some() => {
                self.push(state, Form::Dotted, 1);
                self.term_with(Place::Root, Marks::Both)?;
                if !self.cursor.is_at_line_end() {
                    return Err(after_tree(self.cursor));
                }
            }
            _ if is_grammar => {
                let hint = "write it like `q -> A(q b)`";
                return Err(Diagnostic::error(whole, "a rule starts with one state", hint));
            }
            _ => {
                let hint = "write the state, a dot and a pattern, as in `q.A(x0:)`";
                return Err(Diagnostic::error(whole, "this left side has no state", hint));
            }
        }
        Ok(1)
    }

    pub fn tiburon_right(&mut self) -> Result<u32, Diagnostic> {
        let is_grammar = self.cursor.dialect == Dialect::TiburonGrammar;
        let mut terms = 0;
        while !self.cursor.is_at_line_end() {
            if terms > 0 && self.cursor.sees(&[")"]) {
                return Err(after_tree(self.cursor));
            }
            self.term_with(Place::Root, if is_grammar { Marks::Neither } else { Marks::Dot })?;
            terms += 1;
        }
        Ok(terms)
    }
}

/// About the rest of the cursor's text, where a side should have ended.
pub(super) fn after_tree(cursor: Cursor) -> Diagnostic {
    let rest = cursor.rest().trim_start();
    let (message, hint) = match rest.as_bytes().first() {
        Some(b')') => ("this bracket closes nothing", "remove it, or open one before it"),
        Some(b'#') => {
            ("this is not a weight", "write a number, as in `# 0.5`; comments start with `%`")
        }
        Some(b'@') => ("this is not a tie", "end the rule like `# 0.5 @ 3`, in that order"),
        _ => (
            "this comes after the end of the tree",
            "a side is one tree; only a file with no brackets on the right makes strings",
        ),
    };
    Diagnostic::error(Span::of(rest, cursor.text), message, hint)
}

/// NLTK's `[0.6]`, with its length.
fn bracketed_weight(text: &str) -> Option<(f64, usize)> {
    let inside = text.strip_prefix('[')?;
    let end = inside.bytes().take(40).position(|byte| byte == b']')?;
    Some((number(inside[..end].trim())?, end + 2))
}

/// Of `(1)`, `(2a)` or `(R3)`, unless an arrow shows it to be the left side of an epsilon rule.
fn label_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('(')?;
    let end = inside.bytes().take(8).position(|byte| byte == b')')?;
    let digits = inside[..end].trim_start_matches('R').trim_end_matches(['a', 'b', 'c', 'd', '\'']);
    let is_left_side = Cursor::new(inside, end + 1).sees_arrow();
    (digits.parse::<u16>().is_ok() && !is_left_side).then_some(end + 2)
}

/// Past the `1.`, `(1)` or bullet that `cursor` is at, if more than an arrow or children follow.
fn after_number(mut cursor: Cursor) -> Option<Cursor> {
    let rest = cursor.rest();
    if !rest.starts_with(|c: char| c.is_ascii_digit() || "(R-*•".contains(c)) {
        return None;
    }
    let end = rest.char_indices().take(10).find(|(_, c)| c.is_whitespace())?.0;
    let digits = rest[..end].trim_start_matches(['(', 'R']).strip_suffix(['.', ')', ':']);
    let is_number = digits.is_some_and(|digits| digits.parse::<u16>().is_ok());
    cursor.at += end;
    let is_bullet = matches!(&rest[..end], "-" | "•" | "*") && !cursor.sees(&["("]);
    ((is_number || is_bullet) && !cursor.sees_arrow() && !{ cursor }.is_at_line_end())
        .then_some(cursor)
}
