//! The verbs, and reading treebanks as a stream.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use crate::common::treelab;

const IDLE: &str = "(/ nothing here)";
const PENN: &str = "( (S (NP-SBJ-1 (NNP Łódź) (POS 's)) (, ,) (`` \") (CD 007) (NN NIL) (: ;) (SYM |) (SYM \\) (-NONE- *T*-1) ('' \") (. ?)))";

#[test]
fn every_token_comes_back_as_it_was_typed() {
    let output = treelab("ttt apply {} {}", &[&IDLE, &PENN.replace(") (", ")\n  (")]);
    assert_eq!((output.status, output.stdout), (0, format!("({}\n", &PENN[2..])));
    let lisp = treelab(
        "ttt apply {} {} --tree-format lisp",
        &[&"(/ (_!. _!.) (|,| _!.))", &"(s (a |A|) |x (y| \"a b\") ; note"],
    );
    assert_eq!(lisp.stdout, "(s (|,| |A|) |x (y| \"a b\")\n");
}

#[test]
fn all_four_notations_are_read() {
    let trees = "My trees\n# note\nS(a b)\n[S a b]\nS\n\n1\ta\t_\t_\t_\t_\t2\tx\t_\t_\n2\tS\t_\t_\t_\t_\t0\troot\t_\t_\n\n(S a\nb)";
    let output = treelab("ttt apply {} {}", &[&"(/ S T)", &trees]);
    assert_eq!(
        (output.status, output.stdout.as_str()),
        (0, "(T a b)\n(T a b)\nT\n(T a)\n(T a b)\n")
    );
}

#[test]
fn pieces_keep_their_order_in_any_encoding_and_on_any_number_of_threads() {
    let trees: String =
        (0..6_000).map(|i| format!("(S (N {i})\r\n  (V déjà été à côté))\r\n")).collect();
    let wanted: String =
        (0..6_000).map(|i| format!("(S (NP {i}) (V déjà été à côté))\n")).collect();
    let utf16: Vec<u8> =
        "\u{feff}".encode_utf16().chain(trees.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = trees.chars().map(|c| c as u8).collect();
    for (bytes, threads) in [(trees.as_bytes(), 1), (trees.as_bytes(), 3), (&utf16, 2), (&latin, 2)]
    {
        let output =
            treelab(&format!("ttt apply {{}} {{}} --threads {threads}"), &[&"(/ N NP)", &bytes]);
        assert!(output.status == 0 && output.stdout == wanted, "{}", output.stderr);
    }
}

#[test]
fn a_bad_tree_is_reported_and_the_others_are_kept() {
    let trees = format!("{}(S (A b)\n(S c))\n)\n(S (d\n(S e)\n", "(S a)\n".repeat(20_000));
    let output = treelab("ttt apply {} {}", &[&IDLE, &trees]);
    assert_eq!(output.status, 2);
    assert!(output.stdout.ends_with("(S a)\n(S (A b) (S c))\n(S e)\n"));
    assert!(
        output.stderr.contains("file2:20003:1") && output.stderr.contains("file2:20004:4"),
        "{}",
        output.stderr
    );

    let output = treelab("ttt apply {} {}", &[&"(/ (A _*) _*)", &"(A b)\n(A b c)\n(A d)"]);
    assert_eq!((output.status, output.stdout.as_str()), (2, "b\nd\n"));
    let output = treelab("ttt apply {} {} --budget 1000", &[&"(/ A (B A))", &"(A)\n(C)"]);
    assert_eq!((output.status, output.stdout.as_str()), (3, "(C)\n"));
}

#[test]
fn a_closed_pipe_ends_an_endless_stream_quietly() {
    let rules = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&rules, IDLE).unwrap();
    for threads in ["1", "2"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_treelab"));
        command.args(["ttt", "apply", "--threads", threads]).arg(rules.path()).arg("-");
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut input = child.stdin.take().unwrap();
        let feeder = std::thread::spawn(move || while input.write_all(b"(S a)\n").is_ok() {});
        child.stdout.take().unwrap().read_exact(&mut [0; 6]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty());
        feeder.join().unwrap();
    }
}

#[test]
fn each_verb_prints_one_line_of_json() {
    for (verb, wanted) in [
        ("match", r#"{"matches":false,"bindings":{}}"#),
        ("search", r#"{"hits":[{"address":"1","bindings":{"_!":["x"]},"rule":"r"}]}"#),
        ("apply", r#"{"tree":"(S (B x))","steps":1}"#),
        ("results", r#"{"results":["(B x)"]}"#),
        ("possibilities --min 1", r#"{"results":[{"tree":"(S (B x))","count":1}]}"#),
        ("best", r#"{"results":[{"tree":"(S (B x))","weight":0.5}]}"#),
        (
            "explore",
            r#"{"complete":true,"trees":[{"tree":"(S (A x))","weight":1.0,"final":false},{"tree":"(S (B x))","weight":0.5,"final":true}],"edges":[{"from":0,"to":1,"rule":"r"}]}"#,
        ),
    ] {
        let output = treelab(
            &format!("ttt {verb} {{}} {{}} --json"),
            &[&"(defrule r :weight 0.5 (/ (A _!) (B _!)))", &"(S (A x))"],
        );
        assert_eq!(output.stdout.trim_end(), wanted);
    }
}

#[test]
fn any_spacing_is_printed_with_single_spaces() {
    let trees = ["(S (NP she) (VP (V runs) (ADV-LONGER far)) () (x))", "((a b) é (a b))"];
    let spaces = ["  ", "\t", "\n ", "\u{a0}", " \u{200b}"];
    let mut input = String::new();
    let mut wanted = String::new();
    for tree in trees {
        let mut variants = vec![tree.replace(" (", "("), tree.replace(") ", ")")];
        for (at, c) in tree.char_indices().skip(1) {
            if matches!(c, ' ' | ')') || tree[..at].ends_with('(') {
                variants.extend(spaces.map(|space| [&tree[..at], space, &tree[at..]].concat()));
            }
        }
        input += &(variants.join("\n") + "\n");
        wanted += &format!("{}\n", tree.replace("she", "he")).repeat(variants.len());
    }
    assert_eq!(treelab("ttt apply {} {}", &[&"(/ she he)", &input]).stdout, wanted);
}

#[test]
fn hits_are_counted_by_a_variable_over_the_whole_file() {
    let trees = "(S (P of a) (P in b c))\n(P in)\n".repeat(4_000) + "(P at a)";
    let count = |flags: &str| {
        treelab(&format!("ttt search {{}} {{}} {flags}"), &[&"(P _!Word _*)", &trees])
    };
    assert_eq!(count("--count-by _!word --threads 3").stdout, "8000  in\n4000  of\n   1  at\n");
    let rows = [r#""a","count":4001"#, r#""","count":4000"#, r#""b c","count":4000"#];
    let rows = rows.map(|row| format!("{{\"value\":{row}}}\n")).concat();
    assert_eq!(count("--count-by _* --json").stdout, rows);
    let wrong = count("--count-by _+");
    assert!(
        wrong.status == 2
            && wrong.stderr.contains("binds `_+`; there is a choice of `_!Word` and `_*`")
    );
}

#[test]
fn a_rule_without_a_name_is_called_by_its_line_but_keeps_its_name_in_json() {
    let rules = "; note\n(/ (NP ; inner\n  (DT the) (JJ _!) (NN _!1)) x)\n(/ y y)";
    let stderr = treelab("ttt apply {} {} --stats", &[&rules, &"(S y)"]).stderr;
    assert!(stderr.contains("line 2: (/ (NP (DT the) (JJ _!) …: never fired"), "{stderr}");
    let cycling = treelab("ttt apply {} {}", &[&format!("{rules}\n(/ y z)\n(/ z y)"), &"(S y)"]);
    assert!(cycling.stderr.contains("the rule `(/ z y)` on line 6 cycles"), "{}", cycling.stderr);
    assert!(
        treelab("ttt search {} {} --json", &[&rules, &"(S y)"])
            .stdout
            .contains(r#""rule":"rule 2""#)
    );
}

#[test]
fn a_label_in_capitals_leaves_alone_a_word_that_is_spelt_otherwise() {
    let input = "(S (IN in) (TO To) (in IN))";
    for (rules, wanted) in [
        ("(/ IN P)", "(S (P in) (TO To) (P P))"),
        ("(/ (! IN TO) P)", "(S (P in) (P To) (P P))"),
        ("(/ (! IN to) P)", "(S (P in) (P P) (P P))"),
        ("(/ in P)", "(S (P P) (TO To) (P P))"),
        ("(/ (TO TO) P)", "(S (IN in) P (in IN))"),
    ] {
        assert_eq!(treelab("ttt apply {} {}", &[&rules, &input]).stdout.trim_end(), wanted);
        assert!(treelab("ttt best {} {}", &[&rules, &input]).stdout.contains(wanted), "{rules}");
    }
    let in_lisp = treelab("ttt apply {} {} --tree-format lisp", &[&"(/ IN P)", &"(IN in)"]);
    assert_eq!(in_lisp.stdout, "(P P)\n");
}
