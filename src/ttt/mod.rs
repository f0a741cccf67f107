//! TTT, the tree-to-tree transduction language of Purtee and Schubert (2012): patterns over nested
//! lists, and rules that rewrite what they match.
//!
//! ```
//! use treelab::limits::Budget;
//! use treelab::ttt::{Options, Rewriter, RuleSet, Sexp};
//!
//! let rules = "(/ (PP (IN _!) _*) ((join-with-dash! PP _!) (IN _!) _*))";
//! let mut rewriter = Rewriter::new(RuleSet::parse(rules).into_result()?);
//! let tree = Sexp::parse("(NP (NN cup) (PP (IN of) (NN tea)))")?;
//! let (result, outcome) = rewriter.apply(&tree, Options::default(), &mut Budget::default())?;
//! assert_eq!(result.to_string(), "(NP (NN cup) (PP-of (IN of) (NN tea)))");
//! assert_eq!(outcome.steps(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod api;
mod builtins;
mod cursor;
mod explore;
mod fingerprint;
mod forest;
mod index;
#[cfg(test)]
mod laws;
mod layout;
mod matcher;
mod notation;
mod outcome;
mod pattern;
mod printing;
mod reading;
mod rewrite;
mod rules;
mod sample;
mod search;
mod sexp;
mod template;
mod treebank;
mod words;

pub use api::{Error, Hit, Rewriter};
pub(crate) use explore::{Exploration, Reached};
pub(crate) use forest::{Forest, Term};
pub(crate) use matcher::{Bound, Match, Miss, Reason};
pub(crate) use notation::{looks_like_rules, tokens};
pub(crate) use outcome::{Ending, Step};
pub use outcome::{Options, Order, Outcome};
pub use rules::{Extensions, RuleSet};
pub(crate) use sample::sample;
pub(crate) use search::Trial;
pub use sexp::Sexp;
pub(crate) use treebank::Splitter;
