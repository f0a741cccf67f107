//! The XTOP engine and commands, through their public interface.

mod apply;
mod cli;
#[path = "../common/mod.rs"]
mod common;
mod compose;
mod equivalence;
mod grammars;
mod languages;
mod model;
mod notation;
mod paper;
mod parsing;
