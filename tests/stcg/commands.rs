//! The command line, and its reasons for having no answer.

use serde_json::{Value, json};

use crate::ABC;
use crate::common::treelab;

fn rows(verb: &str, rules: &str, input: &str) -> Vec<Value> {
    let output = treelab(&format!("stcg {verb} {{}} {{}} --json"), &[&rules, &input]);
    assert_eq!(output.status, 0, "{}", output.stderr);
    output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_input_gets_one_line_of_json() {
    let found = rows("analyse", ABC, "A a  b\tb c c.\n\n# note\na b\n");
    assert_eq!(found[0]["analyses"][0]["links"]["4"], json!([2, 4, 6]));
    assert_eq!(found[0]["analyses"][0]["derivation"], "(More One)");
    assert_eq!((found.len(), &found[1]["analyses"]), (2, &json!([])));
    assert_eq!(rows("generate", ABC, "S(a b c)")[0]["sentences"], json!(["a b c"]));
    assert_eq!(rows("analyse", "E: ~ E", "\n")[0]["analyses"][0]["tree"], "E");
}

#[test]
fn a_file_without_sentences_says_so() {
    for (sentences, warning) in
        [("", "has no sentence"), ("# later\n", "has no sentence"), ("\n", "the empty sentence")]
    {
        let output = treelab("stcg analyse {} {}", &[&ABC, &sentences]);
        assert_eq!((output.status, output.stderr.lines().count()), (0, 1));
        assert!(output.stderr.contains(warning), "{}", output.stderr);
    }
}

#[test]
fn a_failure_names_the_word_reference_or_feature() {
    let rules = "start S | T\nclass n = dog cat
        N: 1:n ~ (N[num=sg] 1:n)\nV: 1:run ~ (V[num=pl] 1:run)
        S: <N (N[num=$n] $A)> <V (V[num=$n] $B)> ~ (S (N $A) (V $B))
        T: <N (N $A)> or <N (N $A)> ~ (T $A)";
    for (verb, input, reason) in [
        ("analyse", "Dog runn.", "no rule has the word “runn” (the nearest is “run”)"),
        ("analyse", "dog run", "the feature `num` disagrees in S: `sg` against `pl`"),
        (
            "analyse",
            "dog or cat",
            "T needs `$A` to be the same twice, but it is `dog` and then `cat`",
        ),
        ("analyse", "dog or run", "the reference of T fails, as “run” cannot come from N"),
        ("generate", "(T fox)", "no rule has the label “fox” (the nearest is “dog”)"),
        ("generate", "(T run)", "T needs `(N run)`, which cannot come from N"),
        ("generate", "(S (N dog) (V run))", "the feature `num` disagrees in S: `sg` against `pl`"),
    ] {
        assert_eq!(rows(verb, rules, input)[0]["reason"], reason);
    }
}

#[test]
fn bad_rules_and_limits_have_their_exit_status() {
    assert_eq!(treelab("stcg analyse {} {}", &[&"R: <Q> ~ A", &"a"]).status, 2);
    assert_eq!(treelab("stcg analyse {} {}", &[&"", &"a"]).status, 2);
    assert_eq!(treelab("stcg analyse {} {} --budget 5", &[&ABC, &"a b c"]).status, 3);
}
