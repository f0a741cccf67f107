//! The saved document, and the one way from a request to an answer.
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
pub(crate) mod autosave;
pub(crate) mod benches;
pub(crate) mod collection;
mod diff;
mod document;
mod exercise;
pub(crate) mod expect;
mod export;
mod handout;
pub(crate) mod lesson;
pub(crate) mod link;
mod open;
pub(crate) mod protocol;
pub(crate) mod session;
mod shrink;
#[cfg(test)]
mod tests;
pub(crate) mod view;

pub use api::{Check, Error, Outcome, Step};
pub use document::Workspace;
pub(crate) use document::{Place, Selection, Settings};
pub use export::Format;
pub use link::LinkError;
pub(crate) use open::located;
