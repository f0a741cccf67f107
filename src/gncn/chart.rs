//! An annotated tree, and the top-down walk that picks derivations out of it.

use std::collections::VecDeque;
use std::sync::Arc;

use super::alignment::{Alignment, Chooser};
use super::annotate::{Annotation, Spine};
use super::cover::Chosen;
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

/// A derivation, as the decisions in which it departs from the cheapest. The walk numbers them as it
/// meets them: which annotation a node gets, and where each `...↓` ends.
#[derive(Clone, Default)]
struct Detours {
    choices: HashMap<usize, usize>,
    extra: Cost,
    /// Further detours come only after this many decisions, so none is found twice.
    settled: usize,
}

/// A derivation yet to be listed: one that has been, with one more detour.
struct Candidate {
    /// Above the cheapest derivation.
    extra: Cost,
    /// The rank of the derivation that it departs from.
    from: usize,
    /// How many decisions come before it in that derivation's walk.
    position: usize,
    option: usize,
}

/// Makes the decisions of one walk, and tells `alternative` of each option that is not taken.
struct Decider<'a, F> {
    detours: &'a Detours,
    position: usize,
    alternative: F,
}

impl<F: FnMut(usize, usize, Cost)> Decider<'_, F> {
    fn decide(&mut self, options: impl Iterator<Item = (usize, Cost)> + Clone) -> usize {
        let detour = self.detours.choices.get(&self.position);
        let allowed = options.clone().filter(|(option, _)| detour.is_none_or(|own| own == option));
        let (choice, cost) = allowed
            .min_by_key(|&(_, cost)| cost)
            .expect("pruning keeps an annotation for each use of each item");
        if self.position >= self.detours.settled {
            for (other, its_cost) in options.filter(|&(other, _)| other != choice) {
                (self.alternative)(self.position, other, its_cost - cost);
            }
        }
        self.position += 1;
        choice
    }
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
            .then(|| self.cover(grammar, tree, &Detours::default(), |_, _, _| {}))
    }

    /// The `wanted` cheapest covers, by Lawler's method: each one costs one walk of the tree.
    pub fn ranked(&self, grammar: &Grammar, tree: &Tree, wanted: usize) -> Vec<Cover> {
        let mut covers = Vec::new();
        let mut found: Vec<Detours> = Vec::new();
        let mut waiting: Vec<Candidate> = Vec::new();
        let mut next = (self.derivations != Count::ZERO).then(Detours::default);
        while let Some(detours) = next.filter(|_| covers.len() < wanted) {
            covers.push(self.cover(grammar, tree, &detours, |position, option, extra| {
                let (extra, from) = (detours.extra + extra, found.len());
                waiting.push(Candidate { extra, from, position, option });
                // Only the cheapest `wanted` can ever be listed. The slack makes sorting rare.
                if waiting.len() > 64 * wanted {
                    waiting.sort_by_key(|candidate| candidate.extra.units());
                    waiting.truncate(wanted);
                }
            }));
            found.push(detours);
            waiting.sort_by_key(|candidate| candidate.extra.units());
            next = (!waiting.is_empty()).then(|| waiting.remove(0)).map(
                |Candidate { extra, from, position, option }| {
                    let mut choices = found[from].choices.clone();
                    choices.insert(position, option);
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
            Some(self.cover(grammar, tree, &detours, |position, option, extra| {
                if extra == Cost::ZERO && remaining > 0 {
                    let mut choices = detours.choices.clone();
                    choices.insert(position, option);
                    waiting.push_back(Detours { choices, extra, settled: position + 1 });
                    remaining -= 1;
                }
            }))
        })
    }

    /// Which child of its piece the annotation has on each of the `children` of its node.
    pub(super) fn align(
        &self,
        grammar: &Grammar,
        children: &[NodeId],
        annotation: &Annotation,
        choose: impl Chooser,
    ) -> Alignment {
        let row = |child: usize| self.rows[children[child].index()].as_ref();
        let state = |child| &*row(child).expect("children are annotated first").0.state;
        grammar.alignment(annotation, children.len(), state, choose)
    }

    /// Walks down, choosing an annotation and an alignment for each node.
    fn cover(
        &self,
        grammar: &Grammar,
        tree: &Tree,
        detours: &Detours,
        alternative: impl FnMut(usize, usize, Cost),
    ) -> Cover {
        let item_of = |node: NodeId, role| {
            self.rows[node.index()].as_ref().and_then(|(row, _)| row.state.only(role))
        };
        let demand = |node, item, must_be_open| Demand { node, item, must_be_open };
        let mut chosen = vec![Chosen::default(); tree.node_count()];
        let mut demands = Vec::from_iter(
            item_of(NodeId::ROOT, Role::Finished).map(|item| demand(NodeId::ROOT, item, false)),
        );
        let mut decider = Decider { detours, position: 0, alternative };
        while let Some(Demand { node, item, must_be_open }) = demands.pop() {
            let annotations = self.annotations(node);
            let serves = |&i: &usize| {
                annotations[i].item as usize == item
                    && (!must_be_open || grammar.piece(annotations[i].piece).0.takes_adjunction)
            };
            let serving = (0..annotations.len()).filter(serves);
            let choice = decider.decide(serving.map(|i| (i, annotations[i].cost)));
            let (annotation, children) = (&annotations[choice], tree.children(node));
            chosen[node.index()].annotation = Some((annotation.piece, choice as u32));
            let alignment =
                self.align(grammar, children, annotation, |costs: [Option<Cost>; 2]| {
                    decider.decide((0..2).filter_map(|option| Some((option, costs[option]?))))
                });
            for (i, (&child, position)) in children.iter().zip(alignment).enumerate() {
                chosen[child.index()].position = position;
                let (_, role) = grammar.need(annotation.piece, position);
                demands.extend(match annotation.spine {
                    _ if annotation.towards_foot() != Some(i) => role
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
            let Some(spine) = annotation.towards_foot() else { return Some(piece.rule) };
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
