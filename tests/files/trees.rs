//! Other notations, what stands round the trees, and words that look like syntax.

use treelab::text::{read_tree, read_trees};

use crate::IDLE;
use crate::common::treelab;

const TWO: &str = "(S (NP ants) (VP dig))\n(S (NP elk) (VP graze))\n";
const ROWS: &str = "(dig ants)\n(graze elk)\n";

/// Each text, with its trees in brackets.
const FILES: &[(&str, &str)] = &[
    (
        "Tree('S', [Tree('NP', ['ants']), Tree('VP', ['dig'])])\nParentedTree(\"S\", [\n  Tree(u'NP', [u'elk']),\nTree('VP', ['graze']),\n])",
        TWO,
    ),
    (
        ">>> parse(text)\n[Tree('S', [('ants', 'NP'), ('dig', 'VP')]), ProbabilisticTree('S', [Tree('NP', ['elk']) (p=0.5), Tree('VP', ['graze'])]) (p=0.1)]\n>>> 1 + 1\n2",
        TWO,
    ),
    ("(S (NP ants) (VP dig)) (p=0.25)\n(S (NP elk) (VP graze)) (p=0.5)", TWO),
    ("Out[2]: Tree('X', ['it\\'s', \"a (b\", 'caf\\xe9', 7])", "(X it's \"a (b\" café 7)\n"),
    (
        "\\documentclass{article}\n\\begin{document}\nAs in [3] (see below),\nwe\n\\ex. \\begin{forest} for tree={s sep=1cm}\n[S, name=s % [not this]\n [\\textbf{NP} [ants, roof]] [VP, edge label={node[midway]{x}} [dig]]]\n\\draw[->] (s) to[out=90] (s);\n\\end{forest}\nand \\Tree [.S [.NP elk ] [ graze ].VP ] too.\n\\end{document}",
        TWO,
    ),
    (
        "[S [NP [ants, roof]] [VP [dig]]]\n[.S \\qroof{elk}.NP [.VP \\edge[roof]; \\node(v){graze}; ] ]",
        TWO,
    ),
    ("\\Forest{[NP$_i$ [{caf\\'{e}, s'il}] [$\\alpha$] [\\ss]]}", "(NP_i \"café, s'il\" α ß)\n"),
    ("a-1\tAnts dig\t(S (NP ants) (VP dig))\tgood\na-2\t[S [NP elk] [VP graze]]", TWO),
    ("1. (S (NP ants) (VP dig))\n(2) [S [NP elk] [VP graze]]", TWO),
    ("s1 (S (NP ants)\n  (VP dig))\ns2: (S (NP elk) (VP graze))", TWO),
    ("wsj_01.1\n(S (NP ants) (VP dig))\n\n-45.25\n(S (NP elk) (VP graze))", TWO),
    ("0\n(S (S 0))\nq1 (a b)\n<s>(a b)", "0\n(S (S 0))\n(q1 a b)\n(<s> a b)\n"),
    (
        "<DOC>\n<DATE>\n1998\n</DATE>\n<!-- (no\n(tree) -->\n<S ID=1>( (S (NP ants) (VP dig)) )</S><S ID=2>\n(S (NP elk) (VP graze))\n</S>\n</DOC>",
        TWO,
    ),
    (
        "/* (a\n(b) */\n(S (NP ants) (VP dig))\n/~*\nelk graze\n(X,2)\n*~/ (S (NP elk) (VP graze))",
        TWO,
    ),
    (
        "Sentence #1 (2 tokens):\n(Ants dig)\n[Text=Ants]\n(S (NP ants) (VP dig))\n\nDependency Parse:\nroot(ROOT-0, dig-2)\nSentence #2 (2 tokens):\nElk\n(S\n  (NP elk) (VP graze))",
        TWO,
    ),
    (
        "(S (NP ants) (VP dig))\n\nnsubj(dig-2, ants-1)\nroot(ROOT-0, dig-2)\n\n(S (NP elk) (VP graze))\n\nroot(ROOT-0, graze-2)",
        TWO,
    ),
    ("ants\tNNS\t2\ndig\tVBP\t0\n\nelk\tNN\t2\tSUB\ngraze\tVBP\t0\tROOT", ROWS),
    ("ants  NNS  2  SUB\ndig   VBP  0  ROOT\n\n1\telk\t2\n2\tgraze\t0", ROWS),
    (
        "<s id=1>\n1\tants\tant\tNNS\tO\t2\tnsubj\n2\tdig\tdig\tVBP\tO\t0\tROOT\n</s>\n1\telk\t2\tnsubj\n2\tgraze\t0\troot",
        ROWS,
    ),
    ("(\t-LRB-\t3\n#\t#\t3\n1\tCD\t0\n\n1\tCD\t2\nelk\tNN\t0", "(1 \"(\" #)\n(elk 1)\n"),
    ("(NP \"New\n    York\" x)\n[NP {New\nYork}]", "(NP \"New York\" x)\n(NP \"New York\")\n"),
];

#[test]
fn every_bench_reads_the_trees_and_nothing_else() {
    for (text, wanted) in FILES {
        for command in ["draw {} --to brackets", "ttt apply {} {}"] {
            let files: &[&dyn AsRef<[u8]>] =
                if command.contains("ttt") { &[&IDLE, text] } else { &[text] };
            let output = treelab(command, files);
            assert_eq!((output.status, output.stderr.as_str()), (0, ""), "{command}: {text}");
            let trees = |text| Vec::from_iter(read_trees(text).map(|it| it.unwrap().tree));
            assert_eq!(trees(&output.stdout), trees(wanted), "{command}: {text}");
        }
        for read in read_trees(text).flatten() {
            assert_eq!(read_tree(&text[read.span.range()]).unwrap(), read.tree, "{text}");
        }
        assert_eq!(treelab("ttt apply {} {} --keep-layout", &[&IDLE, text]).stdout, *text);
    }
}

#[test]
fn a_stream_reads_as_the_whole_text_does() {
    for (text, wanted) in FILES {
        let (copies, end) = (140_000 / text.len(), "\n\n# ==== next ====\n");
        let output = treelab("ttt apply {} {}", &[&IDLE, &format!("{text}{end}").repeat(copies)]);
        assert_eq!(
            (output.stderr.as_str(), output.stdout.lines().count()),
            ("", copies * wanted.lines().count()),
            "{text}"
        );
    }
}

#[test]
fn an_idle_rule_set_prints_each_odd_word_as_it_was_typed() {
    for (text, words) in [
        (
            "(X (A 1\u{a0}000) (B \u{3000}) (C 東\u{3000}京\u{3000}))",
            &["1\u{a0}000", "\u{3000}", "東\u{3000}京\u{3000}"][..],
        ),
        ("(X (A \"(\") (B \"a b\") (C \")\"))", &["(", "a b", ")"]),
        ("(X (A \\() (B f\\(x\\)) (C \\)))", &["(", "f(x)", ")"]),
        ("(X (-LRB- () (B b) (-RRB- )))", &["(", "b", ")"]),
        ("(X (LS )) (B b))", &[")", "b"]),
        ("(X (B b) (PU ())", &["b", "("]),
        ("(X (( () ($( -) () )))", &["(", "-", ")"]),
        ("(X (`` \") (SYM \\) ('' \"))", &["\"", "\\", "\""]),
    ] {
        let file = format!("{text}\n{text}\n");
        let tree = read_tree(text).unwrap();
        let leaves = tree.nodes().filter(|&it| tree.is_leaf(it)).map(|it| tree.label(it).as_str());
        assert_eq!(Vec::from_iter(leaves), words);
        assert_eq!(treelab("ttt apply {} {}", &[&IDLE, &file]).stdout, file);
        for flag in ["", "--keep-layout"] {
            let output = treelab(&format!("ttt apply {{}} {{}} {flag}"), &[&"(/ X Y)", &file]);
            assert_eq!(output.stdout, file.replace('X', "Y"));
        }
    }
    let moved =
        treelab("ttt apply {} {}", &[&"(/ (X (L _!) _*) (Y _! |a b| _*))", &"(X (L () (R )))"]);
    assert_eq!(moved.stdout, "(Y \"(\" \"a b\" (R )))\n");
}

#[test]
fn a_format_that_is_not_read_gets_one_message_with_its_name() {
    let rows = "1\tAnts\tant\tant\tNNS\tNNS\t_\t_\t2\t2\tSBJ\tSBJ\t_\t_\n2\tdig\tdig\tdig\tVBP\tVBP\t_\t_\t0\t0\tROOT\tROOT\tY\tdig.01\n\n";
    for (text, name) in [
        ("%% a corpus\n#FORMAT 3\n#BOS 1\nJa\tITJ\t--\t--\t0\n#EOS 1\n", "NEGRA"),
        (
            "<?xml version=\"1.0\"?>\n<corpus>\n<s id=\"s1\">\n<graph root=\"s1_500\">\n<terminals>\n",
            "TIGER-XML",
        ),
        ("#2:2.[9] NP(Head:Nab:狗)#，(COMMACATEGORY)\n", "Sinica"),
        (rows, "CoNLL-2008"),
        ("1\t1990\t1990\tCD\tCD\t1990\t1990\tCD\t0\tROOT\t_\n", "CoNLL-2008"),
        ("ID=a.1 PARSER=GOLD NUMPARSE=1\n(<T S 0 1> (<L N NN NN elk N>) )\n", "CCGbank"),
        ("nsubj(dig-2, ants-1)\nroot(ROOT-0, dig-2)\n", "typed dependencies"),
        ("<html>\n<p>Nothing</p>\n", "never closed"),
        ("<DOC>\n<P>Nothing\n", "no tree"),
        ("# only\n; comments\n", "no tree"),
    ] {
        let text = text.repeat(3);
        for output in [treelab("draw {}", &[&text]), treelab("ttt apply {} {}", &[&IDLE, &text])] {
            assert_eq!((output.status, output.stdout.as_str()), (2, ""), "{name}");
            let errors = Vec::from_iter(output.stderr.lines().filter(|it| it.starts_with("error")));
            assert!(errors.len() == 1 && errors[0].contains(name), "{}", output.stderr);
        }
    }
}

#[test]
fn a_broken_tree_in_any_notation_spares_the_next() {
    for broken in [
        "Tree('S', ['a'",
        "Tree('S', ['a' 'b'])",
        "\\Tree [.S a",
        "\\begin{forest}[S [a]\\end{forest}",
        "\\begin{forest}[S [a]]]\\end{forest}",
        "\\begin{forest}[S [a]]",
    ] {
        let good = if broken.starts_with('T') { "Tree('T', ['b'])" } else { "\\Tree [.T b ]" };
        let output = treelab("draw {} --to brackets", &[&format!("{broken}\n{good}")]);
        assert_eq!((output.status, output.stdout.as_str()), (2, "(T b)\n"), "{broken}");
    }
}

#[test]
fn depth_is_no_obstacle_in_any_notation() {
    const DEPTH: usize = 50_000;
    for (start, open, close) in [
        ("", "Tree('A', [", "])"),
        ("\\Tree ", "[.A ", " ]"),
        ("\\begin{forest}", "[A ", "]"),
        ("", "(\"a b\" ", ")"),
    ] {
        let end = if start.contains("forest") { "\\end{forest}" } else { "" };
        let text = format!("{start}{}{}{end}", open.repeat(DEPTH), close.repeat(DEPTH));
        assert_eq!(read_tree(&text).unwrap().node_count(), DEPTH);
    }
}
