//! The STCG engine and its commands.

mod commands;
#[path = "../common/mod.rs"]
mod common;
mod laws;
mod meaning;
mod model;
mod notation;
mod scale;

use treelab::limits::Budget;
use treelab::stcg::{Answer, Answers, Grammar};
use treelab::text::{TreeFormat, read_tree, write_tree};

const ABC: &str = "
One: 1:a 2:b 3:c ~ (S 1:a 2:b 3:c)
More: 1:a ?A 2:b ?B 3:c ?C ~ (S 1:a 2:b 3:c (4:S $R))
  where ?A ?B ?C ~ 4 by One(1, 2, 3) | More(1 ?A, 2 ?B, 3 ?C)";

const CATALAN: &str = "
W: 1:a ~ (X 1:a)
P: <W|P (X $L)> <W|P (X $R)> ~ (X (X $L) (X $R))";

fn grammar(text: &str) -> Grammar {
    Grammar::parse(text).into_result().unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn brackets(answer: &Answer) -> String {
    write_tree(answer.tree(), TreeFormat::Brackets)
}

fn whole(answers: Answers) -> Vec<Answer> {
    assert_eq!(answers.limit(), None);
    answers.found().to_vec()
}

fn analyses(rules: &str, sentence: &str, k: usize) -> Vec<Answer> {
    whole(grammar(rules).analyse(sentence, k, &mut Budget::default()).unwrap())
}

fn trees(rules: &str, sentence: &str) -> Vec<String> {
    analyses(rules, sentence, 20).iter().map(brackets).collect()
}

fn sentences(rules: &str, tree: &str) -> Vec<String> {
    let answers = grammar(rules).generate(&read_tree(tree).unwrap(), 20, &mut Budget::default());
    whole(answers.unwrap()).iter().map(Answer::sentence).collect()
}
