//! Mutates everything that ships and feeds it to every reader and view. `FUZZ_ROUNDS` and `FUZZ_SEED` make a longer run.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::shipped;
use crate::contract::{At, Report};
use crate::document::{Editor, Selection, Workspace};
use crate::limits::Budget;
use crate::text::{Diagnostic, decode, read_trees};
use crate::views;
use crate::workspace::expect;

const DEBRIS: [&str; 44] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "<",
    ">",
    "\"",
    "“",
    "\\",
    "|",
    "\n",
    "\n  ",
    " ",
    "\t",
    "\u{a0}",
    ",",
    ".",
    ":",
    ";",
    "#",
    "%",
    "@",
    "$",
    "?",
    "*",
    "!",
    "~",
    "/",
    "=",
    "->",
    "=>",
    "'",
    "_",
    "^",
    "é",
    "𝔸",
    "\u{301}",
    "0",
    "-1",
    "1e999",
    "99999999999999999999",
    "x0:",
];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn mutate(text: &str, random: &mut fastrand::Rng) -> String {
    let mut text = text.to_owned();
    for _ in 0..random.usize(1..4) {
        let mut place = || text.floor_char_boundary(random.usize(..=text.len()));
        let (at, other) = (place(), place());
        let (near, piece) = (
            text.ceil_char_boundary(at + random.usize(..6)),
            text[other..text.ceil_char_boundary(other + random.usize(..30))].to_owned(),
        );
        match random.u8(..8) {
            0 => text.truncate(at),
            1 | 2 => text.replace_range(at..near, ""),
            3 | 4 => text.replace_range(at..near, &piece),
            _ => text.insert_str(at, DEBRIS[random.usize(..DEBRIS.len())]),
        }
    }
    text
}

fn check_diagnostic(diagnostic: &Diagnostic, text: &str) {
    let spans = diagnostic.related.iter().map(|(span, _)| *span).chain([diagnostic.span]);
    assert!(
        spans.into_iter().all(|span| text.get(span.range()).is_some())
            && !diagnostic.hint.is_empty(),
        "{diagnostic:?}"
    );
}

/// Reads, runs and draws as far as the texts allow. Says whether it got as far as a picture.
fn exercise(workspace: &Workspace, random: &mut fastrand::Rng) -> bool {
    let (bench, mut report) = (views::engine(&workspace.bench).unwrap(), Report::default());
    for other in views::ALL {
        views::engine(other.id).unwrap().recognises(&workspace.rules);
    }
    let program = bench.load(workspace.source(), &mut report);
    let inputs = report.take(Editor::Input, bench.inputs(&workspace.input, &workspace.options));
    report
        .diagnostics
        .iter()
        .for_each(|(editor, diagnostic)| check_diagnostic(diagnostic, workspace.text(*editor)));
    let Some(program) = program.filter(|_| {
        report
            .diagnostics
            .iter()
            .all(|(editor, problem)| *editor == Editor::Input || !problem.is_error())
    }) else {
        return false;
    };
    assert!(
        program
            .rules()
            .iter()
            .all(|rule| workspace.text(rule.editor).get(rule.span.range()).is_some())
    );
    _ = (program.surroundings(), program.samples(random, 2));
    let input = random.choice(&inputs).map(|span| &workspace.input[span.range()]);
    _ = input.map(|input| {
        (
            bench.preview(input, workspace.dialect()),
            program.verdict(input, &mut Budget::new(100_000)),
        )
    });
    let Ok(run) = program.run(input, &workspace.place.picks, &mut Budget::new(100_000)) else {
        return false;
    };
    for step in [random.usize(..run.steps()), run.steps() - 1] {
        let mut place = workspace.place.clone();
        (place.step, place.selection) = (
            Some(step),
            random.bool().then(|| Selection { picture: "input".into(), node: random.usize(..12) }),
        );
        let scene = run.frame(&At::new(&*run, &place, 60)).figure.scene();
        assert!(scene.width.is_finite() && scene.height.is_finite());
        _ = (step > 0).then(|| run.question(step));
    }
    true
}

#[test]
fn no_text_makes_a_bench_panic() {
    let mut random = fastrand::Rng::with_seed(setting("FUZZ_SEED", 8));
    let examples: Vec<Workspace> = shipped().collect();
    let (rounds, mut faults, mut drawn) = (setting("FUZZ_ROUNDS", 2_500), Vec::new(), 0);
    for _ in 0..rounds {
        let mut workspace = random.choice(&examples).unwrap().clone();
        let editor = [
            Editor::Rules,
            Editor::Rules,
            Editor::Input,
            if workspace.second.is_empty() { Editor::Rules } else { Editor::Second },
        ][random.usize(..4)];
        *workspace.text_mut(editor) = mutate(workspace.text(editor), &mut random);
        match catch_unwind(AssertUnwindSafe(|| exercise(&workspace, &mut random))) {
            Ok(is_drawn) => drawn += u64::from(is_drawn),
            Err(_) => faults.push(workspace.to_string()),
        }
    }
    assert!(drawn >= rounds / 10, "only {drawn} of the texts get as far as a picture");
    assert!(
        faults.is_empty(),
        "{} faults, such as:\n{}",
        faults.len(),
        faults[..faults.len().min(3)].join("\n\n")
    );
}

#[test]
fn no_bytes_make_a_shared_reader_panic() {
    let mut random = fastrand::Rng::with_seed(setting("FUZZ_SEED", 8));
    let trees = "( (S (NP \"a b\") \\( )\n )\nS(NP(she), \"x\") # 1\n[S [NP {a b}] c]\n\n# id\n1-2\tab\t_\n1\ta\t_\t_\t_\t_\t2\tx\t_\t_\n2\tb\t_\t_\t_\t_\t0\troot\t_\t_\n";
    let workspace =
        Workspace { expect: "accept a\ngiven b\ngives c".into(), ..shipped().next().unwrap() };
    let (file, link) = (workspace.to_string(), workspace.to_link());
    for _ in 0..setting("FUZZ_ROUNDS", 2_500) {
        let text = mutate(trees, &mut random);
        read_trees(&text)
            .chain(read_trees(&text).in_tiburon_spelling())
            .filter_map(Result::err)
            .for_each(|error| check_diagnostic(&error, &text));
        let text = mutate(&file, &mut random);
        Workspace::parse(&text)
            .err()
            .iter()
            .chain(&expect::parse(&text).diagnostics)
            .for_each(|error| check_diagnostic(error, &text));
        // A damaged link must never open as something else.
        assert!(
            Workspace::from_link(&mutate(&link, &mut random))
                .ok()
                .is_none_or(|opened| opened == workspace)
        );
        let bytes: Vec<u8> = (0..random.usize(..12))
            .map(|_| [0, 0xff, 0xfe, b'a', b'\r', 0xe9, 0xd8, random.u8(..)][random.usize(..8)])
            .collect();
        assert!(
            decode(bytes, None).ok().is_none_or(|decoded| !decoded.text.contains(['\r', '\0']))
        );
    }
}
