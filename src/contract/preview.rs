//! A long input in a few words, for the list of inputs.

use std::ops::Range;

use crate::collections::{HashSet, sort_by_number};
use crate::text::{ReadTree, read_trees};

/// A shorter input is its own best reminder, and a longer one is not read just for this.
pub(crate) const LENGTHS: Range<usize> = 45..20_000;

pub(crate) fn read(input: &str) -> Option<ReadTree> {
    LENGTHS.contains(&input.len()).then(|| read_trees(input).single().ok())?
}

/// The sentence of a dependency tree, or the leaves of another if they look like a sentence.
pub(super) fn of_tree(input: &str) -> Option<String> {
    let read = read(input)?;
    dependency_sentence(&read).or_else(|| {
        let tree = &read.tree;
        let leaves = tree.nodes().filter(|&node| tree.is_leaf(node));
        let words: Vec<&str> = leaves.map(|leaf| tree.label(leaf).as_str()).collect();
        let bytes: usize = words.iter().map(|word| word.len()).sum();
        let distinct = words.iter().collect::<HashSet<_>>().len();
        (bytes > 2 * words.len() && 3 * distinct > words.len().max(3)).then(|| words.join(" "))
    })
}

/// In CoNLL-U every node is a word, and knows its place in the sentence.
pub(crate) fn dependency_sentence(read: &ReadTree) -> Option<String> {
    let mut rows: Vec<_> = read.tree.nodes().zip(&read.dependencies).collect();
    sort_by_number(&mut rows, |(_, (position, _))| *position as i128);
    let words: Vec<&str> = rows.iter().map(|(node, _)| read.tree.label(*node).as_str()).collect();
    (!words.is_empty()).then(|| words.join(" "))
}

#[test]
fn a_preview_is_the_sentence_or_nothing() {
    let conllu = "1\tDogs\t_\t_\t_\t_\t2\tnsubj\t_\t_\n2\tbark\t_\t_\t_\t_\t0\troot\t_\t_\n\
                  3\tloudly\t_\t_\t_\t_\t2\tadvmod\t_\t_";
    let parse = "(S (NP (DT the) (NN dog)) (VP (VBZ sees) (NP (DT the) (NN cat))))";
    assert_eq!(of_tree(conllu).unwrap(), "Dogs bark loudly");
    assert_eq!(of_tree(parse).unwrap(), "the dog sees the cat");
    assert_eq!(of_tree("if(less(zero, succ(zero)), zero, minus(zero, zero))"), None);
}
