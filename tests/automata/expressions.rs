//! Regular tree expressions against their definition, and there and back again.

use std::collections::BTreeSet;

use fastrand::Rng;
use treelab::automata::Automaton;

use crate::commands::rows;
use crate::model::{LARGEST, Model, TREES};
use crate::{accepts, accepts_tree, automaton, equivalent};

/// Trees in prefix form with a letter for each node. The digits are holes.
type Trees = BTreeSet<String>;

fn small(trees: impl IntoIterator<Item = String>) -> Trees {
    trees.into_iter().filter(|tree| tree.len() <= LARGEST).collect()
}

fn joined(starts: &Trees, ends: &Trees) -> Trees {
    small(starts.iter().flat_map(|start| ends.iter().map(move |end| format!("{start}{end}"))))
}

fn filled(trees: &Trees, hole: char, filling: &Trees) -> Trees {
    let fill = |tree: &String| {
        tree.chars().fold(small([String::new()]), |starts, letter| {
            joined(&starts, &if letter == hole { filling.clone() } else { small([letter.into()]) })
        })
    };
    trees.iter().flat_map(fill).collect()
}

/// An expression and its small trees.
fn random(rng: &mut Rng, depth: usize) -> (String, Trees) {
    let hole = rng.char('1'..='2');
    if depth == 0 {
        let leaf = rng.choice(['a', 'b', hole, hole]).unwrap();
        return (if leaf == hole { format!("□{hole}") } else { leaf.into() }, small([leaf.into()]));
    }
    let right_depth = rng.usize(..depth);
    let ((left, a), (right, b)) = (random(rng, depth - 1), random(rng, right_depth));
    match rng.usize(..5) {
        0 => (format!("g({left})"), joined(&small(["g".into()]), &a)),
        1 => (format!("f({left}, {right})"), joined(&joined(&small(["f".into()]), &a), &b)),
        2 => (format!("({left} + {right})"), &a | &b),
        3 => (format!("({left} .□{hole} {right})"), filled(&a, hole, &b)),
        _ => {
            let grow = |trees: Trees, _| &trees | &filled(&a, hole, &trees);
            (format!("{left} *□{hole}"), (0..LARGEST).fold(small([hole.into()]), grow))
        }
    }
}

#[test]
fn an_expression_has_the_trees_of_its_definition() {
    let mut inhabited = 0;
    for seed in 0..150 {
        let (text, trees) = random(&mut Rng::with_seed(seed), 4);
        let trees = filled(&filled(&trees, '1', &small(["a".into()])), '2', &small(["b".into()]));
        let automaton = automaton(&format!("Expression {text} .□1 a .□2 b"));
        for tree in &*TREES {
            let letters: String = tree.nodes().map(|node| tree.label(node).as_str()).collect();
            assert_eq!(
                accepts_tree(&automaton, tree),
                trees.contains(&letters),
                "{text} on {tree}"
            );
        }
        inhabited += usize::from(trees.len() > 3);
    }
    assert!(inhabited > 30);
}

#[test]
fn an_automatons_expression_has_its_language() {
    let odd = "Final States q\n\"+\" -> q\n_ -> q\n\"a.b\"(q, q) -> q\n□1(q) -> q";
    for original in (0..60).map(|seed| Model::random(seed).automaton()).chain([automaton(odd)]) {
        let row = rows("convert {} --to expression", &[&original.to_string()]).remove(0);
        let text = row["expression"].as_str().unwrap();
        let parsed = Automaton::parse(text);
        assert_eq!(parsed.diagnostics, [], "{text}");
        assert!(equivalent(&parsed.value, &original), "{original}\n{text}");
    }
}

#[test]
fn holes_and_operators_have_several_spellings() {
    for text in [
        "g(_1) *_1 ._1 a",
        "g(□)* . a",
        "g(□₁)^*,□₁ ·□₁ a",
        "g(c)*c .c a",
        "g(_)*_\n ._ a",
        "g(_)*.a",
        "L = g(□)^{*,□} ·□ a",
        "g(□1)*□1.□1a",
    ] {
        let automaton = automaton(&format!("Expression {text}"));
        assert!(accepts(&automaton, "g(g(a))") && !accepts(&automaton, "g(c)"), "{text}");
    }
}

#[test]
fn depth_is_no_obstacle() {
    let (open, close) = ("g(".repeat(50_000), ")".repeat(50_000));
    assert!(accepts(&automaton(&format!("Expression {open}a{close}")), &format!("{open}a{close}")));
}
