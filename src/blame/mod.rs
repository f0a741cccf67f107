//! Finds the node that is to blame for a rejected tree, alike for every engine whose rules can be
//! put as a tree automaton.
//!
//! A run notices a wrong label late: from the top it takes a wrong turn long before, and from the
//! bottom the label may pass for something else until far above. So both directions are combined.
//! A *suspect* is a node where one other label would get the whole tree accepted. If one label is
//! wrong, its node is always a suspect, and the others are seldom far from it.

mod acceptor;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use acceptor::{Acceptor, State};

use std::cmp::Reverse;

use crate::collections::HashMap;
use crate::prose::{all_nearest, listed, shortened};
use crate::tree::{Label, NodeId, Shape, Tree};

/// How many levels above a suspect the blame may fall, to take in its rivals.
const REACH: usize = 2;
/// How many labels or suspects a message offers.
const MOST_OFFERED: usize = 3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Blame {
    pub node: NodeId,
    /// Set if no rule has the node's label, to the known labels that are nearest.
    pub unknown: Option<Vec<Label>>,
    /// The suspects at the node or just below it, each with a label that would fit there.
    pub mends: Vec<(NodeId, Label)>,
    /// Whether the rest of the tree is sound.
    pub is_only_fault: bool,
    /// The lowest node whose subtree fits no rule in any context.
    stuck: Option<NodeId>,
}

/// What a smaller input must keep in order to fail for the same reason.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cause {
    /// What goes wrong, but not where.
    pub sign: String,
    /// The nodes that must not be cut.
    pub nodes: Vec<NodeId>,
}

impl Blame {
    /// For a rejection of which nothing is known but the place.
    pub fn at(node: NodeId) -> Self {
        Self { node, stuck: Some(node), ..Self::default() }
    }

    /// Moves the blame up to where a run from the leaves ends, if that is as near to the suspects.
    /// The reader can see the run fail there.
    pub fn raised_to(self, end: NodeId, shape: &Shape) -> Self {
        let is_near = self.mends.iter().all(|&(node, _)| is_just_above(shape, end, node));
        if self.unknown.is_none() && is_near { Self { node: end, ..self } } else { self }
    }

    /// What is known beyond the place, as a clause. `quote` sets off a label.
    pub fn advice(&self, tree: &Tree, quote: impl Fn(&str) -> String) -> Option<String> {
        if let Some(near) = &self.unknown {
            let label = quote(tree.label(self.node));
            return Some(format!("no rule has the label {label}{}", nearest_remark(near, quote)));
        }
        let mend = |(node, label): &(NodeId, Label)| {
            let (new, old) = (quote(label), quote(tree.label(*node)));
            format!("{new} in place of {old} at {}", tree.describe(*node))
        };
        let mends: Vec<_> = self.mends.iter().take(MOST_OFFERED).map(mend).collect();
        (self.is_only_fault && !mends.is_empty())
            .then(|| format!("it would fit with {}", mends.join(", or ")))
    }

    /// `clause`, followed by the advice if there is any.
    pub fn advised(&self, clause: String, tree: &Tree, quote: impl Fn(&str) -> String) -> String {
        match self.advice(tree, quote) {
            Some(advice) => format!("{clause}; {advice}"),
            None => clause,
        }
    }

    /// A heading has room for the advice only if it names an unknown label.
    pub fn heading(&self, clause: String, tree: &Tree) -> String {
        if self.unknown.is_some() { self.advised(clause, tree, plain) } else { clause }
    }

    pub fn cause(&self, tree: &Tree) -> Cause {
        let local = |node: NodeId| {
            let children =
                tree.children(node).iter().map(|&node| (tree.label(node), tree.is_leaf(node)));
            format!("{} {:?}", tree.label(node), Vec::from_iter(children))
        };
        let mut nodes: Vec<_> = self.mends.iter().map(|&(node, _)| node).collect();
        nodes.push(self.node);
        let sign = match self.stuck {
            // Its parent stays too, to show where the label stood.
            stuck if self.unknown.is_some() => {
                let parent = tree.parent(self.node).unwrap_or_default();
                let is_first = stuck.is_none_or(|node| tree.contains(node, self.node));
                format!("{} in {} {is_first}", tree.label(self.node), local(parent))
            }
            Some(stuck) => format!("{} {}", local(stuck), self.mends.is_empty()),
            None => format!("the root {}", self.is_only_fault),
        };
        Cause { sign, nodes }
    }
}

/// A label in a message that has no way to set it off.
pub(crate) fn plain(label: &str) -> String {
    if label.is_empty() { "\"\"".into() } else { shortened(label, 40) }
}

/// " (the nearest is NNP)", or nothing.
pub(crate) fn nearest_remark(near: &[Label], quote: impl Fn(&str) -> String) -> String {
    let quoted = listed(near.iter().map(|label| quote(label)));
    match near.len() {
        0 => String::new(),
        1 => format!(" (the nearest is {quoted})"),
        _ => format!(" (the nearest are {quoted})"),
    }
}

/// The few `known` labels that are the fewest keystrokes from `label`, whatever their case. Of
/// equally near ones, those that `fit` are taken. One with nothing in common has to fit.
pub(crate) fn nearest_labels<'a>(
    label: &str,
    known: impl Iterator<Item = &'a Label>,
    mut fits: impl FnMut(&Label) -> bool,
) -> Vec<Label> {
    let (nearest, distance) = all_nearest(label, known, usize::MAX);
    let shares_letters =
        |other: &Label| distance < label.chars().count().max(other.chars().count());
    let first = |test: &mut dyn FnMut(&Label) -> bool| {
        Vec::from_iter(
            nearest.iter().copied().filter(|label| test(label)).take(MOST_OFFERED).cloned(),
        )
    };
    let fitting = first(&mut fits);
    if fitting.is_empty() { first(&mut |label| shares_letters(label)) } else { fitting }
}

/// Whether `top` is `node`, its parent or its grandparent.
pub(crate) fn is_just_above(shape: &Shape, top: NodeId, node: NodeId) -> bool {
    shape.ancestors(node).take(REACH + 1).any(|above| above == top)
}

/// The lowest node that is just above the most suspects. There is none if they are all over the
/// tree, as when an automaton counts leaves, for then no place is more to blame than another.
pub(crate) fn centre(shape: &Shape, suspects: &[NodeId]) -> Option<NodeId> {
    let mut near: HashMap<NodeId, usize> = HashMap::default();
    for above in suspects.iter().flat_map(|&node| shape.ancestors(node).take(REACH + 1)) {
        *near.entry(above).or_default() += 1;
    }
    let rank = |&(node, count): &(NodeId, usize)| (count, Reverse(shape.size(node)), node);
    let (node, count) = near.into_iter().max_by_key(rank)?;
    (3 * count >= suspects.len()).then_some(node)
}

/// The lowest first, as a message names only a few.
fn lowest_first(mends: &mut [(NodeId, Label)], shape: &Shape) {
    mends.sort_by_cached_key(|(node, _)| shape.size(*node));
}
