//! The view, through the contract that the page uses.

use super::Engine;
use crate::contract::testing::{self, captions, frame};
use crate::contract::{Block, Run};

fn run(rules: &str, input: &str) -> Box<dyn Run> {
    testing::run(testing::load(&Engine, rules, "", &[]), Some(input))
}

#[test]
fn a_parse_is_told_up_the_tree_and_down_again() {
    let rules = "α1 = (S (A a) c)\nα2 = (S A↓ c) @5\nα3 = (A a)\nβ = (A A* b)";
    assert_eq!(
        captions(&*run(rules, "(S (A (A a) b) c)"))[1..],
        [
            "The A at 1.1 gets α1.1 and α3.",
            "The A at 1 gets β+α3 and β+α1.1; the unfinished α1.1 is carried up past β.",
            "The root S gets α1 and α2.",
            "α2 (cost 7) is pruned, because α1 (cost 2) does the same job for less.",
            "Going down from the top, α1 is picked at the root S; it takes 4 nodes on both sides of a gap and costs 1.",
            "β is picked at the A at 1, adjoined into α1; it takes 2 nodes and costs 1.",
            "The cheapest cover costs 2 and has 2 groups, 1 with a gap.",
        ]
    );
}

#[test]
fn a_lone_annotation_is_said_to_fit() {
    assert_eq!(captions(&*run("α = (S (A a))", "(S (A a))"))[1], "At the A at 1, α.1 fits.");
}

#[test]
fn a_failure_quotes_any_label() {
    for (input, cause) in
        [("(S (`` ``) a)", "`(‘‘ ‘‘)` at node 1"), ("( (S a) (S a))", "`(\"\" S S)` at the root")]
    {
        let last = captions(&*run("α = (S a)", input)).pop().unwrap();
        assert_eq!(last, format!("There is no cover: no piece of a rule fits {cause}."));
    }
}

#[test]
fn covers_with_the_same_rules_are_told_apart() {
    let run = run("α = (S (A (A a) b))\nβ = (A A* b)", "(S (A (A (A a) b) b))");
    let panels = frame(&*run, run.steps() - 1).panels;
    let ranking = panels.iter().find(|panel| panel.title == "By cost").unwrap();
    let Block::List(covers) = &ranking.blocks[0] else { panic!("no list of covers") };
    let mut notes: Vec<&str> = covers.iter().map(|cover| cover.note.as_str()).collect();
    notes.sort_unstable();
    assert_eq!(notes, ["β at node 1", "β at node 1.1"]);
}

#[test]
fn a_word_costs_nothing_even_if_it_could_be_a_whole_rule() {
    let run = run("leaf = a\nt = (S a a)", "(S a a)");
    let frame = frame(&*run, run.steps() - 1);
    let Block::List(set) = &testing::panel(&frame, "Annotations").blocks[0] else { panic!() };
    assert_eq!((set[0].text.as_str(), set[0].detail.as_str()), ("t", "@1"));
}

#[test]
fn a_dot_in_a_name_does_not_make_a_tree_unfinished() {
    let told = captions(&*run("r.1 = (A a)\nβ = (A A* b)", "(A (A a) b)"));
    assert_eq!(told[2], "At the root A, β+r.1 fits.");
}
