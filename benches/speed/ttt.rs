use treelab::limits::Budget;
use treelab::ttt::{Options, Rewriter, RuleSet, Sexp};

use crate::Case;

const CLEAN_UP: &str = "
(VP (_! (! has have had)) _* (VP ((/ VBN VBEN) _!1) _*1))
(/ (S _* (|,| _!) _*1) (S _* _*1))
(/ (PP (IN _!) _+) ((join-with-dash! PP _!) (IN _!) _+))
(/ (NP (DT the) (* (JJ _!)) (+ (NN _!1))) (NP-DEF (DT the) * +))
(/ (ROOT (!1 (^* (VBD said)))) (REPORT !1))";

fn sentence(i: usize) -> String {
    let phrase = format!("(NP (DT the) (JJ j{}) (NN w{}))", i % 90, i % 5_000);
    format!(
        "(ROOT (S {phrase} (, ,) (VP (VBZ has) (VP (VBN seen) {phrase} (PP (IN in) (NP a (N w{})))))))",
        i % 5_000
    )
}

/// Compiles the rules, then reads, rewrites and prints each tree.
fn rewriting(rules: String, trees: Vec<String>) -> Box<dyn FnMut()> {
    Box::new(move || {
        let mut rewriter = Rewriter::new(RuleSet::parse(&rules).value);
        for text in &trees {
            let tree = Sexp::parse(text).unwrap();
            let (result, _) =
                rewriter.apply(&tree, Options::default(), &mut Budget::default()).unwrap();
            assert!(result.to_string() != *text);
        }
    })
}

pub fn cases() -> Vec<Case> {
    vec![
        Case {
            name: "ttt: 5 clean-up rules, 2,000 trees",
            scales: true,
            prepare: |scale| rewriting(CLEAN_UP.into(), (0..2_000 * scale).map(sentence).collect()),
        },
        Case {
            name: "ttt: 5,000 lexical rules, 2,000 trees",
            scales: true,
            prepare: |scale| {
                let rules = (0..5_000).map(|i| format!("(/ (NP _! (N w{i})) (NP _! (N v{i})))\n"));
                rewriting(rules.collect(), (0..2_000 * scale).map(sentence).collect())
            },
        },
        Case {
            name: "ttt: a step at each level of a chain 10,000 deep",
            scales: true,
            prepare: |scale| {
                let chain =
                    format!("{}x{}", "(A ".repeat(10_000 * scale), ")".repeat(10_000 * scale));
                rewriting("(/ (A _!) (B _!))".into(), vec![chain])
            },
        },
    ]
}
