//! Rules and trees as text.

use crate::contract::{Entry, code};
use crate::prose::counted;
use crate::tree::Tree;
use crate::xtop::term::Node;
use crate::xtop::{Rule, Transducer};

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

/// How many bytes two texts begin alike with.
pub(super) fn shared_start(a: &str, b: &str) -> usize {
    a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count()
}

/// A result as code. Long ones mostly begin alike, so they start just before they depart from `other`.
pub(super) fn telling_part(result: &str, other: &str) -> String {
    const LONG: usize = 100;
    const CONTEXT: usize = 16;
    let same = shared_start(result, other);
    let before = &result[..result.floor_char_boundary(same.saturating_sub(CONTEXT))];
    match before.rfind([' ', '(']) {
        _ if result.len() <= LONG => code(result, LONG),
        Some(start) if result != other => code(&format!("…{}", &result[start + 1..]), LONG / 2),
        _ => code(result, LONG / 2),
    }
}

#[test]
fn a_long_result_is_listed_from_where_it_differs() {
    let result = |last| format!("S({}VP(V(sees) {last}))", "NP(D(the) N(dog)) ".repeat(9));
    assert_eq!(telling_part(&result("it"), &result("us")), "`…dog)) VP(V(sees) it))`");
    assert_eq!(telling_part("S(a c)", "S(a b)"), "`S(a c)`");
}
