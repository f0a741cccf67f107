//! Rules and trees as text.

use crate::contract::{Entry, code};
use crate::prose::counted;
use crate::tiburon::term::Node;
use crate::tree::{Symbols, Tree};
use crate::xtop::{Rule, Transducer, write_term};

/// "one rule", "two rules", "7 rules", for the middle of a sentence.
pub(super) fn rules(count: usize) -> String {
    match ["no rule", "one rule", "two rules", "three rules"].get(count) {
        Some(&words) => words.into(),
        None => counted(count, "rule"),
    }
}

/// A rule as a line of a list.
pub(super) fn rule_line(names: &Transducer, rule: &Rule) -> Entry {
    let detail = names.shown_weight(rule).unwrap_or_default();
    Entry { detail, ..Entry::new(code(&names.rule_text(rule), 200)) }
}

/// A tree in Tiburon's spelling, where labels carry their own quotes.
pub(super) fn term_text(tree: &Tree) -> String {
    let (mut text, mut nodes) = (String::new(), tree.nodes());
    let mut symbols = Symbols::default();
    let any = symbols.intern("");
    let term = tree.nodes().map(|node| Node::Symbol(any, tree.children(node).len() as u32));
    write_term(&mut text, term, |text, _| {
        text.extend(nodes.next().map(|node| tree.label(node).as_str()))
    });
    text
}

/// The string that a tree stands for.
pub(super) fn leaves_text(tree: &Tree) -> String {
    let leaves = tree.nodes().filter(|&node| tree.is_leaf(node));
    leaves.map(|node| tree.label(node).as_str()).collect::<Vec<_>>().join(" ")
}

/// A side of `rule`, or a part of one whose first variable has the number `first_variable`.
pub(super) fn side_text(
    names: &Transducer,
    rule: &Rule,
    side: &[Node],
    first_variable: usize,
) -> String {
    let mut text = String::new();
    names.write_side(&mut text, rule, side, first_variable);
    text
}
