//! What an annotation was built from, for the page to explain its cost and draw its tree.

use super::alignment::{Alignment, cheaper};
use super::annotate::{Annotation, Spine};
use super::grammar::{Grammar, Kind, Role};
use super::{Chart, Parser, StackId};
use crate::tree::{NodeId, Tree};

/// An annotation, by its node and its position in that node's set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spot {
    pub node: NodeId,
    pub index: usize,
}

impl Chart {
    pub fn at(&self, spot: Spot) -> &Annotation {
        &self.annotations(spot.node)[spot.index]
    }

    /// What the node above sees of the annotation: its role, and the stack under that.
    pub fn offer(&self, spot: Spot) -> (Role, StackId) {
        let row = self.rows[spot.node.index()].as_ref();
        let item = row.map(|(row, _)| row.state.items[self.at(spot).item as usize]);
        item.map_or((Role::Finished, StackId::EMPTY), |item| (item.role, item.stack))
    }

    pub fn role(&self, spot: Spot) -> Role {
        self.offer(spot).0
    }

    /// Which child of the annotation's piece each child of its node stands for, at the least cost.
    pub fn alignment(&self, grammar: &Grammar, tree: &Tree, spot: Spot) -> Alignment {
        self.align(grammar, tree.children(spot.node), self.at(spot), cheaper)
    }

    /// For each child, the cheapest of its annotations that this one can stand on. A word has none.
    pub fn sources(&self, parser: &Parser, tree: &Tree, spot: Spot) -> Vec<Option<Spot>> {
        let (grammar, annotation) = (&*parser.grammar, self.at(spot));
        let spine = annotation.towards_foot();
        let pushed = parser.stacks.pop(annotation.stack).map(|(role, _)| role);
        let source = |(child, (position, &node)): (usize, (usize, &NodeId))| {
            let (_, needed) = grammar.need(annotation.piece, position);
            let serves = |&below: &Spot| {
                let Annotation { item, piece, .. } = *self.at(below);
                let is_open = || grammar.piece(piece).0.takes_adjunction;
                match annotation.spine {
                    _ if spine != Some(child) => needed == Some(self.role(below)),
                    Spine::Through(wanted) => item == wanted,
                    Spine::UnderFoot(wanted) => item == wanted && is_open(),
                    // A fork stands for all the items of its role.
                    Spine::None => pushed == Some(self.role(below)) && is_open(),
                }
            };
            let all = (0..self.annotations(node).len()).map(|index| Spot { node, index });
            all.filter(serves).min_by_key(|&below| self.at(below).cost)
        };
        self.alignment(grammar, tree, spot)
            .into_iter()
            .zip(tree.children(spot.node))
            .enumerate()
            .map(source)
            .collect()
    }

    /// The annotation under the foot of the auxiliary tree that `spot` is a piece of. It passes any
    /// others that are adjoined on the way, and gives up after `most` levels.
    pub fn under_foot(
        &self,
        parser: &Parser,
        tree: &Tree,
        mut spot: Spot,
        most: usize,
    ) -> Option<Spot> {
        // How many auxiliary trees have been entered and not yet left by their feet.
        let mut entered = 1;
        for level in 0..most {
            let (piece, rule) = parser.grammar.piece(self.at(spot).piece);
            let spine = piece.spine?;
            entered += usize::from(level > 0 && piece.node == NodeId::ROOT);
            spot = self.sources(parser, tree, spot)[self.at(spot).towards_foot()?]?;
            let child = rule.source.label(rule.source.children(piece.node)[spine]);
            entered -= usize::from(child.kind == Kind::Foot);
            if entered == 0 {
                return Some(spot);
            }
        }
        None
    }
}
