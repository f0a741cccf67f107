//! Lazy k-best derivations: Huang and Chiang's Algorithm 3 (2005), with its own stack.
//!
//! It also serves on cycles. To find an item's next derivation we only ask for the successors of
//! strict parts of its last one, so we never wait for the derivation that is being looked for.

use std::collections::BinaryHeap;

use super::best::Best;
use super::hypergraph::{Cheapest, ROOT};
use super::output::{Choice, MemoryUse};
use super::{Forest, Output};
use crate::limits::Budget;
use crate::xtop::Error;

/// An item's derivations after its best one.
#[derive(Default)]
struct Ranking {
    found: Vec<(f64, Choice)>,
    candidates: BinaryHeap<Cheapest<Choice>>,
    /// The next tail to vary in the last derivation found.
    position: usize,
    exhausted: bool,
}

struct Search<'a> {
    forest: &'a Forest<'a>,
    best: Best,
    rankings: Vec<Option<Box<Ranking>>>,
    age: usize,
    memory: MemoryUse,
}

impl Forest<'_> {
    /// The `k` best derivations, best first. An output appears once for each way to derive it.
    pub fn best(&self, k: usize, budget: &mut Budget) -> Result<Vec<Output>, Error> {
        let mut outputs = Vec::new();
        if self.is_empty() {
            return Ok(outputs);
        }
        let rankings = std::iter::repeat_with(|| None).take(self.graph.item_count()).collect();
        let best = self.best_edges(budget)?;
        let mut search =
            Search { forest: self, best, rankings, age: 0, memory: MemoryUse::default() };
        let mut memory = MemoryUse::default();
        for rank in 0..k {
            if rank > 0 {
                search.advance(ROOT, budget)?;
            }
            let Some(cost) = search.cost(ROOT, rank) else { break };
            let choice = |item, rank| search.choice(item, rank);
            outputs.push(self.output(rank, cost, choice, &mut memory, budget)?);
        }
        Ok(outputs)
    }
}

impl Search<'_> {
    fn cost(&self, item: usize, rank: usize) -> Option<f64> {
        match rank.checked_sub(1) {
            None => Some(self.best.costs[item]),
            Some(later) => Some(self.rankings[item].as_ref()?.found.get(later)?.0),
        }
    }

    fn choice(&self, item: usize, rank: usize) -> Choice {
        match (rank.checked_sub(1), &self.rankings[item]) {
            (Some(later), Some(ranking)) => ranking.found[later].1.clone(),
            _ => Choice::first(self.best.edges[item] as usize),
        }
    }

    fn ranking(&mut self, item: usize) -> &mut Ranking {
        let (forest, best) = (self.forest, &self.best);
        self.rankings[item].get_or_insert_with(|| {
            let others = forest.useful.edges.of(item).filter(|&e| e != best.edges[item] as usize);
            let candidates = others.map(|edge| Cheapest {
                cost: forest.graph.cost_with(edge, &best.costs),
                age: 0,
                value: Choice::first(edge),
            });
            Box::new(Ranking { candidates: candidates.collect(), ..Ranking::default() })
        })
    }

    /// Finds one more derivation of `item`, if it has one.
    fn advance(&mut self, item: usize, budget: &mut Budget) -> Result<(), Error> {
        let graph = &self.forest.graph;
        let mut pending = vec![item];
        while let Some(&item) = pending.last() {
            budget.spend(3)?;
            let ranking = self.ranking(item);
            let (rank, position) = (ranking.found.len(), ranking.position);
            let last = self.choice(item, rank);
            if position == graph.tails(last.edge()).len() {
                let ranking = self.ranking(item);
                match ranking.candidates.pop() {
                    Some(Cheapest { cost, value, .. }) => {
                        ranking.position = value.first_to_vary();
                        ranking.found.reserve_exact(usize::from(rank == 0));
                        ranking.found.push((cost, value));
                    }
                    None => ranking.exhausted = true,
                }
                pending.pop();
                continue;
            }
            let (tail, tail_rank) = (graph.tail(last.edge(), position), last.rank(position));
            if let Some(next) = self.cost(tail, tail_rank + 1) {
                let worse = next - self.cost(tail, tail_rank).expect("ranks are found in order");
                let cost = self.cost(item, rank).expect("this is the last rank found") + worse;
                let value = last.varied(position);
                self.memory.add(value.size())?;
                self.age += 1;
                let candidate = Cheapest { cost, age: self.age, value };
                self.ranking(item).candidates.push(candidate);
            } else if !self.rankings[tail].as_ref().is_some_and(|ranking| ranking.exhausted) {
                self.memory.add(if self.rankings[tail].is_none() { 8 } else { 0 })?;
                pending.push(tail);
                continue;
            }
            self.ranking(item).position += 1;
        }
        Ok(())
    }
}
