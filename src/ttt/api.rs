//! The [`Rewriter`], and its calls on whole [`Sexp`]s.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::index::Agenda;
use super::matcher::{Machine, Matcher, Shortcuts};
use super::{Forest, Match, Options, Outcome, RuleSet, Sexp, Term};
use crate::collections::{HashSet, IndexMap};
use crate::limits::{Budget, LimitReached};
use crate::text::{Diagnostic, Dialect, Found};

/// Why a run gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It reached a limit.
    #[error(transparent)]
    Limit(#[from] LimitReached),
    /// A template could not be filled in. The span is in the rule file.
    #[error(transparent)]
    Template(Diagnostic),
}

/// A place where a pattern matches.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// The pattern's position in [`RuleSet::names`].
    pub rule: usize,
    /// The Gorn address, a list's head being position 0.
    pub address: String,
    /// Each bound variable with its run of trees.
    pub bindings: Vec<(String, Vec<Sexp>)>,
}

impl Match {
    pub(crate) fn address(&self) -> String {
        self.path.iter().map(u32::to_string).collect::<Vec<_>>().join(".")
    }
}

/// Runs a [`RuleSet`] on one tree after another. Each thread needs its own.
pub struct Rewriter {
    pub(crate) set: Arc<RuleSet>,
    pub(crate) forest: Forest,
    pub(crate) switched_off: HashSet<usize>,
    /// How often the rules of functions have fired on this tree.
    pub(crate) fired_in_calls: IndexMap<usize, usize>,
    pub(super) matcher: Matcher,
    pub(super) agenda: Agenda,
    pub(super) shortcuts: Shortcuts,
    /// Empty, and kept for the next template to fill in.
    pub(super) spare_stacks: (Vec<Term>, Vec<usize>),
    /// How many function calls are under way.
    pub(super) calls: usize,
    /// How often `subst-new!` has been called on this tree.
    pub(super) fresh_names: usize,
}

impl Rewriter {
    /// A rewriter with the index and the memo on.
    pub fn new(rules: impl Into<Arc<RuleSet>>) -> Self {
        let set: Arc<RuleSet> = rules.into();
        let forest = Forest::new(Arc::clone(&set));
        Self {
            set,
            forest,
            switched_off: HashSet::default(),
            fired_in_calls: IndexMap::default(),
            matcher: Matcher::default(),
            agenda: Agenda::default(),
            shortcuts: Shortcuts { index: true, memo: true },
            spare_stacks: (Vec::new(), Vec::new()),
            calls: 0,
            fresh_names: 0,
        }
    }

    /// The first pattern that matches `tree` at its root.
    pub fn matches(&mut self, tree: &Sexp, budget: &mut Budget) -> Result<Option<Hit>, Error> {
        let tree = self.take(tree)?;
        self.match_root(tree, budget)?.map(|found| self.hit(&found, budget)).transpose()
    }

    /// Each pattern's first match at each subtree, parents first and left to right.
    pub fn search(&mut self, tree: &Sexp, budget: &mut Budget) -> Result<Vec<Hit>, Error> {
        let tree = self.take(tree)?;
        self.hits(tree, budget)?.iter().map(|found| self.hit(found, budget)).collect()
    }

    /// Rewrites `tree` until no rule makes a new step.
    pub fn apply(
        &mut self,
        tree: &Sexp,
        options: Options,
        budget: &mut Budget,
    ) -> Result<(Sexp, Outcome), Error> {
        let tree = self.take(tree)?;
        let (tree, outcome) = self.rewrite(tree, options, budget)?;
        Ok((self.forest.export(tree), outcome))
    }

    /// What each subtree becomes by one step at its root, without its surroundings.
    pub fn results(&mut self, tree: &Sexp, budget: &mut Budget) -> Result<Vec<Sexp>, Error> {
        let tree = self.take(tree)?;
        self.subtree_results(tree, budget)?
            .into_iter()
            .map(|term| self.give(term, budget))
            .collect()
    }

    /// The trees got by rewriting a number of `places`, each with that number.
    pub fn possibilities(
        &mut self,
        tree: &Sexp,
        places: RangeInclusive<usize>,
        budget: &mut Budget,
    ) -> Result<Vec<(Sexp, usize)>, Error> {
        let tree = self.take(tree)?;
        let variants = self.variants(tree, *places.start(), *places.end(), budget)?;
        variants.into_iter().map(|(term, count)| Ok((self.give(term, budget)?, count))).collect()
    }

    /// The `k` best trees that rewriting can reach and no rule changes, each with its weight.
    pub fn best(
        &mut self,
        tree: &Sexp,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Vec<(Sexp, f64)>, Error> {
        let tree = self.take(tree)?;
        let graph = self.explore(tree, k, usize::MAX, budget)?;
        graph
            .finals()
            .map(|end| Ok((self.give(graph.term(end), budget)?, graph.trees[end].weight)))
            .collect()
    }

    fn hit(&self, found: &Match, budget: &mut Budget) -> Result<Hit, Error> {
        let mut bindings = Vec::new();
        for bound in &found.bindings {
            let trees = bound
                .trees
                .iter()
                .map(|&term| self.give(term, budget))
                .collect::<Result<_, _>>()?;
            bindings.push((self.set.variable_name(bound.variable).into(), trees));
        }
        Ok(Hit { rule: found.rule, address: found.address(), bindings })
    }

    fn take(&mut self, tree: &Sexp) -> Result<Term, LimitReached> {
        self.begin();
        self.forest.import(tree)
    }

    /// Copies are charged for by their size in memory.
    fn give(&self, term: Term, budget: &mut Budget) -> Result<Sexp, Error> {
        budget.spend(40 * self.forest.size(term))?;
        Ok(self.forest.export(term))
    }

    /// Starts on the tree that a splitter has found. Earlier terms are dropped.
    pub(crate) fn read(
        &mut self,
        text: &str,
        found: Found,
        dialect: Dialect,
    ) -> Result<Term, Diagnostic> {
        self.begin();
        self.forest.read(text, found, dialect)
    }

    /// Likewise, for a text that holds one tree.
    pub(crate) fn read_single(&mut self, text: &str, dialect: Dialect) -> Result<Term, Diagnostic> {
        self.begin();
        self.forest.read_single(text, dialect)
    }

    fn begin(&mut self) {
        self.forget_terms();
        self.fired_in_calls.clear();
        (self.calls, self.fresh_names) = (0, 0);
    }

    pub(super) fn forget_terms(&mut self) {
        self.forest.clear();
        self.matcher.clear();
        self.agenda.clear(&self.set);
    }

    pub(super) fn machine(&mut self) -> Machine<'_> {
        self.matcher.on(&self.set, &self.forest, self.shortcuts)
    }
}
