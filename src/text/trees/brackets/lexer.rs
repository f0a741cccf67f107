//! The brackets and words of a tree. Every bench reads them here, as labelled nodes or as lists.

use super::super::TreeFormat;
use super::super::labels::{self, Spelling};
use super::pair;
use crate::text::{Span, is_space};
use crate::tree::Label;

/// How one tree is spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Style {
    pub(in crate::text) format: TreeFormat,
    pub(in crate::text) spelling: Spelling,
    /// Whether a bracket can be the word under a tag, as in `(-LRB- ()`.
    pub(in crate::text) has_bare_brackets: bool,
    /// Whether a label's quotes belong to its name, as in Tiburon.
    pub(in crate::text) keeps_quotes: bool,
}

impl Style {
    pub(in crate::text) fn new(format: TreeFormat, spelling: Spelling) -> Self {
        Self { format, spelling, has_bare_brackets: false, keeps_quotes: false }
    }
}

pub(crate) enum Token {
    /// With the offset of the bracket.
    Open(usize),
    Word(Label, Span),
    /// With the offset after the bracket.
    Close(usize),
}

/// What the lexer has just passed.
#[derive(Clone, Copy)]
enum After {
    Open,
    /// An opening bracket, before this tag and this word.
    OpenBare(Span, Span),
    /// A tag, before this word.
    TagBare(Span),
    Head,
    Other,
}

pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    style: Style,
    after: After,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, at: usize, style: Style) -> Self {
        Self { text, at, style, after: After::Other }
    }

    fn literal(&mut self, span: Span, after: After) -> Token {
        (self.at, self.after) = (span.end, after);
        Token::Word(self.text[span.range()].into(), span)
    }

    /// A word with a no-break or ideographic space in it. Text from a web page has such spaces
    /// *instead* of ordinary ones, so they are letters only where an ordinary one comes first.
    fn word_with_spaces(&self) -> Option<Span> {
        let (rest, (open, close)) = (&self.text[self.at..], pair(self.style.format));
        let from = rest.trim_ascii_start();
        let follows_space = rest[..rest.len() - from.len()].ends_with([' ', '\t']);
        if !follows_space || matches!(self.after, After::Open) {
            return None;
        }
        let ends = |c: char| c.is_ascii_whitespace() || c == open || c == close;
        let (run, after) = from.split_at(from.find(ends).unwrap_or(from.len()));
        let is_alone = matches!(self.after, After::Head) && after.starts_with(close);
        spaced_word(run, is_alone).map(|word| Span::of(word, self.text))
    }

    fn word(&mut self, at: usize) -> Token {
        let Style { format, spelling, keeps_quotes, .. } = self.style;
        let (mut label, span) = labels::read(self.text, at, format, spelling);
        if keeps_quotes {
            label = labels::with_its_quotes(label, &self.text[span.range()]);
        }
        let is_head = matches!(self.after, After::Open);
        (self.at, self.after) = (span.end, if is_head { After::Head } else { After::Other });
        Token::Word(label, span)
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        match self.after {
            After::OpenBare(tag, word) => return Some(self.literal(tag, After::TagBare(word))),
            After::TagBare(word) => return Some(self.literal(word, After::Other)),
            _ => {}
        }
        if let Some(word) = self.word_with_spaces() {
            return Some(self.literal(word, After::Other));
        }
        let at = labels::skip_space(self.text, self.at, Spelling::Usual);
        let (next, (open, close)) = (self.text[at..].chars().next()?, pair(self.style.format));
        Some(if next == open {
            let bare = self.style.has_bare_brackets.then(|| bare_preterminal(&self.text[at..]));
            let spans = bare.flatten().map(|parts| parts.map(|part| Span::of(part, self.text)));
            self.after = spans.map_or(After::Open, |[tag, word]| After::OpenBare(tag, word));
            self.at = at + 1;
            Token::Open(at)
        } else if next == close {
            (self.at, self.after) = (at + 1, After::Other);
            Token::Close(at + 1)
        } else {
            self.word(at)
        })
    }
}

/// The word in a `run` between ordinary spaces, if it holds another kind of space. Those at its
/// ends are only spacing, except in a word that `is_alone` under its tag: Japanese and Chinese
/// treebanks have the ideographic space as a token.
pub(in crate::text::trees) fn spaced_word(run: &str, is_alone: bool) -> Option<&str> {
    if run.is_ascii() {
        return None;
    }
    let word = match run.trim_matches(|c| is_space(c) && !(is_alone && c == '\u{3000}')) {
        "" if is_alone && !run.contains('\u{200b}') => run,
        word => word,
    };
    let is_quoted = word.starts_with(labels::OPENING_QUOTES) || word.starts_with('{');
    (word.contains(is_space) && !is_quoted && !word.ends_with('\\')).then_some(word)
}

/// The tag and the word of a node such as `(-LRB- ()` or TIGER's `($( -)`, if `text` starts with one.
pub(in crate::text::trees) fn bare_preterminal(text: &str) -> Option<[&str; 2]> {
    const LONGEST: usize = 40;
    let inside = text.strip_prefix('(')?;
    let (tag, rest) = inside[..inside.floor_char_boundary(LONGEST)].split_once(' ')?;
    let is_word = |it: &str| !it.is_empty() && !it.contains(|c| is_space(c) || "()".contains(c));
    let word = match rest.as_bytes() {
        [b'(' | b')', b')', ..] => &rest[..1],
        _ => rest
            .split_once(')')
            .map(|(inside, _)| inside)
            .filter(|name| tag == "$(" && is_word(name))?,
    };
    let is_tag = is_word(tag) && (tag.len() == 1 || !tag.starts_with(labels::OPENING_QUOTES));
    (is_tag || matches!(tag, "(" | ")" | "$(")).then_some([tag, word])
}
