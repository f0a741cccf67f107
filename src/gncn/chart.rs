//! An annotated tree, and the top-down walk that picks derivations out of it.

use std::collections::VecDeque;
use std::sync::Arc;

use super::annotate::{Annotation, Spine};
use super::grammar::{Grammar, Role};
use super::parser::Transition;
use super::stack::Fork;
use super::{Cost, Count, Cover};
use crate::collections::HashMap;
use crate::tree::{NodeId, Tree};

pub(crate) struct Chart {
    /// Each node's transition and least cost; `None` after the dead end.
    pub rows: Vec<Option<(Arc<Transition>, Cost)>>,
    pub forks: Vec<Fork>,
    /// The first inner node, from the bottom, that no piece fits.
    pub dead_end: Option<NodeId>,
    pub derivations: Count,
    /// False if some pruned annotations were dropped, so that dearer derivations cannot be listed.
    pub has_all_annotations: bool,
    /// False if some that tie with the cheapest were dropped too.
    pub has_all_ties: bool,
}

/// What the node above needs of a node.
#[derive(Clone, Copy)]
struct Demand {
    node: NodeId,
    item: usize,
    must_be_open: bool,
}

/// A derivation, as the nodes at which it departs from the cheapest annotation.
#[derive(Clone, Default)]
struct Detours {
    choices: HashMap<NodeId, usize>,
    extra: Cost,
    /// Further detours come only after this many nodes of the walk, so none is found twice.
    settled: usize,
}

/// A derivation yet to be listed: one that has been, with one more detour.
struct Candidate {
    /// Above the cheapest derivation.
    extra: Cost,
    /// The rank of the derivation that it departs from.
    from: usize,
    /// How many nodes come before `node` in that derivation's walk.
    position: usize,
    node: NodeId,
    annotation: usize,
}

impl Chart {
    pub fn annotations(&self, node: NodeId) -> &[Annotation] {
        self.rows[node.index()].as_ref().map_or(&[], |(row, _)| &row.annotations)
    }

    /// What the subtree at `node` costs with this annotation on it.
    pub fn cost(&self, node: NodeId, annotation: &Annotation) -> Cost {
        self.rows[node.index()].as_ref().map_or(Cost::ZERO, |(_, least)| *least) + annotation.cost
    }

    /// For each annotation of `node`, a cheaper one of the same type with the same unfinished pieces.
    pub fn pruned_by(&self, grammar: &Grammar, node: NodeId) -> Vec<Option<usize>> {
        let annotations = self.annotations(node);
        let kind = |annotation: &Annotation| {
            (annotation.item, grammar.piece(annotation.piece).0.takes_adjunction)
        };
        let mut cheapest: HashMap<_, usize> = HashMap::default();
        for (i, annotation) in annotations.iter().enumerate() {
            let best = cheapest.entry(kind(annotation)).or_insert(i);
            if annotation.cost < annotations[*best].cost {
                *best = i;
            }
        }
        annotations
            .iter()
            .map(|annotation| {
                Some(cheapest[&kind(annotation)])
                    .filter(|&best| annotations[best].cost < annotation.cost)
            })
            .collect()
    }

    pub fn cheapest(&self, grammar: &Grammar, tree: &Tree) -> Option<Cover> {
        (self.derivations != Count::ZERO)
            .then(|| self.cover(grammar, tree, &Detours::default(), |_, _, _, _| {}))
    }

    /// The `wanted` cheapest covers, by Lawler's method: each one costs one walk of the tree.
    pub fn ranked(&self, grammar: &Grammar, tree: &Tree, wanted: usize) -> Vec<Cover> {
        let mut covers = Vec::new();
        let mut found: Vec<Detours> = Vec::new();
        let mut waiting: Vec<Candidate> = Vec::new();
        let mut next = (self.derivations != Count::ZERO).then(Detours::default);
        while let Some(detours) = next.filter(|_| covers.len() < wanted) {
            covers.push(self.cover(
                grammar,
                tree,
                &detours,
                |position, node, annotation, extra| {
                    let (extra, from) = (detours.extra + extra, found.len());
                    waiting.push(Candidate { extra, from, position, node, annotation });
                    // Only the cheapest `wanted` can ever be listed. The slack makes sorting rare.
                    if waiting.len() > 64 * wanted {
                        waiting.sort_by_key(|candidate| candidate.extra.units());
                        waiting.truncate(wanted);
                    }
                },
            ));
            found.push(detours);
            waiting.sort_by_key(|candidate| candidate.extra.units());
            next = (!waiting.is_empty()).then(|| waiting.remove(0)).map(
                |Candidate { extra, from, position, node, annotation }| {
                    let mut choices = found[from].choices.clone();
                    choices.insert(node, annotation);
                    Detours { choices, extra, settled: position + 1 }
                },
            );
        }
        covers
    }

    /// At most `most` covers of the least cost, in the order of [`Chart::ranked`]. That is breadth
    /// first, so each single detour comes before any two are combined.
    pub fn tied(&self, grammar: &Grammar, tree: &Tree, most: usize) -> impl Iterator<Item = Cover> {
        let first = (self.derivations != Count::ZERO).then(Detours::default);
        let (mut waiting, mut remaining) = (VecDeque::from_iter(first), most - 1);
        std::iter::from_fn(move || {
            let detours = waiting.pop_front()?;
            Some(self.cover(grammar, tree, &detours, |position, node, annotation, extra| {
                if extra == Cost::ZERO && remaining > 0 {
                    let mut choices = detours.choices.clone();
                    choices.insert(node, annotation);
                    waiting.push_back(Detours { choices, extra, settled: position + 1 });
                    remaining -= 1;
                }
            }))
        })
    }

    /// Walks down, choosing an annotation for each node, and tells `alternative` of those not taken.
    fn cover(
        &self,
        grammar: &Grammar,
        tree: &Tree,
        detours: &Detours,
        mut alternative: impl FnMut(usize, NodeId, usize, Cost),
    ) -> Cover {
        let item_of = |node: NodeId, role| {
            self.rows[node.index()].as_ref().and_then(|(row, _)| row.state.only(role))
        };
        let demand = |node, item, must_be_open| Demand { node, item, must_be_open };
        let mut chosen = vec![None; tree.node_count()];
        let mut demands = Vec::from_iter(
            item_of(NodeId::ROOT, Role::Finished).map(|item| demand(NodeId::ROOT, item, false)),
        );
        let mut position = 0;
        while let Some(Demand { node, item, must_be_open }) = demands.pop() {
            let annotations = self.annotations(node);
            let serves = |&i: &usize| {
                annotations[i].item as usize == item
                    && (!must_be_open || grammar.piece(annotations[i].piece).0.takes_adjunction)
            };
            let serving = (0..annotations.len()).filter(serves);
            let Some(choice) = detours
                .choices
                .get(&node)
                .copied()
                .or_else(|| serving.clone().min_by_key(|&i| annotations[i].cost))
            else {
                debug_assert!(false, "pruning keeps an annotation for each use of each item");
                continue;
            };
            let annotation = &annotations[choice];
            for other in serving.filter(|&other| other != choice && position >= detours.settled) {
                alternative(position, node, other, annotations[other].cost - annotation.cost);
            }
            chosen[node.index()] = Some((annotation.piece, choice as u32));
            position += 1;

            let spine = grammar.piece(annotation.piece).0.spine;
            for (i, ((_, role), &child)) in
                grammar.needs(annotation.piece).zip(tree.children(node)).enumerate()
            {
                demands.extend(match annotation.spine {
                    _ if spine != Some(i) => role
                        .and_then(|role| item_of(child, role))
                        .map(|item| demand(child, item, false)),
                    Spine::Through(item) => Some(demand(child, item as usize, false)),
                    Spine::UnderFoot(item) => Some(demand(child, item as usize, true)),
                    Spine::None => None,
                });
            }
            // The foot above a fork left its item open; the branch that is popped here settles it.
            if let Some((fork, branch)) = annotation.branch {
                let fork = &self.forks[fork.index()];
                demands.push(demand(fork.node, fork.branches[branch as usize].item, true));
            }
        }
        Cover::from_pieces(grammar, tree, &chosen)
    }

    /// For an annotation with a finished tree at the bottom of its stack, that tree's cheapest root.
    pub fn finished_below(
        &self,
        grammar: &Grammar,
        tree: &Tree,
        mut node: NodeId,
        annotation: &Annotation,
    ) -> Option<super::RuleId> {
        /// Further down than this, the name is not worth the walk.
        const MOST_LEVELS: usize = 64;
        let mut annotation = *annotation;
        for _ in 0..MOST_LEVELS {
            let (piece, _) = grammar.piece(annotation.piece);
            let Some(spine) = piece.spine else { return Some(piece.rule) };
            let (item, must_be_open) = match annotation.spine {
                Spine::Through(item) => (item, false),
                Spine::UnderFoot(item) => (item, true),
                Spine::None => return None,
            };
            node = tree.children(node)[spine];
            let serves = |below: &&Annotation| {
                below.item == item
                    && (!must_be_open || grammar.piece(below.piece).0.takes_adjunction)
            };
            annotation =
                *self.annotations(node).iter().filter(serves).min_by_key(|below| below.cost)?;
        }
        None
    }
}
