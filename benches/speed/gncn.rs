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

const RELATIONS: [&str; 10] =
    ["nsubj", "obj", "obl", "advmod", "det", "amod", "nmod", "case", "conj", "xcomp"];
const TAGS: [&str; 6] = ["VERB", "NOUN", "NOUN", "ADP", "DET", "ADV"];

/// A random dependency tree of `words` words, with its relations.
fn phrase(relation: &str, words: usize, random: &mut fastrand::Rng) -> String {
    let mut children = Vec::new();
    let mut rest = words - 1;
    while rest > 0 {
        let size = random.usize(1..=rest.min(1 + words / 2));
        children.push(phrase(RELATIONS[random.usize(..RELATIONS.len())], size, random));
        rest -= size;
    }
    let word = format!("({} w{})", TAGS[random.usize(..TAGS.len())], random.usize(..2_000));
    children.insert(random.usize(..=children.len()), word);
    format!("({relation} {})", children.join(" "))
}

/// With `TREELAB_TREES`, the trees of that file are used, over and over.
fn open_rules(sentences: usize) -> Box<dyn FnMut()> {
    let random = &mut fastrand::Rng::with_seed(27);
    let text = match std::env::var("TREELAB_TREES") {
        Ok(path) => std::fs::read_to_string(path).expect("a file of trees"),
        Err(_) => String::from_iter((0..sentences).map(|_| phrase("root", 21, random) + "\n")),
    };
    let mut rules = String::from("otherwise @5\n");
    for number in 0..200 {
        let (relation, other) = (RELATIONS[number % 10], RELATIONS[number / 10 % 10]);
        rules += &match number {
            ..100 => format!(
                "r{number} = ($R ...↓ (VERB $V) ...↓ ({relation} ...↓ {other}↓ ...↓) ...↓)\n"
            ),
            100..190 => format!("r{number} = ({other} ...↓ {relation}↓ ...↓ (NOUN $N) ...↓) @2\n"),
            _ => format!("r{number} = ({relation} ...↓ {relation}* ...↓) @4\n"),
        };
    }
    Box::new(move || {
        let mut parser = Parser::new(Grammar::parse(&rules).into_result().unwrap());
        for line in text.lines().cycle().take(sentences) {
            let parse = parser.parse(&read_tree(line).unwrap(), &mut Budget::default()).unwrap();
            assert!(parse.cover().is_some());
        }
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
            name: "gncn: 200 open rules over 10,000 sentences",
            scales: true,
            prepare: |scale| open_rules(10_000 * scale),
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
