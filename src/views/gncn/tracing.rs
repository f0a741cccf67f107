//! One annotation drawn over the tree: all that it covers, its elementary tree, and what it carries.

use super::picking::picked;
use super::run::{Parsing, Step};
use crate::collections::HashMap;
use crate::contract::At;
use crate::draw::{Colour, Overlay};
use crate::gncn::{Annotation, Kind, Pattern, PieceId, Role, Spot};
use crate::tree::{NodeId, Tree};

/// What is further down than this is out of view.
const MOST_LEVELS: usize = 64;

pub(super) struct Trace {
    pub spot: Spot,
    /// The children's annotations that it was built from.
    pub sources: Vec<Spot>,
    drawn: HashMap<NodeId, Overlay>,
}

impl Trace {
    pub fn overlay(&self, tree: &Tree, node: NodeId) -> Option<Overlay> {
        let is_covered = tree.contains(self.spot.node, node);
        is_covered.then(|| self.drawn.get(&node).copied().unwrap_or_default())
    }
}

impl Parsing {
    /// A piece keeps one tint on its way up. A rule adjoined inside itself has a deeper stack
    /// under it, and so gets the next tint. Neighbours in this order are far apart.
    pub(super) fn colour_of(&self, piece: PieceId, depth_of_stack: u32) -> Colour {
        let rule = self.grammar().piece(piece).0.rule.index();
        let nesting = depth_of_stack.saturating_sub(1) as usize % 7;
        Colour::nth([0, 3, 1, 6, 4, 2, 7][(rule + nesting) % 7])
    }

    /// The annotation that is pointed at, if it is on the canvas.
    pub(super) fn probed(&self, at: &At) -> Option<Spot> {
        let (node, index) = at.probe?;
        let node =
            self.tree.node(node).filter(|node| self.annotated_at[node.index()] <= at.step)?;
        (index < self.chart.annotations(node).len()).then_some(Spot { node, index })
    }

    /// The annotation that an annotating step is told by: the one that will be picked, unless that
    /// is for the reader to predict.
    pub(super) fn featured(&self, at: &At) -> Option<Spot> {
        let Step::Annotate(node) = self.steps[at.step] else { return None };
        let cover = self.cover().filter(|_| !at.predicts);
        let picked = cover.and_then(|cover| picked(cover, node));
        picked.or_else(|| self.spots(node).min_by_key(|&spot| self.cost(spot)))
    }

    /// For each child of its node, the node of the annotation's rule that stands for it.
    pub(super) fn alignment(&self, spot: Spot) -> impl Iterator<Item = NodeId> {
        let (piece, rule) = self.grammar().piece(self.chart.at(spot).piece);
        let positions = self.chart.alignment(self.grammar(), &self.tree, spot).into_iter();
        positions.map(|position| rule.source.children(piece.node)[position])
    }

    pub(super) fn trace(&self, spot: Spot) -> Trace {
        let sources = self.chart.sources(&self.parser, &self.tree, spot).into_iter().flatten();
        let mut trace = Trace { spot, sources: sources.collect(), drawn: HashMap::default() };
        self.draw_tree(spot, &mut trace.drawn);
        if let Some((Role::Unfinished(piece), _)) =
            self.parser.stacks.pop(self.chart.at(spot).stack)
        {
            let below = self.chart.under_foot(&self.parser, &self.tree, spot, MOST_LEVELS);
            if let Some(carried) = below.and_then(|below| self.past_gap(below, piece)) {
                self.draw_tree(carried, &mut trace.drawn);
            }
        }
        trace
    }

    /// The place of `piece` at `spot`, or under the auxiliary trees that are adjoined there.
    fn past_gap(&self, spot: Spot, piece: PieceId) -> Option<Spot> {
        let lower =
            |&spot: &Spot| self.chart.under_foot(&self.parser, &self.tree, spot, MOST_LEVELS);
        std::iter::successors(Some(spot), lower)
            .take(MOST_LEVELS)
            .find(|&spot| self.chart.at(spot).piece == piece)
    }

    /// Draws the piece at `top` and the lower pieces of the same elementary tree.
    fn draw_tree(&self, top: Spot, drawn: &mut HashMap<NodeId, Overlay>) {
        let Annotation { piece, stack, .. } = *self.chart.at(top);
        let colour = self.colour_of(piece, self.parser.stacks.depth(stack));
        let mut waiting = vec![top];
        while let Some(spot) = waiting.pop() {
            drawn.entry(spot.node).or_default().node = Some(colour);
            let (_, rule) = self.grammar().piece(self.chart.at(spot).piece);
            let children = self.tree.children(spot.node).iter().zip(self.alignment(spot));
            for ((&child, own), source) in
                children.zip(self.chart.sources(&self.parser, &self.tree, spot))
            {
                let marker = match rule.source.label(own).kind {
                    _ if rule.source.label(own).pattern == Pattern::Ellipsis => continue,
                    Kind::Foot => "*",
                    Kind::Site => "↓",
                    Kind::Inner | Kind::Word => "",
                };
                let lower = rule.pieces[own.index()];
                let node = lower.is_none().then_some(colour);
                drawn.insert(child, Overlay { node, edge: Some(colour), is_gap: false, marker });
                let Some(lower) =
                    source.zip(lower).and_then(|(spot, piece)| self.past_gap(spot, piece))
                else {
                    continue;
                };
                for in_gap in self.tree.ancestors(lower.node).take_while(|&node| node != child) {
                    drawn.insert(
                        in_gap,
                        Overlay { edge: Some(colour), is_gap: true, ..Overlay::default() },
                    );
                }
                waiting.push(lower);
            }
        }
    }
}
