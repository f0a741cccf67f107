//! The limits that all benches share, and the [`Budget`] that every run takes.

use std::fmt;

use crate::prose::thousands;

/// The most nodes in one tree, read or made. Depth has no limit of its own.
pub(crate) const MAX_TREE_NODES: usize = 2_000_000;
/// The deepest nesting of brackets in one rule.
pub(crate) const MAX_RULE_DEPTH: usize = 512;
/// The most words and opening brackets in a file of rules, which take far more memory than text.
pub(crate) const MAX_RULE_WORDS: usize = 4_000_000;
/// The largest file that the command line reads whole, in bytes.
pub(crate) const MAX_FILE_BYTES: usize = 128 << 20;
/// Of the entities of XML and DTDs, which can double a text at each level.
pub(crate) const MAX_EXPANDED_BYTES: usize = 8 << 20;
/// The largest link or text of rules that the page takes, in bytes.
pub(crate) const MAX_PAGE_BYTES: usize = 16 << 20;
/// The most inputs that the page takes, in bytes: above a pretty-printed Penn Treebank.
pub(crate) const MAX_INPUT_BYTES: usize = 64 << 20;
/// The largest file of saved workspaces that the page takes, in bytes.
pub(crate) const MAX_SAVED_BYTES: usize = 256 << 20;

/// A run stopped because it reached a limit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LimitReached(
    // Boxed, so that the results of inner loops fit in registers.
    Box<Limit>,
);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Limit {
    kind: Kind,
    most: u64,
    unit: &'static str,
    progress: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// The caller's [`Budget`].
    Budget,
    /// A bound that the caller cannot raise.
    Fixed,
}

impl fmt::Display for LimitReached {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Limit { most, unit, progress, .. } = &*self.0;
        write!(f, "reached the limit of {} {unit}", thousands(*most))?;
        if progress.is_empty() { Ok(()) } else { write!(f, " ({progress})") }
    }
}

impl std::error::Error for LimitReached {}

impl LimitReached {
    /// `unit` is plural, as in "nodes in one tree".
    #[cold]
    pub(crate) fn new(limit: usize, unit: &'static str) -> Self {
        Self(Box::new(Limit {
            kind: Kind::Fixed,
            most: limit as u64,
            unit,
            progress: String::new(),
        }))
    }

    /// Says how far the run got, as in "12,000 states so far".
    pub(crate) fn after(mut self, progress: impl Into<String>) -> Self {
        self.0.progress = progress.into();
        self
    }

    /// Whether a larger [`Budget`] would have let the run go on.
    pub(crate) fn is_budget(&self) -> bool {
        self.0.kind == Kind::Budget
    }

    pub(crate) fn rule_depth() -> Self {
        Self::new(MAX_RULE_DEPTH, "levels of nesting in a rule")
    }

    /// Fails if a tree of `nodes` nodes would be too large.
    #[inline]
    pub(crate) fn check_tree(nodes: usize) -> Result<(), Self> {
        if nodes > MAX_TREE_NODES {
            Err(Self::new(MAX_TREE_NODES, "nodes in one tree"))
        } else {
            Ok(())
        }
    }
}

/// How much work a run may do. One unit is an elementary operation, some tens of nanoseconds.
#[derive(Clone, Debug)]
pub struct Budget {
    limit: u64,
    spent: u64,
    /// The next value of `spent` at which to report or stop.
    checkpoint: u64,
    report: Option<fn(f64)>,
}

impl Budget {
    /// The work allowed unless the caller says otherwise.
    pub const DEFAULT: u64 = 500_000_000;
    const REPORT_EVERY: u64 = 1 << 20;

    /// A budget of `limit` units.
    pub fn new(limit: u64) -> Self {
        Self { limit, spent: 0, checkpoint: limit.min(Self::REPORT_EVERY), report: None }
    }

    /// Calls `report` now and then with the share of the budget that is used.
    pub(crate) fn reporting(self, report: fn(f64)) -> Self {
        Self { report: Some(report), ..self }
    }

    /// The units used so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub(crate) fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    /// Does `work` with at most `most` of the units that are left, so that others remain if it runs out.
    pub(crate) fn within<T>(&mut self, most: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let (whole, part) = (self.limit, self.spent + most.min(self.left()));
        (self.limit, self.checkpoint) = (part, self.checkpoint.min(part));
        let outcome = work(self);
        (self.limit, self.spent) = (whole, self.spent.min(part));
        outcome
    }

    #[inline]
    pub(crate) fn spend(&mut self, units: usize) -> Result<(), LimitReached> {
        self.spent = self.spent.saturating_add(units as u64);
        if self.spent > self.checkpoint { self.pass_checkpoint() } else { Ok(()) }
    }

    #[cold]
    fn pass_checkpoint(&mut self) -> Result<(), LimitReached> {
        if self.spent > self.limit {
            let limit = Limit {
                kind: Kind::Budget,
                most: self.limit,
                unit: "units of work",
                progress: String::new(),
            };
            return Err(LimitReached(Box::new(limit)));
        }
        if let Some(report) = self.report {
            report(self.spent as f64 / self.limit as f64);
        }
        self.checkpoint = self.limit.min(self.spent.saturating_add(Self::REPORT_EVERY));
        Ok(())
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(Self::DEFAULT)
    }
}
