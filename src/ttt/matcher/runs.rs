//! The operators that cut a run into pieces, and `^`, each with its order of choices.

use super::{Machine, Reason, Run, Task, may_match};
use crate::ttt::pattern::{Bounds, Kind, MANY, Pattern, PatternId};

/// The lengths that a piece of `width` may take from `available` trees, if `rest` is to match the others.
#[inline]
pub(super) fn lengths(width: Bounds, rest: Bounds, available: u32) -> Option<Bounds> {
    let least = width.least.max(available.saturating_sub(rest.most));
    let most = width.most.min(available.checked_sub(rest.least)?);
    (least <= most).then_some(Bounds { least, most })
}

impl Machine<'_> {
    /// False only if `id` cannot match a run that starts as `run` does.
    #[inline]
    pub(super) fn may_start(&self, id: PatternId, run: Run) -> bool {
        !self.shortcuts.index
            || run.len() == 0
            || may_match(self.set, self.forest, self.set.pattern(id), self.forest.slot(run.start))
    }

    pub(super) fn parts(&mut self, id: PatternId, mut index: u32, mut run: Run) -> bool {
        let (pattern, first) = (self.set.pattern(id), (index, run));
        // Literals need no goals of their own.
        while let Some(&part) = pattern.parts.get(index as usize) {
            match self.set.pattern(part).kind {
                Kind::Literal(literal, _)
                    if run.len() > 0 && self.forest.is(self.forest.slot(run.start), literal) =>
                {
                    (index, run) = (index + 1, run.split(1).1);
                    self.work += 1;
                }
                _ => {
                    return self.attempt(id, first.0.into(), first.1)
                        && self.part(id, index, MANY, run);
                }
            }
        }
        run.len() == 0 || self.miss(Reason::LeftOver, id, run)
    }

    /// Gives part `index` the longest run of at most `length` trees that might do, and leaves a
    /// choice point for the shorter ones.
    pub(super) fn part(&mut self, id: PatternId, index: u32, length: u32, run: Run) -> bool {
        let pattern = self.set.pattern(id);
        let (part, following) =
            (pattern.parts[index as usize], pattern.parts.get(index as usize + 1));
        // An explanation goes as far as it can, even if the count is bound to be wrong.
        let rest = if self.explains { Bounds::ANY } else { pattern.rest[index as usize + 1] };
        let Some(Bounds { least, most }) = lengths(self.set.pattern(part).width, rest, run.len())
        else {
            return self.miss(Reason::Missing, part, run);
        };
        if !self.may_start(part, run) {
            return false;
        }
        for length in (least..=most.min(length)).rev() {
            let (own, others) = run.split(length);
            self.work += 1;
            if following.is_some_and(|&next| !self.may_start(next, others))
                || self.has_failed(id, u64::from(index) + 1, others)
            {
                continue;
            }
            if length > least {
                self.or_else(Task::Part { index, length: length - 1 }, id, run);
            }
            if following.is_some() || others.len() > 0 {
                self.then(Task::Parts { index: index + 1 }, id, others);
            }
            match self.set.pattern(part) {
                &Pattern {
                    kind: Kind::Any(_), variable: Some(variable), is_sticky: false, ..
                } => self.bind(variable, part, own),
                _ => self.then(Task::Match, part, own),
            }
            return true;
        }
        false
    }

    pub(super) fn rounds(&mut self, id: PatternId, count: u32, run: Run) -> bool {
        let pattern = self.set.pattern(id);
        let Kind::Repeat(rounds) = pattern.kind else {
            debug_assert!(false, "only an iteration has rounds");
            return false;
        };
        if run.len() == 0 && count >= rounds.least {
            return true;
        }
        // Ranked above its alternatives, so that the whole choice is blamed rather than the last one.
        if self.explains {
            self.miss_choice(id, run);
        }
        count < rounds.most
            && self.attempt(id, count.into(), run)
            && self.round(id, count, pattern.parts.len() as u32, MANY, run)
    }

    pub(super) fn round(
        &mut self,
        id: PatternId,
        count: u32,
        options: u32,
        mut length: u32,
        run: Run,
    ) -> bool {
        let pattern = self.set.pattern(id);
        let Kind::Repeat(rounds) = pattern.kind else {
            debug_assert!(false, "only an iteration has rounds");
            return false;
        };
        let is_last = count + 1 == rounds.most;
        let (rest, next) = (if is_last { Bounds::NONE } else { Bounds::ANY }, rounds.next(count));
        for option in (0..options).rev() {
            // `length` caps only the option that a choice point resumes; the others start afresh.
            let (part, longest) =
                (pattern.parts[option as usize], std::mem::replace(&mut length, MANY));
            self.work += 1;
            let fitting = lengths(self.set.pattern(part).width, rest, run.len());
            let Some(Bounds { least, most }) = fitting.filter(|_| self.may_start(part, run)) else {
                continue;
            };
            // A round is empty only once the run is used up.
            let least = least.max(run.len().min(1));
            for length in (least..=most.min(longest)).rev() {
                let (own, others) = run.split(length);
                self.work += 1;
                if self.has_failed(id, next.into(), others) {
                    continue;
                } else if length > least {
                    self.or_else(
                        Task::Round { count, options: option + 1, length: length - 1 },
                        id,
                        run,
                    );
                } else if option > 0 {
                    self.or_else(Task::Round { count, options: option, length: MANY }, id, run);
                }
                if !is_last {
                    self.then(Task::Rounds { count: next }, id, others);
                }
                self.match_unless_negated(id, part, own);
                return true;
            }
        }
        false
    }

    pub(super) fn pieces(&mut self, id: PatternId, used: u64, run: Run) -> bool {
        let count = self.set.pattern(id).parts.len() as u32;
        if used.count_ones() == count {
            return run.len() == 0 || self.miss(Reason::LeftOver, id, run);
        }
        self.attempt(id, used, run) && self.piece(id, used, count, MANY, run)
    }

    pub(super) fn piece(
        &mut self,
        id: PatternId,
        used: u64,
        options: u32,
        mut length: u32,
        run: Run,
    ) -> bool {
        let parts = &self.set.pattern(id).parts;
        for option in (0..options).rev().filter(|option| used >> option & 1 == 0) {
            let (part, longest) = (parts[option as usize], std::mem::replace(&mut length, MANY));
            let now_used = used | 1 << option;
            let unused = parts.iter().enumerate().filter(|(i, _)| now_used >> i & 1 == 0);
            let rest = unused
                .fold(Bounds::NONE, |sum, (_, &pattern)| sum.plus(self.set.pattern(pattern).width));
            self.work += 1 + parts.len() / 8;
            let fitting = lengths(self.set.pattern(part).width, rest, run.len());
            let Some(Bounds { least, most }) = fitting.filter(|_| self.may_start(part, run)) else {
                continue;
            };
            for length in (least..=most.min(longest)).rev() {
                let (own, others) = run.split(length);
                self.work += 1;
                if self.has_failed(id, now_used, others) {
                    continue;
                } else if length > least {
                    self.or_else(
                        Task::Piece { used, options: option + 1, length: length - 1 },
                        id,
                        run,
                    );
                } else if option > 0 {
                    self.or_else(Task::Piece { used, options: option, length: MANY }, id, run);
                }
                self.then(Task::Pieces { used: now_used }, id, others);
                self.then(Task::Match, part, own);
                return true;
            }
        }
        false
    }

    pub(super) fn visit(&mut self, id: PatternId, depth: u32, index: u32, run: Run) -> bool {
        let pattern = self.set.pattern(id);
        let Kind::Descend(depths) = pattern.kind else {
            debug_assert!(false, "only `^` descends");
            return false;
        };
        if self.shortcuts.index
            && !self.forest.summary(self.forest.slot(run.start)).covers(pattern.needs)
        {
            return false;
        }
        if let Some(&part) = pattern.parts.get(index as usize).filter(|_| depth >= depths.least) {
            self.or_else(Task::Visit { depth, index: index + 1 }, id, run);
            self.match_unless_negated(id, part, run);
            return true;
        }
        let children = self.enter(run);
        depth < depths.most && self.children(id, depths.next(depth), children)
    }

    pub(super) fn children(&mut self, id: PatternId, depth: u32, run: Run) -> bool {
        let Some(others) = run.len().checked_sub(1) else { return false };
        let (others, last) = run.split(others);
        if others.len() > 0 {
            self.or_else(Task::Children { depth }, id, others);
        }
        self.then(Task::Descend { depth }, id, last);
        true
    }
}
