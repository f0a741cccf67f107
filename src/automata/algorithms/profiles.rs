//! Finds a smallest accepted tree with some property that depends only on *profiles* of its parts.
//!
//! Trees are listed by size for each state, one child at a time. A tree is built on only if no
//! earlier one of its state has a profile that covers its own. With finitely many profiles, that ends.

use std::rc::Rc;

use super::language::Enumeration;
use super::sizes::Sizes;
use crate::automata::Automaton;
use crate::collections::HashMap;
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;
use crate::tree::{Label, Tree};

/// The most facts in all the profiles that one search keeps.
const MAX_FACTS: usize = 4_000_000;

pub(crate) trait Profiler {
    type Profile;

    fn leaf(&mut self, label: &Label, budget: &mut Budget) -> Result<Self::Profile, LimitReached>;

    /// Of the tree `node` with one more child at its root.
    fn with_child(
        &mut self,
        node: &Self::Profile,
        child: &Self::Profile,
        budget: &mut Budget,
    ) -> Result<Self::Profile, LimitReached>;

    /// Whether a tree with `old` can replace one with `new` anywhere in a wanted tree.
    fn covers(&self, old: &Self::Profile, new: &Self::Profile) -> bool;

    fn is_wanted(&self, profile: &Self::Profile) -> bool;

    /// A measure of its memory, and of the work to compare it.
    fn facts(profile: &Self::Profile) -> usize;
}

impl Automaton {
    /// The automaton must be unranked.
    pub(crate) fn smallest_wanted<P: Profiler>(
        &self,
        profiler: &mut P,
        budget: &mut Budget,
    ) -> Result<Option<Tree>, LimitReached> {
        let mut kept = vec![Vec::new(); self.state_count()];
        self.sift(profiler, &mut kept, budget).map_err(|limit| {
            limit.after(
                counted(kept.iter().map(Vec::len).sum(), "kind") + " of subtree told apart so far",
            )
        })
    }

    fn sift<P: Profiler>(
        &self,
        profiler: &mut P,
        kept: &mut [Vec<Rc<P::Profile>>],
        budget: &mut Budget,
    ) -> Result<Option<Tree>, LimitReached> {
        debug_assert!(self.is_unranked());
        let mut search = Enumeration::new(self, Sizes::new(self, budget)?, usize::MAX);
        let (mut profiles, mut facts) = (HashMap::<_, Rc<P::Profile>>::default(), 0);
        while let Some((id, ranks)) = search.next() {
            let rule = self.rule(id);
            let profile = match (rule.symbol, &search.children(id, &ranks)[..]) {
                (None, [same]) => profiles[same].clone(),
                (_, [node, child]) => {
                    profiler.with_child(&profiles[node], &profiles[child], budget)?.into()
                }
                (symbol, _) => profiler
                    .leaf(self.symbol_name(symbol.expect("a leaf has a symbol")), budget)?
                    .into(),
            };
            let earlier = &mut kept[rule.target.index()];
            budget.spend(earlier.len() * (1 + P::facts(&profile) / 16))?;
            if earlier.iter().any(|old| profiler.covers(old, &profile)) {
                search.take(id, ranks, None, budget)?;
                continue;
            }
            let tree = search.tree(id, &ranks);
            if self.is_final(rule.target) && profiler.is_wanted(&profile) {
                return search.forest.tree(tree, self, budget).map(Some);
            }
            facts += P::facts(&profile);
            if facts > MAX_FACTS {
                return Err(LimitReached::new(MAX_FACTS, "facts kept about subtrees"));
            }
            earlier.push(profile.clone());
            profiles.insert(tree, profile);
            search.take(id, ranks, Some(tree), budget)?;
        }
        Ok(None)
    }
}
