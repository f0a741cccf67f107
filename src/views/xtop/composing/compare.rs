//! One tree through M and then N, and through their composition.

use super::Composed;
use crate::limits::Budget;
use crate::tree::Tree;
use crate::xtop::{Error, Forest, Semiring};

/// How many outputs are taken from each side.
const OUTPUTS: usize = 8;

pub(in crate::views::xtop) struct Comparison {
    /// Each output, with its total cost through the cascade and through the composition.
    pub(super) rows: Vec<(String, [Option<f64>; 2])>,
    /// Whether these are all the outputs.
    pub(super) is_complete: bool,
}

impl Comparison {
    pub fn agrees(&self) -> bool {
        self.rows.iter().all(|(_, costs)| same(*costs))
    }
}

pub(super) fn same([a, b]: [Option<f64>; 2]) -> bool {
    a.zip(b).is_some_and(|(a, b)| (a - b).abs() <= 1e-9 * (1.0 + a.abs()))
}

impl Composed {
    /// Takes the best outputs of each side and weighs them on both, so that ties do no harm.
    pub fn compare(
        &self,
        cascade: &Forest,
        input: &Tree,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Option<Result<Comparison, Error>> {
        let composed = &self.outcome.as_ref().ok()?.machine.transducer;
        let mut compare = || {
            let forests = [cascade, &composed.apply(input, semiring, budget)?];
            let mut comparison = Comparison { rows: Vec::new(), is_complete: true };
            for (side, forest) in forests.into_iter().enumerate() {
                let outputs = forest.first_distinct(OUTPUTS + 1, budget)?;
                comparison.is_complete &= outputs.len() <= OUTPUTS;
                for output in outputs.iter().take(OUTPUTS) {
                    if side == 0 || comparison.rows.iter().all(|row| row.0 != output.text()) {
                        let costs = [
                            forests[0].cost_of(output, forest, budget)?,
                            forests[1].cost_of(output, forest, budget)?,
                        ];
                        comparison.rows.push((output.text().into(), costs));
                    }
                }
            }
            let best = |costs: &[Option<f64>; 2]| costs[0].unwrap_or(f64::NEG_INFINITY);
            comparison.rows.sort_by(|a, b| best(&a.1).total_cmp(&best(&b.1)));
            Ok(comparison)
        };
        Some(compare())
    }
}
