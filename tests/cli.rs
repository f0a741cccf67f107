//! What all commands share: exit statuses, messages, pipes; and `check`.

mod common;

use std::io::Read;
use std::process::{Command, Stdio};

use common::treelab;

const WORKSPACE: &str =
    "treelab workspace 1\nbench: gncn\n\n--- rules\nα = (S a) @2\n\n--- expect\naccept (S a)\n";

#[test]
fn a_bad_tree_is_reported_and_the_others_are_kept() {
    let output = treelab("draw {} --to brackets", &[&"(A a)\n(B (C c)\nD(d)"]);
    assert_eq!((output.status, output.stdout.as_str()), (2, "(A a)\n(D d)\n"));
    assert!(
        output.stderr.contains("file1:2:1") && output.stderr.contains("help: add a `)`"),
        "{}",
        output.stderr
    );
}

#[test]
fn a_limit_exits_with_3_and_is_named() {
    let output = treelab("gncn parse {} {} --budget 3", &[&"α = (S a b)", &"(S a b)"]);
    assert!(
        output.status == 3 && output.stderr.contains("limit of 3 units of work"),
        "{}",
        output.stderr
    );
}

#[test]
fn unreadable_files_are_named() {
    let (missing, binary) =
        (treelab("draw nowhere.txt", &[]), treelab("draw {}", &[b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"]));
    assert!(missing.status == 2 && missing.stderr.contains("cannot read nowhere.txt"));
    assert!(binary.status == 2 && binary.stderr.contains("not a text file"));
}

#[test]
fn a_guessed_encoding_is_mentioned_and_can_be_overridden() {
    let guessed = treelab("draw {} --to brackets", &[b"(S caf\xe9 d\xe9j\xe0)"]);
    assert!(guessed.stdout == "(S café déjà)\n" && guessed.stderr.contains("windows-1252"));
    let named = treelab("draw {} --to brackets --encoding koi8-r", &[b"(S \xc4\xc1)"]);
    assert_eq!((named.stdout.as_str(), named.stderr.as_str()), ("(S да)\n", ""));
}

#[test]
fn only_a_lack_of_budget_advises_more_of_it() {
    let advises = |command, rules: &str, input: &str| {
        let output = treelab(command, &[&rules, &input]);
        assert_eq!(output.status, 3, "{}", output.stderr);
        output.stderr.contains("--budget")
    };
    assert!(advises("ttt apply {} {} --budget 3", "(/ (A _!) (B _!))", "(A (A (A x)))"));
    assert!(!advises("ttt apply {} {}", "(/ (A _!) (A (_! _!)))", "(A x)"));
}

#[test]
fn rule_files_too_large_for_memory_are_refused() {
    let words = "(a ".repeat(2_000_001);
    let references = format!("R: {}~ a\n", "<R>".repeat(5_000)).repeat(80);
    for (command, rules, limit) in [
        ("ttt apply", &words, "4,000,000 words and brackets"),
        ("gncn parse", &words, "4,000,000 words and brackets"),
        ("stcg generate", &words, "2,500,000 words and brackets"),
        ("ttt apply", &format!("({})", "a ".repeat(2_000_000)), "2,000,000 parts"),
        ("ttt apply", &"()".repeat(800_001), "800,000 rules"),
        ("gncn parse", &"a=a\n".repeat(500_001), "500,000 rules"),
        ("stcg generate", &references, "400,000 rules and references"),
    ] {
        let output = treelab(&format!("{command} {{}} {{}}"), &[rules, &"a"]);
        assert!(output.status == 3 && output.stderr.contains(limit), "{command}: {limit}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = tempfile::tempdir().unwrap();
    for (command, rules, input) in [
        ("draw - --to brackets", "", "(S a)\n"),
        ("draw -", "", "(S a)\n"),
        ("automata run rules - --json", "Final States q\na -> q", "a\n"),
        ("gncn parse rules -", "α = (S a)", "(S a)\n"),
        ("xtop apply rules -", "q\nq.a -> b", "a\n"),
        ("ttt apply rules - --threads 1", "(/ a b)", "(S a a a a a a)\n"),
        ("ttt apply rules - --threads 3", "(/ a b)", "(S a a a a a a)\n"),
        ("stcg analyse rules - --json", "R: a ~ A", "a\n"),
    ] {
        std::fs::write(folder.path().join("rules"), rules).unwrap();
        std::fs::write(folder.path().join("input"), input.repeat(40_000)).unwrap();
        let mut child = Command::new(env!("CARGO_BIN_EXE_treelab"))
            .args(command.split(' '))
            .current_dir(&folder)
            .stdin(std::fs::File::open(folder.path().join("input")).unwrap())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{command}");
    }
}

#[test]
fn check_prints_a_line_for_each_expectation() {
    let passing = treelab("check {}", &[&WORKSPACE]);
    assert_eq!((passing.status, passing.stdout.as_str()), (0, "ok    file1:8: accept (S a)\n"));
    let failing =
        treelab("check {}", &[&format!("{WORKSPACE}given S(a)\ngives cost 3\nreject (S b)")]);
    let lines: Vec<_> = failing.stdout.lines().skip(1).collect();
    assert_eq!(
        (failing.status, &lines[..]),
        (
            1,
            &[
                "FAIL  file1:9: given S(a) gives cost 3, but it gives cost 2",
                "ok    file1:11: reject (S b)"
            ][..]
        )
    );
    // An input that is no tree must not pass for a rejected one.
    assert_eq!(treelab("check {}", &[&format!("{WORKSPACE}reject (S b")]).status, 2);
}

#[test]
fn a_mistake_in_a_workspace_has_the_files_line_number() {
    let output = treelab("check {}", &[&WORKSPACE.replace("@2", "@-2")]);
    assert!(output.status == 2 && output.stderr.contains("file1:5:11"), "{}", output.stderr);
}

#[test]
fn completions_name_benches_verbs_and_flags() {
    let script = treelab("completions bash", &[]).stdout;
    assert!(["gncn", "determinize", "--no-automaton"].iter().all(|word| script.contains(word)));
}

#[test]
fn a_word_may_be_spelt_otherwise_than_in_the_rules_and_keeps_its_spelling() {
    let trees = "(N cafe\u{301})\n(N cafe\u{301})";
    for (command, rules) in [
        ("gncn parse {} {}", "t = (N café)"),
        ("automata run {} {}", "Final States q\ncafé -> w\nN(w) -> q"),
        ("xtop apply {} {}", "q\nq.N(café) -> x"),
        ("ttt apply {} {}", "(/ café tea)"),
        ("stcg generate {} {}", "R: 1:café ~ (N 1:café)"),
    ] {
        let output = treelab(command, &[&rules, &trees]);
        assert_eq!((output.status, &*output.stderr), (0, ""), "{command}");
        assert!(
            !output.stdout.contains("rejected") && !output.stdout.starts_with("no "),
            "{}",
            output.stdout
        );
    }
    assert_eq!(
        treelab("ttt apply {} {}", &[&"(/ N M)", &trees]).stdout.trim(),
        trees.replace('N', "M")
    );
    assert_eq!(treelab("draw {} --to brackets", &[&trees]).stdout.trim(), trees);
}
