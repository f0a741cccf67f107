//! Reads headers, lists and rules by tokens, and resumes at the next line after a mistake.

use super::tokens::{HEADERS, Kind, OTHER_SECTIONS, Token, Tokens};
use super::written::{Name, Written};
use crate::automata::MAX_RULES;
use crate::automata::automaton::check_size;
use crate::automata::reading::Cursor;
use crate::automata::textbook::{Sheet, add_statement};
use crate::limits::LimitReached;
use crate::prose::shortened;
use crate::text::{Diagnostic, Span, heading};

/// More messages than this would only bury the first.
pub(in crate::automata) const MAX_MESSAGES: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Ops,
    Name,
    States,
    Finals,
    Rules,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    section: Section,
    written: Written<'a>,
    /// The children of the rule being read. They become states only if the rule is whole.
    pending: Vec<Token<'a>>,
}

/// Reads `text` from the offset `from` on.
pub(super) fn parse(text: &str, from: usize) -> Written<'_> {
    let (tokens, written) = (Tokens::starting_at(text, from), Written::new(text));
    let mut parser = Parser { tokens, section: Section::Rules, written, pending: Vec::new() };
    if let Some(at) = text.find('\u{1b}') {
        let (message, hint) = ("the text has a terminal's colour codes", "save it without colours");
        parser.written.diagnostics.push(Diagnostic::error(Span::new(at, at + 1), message, hint));
        return parser.written;
    }
    while parser.tokens.this.kind != Kind::End && parser.written.diagnostics.len() < MAX_MESSAGES {
        let span = parser.tokens.this.span();
        parser.item();
        if let Err(limit) = parser.check_size() {
            let hint = "split the automaton into smaller ones";
            parser.written.diagnostics.push(Diagnostic::limit(span, &limit, hint));
            break;
        }
    }
    parser.written
}

pub(in crate::automata) fn without_arity(symbol: Token) -> Diagnostic {
    Diagnostic::error(
        symbol.span(),
        format!("`{}` does not say how many children it has", shortened(symbol.text, 40)),
        "write each symbol with a number, as in `Ops a:0 f:2`",
    )
}

impl<'a> Parser<'a> {
    fn check_size(&self) -> Result<(), LimitReached> {
        let Written { mentions, rules, children, ops, final_names, .. } = &self.written;
        if ops.len() > MAX_RULES {
            return Err(LimitReached::new(MAX_RULES, "symbols in one automaton"));
        }
        check_size(
            mentions.len().max(final_names.as_ref().map_or(0, Vec::len)),
            rules.len(),
            children.len() + self.pending.len(),
        )
    }

    fn item(&mut self) {
        let Tokens { this, next, .. } = self.tokens;
        let starts_rule = matches!(next.kind, Kind::Open | Kind::Arrow) && !next.starts_line;
        if this.kind == Kind::Separator {
            self.tokens.take();
        } else if starts_rule || this.kind == Kind::Open {
            self.section = Section::Rules;
            if !self.printed_rules() {
                self.rule();
            }
        } else if self.starts_other_automaton() {
            self.pass_other_automata();
        } else if self.starts_other_section() {
            self.pass_section();
        } else if let Some(section) = self.header() {
            if section == Section::Name {
                self.written.start = Some(this.span().start);
            }
            self.section = section;
        } else if self.section == Section::Rules || !this.is_name() || self.starts_broken_rule() {
            self.rule();
        } else {
            self.list_item();
        }
    }

    /// A list may go on over several lines, but not into one that was meant as a rule.
    fn starts_broken_rule(&self) -> bool {
        let Tokens { this, text, .. } = self.tokens;
        let line = || Cursor::new(text, this.span().start).line();
        let is_meant = |line: &str| {
            let signs = ["(", "=", " > ", "<-", "←", "⇒", "//", "-- "];
            (Cursor::find_arrow(line).is_some() || signs.iter().any(|it| line.contains(it)))
                && !HEADERS.iter().any(|it| line.contains(it))
                && !line.contains(['"', '“'])
        };
        this.starts_line && self.section != Section::Ops && is_meant(line())
    }

    /// A further automaton starts with its name, or with its own `Ops` before that.
    fn starts_other_automaton(&self) -> bool {
        let is_name = |it: &Tokens| it.this.text == "Automaton" && it.next.is_name();
        let mut ahead = self.tokens;
        let has_first = self.written.start.is_some()
            || !self.written.rules.is_empty() && self.written.final_names.is_some();
        if ahead.this.text == "Ops" && has_first {
            ahead.take();
            while ahead.this.is_name() && !HEADERS.contains(&ahead.this.text) {
                ahead.take();
            }
        }
        // The files of one editor are one automaton, since the reader has put them together.
        let since =
            || &self.tokens.text[self.written.start.unwrap_or(0)..self.tokens.this.span().start];
        has_first && is_name(&ahead) && heading::all(since()).next().is_none()
    }

    fn pass_other_automata(&mut self) {
        let mut start = Some(self.tokens.this.span().start);
        while self.tokens.this.kind != Kind::End {
            let token = self.tokens.take();
            if token.text == "Ops" && token.starts_line {
                start.get_or_insert(token.span().start);
            } else if token.text == "Automaton" && self.tokens.this.is_name() {
                let start = start.take().unwrap_or(token.span().start);
                self.written.others.push((self.tokens.this.into(), start));
            }
        }
    }

    /// Only in a file with `Ops`, and never among states, which may have any name.
    fn starts_other_section(&self) -> bool {
        let Tokens { this, next, .. } = self.tokens;
        let is_state = match self.section {
            Section::States | Section::Finals => !matches!(this.text, "Description" | "Prior"),
            _ => false,
        };
        let is_alone = this.starts_line || self.section == Section::Ops;
        is_alone
            && !is_state
            && OTHER_SECTIONS.contains(&this.text)
            && !next.text.starts_with(':')
            && !self.written.ops.is_empty()
    }

    /// An approximation has states of its own, so what follows the rules ends only at a further automaton.
    fn pass_section(&mut self) {
        let is_last = self.tokens.take().text != "Prior" && !self.written.rules.is_empty();
        let ends = |token: Token| match token.text {
            "Automaton" => true,
            text => token.kind == Kind::End || !is_last && HEADERS.contains(&text),
        };
        while !ends(self.tokens.this) {
            self.tokens.take();
        }
    }

    /// Reads a header. At the start of a line it may be in any case and end in a colon.
    fn header(&mut self) -> Option<Section> {
        let Tokens { this, next, .. } = self.tokens;
        let is = |token: Token, header: &str| {
            let loose = token.text.strip_suffix(':').unwrap_or(token.text);
            token.text == header || (this.starts_line && loose.eq_ignore_ascii_case(header))
        };
        let header = HEADERS.into_iter().find(|header| is(this, header))?;
        let two_words = !next.starts_line && (is(next, "States") || is(next, "State"));
        let section = match header {
            "Ops" => Section::Ops,
            "Automaton" => Section::Name,
            "States" => Section::States,
            "Transitions" => Section::Rules,
            // Alone, the word is more likely a state called "final".
            _ if two_words
                || this.text.ends_with(':')
                || (this.starts_line && !next.starts_line) =>
            {
                Section::Finals
            }
            _ => return None,
        };
        self.tokens.take();
        if section == Section::Finals {
            self.written.final_names.get_or_insert_default();
            if two_words {
                self.tokens.take();
            }
        }
        if self.tokens.this.text == ":" {
            self.tokens.take();
        }
        Some(section)
    }

    fn list_item(&mut self) {
        let token = self.tokens.take();
        if self.section == Section::Name {
            self.written.automaton.name = token.name().into();
            // A title of several words is no mistake.
            while !self.tokens.this.starts_line && !HEADERS.contains(&self.tokens.this.text) {
                self.tokens.take();
            }
            self.section = Section::Rules;
            return;
        }
        let (name, arity) = self.name_and_arity(token);
        match (self.section, arity) {
            (Section::Ops, Some(arity)) => self.written.ops.push((name, arity)),
            (Section::Ops, None) => self.written.diagnostics.push(without_arity(token)),
            (Section::States, _) => self.written.list_state(&name),
            _ => self.written.final_names.get_or_insert_default().push(name),
        }
    }

    /// Splits `f:2`, which may have blanks around its colon.
    fn name_and_arity(&mut self, token: Token<'a>) -> (Name<'a>, Option<usize>) {
        let attached = token.text.rsplit_once(':').filter(|_| token.kind == Kind::Word);
        let mut after = self.tokens;
        let (name, digits) = match attached {
            Some((name, digits)) if !name.is_empty() => (name.into(), digits),
            _ if after.this.text.starts_with(':') => (token.name(), &after.take().text[1..]),
            _ => return (token.into(), None),
        };
        let digits = if digits.is_empty() { after.take().text } else { digits };
        match digits.parse::<u32>() {
            Ok(arity) => {
                self.tokens = after;
                (Name { text: name, span: token.span() }, Some(arity as usize))
            }
            Err(_) => (token.into(), None),
        }
    }

    /// Says whether there were any.
    fn printed_rules(&mut self) -> bool {
        let (mut rules, before) = (self.tokens.printed_rules(), self.written.rules.len());
        while self.check_size().is_ok()
            && let Some((head, target)) = rules.next(&mut self.pending)
        {
            let span = head.span().to(target.span());
            self.written.add_rule(Some(head), Some(&self.pending), target, span);
            self.pending.clear();
        }
        self.pending.clear();
        self.tokens.resume(&rules);
        self.written.rules.len() > before
    }

    /// What is no rule of Timbuk's is a textbook's, or a mistake.
    fn rule(&mut self) {
        let Tokens { text, this, .. } = self.tokens;
        if self.whole_rule().is_none() {
            let mut sheet = Sheet::new(text, this.span().start);
            match sheet.statement() {
                Ok(statement) => add_statement(&mut self.written, statement),
                Err(fault) => self.written.diagnostics.push(fault),
            }
            self.tokens = Tokens::starting_at(text, sheet.cursor.at.max(this.span().end));
            self.section = Section::Rules;
        }
        self.pending.clear();
    }

    fn whole_rule(&mut self) -> Option<()> {
        let first = self.tokens.this;
        let head = first.is_name().then(|| self.tokens.take());
        let bracketed = self.expect(Kind::Open).is_some();
        if bracketed {
            while self.tokens.this.is_name() && self.check_size().is_ok() {
                self.pending.push(self.tokens.take());
                if self.tokens.this.kind == Kind::Separator && self.tokens.next.is_name() {
                    self.tokens.take();
                }
            }
            self.expect(Kind::Close)?;
        }
        self.expect(Kind::Arrow).filter(|_| head.is_some() || self.pending.len() == 1)?;
        let Tokens { this: target, next, .. } = self.tokens;
        let starts_next_rule = target.starts_line && !next.starts_line;
        self.tokens.take();
        if !target.is_name() || starts_next_rule || !self.is_at_end_of_rule() {
            return None;
        }
        let children = bracketed.then_some(&self.pending[..]);
        self.written.add_rule(head, children, target, first.span().to(target.span()));
        Some(())
    }

    fn is_at_end_of_rule(&self) -> bool {
        let mut ahead = self.tokens;
        while ahead.this.kind == Kind::Separator && !ahead.this.starts_line {
            ahead.take();
        }
        let Tokens { this, next, .. } = ahead;
        let is_separated = this.start != self.tokens.this.start;
        this.starts_line
            || HEADERS.contains(&this.text)
            || is_separated
                && (this.kind == Kind::Open
                    || super::is_header_line(Cursor::new(ahead.text, this.span().start).line()))
            || (this.is_name()
                && matches!(next.kind, Kind::Open | Kind::Arrow)
                && !next.starts_line)
    }

    fn expect(&mut self, kind: Kind) -> Option<()> {
        (self.tokens.this.kind == kind).then(|| _ = self.tokens.take())
    }
}
