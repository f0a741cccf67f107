//! The view, through the contract that the page uses.

use std::rc::Rc;

use super::settings::Command;
use super::{Engine, INFO};
use crate::collections::HashSet;
use crate::contract::testing::{self, captions, frame};
use crate::contract::{Action, At, Block, Failure, Moment, Program, Route, Run, Stop};
use crate::document::{Place, Settings, Workspace};
use crate::draw::Tone;
use crate::draw::scene::{Item, Scene, Shape};
use crate::draw::{MARGIN, Viewing, room_for_presenting};
use crate::limits::Budget;

fn load(rules: &str, second: &str, options: &[(&str, &str)]) -> Rc<dyn Program> {
    testing::load(&Engine, rules, second, options)
}

fn run(rules: &str, second: &str, options: &[(&str, &str)], input: &str) -> Box<dyn Run> {
    testing::run(load(rules, second, options), Some(input))
}

pub(super) fn example(title: &str) -> Workspace {
    let mut all = INFO.examples.iter().map(|text| Workspace::parse(text).unwrap());
    all.find(|workspace| workspace.title.starts_with(title)).unwrap()
}

fn composing(workspace: &Workspace) -> Box<dyn Run> {
    run(&workspace.rules, &workspace.second, &[], workspace.input.lines().next().unwrap())
}

#[test]
fn a_derivation_tells_of_copies_and_deletions() {
    let rules = "q\nq.A(x0: x1:) -> B(q.x0 q.x0) # 0.5\nq.a -> b";
    assert_eq!(
        captions(&*run(rules, "", &[], "A(a z)")),
        [
            "M starts in state `q` at the root of the tree.",
            "State `q` reads `A(x0: x1:)` at the root, copies `x0`, deletes `x1` and writes `B(q.x0 q.x0)`, with weight 0.5.",
            "State `q` reads `a` at node 1 and writes `b`.",
            "State `q` reads `a` at node 1 and writes `b`.",
            "The output is `B(b b)`, with weight 0.5.",
        ]
    );
}

#[test]
fn backward_through_a_copy_is_told_from_the_input_that_was_found() {
    let rules = "q\nq.A(x0: x1:) -> B(q.x1 q.x0 r.x1)\nq.a -> b\nq.c -> d\nr.c -> e";
    let told = captions(&*run(rules, "", &[("backward", "on")], "B(d b e)"));
    assert_eq!(
        told[2..4],
        [
            "State `q` reads `c` at node 2 and writes `d`.",
            "State `q` reads `a` at node 1 and writes `b`."
        ]
    );
    assert_eq!(told[5], "The input is `A(a c)`, with weight 1.");
}

#[test]
fn a_tree_without_output_shows_where_it_sticks_and_the_nearest_rule() {
    let workspace = example("English to German");
    let run = run(
        &workspace.rules,
        &workspace.second,
        &[("mode", "cascade")],
        workspace.input.lines().last().unwrap(),
    );
    let last = frame(&*run, run.steps() - 1);
    assert_eq!(last.caption, "M is stuck: no rule of state pVP fits node 2.2, VP with 2 children.");
    let Block::List(near) = &last.panels[0].blocks[0] else { panic!("no list of rules") };
    assert_eq!(near[0].note, "It wants VP with 3 children at node 2.2, not VP with 2 children.");
}

#[test]
fn example_6_goes_through_the_papers_phases() {
    let run = composing(&example("Example 6"));
    let phases: Vec<_> = run.phases().into_iter().map(|(name, _)| name).collect();
    assert_eq!(
        phases,
        [
            "Reversal",
            "Compatibility",
            "Cutting",
            "Local determinism",
            "Composition",
            "Post-processing",
            "Result"
        ]
    );
    let panels = frame(&*run, run.steps() - 1).panels;
    assert_eq!(
        (panels[0].title.as_str(), panels[0].detail.as_str()),
        ("M then N, and composed", "agree")
    );
}

#[test]
fn the_examples_open_on_the_steps_that_they_speak_of() {
    for (title, words) in [("Example 8", "fuse into"), ("Example 9", "the copying is gone")] {
        let workspace = example(title);
        let caption = frame(&*composing(&workspace), workspace.place.step.unwrap()).caption;
        assert!(caption.contains(words), "{title}: {caption}");
    }
    let told = captions(&*composing(&example("Example 5"))).join("\n");
    assert!(
        ["kept as a look-ahead", "left to the new state", "is a projection"]
            .iter()
            .all(|words| told.contains(words))
    );
    let told = captions(&*composing(&example("Lesson")));
    assert!(
        told[4].contains("clashes") && told[6].contains("cut off") && told[9].contains("fuse"),
        "{told:#?}"
    );
}

/// The caption at each stop.
fn played(run: &dyn Run) -> Vec<String> {
    played_with(run, |frame| _ = frame.figure.staged((660.0, 480.0), true))
}

fn played_with(run: &dyn Run, check: impl Fn(&crate::contract::Frame)) -> Vec<String> {
    let (place, stops) = (Place::default(), run.stops());
    let route = Route { steps: run.steps(), stops: &stops };
    let caption = |Moment { step, is_introduction }| {
        let frame = run.frame(&At { step, is_introduction, ..At::new(run, &place, 200) });
        check(&frame);
        frame.caption
    };
    (0..route.len()).map(|stop| caption(route.start_of(stop))).collect()
}

#[test]
fn english_to_german_is_played_in_14_stops_and_keeps_the_numbers_of_its_steps() {
    let run = composing(&example("English to German"));
    let told = played(&*run);
    assert_eq!((told.len(), run.steps()), (14, 25));
    assert!(told[6].contains("your tree would lose its output `C(NP(die Serben)"), "{}", told[6]);
    let stored = captions(&*run);
    assert!(
        stored[8].contains("clashes")
            && stored[14].contains("cut off")
            && stored[24].contains("The state `q'` is new")
    );
}

#[test]
fn every_stop_of_the_examples_is_legible_on_a_laptop_and_to_a_class() {
    for title in ["English to German", "Example 5", "Example 6", "Example 8", "Lesson"] {
        played_with(&*composing(&example(title)), |frame| {
            for room in [(675.0, 450.0), room_for_presenting((970.0, 480.0))] {
                let scene = frame
                    .figure
                    .clone()
                    .fitted(&Viewing { room, ..Viewing::default() })
                    .staged
                    .scene;
                let scale = ((room.0 - 2.0 * MARGIN) / scene.width)
                    .min((room.1 - 2.0 * MARGIN) / scene.height);
                assert!(
                    scene.smallest_print() * scale >= 11.0,
                    "{room:?} {scale}: {}",
                    frame.caption
                );
            }
        });
    }
}

#[test]
fn example_6_explains_itself_without_the_papers_letters() {
    let told = played(&*composing(&example("Example 6"))).join("\n");
    for words in [
        "out of step",
        "M then N never gives it",
        "1 + 1 = 2",
        "cannot be expanded",
        "the copying is gone",
    ] {
        assert!(told.contains(words), "{words}: {told}");
    }
    for words in ["ρ", "Case (", "y0", "z0"] {
        assert!(!told.contains(words), "{words}: {told}");
    }
    // With the paper's own rules every mixture of choices is an output too, and only the weights go wrong.
    let told = played(&*composing(&example("Example 8"))).join("\n");
    assert!(told.contains("could follow different rules") && !told.contains("never gives it"));
}

#[test]
fn in_a_fusion_each_rule_of_n_slides_onto_the_symbols_that_it_reads() {
    let run = composing(&example("Example 8"));
    let frame = frame(&*run, 20);
    assert!(frame.caption.contains("three rules of N"), "{}", frame.caption);
    let staged = frame.figure.staged((660.0, 480.0), true);
    let [apart, slid, cancelled] = &staged.lead_in[..] else { panic!("not three beats") };
    let sigmas = |scene: &Scene| {
        let is_sigma =
            |item: &&Item| item.node.as_ref().is_some_and(|it| it.spoken.starts_with('σ'));
        let places = scene.items.iter().filter(is_sigma).map(|it| (it.at.0 as i32, it.at.1 as i32));
        places.collect::<HashSet<_>>().len()
    };
    // M writes two, and N's rules read one each.
    assert_eq!([sigmas(apart), sigmas(slid), sigmas(cancelled)], [5, 2, 0]);
    let titled =
        |it: &&Item| matches!(&it.shapes[..], [Shape::Text(text)] if text.text.starts_with("N, "));
    assert_eq!(staged.scene.items.iter().filter(titled).count(), 3);
}

#[test]
fn the_comparison_can_tell_a_difference() {
    let (total, deleting) = ("p\np.f(x0:) -> f(p.x0)\np.a -> a", "q\nq.f(x0:) -> b");
    let words =
        |input| load(total, deleting, &[]).verdict(input, &mut Budget::default()).unwrap().words;
    assert_eq!(words("f(a)"), "1 output either way");
    assert_eq!(words("f(unknown)"), "no output, but the two ways differ");
}

#[test]
fn a_refusal_shows_its_rule_and_offers_the_cascade() {
    let run = run("p\np.f(x0:) -> f(p.x0) # 0.5\np.a -> a", "q\nq.f(x0:) -> b", &[], "f(a)");
    let last = frame(&*run, run.steps() - 1);
    assert_eq!(run.summary().0, Tone::Bad);
    assert!(
        last.caption.starts_with("Rule `q.f(x0:) -> b` is not nondeleting"),
        "{}",
        last.caption
    );
    assert!(
        matches!(&last.panels[0].blocks[1], Block::Buttons(it) if it[0].text == "Run M then N instead")
    );
}

#[test]
fn the_domain_opens_on_the_automata_bench() {
    let run = run("q\nq.f(x0: x1:) -> q.x0\nq.a -> a", "", &[], "f(a z)");
    let Ok(Action::Open(opened)) = run.command(&Command::OpenDomain.into(), &mut Budget::default())
    else {
        panic!()
    };
    assert_eq!((opened.bench(), opened.input.as_str()), ("automata", "(f a z)"));
    assert!(
        opened.rules.contains("f(q,any) -> q") && opened.rules.contains("z -> any"),
        "{}",
        opened.rules
    );
}

#[test]
fn a_grammar_shows_the_tree_that_was_typed() {
    let conclusion = |tree| {
        captions(&*run("s\ns -> a # 0.5\ns -> f(s) # 0.5", "", &[("k", "2")], tree)).pop().unwrap()
    };
    assert_eq!(
        conclusion("f(a)"),
        "The grammar derives `f(a)`, with weight 0.25. Each card has the weight of its subtree; at the root, 0.5 × 0.5 = 0.25."
    );
    assert!(conclusion("f(f(a))").starts_with("The grammar derives this tree with weight 0.125,"));
    assert_eq!(
        conclusion("f(b)"),
        "The grammar does not derive this tree: it fails at node 1; no rule has the label `b` (the nearest is `a`)."
    );
}

#[test]
fn commas_between_children_are_pointed_out() {
    for input in ["f(a, a)", "f(a,a)"] {
        let last = captions(&*run("q\nq.f(x0: x1:) -> g(q.x1 q.x0)\nq.a -> a", "", &[], input))
            .pop()
            .unwrap();
        assert!(last.ends_with("with spaces, not commas."), "{last}");
    }
}

/// Draws a few steps of every phase, and asks their questions.
fn walk(run: &dyn Run) {
    let stops = run.stops();
    if !stops.is_empty() {
        let steps =
            stops.iter().flat_map(|it| if let Stop::Steps(steps) = it { &steps[..] } else { &[] });
        let mut steps: Vec<usize> = steps.copied().collect();
        assert_eq!(steps.last(), Some(&(run.steps() - 1)));
        steps.sort_unstable();
        assert!(steps.into_iter().eq(0..run.steps()));
        assert!(played(run).iter().all(|caption| caption.ends_with('.')));
    }
    let near_phases = run.phases().into_iter().flat_map(|(_, first)| first..first + 3);
    for step in near_phases
        .chain((0..run.steps()).step_by(1 + run.steps() / 8))
        .filter(|&step| step < run.steps())
    {
        let frame = frame(run, step);
        assert!(frame.caption.ends_with('.'), "{}", frame.caption);
        frame.figure.scene();
        assert!(
            run.question(step).is_none_or(|it| it.wrong.iter().all(|wrong| wrong.0 != it.right))
        );
    }
}

#[test]
fn odd_pairs_can_be_shown_in_every_mode() {
    let odd = [
        "p",
        "p\np.x0: -> g(p.x0) # 0.25\np.f(x0:g x1:) -> f(g(p.x1) p.x0)\np.a -> a\np.g(x0:) -> p.x0",
        "p\np.f(x0: x1:) -> f(p.x0 p.x0)\np.g(x0:) -> g(p.x0)\np.a -> a",
        "p\np.f(g(g(x0:)) x1:a) -> f(p.x0 p.x1)\np.f(a x0:) -> p.x0\np.g(x0:) -> g(p.x0)\np.a -> a",
        "p\np.f(x0: g(x1:)) -> p.x1 and p.x1\np.g(x0:) -> *e*\np.a -> a",
    ];
    let modes = ["compose", "first", "cascade", "composed"].map(|mode| (mode, "off"));
    for (mode, backward) in modes.into_iter().chain([("first", "on"), ("composed", "on")]) {
        let mut shown = 0;
        for (first, second) in odd.iter().flat_map(|first| odd.map(|second| (first, second))) {
            let program =
                load(first, second, &[("mode", mode), ("backward", backward), ("k", "3")]);
            for input in [Some("f(g(a) a)"), None] {
                let budget = &mut Budget::new(2_000_000);
                match program.clone().run(input, &Settings::default(), budget) {
                    Ok(run) => {
                        walk(&*run);
                        shown += 1;
                    }
                    Err(Failure::Limit(limit)) => panic!("{mode}: {limit}\n{first}\n{second}"),
                    Err(refusal) => {
                        let why = refusal.to_string();
                        assert!(input.is_none() || why.starts_with("Rule `"), "{mode}: {why}");
                    }
                }
            }
        }
        assert!(shown >= 10, "{mode}, backward {backward}: only {shown} runs");
    }
}

#[test]
fn the_second_may_stick_at_a_node_that_the_input_does_not_have() {
    let (grows, stops) = ("p\np.a -> g(g(g(b)))", "q\nq.g(x0:) -> g(q.x0)\nq.a -> a");
    for mode in ["compose", "cascade"] {
        let program = load(grows, stops, &[("mode", mode)]);
        let verdict = program.verdict("a", &mut Budget::default()).unwrap();
        assert!(!verdict.accepted && verdict.words.starts_with("no output"), "{}", verdict.words);
        assert!(!captions(&*testing::run(program, Some("a"))).is_empty());
    }
}

#[test]
fn a_tie_is_told_and_the_page_shows_the_output_that_expectations_get() {
    let rules = "q\nq.a -> c # 0.5\nq.a -> c # 0.5\nq.a -> b # 0.5\nq.a -> a # 0.25";
    let program = load(rules, "", &[("k", "1")]);
    let verdict = program.verdict("a", &mut Budget::default()).unwrap();
    assert_eq!([&verdict.words, &verdict.results[0]], ["3 outputs, tie for best", "b"]);
    let run = testing::run(program, Some("a"));
    assert_eq!(run.summary().1, "4 derivations, best weight 0.5, a tie between different outputs");
    assert_eq!(
        captions(&*run).pop().unwrap(),
        "The output is `b`, with weight 0.5. Another output ties with it for best."
    );
}

#[test]
fn a_tie_is_found_behind_endless_derivations_of_one_output() {
    let summary = |rules| run(rules, "", &[("k", "1")], "a").summary().1;
    let endless = "infinitely many derivations, best weight 1";
    assert_eq!(summary("q\nq.x0: -> q.x0\nq.a -> a\nq.a -> b # 0.5"), endless);
    assert_eq!(
        summary("q\nq.a -> a\nq.a -> a\nq.x0: -> q.x0\nq.a -> b"),
        format!("{endless}, a tie between different outputs")
    );
}

#[test]
fn a_tree_of_a_grammar_gets_its_own_total_weight() {
    let run = run("s\ns -> a # 0.5\ns -> f(s) # 0.25\ns -> f(a) # 0.25", "", &[], "f(a)");
    assert_eq!(run.summary().1, "derived, with weight 0.375");
    assert_eq!(
        captions(&*run).pop().unwrap(),
        "The grammar derives `f(a)`, with weight 0.375 over all its derivations, and 0.25 by this one. \
         Each card has the weight of its subtree; at the root, 0.25 × 0.5 + 0.25 = 0.375."
    );
}

#[test]
fn a_tree_of_a_string_grammar_is_found_in_the_list_by_its_leaves() {
    let last = captions(&*run("s\ns -> a b # 0.5", "", &[], "S(a b)")).pop().unwrap();
    assert_eq!(last, "The grammar derives `a b`, with weight 0.5.");
}

#[test]
fn weight_0_rules_a_rule_out_only_where_weights_multiply() {
    let wrong = |semiring| {
        let run = run("q\nq.a -> b # 0\nq.a -> c # 0", "", &[("semiring", semiring)], "a");
        let near = frame(&*run, 0).panels.iter().any(|panel| panel.title == "Nearest rules");
        (near, run.question(1))
    };
    assert_eq!([wrong("real"), wrong("tropical")], [(true, None), (false, None)]);
}
