//! What the matcher keeps on its stacks.

use std::ops::Range;

use super::paths;
use crate::ttt::pattern::{PatternId, Variable};

/// Adjacent slots of the forest. A term can occur in many places, so `place` says which is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub start: u32,
    pub end: u32,
    /// The position in `Matcher::places` of the list that holds them; `NONE` at the top.
    pub place: u32,
}

impl Run {
    pub fn len(self) -> u32 {
        self.end - self.start
    }

    pub fn slots(self) -> Range<u32> {
        self.start..self.end
    }

    pub fn split(self, length: u32) -> (Self, Self) {
        (Self { end: self.start + length, ..self }, Self { start: self.start + length, ..self })
    }
}

/// What is left to do for a pattern on a run. Where there is a `length`, it is the longest still to try.
#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    Match,
    Bind,
    /// The parts from `index` on share the run.
    Parts {
        index: u32,
    },
    Part {
        index: u32,
        length: u32,
    },
    Rounds {
        count: u32,
    },
    /// One of the first `options` parts makes the next round.
    Round {
        count: u32,
        options: u32,
        length: u32,
    },
    Pieces {
        used: u64,
    },
    Piece {
        used: u64,
        options: u32,
        length: u32,
    },
    Descend {
        depth: u32,
    },
    /// Tries the parts from `index` on at this node, and then its children.
    Visit {
        depth: u32,
        index: u32,
    },
    /// Descends into each tree of the run, the last first.
    Children {
        depth: u32,
    },
    Path(paths::Task),
    Not,
    /// A negated pattern has matched.
    Refute {
        choices: u32,
    },
    Succeed,
    Commit {
        choices: u32,
    },
    Remember {
        state: u64,
    },
    /// A named pattern has matched, or has not.
    Holds {
        choices: u32,
    },
    Lacks,
    Constrain,
}

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub task: Task,
    pub pattern: PatternId,
    pub run: Run,
    /// The goal after this one.
    pub next: u32,
}

/// A goal to try on failure, with the state to try it in.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub goal: Goal,
    pub goals: u32,
    pub trail: u32,
    pub places: u32,
    pub scope: Scope,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    /// A named pattern sees no bindings below this point of the trail.
    pub floor: u32,
    /// Inside a negation or a named pattern, a failure is no part of an explanation.
    pub is_muted: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub variable: Variable,
    pub run: Run,
    pub by: PatternId,
    /// The binding that this one hides.
    pub previous: u32,
}
