//! Files as people have them.

#[path = "../common/mod.rs"]
mod common;
mod dependencies;
mod misreadings;
mod reports;
mod round_trip;
mod rules;
mod trees;

/// It matches nothing.
const IDLE: &str = "(/ never-there x)";
