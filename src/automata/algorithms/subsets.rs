//! The subset automaton, built only as far as it is asked for.
//!
//! A node's set is found one child at a time: `start` keeps the rules that fit one child's set,
//! `narrow` keeps those that also fit another, and `finish` collects their targets. Each answer
//! is remembered, so a node like one seen before costs a look-up for each child.

use super::index::Index;
use crate::automata::{Automaton, RuleId, StateId, SymbolId};
use crate::collections::{HashMap, IndexSet, index_type};
use crate::limits::{Budget, LimitReached};

/// The memory for sets of states and what is remembered about them.
const MAX_MEGABYTES: usize = 300;
/// What a table entry costs beside its contents, in bytes.
const ENTRY_BYTES: usize = 64;
const SKETCH_BITS: usize = 256;

index_type!(
    /// A set of states that is closed under epsilon rules.
    pub(crate) SetId
);
index_type!(
    /// The rules of one symbol that fit the children looked at so far.
    pub(super) Fitting
);

/// A bit for each state, modulo the width. It is the set itself if the automaton is small.
type Sketch = [u64; SKETCH_BITS / 64];

/// A node that takes all of `members` takes `target` too.
pub(crate) struct Conjunction {
    pub members: Vec<StateId>,
    pub target: StateId,
}

pub(super) struct Subsets<'a> {
    automaton: &'a Automaton,
    index: &'a Index,
    /// They close sets as epsilon rules do.
    pub conjunctions: &'a [Conjunction],
    /// Each is sorted.
    sets: IndexSet<Box<[StateId]>>,
    sketches: Vec<Sketch>,
    fittings: IndexSet<Box<[RuleId]>>,
    started: HashMap<(SymbolId, u32, SetId), Fitting>,
    narrowed: HashMap<(Fitting, u32, SetId), Fitting>,
    finished: Vec<Option<SetId>>,
    /// All false between calls.
    marked: Vec<bool>,
    /// Room to collect in, as most lists turn out to be known.
    spare_rules: Vec<RuleId>,
    spare_states: Vec<StateId>,
    bytes: usize,
}

impl<'a> Subsets<'a> {
    pub const EMPTY: SetId = SetId::new(0);
    pub const NO_RULES: Fitting = Fitting::new(0);

    pub fn new(automaton: &'a Automaton) -> Self {
        Self {
            automaton,
            index: automaton.index(),
            conjunctions: &[],
            sets: IndexSet::from_iter([Box::default()]),
            sketches: vec![Sketch::default()],
            fittings: IndexSet::from_iter([Box::default()]),
            started: HashMap::default(),
            narrowed: HashMap::default(),
            finished: vec![Some(Self::EMPTY)],
            marked: vec![false; automaton.state_count()],
            spare_rules: Vec::new(),
            spare_states: Vec::new(),
            bytes: 0,
        }
    }

    pub fn states(&self, set: SetId) -> &[StateId] {
        &self.sets[set.index()]
    }

    /// Every set so far, in the order of their ids.
    pub fn into_sets(self) -> Vec<Box<[StateId]>> {
        self.sets.into_iter().collect()
    }

    pub fn accepts(&self, set: SetId) -> bool {
        self.states(set).iter().any(|&state| self.automaton.is_final(state))
    }

    #[inline]
    pub fn contains(&self, set: SetId, state: StateId) -> bool {
        let bit = state.index() % SKETCH_BITS;
        self.sketches[set.index()][bit / 64] >> (bit % 64) & 1 == 1
            && (self.marked.len() <= SKETCH_BITS || self.states(set).binary_search(&state).is_ok())
    }

    #[inline]
    pub fn is_subset(&self, small: SetId, large: SetId) -> bool {
        let words = self.sketches[small.index()].iter().zip(&self.sketches[large.index()]);
        words.fold(0, |extra, (small, large)| extra | (small & !large)) == 0
            && (self.marked.len() <= SKETCH_BITS
                || small == large
                || self.states(small).iter().all(|&state| self.contains(large, state)))
    }

    /// The set of a node with `symbol` over children with these sets.
    pub fn above(
        &mut self,
        symbol: SymbolId,
        children: impl IntoIterator<Item = SetId>,
        budget: &mut Budget,
    ) -> Result<SetId, LimitReached> {
        let mut children = children.into_iter();
        let mut fitting = self.start(symbol, 0, children.next().unwrap_or(Self::EMPTY), budget)?;
        for (position, set) in (1..).zip(children) {
            fitting = self.narrow(fitting, position, set, budget)?;
        }
        self.finish(fitting, budget)
    }

    /// The rules of `symbol` whose child at `position` is in `set`; for a leaf, all its rules.
    pub fn start(
        &mut self,
        symbol: SymbolId,
        position: u32,
        set: SetId,
        budget: &mut Budget,
    ) -> Result<Fitting, LimitReached> {
        if let Some(&known) = self.started.get(&(symbol, position, set)) {
            return Ok(known);
        }
        let mut rules = std::mem::take(&mut self.spare_rules);
        if self.automaton.arity(symbol) == 0 {
            rules.extend(self.index.leaves_of(symbol).iter().map(|used| used.rule));
        }
        for &state in self.states(set) {
            let uses = self.index.uses_in(state, (Some(symbol), position));
            rules.extend(uses.iter().map(|used| used.rule));
        }
        budget.spend(self.states(set).len() + rules.len())?;
        let fitting = self.intern_rules(rules)?;
        self.started.insert((symbol, position, set), fitting);
        Ok(fitting)
    }

    /// Those of `fitting` whose child at `position` is in `set`.
    pub fn narrow(
        &mut self,
        fitting: Fitting,
        position: u32,
        set: SetId,
        budget: &mut Budget,
    ) -> Result<Fitting, LimitReached> {
        if fitting == Self::NO_RULES {
            return Ok(fitting);
        }
        if let Some(&known) = self.narrowed.get(&(fitting, position, set)) {
            return Ok(known);
        }
        let mut rules = std::mem::take(&mut self.spare_rules);
        let before = &self.fittings[fitting.index()];
        budget.spend(4 + before.len() / 4)?;
        let fits = |&rule: &RuleId| {
            self.contains(set, self.automaton.rule(rule).children[position as usize])
        };
        rules.extend(before.iter().copied().filter(fits));
        let narrower = self.intern_rules(rules)?;
        self.narrowed.insert((fitting, position, set), narrower);
        Ok(narrower)
    }

    /// The targets of `fitting`, and what epsilon rules add to them.
    pub fn finish(&mut self, fitting: Fitting, budget: &mut Budget) -> Result<SetId, LimitReached> {
        if let Some(known) = self.finished[fitting.index()] {
            return Ok(known);
        }
        let set = self.targets(&self.fittings[fitting.index()].clone(), budget)?;
        self.finished[fitting.index()] = Some(set);
        Ok(set)
    }

    /// The targets of `rules`, and what epsilon rules add to them.
    pub fn targets(
        &mut self,
        rules: &[RuleId],
        budget: &mut Budget,
    ) -> Result<SetId, LimitReached> {
        let mut states = std::mem::take(&mut self.spare_states);
        states.clear();
        let (automaton, marked) = (self.automaton, &mut self.marked);
        let add = |states: &mut Vec<StateId>, marked: &mut [bool], target: StateId| {
            if !std::mem::replace(&mut marked[target.index()], true) {
                states.push(target);
            }
        };
        rules.iter().for_each(|&rule| add(&mut states, marked, automaton.rule(rule).target));
        let (mut closed, mut work) = (0, rules.len());
        while let Some(&state) = states.get(closed) {
            let epsilons = self.index.epsilons(state);
            epsilons
                .iter()
                .for_each(|used| add(&mut states, marked, automaton.rule(used.rule).target));
            work += 1 + epsilons.len();
            closed += 1;
            for Conjunction { members, target } in
                if closed == states.len() { self.conjunctions } else { &[] }
            {
                work += 1;
                if members.iter().all(|member| marked[member.index()]) {
                    add(&mut states, marked, *target);
                }
            }
        }
        states.iter().for_each(|state| self.marked[state.index()] = false);
        budget.spend(work)?;
        states.sort_unstable();
        self.intern_states(states)
    }

    /// `states` is sorted, and closed under epsilon rules.
    pub fn intern_states(&mut self, states: Vec<StateId>) -> Result<SetId, LimitReached> {
        if let Some(known) = self.sets.get_index_of(states.as_slice()) {
            self.spare_states = states;
            return Ok(SetId::new(known));
        }
        self.reserve(states.len())?;
        let mut sketch = Sketch::default();
        for bit in states.iter().map(|state| state.index() % SKETCH_BITS) {
            sketch[bit / 64] |= 1 << (bit % 64);
        }
        self.sketches.push(sketch);
        Ok(SetId::new(self.sets.insert_full(states.into()).0))
    }

    fn intern_rules(&mut self, mut rules: Vec<RuleId>) -> Result<Fitting, LimitReached> {
        let known = self.fittings.get_index_of(rules.as_slice());
        self.reserve(if known.is_some() { 0 } else { rules.len() })?;
        let index = known.unwrap_or_else(|| {
            self.finished.push(None);
            self.fittings.insert_full(rules.as_slice().into()).0
        });
        rules.clear();
        self.spare_rules = rules;
        Ok(Fitting::new(index))
    }

    fn reserve(&mut self, ids: usize) -> Result<(), LimitReached> {
        self.bytes += ENTRY_BYTES + ids * size_of::<StateId>();
        if self.bytes > MAX_MEGABYTES << 20 {
            return Err(LimitReached::new(MAX_MEGABYTES, "MB for sets of states"));
        }
        Ok(())
    }
}
