//! What a composition records for the page.

use smallvec::SmallVec;

use super::overlay::Meeting;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Rule, RuleId};

/// A composed rule and the rules that went into it.
#[derive(Clone, Debug)]
pub(crate) struct Made {
    pub rule: Rule,
    pub origin: Origin,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub first: SmallVec<[RuleId; 4]>,
    /// Rules of the prepared N.
    pub second: SmallVec<[RuleId; 4]>,
}

impl Origin {
    /// The rules of M that a piece hands on to the rules that read it: only the latest, or origins
    /// would grow along a chain of pieces.
    pub fn inherited(&self) -> &[RuleId] {
        &self.first[self.first.len().saturating_sub(4)..]
    }

    pub(super) fn add(&mut self, other: &Self) {
        for (own, more) in [(&mut self.first, &other.first), (&mut self.second, &other.second)] {
            own.extend_from_slice(more);
            own.sort_unstable();
            own.dedup();
        }
    }
}

/// A place in the right side of a rule of M.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub rule: RuleId,
    pub at: usize,
}

/// M's output that is still to be read, and the input that M is committed to for it. The calls of
/// `output` refer to positions in `prefix`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Piece {
    pub prefix: Vec<Node>,
    pub output: Vec<Node>,
}

/// One step. Rules of N are numbered as in the prepared N, which keeps every version of a rule.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Reverse(RuleId),
    /// The rule never overhangs; `site` is a place where it fits, if there is one.
    Compatible {
        rule: RuleId,
        site: Option<Site>,
    },
    /// The rule copies or deletes, which the paper's cuts do not allow for.
    LeftWhole(RuleId),
    Clash {
        rule: RuleId,
        site: Site,
        overhang: Meeting,
    },
    /// Case (i): the left side loses the subtree at `at`, which becomes a look-ahead.
    LookAhead {
        rule: RuleId,
        at: usize,
        upper: RuleId,
    },
    /// Case (ii): a new state reads the subtree at `at` and writes the output at `output_at`.
    Cut {
        rule: RuleId,
        at: usize,
        output_at: usize,
        upper: RuleId,
        lower: RuleId,
    },
    /// A rule of a state that walks down to one part of a subtree that was cut off.
    Project(RuleId),
    /// Local determinism: a new state of M, number `number`, remembers the choices made.
    Commit {
        number: usize,
        piece: Piece,
        origin: Origin,
    },
    Fuse {
        made: Made,
        /// The number of the commitment whose output its state reads, if it does.
        choice: Option<usize>,
    },
    Trim {
        states: Vec<StateId>,
        rules: usize,
        example: Box<Made>,
    },
    MergeStates {
        kept: StateId,
        dropped: Vec<StateId>,
        example: Box<Made>,
    },
    MergeRules {
        count: usize,
        into: Made,
    },
    Expand {
        from: Box<Made>,
        into: Vec<Made>,
    },
    /// The rule's copies overlap without end, so it stays as it is.
    StillCopies(Made),
    /// Rules that differ in one call become one, which calls the union of their states.
    Factor {
        from: Vec<Made>,
        into: Box<Made>,
        union: StateId,
    },
}

/// The steps so far, if they were asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    enabled: bool,
    pub steps: Vec<Step>,
    /// How many steps there was no room for.
    pub omitted: usize,
    in_phase: usize,
}

impl Trace {
    const MOST_IN_A_PHASE: usize = 30_000;

    pub(super) fn new(enabled: bool) -> Self {
        Self { enabled, ..Self::default() }
    }

    /// An empty trace for steps that may be thrown away.
    pub(super) fn fork(&self) -> Self {
        Self::new(self.enabled)
    }

    pub(super) fn begin_phase(&mut self) {
        self.in_phase = 0;
    }

    pub(super) fn record(&mut self, step: impl FnOnce() -> Step) {
        if self.enabled && self.in_phase < Self::MOST_IN_A_PHASE {
            self.steps.push(step());
            self.in_phase += 1;
        } else if self.enabled {
            self.omitted += 1;
        }
    }
}
