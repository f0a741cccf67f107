//! Several transducers one after another, forward or backward.

use std::borrow::Cow;

use super::chart::Chart;
use super::compose;
use super::reverse::Reversal;
use crate::limits::Budget;
use crate::tree::Tree;
use crate::xtop::error::Source;
use crate::xtop::{Error, Forest, Rule, RuleId, Semiring, Transducer};

/// Transducers that each read the outputs of the one before. One transducer is a cascade too.
pub struct Cascade<'a> {
    stages: Vec<Stage<'a>>,
    semiring: Semiring,
    /// How many derivations of a sentence must be kept.
    wanted: usize,
}

struct Stage<'a> {
    source: Source<'a>,
    /// Only when running backward.
    reversed: Option<&'a Reversal>,
}

/// Up to this many nodes of trees in between are spelled out. More stay packed in a grammar.
const SPELLED_OUT: f64 = 20_000.0;
/// The forest of a sentence is left whole if it has no more choices than this.
const FEW_CHOICES: usize = 10_000;

impl<'a> Cascade<'a> {
    /// Runs `first` and then each of `rest`. Only the last may make strings.
    pub fn forward(
        first: &'a Transducer,
        rest: impl IntoIterator<Item = &'a Transducer>,
        semiring: Semiring,
    ) -> Result<Self, Error> {
        let cascade = Self::new(first, rest, semiring);
        for stage in cascade.stages.iter().rev().skip(1) {
            stage
                .source
                .check_makes_trees("only the last transducer of a cascade may make strings")?;
        }
        Ok(cascade)
    }

    /// Finds the inputs from which [`Self::forward`] gives a tree. If the last transducer makes strings,
    /// the tree stands for its leaves, as one from [`Transducer::sentence`] does.
    pub fn backward(
        first: &'a Transducer,
        rest: impl IntoIterator<Item = &'a Transducer>,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let mut cascade = Self::forward(first, rest, semiring)?;
        for stage in &mut cascade.stages {
            stage.reversed = Some(stage.source.transducer.reversed(budget)?);
        }
        cascade.stages.reverse();
        Ok(cascade)
    }

    /// Lets the forest of a very ambiguous sentence leave out derivations that are not among the `k` best.
    pub fn for_best(self, k: usize) -> Self {
        Self {
            wanted: if self.stages.len() == 1 { k.max(FEW_CHOICES) } else { usize::MAX },
            ..self
        }
    }

    fn new(
        first: &'a Transducer,
        rest: impl IntoIterator<Item = &'a Transducer>,
        semiring: Semiring,
    ) -> Self {
        let stage =
            |(place, transducer)| Stage { source: Source { transducer, place }, reversed: None };
        Self {
            stages: std::iter::once(first).chain(rest).enumerate().map(stage).collect(),
            semiring,
            wanted: usize::MAX,
        }
    }

    /// All derivations through the whole cascade. Each is one derivation of every transducer.
    pub fn apply(&self, input: &Tree, budget: &mut Budget) -> Result<Forest<'_>, Error> {
        let first = &self.stages[0];
        let mut forest = match first.reversed.filter(|_| first.source.transducer.to_string) {
            Some(reversal) => first.parse(reversal, input, self.wanted, self.semiring, budget)?,
            None => first.apply(&[(input, 0.0)], self.semiring, budget)?,
        };
        for (before, stage) in self.stages.iter().zip(&self.stages[1..]) {
            let count = forest.derivation_count();
            forest = if count <= 1.0 || count * input.node_count() as f64 <= SPELLED_OUT {
                let outputs = forest.best(usize::MAX, budget)?;
                let trees: Vec<_> =
                    outputs.iter().filter_map(|output| forest.tree(output)).collect();
                let inputs: Vec<_> =
                    trees.iter().zip(outputs.iter().map(|output| output.cost)).collect();
                stage.apply(&inputs, self.semiring, budget)?
            } else {
                stage.apply_packed(&forest, before.source.place, self.semiring, budget)?
            };
            forest.is_of_middle_trees = true;
        }
        Ok(forest)
    }
}

impl Stage<'_> {
    fn running(&self) -> &Transducer {
        self.reversed.map_or(self.source.transducer, |reversal| &reversal.transducer)
    }

    fn apply(
        &self,
        inputs: &[(&Tree, f64)],
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Forest<'_>, Error> {
        let running = Cow::Borrowed(self.running());
        let forest = Forest::new(running, self.source.place, inputs, semiring, budget)?;
        match self.reversed {
            Some(Reversal { originals, .. })
                if self.irreversible(forest.used_rules()).is_some() =>
            {
                forest.preimage(self.source, originals, budget)
            }
            _ => Ok(forest),
        }
    }

    fn parse(
        &self,
        reversal: &Reversal,
        sentence: &Tree,
        wanted: usize,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Forest<'_>, Error> {
        let chart = Chart::new(self.source, sentence, semiring, budget)?;
        let mut forest = Forest::of_chart(&chart, self.source, sentence, wanted, budget)?;
        if self.irreversible(forest.used_rules()).is_none() {
            return Ok(forest);
        }
        // The best derivations may be those whose copies disagree, so all are needed.
        if forest.is_pruned() && self.source.transducer.copies_can_disagree() {
            forest = Forest::of_chart(&chart, self.source, sentence, usize::MAX, budget)?;
        }
        Ok(forest.preimage(self.source, &reversal.originals, budget)?.of_sentence(
            self.source,
            sentence,
            forest.is_pruned(),
        ))
    }

    /// Composes the forest, as a grammar, with this stage, and takes the result as a grammar.
    fn apply_packed(
        &self,
        forest: &Forest,
        place: usize,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Forest<'_>, Error> {
        if let Some(rule) = self.irreversible(self.running().numbered_rules().map(|(id, _)| id)) {
            let complaint =
                "copies or deletes, and there are too many trees to run it backward on each";
            return Err(self.source.refuse(
                rule,
                complaint,
                "run the transducers backward one by one",
            ));
        }
        let first = Source { transducer: &forest.to_grammar()?.0, place };
        let second = Source { transducer: self.running(), ..self.source };
        let image = compose::image(first, second, semiring, budget)?;
        let nothing = Tree::leaf("".into());
        Forest::new(Cow::Owned(image), self.source.place, &[(&nothing, 0.0)], semiring, budget)
    }

    /// When running backward, the first of `rules` that copies or deletes.
    fn irreversible(&self, rules: impl Iterator<Item = RuleId>) -> Option<&Rule> {
        let reversal = self.reversed?;
        let mut originals =
            rules.map(|rule| self.source.transducer.rule(reversal.originals[rule.index()]));
        originals.find(|rule| rule.uses().iter().any(|&uses| uses != 1))
    }
}
