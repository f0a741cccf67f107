//! Weighted extended top-down tree transducers, in Tiburon's formats.

pub(crate) mod notation;
pub(crate) mod term;
mod transducer;

pub use transducer::{Grammar, Transducer};
pub(crate) use transducer::{Rule, RuleId};

/// The most rules in a transducer or grammar, read or made.
pub const MAX_RULES: usize = 500_000;
/// The most nodes in all the rules of a transducer or grammar together.
pub const MAX_RULE_NODES: usize = 8_000_000;
