//! Cuts an input down for as long as it still fails.

use crate::contract::{Cause, Failure, Program, Verdict};
use crate::limits::Budget;
use crate::text::{TreeFormat, read_tree, write_tree};
use crate::tree::{Label, NodeId, Tree};

pub(crate) struct Shrunk {
    pub text: String,
    /// Whether no single cut keeps the failure.
    pub is_minimal: bool,
}

/// How an input fares. A smaller one has to fare alike.
#[derive(PartialEq)]
pub(crate) enum Symptom {
    Accepted,
    Rejected(Cause),
    Limit,
}

impl Symptom {
    /// `None` if the input cannot be read or run. `work` is the budget for each run.
    pub fn of(program: &dyn Program, input: &str, work: u64) -> Option<Self> {
        let verdict = program.verdict(input, &mut Budget::new(work)).and_then(Verdict::finished);
        let symptom = verdict.and_then(|verdict| match verdict.accepted {
            true => Ok(Self::Accepted),
            false => program.cause(input, &mut Budget::new(work)).map(Self::Rejected),
        });
        match symptom {
            Err(Failure::Limit(_)) => Some(Self::Limit),
            other => other.ok(),
        }
    }

    /// Cuts down `input`, whose symptom this is, for as long as there `is_time`.
    pub fn shrink(
        &self,
        program: &dyn Program,
        input: &str,
        work: u64,
        is_time: impl Fn() -> bool,
    ) -> Shrunk {
        let is_alike = |candidate: &str| match (self, Self::of(program, candidate, work)) {
            (Self::Rejected(cause), Some(Self::Rejected(other))) => cause.sign == other.sign,
            (_, other) => other.as_ref() == Some(self),
        };
        let kept = if let Self::Rejected(cause) = self { &cause.nodes[..] } else { &[] };
        shrink_around(input, kept, |candidate| is_time().then(|| is_alike(candidate)))
    }
}

/// Each label with whether its node must stay.
type Marked = Tree<(Label, bool)>;

#[derive(Clone, Copy)]
enum Cut {
    /// Puts a descendant in a node's place.
    Hoist(NodeId, NodeId),
    /// Removes a run of this many siblings.
    Remove(NodeId, usize),
}

/// `still_fails` answers `None` to give up. A text that is no tree is taken for a sentence.
pub(crate) fn shrink(input: &str, still_fails: impl FnMut(&str) -> Option<bool>) -> Shrunk {
    shrink_around(input, &[], still_fails)
}

/// Never cuts the `kept` nodes.
fn shrink_around(
    input: &str,
    kept: &[NodeId],
    mut still_fails: impl FnMut(&str) -> Option<bool>,
) -> Shrunk {
    let as_tree = read_tree(input).ok();
    let is_sentence = as_tree.is_none();
    let format =
        if input.starts_with(['(', '[']) { TreeFormat::Brackets } else { TreeFormat::Terms };
    let words = || {
        Tree::unfold(None, |word: Option<&str>| {
            (
                word.unwrap_or_default().into(),
                if word.is_none() {
                    input.split_whitespace().map(Some).collect()
                } else {
                    Vec::new()
                },
            )
        })
    };
    let write = |tree: &Tree| match is_sentence {
        true => {
            tree.nodes().skip(1).map(|word| tree.label(word).as_str()).collect::<Vec<_>>().join(" ")
        }
        false => write_tree(tree, format),
    };
    let mut tree = as_tree.unwrap_or_else(words).map(|_, label| (label.clone(), false));
    for &node in kept.iter().filter(|node| node.index() < tree.node_count()).collect::<Vec<_>>() {
        tree.label_mut(node).1 = true;
    }
    let count_kept = |tree: &Marked| tree.nodes().filter(|&node| tree.label(node).1).count();
    let (kept, mut text) = (count_kept(&tree), input.to_owned());
    // Go round the nodes, and stop after a whole round without a cut.
    let (mut at, mut fruitless) = (0, 0);
    'nodes: while fruitless < tree.node_count() {
        for cut in cuts(&tree, tree.node(at % tree.node_count()).unwrap_or_default()) {
            let smaller = apply(&tree, cut);
            if count_kept(&smaller) < kept {
                continue;
            }
            let candidate = write(&smaller.map(|_, (label, _)| label.clone()));
            match if candidate.is_empty() { Some(false) } else { still_fails(&candidate) } {
                None => return Shrunk { text, is_minimal: false },
                Some(false) => {}
                Some(true) => {
                    (tree, text, fruitless) = (smaller, candidate, 0);
                    continue 'nodes;
                }
            }
        }
        (at, fruitless) = (at % tree.node_count() + 1, fruitless + 1);
    }
    Shrunk { text, is_minimal: true }
}

/// The largest cuts first. In a large tree the sizes halve, so that it shrinks in few steps.
fn cuts(tree: &Marked, node: NodeId) -> Vec<Cut> {
    const TRY_ALL_UP_TO: usize = 60;
    let halving = |from: usize| {
        std::iter::successors(Some(from), |size| Some(size / 2)).take_while(|&size| size > 0)
    };
    let mut below: Vec<NodeId> = tree.descendants(node).skip(1).collect();
    below.sort_by_key(|&below| tree.size(below));
    if below.len() > TRY_ALL_UP_TO {
        let largest_child =
            tree.children(node).iter().copied().max_by_key(|&child| tree.size(child));
        let spine: Vec<_> = std::iter::successors(largest_child, |&node| {
            tree.children(node).iter().copied().max_by_key(|&child| tree.size(child))
        })
        .collect();
        below = halving(spine.len())
            .map(|depth| spine[depth - 1])
            .chain(tree.children(node).iter().copied().take(TRY_ALL_UP_TO))
            .collect();
    }
    let later_siblings =
        tree.parent(node).map_or(0, |parent| tree.children(parent).len() - tree.position(node));
    halving(later_siblings)
        .map(|run| Cut::Remove(node, run))
        .chain(below.into_iter().map(|below| Cut::Hoist(node, below)))
        .collect()
}

fn apply(tree: &Marked, cut: Cut) -> Marked {
    Tree::unfold(NodeId::ROOT, |node| {
        let node = match cut {
            Cut::Hoist(old, new) if old == node => new,
            _ => node,
        };
        let mut children = tree.children(node).to_vec();
        if let Cut::Remove(first, run) = cut
            && tree.parent(first) == Some(node)
        {
            children.drain(tree.position(first)..tree.position(first) + run);
        }
        (tree.label(node).clone(), children)
    })
}

#[test]
fn shrinks_trees_chains_and_sentences() {
    let smallest = |input: &str, needed: &str| {
        shrink(input, |candidate| Some(candidate.contains(needed))).text
    };
    assert_eq!(smallest("(S (A a (B x (C c) y)) b)", "(C c)"), "(C c)");
    assert_eq!(smallest("S(A(a) B(b c))", "S("), "S(b)");
    assert_eq!(smallest("the old dog and the cat", "dog and"), "dog and");
    assert_eq!(
        smallest(&format!("(S {}x{})", "(A ".repeat(3000), " b)".repeat(3000)), "(A x b)"),
        "(A x b)"
    );
}
