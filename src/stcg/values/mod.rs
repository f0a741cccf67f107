//! Builds trees, and in generation strings, for the goals of a chart from the bottom up.
//!
//! The chart says which rules may derive a goal, but whether a rule applies also depends on the
//! trees of its calls, and a goal can have exponentially many. So this is a beam search. A goal's
//! values are put in buckets by their signature (see `abstraction`), a [`Beam`] bounds the buckets
//! and the values in each, and whatever is left out is noted. The caller widens the beam only if
//! the answers could depend on that.
//!
//! # Example
//!
//! ```text
//! W: 1:a ~ (S 1:a)
//! P: <W|P (S $F)> <W|P (S $G)> ~ (S (S $F) (S $G))
//! ```
//!
//! `a a a a` has five trees. The rules test only the root `S`, so all five have one signature. With
//! two values for each signature, the goal of the whole sentence keeps two and notes that it has
//! more. With eight it keeps all five, and nothing is noted.
//!
//! # Invariants
//!
//! - No goal has more buckets, and no bucket more values, than the beam allows.
//! - A value comes after the values of its calls in [`Values::all`], so its derivation is finite
//!   even if the chart has a cycle.
//! - Buckets only grow, and `has_more` is never unset. With the beam, that ends the rounds of a
//!   cycle.
//! - A value that is left out is noted: in its bucket's `has_more`, which passes to the buckets
//!   built from it, or in `lacks_signatures`, `is_unsure` or `too_large`.

mod abstraction;

use std::collections::BTreeSet;

use smallvec::{SmallVec, smallvec};

use super::chart::{Chart, Edge};
use super::generation::tree_of;
use super::grammar::Kind;
use super::matching::{Bound, Clash, Matcher};
use super::store::{Run, TreeId, mix};
use crate::collections::{HashSet, IndexSet};
use crate::limits::LimitReached;
use crate::tree::NodeId;
use abstraction::Abstraction;

const MOST_VALUES: usize = 1_500_000;

/// How much each goal may keep.
#[derive(Clone, Copy)]
pub(super) struct Beam {
    pub signatures: usize,
    pub values_per_signature: usize,
}

/// One thing that a goal derives, with the first derivation found for it.
pub(super) struct Value {
    pub tree: TreeId,
    pub edge: u32,
    /// The value of each call.
    pub children: SmallVec<[u32; 2]>,
    /// The words of each piece, in generation.
    pub pieces: SmallVec<[Run; 1]>,
    /// A bit for each rule below that left a shared feature unbound, which the tree does not show.
    reentrancies: u64,
}

/// The values of one goal that have one signature.
struct Bucket {
    signature: u64,
    /// Positions in [`Values::all`].
    values: SmallVec<[u32; 2]>,
    /// Whether there may be others.
    has_more: bool,
}

/// A use of a rule whose calls all had trees, and which failed on them.
#[derive(Clone, Copy)]
pub(super) struct Misfit {
    pub goal: usize,
    pub edge: usize,
    pub call: Option<(usize, TreeId)>,
    pub clash: Clash,
}

#[derive(Default)]
pub(super) struct Values {
    pub all: Vec<Value>,
    /// For each goal.
    buckets: Vec<Vec<Bucket>>,
    /// Whether some goal may have more signatures than the beam holds.
    pub lacks_signatures: bool,
    /// Whether a value that was left out might have given a new signature further up.
    pub is_unsure: bool,
    /// Set if a value was dropped for its size.
    pub too_large: Option<LimitReached>,
    /// For goals without values, from the bottom up.
    pub misfits: Vec<Misfit>,
}

impl Values {
    pub fn of_goal(&self, goal: usize) -> impl Iterator<Item = usize> {
        self.buckets[goal].iter().flat_map(|bucket| &bucket.values).map(|&value| value as usize)
    }

    /// Whether any goal had more values than it kept.
    pub fn is_partial(&self) -> bool {
        (0..self.buckets.len()).any(|goal| self.has_more(goal))
    }

    pub fn has_more(&self, goal: usize) -> bool {
        self.buckets[goal].iter().any(|bucket| bucket.has_more)
    }
}

struct Builder<'a, 'm> {
    chart: &'a Chart,
    matcher: &'a mut Matcher<'m>,
    abstraction: Abstraction,
    /// Whether each goal is the child of another.
    is_called: Vec<bool>,
    beam: Beam,
    generates: bool,
    values: Values,
    /// Each goal with the fingerprint of each value that it has kept.
    seen: HashSet<(u32, u64)>,
    misfit: Option<Misfit>,
    /// Whether the goal in hand has gained anything.
    has_changed: bool,
}

/// What came of one choice of values for an edge's calls. Of several, the last listed counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Failed,
    BeamFull,
    Kept,
}

/// The values of `roots` and of all the goals that they need.
pub(super) fn build(
    chart: &Chart,
    roots: &[usize],
    beam: Beam,
    generates: bool,
    matcher: &mut Matcher,
) -> Result<Values, LimitReached> {
    let (mut is_needed, mut pending) = (vec![false; chart.goal_count()], roots.to_vec());
    let (mut rules, mut is_called) = (IndexSet::default(), is_needed.clone());
    while let Some(goal) = pending.pop() {
        if !std::mem::replace(&mut is_needed[goal], true) {
            for edge in &chart.edges[chart.edges_of(goal)] {
                rules.insert(matcher.grammar.cuts[edge.cut.index()].rule);
                edge.children.iter().for_each(|&child| is_called[child as usize] = true);
                pending.extend(
                    edge.children
                        .iter()
                        .map(|&child| child as usize)
                        .filter(|&child| !is_needed[child]),
                );
            }
        }
    }
    let order: Vec<usize> =
        chart.order.iter().map(|&goal| goal as usize).filter(|&goal| is_needed[goal]).collect();
    // Only on a cycle does a goal gain values after its parents have had their turn.
    let mut parents = vec![Vec::new(); if chart.has_cycle { chart.goal_count() } else { 0 }];
    for (turn, &goal) in order.iter().enumerate().filter(|_| chart.has_cycle) {
        for &child in chart.edges[chart.edges_of(goal)].iter().flat_map(|edge| &edge.children) {
            parents[child as usize].push(turn as u32);
        }
    }
    let abstraction = Abstraction::of(matcher.grammar, &Vec::from_iter(rules));
    let buckets = (0..chart.goal_count()).map(|_| Vec::new()).collect();
    let (values, seen) = (Values { buckets, ..Values::default() }, HashSet::default());
    let mut builder = Builder {
        chart,
        matcher,
        abstraction,
        is_called,
        beam,
        generates,
        values,
        seen,
        misfit: None,
        has_changed: false,
    };
    // Always the earliest goal that waits, so children settle before their parents go again.
    let mut turns: BTreeSet<u32> = (0..order.len() as u32).collect();
    while let Some(turn) = turns.pop_first() {
        let goal = order[turn as usize];
        if builder.visit(goal)? {
            turns.extend(parents.get(goal).into_iter().flatten());
        }
    }
    let Values { misfits, buckets, .. } = &mut builder.values;
    misfits.retain(|misfit| buckets[misfit.goal].is_empty());
    Ok(builder.values)
}

/// Steps to the next combination of digits, each below its size. False after the last.
fn advance(digits: &mut [usize], sizes: &[usize]) -> bool {
    digits.iter_mut().zip(sizes).rev().any(|(digit, size)| {
        *digit = (*digit + 1) % size;
        *digit > 0
    })
}

type Digits = SmallVec<[usize; 4]>;

impl Builder<'_, '_> {
    /// Says whether the goal gained anything.
    fn visit(&mut self, goal: usize) -> Result<bool, LimitReached> {
        (self.has_changed, self.misfit) = (false, None);
        'edges: for edge in self.chart.edges_of(goal) {
            let children = &self.chart.edges[edge].children;
            let sizes: Digits =
                children.iter().map(|&child| self.values.buckets[child as usize].len()).collect();
            let mut choice: Digits = smallvec![0; sizes.len()];
            let mut goes_on = !sizes.contains(&0);
            while goes_on {
                if self.values.buckets[goal].len() == self.beam.signatures {
                    self.values.lacks_signatures = true;
                    break 'edges;
                }
                self.combine(goal, edge, &choice)?;
                goes_on = advance(&mut choice, &sizes);
            }
        }
        if self.values.buckets[goal].is_empty() {
            self.values.misfits.extend(self.misfit);
        }
        Ok(self.has_changed)
    }

    /// Tries the values of one bucket for each call, until more could add nothing.
    fn combine(&mut self, goal: usize, edge: usize, choice: &[usize]) -> Result<(), LimitReached> {
        let Edge { cut, children, .. } = &self.chart.edges[edge];
        let traits = self.abstraction.traits(self.matcher.grammar.cuts[cut.index()].rule);
        let chosen = |call: usize| &self.values.buckets[children[call] as usize][choice[call]];
        let calls = || 0..choice.len();
        let sizes: Digits = calls().map(|call| chosen(call).values.len()).collect();
        let is_partial = calls().any(|call| chosen(call).has_more);
        // A call's other values make other results only if its words or its forests get into them.
        let has_more =
            calls().any(|call| chosen(call).has_more && (self.generates || traits.keeps[call]));
        // Whether a schema fits shows in the signature. What an inexact rule makes of it does not,
        // which matters if some rule goes on to use the result.
        let (result_may_differ, fit_may_differ) = (
            traits.is_inexact && self.is_called[goal],
            traits.is_inexact && self.abstraction.compares,
        );
        let mut digits: Digits = smallvec![0; sizes.len()];
        loop {
            let value = |call: usize| {
                self.values.buckets[children[call] as usize][choice[call]].values[digits[call]]
            };
            let values = calls().map(value).collect();
            self.matcher.saw_deep_difference = false;
            let outcome = self.derive(goal, edge, values, has_more)?;
            let signatures_mislead = self.matcher.saw_deep_difference
                || fit_may_differ
                || (result_may_differ && outcome != Outcome::Failed);
            let is_last = !advance(&mut digits, &sizes);
            self.values.is_unsure |=
                signatures_mislead && (is_partial || (outcome == Outcome::BeamFull && !is_last));
            // One failure stands for the whole choice of buckets, unless signatures mislead.
            if is_last
                || outcome == Outcome::BeamFull
                || (outcome == Outcome::Failed && !signatures_mislead)
            {
                return Ok(());
            }
        }
    }

    /// Applies the edge's rule to one value for each call, and keeps what it makes.
    fn derive(
        &mut self,
        goal: usize,
        edge: usize,
        children: SmallVec<[u32; 2]>,
        has_more: bool,
    ) -> Result<Outcome, LimitReached> {
        let (grammar, Edge { cut, words, .. }) = (self.matcher.grammar, &self.chart.edges[edge]);
        let (number, rule) = (grammar.cuts[cut.index()].rule, grammar.rule_of(*cut));
        let below = |call: usize| &self.values.all[children[call] as usize];
        let (ways, failed) =
            self.matcher.apply(rule, words, (0..children.len()).map(|call| below(call).tree))?;
        if ways.is_empty()
            && self.misfit.is_none_or(|misfit| matches!(misfit.clash, Clash::Structure))
        {
            let call = failed.map(|call| (call, below(call).tree));
            self.misfit = Some(Misfit { goal, edge, call, clash: self.matcher.clash });
        }
        let inherited = (0..children.len())
            .fold(0, |reentrancies, call| reentrancies | below(call).reentrancies);
        let pieces = if self.generates { self.spell(edge, &children) } else { Some(smallvec![]) };
        // The skeleton of a goal without open parts, which in generation the tree must have.
        let wanted = self
            .generates
            .then(|| self.matcher.store.facts(tree_of(self.chart.key(goal))).skeleton)
            .flatten();
        let mut outcome = Outcome::Failed;
        for bindings in ways {
            let Some(tree) = self.matcher.build(&rule.tree, NodeId::ROOT, &bindings)? else {
                // A signature does not say whether a forest is exactly one tree.
                self.matcher.saw_deep_difference = true;
                continue;
            };
            let facts = self.matcher.store.facts(tree);
            let mut fits = wanted.is_none() || wanted == facts.skeleton;
            if fits && let Err(limit) = LimitReached::check_tree(facts.size as usize) {
                self.values.too_large = Some(limit);
                fits = false;
            }
            let Some(pieces) = pieces.clone().filter(|_| fits) else {
                self.matcher.saw_deep_difference = true;
                continue;
            };
            let is_reentrant = self
                .abstraction
                .traits(number)
                .reentrancies
                .iter()
                .any(|shared| bindings[shared.index()] == Bound::Not);
            let reentrancies = inherited | u64::from(is_reentrant) << (number % 64);
            let value =
                Value { tree, edge: edge as u32, children: children.clone(), pieces, reentrancies };
            outcome = outcome.max(self.keep(goal, value, has_more, wanted.is_some())?);
        }
        Ok(outcome)
    }

    /// The words of each piece. `None` if two subreferences give one unknown different words.
    fn spell(&self, edge: usize, children: &[u32]) -> Option<SmallVec<[Run; 1]>> {
        let (grammar, Edge { cut, words, .. }) = (self.matcher.grammar, &self.chart.edges[edge]);
        let mut words = words.iter();
        let filled = |&(call, piece): &(usize, usize)| {
            self.values.all[children[call] as usize].pieces[piece]
        };
        let runs = grammar.rule_of(*cut).string.iter().map(|element| match &element.kind {
            Kind::Word(_) => words.next().copied().map(Run::word),
            Kind::Stretch(fills) => {
                Some(filled(&fills[0])).filter(|&run| fills.iter().all(|fill| filled(fill) == run))
            }
        });
        let runs: SmallVec<[Run; 8]> = runs.collect::<Option<_>>()?;
        let join = |piece: &Vec<usize>| {
            piece.iter().fold(Run::EMPTY, |run, &element| run.then(runs[element]))
        };
        Some(grammar.cuts[cut.index()].pieces.iter().map(join).collect())
    }

    /// Puts `value` in its bucket, unless it is there already or the beam is full.
    fn keep(
        &mut self,
        goal: usize,
        value: Value,
        has_more: bool,
        is_whole_goal: bool,
    ) -> Result<Outcome, LimitReached> {
        let signature =
            self.abstraction.signature(self.matcher.store, value.tree, self.matcher.budget)?;
        let buckets = &mut self.values.buckets[goal];
        let position = buckets
            .iter()
            .position(|bucket| bucket.signature == signature)
            .unwrap_or(buckets.len());
        self.matcher.budget.spend(4 + position / 8)?;
        if position == self.beam.signatures {
            self.values.lacks_signatures = true;
            return Ok(Outcome::BeamFull);
        } else if position == buckets.len() {
            // Most goals have one signature, and a first push would allocate for four.
            if buckets.is_empty() {
                buckets.reserve_exact(1);
            }
            buckets.push(Bucket { signature, values: smallvec![], has_more: false });
        }
        // Features that no rule can see any more make no difference to a sentence.
        let tree = if is_whole_goal && self.abstraction.is_exact {
            signature
        } else {
            value.tree.index() as u64
        };
        let identity = value
            .pieces
            .iter()
            .fold(mix(mix(0, tree), value.reentrancies), |print, run| mix(print, run.print));
        let (bucket, key) = (&mut buckets[position], (goal as u32, identity));
        let is_new = !self.seen.contains(&key);
        let is_full = bucket.values.len() >= self.beam.values_per_signature;
        let has_more = bucket.has_more || has_more || (is_new && is_full);
        self.has_changed |= std::mem::replace(&mut bucket.has_more, has_more) != has_more;
        if is_full && has_more {
            return Ok(Outcome::BeamFull);
        } else if is_new {
            if self.values.all.len() == MOST_VALUES {
                return Err(LimitReached::new(MOST_VALUES, "partial results"));
            }
            debug_assert!(position < self.beam.signatures && !is_full, "the beam is kept to");
            debug_assert!(
                value.children.iter().all(|&child| (child as usize) < self.values.all.len())
            );
            self.seen.insert(key);
            bucket.values.push(self.values.all.len() as u32);
            self.values.all.push(value);
            self.has_changed = true;
        }
        Ok(Outcome::Kept)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Budget;
    use crate::stcg::Grammar;
    use crate::stcg::analysis::{self, Analysis};
    use crate::stcg::store::Store;

    #[test]
    fn a_goal_keeps_what_the_beam_holds_and_notes_the_rest() {
        let rules = "W: 1:a ~ (S 1:a)\nP: <W|P (S $F)> <W|P (S $G)> ~ (S (S $F) (S $G))";
        let grammar = Grammar::parse(rules).into_result().unwrap();
        let (mut chart, mut budget) = (Chart::default(), Budget::default());
        let mut direction = Analysis::new(&grammar, &["a"; 4].map(Into::into));
        let sentence = analysis::goal(Grammar::START, 0..4);
        let root = chart.solve(sentence, &mut direction, &mut budget).unwrap();

        for (values_per_signature, kept, has_more) in [(2, 2, true), (8, 5, false)] {
            let mut store = Store::default();
            let mut matcher = Matcher::new(&grammar, &mut store, &mut budget);
            let beam = Beam { signatures: 8, values_per_signature };
            let values = build(&chart, &[root], beam, false, &mut matcher).unwrap();
            assert_eq!(values.buckets[root].len(), 1);
            assert_eq!((values.of_goal(root).count(), values.has_more(root)), (kept, has_more));
            assert!(!values.lacks_signatures && !values.is_unsure);
        }
    }
}
