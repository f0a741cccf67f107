//! Large inputs work, and those past a limit are refused by name.

use treelab::automata::Automaton;
use treelab::limits::Budget;

use crate::{accepts, automaton, budget, equivalent};

/// Chains whose `n`th symbol from the top is `a`. A deterministic automaton needs 2ⁿ states.
fn nth_from_top(n: usize) -> Automaton {
    let steps: String =
        (1..n).map(|i| format!("a(q{i}) -> q{0}\nb(q{i}) -> q{0}\n", i + 1)).collect();
    automaton(&format!(
        "Final States q{n}\nend -> q0\na(q0) -> q0\nb(q0) -> q0\na(q0) -> q1\n{steps}"
    ))
}

fn chain(rule: impl Fn(usize) -> String, length: usize) -> Automaton {
    let rules: String = (0..length).map(|i| format!("{} -> q{}\n", rule(i), i + 1)).collect();
    automaton(&format!("Final States q{length}\na -> q0\n{rules}"))
}

#[test]
fn a_blow_up_says_how_many_states_it_reached() {
    assert_eq!(nth_from_top(8).minimized(&mut budget()).unwrap().state_count(), 256);
    let message = nth_from_top(40).determinized(&mut Budget::new(100_000)).unwrap_err().to_string();
    let (_, progress) = message.split_once('(').unwrap();
    let states: usize =
        progress.split_once(" states and ").unwrap().0.replace(',', "").parse().unwrap();
    assert!(states > 100, "{message}");
}

#[test]
fn inclusion_and_listing_do_not_determinize() {
    let (large, small) = (nth_from_top(40), &mut Budget::new(200_000));
    assert!(large.is_included_in(&large, small).unwrap());
    assert_eq!(large.difference(&nth_from_top(41), small).unwrap().unwrap().tree.node_count(), 41);
    assert_eq!(large.smallest_trees(5, small).unwrap().len(), 5);
}

#[test]
fn long_chains_cost_linear_work_and_no_stack() {
    let length = 30_000;
    let long = chain(|i| format!("g(q{i})"), length);
    let linear = || Budget::new(100 * length as u64);
    assert_eq!(long.minimized(&mut linear()).unwrap().state_count(), length + 1);
    assert_eq!(long.witness(&mut linear()).unwrap().unwrap().height(), length);
    assert!(long.is_finite(&mut linear()).unwrap());
    assert!(long.is_included_in(&long, &mut linear()).unwrap());
    assert!(accepts(&chain(|i| format!("(q{i})"), length), "a"));
}

#[test]
fn a_tree_100_000_deep_runs() {
    let tree = format!("{}end{}", "(a ".repeat(100_000), ")".repeat(100_000));
    assert!(accepts(&nth_from_top(3), &tree));
}

#[test]
fn a_wide_rule_does_not_cost_the_product_of_its_children() {
    let wide = |child: &str| vec![child; 40].join(",");
    let left = automaton(&format!("Final States r\na -> q\nb -> q\nf({}) -> r", wide("q")));
    let right = automaton(&format!(
        "Final States r\na -> q\nb -> q\na -> x\nb -> y\nf({}) -> r",
        wide("q")
    ));
    assert!(equivalent(&left, &right));
    let message = left.complement(&mut budget()).unwrap_err().to_string();
    assert!(message.contains("2,000,000 rules") && message.contains("3 states"), "{message}");
}

#[test]
fn a_witness_too_large_to_write_is_refused() {
    let doubling = chain(|i| format!("f(q{i},q{i})"), 80);
    assert!(doubling.witness(&mut budget()).unwrap_err().to_string().contains("nodes in one tree"));
    assert!(!doubling.is_included_in(&Automaton::new("Empty"), &mut budget()).unwrap());
}
