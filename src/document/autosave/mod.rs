//! What the autosave stores, and where each save goes. The browser's part is in `ui::storage`.
//!
//! A [`Record`] is a workspace at one moment. Its texts are stored apart, each under its digest, so
//! that versions and workspaces share them. The [`Shelf`] holds all records.

mod record;
mod shelf;
#[cfg(test)]
mod tests;

pub(crate) use record::{Digest, Record, Save, Stamp, digest, digest_of_bytes};
pub(crate) use shelf::{Key, Shelf};
