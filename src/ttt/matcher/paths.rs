//! Vertical paths. The node that the chain has come to is the value of `Variable::HERE`, so that
//! backtracking restores it. Below a leaf that value is the empty run.

use super::{Machine, NONE, Reason, Run};
use crate::ttt::pattern::{Bounds, Kind, PatternId, Variable};

/// A `context` numbers the counts of the steps round this one, which are all that the rest of the
/// path depends on. It is `NONE` where failures may not be remembered.
#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    Step {
        context: u32,
    },
    /// An ordinary step has matched the goal's run; the trail was this long before.
    Advance {
        trail: u32,
    },
    /// The chain goes on at one tree of the run, the last first.
    Choose,
    /// Binds a step's variable to the goal's run, if the chain has moved on from there.
    Cover,
    Round {
        context: u32,
        count: u32,
        option: u32,
    },
    /// A round that began at the goal's run is over.
    Moved {
        context: u32,
        count: u32,
    },
    Stayed {
        context: u32,
        count: u32,
    },
    Piece {
        context: u32,
        used: u64,
    },
}

impl Machine<'_> {
    fn here(&self) -> Run {
        self.state.trail[self.state.latest[Variable::HERE.index()] as usize].run
    }

    fn next_on_path(&mut self, task: Task, id: PatternId, run: Run) {
        self.then(super::Task::Path(task), id, run);
    }

    /// The context inside step `id` in `state`. Numbers start at 1, since 0 is the path's own.
    fn within(&mut self, context: u32, id: PatternId, state: u64) -> u32 {
        let count = self.state.contexts.len();
        if context == NONE || count >= super::MOST_REMEMBERED {
            return NONE;
        }
        *self.state.contexts.entry((context, id, state)).or_insert(count as u32 + 1)
    }

    pub(super) fn path(&mut self, id: PatternId, run: Run) -> bool {
        if self.set.pattern(id).parts.is_empty() || !self.attempt(id, 0, run) {
            return self.miss(Reason::Mismatch, id, run);
        }
        self.bind(Variable::HERE, id, run);
        self.steps(id, if self.remembers(id) { 0 } else { NONE }, run);
        true
    }

    fn steps(&mut self, id: PatternId, context: u32, run: Run) {
        for &step in self.set.pattern(id).parts.iter().rev() {
            self.next_on_path(Task::Step { context }, step, run);
        }
    }

    pub(super) fn follow(&mut self, task: Task, id: PatternId, run: Run) -> bool {
        let here = self.here();
        match task {
            Task::Step { context } => return self.step(id, context, here),
            Task::Advance { trail } => {
                // The chain goes on at an `@` that this step bound, or else among the children.
                let latest = self.state.latest[Variable::POINT.index()];
                let point = self.state.trail.get(latest as usize).filter(|_| latest >= trail);
                let inside = point.map(|binding| binding.run).filter(|&point| point != run);
                let next = inside.unwrap_or_else(|| self.enter(run));
                self.next_on_path(Task::Choose, id, next);
            }
            Task::Choose => {
                let (others, last) = run.split(run.len().saturating_sub(1));
                if others.len() > 0 {
                    self.or_else(super::Task::Path(Task::Choose), id, others);
                }
                self.bind(Variable::HERE, id, last);
            }
            Task::Cover => {
                self.then(super::Task::Bind, id, if here == run { run.split(0).0 } else { run })
            }
            Task::Round { context, count, option } => {
                return self.path_round(id, context, count, option, here);
            }
            Task::Moved { context, count } => {
                let state = u64::from(context) << 32 | u64::from(count);
                // A round that took no node could be repeated for ever.
                if here == run
                    || context != NONE
                        && self.state.failures.contains(&(id, state, here.start, here.end))
                {
                    return false;
                } else if context != NONE {
                    // The path as a whole commits, so this is reached only if the rest of it fails.
                    self.or_else(super::Task::Remember { state }, id, here);
                }
                return self.path_round(id, context, count, 0, here);
            }
            Task::Stayed { context, count } => {
                let options = self.set.pattern(id).parts.len() as u32;
                return here == run && self.path_round(id, context, count, options, here);
            }
            Task::Piece { context, used } => {
                let parts = &self.set.pattern(id).parts;
                if used.count_ones() as usize == parts.len() {
                    return true;
                }
                // All choices are left at once; the last unused part ends up on top.
                let before = self.state.next;
                for option in (0..parts.len()).filter(|option| used >> option & 1 == 0) {
                    let used = used | 1 << option;
                    let inner = self.within(context, id, used);
                    self.next_on_path(Task::Piece { context, used }, id, run);
                    self.or_else(
                        super::Task::Path(Task::Step { context: inner }),
                        parts[option],
                        run,
                    );
                    self.state.next = before;
                }
                return false;
            }
        }
        true
    }

    fn step(&mut self, id: PatternId, context: u32, here: Run) -> bool {
        let pattern = self.set.pattern(id);
        let held_to = self.held_to(pattern);
        if held_to.is_some_and(|value| value.len() == 0) {
            return true;
        }
        let first = match pattern.kind {
            Kind::Any(_) | Kind::Repeat(_)
                if held_to.is_none() && pattern.variable != Some(Variable::POINT) =>
            {
                Some(Task::Round { context, count: 0, option: 0 })
            }
            Kind::Permutation if held_to.is_none() => Some(Task::Piece { context, used: 0 }),
            Kind::Sequence if held_to.is_none() => None,
            _ if here.len() == 0 => return self.miss(Reason::Missing, id, here),
            _ => {
                self.next_on_path(Task::Advance { trail: self.state.trail.len() as u32 }, id, here);
                self.then(super::Task::Match, id, here);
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

    /// With n parts, the first n options are rounds that take a node, and the next n are empty rounds.
    fn path_round(
        &mut self,
        id: PatternId,
        context: u32,
        count: u32,
        option: u32,
        here: Run,
    ) -> bool {
        let pattern = self.set.pattern(id);
        let (rounds, options): (Bounds, _) = match pattern.kind {
            Kind::Repeat(rounds) => (rounds, pattern.parts.len() as u32),
            Kind::Any(rounds) => (rounds, 1),
            _ => {
                debug_assert!(false, "only wildcards and iterations have rounds");
                return false;
            }
        };
        let option =
            if here.len() == 0 || count >= rounds.most { option.max(options) } else { option };
        let moves = option < options;
        if !moves && count >= rounds.least {
            return true;
        } else if !moves && option >= options + pattern.parts.len() as u32 {
            return self.miss(Reason::Missing, id, here.split(0).0);
        }
        self.or_else(
            super::Task::Path(Task::Round { context, count, option: option + 1 }),
            id,
            here,
        );
        let count = rounds.next(count);
        let after =
            if moves { Task::Moved { context, count } } else { Task::Stayed { context, count } };
        self.next_on_path(after, id, here);
        // A wildcard has no parts: any node will do, and it binds no `@`.
        let Some(&part) = pattern.parts.iter().rev().nth((option % options) as usize) else {
            self.next_on_path(Task::Advance { trail: NONE }, id, here);
            return true;
        };
        let context = self.within(context, id, u64::from(count) << 1 | u64::from(moves));
        self.next_on_path(Task::Step { context }, part, here);
        for &negated in pattern.negated.iter().filter(|_| moves) {
            self.then(super::Task::Not, negated, here);
        }
        true
    }
}
