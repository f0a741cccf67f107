//! The limits that all benches share, and the [`Budget`] that every run takes.

use crate::text::thousands;

/// The most nodes in one tree, read or made. Depth has no limit of its own.
pub const MAX_TREE_NODES: usize = 2_000_000;
/// The deepest nesting of brackets in one rule.
pub const MAX_RULE_DEPTH: usize = 512;
/// The largest file that the command line reads whole, in bytes.
pub const MAX_FILE_BYTES: usize = 128 << 20;
/// The largest file, link or editor text that the page takes, in bytes.
pub const MAX_PAGE_BYTES: usize = 16 << 20;

/// A run stopped because it reached a limit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("reached the limit of {} {unit}{}", thousands(*.limit), if .progress.is_empty() { String::new() } else { format!(" ({})", .progress) })]
pub struct LimitReached {
    limit: u64,
    unit: &'static str,
    progress: String,
}

impl LimitReached {
    /// `unit` is plural, as in "nodes in one tree".
    pub(crate) fn new(limit: usize, unit: &'static str) -> Self {
        Self { limit: limit as u64, unit, progress: String::new() }
    }

    /// Says how far the run got, as in "12,000 states so far".
    pub(crate) fn after(self, progress: impl Into<String>) -> Self {
        Self { progress: progress.into(), ..self }
    }

    /// Fails if a tree of `nodes` nodes would be too large.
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
    pub fn reporting(self, report: fn(f64)) -> Self {
        Self { report: Some(report), ..self }
    }

    /// The units used so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub(crate) fn spend(&mut self, units: usize) -> Result<(), LimitReached> {
        self.spent = self.spent.saturating_add(units as u64);
        if self.spent > self.checkpoint { self.pass_checkpoint() } else { Ok(()) }
    }

    #[cold]
    fn pass_checkpoint(&mut self) -> Result<(), LimitReached> {
        if self.spent > self.limit {
            return Err(LimitReached {
                limit: self.limit,
                unit: "units of work",
                progress: String::new(),
            });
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
