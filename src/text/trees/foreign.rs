//! Formats that are not read. Each is named, so that it is not taken for something else.

use super::conll;
use crate::text::{Diagnostic, Span};

const TO_BRACKETS: &str = "convert it to Penn Treebank brackets";
const TO_CONLLU: &str = "convert it to CoNLL-U";

/// The message, if `line` gives such a format away. `text` holds the line.
pub(super) fn refusal(text: &str, line: &str) -> Option<Diagnostic> {
    let (name, hint) = format_of(line)?;
    let message = format!("this is {name}, which Treelab does not read");
    Some(Diagnostic::error(Span::of(line.trim_end(), text), message, hint))
}

fn format_of(line: &str) -> Option<(&'static str, &'static str)> {
    let starts = |marks: &[&str]| marks.iter().any(|mark| line.starts_with(mark));
    let holds =
        |marks: &[&str]| line.starts_with('<') && marks.iter().any(|mark| line.contains(mark));
    Some(if starts(&["#BOS ", "#BOS\t", "#FORMAT 3", "#FORMAT 4", "#BOT "]) {
        ("the NEGRA export format", TO_BRACKETS)
    } else if holds(&["<graph root=", "<graph>", "<terminals>", "<nonterminals>"]) {
        ("TIGER-XML", TO_BRACKETS)
    } else if holds(&["<alpino_ds"]) {
        ("Alpino XML", TO_CONLLU)
    } else if is_sinica(line) {
        ("the Sinica Treebank's format", TO_BRACKETS)
    } else if conll::has_predicted_columns(line) {
        ("CoNLL-2008 or CoNLL-2009", "keep its first columns in the order of CoNLL-U")
    } else if starts(&["#begin document"]) {
        ("CoNLL-2012", TO_BRACKETS)
    } else if starts(&["-DOCSTART- ", "-DOCSTART-\t"]) {
        ("a table of tagged words without heads", "parse the sentences first")
    } else if starts(&["(<T ", "(<L "]) || starts(&["ID="]) && line.contains(" PARSER=") {
        ("CCGbank's AUTO format", TO_BRACKETS)
    } else {
        return None;
    })
}

/// `#1:1.[7] S(agent:NP(Head:Nab:貓)|Head:VA4:跑)#。(PERIODCATEGORY)`
fn is_sinica(line: &str) -> bool {
    let is_numbered = line.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_numeric));
    (is_numbered || line.ends_with("CATEGORY)")) && line.contains("Head:") && line.contains(")#")
}

/// `nsubj(sing-2, Frogs-1)`
pub(super) fn is_typed_dependency(line: &str) -> bool {
    let is_numbered = |word: &str| {
        let number = word.rsplit_once('-').map(|(_, end)| end.trim_end_matches('\''));
        number.is_some_and(|number| number.parse::<f32>().is_ok())
    };
    let parts = || {
        let (relation, words) = line.trim_end().strip_suffix(')')?.split_once('(')?;
        Some((relation, words.split_once(", ")?))
    };
    parts().is_some_and(|(relation, (head, dependent))| {
        relation.len() > 1 && !relation.contains(' ') && is_numbered(head) && is_numbered(dependent)
    })
}

pub(super) fn typed_dependencies(span: Span) -> Diagnostic {
    let message = "these are Stanford's typed dependencies, which Treelab does not read";
    Diagnostic::error(span, message, "let the parser write CoNLL-U or brackets")
}
