//! Inclusion and equivalence, with counterexamples.

use super::antichains::{Order, Search};
use super::sizes::{Prices, Size};
use crate::automata::{Automaton, RuleId};
use crate::limits::{Budget, LimitReached};
use crate::tree::Tree;

/// A tree that exactly one of two automata accepts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// No tree with fewer nodes tells the two apart.
    pub tree: Tree,
    /// Whether it is the first automaton that accepts it.
    pub in_first: bool,
}

impl Automaton {
    /// Whether `other` accepts every tree that this automaton accepts.
    pub fn is_included_in(&self, other: &Self, budget: &mut Budget) -> Result<bool, LimitReached> {
        let [first, other] = self.aligned(other)?;
        Ok(Search::new(&first, &other, budget)?.run(budget)?.is_none())
    }

    /// Some tree that this automaton accepts and `other` rejects. It can be far less work to find
    /// than a smallest one.
    pub fn any_counterexample(
        &self,
        other: &Self,
        budget: &mut Budget,
    ) -> Result<Option<Tree>, LimitReached> {
        let [first, other] = self.aligned(other)?;
        Search::new(&first, &other, budget)?.run_to_tree(budget)
    }

    /// A smallest tree that this automaton accepts and `other` rejects, if there is one.
    pub fn counterexample(
        &self,
        other: &Self,
        budget: &mut Budget,
    ) -> Result<Option<Tree>, LimitReached> {
        self.counterexample_within(other, Size::MAX, budget)
    }

    /// A smallest tree on which the two automata disagree, or `None` if they are equivalent.
    pub fn difference(
        &self,
        other: &Self,
        budget: &mut Budget,
    ) -> Result<Option<Difference>, LimitReached> {
        let first = self.counterexample(other, budget)?;
        // The search counts the nodes of the encodings of unranked trees.
        let per_node = if self.is_unranked() || other.is_unranked() { 2 } else { 1 };
        let smaller = |tree: &Tree| per_node * (tree.node_count() as Size - 1);
        let bound = first.as_ref().map_or(Size::MAX, smaller);
        let second = other.counterexample_within(self, bound, budget)?;
        let second = second.map(|tree| Difference { tree, in_first: false });
        Ok(second.or(first.map(|tree| Difference { tree, in_first: true })))
    }

    /// The rules, in preorder, of a cheapest accepting run on a tree that `other` rejects. This
    /// automaton must have its symbols from [`Self::symbols_for`] of `other`.
    pub(crate) fn cheapest_counterexample(
        &self,
        prices: &[Size],
        other: &Self,
        budget: &mut Budget,
    ) -> Result<Option<Vec<RuleId>>, LimitReached> {
        let mut search = Search::priced(self, Prices(Some(prices)), other, budget)?;
        if search.run(budget)?.is_none() {
            return Ok(None);
        }
        search.restart(Order::SmallTrees { bound: Size::MAX });
        search.run_to_rules(budget)
    }

    /// Decides in the order that prunes most, and only then pays for a smallest tree.
    fn counterexample_within(
        &self,
        other: &Self,
        bound: Size,
        budget: &mut Budget,
    ) -> Result<Option<Tree>, LimitReached> {
        let [first, other] = self.aligned(other)?;
        let mut search = Search::new(&first, &other, budget)?;
        if bound == Size::MAX && search.run(budget)?.is_none() {
            return Ok(None);
        }
        search.restart(Order::SmallTrees { bound });
        search.run_to_tree(budget)
    }
}
