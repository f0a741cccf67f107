//! One label: bare, with escaped brackets, or in quotes.
//!
//! Treebanks use `"` and `\` as ordinary words, so quotes count as quotes only where the label
//! could not be written without them. `"New York"` is `New York`; `"dog"` keeps its quotes.

use super::TreeFormat;
use super::surroundings::{misleads, starts_comment};
use crate::text::Span;
use crate::tree::Label;

pub(super) const OPENING_QUOTES: [char; 4] = ['"', '“', '”', '„'];
const CLOSING_QUOTES: [char; 3] = ['"', '”', '“'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::text) enum Spelling {
    Usual,
    /// As `Usual`, but a comma in a term is a letter.
    CommaIsLetter,
    /// For terms: quotes belong to the name, and only ASCII space separates.
    Tiburon,
    /// Quotes always quote, so that they can switch off a rule's markers.
    Rule,
    /// No quotes and no escapes.
    Literal,
}

fn is_space(c: char, spelling: Spelling) -> bool {
    c.is_ascii_whitespace() || (spelling != Spelling::Tiburon && crate::text::is_space(c))
}

pub(super) fn skip_space(text: &str, at: usize, spelling: Spelling) -> usize {
    text.len() - text[at..].trim_start_matches(|c| is_space(c, spelling)).len()
}

fn ends_label(c: char, format: TreeFormat, spelling: Spelling) -> bool {
    match c {
        '[' | ']' => format == TreeFormat::Square,
        '(' | ')' => format != TreeFormat::Square,
        ',' => format == TreeFormat::Terms && spelling == Spelling::Usual,
        _ => is_space(c, spelling),
    }
}

/// Reads the label at `start`, which is empty if a bracket or the end comes first.
pub(super) fn read(
    text: &str,
    start: usize,
    format: TreeFormat,
    spelling: Spelling,
) -> (Label, Span) {
    let rest = &text[start..];
    let (label, length) = quoted(rest, format, spelling)
        .or_else(|| in_bars(rest, format, spelling))
        .unwrap_or_else(|| bare(rest, format, spelling));
    (label, Span::new(start, start + length))
}

/// A name such as `|New York|.n` in a tree that Lisp wrote. It keeps its bars.
fn in_bars(text: &str, format: TreeFormat, spelling: Spelling) -> Option<(Label, usize)> {
    let rest = text
        .strip_prefix('|')
        .filter(|_| (format, spelling) == (TreeFormat::Brackets, Spelling::Usual))?;
    let end = if rest.starts_with("(|") || rest.starts_with(")|") {
        1
    } else {
        rest.find(['|', '(', ')', '\n'])?
    };
    let is_name = end > 0 && rest[..end].trim() == &rest[..end] && rest[end..].starts_with('|');
    let length = is_name.then(|| end + 2 + bare(&rest[end + 1..], format, spelling).1)?;
    Some((text[..length].into(), length))
}

/// The `label` that was `typed` like this, with straight quotes if it had any.
pub(super) fn with_its_quotes(label: Label, typed: &str) -> Label {
    let inside =
        typed.strip_prefix(OPENING_QUOTES).and_then(|inside| inside.strip_suffix(CLOSING_QUOTES));
    match inside {
        Some(inside) if label == typed => format!("\"{inside}\"").into(),
        _ if label != typed && (inside.is_some() || typed.starts_with('{')) => {
            format!("\"{label}\"").into()
        }
        _ => label,
    }
}

fn bare(text: &str, format: TreeFormat, spelling: Spelling) -> (Label, usize) {
    let escapes = spelling != Spelling::Literal
        && (spelling, format) != (Spelling::Tiburon, TreeFormat::Terms);
    let (mut unescaped, mut copied) = (String::new(), 0);
    let mut chars = text.char_indices().peekable();
    let mut end = text.len();
    while let Some((at, c)) = chars.next() {
        let is_bracket = |&(_, next): &(usize, char)| {
            matches!(next, '(' | ')' | '[' | ']') && ends_label(next, format, spelling)
        };
        if c == '\\' && escapes && chars.next_if(is_bracket).is_some() {
            unescaped.push_str(&text[copied..at]);
            copied = at + 1;
        } else if ends_label(c, format, spelling) && !(c == ',' && at == 0) {
            end = at;
            break;
        }
    }
    (if copied == 0 { text[..end].into() } else { (unescaped + &text[copied..end]).into() }, end)
}

fn quoted(text: &str, format: TreeFormat, spelling: Spelling) -> Option<(Label, usize)> {
    let (opening, closing): (char, &[char]) = match text.chars().next()? {
        _ if spelling == Spelling::Literal => return None,
        c if OPENING_QUOTES.contains(&c) => (c, &CLOSING_QUOTES),
        '{' if format == TreeFormat::Square => ('{', &['}']),
        _ => return None,
    };
    if spelling == Spelling::Tiburon && text.starts_with("\"\"\"") {
        return Some(("\"\"\"".into(), 3));
    }
    let inside = &text[opening.len_utf8()..];
    let mut content = String::new();
    let mut chars = inside.char_indices().peekable();
    let (open, close) = super::brackets::pair(format);
    let mut is_wrapped = false;
    let raw = loop {
        match chars.next()? {
            // A label may run over a line end, but a lone quote must not swallow the nodes after it.
            (_, c) if is_wrapped && (c == open || c == close) => return None,
            (at, '\n') => {
                if !is_wrapped && inside[..at].contains([open, close]) {
                    return None;
                }
                while chars.next_if(|&(_, c)| c.is_whitespace()).is_some() {}
                content.truncate(content.trim_end().len());
                content.push(' ');
                is_wrapped = true;
            }
            (at, c) if closing.contains(&c) => {
                break &text[..opening.len_utf8() + at + c.len_utf8()];
            }
            (_, '{') if opening == '{' => return None,
            (_, '\\') if spelling != Spelling::Tiburon => {
                content.push(
                    chars.next_if(|&(_, next)| is_escaped(next)).map_or('\\', |(_, next)| next),
                );
            }
            // Tiburon has no escapes, but a quote that more of the word follows cannot be its end.
            (at, '\\') => {
                let after = inside[at + 1..].strip_prefix(CLOSING_QUOTES);
                let goes_on = after
                    .is_some_and(|after| after.starts_with(|c| !ends_label(c, format, spelling)));
                content.push('\\');
                content.extend(chars.next_if(|&(_, next)| goes_on || next == '\\').map(|(_, c)| c));
            }
            (_, c) => content.push(c),
        }
    };
    let strict =
        (spelling, format) == (Spelling::Tiburon, TreeFormat::Terms) || spelling == Spelling::Rule;
    let is_whole =
        text[raw.len()..].chars().next().is_none_or(|next| ends_label(next, format, spelling));
    if !strict && (!is_whole || spans_other_nodes(inside, raw, format)) {
        return None;
    }
    let label = match spelling {
        Spelling::Tiburon => format!("\"{content}\"").into(),
        Spelling::Rule if !is_whole => {
            let (marker, length) = bare(&text[raw.len()..], format, spelling);
            return Some(((content + &marker).into(), raw.len() + length));
        }
        Spelling::Rule => content.into(),
        _ if opening == '{' || can_need_quotes(&content, format) => content.into(),
        _ => raw.into(),
    };
    Some((label, raw.len()))
}

/// Whether two quote marks are more likely two words, as in `(A ") (B x) (C ")`.
fn spans_other_nodes(inside: &str, raw: &str, format: TreeFormat) -> bool {
    let (open, close) = super::brackets::pair(format);
    let starts_badly = inside.starts_with(|c: char| {
        c == close || c.is_whitespace() || (c == open && format == TreeFormat::Terms)
    });
    let is_one_bracket = raw.chars().count() == 3 && !inside.starts_with(char::is_whitespace);
    let closes_node = |(at, _): (usize, &str)| {
        !raw[..at].ends_with('\\') && raw[at + 1..].starts_with([' ', '\t', open])
    };
    (starts_badly && !is_one_bracket) || raw.match_indices(close).any(closes_node)
}

fn is_escaped(c: char) -> bool {
    matches!(c, '"' | '“' | '”' | '\\' | '(' | ')' | '[' | ']') || (c.is_whitespace() && c != '\n')
}

/// Whether `label` needs them at the start of a line, if nowhere else.
pub(super) fn can_need_quotes(label: &str, format: TreeFormat) -> bool {
    needs_quotes(label, format)
        || starts_comment(label)
        || format == TreeFormat::Terms && misleads(label)
}

/// Whether `label` would read back as something else if it were written bare.
pub(super) fn needs_quotes(label: &str, format: TreeFormat) -> bool {
    let breaks = |c| ends_label(c, format, Spelling::Usual);
    let opens_quote = match label.strip_prefix(OPENING_QUOTES) {
        None => false,
        Some("") => format == TreeFormat::Terms,
        Some(rest) => !rest.strip_suffix(['"', '”']).is_some_and(|word| {
            !word.contains(OPENING_QUOTES)
                && !word.contains(['\\', '{', '[', ']', '%'])
                && !can_need_quotes(word, format)
        }),
    };
    let is_other_syntax = match format {
        TreeFormat::Terms => label.starts_with(['[', ']']) || label.contains('%'),
        // These would pass for LaTeX.
        TreeFormat::Square => {
            label.starts_with('{')
                || label.len() > 1 && label.contains(',') && !label.ends_with(char::is_numeric)
                || label
                    .strip_prefix('.')
                    .is_some_and(|rest| !rest.trim_start_matches('.').is_empty())
        }
        _ => label.strip_prefix('|').is_some_and(|rest| !rest.is_empty() && !rest.contains('|')),
    };
    label.is_empty()
        || label.contains(breaks)
        || label.ends_with('\\')
        || opens_quote
        || is_other_syntax
}

pub(super) fn write_quoted(label: &str, format: TreeFormat, out: &mut String) {
    let (open, close) = super::brackets::pair(format);
    out.push('"');
    for (at, c) in label.char_indices() {
        let is_alone = label.len() == 1 && !c.is_whitespace();
        let misleads = (at == 0
            && (c == close || c == open && format == TreeFormat::Terms || c.is_whitespace())
            && !is_alone)
            || (label[..at].ends_with(CLOSING_QUOTES) && ends_label(c, format, Spelling::Tiburon))
            || (c == close && label[at + 1..].starts_with([' ', '\t', open]));
        if misleads || matches!(c, '"' | '“' | '”' | '\\') {
            out.push('\\');
        }
        out.push(if c == '\n' { ' ' } else { c });
    }
    out.push('"');
}
