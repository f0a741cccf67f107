//! One node's annotation set from its children's: the paper's Figure 8, for any number of children.
//!
//! An auxiliary tree whose root is reached takes over the role of what waited under its foot. So
//! `β1+α1.1` and `α1.1` look the same from above, and adjunction at a root never deepens the stack.

use std::ops::Range;

use super::Cost;
use super::derivations::Counts;
use super::grammar::{Grammar, Key, Kind, PieceId, Role};
use super::stack::{Below, Branch, Fork, ForkId, StackId, Stacks};
use crate::collections::HashMap;
use crate::limits::{Budget, LimitReached};
use crate::tree::{NodeId, Symbol};

/// An annotation set after pruning, with its least cost subtracted: a state of section 4.2's automaton.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub label: Option<Symbol>,
    pub is_leaf: bool,
    /// Sorted by role and stack.
    pub items: Vec<Item>,
}

/// The annotations that the rest of the tree cannot tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Item {
    pub role: Role,
    pub stack: StackId,
    pub least: Cost,
    /// The least cost among those that can still take an adjunction.
    pub least_open: Option<Cost>,
}

/// One way for a piece to sit on a node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Annotation {
    pub piece: PieceId,
    /// What waits under the foot.
    pub stack: StackId,
    /// Above the node's least cost.
    pub cost: Cost,
    /// The item that it belongs to.
    pub item: u32,
    pub(super) spine: Spine,
    /// The branch taken, if an auxiliary tree ends here over a fork.
    pub(super) branch: Option<(ForkId, u32)>,
}

/// Which item of the child towards the foot an annotation builds on.
#[derive(Clone, Copy, Debug)]
pub(super) enum Spine {
    /// There is no foot, or what is under it is settled when its fork is popped.
    None,
    Through(u32),
    UnderFoot(u32),
}

pub(super) struct Child<'a> {
    pub node: NodeId,
    pub state: &'a State,
    pub counts: &'a [Counts],
}

pub(super) struct Annotated {
    pub state: State,
    /// Grouped by piece, in the grammar's order.
    pub annotations: Vec<Annotation>,
    /// The node's least cost, less its children's.
    pub added: Cost,
}

/// More stacks than this under one role are forked even if they are shallow.
const MOST_SEPARATE_STACKS: usize = 16;
const MOST_ANNOTATIONS: usize = 4_000_000;
/// Each is hashed, stored, renumbered and pruned.
const UNITS_PER_ANNOTATION: usize = 6;

impl State {
    pub(crate) fn items_of(&self, role: Role) -> Range<usize> {
        self.items.partition_point(|item| item.role < role)
            ..self.items.partition_point(|item| item.role <= role)
    }

    /// The first item of a role. One that has no foot below it has no stack, and so no other.
    pub(crate) fn only(&self, role: Role) -> Option<usize> {
        self.items_of(role).next()
    }
}

impl Grammar {
    /// For each child of a piece, the role that the subtree there must have; `None` for a word or the foot.
    pub(super) fn needs(
        &self,
        piece: PieceId,
    ) -> impl Iterator<Item = (&super::grammar::Node, Option<Role>)> {
        let (piece, rule) = self.piece(piece);
        rule.source.children(piece.node).iter().map(|&child| {
            let node = rule.source.label(child);
            (
                node,
                rule.pieces[child.index()]
                    .map(Role::Unfinished)
                    .or((node.kind == Kind::Site).then_some(Role::Finished)),
            )
        })
    }

    /// Whether a subtree in `state` can stand where a piece has `node`.
    pub(super) fn fits(
        &self,
        node: &super::grammar::Node,
        role: Option<Role>,
        state: &State,
    ) -> bool {
        self.matches(node.pattern, state.label)
            && match role {
                Some(role) => state.only(role).is_some(),
                None if node.kind == Kind::Word => state.is_leaf,
                None => state.items.iter().any(|item| item.least_open.is_some()),
            }
    }

    fn has_foot(&self, role: Role) -> bool {
        matches!(role, Role::Unfinished(piece) if self.piece(piece).0.spine.is_some())
    }

    /// The pieces whose [`Key`] this node has. They may still not fit.
    fn candidates(&self, label: Option<Symbol>, children: &[Child]) -> Vec<PieceId> {
        let mut keys = vec![Key::Top { label: None, children: children.len() }];
        keys.extend(label.map(|_| Key::Top { label, children: children.len() }));
        for (position, child) in children.iter().enumerate() {
            keys.extend(
                child
                    .state
                    .label
                    .filter(|_| child.state.is_leaf)
                    .map(|word| Key::Word { position, word }),
            );
            let roles =
                child.state.items.chunk_by(|a, b| a.role == b.role).map(|same| same[0].role);
            keys.extend(roles.filter_map(|role| {
                if let Role::Unfinished(piece) = role { Some(Key::Child(piece)) } else { None }
            }));
        }
        let mut pieces: Vec<_> =
            keys.into_iter().flat_map(|key| self.pieces_under(key)).copied().collect();
        pieces.sort_unstable();
        pieces.dedup();
        pieces
    }

    /// What a piece costs on these children, leaving out the child towards the foot; `None` if it does not fit.
    fn cost_beside_spine(
        &self,
        id: PieceId,
        label: Option<Symbol>,
        children: &[Child],
    ) -> Option<Cost> {
        let (piece, rule) = self.piece(id);
        if !self.matches(rule.source.label(piece.node).pattern, label)
            || rule.source.children(piece.node).len() != children.len()
        {
            return None;
        }
        let mut cost = if piece.node == NodeId::ROOT { rule.cost } else { Cost::ZERO };
        for (position, ((node, role), child)) in self.needs(id).zip(children).enumerate() {
            if !self.fits(node, role, child.state) {
                return None;
            } else if let Some(item) = role
                .filter(|_| piece.spine != Some(position))
                .and_then(|role| child.state.only(role))
            {
                cost = cost + child.state.items[item].least;
            }
        }
        Some(cost)
    }
}

/// A stack that the child towards the foot offers, with its cost.
type Offer = (StackId, Cost, Spine);

/// Tries each candidate piece on each stack that its child towards the foot offers. The other
/// children have no foot below them, so they only add a cost.
pub(super) fn annotate(
    grammar: &Grammar,
    stacks: &mut Stacks,
    forks: &mut Vec<Fork>,
    label: Option<Symbol>,
    children: &[Child],
    budget: &mut Budget,
) -> Result<Annotated, LimitReached> {
    let mut set = Set::default();
    // The offers of each child that is under some foot. Pieces share them, and so share forks.
    let mut under_foot: Vec<(usize, Vec<Offer>)> = Vec::new();
    for id in grammar.candidates(label, children) {
        budget.spend(2 + children.len())?;
        let Some(cost) = grammar.cost_beside_spine(id, label, children) else { continue };
        let (piece, rule) = grammar.piece(id);
        let offers: Vec<Offer> = match piece.spine.map(|position| {
            (position, rule.pieces[rule.source.children(piece.node)[position].index()])
        }) {
            None => vec![(StackId::EMPTY, Cost::ZERO, Spine::None)],
            Some((position, Some(lower))) => {
                let state = children[position].state;
                state
                    .items_of(Role::Unfinished(lower))
                    .map(|i| (state.items[i].stack, state.items[i].least, Spine::Through(i as u32)))
                    .collect()
            }
            Some((position, None)) => {
                let known = under_foot
                    .iter()
                    .position(|(known, _)| *known == position)
                    .unwrap_or_else(|| {
                        under_foot
                            .push((position, push_under_foot(&children[position], stacks, forks)));
                        under_foot.len() - 1
                    });
                under_foot[known].1.clone()
            }
        };
        for (stack, below, spine) in offers {
            let annotation =
                Annotation { piece: id, stack, cost: cost + below, item: 0, spine, branch: None };
            let before = set.annotations.len();
            let open = piece.takes_adjunction;
            // Only a root pops: an initial tree is then finished, and an auxiliary one resumes
            // what waited under its foot.
            match stacks.pop(stack) {
                _ if piece.node != NodeId::ROOT => {
                    set.add(Role::Unfinished(id), stack, open, annotation)
                }
                None => set.add(Role::Finished, stack, open, annotation),
                Some((role, Below::Stack(rest))) => set.add(role, rest, open, annotation),
                Some((role, Below::Fork(fork))) => {
                    for (i, branch) in forks[fork.index()].branches.iter().enumerate() {
                        set.add(
                            role,
                            branch.stack,
                            open,
                            Annotation {
                                cost: annotation.cost + branch.extra,
                                branch: Some((fork, i as u32)),
                                ..annotation
                            },
                        );
                    }
                }
            }
            budget.spend(UNITS_PER_ANNOTATION * (set.annotations.len() - before))?;
            if set.annotations.len() > MOST_ANNOTATIONS {
                return Err(LimitReached::new(MOST_ANNOTATIONS, "annotations on one node"));
            }
        }
    }
    debug_assert!(
        set.items.iter().all(|item| grammar.has_foot(item.role) == (item.stack != StackId::EMPTY)),
        "a role has a stack exactly if it has a foot below it"
    );
    Ok(set.finish(label, children.is_empty()))
}

/// Pushes each role of `child` that can take an adjunction onto its stacks.
fn push_under_foot(child: &Child, stacks: &mut Stacks, forks: &mut Vec<Fork>) -> Vec<Offer> {
    let open: Vec<_> = child
        .state
        .items
        .iter()
        .enumerate()
        .filter_map(|(i, item)| Some((i, item, item.least_open?)))
        .collect();
    let mut offers = Vec::new();
    for same_role in open.chunk_by(|a, b| a.1.role == b.1.role) {
        let role = same_role[0].1.role;
        let are_shallow = same_role.len() <= MOST_SEPARATE_STACKS
            && same_role.iter().all(|(_, item, _)| stacks.depth(item.stack) < Stacks::SHALLOW);
        if same_role.len() == 1 || are_shallow {
            offers.extend(same_role.iter().map(|&(i, item, cost)| {
                (stacks.push(role, Below::Stack(item.stack)), cost, Spine::UnderFoot(i as u32))
            }));
        } else {
            debug_assert!(same_role.len() > 1, "a fork has at least two branches");
            let least = same_role.iter().map(|open| open.2).min().unwrap_or_default();
            let branch = |&(i, item, cost): &(usize, &Item, Cost)| Branch {
                item: i,
                stack: item.stack,
                extra: cost - least,
                count: child.counts[i].open.clone(),
            };
            offers.push((
                stacks.push(role, Below::Fork(ForkId::new(forks.len()))),
                least,
                Spine::None,
            ));
            forks.push(Fork { node: child.node, branches: same_role.iter().map(branch).collect() });
        }
    }
    offers
}

#[derive(Default)]
struct Set {
    items: Vec<Item>,
    positions: HashMap<(Role, StackId), u32>,
    annotations: Vec<Annotation>,
}

impl Set {
    fn add(&mut self, role: Role, stack: StackId, is_open: bool, annotation: Annotation) {
        let position = *self.positions.entry((role, stack)).or_insert_with(|| {
            self.items.push(Item { role, stack, least: annotation.cost, least_open: None });
            self.items.len() as u32 - 1
        });
        let item = &mut self.items[position as usize];
        item.least = item.least.min(annotation.cost);
        if is_open {
            item.least_open =
                Some(item.least_open.map_or(annotation.cost, |least| least.min(annotation.cost)));
        }
        self.annotations.push(Annotation { item: position, ..annotation });
    }

    fn finish(mut self, label: Option<Symbol>, is_leaf: bool) -> Annotated {
        // A parent's costs count from the sum of its children's least, whichever piece it has. So
        // a leaf's least must be what it costs as a word of that piece: nothing.
        let costs = self.items.iter().map(|item| item.least);
        let added = if is_leaf { Cost::ZERO } else { costs.min().unwrap_or_default() };
        self.items.sort_unstable_by_key(|item| (item.role, item.stack));
        // Sorting makes equal states compare equal. Annotations still hold the old positions.
        let mut sorted_position = vec![0; self.items.len()];
        for (i, item) in self.items.iter_mut().enumerate() {
            sorted_position[self.positions[&(item.role, item.stack)] as usize] = i as u32;
            (item.least, item.least_open) =
                (item.least - added, item.least_open.map(|cost| cost - added));
        }
        for annotation in &mut self.annotations {
            (annotation.item, annotation.cost) =
                (sorted_position[annotation.item as usize], annotation.cost - added);
        }
        self.items.shrink_to_fit();
        Annotated {
            state: State { label, is_leaf, items: self.items },
            annotations: self.annotations,
            added,
        }
    }
}
