//! The product of weighted grammars, and samples.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;
use treelab::xtop::{Grammar, Semiring};

use crate::model::*;

fn grammar(text: &str) -> Grammar {
    Grammar::parse(text).into_result().unwrap()
}

/// With deep rules, and epsilon rules that may form cycles.
fn random_grammar(rng: &mut Rng) -> String {
    let mut text = String::from("q0\n");
    for state in 0..2 {
        for right in ["a", "b", "g(_)", "f(_ _)", "f(g(_) a)", "g(f(_ _))", "_"] {
            let right: String = right
                .chars()
                .map(|c| if c == '_' { format!("q{}", rng.usize(..2)) } else { c.into() })
                .collect();
            if right == "a" || rng.usize(..4) > 0 {
                _ = writeln!(text, "q{state} -> {right} # {}", [0.125, 0.25, 0.5][rng.usize(..3)]);
            }
        }
    }
    text
}

#[test]
fn a_trees_weight_in_the_intersection_is_the_product_of_its_two_weights() {
    let mut compared = 0;
    for seed in cases(24) {
        let (rng, semiring) = (&mut Rng::with_seed(seed), semiring_for(seed));
        let [first, second] = [(); 2].map(|()| grammar(&random_grammar(rng)));
        let both =
            grammar(&first.intersection(&second, semiring, &mut budget()).unwrap().to_string());
        let forests =
            [&first, &second, &both].map(|it| it.forest(semiring, &mut budget()).unwrap());
        for tree in small_trees(5) {
            let [v, w, got] =
                forests.each_ref().map(|it| it.weight_of(&tree.tree(), &mut budget()).unwrap());
            let wanted =
                v.zip(w).map(|(v, w)| if semiring == Semiring::Real { v * w } else { v + w });
            assert!(
                got.is_some() == wanted.is_some()
                    && close(got.unwrap_or(0.0), wanted.unwrap_or(0.0)),
                "{tree}\n{first}\n{second}"
            );
            compared += usize::from(got.is_some());
        }
    }
    assert!(compared > 300, "{compared}");
}

#[test]
fn trees_are_drawn_in_proportion_to_their_weights_even_if_states_do_not_sum_to_one() {
    let unequal = grammar("s\ns -> f(t t) # 1\ns -> a # 2\nt -> a # 1\nt -> b # 2");
    let forest = unequal.forest(Semiring::Real, &mut budget()).unwrap();
    let draw = |seed| {
        let mut sampler = forest.sampler(seed, &mut budget()).unwrap();
        (0..11_000)
            .map(|_| sampler.draw(&mut budget()).unwrap().unwrap().to_string())
            .collect::<Vec<_>>()
    };
    let (drawn, mut counts) = (draw(1), BTreeMap::<_, i32>::new());
    assert!(drawn == draw(1) && drawn != draw(2));
    drawn.iter().for_each(|tree| *counts.entry(tree.as_str()).or_default() += 1);
    for (tree, weight) in [("a", 2), ("f(a a)", 1), ("f(a b)", 2), ("f(b a)", 2), ("f(b b)", 4)] {
        assert!((counts[tree] - 1_000 * weight).abs() < 150, "{counts:?}");
    }
}

#[test]
fn sampling_ends_whatever_the_weights_sum_to() {
    for (weights, is_by_weight) in [
        (["0.3", "0.7"], true),
        (["0.5", "0.5"], true),
        (["0.8", "0.2"], true),
        (["1", "1"], false),
    ] {
        let binary = grammar(&format!("s\ns -> f(s s) # {}\ns -> a # {}", weights[0], weights[1]));
        let forest = binary.forest(Semiring::Real, &mut budget()).unwrap();
        let mut sampler = forest.sampler(1, &mut budget()).unwrap();
        assert_eq!(sampler.is_by_weight(), is_by_weight, "{weights:?}");
        assert!((0..50).all(|_| sampler.draw(&mut budget()).unwrap().is_some()));
    }
}
