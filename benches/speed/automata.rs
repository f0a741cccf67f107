use treelab::automata::Automaton;
use treelab::limits::Budget;
use treelab::text::read_tree;

use crate::Case;

fn parse(text: &str) -> Automaton {
    Automaton::parse(text).into_result().unwrap()
}

/// Counts the `g`s of a chain modulo `states`, and accepts the multiples of `period`.
fn counter(states: usize, period: usize) -> String {
    let finals: String = (0..states).step_by(period).map(|n| format!(" q{n}")).collect();
    let rules: String =
        (0..states).map(|n| format!("g(q{n}) -> q{}\n", (n + 1) % states)).collect();
    format!("Final States{finals}\na -> q0\n{rules}")
}

/// Chains whose `n`th symbol from the top is `a`: 2ⁿ states when deterministic.
fn nth_from_top(n: usize) -> Automaton {
    let steps: String =
        (1..n).map(|i| format!("a(q{i}) -> q{0}\nb(q{i}) -> q{0}\n", i + 1)).collect();
    parse(&format!("Final States q{n}\nend -> q0\na(q0) -> q0\nb(q0) -> q0\na(q0) -> q1\n{steps}"))
}

/// The rules of the shipped example in `file`.
fn compiling(file: &'static str) -> Box<dyn FnMut()> {
    let rules = file.split("--- rules\n").nth(1).and_then(|it| it.split("\n---").next()).unwrap();
    Box::new(move || assert!(parse(rules).state_count() > 1))
}

/// All six variables are free at once, under a negation.
const SIX_VARIABLES: &str = "--- rules
Ops f:2 g:1 a:0 b:0
Formula forall u, v, w, x, y, z. u < v & u < w & v < x & w < y & child(y, z) & g(v) -> a(x) | b(z) | x = z";

pub fn cases() -> Vec<Case> {
    vec![
        Case {
            name: "automata: compile the lesson's formula",
            scales: false,
            prepare: |_| {
                compiling(include_str!("../../www/examples/automata/lesson-logic.treelab"))
            },
        },
        Case {
            name: "automata: compile the formula with a set",
            scales: false,
            prepare: |_| compiling(include_str!("../../www/examples/automata/colouring.treelab")),
        },
        Case {
            name: "automata: compile a formula of 6 variables",
            scales: false,
            prepare: |_| compiling(SIX_VARIABLES),
        },
        Case {
            name: "automata: read 20,000 rules",
            scales: true,
            prepare: |scale| {
                let text = counter(20_000 * scale, 100);
                Box::new(move || assert_eq!(parse(&text).state_count(), 20_000 * scale))
            },
        },
        Case {
            name: "automata: run a tree of 100,000 nodes",
            scales: true,
            prepare: |scale| {
                let text = format!(
                    "{}end{}",
                    "(a (b ".repeat(50_000 * scale),
                    "))".repeat(50_000 * scale)
                );
                let (automaton, tree) = (nth_from_top(9), read_tree(&text).unwrap());
                Box::new(move || {
                    assert!(automaton.run(&tree, &mut Budget::default()).unwrap().is_accepted())
                })
            },
        },
        Case {
            name: "automata: minimize 20,000 states",
            scales: true,
            prepare: |scale| {
                let automaton = parse(&counter(20_000 * scale, 10_000 * scale));
                Box::new(move || {
                    let minimal = automaton.minimized(&mut Budget::default()).unwrap();
                    assert_eq!(minimal.state_count(), 10_000 * scale);
                })
            },
        },
        Case {
            name: "automata: inclusion of 20,000 states in 10,000",
            scales: true,
            prepare: |scale| {
                let [a, b] = [20_000, 10_000].map(|states| parse(&counter(states * scale, 100)));
                Box::new(move || assert!(a.is_included_in(&b, &mut Budget::default()).unwrap()))
            },
        },
        Case {
            name: "automata: determinize to 65,536 states",
            scales: false,
            prepare: |_| {
                let automaton = nth_from_top(16);
                Box::new(move || {
                    assert_eq!(
                        automaton.determinized(&mut Budget::default()).unwrap().state_count(),
                        1 << 16
                    );
                })
            },
        },
    ]
}
