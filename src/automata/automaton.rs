//! The automaton itself: states, a ranked alphabet and rules.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::algorithms::index::Index;
use crate::collections::{HashSet, IndexSet, index_type};
use crate::limits::LimitReached;
use crate::prose::counted;
use crate::tree::{Label, composed};

/// The most states in an automaton, read or made.
pub(crate) const MAX_STATES: usize = 500_000;
/// The most rules in an automaton, read or made.
pub(crate) const MAX_RULES: usize = 2_000_000;
/// The most children in all the rules of an automaton together.
pub(crate) const MAX_CHILDREN: usize = 8_000_000;

index_type!(
    /// A state of one [`Automaton`].
    pub StateId
);
index_type!(
    /// A name and an arity in one automaton's alphabet.
    pub(crate) SymbolId
);
index_type!(
    /// A rule's place in its automaton.
    pub(crate) RuleId
);

/// `symbol(children) -> target`. An epsilon rule has no symbol and one child.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule<'a> {
    pub symbol: Option<SymbolId>,
    pub children: &'a [StateId],
    pub target: StateId,
}

/// One rule of an [`Automaton`]: `symbol(children) -> target`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Transition<'a> {
    /// `None` in an epsilon rule, which has one child.
    pub symbol: Option<&'a str>,
    /// The states of the node's children.
    pub children: &'a [StateId],
    /// The state that the node can then take.
    pub target: StateId,
}

#[derive(Clone, Copy, Debug)]
struct StoredRule {
    symbol: Option<SymbolId>,
    /// Its children end here in `Automaton::children`, and start where the rule before ends.
    end: u32,
    target: StateId,
}

/// A symbol to look up without copying its name. It hashes as the pair does.
#[derive(Hash)]
struct Wanted<'a>(&'a str, usize);

impl indexmap::Equivalent<(Label, usize)> for Wanted<'_> {
    fn equivalent(&self, (name, arity): &(Label, usize)) -> bool {
        self.1 == *arity && self.0 == name
    }
}

/// A nondeterministic bottom-up tree automaton with epsilon rules. It displays as Timbuk.
/// One that was read as unranked takes trees as they are, but its rules are those of a binary encoding.
///
/// Any names and rules make a valid automaton, so building one gives no errors. A [`StateId`] is an
/// index into the automaton that gave it out: with another's, methods may panic.
///
/// ```
/// use treelab::automata::Automaton;
///
/// let mut chains = Automaton::new("Chains");
/// let q = chains.state("q");
/// chains.add_rule("the end", &[], q);
/// chains.add_rule("link", &[q], q);
/// chains.set_final(q);
/// assert!(chains.to_string().ends_with("\"the end\" -> q\nlink(q) -> q\n"));
/// ```
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(super) name: Label,
    states: IndexSet<Label>,
    finals: Vec<bool>,
    /// One name at two arities is two symbols.
    symbols: IndexSet<(Label, usize)>,
    rules: Vec<StoredRule>,
    children: Vec<StateId>,
    /// If it reads unranked trees by their [encodings](super::unranked), how many of the first states
    /// can be those of whole nodes.
    pub(super) node_states: Option<usize>,
    /// Made when first needed, and dropped when a state or rule is added.
    index: OnceLock<Index>,
}

impl Automaton {
    /// An automaton with no states, which accepts nothing.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            states: IndexSet::default(),
            finals: Vec::new(),
            symbols: IndexSet::default(),
            rules: Vec::new(),
            children: Vec::new(),
            node_states: None,
            index: OnceLock::new(),
        }
    }

    /// The state called `name`, which is added if it is new.
    pub fn state(&mut self, name: &str) -> StateId {
        self.find_state(name).unwrap_or_else(|| {
            self.index.take();
            self.finals.push(false);
            StateId::new(self.states.insert_full(name.into()).0)
        })
    }

    /// Makes `state` final.
    pub fn set_final(&mut self, state: StateId) {
        self.finals[state.index()] = true;
    }

    /// Adds the rule `symbol(children) -> target`.
    pub fn add_rule(&mut self, symbol: &str, children: &[StateId], target: StateId) {
        let symbol = self.symbol(symbol, children.len());
        self.push(Some(symbol), children.iter().copied(), target);
    }

    /// Lets every node that can take `from` take `to` as well.
    pub fn add_epsilon(&mut self, from: StateId, to: StateId) {
        self.push(None, [from], to);
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The number of rules, epsilon rules included.
    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    /// The states, in the order they were added.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        (0..self.states.len()).map(StateId::new)
    }

    /// The rules, in the order they were added.
    ///
    /// ```
    /// use treelab::automata::Automaton;
    ///
    /// let even = Automaton::parse("Final States e\n zero -> e\n s(e) -> o\n s(o) -> e").into_result()?;
    /// let into_final = even.transitions().filter(|rule| even.is_final(rule.target));
    /// let shapes: Vec<_> = into_final.map(|rule| (rule.symbol, rule.children.len())).collect();
    /// assert_eq!(shapes, [(Some("zero"), 0), (Some("s"), 1)]);
    /// let names: Vec<_> = even.states().map(|state| even.state_name(state)).collect();
    /// assert_eq!(names, ["e", "o"]);
    /// # Ok::<(), treelab::text::Diagnostic>(())
    /// ```
    pub fn transitions(&self) -> impl ExactSizeIterator<Item = Transition<'_>> {
        self.rules().map(|(_, Rule { symbol, children, target })| Transition {
            symbol: symbol.map(|symbol| self.symbol_name(symbol).as_str()),
            children,
            target,
        })
    }

    /// The name of `state`.
    pub fn state_name(&self, state: StateId) -> &str {
        &self.states[state.index()]
    }

    /// Whether a tree whose root can take `state` is accepted.
    pub fn is_final(&self, state: StateId) -> bool {
        self.finals[state.index()]
    }

    /// Whether there is no epsilon rule, and no left side with two targets.
    pub fn is_deterministic(&self) -> bool {
        let (mut rules, mut left_sides) = (HashSet::default(), HashSet::default());
        self.rules().all(|(_, rule)| {
            rule.symbol.is_some()
                && (!rules.insert(rule) || left_sides.insert((rule.symbol, rule.children)))
        })
    }

    /// A new state called `name`, with a number after it if that name is taken.
    pub(crate) fn fresh_state(&mut self, name: &str) -> StateId {
        let mut unused = name.to_owned();
        if self.states.contains(name) {
            unused.push('\'');
        }
        while self.states.contains(unused.as_str()) {
            unused = format!("{unused}{}", self.states.len());
        }
        self.state(&unused)
    }

    /// The symbol of this name and arity, which joins the alphabet if it is new.
    pub(crate) fn symbol(&mut self, name: &str, arity: usize) -> SymbolId {
        self.find_symbol(name, arity)
            .unwrap_or_else(|| SymbolId::new(self.symbols.insert_full((name.into(), arity)).0))
    }

    pub(crate) fn find_state(&self, name: &str) -> Option<StateId> {
        self.states.get_index_of(&*composed(name)).map(StateId::new)
    }

    pub(crate) fn find_symbol(&self, name: &str, arity: usize) -> Option<SymbolId> {
        self.symbols.get_index_of(&Wanted(&composed(name), arity)).map(SymbolId::new)
    }

    pub(crate) fn symbol_name(&self, symbol: SymbolId) -> &Label {
        &self.symbols[symbol.index()].0
    }

    pub(crate) fn arity(&self, symbol: SymbolId) -> usize {
        self.symbols[symbol.index()].1
    }

    pub(crate) fn final_states(&self) -> impl Iterator<Item = StateId> {
        self.states().filter(|&state| self.is_final(state))
    }

    pub(crate) fn symbols(&self) -> impl ExactSizeIterator<Item = SymbolId> + use<> {
        (0..self.symbols.len()).map(SymbolId::new)
    }

    #[inline]
    pub(crate) fn rule(&self, id: RuleId) -> Rule<'_> {
        let start = id.index().checked_sub(1).map_or(0, |before| self.rules[before].end);
        let StoredRule { symbol, end, target } = self.rules[id.index()];
        Rule { symbol, children: &self.children[start as usize..end as usize], target }
    }

    pub(crate) fn rules(&self) -> impl ExactSizeIterator<Item = (RuleId, Rule<'_>)> + Clone {
        (0..self.rules.len()).map(RuleId::new).map(|id| (id, self.rule(id)))
    }

    pub(super) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self))
    }

    pub(super) fn push(
        &mut self,
        symbol: Option<SymbolId>,
        children: impl IntoIterator<Item = StateId>,
        target: StateId,
    ) {
        self.index.take();
        self.children.extend(children);
        self.rules.push(StoredRule { symbol, end: self.children.len() as u32, target });
    }

    pub(super) fn reserve(&mut self, rules: usize, children: usize) {
        self.rules.reserve(rules);
        self.children.reserve(children);
    }

    /// An automaton with the same name and alphabet, and nothing else.
    pub(super) fn blank_copy(&self) -> Self {
        let node_states = self.node_states.map(|_| usize::MAX);
        Self { symbols: self.symbols.clone(), node_states, ..Self::new(&self.name) }
    }

    /// Calls the states `q0`, `q1` and so on.
    pub(crate) fn number_states(&mut self) {
        self.states = (0..self.states.len()).map(|number| format!("q{number}").into()).collect();
    }

    /// Adds the symbols of `other` to the alphabet, and returns their ids here.
    pub(crate) fn adopt_alphabet(&mut self, other: &Self) -> Vec<SymbolId> {
        other.symbols.iter().map(|(name, arity)| self.symbol(name, *arity)).collect()
    }

    /// The same automaton with the new labels that `rename` gives, unless it has those already.
    pub(crate) fn relabelled(&self, rename: impl Fn(&Label) -> Option<Label>) -> Cow<'_, Self> {
        let renamed = |(name, arity): &(Label, usize)| {
            let new = rename(name).filter(|new| self.find_symbol(new, *arity).is_none());
            (new.unwrap_or_else(|| name.clone()), *arity)
        };
        let symbols = IndexSet::from_iter(self.symbols.iter().map(renamed));
        if symbols.iter().eq(&self.symbols) {
            Cow::Borrowed(self)
        } else {
            Cow::Owned(Self { symbols, ..self.clone() })
        }
    }

    pub(super) fn swap_finals(&mut self) {
        self.finals.iter_mut().for_each(|is_final| *is_final = !*is_final);
    }

    /// For each of this automaton's symbols, the same symbol in `other`.
    pub(super) fn symbols_in(&self, other: &Self) -> Vec<Option<SymbolId>> {
        self.symbols.iter().map(|(name, arity)| other.find_symbol(name, *arity)).collect()
    }

    /// Fails once the automaton has outgrown a limit.
    pub(crate) fn check_size(&self) -> Result<(), LimitReached> {
        check_size(self.states.len(), self.rules.len(), self.children.len())
            .map_err(|limit| self.stopped(limit))
    }

    /// Adds to `limit` how far the construction of this automaton got.
    pub(crate) fn stopped(&self, limit: LimitReached) -> LimitReached {
        let (states, rules) = (self.states.len(), self.rules.len());
        limit.after(format!("{} and {} so far", counted(states, "state"), counted(rules, "rule")))
    }
}

/// Fails if an automaton of this size would be past a limit.
pub(super) fn check_size(states: usize, rules: usize, children: usize) -> Result<(), LimitReached> {
    if states > MAX_STATES {
        Err(LimitReached::new(MAX_STATES, "states in one automaton"))
    } else if rules > MAX_RULES {
        Err(LimitReached::new(MAX_RULES, "rules in one automaton"))
    } else if children > MAX_CHILDREN {
        Err(LimitReached::new(MAX_CHILDREN, "children in the rules of one automaton"))
    } else {
        Ok(())
    }
}
