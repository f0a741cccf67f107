//! Weighted extended top-down tree transducers (XTOPs), in Tiburon's formats or the paper's:
//! application through packed forests, parsing, composition, and what they do to whole languages.
//!
//! The first transducer here drops a word and the second moves a participle, as in Figure 2 of
//! Lagoutte, Braune, Quernheim and Maletti, *Composing extended top-down tree transducers* (2012).
//!
//! ```
//! use treelab::limits::Budget;
//! use treelab::xtop::{Semiring, Transducer};
//!
//! let drop = "p
//!     p.RC(that C(x0: x1:)) -> C(p.x0 p.x1) # 0.5
//!     p.VP(x0: x1: x2:) -> VP(p.x0 p.x1 p.x2)
//!     p.word -> word";
//! let reorder = "q
//!     q.C(x0: VP(x1: x2: x3:)) -> C(q.x0 VP(q.x1 q.x3 q.x2)) # 0.5
//!     q.word -> Wort";
//! let [drop, reorder] = [drop, reorder].map(|text| Transducer::parse(text).into_result());
//!
//! let both = drop?.compose(&reorder?, Semiring::Real, &mut Budget::default())?;
//! let rules = both.transducer().to_string();
//! assert!(rules.contains("<q,p>.RC(that C(x0: x1:)) -> C(<q,p>.x0 <q',p>.x1) # 0.25"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod algorithms;
mod error;
mod read;
mod rule;
mod semiring;
mod spelling;
pub(crate) mod term;
mod transducer;
mod transitions;
mod write;

pub use algorithms::cascade::Cascade;
pub(crate) use algorithms::chart::Chart;
pub use algorithms::compose::Composition;
pub use algorithms::equivalence::Equivalence;
pub use algorithms::forest::{Distinct, Forest, Output, Sampler};
pub(crate) use algorithms::forest::{Miss, Stuck, Sum, Weighing, nearest};
pub use algorithms::languages::Counterexample;
pub use algorithms::properties::Property;
pub use error::Error;
pub(crate) use read::sentence::{sentences, words_of};
pub use semiring::Semiring;
pub(crate) use semiring::show_weight;
pub(crate) use spelling::unquoted;
pub(crate) use transducer::RuleId;
use transducer::Size;
pub use transducer::{Grammar, Transducer};
pub use transitions::{BuildError, Part, Transition};
pub use write::Notation;
pub(crate) use write::{term_text, tree_text, write_term};

pub(crate) use rule::Rule;

/// The most rule uses and calls in one [`Forest`].
pub(crate) const MAX_FOREST_SIZE: usize = 8_000_000;
/// The most nodes in the results for one input, and in the candidates kept to find them.
pub(crate) const MAX_RESULT_SIZE: usize = 24_000_000;
