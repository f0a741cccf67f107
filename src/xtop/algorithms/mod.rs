//! What is computed from transducers and grammars.

pub(super) mod acceptor;
pub(super) mod cascade;
pub(super) mod chart;
pub(crate) mod compose;
pub(super) mod domain;
pub(crate) mod equivalence;
pub(super) mod forest;
pub(super) mod intersection;
pub(crate) mod languages;
pub(super) mod properties;
pub(super) mod reverse;
pub(super) mod sieve;
