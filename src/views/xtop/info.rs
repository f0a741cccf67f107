use super::settings::{MODE, Mode};
use crate::contract::{Action, Colouring, Help, Info, Presence, RuleEditor, Syntax, examples};
use crate::document::Editor::{self, Input, Rules, Second};
use crate::document::Workspace;

pub(crate) static INFO: Info = Info {
    id: "xtop",
    name: "XTOP",
    purpose: "Translate",
    question: "What does this transducer give? What single transducer does M, then N?",
    credit: "Composition after Lagoutte, Braune, Quernheim and Maletti (2012), in the file formats \
             of Tiburon by May and Knight.",
    editors: EDITORS,
    input_title: "Trees",
    rejects: true,
    palette: &["σ", "δ", "α", "β", "ε"],
    syntax: Syntax { comments: &["%"], comment_for: |_| "%", colouring: Colouring::AsRead },
    help: HELP,
    settings: super::settings::ALL,
    examples: examples!("xtop":
        "english-german", "english-spanish", "copy-and-delete", "grammar",
        "decoding", "agreement-fault", "mirror-combs", "copying-image", "early-and-late",
        "example-5", "example-6", "example-8", "example-9",
        "lesson",
        "exercise-mirror",
        "exercise-passive",
        "exercise-compose",
    ),
};

pub(super) const FROM: Editor = Editor::further("from");
pub(super) const TO: Editor = Editor::further("to");
pub(super) const OTHER: Editor = Editor::further("other");

static EDITORS: &[RuleEditor] = &[
    RuleEditor::first("Transducer M"),
    RuleEditor::second("Transducer N"),
    RuleEditor {
        editor: OTHER,
        title: "Transducer R, to compare with",
        placeholder: "Paste other rules here, to see whether they do the same on every input.",
        presence: Presence::OnRequest("comparison"),
        takes_version: Some(compare_with),
        ..RuleEditor::first("")
    },
    language(FROM, "Input language", "All trees. To allow fewer, type an automaton or a grammar."),
    RuleEditor {
        is_optional: false,
        ..language(
            TO,
            "Output language",
            "Which outputs are well formed? Type a grammar such as T -> a | f(a, T), an automaton, a formula or a DTD.",
        )
    },
];

/// It is written as on the Automata bench.
const fn language(editor: Editor, title: &'static str, placeholder: &'static str) -> RuleEditor {
    let syntax = Some(&crate::views::automata::SYNTAX);
    RuleEditor {
        editor,
        title,
        placeholder,
        syntax,
        presence: Presence::OnRequest("languages"),
        is_optional: true,
        takes_version: None,
    }
}

fn compare_with(version: Workspace) -> Result<Action, &'static str> {
    if version.rules.trim().is_empty() {
        return Err("That version has no rules.");
    } else if !version.second.trim().is_empty() {
        return Err(
            "That version has two transducers. Open it, and copy its composed rules into R.",
        );
    }
    Ok(Action::All(vec![
        Action::Replace { editor: OTHER, text: version.rules },
        MODE.set(Mode::Compare),
    ]))
}

const HELP: &[Help] = &[
    Help::new("q", "The first line names the start state. Each later line is one rule."),
    Help::new(
        "q.A(x0: x1:) -> B(q.x1 r.x0)",
        "In state `q`, read `A` and write `B`. `x0:` is a variable; `r.x0` goes on with it in state `r`.",
    )
    .with_example(&[
        (Rules, "q\nq.A(x0: x1:) -> B(q.x1 r.x0)\nq.b -> b\nr.a -> c"),
        (Input, "A(a b)"),
    ]),
    Help::new("q.A(B(x0:) c) -> …", "A left side may be as deep as you like."),
    Help::new("x0:NP", "Look-ahead: this variable matches only a subtree whose root is `NP`."),
    Help::new(
        "B(q.x0 q.x0)",
        "Copying: each copy is rewritten on its own. A variable left out is deleted.",
    )
    .with_example(&[
        (Rules, "q\nq.A(x0: x1:) -> B(q.x0 q.x0)\nq.a -> b\nq.a -> c"),
        (Input, "A(a z)"),
    ]),
    Help::new("q.x0: -> A(r.x0)", "An epsilon rule reads nothing. Cycles of them are allowed."),
    Help::new(
        "… # 0.4",
        "A weight. Real weights multiply; tropical ones add up, and the least wins.",
    )
    .with_example(&[(Rules, "q\nq.a -> b # 0.4\nq.a -> c # 0.6"), (Input, "a")]),
    Help::new("… @ 3", "A tie, after the weight. It matters only for training, and is ignored."),
    Help::new(
        "q.VP(x0: not) -> ne q.x0 pas",
        "Flat right sides make strings. `*e*` is the empty one.",
    )
    .with_example(&[
        (Rules, "q\nq.VP(x0: not) -> ne q.x0 pas\nq.goes -> va"),
        (Input, "VP(goes not)"),
    ]),
    Help::new("\"New York\"", "Quotes allow spaces, dots and colons, and are part of the name."),
    Help::new("% note", "A comment, to the end of the line."),
    Help::new("np -> NP(the nn) # 0.6", "A grammar instead: a leaf that has rules is a state.")
        .with_example(&[(Rules, "np\nnp -> NP(the nn)\nnn -> cat # 0.7\nnn -> dog # 0.3"), (Input, "NP(the cat)")]),
    Help::new("N -> 'owls' [0.6] | 'bats' [0.4]", "A context-free grammar as NLTK writes it. Its inputs are sentences.")
        .with_example(&[(Rules, "S -> N 'fly'\nN -> 'owls' [0.6] | 'bats' [0.4]"), (Input, "owls fly")])
        .with_options(&[("parse", "on")]),
    Help::new("q(f(x1, x2)) → g(p(x2), q(x1))", "The paper's notation. A line `Initial States q, p` comes first.")
        .with_example(&[(Rules, "Initial States q\nq(f(x1, x2)) → g(p(x2), q(x1))\nq(a) → a\np(a) → b"), (Input, "f(a, a)")]),
    Help::new("h(f(x1, x2)) = g(x2, x1)", "A homomorphism is a transducer with one state.")
        .with_example(&[(Rules, "h(f(x1, x2)) = g(x2, x1)\nh(a) = b\nh(c) = c"), (Input, "f(a, c)")]),
    Help::new("Parse sentences", "Runs a transducer that makes strings backward: each line is a sentence.")
        .with_example(&[(Rules, "q\nq.VP(x0: not) -> ne q.x0 pas\nq.goes -> va"), (Input, "ne va pas")])
        .with_options(&[("parse", "on")]),
    Help::new("Check all inputs…", "Type checking, for rules that make trees. This button, in the panel on the right, opens editors for an input language and an output language. They take any notation of the Automata bench."),
    Help::new("Compare with other rules…", "Proves that two transducers do the same on every input, or finds a small input on which they do not. This button opens an editor for the other rules, R. With two transducers and no R, the mode Compare holds M against N."),
    Help::new("M and N", "With rules in both editors, they are composed: first M, then N.")
        .with_example(&[
            (Rules, "p\np.f(x0:) -> g(p.x0)\np.a -> b"),
            (Second, "q\nq.g(b) -> c"),
            (Input, "f(a)"),
        ]),
];
