use std::fmt::Write;

use treelab::automata::Automaton;
use treelab::limits::Budget;
use treelab::text::read_tree;
use treelab::tree::Tree;
use treelab::xtop::{Cascade, Equivalence, Grammar, Semiring, Transducer};

use crate::Case;

pub fn cases() -> Vec<Case> {
    vec![
        Case { name: "xtop: 10 best for 1,000 trees of 41 nodes", scales: true, prepare: batch },
        Case { name: "xtop: 10 best for a tree 10,000 deep", scales: true, prepare: deep },
        Case { name: "xtop: 1,000 best of a recursive grammar", scales: true, prepare: grammar },
        Case { name: "xtop: compose into 12,000 rules, no cuts", scales: true, prepare: product },
        Case { name: "xtop: compose 100 pairs of overlapping cuts", scales: true, prepare: cuts },
        Case {
            name: "xtop: prove two transducers of 2,000 rules equivalent",
            scales: true,
            prepare: equivalence,
        },
        Case {
            name: "xtop: a type check of 1,800 wide rules that holds",
            scales: false,
            prepare: |_| typecheck(true),
        },
        Case {
            name: "xtop: a type check of 1,800 wide rules that fails",
            scales: false,
            prepare: |_| typecheck(false),
        },
        Case {
            name: "xtop: parse 30 words under 1,000 binary rules",
            scales: false,
            prepare: |_| parse(30),
        },
        Case {
            name: "xtop: parse 60 words under 1,000 binary rules",
            scales: false,
            prepare: |_| parse(60),
        },
    ]
}

fn transducer(text: &str) -> Transducer {
    Transducer::parse(text).into_result().unwrap()
}

/// Two rules for each state and each of `symbols` binary symbols and leaves.
fn relabelling(states: usize, symbols: usize, seed: u64) -> Transducer {
    let (mut text, mut random) = (String::from("q0\n"), fastrand::Rng::with_seed(seed));
    for (state, symbol) in (0..2 * states).flat_map(|q| (0..symbols).map(move |s| (q / 2, s))) {
        let [left, right, to] = [states, states, symbols].map(|bound| random.usize(..bound));
        let weight = 0.2 + 0.7 * random.f64();
        _ = writeln!(
            text,
            "q{state}.f{symbol}(x0: x1:) -> f{to}(q{left}.x1 q{right}.x0) # {weight}"
        );
        _ = writeln!(text, "q{state}.a{symbol} -> a{to} # {weight}");
    }
    transducer(&text)
}

fn ten_best(transducer: Transducer, trees: Vec<Tree>) -> Box<dyn FnMut()> {
    Box::new(move || {
        for tree in &trees {
            let budget = &mut Budget::default();
            let forest = transducer.apply(tree, Semiring::Real, budget).unwrap();
            assert_eq!(forest.best(10, budget).unwrap().len(), 10);
        }
    })
}

fn batch(scale: usize) -> Box<dyn FnMut()> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut grow = |leaves: usize| {
        let split = if leaves > 1 { random.usize(1..leaves) } else { 0 };
        let label = format!("{}{}", if split > 0 { 'f' } else { 'a' }, random.usize(..20));
        (label.into(), if split > 0 { vec![split, leaves - split] } else { Vec::new() })
    };
    ten_best(
        relabelling(5, 20, 1),
        (0..1000 * scale).map(|_| Tree::unfold(21, &mut grow)).collect(),
    )
}

fn deep(scale: usize) -> Box<dyn FnMut()> {
    let depth = 10_000 * scale;
    let tree = read_tree(&format!("{}a{}", "g(".repeat(depth), ")".repeat(depth))).unwrap();
    ten_best(transducer("q\nq.g(x0:) -> g(q.x0)\nq.g(x0:) -> h(q.x0) # 0.5\nq.a -> a"), vec![tree])
}

fn grammar(scale: usize) -> Box<dyn FnMut()> {
    let (mut text, mut random) = (String::from("q0\n"), fastrand::Rng::with_seed(2));
    for rule in 0..10_000 {
        let (state, [left, right]) = (rule % 500, [0; 2].map(|_| random.usize(..500)));
        let tree = if rule < 1000 { format!("a{rule}") } else { format!("f(q{left} q{right})") };
        _ = writeln!(text, "q{state} -> {tree} # {}", 0.1 * random.f64());
    }
    Box::new(move || {
        let (grammar, budget) = (Grammar::parse(&text).value, &mut Budget::default());
        let forest = grammar.forest(Semiring::Real, budget).unwrap();
        assert_eq!(forest.best(1000 * scale, budget).unwrap().len(), 1000 * scale);
    })
}

fn composing(first: Transducer, second: Transducer, least: usize) -> Box<dyn FnMut()> {
    Box::new(move || {
        let composed = first.compose(&second, Semiring::Real, &mut Budget::default()).unwrap();
        assert!(composed.transducer().rule_count() >= least);
    })
}

fn product(scale: usize) -> Box<dyn FnMut()> {
    composing(relabelling(10, 15 * scale, 3), relabelling(10, 15 * scale, 4), 12_000 * scale)
}

/// Arnold and Dauchet's pair, many times over on different symbols.
fn cuts(scale: usize) -> Box<dyn FnMut()> {
    let (mut first, mut second) = (String::from("s\nw.e -> e\n"), String::from("s\nw.e -> e\n"));
    for i in 0..100 * scale {
        _ = writeln!(first, "s.top(x0:) -> top{i}(p{i}.x0)\np{i}.e -> e");
        _ = writeln!(first, "p{i}.s(x0: x1:) -> s{i}(w.x0 p{i}.x1)");
        _ = writeln!(first, "p{i}.d(x0: x1: x2:) -> s{i}(w.x0 s{i}(w.x1 p{i}.x2))");
        _ = writeln!(second, "s.top{i}(x0:) -> q{i}.x0\nq{i}.e -> e");
        _ = writeln!(second, "q{i}.s{i}(x0: s{i}(x1: x2:)) -> d{i}(w.x0 w.x1 q{i}.x2)");
    }
    composing(transducer(&first), transducer(&second), 500 * scale)
}

/// Rules as a treebank gives them, with up to 12 children. `TREELAB_RULES` may name a file of others.
fn wide_rules() -> Transducer {
    if let Ok(path) = std::env::var("TREELAB_RULES") {
        return transducer(&std::fs::read_to_string(path).unwrap());
    }
    let (mut text, mut random) = (String::from("q0\n"), fastrand::Rng::with_seed(1));
    for rule in 0..1_800 {
        let (state, width) = (
            rule % 30,
            if rule < 30 {
                0
            } else {
                1 + random.usize(..4) * random.usize(..4) + random.usize(..3)
            },
        );
        let mut calls: Vec<_> =
            (0..width).map(|var| format!("q{}.x{var}", random.usize(..30))).collect();
        random.shuffle(&mut calls);
        let variables: Vec<_> = (0..width).map(|var| format!("x{var}:")).collect();
        let [left, right] = [variables, calls]
            .map(|parts| if width == 0 { "word".into() } else { parts.join(" ") });
        _ = writeln!(text, "q{state}.L{state}({left}) -> L{state}({right})");
    }
    transducer(&text)
}

/// From the domain, against ten states that count the leaves, so that every state's outputs take all ten.
fn typecheck(holds: bool) -> Box<dyn FnMut()> {
    let rules = wide_rules();
    let inputs = rules.domain(&[], Semiring::Real, &mut Budget::default()).unwrap();
    let mut text = String::from("Stepwise\nFinal States c0 c1 c2 c3 c4 c5 c6 c7 c8");
    text += if holds { " c9\n" } else { "\n" };
    text += "Transitions\n_ -> c0\nword -> c1\n";
    for (sum, more) in (0..100).map(|it| (it / 10, it % 10)) {
        _ = writeln!(text, "@(c{sum}, c{more}) -> c{}", (sum + more) % 10);
    }
    let outputs = Automaton::parse(&text).into_result().unwrap();
    Box::new(move || {
        let found = rules.typecheck(&inputs, &outputs, Semiring::Real, &mut Budget::default());
        assert_eq!(found.unwrap().is_none(), holds);
    })
}

/// Every rule applies at every split, which is the most that a parser can be asked to do.
fn parse(words: usize) -> Box<dyn FnMut()> {
    let (mut text, mut random) = (String::from("q0\n"), fastrand::Rng::with_seed(1));
    // 32 states, so that no two rules share a right side.
    for rule in 0..1_000 {
        let (state, weight) = (random.usize(..32), random.f64() / 32.0);
        _ = writeln!(
            text,
            "q{state}.f{rule}(x0: x1:) -> q{}.x0 q{}.x1 # {weight}",
            rule / 32,
            rule % 32
        );
    }
    (0..32).for_each(|state| _ = writeln!(text, "q{state}.a -> word # {}", random.f64()));
    let rules = transducer(&text);
    Box::new(move || {
        let (budget, sentence) =
            (&mut Budget::default(), rules.sentence(&"word ".repeat(words)).unwrap());
        let parser = Cascade::backward(&rules, [], Semiring::Real, budget).unwrap().for_best(10);
        assert_eq!(parser.apply(&sentence, budget).unwrap().best(10, budget).unwrap().len(), 10);
    })
}

/// Random rules that copy and delete. In the second transducer, each state's callers write its first `g`.
fn equivalence(scale: usize) -> Box<dyn FnMut()> {
    let states = 500 * scale;
    let [late, early] =
        [("g(", ")", "", ""), ("", "", "g(", ")")].map(|(own, own_end, theirs, their_end)| {
            let mut random = fastrand::Rng::with_seed(1);
            let mut text = format!("start\nstart.x0: -> {theirs}q0.x0{their_end}\n");
            for state in 0..states {
                let leaves = [(); 2].map(|()| format!("w{}", random.u8(..9)));
                let mut call = |variables| {
                    format!(
                        "{theirs}q{}.x{}{their_end}",
                        random.usize(..states),
                        random.usize(..variables)
                    )
                };
                let rights = [
                    format!("f({} f({} {}))", call(2), call(2), call(2)),
                    format!("h({})", call(1)),
                ];
                for (left, right) in
                    ["f(x0: x1:)", "g(x0:)", "a", "b"].iter().zip(rights.iter().chain(&leaves))
                {
                    _ = writeln!(text, "q{state}.{left} -> {own}{right}{own_end}");
                }
            }
            transducer(&text)
        });
    Box::new(move || {
        let found = late.equivalence(&early, None, Semiring::Real, &mut Budget::default());
        assert!(matches!(found, Ok(Equivalence::Proved)));
    })
}
