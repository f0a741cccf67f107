//! The view, through the contract that the page uses.

use super::Engine;
use crate::contract::{Bench, Run, testing};
use crate::document::Settings;
use crate::limits::Budget;

const GRAMMAR: &str = "start S\nN: 1:猫 ~ (NP 1:猫)\nV: 1:睡 ~ (VP 1:睡)\n\
                       S: <N (NP $A)> <V (VP $B)> ~ (S (NP $A) (VP $B))";

fn captions(input: &str) -> Vec<String> {
    testing::captions(&*run(GRAMMAR, input))
}

#[test]
fn an_analysis_says_which_reference_each_rule_answers() {
    assert_eq!(
        captions("猫 睡")[1..],
        [
            "Rule S leaves “猫” and “睡” to its 2 references.",
            "For reference 1 of S, rule N pairs “猫” with the NP at 1.",
            "For reference 2 of S, rule V pairs “睡” with the VP at 2.",
            "With its 2 references solved, rule S pairs “猫 睡” with the S at the root.",
            "The sentence has this tree, by applying rules 3 times.",
        ]
    );
}

#[test]
fn words_that_run_together_get_a_hint() {
    assert!(captions("猫睡")[0].ends_with("put spaces between them."));
    assert!(!captions("猫 runs")[0].contains("spaces"));
}

#[test]
fn conllu_is_listed_as_a_tree() {
    let conllu = "1\tDogs\t_\t_\t_\t_\t2\tnsubj\t_\t_\n2\tbark\t_\t_\t_\t_\t0\troot\t_\t_";
    assert_eq!(Engine.preview(conllu, Default::default()).unwrap(), "(bark Dogs)");
}

fn run(rules: &str, input: &str) -> Box<dyn Run> {
    testing::run(testing::load(&Engine, rules, "", &[]), Some(input))
}

#[test]
fn a_rule_that_would_do_as_well_is_no_wrong_answer() {
    let rules =
        "start A B C D\nA: a ~ (X)\nB: a ~ (X)\nC: b ~ (X)\nD: b ~ (Y)\nD: c ~ (Y)\nE: a ~ (X)";
    let wrong = |input| -> Vec<String> {
        run(rules, input).question(1).unwrap().wrong.into_iter().map(|(_, why)| why).collect()
    };
    assert_eq!(
        wrong("a"),
        [
            "C derives `b`, and this derivation needs “a” here.",
            "D derives `b` and `c`, and this derivation needs “a” here.",
            "E is not a start rule."
        ]
    );
    assert_eq!(wrong("(X)"), ["No tree of D fits the X at the root.", "E is not a start rule."]);
}

#[test]
fn a_rule_is_not_credited_with_the_copies_of_its_words() {
    let rules = "start S\nW: 1:a ~ (W 1:a)\nS: ?X o ?X ~ (S (2:W $F)) where ?X ~ 2 by W";
    assert_eq!(
        testing::captions(&*run(rules, "a o a"))[1..4],
        [
            "Rule S takes “o” and leaves “a” to its subreference.",
            "For the subreference of S, rule W pairs “a” with the W at 1.",
            "With its subreference solved, rule S pairs “a o a” with the S at the root.",
        ]
    );
}

#[test]
fn a_search_that_was_cut_short_does_not_claim_to_have_all_answers() {
    let endless = "A: a ~ (X a)\nD: <A|D (X $F)> ~ (X (X $F) (X $F))";
    let program = testing::load(&Engine, endless, "", &[]);
    let run = program.run(Some("a"), &Settings::default(), &mut Budget::new(20_000)).unwrap();
    let last = testing::frame(&*run, run.steps() - 1).caption;
    assert!(run.stopped() && last.starts_with("This is analysis 1 of at least "), "{last}");
}

#[test]
fn a_sentence_may_end_in_a_letter_of_several_bytes() {
    assert_eq!(Engine.inputs("un café\ndu thé\n", &Settings::default()).value.len(), 2);
}
