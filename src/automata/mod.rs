//! Finite tree automata.

mod automaton;
mod timbuk;

pub(crate) use automaton::Rule;
pub use automaton::{Automaton, MAX_CHILDREN, MAX_RULES, MAX_STATES, StateId};
