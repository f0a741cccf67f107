//! Runs, constructions and decision procedures. None of them knows a notation.

pub(super) mod antichains;
pub(super) mod blame;
pub(super) mod construction;
pub(super) mod context;
pub(super) mod determinize;
pub(super) mod inclusion;
pub(super) mod index;
pub(super) mod language;
pub(super) mod minimize;
pub(super) mod operations;
pub(super) mod partition;
pub(super) mod patterns;
pub(super) mod product;
pub(super) mod profiles;
pub(super) mod pumping;
pub(super) mod run;
pub(super) mod runs;
pub(super) mod sizes;
pub(super) mod subsets;
pub(super) mod top_down;
pub(super) mod witnesses;
