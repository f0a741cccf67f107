//! Exports are read back by an XML parser, LaTeX and Graphviz, with labels that could break them.

mod common;

use std::process::Command;

use common::treelab;
use treelab::text::read_tree;
use treelab::workspace::{Format, Workspace};

const LABELS: [&str; 12] = [
    "<b>&amp;",
    "$x_1%",
    "=1+1",
    "a]b",
    "{a,b=c}",
    "\\input",
    "#~^|",
    "a\"b",
    "한국어",
    "العربية",
    "汉字",
    "x\u{301}",
];

/// A gapped group, with annotations, over all the awkward labels.
fn awkward(labels: &[&str]) -> Workspace {
    let words = labels
        .iter()
        .map(|label| format!("\"{}\"", label.replace('\\', "\\\\").replace('"', "\\\"")))
        .collect::<Vec<_>>()
        .join(" ");
    let rules = format!("<i>&_% = (S (A {words}))\nβ1 = (A A* b)");
    let text = format!(
        "treelab workspace 1\nbench: gncn\ntitle: <script>\noption sets: on\n--- rules\n{rules}\n--- input\n(S (A (A {}) b))\n=1+1",
        labels.join(" ")
    );
    Workspace::parse(&text).unwrap()
}

/// Runs a program on a file and returns what it prints.
fn compile(program: &str, arguments: &[&str], source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("source"), source).unwrap();
    let output = Command::new(program)
        .args(arguments)
        .arg("source")
        .current_dir(&folder)
        .output()
        .unwrap_or_else(|error| panic!("{program}: {error}; scripts/test installs it"));
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(
        output.status.success(),
        "{printed}{}\n{source}",
        String::from_utf8_lossy(&output.stderr)
    );
    printed
}

fn latex(program: &str, preamble: &str, body: &str) {
    let document = format!(
        "\\documentclass{{article}}\\usepackage{{forest}}\\tracinglostchars=3\n{preamble}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    );
    assert!(
        compile(
            program,
            &["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape"],
            &document
        )
        .contains("Output written")
    );
}

fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse_with_options(
        svg,
        roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() },
    )
    .unwrap();
    let whole = |element: roxmltree::Node| {
        element
            .descendants()
            .filter(roxmltree::Node::is_text)
            .filter_map(|text| text.text())
            .collect()
    };
    document.descendants().filter(|node| node.has_tag_name("text")).map(whole).collect()
}

#[test]
fn svg_holds_labels_groups_and_annotations_as_text() {
    let texts = texts(&awkward(&LABELS).export(Format::Svg).unwrap());
    for wanted in LABELS.iter().chain(&["<i>&_% @1", "β1+<i>&_%.1"]) {
        assert!(texts.iter().any(|text| text == wanted), "{wanted} in {texts:?}");
    }
}

#[test]
fn graphviz_draws_the_labels_as_typed() {
    let texts = texts(&compile("dot", &["-Tsvg"], &awkward(&LABELS).export(Format::Dot).unwrap()));
    for wanted in LABELS.iter().chain(&["[<i>&_% @1]"]) {
        assert!(texts.iter().any(|text| text == wanted), "{wanted} in {texts:?}");
    }
}

#[test]
fn latex_sets_every_character() {
    latex("pdflatex", "", &awkward(&LABELS[..8]).export(Format::Forest).unwrap());
    let fonts = "\\usepackage{fontspec}\\newcommand{\\ltr}{\\fontspec{Noto Sans CJK KR}}\\newcommand{\\rtl}{\\fontspec[Script=Arabic]{Noto Sans Arabic}}\
                 \\newcommand{\\treelabscript}[2]{{\\csname #1\\endcsname #2}}";
    latex("xelatex", fonts, &awkward(&LABELS).export(Format::Forest).unwrap());
}

#[test]
fn every_engine_sets_latin_and_greek_with_no_further_package() {
    let forest = |labels: &[String]| {
        let trees = labels.iter().map(|label| read_tree(&format!("(S \"{label}\")")).unwrap());
        treelab::draw::forest(&trees.collect::<Vec<_>>())
    };
    let words = "się það « Ω λόγος Ἀθῆναι ᾠδή știință người Việt ở ħobż kṛṣṇa e\u{301} „ja“ x₁ €";
    let words = forest(&words.split(' ').map(String::from).collect::<Vec<_>>());
    assert!(!words.contains("treelabscript"), "{words}");

    // Whatever is not handed to a font of the user's has to compile.
    let blocks = ['¡'..='ʯ', 'Ͱ'..='Ͽ', 'Ḁ'..='⏿', '⟨'..='⟿'].into_iter().flatten();
    let set: Vec<char> =
        blocks.filter(|c| !forest(&[format!("x{c}x")]).contains("treelabscript")).collect();
    let missing: Vec<char> =
        ('¡'..='ž').chain('Ά'..='ώ').filter(|c| c.is_alphabetic() && !set.contains(c)).collect();
    assert_eq!(missing, [] as [char; 0]);
    let lines: Vec<String> = set.chunks(40).map(String::from_iter).collect();
    for program in ["pdflatex", "xelatex"] {
        latex(program, "", &(words.clone() + &forest(&lines)));
    }
}

#[test]
fn each_bench_exports_a_middle_and_a_last_step() {
    let (mut forests, examples) =
        (String::new(), format!("{}/www/examples", env!("CARGO_MANIFEST_DIR")));
    for folder in std::fs::read_dir(examples).unwrap() {
        let mut files: Vec<_> = std::fs::read_dir(folder.unwrap().path())
            .unwrap()
            .map(|file| file.unwrap().path())
            .collect();
        files.sort();
        for text in files
            .iter()
            .map(|file| std::fs::read_to_string(file).unwrap())
            .filter(|text| !text.contains("--- task"))
            .step_by(2)
        {
            for step in [3, 9_999] {
                let export = |format: &str| {
                    treelab(&format!("export {{}} --to {format} --step {step}"), &[&text]).stdout
                };
                assert!(!texts(&export("svg")).is_empty(), "{text}");
                compile("dot", &["-Tcanon"], &export("dot"));
                forests += &(export("forest") + "\\clearpage\n");
            }
        }
    }
    latex("pdflatex", "", &forests);
}

#[test]
fn a_handout_has_every_step_and_no_markup_from_the_user() {
    let workspace = awkward(&LABELS);
    let handout = workspace.export(Format::Handout).unwrap();
    assert_eq!(
        handout.matches("<figcaption>").count(),
        workspace.step().unwrap().steps + 1,
        "one introduces adjunction"
    );
    assert!(!handout.contains("<script>") && !handout.contains("<i>") && !handout.contains("<b>&"));
}

#[test]
fn results_are_data_and_never_formulas() {
    let workspace = awkward(&["a\"b"]);
    let csv = "\u{feff}number,input,accepted,summary,result\r\n1,\"(S (A (A a\"\"b) b))\",true,\"cost 2\",\"cost 2\"\r\n2,\"'=1+1\",false,\"no cover\",\"\"\r\n";
    assert_eq!(workspace.export(Format::Csv).unwrap(), csv);
    let json: serde_json::Value =
        serde_json::from_str(&workspace.export(Format::Json).unwrap()).unwrap();
    assert_eq!((&json[0]["results"][0], &json[1]["input"]), (&"cost 2".into(), &"=1+1".into()));
    assert_eq!(
        workspace.export(Format::Text).unwrap(),
        "1. (S (A (A a\"b) b))\n   cost 2\n2. =1+1\n   no cover\n"
    );
}

/// Where each label of a drawn tree is.
fn places(command: &str, tree: &str) -> impl Fn(&str) -> (f32, f32) + use<> {
    let svg = treelab(command, &[&tree]).stdout;
    move |label| {
        let document = roxmltree::Document::parse(&svg).unwrap();
        let group = document
            .descendants()
            .find(|node| node.is_text() && node.text() == Some(label))
            .unwrap()
            .ancestors()
            .nth(2)
            .unwrap();
        let (x, y) = group
            .attribute("transform")
            .unwrap()
            .trim_start_matches("translate(")
            .trim_end_matches(')')
            .split_once(' ')
            .unwrap();
        (x.parse().unwrap(), y.parse().unwrap())
    }
}

#[test]
fn words_can_share_a_baseline_and_run_from_right_to_left() {
    let tree = "(S she (VP (V runs)))";
    assert!(places("draw {}", tree)("she").1 < places("draw {}", tree)("runs").1);
    assert_eq!(
        places("draw {} --baseline", tree)("she").1,
        places("draw {} --baseline", tree)("runs").1
    );
    let arabic = places("draw {}", "(S (V كتب) (NP الولد))");
    assert!(arabic("كتب").0 > arabic("الولد").0);
}

#[test]
fn arcs_over_words_are_exported_with_every_label() {
    let labels = &LABELS[..8];
    let row = |(i, label): (usize, &&str)| {
        format!("{}\t{label}\t_\t{label}\t_\t_\t{}\t{label}\t_\t_\n", i + 1, (i + 2) % 9)
    };
    let rows = String::from_iter(labels.iter().enumerate().map(row));
    let draw = |flags: &str| {
        treelab(&format!("draw {{}} --dependencies relations {flags}"), &[&rows]).stdout
    };
    let drawn = texts(&draw(""));
    assert!(
        labels.iter().all(|label| drawn.iter().filter(|it| it == label).count() == 3),
        "{drawn:?}"
    );
    assert_ne!(draw(""), draw("--arcs off"));
    assert_eq!(
        read_tree(&draw("--to forest")).unwrap(),
        read_tree(&draw("--to brackets")).unwrap()
    );
    let tikz = draw("--to forest --arcs on");
    assert!(tikz.contains("tikzpicture"));
    latex("pdflatex", "", &tikz);
}
