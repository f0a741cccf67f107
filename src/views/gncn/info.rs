use crate::contract::{Colouring, Help, Info, RuleEditor, Syntax, Token, examples};
use crate::document::Editor::{Input, Rules};

pub(crate) static INFO: Info = Info {
    id: "gncn",
    name: "gNCN",
    purpose: "Cut into groups",
    question: "What is the cheapest way to cut this tree into groups, gaps allowed?",
    credit: "After Dras and Han (2004), on tree parsing with groups of non-contiguous nodes.",
    editors: &[RuleEditor::first("Rules")],
    input_title: "Trees",
    rejects: true,
    palette: &["↓", "...↓", "*", "α", "β"],
    syntax: Syntax { comments: &["#"], comment_for: |_| "#", colouring: Colouring::ByWord(token) },
    settings: super::settings::ALL,
    help: &[
        Help::new(
            "α = (S a b) @4",
            "An initial tree with its name and cost. The cost is 1 if left out.",
        )
        .with_example(&[(Rules, "α = (S a b) @4"), (Input, "(S a b)")]),
        Help::new("A↓  or  A!", "A substitution site: an initial tree with the root A goes here.")
            .with_example(&[(Rules, "α1 = (S A↓ c)\nα2 = (A a)"), (Input, "(S (A a) c)")]),
        Help::new(
            "β = (A A* b)",
            "An auxiliary tree. It adjoins at an inner A, whose children move under the foot A*.",
        )
        .with_example(&[(Rules, "α = (S (A a) c)\nβ = (A A* b)"), (Input, "(S (A (A a) b) c)")]),
        Help::new(
            "...↓  or  ...!",
            "Any other children, or none. Each is covered by an initial tree of its own.",
        )
        .with_example(&[(Rules, "α1 = (S ...↓ v ...↓)\nα2 = (A a)"), (Input, "(S (A a) (A a) v)")]),
        Help::new(
            "otherwise @5",
            "Covers any one node at this cost, so that your rules need only say what you look for.",
        )
        .with_example(&[(Rules, "α = (S ...↓ v ...↓)\notherwise @5"), (Input, "(S (B b) v c)")]),
        Help::new("A/NA", "No adjunction at this node.").with_example(&[
            (Rules, "α = (S (A/NA a) c)\nβ = (A A* b)"),
            (Input, "(S (A (A a) b) c)"),
        ]),
        Help::new("start S", "Only an S may be the root. Without it, any initial tree may.")
            .with_example(&[(Rules, "start S\nα1 = (S A↓)\nα2 = (A a)"), (Input, "(A a)")]),
        Help::new(
            "left => right",
            "A transfer pair. Sites and inner nodes with equal labels are linked in order.",
        )
        .with_example(&[
            (Rules, "α1 = (S N↓ V↓) => (S V↓ N↓)\nα2 = (N rain)\nα3 = (V falls)"),
            (Input, "(S (N rain) (V falls))"),
        ]),
        Help::new(
            "N↓:1  VP:2",
            "In a pair, equal numbers link sites, or the nodes where adjunctions go.",
        )
        .with_example(&[
            (Rules, "α1 = (S N↓:1 N↓:2) => (S N↓:2 N↓:1)\nα2 = (N $W)"),
            (Input, "(S (N cats) (N dogs))"),
        ]),
        Help::new("$A", "A slot. It takes any one label and carries it to the right side.")
            .with_example(&[(Rules, "α = (A $A) => (VP is $A)"), (Input, "(A small)")]),
        Help::new(
            "$A = x => y | …",
            "The words that $A, $A1, $A2 … take, with their translations.",
        )
        .with_example(&[
            (Rules, "$A = chico => small | grande => big\nα = (A $A)"),
            (Input, "(A chico)"),
        ]),
        Help::new("\"*T*\"", "Quotes keep markers, spaces and brackets as letters."),
        Help::new("# note", "A comment, outside brackets."),
    ],
    examples: examples!("gncn": "figure7", "figure9", "no-cover", "korean", "clitic", "dependencies", "separable", "clitic-arcs", "wh-extraction", "paraphrase", "lesson", "exercise-gap", "exercise-nesting", "exercise-transfer"),
};

fn token(before: &str, word: &str) -> (Token, usize) {
    let in_tree = before.matches(['(', '[']).count() > before.matches([')', ']']).count()
        || before.starts_with("  ");
    let kind = match word {
        "=" | "=>" | "⇒" | "|" => Token::Operator,
        "start" | "otherwise" if before.trim().is_empty() => Token::Keyword,
        _ if word.starts_with("...↓") || word.starts_with("...!") => Token::Operator,
        _ if word.starts_with('@') => Token::Number,
        _ if word.starts_with('$') => Token::Variable,
        _ if before.trim().is_empty() && !in_tree => Token::Name,
        _ => {
            let marker =
                ["↓", "!", "*", "/NA", ":"].iter().filter_map(|marker| word.find(marker)).min();
            return match marker {
                Some(0) if !before.ends_with([' ', '(']) => (Token::Operator, word.len()),
                Some(at @ 1..) => (Token::Plain, at),
                _ => (Token::Plain, word.len()),
            };
        }
    };
    (kind, word.len())
}
