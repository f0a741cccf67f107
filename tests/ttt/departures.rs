//! Each place where the Lisp TTT contradicts its paper or fails, with what we do instead.

use treelab::limits::Budget;
use treelab::ttt::{Options, Order, RuleSet};

use crate::{apply, complaints, matches, rewriter, tree, try_apply};

fn once(rules: &str, input: &str, order: Order) -> String {
    try_apply(rules, input, Options::default().order(order).max_steps(Some(1))).unwrap()
}

fn error(rules: &str, input: &str) -> String {
    try_apply(rules, input, Options::default()).unwrap_err().to_string()
}

#[test]
fn d1_subtrees_are_tried_parent_first_and_left_to_right() {
    assert_eq!(once("(/ (A _!) (B _!))", "(A (A X))", Order::SlowForward), "(B (A X))");
    assert_eq!(once("(/ (! B A) X)", "(A B)", Order::SlowForward), "(X B)");
}

#[test]
fn d2_joining_gives_a_symbol() {
    let rule = "(/ (PP _!) ((join-with-dash! PP _!) _!))";
    assert_eq!(apply(rule, "(PP OF)"), "(PP-OF OF)");
    assert_eq!(apply(rule, "(PP 12)"), "(PP-12 12)");
    assert_eq!(apply("(/ (PP _!) (concatenate-syms! PP _!))", "(PP OF)"), "PPOF");
    assert!(error(rule, "(PP (IN OF))").contains("only words"));
    assert!(error("(/ A (join-with-dash!))", "A").contains("at least one"));
}

#[test]
fn d3_backtracking_goes_into_subpatterns() {
    assert!(matches("((_*. _*) _*.)", "((A B) A)"));
    assert!(matches("((^ _!.) _!.)", "((A B) A)"));
}

#[test]
fn d4_any_pattern_can_be_a_step() {
    let rule = "(^@ (* ((! S SBAR) _+)) (/ (WH _!) (REL-WH (WH _!))))";
    let result = try_apply(rule, "(SBAR (S (WH X) B) A)", Options::default().shallow(true));
    assert_eq!(result.unwrap(), "(SBAR (S (REL-WH (WH X)) B) A)");
    assert!(matches("(defwords x? X) (^@ _! x?)", "(A X)"));
    assert!(matches("(^@ @ X)", "(A X)"));
    assert!(matches("(^@ _! (^@ (B _*) X))", "(A (B X))"));
}

#[test]
fn d5_the_point_steers() {
    assert!(!matches("(^@ (A @ _!) X)", "(A Y X)"));
    assert!(matches("(^@ (A @ _!) Y)", "(A Y X)"));
    assert!(matches("(^@ (A @1 _!) X)", "(A Y X)"));
}

#[test]
fn d6_the_step_limit_holds_in_every_order() {
    for order in [Order::EarliestFirst, Order::FastForward] {
        assert_eq!(once("(/ A B)", "(A A A)", order), "(B A A)");
    }
}

#[test]
fn d7_the_index_hides_no_match() {
    assert_eq!(apply("(/ (! ~ A) A)", "(A B)"), "A");
    assert_eq!(apply("(/ (! A ()) B)", "(C ())"), "(C B)");
    assert_eq!(apply("(/ (B) C) (/ (A C) D)", "(A (B))"), "D");
}

#[test]
fn d8_owed_rounds_may_be_empty() {
    assert!(matches("(A (! (* B) C))", "(A)") && matches("(A (+ (? B)))", "(A)"));
    assert!(matches("(^@ (+ X))", "X") && matches("(^@ X _*)", "X"));
}

#[test]
fn d9_bounds_hold_on_every_operator() {
    assert!(!matches("((+[1-2] A))", "(A A A)") && matches("((![2-3] A))", "(A A A)"));
    assert!(!matches("(^*[2] X)", "(X)") && matches("(^*[2] X)", "(((X)))"));
}

#[test]
fn d10_negation_works_alone_and_on_paths() {
    assert!(matches("(^ ~ A)", "(B)"));
    assert!(matches("((![2] ~ A))", "(B B)") && matches("((*[1-2] ~ A))", "(B B)"));
    assert!(!matches("(^@ (* _! ~ (A _*)) X)", "(A X)"));
}

#[test]
fn d11_apply_calls_a_function_by_name() {
    for function in ["+", "'+", "#'+", "add!"] {
        assert_eq!(apply(&format!("(/ (A _*) (apply! {function} _*))"), "(A 1 2)"), "3");
    }
    assert!(error("(/ (A _*) (apply! frob _*))", "(A 1 2)").contains("`frob`"));
}

#[test]
fn d12_edge_cases_do_not_crash() {
    assert!(matches("((<> A _*))", "(A B)") && matches("(({} A _*))", "(B A)"));
    assert!(matches("(A *)", "(A *)") && !matches("(!.)", "(A)"));
    assert_eq!(apply("(R (? (/ A B)))", "(R)"), "(R)");
    assert!(complaints("((<> A ~ B))").starts_with("Error: `~`"));
}

#[test]
fn d13_numbers_and_strings_are_literals() {
    assert!(matches("((! 1 2))", "(1)") && matches("(1 _!)", "(1 A)"));
    assert!(matches("(\"a\" _!)", "(\"a\" B)") && !matches("(\"a\")", "(\"A\")"));
}

#[test]
fn d14_conjunction_and_constraints_exist() {
    let both = "(! (and? (A _*) (_* B)))";
    assert!(matches(both, "(A B)") && !matches(both, "(A C)") && !matches(both, "(C B)"));
    let unequal = "(where? (_!1 _!2) (/= _!1 _!2))";
    assert!(matches(unequal, "(A B)") && !matches(unequal, "(A A)"));
    assert!(matches("(! ~ (! ~ ((! A B) _*) (_* A _*)))", "(B C)"));
}

#[test]
fn d15_each_possibility_comes_once() {
    let all = |rule, input| {
        let found = rewriter(rule).possibilities(&tree(input), 0..=2, &mut Budget::default());
        found.unwrap().iter().map(|(tree, count)| format!("{tree} {count}")).collect::<Vec<_>>()
    };
    assert_eq!(
        all("(/ (A _!) (B _!))", "(A (A X))"),
        ["(A (A X)) 0", "(B (A X)) 1", "(A (B X)) 1", "(B (B X)) 2"]
    );
    assert_eq!(all("(/ (A _!) B)", "(A (A X))"), ["(A (A X)) 0", "B 1", "(A B) 1"]);
}

#[test]
fn a_match_that_changes_nothing_is_passed_over() {
    let (rule, input) = ("(/ (X _* Y) (X Y))", "(R (X Y) (X A Y) (X B Y))");
    let budget = &mut Budget::default();
    for order in [Order::SlowForward, Order::EarliestFirst, Order::FastForward] {
        let options = Options::default().order(order);
        let (result, outcome) = rewriter(rule).apply(&tree(input), options, budget).unwrap();
        assert_eq!((&*result.to_string(), outcome.steps()), ("(R (X Y) (X Y) (X Y))", 2));
        assert_eq!(outcome.warnings(&RuleSet::parse(rule).value), []);
    }
    // The root's match changes nothing until a step far below it has made its children differ.
    let twins = "(P (Q (Q (P A B))) (Q (Q (P A B))))";
    let two_steps = Options::default().max_steps(Some(2));
    let result = try_apply("(/ (P _! _!1) (P _!1 _!1))", twins, two_steps).unwrap();
    assert_eq!(result, twins);
    assert_eq!(apply("(/ (S _!) (S (subst-new! X _!)))", "(R (S Y) (S X))"), "(R (S Y) (S X.1))");
}
