//! A long input in a few words, for the list of inputs.

use crate::collections::{HashSet, sort_by_number};
use crate::text::{ReadTree, read_trees};

/// A longer input is not read just for this.
pub(crate) const LONGEST: usize = 50_000;

pub(crate) fn read(input: &str) -> Option<ReadTree> {
    (input.len() < LONGEST).then(|| read_trees(input).single().ok())?
}

/// For a dependency tree, the place of each node in the sentence. Empty for any other.
pub(crate) fn word_order(input: &str) -> Vec<usize> {
    let read = input.contains('\t').then(|| read(input)).flatten();
    read.iter().flat_map(|read| &read.dependencies).map(|(position, _)| *position).collect()
}

/// The name that a treebank gives to `input`, in it or in the comments `before` it.
pub(crate) fn id<'a>(before: &'a str, input: &'a str) -> Option<&'a str> {
    let in_comment = |line: &'a str| {
        let (key, id) = line.trim_start().strip_prefix(['#', '%', ';'])?.split_once(['=', ':'])?;
        let key = key.trim_matches([' ', ';', '%', '#']);
        ["sent_id", "id"].iter().any(|it| it.eq_ignore_ascii_case(key)).then_some(id.trim())
    };
    let own_comments = input.lines().take_while(|line| line.starts_with('#'));
    own_comments.chain(before.lines().rev()).find_map(in_comment).or_else(|| {
        let last = input.trim_end_matches(|c: char| c == ')' || c.is_whitespace());
        last.rsplit_once('(')?.1.strip_prefix("ID ").map(str::trim)
    })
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

#[test]
fn an_id_comes_from_a_comment_or_from_an_id_node() {
    assert_eq!(id("", "# newdoc id = d\n# sent_id = d-1\n1\tHi"), Some("d-1"));
    assert_eq!(id("\n; id: wsj_0001.2\n", "(S a)"), Some("wsj_0001.2"));
    assert_eq!(id("\n", "( (IP (N rain))\n  (ID ASTRO,1.5))"), Some("ASTRO,1.5"));
    assert_eq!(id("# text = an id: no\n", "(S (ID a) (N b))"), None);
}
