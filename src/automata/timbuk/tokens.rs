//! The words and punctuation of Timbuk text, and how to spell a name so that it reads back.

use std::borrow::Cow;

use crate::text::{Span, is_space};

const ARROWS: [&str; 6] = ["->", "→", "⟶", "–>", "—>", "−>"];
pub(super) const HEADERS: [&str; 5] = ["Ops", "Automaton", "States", "Final", "Transitions"];
/// The sections of the Timbuk tool's own files that say nothing about an automaton's language.
pub(super) const OTHER_SECTIONS: [&str; 10] = [
    "Vars",
    "TRS",
    "Set",
    "Patterns",
    "Equations",
    "Approximation",
    "Import",
    "Description",
    "Prior",
    "Const",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::automata) enum Kind {
    Word,
    Quoted,
    /// A quotation that runs to the end of its line.
    Unclosed,
    Open,
    Close,
    /// A comma or a semicolon.
    Separator,
    Arrow,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::automata) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// Tokens are copied often, and a text is far below 4 GB.
    pub start: u32,
    pub starts_line: bool,
}

impl<'a> Token<'a> {
    pub fn span(&self) -> Span {
        Span::new(self.start as usize, self.start as usize + self.text.len())
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Quoted)
    }

    /// The name that the token spells.
    #[inline]
    pub fn name(&self) -> Cow<'a, str> {
        if self.kind == Kind::Quoted { self.unquoted().into() } else { self.text.into() }
    }

    /// Without `suffix`, if that ends a longer name that has no quotes.
    pub fn without_suffix(self, suffix: &str) -> Self {
        let text = self.text.strip_suffix(suffix).filter(|it| !it.is_empty());
        Self { text: text.unwrap_or(self.text), ..self }
    }

    fn unquoted(&self) -> String {
        let mut inside = self.text.chars();
        inside.next();
        inside.next_back();
        let mut name = String::new();
        while let Some(c) = inside.next() {
            name.push(match (c, if c == '\\' { inside.next() } else { None }) {
                (_, Some('n')) => '\n',
                (_, Some('r')) => '\r',
                (c, escaped) => escaped.unwrap_or(c),
            });
        }
        name
    }
}

/// A cursor that sees two tokens. Copy it to come back to a place.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    pub text: &'a str,
    pub this: Token<'a>,
    pub next: Token<'a>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::starting_at(text, 0)
    }

    pub fn starting_at(text: &'a str, from: usize) -> Self {
        let this = scan(text, from);
        Self { text, this, next: scan(text, this.span().end) }
    }

    /// Returns the current token and moves on.
    #[inline]
    pub fn take(&mut self) -> Token<'a> {
        let after = scan(self.text, self.next.span().end);
        std::mem::replace(&mut self.this, std::mem::replace(&mut self.next, after))
    }
}

/// Whether a byte is part of a word wherever it stands.
#[inline(always)]
pub(super) fn is_plain(byte: u8) -> bool {
    const PLAIN: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b':' | b'_');
            byte += 1;
        }
        table
    };
    PLAIN[usize::from(byte)]
}

pub(in crate::automata) fn is_blank(c: char) -> bool {
    is_space(c) || c == '\u{FEFF}'
}

pub(in crate::automata) fn arrow_length(text: &str) -> Option<usize> {
    ARROWS.iter().find(|arrow| text.starts_with(**arrow)).map(|arrow| arrow.len())
}

fn word_length(text: &str) -> usize {
    let ends_word = |&(at, c): &(usize, char)| match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' => false,
        '(' | ')' | ',' | ';' => true,
        _ => is_blank(c) || arrow_length(&text[at..]).is_some(),
    };
    text.char_indices().find(ends_word).map_or(text.len(), |(at, _)| at)
}

/// The length of the comment that starts `text`. Textbooks use `#` as a leaf, so `# -> q` and `#:0`
/// are none, and `%` may be a symbol likewise. Timbuk's own are `(* … *)`.
pub(in crate::automata) fn comment_length(text: &str) -> Option<usize> {
    if let Some(rest) = text.strip_prefix("(*").filter(|it| it.starts_with([' ', '*', '\n'])) {
        let line = rest.split('\n').next().unwrap_or(rest);
        // In `f(* q) -> r` the star is a state.
        let is_rule = line.split_once(')').is_some_and(|(inside, after)| {
            !inside.contains('(') && arrow_length(after.trim_start()).is_some()
        });
        return rest.find("*)").filter(|_| !is_rule).map(|end| end + 4);
    }
    let rest = text.strip_prefix(['#', '%'])?;
    let is_name = match text.starts_with('#') {
        true => rest.starts_with(":0"),
        false => rest
            .trim_start_matches(':')
            .starts_with(|c: char| c.is_ascii_digit() || "(),".contains(c)),
    };
    let is_leaf = arrow_length(rest.trim_start_matches([' ', '\t'])).is_some();
    (!is_name && !is_leaf).then(|| text.find('\n').unwrap_or(text.len()))
}

pub(in crate::automata) fn quotation(text: &str, closer: char) -> (Kind, usize) {
    let mut escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == '\n' {
            return (Kind::Unclosed, at);
        } else if c == closer && !escaped {
            return (Kind::Quoted, at + c.len_utf8());
        }
        escaped = c == '\\' && !escaped;
    }
    (Kind::Unclosed, text.len())
}

/// The first token at or after byte `from`. The commonest are found here, and the rest by `scan_any`.
fn scan(text: &str, from: usize) -> Token<'_> {
    let bytes = text.as_bytes();
    let (mut start, mut starts_line) = (from, from == 0);
    while let Some(&blank @ (b' ' | b'\n')) = bytes.get(start) {
        starts_line |= blank == b'\n';
        start += 1;
    }
    let (kind, length) = match &bytes[start..] {
        [b'(', b'*', ..] => return scan_any(text, from),
        [b'(', ..] => (Kind::Open, 1),
        [b')', ..] => (Kind::Close, 1),
        [b',', ..] => (Kind::Separator, 1),
        [b'-', b'>', ..] => (Kind::Arrow, 2),
        rest => match rest.iter().position(|&byte| !is_plain(byte)) {
            Some(length @ 1..) if b"(), \n".contains(&rest[length]) => (Kind::Word, length),
            _ => return scan_any(text, from),
        },
    };
    Token { kind, text: &text[start..start + length], start: start as u32, starts_line }
}

fn scan_any(text: &str, from: usize) -> Token<'_> {
    let mut starts_line = from == 0;
    let mut rest = &text[from..];
    loop {
        rest = rest.trim_start_matches(|c| {
            starts_line |= c == '\n';
            is_blank(c)
        });
        let Some(length) = comment_length(rest) else { break };
        starts_line |= rest[..length].contains('\n');
        rest = &rest[length..];
    }
    let (kind, length) = match rest.chars().next() {
        None => (Kind::End, 0),
        Some('(') => (Kind::Open, 1),
        Some(')') => (Kind::Close, 1),
        Some(',' | ';') => (Kind::Separator, 1),
        Some('"') => quotation(rest, '"'),
        Some('“') => quotation(rest, '”'),
        Some('-') if rest.starts_with("-->") => (Kind::Arrow, 3),
        Some(_) => match word_length(rest) {
            0 => (Kind::Arrow, arrow_length(rest).unwrap_or(1)),
            length => (Kind::Word, length),
        },
    };
    let word = &rest[..length];
    let starts_line = starts_line || kind == Kind::End;
    Token { kind, text: word, start: Span::of(word, text).start as u32, starts_line }
}

/// Whether a line starts with a header, rather than with a state that has a header's name.
pub(in crate::automata) fn is_header_line(line: &str) -> bool {
    let Tokens { this, next, .. } = Tokens::new(line);
    let word = this.text.trim_end_matches(':');
    HEADERS.iter().any(|header| header.eq_ignore_ascii_case(word))
        && (next.is_name() || HEADERS.contains(&word) && next.kind == Kind::End)
}

/// `name` as it must be written: bare if possible, otherwise in quotes.
pub(in crate::automata) fn spelled(name: &str) -> Cow<'_, str> {
    spelled_among(name, "")
}

/// The same in a notation where `signs` end a name.
pub(in crate::automata) fn spelled_among<'a>(name: &'a str, signs: &str) -> Cow<'a, str> {
    let bare = !name.is_empty()
        && !name.contains(|c| signs.contains(c))
        && word_length(name) == name.len()
        && !name.starts_with(['"', '“', '#', '%'])
        && !name.contains(':')
        && !HEADERS.contains(&name);
    if bare {
        return name.into();
    }
    let escaped = name.replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", escaped.replace('\n', "\\n").replace('\r', "\\r")).into()
}
