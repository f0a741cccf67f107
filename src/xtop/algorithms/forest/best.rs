//! The best derivation of every item: one pass where there is no cycle, and Knuth's
//! generalisation of Dijkstra's algorithm inside each cycle. An item may be improved again,
//! because a weight above 1 is a negative cost.

use std::collections::BinaryHeap;

use super::Forest;
use super::hypergraph::Cheapest;
use crate::limits::Budget;
use crate::xtop::Error;

pub(super) struct Best {
    pub costs: Vec<f64>,
    pub edges: Vec<u32>,
}

impl Forest<'_> {
    pub(super) fn best_edges(&self, budget: &mut Budget) -> Result<Best, Error> {
        let count = self.graph.item_count();
        let mut best = Best { costs: vec![f64::INFINITY; count], edges: vec![0; count] };
        let mut heights = vec![0; count];
        for (members, cyclic) in self.useful.components.iter() {
            let size = members.len();
            let edges = members.flat_map(|item| self.useful.edges.of(item));
            if cyclic {
                self.settle_cycle(edges, size, &mut best, &mut heights, budget)?;
                continue;
            }
            let priced = edges.map(|edge| (self.graph.cost_with(edge, &best.costs), edge));
            if let Some((cost, edge)) = priced.min_by(|a, b| a.0.total_cmp(&b.0)) {
                let item = self.graph.head(edge);
                (best.costs[item], best.edges[item]) = (cost, edge as u32);
            }
        }
        Ok(best)
    }

    /// `heights` counts the improvements within the component that led to an item's cost. More of
    /// them than there are items means that some item was improved by way of itself.
    fn settle_cycle(
        &self,
        edges: impl Iterator<Item = usize>,
        size: usize,
        best: &mut Best,
        heights: &mut [u32],
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let (graph, component) = (&self.graph, &self.useful.components.of);
        let offer = |edge: usize, best: &Best| {
            let (cost, old) = (graph.cost_with(edge, &best.costs), best.costs[graph.head(edge)]);
            (cost + 1e-12 * (1.0 + cost.abs()) < old).then_some(Cheapest {
                cost,
                age: edge,
                value: (),
            })
        };
        let highest_tail = |edge: usize, heights: &[u32]| {
            let inside = |&tail: &usize| component[tail] == component[graph.head(edge)];
            graph.tails(edge).filter(inside).max_by_key(|&tail| heights[tail])
        };
        let mut agenda: BinaryHeap<_> = edges.filter_map(|edge| offer(edge, best)).collect();
        while let Some(Cheapest { age: edge, .. }) = agenda.pop() {
            let Some(Cheapest { cost, .. }) = offer(edge, best) else { continue };
            let item = graph.head(edge);
            (best.costs[item], best.edges[item]) = (cost, edge as u32);
            heights[item] = 1 + highest_tail(edge, heights).map_or(0, |tail| heights[tail]);
            if heights[item] as usize > size || cost < -1e290 {
                let below = |&edge: &usize| Some(best.edges[highest_tail(edge, heights)?] as usize);
                let culprit = std::iter::successors(Some(edge), below).take(size + 1).last();
                let (source, rule) = self.culprit(culprit.expect("the walk starts with an edge"));
                return Err(source.refuse_improving(rule));
            }
            for user in self.useful.uses.of(item) {
                budget.spend(1 + graph.tails(user).len())?;
                if component[graph.head(user)] == component[item] {
                    agenda.extend(offer(user, best));
                }
            }
        }
        Ok(())
    }
}
