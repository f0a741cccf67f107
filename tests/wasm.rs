//! The engines as wasm, in a browser's worker, where `usize` has 32 bits and the stack is small.
#![cfg(target_arch = "wasm32")]

use treelab::workspace::{Format, Workspace};
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_dedicated_worker);

fn workspace(bench: &str, rules: &str, input: &str) -> Workspace {
    Workspace::parse(&format!(
        "treelab workspace 1\nbench: {bench}\n--- rules\n{rules}\n--- input\n{input}"
    ))
    .unwrap()
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

#[wasm_bindgen_test]
fn figure_7_costs_10_with_8_derivations() {
    let example = Workspace::parse(include_str!("../www/examples/gncn/figure7.treelab")).unwrap();
    assert_eq!(example.step().unwrap().summary, "cost 10, 3 groups, 8 derivations");
    assert!(example.export(Format::Svg).unwrap().contains("<tspan"));
}

#[wasm_bindgen_test]
fn every_bench_takes_a_deep_tree() {
    let tree = nested("(A ", "a", ")", 30_000);
    for (bench, rules) in [
        ("gncn", "α = (A a)\nβ = (A A*)"),
        ("automata", "Final States q\na -> q\nA(q) -> q"),
        ("xtop", "q\nq.a -> b\nq.A(x0:) -> B(q.x0)"),
        ("ttt", "(/ (A a) (B b))"),
    ] {
        let workspace = workspace(bench, rules, &tree);
        assert!(workspace.outcomes().unwrap()[0].accepted, "{bench}");
        assert!(workspace.step().unwrap().steps > 1, "{bench}");
    }
}

#[wasm_bindgen_test]
fn every_bench_takes_a_rule_nested_500_deep() {
    let tree = nested("(A ", "a", ")", 500);
    for (bench, rules, input) in [
        ("gncn", format!("α = {tree}"), tree.as_str()),
        (
            "xtop",
            format!("q\nq.{} -> {}", nested("A(", "a", ")", 500), nested("B(", "b", ")", 500)),
            &tree,
        ),
        (
            "ttt",
            format!("(/ {} {})", nested("(A ", "_!", ")", 499), nested("(B ", "_!", ")", 499)),
            &tree,
        ),
        ("stcg", format!("R: 1:a ~ {}", nested("(A ", "1:a", ")", 500)), "a"),
    ] {
        let workspace = workspace(bench, &rules, input);
        assert!(workspace.outcomes().unwrap()[0].accepted, "{bench}");
        assert!(!workspace.step().unwrap().caption.is_empty(), "{bench}");
    }
}
