//! Sizes up a file of rules before memory goes into reading it.

use super::{Diagnostic, Span};

/// Fails if `text` has more than `most` words and opening brackets. No notation here makes more
/// than a few nodes out of one.
pub(crate) fn check_word_count(text: &str, most: usize) -> Result<(), Diagnostic> {
    if text.len() <= most {
        return Ok(());
    }
    let opens = |c| matches!(c, '(' | '[' | '<' | '⟨' | '\'' | '"');
    let separates = |c: char| c.is_whitespace() || matches!(c, ')' | ']' | ',' | '|' | '\u{200b}');
    let mut is_in_word = false;
    let mut starts = text.char_indices().filter(|&(_, c)| {
        let was_in_word = std::mem::replace(&mut is_in_word, !opens(c) && !separates(c));
        opens(c) || is_in_word && !was_in_word
    });
    starts.nth(most).map_or(Ok(()), |(at, c)| {
        let span = Span::new(at, at + c.len_utf8());
        Err(Diagnostic::too_many(span, most, "words and brackets in a file of rules"))
    })
}
