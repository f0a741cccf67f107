//! The input editor's trees, which are nested lists here.

use crate::text::{Parsed, Span};
use crate::ttt::{Dialect, Rewriter, RuleSet, Splitter};

pub(super) fn cut_up(text: &str, dialect: Dialect) -> Parsed<Vec<Span>> {
    let (mut splitter, mut at) = (Splitter::new(dialect), 0);
    let mut reader = Rewriter::new(RuleSet::default());
    let (mut spans, mut diagnostics) = (Vec::new(), Vec::new());
    while let Some(found) = splitter.next(text, &mut at, true) {
        // Brackets that balance are a tree; the other notations can still be wrong inside.
        let checked = found.and_then(|span| match text[span.range()].starts_with('(') {
            true => Ok(span),
            false => reader.read(text, span, dialect).map(|_| span),
        });
        match checked {
            Ok(span) => spans.push(span),
            Err(diagnostic) => diagnostics.push(diagnostic),
        }
    }
    Parsed::new(spans, diagnostics)
}

/// The words of a parse tree. Anything else is its own best reminder.
pub(super) fn preview(input: &str) -> Option<String> {
    let mut reader = Rewriter::new(RuleSet::default());
    let input = Some(input).filter(|input| (45..20_000).contains(&input.len()))?;
    let (tree, forest) = (reader.read_single(input, Dialect::ByContent).ok()?, &reader.forest);
    let (mut words, mut untagged) = (Vec::new(), 0);
    for list in forest.preorder(tree) {
        match *forest.children(list) {
            [tag, word] if !forest.is_list(word) => {
                words.extend(forest.word(word).filter(|_| forest.word(tag) != Some("-NONE-")))
            }
            ref members => {
                untagged += members.iter().skip(1).filter(|&&it| !forest.is_list(it)).count()
            }
        }
    }
    if !input.starts_with('(') {
        let tree = crate::text::read_trees(input).single().ok()?;
        let mut rows: Vec<_> = tree.tree.nodes().zip(&tree.dependencies).collect();
        crate::collections::sort_by_number(&mut rows, |(_, (position, _))| *position as i128);
        let sentence: Vec<&str> =
            rows.iter().map(|(node, _)| tree.tree.label(*node).as_str()).collect();
        if !sentence.is_empty() {
            return Some(sentence.join(" "));
        }
    }
    (untagged == 0 && !words.is_empty()).then(|| words.join(" "))
}
