//! Colours one line of an editor.

use crate::contract::{Colouring, Syntax, Token};
use crate::document::Editor;
use crate::rules::{self, Role, Style};
use crate::text::{Span, heading};
use crate::workspace::expect::KEYWORDS;

/// Past this a line is data rather than something that is read, and the benches' look-back would be slow.
const LONGEST_LINE: usize = 2_000;

/// Pairs of a token's end, in UTF-16 units, and its kind's number.
pub(super) fn tokens(editor: Editor, rules: &Syntax, style: Style, line: &str) -> Vec<u32> {
    if heading::name_in(line).is_some() {
        return vec![line.encode_utf16().count() as u32, Token::Heading as u32];
    }
    let line = &line[..line.floor_char_boundary(LONGEST_LINE)];
    let (comments, token): (_, fn(&str, &str) -> _) = match (editor, rules.colouring) {
        (Editor::Input, _) => (&[][..], |_, word| (Token::Plain, word.len())),
        (Editor::Expect, _) => (&[][..], |before, word| {
            let is_keyword = before.trim().is_empty() && KEYWORDS.contains(&word);
            (if is_keyword { Token::Keyword } else { Token::Plain }, word.len())
        }),
        (_, Colouring::ByWord(token)) => (rules.comments, token),
        (_, Colouring::AsRead) => return as_read(line, style),
    };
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
                || (starts_word && comments.iter().any(|mark| rest.starts_with(mark))) =>
            {
                (Token::Comment, rest.len())
            }
            _ if first.is_whitespace() => (Token::Plain, rest.len() - rest.trim_start().len()),
            _ if is_bracket(first) => (Token::Bracket, 1),
            Some(end) if editor != Editor::Input => (Token::Quoted, end + 2),
            _ => token(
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

fn as_read(line: &str, style: Style) -> Vec<u32> {
    let (mut tokens, mut at, mut units) = (Vec::new(), 0, 0);
    for piece in rules::pieces(line, style) {
        let kind = match piece.role {
            Role::Symbol if piece.text.starts_with(['"', '“', '\'']) => Token::Quoted,
            Role::Symbol | Role::Other => continue,
            Role::State => Token::Name,
            Role::Variable => Token::Variable,
            Role::Keyword => Token::Keyword,
            Role::Operator => Token::Operator,
            Role::Bracket => Token::Bracket,
            Role::Number => Token::Number,
            Role::Comment => Token::Comment,
        };
        let Span { start, end } = Span::of(piece.text, line);
        for (part, kind) in [(&line[at..start], Token::Plain), (piece.text, kind)] {
            units += part.encode_utf16().count() as u32;
            tokens.extend([units, kind as u32]);
        }
        at = end;
    }
    tokens
}
