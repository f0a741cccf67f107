//! The words of a picture, and the line that shows them all while the tree is folded.

use serde::{Deserialize, Serialize};

use super::figure::{Figure, Picture, Tone};
use super::scene::Scene;
use crate::tree::NodeId;

/// The Penn Treebank's tag for a leaf that nobody says.
pub(crate) const TRACE_TAG: &str = "-NONE-";
/// Stands for words that the lens has left out.
const LEFT_OUT: &str = "…";

/// The sentence of the tree in view.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Line {
    pub picture: String,
    pub words: Vec<Word>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Word {
    pub text: String,
    /// The index and the identity of its node, if it has one.
    pub node: Option<(usize, u64)>,
    /// The index of what is drawn for it: that node, or a triangle.
    pub drawn_at: Option<usize>,
    /// That of the nearest node above that the step picks out.
    pub tone: Tone,
}

/// For each node of a picture that is a word, its place in the sentence.
pub(super) struct Positions(Vec<Option<usize>>);

impl Positions {
    /// The words are the leaves, except in a dependency tree.
    pub fn of(picture: &Picture) -> Self {
        let nodes = &picture.nodes;
        let leaves = || nodes.nodes().filter(|&node| nodes.is_leaf(node)).collect();
        let mut positions = vec![None; nodes.node_count()];
        for (position, node) in picture.words.clone().unwrap_or_else(leaves).into_iter().enumerate()
        {
            positions[node.index()] = Some(position);
        }
        Self(positions)
    }

    /// The words among `nodes`, in the order of the sentence.
    pub fn among(&self, nodes: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
        let mut words: Vec<_> = nodes.filter(|node| self.0[node.index()].is_some()).collect();
        words.sort_by_cached_key(|node| self.0[node.index()].unwrap_or(0));
        words
    }
}

pub(super) fn text(picture: &Picture, word: NodeId) -> &str {
    let shown = picture.nodes.label(word);
    if shown.address.is_none() || shown.triangle.is_some() { LEFT_OUT } else { &shown.mark.label }
}

impl Figure {
    /// Of the input, or else of the last tree. Its words are not drawn anywhere yet.
    pub(super) fn line(&self) -> Option<Line> {
        let picture =
            self.pictures().find(|picture| picture.name == "input").or(self.pictures().last())?;
        let nodes = &picture.nodes;
        let mut tones = vec![Tone::Plain; nodes.node_count()];
        for node in nodes.nodes().skip(1) {
            tones[node.index()] = match nodes.label(node).mark.tone {
                tone @ (Tone::Current | Tone::Bad) => tone,
                _ => nodes.parent(node).map_or(Tone::Plain, |parent| tones[parent.index()]),
            };
        }
        let word = |text: &str, node: Option<NodeId>| Word {
            text: text.into(),
            node: node.map(|node| (nodes.label(node).node.index(), nodes.label(node).identity())),
            drawn_at: None,
            tone: node.map_or(Tone::Plain, |node| tones[node.index()]),
        };
        let mut words: Vec<Word> = match &picture.sentence {
            Some(sentence) => {
                let owner = |position| {
                    let link = sentence.links.iter().find(|link| link.word == position)?;
                    nodes.nodes().find(|&node| nodes.label(node).node == link.node)
                };
                let said =
                    sentence.words.iter().enumerate().filter(|(_, mark)| mark.tone != Tone::Hidden);
                said.map(|(i, mark)| word(&mark.label, owner(i))).collect()
            }
            None => {
                let is_said = |&node: &NodeId| {
                    let tag = nodes.parent(node).map(|tag| nodes.label(tag).mark.label.as_str());
                    tag != Some(TRACE_TAG) && nodes.label(node).mark.tone != Tone::Hidden
                };
                let said = Positions::of(picture).among(nodes.nodes().filter(is_said));
                said.into_iter().map(|node| word(text(picture, node), Some(node))).collect()
            }
        };
        words.dedup_by(|a, b| a.text == LEFT_OUT && b.text == LEFT_OUT);
        Some(Line { picture: picture.name.into(), words })
    }
}

impl Line {
    pub(super) fn drawn_in(mut self, scene: &Scene) -> Self {
        let handles: Vec<_> =
            scene.handles().filter(|handle| handle.picture == self.picture).collect();
        for word in &mut self.words {
            let Some((node, _)) = word.node else { continue };
            let holders =
                handles.iter().filter(|handle| (handle.index..handle.until).contains(&node));
            word.drawn_at = holders.map(|handle| handle.index).max();
        }
        self
    }
}
