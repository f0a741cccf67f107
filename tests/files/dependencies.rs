//! The three views of a sentence in CoNLL-U, and writing it back.

use fastrand::Rng;

use crate::IDLE;
use crate::common::{Output, treelab};

/// Spaces stand for tabs.
fn table(rows: &str) -> String {
    String::from_iter(
        rows.lines()
            .map(|it| if it.starts_with('#') { it.into() } else { it.replace(' ', "\t") } + "\n"),
    )
}

const SENTENCE: &str = "# text = Oh, we can't dig
1 Oh oh INTJ UH _ 6 discourse 6:discourse SpaceAfter=No
2 , , PUNCT , _ 1 punct 1:punct _
3 we we PRON PRP Case=Nom|Number=Plur 6 nsubj 6:nsubj|6.1:nsubj _
4-5 can't _ _ _ _ _ _ _ _
4 ca can AUX MD _ 6 aux 6:aux _
5 n't not PART _ _ 6 advmod 1:dep|6:advmod _
6 dig _ VERB VB _ 0 root 0:root Note=x
6.1 dig dig VERB _ _ _ _ 6:conj _
";

fn rewrite(rules: &str, view: &str, text: &str) -> Output {
    treelab(&format!("ttt apply {{}} {{}} --keep-layout --dependencies {view}"), &[&rules, &text])
}

#[test]
fn each_view_has_its_tree() {
    let text = table(
        "1 Ants ant NOUN NNS Number=Plur 2 nsubj _ _\n2 dig _ VERB _ _ 0 root _ _\n3 . . PUNCT . _ 2 punct _ _",
    );
    for (view, wanted) in [
        ("forms", "(dig Ants .)"),
        ("relations", "(root (nsubj (NOUN Ants)) (VERB dig) (punct (PUNCT .)))"),
        (
            "full",
            "(root (nsubj (NOUN Ants (id 1) (lemma ant) (xpos NNS) (Number Plur))) (VERB dig (id 2)) (punct (PUNCT . (id 3) (lemma .) (xpos .))))",
        ),
    ] {
        let run = |command: &str, rules: &str| {
            treelab(&format!("{command} {{}} {{}} --dependencies {view}"), &[&rules, &text]).stdout
        };
        assert_eq!(
            treelab(&format!("draw {{}} --to brackets --dependencies {view}"), &[&text])
                .stdout
                .trim_end(),
            wanted
        );
        assert_eq!(run("ttt apply", IDLE).trim_end(), wanted);
        assert_eq!(run("gncn transfer", &format!("t = {wanted}")).trim_end(), wanted);
        assert_eq!(run("stcg generate", &format!("R: yes ~ {wanted}")).lines().last(), Some("yes"));
        let term = treelab("draw {} --to terms", &[&wanted]).stdout.replace('.', "\".\"");
        let text = text.replace('.', "\".\"");
        let run = |command: &str, rules: String| {
            treelab(&format!("{command} {{}} {{}} --dependencies {view}"), &[&rules, &text]).stdout
        };
        assert!(run("xtop apply", format!("q\nq.{} -> yes", term.trim_end())).contains("yes"));
        assert!(run("automata run", format!("q\nq -> {term}")).starts_with("accepted"));
    }
}

#[test]
fn a_rewrite_changes_only_its_columns() {
    let text = table(SENTENCE).replace('\n', "\r\n");
    for (view, rules, old, new) in [
        ("full", IDLE, "", ""),
        ("full", "(/ (nsubj _*) (obj _*))", "6\tnsubj\t6", "6\tobj\t6"),
        (
            "full",
            "(/ (VERB dig (id 6) (xpos VB)) (VERB dig (id 6) (lemma dig) (Tense Pres) (Mood Ind)))",
            "_\tVERB\tVB\t_",
            "dig\tVERB\t_\tMood=Ind|Tense=Pres",
        ),
        (
            "full",
            "(/ (root _* (aux _!) (advmod _!1) _!2) (root _* (aux _! (advmod _!1)) _!2))",
            "6\tadvmod\t1",
            "4\tadvmod\t1",
        ),
        (
            "relations",
            "(/ (root _* (aux _!) (advmod _!1) _!2) (root _* (aux _! (advmod _!1)) _!2))",
            "6\tadvmod\t1",
            "4\tadvmod\t1",
        ),
        ("relations", "(/ (PRON we) (NOUN ants))", "we\twe\tPRON", "ants\twe\tNOUN"),
        ("forms", "(/ we they)", "we\twe", "they\twe"),
    ] {
        let output = rewrite(rules, view, &text);
        assert_eq!(
            (output.stdout, output.stderr.as_str()),
            (text.replace(old, new), ""),
            "{rules}"
        );
    }
}

#[test]
fn words_that_come_and_go_renumber_the_rest() {
    let shorter = "# text = Oh, we can't dig
1 we we PRON PRP Case=Nom|Number=Plur 4 nsubj 4:nsubj|4.1:nsubj _
2-3 can't _ _ _ _ _ _ _ _
2 ca can AUX MD _ 4 aux 4:aux _
3 n't not PART _ _ 4 advmod 4:advmod _
4 dig _ VERB VB _ 0 root 0:root Note=x
4.1 dig dig VERB _ _ _ _ 4:conj _";
    for view in ["relations", "full"] {
        assert_eq!(
            rewrite("(/ (root (discourse _*) _+) (root _+))", view, &table(SENTENCE)).stdout,
            table(shorter)
        );
    }
    let longer = rewrite(
        "(/ (aux (AUX _*)) (aux (AUX _*) (advmod (ADV so (id 4.5)))))",
        "full",
        &table(shorter).replace("ca\t", "can\t"),
    );
    assert!(
        longer
            .stdout
            .ends_with(&table("4.1 dig dig VERB _ _ _ _ 4:conj _\n5 so _ ADV _ _ 2 advmod _ _")),
        "{}",
        longer.stdout
    );
}

#[test]
fn what_is_no_sentence_is_reported_and_kept() {
    let text = table(SENTENCE);
    for (view, rules, why) in [
        ("full", "(/ (root _* (VERB _+)) (root _*))", "`root` has no word of its own"),
        ("full", "(/ (root _* (aux _!) _+) (root _* _! _+))", "more than one word"),
        ("full", "(/ (aux _!) (cop _! (dep _!)))", "the same id"),
        ("full", "(/ (aux _!) (cop _! (dep (X new))))", "`new` has no `(id N)`"),
        ("full", "(/ (Case _!) (Case a b))", "more than one value"),
        ("full", "(/ (root _*) gone)", "no word of its own"),
        ("relations", "(/ (aux _!) (cop _! (dep (X new))))", "`full`"),
        ("forms", "(/ (Oh _!) Oh)", "`full`"),
    ] {
        let output = rewrite(rules, view, &text);
        assert_eq!((output.status, &output.stdout), (2, &text), "{rules}");
        assert!(output.stderr.contains(why), "{rules}: {}", output.stderr);
    }
}

#[test]
fn a_sentence_with_crossing_arcs_keeps_its_order_and_heads_through_a_rewrite_and_back() {
    let mut random = Rng::with_seed(16);
    let mut text = String::new();
    for _ in 0..200 {
        let mut order = Vec::from_iter(1..=random.usize(1..12));
        random.shuffle(&mut order);
        let mut rows = Vec::from_iter(
            order
                .iter()
                .enumerate()
                .map(|(i, &word)| (word, if i == 0 { 0 } else { order[random.usize(..i)] })),
        );
        rows.sort();
        for (word, head) in rows {
            let (form, relation) =
                (["a", "b", "(", "x y"][random.usize(..4)], if head == 0 { "root" } else { "old" });
            text += &format!(
                "{word}\t{form}\tl{word}\tX\t_\t_\t{head}\t{relation}\t{head}:e\tM={word}\n"
            );
        }
        text.push('\n');
    }
    for view in ["relations", "full"] {
        assert_eq!(rewrite("(/ old new)", view, &text).stdout, text.replace("old", "new"));
    }
}
