use crate::contract::{Colouring, Help, Info, RuleEditor, Syntax, Token, examples};
use crate::document::Editor::{Input, Rules};

pub(crate) static INFO: Info = Info {
    id: "stcg",
    name: "STCG",
    purpose: "Link words",
    question: "Which tree does this sentence mean, and which words belong to which node?",
    credit: "After Zaharin (1987), on string-tree correspondence grammars.",
    editors: &[RuleEditor::first("Rules")],
    input_title: "Sentences and trees",
    rejects: true,
    palette: &["~", "ε"],
    syntax: Syntax { comments: &["#"], comment_for: |_| "#", colouring: Colouring::ByWord(token) },
    settings: super::settings::ALL,
    help: &[
        Help::new("R: 1:a 2:b ~ (S 2:b 1:a)", "A rule pairs words with a tree. Equal numbers link a word to a node.")
            .with_example(&[(Rules, "R: 1:rain 2:falls ~ (S 2:fall 1:rain)"), (Input, "rain falls")]),
        Help::new("(S fall rain)", "An input in brackets is a tree, and generates. Any other line is analysed.")
            .with_example(&[(Rules, "R: 1:rain 2:falls ~ (S 2:fall 1:rain)"), (Input, "(S fall rain)")]),
        Help::new("class noun = dog cat", "A set of words. In the tree, it stands for the word that it matched.")
            .with_example(&[(Rules, "class noun = dog cat\nN: 1:noun ~ (NP 1:noun)"), (Input, "cat")]),
        Help::new("<R1|R2 (NP $F)>", "A reference: words that R1 or R2 derives, with a tree that fits this structure.")
            .with_example(&[(Rules, "N: 1:dogs ~ (NP 1:dogs)\nS: <N (NP $F)> 1:run ~ (S 1:run $F)"), (Input, "dogs run")]),
        Help::new("$F", "A forest: any number of trees. Used twice, it has one value and the words of both uses.")
            .with_example(&[(Rules, "N: 1:dog ~ (N 1:dog)\nR: <N (N $F)> <N (N $F)> ~ (Many $F)"), (Input, "dog dog")]),
        Help::new(
            "where ?X ?Y ~ 5 by R(1, 2)",
            "A subreference: the unknown stretches ?X and ?Y are these pieces of R's words, and node 5 is R's tree.",
        )
        .with_example(&[
            (Rules, "V: 1:call 2:up ~ (V 1:call 2:up)\nS: ?X 1:me ?Y ~ (S (5:V $F) 1:me)\n  where ?X ?Y ~ 5 by V(1, 2)"),
            (Input, "call me up"),
        ]),
        Help::new("R(1 ?X, and 2) | Q(1, )", "Pieces list numbers, unknowns, plain words and `<references>`, and may be empty."),
        Help::new("NP[num=$n,per=3]", "Features. They unify, and one that is left out agrees with anything.").with_example(&[
            (Rules, "N: 1:dogs ~ (N[num=pl] 1:dog)\nS: <N (N[num=$n] $F)> ~ (S[num=$n] $F)\nstart S"),
            (Input, "dogs"),
        ]),
        Help::new("start R", "Only these rules may derive a whole sentence. Without it, any may.")
            .with_example(&[(Rules, "start S\nN: 1:dogs ~ (NP 1:dogs)\nS: <N (NP $F)> run ~ (S $F)"), (Input, "dogs")]),
        Help::new("ε", "No words, in a rule or as a sentence.").with_example(&[(Rules, "E: ε ~ (S nothing)"), (Input, "ε")]),
        Help::new("\"noun\"", "Quotes make a plain word of a class's name or a sign."),
        Help::new("# note", "A comment."),
    ],
    examples: examples!("stcg": "respectively", "three-gifts", "noun-phrases", "bambara", "anbncn", "cross-serial", "particle", "agreement", "attachment", "lesson", "exercise-reorder", "exercise-agreement", "exercise-copy"),
};

fn token(before: &str, word: &str) -> (Token, usize) {
    let up_to = |signs: &[char]| word.find(signs).filter(|&at| at > 0).unwrap_or(word.len());
    let (digits, starts_line) =
        (word.bytes().take_while(u8::is_ascii_digit).count(), before.trim().is_empty());
    let names_rule = before.ends_with(['<', '|'])
        || before.ends_with("by ")
        || before.ends_with("| ")
        || before.starts_with("start ");
    match word {
        "class" | "start" if starts_line => (Token::Keyword, word.len()),
        "where" | "by" => (Token::Keyword, word.len()),
        _ if word.starts_with(['~', '<', '>', '|', '=', ',']) => (Token::Operator, 1),
        _ if word.starts_with(['$', '?']) => (Token::Variable, up_to(&[',', '>'])),
        _ if digits > 0 && word[digits..].starts_with(':') => (Token::Number, digits + 1),
        _ if digits > 0 && word[digits..].chars().all(|c| c == ',') && !before.ends_with('=') => {
            (Token::Number, digits)
        }
        _ if (starts_line && word.ends_with(':')) || names_rule => {
            (Token::Name, up_to(&['|', '>']))
        }
        _ => (Token::Plain, up_to(&['=', ',', '>'])),
    }
}
