//! What an editor has to know at once of its notation: how a comment starts, and where brackets pair.

use super::Syntax;
use crate::document::Editor;

/// The sign that toggles `line` in a text that starts with `head`. A comment's own sign undoes it.
pub(crate) fn comment_sign(
    editor: Editor,
    syntax: &Syntax,
    head: &str,
    line: &str,
) -> &'static str {
    let is_conllu = || head.lines().any(|line| line.matches('\t').count() >= 6);
    let (usual, known): (_, &[&str]) = match editor {
        Editor::Rules | Editor::Second | Editor::Further(_) => {
            ((syntax.comment_for)(head), syntax.comments)
        }
        Editor::Input if is_conllu() => ("#", &[]),
        Editor::Input => (syntax.comments.first().copied().unwrap_or("#"), &["#", "%", ";"]),
        Editor::Expect => ("#", &[]),
    };
    known.iter().copied().find(|sign| line.trim_start().starts_with(sign)).unwrap_or(usual)
}

/// The opening brackets that get their partner when typed after `before`, the start of a line.
pub(crate) fn pairing_brackets(editor: Editor, syntax: &Syntax, before: &str) -> &'static str {
    let starts_comment = |word: &str| syntax.comments.iter().any(|sign| word.starts_with(sign));
    let is_in_comment = match editor {
        Editor::Rules | Editor::Second | Editor::Further(_) => {
            before.split([' ', '\t', ')']).any(starts_comment)
        }
        Editor::Input | Editor::Expect => before.starts_with(['#', '%', ';']),
    };
    let is_in_quotes = before.matches('"').count() % 2 == 1;
    let word = before.rsplit([' ', '\t']).next().unwrap_or(before).trim_start_matches('(');
    let is_escaped = word.ends_with('\\') || word == "|";
    let is_in_round = before.matches('(').count() > before.matches(')').count();
    if is_in_comment || is_in_quotes || is_escaped {
        ""
    } else if is_in_round && word.is_empty() {
        // There a square bracket is a word, as in `(-LRB- [)`.
        "("
    } else {
        "(["
    }
}
