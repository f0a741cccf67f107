//! One node's annotation set from its children's: the paper's Figure 8, for any number of children.
//!
//! An auxiliary tree whose root is reached takes over the role of what waited under its foot. So
//! `β1+α1.1` and `α1.1` look the same from above, and adjunction at a root never deepens the stack.

use std::ops::Range;

use super::Cost;
use super::derivations::Counts;
use super::grammar::{Grammar, Key, Kind, Node, PieceId, Role};
use super::stack::{Below, Branch, Fork, ForkId, StackId, Stacks};
use crate::collections::{HashMap, IndexSet};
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
    /// Which of the node's children leads to the foot.
    towards_foot: Option<u32>,
    /// The branch taken, if an auxiliary tree ends here over a fork.
    pub(super) branch: Option<(ForkId, u32)>,
}

impl Annotation {
    pub(crate) fn towards_foot(&self) -> Option<usize> {
        self.towards_foot.map(|child| child as usize)
    }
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
    /// A child of a piece, with the role that the subtree there must have; `None` for a word or the foot.
    pub(crate) fn need(&self, piece: PieceId, position: usize) -> (&Node, Option<Role>) {
        let (piece, rule) = self.piece(piece);
        let child = rule.source.children(piece.node)[position];
        let (node, lower) = (rule.source.label(child), rule.pieces[child.index()]);
        (node, lower.map(Role::Unfinished).or((node.kind == Kind::Site).then_some(Role::Finished)))
    }

    pub(super) fn needs(&self, id: PieceId) -> impl Iterator<Item = (&Node, Option<Role>)> {
        let (piece, rule) = self.piece(id);
        (0..rule.source.children(piece.node).len()).map(move |position| self.need(id, position))
    }

    /// Whether a subtree in `state` can stand where a piece has `node`.
    pub(super) fn fits(&self, node: &Node, role: Option<Role>, state: &State) -> bool {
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

    /// The pieces whose [`Key`] and label this node has. They may still not fit.
    fn candidates(&self, label: Option<Symbol>, children: &[Child]) -> Vec<PieceId> {
        let numbers = |fixed| [Some(fixed), None].into_iter().take(1 + usize::from(self.is_open));
        let mut keys = Vec::new();
        for children in numbers(children.len()) {
            keys.push(Key::Top { label: None, children });
            keys.extend(label.map(|_| Key::Top { label, children }));
        }
        for (position, child) in children.iter().enumerate() {
            if let Some(word) = child.state.label.filter(|_| child.state.is_leaf) {
                keys.extend(numbers(position).map(|position| Key::Word { position, word }));
            }
            let roles =
                child.state.items.chunk_by(|a, b| a.role == b.role).map(|same| same[0].role);
            keys.extend(roles.filter_map(|role| {
                if let Role::Unfinished(piece) = role { Some(Key::Child(piece)) } else { None }
            }));
        }
        let has_label = |&id: &PieceId| {
            let (piece, rule) = self.piece(id);
            self.matches(rule.source.label(piece.node).pattern, label)
        };
        let pieces = IndexSet::from_iter(keys).into_iter().flat_map(|key| self.pieces_under(key));
        let mut pieces = Vec::from_iter(pieces.copied().filter(has_label));
        pieces.sort_unstable();
        pieces.dedup();
        pieces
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
    let mut under_foot: HashMap<usize, Vec<Offer>> = HashMap::default();
    let mut fitting = Vec::new();
    for id in grammar.candidates(label, children) {
        budget.spend(2 + children.len())?;
        let least = |child: &Child, item: usize| Some(child.state.items[item].least);
        let ways = grammar.beside_spine(id, children, least, budget)?.into_iter();
        fitting.extend(ways.filter_map(|(towards_foot, cost)| Some((id, towards_foot, cost?))));
    }
    for (id, towards_foot, cost) in fitting {
        let (piece, rule) = grammar.piece(id);
        let cost = if piece.node == NodeId::ROOT { cost + rule.cost } else { cost };
        let needed = piece.spine.map(|position| grammar.need(id, position).1);
        let offers: Vec<Offer> = match towards_foot.map(|child| child as usize).zip(needed) {
            None => vec![(StackId::EMPTY, Cost::ZERO, Spine::None)],
            Some((child, Some(lower))) => {
                let state = children[child].state;
                state
                    .items_of(lower)
                    .map(|i| (state.items[i].stack, state.items[i].least, Spine::Through(i as u32)))
                    .collect()
            }
            Some((child, None)) => {
                let push = || push_under_foot(&children[child], stacks, forks);
                under_foot.entry(child).or_insert_with(push).clone()
            }
        };
        for (stack, below, spine) in offers {
            let cost = cost + below;
            let annotation =
                Annotation { piece: id, stack, cost, item: 0, spine, towards_foot, branch: None };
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
