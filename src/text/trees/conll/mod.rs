//! Dependency trees with a word on each line: CoNLL-U and its shorter relatives. `rows` reads the
//! table, `views` makes a tree of it, and `write` puts a changed tree back into it.

#[cfg(feature = "cli")]
mod convert;
mod enhanced;
mod identity;
mod order;
mod rows;
mod spacing;
mod universal;
mod views;
mod words;
mod write;

pub(crate) use order::Origins;
pub(crate) use rows::{Columns, start_of_comments};
pub(super) use rows::{has_predicted_columns, is_numbered_row, sentence_length, starts_sentence};
pub(crate) use universal::misleading_label;
pub(super) use views::read;
pub(crate) use views::{DependencyView, WordOrder};
pub(super) use write::rewritten;
