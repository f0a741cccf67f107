//! What an answer is judged by: its trees or sentences, and which words belong to which node.

use super::inputs::{Direction, Input};
use super::{Loaded, MOST_ANSWERS, SAMPLING_BUDGET};
use crate::contract::{Examine, Failure, Verdict};
use crate::limits::Budget;
use crate::stcg::Answer;
use crate::text::{TreeFormat, write_tree};
use crate::tree::{Tree, variation};

/// The tree with the positions of each node's own words after its label.
fn with_links(answer: &Answer) -> String {
    let linked = answer.tree().map(|node, label| {
        let positions =
            Vec::from_iter(answer.own_words(node).into_iter().map(|word| (word + 1).to_string()));
        if positions.is_empty() {
            label.clone()
        } else {
            format!("{label}:{}", positions.join("+")).into()
        }
    });
    write_tree(&linked, TreeFormat::Brackets)
}

impl Examine for Loaded {
    fn meaning(&self, text: &str, _: bool, budget: &mut Budget) -> Result<Verdict, Failure> {
        let input = Input::read(text, self.dialect)?;
        let answers = self.answers(&input, budget)?;
        let result = |answer: &Answer| match input.direction() {
            Direction::Analysis => with_links(answer),
            Direction::Generation => format!("{} ~ {}", answer.sentence(), with_links(answer)),
        };
        let is_partial = answers.found().len() > MOST_ANSWERS || answers.limit().is_some();
        Ok(Verdict {
            results: answers.found().iter().map(result).collect(),
            is_partial,
            ..self.verdict_of(&answers, input.direction())
        })
    }

    /// Long sentences are generated from trees that have been stretched.
    fn stretched(&self, reach: usize, _: &[Tree], random: &mut fastrand::Rng) -> Vec<String> {
        let budget = &mut Budget::new(SAMPLING_BUDGET);
        let Ok(examples) = self.grammar.examples(12, random.u64(..), budget) else {
            return Vec::new();
        };
        let trees = Vec::from_iter(examples.found().iter().map(|answer| answer.tree().clone()));
        let mut sentence = |tree: Tree| {
            let answers = self.grammar.generate(&tree, 1, budget).ok()?;
            Some(Direction::Generation.result(answers.found().first()?))
        };
        (0..24)
            .filter_map(|_| sentence(variation::stretched(&trees, reach, random)?))
            .take(4)
            .collect()
    }
}
