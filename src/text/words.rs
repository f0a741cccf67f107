//! Where words end, and how many a file has.

use super::{Diagnostic, Span, faults};

/// White space, with the zero-width space that text from web pages carries.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{200b}'
}

/// Fails if `text` has more than `most` words and opening brackets, before memory goes into
/// reading it. No notation here makes more than a few nodes out of one.
pub(crate) fn check_word_count(text: &str, most: usize) -> Result<(), Diagnostic> {
    if text.len() <= most {
        return Ok(());
    }
    let opens = |c| matches!(c, '(' | '[' | '<' | '⟨' | '\'' | '"');
    let separates = |c: char| is_space(c) || matches!(c, ')' | ']' | ',' | '|');
    let mut is_in_word = false;
    let mut starts = text.char_indices().filter(|&(_, c)| {
        let was_in_word = std::mem::replace(&mut is_in_word, !opens(c) && !separates(c));
        opens(c) || is_in_word && !was_in_word
    });
    starts.nth(most).map_or(Ok(()), |(at, c)| {
        let span = Span::new(at, at + c.len_utf8());
        Err(faults::too_many(span, most, "words and brackets in a file of rules"))
    })
}
