//! Telling a rule file from a treebank, in which `*`, `?` and `/` are words.

use super::lisp::{Form, Lexer, read_form};
use super::names::{Name, Operator};
use crate::text::{Diagnostic, Span};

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
                    text[form.span.end..].find('\n').map_or(text.len(), |at| form.span.end + at);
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
    let operator = |name| Name::parse(name, false).map(|name| name.operator);
    let heads = match operator(form.head()) {
        Some(Operator::Rewrite) => form.members.len() == 3,
        Some(Operator::Point) | None => false,
        Some(Operator::Descend | Operator::Path) if form.head().len() > 1 => true,
        Some(_) => {
            form.members.len() > 2 && form.members[1..].iter().all(|form| form.atom.is_some())
        }
    };
    heads || operator(form.name()) == Some(Operator::Any) || form.members.iter().any(has_operator)
}

/// Tregex writes `VP < PP`, which here would be three patterns of one word each.
pub(super) fn check_is_no_tregex(text: &str) -> Result<(), Diagnostic> {
    let text = &text[..text.floor_char_boundary(BYTES_READ)];
    let is_relation = |word: &str| {
        let word = word.trim_start_matches(['!', '?']);
        word.starts_with(['<', '>', '$', '.', ','])
            && word != "<>"
            && word.chars().all(|c| "<>$.,+-:#=`".contains(c) || c.is_ascii_digit())
    };
    let is_node = |word: &str| {
        word.starts_with(|c: char| c.is_uppercase() || "/@_!".contains(c))
            && !word.contains(char::is_lowercase)
            || word.contains('=')
    };
    let starts_pattern = |words: &[&str], is_in_list: bool| match *words {
        [node, relation, _, ..] if is_in_list => {
            is_node(node)
                && (node.len() > 1 || node == "S")
                && !node.starts_with(['_', '!'])
                && is_relation(relation)
                // `$`, `.` and `,` by themselves are words in a treebank.
                && (relation.starts_with("$+") || relation.trim_start_matches('!').starts_with('<') && relation != "<=")
        }
        [node, relation, _, ..] if is_relation(relation) => is_node(node) || words.len() == 3,
        [regex, ..] if regex.starts_with("/^") && regex[1..].contains('/') => true,
        [joined, ..] if !is_in_list => {
            joined.split_once('<').is_some_and(|(node, rest)| is_node(node) && !rest.contains('>'))
        }
        _ => false,
    };
    let mut lexer = Lexer::new(text, 0);
    for _ in 0..FORMS_READ {
        let Ok(Some(form)) = read_form(&mut lexer) else { break };
        let line = text[form.span.start..].lines().next().unwrap_or_default();
        let starts_line = text[..form.span.start]
            .rsplit('\n')
            .next()
            .is_some_and(|before| before.trim().is_empty());
        let words = Vec::from_iter(line.trim_start_matches('(').split_whitespace().take(4));
        if starts_line && starts_pattern(&words, form.atom.is_none()) {
            let hint = "in TTT, `VP < PP` is `(VP _* (PP _*) _*)`; a word such as `<` goes in bars, as `|<|`";
            return Err(Diagnostic::error(
                Span::of(line, text),
                "this is a pattern of Tregex, which TTT does not read",
                hint,
            ));
        }
    }
    Ok(())
}
