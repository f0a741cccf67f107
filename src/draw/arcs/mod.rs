//! A dependency tree as linguists draw it: the words on a line, their tags beneath, and labelled
//! arcs above. It is the same picture as the plain tree, so its nodes keep their marks and handles.
//!
//! `units` finds what stands on the line, `lines` breaks that into lines and stacks the arcs, and
//! `shapes` paints them.

mod lines;
mod shapes;
mod units;

pub(super) use shapes::scene;

use super::figure::{Arcs, Figure, Fit, Part, Picture, Tone};
use super::folding::Fold;
use crate::text::WordOrder;
use crate::tree::NodeId;

/// A longer sentence is drawn as a plain tree.
const MOST_WORDS: usize = 500;
/// Where a line breaks in an exported picture.
const EXPORT_WIDTH: f32 = 1_100.0;

impl Figure {
    /// Tells each dependency tree the order of its words. If all its trees are such, and
    /// `wants_arcs`, they are drawn as arcs, each in a row of its own.
    pub(crate) fn order_words(&mut self, order: &WordOrder, wants_arcs: bool) {
        let mut all_arcs = Vec::new();
        for picture in self.pictures_mut() {
            let (nodes, is_whole) =
                (&picture.nodes, picture.nodes.node_count() == picture.whole_size);
            let label = |node| nodes.label(node).mark.label.as_str();
            let order = picture.order.as_ref().unwrap_or(order);
            let tree = is_whole.then(|| order.dependencies(nodes, label)).flatten();
            let is_known =
                tree.is_some() || is_whole && (picture.name == "input" || picture.order.is_some());
            picture.words = is_known.then(|| order.words_of(nodes, label)).flatten();
            all_arcs
                .push(tree.filter(|tree| tree.words.len() <= MOST_WORDS && picture.suits_arcs()));
        }
        let is_still = self.links.is_empty() && self.beats.is_empty() && self.fit != Fit::Wrap;
        let is_possible = is_still && !all_arcs.is_empty() && all_arcs.iter().all(Option::is_some);
        self.has_arcs = is_possible.then_some(wants_arcs);
        if self.has_arcs != Some(true) {
            return;
        }
        for (picture, tree) in self.pictures_mut().zip(all_arcs.into_iter().flatten()) {
            picture.arcs =
                Some(Arcs { words: tree.words, folded: Vec::new(), line_width: EXPORT_WIDTH });
        }
        let parts = std::mem::take(&mut self.rows).into_iter().flatten();
        self.rows =
            parts.filter(|part| !matches!(part, Part::Sign(_))).map(|part| vec![part]).collect();
        self.fit = Fit::Fixed;
    }
}

impl Picture {
    /// Cards with figures, small trees laid over it and links to words need the room of a plain tree.
    fn suits_arcs(&self) -> bool {
        let mut marks = self.nodes.nodes().map(|node| &self.nodes.label(node).mark);
        self.sentence.is_none()
            && marks.all(|mark| {
                mark.overlay.is_none() && mark.notes.iter().all(|note| note.detail.is_empty())
            })
    }

    /// Folds each phrase of up to `most` words into a box, but for those with something to see in
    /// them. The reader's `folds` come first.
    pub(super) fn fold_phrases(&mut self, most: usize, folds: &[Fold], selected: Option<usize>) {
        let (nodes, Some(arcs)) = (&self.nodes, &self.arcs) else { return };
        let own = |node: NodeId| {
            let is_it =
                |it: &&Fold| it.picture == self.name && it.identity == nodes.label(node).identity();
            folds.iter().rfind(is_it).map(|fold| fold.is_open)
        };
        let has_picks = nodes.nodes().any(|node| self.region_of(node).is_none());
        // For each node: how many words are under it, the first and the last, and whether it must stay open.
        let mut under = vec![(0, usize::MAX, 0, false); nodes.node_count()];
        for (position, word) in arcs.words.iter().enumerate() {
            under[word.form.index()] = (1, position, position, false);
        }
        for node in nodes.nodes().rev() {
            let Some(parent) = nodes.parent(node) else { continue };
            let starts_pick = has_picks
                && self
                    .region_of(node)
                    .is_some_and(|region| self.region_of(parent) != Some(region));
            let is_notable =
                matches!(nodes.label(node).mark.tone, Tone::Current | Tone::Good | Tone::Bad)
                    || starts_pick
                    || selected == Some(node.index());
            let ((count, first, last, stays), above) =
                (under[node.index()], &mut under[parent.index()]);
            let stays = stays || is_notable || own(node) == Some(true);
            *above = (above.0 + count, above.1.min(first), above.2.max(last), above.3 || stays);
        }
        let is_folded = |node: &NodeId| {
            let (count, first, last, stays) = under[node.index()];
            let is_phrase = count > 1 && last - first + 1 == count;
            is_phrase
                && own(*node)
                    .map_or(count <= most && !stays && *node != NodeId::ROOT, |is_open| !is_open)
        };
        let folded = arcs.words.iter().map(|word| word.relation).filter(is_folded).collect();
        self.arcs.iter_mut().for_each(|arcs| arcs.folded.clone_from(&folded));
    }
}
