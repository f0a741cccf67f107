//! What is done with a whole workspace, alike on every bench: running, checking, judging and exporting it.
//!
//! ```
//! use treelab::workspace::Workspace;
//!
//! let workspace = Workspace::parse(
//!     "treelab workspace 1\nbench: gncn\n--- rules\nα = (S a) @2\n--- expect\naccept (S a)\naccept (S b)",
//! )?;
//! let passed: Vec<bool> = workspace.check()?.iter().map(|check| check.passed).collect();
//! assert_eq!(passed, [true, false]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod api;
pub(crate) mod archive;
pub(crate) mod diff;
mod differences;
pub(crate) mod exercise;
pub(crate) mod expect;
pub(crate) mod export;
mod fairness;
pub(crate) mod handout;
pub(crate) mod marking;
pub(crate) mod require;
pub(crate) mod review;
pub(crate) mod shrink;
mod testing;
mod treebank;

pub use api::{Check, Error, Hit, Outcome, Step};
pub use export::Format;
pub use treebank::Treebank;

pub use crate::document::{LinkError, Workspace};
