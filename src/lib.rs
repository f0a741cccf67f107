//! Treelab: tree automata and tree transducers that can show their work.
//!
//! Each of [`automata`], [`gncn`], [`xtop`], [`ttt`] and [`stcg`] is one engine, with a worked
//! example in its documentation. They share [`tree`], [`text`] and [`limits`]. [`draw`] makes
//! figures, and [`workspace`] reads and checks saved work.

// Much of the crate serves only the page or only the command line. Dead code is found by
// linting with both features on.
#![cfg_attr(not(all(feature = "cli", feature = "web")), allow(dead_code, unused_imports))]
#![warn(missing_docs)]

// The layers. A module uses only those above the blank line before it; `tests/layers.rs` checks this.
mod collections;
mod prose;

pub mod tree;

pub mod limits;

pub mod text;

mod blame;
mod rules;

pub mod automata;
pub mod gncn;
pub mod stcg;
pub mod ttt;

pub mod xtop;

pub mod draw;

mod document;
#[cfg(any(feature = "cli", feature = "web"))]
#[doc(hidden)]
pub mod markup;

mod contract;

mod views;

pub mod workspace;

mod session;

mod client;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "js")]
#[doc(hidden)]
pub mod js;
#[cfg(feature = "web")]
#[doc(hidden)]
pub mod ui;

/// Runs the Rust in the manual, and the programs in `examples/`.
#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
#[doc = concat!("```\n", include_str!("../examples/pumping.rs"), "```")]
#[doc = concat!("```\n", include_str!("../examples/top_down.rs"), "```")]
#[doc = concat!("```\n", include_str!("../examples/transfer.rs"), "```")]
struct Docs;
