//! The saved document, and the one way from a request to an answer.

pub(crate) mod benches;
mod document;
pub(crate) mod view;

pub use document::Workspace;
pub(crate) use document::{Place, Selection, Settings};
