//! Cuts an input down for as long as it still fails.

use crate::contract::{Cause, Failure, Program, Verdict};
use crate::limits::Budget;
use crate::text::{TreeFormat, read_tree, write_tree};
use crate::tree::{NodeId, Tree, shrinking};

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

/// The label of the root that a sentence's words are put under. No tree that is read has it.
const SENTENCE: &str = " ";

/// A sentence as a tree, so that it can be cut and changed like one.
pub(super) fn sentence(text: &str) -> Tree {
    Tree::unfold(None, |word: Option<&str>| match word {
        Some(word) => (word.into(), Vec::new()),
        None => (SENTENCE.into(), text.split_whitespace().map(Some).collect()),
    })
}

/// Gives a [`sentence`] back as its words.
pub(super) fn text_of(tree: &Tree, format: TreeFormat) -> String {
    if tree.label(NodeId::ROOT) != SENTENCE {
        return write_tree(tree, format);
    }
    let labels = tree.nodes().map(|node| tree.label(node).as_str());
    Vec::from_iter(labels.filter(|&label| label != SENTENCE)).join(" ")
}

/// Never cuts the `kept` nodes. `still_fails` answers `None` to give up. A text that is no tree is taken for a sentence.
fn shrink_around(
    input: &str,
    kept: &[NodeId],
    mut still_fails: impl FnMut(&str) -> Option<bool>,
) -> Shrunk {
    let format =
        if input.starts_with(['(', '[']) { TreeFormat::Brackets } else { TreeFormat::Terms };
    let write = |tree: &Tree| text_of(tree, format);
    let tree = read_tree(input).unwrap_or_else(|_| sentence(input));
    let (smallest, is_minimal) = shrinking::shrink(&tree, kept, &mut |smaller| {
        let candidate = write(smaller);
        if candidate.is_empty() { Some(false) } else { still_fails(&candidate) }
    });
    Shrunk { text: if smallest == tree { input.into() } else { write(&smallest) }, is_minimal }
}

#[test]
fn shrinks_trees_chains_and_sentences() {
    let smallest = |input: &str, needed: &str| {
        shrink_around(input, &[], |candidate| Some(candidate.contains(needed))).text
    };
    assert_eq!(smallest("(S (A a (B x (C c) y)) b)", "(C c)"), "(C c)");
    assert_eq!(smallest("S(A(a) B(b c))", "S("), "S(b)");
    assert_eq!(smallest("the old dog and the cat", "dog and"), "dog and");
    assert_eq!(
        smallest(&format!("(S {}x{})", "(A ".repeat(3000), " b)".repeat(3000)), "(A x b)"),
        "(A x b)"
    );
}
