//! Prints automata so that they are read back.

pub(super) mod grammar;
pub(super) mod timbuk;
