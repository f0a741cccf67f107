//! Names, quotes, comments and arrows. The parser asks for one token at a time, since what ends a
//! name depends on where it stands: `|` parts two right sides, but is a letter of the child `[p|q]`.

use std::borrow::Cow;

use super::Dialect;
use crate::prose::shortened;
use crate::text::{Diagnostic, Span, is_space};
use crate::tree::composed;

/// Of two that start alike, the longer comes first.
const ARROWS: [&str; 14] = [
    "->",
    "-->",
    "→",
    "⟶",
    "⇒",
    "↦",
    "–>",
    "—>",
    "−>",
    "::=",
    "\\rightarrow",
    "\\longrightarrow",
    "\\mapsto",
    "\\to",
];

/// A name as it is written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'a> {
    pub text: &'a str,
    /// Names are copied often, and a text is far below 4 GB.
    pub start: u32,
    /// Tiburon's quotes do not count, as they belong to the name.
    pub is_quoted: bool,
}

impl<'a> Name<'a> {
    pub fn at(text: &'a str, span: Span) -> Self {
        Self { text: &text[span.range()], start: span.start as u32, is_quoted: false }
    }

    pub fn span(&self) -> Span {
        Span::new(self.start as usize, self.start as usize + self.text.len())
    }

    /// Without its quotes and escapes, and in the one spelling of its accents.
    #[inline]
    pub fn value(&self) -> Cow<'a, str> {
        if self.is_quoted {
            composed(&self.unquoted()).into_owned().into()
        } else {
            composed(self.text)
        }
    }

    fn unquoted(&self) -> String {
        let mut inside = self.text.chars();
        inside.next();
        inside.next_back();
        let mut value = String::new();
        while let Some(c) = inside.next() {
            value.push(match (c, if c == '\\' { inside.next() } else { None }) {
                (_, Some('n')) => '\n',
                (_, Some('r')) => '\r',
                (c, escaped) => escaped.unwrap_or(c),
            });
        }
        value
    }

    /// `part` is a slice of its text.
    pub fn part(self, part: &'a str) -> Self {
        Self { text: part, start: self.start + Span::of(part, self.text).start as u32, ..self }
    }

    /// Without `suffix`, if that ends a longer name.
    pub fn without_suffix(self, suffix: &str) -> Self {
        let text = self.text.strip_suffix(suffix).filter(|stem| !stem.is_empty());
        self.part(text.unwrap_or(self.text))
    }

    /// For a message.
    pub fn shown(&self) -> String {
        shortened(self.text, 40)
    }
}

/// Where a name stands.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    /// At the root of a side.
    Root,
    /// In round brackets, or in a list without braces.
    Child,
    /// In a set.
    Member,
}

/// Which of Tiburon's `.` and `:` mean something, rather than being part of a name.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Marks {
    Neither,
    Dot,
    Both,
}

/// Whether Tiburon would read `name` back as one name.
pub(crate) fn is_tiburon_name(name: &str, marks: Marks) -> bool {
    let read = Cursor::new(name, 0).tiburon_name(marks);
    !name.contains(['%', '\n']) && matches!(read, Ok(Some(read)) if read.text == name)
}

/// Whether a byte is part of a name wherever it stands.
#[inline]
pub(crate) fn is_plain(byte: u8) -> bool {
    const PLAIN: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    PLAIN[usize::from(byte)]
}

/// `1` for `₁` and `¹`. Any other character stays as it is.
pub(crate) fn on_baseline(c: char) -> char {
    if c.is_ascii() {
        return c;
    }
    let mut digits =
        ["₀₁₂₃₄₅₆₇₈₉", "⁰¹²³⁴⁵⁶⁷⁸⁹"].into_iter().flat_map(|row| row.chars().zip('0'..));
    digits.find(|&(small, _)| small == c).map_or(c, |(_, digit)| digit)
}

fn is_blank(c: char) -> bool {
    is_space(c) || c == '\u{FEFF}'
}

/// 0xE2 starts the arrows and dashes beyond ASCII.
#[inline]
fn may_start_arrow(text: &[u8]) -> bool {
    matches!(text, [b'-' | b'\\' | 0xE2, ..] | [b':', b':', ..])
}

#[inline]
fn arrow_length(text: &str) -> Option<usize> {
    let is_whole = |arrow: &&str| {
        text.strip_prefix(*arrow).is_some_and(|rest| {
            !arrow.starts_with('\\') || !rest.starts_with(|c: char| c.is_ascii_alphabetic())
        })
    };
    may_start_arrow(text.as_bytes()).then(|| ARROWS.into_iter().find(is_whole).map(str::len))?
}

/// Textbooks use `#` as a leaf, so `# -> q` and `#:0` are no comments, and `%` may be a symbol likewise.
/// Timbuk's own are `(* … *)`.
#[inline]
fn comment_length(text: &str) -> Option<usize> {
    let is_symbol = match text.as_bytes() {
        [b'(', b'*', b' ' | b'*' | b'\n', ..] => {
            let line = Cursor::start_of_line(&text[2..]);
            // In `f(* q) -> r` the star is a state.
            let is_rule = line.split_once(')').is_some_and(|(inside, after)| {
                !inside.contains('(') && arrow_length(after.trim_start()).is_some()
            });
            return if is_rule { None } else { Some(text[2..].find("*)")? + 4) };
        }
        [b'#', ..] => text.starts_with("#:0") || text.starts_with("#PCDATA"),
        [b'%', ..] => text[1..]
            .trim_start_matches(':')
            .starts_with(|c: char| c.is_ascii_digit() || "(),".contains(c)),
        _ => return None,
    };
    let is_leaf = arrow_length(text[1..].trim_start_matches([' ', '\t'])).is_some();
    (!is_symbol && !is_leaf).then(|| text.find('\n').unwrap_or(text.len()))
}

/// The length of the quotation that starts `text`, if it ends on its line.
fn quotation_length(text: &str, closer: char) -> Option<usize> {
    if text.starts_with(r#"""""#) {
        return Some(3);
    }
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1).take_while(|&(_, c)| c != '\n') {
        if c == closer && !is_escaped {
            return Some(at + c.len_utf8());
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}

/// The length of `{p, q}`, `[p|q]` or `<p,q>` at the start of `text`.
fn group_length(text: &str) -> Option<usize> {
    let open = text.chars().next()?;
    let (close, mut depth) = (['}', ']', '>']["{[<".find(open)?], 0);
    for (at, c) in Cursor::start_of_line(text).char_indices() {
        depth += i32::from(c == open) - i32::from(c == close);
        let parts_names = is_blank(c) && !text[..at].ends_with(',') || c == ',' && at == 1;
        if parts_names || "();".contains(c) || arrow_length(&text[at..]).is_some() {
            return None;
        } else if depth == 0 {
            return Some(at + 1);
        }
    }
    None
}

/// A place in a text. Copy it to come back there.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
    pub dialect: Dialect,
}

impl<'a> Cursor<'a> {
    /// What a line says is judged by this much of it, so that many rules on one line are no slower.
    const LOOKED_AT: usize = 400;

    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at, dialect: Dialect::Plain }
    }

    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Passes blanks, but neither a comment nor a line end. Tiburon knows only those of ASCII.
    #[inline]
    pub fn skip_spaces(&mut self) {
        let bytes = self.text.as_bytes();
        while bytes.get(self.at).is_some_and(|&byte| byte != b'\n' && byte.is_ascii_whitespace()) {
            self.at += 1;
        }
        if bytes.get(self.at).is_some_and(|byte| !byte.is_ascii()) && !self.dialect.is_tiburon() {
            let rest = self.rest().trim_start_matches(|c| c != '\n' && is_blank(c));
            self.at = self.text.len() - rest.len();
        }
    }

    /// Takes the comment that starts right here.
    #[inline]
    pub fn comment(&mut self) -> Option<Span> {
        if !matches!(self.text.as_bytes()[self.at..], [b'#' | b'%', ..] | [b'(', b'*', ..]) {
            return None;
        }
        let length = match self.dialect.is_tiburon() {
            true => {
                self.rest().strip_prefix('%').map(|rest| rest.find('\n').unwrap_or(rest.len()) + 1)
            }
            false => comment_length(self.rest()),
        };
        Some(self.advance(length?))
    }

    /// Passes blanks and comments, but no line end.
    #[inline]
    pub fn skip_blanks(&mut self) {
        // Mostly there is one space at most.
        let bytes = self.text.as_bytes();
        self.at += usize::from(bytes.get(self.at) == Some(&b' '));
        let is_token = |&byte: &u8| is_plain(byte) || matches!(byte, b')' | b',' | b'-' | b'\n');
        if !bytes.get(self.at).is_none_or(is_token) {
            self.skip_spaces_and_comments();
        }
    }

    fn skip_spaces_and_comments(&mut self) {
        self.skip_spaces();
        while self.comment().is_some() {
            self.skip_spaces();
        }
    }

    /// Passes line ends too, and says whether any text is left.
    #[inline]
    pub fn skip_lines(&mut self) -> bool {
        while self.is_at_line_end() && self.at < self.text.len() {
            self.at += 1;
        }
        self.at < self.text.len()
    }

    #[inline]
    pub fn is_at_line_end(&mut self) -> bool {
        self.skip_blanks();
        matches!(self.text.as_bytes().get(self.at), None | Some(b'\n'))
    }

    fn start_of_line(text: &str) -> &str {
        let start = &text[..text.floor_char_boundary(Self::LOOKED_AT)];
        start.split('\n').next().unwrap_or(start)
    }

    /// The start of what is left of the line, without its comment.
    pub fn line(&self) -> &'a str {
        let line = Self::start_of_line(self.rest());
        let is_comment = |&at: &usize| {
            (at == 0 || line[..at].ends_with(is_blank)) && comment_length(&line[at..]).is_some()
        };
        let end = line.match_indices(['#', '%']).map(|(at, _)| at).find(is_comment);
        line[..end.unwrap_or(line.len())].trim_end()
    }

    pub fn skip_line(&mut self) {
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
    }

    /// Of the arrow that starts `text`.
    pub fn arrow_length(text: &str) -> Option<usize> {
        arrow_length(text)
    }

    /// Where the first arrow is in `text`.
    pub fn find_arrow(text: &str) -> Option<Span> {
        let mut starts = (0..text.len()).filter(|&at| may_start_arrow(&text.as_bytes()[at..]));
        starts.find_map(|at| Some(Span::new(at, at + arrow_length(&text[at..])?)))
    }

    /// What stands before and after the first arrow.
    pub fn sides(line: &str) -> Option<(&str, &str)> {
        Self::find_arrow(line).map(|arrow| (line[..arrow.start].trim(), line[arrow.end..].trim()))
    }

    pub fn has_arrow_on_line(&self) -> bool {
        Self::find_arrow(self.line()).is_some()
    }

    #[inline]
    pub fn advance(&mut self, length: usize) -> Span {
        self.at += length;
        Span::new(self.at - length, self.at)
    }

    /// Takes the first of `signs` that comes next on the line.
    #[inline]
    pub fn eat(&mut self, signs: &[&str]) -> Option<Span> {
        self.skip_blanks();
        let rest = &self.text.as_bytes()[self.at..];
        let is_next = |sign: &[u8]| rest.first() == sign.first() && rest.starts_with(sign);
        let sign = signs.iter().find(|sign| is_next(sign.as_bytes()))?;
        Some(self.advance(sign.len()))
    }

    /// The same for words, which must not go on. Their letter case does not count.
    pub fn eat_word(&mut self, words: &[&str]) -> Option<Span> {
        self.skip_blanks();
        let is_next = |word: &&&str| {
            self.rest().split_at_checked(word.len()).is_some_and(|(start, rest)| {
                start.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_alphanumeric)
            })
        };
        let length = words.iter().find(is_next)?.len();
        Some(self.advance(length))
    }

    #[inline]
    pub fn sees(mut self, signs: &[&str]) -> bool {
        self.eat(signs).is_some()
    }

    #[inline]
    pub fn arrow(&mut self) -> Option<Span> {
        self.skip_blanks();
        Some(self.advance(arrow_length(self.rest())?))
    }

    #[inline]
    pub fn sees_arrow(mut self) -> bool {
        self.arrow().is_some()
    }

    pub fn take(&mut self, length: usize) -> Name<'a> {
        Name::at(self.text, self.advance(length))
    }

    /// A quotation, or else as much as `goes_on` allows. That is asked with the text before and from each
    /// sign, and answers with the length to pass.
    #[inline]
    fn word(
        &mut self,
        goes_on: impl Fn(&str, char, &str) -> Option<usize>,
    ) -> Result<Option<Name<'a>>, Diagnostic> {
        self.skip_blanks();
        let rest = self.rest();
        let closer = match rest.chars().next() {
            Some('“') => Some('”'),
            Some('"') => Some('"'),
            Some('\'') if self.dialect == Dialect::Nltk => Some('\''),
            Some('‘') if self.dialect == Dialect::Nltk => Some('’'),
            _ => None,
        };
        if let Some(closer) = closer {
            let length = quotation_length(rest, closer).ok_or_else(|| {
                let span = Span::of(Self::start_of_line(rest).trim_end(), self.text);
                let hint = format!("end it with `{closer}`");
                Diagnostic::error(span, "this quotation is never closed", hint)
            })?;
            return Ok(Some(Name { is_quoted: true, ..self.take(length) }));
        }
        let mut length = 0;
        loop {
            length += rest.as_bytes()[length..].iter().take_while(|&&byte| is_plain(byte)).count();
            let (before, after) = rest.split_at(length);
            let next = after.chars().next().filter(|&c| !is_blank(c));
            let passed = match next.filter(|_| arrow_length(after).is_none()) {
                Some('{') if before.ends_with(['_', '^']) => {
                    Self::start_of_line(after).find('}').map(|end| end + 1).or(Some(1))
                }
                Some(sign) => goes_on(before, sign, after),
                None => None,
            };
            match passed {
                Some(passed) => length += passed,
                None => return Ok((length > 0).then(|| self.take(length))),
            }
        }
    }

    /// A name in quotes, or one that ends at a blank, an arrow or one of `stops`. Braces after `_`
    /// or `^` belong to it, as in `q_{10}`.
    pub fn name(&mut self, stops: &str) -> Result<Option<Name<'a>>, Diagnostic> {
        self.word(|_, sign, _| (!stops.contains(sign)).then_some(sign.len_utf8()))
    }

    /// A name in a term or a list.
    #[inline]
    pub fn name_at(&mut self, place: Place) -> Result<Option<Name<'a>>, Diagnostic> {
        self.word(|before, sign, rest| {
            let (after, is_inside) = (&rest[sign.len_utf8()..], !before.is_empty());
            let ends = match sign {
                '(' | ')' | ',' | ';' => true,
                '{' | '[' | '<' => {
                    // `f[p,q]` is rather a term with the wrong brackets.
                    let is_name = |&end: &usize| !is_inside || !rest[..end].contains(',');
                    return group_length(rest).filter(is_name).or(Some(1));
                }
                ':' if after.starts_with('"') => {
                    return Some(1 + quotation_length(after, '"').unwrap_or(0));
                }
                '}' => place != Place::Child,
                '\\' => after.starts_with(['}', '\\']) && place != Place::Child,
                _ if place != Place::Root || !is_inside => false,
                '|' => !before.ends_with('|') && !after.starts_with('<'),
                '=' => after.starts_with(['{', '∅', '\\']) || is_function(before),
                '#' => after
                    .split([' ', '\n'])
                    .next()
                    .is_some_and(|weight| weight.contains('.') && crate::text::is_decimal(weight)),
                _ => false,
            };
            (!ends).then_some(sign.len_utf8())
        })
    }

    /// The name that starts right here, with its quotes if it has them.
    #[inline]
    pub fn tiburon_name(&mut self, marks: Marks) -> Result<Option<Name<'a>>, Diagnostic> {
        let ends = |&byte: &u8| match byte {
            _ if is_plain(byte) => false,
            b'(' | b')' | b'"' | b'%' => true,
            b'.' => marks != Marks::Neither,
            b':' => marks == Marks::Both,
            _ => byte.is_ascii_whitespace(),
        };
        let length = match &self.text.as_bytes()[self.at..] {
            [b'"', ..] => self.tiburon_quotation_length()?,
            rest => rest.iter().position(ends).unwrap_or(rest.len()),
        };
        Ok((length > 0).then(|| self.take(length)))
    }

    fn tiburon_quotation_length(&self) -> Result<usize, Diagnostic> {
        let rest = self.rest();
        let error =
            |part, message, hint| Diagnostic::error(Span::of(part, self.text), message, hint);
        match rest[1..].find('"') {
            _ if rest.starts_with(r#"""""#) => Ok(3),
            Some(0) => {
                let hint = r#"put something between them; `"""` is the quote symbol"#;
                Err(error(&rest[..2], "these quotes are empty", hint))
            }
            Some(close) => Ok(close + 2),
            None => {
                let hint = "close it on this line; `%` starts a comment even inside quotes";
                Err(error(rest, "this quote is never closed", hint))
            }
        }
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
        let name = ahead.name("()[]{},;|&").ok().flatten().map(|name| name.span());
        let first = self.rest().chars().next().map_or(0, char::len_utf8);
        let span = name.or_else(|| ahead.arrow()).unwrap_or(Span::new(self.at, self.at + first));
        let found = shortened(&self.text[span.range()], 40);
        Diagnostic::error(span, format!("expected {wanted}, found `{found}`"), hint)
    }
}

/// What follows the `δ` that starts `name`.
pub(super) fn after_delta(name: &str) -> Option<&str> {
    ["δ", "Δ", "∆", "\\delta", "delta"].iter().find_map(|delta| name.strip_prefix(delta))
}

fn is_function(name: &str) -> bool {
    after_delta(name).is_some_and(|index| index.starts_with(['_', '^']))
}
