//! The engine against the naive model, with each of its shortcuts on and off.

mod model;

use fastrand::Rng;

use super::matcher::Shortcuts;
use super::{Hit, Options, Order, Rewriter, RuleSet, Sexp};
use crate::limits::Budget;
use model::{P, T};

const MANY: usize = usize::MAX;
const WORDS: [&str; 3] = ["A", "A", "B"];
const ALONE: [(&str, (usize, usize)); 10] = [
    ("_!", (1, 1)),
    ("_!1", (1, 1)),
    ("_?", (0, 1)),
    ("_*", (0, MANY)),
    ("_*1", (0, MANY)),
    ("_+", (1, MANY)),
    ("_!.", (1, 1)),
    ("_*.", (0, MANY)),
    ("_?[2]", (0, 2)),
    ("@", (1, 1)),
];
const HEADING: [(&str, (usize, usize)); 17] = [
    ("!", (1, 1)),
    ("!.", (1, 1)),
    ("?", (0, 1)),
    ("*", (0, MANY)),
    ("*.", (0, MANY)),
    ("+", (1, MANY)),
    ("+[2]", (2, MANY)),
    ("![1-2]", (1, 2)),
    ("<>", (1, 1)),
    ("{}", (1, 1)),
    ("^", (1, 1)),
    ("^[1-2]", (1, 2)),
    ("^*", (0, MANY)),
    ("^+", (1, MANY)),
    ("^.", (1, 1)),
    ("^@", (1, 1)),
    ("^@", (1, 1)),
];

fn rounds(usual: usize) -> usize {
    std::env::var("FUZZ_ROUNDS").map_or(usual, |it| it.parse().unwrap())
}

fn random_tree(random: &mut Rng, depth: usize, words: &[&'static str]) -> T {
    if depth == 0 || random.u8(..3) == 0 {
        return T::Atom(random.choice(words).unwrap());
    }
    T::List((0..random.usize(..4)).map(|_| random_tree(random, depth - 1, words)).collect())
}

fn random_rewrite(random: &mut Rng, depth: usize) -> P {
    let members = (0..random.usize(..3))
        .map(|_| random_tree(random, 1, &["A", "B", "C", "_!", "_*", "_!.", "!"]));
    let list = T::List(members.collect());
    let template = if random.bool() { list } else { T::Atom(["A", "B", "C"][random.usize(..3)]) };
    P::Rewrite(Box::new(random_pattern(random, depth)), template)
}

fn random_pattern(random: &mut Rng, depth: usize) -> P {
    let some = |random: &mut Rng, most| {
        (0..random.usize(..=most)).map(|_| random_pattern(random, depth - 1)).collect()
    };
    match random.u8(..if depth == 0 { 4 } else { 13 }) {
        0 | 1 => P::Literal(random.choice(WORDS).unwrap()),
        2 | 3 => random
            .choice(ALONE)
            .map(|(name, bounds)| P::Op(name, bounds, Vec::new(), Vec::new()))
            .unwrap(),
        4..=6 => P::List(some(random, 3)),
        7 => random_rewrite(random, depth - 1),
        _ => {
            let (name, bounds) = random.choice(HEADING).unwrap();
            let negates = !["<>", "{}", "^@"].contains(&name) && random.u8(..4) == 0;
            P::Op(name, bounds, some(random, 2), some(random, usize::from(negates)))
        }
    }
}

fn with_every_setting(rules: &str) -> [Rewriter; 4] {
    [(false, false), (true, false), (false, true), (true, true)].map(|(index, memo)| {
        let mut rewriter = Rewriter::new(RuleSet::parse(rules).into_result().unwrap());
        rewriter.shortcuts = Shortcuts { index, memo };
        rewriter
    })
}

fn tree(text: &str) -> Sexp {
    Sexp::parse(text).unwrap()
}

fn spelled(hit: &Hit) -> Vec<String> {
    let run = |trees: &[Sexp]| trees.iter().map(Sexp::to_string).collect::<Vec<_>>().join(" ");
    let mut all: Vec<_> =
        hit.bindings.iter().map(|(name, trees)| format!("{name}={}", run(trees))).collect();
    all.sort();
    all
}

#[test]
fn nested_repetition_is_cheap_only_with_the_memo() {
    let wide = tree(&format!("(B{} C)", " A".repeat(40)));
    let ends = with_every_setting("(B (* (* (* A))))")
        .map(|mut engine| engine.matches(&wide, &mut Budget::new(1_000_000)).is_ok());
    assert_eq!([ends[1], ends[3]], [false, true]);
}

#[test]
fn matching_agrees_with_naive_backtracking() {
    let (mut random, mut matched) = (Rng::with_seed(1), 0);
    for round in 0..rounds(1_500) {
        let mut several =
            || (0..random.usize(1..4)).map(|_| random_pattern(&mut random, 2)).collect();
        let pattern = match round % 3 {
            0 => P::List(several()),
            1 => P::Op("^@", (1, 1), several(), Vec::new()),
            _ => random_pattern(&mut random, 3),
        };
        let mut engines = with_every_setting(&pattern.to_string());
        for _ in 0..5 {
            let input = random_tree(&mut random, 3, &WORDS);
            let Some(wanted) = model::within_reason(|| model::first_match(&pattern, &input)) else {
                continue;
            };
            matched += usize::from(wanted.is_some());
            for (setting, engine) in engines.iter_mut().enumerate() {
                let got =
                    engine.matches(&tree(&input.to_string()), &mut Budget::default()).unwrap();
                assert_eq!(
                    got.as_ref().map(spelled),
                    wanted,
                    "{pattern} on {input}, setting {setting}"
                );
            }
        }
    }
    assert!(matched > 900, "only {matched} cases match");
}

#[test]
fn rewriting_agrees_with_searching_afresh_at_every_step() {
    let (mut random, mut long_runs) = (Rng::with_seed(2), 0);
    for _ in 0..rounds(1_500) {
        let mut rule = |i: usize| match random_rewrite(&mut random, 1 + i % 2) {
            local if random.u8(..3) == 0 => P::List(vec![random_pattern(&mut random, 1), local]),
            whole => whole,
        };
        let rules: Vec<P> = (0..3).map(&mut rule).collect();
        let text = rules.iter().map(P::to_string).collect::<Vec<_>>().join("\n");
        let order = random
            .choice([
                Order::SlowForward,
                Order::SlowForward,
                Order::EarliestFirst,
                Order::FastForward,
            ])
            .unwrap();
        let (input, shallow, most) =
            (random_tree(&mut random, 3, &WORDS), random.u8(..6) == 0, random.usize(..14));
        let Some(Some((wanted, steps))) =
            model::within_reason(|| model::apply(&rules, &input, order, shallow, most))
        else {
            continue;
        };
        long_runs += usize::from(steps > 2);
        for mut engine in with_every_setting(&text) {
            let options = Options::default().order(order).shallow(shallow).max_steps(Some(most));
            let (got, outcome) =
                engine.apply(&tree(&input.to_string()), options, &mut Budget::default()).unwrap();
            assert_eq!(
                (got.to_string(), outcome.steps()),
                (wanted.to_string(), steps),
                "{text} on {input}, {options:?}"
            );
        }
    }
    assert!(long_runs > 200, "only {long_runs} runs have several steps");
}
