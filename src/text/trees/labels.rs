//! One label: bare, with escaped brackets, or in quotes.
//!
//! Treebanks use `"` and `\` as ordinary words, so quotes count as quotes only where the label
//! could not be written without them. `"New York"` is `New York`; `"dog"` keeps its quotes.

use super::TreeFormat;
use crate::text::Span;
use crate::tree::Label;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    Usual,
    /// As `Usual`, but a comma in a term is a letter.
    CommaIsLetter,
    /// Quotes belong to the name; only ASCII space separates.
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
    let (label, length) =
        quoted(rest, format, spelling).unwrap_or_else(|| bare(rest, format, spelling));
    (label, Span::new(start, start + length))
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
        c @ ('"' | '“' | '”' | '„') => (c, &['"', '”', '“']),
        '{' if format == TreeFormat::Square => ('{', &['}']),
        _ => return None,
    };
    if spelling == Spelling::Tiburon && text.starts_with("\"\"\"") {
        return Some(("\"\"\"".into(), 3));
    }
    let inside = &text[opening.len_utf8()..];
    let mut content = String::new();
    let mut chars = inside.char_indices().peekable();
    let raw = loop {
        match chars.next()? {
            (_, '\n') => return None,
            (at, c) if closing.contains(&c) => {
                break &text[..opening.len_utf8() + at + c.len_utf8()];
            }
            (_, '{') if opening == '{' => return None,
            (_, '\\') if spelling != Spelling::Tiburon => {
                content.push(
                    chars.next_if(|&(_, next)| is_escaped(next)).map_or('\\', |(_, next)| next),
                );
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
        _ if opening == '{'
            || needs_quotes(&content, format)
            || super::starts_comment(&content) =>
        {
            content.into()
        }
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

/// Whether `label` would read back as something else if it were written bare.
pub(super) fn needs_quotes(label: &str, format: TreeFormat) -> bool {
    const QUOTES: [char; 4] = ['"', '“', '”', '„'];
    let breaks = |c| ends_label(c, format, Spelling::Usual);
    let opens_quote = match label.strip_prefix(QUOTES) {
        None => format == TreeFormat::Square && label.starts_with('{'),
        Some("") => format == TreeFormat::Terms,
        Some(rest) => !rest.strip_suffix(['"', '”']).is_some_and(|word| {
            !word.is_empty()
                && !word.contains(QUOTES)
                && !word.contains(['\\', '{', '[', ']', '%'])
                && !super::starts_comment(word)
        }),
    };
    let misleads = format == TreeFormat::Terms
        && (label.starts_with('[') || label.starts_with(']') || label.contains('%'));
    label.is_empty() || label.contains(breaks) || label.ends_with('\\') || opens_quote || misleads
}

pub(super) fn write_quoted(label: &str, format: TreeFormat, out: &mut String) {
    let (open, close) = super::brackets::pair(format);
    out.push('"');
    for (at, c) in label.char_indices() {
        let is_alone = label.len() == 1 && !c.is_whitespace();
        let misleads = (at == 0
            && (c == close || c == open && format == TreeFormat::Terms || c.is_whitespace())
            && !is_alone)
            || (c == close && label[at + 1..].starts_with([' ', '\t', open]));
        if misleads || matches!(c, '"' | '“' | '”' | '\\') {
            out.push('\\');
        }
        out.push(if c == '\n' { ' ' } else { c });
    }
    out.push('"');
}
