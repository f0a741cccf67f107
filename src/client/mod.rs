//! The page's end of a session and of the autosave, as state machines that know nothing of the browser.

pub(crate) mod autosave;
mod model;
mod runner;
#[cfg(test)]
mod tests;

pub(crate) use model::Model;
pub(crate) use runner::{ALL_BENCHES, Heard, Reply, Runner};
