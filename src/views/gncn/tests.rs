//! The view, through the contract that the page uses.

use super::Engine;
use crate::contract::testing::{self, captions, frame};
use crate::contract::{At, Block, Run};
use crate::document::{Place, Workspace};
use crate::draw::scene::{Item, Scene, Shape};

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
            "The A at 1.1 gets the annotations α3, α5, β1+α4, β1+α1.1 and β1+α5.1. Here β1 costs 3, and the α1.1 below has cost 0: 3 in all. \
             The unfinished α1.1 under its foot is carried up past β1.",
            "α3 (3+3 = cost 6) and β1+α4 (3+3 = cost 6) are pruned. Like α5 (5+0 = cost 5), each is a finished A, so whatever can be \
             built on them can be built on α5 for less.",
            "The A at 1 gets the annotations α3, α5, β1+α5, β1+α1.1 and β1+α5.1. Here β1 costs 3, and the β1+α1.1 below has cost 3: 6 in all. \
             The unfinished α1.1 under its foot is carried up past β1. Note that α3, α5 and β1+α5 tie: each is a finished A of cost 8, so \
             all stay, and any will do.",
            "The root S gets the annotations α1 and α2. Here α1 costs 4, and the β1+α1.1 below has cost 6: 10 in all. It is the carried α1.1 that α1 needs; the dashes cross \
             the gap between them. By comparison, α2 costs 5, and the α3 \
             below has cost 8: 13 in all.",
            "α2 (5+8 = cost 13) is pruned. Like α1 (4+6 = cost 10), it is a finished S, which covers the whole tree, but it costs more.",
            "Now the way leads back down. No finished annotation of the root is cheaper than α1, so α1 is picked at the root S; it \
             takes 5 nodes in all, with a gap between them, and costs 4.",
            "The α1 above was built on the β1+α1.1 here, so β1 is picked at the A at 1, in the gap of α1; it takes 2 nodes and costs 3. So far \
             that makes 4 + 3 = 7.",
            "The β1+α1.1 above was built on the β1+α1.1 here, so β1 is picked at the A at 1.1, adjoined into α1; it takes 2 nodes and costs 3. \
             So far that makes 7 + 3 = 10.",
            "The cheapest cover costs 10 = 4 + 3 + 3, for its groups α1, β1 and β1. One has a gap.",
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
        "The root A gets the annotation β+r.1. Here β costs 1, and the r.1 below has cost 1: 2 in all."
    );
}
