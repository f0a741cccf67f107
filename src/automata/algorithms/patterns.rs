//! Runs an automaton over patterns: trees with holes, such as the sides of a transducer's rules.

use smallvec::SmallVec;

use super::subsets::{SetId, Subsets};
use crate::automata::{Automaton, RuleId, StateId, SymbolId};
use crate::collections::{HashMap, IndexSet};
use crate::limits::{Budget, LimitReached};
use crate::tree::Label;

/// The most states in all the ways to fill the holes of one pattern.
const MAX_FILLINGS: usize = 8_000_000;

/// Several sets, none of which holds another.
pub(crate) type LeastSets = SmallVec<[SetId; 4]>;

#[derive(Clone, Copy)]
enum Piece {
    /// With its number of children. The automaton may lack it.
    Symbol(Option<SymbolId>, usize),
    Hole,
}

/// In preorder, and in the symbols of one automaton.
pub(crate) struct Pattern(Vec<Piece>);

pub(crate) struct Matcher<'a> {
    automaton: &'a Automaton,
    subsets: Subsets<'a>,
    /// The rules by their target and symbol.
    into: HashMap<(StateId, Option<SymbolId>), Vec<RuleId>>,
}

impl<'a> Matcher<'a> {
    pub const NO_STATES: SetId = Subsets::EMPTY;

    pub fn new(automaton: &'a Automaton) -> Self {
        let mut into = HashMap::<_, Vec<_>>::default();
        for (id, rule) in automaton.rules() {
            into.entry((rule.target, rule.symbol)).or_default().push(id);
        }
        Self { automaton, subsets: Subsets::new(automaton), into }
    }

    /// `nodes` has the label and the number of children of each node in preorder, or `None` for a hole.
    pub fn pattern<'l>(&self, nodes: impl Iterator<Item = Option<(&'l Label, usize)>>) -> Pattern {
        let mut pieces = Vec::new();
        for node in nodes {
            let known = |(name, arity): (Label, _)| {
                Piece::Symbol(self.automaton.find_symbol(&name, arity), arity)
            };
            match node {
                Some((label, arity)) => {
                    pieces.extend(self.automaton.symbols_for(label, arity).map(known))
                }
                None => pieces.push(Piece::Hole),
            }
        }
        Pattern(pieces)
    }

    pub fn states(&self, set: SetId) -> &[StateId] {
        self.subsets.states(set)
    }

    /// `states` is sorted, and closed under epsilon rules.
    pub fn set(&mut self, states: Vec<StateId>) -> Result<SetId, LimitReached> {
        self.subsets.intern_states(states)
    }

    pub fn contains(&self, set: SetId, state: StateId) -> bool {
        self.subsets.contains(set, state)
    }

    pub fn is_subset(&self, small: SetId, large: SetId) -> bool {
        self.subsets.is_subset(small, large)
    }

    pub fn accepts(&self, set: SetId) -> bool {
        self.subsets.accepts(set)
    }

    /// The states that each piece can take, root first, if the holes can take those in `holes`.
    pub fn climb(
        &mut self,
        pattern: &Pattern,
        holes: &[SetId],
        budget: &mut Budget,
    ) -> Result<Vec<SetId>, LimitReached> {
        budget.spend(2 * pattern.0.len())?;
        let (mut sets, mut below, mut holes) = (Vec::new(), Vec::new(), holes.iter().rev());
        for &piece in pattern.0.iter().rev() {
            let set = match piece {
                Piece::Hole => *holes.next().expect("each hole has a set"),
                Piece::Symbol(symbol, arity) => {
                    let children = below.drain(below.len() - arity..).rev();
                    symbol.map_or(Ok(Self::NO_STATES), |symbol| {
                        self.subsets.above(symbol, children, budget)
                    })?
                }
            };
            below.push(set);
            sets.push(set);
        }
        sets.reverse();
        Ok(sets)
    }

    /// Every way to give the holes states from which a run reaches `target` at the root. `sets` is
    /// from [`Self::climb`], and keeps the search out of dead ends.
    pub fn fillings(
        &self,
        pattern: &Pattern,
        sets: &[SetId],
        target: StateId,
        budget: &mut Budget,
    ) -> Result<Vec<Vec<StateId>>, LimitReached> {
        // A way so far: the states of the holes passed, and a stack of those wanted of the pieces to come.
        let start = self.contains(sets[0], target).then(|| (Vec::new(), vec![target]));
        let mut ways = IndexSet::from_iter(start);
        for (at, &piece) in pattern.0.iter().enumerate() {
            let below = pattern.children(at);
            for (mut holes, mut wanted) in std::mem::take(&mut ways) {
                let state = wanted.pop().expect("a state is wanted of each piece");
                let Piece::Symbol(symbol, _) = piece else {
                    holes.push(state);
                    ways.insert((holes, wanted));
                    continue;
                };
                for source in self.sources(state, sets[at], budget)? {
                    for &rule in self.into.get(&(source, symbol)).into_iter().flatten() {
                        let children = self.automaton.rule(rule).children;
                        budget.spend(1)?;
                        if children
                            .iter()
                            .zip(&below)
                            .all(|(&state, &at)| self.contains(sets[at], state))
                        {
                            budget.spend(8 + pattern.0.len())?;
                            let wanted =
                                wanted.iter().chain(children.iter().rev()).copied().collect();
                            ways.insert((holes.clone(), wanted));
                        }
                    }
                }
                if ways.len() * (pattern.0.len() + 16) > MAX_FILLINGS {
                    return Err(LimitReached::new(
                        MAX_FILLINGS,
                        "states in the ways to match one rule",
                    ));
                }
            }
        }
        Ok(ways.into_iter().map(|(holes, _)| holes).collect())
    }

    /// `state`, and those within `set` from which epsilon rules lead to it.
    fn sources(
        &self,
        state: StateId,
        set: SetId,
        budget: &mut Budget,
    ) -> Result<IndexSet<StateId>, LimitReached> {
        let (mut sources, mut done) = (IndexSet::from_iter([state]), 0);
        while let Some(&state) = sources.get_index(done) {
            let rules = self.into.get(&(state, None)).map_or(&[][..], Vec::as_slice);
            budget.spend(4 + rules.len())?;
            let from = rules.iter().map(|&rule| self.automaton.rule(rule).children[0]);
            sources.extend(from.filter(|&from| self.contains(set, from)));
            done += 1;
        }
        Ok(sources)
    }

    /// The least sets of states that the root can have, if each hole has one of its `choices`.
    pub fn outcomes(
        &mut self,
        pattern: &Pattern,
        choices: &[&LeastSets],
        budget: &mut Budget,
    ) -> Result<LeastSets, LimitReached> {
        let (mut below, mut choices) = (Vec::<LeastSets>::new(), choices.iter().rev());
        for &piece in pattern.0.iter().rev() {
            let mut sets = LeastSets::new();
            match piece {
                Piece::Hole => sets.clone_from(choices.next().expect("each hole has choices")),
                Piece::Symbol(None, _) => sets.push(Self::NO_STATES),
                Piece::Symbol(Some(symbol), 0) => {
                    sets.push(self.subsets.above(symbol, [], budget)?)
                }
                Piece::Symbol(Some(symbol), arity) => {
                    let mut children = below.iter().rev().take(arity);
                    let mut fittings = IndexSet::default();
                    for &set in children.next().into_iter().flatten() {
                        fittings.insert(self.subsets.start(symbol, 0, set, budget)?);
                    }
                    for (position, child) in (1..).zip(children) {
                        budget.spend(2 * fittings.len() * child.len())?;
                        for fitting in std::mem::take(&mut fittings) {
                            for &set in child {
                                fittings
                                    .insert(self.subsets.narrow(fitting, position, set, budget)?);
                            }
                        }
                    }
                    for fitting in fittings {
                        let set = self.subsets.finish(fitting, budget)?;
                        self.add_least(&mut sets, set);
                    }
                }
            }
            budget.spend(8)?;
            below.truncate(below.len() - piece.arity());
            below.push(sets);
        }
        Ok(below.pop().unwrap_or_default())
    }

    /// Adds `set` unless one within it is there. Says whether it did.
    pub fn add_least(&self, sets: &mut LeastSets, set: SetId) -> bool {
        let is_new = !sets.iter().any(|&known| self.is_subset(known, set));
        if is_new {
            sets.retain(|known| !self.is_subset(set, *known));
            sets.push(set);
        }
        is_new
    }
}

impl Piece {
    fn arity(self) -> usize {
        match self {
            Self::Symbol(_, arity) => arity,
            Self::Hole => 0,
        }
    }
}

impl Pattern {
    /// Where each child of the piece at `at` starts.
    fn children(&self, at: usize) -> Vec<usize> {
        let (mut starts, mut next) = (Vec::new(), at + 1);
        for child in 0..self.0[at].arity() {
            let mut missing = usize::from(child > 0);
            while missing > 0 {
                missing = missing + self.0[next].arity() - 1;
                next += 1;
            }
            starts.push(next);
        }
        starts
    }
}
