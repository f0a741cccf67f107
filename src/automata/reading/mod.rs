//! What the readers of the course's notations share.

mod cursor;
mod infix;

pub(super) use cursor::Cursor;
pub(super) use infix::Infix;
pub(crate) use infix::Syntax;
