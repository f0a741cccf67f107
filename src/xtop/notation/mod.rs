//! Tiburon's text formats for transducers and grammars.

mod lines;
mod read;
mod side;
mod write;

pub(crate) use lines::{FileKind, check_type, file_kind};
pub(crate) use write::write_term;
