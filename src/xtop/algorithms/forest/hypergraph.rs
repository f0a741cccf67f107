//! The shape of a packed forest: items, and edges that build an item from others.

use std::cmp::Ordering;
use std::ops::Range;

use crate::collections::{Components, Lists, productive_rules};
use crate::limits::{Budget, LimitReached};
use crate::xtop::{MAX_FOREST_SIZE, RuleId, Semiring};

pub(super) const ROOT: usize = 0;
/// A change in a cost that is lost in rounding.
pub(super) const EXACT: f64 = 1e-15;

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub head: u32,
    /// An edge without a rule passes on the output of its one tail.
    pub rule: Option<RuleId>,
    pub cost: f64,
    tails_end: u32,
}

/// Items are added in order, each with all its edges.
#[derive(Clone, Debug, Default)]
pub(super) struct Hypergraph {
    pub edges: Vec<Edge>,
    edge_ends: Vec<u32>,
    tails: Vec<u32>,
}

impl Hypergraph {
    pub fn item_count(&self) -> usize {
        self.edge_ends.len()
    }

    /// Adds an edge to the item that is being built.
    pub fn add_edge(
        &mut self,
        rule: Option<RuleId>,
        cost: f64,
        tails: impl IntoIterator<Item = usize>,
    ) -> Result<(), LimitReached> {
        self.tails.extend(tails.into_iter().map(|tail| tail as u32));
        let (head, tails_end) = (self.item_count() as u32, self.tails.len() as u32);
        self.edges.push(Edge { head, rule, cost, tails_end });
        if self.edges.len() + self.tails.len() > MAX_FOREST_SIZE {
            return Err(LimitReached::new(MAX_FOREST_SIZE, "rule uses and calls in one forest"));
        }
        Ok(())
    }

    pub fn finish_item(&mut self) {
        self.edge_ends.push(self.edges.len() as u32);
    }

    pub fn edges_of(&self, item: usize) -> Range<usize> {
        let start = item.checked_sub(1).map_or(0, |before| self.edge_ends[before]);
        start as usize..self.edge_ends[item] as usize
    }

    pub fn head(&self, edge: usize) -> usize {
        self.edges[edge].head as usize
    }

    fn tail_slice(&self, edge: usize) -> &[u32] {
        let start = edge.checked_sub(1).map_or(0, |before| self.edges[before].tails_end);
        &self.tails[start as usize..self.edges[edge].tails_end as usize]
    }

    pub fn tails(&self, edge: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.tail_slice(edge).iter().map(|&tail| tail as usize)
    }

    pub fn tail(&self, edge: usize, position: usize) -> usize {
        self.tail_slice(edge)[position] as usize
    }

    /// The cost of `edge` when each tail costs what `costs` says.
    pub fn cost_with(&self, edge: usize, costs: &[f64]) -> f64 {
        self.tails(edge).fold(self.edges[edge].cost, |sum, tail| sum + costs[tail])
    }
}

/// The part of a hypergraph that takes part in some whole derivation.
#[derive(Clone, Debug)]
pub(super) struct Useful {
    /// The edges of each item whose tails all have a derivation.
    pub edges: Lists,
    /// The edges that have each item as a tail.
    pub uses: Lists,
    pub components: Components,
}

impl Useful {
    pub fn new(graph: &Hypergraph) -> Self {
        let (items, all) = (graph.item_count(), 0..graph.edges.len());
        let uses = all.clone().flat_map(|edge| graph.tails(edge).map(move |tail| (tail, edge)));
        let uses = Lists::new(items, uses);
        let productive = productive_rules(graph.edges.len(), &uses, |edge| graph.head(edge));
        let alive = all.filter(|&edge| productive[edge]).map(|edge| (graph.head(edge), edge));
        let links =
            alive.clone().flat_map(|(head, edge)| graph.tails(edge).map(move |t| (head, t)));
        let root = graph.edges_of(ROOT).any(|edge| productive[edge]).then_some(ROOT);
        let components = Components::new(&Lists::new(items, links), root);
        Self { edges: Lists::new(items, alive), uses, components }
    }

    pub fn has_derivation(&self, item: usize) -> bool {
        self.edges.of(item).len() > 0
    }

    /// The useful items, each after those that it is built from unless they form a cycle.
    pub fn items(&self) -> impl Iterator<Item = usize> {
        self.components.iter().flat_map(|(members, _)| members)
    }

    /// For each item, the cost of all its derivations together. Cycles are summed by iteration; if that
    /// does not settle to within `tolerance` in `rounds`, the error is an item on the cycle.
    pub fn totals(
        &self,
        graph: &Hypergraph,
        semiring: Semiring,
        (rounds, tolerance): (usize, f64),
        budget: &mut Budget,
    ) -> Result<Result<Vec<f64>, usize>, LimitReached> {
        let mut costs = vec![f64::INFINITY; graph.item_count()];
        for (members, cyclic) in self.components.iter() {
            for round in 0.. {
                let mut moved = None;
                for item in members.clone() {
                    budget.spend(2 * self.edges.of(item).len())?;
                    let each = self.edges.of(item).map(|edge| graph.cost_with(edge, &costs));
                    let cost = each.fold(f64::INFINITY, |a, b| semiring.either(a, b));
                    if !cost.is_finite() || costs[item] - cost > tolerance {
                        moved = Some(item);
                    }
                    costs[item] = cost;
                }
                match moved.filter(|_| cyclic) {
                    None => break,
                    Some(item) if round == rounds => return Ok(Err(item)),
                    Some(_) => {}
                }
            }
        }
        Ok(Ok(costs))
    }
}

/// An entry of a max-heap that gives the least cost first, and the oldest among equals.
pub(super) struct Cheapest<T> {
    pub cost: f64,
    pub age: usize,
    pub value: T,
}

impl<T> Ord for Cheapest<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.cost + 0.0).total_cmp(&(self.cost + 0.0)).then(other.age.cmp(&self.age))
    }
}

impl<T> PartialOrd for Cheapest<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Cheapest<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Cheapest<T> {}
