//! The view, through the contract that the page uses.

use super::Engine;
use crate::contract::testing::{self, captions, frame};
use crate::contract::{At, Block, Program, Run, Stop};
use crate::document::{Place, Workspace};
use crate::draw::scene::{Item, Scene, Shape};
use crate::limits::Budget;
use std::rc::Rc;

fn run(rules: &str, input: &str) -> Box<dyn Run> {
    testing::run(testing::load(&Engine, rules, "", &[]), Some(input))
}

fn figure_7() -> Box<dyn Run> {
    let example = Workspace::parse(super::INFO.examples[0]).unwrap();
    run(&example.rules, example.input.lines().next().unwrap())
}

#[test]
fn figure_7_is_told_with_every_sum_tie_and_pruning() {
    assert_eq!(
        captions(&*figure_7())[2..],
        [
            "The A at 1.1 gets the annotations α3, α5, β1+α4, β1+α1.1 and β1+α5.1. In the ringed one, β1 costs 3, and the α1.1 below has cost 0, which makes 3 in all. \
             The unfinished α1.1 under its foot is carried up past β1.",
            "α3 (3+3 = cost 6) and β1+α4 (3+3 = cost 6) are pruned. Like α5 (5+0 = cost 5), each is a finished A, so whatever can be \
             built on them can be built on α5 for less.",
            "The A at 1 gets the annotations α3, α5, β1+α5, β1+α1.1 and β1+α5.1. In the ringed one, β1 costs 3, and the β1+α1.1 below has cost 3, which makes 6 in all. \
             This β1 is stacked on the β1 below. That lower one is whole and paid for, so the name leaves it out, and keeps α1.1, which is still \
             unfinished. Note that α3, α5 and β1+α5 tie: each is a finished A of cost 8, so \
             all stay, and any will do.",
            "The root S gets the annotations α1 and α2. In the ringed one, α1 costs 4, and the β1+α1.1 below has cost 6, which makes 10 in all. It is the carried α1.1 that α1 needs; the dashes cross \
             the gap between them. By comparison, α2 costs 5, and the α3 \
             below has cost 8, which makes 13 in all.",
            "α2 (5+8 = cost 13) is pruned. Like α1 (4+6 = cost 10), it is a finished S, which covers the whole tree, but it costs more.",
            "Now the way leads back down. No finished annotation of the root is cheaper than α1, so α1 is picked at the root S; it \
             takes 5 nodes in all, with a gap between them, and costs 4.",
            "What was picked at the root S needs the β1+α1.1 of cost 6 just below it, so β1 is picked at the A at 1, in the gap of α1; it takes 2 nodes and costs 3. So far \
             that makes 4 + 3 = 7.",
            "What was picked at the A at 1 needs the β1+α1.1 of cost 3 just below it, so β1 is picked at the A at 1.1, adjoined into α1; it takes 2 nodes and costs 3. \
             So far that makes 7 + 3 = 10.",
            "The cheapest cover costs 10 = 4 + 3 + 3, for its groups α1, β1 and β1. One group has a gap in the tree.",
        ]
    );
}

#[test]
fn pointing_at_an_annotation_draws_its_tree_across_the_gap_and_moves_nothing() {
    let (run, place) = (figure_7(), Place { step: Some(6), ..Place::default() });
    let scene = |probe| run.frame(&At { probe, ..At::new(&*run, &place, 200) }).figure.scene();
    let tinted = |scene: &Scene| {
        let tints = scene.items.iter().filter_map(|item| item.key.strip_suffix('o'));
        let handle = |key| scene.items.iter().find(|item| item.key == key).unwrap().node.clone();
        Vec::from_iter(tints.map(|key| handle(key).unwrap().address.unwrap()))
    };
    let (plain, of_first, of_second) = (scene(None), scene(Some((0, 0))), scene(Some((0, 1))));
    assert_eq!(tinted(&of_first), ["", "1.1.1", "1.1.1.1", "1.1.1.2", "2"]);
    assert_eq!(tinted(&of_second), ["", "1", "2"]);
    assert_eq!([scene(Some((0, 2))), scene(Some((99, 0)))], [plain.clone(), plain.clone()]);
    assert!(
        plain
            .items
            .iter()
            .all(|item| of_first.items.iter().any(|it| (&it.key, it.at) == (&item.key, item.at)))
    );
}

#[test]
fn a_carried_piece_slides_out_of_the_line_that_carried_it_below() {
    let run = figure_7();
    let [before, after] = [3, 4].map(|step| frame(&*run, step).figure.scene());
    let text = |item: &Item| {
        item.shapes
            .iter()
            .find_map(|it| if let Shape::Text(it) = it { Some(it.text.clone()) } else { None })
    };
    let rises = after.items.iter().filter_map(|item| {
        let source = before.items.iter().find(|it| Some(&it.key) == item.born_from.as_ref())?;
        Some(format!("{} from {}", text(item)?, text(source)?))
    });
    let wanted = [
        "α3 from α5",
        "α5 from β1+α5.1",
        "β1+α5 from α5",
        "β1+α1.1 from β1+α1.1",
        "β1+α5.1 from β1+α5.1",
    ];
    assert_eq!(Vec::from_iter(rises), wanted);
}

#[test]
fn two_diagonal_trees_are_stacked_where_that_makes_them_larger() {
    let clitic = super::INFO.examples.iter().find(|text| text.contains("clitic climbing")).unwrap();
    let clitic = Workspace::parse(clitic).unwrap();
    let run = run(&clitic.rules, clitic.input.lines().next().unwrap());
    let figure = frame(&*run, run.steps() - 1).figure;
    let scale = |scene: &Scene| (660.0 / scene.width).min(480.0 / scene.height);
    let stacked = figure.staged((660.0, 480.0), false).scene;
    assert!(scale(&stacked) > 1.15 * scale(&figure.scene()));
    assert_eq!(figure.staged((2000.0, 480.0), false).scene, figure.scene());
    let nodes = || stacked.items.iter().filter_map(|item| Some((item.node.as_ref()?, item.at)));
    for ((a, here), (b, there)) in nodes().flat_map(|a| nodes().map(move |b| (a, b))) {
        assert!(
            a.picture == b.picture
                || (here.0 - there.0).abs() > 50.0
                || (here.1 - there.1).abs() > 30.0
        );
    }
}

#[test]
fn a_failure_quotes_any_label() {
    for (input, cause) in [
        (
            "(S (`` ``) a)",
            "`‘‘` does not fit at node 1.1; no rule has the label `‘‘` (the nearest is `a`)",
        ),
        (
            "( (S a) (S a))",
            "no piece of a rule fits `(\"\" S S)` at the root; no rule has the label `\"\"`",
        ),
    ] {
        let last = captions(&*run("α = (S a)", input)).pop().unwrap();
        assert_eq!(last, format!("There is no cover: {cause}."));
    }
}

#[test]
fn covers_with_the_same_rules_are_told_apart() {
    let run = run("α = (S (A (A a) b))\nβ = (A A* b)", "(S (A (A (A a) b) b))");
    let panels = frame(&*run, run.steps() - 1).panels;
    let ranking = panels.iter().find(|panel| panel.title == "By cost").unwrap();
    let Block::List(covers) = &ranking.blocks[0] else { panic!("no list of covers") };
    let mut notes: Vec<&str> = covers.iter().map(|cover| cover.note.as_str()).collect();
    notes.sort_unstable();
    assert_eq!(notes, ["β at node 1", "β at node 1.1"]);
}

#[test]
fn a_word_costs_nothing_even_if_it_could_be_a_whole_rule() {
    let run = run("leaf = a\nt = (S a a)", "(S a a)");
    let frame = frame(&*run, run.steps() - 1);
    let Block::List(set) = &testing::panel(&frame, "Annotations").blocks[0] else { panic!() };
    assert_eq!((set[0].text.as_str(), set[0].detail.as_str()), ("t", "@1"));
}

#[test]
fn a_dot_in_a_name_does_not_make_a_tree_unfinished() {
    let told = captions(&*run("r.1 = (A a)\nβ = (A A* b)", "(A (A a) b)"));
    assert_eq!(
        told[2],
        "The root A gets the annotation β+r.1. Here β costs 1, and the r.1 below has cost 1, which makes 2 in all."
    );
}

#[test]
fn figure_7_shows_an_adjunction_before_the_first_foot_and_no_types_before_that() {
    let (run, place) = (figure_7(), Place { step: Some(2), ..Place::default() });
    assert_eq!(run.stops()[2], Stop::Introduction(2));
    let shown = run.frame(&At { is_introduction: true, ..At::new(&*run, &place, 200) });
    assert!(shown.caption.starts_with(
        "β1 has a foot, marked *, so it can be adjoined: it goes into the middle of α1"
    ));
    let has_types = |step| {
        format!("{:?}", testing::panel(&testing::frame(&*run, step), "Split tree set"))
            .contains("\"adj\"")
    };
    assert_eq!([0, 1, 2, 10].map(has_types), [false, false, false, true]);
}

fn separable() -> (Rc<dyn Program>, Vec<String>) {
    let example =
        super::INFO.examples.iter().find(|text| text.contains("separable verbs")).unwrap();
    let Workspace { rules, input, .. } = Workspace::parse(example).unwrap();
    let rows = |sentence: &str| sentence[sentence.find("\n1\t").unwrap() + 1..].to_owned();
    let program = testing::load(&Engine, &rules, "", &[("dependencies", "relations")]);
    (program, input.split("\n\n").map(rows).collect())
}

#[test]
fn open_groups_are_tinted_listed_and_told_apart_from_gaps() {
    let (program, inputs) = separable();
    let run = testing::run(program.clone(), Some(&inputs[0]));
    let last = testing::frame(&*run, run.steps() - 1);
    assert_eq!(
        last.caption,
        "The cheapest cover costs 61 for return, with 12 nodes left to `otherwise`. No group has a gap in the tree. The words \
         `kehrte … zurück` stand apart in the sentence, but their nodes touch. The target reads `Ada returned gestern müde`."
    );
    let nodes = testing::nodes(&last, "input");
    assert_eq!(nodes.iter().filter(|(node, _)| node.group.is_some()).count(), 6);

    let (search, budget) = (program.abilities().search.unwrap(), &mut Budget::default());
    let listed = |input: &String| {
        let hits = search.hits(input, &|_| true, 80, &mut Budget::default()).unwrap().hits;
        Vec::from_iter(hits.iter().map(|hit| hit.bindings[0].text.clone())).join("; ")
    };
    assert_eq!(
        Vec::from_iter(inputs.iter().map(listed)),
        [
            "return: kehrte … zurück",
            "separable: macht … auf",
            "arrive: kam an; return: kehrte zurück",
            "arrive: kam … an",
            ""
        ]
    );
    assert_eq!(program.verdict(&inputs[2], budget).unwrap().hits.len(), 2);
}

#[test]
fn why_not_names_what_an_open_rule_lacks() {
    for (rule, tree, reason) in [
        (
            "(S ...↓ a ...↓ b ...↓)",
            "(S b a)",
            "wants `b` somewhere after `a` among the children of `S`",
        ),
        ("(S ...↓ a b ...↓)", "(S a c b)", "wants `b` right after `a`"),
        ("(S a ...↓)", "(S b a)", "wants `a` as the first child"),
        ("(S ...↓ a)", "(S a b)", "wants nothing after its last child"),
        ("(S ...↓ (A a) ...↓)", "(S b (A c))", "wants `a` at node 2.1, but the tree has `c`"),
        ("(S ...↓ a ...↓)", "(S b a)", "does fit"),
    ] {
        let run = run(&format!("r = {rule}\notherwise @5"), tree);
        let mut place = Place::default();
        place.focus.set("rule", "r");
        let frame = run.frame(&At::new(&*run, &place, 200));
        let Block::Text(answer) = &testing::panel(&frame, "Why not here?").blocks[1] else {
            panic!("no answer")
        };
        assert!(answer.contains(reason), "{answer}");
    }
}

#[test]
fn chosen_words_give_a_rule_with_the_trees_that_fill_its_gap() {
    let (run, mut place) = (run("", "(S (A (A (A a b) b) b) c)"), Place::default());
    place.focus.set("chosen", "4 8 99");
    let frame = run.frame(&At::new(&*run, &place, 200));
    let rules = "group1 = (S (A a ...↓) c)\ngap1 = (A A* ...↓)\notherwise @5";
    assert_eq!(frame.panels[0].blocks[0], Block::Code(rules.into()));
}

#[test]
fn a_slip_in_an_ellipsis_gets_a_message() {
    for slip in
        ["...↓b", "a...↓", "...↓, b", "↓... b", "..↓", "....↓", "... ↓", "...", "...!b", "...*"]
    {
        let text = format!("r = (S {slip})\notherwise @5");
        assert!(!crate::gncn::Grammar::parse(&text).diagnostics.is_empty(), "{slip}");
    }
}
