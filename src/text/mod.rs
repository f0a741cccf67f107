//! From bytes to text, from text to trees and back, and the one [`Diagnostic`] type.
//!
//! ```
//! use treelab::text::{TreeFormat, read_tree, write_tree};
//!
//! let tree = read_tree("S(NP(she) VP(runs))")?;
//! assert_eq!(write_tree(&tree, TreeFormat::Brackets), "(S (NP she) (VP runs))");
//! # Ok::<(), treelab::text::Diagnostic>(())
//! ```

mod decode;
mod decoding;
mod diagnostic;
pub(crate) mod faults;
mod form;
pub(crate) mod heading;
mod lines;
pub(crate) mod sentence;
mod spellings;
mod trees;
mod verbatim;
mod words;

pub(crate) use decode::normalize;
pub use decode::{DecodeError, Decoded, decode};
pub(crate) use decoding::Decoding;
pub use diagnostic::{Diagnostic, Parsed, Severity, Span};
pub(crate) use form::{Form, decode_with_form};
pub(crate) use lines::{LineIndex, located};
pub(crate) use spellings::Spellings;
pub(crate) use trees::{
    DependencyView, Dialect, Found, Lexer, Notation, Position, Recognised, Scanner, Token, Tokens,
    WordOrder, Written, is_xml_text, latex_letters, only, read_rule_tree, start_of_comments,
    tree_id, write_label, write_subtree,
};
pub use trees::{ReadTree, TreeFormat, TreeReader, read_tree, read_trees, write_tree};
pub(crate) use verbatim::Encoder;
pub(crate) use words::{check_word_count, is_space};
