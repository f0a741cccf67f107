//! Each algorithm against the naive model, on seeded random automata and all small trees.

use std::collections::BTreeSet;

use treelab::automata::Automaton;

use crate::model::{LARGEST, Model, TREES};
use crate::{accepts_tree, automaton, budget, equivalent, term};

fn models(count: u64) -> impl Iterator<Item = (Model, Automaton)> {
    (0..count).map(Model::random).map(|model| {
        let automaton = model.automaton();
        (model, automaton)
    })
}

fn pairs(count: u64) -> impl Iterator<Item = ((Model, Automaton), (Model, Automaton))> {
    models(count).zip(models(count + 1).skip(1))
}

#[track_caller]
fn assert_language(automaton: &Automaton, wanted: impl Fn(&treelab::tree::Tree) -> bool) {
    for tree in TREES.iter() {
        let accepted = automaton.run(tree, &mut budget()).unwrap().is_accepted();
        assert_eq!(accepted, wanted(tree), "{} in\n{automaton}", term(tree));
    }
}

#[test]
fn conversions_keep_the_language() {
    for (model, a) in models(60) {
        let deterministic = a.determinized(&mut budget()).unwrap();
        assert!(deterministic.is_deterministic());
        let others = [
            deterministic,
            a.trimmed(&mut budget()).unwrap(),
            a.completed(&mut budget()).unwrap(),
            a.minimized(&mut budget()).unwrap(),
            automaton(&a.to_string()),
            automaton(&a.to_grammar().unwrap()),
            a,
        ];
        others.iter().for_each(|other| assert_language(other, |tree| model.accepts(tree)));
    }
}

#[test]
fn boolean_operations_agree_with_the_model() {
    for ((m, a), (n, b)) in pairs(60) {
        assert_language(&a.complement(&mut budget()).unwrap(), |t| !m.accepts(t));
        assert_language(&a.union(&b, &mut budget()).unwrap(), |t| m.accepts(t) || n.accepts(t));
        assert_language(&a.intersection(&b, &mut budget()).unwrap(), |t| {
            m.accepts(t) && n.accepts(t)
        });
    }
}

#[test]
fn de_morgan_and_absorption_hold_exactly() {
    let not =
        |a: &Automaton| a.minimized(&mut budget()).unwrap().complement(&mut budget()).unwrap();
    let or = |a: &Automaton, b: &Automaton| a.union(b, &mut budget()).unwrap();
    let and = |a: &Automaton, b: &Automaton| a.intersection(b, &mut budget()).unwrap();
    for ((_, a), (_, b)) in pairs(40) {
        assert!(equivalent(&not(&or(&a, &b)), &and(&not(&a), &not(&b))));
        assert!(equivalent(&or(&a, &and(&a, &b)), &a));
        assert!(equivalent(&not(&not(&a)), &a));
        assert_eq!(and(&a, &not(&a)).witness(&mut budget()).unwrap(), None);
    }
}

#[test]
fn minimizing_is_idempotent_and_leaves_no_two_states_alike() {
    for (_, a) in models(150) {
        let minimal = a.minimized(&mut budget()).unwrap();
        assert!(minimal.is_deterministic() && equivalent(&a, &minimal));
        assert_eq!(minimal.minimized(&mut budget()).unwrap().to_string(), minimal.to_string());
        // Another automaton for the same language must come to the same size.
        let doubled = a.union(&a.completed(&mut budget()).unwrap(), &mut budget()).unwrap();
        assert_eq!(doubled.minimized(&mut budget()).unwrap().state_count(), minimal.state_count());
    }
}

#[test]
fn a_counterexample_is_real_and_smallest() {
    let mut outcomes = BTreeSet::new();
    for ((m, a), (n, b)) in pairs(300) {
        let naive = TREES.iter().find(|t| m.accepts(t) && !n.accepts(t));
        let found = a.counterexample(&b, &mut budget()).unwrap();
        assert!(found.iter().all(|t| m.accepts(t) && !n.accepts(t)));
        let size = found.as_ref().map(|t| t.node_count()).filter(|&size| size <= LARGEST);
        assert_eq!(size, naive.map(|t| t.node_count()), "{a}{b}");
        let outside = a.intersection(&b.complement(&mut budget()).unwrap(), &mut budget()).unwrap();
        let included = outside.witness(&mut budget()).unwrap().is_none();
        assert_eq!(
            (found.is_none(), a.is_included_in(&b, &mut budget()).unwrap()),
            (included, included)
        );
        outcomes.insert(included);

        if let Some(naive) = TREES.iter().find(|t| m.accepts(t) != n.accepts(t)) {
            let difference = a.difference(&b, &mut budget()).unwrap().unwrap();
            assert_eq!(difference.tree.node_count(), naive.node_count());
            let verdicts = (m.accepts(&difference.tree), n.accepts(&difference.tree));
            assert_eq!(verdicts, (difference.in_first, !difference.in_first));
        }
    }
    assert_eq!(outcomes.len(), 2);
}

#[test]
fn the_first_trees_are_the_smallest_and_distinct() {
    for (model, a) in models(200) {
        let listed = a.smallest_trees(12, &mut budget()).unwrap();
        let witness = a.witness(&mut budget()).unwrap();
        assert!(witness.iter().all(|tree| model.accepts(tree)));
        assert_eq!(
            witness.map(|tree| tree.node_count()),
            listed.first().map(|tree| tree.node_count())
        );
        assert!(listed.iter().all(|tree| model.accepts(tree)));
        assert_eq!(listed.iter().map(term).collect::<BTreeSet<_>>().len(), listed.len());
        let sizes: Vec<_> =
            listed.iter().map(|t| t.node_count()).filter(|&n| n <= LARGEST).collect();
        let naive = TREES.iter().filter(|t| model.accepts(t)).take(12).map(|t| t.node_count());
        assert_eq!(sizes, naive.collect::<Vec<_>>(), "{a}");
    }
}

#[test]
fn a_language_is_finite_unless_its_trees_outgrow_the_states() {
    let mut outcomes = BTreeSet::new();
    for (_, a) in models(150) {
        // By the pumping lemma, one tree as tall as there are states makes infinitely many.
        let trees = a.smallest_trees(120, &mut budget()).unwrap();
        let finite = a.is_finite(&mut budget()).unwrap();
        if trees.len() < 120 || trees.iter().any(|tree| tree.height() >= a.state_count()) {
            assert_eq!(finite, trees.len() < 120, "{a}");
            outcomes.insert(finite);
        }
    }
    assert_eq!(outcomes.len(), 2);
}

#[test]
fn sets_of_many_states_are_compared_exactly() {
    // States 256 apart share a bit in the quick test for subsets.
    let padding: String = (0..255).map(|n| format!("x{n} ")).collect();
    let right =
        automaton(&format!("States p {padding} q\nFinal States p\na -> p\nb -> q\ng(p) -> p"));
    let left = automaton("Final States t\na -> s\nb -> s\ng(s) -> t");
    let tree = left.counterexample(&right, &mut budget()).unwrap().unwrap();
    assert_eq!(term(&tree), "g(b)");
    assert!(!accepts_tree(&right, &tree));
}
