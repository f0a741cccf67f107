//! The comment line at which a further file begins, where one text holds several.

/// Follows the comment sign.
const OPENING: &str = " ==== ";
const CLOSING: &str = " ====";

pub(crate) fn line(comment_sign: &str, name: &str) -> String {
    format!("{comment_sign}{OPENING}{name}{CLOSING}")
}

/// The file's name, if `line` is a heading.
pub(crate) fn name_in(line: &str) -> Option<&str> {
    line.strip_prefix(['#', '%', ';'])?.strip_prefix(OPENING)?.trim_end().strip_suffix(CLOSING)
}

/// Each heading of `text`, with the name in it.
pub(crate) fn all(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split('\n').filter_map(|line| Some((line, name_in(line)?)))
}
