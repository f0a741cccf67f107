//! Formulas against their truth, worked out by trying all values.

use std::rc::Rc;

use fastrand::Rng;
use treelab::automata::Automaton;
use treelab::text::Severity;
use treelab::tree::{NodeId, Tree};

use crate::model::TREES;
use crate::{accepts, accepts_tree, automaton, budget};

const OPS: &str = "Ops a:0 b:0 g:1 f:2 h:3\nFormula ";
const NAMES: [&str; 4] = ["x", "y", "z", "X"];
const SET: usize = 3;

/// For each variable a node's number, or for the set a bit for each node.
type Values = [usize; 4];
type Truth = Rc<dyn Fn(&Tree, Values) -> bool>;
type Relation = fn(&Tree, NodeId, NodeId, usize) -> bool;

fn node(tree: &Tree, number: usize) -> NodeId {
    tree.nodes().nth(number).unwrap()
}

fn atom(rng: &mut Rng, bound: &[usize]) -> (String, Truth) {
    let nodes: Vec<_> = bound.iter().copied().filter(|&it| it != SET).collect();
    let [i, j] = [0; 2].map(|_| nodes[rng.usize(..nodes.len())]);
    let (x, y) = (NAMES[i], NAMES[j]);
    let (text, holds): (_, Relation) = match rng.usize(..if bound.contains(&SET) { 12 } else { 9 })
    {
        0 => (format!("b({x})"), |tree, x, _, _| tree.label(x) == "b"),
        1 => (format!("g({x})"), |tree, x, _, _| tree.label(x) == "g"),
        2 => (format!("root({x})"), |_, x, _, _| x == NodeId::ROOT),
        3 => (format!("leaf({x})"), |tree, x, _, _| tree.is_leaf(x)),
        4 => (format!("{x} = {y}"), |_, x, y, _| x == y),
        5 => (format!("{x} < {y}"), |tree, x, y, _| x != y && tree.contains(x, y)),
        6 => (format!("{x} <= {y}"), |tree, x, y, _| tree.contains(x, y)),
        7 => (format!("child({x}, {y})"), |tree, x, y, _| tree.parent(y) == Some(x)),
        8 => (format!("child2({x}, {y})"), |tree, x, y, _| tree.children(x).get(1) == Some(&y)),
        _ => (format!("{x} in X"), |_, x, _, set| set >> x.index() & 1 == 1),
    };
    (text, Rc::new(move |tree, it| holds(tree, node(tree, it[i]), node(tree, it[j]), it[SET])))
}

fn random(rng: &mut Rng, bound: &[usize], depth: usize) -> (String, Truth) {
    let kind = if bound.len() < 2 { 0 } else { rng.usize(..7) };
    if depth == 0 {
        return atom(rng, bound);
    } else if kind < 2 {
        let (variable, is_all) = (rng.usize(..if bound.is_empty() { SET } else { 4 }), rng.bool());
        let (text, body) = random(rng, &[bound, &[variable]].concat(), depth - 1);
        let truth = move |tree: &Tree, mut values: Values| {
            let count = if variable == SET { 1 << tree.node_count() } else { tree.node_count() };
            let decides = |value| {
                values[variable] = value;
                body(tree, values) != is_all
            };
            (0..count).any(decides) != is_all
        };
        return (
            format!("({} {}. {text})", if is_all { "forall" } else { "exists" }, NAMES[variable]),
            Rc::new(truth),
        );
    }
    let ((left, a), (right, b)) = (random(rng, bound, depth - 1), random(rng, bound, depth - 1));
    let (text, holds): (_, fn(bool, bool) -> bool) = match kind {
        2 => (format!("!{left}"), |a, _| !a),
        3 => (format!("({left} & {right})"), |a, b| a && b),
        4 => (format!("({left} | {right})"), |a, b| a || b),
        5 => (format!("({left} -> {right})"), |a, b| !a || b),
        _ => (format!("({left} <-> {right})"), |a, b| a == b),
    };
    (text, Rc::new(move |tree, values| holds(a(tree, values), b(tree, values))))
}

#[test]
fn a_formulas_automaton_is_minimal_and_accepts_its_models() {
    let mut contingent = 0;
    for seed in 0..120 {
        let (text, truth) = random(&mut Rng::with_seed(seed), &[], 4);
        let automaton = automaton(&format!("{OPS}{text}"));
        let small = TREES.iter().filter(|tree| tree.node_count() <= 5);
        let verdicts = small.map(|tree| {
            assert_eq!(accepts_tree(&automaton, tree), truth(tree, [0; 4]), "{text} on {tree}");
            truth(tree, [0; 4])
        });
        contingent += verdicts.collect::<std::collections::BTreeSet<_>>().len() - 1;
        assert_eq!(
            automaton.minimized(&mut budget()).unwrap().state_count(),
            automaton.state_count()
        );
    }
    assert!(contingent > 30, "{contingent}");
}

#[test]
fn connectives_bind_as_the_manual_says() {
    for (formula, holds) in [
        ("false -> false -> false", true),
        ("true | true & false", true),
        ("!true | true", true),
        ("false -> true <-> false", false),
        ("!exists x. false | true", false),
        ("∃x∀y (x ≤ y ∧ ¬b(y))", true),
        ("exists x y. x != y and leaf(y)", true),
        ("φ = ∃x ∃y. S1(x, y) ∧ P_g(x) ∧ label(y) = a", true),
        ("∀X ∃Y. X ⊆ Y ∧ ∀x: x ∈ Y", true),
    ] {
        assert_eq!(accepts(&automaton(&format!("{OPS}{formula}")), "g(a)"), holds, "{formula}");
    }
}

#[test]
fn mistakes_are_named_where_they_stand() {
    for (formula, at, message) in [
        ("exists x. a(y)", "a(y)", "no quantifier binds `y` here"),
        ("(exists x. a(x)) & b(x)", "b(x)", "no quantifier binds `x` here"),
        ("exists x. c(x)", "c", "the symbol `c` is not in the alphabet"),
        ("exists X. a(X)", "X", "`X` is a set, but a node belongs here"),
        ("exists x. child(x)", "child", "`child` takes two variables"),
        ("exists x. (a(x)", "(", "this `(` is never closed"),
        ("exists x. a(x) b(x)", "b", "expected a connective, found `b`"),
    ] {
        let text = format!("{OPS}{formula}");
        let fault = Automaton::parse(&text).into_result().unwrap_err();
        assert_eq!((&text[fault.span.range()], fault.message.as_str()), (at, message));
    }
}

#[test]
fn a_quantifier_without_a_dot_binds_only_its_bracket() {
    let read = |formula: &str| crate::automaton(&format!("{OPS}{formula}"));
    for (bare, plain) in [
        ("¬∃x (a(x)) ∧ ∃y (b(y))", "¬(∃x. a(x)) ∧ (∃y. b(y))"),
        ("∀x ∃y (x <= y ∧ a(y)) → ∃z (b(z))", "(∀x. ∃y. x <= y ∧ a(y)) → (∃z. b(z))"),
        ("∃y. (b(y)) ∧ root(y)", "∃y. (b(y) ∧ root(y))"),
    ] {
        assert!(crate::equivalent(&read(bare), &read(plain)), "{bare}");
    }
}

#[test]
fn the_subformula_that_is_too_large_is_named() {
    let names: Vec<_> = (1..=15).map(|number| format!("X{number}")).collect();
    let body =
        Vec::from_iter(names.chunks(2).map(|it| format!("{} = {}", it[0], it[it.len() - 1])))
            .join(" & ");
    let text = format!("Ops a:0\nFormula exists {}. true | {body}", names.join(", "));
    let fault = Automaton::parse(&text).into_result().unwrap_err();
    assert_eq!((fault.severity, &text[fault.span.range()]), (Severity::Limit, body.as_str()));
    assert!(
        fault.message.starts_with("the automaton of `X1 = X2 &")
            && fault.message.contains("14 free variables")
    );
}
