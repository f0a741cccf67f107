//! How each bench shows its engine: captions, figures and panels, by the terms of [`crate::contract`].
//!
//! Each has an `INFO` for the page and an `Engine` for the worker.

use crate::contract::{Bench, Info};

macro_rules! register {
    ($($bench:ident),+) => {
        pub(crate) static ALL: &[&Info] = &[$(&$bench::INFO),+];

        /// Calling this links in every engine.
        pub(crate) fn engine(id: &str) -> Option<&'static dyn Bench> {
            match id {
                $(stringify!($bench) => Some(&$bench::Engine),)+
                _ => None,
            }
        }
    };
}

pub(crate) mod automata;
pub(crate) mod course;
pub(crate) mod gncn;
pub(crate) mod stcg;
pub(crate) mod ttt;
pub(crate) mod xtop;

/// Calls a macro with the module of each bench.
macro_rules! with_benches {
    ($callback:ident) => {
        $callback!(automata, gncn, xtop, ttt, stcg);
    };
}
pub(crate) use with_benches;

with_benches!(register);

pub(crate) fn info(id: &str) -> Option<&'static Info> {
    ALL.iter().copied().find(|info| info.id == id)
}

/// The bench that a first visit opens on.
pub(crate) const FIRST: &str = "gncn";

#[test]
fn every_bench_that_a_file_may_name_has_a_view() {
    assert!(ALL.iter().map(|info| info.id).eq(crate::document::BENCHES));
}
