//! Several files in one editor: how they are opened, told apart, changed and stored.

use super::{Made, open_files};
use super::{Page, shipped};
use crate::document::{Editor, NamedFile, Workspace};
use crate::session::protocol::{File, PASTED, Problem};
use crate::text::{Form, heading};

fn try_opening(current: Workspace, files: &[(&str, &str)]) -> Made {
    let file = |&(name, text): &(&str, &str)| File { name: name.into(), bytes: text.into() };
    open_files(&current, files.iter().map(file).collect(), None)
}

fn open_over(current: Workspace, files: &[(&str, &str)]) -> Workspace {
    match try_opening(current, files) {
        Made::Opened(workspace, _) => *workspace,
        other => panic!("{other:?}"),
    }
}

fn open(bench: &str, files: &[(&str, &str)]) -> Workspace {
    open_over(Workspace::new(bench, ""), files)
}

fn parts(workspace: &Workspace, editor: Editor) -> Vec<(&str, &str)> {
    workspace.parts(editor).into_iter().map(|(file, text)| (file.name.as_str(), text)).collect()
}

fn problems(workspace: &Workspace) -> Vec<Problem> {
    Page::open(workspace.clone()).edit(Editor::Rules, &workspace.rules).reading.unwrap().problems
}

fn named(name: &str) -> NamedFile {
    NamedFile { editor: Editor::Rules, name: name.into(), form: Form::default() }
}

#[test]
fn on_every_bench_several_files_are_one_rule_set() {
    let timbuk = |rule| {
        format!("Ops a:0 f:1 g:1\nAutomaton A\nStates q\nFinal States q\nTransitions\n{rule}")
    };
    let timbuk = ["a -> q", "f(q) -> q\n", "g(q) -> q"].map(timbuk);
    for (bench, rules, input) in [
        ("ttt", &["(defwords w? a)\n", "(/ w? b)"][..], "(S a)"),
        ("gncn", &["α = (S A↓)", "β = (A a)\n"], "(S (A a))"),
        ("stcg", &["S: <N (N $F)> ~ (S $F)\n", "N: 1:a ~ (N 1:a)\n"], "a"),
        ("xtop", &["q\nq.f(x0:) -> g(r.x0)", "% two\nr\nr.g(x0:) -> s.x0", "s.a -> b"], "f(g(a))"),
        ("automata", &["s\ns -> f(t)", "t\nt -> g(u)", "u\nu -> a"], "f(g(a))"),
        ("automata", &timbuk.each_ref().map(String::as_str), "f(g(a))"),
    ] {
        let rules = Vec::from_iter(["1", "2", "3"].into_iter().zip(rules.iter().copied()));
        let trees = [("a.txt", input), ("b.txt", input)];
        let workspace = open(bench, &[&rules[..], &trees].concat());
        assert_eq!(parts(&workspace, Editor::Rules), rules);
        assert_eq!(parts(&workspace, Editor::Input), trees);
        assert_eq!(problems(&workspace), [], "{bench}");
        let survey = Page::open(workspace).survey();
        assert_eq!((survey.inputs, survey.accepted), (2, 2), "{bench}");
    }
}

#[test]
fn a_heading_adds_no_input_to_any_example() {
    for example in shipped().filter(|example| !example.input.is_empty()) {
        let once = Page::open(example.clone()).survey().inputs;
        let input = [&*example.input, "", &heading::line("#", "b"), &example.input].join("\n");
        assert_eq!(
            Page::open(Workspace { input: input.into(), ..example }).survey().inputs,
            2 * once
        );
    }
}

#[test]
fn a_mistake_is_placed_in_its_own_file() {
    let workspace =
        open("gncn", &[("a", "α = (S a)\nβ = (S b) @x\n"), ("b", "γ = (S c)\n\nδ = (S d) @x")]);
    let places = problems(&workspace).into_iter().map(|it| (it.line, it.in_file.unwrap()));
    assert_eq!(Vec::from_iter(places), [(2, ("a".into(), 2)), (7, ("b".into(), 3))]);
    assert_eq!(problems(&open("gncn", &[("a", "α = (S a)\nβ = (S b) @x")]))[0].in_file, None);
}

#[test]
fn files_come_apart_as_they_went_in_whatever_they_hold() {
    let (mut random, own) = (fastrand::Rng::with_seed(15), heading::line(";", "b.ttt"));
    for _ in 0..200 {
        let pieces = ["\n", "\n", " ", "(/ a b)", "; é", &own, "; ==== ", "--- "];
        let mut text = || (0..6).fold("(/ a b)".to_owned(), |it, _| it + pieces[random.usize(..8)]);
        let texts = [text(), text(), text()].map(|text| text.replace("--- ", "; --- "));
        let files = Vec::from_iter(
            ["a.ttt", "b.ttt", "a.ttt"].into_iter().zip(texts.each_ref().map(|it| &**it)),
        );
        let workspace = open("ttt", &files);
        let stored = Workspace::from_link(&workspace.to_link()).unwrap();
        assert_eq!(stored, workspace);
        let parts = parts(&stored, Editor::Rules);
        assert!(parts.iter().map(|(_, text)| text).eq(&texts), "{parts:?}");
        assert_eq!([parts[0].0, parts[2].0], ["a.ttt", "a (2).ttt"]);
    }
}

#[test]
fn a_newer_copy_replaces_only_its_own_part() {
    let workspace = open("ttt", &[("a", "(/ a b)\n"), ("b", "(/ b c)\n"), ("c", "(/ c d)")]);
    let (b, d) = (named("b"), named("d"));
    let merged = workspace.with_files(Editor::Rules, &[(&d, "new"), (&b, "")], ";").unwrap();
    let wanted = [("a", "(/ a b)\n"), ("b", ""), ("c", "(/ c d)"), ("d", "new")];
    assert_eq!(parts(&merged, Editor::Rules), wanted);
    let closed = merged.without_file(&named("a"), ";");
    assert_eq!((parts(&closed, Editor::Rules), closed.files.len()), (wanted[1..].into(), 3));
    assert_eq!(workspace.with_files(Editor::Rules, &[(&b, &heading::line(";", "c"))], ";"), None);
}

#[test]
fn a_file_whose_heading_is_deleted_is_missed_even_after_an_update() {
    let mut workspace = open("ttt", &[("a", "(/ a b)"), ("b", "(/ b c)"), ("c", "(/ c d)")]);
    assert_eq!(workspace.lost_file(Editor::Rules), None);
    workspace.rules = workspace.rules.replace("==== b", "b");
    let updated = workspace.with_files(Editor::Rules, &[(&named("c"), "")], ";").unwrap();
    let closed = workspace.without_file(&named("c"), ";");
    for workspace in [workspace, updated, closed] {
        assert_eq!(workspace.lost_file(Editor::Rules), Some(&named("b")));
        assert_eq!(workspace.text_of("b"), None);
    }
}

#[test]
fn a_text_keeps_its_name_as_long_as_it_stays() {
    let names =
        |workspace: &Workspace| Vec::from_iter(workspace.files.iter().map(|it| it.name.clone()));
    let first = open("ttt", &[("rules", "(/ a b)"), ("trees", "(S mine)")]);
    assert_eq!(names(&open_over(first.clone(), &[("more", "(S b)")])), ["rules", "more"]);
    assert_eq!(names(&open_over(first.clone(), &[("other", "(/ b c)")])), ["trees", "other"]);
    assert_eq!(names(&open_over(first, &[(PASTED, "(S b)")])), ["rules"]);
}

#[test]
fn rules_for_two_benches_are_refused() {
    let done = try_opening(Workspace::new("ttt", ""), &[("a", "(/ a b)"), ("b", "α = (S a)")]);
    assert!(matches!(&done, Made::Refused(why) if why.starts_with("b holds gNCN")), "{done:?}");
}

#[test]
fn the_names_and_encodings_of_stored_files_open_whole() {
    let file = include_str!("../../../tests/fixtures/version-1-files.treelab");
    let workspace = Workspace::parse(file).unwrap();
    assert_eq!(workspace.to_string(), file.replacen("workspace 1", "workspace 4", 1));
    let bytes = |name| workspace.file(name).unwrap().form.encode(workspace.text_of(name).unwrap());
    assert_eq!(bytes("tags.ttt").unwrap(), b"(/ NNP NN)\n");
    assert!(bytes("clauses.ttt").unwrap().ends_with(b")\0\r\0\n\0"));
    assert_eq!(bytes("news: part 1.mrg").unwrap(), b"(S (NNP Zo\xeb))");
}
