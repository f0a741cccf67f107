//! String-tree correspondence grammars, after Zaharin (1987): one set of rules that analyses
//! sentences into trees and generates sentences from trees.
//!
//! ```
//! use treelab::limits::Budget;
//! use treelab::stcg::Grammar;
//! use treelab::text::read_tree;
//!
//! let grammar = Grammar::parse(
//!     "S1: 2:a 3:b 4:c ~ (S 2:a 3:b 4:c)
//!      S2: 2:a ?X 3:b ?Y 4:c ?Z ~ (S 2:a 3:b 4:c (5:S $F))
//!        where ?X ?Y ?Z ~ 5 by S1(2, 3, 4) | S2(2 ?X, 3 ?Y, 4 ?Z)",
//! )
//! .into_result()?;
//! let tree = read_tree("(S a b c (S a b c))")?;
//!
//! let analyses = grammar.analyse("a a b b c c", 10, &mut Budget::default())?;
//! let analysis = &analyses.found()[0];
//! assert_eq!(analysis.tree(), &tree);
//! assert_eq!(analysis.words_of(tree.at("4").unwrap()), [1, 3, 5]);
//!
//! let sentences = grammar.generate(&tree, 10, &mut Budget::default())?;
//! assert_eq!(sentences.found()[0].sentence(), "a a b b c c");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Both directions go through the same three stages. `chart` tables the goals from the top down,
//! cutting up the sentence (`analysis`) or the tree (`generation`). `values` builds a few trees for
//! each goal from the bottom up. `replay` links the nodes and words of those that are asked for.

mod analysis;
mod answer;
mod chart;
mod explain;
mod generation;
mod grammar;
mod matching;
mod notation;
mod profile;
mod repair;
mod replay;
mod rivals;
mod search;
mod store;
mod suspects;
mod values;

pub(crate) use answer::Use;
pub use answer::{Answer, Answers};
pub(crate) use explain::Explanation;
pub use grammar::Grammar;
pub(crate) use grammar::{Call, Element, Kind, Rule};
pub(crate) use notation::looks_like_grammar;
pub(crate) use repair::Repair;
