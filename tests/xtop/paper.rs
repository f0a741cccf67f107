//! The paper's notation, and homomorphisms.

use fastrand::Rng;
use treelab::xtop::{Notation, Property, Semiring, Transducer};

use crate::model::*;

fn outputs(engine: &Transducer, input: &str) -> Totals {
    let forest = engine.apply(&tree(input), Semiring::Real, &mut budget()).unwrap();
    totals(pairs(&forest.best(1_000, &mut budget()).unwrap()), Semiring::Real)
}

#[test]
fn either_notation_reads_back_as_the_same_rules() {
    for seed in cases(60) {
        let kind = Kind {
            copies: true,
            deletes: true,
            epsilon: true,
            silent: true,
            constraints: true,
            strings: seed % 4 == 0,
            ..Kind::default()
        };
        let engine = Model::random(&mut Rng::with_seed(seed), kind).engine();
        let paper = engine.written(Notation::Paper);
        let rules = |text: String| {
            text.lines().filter(|it| !it.contains("unused")).map(String::from).collect::<Vec<_>>()
        };
        assert_eq!(rules(transducer(&paper).to_string()), rules(engine.to_string()), "{paper}");
    }
    let odd = transducer("<q,p>\n<q,p>.x1(np:NP , v:) -> f(<q,p>.v \"a b\")");
    let paper = "Initial States <q,p>\n<q,p>(\"x1\"(x1:NP, \",\", x2)) → f(<q,p>(x2), \"a b\")\n";
    assert_eq!(
        [odd.written(Notation::Paper), transducer(paper).written(Notation::Paper)],
        [paper; 2]
    );
}

#[test]
fn several_initial_states_each_give_their_outputs() {
    let text = "Initial States q, p\nq(a) → b # 0.5\np(a) → b # 0.25\np(g(x1)) → q(x1)\n";
    let engine = transducer(text);
    assert_eq!(engine.written(Notation::Paper), text);
    for engine in [&engine, &transducer(&engine.to_string())] {
        assert_eq!([outputs(engine, "a")["b"], outputs(engine, "g(a)")["b"]], [0.75, 0.5]);
    }
    let has = |property| engine.breach(property, &mut budget()).unwrap().is_none();
    assert!(has(Property::EpsilonFree) && !has(Property::Deterministic));
}

#[test]
fn the_ways_that_people_write_a_rule_agree() {
    for text in [
        "Initial States q\nq(f(x1, x2)) → g(q(x2), q(x1))\nq(a) → b\nq(c) → c",
        "% A mirror\n# from the lecture\nInitial state: q\nq(f(x₁,x₂)) -> g(q(x₂),q(x₁)),\nq(a) ⟶ b\n\nq(c) ↦ c",
        "I = {q}\nq(f(x_1, x_{2})) → g(q(x_{2}), q(x_1));\nq(a) → b\nq(c) → c",
        "q\nq(f(x, y)) → g(q(y), q(x))\nq(a) → b\nq(c) → c",
        "h(f(x1, x2)) = g(x2, x1)\nh(a) = b\nh(c) = c",
        "h(f(x, y)) := g(y, x)\nh(a) = b\nh(c) = c",
        "Ops f:2 a:0 c:0\nh(f(x1, x2)) = g(h(x2), h(x1))\nh(a) = b\nh(c) = c",
    ] {
        let parsed = Transducer::parse(text);
        assert_eq!(parsed.diagnostics, [], "{text}");
        assert_eq!(
            Vec::from_iter(outputs(&parsed.value, "f(a c)").into_keys()),
            ["g(c b)"],
            "{text}"
        );
    }
    let own_name = transducer("h(f(x1, x2)) = h(x1, h(x2))\nh(a) = a");
    assert_eq!(Vec::from_iter(outputs(&own_name, "f(a a)").into_keys()), ["h(a h(a))"]);
}

#[test]
fn a_mistake_is_named_at_its_place() {
    for (line, place, message) in [
        ("q(f(x1, x2)) → f(x2, q(x1))", "x2", "`x2` is under no state"),
        ("q(g(x1)) → g(x1)", "x1", "`x1` is under no state"),
        ("q(g(x1)) → g(q(x2))", "x2", "`x2` is not a variable of this rule"),
        ("q(f(x1, x1)) → a", "x1", "`x1` is bound twice"),
        ("q(x1, x2) → a", "q(x1, x2)", "a left side is one state around one tree"),
        ("q(g(x1)) → g(q.x1)", "q", "this dot is from Tiburon's notation"),
        ("q(g(x1) → a", "(", "this bracket is never closed"),
        ("q(f(a,, a)) → a", ",", "this comma follows no child"),
        ("q(g(x1)) → g(p(x1))", "p", "state `p` has no rules"),
        ("q(g(x1)) g(q(x1))", "q(g(x1)) g(q(x1))", "the arrow is missing"),
    ] {
        let text = format!("Initial States q\nq(a) → a\nq(b) → g(b)\n{line}");
        let first = &Transducer::parse(&text).diagnostics[0];
        assert_eq!((&text[first.span.range()], first.message.as_str()), (place, message));
    }
}

#[test]
fn a_homomorphism_without_a_name_is_offered_one() {
    for table in ["f(x1, x2) ↦ g(x2, x1)\na ↦ b", "f(x1, x2) → g(x2, x1)\nk(x1) → x1\na → b"]
    {
        let said = Transducer::parse(table).diagnostics;
        assert_eq!(said[0].message, "this homomorphism has no name");
        assert_eq!(said[0].hint, "write each line as `h(f(x1, x2)) = g(x2, x1)`");
    }
}

#[test]
fn a_bottom_up_transducer_is_refused_as_that() {
    for start in ["", "Initial States q\n"] {
        let rules = format!("{start}f(q(x1), q(x2)) → q(g(x2, x1))\na → q(b)");
        assert_eq!(Transducer::parse(&rules).diagnostics[0].message, "this rule is bottom-up");
    }
}
