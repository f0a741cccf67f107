//! What is kept of the workspace in view when files are opened over it.

use super::{Made, open_files};
use crate::document::{Editor, Workspace};
use crate::session::protocol::File;

const AUTOMATON: &str = "Final States q\na -> q\nf(q) -> q";

fn open(current: &Workspace, texts: &[&str], onto: Option<Editor>) -> Workspace {
    let files =
        texts.iter().map(|&text| File { name: "file".into(), bytes: text.into() }).collect();
    match open_files(current, files, onto) {
        Made::Opened(workspace, _) => *workspace,
        other => panic!("{other:?}"),
    }
}

fn own(bench: &str, input: &str) -> Workspace {
    let expect = format!("accept {input}");
    Workspace { rules: "old".into(), input: input.into(), expect, ..Workspace::new(bench, "") }
}

#[test]
fn trees_follow_only_rules_that_they_may_be_meant_for() {
    for (bench, input, rules, follows) in [
        ("gncn", "(f (f (f (f (f mine)))))", AUTOMATON, true),
        ("automata", "f(f(f(f(f(mine)))))", AUTOMATON, true),
        ("ttt", "( (S (NP a) (VP mine)))", AUTOMATON, false),
        ("automata", "and(a, mine)", AUTOMATON, false),
        ("automata", "and(a, mine)", "t = (S a)", false),
        ("gncn", "( (S (NP a) (VP mine)))", "t = (S a)", true),
        ("gncn", "(S (NP a) (VP mine))", "(/ (X _!) _!)", true),
    ] {
        let opened = open(&own(bench, input), &[rules], None);
        assert_eq!(*opened.input, if follows { input } else { "" }, "{input} under {rules}");
        assert_eq!(opened.expect.is_empty(), !follows || opened.bench != bench, "{input}");
    }
}

#[test]
fn two_rule_files_start_afresh() {
    let opened = open(&own("automata", "f(a)"), &[AUTOMATON, "Final States p\na -> p"], None);
    assert_eq!([&*opened.input, &opened.expect], ["", ""]);
    assert_eq!([opened.rules, opened.second], [AUTOMATON, "Final States p\na -> p"]);
}

#[test]
fn a_file_for_the_second_editor_joins_the_work() {
    let opened = open(&own("automata", "g(b)"), &[AUTOMATON], Some(Editor::Second));
    assert_eq!([&opened.rules, &opened.second, &*opened.input], ["old", AUTOMATON, "g(b)"]);
}

#[test]
fn a_saved_workspace_opens_even_if_its_texts_together_pass_the_limit_of_one() {
    let half = "x".repeat(crate::limits::MAX_PAGE_BYTES / 2 + 1);
    let saved =
        Workspace { notes: half.clone(), input: half.into(), ..Workspace::new("ttt", "Large") };
    assert!(open(&own("gncn", ""), &[&saved.to_string()], None) == saved);
}

const ROWS: &str = "1\ta\ta\tX\t_\t_\t0\troot\t_\t_\n2\t->\t->\tSYM\t_\t_\t1\tdep\t_\t_";

#[test]
fn a_treebank_is_never_taken_for_rules_and_conll_starts_with_its_relations() {
    for bench in crate::document::BENCHES {
        let opened = open(&own(bench, "(S a)"), &[ROWS], None);
        assert_eq!([&opened.bench, &opened.rules, &*opened.input], [bench, "old", ROWS]);
        assert_eq!(opened.options.text("dependencies"), "relations");
    }
    let mut chosen = own("ttt", ROWS);
    chosen.options.set("dependencies", "full");
    assert_eq!(open(&chosen, &[ROWS], None).options.text("dependencies"), "full");
    assert_eq!(open(&chosen, &["(/ a b)"], None).options.text("dependencies"), "full");
    let saved = own("ttt", ROWS).to_string();
    assert_eq!(open(&chosen, &[&saved], None).options.text("dependencies"), "");
}

#[test]
fn a_second_automaton_goes_to_the_second_editor() {
    let file =
        "Ops a:0 b:0\nAutomaton A\nFinal States q\na -> q\nAutomaton B\nFinal States q\nb -> q\n";
    let opened = open(&own("gncn", ""), &[file], None);
    assert_eq!(
        [&opened.rules, &opened.second],
        [file, "Ops a:0 b:0\n\nAutomaton B\nFinal States q\nb -> q"]
    );
}

#[test]
fn a_file_without_trees_is_refused_with_what_it_is() {
    for (text, message) in [("#BOS 1\nJa\tITJ\n#EOS 1", "NEGRA"), ("# a\n# b", "no tree")] {
        for bench in crate::document::BENCHES {
            let files = vec![File { name: "file".into(), bytes: text.into() }];
            let done = open_files(&own(bench, ""), files, None);
            assert!(
                matches!(&done, Made::Refused(why) if why.contains(message)),
                "{bench}: {done:?}"
            );
        }
    }
}

#[test]
fn my_name_notes_and_tests_stay_with_my_work_and_an_examples_do_not() {
    let mine =
        Workspace { title: "Thesis".into(), notes: "To do".into(), ..own("automata", "f(a)") };
    for (file, onto) in [
        ("f(f(a))", None),
        (AUTOMATON, None),
        (AUTOMATON, Some(Editor::Second)),
        (AUTOMATON, Some(Editor::further("to"))),
    ] {
        let opened = open(&mine, &[file], onto);
        assert_eq!(
            [&opened.title, &opened.notes, &opened.expect],
            ["Thesis", "To do", "accept f(a)"]
        );
    }
    for example in super::shipped().filter(|example| example.bench != "stcg") {
        let opened = open(&example, &["(S mine)"], None);
        assert_eq!(
            [&opened.title, &opened.notes, &opened.lesson, &opened.expect],
            ["file", "", "", ""]
        );
        let expect = format!("{}\nreject (S mine)", example.expect);
        assert_eq!(
            open(&Workspace { expect, ..example }, &["(S mine)"], None).expect,
            "reject (S mine)"
        );
    }
}
