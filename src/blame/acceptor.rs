//! A tree automaton with just enough in it to stand for the rules of any engine.

use crate::collections::{HashMap, index_type};
use crate::tree::{Symbol, Symbols};

index_type!(pub(crate) State);

impl State {
    /// A tree that has this state is accepted.
    pub const START: Self = Self::new(0);
    /// Every tree has this state, unread.
    pub const ANY: Self = Self::new(1);
}

/// A node with this label, whose children have these states, has the state `target`.
#[derive(Clone, Debug)]
pub(super) struct Transition {
    /// `None` takes any label.
    pub label: Option<Symbol>,
    /// `None` takes any children, unread.
    pub children: Option<Box<[State]>>,
    pub target: State,
}

/// What a node must have for a transition to be tried, so that a lexicon is never scanned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Label,
    Arity(usize),
    Child { arity: usize, position: usize, state: State },
}

/// A node that has all of `premises` has `target` too.
#[derive(Clone, Debug)]
pub(super) struct Implication {
    pub premises: Box<[State]>,
    pub target: State,
}

/// The label and the children of a [`Transition`].
type Part = (Option<Symbol>, Option<Box<[State]>>);

/// Positions among the transitions and implications.
#[derive(Clone, Debug, Default)]
pub(super) struct Mentions {
    pub made_by: Vec<usize>,
    pub implied_by: Vec<usize>,
    pub premise_of: Vec<usize>,
}

/// It must accept every tree that the engine does. It may accept more, and then finds no blame
/// for those.
#[derive(Clone, Debug)]
pub(crate) struct Acceptor {
    pub(super) labels: Symbols,
    pub(super) transitions: Vec<Transition>,
    pub(super) implications: Vec<Implication>,
    pub(super) states: Vec<Mentions>,
    pub(super) index: HashMap<(Option<Symbol>, Key), Vec<usize>>,
    /// Whether some transition leaves a subtree unread.
    pub(super) skips: bool,
    parts: HashMap<Part, State>,
    conjunctions: HashMap<Box<[State]>, State>,
}

impl Acceptor {
    /// Past this many rules it would take more memory than an explanation is worth.
    pub const MOST_RULES: usize = 500_000;

    pub fn new() -> Self {
        Self {
            labels: Symbols::default(),
            transitions: Vec::new(),
            implications: Vec::new(),
            states: vec![Mentions::default(); 2],
            index: HashMap::default(),
            skips: false,
            parts: HashMap::default(),
            conjunctions: HashMap::default(),
        }
    }

    pub fn state(&mut self) -> State {
        self.states.push(Mentions::default());
        State::new(self.states.len() - 1)
    }

    /// Adds a [`Transition`].
    pub fn add(&mut self, label: Option<&str>, children: Option<&[State]>, target: State) {
        let label = label.map(|label| self.labels.intern(label));
        let key = children.map_or(Key::Label, |children| {
            let arity = children.len();
            // The newest state is likely to be the rarest.
            match children.iter().zip(0..).filter(|(state, _)| **state != State::ANY).max() {
                Some((&state, position)) => Key::Child { arity, position, state },
                None => Key::Arity(arity),
            }
        });
        self.skips |= children.is_none_or(|children| children.contains(&State::ANY));
        self.index.entry((label, key)).or_default().push(self.transitions.len());
        self.states[target.index()].made_by.push(self.transitions.len());
        self.transitions.push(Transition { label, children: children.map(Box::from), target });
    }

    /// The state of just such nodes, for a part of a larger pattern. Equal parts share one.
    pub fn part(&mut self, label: Option<&str>, children: Option<&[State]>) -> State {
        let key = (label.map(|label| self.labels.intern(label)), children.map(Box::from));
        self.parts.get(&key).copied().unwrap_or_else(|| {
            let state = self.state();
            self.add(label, children, state);
            self.parts.insert(key, state);
            state
        })
    }

    /// Gives `target` to every node that has `premise`.
    pub fn imply(&mut self, premise: State, target: State) {
        match premise {
            State::ANY => self.add(None, None, target),
            _ => self.add_implication([premise].into(), target),
        }
    }

    /// The state of the nodes that have all of `states`.
    pub fn all_of(&mut self, states: &[State]) -> State {
        match *states {
            [] => State::ANY,
            [only] => only,
            _ => self.conjunctions.get(states).copied().unwrap_or_else(|| {
                let state = self.state();
                self.add_implication(states.into(), state);
                self.conjunctions.insert(states.into(), state);
                state
            }),
        }
    }

    fn add_implication(&mut self, premises: Box<[State]>, target: State) {
        let number = self.implications.len();
        premises.iter().for_each(|state| self.states[state.index()].premise_of.push(number));
        self.states[target.index()].implied_by.push(number);
        self.implications.push(Implication { premises, target });
    }

    pub(super) fn making(&self, state: State) -> impl ExactSizeIterator<Item = &Transition> {
        self.states[state.index()].made_by.iter().map(|&transition| &self.transitions[transition])
    }

    pub(super) fn implying(&self, state: State) -> impl Iterator<Item = &[State]> {
        self.states[state.index()]
            .implied_by
            .iter()
            .map(|&implication| &*self.implications[implication].premises)
    }
}
