//! One text, one meaning: on every bench, and whatever sign is mistyped.

use crate::automata::Automaton;
use crate::limits::Budget;
use crate::rules::{self, Format, Kind};
use crate::text::Diagnostic;
use crate::xtop::{Grammar, Transducer};

/// A valid text in each notation.
const TEXTS: [(Kind, &str); 17] = [
    (Kind::BottomUp, "Final States r\na -> p\nb->q\nf(p, q) -> r\n(p) -> q"),
    (
        Kind::BottomUp,
        "Ops a:0 f:2\nAutomaton A\nStates p q\nFinal States q\nTransitions\na -> p\nf(p,p) -> q\n",
    ),
    (
        Kind::BottomUp,
        "Let A = (Q, Σ, Qf, Δ), where\nΣ = {f/2, a/0, b/0}\nQ = {q0, q1}\nQf = {q1}\n1. a -> q0\n2. b -> q0\n3. f(q0, q0) -> q1",
    ),
    (Kind::BottomUp, "Qf = {q1}\nΔ = { a → q0, g(q0) → q0, f(q0, q) → q1 for all q }"),
    (Kind::BottomUp, "Qf = {V}\nc → U(c)  (1),\nh(U(x1)) → V(h(x1))  (2)."),
    (Kind::BottomUp, "Σ₀ = {a}\nΣ₂ = {f}\nF = {q1}\nδ(a) = q0\nδ(f, q0, q0) = {q0, q1}"),
    (Kind::TopDown, "Initial States q\nq(f(x1, x2)) -> f(p(x1), q(x2))\nq(a) -> a\np(b) -> b"),
    (Kind::Grammar, "NP -> np(Det, Noun)\nDet -> the | no\nDet -> an\nNoun -> owl\n  | big(Noun)"),
    (Kind::Grammar, "N = {Leaf, Pair}\nZ = Pair\nP = {Leaf → x, Pair → pair(Leaf, Leaf)}"),
    (Kind::Grammar, "s\ns -> S(np VP(runs)) # 0.5\nnp -> NP(she)\nnp -> NP(\"New York\")"),
    (Kind::StringGrammar, "S -> N V [1.0]\nN -> 'owls' [0.6] | 'bats' [0.4]\nV -> 'fly' [1.0]"),
    (Kind::Transducer, "q\nq.f(x0: x1:a) -> g(p.x1 q.x0) # 0.5\nq.a -> b\np.a -> c"),
    (Kind::Transducer, "q\nq.f(x0: x1:) -> q.x1 of q.x0\nq.a -> the owl\nq.b -> *e*"),
    (
        Kind::Transducer,
        "Initial States q\nq(f(x1, x2)) -> g(p(x2), q(x1)) # 0.5\nq(a) -> b\np(a) -> c",
    ),
    (Kind::Transducer, "h(f(x1, x2)) = g(x2, x1)\nh(k) = m(x1)\nh(a) = b"),
    (
        Kind::Unranked,
        "Unranked\nFinal States list\nli -> item\nul(item+ list?) -> list\nol(item*) -> list",
    ),
    (Kind::Formula, "Ops f:2 a:0\nFormula exists x. a(x) & !root(x)"),
];

/// What the engine for `kind` says of `text`, and how it prints it.
fn lowered(kind: Kind, text: &str) -> (Vec<Diagnostic>, String) {
    fn parts<T: ToString>(parsed: crate::text::Parsed<T>) -> (Vec<Diagnostic>, String) {
        (parsed.diagnostics, parsed.value.to_string())
    }
    match kind {
        Kind::Transducer => parts(Transducer::parse(text)),
        Kind::StringGrammar => parts(Grammar::parse(text)),
        _ => parts(Automaton::parse(text)),
    }
}

/// Its kind, its numbers of rules and lists, and the words that it skips.
fn outline(text: &str) -> (Kind, usize, usize, usize) {
    let reading = rules::read(text, None);
    let skipped = reading.understanding.skipped.iter().flat_map(|span| text[span.range()].chars());
    let rules = crate::collections::HashSet::from_iter(
        reading.statements.rules.iter().map(|rule| rule.span),
    );
    (
        reading.kind(),
        rules.len(),
        reading.statements.lists.len(),
        skipped.filter(|c| c.is_alphanumeric()).count(),
    )
}

/// A slip draws a message, or keeps the meaning, or leaves a text of the same kind in which all the
/// statements are still read.
#[test]
fn no_slip_in_one_sign_loses_a_statement_in_silence() {
    let mut silent = Vec::new();
    for (kind, text) in TEXTS {
        let (diagnostics, meaning) = lowered(kind, text);
        assert_eq!((diagnostics, outline(text).0), (vec![], kind), "{text}");
        for (at, sign) in
            text.char_indices().filter(|(_, c)| !c.is_alphanumeric() && !c.is_whitespace())
        {
            for other in [
                "", " ", "-", ">", "<", "=", "(", ")", "{", "}", ",", ".", ";", ":", "|", "\"", "'",
            ] {
                let slipped = [&text[..at], other, &text[at + sign.len_utf8()..]].concat();
                let (diagnostics, new_meaning) = lowered(kind, &slipped);
                assert!(
                    diagnostics.iter().all(|fault| slipped.get(fault.span.range()).is_some()),
                    "{slipped}"
                );
                if diagnostics.is_empty()
                    && new_meaning != meaning
                    && outline(&slipped) != outline(text)
                {
                    silent.push(slipped);
                }
            }
        }
    }
    assert_eq!(silent, [""; 0]);
}

#[test]
fn a_grammar_has_the_same_trees_on_both_benches() {
    for (_, text) in TEXTS.iter().filter(|(kind, _)| matches!(kind, Kind::Grammar | Kind::TopDown))
    {
        let printed = Grammar::parse(text).into_result().unwrap().to_string();
        let [direct, through_xtop] =
            [text, &*printed].map(|text| Automaton::parse(text).into_result().unwrap());
        assert!(
            direct.difference(&through_xtop, &mut Budget::default()).unwrap().is_none(),
            "{printed}"
        );
    }
}

#[test]
fn the_start_that_a_grammar_names_is_its_start() {
    for (head, mark) in [
        ("Z = B", ""),
        ("S = B", ""),
        ("G = (N, T, P, B)", ""),
        ("%start B", ""),
        ("The start symbol is B.", ""),
        ("Axiom: B", ""),
        ("", "!"),
    ] {
        let text = format!("{head}\nA -> a\nB{mark} -> f(A, A)");
        let (diagnostics, printed) = lowered(Kind::Grammar, &text);
        assert!(
            diagnostics.is_empty() && printed.contains("\nFinal States B\n"),
            "{text}: {diagnostics:?}"
        );
    }
    let (diagnostics, _) =
        lowered(Kind::Grammar, "N = {A, B}\nEvery derivation starts from B.\nA -> a\nB -> f(A, A)");
    assert!(diagnostics[0].message.contains("seems to name the start"));
}

#[test]
fn prose_is_skipped_only_where_it_is_no_damaged_rule() {
    let text = |line: &str| format!("Qf = {{q1}}\na -> q0\n{line}\nf(q0, q0) -> q1");
    for prose in ["Here are the binary rules:", "and", "Note that q1 is reached by two leaves."] {
        let text = text(prose);
        let reading = rules::read(&text, None);
        assert_eq!(
            Vec::from_iter(reading.understanding.skipped.iter().map(|span| &text[span.range()])),
            [prose]
        );
        assert_eq!(lowered(Kind::BottomUp, &text).0, []);
    }
    for damaged in ["2. b - q0", "b q0", "the leaf q0", "g(q0) q1", "b-q0", "Intial States q0"] {
        assert!(lowered(Kind::BottomUp, &text(damaged)).0[0].is_error(), "{damaged}");
    }
}

#[test]
fn a_text_that_is_mostly_not_understood_gets_one_message() {
    let (foreign, _) =
        lowered(Kind::BottomUp, "ws2s;\nvar2 A, B;\npred p(var2 X) = X inter A;\np(B);");
    assert!(matches!(&foreign[..], [only] if only.repair.is_none()), "{foreign:?}");
    let (alike, _) = lowered(Kind::BottomUp, "Final States q\na => q\nb => q\ng(q) => q");
    assert!(
        matches!(&alike[..], [only] if only.repair.as_ref().unwrap().edits.len() == 3),
        "{alike:?}"
    );
}

#[test]
fn a_text_can_be_told_what_it_is() {
    let text = "s\ns -> S(a,b)";
    let told = Format::asking(text, Some(Format::Tiburon));
    let arity =
        |text| Automaton::parse(text).value.transitions().map(|rule| rule.children.len()).max();
    assert_eq!([arity(text), arity(&told)], [Some(2), Some(1)]);
    assert_eq!(Format::asking(&Format::asking(&told, Some(Format::Nltk)), None), text);
    assert!(Automaton::parse("% read as: gramar\nS -> a").diagnostics[0].is_error());
}

#[test]
fn printed_rules_read_as_the_parser_reads_them() {
    let mut random = fastrand::Rng::with_seed(3);
    let names = ["a", "q", "p", "1", "f", "Final", "x1"];
    for _ in 0..2_000 {
        let mut name = || names[random.usize(..names.len())];
        let text = format!(
            "Final States {}\n{} -> {}\n{}({}, {}) -> {}\n({}) -> {}\n",
            name(),
            name(),
            name(),
            name(),
            name(),
            name(),
            name(),
            name(),
            name()
        );
        let [fast, parsed] =
            [&text, &format!("{text}# end")].map(|text| lowered(Kind::BottomUp, text));
        assert_eq!(fast, parsed, "{text}");
    }
}

#[test]
fn what_would_be_misread_is_said() {
    for (kind, text, said) in [
        (Kind::BottomUp, "q\nq.a -> b", "is a transducer"),
        (Kind::BottomUp, "h(f) = g(x2, x1)\nh(a) = b", "is a transducer"),
        (Kind::BottomUp, "Qf = {p}\na -> p\nf(q) -> p for all q with q ≠ p", "condition"),
        (Kind::Dtd, "<!DOCTYPE a [\n<!ELEMENT a EMPTY>", "never closed"),
        (Kind::StringGrammar, "S -> a b 0.8\nS -> b 0.2", "needs a `#`"),
        (Kind::StringGrammar, "S -> 'she' [0.6] | 'he'", "has no weight"),
        (Kind::Transducer, "q\nq.f(x0:) -> g(q,x0)\nq.a -> b", "no call"),
        (Kind::Transducer, "q(f(x1)) -> g(qx1)\nq(a) -> b", "no call"),
        (Kind::BottomUp, "Final=States q\na -> q", "States"),
        (Kind::BottomUp, "Final State# q\na -> q", "no header"),
        (Kind::BottomUp, "Qf = {q}\na -> q }", "closes nothing"),
        (Kind::StringGrammar, "% TYPE CFG\nS\nS -> x y # 0,5", "read as a word"),
    ] {
        let (diagnostics, _) = lowered(kind, text);
        assert!(diagnostics.iter().any(|fault| fault.message.contains(said)), "{diagnostics:?}");
    }
}

#[test]
fn a_state_may_be_named_like_a_sign_of_the_textbooks() {
    for name in ["∅", "{}", "{a}", "{p,q}", "{", "}", "is", "=", "|", "a|b", "q.", "1."] {
        let text = format!("Final States \"{name}\"\na -> \"{name}\"\nf(\"{name}\") -> \"{name}\"");
        let (diagnostics, printed) = lowered(Kind::BottomUp, &text);
        assert_eq!(diagnostics, [], "{text}");
        // The comment keeps it from the fast path.
        assert_eq!(lowered(Kind::BottomUp, &format!("{printed}% end")), (vec![], printed));
    }
}
