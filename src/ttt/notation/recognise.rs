//! Telling a rule file from a treebank, in which `*`, `?` and `/` are words.

use super::lisp::{Form, Lexer, read_form};
use super::names::{Name, Operator};

const FORMS_READ: usize = 12;
const BYTES_READ: usize = 1 << 18;

/// Whether at least half of the first few lists could not be trees, with little else among them.
pub(crate) fn looks_like_rules(text: &str) -> bool {
    let text = &text[..text.floor_char_boundary(BYTES_READ)];
    let mut lexer = Lexer::new(text, 0);
    let (mut rules, mut trees, mut lines_of_words, mut line_end) = (0, 0, 0, 0);
    while rules + trees + lines_of_words < FORMS_READ {
        match read_form(&mut lexer) {
            Ok(None) => break,
            Ok(Some(form)) if form.span.start < line_end => {}
            Ok(Some(form)) if form.atom.is_some() => {
                lines_of_words += 1;
                line_end =
                    text[form.span.end..].find('\n').map_or(text.len(), |it| form.span.end + it);
            }
            Ok(Some(form)) if super::forms::kind(&form).is_some() || has_operator(&form) => {
                rules += 1
            }
            Ok(Some(_)) => trees += 1,
            Err(_) => {
                let starts_rule = |line: &str| line.starts_with("(/ ") || line.starts_with("(def");
                rules += usize::from(rules + trees == 0 && text.lines().take(50).any(starts_rule));
                break;
            }
        }
    }
    rules > 0 && rules >= trees && lines_of_words <= 1
}

/// As a tag, `(* *)` or `(? ?)` stands over one word; an operator with one word would be pointless.
fn has_operator(form: &Form) -> bool {
    let operator = |name| Name::parse(name, false).map(|it| it.operator);
    let heads = match operator(form.head()) {
        Some(Operator::Rewrite) => form.members.len() == 3,
        Some(Operator::Point) | None => false,
        Some(Operator::Descend | Operator::Path) if form.head().len() > 1 => true,
        Some(_) => form.members.len() > 2 && form.members[1..].iter().all(|it| it.atom.is_some()),
    };
    heads || operator(form.name()) == Some(Operator::Any) || form.members.iter().any(has_operator)
}
