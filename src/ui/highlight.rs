//! Colours one line of an editor.

use crate::contract::{Syntax, Token};
use crate::document::Editor;
use crate::text::heading;
use crate::workspace::expect::KEYWORDS;

/// Past this a line is data rather than something that is read, and the benches' look-back would be slow.
const LONGEST_LINE: usize = 2_000;

/// Pairs of a token's end, in UTF-16 units, and its kind's number.
pub(super) fn tokens(editor: Editor, rules: &Syntax, line: &str) -> Vec<u32> {
    if heading::name_in(line).is_some() {
        return vec![line.encode_utf16().count() as u32, Token::Heading as u32];
    }
    let plain =
        Syntax { comments: &[], comment_for: |_| "#", token: |_, word| (Token::Plain, word.len()) };
    let expectations = Syntax {
        token: |before, word| {
            (
                if before.trim().is_empty() && KEYWORDS.contains(&word) {
                    Token::Keyword
                } else {
                    Token::Plain
                },
                word.len(),
            )
        },
        ..plain
    };
    let syntax = match editor {
        Editor::Rules | Editor::Second | Editor::From | Editor::To => rules,
        Editor::Input => &plain,
        Editor::Expect => &expectations,
    };
    let line = &line[..line.floor_char_boundary(LONGEST_LINE)];
    let (mut tokens, mut at, mut units) = (Vec::new(), 0, 0);
    while let Some(first) = line[at..].chars().next() {
        let (before, rest) = line.split_at(at);
        let is_bracket = |c: char| "()[]".contains(c);
        let starts_word =
            before.is_empty() || before.ends_with(|c: char| c.is_whitespace() || c == ')');
        let is_data_comment = matches!(editor, Editor::Input | Editor::Expect)
            && at == 0
            && rest.starts_with(['#', '%', ';']);
        let (kind, length) = match rest.strip_prefix('"').and_then(|inside| inside.find('"')) {
            _ if is_data_comment
                || (starts_word && syntax.comments.iter().any(|mark| rest.starts_with(mark))) =>
            {
                (Token::Comment, rest.len())
            }
            _ if first.is_whitespace() => (Token::Plain, rest.len() - rest.trim_start().len()),
            _ if is_bracket(first) => (Token::Bracket, 1),
            Some(end) if editor != Editor::Input => (Token::Quoted, end + 2),
            _ => (syntax.token)(
                before,
                &rest[..rest
                    .find(|c: char| c.is_whitespace() || is_bracket(c))
                    .unwrap_or(rest.len())],
            ),
        };
        let length = rest.ceil_char_boundary(length.max(1));
        units += rest[..length].encode_utf16().count() as u32;
        if tokens.last() == Some(&(kind as u32)) {
            tokens.truncate(tokens.len() - 2);
        }
        tokens.extend([units, kind as u32]);
        at += length;
    }
    tokens
}
