//! What the steps of the course's theorems say.

use super::Engine;
use crate::contract::Field;
use crate::contract::testing::{captions, frame, load, run};

const PAIRS: &str = "Final States q\na -> qa\nb -> qb\nf(qa, qb) -> q\nf(qb, qa) -> q";
const CHAINS: &str = "Final States q\na -> q\ng(q) -> q";
const LISTS: &str = "Unranked\nFinal States list\nli -> item\nh -> head\nul(head? item+) -> list";
const OPS: &str = "Ops f:2 g:1 a:0 b:0\nFormula ";

fn told(rules: &str, options: &[(&str, &str)], input: &str) -> Vec<String> {
    captions(&*run(load(&Engine, rules, "", options), Some(input)))
}

#[test]
fn a_mode_is_offered_only_where_the_text_calls_for_it() {
    let modes =
        |rules: &str| match load(&Engine, rules, "", &[]).surroundings().controls.remove(0).field {
            Field::Choice { choices, .. } => {
                Vec::from_iter(choices.into_iter().map(|it| it.0)).join(" ")
            }
            other => panic!("{other:?}"),
        };
    assert_eq!(modes(PAIRS), "run determinize minimize compare construct");
    assert_eq!(modes(CHAINS), "run determinize minimize compare construct pump");
    assert_eq!(modes("Expression f(a, b)"), "run build minimize compare construct");
    assert_eq!(modes(LISTS), "run minimize compare construct pump");
}

#[test]
fn the_splice_names_an_accepted_tree_for_each_path() {
    let steps = told(PAIRS, &[("mode", "determinize"), ("subsets", "down")], "a");
    assert!(
        steps[1].ends_with("forgets what belonged together: `{q} → f({qa|qb}, {qa|qb})`."),
        "{steps:#?}"
    );
    assert_eq!(
        steps[5..7],
        [
            "In `f(a a)`, the path to node 1 is also a path of the accepted tree `f(a b)`.",
            "In `f(a a)`, the path to node 2 is also a path of the accepted tree `f(b a)`.",
        ]
    );
}

#[test]
fn the_pumped_tree_has_as_many_loops_as_the_slider_says() {
    for times in 0..=5 {
        let program = load(&Engine, CHAINS, "", &[("mode", "pump"), ("times", &times.to_string())]);
        assert_eq!(frame(&*run(program, Some("g(g(a))")), 3).figure.node_count(), 2 + times);
    }
    assert!(
        told(CHAINS, &[("mode", "pump")], "a")[0]
            .starts_with("No accepting run of this tree has a state twice")
    );
}

#[test]
fn a_word_of_children_fails_where_the_expression_wants_something_else() {
    let last = |input| told(LISTS, &[], input).pop().unwrap();
    assert!(last("ul(li, h)").ends_with(
        "`ul(head? item+)` wants `item` or the end after `item`, but child 2 is `head`."
    ));
    assert!(last("ul(h)").ends_with("wants `item` after `head`, but the children end there."));
    assert!(last("ul").ends_with("wants one of `{head, item}` first, but there are no children."));
    assert!(
        told(LISTS, &[], "ul(h, li)")[3].ends_with("as its children's states spell `head item`.")
    );
}

#[test]
fn witnesses_and_refuting_nodes_are_the_ones_that_do_it() {
    let last = |formula: &str, input| told(&format!("{OPS}{formula}"), &[], input).pop().unwrap();
    assert!(
        last("exists x, y. g(x) & child(x, y) & b(y)", "f(g(a), g(b))")
            .ends_with("`x` is node 2 and `y` is node 2.1.")
    );
    assert!(
        last("forall x. leaf(x) -> a(x)", "f(a, g(b))").ends_with("refuted where `x` is node 2.1.")
    );
    assert!(last("!exists x. b(x)", "f(b, a)").ends_with("refuted where `x` is node 1."));
    assert!(
        last("exists X. forall x. x in X <-> a(x)", "f(a, g(a))")
            .ends_with("`X` holds node 1 and node 2.1.")
    );
    assert!(last("exists x. b(x)", "c").contains("no rule has the symbol `c`"));
}

#[test]
fn every_step_of_every_mode_has_a_caption_and_fair_questions() {
    let formula = format!("{OPS}forall x. g(x) -> exists y. x < y & b(y)");
    for (rules, input) in [
        (PAIRS, "f(a, b)"),
        (LISTS, "ul(li, h)"),
        (&formula, "g(g(b))"),
        ("Expression g(_) *_ ._ (a + ∅)", "g(g(a))"),
    ] {
        for mode in ["run", "build", "determinize", "minimize", "pump", "construct"] {
            let is_ranked = rules != LISTS;
            let (subsets, operation) =
                if is_ranked { ("down", "expression") } else { ("up", "complement") };
            let options = [("mode", mode), ("subsets", subsets), ("operation", operation)];
            let run = run(load(&Engine, rules, "", &options), Some(input));
            for step in 0..run.steps() {
                let frame = frame(&*run, step);
                assert!(
                    frame.caption.ends_with('.') && !frame.figure.scene().items.is_empty(),
                    "{mode}: {}",
                    frame.caption
                );
                assert!(
                    run.question(step)
                        .is_none_or(|it| it.wrong.iter().all(|wrong| wrong.0 != it.right))
                );
            }
            let asks = (0..run.steps()).any(|step| run.question(step).is_some());
            assert!(asks || !is_ranked || matches!(mode, "minimize" | "pump"), "{mode} on {rules}");
        }
    }
}

#[test]
fn a_context_is_run_with_each_state_in_its_hole() {
    let summary = |rules, input| run(load(&Engine, rules, "", &[]), Some(input)).summary().1;
    assert_eq!(summary(PAIRS, "f(a, _)"), "a context, accepted with only `qb` in its hole");
    assert!(told(PAIRS, &[], "f(a, □)").contains(
        &"With `qb` in the hole, the root gets `q`, so the tree is accepted. Each step tries another state.".into()
    ));
    assert!(summary(PAIRS, "f(_, _)").starts_with("rejected"));
    assert_eq!(summary("Final States q\n_ -> q", "_"), "accepted in state q");
}
