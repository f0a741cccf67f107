//! Plain patterns, matched by descent: literals, wildcards, lists, and choices among single trees.
//!
//! A closed pattern needs only its first way to match, so nothing has to be kept for backtracking
//! into it. The descent gives up after a fixed amount of work, which bounds the call stack and
//! leaves the hard cases to the machine and its memo.

use super::runs::lengths;
use super::{Machine, Run};
use crate::ttt::pattern::{Bounds, Kind, Pattern, PatternId};

const MOST_WORK: usize = 200;

/// The work allowed is used up.
struct TooHard;

type Verdict = Result<bool, TooHard>;

struct Descent<'m, 'a> {
    machine: &'m mut Machine<'a>,
    work: usize,
}

impl Machine<'_> {
    /// Whether `id` matches `run`, if a descent can tell. A match leaves its bindings on the trail.
    #[inline]
    pub(super) fn match_directly(&mut self, id: PatternId, run: Run) -> Option<bool> {
        let pattern = self.set.pattern(id);
        if !(self.is_direct && pattern.is_plain && pattern.is_closed) {
            return None;
        }
        let trail = self.state.trail.len() as u32;
        let mut descent = Descent { machine: self, work: 0 };
        let verdict =
            if pattern.width.admit(run.len()) { descent.fits(id, run) } else { Ok(false) };
        self.work += descent.work;
        if verdict.is_err() {
            self.state.unwind(trail);
            self.is_direct = false;
        }
        verdict.ok()
    }
}

impl Descent<'_, '_> {
    #[inline(always)]
    fn spend(&mut self) -> Result<(), TooHard> {
        self.work += 1;
        if self.work > MOST_WORK { Err(TooHard) } else { Ok(()) }
    }

    /// The run's length is one that the pattern admits. A failure may leave bindings behind.
    #[inline(always)]
    fn fits(&mut self, id: PatternId, run: Run) -> Verdict {
        self.spend()?;
        let (pattern, forest) = (self.machine.set.pattern(id), self.machine.forest);
        debug_assert!(pattern.is_plain && pattern.width.admit(run.len()));
        let fits = match pattern.kind {
            Kind::Literal(literal, _) => return Ok(forest.is(forest.slot(run.start), literal)),
            Kind::Any(_) => true,
            Kind::List => {
                let term = forest.slot(run.start);
                forest.lead(term) & pattern.lead == pattern.lead
                    && forest.summary(term).covers(pattern.needs)
                    && forest.is_list(term)
                    && pattern.rest[0].admit(forest.child_slots(term).len() as u32)
                    && {
                        let children = self.machine.enter(run);
                        self.parts(pattern, 0, children)?
                    }
            }
            Kind::Repeat(_) => self.rounds(pattern, run)?,
            _ => return self.rewrite(id, run),
        };
        if fits && let Some(variable) = pattern.variable {
            self.machine.bind(variable, id, run);
        }
        Ok(fits)
    }

    fn rewrite(&mut self, id: PatternId, run: Run) -> Verdict {
        let pattern = self.machine.set.pattern(id);
        let part = pattern.parts[0];
        let fits = self.machine.set.pattern(part).width.admit(1) && self.fits(part, run)?;
        if fits {
            self.machine.bind(pattern.binds(), id, run);
        }
        Ok(fits)
    }

    /// The parts from `first` on share the run, whose length they admit. Each takes all that it can.
    fn parts(&mut self, list: &Pattern, first: usize, mut run: Run) -> Verdict {
        for (index, &part) in list.parts.iter().enumerate().skip(first) {
            let width = self.machine.set.pattern(part).width;
            let Some(Bounds { least, most }) = lengths(width, list.rest[index + 1], run.len())
            else {
                return Ok(false);
            };
            // The shortest length is the last resort, so it needs no call to come back from.
            for length in (least + 1..most + 1).rev() {
                let ((own, others), trail) = (run.split(length), self.trail());
                self.spend()?;
                if list
                    .parts
                    .get(index + 1)
                    .is_none_or(|&next| self.machine.may_start(next, others))
                    && self.fits(part, own)?
                    && self.parts(list, index + 1, others)?
                {
                    return Ok(true);
                }
                self.machine.state.unwind(trail);
            }
            let (own, others) = run.split(least);
            if !self.fits(part, own)? {
                return Ok(false);
            }
            run = others;
        }
        Ok(true)
    }

    /// Each tree of the run is one round, which goes to the last option that fits.
    fn rounds(&mut self, repeat: &Pattern, run: Run) -> Verdict {
        for start in run.slots() {
            let tree = Run { start, end: start + 1, ..run };
            if self.any(&repeat.negated, tree)? || !self.any(&repeat.parts, tree)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn any(&mut self, options: &[PatternId], tree: Run) -> Verdict {
        let trail = self.trail();
        for &option in options.iter().rev() {
            self.spend()?;
            if self.machine.set.pattern(option).width.admit(1) && self.fits(option, tree)? {
                return Ok(true);
            }
            self.machine.state.unwind(trail);
        }
        Ok(false)
    }

    fn trail(&self) -> u32 {
        self.machine.state.trail.len() as u32
    }
}
