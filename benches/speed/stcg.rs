use treelab::limits::Budget;
use treelab::stcg::Grammar;

use crate::Case;

const ABC: &str = "S1: 2:a 3:b 4:c ~ (S 2:a 3:b 4:c)
S2: 2:a ?X 3:b ?Y 4:c ?Z ~ (S 2:a 3:b 4:c (5:S $F))
  where ?X ?Y ?Z ~ 5 by S1(2, 3, 4) | S2(2 ?X, 3 ?Y, 4 ?Z)";
const CATALAN: &str = "W: 1:a ~ (X 1:a)\nP: <W|P (X $L)> <W|P (X $R)> ~ (X (X $L) (X $R))";

/// Reads the grammar and asks for 10 analyses, of which there must be `expected`.
fn analyse(rules: &'static str, sentence: String, expected: usize) -> Box<dyn FnMut()> {
    Box::new(move || {
        let answers = Grammar::parse(rules).value.analyse(&sentence, 10, &mut Budget::default());
        assert_eq!(answers.unwrap().found().len(), expected);
    })
}

fn letters(n: usize, extra: usize) -> String {
    ["a ".repeat(n), "b ".repeat(n + extra), "c ".repeat(n)].concat()
}

pub fn cases() -> Vec<Case> {
    vec![
        Case {
            name: "stcg: aⁿbⁿcⁿ at n = 30, accepted",
            scales: true,
            prepare: |scale| analyse(ABC, letters(30 * scale, 0), 1),
        },
        Case {
            name: "stcg: aⁿbⁿcⁿ at n = 30 with one b too many, rejected",
            scales: true,
            prepare: |scale| analyse(ABC, letters(30 * scale, 1), 0),
        },
        Case {
            name: "stcg: the first 10 analyses of 40 words with Catalan ambiguity",
            scales: false,
            prepare: |_| analyse(CATALAN, "a ".repeat(40), 10),
        },
    ]
}
