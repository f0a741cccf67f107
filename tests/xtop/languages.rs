//! Image, preimage and type checking against brute force on small trees.

use std::fmt::Write;

use fastrand::Rng;
use treelab::automata::Automaton;
use treelab::limits::Budget;
use treelab::text::read_tree;
use treelab::tree::Tree;
use treelab::xtop::{Error, Semiring::Real};

use crate::model::*;

fn automaton(text: &str) -> Automaton {
    Automaton::parse(text).into_result().unwrap()
}

fn accepts(automaton: &Automaton, tree: &Tree) -> bool {
    automaton.run(tree, &mut budget()).unwrap().is_accepted()
}

/// Over f/2, g/1, a and b, with epsilon rules; or unranked, so that it has other trees too.
fn random_language(rng: &mut Rng, is_unranked: bool, density: f64) -> String {
    let states = rng.usize(2..=3);
    let mut text = format!(
        "{}Final States p0 p{}\n",
        if is_unranked { "Unranked\n" } else { "" },
        rng.usize(..states)
    );
    for target in 0..states {
        let mut lefts = vec!["a".to_owned(), "b".into()];
        for first in 0..states {
            lefts.push(format!("g(p{first})"));
            let separator = if is_unranked { " " } else { ", " };
            lefts.extend((0..states).map(|second| format!("f(p{first}{separator}p{second})")));
        }
        lefts.retain(|_| rng.f64() < density);
        let other = rng.usize(..states);
        lefts.push(if is_unranked {
            format!("{}(p{other}*)", ["f", "g", "_"][rng.usize(..3)])
        } else {
            ["a".into(), format!("(p{other})")][target % 2].clone()
        });
        lefts.iter().for_each(|left| _ = writeln!(text, "{left} -> p{target}"));
    }
    text
}

fn kind(seed: u64) -> Kind {
    let has = |bit: u64| seed >> bit & 1 == 1;
    Kind {
        copies: has(0),
        deletes: has(1),
        constraints: has(2),
        epsilon: has(3),
        silent: true,
        ..Kind::default()
    }
}

#[test]
fn the_preimage_has_the_trees_with_an_output_in_the_language() {
    let mut seen = [0; 2];
    for seed in cases(48) {
        let rng = &mut Rng::with_seed(seed);
        let (model, text) =
            (Model::random(rng, kind(seed)), random_language(rng, seed % 3 == 0, 0.25));
        let language = automaton(&text);
        let preimage = model.engine().preimage(&language, Real, &mut budget()).unwrap();
        let preimage = automaton(&preimage.to_string());
        for input in small_trees(5) {
            let Some(outputs) = model.run(&input, Real) else { continue };
            let wanted = outputs.iter().any(|(output, _)| accepts(&language, &output.tree()));
            assert_eq!(accepts(&preimage, &input.tree()), wanted, "{input}\n{model}\n{text}");
            seen[usize::from(wanted)] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 250), "{seen:?}");
}

#[test]
fn the_image_has_all_outputs_and_each_of_its_trees_has_an_input() {
    let mut seen = [0; 2];
    for seed in cases(64) {
        let rng = &mut Rng::with_seed(seed);
        let (model, text) =
            (Model::random(rng, kind(2 * seed)), random_language(rng, seed % 3 == 0, 0.3));
        let (language, engine) = (automaton(&text), model.engine());
        let image = automaton(&engine.image(&language, Real, &mut budget()).unwrap().to_string());
        for input in small_trees(5).iter().filter(|input| accepts(&language, &input.tree())) {
            for (output, _) in model.run(input, Real).unwrap_or_default() {
                assert!(accepts(&image, &output.tree()), "{input} gives {output}\n{model}\n{text}");
                seen[0] += 1;
            }
        }
        // An input may be far larger than its output, so the type check finds it and the model confirms it.
        for output in image.smallest_trees(3, &mut budget()).unwrap() {
            let mut only = Automaton::new("only");
            let states: Vec<_> =
                output.nodes().map(|node| only.state(&node.index().to_string())).collect();
            for node in output.nodes() {
                let children: Vec<_> =
                    output.children(node).iter().map(|it| states[it.index()]).collect();
                only.add_rule(output.label(node), &children, states[node.index()]);
            }
            only.set_final(states[0]);
            let unused = only.state("unused");
            [("f", 2), ("g", 1), ("a", 0), ("b", 0)]
                .into_iter()
                .for_each(|(name, arity)| only.add_rule(name, &vec![unused; arity], unused));
            only = only.complement(&mut budget()).unwrap();
            let found = engine.typecheck(&language, &only, Real, &mut budget()).unwrap().unwrap();
            assert!(
                accepts(&language, &found.input) && found.output == output,
                "{found}\n{model}\n{text}"
            );
            let forest = engine.apply(&found.input, Real, &mut budget()).unwrap();
            assert!(
                forest.weight_of(&output, &mut budget()).unwrap().is_some(),
                "{found}\n{model}"
            );
            seen[1] += 1;
        }
    }
    assert!(seen[0] > 2_000 && seen[1] > 100, "{seen:?}");
}

#[test]
fn a_type_check_finds_a_smallest_input_with_a_bad_output_if_there_is_one() {
    let (mut holds, mut sizes) = (0, Vec::new());
    for seed in cases(160) {
        let rng = &mut Rng::with_seed(seed);
        let model = Model::random(rng, Kind { deterministic: seed % 5 == 0, ..kind(seed) });
        let texts =
            [random_language(rng, seed % 3 == 0, 0.25), random_language(rng, seed % 7 == 0, 0.6)];
        let ([inputs, outputs], engine) =
            (texts.each_ref().map(|text| automaton(text)), model.engine());
        let context = format!("{model}\n{}\n{}", texts[0], texts[1]);
        let found = engine.typecheck(&inputs, &outputs, Real, &mut budget()).unwrap();
        let most = found.as_ref().map_or(5, |found| found.input.node_count() - 1).min(5);
        for input in small_trees(most).iter().filter(|it| most > 0 && accepts(&inputs, &it.tree()))
        {
            for (output, _) in model.run(input, Real).unwrap_or_default() {
                assert!(accepts(&outputs, &output.tree()), "{input} gives {output}\n{context}");
            }
        }
        let Some(found) = found else {
            holds += 1;
            continue;
        };
        assert!(
            accepts(&inputs, &found.input) && !accepts(&outputs, &found.output),
            "{found}\n{context}"
        );
        let forest = engine.apply(&found.input, Real, &mut budget()).unwrap();
        assert!(
            forest.weight_of(&found.output, &mut budget()).unwrap().is_some(),
            "{found}\n{context}"
        );
        sizes.push(found.input.node_count());
    }
    assert!(holds > 20 && sizes.iter().filter(|&&size| size > 2).count() > 10, "{holds} {sizes:?}");
}

#[test]
fn copies_of_one_subtree_agree_but_choose_their_rules_apart() {
    let inputs = automaton("S -> s(C)\nC -> a | g(C)");
    let alike = automaton("S -> f(E, E) | f(O, O)\nE -> a | g(O)\nO -> g(E)");
    let rules = "h(s(x1)) = f(x1, x1)\nh(g(x1)) = g(x1)\nh(a) = a";
    let check =
        |rules: &str| transducer(rules).typecheck(&inputs, &alike, Real, &mut budget()).unwrap();
    assert!(check(rules).is_none());
    let found = check(&format!("{rules}\nh(g(g(g(x1)))) = x1")).unwrap();
    assert_eq!(found.input, read_tree("s(g(g(g(a))))").unwrap());
    let Err(Error::Refused { diagnostic, .. }) =
        transducer(rules).image(&inputs, Real, &mut budget())
    else {
        panic!()
    };
    assert_eq!(
        diagnostic.message,
        "rule `h(s(x1)) → f(h(x1), h(x1))` copies x1, so the image need not be regular"
    );
}

#[test]
fn a_wide_rule_does_not_cost_the_product_of_its_childrens_states() {
    let side = |part: fn(usize) -> String| (0..30).map(part).collect::<Vec<_>>().join(" ");
    let rules = format!(
        "q\nq.f({}) -> f({})\nq.a -> a\nq.b -> b",
        side(|it| format!("x{it}:")),
        side(|it| format!("q.x{}", 29 - it))
    );
    let engine = transducer(&rules);
    let inputs = engine.domain(&[], Real, &mut budget()).unwrap();
    let parity = |finals| {
        format!(
            "Unranked\nFinal States {finals}\na -> o\nb -> e\nf(e* (o e* o e*)*) -> e\nf(e* o e* (o e* o e*)*) -> o"
        )
    };
    let check = |finals| {
        engine
            .typecheck(&inputs, &automaton(&parity(finals)), Real, &mut Budget::new(200_000))
            .unwrap()
    };
    assert!(check("e o").is_none());
    assert_eq!(check("e").unwrap().to_string(), "a gives a");
}

#[test]
fn labels_in_quotes_are_the_languages_labels_and_a_dtd_is_a_language() {
    let engine =
        transducer("q\nq.ul(x0: x1:) -> ol(q.x0)\nq.li(\".\") -> li(\"New York\")\nq.li -> li");
    let inputs = automaton(
        "<!DOCTYPE ul [\n<!ELEMENT ul (li, p+)>\n<!ELEMENT li EMPTY>\n<!ELEMENT p EMPTY>\n]>",
    );
    let plain = automaton("Final States u\n\".\" -> w\nli(w) -> l\n\"a b\" -> p\nul(l, p) -> u");
    let outputs = |word| automaton(&format!("Final States o\n{word} -> w\nli(w) -> l\nol(l) -> o"));
    let check = |inputs, word| {
        engine
            .typecheck(inputs, &outputs(word), Real, &mut budget())
            .unwrap()
            .map(|it| it.to_string())
    };
    assert_eq!(check(&plain, "\"New York\""), None);
    assert_eq!(check(&plain, "York").unwrap(), "ul(li(\".\") \"a b\") gives ol(li(\"New York\"))");
    assert_eq!(check(&inputs, "York").unwrap(), "ul(li p) gives ol(li)");
}

#[test]
fn each_construction_stops_at_its_budget_and_says_how_far_it_got() {
    let rng = &mut Rng::with_seed(3);
    let (linear, copying) =
        (Model::random(rng, kind(6)).engine(), transducer("h(g(x1)) = f(x1, x1)\nh(a) = a"));
    let language = automaton(&random_language(rng, false, 0.7));
    let alike = automaton("S -> a | f(E, E) | f(O, O)\nE -> a | f(O, O)\nO -> f(E, E)");
    let chains = automaton("C -> a | g(C)");
    type Job<'a> = &'a dyn Fn(&mut Budget) -> Option<Error>;
    let jobs: [Job; 4] = [
        &|budget| linear.image(&language, Real, budget).err(),
        &|budget| linear.preimage(&language, Real, budget).err(),
        &|budget| linear.typecheck(&language, &language, Real, budget).err(),
        &|budget| copying.typecheck(&chains, &alike, Real, budget).err(),
    ];
    for job in jobs {
        let mut whole = budget();
        assert_eq!(job(&mut whole), None);
        for tenths in 1..10 {
            let message = job(&mut Budget::new(whole.spent() * tenths / 10)).unwrap().to_string();
            assert!(message.contains("units of work ("), "{message}");
        }
    }
}
