//! Treelab: tree automata and tree transducers that can show their work.
//!
//! Each of [`automata`], [`gncn`], [`xtop`], [`ttt`] and [`stcg`] is one engine, with a worked
//! example in its documentation. They share [`tree`], [`text`] and [`limits`]. [`draw`] makes
//! figures, and [`workspace`] reads and checks saved work.

// Much of the crate serves only the page or only the command line. Dead code is found by
// linting with both features on.
#![cfg_attr(not(all(feature = "cli", feature = "web")), allow(dead_code, unused_imports))]
#![warn(missing_docs)]

pub mod automata;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod collections;
pub mod draw;
pub mod gncn;
pub mod limits;
pub mod stcg;
pub mod text;
pub mod tree;
pub mod ttt;
pub mod workspace;
pub mod xtop;

#[cfg(feature = "js")]
#[doc(hidden)]
pub mod js;
#[cfg(feature = "web")]
#[doc(hidden)]
pub mod ui;
