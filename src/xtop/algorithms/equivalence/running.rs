//! Runs both sides of a comparison on one input.

use super::claims::TOLERANCE;
use super::{Alphabet, Comparison};
use crate::limits::Budget;
use crate::tree::{Label, Tree};
use crate::xtop::error::Source;
use crate::xtop::term::Node;
use crate::xtop::{Cascade, Composition, Error, Forest, Output, RuleId, Semiring, Transducer};

/// So many of each side's best outputs are sought among the other's.
const MOST_COMPARED: usize = 24;

/// One transducer, or a cascade.
pub(crate) struct Operand<'a> {
    pub stages: Vec<&'a Transducer>,
    /// Of a cascade, if it has one.
    pub composition: Option<&'a Composition>,
}

/// An output of one side.
#[derive(Clone, Debug)]
pub(crate) struct Given {
    pub text: String,
    /// Over all its derivations.
    pub weight: String,
    /// A leftmost derivation, by the side's only transducer or its composition, if it has one.
    pub rules: Option<Vec<RuleId>>,
    /// Whether the other side has this output too.
    pub is_shared: bool,
}

impl<'a> Operand<'a> {
    pub fn of(transducer: &'a Transducer) -> Self {
        Self { stages: vec![transducer], composition: None }
    }

    pub(super) fn last(&self) -> &'a Transducer {
        self.stages[self.stages.len() - 1]
    }

    pub(super) fn whole(&self, alphabet: &Alphabet) -> Option<&'a Transducer> {
        if let [only] = self.stages[..] {
            return Some(only);
        }
        let read = Alphabet::from_iter(self.stages[0].shapes_read());
        let is_exact = |composition: &&Composition| {
            composition.proviso().is_none() || alphabet.is_subset(&read)
        };
        self.composition.filter(is_exact).map(Composition::transducer)
    }

    pub(super) fn check_weights(
        &self,
        first_place: usize,
        semiring: Semiring,
    ) -> Result<(), Error> {
        for (place, &transducer) in (first_place..).zip(&self.stages) {
            transducer
                .rules
                .iter()
                .try_for_each(|rule| Source { transducer, place }.check_weight(rule, semiring))?;
        }
        Ok(())
    }
}

impl Transducer {
    /// Whether some rule has another weight than the neutral one.
    pub(crate) fn has_weights(&self, semiring: Semiring) -> bool {
        self.rules.iter().any(|rule| semiring.cost(rule.weight) != 0.0)
    }

    pub(super) fn shapes_read(&self) -> Vec<(Label, usize)> {
        let shape = |node: &Node| match *node {
            Node::Symbol(symbol, _) => Some((self.symbols.name(symbol).clone(), node.arity())),
            _ => None,
        };
        self.rules.iter().flat_map(|rule| &rule.left).filter_map(shape).collect()
    }
}

impl Comparison<'_> {
    /// If the sides differ on `input`, an output of each that shows it. One may have none.
    pub fn difference_on(
        &self,
        input: &Tree,
        budget: &mut Budget,
    ) -> Result<Option<[Option<Given>; 2]>, Error> {
        let [first, second] = self.operands.each_ref().map(|operand| {
            Cascade::forward(operand.stages[0], operand.stages[1..].iter().copied(), self.semiring)
        });
        let cascades = [first?, second?];
        let forests = [cascades[0].apply(input, budget)?, cascades[1].apply(input, budget)?];
        let best = [
            forests[0].first_distinct(MOST_COMPARED, budget)?,
            forests[1].first_distinct(MOST_COMPARED, budget)?,
        ];
        for (side, outputs) in best.iter().enumerate() {
            for output in outputs {
                let mut cost = |forest: &Forest| forest.cost_of(output, &forests[side], budget);
                let (own, other) =
                    (cost(&forests[side])?.unwrap_or(output.cost), cost(&forests[1 - side])?);
                let is_close =
                    |other: f64| (own - other).abs() <= TOLERANCE * (1.0 + own.abs() + other.abs());
                if other.is_some_and(|other| !self.weighs || is_close(other)) {
                    continue;
                }
                let mut shown = [None, None];
                shown[side] = Some(self.given(side, input, output, own, other.is_some(), budget));
                // The same output with another weight, or else one that only the other has, or else its best.
                let others = &best[1 - side];
                let is_same = |theirs: &&Output| other.is_some() && theirs.text() == output.text();
                let is_own =
                    |theirs: &&Output| outputs.iter().all(|ours| ours.text() != theirs.text());
                if let Some(theirs) =
                    others.iter().find(is_same).or(others.iter().find(is_own)).or(others.first())
                {
                    let cost = forests[1 - side]
                        .cost_of(theirs, &forests[1 - side], budget)?
                        .unwrap_or(theirs.cost);
                    shown[1 - side] =
                        Some(self.given(1 - side, input, theirs, cost, !is_own(&theirs), budget));
                }
                return Ok(Some(shown));
            }
        }
        Ok(None)
    }

    fn given(
        &self,
        side: usize,
        input: &Tree,
        output: &Output,
        cost: f64,
        is_shared: bool,
        budget: &mut Budget,
    ) -> Given {
        let operand = &self.operands[side];
        let by_composition = |composition: &Composition| {
            let forest = composition.transducer().apply(input, self.semiring, budget).ok()?;
            let outputs = forest.first_distinct(4 * MOST_COMPARED, budget).ok()?;
            outputs.into_iter().find(|own| own.text() == output.text()).map(|own| own.rules)
        };
        let rules = if operand.stages.len() == 1 {
            Some(output.rules.clone())
        } else {
            operand.composition.and_then(by_composition)
        };
        Given { text: output.text().into(), weight: self.semiring.show(cost), rules, is_shared }
    }
}
