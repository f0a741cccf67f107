//! Inclusion by upward antichains (Bouajjani, Habermehl, Holík, Touili and
//! Vojnar, 2008), without determinizing.
//!
//! The search finds pairs (p, S): some tree can take the state p on the left, and takes exactly
//! the states S on the right. A pair with p final and nothing final in S is a counterexample.
//! A pair is dropped if one with the same p and a subset of S is known, since whatever context
//! makes a counterexample of the first makes one of the second. The worst case is exponential.
//!
//! # Example
//!
//! ```text
//! left, r final     a -> p   b -> p            f(p) -> r
//! right, u final    a -> s   a -> t   b -> s   f(s) -> u
//! ```
//!
//! The leaves offer (p, {s, t}) for `a` and (p, {s}) for `b`. The smaller set is taken first, and
//! climbs through `f` to (r, {u}), which is no counterexample. Then (p, {s, t}) is dropped, as the
//! right side accepts with `a` wherever it does with `b`. The queue is empty, so inclusion holds,
//! and `f(a)` was never looked at. With `f(t) -> u` for the last rule, (p, {s}) would climb to
//! (r, {}), and `f(b)` is the counterexample.
//!
//! # Invariants
//!
//! - Each pair has a tree as its witness, and its set is exactly that tree's states on the right.
//! - No pair is taken after one with the same state and a subset. In [`Order::SmallSets`] it also
//!   evicts those with a superset, so that each state's sets are an antichain.
//! - Every way to apply a rule to the pairs in `antichains` has been offered, by the climb of the
//!   last of them to be taken. So once the queue is empty, every tree that is part of an accepted
//!   one, within the bound if there is one, has a pair there with a subset of its own set.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::index::{Index, Use};
use super::language::MAX_SUBTREES;
use super::runs::{RunId, Runs};
use super::sizes::{Prices, Size, Sizes};
use super::subsets::{Fitting, SetId, Subsets};
use crate::automata::{Automaton, RuleId, StateId, SymbolId};
use crate::collections::HashMap;
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;
use crate::tree::Tree;

/// Which pair to take next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// The smallest set, which is likely to make most others needless.
    SmallSets,
    /// The one that can be part of the smallest accepted tree, up to `bound` nodes. A pair then
    /// gives way only to earlier ones, so the first counterexample is a smallest.
    SmallTrees { bound: Size },
}

#[derive(Clone, Copy)]
struct Pair {
    set: SetId,
    tree: RunId,
}

/// Of two pairs that promise as much, the one with the larger tree is nearer to the root.
type Priority = (Size, Reverse<Size>);

/// A pair that is not taken yet. The order of the fields is the order of the queue.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    priority: Priority,
    age: usize,
    rule: RuleId,
    set: SetId,
    children: SmallVec<[RunId; 4]>,
}

/// Some of a rule's children, chosen: the right side's rules that still fit them.
#[derive(Clone, Copy)]
struct Partial {
    fitting: Fitting,
    /// The nodes of the chosen trees, and one for the rule's symbol.
    size: Size,
    last: RunId,
    /// Where the choice for the children before `last` is in `Search::partials`.
    before: usize,
}

pub(super) struct Search<'a> {
    left: &'a Automaton,
    index: &'a Index,
    sizes: Sizes,
    /// Each symbol of the left automaton, on the right.
    symbols: Vec<Option<SymbolId>>,
    right: Subsets<'a>,
    order: Order,
    prices: Prices<'a>,
    runs: Runs,
    /// The pairs taken, by their state on the left.
    antichains: Vec<Vec<Pair>>,
    queue: BinaryHeap<Reverse<Candidate>>,
    /// The smallest size at which each pair has been offered.
    offered: HashMap<(StateId, SetId), Size>,
    /// Counts a candidate once for every four children.
    held: usize,
    /// The choices of one climb, level by level. Level 0 is the newest pair alone, and each later
    /// level extends the one before it by another child.
    partials: Vec<Partial>,
    /// Where each `Fitting` was last put in `partials`. It is never cleared, so an entry counts
    /// only if it points into the current level, at that `Fitting`.
    places: Vec<usize>,
}

impl<'a> Search<'a> {
    pub fn new(
        left: &'a Automaton,
        right: &'a Automaton,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        Self::priced(left, Prices::default(), right, budget)
    }

    /// A tree's size is then what its cheapest run on the left costs.
    pub fn priced(
        left: &'a Automaton,
        prices: Prices<'a>,
        right: &'a Automaton,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        Ok(Self {
            left,
            index: left.index(),
            sizes: Sizes::priced(left, prices, budget)?,
            symbols: left.symbols_in(right),
            right: Subsets::new(right),
            order: Order::SmallSets,
            prices,
            runs: Runs::default(),
            antichains: vec![Vec::new(); left.state_count()],
            queue: BinaryHeap::new(),
            offered: HashMap::default(),
            held: 0,
            partials: Vec::new(),
            places: Vec::new(),
        })
    }

    /// Forgets the pairs, but not what is known about the right automaton.
    pub fn restart(&mut self, order: Order) {
        self.order = order;
        self.antichains.iter_mut().for_each(Vec::clear);
        self.queue.clear();
        self.offered.clear();
        self.runs = Runs::default();
        self.held = 0;
    }

    pub fn run(&mut self, budget: &mut Budget) -> Result<Option<RunId>, LimitReached> {
        self.find(budget).map_err(|limit| {
            limit.after(counted(self.offered.len(), "set") + " of states compared so far")
        })
    }

    pub fn run_to_tree(&mut self, budget: &mut Budget) -> Result<Option<Tree>, LimitReached> {
        let tree = self.run(budget)?.map(|root| self.runs.tree(root, self.left, budget));
        tree.transpose()
            .map_err(|limit| limit.after("there is a counterexample, but it is too large to write"))
    }

    /// The rules of the left automaton's run on a counterexample, in preorder.
    pub fn run_to_rules(
        &mut self,
        budget: &mut Budget,
    ) -> Result<Option<Vec<RuleId>>, LimitReached> {
        let rules = self.run(budget)?.map(|root| self.runs.rules(root, budget));
        rules
            .transpose()
            .map_err(|limit| limit.after("a cheapest run was found, and was being written out"))
    }

    fn find(&mut self, budget: &mut Budget) -> Result<Option<RunId>, LimitReached> {
        for leaf in self.index.leaves() {
            let set = match leaf.slot.0.and_then(|symbol| self.symbols[symbol.index()]) {
                Some(symbol) => self.right.above(symbol, [], budget)?,
                None => Subsets::EMPTY,
            };
            let (target, size) = (self.left.rule(leaf.rule).target, self.price(leaf.rule));
            if let Some(priority) = self.admit(target, set, size, budget)? {
                self.enqueue(priority, leaf.rule, set, SmallVec::new())?;
            }
        }
        while let Some(Reverse(Candidate { rule: id, set, children, .. })) = self.queue.pop() {
            let rule = self.left.rule(id);
            if self.is_needless(rule.target, set, budget)? {
                continue;
            }
            let pair = Pair { set, tree: self.runs.add(id, self.price(id), children) };
            if self.left.is_final(rule.target) && !self.right.accepts(set) {
                return Ok(Some(pair.tree));
            }
            let antichain = &mut self.antichains[rule.target.index()];
            if self.order == Order::SmallSets {
                antichain.retain(|known| !self.right.is_subset(set, known.set));
            }
            antichain.push(pair);
            for &used in self.index.uses(rule.target) {
                self.climb(pair, rule.target, used, budget)?;
            }
        }
        Ok(None)
    }

    fn price(&self, rule: RuleId) -> Size {
        self.prices.of(self.left, rule)
    }

    fn is_needless(
        &self,
        state: StateId,
        set: SetId,
        budget: &mut Budget,
    ) -> Result<bool, LimitReached> {
        let antichain = &self.antichains[state.index()];
        budget.spend(1 + antichain.len() / 4)?;
        Ok(antichain.iter().any(|known| self.right.is_subset(known.set, set)))
    }

    /// Offers every pair that a rule makes from the newest pair, at `used`, and earlier ones.
    fn climb(
        &mut self,
        newest: Pair,
        state: StateId,
        used: Use,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let rule = self.left.rule(used.rule);
        debug_assert_eq!(rule.children[used.position()], state);
        // `choices` leaves the newest pair out by counting one fewer.
        debug_assert!(
            self.antichains[state.index()].last().is_some_and(|pair| pair.set == newest.set)
        );
        let size = self.runs.size(newest.tree).saturating_add(self.price(used.rule));
        let Some(symbol) = rule.symbol else {
            if let Some(priority) = self.admit(rule.target, newest.set, size, budget)? {
                self.enqueue(priority, used.rule, newest.set, SmallVec::from_elem(newest.tree, 1))?;
            }
            return Ok(());
        };
        // A choice that has the newest pair twice is made from its first position only.
        let choices = |antichains: &[Vec<Pair>], at: usize| {
            let child = rule.children[at];
            antichains[child.index()].len() - usize::from(child == state && at < used.position())
        };
        let others = (0..rule.children.len()).filter(|&at| at != used.position());
        let blocked = others.clone().position(|at| choices(&self.antichains, at) == 0);
        budget.spend(1 + blocked.unwrap_or(rule.children.len()) / 8)?;
        if blocked.is_some() || !self.sizes.is_useful(rule.target) {
            return Ok(());
        }
        let fitting = match self.symbols[symbol.index()] {
            Some(symbol) => self.right.start(symbol, used.slot.1, newest.set, budget)?,
            None => Subsets::NO_RULES,
        };
        self.partials.clear();
        self.partials.push(Partial { fitting, size, last: newest.tree, before: 0 });
        // The range of `partials` that has chosen for all the children so far.
        let mut level = 0..1;
        for at in others {
            let count = choices(&self.antichains, at);
            budget.spend(level.len().saturating_mul(count))?;
            for before in level.clone() {
                for choice in 0..count {
                    let pair = self.antichains[rule.children[at].index()][choice];
                    let Partial { fitting, size, .. } = self.partials[before];
                    let fitting = self.right.narrow(fitting, at as u32, pair.set, budget)?;
                    let size = size.saturating_add(self.runs.size(pair.tree));
                    self.keep(Partial { fitting, size, last: pair.tree, before }, level.end);
                }
            }
            level = level.end..self.partials.len();
        }
        for whole in level {
            let Partial { fitting, size, .. } = self.partials[whole];
            let set = self.right.finish(fitting, budget)?;
            if let Some(priority) = self.admit(rule.target, set, size, budget)? {
                let chain =
                    std::iter::successors(Some(whole), |&at| Some(self.partials[at].before));
                let chosen = chain.take(rule.children.len() - 1).map(|at| self.partials[at].last);
                let mut children: SmallVec<_> = chosen.collect();
                children.reverse();
                children.insert(used.position(), newest.tree);
                self.enqueue(priority, used.rule, set, children)?;
            }
        }
        Ok(())
    }

    /// Keeps only the smallest of the choices since `level_start` that leave the same rules, so that a
    /// rule with many children does not cost the product of their antichains.
    fn keep(&mut self, partial: Partial, level_start: usize) {
        let id = partial.fitting.index();
        if self.places.len() <= id {
            self.places.resize(id + 1, 0);
        }
        let place = self.places[id];
        match self.partials.get_mut(place) {
            Some(known) if place >= level_start && known.fitting == partial.fitting => {
                if partial.size < known.size {
                    *known = partial;
                }
            }
            _ => {
                self.places[id] = self.partials.len();
                self.partials.push(partial);
            }
        }
    }

    /// The priority of a pair, unless it is not worth queueing.
    fn admit(
        &mut self,
        state: StateId,
        set: SetId,
        size: Size,
        budget: &mut Budget,
    ) -> Result<Option<Priority>, LimitReached> {
        let Some(whole) = self.sizes.completed(state, size) else { return Ok(None) };
        let (priority, size) = match self.order {
            Order::SmallTrees { bound } if whole > bound => return Ok(None),
            Order::SmallTrees { .. } => (whole, size),
            Order::SmallSets if self.left.is_final(state) && !self.right.accepts(set) => (0, 0),
            Order::SmallSets => (self.right.states(set).len() as Size, 0),
        };
        if self.offered.get(&(state, set)).is_some_and(|&known| known <= size) {
            return Ok(None);
        }
        self.offered.insert((state, set), size);
        if self.offered.len() > MAX_SUBTREES {
            return Err(LimitReached::new(MAX_SUBTREES, "subtrees in one search"));
        }
        Ok((!self.is_needless(state, set, budget)?).then_some((priority, Reverse(size))))
    }

    fn enqueue(
        &mut self,
        priority: Priority,
        rule: RuleId,
        set: SetId,
        children: SmallVec<[RunId; 4]>,
    ) -> Result<(), LimitReached> {
        self.held += 1 + children.len() / 5;
        if self.held > MAX_SUBTREES {
            return Err(LimitReached::new(MAX_SUBTREES, "subtrees in one search"));
        }
        self.queue.push(Reverse(Candidate { priority, age: self.held, rule, set, children }));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The example at the top of this file.
    fn example(last_rule: &str) -> [Automaton; 2] {
        let left = "Final States r\n a -> p\n b -> p\n f(p) -> r";
        let right = format!("Final States u\n a -> s\n a -> t\n b -> s\n {last_rule}");
        [left, &right].map(|text| Automaton::parse(text).into_result().unwrap())
    }

    #[test]
    fn a_pair_with_a_larger_set_is_dropped() {
        let ([left, right], budget) = (example("f(s) -> u"), &mut Budget::default());
        let mut search = Search::new(&left, &right, budget).unwrap();
        assert_eq!(search.run(budget), Ok(None));
        assert_eq!(search.offered.len(), 3);
        for (on_left, on_right) in [("p", "s"), ("r", "u")] {
            let pairs = &search.antichains[left.find_state(on_left).unwrap().index()];
            let sets: Vec<_> = pairs.iter().map(|pair| search.right.states(pair.set)).collect();
            assert_eq!(sets, [[right.find_state(on_right).unwrap()]]);
        }
    }

    #[test]
    fn the_smaller_set_finds_the_counterexample() {
        let [left, right] = example("f(t) -> u");
        let tree = left.any_counterexample(&right, &mut Budget::default()).unwrap();
        assert_eq!(tree, crate::text::read_tree("f(b)").ok());
    }
}
