//! The table of goals, filled from the top down. A goal is opened once, so left recursion and cycles end.

use std::ops::Range;

use smallvec::SmallVec;

use super::grammar::{ChoiceId, CutId};
use crate::collections::IndexMap;
use crate::limits::{Budget, LimitReached};
use crate::tree::Symbol;

const MOST_GOALS: usize = 3_000_000;
/// Counts each use once, and each of its words and calls once more.
const MOST_CELLS: usize = 9_000_000;

/// "One of these rules derives this."
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub choice: ChoiceId,
    /// In analysis, where each piece starts and ends. In generation, a tree's number.
    pub target: SmallVec<[u32; 4]>,
}

/// One use of a rule for a goal.
#[derive(Clone, Debug)]
pub(super) struct Edge<Child = u32> {
    pub cut: CutId,
    /// The word for each word of the string side.
    pub words: SmallVec<[Symbol; 4]>,
    /// The goal for each call.
    pub children: SmallVec<[Child; 2]>,
}

impl<Child> Edge<Child> {
    fn cells(&self) -> usize {
        1 + self.words.len() / 4 + self.children.len()
    }
}

/// Collects the uses of rules that might reach one goal.
#[derive(Default)]
pub(super) struct Candidates {
    pub list: Vec<Edge<Key>>,
    cells: usize,
}

impl Candidates {
    pub fn push(&mut self, edge: Edge<Key>) -> Result<(), LimitReached> {
        self.cells += edge.cells();
        self.list.push(edge);
        check_cells(2 * self.cells)
    }
}

fn check_cells(cells: usize) -> Result<(), LimitReached> {
    if cells > MOST_CELLS {
        Err(LimitReached::new(MOST_CELLS, "cells in the chart"))
    } else {
        Ok(())
    }
}

/// Analysis or generation.
pub(super) trait Direction {
    fn candidates(&mut self, goal: &Key, budget: &mut Budget) -> Result<Candidates, LimitReached>;

    /// Small goals are tried first, as they fail sooner.
    fn size(&self, goal: &Key) -> usize;

    /// How much a goal that failed looks like one that could succeed.
    fn likeness(&self, _goal: &Key) -> usize {
        0
    }
}

#[derive(Default)]
pub(super) struct Chart {
    /// Each goal's edges; `None` while it is open.
    goals: IndexMap<Key, Option<Range<u32>>>,
    pub edges: Vec<Edge>,
    /// The goals that have edges, each after its children unless they are on a cycle.
    pub order: Vec<u32>,
    pub has_cycle: bool,
    /// Of the edges, and twice over of the candidates that wait, whose keys take more memory.
    cells: usize,
}

struct Open {
    goal: usize,
    /// Still to be tried, last first.
    candidates: Vec<Edge<Key>>,
    edges: Vec<Edge>,
}

impl Chart {
    pub fn goal_count(&self) -> usize {
        self.goals.len()
    }

    pub fn key(&self, goal: usize) -> &Key {
        self.goals.get_index(goal).map(|(key, _)| key).expect("a goal of this chart")
    }

    pub fn edges_of(&self, goal: usize) -> Range<usize> {
        self.goals[goal].as_ref().map_or(0..0, |edges| edges.start as usize..edges.end as usize)
    }

    /// Tables `root` and all that it needs, and gives its number.
    pub fn solve(
        &mut self,
        root: Key,
        direction: &mut impl Direction,
        budget: &mut Budget,
    ) -> Result<usize, LimitReached> {
        if let Some(goal) = self.goals.get_index_of(&root) {
            return Ok(goal);
        }
        let number = self.goals.len();
        let mut stack = vec![self.open(root, direction, budget)?];
        while let Some(top) = stack.last_mut() {
            let Some(candidate) = top.candidates.pop() else {
                let start = self.edges.len() as u32;
                if !top.edges.is_empty() {
                    self.order.push(top.goal as u32);
                }
                self.edges.append(&mut top.edges);
                self.goals[top.goal] = Some(start..self.edges.len() as u32);
                stack.pop();
                continue;
            };
            budget.spend(2 + 2 * candidate.children.len())?;
            let children: SmallVec<[_; 4]> =
                candidate.children.iter().map(|key| self.goals.get_full(key)).collect();
            let has_failed = children
                .iter()
                .flatten()
                .any(|(.., edges)| edges.as_ref().is_some_and(Range::is_empty));
            let untried =
                candidate.children.iter().zip(&children).filter(|(_, known)| known.is_none());
            if has_failed {
                self.cells -= 2 * candidate.cells();
            } else if let Some((key, _)) = untried.min_by_key(|(key, _)| direction.size(key)) {
                let key = key.clone();
                drop(children);
                // The candidate is looked at again once this child is settled.
                top.candidates.push(candidate);
                stack.push(self.open(key, direction, budget)?);
            } else {
                // An open goal is assumed to succeed. If it cannot, it just gets no values later.
                self.has_cycle |= children.iter().flatten().any(|(.., edges)| edges.is_none());
                self.cells -= candidate.cells();
                let children = children.iter().flatten().map(|&(goal, ..)| goal as u32).collect();
                top.edges.push(Edge { cut: candidate.cut, words: candidate.words, children });
            }
        }
        Ok(number)
    }

    fn open(
        &mut self,
        key: Key,
        direction: &mut impl Direction,
        budget: &mut Budget,
    ) -> Result<Open, LimitReached> {
        if self.goals.len() == MOST_GOALS {
            return Err(LimitReached::new(MOST_GOALS, "goals in the chart"));
        }
        budget.spend(10)?;
        let Candidates { list: mut candidates, cells } = direction.candidates(&key, budget)?;
        self.cells += 2 * cells;
        check_cells(self.cells)?;
        candidates.reverse();
        candidates.shrink_to_fit();
        Ok(Open { goal: self.goals.insert_full(key, None).0, candidates, edges: Vec::new() })
    }
}
