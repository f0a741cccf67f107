//! Every bench reads all that `draw` writes.

use fastrand::Rng;
use treelab::draw;
use treelab::text::{TreeFormat, read_tree, read_trees, write_tree};
use treelab::tree::{Label, Tree};
use treelab::workspace::Workspace;

use crate::IDLE;
use crate::common::treelab;

const PIECES: [&str; 34] = [
    "a", "NP", "1", "(", ")", "[", "]", "{", "}", "\"", "“", "”", "'", "\\", " ", ",", ".", "#",
    "%", ";", "|", "<", ">", "/", "*", "$", "_", "é", "ǎ", "β", "한", "roof", "\u{a0}", "\u{3000}",
];

/// Each has at least two nodes.
fn trees(pieces: &[&str], seed: u64) -> Vec<Tree> {
    let mut random = Rng::with_seed(seed);
    let mut node = |depth: usize| {
        let label: String =
            (0..random.usize(1..4)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        (Label::from(label), vec![depth + 1; random.usize([1..4, 0..3, 0..1][depth].clone())])
    };
    // A file whose first tree is all punctuation is refused as being in some other notation.
    let first = treelab::text::read_tree("(NP a)").unwrap();
    [first].into_iter().chain((0..1_500).map(|_| Tree::unfold(0, &mut node))).collect()
}

/// Each text, with the trees that it holds.
fn files() -> Vec<(String, Vec<Tree>)> {
    let written = |format, trees: Vec<Tree>| {
        (trees.iter().map(|it| write_tree(it, format) + "\n").collect(), trees)
    };
    // LaTeX has one kind of space, and CoNLL-U trims its columns.
    let in_latex = trees(&PIECES[..32], 4);
    let without_space = Vec::from_iter(PIECES.into_iter().filter(|it| *it != " "));
    vec![
        written(TreeFormat::Brackets, trees(&PIECES, 1)),
        written(TreeFormat::Terms, trees(&PIECES, 2)),
        written(TreeFormat::Square, trees(&PIECES, 3)),
        (draw::forest(&in_latex), in_latex),
        written(TreeFormat::Conllu, trees(&without_space, 5)),
    ]
}

fn assert_reads_as(text: &str, wanted: &[Tree]) {
    let mut reader = read_trees(text);
    for tree in wanted {
        let read = reader.next().unwrap().unwrap_or_else(|it| panic!("{it}: {tree}"));
        assert_eq!(read.tree, *tree, "{}", &text[read.span.range()]);
    }
    assert!(reader.next().is_none());
}

#[test]
fn the_common_reader_and_ttt_give_the_same_trees_back() {
    for (text, trees) in files() {
        assert_reads_as(&text, &trees);
        let output = treelab("ttt apply {} {}", &[&IDLE, &text]);
        assert_eq!(output.status, 0, "{}", output.stderr);
        assert_reads_as(&output.stdout, &trees);
    }
}

#[test]
fn xtop_reads_the_same_shapes_with_tiburons_quotes() {
    let letters = |label: &str| String::from_iter(label.chars().filter(|c| !"\"“”\\".contains(*c)));
    for (text, trees) in files() {
        for (read, tree) in read_trees(&text).in_tiburon_spelling().zip(&trees) {
            let read = read
                .unwrap_or_else(|it| panic!("{it}: {}", write_tree(tree, TreeFormat::Terms)))
                .tree;
            assert_eq!(read.map(|_, it| letters(it)), tree.map(|_, it| letters(it)), "{tree}");
        }
    }
}

#[test]
fn the_page_finds_each_tree_on_every_bench() {
    let benches = [
        ("automata", "Final States q\nz -> q"),
        ("gncn", "t = (z z)"),
        ("xtop", "q\nq.z -> z"),
        ("ttt", IDLE),
        ("stcg", "R: 1:z ~ (z 1:z)"),
    ];
    for (text, trees) in files() {
        for (bench, rules) in benches {
            let file = format!(
                "treelab workspace 1\nbench: {bench}\n--- rules\n{rules}\n--- input\n{text}"
            );
            let outcomes = Workspace::parse(&file)
                .unwrap()
                .outcomes()
                .unwrap_or_else(|it| panic!("{bench}: {it}"));
            for (outcome, tree) in outcomes.iter().zip(&trees) {
                assert_eq!(
                    read_tree(&outcome.input).as_ref(),
                    Ok(tree),
                    "{bench}: {}",
                    outcome.input
                );
                assert!(
                    !outcome.error && !outcome.summary.contains("analys"),
                    "{bench}: {outcome:?}"
                );
            }
            assert_eq!(outcomes.len(), trees.len(), "{bench}");
        }
    }
}
