//! The bench's name, colours, help and examples.

use crate::contract::{Colouring, Help, Info, RuleEditor, Syntax, examples};
use crate::document::Editor;

pub(crate) const SYNTAX: Syntax =
    Syntax { comments: &["#", "%"], comment_for, colouring: Colouring::AsRead };

pub(crate) static INFO: Info = Info {
    id: "automata",
    name: "Automata",
    purpose: "Recognise",
    question: "Which states does each node get? Are these two automata the same language?",
    credit: "Finite tree automata as Timbuk and the textbook TATA write them, and tree grammars as Tiburon does. Inclusion \
             is by the antichains of Bouajjani, Habermehl, Holík, Touili and Vojnar.",
    editors: &[RuleEditor::first("Automaton"), RuleEditor::second("Second automaton")],
    input_title: "Trees",
    rejects: true,
    palette: &[],
    syntax: SYNTAX,
    help: HELP,
    settings: super::settings::ALL,
    examples: examples!("automata":
        "boolean", "modulo-3", "well-typed", "guessing", "not-top-down", "exponential", "minimize",
        "compare", "product", "grammar", "textbook", "colouring", "treebank-shape", "dtd",
        "lesson", "lesson-top-down", "lesson-pumping", "lesson-expressions", "lesson-logic", "lesson-unranked",
        "exercise-even", "exercise-lists", "exercise-avoid", "exercise-context", "exercise-tree",
        "exercise-top-down", "exercise-expression", "exercise-formula", "exercise-unranked",
    ),
};

fn comment_for(rules: &str) -> &'static str {
    if crate::rules::dialect_of(rules).is_tiburon() { "%" } else { "#" }
}

const HELP: &[Help] = &[
    Help::new("a -> q", "A leaf `a` can take the state `q`.")
        .with_example(&[(Editor::Rules, "Final States q\na -> q"), (Editor::Input, "a")]),
    Help::new("f(p, q) -> r", "A node `f` can take `r` if its children can take `p` and `q`, in that order.")
        .with_example(&[(Editor::Rules, "Final States r\na -> p\nb -> q\nf(p, q) -> r"), (Editor::Input, "f(a, b)")]),
    Help::new("Final States p q", "A tree is accepted if its root can take one of these. No other header is needed."),
    Help::new("a -> p   a -> q", "Rules may share a left side. A node then gets a set of states.")
        .with_example(&[(Editor::Rules, "Final States r\na -> p\na -> q\nf(p, q) -> r"), (Editor::Input, "f(a, a)")]),
    Help::new("(p) -> q", "An epsilon rule: whatever can take `p` can take `q`. `p -> q` will do if `p` is a state.")
        .with_example(&[(Editor::Rules, "Final States q\na -> p\n(p) -> q"), (Editor::Input, "a")]),
    Help::new("a() -> q", "A leaf, even if a state is called `a` too."),
    Help::new("Ops a:0 f:2", "Optional: the symbols and their numbers of children. A complement is taken over them."),
    Help::new("States p q", "Optional: with it, a misspelt state gets a warning. `Automaton NAME` and `Transitions` are optional too."),
    Help::new("\"New York\" -> city", "Quotes hold a name with spaces, commas or brackets."),
    Help::new("# a remark", "A comment, to the end of the line. It may also start with `%`."),
    Help::new("s -> S(np VP(runs))", "A tree grammar: the start state alone on the first line, then rules read from the root down.")
        .with_example(&[(Editor::Rules, "s\ns -> S(np VP(runs))\nnp -> NP(she)"), (Editor::Input, "S(NP(she) VP(runs))")]),
    Help::new("Qf = {q1}", "A textbook's sets: `Σ = {f/2, a/0}`, `Q`, `Qf` and `Δ = { a → q0, … }`. Rules may have variables, as in `g(q(x)) → q(g(x))`.")
        .with_example(&[(Editor::Rules, "Qf = {q1}\nΔ = { a → q0, f(q0, q0) → q1 }"), (Editor::Input, "f(a, a)")]),
    Help::new("g(q) -> r for all q", "One rule for each state. `for q in {p, r}` names the states.")
        .with_example(&[(Editor::Rules, "Final States r\na -> p\ng(q) -> r for all q"), (Editor::Input, "g(g(a))")]),
    Help::new("q(f(x, y)) → f(p(x), p(y))", "A top-down rule, after `Initial States q`. A leaf's rule is `p(a) → a`.")
        .with_example(&[(Editor::Rules, "Initial States q\nq(f(x, y)) → f(p(x), p(y))\np(a) → a"), (Editor::Input, "f(a, a)")]),
    Help::new("S -> f(S, S) | a", "A grammar may have commas between children, and bars between right sides."),
    Help::new("Expression g(_) *_ ._ a", "`+` is union, `*_` repeats through the hole `_` (or `□`), and `._` fills it. Holes may have numbers.")
        .with_example(&[(Editor::Rules, "Ops g:1 a:0\nExpression g(_) *_ ._ a"), (Editor::Input, "g(g(a))")]),
    Help::new("Formula exists x. b(x)", "After `Ops`: logic with `forall`, `!`, `&`, `|`, `->`, `x < y`, `child(x, y)`, `root(x)`, `leaf(x)`, and `x in X` for a set.")
        .with_example(&[(Editor::Rules, "Ops f:2 a:0 b:0\nFormula exists x. b(x)"), (Editor::Input, "f(a, b)")]),
    Help::new("ul(item+) -> list", "After a line `Unranked`, children are an expression over states, with `|`, `*`, `+` and `?`. `_` is any other label. A DTD will do too.")
        .with_example(&[(Editor::Rules, "Unranked\nFinal States list\nli -> item\nul(item+) -> list"), (Editor::Input, "ul(li, li, li)")]),
    Help::new("Compare", "Says whether two automata are equivalent, or runs a smallest tree that tells them apart.")
        .with_example(&[
            (Editor::Rules, "Final States q\na -> q\ng(q) -> q"),
            (Editor::Second, "Final States p q\na -> p\ng(p) -> q"),
            (Editor::Input, "g(g(a))"),
        ])
        .with_options(&[("mode", "compare")]),
];
