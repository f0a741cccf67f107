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

mod antichains;
mod automaton;
mod blame;
mod construction;
mod context;
mod determinize;
mod expression;
mod grammar;
mod inclusion;
mod index;
mod language;
mod logic;
mod minimize;
mod operations;
mod partition;
mod patterns;
mod product;
mod profiles;
mod pumping;
mod read;
mod run;
mod runs;
mod sizes;
mod subsets;
mod timbuk;
mod top_down;
mod unranked;
mod witnesses;

pub use automaton::{Automaton, StateId, Transition};
pub(crate) use automaton::{MAX_RULES, Rule, RuleId, SymbolId};
pub(crate) use construction::{Construction, Reason, Steps};
pub(crate) use context::{Context, HOLE};
pub(crate) use expression::{Elimination, Expression, Operator};
pub use grammar::Unwritable;
pub use inclusion::Difference;
pub(crate) use logic::{Connective, Finding, Formula};
pub(crate) use minimize::{Refinement, Split};
pub(crate) use operations::Usefulness;
pub(crate) use patterns::{LeastSets, Matcher, Pattern};
pub(crate) use profiles::Profiler;
pub(crate) use pumping::Pump;
use read::Syntax;
pub(crate) use read::{Formalism, Source};
pub(crate) use run::Choice;
pub use run::{Run, Verdict};
pub(crate) use sizes::Size;
pub(crate) use subsets::{Conjunction, SetId};
pub(crate) use top_down::Descent;
pub(crate) use unranked::{Reading, Unranked};
pub(crate) use witnesses::Witnesses;
