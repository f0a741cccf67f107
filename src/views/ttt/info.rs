use crate::contract::{Colouring, Help, Info, RuleEditor, Syntax, Token, examples};
use crate::document::Editor::{Input, Rules};

pub(crate) static INFO: Info = Info {
    id: "ttt",
    name: "TTT",
    purpose: "Search, rewrite",
    question: "Where does this pattern match, and what do these rewrites make of the treebank?",
    credit: "After Purtee and Schubert (2012), on a tree transduction language for syntactic and semantic processing.",
    editors: &[RuleEditor::first("Rules")],
    input_title: "Trees",
    rejects: false,
    palette: &[],
    syntax: Syntax { comments: &[";"], comment_for: |_| ";", colouring: Colouring::ByWord(token) },
    help: HELP,
    settings: super::settings::ALL,
    examples: examples!("ttt": "pp-of", "participles", "empty", "temporal", "particles", "pp-lifting", "relative-clauses", "search", "skolem", "most-to-many", "have", "logical-form", "turing", "all-results", "lesson", "exercise-commas", "exercise-sticky", "exercise-search"),
};

const HELP: &[Help] = &[
    Help::new("(/ PATTERN TEMPLATE)", "A rule. Bound variables are spliced into the template; other atoms stand for themselves.").with_example(&[(Rules, "(/ (NP _! _!1) (NP _!1 _!))"), (Input, "(NP a b)")]).with_options(&[("limit", "1")]),
    Help::new("(A (/ B C) _*)", "A local rule: only the tree under the `/` is replaced, and the rest is context.").with_example(&[(Rules, "(VP (/ VBN VBEN) _*)"), (Input, "(S VBN (VP VBN seen))")]),
    Help::new("_!  _?  _*  _+", "Any one tree; at most one; any number; at least one. The longest run is tried first.").with_example(&[(Rules, "(/ (S _* x _+) (T _+ _*))"), (Input, "(S a b x c)")]),
    Help::new("_!1  *.A  ?X", "Every operator is a variable too. A suffix makes another one.").with_example(&[(Rules, "(/ (S _!a _!b) (T _!b _!a _!b))"), (Input, "(S x y)")]),
    Help::new("(! P Q)", "One of the alternatives.").with_example(&[(Rules, "(/ (N (! cat dog)) (PET !))"), (Input, "(S (N dog) (N oak))")]),
    Help::new("(? P)  (* P)  (+ P)", "Iteration: at most one round, any number, at least one.").with_example(&[(Rules, "(/ (NP (* (J _!)) _!1) (N _!1 *))"), (Input, "(NP (J big) (J red) bus)")]),
    Help::new("(! P ~ N)", "Negation: P but not N. With no P, any tree but N.").with_example(&[(Rules, "(/ (S (+ ~ V)) (FRAG +))"), (Input, "(R (S N N) (S N V))")]),
    Help::new("_*[2]  (+[1-3] P)", "Bounds. `[n-m]` is n to m, and `[n-]` at least n. `[n]` is exactly n on `!` and `^`, at most n on `?`, and at least n on `*` and `+`.").with_example(&[(Rules, "(/ (L _![2] _*) (M (_![2]) _*))"), (Input, "(L a b c)")]),
    Help::new("_!.  (!.x P)", "A dot makes a variable sticky: once bound, it matches only an equal run.").with_example(&[(Rules, "(/ (and _!. _!.) _!.)"), (Input, "(or (and p p) (and p q))")]),
    Help::new("(<> P Q)", "A sequence, spliced into the list round it.").with_example(&[(Rules, "(/ (L (* (<> a b))) pairs)"), (Input, "(L a b a b)")]),
    Help::new("({} P Q)", "A permutation: the parts in any order.").with_example(&[(Rules, "(/ (L ({} a b c)) abc)"), (Input, "(L c a b)")]),
    Help::new("(^ P)  (^* P)  (^+ P)", "A tree with a child that matches; with a descendant, itself included; with a proper descendant.").with_example(&[(Rules, "(/ (S (^* not)) (NEG ^*))"), (Input, "(S (VP (ADV not) go))")]),
    Help::new("(^@ P Q R)", "A vertical path: a chain of nodes going down. Iteration counts nodes of the chain.").with_example(&[(Rules, "(^@ (S _*) (* (VP _*)) (/ go went))"), (Input, "(S go (VP (VP go)))")]),
    Help::new("@", "Any one tree. In a step of a path, the chain goes on there.").with_example(&[(Rules, "(^@ (+ (@ _*)) (/ a first))"), (Input, "((a a) a)")]),
    Help::new("(and? P Q)", "A run that matches every one of the patterns.").with_example(&[(Rules, "(/ (and? (a _*) (_*1 z)) both)"), (Input, "(R (a m z) (a m))")]),
    Help::new("(where? P (< A B))", "Constraints between bindings: `=`, `/=`, `<`, `<=`, `>`, `>=`, `contains` and `longer`.").with_example(&[(Rules, "(/ (where? (_* _!a _!b _*1) (> _!a _!b))\n   (_* _!b _!a _*1))"), (Input, "(3 1 2)")]),
    Help::new("(defwords day? …)", "A predicate that holds of the listed words. It is a variable too, as is `day?1`.").with_example(&[(Rules, "(defwords day? monday friday)\n(/ (N day?) (TIME day?))"), (Input, "(N Friday)")]),
    Help::new("(defregex year? \"…\")", "A predicate that holds of a word if the regular expression matches all of it.").with_example(&[(Rules, "(defregex year? \"[12][0-9]{3}\")\n(/ (CD year?) (YEAR year?))"), (Input, "(NP (CD 12) (CD 2012))")]),
    Help::new("(defpred p? P Q)", "A named pattern, with alternatives. It may use itself further down the tree.").with_example(&[(Rules, "(defpred even? 0 (s (s even?)))\n(/ (N even?) even)"), (Input, "(N (s (s 0)))")]),
    Help::new("(deffunc f! RULES)", "A template function: it rewrites its argument by its own rules.").with_example(&[(Rules, "(deffunc past! (/ go went))\n(/ (PAST _!) (past! _!))"), (Input, "(S go (PAST (VP go)))")]),
    Help::new("(join-with-dash! A B)", "The word A-B. `concatenate-syms!` leaves out the dash.").with_example(&[(Rules, "(/ (PP _! _*) ((join-with-dash! PP _!) _*))"), (Input, "(PP of tea)")]),
    Help::new("(subst-new! X TREE)", "The tree with a fresh name for every X.").with_example(&[(Rules, "(/ (some _! _!1) (subst-new! _! _!1))"), (Input, "(some x (cat x))")]),
    Help::new("reverse!  l-shift!  r-shift!", "The list of the arguments, or the one list given, reversed or rotated.").with_example(&[(Rules, "(/ (L _*) (reverse! _*))"), (Input, "(L a b c)")]),
    Help::new("(apply! + 1 2)", "Calls a function by name. `+ - * /` are also called `add!`, `subtract!`, `multiply!` and `divide!`.").with_example(&[(Rules, "(/ (sum _*) (apply! + _*))"), (Input, "(sum 1 2 3)")]),
    Help::new("(defrule NAME :weight W RULE)", "Names a rule. Under All results, the weights along a path multiply, and the best result comes first.").with_example(&[(Rules, "(defrule a :weight 0.2 (/ bank shore))\n(defrule b :weight 0.8 (/ bank lender))"), (Input, "(N bank)")]).with_options(&[("mode", "explore")]),
    Help::new("|,|  \\.  |Word|", "Bars or a backslash give an exact spelling. Other words match in any letter case.").with_example(&[(Rules, "(/ (|,| _!) comma)"), (Input, "(S a (, ,))")]),
    Help::new("; note", "A comment. Lisp's `defparameter`, quotes and `#| … |#` are read too."),
];

fn token(before: &str, word: &str) -> (Token, usize) {
    let heads_list = before.ends_with('(');
    let is_named = |mark| {
        word.starts_with(char::is_alphabetic)
            && word.trim_end_matches(|c: char| c.is_ascii_digit()).ends_with(mark)
    };
    let kind = match word {
        "~" => Token::Operator,
        "/" if heads_list => Token::Keyword,
        "and?" | "where?" | ":weight" => Token::Keyword,
        _ if before == "(" && word.starts_with("def") => Token::Keyword,
        _ if word.starts_with(['|', '\\']) => Token::Quoted,
        _ if is_named('?') || is_named('!') || before == "(defrule " => Token::Name,
        _ if crate::text::is_decimal(word) => Token::Number,
        _ if word.starts_with("*T*") || word.starts_with("*-") => Token::Plain,
        _ if ["_!", "_?", "_*", "_+", "@", "!", "?", "*", "+", "^", "<>", "{}"]
            .iter()
            .any(|sign| word.starts_with(sign)) =>
        {
            Token::Variable
        }
        _ => Token::Plain,
    };
    (kind, word.len())
}
