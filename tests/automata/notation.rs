//! Timbuk, the short form and grammars, as people and programs write them.

use treelab::automata::{Automaton, Verdict};
use treelab::text::{Severity, read_tree};
use treelab::tree::TreeBuilder;

use crate::{accepts, accepts_tree, automaton, budget, equivalent};

const EVEN: &str = "Final States e\nzero -> e\ns(e) -> o\ns(o) -> e\npair(e,e) -> e";

/// The one message about `text`: its severity, the text it underlines, and its words.
#[track_caller]
fn message(text: &str) -> (Severity, &str, String) {
    let diagnostics = Automaton::parse(text).diagnostics;
    let [only] = &diagnostics[..] else { panic!("{diagnostics:#?}") };
    (only.severity, &text[only.span.range()], only.message.clone())
}

#[test]
fn every_spelling_reads_as_the_same_automaton() {
    let rules = "zero -> e\ns(e) -> o\ns(o) -> e\npair(e,e) -> e";
    for text in [
        format!(
            "Ops zero:0 s:1 pair:2\n\nAutomaton 200\nStates e:0 o:0 \nFinal States e\nTransitions\n{rules}"
        ),
        format!("Ops\nAutomaton Even numbers\nStates\nFinal States e\nTransitions\n{rules}"),
        format!("Ops\nzero: 0\ns : 1\npair:2\nStates\ne\no\nFinal States\ne\nTransitions\n{rules}"),
        format!(
            "Ops zero:0 s:1 pair:2 Automaton A States e o Final States e Transitions {}",
            rules.replace('\n', " ")
        ),
        format!("# Even numbers\n{rules} # pairs too\nfinal states: e"),
        format!("Final: e\n{}", rules.replace('\n', "; ")),
        "final e\nzero()→e\n\ts (e)\u{a0}–> o\n“s”(o) --> e\npair(e e)->e".into(),
        "Final States e\nzero -> e\ns(e) -> o\ns(o) -> e\npair(e,\n  e) ->\n  e".into(),
        "e\ne -> zero\ne -> s(s(e)) # 0.5\ne -> pair(e e)".into(),
    ] {
        let parsed = Automaton::parse(&text);
        assert_eq!(parsed.diagnostics, [], "{text}");
        assert!(equivalent(&parsed.value, &automaton(EVEN)), "{text}");
    }
}

#[test]
fn the_manuals_examples_do_what_it_says() {
    let blocks = include_str!("../../docs/automata.md").split("```timbuk").skip(1);
    let blocks = blocks.map(|block| block.split_once('\n').unwrap().1);
    let examples: Vec<_> =
        blocks.map(|block| automaton(block.split("```").next().unwrap())).collect();
    assert!(accepts(&examples[0], "f(a, f(b, a))") && !accepts(&examples[0], "f(a, a)"));
    assert!(accepts(&examples[1], "S(NP(she) VP(runs))"));
}

#[test]
fn a_bare_left_side_is_a_state_unless_shown_to_be_a_leaf() {
    let epsilon = automaton("Final States q\na -> p\np -> q");
    assert!(accepts(&epsilon, "a") && !accepts(&epsilon, "p"));
    for leaf in ["Ops a:0 p:0\nFinal States q\na -> p\np -> q", "Final States q\na -> p\np() -> q"]
    {
        assert!(accepts(&automaton(leaf), "p") && !accepts(&automaton(leaf), "a"));
    }
    assert!(accepts(&automaton("Final States 1\n0 -> 0\n1 -> 1\nnot(0) -> 1"), "not(0)"));
    assert!(accepts(&automaton("Final States q\np -> p\n(p) -> q"), "p"));
    assert!(accepts(&automaton("Final States final\n# -> final\ng(final) -> final"), "(g #)"));
}

#[test]
fn any_name_prints_so_that_it_reads_back() {
    let names = [
        "", " ", "a b", "(", ",", ";", "->", "-", "a→b", "#", "%", "\"", "\"x\"", "“", "\\",
        "a\nb", "q:0", ":", "Final", "States", "final", "ops", "한글",
    ];
    let mut unwritable = Vec::new();
    for name in names {
        let mut built = Automaton::new(name);
        let (p, q) = (built.state(name), built.state("other"));
        built.add_rule(name, &[], p);
        built.add_epsilon(p, q);
        built.add_rule(name, &[p, q], p);
        built.set_final(p);
        let read = Automaton::parse(&built.to_string());
        assert_eq!(read.diagnostics, [], "{built}");
        assert_eq!(read.value.to_string(), built.to_string());
        let mut tree = TreeBuilder::new();
        tree.open(name.into());
        tree.leaf(name.into());
        tree.leaf(name.into());
        assert!(accepts_tree(&read.value, &tree.finish()), "{built}");
        match built.to_grammar() {
            Ok(grammar) => assert!(equivalent(&automaton(&grammar), &built), "{grammar}"),
            Err(_) => unwritable.push(name),
        }
    }
    assert_eq!(unwritable, ["", "->", "%", "\"", "a\nb"]);
}

#[test]
fn contradictions_are_warnings_that_name_the_cause() {
    let warning = |at, words: &str| (Severity::Warning, at, words.to_owned());
    assert_eq!(
        message("Final States q\na -> q\nf(q) -> q\nf(q,q) -> q"),
        warning("f", "`f` has 2 children here, but is also used with 1 child")
    );
    assert_eq!(
        message("Ops a:0 f:0\nFinal States q\na -> q\nf(q,q) -> q"),
        warning("f", "`f` has 2 children here, but is declared with 0 children")
    );
    assert_eq!(
        message("States p\nFinal States q\na -> q"),
        warning("q", "the final state `q` is not declared")
    );
    assert_eq!(
        message("Final States evn\na -> even"),
        warning("evn", "the final state `evn` is not declared, and no rule leads to it")
    );
}

#[test]
fn a_broken_line_is_reported_and_the_others_are_kept() {
    for (line, at, words) in [
        ("f(q,", "f(q,", "this rule is unfinished"),
        ("f(q) ->", "f(q) ->", "this rule does not say which state the node gets"),
        ("f(g(q)) -> q", "g", "the children in a rule are states, not trees"),
        ("f(q) q", "f(q) q", "the arrow is missing"),
        ("b -> p q", "b -> p q", "a rule leads to one state, so each needs its own"),
        ("\"b -> q", "\"b -> q", "this quotation is never closed"),
        ("My homework", "My homework", "this line has no arrow, so it is no rule"),
        ("(p,q) -> q", "(p,q)", "this rule has no symbol"),
    ] {
        let text = format!("Final States q\na -> q\n{line}\ng(q) -> q");
        assert_eq!(message(&text), (Severity::Error, at, words.to_owned()));
        assert!(accepts(&Automaton::parse(&text).value, "g(a)"), "{line}");
    }
    assert_eq!(message("a -> q").2, "the automaton does not say which states are final");
    assert_eq!(
        message("Final States q\n\u{1b}[1ma -> q").2,
        "the text has a terminal's colour codes"
    );
    assert_eq!(message("").2, "there is no automaton here");
    assert_eq!(message("s\ns -> a s b").2, "this grammar makes strings, not trees");
}

#[test]
fn a_rejection_names_the_lowest_node_without_a_state() {
    let even = automaton(EVEN);
    let verdict = |tree| even.run(tree, &mut budget()).unwrap().verdict();
    let (stuck, odd) =
        (read_tree("s(pair(zero pair(s(zero) zero)))").unwrap(), read_tree("s(zero)").unwrap());
    assert_eq!(verdict(&stuck), Verdict::Stuck(stuck.at("1.2").unwrap()));
    assert_eq!(verdict(&odd), Verdict::NotFinal);
}

#[test]
fn scrambled_text_never_panics_and_what_is_read_prints_back() {
    let pieces = [
        "Ops",
        "States",
        "Final",
        "Automaton",
        "Transitions",
        "f",
        "q",
        ":",
        "2",
        "(",
        ")",
        ",",
        "->",
        "→",
        "\"",
        "“",
        "\\",
        "#",
        "%",
        "é",
        "{",
        "}",
        "|",
        " = ",
        "Qf",
        "Δ",
        "δ",
        "x",
        "*",
        ".",
        "□",
        "Initial ",
        "Unranked\n",
        "\nExpression ",
        "\nFormula ",
        "exists x.",
        "<!ELEMENT ",
        ">",
        " ",
        " ",
        "\n",
        "\n",
    ];
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..20_000 {
        let text: String =
            (0..random.usize(..24)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let parsed = Automaton::parse(&text);
        assert!(parsed.diagnostics.iter().all(|d| text.get(d.span.range()).is_some()), "{text:?}");
        let printed = parsed.value.to_string();
        let read = automaton(&printed);
        let is_unranked = printed.starts_with("Unranked");
        assert!(
            if is_unranked {
                equivalent(&read, &parsed.value)
            } else {
                read.to_string() == printed
            },
            "{text:?} is printed as\n{printed}and then as\n{read}"
        );
    }
}

#[test]
fn printed_rules_read_as_any_others_do() {
    let wide = vec!["p"; 70].join(",");
    let text = format!(
        "Final States r\na -> p\nf(p,p) -> q\nf(q, p) -> r\n\ng(r) -> q # back\nh({wide}) -> r\n\
         g(q) -> r-1\nOps(q) -> r\ng(p) -> q; g(p) -> r\ng(r) -> r"
    );
    let read = |text: &str| Automaton::parse(text).into_result().unwrap();
    assert_eq!(read(&text).to_string(), read(&text.replace(") ->", ")  ->")).to_string());
    assert_eq!(read(&text).rule_count(), 10);
}
