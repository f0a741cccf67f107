//! A long input in a few words, for the list of inputs.

use crate::collections::HashSet;
use crate::text::{Dialect, ReadTree, WordOrder};

/// A longer input is not read just for this.
pub(crate) const LONGEST: usize = 50_000;

pub(crate) fn read(input: &str, dialect: Dialect) -> Option<ReadTree> {
    (input.len() < LONGEST).then(|| dialect.input(input).ok())?
}

/// What `input` tells of the order of its words, if it is a dependency tree.
pub(crate) fn word_order(input: &str, dialect: Dialect) -> WordOrder {
    let read = (!input.starts_with('(') || input.contains('\t')).then(|| read(input, dialect));
    read.flatten().map_or(WordOrder::unknown(dialect.dependencies), |read| read.order)
}

/// The sentence of a dependency tree, or the leaves of another if they look like a sentence.
pub(super) fn of_tree(input: &str, dialect: Dialect) -> Option<String> {
    let read = read(input, dialect)?;
    read.order.sentence().or_else(|| {
        let tree = &read.tree;
        let leaves = tree.nodes().filter(|&node| tree.is_leaf(node));
        let words: Vec<&str> = leaves.map(|leaf| tree.label(leaf).as_str()).collect();
        let bytes: usize = words.iter().map(|word| word.len()).sum();
        let distinct = words.iter().collect::<HashSet<_>>().len();
        (bytes > 2 * words.len() && 3 * distinct > words.len().max(3)).then(|| words.join(" "))
    })
}

#[test]
fn a_preview_is_the_sentence_or_nothing() {
    let conllu = "1\tDogs\t_\t_\t_\t_\t2\tnsubj\t_\t_\n2\tbark\t_\t_\t_\t_\t0\troot\t_\t_\n\
                  3\tloudly\t_\t_\t_\t_\t2\tadvmod\t_\t_";
    let of_tree = |input| of_tree(input, Dialect::default());
    let parse = "(S (NP (DT the) (NN dog)) (VP (VBZ sees) (NP (DT the) (NN cat))))";
    assert_eq!(of_tree(conllu).unwrap(), "Dogs bark loudly");
    assert_eq!(of_tree(parse).unwrap(), "the dog sees the cat");
    assert_eq!(of_tree("if(less(zero, succ(zero)), zero, minus(zero, zero))"), None);
}
