//! Large inputs fit in small budgets, and endless ones reach a limit.

use treelab::limits::Budget;

use crate::{ABC, CATALAN, grammar, whole};

#[track_caller]
fn count(rules: &str, sentence: &str, units: u64) -> usize {
    whole(grammar(rules).analyse(sentence, 10, &mut Budget::new(units)).unwrap()).len()
}

#[test]
fn counting_three_letters_is_linear() {
    let sentence = |bs| ["a ".repeat(1_000), "b ".repeat(bs), "c ".repeat(1_000)].concat();
    assert_eq!(
        [count(ABC, &sentence(1_000), 500_000), count(ABC, &sentence(1_001), 500_000)],
        [1, 0]
    );
}

#[test]
fn ambiguity_stays_packed_under_features_and_equality() {
    let words = "a ".repeat(30);
    assert_eq!(count(CATALAN, &words, 1_000_000), 10);
    let agreeing =
        format!("start S\n{}\nS: <P (X[n=2] $F)> ~ (S $F)", CATALAN.replace("~ (X", "~ (X[n=1]"));
    assert_eq!(count(&agreeing, &words, 1_000_000), 0);
    let copying =
        format!("start S{CATALAN}\nW: 1:b ~ (X 1:b)\nS: <P (X $F)> o <P (X $F)> ~ (S $F)");
    assert_eq!(count(&copying, &format!("{words} b o {words} b"), 2_000_000), 10);
    assert_eq!(count(&copying, &format!("{words} b o b {words}"), 2_000_000), 0);
    let lifting = format!("start S{CATALAN}\nS: <P (X (Y $A) (X $B))> ~ (S $A $B)");
    assert_eq!(count(&lifting, &words, 5_000_000), 0);
    assert_eq!(count(&format!("start S{CATALAN}\nS: <P> ~ yes"), &words, 1_000_000), 1);
}

#[test]
fn a_very_deep_tree_goes_both_ways() {
    let grammar = grammar("E: 1:a ~ (L 1:a)\nC: <E|C (L $F)> 1:a ~ (1:L (L $F))");
    let sentence = vec!["a"; 30_000].join(" ");
    let analyses = grammar.analyse(&sentence, 2, &mut Budget::default()).unwrap();
    let tree = analyses.found()[0].tree();
    assert_eq!(tree.height(), 30_000);
    assert!(
        grammar.generate(tree, 2, &mut Budget::default()).unwrap().found()[0].sentence()
            == sentence
    );
}

#[test]
fn an_endless_search_keeps_its_answers_and_names_the_limit() {
    let doubling = grammar("A: a ~ (X a)\nD: <A|D (X $F)> ~ (X (X $F) (X $F))");
    let answers = doubling.analyse("a", 100, &mut Budget::new(200_000)).unwrap();
    assert!(answers.found().len() > 5);
    assert!(answers.limit().unwrap().to_string().contains("200,000 units"));
}
