use fastrand::Rng;
use treelab::xtop::{Cascade, Error, Grammar, Property, Semiring};

use crate::model::*;

fn anything() -> Kind {
    Kind {
        copies: true,
        deletes: true,
        epsilon: true,
        silent: true,
        constraints: true,
        ..Kind::default()
    }
}

fn sorted_weights(weights: impl IntoIterator<Item = f64>, semiring: Semiring) -> Vec<f64> {
    let mut weights: Vec<_> = weights.into_iter().collect();
    weights
        .sort_by(|a, b| if semiring == Semiring::Real { b.total_cmp(a) } else { a.total_cmp(b) });
    weights
}

fn same_weights(got: &[(String, f64)], wanted: &[f64]) -> bool {
    got.len() == wanted.len() && got.iter().zip(wanted).all(|(got, &wanted)| close(got.1, wanted))
}

#[test]
fn derivations_come_best_first_and_agree_with_a_naive_search() {
    let mut compared = 0;
    for seed in cases(24) {
        let semiring = semiring_for(seed);
        let model =
            Model::random(&mut Rng::with_seed(seed), Kind { strings: seed % 3 == 0, ..anything() });
        let engine = model.engine();
        for input in small_trees(5) {
            let Some(wanted) = model.run(&input, semiring) else { continue };
            let forest = engine.apply(&input.tree(), semiring, &mut budget()).unwrap();
            let got = pairs(&forest.best(usize::MAX, &mut budget()).unwrap());
            compared += got.len();
            assert_eq!(forest.derivation_count(), wanted.len() as f64);
            assert!(
                same_weights(&got, &sorted_weights(wanted.iter().map(|it| it.1), semiring)),
                "{input}\n{model}"
            );
            assert!(agree(&totals(got, semiring), &totals(wanted, semiring)), "{input}\n{model}");
        }
    }
    assert!(compared > 10_000, "{compared}");
}

#[test]
fn a_silent_cycle_scales_every_total_by_its_series() {
    let mut compared = 0;
    for seed in cases(10) {
        let model =
            Model::random(&mut Rng::with_seed(seed), Kind { strings: seed % 2 == 0, ..anything() });
        let looped = transducer(&model.to_string().replacen(
            "q0",
            "s\ns.x0: -> s.x0 # 0.5\ns.x0: -> q0.x0",
            1,
        ));
        for input in small_trees(4) {
            let Some(wanted) = model.run(&input, Semiring::Real) else { continue };
            let wanted = totals(
                wanted.into_iter().map(|(tree, weight)| (tree, 2.0 * weight)),
                Semiring::Real,
            );
            let forest = looped.apply(&input.tree(), Semiring::Real, &mut budget()).unwrap();
            let distinct = forest.distinct(3, &mut budget()).unwrap();
            let (got, best) = (
                pairs(&distinct.outputs),
                sorted_weights(wanted.values().copied(), Semiring::Real),
            );
            assert!(
                distinct.proved_best && same_weights(&got, &best[..best.len().min(3)]),
                "{input}\n{model}"
            );
            compared += got.len();
            assert!(got.iter().all(|(output, weight)| close(*weight, wanted[output])));
        }
    }
    assert!(compared > 300, "{compared}");
}

#[test]
fn backward_finds_exactly_the_inputs_that_forward_maps_there() {
    let mut compared = 0;
    for seed in cases(12) {
        let kind =
            Kind { epsilon: true, constraints: true, copies: seed % 2 == 0, ..Kind::default() };
        let model = Model::random(&mut Rng::with_seed(seed), kind);
        let engine = model.engine();
        let backward = Cascade::backward(&engine, [], Semiring::Real, &mut budget()).unwrap();
        let forward = |input: &str, output: &str| {
            let forest = engine.apply(&tree(input), Semiring::Real, &mut budget()).unwrap();
            let all = (forest.derivation_count() < 200.0)
                .then(|| forest.best(200, &mut budget()).unwrap())?;
            Some(totals(pairs(&all), Semiring::Real)[output])
        };
        for input in small_trees(3) {
            for (output, _) in model.run(&input, Semiring::Real).unwrap_or_default().iter().take(2)
            {
                let forest = backward.apply(&output.tree(), &mut budget()).unwrap();
                if forest.derivation_count() > 50.0 {
                    continue;
                }
                let inputs =
                    totals(pairs(&forest.best(50, &mut budget()).unwrap()), Semiring::Real);
                assert!(inputs.contains_key(&input.to_string()), "{output}\n{model}");
                for (input, &weight) in &inputs {
                    let Some(total) = forward(input, &output.to_string()) else { continue };
                    compared += 1;
                    assert!(close(weight, total), "{input}\n{model}");
                }
            }
        }
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn backward_pays_for_each_copy_and_refuses_only_a_deletion_that_it_needs() {
    let m = transducer("q\nq.A(x0:) -> B(q.x0 q.x0)\nq.C(x0:) -> d\nq.a -> b # 0.5");
    let backward = Cascade::backward(&m, [], Semiring::Real, &mut budget()).unwrap();
    let refusal = |output| backward.apply(&tree(output), &mut budget()).unwrap_err().to_string();
    assert!(refusal("d").contains("`q.C(x0:) -> d` deletes x0"));
    let forest = backward.apply(&tree("B(b b)"), &mut budget()).unwrap();
    assert_eq!(pairs(&forest.best(5, &mut budget()).unwrap()), [("A(a)".into(), 0.25)]);
}

#[test]
fn a_cascade_has_one_derivation_for_each_pair() {
    let mut compared = 0;
    // Under a wide root the trees in between are too many nodes to spell out, so they stay packed.
    let padding = "z ".repeat(10_000);
    for seed in cases(10) {
        let (rng, semiring) = (&mut Rng::with_seed(seed), semiring_for(seed));
        let (m, n) = (Model::random(rng, anything()), Model::random(rng, anything()));
        let first = transducer(&m.to_string().replacen("q0", "s\ns.top(x0: x1:) -> q0.x0", 1));
        let second = n.engine();
        let cascade = Cascade::forward(&first, [&second], semiring).unwrap();
        for (i, input) in small_trees(4).into_iter().enumerate() {
            let Some(wanted) = m.then(&n, &input, semiring) else { continue };
            let padded =
                tree(&format!("top({input} z({}))", if i % 4 == 1 { &padding } else { "z" }));
            let got = pairs(
                &cascade.apply(&padded, &mut budget()).unwrap().best(999, &mut budget()).unwrap(),
            );
            compared += got.len();
            assert_eq!(got.len(), wanted.len(), "{input}\n{m}\n{n}");
            assert!(agree(&totals(got, semiring), &totals(wanted, semiring)), "{input}\n{m}\n{n}");
        }
    }
    assert!(compared > 3_000, "{compared}");
}

fn best_of(grammar: &str, k: usize, semiring: Semiring) -> Result<Vec<(String, f64)>, Error> {
    let grammar = Grammar::parse(grammar).into_result().unwrap();
    Ok(pairs(&grammar.forest(semiring, &mut budget())?.best(k, &mut budget())?))
}

#[test]
fn cycles_are_listed_lazily_even_with_weights_above_one() {
    let grammar = "q\nq -> f(r) # 4\nr -> g(q) # 0.125\nq -> a # 0.25\nr -> b # 0.5";
    let wanted = [("f(b)", 2.0), ("f(g(f(b)))", 1.0), ("f(g(f(g(f(b)))))", 0.5)];
    assert_eq!(
        best_of(grammar, 3, Semiring::Real).unwrap(),
        wanted.map(|(t, w)| (t.to_string(), w))
    );
    assert_eq!(best_of(grammar, 1, Semiring::Tropical).unwrap(), [("a".into(), 0.25)]);
    assert_eq!(
        best_of("q\nq -> q\nq -> a", 3, Semiring::Real).unwrap(),
        vec![("a".into(), 1.0); 3]
    );
    assert_eq!(best_of("q\nq -> f(q)\nq -> a # 0", 3, Semiring::Real).unwrap(), []);
}

#[test]
fn weights_without_a_best_or_a_sum_are_refused() {
    let gain = best_of("q\nq -> a\nq -> f(q) # 2", 1, Semiring::Real).unwrap_err();
    assert!(gain.to_string().contains("`q -> f(q)` is on a cycle"), "{gain}");
    assert!(
        best_of("q\nq -> a # -1", 1, Semiring::Real).unwrap_err().to_string().contains("negative")
    );
    let endless = transducer("q\nq.a -> a\nq.x0: -> q.x0");
    let forest = endless.apply(&tree("a"), Semiring::Real, &mut budget()).unwrap();
    assert!(forest.distinct(1, &mut budget()).unwrap_err().to_string().contains("do not converge"));
}

fn chain(depth: usize) -> treelab::tree::Tree {
    tree(&format!("{}a{}", "g(".repeat(depth), ")".repeat(depth)))
}

#[test]
fn an_output_with_very_many_derivations_hides_no_other() {
    let m = transducer(
        "q\nq.g(x0:) -> g(q.x0) # 0.5\nq.g(x0:) -> g(q.x0) # 0.5\nq.a -> a\nq.a -> b # 1e-30",
    );
    let forest = m.apply(&chain(80), Semiring::Real, &mut budget()).unwrap();
    let got = pairs(&forest.distinct(5, &mut budget()).unwrap().outputs);
    assert!(same_weights(&got, &[1.0, 1e-30]), "{got:?}");
}

#[test]
fn depth_is_no_obstacle_and_runaway_copying_meets_a_limit() {
    let m = transducer("q\nq.g(x0:) -> h(q.x0)\nq.a -> b # 0.5\nq.a -> c # 0.25");
    let forest = m.apply(&chain(100_000), Semiring::Real, &mut budget()).unwrap();
    assert!(same_weights(&pairs(&forest.best(3, &mut budget()).unwrap()), &[0.5, 0.25]));
    let doubling = transducer("q\nq.g(x0:) -> f(q.x0 q.x0)\nq.a -> a");
    let forest = doubling.apply(&chain(200), Semiring::Real, &mut budget()).unwrap();
    assert!(forest.best(1, &mut budget()).unwrap_err().to_string().contains("nodes in one tree"));
}

#[test]
fn each_property_points_at_the_rule_that_breaks_it() {
    let text = "q\nq.f(x0:A b) -> q.x0\nq.f(B x0:) -> f(q.x0 q.x0)\nq.f(A(x0:) x1:) -> q.x1\nr.x0: -> q.x0";
    for (property, rule) in [
        (Property::Linear, "q.f(B x0:) -> f(q.x0 q.x0)"),
        (Property::Nondeleting, "q.f(A(x0:) x1:) -> q.x1"),
        (Property::Deterministic, "q.f(A(x0:) x1:) -> q.x1"),
        (Property::EpsilonFree, "r.x0: -> q.x0"),
    ] {
        let breach = transducer(text).breach(property, &mut budget()).unwrap().unwrap();
        assert_eq!(&text[breach.span.range()], rule);
        let clean = transducer("q\nq.f(x0:A b) -> q.x0\nq.f(B x0:) -> q.x0");
        assert_eq!(clean.breach(property, &mut budget()).unwrap(), None);
    }
}

#[test]
fn the_domain_accepts_exactly_the_trees_with_an_output() {
    let trees: Vec<_> = small_trees(5).iter().map(Term::tree).collect();
    let mut verdicts = [0, 0];
    for seed in cases(30) {
        let rng = &mut Rng::with_seed(seed);
        let text = Model::random(rng, anything()).to_string();
        // With some rules gone it rejects trees, and the cycles must not make it accept any.
        let kept: Vec<_> =
            text.lines().filter(|line| !line.contains("->") || rng.usize(..4) > 0).collect();
        let m =
            transducer(&format!("{}\nq0.x0: -> f(q0.x0 q1.x0)\nq1.x0:g -> q0.x0", kept.join("\n")));
        let domain = m.domain(&trees, Semiring::Real, &mut budget()).unwrap();
        for tree in &trees {
            let has_output = !m.apply(tree, Semiring::Real, &mut budget()).unwrap().is_empty();
            assert_eq!(domain.run(tree, &mut budget()).unwrap().is_accepted(), has_output, "{m}");
            verdicts[usize::from(has_output)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}
