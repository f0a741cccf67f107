//! Encodings and the notations that are both read and written.

use treelab::text::{DecodeError, Severity, TreeFormat, decode, read_tree, read_trees, write_tree};
use treelab::tree::{Label, NodeId, Tree};

/// Each tree in brackets, and each diagnostic with the text that it points at.
fn read(text: &str) -> Vec<String> {
    read_trees(text)
        .map(|read| match read {
            Ok(read) => {
                assert_eq!(read_tree(&text[read.span.range()]).unwrap(), read.tree);
                write_tree(&read.tree, TreeFormat::Brackets)
            }
            Err(error) => format!("{:?} at `{}`", error.severity, &text[error.span.range()]),
        })
        .collect()
}

fn labels(text: &str) -> Vec<String> {
    let tree = read_tree(text).unwrap();
    tree.nodes().map(|node| tree.label(node).to_string()).collect()
}

#[test]
fn the_content_decides_the_notation() {
    let clean = "(S (NP she) (VP runs))";
    for text in [
        clean,
        "( (S\n  (NP she)\n  (VP runs)) )",
        "(S\n(NP she)\n(VP runs))",
        "S(NP(she) VP(runs))",
        "S (NP(she), VP(runs)) # 0.5",
        "[S [NP she] [VP [runs]]]",
        "(S\u{a0}(NP she)\t(VP runs))",
    ] {
        assert_eq!(read(text), [clean], "{text}");
    }
    assert_eq!(read("a\n\n# note\nf(a,b)\n(g a) (g b)"), ["a", "(f a b)", "(g a)", "(g b)"]);
}

#[test]
fn treebank_punctuation_stays_as_typed() {
    let text = r#"(S (`` ") (NN 1\/2) ('' ") (, ,) (# #) (SYM \) (: ;) (NN "dog"))"#;
    assert_eq!(
        labels(text),
        [
            "S", "``", "\"", "NN", "1\\/2", "''", "\"", ",", ",", "#", "#", "SYM", "\\", ":", ";",
            "NN", "\"dog\""
        ]
    );
    assert_eq!(labels("S(CD(1,214) ,(,) NN(x))"), ["S", "CD", "1,214", ",", ",", "NN", "x"]);
}

#[test]
fn labels_may_hold_brackets_and_spaces() {
    assert_eq!(
        labels(r#"(X "New York" “San José” \( f\(x\) ")" ":-)")"#),
        ["X", "New York", "San José", "(", "f(x)", ")", ":-)"]
    );
    assert_eq!(labels("[NP {New York} f(x)]"), ["NP", "New York", "f(x)"]);
    assert_eq!(labels("( (A a) (B b) )"), ["", "A", "a", "B", "b"]);
}

#[test]
fn tiburon_keeps_quotes_and_commas() {
    let text = "% TYPE TREE\nA(b,c \"ran off\" \"\"\" \")\"(x)) # 1";
    let tree = read_trees(text).in_tiburon_spelling().single().unwrap().tree;
    let labels: Vec<_> = tree.nodes().map(|node| tree.label(node).as_str()).collect();
    assert_eq!(labels, ["A", "b,c", "\"ran off\"", "\"\"\"", "\")\"", "x"]);
}

#[test]
fn a_bad_tree_does_not_take_the_others_with_it() {
    assert_eq!(
        read("(A a)\n(B (C c)\n(D d)\n(E\n  e)"),
        ["(A a)", "Error at `(B`", "(D d)", "(E e)"]
    );
    assert_eq!(
        read("(A a))\nf(a\n(B b) c\ng(a)"),
        ["(A a)", "Error at `)`", "Error at `f(`", "(B b)", "Error at `c`", "(g a)"]
    );
    assert_eq!(
        read("My trees (draft)\n(A a)\ntwo words"),
        ["Warning at `My trees (draft)`", "(A a)", "Error at `words`"]
    );
}

#[test]
fn conllu_skips_ranges_and_empty_nodes() {
    let row =
        |id: &str, form: &str, head: &str| format!("{id}\t{form}\t_\t_\t_\t_\t{head}\tdep\t_\t_\n");
    let sentence = [
        row("1-2", "don't", "_"),
        row("1", "do", "3"),
        row("2", "n't", "3"),
        row("3", "go", "0"),
        row("3.1", "x", "_"),
    ]
    .concat();
    let text = format!("# text = don't go\n{sentence}\n# two\n{sentence}{}", row("1", "a", "1"));
    assert_eq!(read(&text), ["(go do n't)", "(go do n't)", "Error at `1`"]);
    assert_eq!(read(&sentence.replace('\t', "  ")), ["(go do n't)"]);
}

#[test]
fn printing_then_reading_gives_the_same_tree() {
    let pieces = [
        "a", "NP", "(", ")", "[", "]", "{", "}", "\"", "“", "”", "\\", " ", ",", "#", "%", ";",
        "한", "1", "/", "\u{a0}",
    ];
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..20_000 {
        let tree: Tree = Tree::unfold(0, |depth| {
            let label: String =
                (0..random.usize(0..4)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            (Label::from(label), vec![depth + 1; if depth < 2 { random.usize(0..3) } else { 0 }])
        });
        for format in [TreeFormat::Brackets, TreeFormat::Terms, TreeFormat::Square] {
            let text = write_tree(&tree, format);
            assert_eq!(read_tree(&text).as_ref(), Ok(&tree), "{text}");
        }
    }
    let tree = read_tree("(saw I (man the \"very old\"))").unwrap();
    assert_eq!(read_tree(&write_tree(&tree, TreeFormat::Conllu)).unwrap(), tree);
}

#[test]
fn depth_is_no_obstacle_and_size_has_a_named_limit() {
    let deep = format!("{}a{}", "(A ".repeat(100_000), ")".repeat(100_000));
    let tree = read_tree(&deep).unwrap();
    assert_eq!((tree.height(), tree.size(NodeId::ROOT)), (100_000, 100_001));
    assert_eq!(write_tree(&tree, TreeFormat::Brackets), deep);
    let error = read_tree(&format!("f({})", "a ".repeat(2_000_000))).unwrap_err();
    assert_eq!(
        (error.severity, error.message.contains("2,000,000 nodes")),
        (Severity::Limit, true)
    );
}

#[test]
fn files_decode_as_people_save_them() {
    let clean = "(S (NP café) (VP déjà été))\n(A a)\n";
    let windows = clean.replace('\n', "\r\n");
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{windows}");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked),
        utf16(&windows),
        clean.replace('\n', "\r").into_bytes(),
    ] {
        assert_eq!(decode(bytes, None).map(|d| (d.text, d.guessed)), Ok((clean.into(), None)));
    }
    let latin1: Vec<u8> = clean.chars().map(|c| c as u8).collect();
    assert_eq!(
        decode(latin1, None).map(|d| (d.text, d.guessed)),
        Ok((clean.into(), Some("windows-1252")))
    );
    let archive = decode(b"PK\x03\x04\0\0\0\0\xff\x01".to_vec(), None);
    assert!(matches!(archive, Err(DecodeError::Binary { line: 1, .. })));
    assert_eq!(decode(b"(\x1b[1;32mA\x1b[0m a)".to_vec(), None).unwrap().text, "(A a)");
    let named = decode(b"\xa6\xc1 = (S A\xa1\xfd)".to_vec(), Some("gbk"));
    assert_eq!(named.unwrap().text, "α = (S A↓)");
    let damaged = decode([clean.as_bytes(), b"(B \xff)"].concat(), None);
    assert!(matches!(
        damaged,
        Err(DecodeError::Malformed { encoding: "UTF-8", line: 3, column: 4, .. })
    ));
}
