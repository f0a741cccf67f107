//! Vertical paths. In `(^@ S VP V)` each *step* takes one node, which is a child of the node before.
//!
//! The node that the next step must take is the value of `Variable::HERE`, so that backtracking restores
//! it. Below a leaf that value is the empty run. A step that is an iteration, a sequence or a permutation
//! takes a stretch of the path, by steps of its own.
//!
//! # Example
//!
//! A path of the steps `_+` and `b` on `(S a (T b))`:
//!
//! ```text
//! goal                  HERE
//! Step _+               S
//! Round { count: 0 }    S     the wildcard takes S, and leaves the choice to stop
//! Advance, Choose       T     the last child first; `a` stays as a choice
//! Moved { count: 1 }    T     it takes T in the same way
//! Moved { count: 2 }    b     it takes b, and then finds no node for a further round
//! Step b                -     fails, so the latest choice stops before b
//! Step b                b     matches, and no goal is left
//! ```
//!
//! # Invariants
//!
//! - A goal's run is what `HERE` was when the goal was made. Comparing the two tells whether a node has
//!   been taken since.
//! - Every round past the least number takes a node, so an iteration ends.
//! - What is left of a path depends only on `HERE`, the step, and the counts of the iterations and
//!   permutations round it. A [`Context`] stands for those counts, so a failure need not be repeated.

use super::{Machine, NONE, Reason, Run, Task as Goal};
use crate::ttt::pattern::{Kind, PatternId, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Context(u32);

impl Context {
    /// That of a path's own steps.
    const OUTERMOST: Self = Self(0);
    /// Where failures may not be remembered.
    const UNKNOWN: Self = Self(NONE);
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    Step(Context),
    /// An ordinary step has matched the goal's run; the trail was this long before.
    Advance {
        trail: u32,
    },
    /// The path goes on at one tree of the run, the last first.
    Choose,
    /// Binds a step's variable to the goal's run, or to nothing if the step has taken no node.
    Cover,
    /// An iteration that has made `count` rounds tries the ways to make another, from this one on. With n
    /// parts, the first n ways take a node, and the next n take none.
    Round {
        context: Context,
        count: u32,
        way: u32,
    },
    /// A round is over that was to take a node.
    Moved {
        context: Context,
        count: u32,
    },
    /// A round is over that was to take none.
    Stayed {
        context: Context,
        count: u32,
    },
    /// The parts of a permutation whose bits are not in `used` are still to come.
    Piece {
        context: Context,
        used: u64,
    },
}

impl Machine<'_> {
    pub(super) fn path(&mut self, id: PatternId, run: Run) -> bool {
        if self.set.pattern(id).parts.is_empty() || !self.attempt(id, 0, run) {
            return self.miss(Reason::Mismatch, id, run);
        }
        self.bind(Variable::HERE, id, run);
        self.steps(id, if self.remembers(id) { Context::OUTERMOST } else { Context::UNKNOWN }, run);
        true
    }

    /// Does one goal of a path. False if it fails.
    pub(super) fn follow(&mut self, task: Task, id: PatternId, run: Run) -> bool {
        let here = self.state.trail[self.state.latest[Variable::HERE.index()] as usize].run;
        let has_moved = here != run;
        match task {
            Task::Step(context) => return self.step(id, context, here),
            Task::Advance { trail } => self.advance(id, trail, run),
            Task::Choose => self.choose(id, run),
            Task::Cover => self.then(Goal::Bind, id, if has_moved { run } else { run.split(0).0 }),
            Task::Round { context, count, way } => {
                return self.path_round(id, context, count, way, here);
            }
            Task::Moved { context, count } => {
                return has_moved
                    && self.is_untried(id, context, count, here)
                    && self.path_round(id, context, count, 0, here);
            }
            Task::Stayed { context, count } => {
                // Rounds that take no node come last, so only more of those may follow.
                let first_empty = self.set.pattern(id).parts.len() as u32;
                return !has_moved && self.path_round(id, context, count, first_empty, here);
            }
            Task::Piece { context, used } => return self.path_piece(id, context, used, run),
        }
        true
    }

    fn next_on_path(&mut self, task: Task, id: PatternId, run: Run) {
        self.then(Goal::Path(task), id, run);
    }

    fn steps(&mut self, id: PatternId, context: Context, run: Run) {
        for &step in self.set.pattern(id).parts.iter().rev() {
            self.next_on_path(Task::Step(context), step, run);
        }
    }

    fn step(&mut self, id: PatternId, context: Context, here: Run) -> bool {
        let pattern = self.set.pattern(id);
        let first = match (self.held_to(pattern), &pattern.kind) {
            // A sticky variable that is bound to nothing takes no node.
            (Some(value), _) if value.len() == 0 => return true,
            (None, Kind::Any(_) | Kind::Repeat(_)) if pattern.variable != Some(Variable::POINT) => {
                Some(Task::Round { context, count: 0, way: 0 })
            }
            (None, Kind::Permutation) => Some(Task::Piece { context, used: 0 }),
            (None, Kind::Sequence) => None,
            _ if here.len() == 0 => return self.miss(Reason::Missing, id, here),
            _ => {
                self.next_on_path(Task::Advance { trail: self.state.trail.len() as u32 }, id, here);
                self.then(Goal::Match, id, here);
                return true;
            }
        };
        if pattern.variable.is_some() {
            self.next_on_path(Task::Cover, id, here);
        }
        match first {
            Some(task) => self.next_on_path(task, id, here),
            None => self.steps(id, context, here),
        }
        true
    }

    /// The path goes on at an `@` that the step has bound inside `node`, or else among the children.
    fn advance(&mut self, id: PatternId, trail: u32, node: Run) {
        let latest = self.state.latest[Variable::POINT.index()];
        let point = self.state.trail.get(latest as usize).filter(|_| latest >= trail);
        let inside = point.map(|binding| binding.run).filter(|&point| point != node);
        let next = inside.unwrap_or_else(|| self.enter(node));
        self.next_on_path(Task::Choose, id, next);
    }

    fn choose(&mut self, id: PatternId, trees: Run) {
        let (others, last) = trees.split(trees.len().saturating_sub(1));
        if others.len() > 0 {
            self.or_else(Goal::Path(Task::Choose), id, others);
        }
        self.bind(Variable::HERE, id, last);
    }

    fn path_round(
        &mut self,
        id: PatternId,
        context: Context,
        count: u32,
        way: u32,
        here: Run,
    ) -> bool {
        let pattern = self.set.pattern(id);
        let (Kind::Repeat(rounds) | Kind::Any(rounds)) = pattern.kind else { return false };
        // A wildcard has no parts, and one way to take a node.
        let parts = pattern.parts.len() as u32;
        let moving_ways = if matches!(pattern.kind, Kind::Any(_)) { 1 } else { parts };
        let can_move = here.len() > 0 && count < rounds.most;
        let way = if can_move { way } else { way.max(moving_ways) };
        let moves = way < moving_ways;
        if !moves && count >= rounds.least {
            return true;
        } else if !moves && way >= moving_ways + parts {
            return self.miss(Reason::Missing, id, here.split(0).0);
        }
        self.or_else(Goal::Path(Task::Round { context, count, way: way + 1 }), id, here);
        let count = rounds.next(count);
        let after =
            if moves { Task::Moved { context, count } } else { Task::Stayed { context, count } };
        self.next_on_path(after, id, here);
        let Some(&part) = pattern.parts.iter().rev().nth((way % moving_ways) as usize) else {
            self.next_on_path(Task::Advance { trail: NONE }, id, here);
            return true;
        };
        let context = self.within(context, id, u64::from(count) << 1 | u64::from(moves));
        self.next_on_path(Task::Step(context), part, here);
        for &negated in pattern.negated.iter().filter(|_| moves) {
            self.then(Goal::Not, negated, here);
        }
        true
    }

    /// Leaves a choice for each unused part, and fails into the last of them.
    fn path_piece(&mut self, id: PatternId, context: Context, used: u64, run: Run) -> bool {
        let (parts, after) = (&self.set.pattern(id).parts, self.state.next);
        for (number, &part) in
            parts.iter().enumerate().filter(|(number, _)| used >> number & 1 == 0)
        {
            let used = used | 1 << number;
            let inner = self.within(context, id, used);
            self.next_on_path(Task::Piece { context, used }, id, run);
            self.or_else(Goal::Path(Task::Step(inner)), part, run);
            self.state.next = after;
        }
        used.count_ones() as usize == parts.len()
    }

    /// False if the rest of the path has failed from here before. If it fails now, that is remembered. The
    /// path as a whole commits once it has matched, so the choice that remembers is reached only then.
    fn is_untried(&mut self, id: PatternId, context: Context, count: u32, here: Run) -> bool {
        if context != Context::UNKNOWN {
            let state = u64::from(context.0) << 32 | u64::from(count);
            if self.state.failures.contains(&(id, state, here.start, here.end)) {
                return false;
            }
            self.or_else(Goal::Remember { state }, id, here);
        }
        true
    }

    /// The context inside the step `id`, which has got as far as `state`.
    fn within(&mut self, context: Context, id: PatternId, state: u64) -> Context {
        let count = self.state.contexts.len();
        if context == Context::UNKNOWN || count >= super::MOST_REMEMBERED {
            return Context::UNKNOWN;
        }
        *self.state.contexts.entry((context, id, state)).or_insert(Context(count as u32 + 1))
    }
}
