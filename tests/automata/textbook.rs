//! One automaton, as different lecture notes write it.

use treelab::automata::Automaton;

use crate::{accepts, automaton, equivalent};

const MODEL: &str = "Final States q1\na -> q0\ng(q0) -> q0\nf(q0,q0) -> q1";

#[test]
fn every_books_spelling_reads_as_the_same_automaton() {
    for text in [
        "Σ = {f/2, g/1, a/0}\nQ = {q0, q1}\nQf = {q1}\nΔ = { a → q0, g(q0) → q0, f(q0, q0) → q1 }",
        "F = {f(,), g(), a}\nQ = {q0, q1}\nQ_f = {q1}\n∆ = {\n a → q0    g(q0) → q0\n f(q0, q0) → q1}",
        "Let A = (Q, F, Qf, Δ), where Q = {q0, q1}, Qf = {q1},\nand Δ is the following set of rules:\n\
         a → q0(a)\ng(q0(x)) → q0(g(x))\nf(q0(x), q0(y)) → q1(f(x, y)).",
        "Σ₀ = {a}\nΣ₁ = {g}\nΣ₂ = {f}\nF = {q1}\nδ(a) = q0\nδ(g, q0) = q0\nδ(f, q0, q0) = {q1}",
        "\\Sigma = \\{f^{(2)}, g^{(1)}, a^{(0)}\\}\nQ_{f} = \\{q1\\}\n\\delta_a = q0\n\\delta_g(q0) = q0\nf(q0,q0) \\to q1",
        "Σ = {f², g¹, a⁰}; Q = {q0, q1}; F = {q1}\n(1) a → q0   (2) g(q0) → q0\n3. f(q0, q0) → q1",
        "Ops f/2 g/1 a/0\nAccepting states: q1\nRules:\n- a -> q0\n- g(q0) -> q0\n- f(q0,q0) -> q1",
        "Final States {q1}\na → q0(a)\ng(q0(x1)) → q0(g(x1))\nf(q0(x1), q0(x2)) → q1(f(x1, x2))",
        "Final States {q1}\na -> q0\ng(q0) -> q0\nf(q0,q0) -> q1",
        "Qf = {{q1, q0}}\na → {q0}\ng({q0}) → {q0}\nf({q0}, {q0}) → {q1, q0}",
        "Initial States q1\nq1(f(x1, x2)) → f(q0(x1), q0(x2))\nq0(g(x)) → g(q0(x))\nq0(a) → a",
        "I = {s}\nΔ = { s(x) → q1(x), q1(f) → (q0, q0), q0(g) → q0, q0(a) → ε }",
        "Q0 = {q1}\nδ(q1, f) = {(q0, q0)}\n(q0, g) → (q0)\nq0 → a",
        "S\nS -> f(A,A)\nA -> g(A)\nA -> a",
        "Ops f:2 g:1 a:0\nS -> f(A, A)\nA -> g(A)\nA -> a",
        "Ops f:2 g:1 a:0\nf(g(□)*□ .□ a, g(□)*□ .□ a)",
        "Ops f:2 g:1 a:0\n∀x. f(x) ↔ root(x)",
        "S → f(A, A)\nA → g(A) | a",
        "S ::= f(A, a)\n  | f(A, g(A))\nA ::= g(A)|a",
        "G = (S, N, Σ, R)\nN = {S, A}\nΣ = {f/2, g/1, a/0}\nR = { S → f(A, A), A → g(A) | a }",
    ] {
        for text in [text.into(), format!("\u{feff}{}\r\n", text.replace('\n', "\r\n\r\n"))] {
            let parsed = Automaton::parse(&text);
            assert_eq!(parsed.diagnostics, [], "{text}");
            assert!(equivalent(&parsed.value, &automaton(MODEL)), "{text}\n{}", parsed.value);
        }
    }
}

#[test]
fn a_comma_that_is_a_word_stays_one() {
    for (grammar, tree) in [
        ("s\ns -> S(n ,(,) n)\nn -> N(a)", "(S (N a) (, ,) (N a))"),
        ("s\ns -> S(a , b)", "(S a , b)"),
        ("s\ns -> CD(1,000)", "(CD 1,000)"),
        ("s\ns -> S(q,r q,r)\nq,r -> a", "(S a a)"),
        ("% TYPE RTG\ns\ns -> S(a,b)", "(S a,b)"),
        ("s\ns -> S(c, c) | a\nc -> ,(,)", "(S (, ,) (, ,))"),
    ] {
        assert!(accepts(&automaton(grammar), tree), "{grammar}");
    }
}

#[test]
fn a_state_may_have_the_name_of_a_keyword() {
    for name in ["Expression", "Formula", "Unranked", "start", "Q"] {
        let grammar = format!("{name}\n{name} -> plus({name} {name})\n{name} -> one");
        assert!(accepts(&automaton(&grammar), "plus(one, one)"), "{grammar}");
    }
    assert!(accepts(&automaton("Formula(q) -> q\na -> q\nFinal States q"), "Formula(a)"));
}

#[test]
fn top_down_rules_without_a_start_are_told_so() {
    let message = |text| Automaton::parse(text).diagnostics[0].message.clone();
    assert_eq!(
        message("q(g(x)) → g(q(x))\nq(a) → a"),
        "the automaton does not say which states are initial"
    );
    assert_eq!(
        message("Initial States q\nq(f(x, y)) → f(q(y), q(x))"),
        "this rule changes the tree, which an automaton cannot do"
    );
    assert!(
        message("Final States q\nq -> f(p,p)\np -> a")
            .ends_with("so they start from initial states")
    );
    assert_eq!(
        message("Final States q\na -> q\nf(q*) -> q"),
        "`q*` is taken for the name of a state"
    );
    assert!(message("List ::= nil | cons(a, list)").starts_with("`list` has no rule"));
    assert_eq!(message("S -> f(A, B)\nA -> a"), "`B` has no rule, so it is taken for a leaf");
}
