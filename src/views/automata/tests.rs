//! The view, through the contract that the page uses.

use std::rc::Rc;

use super::settings::{Command, Mode, Operation};
use super::{Engine, INFO};
use crate::automata::{Automaton, Steps};
use crate::contract::testing::{self, frame, run};
use crate::contract::{
    Action, Agreement, Bench, Block, Choice, Model, Program, Recognition, Source,
};
use crate::document::{Editor, Settings, Workspace};
use crate::draw::Tone;
use crate::limits::Budget;
use crate::text::{TreeFormat, read_tree, read_trees, write_tree};

const GUESS: &str = "Final States y\na -> n\nb -> n\nb -> y\nf(y,n) -> y\nf(n,n) -> n";

fn load(rules: &str, second: &str, options: &[(&str, &str)]) -> Rc<dyn Program> {
    testing::load(&Engine, rules, second, options)
}

fn captions(rules: &str, second: &str, mode: &str, input: &str) -> Vec<String> {
    testing::captions(&*run(load(rules, second, &[("mode", mode)]), Some(input)))
}

#[test]
fn a_run_is_told_node_by_node() {
    assert_eq!(
        captions(GUESS, "", "run", "f(b a)")[1..],
        [
            "Node 1 gets the states `{n, y}` by `b → n` and `b → y`.",
            "Node 2 gets the state `n` by `a → n`.",
            "The root gets the states `{n, y}` by `f(y, n) → y` and `f(n, n) → n`.",
            "The tree is accepted: the root can take the final state `y`.",
        ]
    );
}

#[test]
fn a_rejection_gives_its_cause() {
    let typed = "Final States int\nzero -> int\nyes -> bool\nsucc(int) -> int";
    for (tree, cause) in [
        ("yes", "the root's only state, `bool`, is not final"),
        ("succ(succ(yes))", "node 1 gets no state, as no rule fits `succ({bool})`"),
        ("succ(zero zero)", "the root gets no state, as no rule has `succ` with 2 children"),
        ("succ(``)", "node 1 gets no state, as no rule has the symbol `‘‘`"),
        ("( (zero) (zero))", "the root gets no state, as no rule has the symbol `\"\"`"),
        (
            "succ(zreo)",
            "node 1 gets no state, as no rule has the symbol `zreo` (the nearest is `zero`)",
        ),
    ] {
        assert_eq!(
            captions(typed, "", "run", tree).pop().unwrap(),
            format!("The tree is rejected: {cause}.")
        );
    }
}

#[test]
fn a_grammar_derives_from_the_top_one_written_rule_at_a_time() {
    let grammar = "s\ns -> S(np VP(runs))\nnp -> name\nname -> NP(Ann)";
    assert_eq!(
        captions(grammar, "", "run", "S(NP(Ann) VP(runs))")[1..3],
        [
            "At the root, `s` becomes `S(np VP(runs))`.",
            "At node 1, `np` becomes `name`, and that becomes `NP(Ann)`."
        ]
    );
    assert_eq!(
        captions(grammar, "", "run", "S(Ann VP(runs))").pop().unwrap(),
        "The tree is rejected: node 1 must come from one of `{np, name}`, which cannot make `Ann` as a leaf."
    );
}

#[test]
fn a_comparison_runs_the_smallest_difference_through_both() {
    let both_ways = format!("{GUESS}\nf(n,y) -> y");
    let run = run(load(GUESS, &both_ways, &[("mode", "compare")]), Some("a"));
    assert_eq!(run.summary(), (Tone::Bad, "not equivalent: only the second accepts f(a b)".into()));
    assert_eq!(frame(&*run, 4).figure.rows[0].len(), 2);
}

#[test]
fn a_split_names_its_context_and_marks_its_rule() {
    let counter = "Final States q0\nz -> q0\ns(q0) -> q1\ns(q1) -> q2\ns(q2) -> q0";
    let split = frame(&*run(load(counter, "", &[("mode", "minimize")]), None), 2);
    let caption = "`s(□)` takes `q1` into block A but `q2` into block B, so block A gives up `q1` to the new block C.";
    assert_eq!((split.caption.as_str(), split.rules), (caption, vec![2]));
}

#[test]
fn a_result_becomes_text_for_the_same_language() {
    for mode in ["determinize", "minimize", "construct"] {
        let action = run(load(GUESS, "", &[("mode", mode), ("operation", "trim")]), None)
            .command(&Command::Adopt.into(), &mut Budget::default());
        let Ok(Action::All(actions)) = action else { panic!("{mode}") };
        let Action::Replace { editor: Editor::Rules, text } = &actions[0] else { panic!("{mode}") };
        let (made, options) = (load(text, "", &[]), &Settings::default());
        let exact = made.abilities().equivalence.unwrap();
        assert_eq!(
            exact
                .agreement_with(
                    Model { source: Source::of(GUESS, options), inputs: &[], weighs: true },
                    &mut Budget::default()
                )
                .unwrap(),
            Some(Agreement::Proved)
        );
    }
}

#[test]
fn every_context_tells_its_two_states_apart() {
    let mut random = fastrand::Rng::with_seed(9);
    let mut checked = 0;
    for _ in 0..150 {
        let mut state = || random.usize(..4);
        let mut text = format!("Final States q{}\na -> q0\nb -> q{}\n", state(), state());
        for _ in 0..4 {
            text += &format!(
                "g(q{}) -> q{}\nf(q{},q{}) -> q{}\n",
                state(),
                state(),
                state(),
                state(),
                state()
            );
        }
        let budget = &mut Budget::default();
        let refinement =
            Automaton::parse(&text).value.refinement(Steps::First(100), budget).unwrap();
        for split in 0..refinement.splits.len() {
            let context = refinement.context(split, budget).unwrap();
            for (state, wanted) in [(context.accepted, true), (context.rejected, false)] {
                let mut filled = refinement.start.clone();
                filled.add_rule(crate::automata::HOLE, &[], state);
                let shown = write_tree(&context.tree, TreeFormat::Terms);
                assert_eq!(
                    filled.run(&context.tree, budget).unwrap().is_accepted(),
                    wanted,
                    "{shown} in {text}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 300, "{checked}");
}

#[test]
fn every_mode_shows_every_step_of_every_example_and_of_odd_automata() {
    let examples = INFO.examples.iter().map(|text| Workspace::parse(text).unwrap());
    let mut cases: Vec<_> = examples.map(|it| (it.rules, it.second, it.input)).collect();
    for odd in [
        "Final States",
        "Final States q\ng(q) -> q",
        "Final States\na -> q",
        "Final States q\na -> q\n(q) -> q",
    ] {
        cases.push((odd.into(), odd.into(), "a\ng(a)".into()));
    }
    let modes = Mode::NAMES.iter().map(|mode| [("mode", mode.0), ("direction", "up")]);
    let conversions =
        Operation::NAMES.iter().map(|it| [("mode", "construct"), ("operation", it.0)]);
    let settings: Vec<_> =
        modes.chain(conversions).chain([[("mode", "run"), ("direction", "down")]]).collect();
    for (rules, second, inputs) in &cases {
        for options in &settings {
            let program = load(rules, second, options);
            let count = if options[0].1 == "run" { 3 } else { 1 };
            for input in read_trees(inputs).flatten().take(count) {
                let input = &inputs[input.span.range()];
                let run = run(program.clone(), Some(input));
                for step in 0..run.steps() {
                    let frame = frame(&*run, step);
                    assert!(
                        frame.caption.ends_with('.') && !frame.figure.rows.is_empty(),
                        "{rules} {options:?}"
                    );
                    assert!(frame.rules.iter().all(|&rule| rule < program.rules().len()));
                    let question = run.question(step);
                    assert!(
                        question.is_none_or(|it| it.wrong.iter().all(|wrong| wrong.0 != it.right))
                    );
                }
            }
        }
    }
}

#[test]
fn samples_are_mostly_accepted_trees() {
    let samples = load(GUESS, "", &[]).samples(&mut fastrand::Rng::with_seed(1), 20);
    let automaton = Automaton::parse(GUESS).value;
    let run =
        |text: &&String| automaton.run(&read_tree(text).unwrap(), &mut Budget::default()).unwrap();
    assert_eq!(
        (samples.len(), samples.iter().filter(|text| run(text).is_accepted()).count()),
        (20, 15)
    );
}

#[test]
fn its_notations_are_told_from_the_other_benches() {
    for text in [GUESS, "a -> q\nf(q,q) -> q", "s\ns -> S(a s) # 0.5", "Ops\nAutomaton A\nStates"] {
        assert_ne!(Engine.recognises(text), Recognition::No, "{text}");
    }
    for text in [
        "q\nq.A(x0:) -> B(q.x0)",
        "α = (S a) @1",
        "(S (NP she))",
        "(/ a b)",
        "Final report\n(S a)",
        "R: a ~ (S a)",
    ] {
        assert_eq!(Engine.recognises(text), Recognition::No, "{text}");
    }
}

#[test]
fn a_split_does_not_mark_a_rule_that_was_trimmed_away() {
    let rules = "Final States q0\nz -> q0\ns(q0) -> q1\ns(q1) -> dead\ns(q1) -> q2\ns(q2) -> q0";
    let split = frame(&*run(load(rules, "", &[("mode", "minimize")]), None), 2);
    assert!(split.caption.starts_with("`s(□)` takes `q1` into block A"), "{}", split.caption);
    assert_eq!(split.rules, [3]);
}

#[test]
fn a_large_set_is_counted_in_full() {
    let rules: String = (0..300).map(|n| format!("a -> q{n}\n")).collect();
    let program = load(&format!("Final States q0\n{rules}"), "", &[("mode", "determinize")]);
    let panels = frame(&*run(program, None), 1).panels;
    let Block::Table { rows, .. } = &panels[1].blocks[0] else { panic!("no table") };
    assert_eq!(rows[0].cells[1], "{q0, q1, q2, q3, q4, q5, q6, q7, and 292 more}");
}

#[test]
fn a_node_may_come_from_a_nested_right_side_instead_of_a_state() {
    let grammar = "s\ns -> S(np runs)\ns -> S(it rains)\nnp -> Ann";
    assert_eq!(
        captions(grammar, "", "run", "S(it runs)")[1],
        "Node 1 must come from a nested right side or `np`, by the rules that fit above it."
    );
}
