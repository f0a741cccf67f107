//! More than one result: every rewrite of a tree, and every tree that rewriting can reach.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::cursor::Cursor;
use super::matcher::Shortcuts;
use super::{Error, Rewriter, Term};
use crate::collections::{HashSet, IndexMap, IndexSet};
use crate::limits::{Budget, LimitReached};

const MAX_ALTERNATIVES: usize = 1_000_000;

/// One step that could be made.
struct Rewrite {
    rule: usize,
    /// The matched node's position in preorder.
    offset: usize,
    after: Term,
    /// The whole tree afterwards, if that was asked for.
    tree: Term,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    /// What each subtree becomes by its first match.
    Subtrees,
    /// The whole trees, by first matches.
    Trees,
    /// The whole trees, by every way to match.
    AllTrees,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reached {
    /// The greatest product of rule weights on a way here.
    pub weight: f64,
    /// Whether its steps have been looked for, and no rule changes it.
    pub is_final: bool,
    is_expanded: bool,
}

/// The graph of rewrites. Each tree is in it once, the input first.
#[derive(Default)]
pub(crate) struct Exploration {
    pub trees: IndexMap<Term, Reached>,
    /// From, to, and the rule.
    pub edges: IndexSet<(usize, usize, usize)>,
    /// The trees in the order that they were expanded, best first, each with the number of edges by then.
    pub expanded: Vec<(usize, usize)>,
    /// Whether every tree has been expanded.
    pub is_complete: bool,
}

impl Exploration {
    /// The trees that no rule changes, best first.
    pub fn finals(&self) -> impl Iterator<Item = usize> {
        self.expanded.iter().map(|&(tree, _)| tree).filter(|&tree| self.trees[tree].is_final)
    }

    pub fn term(&self, tree: usize) -> Term {
        self.trees.get_index(tree).map_or(Term::new(0), |(&term, _)| term)
    }
}

fn check_alternatives(count: usize) -> Result<(), LimitReached> {
    if count > MAX_ALTERNATIVES {
        Err(LimitReached::new(MAX_ALTERNATIVES, "alternative rewrites"))
    } else {
        Ok(())
    }
}

impl Rewriter {
    /// The steps at the nodes from `first` on in preorder.
    fn rewrites(
        &mut self,
        tree: Term,
        first: usize,
        wanted: Wanted,
        budget: &mut Budget,
    ) -> Result<Vec<Rewrite>, Error> {
        let (mut rewrites, mut from) = (Vec::new(), 0);
        let every_way = Shortcuts { memo: false, ..self.shortcuts };
        while let Some(rule) = self.next_rule(from..self.set.main) {
            let (mut cursor, mut offset) = (Cursor::new(&self.forest, tree), 0);
            loop {
                budget.spend(1)?;
                let before = cursor.focus();
                let may_hold = self.set.rules[rule].rewrites && self.may_hold(rule, before);
                let mut matches =
                    may_hold && offset >= first && self.matches_under(rule, &cursor, budget)?;
                if matches && wanted == Wanted::AllTrees {
                    self.matcher.on(&self.set, &self.forest, every_way).first(
                        self.set.rules[rule].root,
                        before,
                        budget,
                    )?;
                }
                let mut results = HashSet::default();
                while matches {
                    let after = self.change(before, budget)?.map(|replacement| replacement.node);
                    if let Some(after) = after.filter(|&after| results.insert(after)) {
                        let path =
                            if wanted == Wanted::Subtrees { Vec::new() } else { cursor.path() };
                        budget.spend(8 * path.len())?;
                        let tree = self.forest.replace(tree, &path, after)?;
                        rewrites.push(Rewrite { rule, offset, after, tree });
                        check_alternatives(rewrites.len())?;
                    }
                    matches = wanted == Wanted::AllTrees
                        && self.matcher.on(&self.set, &self.forest, every_way).again(budget)?;
                }
                offset += if may_hold { 1 } else { self.forest.size(before) };
                if !cursor.advance(&mut self.forest, may_hold)? {
                    break;
                }
            }
            from = rule + 1;
        }
        rewrites.sort_by_key(|rewrite| rewrite.offset);
        Ok(rewrites)
    }

    /// What each subtree becomes by one shallow step. Of equal results the last is kept.
    pub(crate) fn subtree_results(
        &mut self,
        tree: Term,
        budget: &mut Budget,
    ) -> Result<Vec<Term>, Error> {
        let (rewrites, empty) =
            (self.rewrites(tree, 0, Wanted::Subtrees, budget)?, self.forest.list(&[])?);
        let changed = rewrites.iter().rev().filter(|rewrite| rewrite.after != empty);
        Ok(changed
            .map(|rewrite| rewrite.after)
            .collect::<IndexSet<_>>()
            .into_iter()
            .rev()
            .collect())
    }

    /// The trees got by rewriting `least` to `most` places, each with the fewest places that give it.
    pub(crate) fn variants(
        &mut self,
        tree: Term,
        least: usize,
        most: usize,
        budget: &mut Budget,
    ) -> Result<IndexMap<Term, usize>, Error> {
        // Places are rewritten in preorder, so each set of them comes up once.
        let mut waiting = VecDeque::from([(tree, 0, 0)]);
        let (mut seen, mut found) = (HashSet::default(), IndexMap::default());
        while let Some((tree, first, count)) = waiting.pop_front() {
            if (least..=most).contains(&count) {
                found.entry(tree).or_insert(count);
            }
            if count < most {
                let rewrites = self.rewrites(tree, first, Wanted::Trees, budget)?;
                waiting.extend(
                    rewrites
                        .iter()
                        .map(|rewrite| (rewrite.tree, rewrite.offset + 1, count + 1))
                        .filter(|&place| seen.insert(place)),
                );
                check_alternatives(seen.len())?;
            }
        }
        Ok(found)
    }

    /// Dijkstra's search over all rules, places and ways to match. Weights are at most 1, so trees
    /// are expanded best first. It stops at `finals` final trees, or once it holds `most` trees.
    pub(crate) fn explore(
        &mut self,
        tree: Term,
        finals: usize,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Exploration, Error> {
        let mut graph = Exploration::default();
        graph.trees.insert(tree, Reached { weight: 1.0, is_final: false, is_expanded: false });
        // Positive floats are ordered as their bits are.
        let (mut waiting, mut found) = (BinaryHeap::from([(1_f64.to_bits(), Reverse(0))]), 0);
        while let Some((_, Reverse(from))) = waiting.pop() {
            if graph.trees[from].is_expanded {
                continue;
            } else if found >= finals || graph.trees.len() > most {
                return Ok(graph);
            }
            let rewrites = self.rewrites(graph.term(from), 0, Wanted::AllTrees, budget)?;
            (graph.trees[from].is_expanded, graph.trees[from].is_final) =
                (true, rewrites.is_empty());
            found += usize::from(rewrites.is_empty());
            for Rewrite { rule, tree, .. } in rewrites {
                let weight = graph.trees[from].weight * self.set.rules[rule].weight;
                let reached = Reached { weight, is_final: false, is_expanded: false };
                let known = graph.trees.get_full(&tree).map(|(to, _, known)| (to, known.weight));
                if known.is_none_or(|(_, best)| weight > best) {
                    waiting.push((
                        weight.to_bits(),
                        Reverse(graph.trees.insert_full(tree, reached).0),
                    ));
                }
                graph.edges.insert((from, known.map_or(graph.trees.len() - 1, |(to, _)| to), rule));
            }
            check_alternatives(graph.edges.len() / 4)?;
            graph.expanded.push((from, graph.edges.len()));
        }
        Ok(Exploration { is_complete: true, ..graph })
    }
}
