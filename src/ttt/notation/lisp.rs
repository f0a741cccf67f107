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

    /// Passes over each `#+FEATURE` and `#-FEATURE`, and over the next form if the test fails.
    fn next(&mut self) -> Option<Self::Item> {
        // How many forms are still to be passed over, how deep in one it is, and the first test that failed.
        let (mut owed, mut depth, mut failed) = (0, 0, None);
        loop {
            let (token, span) = match self.token() {
                Some(Ok(token)) => token,
                None if depth > 0 => {
                    let message = "the form that this switches off is never closed";
                    return failed.map(|span| Err(Diagnostic::error(span, message, "add a `)`")));
                }
                other => return other,
            };
            if let Some(holds) = self.conditional(span) {
                owed += usize::from(!holds && depth == 0);
                failed = failed.or((!holds).then_some(span));
                continue;
            }
            match token {
                _ if owed == 0 || token == Token::Close && depth == 0 => {
                    return Some(Ok((token, span)));
                }
                Token::Prefix(_) => continue,
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                Token::Atom => {}
            }
            owed -= usize::from(depth == 0);
        }
    }
}

impl Lexer<'_> {
    /// If the token at `span` starts a reader conditional, reads its test and says whether it holds.
    /// The features are those that every Common Lisp has.
    fn conditional(&mut self, span: Span) -> Option<bool> {
        let name = self.text[span.range()].strip_prefix('#')?.strip_prefix(['+', '-'])?;
        let is_feature = |name: &str| {
            ["common-lisp", "ansi-cl"]
                .iter()
                .any(|known| known.eq_ignore_ascii_case(name.trim_start_matches(':')))
        };
        let is_wanted = self.text[span.range()].starts_with("#+");
        if name.starts_with(|c: char| c.is_alphabetic() || c == ':') {
            return Some(is_feature(name) == is_wanted);
        } else if !name.is_empty() || !self.text[self.at..].starts_with('(') {
            return None;
        }
        // Each open list, with its operator and its value so far.
        let mut open: Vec<(Option<String>, bool)> = Vec::new();
        loop {
            let value = match self.token()?.ok()? {
                (Token::Open, _) => {
                    open.push((None, false));
                    continue;
                }
                (Token::Close, _) => open
                    .pop()
                    .map(|(operator, value)| value != (operator.as_deref() == Some("not")))?,
                (_, span) if open.last()?.0.is_some() => is_feature(&self.text[span.range()]),
                (_, span) => {
                    let operator = self.text[span.range()].trim_start_matches(':').to_lowercase();
                    *open.last_mut()? = (Some(operator.clone()), operator == "and");
                    continue;
                }
            };
            match open.last_mut() {
                Some((Some(operator), all)) if operator == "and" => *all &= value,
                Some((_, any)) => *any |= value,
                None => return Some(value == is_wanted),
            }
        }
    }

    fn token(&mut self) -> Option<Result<(Token, Span), Diagnostic>> {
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
    if typed.bytes().all(|byte| byte.is_ascii() && !b"\"\\|".contains(&byte)) {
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

fn in_bars(name: &str) -> String {
    format!("|{}|", name.replace('\\', "\\\\").replace('|', "\\|"))
}

/// Bars go only round a name that Lisp would not read back without them.
pub(in crate::ttt) fn quote_if_needed(name: &str) -> String {
    let is_special = |c: char| is_space(c) || c.is_lowercase() || "()|\\;\"'`,:".contains(c);
    let misleads = name.starts_with('#') || name == "NIL" || name.bytes().all(|byte| byte == b'.');
    let is_other_number = canonical_number(name).is_some_and(|number| number != name);
    if name.contains(is_special) || misleads || is_other_number {
        in_bars(name)
    } else {
        name.into()
    }
}

/// Treebanks have labels such as `nmod:poss`, so a prefix goes only if it is TTT's own, or if what
/// follows can be nothing but a predicate, a function, a variable or a definition.
fn without_package(typed: &str) -> &str {
    let Some((package, name)) = typed.split_once(':') else { return typed };
    let name = name.strip_prefix(':').unwrap_or(name);
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_lisp = stem.starts_with(char::is_alphabetic) && stem.ends_with(['?', '!'])
        || ["_!", "_?", "_*", "_+"].iter().any(|sign| name.starts_with(sign))
        || name.len() > 2 && name.starts_with('*') && name.ends_with('*')
        || super::forms::is_keyword(name);
    let is_package = package.starts_with(char::is_alphabetic)
        && package.chars().all(|c| c.is_alphanumeric() || "-_./".contains(c));
    if is_package && !name.is_empty() && (is_lisp || package.eq_ignore_ascii_case("ttt")) {
        name
    } else {
        typed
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
        let typed = without_package(typed);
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
        let block_end = || text[start..].find("\n(").map_or(text.len(), |at| start + at + 1);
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
