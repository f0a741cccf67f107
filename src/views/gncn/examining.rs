//! What an answer is judged by: the translations of its cheapest covers, or else its groups and their cost.

use super::Loaded;
use crate::collections::IndexSet;
use crate::contract::{Examine, Failure, Program, Verdict};
use crate::gncn::{Cover, Keep, sample, transfer};
use crate::limits::Budget;
use crate::text::{TreeFormat, write_tree};
use crate::tree::Tree;

const MOST_COVERS: usize = 16;

/// The tree with the number of its group after each label. Groups are numbered as they first occur.
fn with_groups(tree: &Tree, cover: &Cover) -> String {
    let mut groups = IndexSet::default();
    let numbers =
        Vec::from_iter(cover.places.iter().map(|place| groups.insert_full(place.group).0 + 1));
    write_tree(
        &tree.map(|node, label| format!("{label}:{}", numbers[node.index()]).into()),
        TreeFormat::Brackets,
    )
}

impl Examine for Loaded {
    fn meaning(&self, input: &str, weighs: bool, budget: &mut Budget) -> Result<Verdict, Failure> {
        let (verdict, grammar) = (self.verdict(input, budget)?, &*self.grammar);
        if !verdict.accepted {
            return Ok(verdict);
        }
        let (tree, weighs) = (self.dialect.tree(input)?, weighs || grammar.translates);
        let chart = self.parser.borrow_mut().chart(
            &tree,
            if weighs { Keep::Ties } else { Keep::All },
            budget,
        )?;
        budget.spend(8 * MOST_COVERS * tree.node_count())?;
        let covers = match weighs {
            true => chart.tied(grammar, &tree, MOST_COVERS + 1).collect(),
            false => chart.ranked(grammar, &tree, MOST_COVERS + 1),
        };
        let is_whole = covers.len() <= MOST_COVERS && chart.has_all_ties;
        let results = if grammar.translates {
            // Which of several tied translations comes first is an accident of the rules' order.
            let target =
                |cover| Ok(transfer(grammar, &tree, cover, budget)?.with_origins().0.to_string());
            covers.iter().map(target).collect::<Result<_, Failure>>()?
        } else {
            let cost =
                covers.first().filter(|_| weighs).map(|cover| format!("cost {}", cover.cost()));
            let groups = covers.iter().filter(|_| is_whole).map(|cover| with_groups(&tree, cover));
            cost.into_iter().chain(groups).collect()
        };
        Ok(Verdict { results, is_partial: !is_whole, ..verdict })
    }

    fn stretched(&self, reach: usize, _: &[Tree], random: &mut fastrand::Rng) -> Vec<String> {
        let trees = (0..8).filter_map(|_| sample(&self.grammar, reach, random));
        trees.map(|tree| write_tree(&tree, TreeFormat::Brackets)).collect()
    }

    fn has_gap(&self, input: &str, budget: &mut Budget) -> Result<Option<bool>, Failure> {
        let tree = self.dialect.tree(input)?;
        let parse = self.parser.borrow_mut().parse(&tree, budget)?;
        Ok(Some(
            parse
                .cover()
                .is_some_and(|cover| cover.groups().iter().any(|group| !group.is_contiguous())),
        ))
    }
}
