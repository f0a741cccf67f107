//! What the matcher can tell afterwards: the bindings of a match, or how far a failure got.

use super::{Machine, Matcher, NONE, Run, Shortcuts};
use crate::limits::{Budget, LimitReached};
use crate::text::Span;
use crate::ttt::pattern::{Kind, PatternId, Variable};
use crate::ttt::{Forest, Term};

const MOST_EARLIER_PATHS: usize = 8;

/// A variable and its value.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub variable: usize,
    pub trees: Vec<Term>,
    /// From the matched node to the first of the trees.
    pub path: Vec<u32>,
    /// For a sticky variable, the paths to some earlier runs that had the same value.
    pub earlier_paths: Vec<Vec<u32>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Match {
    pub rule: usize,
    /// From the root to the matched node.
    pub path: Vec<u32>,
    /// In the order of the pattern's text.
    pub bindings: Vec<Bound>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Mismatch,
    /// No tree is left for this part.
    Missing,
    /// The pattern is used up before the trees are.
    LeftOver,
    /// A pattern after `~` matches.
    Forbidden,
    /// A sticky variable has another value.
    Differs,
    /// A bare sticky name has no value.
    Unbound,
    /// No descendant fits.
    Absent,
    Constraint,
}

/// The failure that came latest in the pattern.
#[derive(Clone, Debug)]
pub(crate) struct Miss {
    pub reason: Reason,
    pub span: Span,
    /// The trees at fault, with the path to the first; if there are none, the path to their list.
    pub trees: Vec<Term>,
    pub path: Vec<u32>,
    /// What was bound by then.
    pub bindings: Vec<Bound>,
}

impl Matcher {
    fn path_to(&self, forest: &Forest, mut run: Run) -> Vec<u32> {
        let mut path = Vec::new();
        while run.place != NONE {
            let list = self.places[run.place as usize];
            path.push(run.start - forest.child_slots(forest.slot(list.start)).start);
            run = list;
        }
        path.reverse();
        path
    }

    /// After a match, the `/` form that acts and the path to the tree under it.
    pub(in crate::ttt) fn site(&self, forest: &Forest) -> Option<(PatternId, Vec<u32>)> {
        self.binding(Variable::SITE).map(|site| (site.by, self.path_to(forest, site.run)))
    }
}

impl Machine<'_> {
    pub fn bindings(&self) -> Vec<Bound> {
        let is_final = |&(i, binding): &(usize, &super::Binding)| {
            binding.variable >= Variable::POINT
                && self.state.latest[binding.variable.index()] == i as u32
        };
        let mut bindings: Vec<_> = self.state.trail.iter().enumerate().filter(is_final).collect();
        bindings.sort_by_key(|(_, binding)| self.set.pattern(binding.by).span.start as i128);
        let bound = |(_, binding): (usize, &super::Binding)| Bound {
            variable: binding.variable.index(),
            trees: self.forest.slots(binding.run.slots()).to_vec(),
            path: self.state.path_to(self.forest, binding.run),
            earlier_paths: self.earlier_paths(binding),
        };
        bindings.into_iter().map(bound).collect()
    }

    fn earlier_paths(&self, binding: &super::Binding) -> Vec<Vec<u32>> {
        let earlier = |it: &&super::Binding| self.state.trail.get(it.previous as usize);
        let count = if self.set.pattern(binding.by).is_sticky { MOST_EARLIER_PATHS } else { 0 };
        let alike = std::iter::successors(earlier(&binding), earlier)
            .take(count)
            .filter(|other| other.run.len() == binding.run.len());
        alike.map(|binding| self.state.path_to(self.forest, binding.run)).collect()
    }

    /// Matches without the shortcuts that skip ahead, and says how far it got if it fails.
    pub fn explain(
        &mut self,
        pattern: PatternId,
        term: Term,
        budget: &mut Budget,
    ) -> Result<Option<Miss>, LimitReached> {
        self.state.clear();
        (self.explains, self.shortcuts) = (true, Shortcuts { index: false, memo: true });
        self.is_direct = false;
        let (span, trees) = (self.set.pattern(pattern).span, vec![term]);
        let whole =
            Miss { reason: Reason::Mismatch, span, trees, path: Vec::new(), bindings: Vec::new() };
        self.state.furthest = Some((0, whole));
        let matches = self.first(pattern, term, budget)?;
        Ok(self.state.furthest.take().filter(|_| !matches).map(|(_, miss)| miss))
    }

    /// Notes a failure, and fails.
    #[inline]
    pub(super) fn miss(&mut self, reason: Reason, id: PatternId, run: Run) -> bool {
        self.explains && {
            let pattern = self.set.pattern(id);
            let is_literal =
                |part: &PatternId| matches!(self.set.pattern(*part).kind, Kind::Literal(..));
            let is_final = match reason {
                Reason::LeftOver | Reason::Forbidden => true,
                Reason::Absent => pattern.parts.iter().all(is_literal),
                _ => false,
            };
            self.miss_at(
                reason,
                pattern.span,
                if is_final { pattern.span.end - 1 } else { pattern.span.start },
                run,
            )
        }
    }

    /// Blames a choice among words as a whole, in case none of them fits.
    pub(super) fn miss_choice(&mut self, id: PatternId, run: Run) {
        let pattern = self.set.pattern(id);
        let is_literal =
            |part: &PatternId| matches!(self.set.pattern(*part).kind, Kind::Literal(..));
        let fits = |part: &PatternId| {
            super::may_match(
                self.set,
                self.forest,
                self.set.pattern(*part),
                self.forest.slot(run.start),
            )
        };
        if run.len() > 0
            && pattern.parts.iter().all(|pattern| is_literal(pattern) && !fits(pattern))
        {
            self.miss_at(Reason::Mismatch, pattern.span, pattern.span.end - 1, run.split(1).0);
        }
    }

    pub(super) fn miss_at(
        &mut self,
        reason: Reason,
        span: Span,
        position: usize,
        run: Run,
    ) -> bool {
        // At one position, a tree that does not fit says more than the lack of one.
        let rank = 2 * position + usize::from(reason != Reason::Missing);
        let is_further = |(best, miss): &(usize, Miss)| {
            rank > *best
                || rank == *best
                    && reason == Reason::LeftOver
                    && (run.len() as usize) < miss.trees.len()
        };
        if self.explains
            && !self.state.scope.is_muted
            && self.state.furthest.as_ref().is_some_and(is_further)
        {
            let (trees, mut path) =
                (self.forest.slots(run.slots()).to_vec(), self.state.path_to(self.forest, run));
            self.work += trees.len() + path.len() + self.state.trail.len();
            path.truncate(path.len().saturating_sub(usize::from(trees.is_empty())));
            self.state.furthest =
                Some((rank, Miss { reason, span, trees, path, bindings: self.bindings() }));
        }
        false
    }
}
