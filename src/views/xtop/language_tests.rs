//! What the steps of type checking, image, preimage, parsing and weighing say.

use super::Engine;
use super::settings::Command;
use super::tests::example;
use crate::contract::testing::{self, captions, entries, frame, panel};
use crate::contract::{Action, Bench, Block, Report, Run};
use crate::document::{Settings, Workspace};
use crate::limits::Budget;

fn run(workspace: &Workspace, input: Option<&str>) -> Box<dyn Run> {
    let mut report = Report::default();
    let program = Engine.load(workspace.source(), &mut report).unwrap();
    assert_eq!(report.diagnostics, []);
    testing::run(program, input)
}

fn in_mode(title: &str, mode: &str) -> Workspace {
    let mut workspace = example(title);
    workspace.options.set("mode", mode);
    workspace
}

#[test]
fn a_counterexample_is_derived_and_its_rule_is_named() {
    let run = run(&example("Mirroring"), None);
    assert_eq!(run.summary().1, "fails on `f(a, f(a, a))`");
    let captions = captions(&*run);
    assert_eq!(
        captions[1],
        "State `q` reads `f(x1, x2)` at the root and writes `f(q(x2), q(x1))`."
    );
    assert_eq!(
        captions[6],
        "The input `f(a, f(a, a))` gives `f(f(a, a), a)`. The output language fails at the root of the output: no rule there has \
         `f` over `Comb` and `Comb`. The rule `q(f(x1, x2)) → f(q(x2), q(x1))` wrote that node."
    );
    assert_eq!(frame(&*run, 6).rules, [0]);
}

#[test]
fn the_planted_fault_escapes_the_listed_trees_and_mending_it_proves_the_rules() {
    let mut workspace = example("An agreement fault");
    assert!(workspace.outcomes().unwrap().iter().all(|it| it.summary == "1 output"));
    let failing = run(&workspace, None);
    let last = frame(&*failing, failing.steps() - 1);
    assert_eq!(last.rules, [2]);
    let Block::List(suspects) = panel(&last, "Guilty rule").blocks.last().unwrap() else {
        panic!()
    };
    assert_eq!(suspects.len(), 1);
    assert!(suspects[0].note.starts_with("line "));
    assert!(
        last.caption
            .ends_with("is on line 7: it wrote node 3 of the output, where `vieja` would do.")
    );
    *workspace.input = "NP(an, old, house)".into();
    let outcome = workspace.outcomes().unwrap().remove(0);
    assert_eq!((outcome.accepted, &*outcome.summary), (false, "1 output, ill formed"));
    workspace.expect = "typecheck holds".into();
    assert_eq!(
        workspace.check().unwrap()[0].reason,
        "NP(an, old, house) gives NP(una, casa, viejo), which is ill formed"
    );
    workspace.rules = workspace.rules.replacen("casa, m(x1)", "casa, f(x1)", 1);
    assert!(workspace.check().unwrap()[0].passed);
    assert_eq!(run(&workspace, None).summary().1, "holds: every output is well formed");
}

#[test]
fn a_check_with_nothing_to_check_says_so_and_no_input_language_means_all_trees() {
    let mut workspace = example("Mirroring");
    workspace.further[0] = "T -> b | g(T)".into();
    assert_eq!(run(&workspace, None).summary().1, "holds, but only as there are no outputs");
    (workspace.further[0], workspace.further[1]) = (String::new(), "T -> a | f(T, a)".into());
    assert_eq!(run(&workspace, None).summary().1, "fails on `f(f(a, a), a)`");
}

#[test]
fn with_two_transducers_the_composition_is_checked() {
    let mut workspace = example("Mirroring");
    workspace.second = workspace.rules.clone();
    assert_eq!(run(&workspace, None).summary().1, "holds: every output is well formed");
}

#[test]
fn the_steps_of_an_image_and_a_preimage_list_the_automaton_that_is_opened() {
    for (title, mode, accepted, rejected) in [
        ("Mirroring", "image", "f(f(a, a), a)", "f(a, f(a, a))"),
        ("Mirroring", "preimage", "f(f(a, a), a)", "f(a, f(a, a))"),
        ("A homomorphism", "preimage", "f(g(a))", "g(a)"),
    ] {
        let run = run(&in_mode(title, mode), None);
        let Action::Open(mut opened) =
            run.command(&Command::ToAutomata.into(), &mut Budget::default()).unwrap()
        else {
            panic!()
        };
        assert!(opened.outcomes().unwrap().iter().all(|it| it.accepted));
        opened.expect = format!("accept {accepted}\nreject {rejected}");
        assert!(opened.check().unwrap().iter().all(|it| it.passed), "{title}, {mode}");
        let (last, told) = (run.steps() - 1, captions(&*run).join(" "));
        let rules = entries(&*run, last, &frame(&*run, last), "Rules");
        assert_eq!(rules.len(), opened.rules.matches("->").count());
        assert!(rules.iter().all(|rule| told.contains(&rule.text)), "{told}");
    }
    let mut workspace = in_mode("Mirroring", "preimage");
    workspace.further[1] = "T -> f(T, T) | f(b, b)".into();
    let empty = captions(&*run(&workspace, None)).pop().unwrap();
    assert!(empty.ends_with("It is empty. The language has `b`, which no rule has."), "{empty}");
    let refusal = in_mode("A homomorphism", "image").step().unwrap_err().to_string();
    assert!(refusal.contains("copies x1, so the image need not be regular"), "{refusal}");
}

#[test]
fn parsing_shows_the_spans_and_links_each_word_to_its_node() {
    let workspace = example("Decoding");
    let parsed = run(&workspace, Some("il ne va pas"));
    assert_eq!(
        captions(&*parsed)[..2],
        [
            "Spans of 1 word. State `np` covers `il`, since one of its rules writes just that. Also covered: `va`.",
            "Spans of 3 words. State `vp` covers `ne va pas`, since one of its rules writes `ne v.x0 pas`, and each call there covers its own part.",
        ]
    );
    let figure = frame(&*parsed, parsed.steps() - 1).figure;
    let crate::draw::Part::Tree(picture) = &figure.rows[0][0] else { panic!() };
    let tree = crate::text::read_tree("S(NP(he) VP(does not go))").unwrap();
    let links =
        picture.sentence.iter().flat_map(|it| &it.links).map(|link| tree.label(link.node).as_str());
    assert_eq!(Vec::from_iter(links), ["he", "not", "go", "not"]);
    let failure = |line| captions(&*run(&workspace, Some(line))).pop().unwrap();
    assert_eq!(
        failure("il ne voir pas"),
        "The sentence has no tree. No rule writes `voir`, which is word 3 (the nearest is `voit`)."
    );
    assert!(failure("S(il va)").ends_with("switch off Parse sentences to run it."));
    assert_eq!(
        failure("le chat va pas"),
        "The sentence has no tree. The start state `s` does not cover it; the longest spans that parse are `le chat` (np) and `va` (v)."
    );
}

#[test]
fn a_grammar_shows_each_nodes_weight_and_the_sum_at_the_root() {
    let mut workspace = Workspace::new("xtop", "");
    workspace.rules = "s\ns -> f(t t) # 0.5\ns -> f(a t) # 0.25\nt -> a # 0.4\nt -> b # 0.6".into();
    let run = run(&workspace, Some("f(a b)"));
    let last = frame(&*run, run.steps() - 1);
    assert!(
        last.caption.ends_with("at the root, 0.5 × 0.4 × 0.6 + 0.25 × 0.6 = 0.27."),
        "{}",
        last.caption
    );
    let Block::List(terms) = &panel(&last, "Weight").blocks[1] else { panic!() };
    assert_eq!(Vec::from_iter(terms.iter().map(|it| it.detail.as_str())), ["0.12", "0.15"]);
}

#[test]
fn a_grammars_rules_are_counted_only_where_a_tree_uses_them() {
    let mut workspace = Workspace::new("xtop", "");
    workspace.rules = "s\ns -> f(t t)\nt -> a\nt -> b".into();
    let program = Engine.load(workspace.source(), &mut Report::default()).unwrap();
    assert_eq!(program.verdict("f(a a)", &mut Budget::default()).unwrap().fired, [(0, 1), (1, 2)]);
}

const NOUNS: &str = "q\nq.NP(x0:N) -> NP(q.x0)\nq.N(dog) -> N(inu)";

fn checking(rules: &str, from: &str, to: &str) -> Box<dyn Run> {
    let (rules, from, to) = (rules.into(), format!("s\n{from}"), to.into());
    run(
        &Workspace { rules, further: [from, to, String::new()], ..Workspace::new("xtop", "") },
        None,
    )
}

#[test]
fn a_check_that_holds_tells_of_an_input_that_has_no_output() {
    let holds = |from| checking(NOUNS, from, "s\ns -> NP(N(inu))");
    assert_eq!(holds("s -> NP(N(dog))").summary().1, "holds: every output is well formed");
    let partial = holds("s -> NP(N(dog)) | NP(N(cat))");
    assert!(partial.summary().1.ends_with("but some inputs have none"));
    let last = frame(&*partial, partial.steps() - 1);
    let Some(Block::Buttons(buttons)) = panel(&last, "Type check").blocks.last() else { panic!() };
    assert_eq!(buttons[0].action, Some(Action::AddInput("NP(N(cat))".into())));
}

#[test]
fn a_fault_that_no_one_label_mends_lists_the_rules_below_it() {
    let rules = format!("{NOUNS}\nq.N(cat) -> V(miru)");
    let to = "s\ns -> NP(n) | VP(v)\nn -> N(inu)\nv -> V(miru)";
    let failing = checking(&rules, "s -> NP(N(cat))", to);
    let last = frame(&*failing, failing.steps() - 1);
    let Some(Block::List(below)) = panel(&last, "Guilty rule").blocks.last() else { panic!() };
    assert!(below[0].note.starts_with("line 4: it wrote node 1"), "{below:?}");

    let failing = checking(&rules, "s -> NP(N(cat))", "Expression NP(N(inu))");
    let caption = frame(&*failing, failing.steps() - 1).caption;
    assert!(caption.contains("none of its trees has this subtree"), "{caption}");
}

#[test]
fn a_missing_word_is_found_under_a_look_ahead() {
    let rules = "q\nq.S(x0:P x1:N) -> S(q.x0 q.x1)\nq.N(dog) -> inu";
    let stuck = testing::run(testing::load(&Engine, rules, "", &[]), Some("S(P(with) N(dog))"));
    assert_eq!(stuck.summary().1, "no output: stuck at node 1 in state q");
}

#[test]
fn samples_obey_the_look_ahead() {
    let rules = "q\nq.S(x0:V) -> ne r.x0 pas\nr.N(dog) -> chien\nr.V(go) -> va";
    for options in [&[][..], &[("parse", "on")]] {
        let samples =
            testing::load(&Engine, rules, "", options).samples(&mut fastrand::Rng::with_seed(1), 5);
        assert_eq!(samples, [if options.is_empty() { "S(V(go))" } else { "ne va pas" }]);
    }
}

#[test]
fn samples_follow_the_copy_that_reads_by_way_of_another_state() {
    let rules = "q\nq.S(x0:) -> i.x0 r.x0\ni.x0: -> ne\nr.x0: -> v.x0\nv.V(go) -> va";
    let program = testing::load(&Engine, rules, "", &[]);
    assert_eq!(program.samples(&mut fastrand::Rng::with_seed(1), 5), ["S(V(go))"]);
}

#[test]
fn a_grammar_draws_trees_by_weight_and_is_intersected_with_a_second() {
    let (first, second) = ("q\nq -> f(a) # 0.9\nq -> b # 0.1", "p\np -> b # 0.5\np -> c");
    let program = testing::load(&Engine, first, second, &[]);
    let drawn = |seed: usize| {
        let mut picks = Settings::default();
        picks.set("draw", seed.to_string());
        program.clone().run(None, &picks, &mut Budget::default()).unwrap().summary().1
    };
    let heavy = (1..=200).filter(|&it| drawn(it) == "drawn at random, with weight 0.9").count();
    assert!((165..195).contains(&heavy), "{heavy}");
    let opened =
        testing::run(program, None).command(&Command::Intersect.into(), &mut Budget::default());
    let Ok(Action::Open(both)) = opened else { panic!() };
    assert_eq!(run(&both, None).summary().1, "1 derivation, weight 0.05");
}
