use treelab::gncn::{Grammar, Parser};
use treelab::limits::Budget;
use treelab::text::read_tree;

use crate::Case;

/// Reads and parses one deep chain, with a fresh automaton each time.
fn chain(rules: &'static str, tree: String) -> Box<dyn FnMut()> {
    Box::new(move || {
        let mut parser = Parser::new(Grammar::parse(rules).value);
        let parse = parser.parse(&read_tree(&tree).unwrap(), &mut Budget::default()).unwrap();
        assert!(parse.cover().is_some());
    })
}

pub fn cases() -> Vec<Case> {
    vec![
        Case {
            name: "gncn: Figure 7's grammar, a chain of 10,000 nodes",
            scales: true,
            prepare: |scale| {
                let rules = "α1 = (S (A a b) c) @4\nα2 = (S A↓ c) @5\nα3 = (A A↓ b) @3\nα4 = (A a b) @3\nα5 = (A (A a b) b) @5\nβ1 = (A A* b) @3";
                chain(
                    rules,
                    format!(
                        "(S {}a{} c)",
                        "(A ".repeat(5_000 * scale),
                        " b)".repeat(5_000 * scale)
                    ),
                )
            },
        },
        Case {
            name: "gncn: Figure 9's grammar, a chain of 10,000 nodes",
            scales: true,
            prepare: |scale| {
                let pairs = 2_500 * scale;
                let tree = format!(
                    "(S {}(A a){}{})",
                    "(A ".repeat(2 * pairs),
                    " b)".repeat(pairs),
                    " c)".repeat(pairs)
                );
                chain("α = (S (A a))\nβ = (A/NA (A A* b) c)", tree)
            },
        },
    ]
}
