//! Treelab: tree automata and tree transducers that can show their work.

pub mod automata;
mod collections;
pub mod limits;
pub mod text;
pub mod tree;
pub mod xtop;
