//! A place in a text whose punctuation depends on the notation. Names, quotes and comments are Timbuk's.

use crate::automata::timbuk::{Kind, Token, arrow_length, comment_length, is_blank, quotation};
use crate::prose::shortened;
use crate::text::{Diagnostic, Span};

/// Those that Timbuk's tokens do not have.
const MORE_ARROWS: [&str; 7] =
    ["-->", "::=", "↦", "\\rightarrow", "\\longrightarrow", "\\mapsto", "\\to"];

#[derive(Clone, Copy)]
pub(in crate::automata) struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
}

fn arrow_at(text: &str) -> Option<usize> {
    if text.starts_with(|c: char| c.is_ascii() && !"-:\\".contains(c)) {
        return None;
    }
    let is_whole = |arrow: &&str| {
        text.strip_prefix(*arrow).is_some_and(|rest| {
            !arrow.starts_with('\\') || !rest.starts_with(|c: char| c.is_ascii_alphabetic())
        })
    };
    MORE_ARROWS.into_iter().find(is_whole).map(str::len).or_else(|| arrow_length(text))
}

impl<'a> Cursor<'a> {
    /// What a line says is judged by this much of it, so that many rules on one line are no slower.
    const LOOKED_AT: usize = 400;

    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Passes blanks and comments, but no line end.
    pub fn skip_blanks(&mut self) {
        loop {
            let rest = self.rest().trim_start_matches(|c| c != '\n' && is_blank(c));
            self.at = self.text.len() - rest.len();
            match comment_length(rest).filter(|_| !rest.starts_with("#PCDATA")) {
                Some(length) => self.at += length,
                None => return,
            }
        }
    }

    /// Passes line ends too, and says whether any text is left.
    pub fn skip_lines(&mut self) -> bool {
        while self.is_at_line_end() && self.at < self.text.len() {
            self.at += 1;
        }
        self.at < self.text.len()
    }

    pub fn is_at_line_end(&mut self) -> bool {
        self.skip_blanks();
        self.rest().is_empty() || self.rest().starts_with('\n')
    }

    /// The start of what is left of the line, without its comment.
    pub fn line(&self) -> &'a str {
        let rest = self.rest();
        let rest = &rest[..rest.floor_char_boundary(Self::LOOKED_AT)];
        let line = rest.split('\n').next().unwrap_or(rest);
        let is_comment = |&at: &usize| {
            (at == 0 || line[..at].ends_with(is_blank))
                && !line[at..].starts_with("#PCDATA")
                && comment_length(&line[at..]).is_some()
        };
        let end = line.match_indices(['#', '%']).map(|it| it.0).find(is_comment);
        line[..end.unwrap_or(line.len())].trim_end()
    }

    pub fn skip_line(&mut self) {
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
    }

    /// Where the first arrow is in `text`.
    pub fn find_arrow(text: &str) -> Option<Span> {
        text.char_indices().find_map(|(at, _)| Some(Span::new(at, at + arrow_at(&text[at..])?)))
    }

    pub fn has_arrow_on_line(&self) -> bool {
        Self::find_arrow(self.line()).is_some()
    }

    fn advance(&mut self, length: usize) -> Span {
        self.at += length;
        Span::new(self.at - length, self.at)
    }

    /// Takes the first of `signs` that comes next on the line.
    pub fn eat(&mut self, signs: &[&str]) -> Option<Span> {
        self.skip_blanks();
        let sign = signs.iter().find(|sign| self.rest().starts_with(**sign))?;
        Some(self.advance(sign.len()))
    }

    pub fn sees(mut self, signs: &[&str]) -> bool {
        self.eat(signs).is_some()
    }

    pub fn arrow(&mut self) -> Option<Span> {
        self.skip_blanks();
        Some(self.advance(arrow_at(self.rest())?))
    }

    /// A name in quotes, or one that ends at a blank, an arrow or one of `stops`. Braces after `_`
    /// or `^` belong to it, as in `q_{10}`.
    pub fn name(&mut self, stops: &str) -> Result<Option<Token<'a>>, Diagnostic> {
        self.skip_blanks();
        let rest = self.rest();
        let (kind, length) = match rest.chars().next() {
            Some('"') => quotation(rest, '"'),
            Some('“') => quotation(rest, '”'),
            _ => {
                let mut is_in_index = false;
                let ends = |&(at, c): &(usize, char)| match c {
                    '{' if rest[..at].ends_with(['_', '^']) => {
                        is_in_index = true;
                        false
                    }
                    '\n' => true,
                    _ if is_in_index => {
                        is_in_index = c != '}';
                        false
                    }
                    _ if c.is_ascii_alphanumeric() => false,
                    _ => {
                        let is_sign =
                            rest[at..].starts_with("\\}") || arrow_at(&rest[at..]).is_some();
                        is_blank(c) || stops.contains(c) || is_sign
                    }
                };
                (Kind::Word, rest.char_indices().find(ends).map_or(rest.len(), |it| it.0))
            }
        };
        let token = self.take(kind, length);
        if kind == Kind::Unclosed {
            let (message, hint) = ("this quotation is never closed", "end it with `\"`");
            return Err(Diagnostic::error(token.span(), message, hint));
        }
        Ok((length > 0).then_some(token))
    }

    pub fn take(&mut self, kind: Kind, length: usize) -> Token<'a> {
        let span = self.advance(length);
        Token { kind, text: &self.text[span.range()], start: span.start as u32, starts_line: false }
    }

    /// Passes the `L =` that names what follows, if there is one.
    pub fn past_definiendum(self) -> Self {
        let mut after = self;
        after.skip_lines();
        let has_name = matches!(after.name("(:=<!∃∀¬"), Ok(Some(_)));
        if has_name && after.eat(&[":=", "=", "≡"]).is_some() { after } else { self }
    }

    /// Says that `wanted` should come next.
    pub fn expected(mut self, wanted: &str, hint: &str) -> Diagnostic {
        if self.is_at_line_end() {
            let end = self.text[..self.at].trim_end().len();
            let last = Span::new(self.text.floor_char_boundary(end.saturating_sub(1)), end);
            return Diagnostic::error(last, format!("{wanted} is missing after this"), hint);
        }
        let mut ahead = self;
        let name = ahead.name("()[]{},;|&").ok().flatten().map(|it| it.span());
        let first = self.rest().chars().next().map_or(0, char::len_utf8);
        let span = name.or_else(|| ahead.arrow()).unwrap_or(Span::new(self.at, self.at + first));
        let found = shortened(&self.text[span.range()], 40);
        Diagnostic::error(span, format!("expected {wanted}, found `{found}`"), hint)
    }
}
