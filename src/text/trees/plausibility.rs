//! Whether a text is in one of our notations at all. Newick, JSON, Python's tuples and the syntax trees of
//! programs all have balanced brackets, so they can be read, but their own punctuation ends up in the labels.

use super::Notation;
use super::surroundings::starts_comment;
use crate::prose::shortened;
use crate::text::{Diagnostic, Span};

/// The first tree of a file is judged by this much of it.
const LOOKED_AT: usize = 2 << 10;

/// The lines of the tree that starts `text`.
fn first_tree(text: &str) -> impl Iterator<Item = &str> {
    let lines = text[..text.floor_char_boundary(LOOKED_AT)].lines();
    let mut depth = None;
    let is_inside = move |line: &&str| {
        let change = line.matches(['(', '[', '{']).count() as isize
            - line.matches([')', ']', '}']).count() as isize;
        depth.replace(depth.unwrap_or(0) + change).is_none_or(|before| before > 0)
    };
    lines.take_while(is_inside).filter(|line| !starts_comment(line.trim_start()))
}

/// `1,000` and a comma by itself are words.
fn is_odd(label: &str, notation: Notation) -> bool {
    let has_half_bracket = [('[', ']'), ('{', '}'), ('(', ')')]
        .iter()
        .any(|&(open, close)| label.matches(open).count() != label.matches(close).count());
    let is_number = label
        .split(',')
        .skip(1)
        .all(|group| group.bytes().take_while(u8::is_ascii_digit).count() == 3);
    (label.contains(char::is_alphanumeric) || label.len() > 3 && label.ends_with("',"))
        && (has_half_bracket
            || !is_number
            || label.ends_with(if notation == Notation::Terms { "\":" } else { ":" }))
}

/// A word under its tag, as in `(NN Note:)`, may be anything.
fn is_tagged(word: Span, text: &str) -> bool {
    let tag = text[..word.start].strip_suffix(' ').unwrap_or_default();
    let before_tag = tag.trim_end_matches(|c: char| c.is_alphanumeric() || "$-.".contains(c));
    before_tag.len() < tag.len()
        && before_tag.ends_with(['(', '['])
        && text[word.end..].starts_with([')', ']'])
}

/// The message, if a quarter of the labels of the tree at `start` are odd.
pub(super) fn check(text: &str, start: usize, notation: Notation) -> Option<Diagnostic> {
    let own: &[char] = match notation {
        Notation::Brackets => &['(', ')'],
        Notation::Square => &['[', ']'],
        Notation::Terms => &['(', ')', ','],
        _ => return None,
    };
    let is_in_quotes = |label: &&str| {
        label.len() > 2
            && ['"', '\''].iter().any(|&quote| label.starts_with(quote) && label.ends_with(quote))
    };
    let (mut labels, mut odd, mut doubtful, mut is_in_name) = (0, Vec::new(), 0, false);
    for label in first_tree(&text[start..])
        .flat_map(|line| line.split(|c: char| c.is_whitespace() || own.contains(&c)))
        .filter(|label| !label.is_empty())
    {
        // `"Paris, Texas"` is one label, and so is `{New York}` in square brackets.
        let is_group =
            notation == Notation::Square && label.contains(['{', '}']) && !label.contains('"');
        let was_in_name = is_in_name;
        is_in_name ^= label.len() > 1 && label.matches('"').count() % 2 == 1;
        labels += 1;
        let is_free =
            is_in_name || was_in_name || is_group || is_tagged(Span::of(label, text), text);
        if is_odd(label, notation) && !is_in_quotes(&label) && !is_free {
            odd.push(label);
        } else {
            let follows_bracket = text[..Span::of(label, text).start].ends_with([')', ']']);
            doubtful +=
                usize::from(is_in_quotes(&label) || follows_bracket || matches!(label, "{" | "}"));
        }
    }
    let signs = odd.iter().map(|label| label.matches(',').count().max(1)).sum::<usize>() + doubtful;
    let first = odd.first()?;
    (signs > 1 && 4 * signs >= labels).then(|| {
        let message = format!("this is in no notation of trees that Treelab reads: as {}, it would have labels such as `{}`", notation.name(), shortened(first, 24));
        let hint = "convert it to brackets such as (S (NP she) (VP runs)); if those labels are meant, name the notation";
        Diagnostic::error(Span::of(first, text), message, hint)
    })
}
