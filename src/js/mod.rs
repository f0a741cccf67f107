//! The engine's two ends in JavaScript: the page's worker, and the public API. The binaries in
//! `src/bin` choose what to export, so that each download holds only what it needs.

pub mod api;
pub mod worker;
