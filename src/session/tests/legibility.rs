//! Long sentences open whole and legible, at every step and on every bench.

use super::{Page, shipped};
use crate::collections::IndexSet;
use crate::document::{Editor, Selection, Workspace};
use crate::draw::scene::{Folding, Handle, Point};
use crate::draw::{Fold, MARGIN, room_for_presenting};
use crate::session::protocol::{Filter, View};
use crate::text::{TreeFormat, write_tree};
use crate::tree::Tree;

/// The canvas of a 1366 by 768 screen under a sentence of three lines, and with the inspector folded.
const ROOMS: [Point; 2] = [(676.0, 400.0), (983.0, 420.0)];
const WORDS: [&str; 6] = ["the", "international", "robot", "of", "competition", "a"];

/// A phrase structure with `words` words, often deep on the right as English is.
fn sentence(words: usize, random: &mut fastrand::Rng) -> Tree {
    Tree::unfold((words, true), |(words, is_root)| match words {
        0 => (WORDS[random.usize(..WORDS.len())].into(), Vec::new()),
        1 => (["DT", "NN", "IN"][random.usize(..3)].into(), vec![(0, false)]),
        _ => {
            let (mut children, mut left) = (Vec::new(), words);
            for _ in 0..random.usize(1..3).min(words - 1) {
                let most = if random.u8(..4) == 0 { left / 2 } else { 2.min(left - 1) };
                let size = random.usize(1..=most.max(1)).min(left - 1);
                children.extend((size > 0).then_some((size, false)));
                left -= size;
            }
            children.push((left, false));
            (if is_root { "S" } else { ["NP", "VP", "PP"][random.usize(..3)] }.into(), children)
        }
    })
}

/// A label, and each child's with whether it is a word.
type Local<'a> = (&'a str, Vec<(&'a str, bool)>);

/// Rules under which `tree` is accepted, with one for each of its local trees.
fn workspace(bench: &str, tree: &Tree) -> Workspace {
    let local = |node| {
        let children = tree.children(node).iter();
        let children = children.map(|&it| (tree.label(it).as_str(), tree.is_leaf(it)));
        (tree.label(node).as_str(), Vec::from_iter(children))
    };
    let locals: IndexSet<_> = tree.nodes().filter(|&it| !tree.is_leaf(it)).map(local).collect();
    let rule = |(i, (label, children)): (usize, &Local)| {
        let all = |separator, inner: &dyn Fn(usize, &str) -> String| {
            let child = |(i, &(label, is_word)): (usize, &(&str, bool))| {
                if is_word { label.into() } else { inner(i, label) }
            };
            Vec::from_iter(children.iter().enumerate().map(child)).join(separator)
        };
        match (bench, &children[..]) {
            ("gncn", _) => format!("t{i} = ({label} {})\n", all(" ", &|_, it| format!("{it}↓"))),
            ("automata", [(word, true)]) => format!("{word} -> w\n{label}(w) -> q\n"),
            ("automata", _) => format!("{label}({}) -> q\n", all(",", &|_, _| "q".into())),
            _ => {
                let sides =
                    [all(" ", &|i, _| format!("x{i}:")), all(" ", &|i, _| format!("q.x{i}"))];
                format!("q.{label}({}) -> {label}({})\n", sides[0], sides[1])
            }
        }
    };
    let rules = match bench {
        "ttt" => "(/ (PP _! _+) (PP-OF _! _+))\n(/ (DT a) (DT one))".into(),
        "automata" => {
            "Final States q\n".to_owned() + &String::from_iter(locals.iter().enumerate().map(rule))
        }
        "xtop" => "q\n".to_owned() + &String::from_iter(locals.iter().enumerate().map(rule)),
        _ => locals.iter().enumerate().map(rule).collect(),
    };
    let input = write_tree(tree, TreeFormat::Brackets).into();
    Workspace { rules, input, ..Workspace::new(bench, "") }
}

fn smallest_label(view: &View) -> f32 {
    let (scene, room) = (&view.scene, view.room);
    let scale = ((room.0 - 2.0 * MARGIN) / scene.width).min((room.1 - 2.0 * MARGIN) / scene.height);
    scale * scene.smallest_print()
}

fn drawn(view: &View, node: usize) -> Option<&Handle> {
    view.scene.node_item("input", node)?.node.as_ref()
}

#[test]
fn every_word_is_in_a_legible_picture_at_every_step() {
    let mut random = fastrand::Rng::with_seed(15);
    for (bench, words) in
        ["ttt", "gncn", "automata", "xtop"].into_iter().flat_map(|it| [(it, 42), (it, 90)])
    {
        let mut page = Page::open(workspace(bench, &sentence(words, &mut random)));
        if bench == "ttt" && words == 90 {
            page.workspace.options.set("compare", "on");
            page.send(&[Editor::Rules], super::Job::Show);
        }
        let steps = page.view().steps;
        assert!(steps > 2, "{bench}");
        for step in (0..steps).step_by(steps / 8 + 1).chain([steps - 1]) {
            (page.workspace.place.step, page.staging.room) = (Some(step), ROOMS[step % 2]);
            let (view, place) = (page.view(), format!("{bench}, {words} words, step {step}"));
            assert!(smallest_label(&view) >= 11.0, "{place}: {}", smallest_label(&view));
            let line = view.sentence.as_ref().unwrap();
            assert_eq!(line.words.len(), words, "{place}");
            for word in &line.words {
                let (node, _) = word.node.unwrap();
                let holds =
                    |it: &&Handle| it.picture == "input" && (it.index..it.until).contains(&node);
                let shows = |it: &&Handle| it.folding == Folding::Folded || it.index == node;
                let showing = Vec::from_iter(
                    view.scene.handles().filter(holds).filter(shows).map(|it| it.index),
                );
                assert_eq!(showing, [word.drawn_at.unwrap()], "{place}: {word:?}");
            }
        }
    }
}

#[test]
fn a_match_stays_open_however_deep_it_is() {
    let input = format!("{}(X y){}", "(A (B b c) ".repeat(60), ")".repeat(60));
    let mut page = Page::open(Workspace {
        rules: "(/ (X y) (Z y))".into(),
        input: input.into(),
        ..Workspace::new("ttt", "")
    });
    for step in 1..4 {
        page.workspace.place.step = Some(step);
        let view = page.view();
        assert!(smallest_label(&view) >= 11.0);
        assert!([0, 240, 241].iter().all(|&node| drawn(&view, node).is_some()), "step {step}");
    }
}

#[test]
fn the_reader_can_fold_unfold_and_find_any_node() {
    let tree = sentence(70, &mut fastrand::Rng::with_seed(2));
    let mut page = Page::open(workspace("automata", &tree));
    let first = page.view();
    let fold =
        |node: &Handle, is_open| Fold { picture: "input".into(), identity: node.identity, is_open };
    assert!(first.scene.handles().any(|it| it.folding == Folding::Folded));
    for node in first.scene.handles().filter(|it| it.folding != Folding::Fixed) {
        let is_open = node.folding == Folding::Folded;
        page.staging.folds = vec![fold(node, is_open)];
        let view = page.view();
        assert!(smallest_label(&view) >= 11.0);
        let now = drawn(&view, node.index).map(|it| it.folding == Folding::Folded);
        assert_eq!(now, Some(!is_open), "{node:?}");
    }
    page.staging.folds.clear();
    for node in (0..tree.node_count()).step_by(7) {
        page.workspace.place.selection = Some(Selection { picture: "input".into(), node });
        let view = page.view();
        assert!(drawn(&view, node).is_some() && smallest_label(&view) >= 11.0);
    }
    page.staging.is_unfolded = true;
    assert_eq!(page.view().scene.handles().count(), tree.node_count());
}

#[test]
fn a_change_is_shown_at_its_place_in_both_results() {
    let input = format!("{}(X y){}", "(A (B b c) ".repeat(30), ")".repeat(30));
    let mut page = Page::open(Workspace {
        rules: "(/ X Old)".into(),
        input: input.into(),
        ..Workspace::new("ttt", "")
    });
    page.edit(Editor::Rules, "(/ X New)");
    assert!(page.survey().has_earlier_result && !page.view().compares);
    page.listing.query.filter = Filter::Changed;
    let view = page.view();
    assert!(view.compares && smallest_label(&view) >= 11.0);
    for (picture, label) in [("old", "Old"), ("new", "New")] {
        let spoken = &view.scene.node_item(picture, 120).unwrap().node.as_ref().unwrap().spoken;
        assert!(spoken.starts_with(label) && view.caption.contains(label));
    }
    page.workspace.place.step = Some(1);
    assert!(!page.view().compares);
}

#[test]
fn a_chosen_result_is_shown_against_the_best() {
    let rules = "q\nq.f(x0:) -> g(q.x0)\nq.a -> b # 0.6\nq.a -> c # 0.4";
    let mut page = Page::open(Workspace {
        rules: rules.into(),
        input: "f(a)".into(),
        ..Workspace::new("xtop", "")
    });
    assert!(!page.view().has_rival);
    page.workspace.place.picks.set("rank", 2);
    assert!(page.view().caption.ends_with("In the best, `b` differs. In this one, `c` differs."));
    page.staging.compares = Some(false);
    assert_eq!(page.view().caption, "The output is `g(c)`, with weight 0.4.");
}

#[test]
fn the_sentence_of_a_dependency_tree_has_every_word_in_order() {
    let row = |i: usize| {
        format!("{i}\tw{i}\t_\t_\t_\t_\t{}\tdep\t_\t_\n", if i == 40 { 0 } else { (i + 3).min(40) })
    };
    let input = String::from_iter((1..=40).map(row)).into();
    let view =
        Page::open(Workspace { rules: "(/ x y)".into(), input, ..Workspace::new("ttt", "") })
            .view();
    let words = view.sentence.unwrap().words.into_iter().map(|word| word.text);
    assert!(words.eq((1..=40).map(|i| format!("w{i}"))));
}

#[test]
fn a_long_stcg_sentence_is_legible_whether_or_not_it_parses() {
    let rules = "start S\nS: 1:rather 2:long <S|E (S $X)> ~ (S (A 1:rather 2:long) (S $X))\nE: 1:end ~ (S 1:end)";
    for last in ["end", "ends"] {
        let input = format!("{}{last}", "rather long ".repeat(21)).into();
        let mut page =
            Page::open(Workspace { rules: rules.into(), input, ..Workspace::new("stcg", "") });
        for step in [0, 20, usize::MAX] {
            page.workspace.place.step = Some(step);
            let view = page.view();
            assert!(smallest_label(&view) >= 11.0, "{last}, step {step}");
            assert!(last == "ends" || view.sentence.unwrap().words.len() == 43);
        }
    }
}

#[test]
fn a_dependency_tree_has_legible_arcs_that_hold_each_word_once_and_in_order() {
    let mut random = fastrand::Rng::with_seed(16);
    for (words, view) in [(8, "full"), (25, "relations"), (42, "full"), (90, "relations")] {
        // Each phrase takes a head, and its two sides are cut into phrases. One arc crosses the others.
        let (mut heads, mut phrases) = (vec![0; words + 1], vec![(1..words + 1, 0)]);
        while let Some((phrase, above)) = phrases.pop() {
            let head = random.usize(phrase.clone());
            heads[head] = above;
            for side in [phrase.start..head, head + 1..phrase.end] {
                let cut = random.usize(side.start..=side.end);
                phrases.extend(
                    [side.start..cut, cut..side.end]
                        .into_iter()
                        .filter(|it| !it.is_empty())
                        .map(|it| (it, head)),
                );
            }
        }
        heads.push(1);
        let forms = Vec::from_iter((0..=words).map(|i| format!("{}{i}", WORDS[i % WORDS.len()])));
        let row = |(i, form): (usize, &String)| {
            let relation = if i == words { "last" } else { "nmod" };
            format!("{}\t{form}\t_\tNOUN\t_\t_\t{}\t{relation}\t_\t_\n", i + 1, heads[i + 1])
        };
        let input = String::from_iter(forms.iter().enumerate().map(row)).into();
        let mut workspace =
            Workspace { rules: "(/ last end)".into(), input, ..Workspace::new("ttt", "") };
        workspace.options.set("dependencies", view);
        let mut page = Page::open(workspace);
        for step in 0..page.view().steps {
            (page.workspace.place.step, page.staging.room) = (Some(step), ROOMS[step % 2]);
            let view = page.view();
            assert!(
                view.arcs == Some(true) && smallest_label(&view) >= 11.0,
                "{words} words, step {step}"
            );
            let Some(line) = view.sentence.as_ref() else { continue };
            assert!(line.words.iter().map(|it| &it.text).eq(&forms));
            let item = |word: &crate::draw::Word| {
                view.scene.node_item("input", word.drawn_at.unwrap()).unwrap()
            };
            let is_word = |it: &&crate::draw::scene::Item| {
                it.node.as_ref().unwrap().folding != Folding::Folded
            };
            let places = Vec::from_iter(
                line.words.iter().map(item).filter(is_word).map(|it| (it.at.1, it.at.0)),
            );
            assert!(places.is_sorted() && !places.is_empty());
        }
    }
}

#[test]
fn every_example_opens_legibly_on_a_laptop_and_to_a_class() {
    let mut too_small = Vec::new();
    for example in shipped().filter(|example| example.task.is_empty() && example.lesson.is_empty())
    {
        let mut page = Page::open(example);
        for room in [(675.0, 500.0), room_for_presenting((970.0, 530.0))] {
            page.staging.room = room;
            let size = smallest_label(&page.view());
            too_small.extend((size < 11.0).then(|| (page.workspace.title.clone(), room, size)));
        }
    }
    assert_eq!(too_small, []);
}
