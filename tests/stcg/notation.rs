//! Mistakes in a grammar are named where they stand.

use treelab::stcg::Grammar;
use treelab::text::Severity::{Error, Limit, Warning};

use crate::trees;

#[test]
fn each_mistake_draws_one_message_at_its_place() {
    let deep = format!("R: a ~ {}", "(A ".repeat(600));
    for (rules, severity, place, words) in [
        ("NP: a ~ A\nR: <NO A> ~ B", Error, "NO", "no rule `NO`"),
        ("start T\nS: a ~ A", Error, "T", "no rule `T`"),
        ("R: 1:a 2:b ~ (S 1:a)", Warning, "2:b", "only on the string side"),
        ("R: 1:a ~ (S 1:a 2:b)", Warning, "2:b", "only on the tree side"),
        ("R: a ~ (S $F)", Error, "$F", "analysis can never bind"),
        ("class n = x\nR: a ~ (S n)", Error, "n", "analysis can never bind"),
        ("R: a ?X ~ S", Error, "?X", "generation can never bind"),
        ("A: a ~ A\nR: <A (A $F)> ~ S", Warning, "$F", "generation can never bind"),
        ("R: a <R S> ~ S", Warning, "R", "never come to an end"),
        ("start A\nA: a ~ A\nB: b ~ B", Warning, "B", "no start rule leads"),
        ("A: a ~ A\nR: <A B> ~ S", Warning, "<A B>", "never has the root"),
        ("A: a ~ A\nR: ?X ~ 1:A where ?X ~ 1 by A(a, )", Error, "A(a, )", "2 pieces for 1 unknown"),
        ("A: a ~ A\nR: ?X ~ 1:A where ?X ~ 1 by A(7)", Error, "7", "not on the string side"),
        (
            "A: a b c ~ A\nR: ?X ?Y ~ 1:A where ?X ?Y ~ 1 by A(a, c)",
            Error,
            "A(a, c)",
            "leave out `b`",
        ),
        ("A: a ~ (A (B b)\nR: <A A> ~ S", Error, "(A", "never closed"),
        ("A: a -> A", Error, "A: a -> A", "no `~`"),
        ("A: a ~ A[num]", Error, "]", "`=`"),
        ("A: a ~ A\nR: <A (A[n=$F] $F)> ~ A", Error, "$F", "both a forest"),
        ("My grammar\nA: a ~ A", Warning, "My grammar", "title"),
        (&deep, Limit, "(A", "512 levels"),
    ] {
        let mut diagnostics = Grammar::parse(rules).diagnostics;
        diagnostics.retain(|diagnostic| diagnostic.severity == severity);
        let [only] = &diagnostics[..] else { panic!("{rules}: {diagnostics:?}") };
        assert_eq!(&rules[only.span.range()], place, "{rules}");
        assert!(only.message.contains(words), "{rules}: {only}");
    }
}

#[test]
fn rules_may_be_spelled_in_many_ways() {
    for rules in [
        "A:\t1:a ∼ (A 1:a) # note\n\nS: <A (A $F)> b~(S $F)",
        "start: S\nA : 1:“a” ~\n(A 1:a)\nS:\n  < A (A $F) >\u{a0}b\n  # note\n  ~ (S\n    $F)",
        "class w = a, z\nA: w ε ~ (A w)\nS: ?X b ~ 1:(S $F)\nwhere ?X ~ 1 by T\nT: <A (A $F)> ~ (S $F)",
    ] {
        assert_eq!(trees(rules, "a b"), ["(S a)"], "{rules}");
    }
    assert_eq!(trees("R: ( 1:< \"~\" ) ~ (R 1:less)", "( < ~ )"), ["(R less)"]);
}
