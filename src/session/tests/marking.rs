//! The exercises of the course give no wrong mark.

use std::rc::Rc;

use fastrand::Rng;

use super::shipped;
use crate::collections::IndexSet;
use crate::contract::{Program, Report, Verdict};
use crate::document::{Editor, Workspace};
use crate::limits::Budget;
use crate::text::{TreeFormat, write_tree};
use crate::tree::{Label, Tree};
use crate::views;
use crate::workspace::exercise::{Grade, Judgement, judge};

fn program(task: &Workspace, rules: &str) -> Option<Rc<dyn Program>> {
    let mut report = Report::default();
    views::engine(&task.bench)?
        .load(task.source().with(Editor::Rules, rules), &mut report)
        .filter(|_| !report.has_errors())
}

/// `None` if the answer has a mistake.
fn judged(task: &Workspace, answer: &str) -> Option<Judgement> {
    let attempt = task.answered_with(answer);
    judge(
        views::engine(&task.bench)?,
        &*program(task, &attempt.rules)?,
        &attempt,
        &mut Budget::default(),
    )
    .ok()
}

#[test]
fn every_exercise_has_two_other_right_answers() {
    let (mut counts, mut faults) = (Vec::new(), Vec::new());
    for answer in include_str!("right-answers.txt").split("\n=== ").skip(1) {
        let (name, answer) = answer.split_once('\n').unwrap();
        let path = format!("{}/www/examples/{name}.treelab", env!("CARGO_MANIFEST_DIR"));
        let task = Workspace::parse(&std::fs::read_to_string(path).unwrap()).unwrap();
        assert_ne!(answer.trim(), task.answer.trim());
        match judged(&task, answer) {
            Some(Judgement { grade: Grade::Right, .. }) => counts.push((task.bench, task.title)),
            other => faults
                .push(format!("{name}: {:?}\n{answer}", other.map(|judgement| judgement.reason))),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    for task in shipped().filter(Workspace::is_exercise) {
        assert_eq!(
            counts
                .iter()
                .filter(|(bench, title)| (bench, title) == (&task.bench, &task.title))
                .count(),
            2,
            "{}",
            task.title
        );
    }
}

/// Every text that has one word or line less, or a word in the place of the one before or after it, and
/// many that have some word in the place of another.
fn mutants(text: &str, random: &mut Rng) -> IndexSet<String> {
    let is_gap = |c: char| c.is_whitespace() || "(),.".contains(c);
    let words = Vec::from_iter(
        text.split(is_gap)
            .filter(|word| !word.is_empty())
            .map(|word| crate::text::Span::of(word, text).range()),
    );
    let with =
        |at: usize, word: &str| [&text[..words[at].start], word, &text[words[at].end..]].concat();
    let mut all = IndexSet::from_iter(text.lines().map(|line| text.replacen(line, "", 1)));
    for at in 0..words.len() {
        all.insert(with(at, ""));
        for other in
            [at.wrapping_sub(1), at + 1, random.usize(..words.len()), random.usize(..words.len())]
        {
            all.extend(words.get(other).map(|word| with(at, &text[word.clone()])));
        }
        let word = &text[words[at].clone()];
        for (old, new) in [
            ("*", "+"),
            ("*", "?"),
            ("*", "?[5]"),
            ("!", "*"),
            ("/NA", ""),
            ("1", "2"),
            ("0", "1"),
            ("=sg", "=pl"),
            ("$n", "$m"),
        ] {
            all.extend(word.contains(old).then(|| with(at, &word.replacen(old, new, 1))));
        }
    }
    all.swap_remove(text);
    all
}

/// Inputs that owe nothing to the marking's own: random trees or sentences over the symbols of the task.
fn search_space(task: &Workspace, model: &dyn Program, random: &mut Rng) -> IndexSet<String> {
    let own = views::engine(&task.bench).unwrap().inputs(&task.input, &task.options).value;
    let mut inputs =
        IndexSet::from_iter(own.iter().map(|span| task.input[span.range()].to_owned()));
    if task.bench != "ttt" {
        inputs.extend(model.samples(random, 1_000));
    }
    if task.bench == "stcg" {
        let words: IndexSet<String> = inputs
            .iter()
            .filter(|input| !input.starts_with('('))
            .flat_map(|input| input.split(' '))
            .map(String::from)
            .collect();
        for length in (0..3_000).map(|round| 1 + round % 10) {
            inputs.insert(
                Vec::from_iter((0..length).map(|_| words[random.usize(..words.len())].as_str()))
                    .join(" "),
            );
        }
        return inputs;
    }
    let trees = Vec::from_iter(inputs.iter().map(|input| input.parse::<Tree>().unwrap()));
    let shapes: IndexSet<(Label, usize)> = trees
        .iter()
        .flat_map(|tree| {
            tree.nodes().map(|node| (tree.label(node).clone(), tree.children(node).len()))
        })
        .collect();
    let (leaves, inner): (Vec<_>, Vec<_>) = shapes.into_iter().partition(|(_, arity)| *arity == 0);
    for round in 0..3_000 {
        let tree = Tree::unfold((0, false), |(depth, is_word)| {
            let is_leaf = is_word || depth > 0 && (depth > round % 5 || random.u8(..3) == 0);
            let (label, arity) =
                random.choice(if is_leaf { &leaves } else { &inner }).unwrap().clone();
            let is_free = task.bench == "ttt" && !is_leaf && label != ",";
            let arity =
                if is_free { random.usize(1..if depth == 0 { 10 } else { 4 }) } else { arity };
            let children = vec![(depth + 1, label == ","); arity];
            (label, children)
        });
        inputs.insert(write_tree(&tree, TreeFormat::Brackets));
    }
    inputs
}

fn changes_of_meaning_are_marked_wrong(bench: &str) {
    let outcome = |program: &dyn Program, input: &str| {
        let Verdict { accepted, mut results, .. } =
            program.verdict(input, &mut Budget::new(5_000_000)).ok()?;
        results.sort();
        Some((accepted, results))
    };
    for task in
        shipped().filter(|task| task.bench == bench && task.is_exercise() && !task.asks_for_tree())
    {
        let (random, model) = (&mut Rng::with_seed(26), program(&task, &task.answer).unwrap());
        let space = search_space(&task, &*model, random);
        let wanted = Vec::from_iter(space.iter().map(|input| (input, outcome(&*model, input))));
        let mut wrong = 0;
        for mutant in mutants(&task.answer, random) {
            match judged(&task, &mutant) {
                Some(Judgement { grade: Grade::Right, .. }) => {
                    let answer = program(&task, &mutant).unwrap();
                    let difference =
                        wanted.iter().find(|(input, wanted)| outcome(&*answer, input) != *wanted);
                    assert_eq!(difference, None, "{}:\n{mutant}", task.title);
                }
                other => wrong += usize::from(other.is_some()),
            }
        }
        assert!(wrong >= 4, "{}: only {wrong} changes can be read and are wrong", task.title);
    }
}

#[test]
fn changes_on_automata_are_marked_wrong() {
    changes_of_meaning_are_marked_wrong("automata");
}

#[test]
fn changes_on_gncn_are_marked_wrong() {
    changes_of_meaning_are_marked_wrong("gncn");
}

#[test]
fn changes_on_xtop_are_marked_wrong() {
    changes_of_meaning_are_marked_wrong("xtop");
}

#[test]
fn changes_on_ttt_are_marked_wrong() {
    changes_of_meaning_are_marked_wrong("ttt");
}

#[test]
fn changes_on_stcg_are_marked_wrong() {
    changes_of_meaning_are_marked_wrong("stcg");
}

/// These two ask for a chain of `s`, and arithmetic says which lengths are right.
#[test]
fn changes_to_a_tree_are_marked_by_what_they_mean() {
    let tasks = Vec::from_iter(shipped().filter(Workspace::asks_for_tree));
    assert_eq!(tasks.len(), 2);
    for task in tasks {
        let has_hole = task.answer.contains('_');
        let chain = |length, leaf| format!("{}{leaf}{}", "s(".repeat(length), ")".repeat(length));
        for (length, leaf) in (0..14).flat_map(|length| ["z", "_", "s"].map(|leaf| (length, leaf)))
        {
            let is_right = match has_hole {
                true => leaf == "_" && length % 3 != 0,
                false => leaf == "z" && length % 2 == 0 && length > 4,
            };
            let grade = judged(&task, &chain(length, leaf)).map(|judgement| judgement.grade);
            assert_eq!(grade == Some(Grade::Right), is_right, "{}", chain(length, leaf));
        }
    }
}

#[test]
fn a_mark_does_not_depend_on_which_of_two_tied_translations_comes_first() {
    let (first, second) = ("r = (S a ...↓) => (S A ...↓)\n", "q = (S ...↓ b) => (S ...↓ B)\n");
    let task = Workspace {
        task: "Translate.".into(),
        answer: format!("{first}{second}otherwise @5"),
        input: "(S a x)\n(S x b)".into(),
        ..Workspace::new("gncn", "Ties")
    };
    let grade = |rules: String| judged(&task, &(rules + "otherwise @5")).unwrap().grade;
    assert_eq!(grade(format!("{second}{first}")), Grade::Right);
    assert_eq!(grade(format!("{first}{second}x = (S a ...↓) => (S WRONG ...↓)\n")), Grade::Wrong);
}
