//! Rule files, definitions, functions, orders, and the many results of rewriting.

use treelab::limits::Budget;
use treelab::ttt::{Options, Order, RuleSet};

use crate::{apply, bindings, complaints, matches, rewriter, tree, try_apply};

#[test]
fn the_first_match_follows_the_order_of_choices() {
    for (pattern, input, wanted) in [
        ("(_* _*1)", "(X Y)", "_*1=; _*=X Y"),
        ("((! _!1 _!2))", "(X)", "!=X; _!2=X"),
        ("(^ _!)", "(X Y)", "^=(X Y); _!=Y"),
        ("((* _!))", "(X Y)", "*=X Y; _!=Y"),
        ("((!. A B) !.)", "(B B)", "!.=B"),
        ("(^@ _+ (C _*) E)", "(A (B (C E)))", "^@=(A (B (C E))); _*=E; _+=(A (B (C E)))"),
    ] {
        assert_eq!(bindings(pattern, input).as_deref(), Some(wanted), "{pattern}");
    }
}

#[test]
fn words_match_as_lisp_reads_them() {
    for (pattern, word, wanted) in [
        ("été", "ÉTÉ", true),
        ("|b|", "b", true),
        ("|b|", "B", false),
        ("\\.", ".", true),
        ("7", "007", true),
        ("1.5", "1.50", true),
        ("1", "1.0", false),
        ("|1|", "01", false),
        ("+1", "1.", true),
        ("nil", "NIL", false),
        ("nil", "()", true),
        ("|NIL|", "NIL", true),
        ("*T*-1", "*t*-1", true),
        ("|_!|", "(any tree)", true),
        ("ttt::_!", "x", true),
    ] {
        assert_eq!(
            matches(&format!("(W {pattern})"), &format!("(W {word})")),
            wanted,
            "{pattern} {word}"
        );
    }
    assert_eq!(apply("(/ (w _!) (Np |a b| |,| 007 _!))", "(W It's)"), "(Np \"a b\" , 007 It's)");
}

#[test]
fn lisp_files_load_with_their_names_and_order() {
    let file = "(in-package :ttt) #| a #| nested |# comment |#\n(defun f (x) `(,x #\\( \"a)\"))\n\
        (defparameter *one* '(/ A B) \"doc\")\n(defvar *two* '((/ B C) (D (/ C E))))\n\
        (defparameter *all* (list *two* *one* '(! (/ X Y) (/ Z W))))\n(defrule last (/ Y Z1))";
    assert_eq!(complaints(file), "");
    let set = RuleSet::parse(file).value;
    assert_eq!(set.names().collect::<Vec<_>>(), ["*two*.1", "*two*.2", "*one*", "*all*.4", "last"]);
    assert_eq!(apply(file, "(X (D A))"), "(Z1 (D E))");
}

#[test]
fn mistakes_are_named_and_the_other_rules_survive() {
    for (rules, wanted) in [
        ("(/ (A _!) (B _!1))", "Warning: nothing binds `_!1`"),
        ("(/ (! ~ (A _!)) _!)", "Warning: nothing binds `_!`"),
        ("(/ noun? A)", "Warning: `noun?` has no definition"),
        ("(/ A (revers! A))", "did you mean `reverse!`"),
        ("My rules\n(/ A B)", "taken for a title"),
        ("(/ A)", "Error: `/` takes a pattern and a template"),
        ("(A _*[3-1])", "Error: the lower bound"),
        ("(A |b)", "Error: this `|` is never closed"),
        ("(defpred a? (! b?)) (defpred b? a?)", "goes round in a circle"),
        ("(defregex a? \"(\")", "not a regular expression"),
        ("(where? _! (= _! _!2))", "neither a word nor a bound variable"),
        ("(defrule r :weight 2 (/ A B))", "not a weight"),
    ] {
        assert!(complaints(rules).contains(wanted), "{rules}: {}", complaints(rules));
    }
    let parsed = RuleSet::parse("(/ (A B)\n(/ C D)\n(/ E F))\n");
    assert!(parsed.diagnostics[0].is_error());
    assert_eq!(RuleSet::parse("(/ (A B\n(/ C D)\n(/ E F)\n").value.names().len(), 2);
}

#[test]
fn predicates_can_be_patterns_word_lists_or_expressions() {
    let definitions = "(defwords day? monday |May|) (defregex year? \"\\d{4}\")\n\
        (defpred even? Z (S (S even?))) (defpred twin? (_!. _!.))";
    let holds = |pattern: &str, input| matches(&format!("{definitions} {pattern}"), input);
    assert!(holds("(day? day?2)", "(Monday May)") && !holds("day?", "may"));
    assert!(holds("year?", "2012") && !holds("year?", "20121") && !holds("year?", "(2012)"));
    assert!(holds("even?", "(S (S (S (S Z))))") && !holds("even?", "(S (S (S Z)))"));
    // A named pattern neither sees nor exports bindings.
    assert!(holds("(_!. twin? _!.)", "(A (B B) A)"));
}

#[test]
fn constraints_make_the_matcher_look_further() {
    let sort = "(/ (where? (L _* _!1 _!2 _*1) (> _!1 _!2)) (L _* _!2 _!1 _*1))";
    assert_eq!(apply(sort, "(L 10 9 1/2 2.5)"), "(L 1/2 2.5 9 10)");
    assert_eq!(
        bindings("(where? (_*1 _*2) (longer _*2 _*1))", "(A B C)").unwrap(),
        "_*1=A; _*2=B C"
    );
    assert!(matches("(where? (_!1 _!2) (contains _!2 _!1))", "(x (f (g x)))"));
    assert!(!matches("(where? (_!1 _!2) (contains _!2 y))", "(x (f (g x)))"));
}

#[test]
fn functions_build_trees() {
    for (call, wanted) in [
        ("(reverse! _*)", "(3 2 12)"),
        ("(l-shift! (_*))", "(2 3 12)"),
        ("(r-shift! _*)", "(3 12 2)"),
        ("(subtract! _*)", "7"),
        ("(divide! _*)", "2"),
        ("(divide! 1 4)", "0.25"),
        ("(multiply! 99999999999 99999999999)", "9999999999800000000001"),
        ("((subst-new! x (x y)) (subst-new! y (x y)))", "((x.1 y) (x y.2))"),
        ("(B (sum! _*) _*)", "(B 17 12 2 3)"),
    ] {
        let sum = "(deffunc sum! (/ (_!) _!) (/ (_! _*) (add! _! (sum! (_*)))))";
        assert_eq!(apply(&format!("(/ (A _*) {call}) {sum}"), "(A 12 2 3)"), wanted);
    }
    let error = try_apply("(/ (A _*) _*)", "(A B C)", Options::default()).unwrap_err();
    assert!(error.to_string().contains("gives 2 trees"));
}

#[test]
fn cycles_end_where_the_order_says_and_are_reported() {
    let swap = "(/ (_! _!1) (_!1 _!))";
    for (order, wanted, steps) in [
        (Order::SlowForward, "(B A)", 3),
        (Order::EarliestFirst, "(A B)", 2),
        (Order::FastForward, "(A B)", 2),
    ] {
        let run = rewriter(swap).apply(
            &tree("(A B)"),
            Options::default().order(order),
            &mut Budget::default(),
        );
        let (result, outcome) = run.unwrap();
        assert_eq!((result.to_string().as_str(), outcome.steps()), (wanted, steps));
        assert!(outcome.warnings(&RuleSet::parse(swap).value)[0].message.contains("cycles"));
    }
    assert_eq!(apply("(/ (P _! _!1) (P _!1 _!1))", "(R (P A A) (P B C))"), "(R (P A A) (P C C))");
}

#[test]
fn all_results_and_the_best_ones() {
    let budget = &mut Budget::default();
    let results = rewriter("(/ (A _!) (B _!))").results(&tree("(R (A X) (A (A Y)) (A X))"), budget);
    assert_eq!(results.unwrap(), ["(B (A Y))", "(B Y)", "(B X)"].map(tree));
    let weighted = "(defrule a :weight 0.25 (/ A X)) (defrule b :weight 0.75 (/ A B)) (defrule c :weight 0.5 (/ B X)) (defrule d :weight 0.125 (/ A Y))";
    assert_eq!(
        rewriter(weighted).best(&tree("A"), 5, budget).unwrap(),
        [(tree("X"), 0.375), (tree("Y"), 0.125)]
    );
    // Every way to bind counts, not only the first.
    assert_eq!(
        rewriter("(/ (S _* _! _*1) _!)").best(&tree("(S a b c)"), 9, budget).unwrap().len(),
        3
    );
    // The graph is endless, but the best result is found.
    assert_eq!(
        rewriter("(defrule g :weight 0.5 (/ A (F A))) (/ A B)")
            .best(&tree("A"), 2, budget)
            .unwrap()[1],
        (tree("(F B)"), 0.5)
    );
}
