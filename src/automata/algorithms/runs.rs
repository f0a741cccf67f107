//! Runs that share their parts, as a search puts them together from the leaves up.

use smallvec::SmallVec;

use super::language::Forest;
use super::sizes::Size;
use crate::automata::{Automaton, RuleId};
use crate::collections::index_type;
use crate::limits::{Budget, LimitReached};
use crate::tree::Tree;

index_type!(
    /// One of some [`Runs`].
    pub(super) RunId
);

struct Top {
    rule: RuleId,
    children: SmallVec<[RunId; 4]>,
    size: Size,
}

/// Each run comes after those below it.
#[derive(Default)]
pub(super) struct Runs(Vec<Top>);

impl Runs {
    pub fn add(&mut self, rule: RuleId, price: Size, children: SmallVec<[RunId; 4]>) -> RunId {
        let size = children.iter().map(|&child| self.size(child)).fold(price, Size::saturating_add);
        self.0.push(Top { rule, children, size });
        RunId::new(self.0.len() - 1)
    }

    pub fn size(&self, run: RunId) -> Size {
        self.0[run.index()].size
    }

    /// The tree that `run` reads.
    pub fn tree(
        &self,
        run: RunId,
        automaton: &Automaton,
        budget: &mut Budget,
    ) -> Result<Tree, LimitReached> {
        let (mut forest, mut trees) = (Forest::default(), Vec::new());
        for Top { rule, children, .. } in &self.0[..=run.index()] {
            let children = children.iter().map(|child| trees[child.index()]).collect();
            trees.push(forest.add(automaton.rule(*rule).symbol, children));
        }
        forest.tree(trees[run.index()], automaton, budget)
    }

    /// The rules of `run` in preorder.
    pub fn rules(&self, run: RunId, budget: &mut Budget) -> Result<Vec<RuleId>, LimitReached> {
        let (mut rules, mut open) = (Vec::new(), vec![run]);
        while let Some(Top { rule, children, .. }) = open.pop().map(|run| &self.0[run.index()]) {
            budget.spend(4)?;
            rules.push(*rule);
            LimitReached::check_tree(rules.len())?;
            open.extend(children.iter().rev());
        }
        Ok(rules)
    }
}
