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
        assert_eq!(run("gncn transfer --brackets", &format!("t = {wanted}")).trim_end(), wanted);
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
        ("full", "(/ (nsubj _*) (obj _*))", "nsubj\t6:nsubj", "obj\t6:obj"),
        (
            "full",
            "(/ (VERB dig (id 6) (xpos VB)) (VERB dig (id 6) (lemma dig) (Tense Pres) (Mood Ind)))",
            "_\tVERB\tVB\t_",
            "dig\tVERB\t_\tMood=Ind|Tense=Pres",
        ),
        (
            "full",
            "(/ (root _* (aux _!) (advmod _!1) _!2) (root _* (aux _! (advmod _!1)) _!2))",
            "6\tadvmod\t1:dep|6",
            "4\tadvmod\t1:dep|4",
        ),
        (
            "relations",
            "(/ (root _* (aux _!) (advmod _!1) _!2) (root _* (aux _! (advmod _!1)) _!2))",
            "6\tadvmod\t1:dep|6",
            "4\tadvmod\t1:dep|4",
        ),
        ("relations", "(/ (PRON we) (NOUN we))", "we\tPRON", "we\tNOUN"),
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
    let shorter = "# text = we can't dig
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
        longer.stdout.ends_with(&table(
            "4.1 dig dig VERB _ _ _ _ 4:conj _\n5 so _ ADV _ _ 2 advmod 2:advmod _"
        )),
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
        ("relations", "(/ (advmod _!) (cop _! (dep (X new))))", "`full`"),
        ("forms", "(/ (Oh _!) Oh)", "`full`"),
        ("forms", "(/ (dig _! we ca n't) (dig _! ca we n't))", "changed places"),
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

/// Only the forms, heads, relations, DEPS and MISC of `rows` are given. Each word has the tag X.
fn sentence(text: &str, rows: &str) -> String {
    let row = |row: &str| match Vec::from_iter(row.split(' '))[..] {
        [id, form, head, relation, edges, misc] => {
            let tag = if id.contains(['-', '.']) { "_" } else { "X" };
            format!("{id}\t{form}\t_\t{tag}\t_\t_\t{head}\t{relation}\t{edges}\t{misc}\n")
        }
        _ => panic!("{row}"),
    };
    format!("# sent_id = 1\n# text = {text}\n{}\n", String::from_iter(rows.split("; ").map(row)))
}

/// The command line and the export agree.
fn assert_rewrites(rules: &str, view: &str, old: &str, new: &str) {
    let output = rewrite(rules, view, old);
    assert_eq!((&*output.stdout, &*output.stderr), (new, ""), "{rules}");
    let workspace = format!(
        "treelab workspace 2\nbench: ttt\noption dependencies: {view}\n--- rules\n{rules}\n--- input\n{old}\n"
    );
    assert_eq!(treelab("export {} --to treebank", &[&workspace]).stdout, new, "{rules}");
}

#[test]
fn a_word_that_moves_takes_its_columns_along() {
    let old = sentence(
        "the dog bit the cat.",
        "1 the 2 det 2:det G=a; 2 dog 3 nsubj 3:nsubj G=b; 3 bit 0 root 0:root _; \
         4 the 5 det 5:det G=c; 5 cat 3 obj 3:obj G=d|SpaceAfter=No; 6 . 3 punct 3:punct _",
    );
    let swapped = sentence(
        "the cat bit the dog.",
        "1 the 2 det 2:det G=c; 2 cat 3 obj 3:obj G=d; 3 bit 0 root 0:root _; \
         4 the 5 det 5:det G=a; 5 dog 3 nsubj 3:nsubj G=b|SpaceAfter=No; 6 . 3 punct 3:punct _",
    );
    let swap =
        "(/ (nsubj (det (X the (id 1))) (X dog _!)) (nsubj (det (X the (id 4))) (X dog (id 5))))
        (/ (obj (det (X the (id 4))) (X cat _!)) (obj (det (X the (id 1))) (X cat (id 2))))";
    assert_rewrites(swap, "full", &old, &swapped);
    let capital = sentence(
        "Bit the dog the cat.",
        "1 Bit 0 root 0:root _; 2 the 3 det 3:det G=a; 3 dog 1 nsubj 1:nsubj G=b; \
         4 the 5 det 5:det G=c; 5 cat 1 obj 1:obj G=d|SpaceAfter=No; 6 . 1 punct 1:punct _",
    );
    assert_rewrites("(/ (X bit (id 3)) (X Bit (id 0.5)))", "full", &old, &capital);
}

#[test]
fn the_enhanced_graph_follows_the_tree_and_stays_connected() {
    let old = sentence(
        "sit on it or that",
        "1 sit 0 root 0:root _; 2 on 3 case 3:case _; 3 it 1 obl 1:obl:on _; 4 or 5 cc 5.1:cc _; \
         5 that 3 conj 1:obl:on|3:conj:or _; 5.1 sit _ _ 3:conj _",
    );
    assert_rewrites("(/ (obl _*) (nmod _*))", "relations", &old, &old.replace("obl", "nmod"));
    let object = old.replace("obl:on", "obj").replace("obl", "obj");
    assert_rewrites("(/ (obl _*) (obj _*))", "relations", &old, &object);
    let shorter =
        sentence("sit or that", "1 sit 0 root 0:root _; 2 or 3 cc 3:cc _; 3 that 1 obl 1:obl:on _");
    assert_rewrites("(/ (obl _! _!1 (conj _*)) (obl _*))", "relations", &old, &shorter);
}

#[test]
fn the_text_and_its_spaces_follow_the_words() {
    let old = sentence(
        "Oh, (well-fed) dogs can't.",
        "1 Oh 8 dep _ SpaceAfter=No; 2 , 8 punct _ _; 3 ( 6 punct _ SpaceAfter=No; \
         4 well 6 advmod _ SpaceAfter=No; 5 - 6 punct _ SpaceAfter=No; 6 fed 8 amod _ SpaceAfter=No; \
         7 ) 6 punct _ _; 8 dogs 0 root _ _; 9-10 can't _ _ _ SpaceAfter=No; 9 ca 8 aux _ _; \
         10 n't 8 neg _ _; 11 . 8 punct _ _",
    );
    let without = |relation: &str| format!("(/ (_! _* ({relation} _+) _*1) (_! _* _*1))");
    for (rules, view, text, spaces) in [
        (without("punct"), "relations", "Oh well fed dogs can't", 0),
        (without("neg"), "relations", "Oh, (well-fed) dogs ca.", 6),
        ("(/ ca wo)".into(), "forms", "Oh, (well-fed) dogs won't.", 6),
    ] {
        let new = rewrite(&rules, view, &old).stdout;
        assert!(new.contains(&format!("# text = {text}\n")), "{new}");
        assert_eq!(new.matches("SpaceAfter=No").count(), spaces, "{new}");
    }
}

#[test]
fn a_sentence_of_universal_dependencies_stays_one_unless_any_labels_are_asked_for() {
    let old = sentence("dogs bark", "1 dogs 2 nsubj 2:nsubj _; 2 bark 0 root 0:root _");
    for (rules, label) in [
        ("(/ nsubj subj)", "`subj` is no relation"),
        ("(/ (X _*) (N _*))", "`N` is no tag"),
        ("(/ (X dogs _!) (X dogs _! (number plur)))", "`number=plur` is no list"),
        ("(/ (X dogs _!) (X dogs _! (Case Nom) (Case Acc)))", "`Case=Acc|Case=Nom` is no list"),
    ] {
        let refused = rewrite(rules, "full", &old);
        assert_eq!((refused.status, &refused.stdout), (2, &old));
        assert!(refused.stderr.contains(label), "{}", refused.stderr);
        let forced = rewrite(rules, "full --any-labels", &old);
        assert!(forced.status == 0 && forced.stdout != old, "{rules}");
    }
}

#[test]
fn a_text_stays_with_its_sentence_wherever_the_stream_is_cut() {
    let long = "x".repeat(700);
    let old =
        sentence(&format!("{long} bark"), &format!("1 {long} 2 nsubj _ _; 2 bark 0 root _ _"));
    let output = rewrite("(/ bark howl)", "forms", &old.repeat(1_000));
    assert!(output.stdout == old.replace("bark", "howl").repeat(1_000));
}

const CROSSING: &str = "# text = A book came today about owls
1 A a DET _ _ 2 det _ _
2 book book NOUN _ _ 3 nsubj _ _
3 came come VERB _ Tense=Past 0 root _ _
4 today today NOUN _ _ 3 obl _ _
5 about about ADP _ _ 6 case _ _
6 owls owl NOUN _ _ 2 nmod _ _
";

#[test]
fn a_transfer_keeps_the_order_of_the_words_that_it_does_not_move() {
    for (view, rule, wanted) in [
        ("forms", "", "A book came today about owls"),
        ("forms", "(came book↓ today) => (came today book↓)", "today came A book about owls"),
        ("forms", "(book A ...↓) => (book ...↓ A)", "book A came today about owls"),
        ("full", "", "A book came today about owls"),
        (
            "forms",
            "(came ...↓ today) => (left ...↓ today early)",
            "A book left today early about owls",
        ),
        (
            "relations",
            "(root ...↓ (VERB came) obl↓) => (root ...↓ obl↓ (VERB came))",
            "A book today came about owls",
        ),
        (
            "full",
            "(root ...↓ (VERB ...↓) obl↓) => (root ...↓ obl↓ (VERB ...↓))",
            "A book today came about owls",
        ),
        (
            "relations",
            "(root ...↓ (VERB came) (obl (NOUN today))) => (root ...↓ (VERB left))",
            "A book left about owls",
        ),
        (
            "relations",
            "(nmod case↓ (NOUN owls)) => (nmod case↓ (det (DET the)) (NOUN owls))",
            "A book came today about the owls",
        ),
    ] {
        let rules = format!("otherwise @5\n{}{rule}", if rule.is_empty() { "" } else { "r = " });
        let output = treelab(
            &format!("gncn transfer {{}} {{}} --dependencies {view}"),
            &[&rules, &table(CROSSING)],
        );
        assert_eq!((output.status, &*output.stderr), (0, ""), "{rule}");
        assert_eq!(output.stdout.lines().next().unwrap(), format!("# text = {wanted}"), "{rule}");
        let forms = Vec::from_iter(output.stdout.lines().filter_map(|row| row.split('\t').nth(1)));
        assert_eq!(forms.join(" "), wanted);
        // The lemma and the features go with the word.
        assert_eq!(
            output.stdout.contains("come\tVERB\t_\tTense=Past"),
            wanted.contains("came"),
            "{rule}"
        );
    }
}

#[test]
fn a_sentence_without_a_translation_says_so_and_stays() {
    for (rules, why, status) in [
        ("r = (a b)", "no cover", 0),
        ("otherwise\nr = (det (DET A)) => (det A) @0", "no sentence", 2),
        ("otherwise\nr = (obl ...↓) => (root ...↓) @0", "gives `root` to the top word", 2),
    ] {
        let text = table(&format!("# sent_id = 1\n{CROSSING}"));
        let output = treelab("gncn transfer {} {} --dependencies relations", &[&rules, &text]);
        let (marks, rest): (Vec<_>, Vec<_>) =
            output.stdout.lines().partition(|line| line.starts_with("# untranslated"));
        assert!(marks[0].contains(why) && output.stderr.contains(why));
        assert_eq!((rest.join("\n"), output.status), (text, status));
    }
}

#[test]
fn any_tree_can_be_written_as_conllu() {
    let draw = |text: &str| treelab("draw {} --to conllu", &[&text]).stdout;
    assert_eq!(draw(&table(SENTENCE)), table(SENTENCE) + "\n");
    let rows = table("1 Ants _ NOUN _ _ 2 nsubj _ _\n2 dig _ VERB _ _ 0 root _ _") + "\n";
    assert_eq!(draw("(root (nsubj (NOUN Ants)) (VERB dig))"), rows);
    assert_eq!(draw(&table("Ants NOUN 2 nsubj\ndig VERB 0 root")), rows);
    assert_eq!(draw("(dig Ants)"), table("1 dig _ _ _ _ 0 _ _ _\n2 Ants _ _ _ _ 1 _ _ _") + "\n");
}

#[test]
fn costs_follow_from_use_and_leave_the_rest_of_the_text_alone() {
    let rules = "# two rules\nx = (S a) # no cost\ny = (S b) @9 => (S c)\n";
    let output = treelab("gncn costs {} {}", &[&rules, &"(S a)\n(S a)\n(S z)"]);
    assert_eq!(output.stdout, "# two rules\nx = (S a) @0.42 # no cost\ny = (S b) @2 => (S c)\n");
    assert!(output.stderr.contains("it is not counted"));
    assert_eq!(treelab("gncn costs {} {}", &[&rules, &"(S z)"]).status, 2);
}
