//! A derivation as groups of nodes.

use super::Cost;
use super::grammar::{Grammar, Kind, PieceId, RuleId};
use crate::tree::{Label, NodeId, Tree};

/// One way to cut a tree into elementary trees.
#[derive(Clone, Debug)]
pub struct Cover {
    cost: Cost,
    groups: Vec<Group>,
    /// For each node of the tree.
    pub(crate) places: Vec<Place>,
}

/// The nodes that one elementary tree accounts for.
#[derive(Clone, Debug)]
pub struct Group {
    name: Label,
    nodes: Vec<NodeId>,
    is_contiguous: bool,
    pub(crate) rule: RuleId,
    /// The group, and the node of its elementary tree, at which this one is substituted or adjoined.
    pub(crate) host: Option<(usize, NodeId)>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub group: u32,
    /// The node of the group's elementary tree.
    pub node: NodeId,
    /// Which of the node's annotations was chosen; a word has none.
    pub annotation: Option<u32>,
}

/// What the walk down the chart has decided for a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Chosen {
    /// Its piece, and the number of that annotation.
    pub annotation: Option<(PieceId, u32)>,
    /// Which child of its parent's piece it stands for.
    pub position: usize,
}

/// What the walk expects of a node, once any auxiliary trees above it have been passed.
#[derive(Clone, Copy, Default)]
struct Expected {
    /// A node of a group's elementary tree; `None` at the root.
    at: Option<(usize, NodeId)>,
    /// The auxiliary tree whose foot this node is under.
    under: Option<usize>,
}

impl Cover {
    /// The sum of the groups' costs.
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// The groups, in the order of their topmost nodes. Every node is in exactly one.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The piece and the position of each node settle the whole derivation.
    pub(super) fn from_pieces(grammar: &Grammar, tree: &Tree, chosen: &[Chosen]) -> Self {
        let mut cover = Self {
            cost: Cost::ZERO,
            groups: Vec::new(),
            places: Vec::with_capacity(tree.node_count()),
        };
        // For each group, what was expected where it began, and so is expected under its foot.
        let mut interrupted = Vec::new();
        // A stack in step with the preorder: its top is for the next node.
        let mut expected = vec![Expected::default()];
        for node in tree.nodes() {
            debug_assert!(!expected.is_empty(), "each node's parent expects something of it");
            let Expected { at, under } = expected.pop().unwrap_or_default();
            let annotation = chosen[node.index()].annotation;
            let piece = annotation.map(|(piece, _)| grammar.piece(piece));
            let (group, own) = match piece.filter(|(piece, _)| piece.node == NodeId::ROOT) {
                Some((piece, rule)) => {
                    let host = at.filter(|_| !rule.is_auxiliary);
                    cover.groups.push(Group {
                        name: rule.name.clone(),
                        nodes: Vec::new(),
                        is_contiguous: true,
                        rule: piece.rule,
                        host,
                    });
                    cover.cost = cover.cost + rule.cost;
                    interrupted.push(at);
                    (cover.groups.len() - 1, NodeId::ROOT)
                }
                None => {
                    debug_assert!(at.is_some(), "the root starts a group");
                    at.unwrap_or_default()
                }
            };
            if let Some(adjoined) = under {
                cover.groups[adjoined].host = Some((group, own));
                cover.groups[group].is_contiguous &= own == NodeId::ROOT;
            }
            cover.groups[group].nodes.push(node);
            cover.places.push(Place {
                group: group as u32,
                node: own,
                annotation: annotation.map(|(_, choice)| choice),
            });

            let elementary = &grammar.rule(cover.groups[group].rule).source;
            expected.extend(tree.children(node).iter().rev().map(|child| {
                let child = elementary.children(own)[chosen[child.index()].position];
                match elementary.label(child).kind {
                    Kind::Foot => Expected { at: interrupted[group], under: Some(group) },
                    _ => Expected { at: Some((group, child)), under: None },
                }
            }));
        }
        cover
    }

    /// The groups but for those of `otherwise`, each with its number.
    pub(crate) fn written<'a>(
        &'a self,
        grammar: &'a Grammar,
    ) -> impl Iterator<Item = (usize, &'a Group)> + Clone {
        self.groups.iter().enumerate().filter(|(_, group)| grammar.is_written(group.rule))
    }

    /// The node of the tree on which `group` has the node `own` of its elementary tree.
    pub(crate) fn node_at(&self, group: usize, own: NodeId) -> NodeId {
        // A group's nodes are in the order of its elementary tree's.
        let nodes = self.groups[group].nodes();
        nodes[nodes.partition_point(|node| self.places[node.index()].node < own)]
    }
}

impl Group {
    /// The rule's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The group's nodes, in preorder.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// False if an adjunction leaves a gap in it.
    pub fn is_contiguous(&self) -> bool {
        self.is_contiguous
    }
}
