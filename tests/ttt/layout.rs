//! `apply --keep-layout`.

use std::process::Command;

use fastrand::Rng;

use crate::common::treelab;

/// Random trees, spaced in every way, among comments. No comment has a capital letter.
fn treebank(random: &mut Rng, notation: &str) -> String {
    let end = ["\n", "\r\n", "\r"][random.usize(..3)];
    let mut text = String::from(if random.bool() { "\u{feff}" } else { "" });
    for id in 0..150 {
        let space = |random: &mut Rng| match random.usize(..6) {
            0 if notation == "lisp" => format!(" ; note{end}  "),
            0 | 1 if notation != "terms" => {
                format!("{end}{}", [" ", "    ", "\t"][random.usize(..3)])
            }
            2 => "  ".into(),
            _ => " ".into(),
        };
        let (open, close) = if notation == "square" { ('[', ']') } else { ('(', ')') };
        let is_wrapped = notation == "brackets" && random.bool();
        text += &format!("; id {id} (x{end}{}", if is_wrapped { "( " } else { "" });
        // For each open node, how many children are to come.
        let mut left = vec![1];
        while let Some(count) = left.pop() {
            if count == 0 {
                text += if left.is_empty() || random.u8(..5) > 0 { "" } else { " " };
                text.extend((!left.is_empty()).then_some(close));
                continue;
            }
            text += &if left.is_empty() { String::new() } else { space(random) };
            left.push(count - 1);
            if left.len() > 4 || left.len() > 1 && random.u8(..3) == 0 {
                text += ["x", "y", "é", "1.5"][random.usize(..4)];
                continue;
            }
            let label = ["A", "B", "C"][random.usize(..3)];
            text +=
                &if notation == "terms" { format!("{label}(") } else { format!("{open}{label}") };
            left.push(random.usize(1..4));
        }
        text +=
            &format!("{}{}", if is_wrapped { " )" } else { "" }, end.repeat(random.usize(1..3)));
    }
    text + "; the end"
}

#[test]
fn the_output_reads_as_the_plain_result_and_differs_only_where_it_was_rewritten() {
    let random = &mut Rng::with_seed(15);
    for notation in ["brackets", "brackets", "brackets", "brackets", "terms", "square", "lisp"] {
        let trees = treebank(random, notation);
        let apply = |rules: &str, trees: &str, flag: &str| {
            let format = if notation == "lisp" { "--tree-format lisp" } else { "" };
            let output =
                treelab(&format!("ttt apply {{}} {{}} {flag} {format}"), &[&rules, &trees]);
            assert_eq!(output.status, 0, "{rules}: {}", output.stderr);
            output.stdout
        };
        let idle = "(/ nothing here)";
        assert!(apply(idle, &trees, "--keep-layout") == trees, "{notation}");
        let relabelled = trees.replace('A', "LONG").replace('y', "z");
        assert_eq!(apply("(/ A LONG) (/ y z)", &trees, "--keep-layout"), relabelled);
        for rules in [
            "(/ (A _! _!1) (D _!1 _!))",
            "(/ (B _+ (C _*) _*1) (B _+ _*1)) (/ (A x) x)",
            "(/ (C _! _*) (D (E _! (F new)) _* _!)) (/ (B _!) _!)",
            "(/ (A _* (B _+) _*1) (A _* _+ _*1)) (/ y (G (H z) z))",
            "(/ (C x) (K))",
        ] {
            // Terms and square brackets have no list of one word.
            if rules.contains("(K)") && ["terms", "square"].contains(&notation) {
                let refused = treelab("ttt apply {} {} --keep-layout", &[&rules, &trees]);
                assert!(refused.status == 2 && refused.stdout == trees, "{notation}");
                continue;
            }
            let kept = apply(rules, &trees, "--keep-layout");
            assert_eq!(apply(idle, &kept, ""), apply(rules, &trees, ""), "{notation}: {rules}");
            assert_eq!(kept.matches("; id").count(), 150);
        }
    }
}

#[test]
fn what_is_moved_keeps_its_text_and_what_is_new_follows_the_file() {
    let trees =
        "(ROOT\r\n  (VP (V  put)\r\n    (NP (D the)\r\n        (N cat))\r\n    (PRT  out)))\r\n";
    let rules = "(/ (VP _! (NP _+) (PRT _!1)) (VP _! (PRT _!1) (OBJ (NP _+) (X y))))";
    let wanted = "(ROOT\r\n  (VP (V  put)\r\n    (PRT  out)\r\n    (OBJ\r\n      (NP (D the)\r\n        (N cat))\r\n      (X y))))\r\n";
    assert_eq!(treelab("ttt apply {} {} --keep-layout", &[&rules, &trees]).stdout, wanted);
}

#[test]
fn a_bad_tree_stays_as_it_was() {
    let output =
        treelab("ttt apply {} {} --keep-layout", &[&"(/ (A _*) _*)", &"(A b c)\n(S (A d)))\n"]);
    assert_eq!((output.status, output.stdout.as_str()), (2, "(A b c)\n(S d))\n"));
    assert_eq!(treelab("ttt apply {} {} --keep-layout --json", &[&"(/ a b)", &"a"]).status, 2);
}

#[test]
fn a_file_keeps_its_encoding_across_pieces_and_threads() {
    let trees: String =
        (0..4_000).map(|i| format!("# {i}\r\n(S (N déjà)\r\n  (V été à côté))\r\n")).collect();
    let utf16 = |text: &str| {
        "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_be_bytes).collect()
    };
    let latin = |text: &str| text.chars().map(|c| c as u8).collect();
    let folder = tempfile::tempdir().unwrap();
    for encode in [utf16 as fn(&str) -> Vec<u8>, latin] {
        std::fs::write(folder.path().join("rules"), "(/ N NP)").unwrap();
        std::fs::write(folder.path().join("trees"), encode(&trees)).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_treelab"));
        command
            .args("ttt apply rules trees --keep-layout --threads 2".split(' '))
            .current_dir(&folder);
        assert!(command.output().unwrap().stdout == encode(&trees.replace('N', "NP")));
    }
    let output = treelab(
        "ttt apply {} {} --keep-layout --encoding latin1",
        &[&"\u{feff}(/ a 木)", &"(S a)"],
    );
    assert_eq!((output.status, output.stdout.as_str()), (2, "(S a)"));
}

#[test]
fn a_very_deep_tree_is_laid_out() {
    let tree = format!("{}(B x){}\n", "(A\n ".repeat(20_000), ")".repeat(20_000));
    let output = treelab("ttt apply {} {} --keep-layout", &[&"(/ (B x) (C x y))", &tree]);
    assert!(output.stdout == tree.replace("B x", "C x y"));
}
