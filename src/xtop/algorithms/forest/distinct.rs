//! The best distinct outputs, each with the weight of all its derivations together.
//!
//! Outputs are found in the order of their best derivations. That is the final order in the
//! tropical semiring. In the real one, finding the greatest sums is NP-hard, so we sum a pool of
//! candidates exactly and then try to prove that no output outside the pool can beat them.

use std::collections::BinaryHeap;

use super::best::Best;
use super::hypergraph::{Cheapest, EXACT, ROOT};
use super::output::{Choice, MemoryUse};
use super::{Forest, Output};
use crate::collections::{HashSet, SequenceHash};
use crate::limits::{Budget, LimitReached};
use crate::xtop::term::Node;
use crate::xtop::{Error, Semiring};

/// Distinct outputs, best first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Distinct {
    /// Each weight is the sum over all derivations of that output.
    pub outputs: Vec<Output>,
    /// If false, an output with very many poor derivations might deserve a place in the list.
    pub proved_best: bool,
}

/// The most derivations in a forest that is simply listed in full.
const FEW: f64 = 2000.0;

impl Forest<'_> {
    /// The `k` best distinct outputs, with the weights of their derivations summed.
    pub fn distinct(&self, k: usize, budget: &mut Budget) -> Result<Distinct, Error> {
        let small = self.derivation_count() * self.graph.item_count() as f64 <= FEW * 200.0;
        let (mut outputs, proved_best) = if self.is_empty() || k == 0 {
            (Vec::new(), true)
        } else if self.is_pruned() {
            (
                self.weighed_forward(
                    self.first_distinct(k.saturating_add(k.min(20)), budget)?,
                    budget,
                )?,
                false,
            )
        } else if self.derivation_count() <= 1.0 || small && self.derivation_count() <= FEW {
            (self.summed(self.best(usize::MAX, budget)?), true)
        } else if self.semiring == Semiring::Tropical {
            (self.first_distinct(k, budget)?, true)
        } else {
            self.greatest_sums(k, budget)?
        };
        outputs.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        outputs.truncate(k);
        Ok(Distinct { outputs, proved_best })
    }

    fn summed(&self, derivations: Vec<Output>) -> Vec<Output> {
        let mut outputs = crate::collections::IndexMap::<Vec<Node>, Output>::default();
        for output in derivations {
            outputs
                .entry(output.symbols.clone())
                .and_modify(|first| first.cost = self.semiring.either(first.cost, output.cost))
                .or_insert(output);
        }
        outputs.into_values().collect()
    }

    fn greatest_sums(&self, k: usize, budget: &mut Budget) -> Result<(Vec<Output>, bool), Error> {
        let everything = self
            .useful
            .totals(&self.graph, self.semiring, (500, EXACT), budget)?
            .ok()
            .map(|all| all[ROOT]);
        let mut pool = k.saturating_add(1);
        let widest = pool.saturating_mul(4).max(FEW as usize * 100 / self.graph.item_count());
        let mut outputs: Vec<Output> = Vec::new();
        loop {
            for mut output in self.first_distinct(pool, budget)?.into_iter().skip(outputs.len()) {
                output.cost = self.total_cost(&output.symbols, budget)?;
                outputs.push(output);
            }
            let proved = outputs.len() < pool
                || everything.is_some_and(|everything| {
                    let mut shares: Vec<_> =
                        outputs.iter().map(|output| (everything - output.cost).exp()).collect();
                    shares.sort_by(|a, b| b.total_cmp(a));
                    1.0 - shares.iter().sum::<f64>() + 1e-12 <= shares[k - 1]
                });
            if proved || pool >= widest.min(k.saturating_mul(4).max(FEW as usize)) {
                return Ok((outputs, proved));
            }
            pool = pool.saturating_mul(4);
        }
    }

    /// The first `k` distinct outputs in the order of their best derivations, with those costs.
    pub(crate) fn first_distinct(
        &self,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Output>, Error> {
        let count = self.graph.item_count();
        let mut search = Search {
            forest: self,
            best: self.best_edges(budget)?,
            found: vec![Vec::new(); count],
            waiting: vec![Vec::new(); count],
            agenda: BinaryHeap::new(),
            age: 0,
            memory: MemoryUse::default(),
        };
        search.run(k, budget)?;
        let mut memory = MemoryUse::default();
        let choice = |item: usize, rank: usize| search.found[item][rank].choice.clone();
        let found = search.found[ROOT].iter().enumerate();
        found
            .map(|(rank, found)| Ok(self.output(rank, found.cost, choice, &mut memory, budget)?))
            .collect()
    }
}

#[derive(Clone)]
struct Found {
    cost: f64,
    choice: Choice,
    fingerprint: SequenceHash,
}

/// One agenda for all items, ordered by how much worse a choice is than its item's best. Each item
/// keeps at most `k` outputs, so cycles that only repeat an output come to an end.
struct Search<'a> {
    forest: &'a Forest<'a>,
    best: Best,
    found: Vec<Vec<Found>>,
    /// The choices that need each item's next output.
    waiting: Vec<Vec<Choice>>,
    agenda: BinaryHeap<Cheapest<Choice>>,
    age: usize,
    memory: MemoryUse,
}

impl Search<'_> {
    fn run(&mut self, k: usize, budget: &mut Budget) -> Result<(), LimitReached> {
        let Forest { graph, useful, .. } = self.forest;
        self.memory.add(4 * (graph.item_count() + graph.edges.len()))?;
        for edge in useful.items().flat_map(|item| useful.edges.of(item)) {
            self.offer(Choice::first(edge), budget)?;
        }
        let mut seen = HashSet::default();
        while let Some(Cheapest { cost, value: choice, .. }) = self.agenda.pop() {
            let item = graph.head(choice.edge());
            if self.found[item].len() == k {
                continue;
            }
            let fingerprint = self.fingerprint(&choice);
            if seen.insert((item, fingerprint)) {
                self.memory.add(8)?;
                let cost = cost + self.best.costs[item];
                self.found[item].push(Found { cost, choice: choice.clone(), fingerprint });
                if self.found[ROOT].len() == k {
                    break;
                }
                for waiting in std::mem::take(&mut self.waiting[item]) {
                    self.offer(waiting, budget)?;
                }
            }
            for position in choice.first_to_vary()..graph.tails(choice.edge()).len() {
                self.memory.add(choice.size())?;
                self.offer(choice.varied(position), budget)?;
            }
        }
        Ok(())
    }

    fn offer(&mut self, choice: Choice, budget: &mut Budget) -> Result<(), LimitReached> {
        let (graph, edge) = (&self.forest.graph, choice.edge());
        budget.spend(4 + self.forest.right(edge).len())?;
        let mut cost = graph.edges[edge].cost;
        for (position, tail) in graph.tails(edge).enumerate() {
            let Some(found) = self.found[tail].get(choice.rank(position)) else {
                self.waiting[tail].push(choice);
                return Ok(());
            };
            cost += found.cost;
        }
        self.age += 1;
        let cost = cost - self.best.costs[graph.head(edge)];
        self.agenda.push(Cheapest { cost, age: self.age, value: choice });
        Ok(())
    }

    fn fingerprint(&self, choice: &Choice) -> SequenceHash {
        let mut tails = self.forest.graph.tails(choice.edge()).enumerate();
        let parts = self.forest.right(choice.edge()).iter().filter_map(|&node| match node {
            Node::Symbol(symbol, arity) => {
                Some(SequenceHash::of(((symbol.index() as u64) << 28) + u64::from(arity)))
            }
            Node::Call(..) => {
                tails.next().map(|(i, tail)| self.found[tail][choice.rank(i)].fingerprint)
            }
            _ => None,
        });
        parts.fold(SequenceHash::EMPTY, SequenceHash::then)
    }
}
