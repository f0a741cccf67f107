//! Files that are nearly in a notation of ours, and files that say how they are to be read.

use crate::common::treelab;

#[test]
fn trees_of_other_tools_get_one_message_and_no_trees() {
    for foreign in [
        "((ash,elm),(oak,yew));\n((a,b),c);",
        "[&R] ((A:1,B:1):1,C:2);",
        "('+', 1, 2)",
        "{\n  \"a\": {\n    \"b\": 1\n  }\n}",
        "(A:0.1,B:0.2,(C:0.3,D:0.4):0.5);",
        r#"["add", ["num", "1"], ["num", "2"]]"#,
        "('S', ('NP', 'she'), ('VP', 'runs'))",
        "{\n \"name\": \"S\",\n \"children\": [\n  {\"name\": \"N\"}\n ]\n}",
        "(document [0, 0] - [1, 0]\n  (pair [0, 1] - [0, 7]))",
        "Module(body=[Expr(value=Name(id='x'))], type_ignores=[])",
    ] {
        for output in [
            treelab("draw {} --to brackets", &[&foreign]),
            treelab("ttt apply {} {}", &[&"(/ a b)", &foreign]),
        ] {
            assert_eq!((output.status, &*output.stdout), (2, ""), "{foreign}");
            assert_eq!(output.stderr.matches("error:").count(), 1, "{}", output.stderr);
        }
    }
    for tree in [
        "(S (CD 1,000) (, ,) (NN Note:))",
        "(S \"Paris, Texas\" \"a, b\")",
        "(ROOT (NN Note:) (UH well,))",
        "a7\t(S\t(N\train))",
        "f([p|q], g[x](a))",
        "[S {New York} {a b}]",
    ] {
        assert_eq!(treelab("draw {} --to terms", &[&tree]).stderr, "", "{tree}");
    }
    assert_eq!(treelab("draw {} --to terms --tree-format brackets", &[&"((a,b),c,d)"]).status, 0);
}

#[test]
fn declared_columns_are_read_and_written_back_in_a_workspace_too() {
    let table = "# global.columns = ID FORM HEAD DEPREL UPOS\n1\tBats\t2\tnsubj\tNOUN\n2\tfly\t0\troot\tVERB\n";
    let wanted = table.replace("NOUN", "PROPN");
    let command = "ttt apply {} {} --keep-layout --dependencies relations";
    assert_eq!(treelab(command, &[&"(/ NOUN PROPN)", &table]).stdout, wanted);
    let workspace = format!(
        "treelab workspace 2\nbench: ttt\noption dependencies: relations\n--- rules\n(/ NOUN PROPN)\n--- input\n{table}"
    );
    assert_eq!(
        treelab("export {} --to treebank", &[&workspace]).stdout.trim_end(),
        wanted.trim_end()
    );
    let search = treelab("ttt search {} {}", &[&"(nsubj _*)", &table]);
    assert!(search.stderr.contains("--dependencies relations"), "{}", search.stderr);
    assert_eq!(treelab("draw {}", &[&table.replace(" HEAD", " X")]).status, 2);
    assert_eq!(treelab("draw {}", &[&table.replace('\t', ";")]).status, 2);
}

#[test]
fn a_pattern_of_tregex_is_named() {
    for pattern in ["VP < PP", "NP < (PP < IN)", "(VP << /^VB/)", "VP<PP", "NP=n $+ VP\nS !< NP"] {
        let output = treelab("ttt search {} {}", &[&pattern, &"(VP (PP a))"]);
        assert!(output.status == 2 && output.stderr.contains("Tregex"), "{pattern}");
    }
    for pattern in ["(_!1 < _!2)", "(a < b)", "NP VP", "(where? (_!1 _!2) (< _!1 _!2))"] {
        assert_eq!(treelab("ttt search {} {}", &[&pattern, &"(1 < 2)"]).status, 0, "{pattern}");
    }
}

#[test]
fn two_spellings_of_a_letter_are_one_label_and_a_file_keeps_its_own() {
    for [one, other] in [["café", "cafe\u{301}"], ["cafe\u{301}", "café"]] {
        let tree = format!("(N {other})");
        for (command, rules, input, wanted) in [
            ("automata run", format!("Final States q\n{one} -> p\nN(p) -> q"), &*tree, "accepted"),
            (
                "automata run",
                format!("S -> N({one}, {one}) | N({other})\n{one} -> x"),
                "(N x)",
                "accepted",
            ),
            ("gncn parse", format!("t = (N {one})"), &tree, "cost"),
            ("xtop apply", format!("q\nq.N({one}) -> ok"), &tree, "ok"),
            ("xtop weigh", format!("S -> '{one}' 'x' [0.5]"), &format!("{other} x"), "0.5"),
            ("ttt apply", format!("(/ {one} ok)"), &tree, "(N ok)"),
            ("ttt apply", format!("(defregex c? \"{one}\") (/ c? ok)"), &tree, "(N ok)"),
            ("ttt apply", "(/ (_!. _!.) ok)".into(), &format!("({one} {other})"), "ok"),
            ("ttt apply --keep-layout", "(/ N M)".into(), &tree, &format!("(M {other})")),
        ] {
            let output = treelab(&format!("{command} {{}} {{}}"), &[&rules, &input]);
            assert!(
                output.stdout.starts_with(wanted) && output.stderr.is_empty(),
                "{rules}: {}{}",
                output.stdout,
                output.stderr
            );
        }
        let workspace = format!(
            "treelab workspace 1\nbench: xtop\n--- rules\nq\nq.a -> {one} x\n--- expect\ngiven a\ngives {other} x"
        );
        assert_eq!(treelab("check {}", &[&workspace]).status, 0);
    }
}

#[test]
fn xml_is_checked_as_xml_says() {
    let run = |dtd: &str, document: &str| treelab("automata run {} {}", &[&dtd, &document]);
    let dtd = "<!ELEMENT memo (to, sig)>\n<!ELEMENT to (#PCDATA)>\n<!ELEMENT sig EMPTY>";
    for (document, wanted) in [
        ("<memo><to>(see (a) above)</to><sig/></memo>", "accepted in memo\n"),
        ("<?page (1)?>\n<memo><to/><sig/></memo>\n<?page 2?>\n", "accepted in memo\n"),
        (
            "<!DOCTYPE memo [<!ENTITY s '<sig/>'><!ENTITY all '<to/>&s;'>]><memo>&all;</memo>",
            "accepted in memo\n",
        ),
        ("<!DOCTYPE memo SYSTEM 'memo.dtd'>\n<sig/>", "names memo as its root"),
        ("\n\n<memo>\n<sig/>\n</memo>", "child 1 should be to, but is sig (line 3)"),
    ] {
        let output = run(dtd, document);
        assert!(
            output.stdout.contains(wanted) && output.stdout.lines().count() == 1,
            "{}{}",
            output.stdout,
            output.stderr
        );
    }
    for document in [
        "<memo a='1' a='2'/>",
        "<to>&nothing;</to>",
        "<to>]]></to>",
        "<to><1/></to>",
        "<!DOCTYPE to [<!ENTITY e '&e;'>]><to>&e;</to>",
    ] {
        let output = run(dtd, document);
        assert_eq!((output.status, &*output.stdout), (2, ""), "{document}");
    }
    for model in [
        "(#PCDATA|sig)",
        "(sig|#PCDATA)*",
        "(to sig)",
        "(to, sig | to)",
        "()",
        "(to)(sig)",
        "(to**)",
        "(to,)",
    ] {
        assert_eq!(run(&format!("{dtd}\n<!ELEMENT other {model}>"), "<sig/>").status, 2, "{model}");
    }
    for rest in
        ["!ELEMENT other EMPTY>", "<ELEMENT other EMPTY>", "<!ENTITY % p SYSTEM 'p.ent'>%p;"]
    {
        assert_eq!(run(&format!("{dtd}\n{rest}"), "<sig/>").status, 2, "{rest}");
    }
    let declared = treelab::text::decode(
        b"<?xml version='1.0' encoding='iso-8859-7'?><a>\xe1</a>".to_vec(),
        None,
    )
    .unwrap();
    assert!(declared.text.contains('α') && declared.guessed.is_none());
}

#[test]
fn rules_can_be_named_a_format() {
    let first =
        |flags| treelab(&format!("automata list {{}} -k 1 {flags}"), &[&"s\ns -> S(a,b)"]).stdout;
    assert_eq!([first(""), first("--rule-format tiburon")], ["(S a b)\n", "(S a,b)\n"]);
}

#[test]
fn an_element_may_have_any_letters_in_its_name() {
    let output = treelab("draw {} --to brackets", &[&"<Äußerung>\n<w>ja</w>\n</Äußerung>"]);
    assert_eq!(output.stdout, "(Äußerung (w “ja”))\n");
}

#[test]
fn what_is_not_read_as_it_was_meant_is_said() {
    let said = |command, files: &[&dyn AsRef<[u8]>]| treelab(command, files).stderr;
    let two_starts = said("xtop kbest {}", &[&"S\n%start T\nS -> f(T)\nT -> a"]);
    assert!(two_starts.contains("`T` is not taken"), "{two_starts}");
    assert!(said("xtop kbest {}", &[&"S -> aSb | c"]).contains("write `a S b`"));
    assert_eq!(said("xtop kbest {}", &[&"S -> a S b | Bob"]), "");
    assert!(said("ttt search {} {}", &[&"/^NP/", &"(NP a)"]).contains("Tregex"));
    assert!(said("draw {}", &[&"<?xml version='1.0'?>\n<a/>\n<b/>"]).contains("second root"));
    assert_eq!(said("draw {}", &[&"<?xml version='1.0'?><a/>\n<?xml version='1.0'?><b/>"]), "");
    let dtd = "<!ELEMENT a EMPTY>\n<!ATTLIST a id ID #REQUIRED>";
    assert!(said("automata run {} {}", &[&dtd, &"<a/>"]).contains("only elements are checked"));
    let sentence = "treelab workspace 4\nbench: xtop\n--- rules\nS -> 'owls' 'fly'\n--- input\nowls fly\nowls fly";
    assert!(said("export {} --to svg", &[&sentence]).contains("switch on Parse sentences"));
}
