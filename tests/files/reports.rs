//! An input that has no result is reported, and keeps its place.

use crate::common::treelab;

const ROWS: &str = "1\tDogs\t_\t_\t_\t_\t2\t_\t_\t_\n2\tbark\t_\t_\t_\t_\t0\t_\t_\t_\n";

fn workspace(bench: &str, rules: &str, input: &str) -> String {
    format!("treelab workspace 1\nbench: {bench}\n--- rules\n{rules}\n--- input\n{input}\n")
}

#[test]
fn the_treebank_export_keeps_to_one_notation_and_names_what_it_left() {
    for (bench, rules, input, why, status) in [
        ("xtop", "q\nq.bark(Dogs) -> bark(Dogs now)", ROWS, "no sentence in CoNLL", 2),
        ("gncn", "t = (bark Dogs) => (\"\" bark Dogs)", ROWS, "no sentence in CoNLL", 2),
        ("xtop", "q\nq.a(b) -> b(a)", "<a><b/></a>", "XML is read, but not written", 2),
        ("gncn", "t = (a b) => (b a)", "\\Tree [.a c ]", "there is no cover", 0),
        ("xtop", "q\nq.a(b) -> b(a)", "a(c)", "there is no output", 0),
        ("ttt", "(/ (A b) (B))", "A(b)", "no node in terms", 2),
        ("ttt", "(/ (A _!) (A (s _!)))", "(A b)", "still firing", 3),
        ("ttt", "(/ b c)", "(A (b)", "never closed", 2),
    ] {
        let output = treelab("export {} --to treebank", &[&workspace(bench, rules, input)]);
        assert_eq!((&*output.stdout, output.status), (input, status), "{rules}");
        assert!(output.stderr.contains(why), "{rules}: {}", output.stderr);
    }
}

#[test]
fn the_library_refuses_a_treebank_with_gaps_unless_it_is_asked_for_them_too() {
    use treelab::workspace::{Format, Workspace};
    let text = workspace("xtop", "q\nq.a(b) -> b(a)", "a(b)\na(c)");
    let workspace = Workspace::parse(&text).unwrap();
    let refusal = workspace.export(Format::Treebank).unwrap_err().to_string();
    assert_eq!(refusal, "Input 2 stays as it was: there is no output");
    let treebank = workspace.treebank().unwrap();
    assert_eq!((&*treebank.text, treebank.left_out[0].0), ("b(a)\na(c)", 2));
}

#[test]
fn with_json_every_input_has_one_line() {
    let trees = "(S (A a))\n(S (A a)\n(S (A a))\n(S (A a))";
    let grammar = "q\nq -> S(A(a))";
    for (command, rules) in [
        ("automata run", grammar),
        ("automata pump", grammar),
        ("gncn parse", "t = (S (A a))"),
        ("gncn transfer", "t = (S (A a))"),
        ("xtop apply", "q\nq.S(A(a)) -> b"),
        ("xtop weigh", grammar),
        ("stcg generate", "R: yes ~ (S (A a))"),
        ("ttt apply", "(/ a b)"),
        ("ttt search", "a"),
        ("ttt best", "(/ a b)"),
    ] {
        let errors = |trees: &str, flags: &str| {
            let output = treelab(&format!("{command} {{}} {{}} --json {flags}"), &[&rules, &trees]);
            let line = |line| serde_json::from_str::<serde_json::Value>(line).unwrap();
            Vec::from_iter(output.stdout.lines().map(|text| line(text)["error"].is_string()))
        };
        assert_eq!(errors(trees, ""), [false, true, false, false], "{command}");
        assert_eq!(errors("(S (A a)))\nS(A(a)\nS(A(a))", ""), [false, true, false], "{command}");
        if command != "xtop weigh" {
            assert_eq!(errors("(S (A a))\n(S (A a))", "--budget 0"), [true; 2], "{command}");
        }
    }
}

#[test]
fn a_test_does_not_pass_on_what_was_never_decided() {
    let endless = workspace("ttt", "(/ (A _!) (A (s _!)))", "");
    let idle =
        workspace("xtop", "h(b) = b", "") + "--- from\nS -> a | f(S)\n--- to\nS -> c | f(S)\n";
    for (workspace, test, status) in [
        (&endless, "accept (A b)", 3),
        (&endless, "reject (A b)", 3),
        (&idle, "typecheck holds", 1),
        (&idle, "typecheck fails", 1),
    ] {
        let output = treelab("check {}", &[&format!("{workspace}--- expect\n{test}")]);
        assert!(
            output.stdout.starts_with("FAIL") && output.status == status,
            "{test}: {}",
            output.stdout
        );
    }
}
