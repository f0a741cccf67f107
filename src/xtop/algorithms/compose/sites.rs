//! Definition 2: whether a left side of N is compatible with M.

use super::overlay::{Meeting, Overlay, overlay};
use super::steps::{Site, Step, Trace};
use crate::collections::{IndexMap, IndexSet};
use crate::limits::{Budget, LimitReached};
use crate::tree::Symbol;
use crate::xtop::algorithms::sieve::{Sieve, look};
use crate::xtop::term;
use crate::xtop::term::Node;
use crate::xtop::{Rule, Size, Transducer};

/// The distinct subtrees of the left sides of M reversed.
pub(super) struct Sites {
    subtrees: IndexSet<Vec<Node>>,
    /// Where each subtree first occurs.
    places: Vec<Site>,
    by_root: IndexMap<(Symbol, u32), Sieve<usize>>,
}

pub(super) enum Verdict {
    /// With a place where the left side fits, if there is one.
    Compatible(Option<Site>),
    Clash(Site, Meeting),
}

impl Sites {
    pub fn new(
        first: &Transducer,
        usable: impl Fn(&Rule) -> bool,
        trace: &mut Trace,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        let mut subtrees = IndexSet::default();
        let mut places = Vec::new();
        let mut size = Size::default();
        let mut by_root = IndexMap::<_, Vec<_>>::default();
        for (rule, forward) in first.numbered_rules().filter(|(_, rule)| usable(rule)) {
            trace.record(|| Step::Reverse(rule));
            // The reversed left side, with all its variables alike.
            let left = term::map_calls(&forward.right, |_, _| Node::Call(Transducer::START, 0));
            for (at, &node) in left.iter().enumerate() {
                let Node::Symbol(symbol, arity) = node else { continue };
                let subtree = term::subterm(&left, at);
                budget.spend(2 + subtree.len())?;
                if !subtrees.contains(subtree) {
                    size.add_nodes(subtree.len())?;
                    by_root.entry((symbol, arity)).or_default().push(places.len());
                    subtrees.insert(subtree.to_vec());
                    places.push(Site { rule, at });
                }
            }
        }
        let sieve =
            |(root, numbers)| (root, Sieve::new(numbers, |number: usize| &subtrees[number]));
        let by_root = by_root.into_iter().map(sieve).collect();
        Ok(Self { subtrees, places, by_root })
    }

    /// The symbols that M writes, with their numbers of children.
    pub fn roots(&self) -> impl Iterator<Item = (Symbol, u32)> {
        self.by_root.keys().copied()
    }

    pub fn check(&self, left: &[Node], budget: &mut Budget) -> Result<Verdict, LimitReached> {
        let Node::Symbol(symbol, arity) = left[0] else { return Ok(Verdict::Compatible(None)) };
        let shallow = left[1..].iter().all(|&node| node == Node::Var(None));
        let sieve = self.by_root.get(&(symbol, arity));
        let mut fit = None;
        for &number in
            sieve.into_iter().flat_map(|sieve| sieve.candidates(|path| look(left, path))).flatten()
        {
            let (site, output) = (self.places[number], &self.subtrees[number]);
            budget.spend(2 + output.len() / 2)?;
            match overlay(output, left) {
                Overlay::Overhangs(meeting) => return Ok(Verdict::Clash(site, meeting)),
                Overlay::Fits if shallow => return Ok(Verdict::Compatible(Some(site))),
                Overlay::Fits => fit = fit.or(Some(site)),
                Overlay::Differs => {}
            }
        }
        Ok(Verdict::Compatible(fit))
    }
}
