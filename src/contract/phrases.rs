//! Sets the reader's own text within a sentence.

use crate::prose::shortened;

/// At most `most` characters of `text`, set as code.
pub(crate) fn code(text: &str, most: usize) -> String {
    format!("`{}`", quotable(text, most))
}

/// At most `most` characters of `text`, fit to stand between backticks. Treebanks have words made
/// of backticks, which would end the code, and roots without a label, which would leave a hole.
pub(crate) fn quotable(text: &str, most: usize) -> String {
    if text.is_empty() { "\"\"".into() } else { shortened(text, most).replace('`', "‘") }
}
