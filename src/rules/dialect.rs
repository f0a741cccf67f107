//! How a text spells its names. That has to be known before it can be parsed: to Tiburon a comma is a
//! letter, and to NLTK an apostrophe is a quote.

use super::declarations::starts_declaration;
use super::{Cursor, Marks};
use crate::prose::{listed, shortened};
use crate::text::{Diagnostic, Span};

/// So many lines tell the dialect of a text.
const TELLING_LINES: usize = 200;
const ASKING: &str = "% read as:";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Dialect {
    /// Timbuk's and the textbooks'.
    #[default]
    Plain,
    Nltk,
    TiburonGrammar,
    TiburonTransducer,
}

/// What a text can be told to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Format {
    BottomUp,
    TopDown,
    Grammar,
    Transducer,
    Tiburon,
    Nltk,
}

impl Format {
    /// Each with its word and its label.
    pub const ALL: [(Self, &str, &str); 6] = [
        (Self::BottomUp, "bottom-up", "a bottom-up automaton"),
        (Self::TopDown, "top-down", "a top-down automaton"),
        (Self::Grammar, "grammar", "a grammar with commas and bars"),
        (Self::Transducer, "transducer", "a transducer with commas"),
        (Self::Tiburon, "tiburon", "Tiburon’s format"),
        (Self::Nltk, "nltk", "NLTK’s format"),
    ];

    fn line_in(text: &str) -> Option<&str> {
        text.split_inclusive('\n').take(3).find(|line| line.starts_with(ASKING))
    }

    /// By a line `% read as: WORD` at its top.
    pub(super) fn asked_in(text: &str) -> Result<Option<Self>, Diagnostic> {
        let Some(line) = Self::line_in(text) else { return Ok(None) };
        let asked = line[ASKING.len()..].trim();
        let known = Self::ALL.iter().find(|(_, word, _)| word.eq_ignore_ascii_case(asked));
        known.map(|&(format, ..)| Some(format)).ok_or_else(|| {
            let message = format!("rules cannot be read as `{}`", shortened(asked, 30));
            let words = listed(Self::ALL.map(|(_, word, _)| word));
            Diagnostic::error(
                Span::of(line.trim_end(), text),
                message,
                format!("there are {words}"),
            )
        })
    }

    /// `text` with the line that asks for `format`, or without one.
    pub fn asking(text: &str, format: Option<Self>) -> String {
        let line = format.map(|format| format!("{ASKING} {}\n", Self::ALL[format as usize].1));
        // Tiburon wants its own line first.
        let top = declared_type(text).and(text.find('\n')).map_or(0, |end| end + 1);
        let old = Self::line_in(text).map_or(Span::new(top, top), |old| Span::of(old, text));
        [&text[..old.start], &line.unwrap_or_default(), &text[old.end..]].concat()
    }
}

impl Dialect {
    pub fn is_tiburon(self) -> bool {
        matches!(self, Self::TiburonGrammar | Self::TiburonTransducer)
    }

    pub(super) fn of(text: &str, format: Option<Format>) -> Self {
        let lines = || tiburon_lines(text).take(TELLING_LINES);
        let rules = Vec::from_iter(lines().filter_map(TiburonLine::split));
        let most = |is_such: fn(&TiburonLine) -> bool| {
            !rules.is_empty()
                && 2 * rules.iter().filter(|rule| is_such(rule)).count() >= rules.len()
        };
        let is_dotted = most(|rule| rule.has_state()) && declared_type(text).is_none();
        let tiburon = if is_dotted { Self::TiburonTransducer } else { Self::TiburonGrammar };
        let has_start = lines().next().is_some_and(|first| {
            matches!(Cursor::new(first, 0).tiburon_name(Marks::Neither), Ok(Some(name)) if name.text == first)
                && Cursor::find_arrow(first).is_none()
        });
        let has_header = || {
            let last = text.rsplit('\n').take(10).map(str::trim);
            lines()
                .skip(usize::from(has_start))
                .chain(last.filter(|line| line.contains(' ')))
                .any(starts_declaration)
        };
        match format {
            Some(Format::Tiburon) => tiburon,
            Some(Format::Nltk) => Self::Nltk,
            Some(_) => Self::Plain,
            None if declared_type(text).is_some() => tiburon,
            None if is_dotted && !lines().any(|line| line.starts_with("Final ")) => tiburon,
            None if is_nltk(text, has_start) => Self::Nltk,
            None if !has_start || rules.is_empty() || has_header() => Self::Plain,
            None if most(|rule| rule.left.contains('(')) || has_plain_signs(text) => Self::Plain,
            None => tiburon,
        }
    }
}

/// Whether there are words in single quotes or weights in square brackets, and no trees.
fn is_nltk(text: &str, has_start: bool) -> bool {
    let lines = text.lines().take(TELLING_LINES).chain(text.lines().rev().take(TELLING_LINES));
    let (mut has_sign, mut has_tree) = (false, false);
    for line in lines.filter(|line| line.contains(['\'', '‘', '[', '('])) {
        let mut cursor = Cursor { dialect: Dialect::Nltk, ..Cursor::new(line, 0) };
        let is_rule = cursor.name("(").is_ok_and(|name| name.is_some()) && cursor.arrow().is_some();
        has_tree |= !is_rule && cursor.sees(&["("]) && cursor.has_arrow_on_line();
        while is_rule
            && let Ok(Some(name)) = {
                cursor.eat(&["|"]);
                cursor.name("(|")
            }
        {
            let is_word = name.text.contains(char::is_alphabetic) && !name.text.contains("  ");
            has_sign |= name.is_quoted && name.text.starts_with(['\'', '‘']) && is_word
                || name.text.starts_with("[0.");
        }
        has_tree |= is_rule && cursor.sees(&["("]);
    }
    // Tiburon's grammars of Penn's words have `'s`, and never a bar.
    has_sign && !has_tree && (!has_start || has_plain_signs(text))
}

/// Whether a grammar separates children by commas or right sides by bars, or has a comment after `#`.
/// Tiburon's has none of these, but may have a comma as a word, or within one.
fn has_plain_signs(text: &str) -> bool {
    let (mut is_plain, mut is_tiburons) = (false, false);
    let is_telling = |line: &&str| {
        line.starts_with('#') || memchr::memchr3(b',', b'|', b'=', line.as_bytes()).is_some()
    };
    for line in text.lines().map(str::trim_ascii_start).filter(is_telling).flat_map(tiburon_lines) {
        let Some(TiburonLine { left, right, .. }) = TiburonLine::split(line) else {
            is_plain |= line.starts_with(['|', '#']);
            continue;
        };
        is_plain |= line.contains("::=") || line.starts_with("# ") && left.len() > 1;
        is_tiburons |= left.contains(',') && !left.starts_with('#');
        let (mut depth, mut is_quoted) = (0, false);
        for (at, sign) in right.match_indices(['"', '(', ')', '|', ',']) {
            let (before, after) = (&right[..at], &right[at + 1..]);
            let has_two_sides =
                !before.trim_end().ends_with('(') && !after.trim_start().starts_with(['(', ')']);
            match sign {
                "\"" => is_quoted = !is_quoted,
                _ if is_quoted => {}
                "(" => depth += 1,
                ")" => depth -= 1,
                "|" if depth == 0 => {
                    is_plain |= has_two_sides && !before.is_empty() && !after.is_empty();
                    is_tiburons |=
                        after.contains('(') && !before.ends_with([' ', ')']) && before.len() > 3;
                }
                "," if depth > 0 => {
                    let digits = after.bytes().take_while(u8::is_ascii_digit).count();
                    let is_number = digits == 3 && before.ends_with(|c: char| c.is_ascii_digit());
                    let is_word = before.ends_with(' ') && after.starts_with(' ');
                    is_plain |= has_two_sides && !is_number && !is_word;
                }
                _ => {}
            }
        }
    }
    is_plain && !is_tiburons
}

pub(super) fn declared_type(text: &str) -> Option<&str> {
    text.strip_prefix("% TYPE ")?.lines().next().map(str::trim_ascii)
}

/// The error in Tiburon's `% TYPE` line, if it names no type.
pub(crate) fn check_type(text: &str) -> Option<Diagnostic> {
    let name = declared_type(text)?;
    let known = ["RTG", "CFG", "TREE", "STRING", "TREEBATCH", "STRINGBATCH"];
    (!known.contains(&name)).then(|| {
        Diagnostic::error(
            Span::of(name, text),
            format!("`{}` is not a file type", shortened(name, 30)),
            "write RTG, CFG, TREE, TREEBATCH, STRING or STRINGBATCH, or remove the line: \
             transducers have none",
        )
    })
}

/// The lines that are not blank, without indentation and what follows a `%`.
pub(super) fn tiburon_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .map(|line| {
            line[..memchr::memchr(b'%', line.as_bytes()).unwrap_or(line.len())].trim_ascii()
        })
        .filter(|line| !line.trim_start().is_empty())
}

/// `left -> right # weight @ tie`, which Tiburon takes apart from the end of the line.
pub(super) struct TiburonLine<'a> {
    pub left: &'a str,
    pub right: &'a str,
    pub weight: Option<&'a str>,
    pub tie: Option<i64>,
}

impl<'a> TiburonLine<'a> {
    pub fn split(line: &'a str) -> Option<Self> {
        let arrow =
            memchr::memrchr_iter(b'>', line.as_bytes()).find(|&at| line[..at].ends_with('-'));
        let sides = arrow.map(|at| (&line[..at - 1], &line[at + 1..]));
        let (left, right) = sides.or_else(|| Cursor::sides(line))?;
        let (right, tie) = ending(right, b'@', |tie| tie.parse().ok());
        let (right, weight) = ending(right, b'#', |weight| is_number(weight).then_some(weight));
        Some(Self { left: left.trim_ascii(), right: right.trim_ascii(), weight, tie })
    }

    /// Whether it starts as `q.S` does, and not as `1. a` or `3.5`.
    fn has_state(&self) -> bool {
        let mut cursor = Cursor::new(self.left, 0);
        let state = cursor.tiburon_name(Marks::Dot).ok().flatten();
        state.zip(cursor.rest().trim_start().strip_prefix('.')).is_some_and(|(state, pattern)| {
            let is_number = state.text.parse::<u32>().is_ok()
                && pattern.starts_with(|c: char| c == ' ' || c.is_ascii_digit());
            !pattern.is_empty() && !is_number && !state.text.starts_with('#')
        })
    }
}

/// Whether Tiburon would split a line with this right side so as to give it back.
pub(crate) fn stays_whole(right: &str, has_weight: bool) -> bool {
    let line = format!("-> {right}{}", if has_weight { " # 1" } else { "" });
    TiburonLine::split(&line).is_some_and(|line| line.right == right)
}

/// Takes `marker value` off the end of `text`, if it ends that way.
fn ending<'a, T>(
    text: &'a str,
    marker: u8,
    read: impl Fn(&'a str) -> Option<T>,
) -> (&'a str, Option<T>) {
    memchr::memrchr(marker, text.as_bytes())
        .and_then(|at| Some((&text[..at], Some(read(text[at + 1..].trim())?))))
        .unwrap_or((text, None))
}

/// A finite floating-point literal of Java.
pub(super) fn number(text: &str) -> Option<f64> {
    without_type(text).parse().ok().filter(|number: &f64| number.is_finite())
}

/// Whether it is written as one, however large.
pub(super) fn is_number(text: &str) -> bool {
    crate::text::is_decimal(without_type(text))
}

/// Java may end a number with a letter for its type.
fn without_type(number: &str) -> &str {
    number.strip_suffix(['f', 'F', 'd', 'D']).unwrap_or(number)
}
