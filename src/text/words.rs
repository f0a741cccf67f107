//! Where words end, which are numbers, and how many a file has.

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

/// Whether `text` is a number such as `-1.5e3`. The page asks only that, and so needs no tables for reading one.
pub(crate) fn is_decimal(text: &str) -> bool {
    let are_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let [mantissa, exponent] =
        [mantissa, exponent].map(|part| part.strip_prefix(['+', '-']).unwrap_or(part));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    whole.len() + fraction.len() > 0
        && !exponent.is_empty()
        && [whole, fraction, exponent].into_iter().all(are_digits)
}

#[test]
fn a_decimal_is_what_rust_reads_as_one() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5_000 {
        let text =
            String::from_iter((0..random.usize(..6)).filter_map(|_| {
                random.choice("019.eE+-".as_bytes()).map(|&byte| char::from(byte))
            }));
        assert_eq!(is_decimal(&text), text.parse::<f64>().is_ok(), "{text}");
    }
}
