//! Tiburon's text format for transducers and grammars, as lists of rules. `automata` and `xtop`
//! each make their own of them.

mod lines;
pub(crate) mod paper;
mod read;
mod rule;
mod side;
pub(crate) mod term;

pub(crate) use lines::{FileKind, check_type, file_kind, stays_whole};
pub(crate) use read::{RuleFile, read};
pub(crate) use rule::Rule;
pub(crate) use side::{Marks, is_name, words};

/// The most rules in a transducer or grammar, read or made.
pub(crate) const MAX_RULES: usize = 500_000;
/// The most nodes in all the rules of a transducer or grammar together.
pub(crate) const MAX_RULE_NODES: usize = 8_000_000;
