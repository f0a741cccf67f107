//! `treelab automata`, as a script would use it.

use serde_json::{Value, json};

use crate::common::treelab;
use crate::{automaton, equivalent};

const EVEN: &str = "Final States e\nzero -> e\ns(e) -> o\ns(o) -> e";
const SMALL: &str = "Final States a c\nzero -> a\ns(a) -> b\ns(b) -> c";

pub fn rows(command: &str, files: &[&dyn AsRef<[u8]>]) -> Vec<Value> {
    let output = treelab(&format!("automata {command} --json"), files);
    assert_eq!(output.status, 0, "{}", output.stderr);
    output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn run_says_why_a_tree_is_rejected_and_goes_on_after_a_bad_one() {
    let output = treelab("automata run {} {}", &[&EVEN, &"zero\ns(zero)\ns(zero))\ns(s(one))"]);
    let lines = "accepted in e\nrejected: nothing in {o} is final\nrejected: node 1.1, one, gets no state; no rule has the label one\n";
    assert_eq!((output.status, output.stdout.as_str()), (2, lines));
}

#[test]
fn comparisons_give_a_smallest_tree() {
    let four = "(s (s (s (s zero))))";
    assert_eq!(
        rows("include {} {}", &[&SMALL, &EVEN]),
        [json!({"included": true, "counterexample": null})]
    );
    assert_eq!(
        rows("include {} {}", &[&EVEN, &SMALL]),
        [json!({"included": false, "counterexample": four})]
    );
    assert_eq!(
        rows("equivalent {} {}", &[&SMALL, &EVEN]),
        [json!({"equivalent": false, "counterexample": four, "accepted_by": "second"})]
    );
}

#[test]
fn check_and_list_describe_the_language() {
    assert_eq!(
        rows("list {} -k 5", &[&SMALL]),
        [json!({"tree": "zero"}), json!({"tree": "(s (s zero))"})]
    );
    assert_eq!(rows("check {}", &[&SMALL])[0]["finite"], true);
    let report = treelab("automata check {}", &[&EVEN]).stdout;
    assert_eq!(
        report,
        "2 states, 3 rules, deterministic\naccepts infinitely many trees; a smallest is zero\n"
    );
}

#[test]
fn every_printed_automaton_reads_back_with_the_right_language() {
    let odd = EVEN.replace("States e", "States o");
    for (command, wanted) in [
        ("trim {}", EVEN),
        ("complete {}", EVEN),
        ("determinize {}", EVEN),
        ("minimize {}", EVEN),
        ("convert {} --to grammar", EVEN),
        ("complement {}", &odd),
        ("union {} {}", EVEN),
        ("intersect {} {}", SMALL),
    ] {
        let output = treelab(&format!("automata {command}"), &[&EVEN, &SMALL]);
        assert!(equivalent(&automaton(&output.stdout), &automaton(wanted)), "{command}");
    }
}

#[test]
fn a_limit_exits_with_3_and_says_how_far_it_got() {
    let output = treelab("automata determinize {} --budget 20", &[&SMALL]);
    assert_eq!(output.status, 3);
    assert!(output.stderr.contains("2 states and 2 rules so far"), "{}", output.stderr);
}

#[test]
fn include_settles_for_any_counterexample_if_the_smallest_costs_too_much() {
    let budget = &mut crate::budget();
    automaton(EVEN).any_counterexample(&automaton(SMALL), budget).unwrap();
    let command = format!("automata include {{}} {{}} --budget {}", budget.spent());
    let output = treelab(&command, &[&EVEN, &SMALL]);
    assert!(output.stdout.starts_with("not included"), "{}", output.stderr);
    assert!(output.status == 0 && output.stderr.contains("a smaller counterexample may exist"));
}
