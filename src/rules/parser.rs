//! Cuts a text into statements. What is none becomes a leftover, and the next line is read afresh.

use super::dialect::{TiburonLine, declared_type, number, tiburon_lines};
use super::statements::Leftover;
use super::{Cursor, Dialect, Holds, Kind, MAX_MESSAGES, Marks, Name, Rule, Side, Statements};
use crate::text::{Diagnostic, Severity, Span, faults, heading};

/// The largest numbers that any engine takes.
const MAX_RULES: usize = 2_000_000;
pub(super) const MAX_NODES: usize = 12_000_000;
/// Prose counts too, so this is more than anyone is shown.
const MAX_LEFTOVERS: usize = 10 * MAX_MESSAGES;

pub(super) struct Parser<'a> {
    pub cursor: Cursor<'a>,
    pub read: Statements<'a>,
    /// The node and the bracket of each term that is open.
    pub open: Vec<(usize, Span)>,
    /// Where the present automaton got its name.
    pub named_at: Option<usize>,
    /// Whether a `{` has opened the rules.
    pub is_in_braces: bool,
}

pub(super) fn parse(text: &str, dialect: Dialect) -> Statements<'_> {
    let mut parser = Parser {
        cursor: Cursor { dialect, ..Cursor::new(text, 0) },
        read: Statements { text, dialect, ..Statements::default() },
        open: Vec::new(),
        named_at: None,
        is_in_braces: false,
    };
    let outcome = match text.find('\u{1b}') {
        Some(at) => Err(Diagnostic::error(
            Span::new(at, at + 1),
            "the text has a terminal's colour codes",
            "save it without colours",
        )),
        None if is_dtd(text) => {
            parser.read.keyword = Some((Kind::Dtd, Span::default()));
            Ok(())
        }
        None if dialect.is_tiburon() => parser.tiburon_statements(),
        None => parser.statements(),
    };
    parser.read.faults.extend(outcome.err());
    parser.read.settle();
    parser.read
}

fn is_dtd(text: &str) -> bool {
    let has_title = || text.lines().take(5).any(|line| line.starts_with("<!ELEMENT"));
    ["<!", "<?"].iter().any(|start| text.trim_start().starts_with(start)) || has_title()
}

impl<'a> Parser<'a> {
    fn statements(&mut self) -> Result<(), Diagnostic> {
        while self.cursor.skip_lines() && self.read.leftovers.len() < MAX_LEFTOVERS {
            let is_symbol = self.cursor.rest().starts_with(",(") && self.is_at_line_start();
            if let Some(brace) = self.cursor.eat(&["}", "\\}"]) {
                if !std::mem::take(&mut self.is_in_braces) && self.read.faults.len() < MAX_MESSAGES
                {
                    let hint = "remove it, or start the rules with `Δ = {`";
                    self.read.faults.push(Diagnostic::error(
                        brace,
                        "this `}` closes nothing",
                        hint,
                    ));
                }
                self.cursor.eat(&["."]);
                continue;
            } else if !is_symbol && self.cursor.eat(&[",", ";", "\\\\"]).is_some() {
                self.cursor.eat(&["."]);
                continue;
            }
            self.skip_number();
            let start = self.cursor;
            let outcome = self.attempt(|parser| {
                if parser.keyword() || parser.lone_name() { Ok(()) } else { parser.statement() }
            });
            if let Err(fault) = outcome {
                // The brace may have been on the line that is lost.
                self.is_in_braces |= start.line().contains('{');
                self.leave(Span::of(start.line(), start.text), fault)?;
                self.cursor.skip_line();
            }
            self.check_size(Span::of(&start.rest()[..0], start.text))?;
        }
        if self.cursor.skip_lines() {
            let span = Span::of(self.cursor.line(), self.cursor.text);
            return Err(faults::too_many(span, MAX_LEFTOVERS, "lines that are no rules"));
        }
        Ok(())
    }

    fn statement(&mut self) -> Result<(), Diagnostic> {
        if !self.starts_rule() && self.declaration()? { Ok(()) } else { self.rule() }
    }

    /// A quick look, which spares most lines the search for a header.
    fn starts_rule(&self) -> bool {
        let mut after = self.cursor;
        let is_named = after.name("(=").is_ok_and(|name| name.is_some());
        let has_children =
            after.rest().starts_with('(') && !after.rest()[1..].starts_with(char::is_numeric);
        is_named && (has_children || after.sees_arrow())
    }

    /// Takes back all that `read` did, if it fails.
    pub fn attempt<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let Statements { nodes, sides, skipped, .. } = &self.read;
        let (cursor, nodes, sides, skipped) =
            (self.cursor, nodes.len(), sides.len(), skipped.len());
        let outcome = read(self);
        if outcome.is_err() {
            self.cursor = cursor;
            self.read.nodes.truncate(nodes);
            self.read.sides.truncate(sides);
            self.read.skipped.truncate(skipped);
        }
        outcome
    }

    /// A limit ends the reading.
    pub fn leave(&mut self, span: Span, fault: Diagnostic) -> Result<(), Diagnostic> {
        if fault.severity == Severity::Limit {
            return Err(fault);
        }
        self.read.leftovers.push(Leftover { span, fault });
        Ok(())
    }

    fn check_size(&self, place: Span) -> Result<(), Diagnostic> {
        match self.read.rules.len() > MAX_RULES {
            true => Err(faults::too_many(place, MAX_RULES, "rules in one text")),
            false => Ok(()),
        }
    }

    pub fn is_at_line_start(&self) -> bool {
        let before = self.cursor.text[..self.cursor.at].trim_end_matches([' ', '\t', '\u{feff}']);
        before.is_empty() || before.ends_with('\n')
    }

    /// Whether `word` is the left side of some rule, and so no keyword.
    pub fn has_rules(&self, word: &str) -> bool {
        let lines = self.cursor.text.lines().take(10_000);
        let mut rests = lines.filter_map(|line| line.trim_start().strip_prefix(word));
        rests.any(|rest| Cursor::new(rest, 0).sees_arrow())
    }

    /// A keyword comes before all rules. A quantifier or a star stands for a forgotten one.
    fn keyword(&mut self) -> bool {
        if !self.read.rules.is_empty() || self.read.keyword.is_some() {
            return false;
        }
        let (start, mut after) = (self.cursor, self.cursor);
        let word = after.name("(:=").ok().flatten().map_or("", |name| name.text);
        let is_alone = { after }.is_at_line_end();
        after.eat(&[":", "="]);
        let has_no_states = || {
            self.read
                .lists
                .iter()
                .all(|list| list.holds == Holds::Symbols || list.header.text == "F")
                && !start.text.contains("\nFinal States")
        };
        let is_quantified = || {
            let mut formula = start.past_definiendum();
            formula.eat(&["∀", "∃", "forall ", "exists "]).is_some()
                && formula.rest().trim_start().starts_with(char::is_alphabetic)
        };
        let has_star = || ["*□", "*,□"].iter().any(|star| start.line().contains(star));
        let (kind, end) = match word.to_ascii_lowercase().as_str() {
            "unranked" if is_alone => (Kind::Unranked, after.at),
            "stepwise" if is_alone => (Kind::Stepwise, after.at),
            "expression" if !after.has_arrow_on_line() => (Kind::Expression, after.at),
            "formula" => (Kind::Formula, after.at),
            _ if is_quantified() => (Kind::Formula, start.at),
            _ if has_star() && !start.has_arrow_on_line() => (Kind::Expression, start.at),
            _ => return false,
        };
        let takes_the_rest = matches!(kind, Kind::Expression | Kind::Formula);
        if takes_the_rest && !has_no_states() || self.has_rules(word) {
            return false;
        }
        self.read.keyword = Some((kind, Span::new(start.at, end)));
        self.cursor.at = if takes_the_rest { start.text.len() } else { end };
        true
    }

    /// Takes the start state.
    fn lone_name(&mut self) -> bool {
        if !self.read.rules.is_empty() && !self.starts_file() || !self.is_at_line_start() {
            return false;
        }
        let mut after = self.cursor;
        let Ok(Some(name)) = after.name_at(super::Place::Root) else { return false };
        let is_start = after.is_at_line_end()
            && (self.has_rules(name.text) || !super::declarations::is_header(name.text))
            && !name.text.contains(['=', '{', '>'])
            && self.start(name);
        if is_start {
            self.cursor = after;
        }
        is_start
    }

    /// Of several files in one editor, the first has the start state that counts.
    fn start(&mut self, name: Name<'a>) -> bool {
        if self.read.rules.is_empty() && self.read.leftovers.len() < 2 && self.read.start.is_none()
        {
            self.read.start = Some(name);
        } else if self.starts_file() {
            self.read.skipped.push(name.span());
        } else {
            return false;
        }
        true
    }

    /// Whether only blanks and comments lie between here and the heading of a further file.
    fn starts_file(&self) -> bool {
        let mut above = self.cursor.text[..self.cursor.at].rsplit('\n').skip(1).take(100);
        let is_remark = |line: &str| line.trim().is_empty() || line.starts_with(['%', '#']);
        self.is_at_line_start()
            && above
                .find(|line| !is_remark(line) || heading::name_in(line).is_some())
                .is_some_and(is_remark)
    }

    /// Each line is one statement.
    fn tiburon_statements(&mut self) -> Result<(), Diagnostic> {
        let text = self.read.text;
        if declared_type(text).is_some_and(|name| !["RTG", "CFG"].contains(&name))
            && !text.contains("->")
        {
            return Ok(());
        }
        for (number, line) in tiburon_lines(text).enumerate() {
            let span = Span::of(line, text);
            self.cursor = Cursor { text: &text[..span.end], at: span.start, ..self.cursor };
            self.read.faults.extend(
                odd_character(text, line).filter(|_| self.read.faults.len() < MAX_MESSAGES),
            );
            let outcome = match TiburonLine::split(line) {
                Some(parts) => self.attempt(|parser| parser.tiburon_rule(&parts, span)),
                None => self.tiburon_start(span, number == 0),
            };
            if let Err(fault) = outcome
                && self.read.leftovers.len() < MAX_LEFTOVERS
            {
                self.leave(span, fault)?;
            }
            self.check_size(span)?;
        }
        Ok(())
    }

    fn tiburon_start(&mut self, line: Span, is_first: bool) -> Result<(), Diagnostic> {
        let name = { self.cursor }.tiburon_name(Marks::Neither).ok().flatten();
        if name.is_some_and(|name| name.span() == line && self.start(name)) {
            return Ok(());
        }
        let (message, hint) = match is_first {
            true => (
                "the first line is not a state",
                "it holds the one start state; a title or comment starts with `%`",
            ),
            false => (
                "this line has no `->`",
                "after the one start state, each line is a rule; comments start with `%`",
            ),
        };
        Err(Diagnostic::error(line, message, hint))
    }

    fn tiburon_rule(&mut self, parts: &TiburonLine<'a>, span: Span) -> Result<(), Diagnostic> {
        let (text, first) = (self.read.text, self.read.sides.len() as u32);
        let [left, right] = [parts.left, parts.right].map(|part| Span::of(part, text));
        if parts.right.is_empty() {
            let hint = "write a tree after the arrow, or `*e*` for the empty string";
            return Err(Diagnostic::error(span, "this rule has no right side", hint));
        }
        self.cursor = Cursor { text: &text[..left.end], at: left.start, ..self.cursor };
        self.side(Self::tiburon_left)?;
        self.cursor = Cursor { text: &text[..right.end], at: right.start, ..self.cursor };
        let Side { weight, .. } = self.side(Self::tiburon_right)?;
        let too_large = |written: &str| {
            Diagnostic::error(
                span,
                format!("the weight `{written}` is too large"),
                "keep it under 1e308",
            )
        };
        *weight = parts
            .weight
            .map(|written| number(written).ok_or_else(|| too_large(written)))
            .transpose()?;
        let (lefts, rights) = (first..first + 1, first + 1..first + 2);
        self.read.rules.push(Rule {
            span,
            lefts,
            rights,
            right,
            is_equation: false,
            tie: parts.tie,
        });
        Ok(())
    }
}

/// Warns of a character that looks like syntax but, to Tiburon, is part of a symbol.
fn odd_character(text: &str, line: &str) -> Option<Diagnostic> {
    if line.is_ascii() {
        return None;
    }
    let odd = |c: char| !c.is_ascii() && c.is_whitespace() || "“”\u{200b}\u{feff}".contains(c);
    let found = line.split('"').step_by(2).flat_map(|unquoted| unquoted.matches(odd)).next()?;
    let (message, hint) = if found.contains(['“', '”']) {
        ("this curly quote is read as part of a symbol", "quote with a straight `\"`")
    } else {
        ("this no-break or unusual space is read as part of a symbol", "type a plain space")
    };
    Some(Diagnostic::warning(Span::of(found, text), message, hint))
}
