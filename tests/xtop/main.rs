//! The XTOP engine and commands, through their public interface.

mod apply;
mod cli;
#[path = "../common/mod.rs"]
mod common;
mod compose;
mod model;
mod notation;
