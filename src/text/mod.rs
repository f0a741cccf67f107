//! From bytes to text, from text to trees and back, and the one [`Diagnostic`] type.
//!
//! ```
//! use treelab::text::{TreeFormat, read_tree, write_tree};
//!
//! let tree = read_tree("S(NP(she) VP(runs))")?;
//! assert_eq!(write_tree(&tree, TreeFormat::Brackets), "(S (NP she) (VP runs))");
//! # Ok::<(), treelab::text::Diagnostic>(())
//! ```

mod cleaning;
mod decode;
mod diagnostic;
mod encoding;
pub(crate) mod faults;
mod form;
pub(crate) mod heading;
mod lines;
pub(crate) mod sentence;
mod trees;
mod words;

pub(crate) use cleaning::normalize;
pub use decode::{DecodeError, Decoded, decode};
pub(crate) use decode::{Decoder, decode_with_form};
pub use diagnostic::{Diagnostic, Parsed, Severity, Span};
pub(crate) use encoding::Encoding;
pub(crate) use form::Form;
pub(crate) use lines::{LineIndex, located};
pub(crate) use trees::{
    Columns, DependencyView, Dialect, Found, Lexer, Notation, Position, Recognised, Scanner, Token,
    Tokens, WordOrder, Written, is_xml_text, latex_letters, line_in_xml, misleading_label, only,
    read_rule_tree, start_of_comments, tree_id, write_label, write_subtree, xml_root_wanted,
};
pub use trees::{ReadTree, TreeFormat, TreeReader, read_tree, read_trees, write_tree};
pub(crate) use words::{check_word_count, is_decimal, is_space};
