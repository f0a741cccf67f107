//! The order of the words in a tree that was made from a sentence, where each node's origin is known.
//!
//! A tree has its words in an order of its own, which is not the sentence's if arcs cross. The words
//! that the rules have left in their order in the tree keep their order in the sentence. One that is
//! new or has moved goes where the new tree has it: beside a neighbour that has stayed, on the side of
//! its head.
//!
//! *A book came today about owls* is `A book about owls came today` in its tree. If a rule swaps
//! `came` and `today`, the sentence becomes *A book today came about owls*.

use super::super::ReadTree;
use super::DependencyView;
use crate::prose::shortened;
use crate::tree::{Dependencies, Dependent, NodeId, Tree, Visit};

/// For each node of a new tree, the node of the old one that it comes from.
pub(crate) type Origins<'a> = &'a [Option<NodeId>];

/// The words of a new tree in the order of its sentence.
pub(super) struct Ordered {
    pub words: Dependencies,
    /// For each, its position in the old sentence.
    pub olds: Vec<Option<usize>>,
}

pub(super) fn dependencies(tree: &Tree) -> Result<Dependencies, String> {
    Dependencies::of(tree, |node| tree.label(node))
        .map_err(|(node, fault)| format!("`{}` {fault}", shortened(tree.label(node), 24)))
}

/// A tree of forms does not say where a head stands among its dependents. This is how many of them
/// come first, so that as many as can be stay on their old side of it.
fn place_of_head(head: Option<usize>, dependents: &[Option<usize>]) -> usize {
    let gain = |&dependent: &Option<usize>| {
        dependent.map_or(0, |own| if Some(own) < head { 1 } else { -1 })
    };
    let mut kept = vec![0];
    dependents.iter().for_each(|dependent| kept.push(kept[kept.len() - 1] + gain(dependent)));
    let most = kept.iter().max();
    let best = || (0..kept.len()).filter(|&place| Some(&kept[place]) == most);
    // Between two equally good places, as after a swap, it keeps its old one.
    let old = dependents.iter().filter(|dependent| gain(dependent) > 0).count();
    old.max(best().min().unwrap_or(0)).min(best().max().unwrap_or(0))
}

fn forms_in_order(tree: &Tree, position: impl Fn(NodeId) -> Option<usize>) -> Dependencies {
    let (mut nodes, mut ranks) = (Vec::new(), vec![None; tree.node_count()]);
    let place = |head: NodeId| {
        place_of_head(
            position(head),
            &Vec::from_iter(tree.children(head).iter().map(|&child| position(child))),
        )
    };
    let places = Vec::from_iter(tree.nodes().map(place));
    for visit in tree.walk(NodeId::ROOT) {
        let due = match visit {
            Visit::Enter(node) => Some(node).filter(|node| places[node.index()] == 0),
            Visit::Leave(node) => {
                tree.parent(node).filter(|head| places[head.index()] == tree.position(node) + 1)
            }
        };
        // Several roots hang from a node without a label.
        let is_word = |&node: &NodeId| node != NodeId::ROOT || !tree.label(node).is_empty();
        if let Some(node) = due.filter(is_word) {
            ranks[node.index()] = Some(nodes.len());
            nodes.push(node);
        }
    }
    let word = |node: NodeId| {
        let head = tree.parent(node).and_then(|head| ranks[head.index()]);
        Dependent { relation: node, tag: node, form: node, head }
    };
    Dependencies { words: nodes.into_iter().map(word).collect() }
}

/// Says which of `ranks` are in one longest rising subsequence.
fn rising(ranks: &[Option<usize>]) -> Vec<bool> {
    // For each length, where the subsequence ends that has the lowest last rank.
    let (mut ends, mut before): (Vec<usize>, _) = (Vec::new(), vec![None; ranks.len()]);
    for at in (0..ranks.len()).filter(|&at| ranks[at].is_some()) {
        let length = ends.partition_point(|&end| ranks[end] < ranks[at]);
        before[at] = length.checked_sub(1).map(|shorter| ends[shorter]);
        ends.splice(length..ends.len().min(length + 1), [at]);
    }
    let mut is_in = vec![false; ranks.len()];
    std::iter::successors(ends.last().copied(), |&at| before[at]).for_each(|at| is_in[at] = true);
    is_in
}

/// The error says why `new` is no sentence.
pub(super) fn of(old: &ReadTree, new: &Tree, origins: Origins) -> Result<Ordered, String> {
    let is_of_forms = old.order.view == DependencyView::Forms;
    let mut positions = vec![None; old.tree.node_count()];
    for (position, &(form, _)) in old.order.words.iter().enumerate() {
        let own = old.tree.ancestors(form).take(if is_of_forms { 1 } else { 3 });
        own.for_each(|node| positions[node.index()] = Some(position));
    }
    let position = |node: NodeId| positions[origins[node.index()]?.index()];
    let (before, after) = match is_of_forms {
        true => (
            forms_in_order(&old.tree, |node| positions[node.index()]),
            forms_in_order(new, position),
        ),
        false => (dependencies(&old.tree)?, dependencies(new)?),
    };
    let (words, mut ranks) = (&after.words, vec![None; before.words.len()]);
    for (rank, word) in before.words.iter().enumerate() {
        positions[word.form.index()].into_iter().for_each(|position| ranks[position] = Some(rank));
    }
    // A word is the one that it has its form from, or else the one whose place it takes. A copy is new.
    let (mut olds, mut is_taken) = (vec![None; words.len()], vec![false; ranks.len()]);
    let parts: [fn(&Dependent) -> NodeId; 3] =
        [|word| word.form, |word| word.tag, |word| word.relation];
    for part in parts {
        for (word, old) in words.iter().zip(&mut olds).filter(|(_, old)| old.is_none()) {
            *old = position(part(word)).filter(|&old| !std::mem::replace(&mut is_taken[old], true));
        }
    }
    let stays = rising(&Vec::from_iter(olds.iter().map(|old| ranks[(*old)?])));
    let (mut keys, mut previous) = (Vec::new(), None);
    for run in Vec::from_iter(0..words.len()).chunk_by(|&a, &b| !stays[a] && !stays[b]) {
        let end = run[run.len() - 1] + 1;
        let looks_ahead = run.iter().any(|&word| words[word].head.is_some_and(|head| head >= end));
        let key = match olds.get(end) {
            _ if stays[run[0]] => (olds[run[0]], 1),
            Some(&next) if looks_ahead || previous.is_none() => (next, 0),
            _ => (previous, 2),
        };
        previous = key.0;
        keys.extend(run.iter().map(|_| key));
    }
    let mut order = Vec::from_iter(0..words.len());
    order.sort_by_key(|&word| keys[word]);
    Ok(Ordered {
        words: after.in_order(&order),
        olds: order.iter().map(|&word| olds[word]).collect(),
    })
}
