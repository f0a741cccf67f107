//! The view, through the contract that the page uses.

use super::Engine;
use super::lineage::{Origin, Splice};
use crate::contract::testing::{captions, load, run};
use crate::contract::{At, Bench, Block, Highlight, Recognition, Report, Source};
use crate::document::{Place, Selection, Settings};
use crate::limits::Budget;
use crate::text::Dialect;
use crate::ttt::{Rewriter, RuleSet};

#[test]
fn why_not_names_the_furthest_failure() {
    for (pattern, input, part, words) in [
        ("(S _* (VP (V has) _*))", "(S (N x) (VP (V had)))", "has", "finds `had` at node 2.1.1"),
        ("(S (V (! has had)))", "(S (V have))", "(! has had)", "finds `have`"),
        ("(S _! (VP _*))", "(S a)", "(VP _*)", "nothing is left"),
        ("(S _!)", "(S a b)", "(S _!)", "`b` at node 2 is left over"),
        ("(S (! ~ (N _*)))", "(S (N x))", "(N _*)", "forbids"),
        ("(S _!.x _!.x)", "(S a b)", "_!.x", "is not its value"),
        ("(S (^* x))", "(S (A y))", "(^* x)", "nothing under node 1"),
        ("(where? (S _!) (< _! 3))", "(S 4)", "(< _! 3)", "does not hold"),
        ("(/ NP N)", "(VP a)", "NP", "finds `VP` at the head of the root"),
    ] {
        let selection = Some(Selection { picture: "input".into(), node: 0 });
        let mut place = Place { selection, ..Place::default() };
        place.focus.set("rule", 1);
        let run = run(load(&Engine, pattern, "", &[]), Some(input));
        let frame = run.frame(&At::new(&*run, &place, 100));
        let failed = frame.highlights.iter().find(|it| it.2 == Highlight::Failed).unwrap();
        let panel = frame.panels.iter().find(|it| it.title == "Why not here?").unwrap();
        assert_eq!(&pattern[failed.1.range()], part);
        assert!(
            matches!(&panel.blocks[1], Block::Text(text) if text.contains(words)),
            "{:?}",
            panel.blocks[1]
        );
    }
}

#[test]
fn kept_subtrees_keep_their_origins() {
    let mut reader = Rewriter::new(RuleSet::default());
    let both =
        reader.read_single("((S (A x) (B y)) (S (B y) (C x) (A x)))", Dialect::default()).unwrap();
    let &[old, new] = reader.forest.children(both) else { unreachable!() };
    let mut origins = Origin::of_input(reader.forest.size(old));
    Splice::new(&reader.forest, old, &[], new).apply(&mut origins, 1);
    let kept: Vec<u64> =
        origins.iter().map(|it| if it.step == 0 { it.key() } else { 99 }).collect();
    assert_eq!(kept, [99, 1, 5, 6, 7, 99, 99, 99, 2, 3, 4]);
}

#[test]
fn runaway_rules_are_warned_about_and_can_be_switched_off() {
    let program = |off| load(&Engine, "(/ A (B A))\n(/ x y)", "", &[("off", off)]);
    let verdict = |off| program(off).verdict("(A x)", &mut Budget::default()).unwrap();
    assert!(verdict("").warnings[0].1.message.contains("without end"));
    assert!(captions(&*run(program(""), Some("(A x)"))).pop().unwrap().contains("still firing"));
    assert_eq!(verdict("1").results, ["(A y)"]);
}

#[test]
fn a_long_tree_is_quoted_by_its_upper_levels() {
    let input = "(S (PP (IN from) (NP (NP (NNS hills)) (PP (IN of) (NP (NNP Assam))))))";
    let told = captions(&*run(
        load(&Engine, "(defrule tag ((/ PP P) (IN from) _!))\n(/ (P _*) x)", "", &[]),
        Some(input),
    ));
    assert_eq!(
        told[1],
        "Rule `tag` matches at node 1, with its `/` on `PP` at the head of node 1."
    );
    assert_eq!(
        told[3],
        "The rule `(/ (P _*) x)` on line 2 matches `(P (IN from) (NP (NP …) (PP …)))` at node 1."
    );
}

#[test]
fn an_arrow_gets_a_hint_on_how_rules_are_written() {
    let mut report = Report::default();
    Engine.load(Source::of("NP -> N", &Settings::default()), &mut report);
    let hints: Vec<_> = report
        .diagnostics
        .iter()
        .map(|(_, it)| (it.span.range(), it.hint.contains("(/ NP N)")))
        .collect();
    assert_eq!(hints, [(3..5, true)]);
}

#[test]
fn rule_files_are_told_from_treebanks() {
    for trees in [
        "( (S (NP (-NONE- *T*-1)) (NP (-NONE- *)) (SYM /) (. ?) (SYM @) (. !) (SYM *)))",
        "(S (/ /) (* *) (? ?) (! !) (NP (-NONE- *?*) (SYM +)) (^ ^))",
        "(S (`` \") (NP (POS 's)) (: ;) ('' ''))\n(S (NN a))",
        "(S (A a))\n(S (NFP _*))\n(S (B b))",
        "α = (S A* b)",
    ] {
        assert_eq!(Engine.recognises(trees), Recognition::No, "{trees}");
    }
    for rules in [
        "(/ A B)",
        "My rules\n(NP _* x)",
        "(in-package :ttt)",
        "; note\n(S (! A B))",
        "(^* X)",
        "(/ (A b)",
    ] {
        assert_ne!(Engine.recognises(rules), Recognition::No, "{rules}");
    }
}
