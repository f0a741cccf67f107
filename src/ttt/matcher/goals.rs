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
        debug_assert!(length <= self.len());
        (Self { end: self.start + length, ..self }, Self { start: self.start + length, ..self })
    }
}

/// What is left to do for a pattern on a run. Where there is a `length`, it is the longest still to try.
#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    Match,
    /// Binds the pattern's variable to the run.
    Bind,
    /// The parts from `index` on share the run.
    Parts {
        index: u32,
    },
    /// Part `index` takes the first trees of the run.
    Part {
        index: u32,
        length: u32,
    },
    /// An iteration that has made `count` rounds takes the rest of the run.
    Rounds {
        count: u32,
    },
    /// One of the first `options` parts makes the next round.
    Round {
        count: u32,
        options: u32,
        length: u32,
    },
    /// The parts of a permutation whose bits are not in `used` share the run.
    Pieces {
        used: u64,
    },
    /// One of the first `options` parts, if unused, takes the next piece.
    Piece {
        used: u64,
        options: u32,
        length: u32,
    },
    /// `^` has come to this tree, `depth` levels down.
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
    /// The pattern must not match.
    Not,
    /// A negated pattern has matched.
    Refute {
        choices: u32,
    },
    /// The choice point of a `Not`: the negated pattern has failed.
    Succeed,
    /// The cut: drops all but the first `choices` choice points.
    Commit {
        choices: u32,
    },
    /// Notes that the pattern has no match from `state` on, and fails.
    Remember {
        state: u64,
    },
    /// A named pattern has matched.
    Holds {
        choices: u32,
    },
    /// A named pattern has failed.
    Lacks,
    /// Tests the relations of a `where?`.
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
    /// The lengths of the matcher's stacks.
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
