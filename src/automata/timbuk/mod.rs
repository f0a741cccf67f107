//! The Timbuk notation, and the short form that leaves out every header but the final states.

mod tokens;
mod write;

pub(crate) use tokens::spelled;
