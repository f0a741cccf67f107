//! Beginners' mistakes: what each is told, and what its repair makes of it.

use crate::automata::Automaton;

/// Each line stands after these.
const START: &str = "Final States q1\na -> q0\nb -> q0\ng(q0) -> q1\n";

/// A line, the start of its message, and the line after the repair if there is one.
const MISTAKES: [(&str, &str, Option<&str>); 39] = [
    ("f(a,a) -> q1", "`a` is a symbol; use its state `q0`", Some("f(q0,q0) -> q1")),
    ("c -> {q0,q1}", "this stands for 2 rules", Some("c -> q0\nc -> q1")),
    ("c -> q0 | q1", "this stands for 2 rules", Some("c -> q0\nc -> q1")),
    ("c, d -> q0", "this stands for 2 rules", Some("c -> q0\nd -> q0")),
    ("c -> q0, q1", "a rule leads to one state", Some("c -> q0\nc -> q1")),
    ("c -> q0 q1", "a rule leads to one state", Some("c -> q0\nc -> q1")),
    ("2. c - q0", "a rule's arrow is `->`, not `-`", Some("2. c -> q0")),
    ("c => q0", "a rule's arrow is `->`, not `=>`", Some("c -> q0")),
    ("f(q0,q0) = q1", "a rule's arrow is `->`, not `=`", Some("f(q0,q0) -> q1")),
    ("c - > q0", "a rule's arrow is `->`, not `- >`", Some("c -> q0")),
    ("c > q0", "a rule's arrow is `->`, not `>`", Some("c -> q0")),
    ("c: q0", "a rule's arrow is `->`, not `:`", Some("c -> q0")),
    ("q1 <- f(q0,q0)", "this arrow points backward", Some("f(q0,q0) -> q1")),
    ("f(q0,q0) q1", "the arrow is missing", Some("f(q0,q0) -> q1")),
    ("f(q0,q0 -> q1", "a `)` is missing", Some("f(q0,q0) -> q1")),
    ("f q0,q0) -> q1", "a `(` is missing", Some("f(q0,q0) -> q1")),
    ("f(q0,q0)) -> q1", "a `)` closes nothing", Some("f(q0,q0) -> q1")),
    ("f q0 q0 -> q1", "the states of the children go in brackets", Some("f(q0, q0) -> q1")),
    ("f[q0,q0] -> q1", "children stand in round brackets", Some("f(q0,q0) -> q1")),
    ("f(q0,,q0) -> q1", "a comma has no state beside it", Some("f(q0, q0) -> q1")),
    ("q1 -> f(q0,q0)", "this rule is the wrong way round", Some("f(q0,q0) -> q1")),
    ("q0 -h-> q1", "the symbol stands before the states", Some("h(q0) -> q1")),
    ("c -> q0 -> q1", "a rule has one arrow", Some("c -> q0\n(q0) -> q1")),
    ("f(Q0,q0) -> q1", "`Q0` and `q0` are two different states", Some("f(q0,q0) -> q1")),
    ("f(q₀,q_1) -> q1", "`q₀` and `q0` are two different states", None),
    ("c -> q0 otherwise", "after the arrow comes one state", None),
    ("c -> q0 // a leaf", "a remark starts with `#`, not with `//`", Some("c -> q0 # a leaf")),
    ("now the binary rules", "this line has no arrow", Some("# now the binary rules")),
    ("Fianl States q0", "`Fianl States` is no header", Some("Final States q0")),
    ("f(g(q0),q0) -> q1", "the children in a rule are states, not trees", None),
    ("f(q0,q0) ->", "this rule does not say which state", None),
    ("f((q0 | q1)*) -> q1", "this rule has a regular expression", None),
    ("f(x, x)*x .x a", "this looks like an expression", None),
    ("f(q0,q0) -> ql", "`ql` and `q1` are two different states", Some("f(q0,q0) -> q1")),
    ("-> q0", "this rule has nothing before its arrow", None),
    ("f(a, b)", "this is a tree, or a rule without its arrow", None),
    ("(q0,q0) -> q1", "this rule has no symbol", None),
    ("Initial States q0", "an automaton that reads from the leaves up has no initial", None),
    ("f(q0(x), q0(y)) -> q1(f(y, x))", "this rule changes the tree", None),
];

#[test]
fn each_mistake_is_named_and_its_repair_leaves_nothing_to_say() {
    for (line, message, mended) in MISTAKES {
        let mut text = format!("{START}{line}");
        let diagnostics = Automaton::parse(&text).diagnostics;
        let first = diagnostics.first().unwrap_or_else(|| panic!("nothing is said of {line}"));
        assert!(first.message.starts_with(message), "{line}: {diagnostics:#?}");
        let Some(mended) = mended else { continue };
        for (span, new) in first.repair.as_ref().expect(line).edits.iter().rev() {
            text.replace_range(span.range(), new);
        }
        assert_eq!(text, format!("{START}{mended}"));
        assert_eq!(Automaton::parse(&text).diagnostics, [], "{text}");
    }
}

#[test]
fn a_leaf_with_two_states_gets_no_repair() {
    let diagnostics = Automaton::parse(&format!("{START}a -> q1\nf(a,a) -> q1")).diagnostics;
    assert_eq!((diagnostics.len(), &diagnostics[0].repair), (1, &None));
}

#[test]
fn a_broken_rule_is_not_swallowed_by_the_list_above_it() {
    let diagnostics = Automaton::parse("Final States q\na => q").diagnostics;
    assert_eq!(diagnostics[0].message, "a rule's arrow is `->`, not `=>`");
}

#[test]
fn a_phrase_structure_grammar_is_mended_into_a_tree_grammar() {
    let mut text = String::from("S → NP VP\nVP → V NP | V\nNP → he\nV → sees");
    let [only] = &Automaton::parse(&text).diagnostics[..] else { panic!() };
    for (span, new) in only.repair.as_ref().unwrap().edits.iter().rev() {
        text.replace_range(span.range(), new);
    }
    assert_eq!(text, "S → S(NP, VP)\nVP → VP(V, NP) | VP(V)\nNP → NP(he)\nV → V(sees)");
    assert_eq!(Automaton::parse(&text).diagnostics, []);
}
