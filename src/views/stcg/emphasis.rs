//! What the last step points out: nodes whose words are apart, and what another answer lacks.

use super::inputs::Direction;
use crate::collections::HashSet;
use crate::stcg::Answer;
use crate::tree::NodeId;

/// Larger trees are neither compared nor searched for gaps.
const MOST_NODES_STUDIED: usize = 1_500;

const MOST_UNDERLINES: usize = 5;

fn studied(answer: &Answer) -> impl Iterator<Item = NodeId> + use<> {
    let size = answer.tree().node_count().max(answer.words().len());
    answer.tree().nodes().take(if size > MOST_NODES_STUDIED { 0 } else { size })
}

pub(super) fn broken_nodes(answer: &Answer) -> Vec<NodeId> {
    let mut seen = HashSet::default();
    let is_broken = |&node: &NodeId| {
        let words = answer.words_of(node);
        words.windows(2).any(|pair| pair[0] + 1 < pair[1]) && seen.insert(words)
    };
    // Phrases before single words, which their links show well enough.
    let (leaves, phrases): (Vec<_>, Vec<_>) =
        studied(answer).partition(|&node| answer.tree().is_leaf(node));
    let mut nodes: Vec<_> =
        phrases.into_iter().chain(leaves).filter(is_broken).take(MOST_UNDERLINES).collect();
    nodes.sort();
    nodes
}

pub(super) fn differences(ours: &Answer, theirs: &Answer, direction: Direction) -> HashSet<usize> {
    if direction == Direction::Generation {
        let (ours, theirs) = (ours.words(), theirs.words());
        let same_start = ours.iter().zip(theirs).take_while(|(a, b)| a == b).count();
        let same_end =
            ours.iter().rev().zip(theirs.iter().rev()).take_while(|(a, b)| a == b).count();
        let differs = |&word: &usize| ours.len() != theirs.len() || ours[word] != theirs[word];
        return (same_start..ours.len() - same_end).filter(differs).collect();
    }
    let phrase = |answer: &Answer, node| {
        (
            answer.tree().label(node).clone(),
            answer.words_of(node),
            answer.tree().children(node).len(),
        )
    };
    let known: HashSet<_> = studied(theirs).map(|node| phrase(theirs, node)).collect();
    studied(ours)
        .filter(|&node| !known.is_empty() && !known.contains(&phrase(ours, node)))
        .map(NodeId::index)
        .collect()
}
