//! Large inputs and runaway rules. Cost is counted in units of the budget, never in time.

use treelab::limits::Budget;
use treelab::ttt::Options;

use crate::{apply, complaints, matches, rewriter, tree};

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
}

fn cost(rules: &str, input: &str) -> u64 {
    let mut budget = Budget::new(20_000_000);
    rewriter(rules).apply(&tree(input), Options::default(), &mut budget).unwrap();
    budget.spent()
}

#[test]
fn nothing_recurses_on_the_depth_of_a_tree() {
    let deep = nested("(A ", "x", ")", 30_000);
    for pattern in ["(^* x)", "(^@ _* x)", "(defpred chain? x (A chain?)) chain?"] {
        assert!(matches(pattern, &deep), "{pattern}");
    }
    assert!(apply("(/ (A _!) (B _!))", &deep) == nested("(B ", "x", ")", 30_000));
}

#[test]
fn rules_nest_500_deep_and_no_further() {
    let rule = format!("(/ {} {})", nested("(! ", "_!", ")", 500), nested("(B ", "x", ")", 500));
    assert_eq!(complaints(&rule), "");
    assert!(matches(&rule, "A"));
    assert!(complaints(&nested("(A ", "x", ")", 600)).contains("512 levels"));
}

#[test]
fn many_steps_in_one_tree_cost_linear_work() {
    let shapes: [fn(usize) -> String; 2] =
        [|n| nested("(A ", "x", ")", n), |n| format!("(R{})", " (A x)".repeat(n))];
    for (shape, rule) in
        shapes.iter().flat_map(|it| ["(/ A B)", "(/ (A _!) (B _!))"].map(|rule| (it, rule)))
    {
        assert!(cost(rule, &shape(5_000)) <= 11 * cost(rule, &shape(500)), "{rule}");
    }
}

#[test]
fn nested_iteration_stays_polynomial() {
    let (wide, deep) = (format!("(B{} C)", " A".repeat(40)), nested("(A B ", "x", ")", 60));
    for (pattern, input) in [
        ("(B (* (* (* (* A)))) _! B)", &wide),
        ("(B (* (* (+ (* A)) (<> A (* A)))))", &wide),
        ("(B (* ({} (* A) (* A) (+ A))))", &wide),
        ("(_* _* _* _* _* _* _* _* _* _* B _!)", &wide),
        ("(^* (^* (^* (^* (^* (^* (B A)))))))", &deep),
        ("(^@ (* (* (* _!))) _* _* (B A))", &deep),
    ] {
        assert!(cost(&format!("(/ {pattern} X)"), input) < 1_000_000, "{pattern}");
    }
}

#[test]
fn a_rule_costs_nothing_where_it_cannot_match() {
    let rules = |count| {
        (0..count).map(|i| format!("(/ (NP _! (N w{i})) (NP _! (N v{i})))\n")).collect::<String>()
    };
    let input = "(S (NP a (N w3)) (VP b (NP c (N w5))))";
    assert!(cost(&rules(2_000), input) <= cost(&rules(10), input) + 10);
}

#[test]
fn runaway_rules_reach_a_named_limit() {
    for (rules, wanted) in [
        ("(/ (A _!) (A (_! _!)))", "nodes in one tree"),
        ("(/ (A _!) (A (concatenate-syms! _! _!)))", "bytes in a computed word"),
        ("(/ x (f! x)) (deffunc f! (/ x (f! x)))", "nested function calls"),
        ("(/ x (B x))", "units of work"),
    ] {
        let run =
            rewriter(rules).apply(&tree("(A x)"), Options::default(), &mut Budget::new(600_000));
        assert!(run.unwrap_err().to_string().contains(wanted), "{rules}");
    }
}

#[test]
fn a_long_run_drops_the_trees_that_it_has_left_behind() {
    // Each step makes a new list of 4,000 members; together they are more than is kept at once.
    let rest = " x".repeat(4_000);
    let rule = "(/ (where? (_! _*) (< _! 1800)) ((add! _! 1) _*))";
    assert!(apply(rule, &format!("(0{rest})")) == format!("(1800{rest})"));
}

#[test]
fn a_plain_pattern_on_a_long_list_binds_as_on_a_short_one() {
    for length in (0..400).step_by(7) {
        let (before, after) = (" a".repeat(length), " b".repeat(length));
        let rule = "(/ (S (* a) (X _!) _*) (T (_*) _! (*)))";
        let wanted = format!("(T ({}) x ({}))", after.trim(), before.trim());
        assert_eq!(apply(rule, &format!("(S{before} (X x){after})")), wanted);
    }
}

#[test]
fn warnings_do_not_pile_up_without_end() {
    let parsed = treelab::ttt::RuleSet::parse(&format!("({})", "unknown? ".repeat(30_000)));
    assert_eq!(parsed.diagnostics.len(), 10_000);
}
