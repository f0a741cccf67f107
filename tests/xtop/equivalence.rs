//! Equivalence against brute force, on pairs that are nearly the same.

use std::collections::BTreeMap;

use fastrand::Rng;
use treelab::automata::Automaton;
use treelab::limits::Budget;
use treelab::tree::Tree;
use treelab::xtop::{Equivalence, Semiring, Transducer};

const STATES: [&str; 3] = ["p", "q", "r"];
/// Ways to cover all trees with left sides that do not overlap.
const SPLITS: [&[&str]; 5] = [
    &["f(x0: x1:)", "g(x0:)", "a", "b"],
    &["f(x0: x1:)", "g(f(x0: x1:))", "g(g(x0:))", "g(a)", "g(b)", "a", "b"],
    &["f(x0:f x1:)", "f(g(x0:) x1:)", "f(a x0:)", "f(b x0:g)", "g(x0:)", "a", "b"],
    &["x0:f", "g(x0:)", "a", "b"],
    &["x0:"],
];
const LANGUAGES: [&str; 3] = [
    "C -> a | f(a, C) | g(C)",
    "S -> f(A, B) | f(B, A) | g(S)\nA -> a | g(A)\nB -> b | f(B, B)",
    "Final States e\na -> e\nb -> o\n(o) -> u\ng(e) -> o\ng(u) -> e\nf(e, u) -> e",
];

fn right_side(random: &mut Rng, variables: usize, states: &[&str], depth: usize) -> String {
    match random.u8(..if depth == 0 { 4 } else { 7 }) {
        0..=2 if variables > 0 && !states.is_empty() => {
            format!("{}.x{}", random.choice(states).unwrap(), random.usize(..variables))
        }
        0..=3 => ["a", "a", "a", "b"][random.usize(..4)].into(),
        4 | 5 => format!("g({})", right_side(random, variables, states, depth - 1)),
        _ => format!(
            "f({} {})",
            right_side(random, variables, states, depth - 1),
            right_side(random, variables, states, depth - 1)
        ),
    }
}

fn rules_of(random: &mut Rng, state: usize, weighs: bool) -> Vec<String> {
    let mut rules = Vec::new();
    for left in SPLITS[random.usize(..if state == 0 { 4 } else { 5 })] {
        // Epsilon rules call only later states, and so have no cycle.
        let states = if left.starts_with('x') { &STATES[state + 1..] } else { &STATES };
        let weight = if weighs { [" # 0.5", " # 0.25", ""][random.usize(..3)] } else { "" };
        let right = right_side(random, left.matches(':').count(), states, 2);
        rules.extend(
            (random.u8(..10) > 0).then(|| format!("{}.{left} -> {right}{weight}", STATES[state])),
        );
    }
    rules
}

/// The same translation, but `q` has a twin `s`.
fn reorganised(rules: &[String]) -> Vec<String> {
    let mut all = Vec::new();
    for rule in rules {
        let (left, right) = rule.split_once(" -> ").unwrap();
        all.push(format!("{left} -> {}", right.replacen("q.", "s.", 1)));
        all.extend(left.strip_prefix("q.").map(|left| format!("s.{left} -> {right}")));
    }
    all
}

/// Every tree of up to `most` nodes, the smallest first.
fn trees(most: usize) -> Vec<Tree> {
    let mut by_size = vec![Vec::new(), vec!["a".to_owned(), "b".to_owned()]];
    for size in 2..=most {
        let mut all = Vec::from_iter(by_size[size - 1].iter().map(|child| format!("g({child})")));
        for left in 1..size - 1 {
            for (a, b) in by_size[left]
                .iter()
                .flat_map(|a| by_size[size - 1 - left].iter().map(move |b| (a, b)))
            {
                all.push(format!("f({a} {b})"));
            }
        }
        by_size.push(all);
    }
    by_size.concat().iter().map(|text| text.parse().unwrap()).collect()
}

fn outputs(transducer: &Transducer, input: &Tree) -> BTreeMap<String, String> {
    let budget = &mut Budget::default();
    let forest = transducer.apply(input, Semiring::Real, budget).unwrap();
    let outputs = forest.distinct(10_000, budget).unwrap().outputs;
    outputs
        .iter()
        .map(|output| {
            (forest.tree(output).unwrap().to_string(), format!("{:.6e}", output.weight()))
        })
        .collect()
}

fn transducer(text: &str) -> Transducer {
    Transducer::parse(text).into_result().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn compare(first: &str, second: &str, language: Option<&str>) -> Equivalence {
    let language = language.map(|text| Automaton::parse(text).into_result().unwrap());
    transducer(first)
        .equivalence(&transducer(second), language.as_ref(), Semiring::Real, &mut Budget::default())
        .unwrap()
}

#[test]
fn agrees_with_brute_force() {
    let (all, mut proved, mut refuted) = (trees(6), 0, 0);
    for seed in 0..std::env::var("FUZZ_ROUNDS").map_or(400, |rounds| rounds.parse().unwrap()) {
        let random = &mut Rng::with_seed(seed);
        let weighs = random.u8(..3) == 0;
        let first = Vec::from_iter((0..3).flat_map(|state| rules_of(random, state, weighs)));
        let mut second = reorganised(&first);
        let at = random.usize(..second.len());
        match random.u8(..6) {
            0 => {}
            1 => _ = second.remove(at),
            2 => {
                second[at] =
                    second[at].replace("-> a", "-> b").replace(" a)", " b)").replace("0.5", "0.4")
            }
            3 => second[at] = second[at].replace(".x1", ".x0"),
            4 if !second[at].contains(".x0:") => {
                second[at] = second[at].replace(" q.", " r.").replace("(r.", "(q.")
            }
            _ => second
                .splice(
                    ..,
                    first
                        .iter()
                        .filter(|rule| !rule.starts_with("r."))
                        .cloned()
                        .chain(rules_of(random, 2, weighs)),
                )
                .for_each(drop),
        }
        // The last state reads every symbol, so that all are in the alphabet.
        let texts =
            [first, second].map(|rules| format!("p\n{}\nz.f(g(a) b) -> a", rules.join("\n")));
        let language = random.bool().then(|| random.choice(LANGUAGES).unwrap());
        let (automaton, pair) = (
            language.map(|text| Automaton::parse(text).value),
            texts.each_ref().map(|text| transducer(text)),
        );
        let counts = |tree: &Tree| {
            automaton.as_ref().is_none_or(|language| {
                language.run(tree, &mut Budget::default()).unwrap().is_accepted()
            })
        };
        let differs =
            |tree: &&Tree| counts(tree) && outputs(&pair[0], tree) != outputs(&pair[1], tree);
        let (smallest, case) = (
            all.iter().find(differs),
            format!("seed {seed}, {language:?}\n{}\n\n{}", texts[0], texts[1]),
        );
        match compare(&texts[0], &texts[1], language) {
            Equivalence::Proved => {
                assert!(smallest.is_none(), "{smallest:?} in {case}");
                proved += 1;
            }
            Equivalence::Differs(input) => {
                assert!(differs(&&input), "{input} in {case}");
                assert!(
                    smallest.is_none_or(|tree| input.node_count() <= 2 * tree.node_count()),
                    "{input} for {smallest:?} in {case}"
                );
                refuted += 1;
            }
            other => panic!("{other:?} in {case}"),
        }
    }
    assert!(proved > 100 && refuted > 60, "{proved} proved, {refuted} refuted");
}

#[test]
fn output_and_weight_may_come_early_or_late() {
    let late = "p\np.f(x0: x1:) -> f(q.x0 q.x1)\nq.g(x0:) -> g(q.x0) # 0.5\nq.a -> g(a) # 0.1";
    let early =
        "p\np.f(x0: x1:) -> f(g(q.x0) g(q.x1)) # 0.04\nq.g(x0:) -> g(q.x0) # 0.5\nq.a -> a # 0.5";
    assert!(matches!(compare(late, early, None), Equivalence::Proved));
    let found = compare(late, &early.replace("x0) # 0.5", "x0) # 0.6"), None);
    assert!(matches!(found, Equivalence::Differs(input) if input.node_count() == 4));
}

#[test]
fn reading_the_wrong_child_matters_only_if_the_children_can_differ() {
    let [left, right] =
        ["x0", "x1"].map(|var| format!("p\np.f(x0: x1:) -> q.{var}\nq.a -> a\nq.b -> b"));
    assert!(matches!(compare(&left, &right, Some("S -> f(a, a) | f(b, b)")), Equivalence::Proved));
    assert!(
        matches!(compare(&left, &right, Some("S -> f(A, a)\nA -> a | b")), Equivalence::Differs(input) if input.to_string() == "(f b a)")
    );
}

#[test]
fn left_sides_may_overlap_if_the_states_below_tell_the_trees_apart() {
    let parity = "e.z -> z\ne.s(x0:) -> o.x0\no.s(x0:) -> e.x0";
    let guessing = format!("p\np.h(x0:) -> even(e.x0)\np.h(x0:) -> odd(o.x0)\n{parity}");
    let counting =
        "p\np.h(x0:) -> e.x0\ne.z -> even(z)\no.z -> odd(z)\ne.s(x0:) -> o.x0\no.s(x0:) -> e.x0";
    assert!(matches!(compare(&guessing, counting, None), Equivalence::Proved));
}

#[test]
fn nondeterministic_ones_are_tested_round_every_cycle() {
    let chain = |slip: usize| {
        let state = |n: usize| {
            format!(
                "q{n}.g(x0:) -> g(q{}.x0)\nq{n}.a -> a\nq{n}.a -> {}\n",
                (n + 1) % 30,
                if n == slip { "c" } else { "b" }
            )
        };
        format!("q0\n{}", String::from_iter((0..30).map(state)))
    };
    let short = "q\nq.g(x0:) -> g(q.x0)\nq.a -> a\nq.a -> b";
    let Equivalence::Tested { inputs, reason, has_same_domain, .. } =
        compare(short, &chain(30), None)
    else {
        panic!()
    };
    assert!(
        inputs > 30 && has_same_domain && reason.contains("`q.a -> a` and `q.a -> b`"),
        "{inputs}: {reason}"
    );
    assert!(
        matches!(compare(short, &chain(27), None), Equivalence::Differs(input) if input.node_count() == 28)
    );
}

#[test]
fn strings_that_are_built_in_different_ways_are_only_tested() {
    let [before, after, other] =
        ["x q.x0", "q.x0 x", "q.x0 y"].map(|right| format!("q\nq.g(x0:) -> {right}\nq.a -> x"));
    assert!(matches!(compare(&before, &before, None), Equivalence::Proved));
    assert!(matches!(compare(&before, &after, None), Equivalence::Tested { .. }));
    assert!(matches!(compare(&before, &other, None), Equivalence::Differs(_)));
}

#[test]
fn the_work_grows_with_the_rules() {
    let work = |count: usize| {
        let rules = |name: &str| {
            let state = |n: usize| {
                let [a, b] = [n * 7 + 1, n + 1].map(|next| format!("{name}{}", next % count));
                format!(
                    "{name}{n}.f(x0: x1:) -> f({a}.x0 {b}.x1)\n{name}{n}.a -> a{n}\n{name}0.w(w{n}) -> v{n}\n{name}{n}.w{n} -> a\n"
                )
            };
            transducer(&format!("{name}0\n{}", String::from_iter((0..count).map(state))))
        };
        let budget = &mut Budget::default();
        assert!(matches!(
            rules("p").equivalence(&rules("q"), None, Semiring::Real, budget),
            Ok(Equivalence::Proved)
        ));
        budget.spent()
    };
    assert!(work(2_000) < 12 * work(200));
}

#[test]
fn rules_that_name_few_symbols_are_not_equal_for_that() {
    for (first, second) in [
        ("q.f(x0:NP) -> a", "q.f(NP) -> a"),
        ("q.f(x0:) -> a", "q.f(x0:) -> b"),
        ("q.a -> a b", "q.a -> a(b)"),
    ] {
        let [first, second] = [first, second].map(|rule| format!("q\n{rule}"));
        assert!(matches!(compare(&first, &second, None), Equivalence::Differs(_)), "{first}");
        assert!(matches!(compare(&second, &first, None), Equivalence::Differs(_)), "{first}");
    }
}
