//! Completion, definitions, comments and brackets, on every bench. A `‸` is the caret.

use super::{Page, shipped};
use crate::contract::typing::{comment_sign, pairing_brackets};
use crate::document::{Editor, Workspace};
use crate::session::lookup::look_up;
use crate::session::protocol::{Done, Found, Lookup, Task, Wish};
use crate::views;

const TIMBUK: &str =
    "Ops nil:0 cons:2\nFinal States list\ncons(item, list) -> list\nnil -> list\nzero -> item";
const GRAMMAR: &str = "s\ns -> S(noun)\n% noun -> none\nnoun -> cat";
const XTOP: &str = "q\nq.S(x0:NP x1:) -> S(qnp.x0 q.x1) # 0.5\nqnp.NP(NNP) -> NNS\nqnp.x0: -> x";
const TTT: &str = "; (defwords day? no)\n(/ (N day?1) (past! DAY))\n(defwords day? monday)\n(deffunc past! (/ go went))\n(defrule dative (/ a b))";
const GNCN: &str = "alpha = (S NP↓:1 $A1) @12\nbeta = (NP/NA 𝔸)\n$A = small";
const STCG: &str =
    "start Sent\nSent: <Noun (NP $F)> 1:verb ~ (S $F)\nNoun: 1:dog ~ (NP 1:dog)\nclass verb = runs";

fn ask(bench: &str, texts: &[(Editor, &str)], editor: Editor, line: &str, wish: Wish) -> Found {
    let (before, after) = line.split_once('‸').unwrap();
    let texts = texts.iter().map(|&(editor, text)| (editor, text.into())).collect();
    let lookup = Lookup { wish, editor, before: before.into(), after: after.into(), texts };
    match Page::open(Workspace::new(bench, "")).ask(Task::Lookup(lookup)) {
        Done::Found(found) => found,
        other => panic!("{other:?}"),
    }
}

fn offered(found: Found) -> String {
    let Found::Names(_, names) = found else { return String::new() };
    Vec::from_iter(names.iter().map(|(name, role)| format!("{name} {role}"))).join(", ")
}

#[test]
fn names_are_completed_with_their_roles() {
    for (bench, rules, line, wanted) in [
        ("automata", TIMBUK, "cons(it‸", "item state"),
        ("automata", TIMBUK, "co‸", "cons label"),
        ("automata", TIMBUK, "# co‸", ""),
        ("automata", GRAMMAR, "s -> S(no‸", "noun state"),
        ("xtop", XTOP, "q.A(x0:) -> B(qn‸", "qnp state"),
        ("xtop", XTOP, "q.A(x0:NN‸", "NNP label, NNS label"),
        ("xtop", XTOP, "q.A(x0:) -> q.NN‸", ""),
        ("ttt", TTT, "(/ (N da‸)", "day? predicate, dative rule, DAY label"),
        ("ttt", TTT, "(/ a (pa‸", "past! function"),
        ("gncn", GNCN, "al‸", "alpha rule"),
        ("stcg", STCG, "R: <No‸", "Noun rule"),
        ("stcg", STCG, "R: 1:ve‸", "verb class"),
        // Too early, complete already, and within a word.
        ("xtop", XTOP, "q.N‸", ""),
        ("xtop", XTOP, "q.NNP‸", ""),
        ("xtop", XTOP, "q.NN‸P", ""),
    ] {
        let found = ask(bench, &[(Editor::Rules, rules)], Editor::Rules, line, Wish::Suggestions);
        assert_eq!(offered(found), wanted, "{line}");
    }
}

#[test]
fn labels_come_from_the_inputs_too_and_only_they_go_into_a_tree() {
    let trees =
        "# quiet\n(S (quay a) (quilt b) (quilt c))\n1\tquince\tquack\t_\t_\t_\t0\troot\t_\t_";
    let texts = [(Editor::Rules, XTOP), (Editor::Input, trees)];
    let complete = |editor, line| offered(ask("xtop", &texts, editor, line, Wish::Completions));
    let labels = "quilt label, quay label, quince label";
    assert_eq!(complete(Editor::Input, "(S (q‸"), labels);
    assert_eq!(complete(Editor::Rules, "q.a -> q‸"), format!("qnp state, {labels}"));
    assert_eq!(complete(Editor::Rules, "‸").split(", ").next(), Some("q state"));
}

#[test]
fn a_name_leads_to_its_definition_or_first_rule() {
    for (bench, rules, line, start) in [
        ("automata", TIMBUK, "cons(it‸em, list) -> list", "zero -> "),
        ("automata", TIMBUK, "Final States list‸", "cons(item, list) -> "),
        ("automata", TIMBUK, "Ops ‸nil:0", "-> list\n"),
        ("automata", GRAMMAR, "s -> S(no‸un)", "none\n"),
        ("xtop", XTOP, "q.S(x0:) -> S(qn‸p.x0)", "0.5\n"),
        ("xtop", XTOP, "q.S(x0:N‸P) -> a", "0.5\nqnp."),
        ("xtop", XTOP, "‸q", "q\n"),
        ("ttt", TTT, "(/ (N DA‸Y?1) a)", "\n(defwords "),
        ("ttt", TTT, "(/ a (pa‸st! b))", "(deffunc "),
        ("gncn", GNCN, "alpha = (S N‸P↓:1)", "beta = ("),
        ("gncn", GNCN, "alpha = (S $‸A1)", "𝔸)\n"),
        ("stcg", STCG, "Sent: <No‸un (NP $F)>", "(S $F)\n"),
        ("stcg", STCG, "Sent: 1:ve‸rb", "class "),
    ] {
        let found = ask(bench, &[(Editor::Rules, rules)], Editor::Rules, line, Wish::Definition);
        let at = rules[..rules.find(start).unwrap() + start.len()].encode_utf16().count();
        assert!(matches!(found, Found::Definition(_, from, _) if from == at), "{line}: {found:?}");
    }
}

#[test]
fn each_transducer_has_its_own_states_and_a_tree_none() {
    let texts = [(Editor::Rules, "q\nq.a -> b"), (Editor::Second, "q\n\nq.q -> c")];
    let define = |editor, line| ask("xtop", &texts, editor, line, Wish::Definition);
    assert_eq!(define(Editor::Rules, "‸q"), Found::Definition(Editor::Rules, 2, 3));
    assert_eq!(define(Editor::Second, "‸q"), Found::Definition(Editor::Second, 3, 4));
    assert_eq!(define(Editor::Input, "f(‸q)"), Found::Definition(Editor::Second, 5, 6));
    assert_eq!(define(Editor::Input, "f(‸z)"), Found::Undefined("z".into()));
}

#[test]
fn wherever_the_caret_is_in_an_example_a_definition_is_of_a_name_on_that_line() {
    for example in shipped() {
        let (bench, rules) = (views::engine(&example.bench).unwrap(), &example.rules);
        let units = Vec::from_iter(rules.encode_utf16());
        for line in rules.lines().take(4) {
            for (before, after) in line.char_indices().map(|(at, _)| line.split_at(at)) {
                let (editor, before, after) = (Editor::Rules, before.into(), after.into());
                let texts = vec![(editor, rules.clone())];
                let lookup = Lookup { wish: Wish::Definition, editor, before, after, texts };
                if let Found::Definition(_, from, to) = look_up(bench, &lookup) {
                    let name = String::from_utf16(&units[from..to]).unwrap();
                    assert!(!name.is_empty() && line.contains(&name), "{name} in {line}");
                }
            }
        }
    }
}

#[test]
fn each_text_has_its_own_comment_sign() {
    for (bench, editor, head, line, sign) in [
        ("ttt", Editor::Rules, "(/ a b)", "(/ a b)", ";"),
        ("xtop", Editor::Second, "q", "q", "%"),
        ("automata", Editor::Rules, "Final States q", "a -> q", "#"),
        ("automata", Editor::Rules, "Final States q", "% a -> q", "%"),
        ("automata", Editor::Rules, "% trees\ns\ns -> a", "s -> a", "%"),
        ("xtop", Editor::Input, "A(a)", "A(a)", "%"),
        ("ttt", Editor::Input, "1\ta\t_\t_\t_\t_\t0\troot\t_\t_", "1", "#"),
        ("ttt", Editor::Expect, "accept a", "accept a", "#"),
    ] {
        let syntax = &views::info(bench).unwrap().syntax;
        assert_eq!(comment_sign(editor, syntax, head, line), sign, "{bench} {line}");
    }
}

#[test]
fn a_bracket_that_is_only_a_letter_gets_no_partner() {
    let syntax = &views::info("ttt").unwrap().syntax;
    let pairing = |before| pairing_brackets(Editor::Rules, syntax, before);
    assert_eq!(["; a ", "(a \"", "(a \\", "(|"].map(pairing), [""; 4]);
    assert_eq!(["(-LRB- ", "(L _*", "(a \"b\") ", ""].map(pairing), ["(", "([", "([", "(["]);
}
