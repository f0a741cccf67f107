//! Sentences run backward, against every small tree run forward.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;
use treelab::limits::Budget;
use treelab::xtop::{Cascade, Error, Semiring, Transducer};

use crate::model::*;

fn parse(
    engine: &Transducer,
    line: &str,
    k: usize,
    semiring: Semiring,
) -> Result<Vec<(String, f64)>, Error> {
    let cascade = Cascade::backward(engine, [], semiring, &mut budget())?.for_best(k);
    Ok(pairs(
        &cascade.apply(&engine.sentence(line)?, &mut budget())?.distinct(k, &mut budget())?.outputs,
    ))
}

#[test]
fn a_sentence_has_the_trees_that_give_it_with_their_weights() {
    let mut compared = 0;
    for seed in cases(48) {
        let kind = Kind {
            strings: true,
            copies: seed % 3 == 0,
            epsilon: seed % 2 == 0,
            constraints: true,
            silent: true,
            ..Kind::default()
        };
        let (model, semiring) =
            (Model::random(&mut Rng::with_seed(seed), kind), semiring_for(seed));
        let (engine, mut by_sentence) = (model.engine(), BTreeMap::<_, Vec<_>>::new());
        let inputs = small_trees(4);
        for input in &inputs {
            for (sentence, weight) in
                totals(model.run(input, semiring).unwrap_or_default(), semiring)
            {
                by_sentence.entry(sentence).or_default().push((input, weight));
            }
        }
        let cascade = Cascade::backward(&engine, [], semiring, &mut budget()).unwrap();
        for (sentence, trees) in by_sentence.iter().filter(|it| it.0.len() < 10) {
            let forest = match cascade
                .apply(&engine.sentence(sentence).unwrap(), &mut Budget::new(1_000_000))
            {
                Ok(forest) => forest,
                Err(Error::Refused { diagnostic, .. })
                    if diagnostic.message.contains("better each time") =>
                {
                    continue;
                }
                Err(Error::Limit(_)) if kind.copies => continue,
                Err(error) => panic!("{error}\n{model}"),
            };
            for input in inputs.iter().filter(|input| model.run(input, semiring).is_some()) {
                let wanted = trees.iter().find(|it| it.0 == input).map(|it| it.1);
                let got = forest.weight_of(&input.tree(), &mut budget()).unwrap();
                assert!(
                    got.is_some() == wanted.is_some()
                        && close(got.unwrap_or(0.0), wanted.unwrap_or(0.0)),
                    "{sentence}, {input}: {got:?}\n{model}"
                );
                compared += usize::from(got.is_some());
            }
        }
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn a_forest_that_keeps_only_the_best_derivations_has_them_exactly() {
    let (mut rules, rng) = (String::from("q0\n"), &mut Rng::with_seed(1));
    for [q, l, r] in (0..125).map(|it| [it / 25, it / 5 % 5, it % 5]) {
        _ = writeln!(rules, "q{q}.f{l}(x0: x1:) -> q{r}.x1 q{l}.x0 # {}", rng.f64() / 4.0);
    }
    (0..5).for_each(|q| _ = writeln!(rules, "q{q}.a -> w # {}", rng.f64()));
    let engine = transducer(&rules);
    let sentence = engine.sentence(&"w ".repeat(9)).unwrap();
    let whole = Cascade::backward(&engine, [], Semiring::Real, &mut budget()).unwrap();
    let pruned =
        Cascade::backward(&engine, [], Semiring::Real, &mut budget()).unwrap().for_best(300);
    let [whole, pruned] = [&whole, &pruned].map(|it| it.apply(&sentence, &mut budget()).unwrap());
    assert!(pruned.derivation_count() < whole.derivation_count());
    let [all, best] =
        [&whole, &pruned].map(|forest| pairs(&forest.best(300, &mut budget()).unwrap()));
    assert!(all.len() == 300 && all.iter().zip(&best).all(|(a, b)| close(a.1, b.1)));
    let distinct = pruned.distinct(3, &mut budget()).unwrap();
    for output in &distinct.outputs {
        let exact = whole.weight_of(&pruned.tree(output).unwrap(), &mut budget()).unwrap();
        assert!(close(exact.unwrap(), output.weight()) && !distinct.proved_best);
    }
}

#[test]
fn copies_that_only_insert_words_do_not_need_the_whole_forest() {
    let (mut rules, rng) = (String::from("q0\n"), &mut Rng::with_seed(2));
    for [q, l, r] in (0..27).map(|it| [it / 9, it / 3 % 3, it % 3]) {
        _ = writeln!(rules, "r{q}.f{l}(x0: x1:) -> q{r}.x1 q{l}.x0 # {}", rng.f64() / 4.0);
    }
    for q in 0..3 {
        for right in ["i.x0 R.x0", "R.x0 i.x0", "R.x0"].map(|it| it.replace('R', &format!("r{q}")))
        {
            _ = writeln!(rules, "q{q}.x0: -> {right} # {}", rng.f64());
        }
        _ = writeln!(rules, "r{q}.a -> w # {}", rng.f64());
    }
    let engine = transducer(&(rules + "i.x0: -> w # 0.125"));
    let best = |wanted, words| {
        let cascade = Cascade::backward(&engine, [], Semiring::Real, &mut budget()).unwrap();
        let cascade = cascade.for_best(wanted);
        let forest = cascade.apply(&engine.sentence(&"w ".repeat(words)).unwrap(), &mut budget());
        let forest = forest.unwrap();
        (forest.derivation_count(), pairs(&forest.best(200, &mut budget()).unwrap()))
    };
    let ((whole, all), (pruned, kept)) = (best(usize::MAX, 14), best(200, 14));
    assert!(pruned < whole);
    assert!(all.len() == 200 && all.iter().zip(&kept).all(|(a, b)| close(a.1, b.1)));
}

#[test]
fn empty_right_sides_and_cycles_end_and_what_has_no_answer_names_its_rule() {
    let rules = "q\nq.f(x0: x1:) -> q.x0 q.x1 # 0.5\nq.e -> *e* # 0.25\nq.a -> a # 0.25\nq.g(x0:) -> q.x0 # 0.125";
    let best = |rules: &str, line| parse(&transducer(rules), line, 2, Semiring::Real);
    assert_eq!(best(rules, "*e*").unwrap()[0], ("e".into(), 0.25));
    assert_eq!(best(rules, "a a").unwrap()[0], ("f(a a)".into(), 0.03125));
    let refusal = |more| best(&format!("{rules}\n{more}"), "a").unwrap_err().to_string();
    assert!(refusal("q.h(x0:) -> q.x0 # 3").starts_with("rule `q.h(x0:) -> q.x0` is on a cycle"));
    assert!(refusal("q.h(x0: x1:) -> q.x0").starts_with("rule `q.h(x0: x1:) -> q.x0` deletes x1"));
}

#[test]
fn a_sentence_may_be_typed_as_people_do() {
    let engine = transducer(
        "q\nq.S(x0:) -> il va q.x0\nq.stop -> \".\"\nq.none -> *e*\nq.city -> \"New York\"",
    );
    let tree = |line| parse(&engine, line, 1, Semiring::Real).unwrap().pop().unwrap().0;
    assert_eq!(
        ["il va", "Il va.", "il va \".\"", "il\u{a0}va !", "il va \"New York\""].map(tree),
        ["S(none)", "S(stop)", "S(stop)", "S(none)", "S(city)"]
    );
    assert!(engine.sentence(&"il ".repeat(1_001)).unwrap_err().to_string().contains("1,000 words"));
}
