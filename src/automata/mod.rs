//! Finite tree automata: bottom-up, nondeterministic, with epsilon rules.
//!
//! ```
//! use treelab::automata::Automaton;
//! use treelab::limits::Budget;
//! use treelab::text::{TreeFormat, read_tree, write_tree};
//!
//! let even = Automaton::parse("Final States e\n zero -> e\n s(e) -> o\n s(o) -> e").into_result()?;
//! let small = Automaton::parse("Final States a c\n zero -> a\n s(a) -> b\n s(b) -> c").into_result()?;
//! let budget = &mut Budget::default();
//!
//! let two = read_tree("s(s(zero))")?;
//! assert!(even.run(&two, budget)?.is_accepted());
//! assert!(small.is_included_in(&even, budget)?);
//!
//! let four = even.counterexample(&small, budget)?.unwrap();
//! assert_eq!(write_tree(&four, TreeFormat::Terms), "s(s(s(s(zero))))");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algorithms;
mod automaton;
mod expression;
mod logic;
mod read;
mod unranked;
mod write;

pub(crate) use algorithms::construction::{Construction, Reason, Steps};
pub(crate) use algorithms::context::{Context, HOLE};
pub use algorithms::inclusion::Difference;
pub(crate) use algorithms::minimize::{Refinement, Split};
pub(crate) use algorithms::operations::Usefulness;
pub(crate) use algorithms::patterns::{LeastSets, Matcher, Pattern};
pub(crate) use algorithms::profiles::Profiler;
pub use algorithms::pumping::Pump;
pub(crate) use algorithms::run::Choice;
pub use algorithms::run::{Run, Verdict};
pub(crate) use algorithms::sizes::Size;
pub(crate) use algorithms::subsets::{Conjunction, SetId};
pub use algorithms::top_down::TopDown;
pub(crate) use algorithms::witnesses::Witnesses;
pub use automaton::{Automaton, StateId, Transition};
pub(crate) use automaton::{MAX_RULES, Rule, RuleId, SymbolId};
pub(crate) use expression::{Elimination, Expression, Operator};
pub(crate) use logic::{Connective, Finding, Formula};
use read::Syntax;
pub(crate) use read::{Formalism, Source};
pub(crate) use unranked::{Reading, Unranked};
pub use write::grammar::Unwritable;
