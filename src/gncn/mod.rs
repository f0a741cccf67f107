//! Tree parsing with groups of non-contiguous nodes, after Dras and Han (2004): the cheapest way
//! to cut a tree into the elementary trees of a tree-adjoining grammar.
//!
//! ```
//! use treelab::gncn::{Grammar, Parser};
//! use treelab::{limits::Budget, text::read_tree};
//!
//! let rules = "α1 = (S (A a b) c) @4
//!              β1 = (A A* b) @3";
//! let mut parser = Parser::new(Grammar::parse(rules).into_result()?);
//! let tree = read_tree("(S (A (A (A a b) b) b) c)")?;
//! let parse = parser.parse(&tree, &mut Budget::default())?;
//!
//! let cover = parse.cover().expect("the grammar covers this tree");
//! assert_eq!(cover.cost().to_string(), "10");
//! let groups: Vec<_> = cover.groups().iter().map(|g| (g.name(), g.is_contiguous())).collect();
//! assert_eq!(groups, [("α1", false), ("β1", true), ("β1", true)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod alignment;
mod annotate;
mod blame;
mod chart;
mod compile;
mod cost;
mod count;
mod cover;
mod derivations;
mod estimation;
mod explain;
mod extraction;
mod grammar;
#[cfg(test)]
mod laws;
mod notation;
mod parser;
mod sample;
mod sentence;
mod sources;
mod stack;
mod summary;
mod ties;
mod transfer;

pub(crate) use annotate::{Annotation, Item, State};
pub(crate) use chart::Chart;
pub(crate) use compile::compile;
pub use cost::Cost;
pub use count::Count;
pub use cover::{Cover, Group};
pub(crate) use estimation::Usage;
pub(crate) use explain::{Misfit, why_not};
pub(crate) use extraction::{Extraction, Part, extract};
pub use grammar::Grammar;
pub(crate) use grammar::{Kind, Node, Pattern, PieceId, Role, Rule, RuleId};
pub(crate) use notation::looks_like_grammar;
pub(crate) use parser::Keep;
pub use parser::{Parse, Parser};
pub(crate) use sample::sample;
pub(crate) use sentence::Sentence;
pub(crate) use sources::Spot;
pub(crate) use stack::{Below, StackId};
pub(crate) use summary::{derivations_in_words, summary};
pub(crate) use ties::{Finding, translate};
pub use ties::{Tie, Translation};
pub(crate) use transfer::{Made, transfer};
