//! What a transducer does to a whole language: its image, its preimage, and type checking.
//!
//! All three start from a `pairing` of the transducer's states with an automaton's, along one side of
//! the rules. Weights play no part, except that a rule of weight zero is never used.
//!
//! ```
//! use treelab::automata::Automaton;
//! use treelab::limits::Budget;
//! use treelab::xtop::{Semiring, Transducer};
//!
//! let mirror = Transducer::parse("h(f(x1, x2)) = f(x2, x1)\n h(a) = a").into_result()?;
//! let combs = Automaton::parse("Comb -> a | f(a, Comb)").into_result()?;
//! let found = mirror.typecheck(&combs, &combs, Semiring::Real, &mut Budget::default())?.unwrap();
//! assert_eq!(found.to_string(), "f(a f(a a)) gives f(f(a a) a)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod copies;
mod image;
mod pairing;
mod partners;
mod preimage;
mod typecheck;

pub(crate) use image::Image;
pub(crate) use pairing::{Pairing, Side};
pub(crate) use preimage::Preimage;
pub use typecheck::Counterexample;

use super::domain::Alphabet;
use crate::automata::{Automaton, Matcher, Pattern};
use crate::limits::{Budget, LimitReached};
use crate::tree::Tree;
use crate::xtop::error::Source;
use crate::xtop::term::Node;
use crate::xtop::{Error, Semiring, Transducer, unquoted};

impl Transducer {
    fn check_for_languages(&self) -> Result<Source<'_>, Error> {
        let source = Source { transducer: self, place: 0 };
        source.check_makes_trees("an automaton reads trees; to find the trees of one sentence, run the transducer backward")?;
        Ok(source)
    }

    fn pattern(&self, side: &[Node], matcher: &Matcher) -> Pattern {
        matcher.pattern(side.iter().map(|&node| match node {
            Node::Symbol(symbol, _) => Some((self.spelling().label(symbol), node.arity())),
            _ => None,
        }))
    }

    /// The symbols on both sides of the rules, and those of `language`.
    fn alphabet_with(&self, language: &Automaton) -> Alphabet {
        let written =
            self.rules.iter().flat_map(|rule| &rule.right).filter_map(|&node| match node {
                Node::Symbol(symbol, _) => Some((self.symbols.name(symbol).clone(), node.arity())),
                _ => None,
            });
        let named = language.shapes().map(|(label, arity)| (self.spelling().name(label), arity));
        self.alphabet(written.chain(named))
    }

    /// A smallest tree of `language` that has no output, as the rules spell it.
    pub(crate) fn smallest_unread(
        &self,
        language: &Automaton,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Option<Tree>, LimitReached> {
        let domain = self.domain_over(self.alphabet_with(language), "domain", semiring, budget)?;
        Ok(language.counterexample(&domain, budget)?.map(|tree| self.spelling().named(&tree)))
    }

    /// The automaton of all trees over the symbols of the rules.
    pub(crate) fn all_trees(&self) -> Automaton {
        let mut all = Automaton::new("all");
        let any = all.state("any");
        all.set_final(any);
        for (name, arities) in self.alphabet_with(&all) {
            let own = self.symbols.get(&name).map(|symbol| self.spelling().label(symbol).clone());
            let label = own.unwrap_or_else(|| unquoted(&name));
            arities.into_iter().for_each(|arity| all.add_rule(&label, &vec![any; arity], any));
        }
        all
    }
}
