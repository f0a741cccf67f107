//! Reads headers, lists and rules by tokens, and resumes at the next line after a mistake.

use std::borrow::Cow;
use std::ops::Range;

use super::tokens::{HEADERS, Kind, OTHER_SECTIONS, Token, Tokens};
use crate::automata::automaton::check_size;
use crate::automata::{Automaton, MAX_RULES, StateId};
use crate::limits::LimitReached;
use crate::prose::shortened;
use crate::text::{Diagnostic, Span, heading};

/// More messages than this would only bury the first.
pub(super) const MAX_MESSAGES: usize = 100;
const RECENT: usize = 256;
const RULE_HINT: &str = "write a rule as `f(p, q) -> r`, or as `a -> q` for a leaf";

pub(super) struct Name<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
}

impl<'a> From<Token<'a>> for Name<'a> {
    fn from(token: Token<'a>) -> Self {
        Self { text: token.name(), span: token.span() }
    }
}

pub(super) struct WrittenRule<'a> {
    /// `None` in `(p) -> q`.
    pub head: Option<Token<'a>>,
    /// A range of `Written::children`; `None` if there are no brackets.
    pub children: Option<Range<u32>>,
    pub target: StateId,
    pub span: Span,
}

/// What the text says, before bare left sides are told apart as leaves or states.
pub(super) struct Written<'a> {
    /// Holds the name and the states, but no rules yet.
    pub automaton: Automaton,
    /// Where each state is first named, and whether `States` lists it.
    pub mentions: Vec<(Span, bool)>,
    pub ops: Vec<(Name<'a>, usize)>,
    pub finals: Option<Vec<(StateId, Span)>>,
    pub rules: Vec<WrittenRule<'a>>,
    pub children: Vec<StateId>,
    pub diagnostics: Vec<Diagnostic>,
    /// Where its own part of the text starts, if it has a name.
    pub start: Option<usize>,
    /// The automata that follow it in the text, each with where it starts.
    pub others: Vec<(Name<'a>, usize)>,
}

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
    /// They become states last, so that states are numbered in the order of the rules.
    finals: Vec<Name<'a>>,
    /// States with short names that were named lately, which spares most look-ups.
    recent: [(u64, StateId); RECENT],
}

pub(super) fn parse(text: &str) -> Written<'_> {
    // Room that is never used costs less than moving to more.
    let rules = (text.len() / 16).min(1 << 16);
    let written = Written {
        automaton: Automaton::new("A"),
        mentions: Vec::new(),
        ops: Vec::new(),
        finals: None,
        rules: Vec::with_capacity(rules),
        children: Vec::with_capacity(2 * rules),
        diagnostics: Vec::new(),
        start: None,
        others: Vec::new(),
    };
    let tokens = Tokens::new(text);
    let mut parser = Parser {
        tokens,
        section: Section::Rules,
        written,
        pending: Vec::new(),
        finals: Vec::new(),
        recent: [(0, StateId::new(0)); RECENT],
    };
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
    for name in std::mem::take(&mut parser.finals) {
        let state = parser.state(&name);
        parser.written.finals.get_or_insert_default().push((state, name.span));
    }
    parser.written
}

impl<'a> Parser<'a> {
    fn check_size(&self) -> Result<(), LimitReached> {
        let Written { mentions, rules, children, ops, .. } = &self.written;
        if ops.len() > MAX_RULES {
            return Err(LimitReached::new(MAX_RULES, "symbols in one automaton"));
        }
        check_size(
            mentions.len().max(self.finals.len()),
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
        } else if self.section == Section::Rules || !this.is_name() {
            self.rule();
        } else {
            self.list_item();
        }
    }

    /// A further automaton starts with its name, or with its own `Ops` before that.
    fn starts_other_automaton(&self) -> bool {
        let is_name = |it: &Tokens| it.this.text == "Automaton" && it.next.is_name();
        let mut ahead = self.tokens;
        let has_first = self.written.start.is_some()
            || !self.written.rules.is_empty() && self.written.finals.is_some();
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
            self.written.finals.get_or_insert_default();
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
            (Section::Ops, None) => self.written.diagnostics.push(Diagnostic::error(
                token.span(),
                format!("`{}` does not say how many children it has", shortened(token.text, 40)),
                "write each symbol with a number, as in `Ops a:0 f:2`",
            )),
            (Section::States, _) => {
                let state = self.state(&name);
                self.written.mentions[state.index()].1 = true;
            }
            _ => self.finals.push(name),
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

    /// The state that a token in a rule names.
    #[inline(always)]
    fn state_in_rule(&mut self, token: Token) -> StateId {
        if token.text.len() >= size_of::<u64>() {
            return self.state(&token.into());
        }
        let key = token.text.bytes().fold(1, |key, byte| key << 8 | u64::from(byte));
        let line = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize % RECENT;
        if self.recent[line].0 != key {
            self.recent[line] = (key, self.state(&token.into()));
        }
        self.recent[line].1
    }

    fn state(&mut self, name: &Name) -> StateId {
        let state = self.written.automaton.state(&name.text);
        if state.index() == self.written.mentions.len() {
            self.written.mentions.push((name.span, false));
        }
        state
    }

    /// Says whether there were any.
    fn printed_rules(&mut self) -> bool {
        let (mut rules, before) = (self.tokens.printed_rules(), self.written.rules.len());
        while self.check_size().is_ok()
            && let Some((head, target)) = rules.next(&mut self.pending)
        {
            self.add_rule(Some(head), true, target, head.span().to(target.span()));
        }
        self.pending.clear();
        self.tokens.resume(&rules);
        self.written.rules.len() > before
    }

    fn rule(&mut self) {
        let start = self.tokens;
        let Err(expected) = self.whole_rule() else { return };
        let found = self.tokens.this;
        self.tokens = start;
        let line = self.tokens.skip_line();
        let diagnostic = if found.kind == Kind::Unclosed {
            Diagnostic::error(found.span(), "this quotation is never closed", "end it with `\"`")
        } else if expected == Expected::Arrow && start.next.kind != Kind::Open {
            let hint = format!("{RULE_HINT}, and start a comment with `#`");
            Diagnostic::error(line, "this line is neither a rule nor a header", hint)
        } else if found.span().start >= line.end {
            Diagnostic::error(line, "this rule is unfinished", RULE_HINT)
        } else if expected == Expected::Child && found.kind == Kind::Open {
            let hint = "give the inner symbol a rule and a state of its own";
            Diagnostic::error(found.span(), "the children in a rule are states, not trees", hint)
        } else {
            let message =
                format!("expected {}, found `{}`", expected.words(), shortened(found.text, 40));
            Diagnostic::error(found.span(), message, RULE_HINT)
        };
        self.written.diagnostics.push(diagnostic);
    }

    /// On failure, the current token is the one that does not fit.
    fn whole_rule(&mut self) -> Result<(), Expected> {
        let first = self.tokens.this;
        let head = first.is_name().then(|| self.tokens.take());
        let bracketed = self.tokens.this.kind == Kind::Open;
        self.pending.clear();
        if bracketed {
            self.tokens.take();
            while self.tokens.this.is_name() && self.check_size().is_ok() {
                self.pending.push(self.tokens.take());
                if self.tokens.this.kind == Kind::Separator && self.tokens.next.is_name() {
                    self.tokens.take();
                }
            }
            self.expect(Kind::Close, Expected::Child)?;
        }
        if head.is_none() && self.pending.len() != 1 {
            self.tokens.this = first;
            return Err(Expected::Symbol);
        }
        self.expect(Kind::Arrow, Expected::Arrow)?;
        let Tokens { this: target, next, .. } = self.tokens;
        let starts_next_rule = target.starts_line && !next.starts_line;
        if !target.is_name() || starts_next_rule {
            return Err(Expected::Target);
        }
        self.tokens.take();
        if !next.starts_line && !self.another_rule_follows() {
            return Err(Expected::EndOfRule);
        }
        self.add_rule(head, bracketed, target, first.span().to(target.span()));
        Ok(())
    }

    /// Takes the children from `pending`.
    #[inline(always)]
    fn add_rule(&mut self, head: Option<Token<'a>>, bracketed: bool, target: Token, span: Span) {
        let from = self.written.children.len();
        for position in 0..self.pending.len() {
            let child = self.state_in_rule(self.pending[position]);
            self.written.children.push(child);
        }
        self.pending.clear();
        let children = bracketed.then_some(from as u32..self.written.children.len() as u32);
        let target = self.state_in_rule(target);
        self.written.rules.push(WrittenRule { head, children, target, span });
    }

    fn another_rule_follows(&self) -> bool {
        let Tokens { this, next, .. } = self.tokens;
        this.kind == Kind::Separator
            || HEADERS.contains(&this.text)
            || (this.is_name() && matches!(next.kind, Kind::Open | Kind::Arrow))
    }

    fn expect(&mut self, kind: Kind, expected: Expected) -> Result<(), Expected> {
        if self.tokens.this.kind != kind {
            return Err(expected);
        }
        self.tokens.take();
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Expected {
    Symbol,
    Child,
    Arrow,
    Target,
    EndOfRule,
}

impl Expected {
    fn words(self) -> &'static str {
        match self {
            Self::Symbol => "a symbol",
            Self::Child => "a state or `)`",
            Self::Arrow => "`->`",
            Self::Target => "a state",
            Self::EndOfRule => "the rule to end after its one target state",
        }
    }
}
