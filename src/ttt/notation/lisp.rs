//! As much of Lisp's reader as rule files use.

use crate::limits::{LimitReached, MAX_RULE_DEPTH};
use crate::text::{Diagnostic, Span, faults, is_space};
use crate::ttt::words::canonical_number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ttt) enum Token {
    Open,
    Close,
    /// `'` or `#'`, with the symbol that it abbreviates.
    Prefix(&'static str),
    Atom,
}

pub(in crate::ttt) struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at }
    }

    fn skip_comments(&mut self) -> Result<(), Diagnostic> {
        loop {
            let rest = self.text[self.at..].trim_start_matches(is_space);
            self.at = self.text.len() - rest.len();
            let starts_line = self.at == 0 || self.text[..self.at].ends_with('\n');
            if rest.starts_with(';') || starts_line && rest.starts_with("# ") {
                self.at += rest.find('\n').unwrap_or(rest.len());
            } else if rest.starts_with("#|") {
                let (start, mut depth) = (self.at, 0);
                while self.at == start || depth > 0 {
                    (depth, self.at) = match self.text.as_bytes()[self.at..] {
                        [b'#', b'|', ..] => (depth + 1, self.at + 2),
                        [b'|', b'#', ..] => (depth - 1, self.at + 2),
                        [_, ..] => (depth, self.at + 1),
                        [] => {
                            let span = Span::new(start, start + 2);
                            return Err(Diagnostic::error(
                                span,
                                "this comment never ends",
                                "add `|#`",
                            ));
                        }
                    };
                }
            } else {
                return Ok(());
            }
        }
    }

    /// The length of the symbol, number or string that `rest` starts with.
    fn atom(&self, rest: &str) -> Result<usize, Diagnostic> {
        let (mut chars, mut open) = (rest.char_indices(), None);
        while let Some((i, c)) = chars.next() {
            match (c, open) {
                ('\\', _) => _ = chars.next(),
                ('"', Some((_, '"'))) => return Ok(i + 1),
                ('|', Some((_, '|'))) => open = None,
                (_, Some(_)) => {}
                ('|', None) => open = Some((i, c)),
                ('"', None) if i == 0 => open = Some((i, c)),
                ('(' | ')' | ';' | '"', None) => return Ok(i),
                _ if is_space(c) => return Ok(i),
                _ => {}
            }
        }
        let Some((i, mark)) = open else { return Ok(rest.len()) };
        let span = Span::new(self.at + i, self.at + i + 1);
        let hint =
            format!("add the closing `{mark}`, or write `\\{mark}` for the character itself");
        Err(Diagnostic::error(span, format!("this `{mark}` is never closed"), hint))
    }
}

impl Iterator for Lexer<'_> {
    type Item = Result<(Token, Span), Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Err(fault) = self.skip_comments() {
            return Some(Err(fault));
        }
        let (start, rest) = (self.at, &self.text[self.at..]);
        let (token, length) = match rest.chars().next()? {
            '(' => (Token::Open, 1),
            ')' => (Token::Close, 1),
            '\'' => (Token::Prefix("QUOTE"), 1),
            // Word processors curl the quote before a list.
            '‘' | '’' if rest[3..].starts_with('(') => (Token::Prefix("QUOTE"), 3),
            '#' if rest.starts_with("#'") => (Token::Prefix("FUNCTION"), 2),
            _ => match self.atom(rest) {
                Ok(length) => (Token::Atom, length),
                Err(fault) => {
                    self.at = fault.span.end;
                    return Some(Err(fault));
                }
            },
        };
        self.at += length;
        Some(Ok((token, Span::new(start, self.at))))
    }
}

/// An atom's name, folded to upper case where it is not quoted, and whether any of it is.
/// A string's name keeps its quotation marks.
pub(in crate::ttt) fn unquote(typed: &str) -> (String, bool) {
    if typed.bytes().all(|it| it.is_ascii() && !b"\"\\|".contains(&it)) {
        return (typed.to_ascii_uppercase(), false);
    }
    let is_string = typed.starts_with('"');
    let (mut name, mut chars) = (String::new(), typed.chars());
    let (mut quoted, mut in_bars) = (is_string, false);
    while let Some(c) = chars.next() {
        match c {
            '\\' => {
                name.push(chars.next().unwrap_or(c));
                quoted = true;
            }
            '|' if !is_string => (quoted, in_bars) = (true, !in_bars),
            _ if in_bars || is_string => name.push(c),
            _ => name.extend(c.to_uppercase()),
        }
    }
    (name, quoted)
}

pub(in crate::ttt) fn in_bars(name: &str) -> String {
    format!("|{}|", name.replace('\\', "\\\\").replace('|', "\\|"))
}

/// Bars go only round a name that Lisp would not read back without them.
pub(in crate::ttt) fn quote_if_needed(name: &str) -> String {
    let is_special = |c: char| is_space(c) || c.is_lowercase() || "()|\\;\"'`,:".contains(c);
    let misleads = name.starts_with('#') || name == "NIL" || name.bytes().all(|it| it == b'.');
    let is_other_number = canonical_number(name).is_some_and(|number| number != name);
    if name.contains(is_special) || misleads || is_other_number {
        in_bars(name)
    } else {
        name.into()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Form<'a> {
    pub span: Span,
    /// `None` for a list.
    pub atom: Option<Atom<'a>>,
    pub members: Vec<Form<'a>>,
}

#[derive(Clone, Debug)]
pub(super) struct Atom<'a> {
    pub typed: &'a str,
    pub name: String,
    pub quoted: bool,
}

impl Atom<'_> {
    /// As a treebank would have it: in the case that it was typed in, without Lisp's quoting.
    pub fn word(&self) -> &str {
        if self.quoted { &self.name } else { self.typed }
    }
}

impl<'a> Form<'a> {
    fn list(span: Span, members: Vec<Self>) -> Self {
        Self { span, atom: None, members }
    }

    fn atom(span: Span, typed: &'a str) -> Self {
        let has = |prefix: &&str| {
            typed.len() > prefix.len()
                && typed.get(..prefix.len()).is_some_and(|it| it.eq_ignore_ascii_case(prefix))
        };
        let typed = &typed[["ttt::", "ttt:"].into_iter().find(has).map_or(0, str::len)..];
        let (name, quoted) = unquote(typed);
        let atom = (quoted || name != "NIL").then_some(Atom { typed, name, quoted });
        Self { span, atom, members: Vec::new() }
    }

    /// An atom's name; empty for a list.
    pub fn name(&self) -> &str {
        self.atom.as_ref().map_or("", |atom| &atom.name)
    }

    pub fn word(&self) -> &str {
        self.atom.as_ref().map_or("", Atom::word)
    }

    pub fn head(&self) -> &str {
        self.members.first().map_or("", Self::name)
    }

    /// The atoms and lists in it. Nesting is limited, so this can recurse.
    pub fn size(&self) -> usize {
        1 + self.members.iter().map(Self::size).sum::<usize>()
    }

    /// What is under a quote, or the form itself.
    pub fn unquoted(&self) -> &Self {
        match &self.members[..] {
            [_, inner] if matches!(self.head(), "QUOTE" | "FUNCTION") => inner,
            _ => self,
        }
    }
}

/// The forms of a file. After a mistake it goes on at the next bracket in the first column.
pub(super) fn read_forms(text: &str) -> impl Iterator<Item = Result<Form<'_>, Diagnostic>> {
    let (mut at, mut is_recovering) = (0, false);
    std::iter::from_fn(move || {
        let mut lexer = Lexer::new(text, at);
        let is_readable = lexer.skip_comments().is_ok();
        let start = if is_readable { lexer.at } else { at };
        let block_end = || text[start..].find("\n(").map_or(text.len(), |it| start + it + 1);
        let mut lexer = Lexer::new(if is_recovering { &text[..block_end()] } else { text }, start);
        match read_form(&mut lexer) {
            Ok(form) => {
                at = lexer.at;
                form.map(Ok)
            }
            Err(fault) => {
                at = if is_readable { block_end() } else { text.len() };
                is_recovering = true;
                Some(Err(read_form(&mut Lexer::new(&text[..at], start)).err().unwrap_or(fault)))
            }
        }
    })
}

/// Reads again a form that was found at `span`.
pub(super) fn form_at(text: &str, span: Span) -> Option<Form<'_>> {
    read_form(&mut Lexer::new(&text[..span.end], span.start)).ok().flatten()
}

pub(super) fn read_form<'a>(lexer: &mut Lexer<'a>) -> Result<Option<Form<'a>>, Diagnostic> {
    // Each open list, with whether it is a quotation, which closes after one form.
    let mut open: Vec<(Form, bool)> = Vec::new();
    while let Some((token, span)) = lexer.next().transpose()? {
        let mut form = match token {
            Token::Open | Token::Prefix(_) if open.len() == MAX_RULE_DEPTH => {
                return Err(faults::rule_too_large(span, &LimitReached::rule_depth()));
            }
            Token::Open => {
                open.push((Form::list(span, Vec::new()), false));
                continue;
            }
            Token::Prefix(name) => {
                open.push((Form::list(span, vec![Form::atom(span, name)]), true));
                continue;
            }
            Token::Atom => Form::atom(span, &lexer.text[span.range()]),
            Token::Close => match open.pop() {
                Some((list, false)) => Form { span: list.span.to(span), ..list },
                Some((quotation, true)) => return Err(quotes_nothing(quotation.span)),
                None => return Err(faults::closes_nothing(lexer.text, span.start)),
            },
        };
        while let Some((mut quotation, _)) = open.pop_if(|(_, quotes)| *quotes) {
            quotation.span = quotation.span.to(form.span);
            quotation.members.push(form);
            form = quotation;
        }
        match open.last_mut() {
            Some((list, _)) => list.members.push(form),
            None => return Ok(Some(form)),
        }
    }
    match open.last() {
        None => Ok(None),
        Some((quotation, true)) => Err(quotes_nothing(quotation.span)),
        Some((list, false)) => {
            let hint = match open.iter().filter(|(_, quotes)| !quotes).count() {
                1 => "add a `)`; a `;` starts a comment, so write that word as `|;|`".into(),
                missing => format!("add the {missing} missing `)`"),
            };
            Err(Diagnostic::error(list.span, "this `(` is never closed", hint))
        }
    }
}

fn quotes_nothing(span: Span) -> Diagnostic {
    Diagnostic::error(
        span,
        "nothing follows this quote",
        "write a quotation mark as a word in bars: `|''|`",
    )
}
