//! Draws derivations at random, each with a chance in proportion to its weight.
//!
//! An edge is chosen by its own weight times the total weight of each of its tails. Choosing by the
//! rules' weights alone would be right only if every state's derivations summed to one.

use std::cell::{Cell, RefCell};

use super::output::{Choice, MemoryUse};
use super::{Forest, Output};
use crate::limits::{Budget, LimitReached};
use crate::xtop::Error;

/// A derivation that takes more symbols, calls and rules than this is dropped, and another drawn.
const MAX_STEPS: u64 = 50_000;
/// About so many edges are looked at to sum the weights of cycles.
const SUMMING_WORK: usize = 20_000_000;

/// Draws from one [`Forest`]. The same seed gives the same outputs everywhere.
pub struct Sampler<'a> {
    forest: &'a Forest<'a>,
    /// For each item, its edges with the running sum of their chances.
    chances: Vec<Vec<(usize, f64)>>,
    is_by_weight: bool,
    random: RefCell<fastrand::Rng>,
}

impl Forest<'_> {
    /// Gets ready to draw derivations. It is meant for the real semiring.
    pub fn sampler(&self, seed: u64, budget: &mut Budget) -> Result<Sampler<'_>, Error> {
        let rounds = (SUMMING_WORK / self.graph.edges.len().max(1)).clamp(200, 100_000);
        let totals = self.useful.totals(&self.graph, self.semiring, (rounds, 1e-9), budget)?.ok();
        let is_by_weight = totals.is_some();
        let totals = totals.unwrap_or_else(|| vec![0.0; self.graph.item_count()]);
        let chances = |item| {
            let costs =
                self.useful.edges.of(item).map(|edge| (edge, self.graph.cost_with(edge, &totals)));
            let (least, mut sum) =
                (costs.clone().map(|(_, cost)| cost).fold(f64::INFINITY, f64::min), 0.0);
            Vec::from_iter(costs.map(|(edge, cost)| {
                sum += (least - cost).exp();
                (edge, sum)
            }))
        };
        let chances = (0..self.graph.item_count()).map(chances).collect();
        Ok(Sampler {
            forest: self,
            chances,
            is_by_weight,
            random: fastrand::Rng::with_seed(seed).into(),
        })
    }
}

impl Sampler<'_> {
    /// False if the weights of all derivations have no finite sum. Each state then chooses among
    /// its rules by their own weights.
    pub fn is_by_weight(&self) -> bool {
        self.is_by_weight
    }

    /// One derivation, unless the forest has none.
    pub fn draw(&mut self, budget: &mut Budget) -> Result<Option<Output>, LimitReached> {
        if self.forest.is_empty() {
            return Ok(None);
        }
        loop {
            let cost = Cell::new(0.0);
            let choose = |item: usize, _| {
                let chances = &self.chances[item];
                let drawn = self.random.borrow_mut().f64() * chances[chances.len() - 1].1;
                let (edge, _) = chances
                    [chances.partition_point(|&(_, upto)| upto <= drawn).min(chances.len() - 1)];
                cost.set(cost.get() + self.forest.graph.edges[edge].cost);
                Choice::first(edge)
            };
            let mut steps = Budget::new(MAX_STEPS);
            let drawn = self.forest.output(0, 0.0, choose, &mut MemoryUse::default(), &mut steps);
            budget
                .spend(4 * steps.spent() as usize)
                .map_err(|limit| limit.after("every tree drawn so far was too large"))?;
            if let Ok(mut output) = drawn {
                output.cost = cost.get();
                return Ok(Some(output));
            }
        }
    }
}
