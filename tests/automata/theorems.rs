//! Top-down determinism and pumping, against what they claim.

use std::collections::BTreeSet;

use treelab::text::read_tree;
use treelab::tree::{NodeId, Tree};

use crate::commands::rows;
use crate::model::{Model, TREES};
use crate::{accepts, automaton, budget, equivalent};

/// The labels on the way to `leaf`, and its address.
fn path(tree: &Tree, leaf: NodeId) -> (Vec<String>, String) {
    (tree.ancestors(leaf).map(|node| tree.label(node).to_string()).collect(), tree.address(leaf))
}

fn paths(tree: &Tree) -> impl Iterator<Item = (Vec<String>, String)> {
    tree.nodes().filter(|&node| tree.is_leaf(node)).map(|leaf| path(tree, leaf))
}

#[test]
fn a_language_is_top_down_deterministic_unless_a_tree_can_be_spliced() {
    let mut spliced = 0;
    for seed in 0..80 {
        let (model, original) = (Model::random(seed), Model::random(seed).automaton());
        let row = rows("top-down {}", &[&original.to_string()]).remove(0);
        let known: BTreeSet<_> =
            TREES.iter().filter(|tree| model.accepts(tree)).flat_map(paths).collect();
        let small = TREES
            .iter()
            .find(|tree| !model.accepts(tree) && paths(tree).all(|it| known.contains(&it)));
        if let Some(tree) = row["counterexample"].as_str().map(|text| read_tree(text).unwrap()) {
            assert!(
                !model.accepts(&tree)
                    && small.is_none_or(|it| tree.node_count() <= it.node_count())
            );
            spliced += 1;
            continue;
        }
        let made = automaton(row["automaton"].as_str().unwrap());
        let choices: BTreeSet<_> =
            made.transitions().map(|rule| (rule.target, rule.symbol)).collect();
        assert!(small.is_none() && equivalent(&made, &original), "seed {seed}");
        assert_eq!(
            (choices.len(), made.states().filter(|&it| made.is_final(it)).count()),
            (made.rule_count(), 1)
        );
    }
    assert!(spliced > 2, "{spliced}");
}

#[test]
fn the_loop_can_stand_any_number_of_times_and_a_tall_tree_has_one() {
    for seed in 0..30 {
        let automaton = Model::random(seed).automaton();
        let trees = automaton.smallest_trees(20, &mut budget()).unwrap();
        let text: String = trees.iter().map(|tree| format!("{tree}\n")).collect();
        for (tree, row) in trees.iter().zip(rows("pump {} {}", &[&automaton.to_string(), &text])) {
            let [Some(outer), Some(middle), Some(inner)] =
                ["outer", "loop", "inner"].map(|key| row[key].as_str())
            else {
                assert!(tree.height() < automaton.state_count(), "seed {seed} on {tree}");
                continue;
            };
            let pumped = |times| {
                outer.replace(
                    '□',
                    &(0..times).fold(inner.to_owned(), |it, _| middle.replace('□', &it)),
                )
            };
            assert!(middle != "□" && pumped(1) == tree.to_string());
            assert!(
                (0..4).all(|times| accepts(&automaton, &pumped(times))),
                "seed {seed} on {tree}"
            );
        }
    }
}

#[test]
fn a_loop_is_found_in_any_accepting_run_and_in_no_other() {
    let second_run = "Final States r\na -> p\ng(p) -> q\nh(q) -> r\na -> s\ng(s) -> s\nh(s) -> r";
    assert_eq!(rows("pump {} {}", &[&second_run, &"h(g(a))"])[0]["loop"], "(g □)");
    let dead_end = second_run.replace("h(s) -> r", "");
    assert!(rows("pump {} {}", &[&dead_end, &"h(g(a))"])[0]["loop"].is_null());
    let lists = "Unranked\nFinal States l\nx -> l\nul(l+) -> l";
    assert_eq!(rows("pump {} {}", &[&lists, &"ul(x, x)"])[0]["loop"], "(ul □ x)");
}
