//! What each part of the notation means, in both directions.

use treelab::limits::Budget;
use treelab::text::{TreeFormat, read_tree, write_tree};

use crate::{ABC, analyses, grammar, sentences, trees};

/// The sentence has just this tree, the tree just this sentence, and both give nodes these words, from 1.
#[track_caller]
fn corresponds(rules: &str, sentence: &str, tree: &str, links: &[(&str, &[usize])]) {
    assert_eq!(trees(rules, sentence), [tree]);
    assert_eq!(sentences(rules, tree), [sentence]);
    let generated =
        grammar(rules).generate(&read_tree(tree).unwrap(), 1, &mut Budget::default()).unwrap();
    for answer in [&analyses(rules, sentence, 1)[0], &generated.found()[0]] {
        for &(address, words) in links {
            let found = answer.words_of(answer.tree().at(address).unwrap());
            assert_eq!(Vec::from_iter(found.iter().map(|word| word + 1)), words, "node {address}");
        }
    }
}

#[test]
fn subreferences_nest_and_have_a_derivation() {
    let (sentence, tree) = ("a a a b b b c c c", "(S a b c (S a b c (S a b c)))");
    corresponds(ABC, sentence, tree, &[("2", &[4]), ("4", &[2, 3, 5, 6, 8, 9]), ("4.4.3", &[9])]);
    let derivation = analyses(ABC, sentence, 1)[0].derivation();
    assert_eq!(write_tree(&derivation, TreeFormat::Brackets), "(More (More One))");
    assert!(trees(ABC, "a a b b b c c").is_empty());
}

#[test]
fn a_repeated_variable_is_equal_and_has_the_words_of_both_uses() {
    let rules = "class n = x y\nN: 1:n ~ (N 1:n)\nR: <N (N $F)> o <N (N $F)> ~ (Any $F $F)";
    corresponds(rules, "x o x", "(Any x x)", &[("", &[1, 2, 3]), ("1", &[1, 3]), ("2", &[1, 3])]);
    assert!(trees(rules, "x o y").is_empty() && sentences(rules, "(Any x y)").is_empty());
}

#[test]
fn an_unknown_may_be_copied_or_have_two_subreferences() {
    let words = "start R\nclass w = x y\nW: 1:w ~ (W 1:w)\nV: 1:x ~ (V 1:ex)\n";
    let copy = format!("{words}R: ?X o ?X ~ (R 1:W) where ?X ~ 1 by W");
    corresponds(&copy, "y o y", "(R (W y))", &[("1.1", &[1, 3])]);
    assert!(trees(&copy, "x o y").is_empty());
    let both = format!("{words}R: ?X ~ (R 1:$A 2:$B)\n where ?X ~ 1 by W\n where ?X ~ 2 by V");
    corresponds(&both, "x", "(R (W x) (V ex))", &[("1.1", &[1]), ("2.1", &[1])]);
    assert!(trees(&both, "y").is_empty() && sentences(&both, "(R (W y) (V ex))").is_empty());
}

#[test]
fn several_clauses_interleave_and_pieces_may_be_empty_or_hold_references() {
    let rules = "start S
        N: 1:n ~ (N 1:n)
        P: 1:p <N (N $F)> and 2:q ~ (P 1:p (N $F) 2:q)
        E: 1:e ~ (E 1:e)
        S: ?A ?B ?C ?D ~ (S (1:P $X) (2:E $Y))
          where ?A ?C ~ 1 by P(1 <N>, and 2)
          where ?B ?D ~ 2 by E(1, )";
    corresponds(
        rules,
        "p n e and q",
        "(S (P p (N n) q) (E e))",
        &[("1", &[1, 2, 4, 5]), ("2", &[3])],
    );
}

#[test]
fn own_words_follow_a_node_that_is_rebuilt() {
    let rules = "start S\nclass n = dog\nN: 1:the 2:n ~ (1:NP 2:n)
        S: <N (NP $A)> 1:looks <N (2:NP n)> 1:up ~ (1:find (NP $A) (2:Object n))";
    let links: [(_, &[_]); 3] = [("1", &[1, 2]), ("2", &[4, 5]), ("2.1", &[5])];
    corresponds(rules, "the dog looks the dog up", "(find (NP dog) (Object dog))", &links);
    let answer = &analyses(rules, "the dog looks the dog up", 1)[0];
    assert_eq!(answer.own_words(answer.tree().at("").unwrap()), [2, 5]);
}

const AGREEMENT: &str = "start S
    N: 1:dog ~ (N[num=sg] 1:dog)
    N: 1:dogs ~ (N[num=pl] 1:dog)
    N: 1:sheep ~ (N[num=$n] 1:sheep)
    V: 1:runs ~ (V[num=sg] 1:run)
    V: 1:run ~ (V[num=pl] 1:run)
    P: <N (N[num=$n] $A)> ~ (NP[num=$n] (N[num=$n] $A))
    S: <P (NP[num=$n] $A)> <V (V[num=$n] $B)> ~ (S (NP $A) (V $B))";

#[test]
fn features_unify_and_reach_down_into_forests() {
    corresponds(AGREEMENT, "dogs run", "(S (NP (N[num=pl] dog)) (V run))", &[]);
    corresponds(AGREEMENT, "sheep runs", "(S (NP (N[num=sg] sheep)) (V run))", &[]);
    assert!(trees(AGREEMENT, "dogs runs").is_empty());
    assert_eq!(sentences(AGREEMENT, "(S (NP (N dog)) (V run))"), ["dog runs", "dogs run"]);
}

#[test]
fn features_that_are_tied_but_unbound_stay_tied() {
    let tied = "start S\nT: t ~ T[a=$x,b=$x]\nS: <T T[a=1,b=2]> ~ S";
    assert!(trees(tied, "t").is_empty() && sentences(tied, "S").is_empty());
    corresponds(&format!("{tied}\nT: t ~ T[a=$x,b=$y]"), "t", "S", &[]);
}

#[test]
fn a_subreference_keeps_its_rules_features_and_a_class_may_have_some() {
    let rules = "start S\nclass n = ox[num=sg] oxen[num=pl]
        N: 1:n[num=$n] ~ (N[num=$n] 1:OX)\nS: ?X ~ (S (1:N $F)) where ?X ~ 1 by N(1)";
    corresponds(rules, "oxen", "(S (N[num=pl] OX))", &[("1.1", &[1])]);
}

#[test]
fn a_class_may_be_an_inner_node_or_share_its_name_with_one() {
    corresponds(
        "class V = go\nW: 1:V ~ (V 1:V)\nS: <W (V $F)> on ~ (S (V $F))",
        "go on",
        "(S (V go))",
        &[],
    );
    corresponds("class V = go\nW: V 1:on ~ (V 1:on)", "go on", "(go on)", &[]);
}

#[test]
fn empty_strings_and_cycles_end() {
    let rules = "E: ~ L\nC: <E|C|U (L $F)> 1:a ~ (L $F 1:a)\nU: <E|C|U (L $F)> ~ (L $F)";
    corresponds(rules, "a a", "(L a a)", &[("2", &[2])]);
    corresponds(rules, "", "L", &[]);
    let growing = "A: a ~ (X a)\nG: <A|G (X $F)> ~ (X (X $F))\nD: <A|D (X $F)> d ~ (X $F)";
    assert_eq!(trees(growing, "a")[..2], ["(X a)", "(X (X a))"]);
    assert_eq!(sentences(growing, "(X a)")[..2], ["a", "a d"]);
    assert_eq!((trees(growing, "a").len(), sentences(growing, "(X a)").len()), (20, 20));
    corresponds(
        "start P\nA: a ~ (X (X (X a)))\nP: <A|P (X (X $F))> p ~ (X $F)",
        "a p p",
        "(X a)",
        &[],
    );
}

#[test]
fn generation_guesses_what_the_tree_leaves_out() {
    let rules = "start S\nclass d = a the\nD: 1:d ~ (D 1:d)\nS: <D (D $X)> 1:dog ~ (NP 1:dog)";
    assert_eq!(sentences(rules, "(NP dog)"), ["a dog", "the dog"]);
}

#[test]
fn sentences_may_be_typed_loosely() {
    let rules = "R: 1:it's , 2:May ~ (R 1:x 2:y)\nQ: may ? ~ Q\nM: May ~ M";
    for sentence in ["it's , May", "  It’s,\tMay. ", "it's,\u{a0} May ..."] {
        assert_eq!(trees(rules, sentence), ["(R x y)"], "{sentence}");
    }
    assert_eq!([trees(rules, "May?"), trees(rules, "May.")], [["M"], ["M"]]);
    assert_eq!(trees(rules, "may?"), ["Q"]);
}
