//! The input editor's trees, which are nested lists here.

use crate::contract::preview;
use crate::draw::TRACE_TAG;
use crate::text::{Dialect, Notation, Parsed, Span};
use crate::ttt::{Rewriter, RuleSet, Splitter};

pub(super) fn cut_up(text: &str, dialect: Dialect) -> Parsed<Vec<Span>> {
    let (mut splitter, mut at) = (Splitter::for_file(dialect), 0);
    let mut reader = Rewriter::new(RuleSet::default());
    let (mut spans, mut diagnostics) = (Vec::new(), Vec::new());
    while let Some(found) = splitter.next(text, &mut at, true) {
        // Brackets that balance are a tree; the other notations can still be wrong inside.
        let checked = found.and_then(|found| match found.notation {
            Notation::Brackets | Notation::Lisp => Ok(found.span),
            _ => reader.read(text, found, dialect).map(|_| found.span),
        });
        match checked {
            Ok(span) => spans.push(span),
            Err(diagnostic) => diagnostics.push(diagnostic),
        }
    }
    Parsed::new(spans, diagnostics)
}

/// The words of a parse tree. Anything else is its own best reminder.
pub(super) fn preview(input: &str, dialect: Dialect) -> Option<String> {
    let input = Some(input).filter(|input| input.len() < preview::LONGEST)?;
    preview::word_order(input, dialect).sentence().or_else(|| tagged_words(input, dialect))
}

/// The words but for traces, if each has a tag of its own.
fn tagged_words(input: &str, dialect: Dialect) -> Option<String> {
    let mut reader = Rewriter::new(RuleSet::default());
    let (tree, forest) = (reader.read_single(input, dialect).ok()?, &reader.forest);
    let mut words = Vec::new();
    for list in forest.preorder(tree) {
        match *forest.children(list) {
            [tag, word] if !forest.is_list(word) => {
                words.extend(forest.word(word).filter(|_| forest.word(tag) != Some(TRACE_TAG)));
            }
            ref members if members.iter().skip(1).any(|&term| !forest.is_list(term)) => {
                return None;
            }
            _ => {}
        }
    }
    (!words.is_empty()).then(|| words.join(" "))
}
