//! The view, through the contract that the page uses.

use super::Engine;
use crate::workspace::view::{Bench, testing};

const GRAMMAR: &str = "start S\nN: 1:猫 ~ (NP 1:猫)\nV: 1:睡 ~ (VP 1:睡)\n\
                       S: <N (NP $A)> <V (VP $B)> ~ (S (NP $A) (VP $B))";

fn captions(input: &str) -> Vec<String> {
    testing::captions(&*testing::run(testing::load(&Engine, GRAMMAR, "", &[]), Some(input)))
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
    assert_eq!(Engine.preview(conllu).unwrap(), "(bark Dogs)");
}
