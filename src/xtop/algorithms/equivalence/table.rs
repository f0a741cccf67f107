//! Two transducers and an input language as one table of rules that each read one node.
//!
//! A deep left side is cut into states of two kinds. A *checker* writes nothing, and only accepts the
//! subtrees that fit a part of the pattern. A *walker* goes down to a variable, and there writes what the
//! called state writes. So `q.f(g(x0:) a) -> h(p.x0)` becomes a rule of `q` at `f` that demands a checker
//! for `g(…)` of its first child and one for `a` of its second, and writes `h` over a walker to `p`.

use super::Alphabet;
use crate::automata::{Automaton, Matcher};
use crate::collections::{HashMap, IndexSet, index_type};
use crate::limits::{Budget, LimitReached};
use crate::tree::Label;
use crate::xtop::term::{self, Node, StateId};
use crate::xtop::{Rule, RuleId, Semiring, Transducer};

index_type!(
    /// A state of either transducer or of the language, or one that was made for the table.
    pub(super) State
);

/// A label with a number of children, by its place in the [`Alphabet`].
pub(super) type Shape = usize;
/// Up to three positions of children, one in each byte, counted from 1. The lowest byte is the first.
type Path = u32;

/// Which nodes a rule reads.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Test {
    Is(Shape),
    Labelled(Label),
    /// In ascending order. With none, any node will do.
    NoneOf(Vec<Shape>),
}

impl Test {
    pub const ANY: Self = Self::NoneOf(Vec::new());

    pub fn admits(&self, shape: Shape, alphabet: &Alphabet) -> bool {
        match self {
            Self::Is(own) => *own == shape,
            Self::Labelled(label) => alphabet[shape].0 == *label,
            Self::NoneOf(others) => others.binary_search(&shape).is_err(),
        }
    }
}

/// A state with the child that it reads, or with `None` for the node itself.
pub(super) type Call = (Option<usize>, State);

/// A node of a right side, in preorder.
#[derive(Clone, Copy)]
pub(super) enum Written {
    /// By its place in [`Table::outputs`].
    Symbol(usize),
    Call(Call),
}

pub(super) struct Entry {
    pub state: State,
    pub test: Test,
    /// What must accept the node and its children. Total states need not be here, except at the node itself.
    pub demands: Vec<Call>,
    pub right: Vec<Written>,
    pub cost: f64,
    /// The transducer and the rule that it stands for.
    pub origin: Option<(usize, RuleId)>,
    /// Shapes that its checkers demand near the node. They only serve to rule out pairs of entries early.
    pub facts: Vec<(Path, Shape)>,
}

impl Entry {
    pub fn calls(&self) -> impl Iterator<Item = Call> {
        self.right.iter().filter_map(|written| match written {
            Written::Call(call) => Some(*call),
            Written::Symbol(_) => None,
        })
    }
}

/// The entries of one state for one shape. A lexicon has thousands, which differ at one place below.
#[derive(Default)]
struct Group {
    all: Vec<usize>,
    key: Path,
    by_key: HashMap<Option<Shape>, Vec<usize>>,
}

#[derive(Default)]
pub(super) struct Rules {
    pub entries: Vec<usize>,
    /// Those whose test is not [`Test::Is`].
    wild: Vec<usize>,
    shapes: Vec<Shape>,
    /// For a walker: the child that it goes to, and the state that goes on there.
    pub walk: Option<(usize, State)>,
}

pub(super) struct Table<'a> {
    pub alphabet: &'a Alphabet,
    pub transducers: [&'a Transducer; 2],
    /// The labels of the right sides, with their numbers of children. The root of a string has none.
    pub outputs: IndexSet<(Option<Label>, usize)>,
    pub entries: Vec<Entry>,
    /// The first transducer's states come first, and then the second's.
    pub states: Vec<Rules>,
    /// For each state of the transducers, whether it is known to translate every tree.
    pub is_total: Vec<bool>,
    groups: HashMap<(State, Shape), Group>,
    checkers: HashMap<(Test, Vec<Call>), State>,
    walkers: HashMap<(Shape, usize, State), State>,
}

/// A node of a pattern, in preorder.
pub(super) type Demand = (Test, Vec<State>);

impl<'a> Table<'a> {
    pub fn new(transducers: [&'a Transducer; 2], alphabet: &'a Alphabet) -> Self {
        let count = transducers[0].state_count() + transducers[1].state_count();
        Self {
            alphabet,
            transducers,
            outputs: IndexSet::default(),
            entries: Vec::new(),
            states: Vec::from_iter((0..count).map(|_| Rules::default())),
            is_total: vec![false; count],
            groups: HashMap::default(),
            checkers: HashMap::default(),
            walkers: HashMap::default(),
        }
    }

    pub fn state(&self, side: usize, state: StateId) -> State {
        State::new(side * self.transducers[0].state_count() + state.index())
    }

    /// The reverse of [`Table::state`].
    pub fn written_state(&self, state: State) -> (usize, StateId) {
        match state.index().checked_sub(self.transducers[0].state_count()) {
            Some(own) => (1, StateId::new(own)),
            None => (0, StateId::new(state.index())),
        }
    }

    pub fn start(&self, side: usize) -> State {
        self.state(side, Transducer::START)
    }

    pub fn is_total(&self, state: State) -> bool {
        self.is_total.get(state.index()) == Some(&true)
    }

    pub fn new_state(&mut self) -> State {
        self.states.push(Rules::default());
        State::new(self.states.len() - 1)
    }

    /// The tests of a left side. `None` if it reads a symbol that no input has.
    pub fn tests(&self, side: usize, rule: &Rule) -> Option<Vec<Test>> {
        let name = |symbol| self.transducers[side].symbols.name(symbol).clone();
        let test = |node: &Node| match *node {
            Node::Symbol(symbol, arity) => {
                self.alphabet.get_index_of(&(name(symbol), arity as usize)).map(Test::Is)
            }
            Node::Var(Some(label)) => Some(Test::Labelled(name(label))),
            _ => Some(Test::ANY),
        };
        rule.left.iter().map(test).collect()
    }

    /// The left side, with the states that `demanded` gives for each variable.
    pub fn pattern(
        &self,
        side: usize,
        rule: &Rule,
        demanded: &mut dyn FnMut(usize) -> Vec<State>,
    ) -> Option<Vec<Demand>> {
        let mut pattern =
            Vec::from_iter(self.tests(side, rule)?.into_iter().map(|test| (test, Vec::new())));
        for (var, (at, _)) in term::variables(&rule.left).enumerate() {
            pattern[at].1 = demanded(var);
        }
        Some(pattern)
    }

    /// Lets `state` accept the trees that fit `pattern`. Returns the entry, which writes nothing yet.
    pub fn add_pattern(&mut self, state: State, mut pattern: Vec<Demand>) -> usize {
        // The demands on each subtree that still waits for its parent, the leftmost last.
        let mut waiting: Vec<Vec<State>> = Vec::new();
        loop {
            let (test, mut states) = pattern.pop().expect("a pattern has a root");
            let arity = if let Test::Is(shape) = test { self.alphabet[shape].1 } else { 0 };
            let mut demands = Vec::new();
            for child in 0..arity {
                let below = waiting.pop().expect("a pattern is whole");
                demands.extend(below.into_iter().map(|state| (Some(child), state)));
            }
            if pattern.is_empty() {
                demands.extend(states.into_iter().map(|state| (None, state)));
                return self.add(state, test, demands);
            }
            if test != Test::ANY {
                states.push(self.checker(test, demands));
            }
            waiting.push(states);
        }
    }

    fn checker(&mut self, test: Test, demands: Vec<Call>) -> State {
        let key = (test, demands);
        self.checkers.get(&key).copied().unwrap_or_else(|| {
            let state = self.new_state();
            self.add(state, key.0.clone(), key.1.clone());
            self.checkers.insert(key, state);
            state
        })
    }

    fn walker(&mut self, shape: Shape, child: usize, next: State) -> State {
        self.walkers.get(&(shape, child, next)).copied().unwrap_or_else(|| {
            let state = self.new_state();
            let entry = self.add(state, Test::Is(shape), Vec::new());
            self.entries[entry].right.push(Written::Call((Some(child), next)));
            self.states[state.index()].walk = Some((child, next));
            self.walkers.insert((shape, child, next), state);
            state
        })
    }

    fn add(&mut self, state: State, test: Test, demands: Vec<Call>) -> usize {
        let mut facts = Vec::new();
        for &(child, below) in &demands {
            let Some(child) = child.and_then(|child| u8::try_from(child + 1).ok()) else {
                continue;
            };
            // Only a checker has all its entries by now.
            if let [only] = self.states[below.index()].entries[..]
                && let Entry { test: Test::Is(shape), origin: None, facts: lower, .. } =
                    &self.entries[only]
                && self.checkers.get(&(Test::Is(*shape), self.entries[only].demands.clone()))
                    == Some(&below)
            {
                facts.push((Path::from(child), *shape));
                let near = lower.iter().filter(|(path, _)| *path < 1 << 16);
                facts.extend(near.map(|&(path, shape)| (path << 8 | Path::from(child), shape)));
            }
        }
        let (entry, rules) = (self.entries.len(), &mut self.states[state.index()]);
        rules.entries.push(entry);
        if let Test::Is(shape) = test {
            let group = self.groups.entry((state, shape)).or_default();
            rules.shapes.extend(group.all.is_empty().then_some(shape));
            group.all.push(entry);
        } else {
            rules.wild.push(entry);
        }
        self.entries.push(Entry {
            state,
            test,
            demands,
            right: Vec::new(),
            cost: 0.0,
            origin: None,
            facts,
        });
        entry
    }

    /// Adds the rules of both transducers.
    pub fn add_rules(
        &mut self,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        for (side, transducer) in self.transducers.into_iter().enumerate() {
            for (id, rule) in transducer.numbered_rules() {
                budget.spend(16 * (rule.left.len() + rule.right.len()))?;
                let pattern = self.left_side(side, rule);
                if let Some(pattern) = pattern.filter(|_| !semiring.is_zero(rule.weight)) {
                    let right = self.right_side(side, rule, &pattern, budget)?;
                    let entry = self.add_pattern(self.state(side, rule.state), pattern);
                    let entry = &mut self.entries[entry];
                    (entry.right, entry.cost, entry.origin) =
                        (right, semiring.cost(rule.weight), Some((side, id)));
                }
            }
        }
        Ok(())
    }

    pub fn left_side(&self, side: usize, rule: &Rule) -> Option<Vec<Demand>> {
        let mut readers = vec![Vec::new(); rule.uses().len()];
        for (state, var) in term::calls(&rule.right) {
            let state = self.state(side, state);
            if rule.is_epsilon() || !self.is_total(state) {
                readers[var].push(state);
            }
        }
        self.pattern(side, rule, &mut |var| std::mem::take(&mut readers[var]))
    }

    fn right_side(
        &mut self,
        side: usize,
        rule: &Rule,
        pattern: &[Demand],
        budget: &mut Budget,
    ) -> Result<Vec<Written>, LimitReached> {
        let (left, symbols) = (term::to_tree(&rule.left), &self.transducers[side].symbols);
        let places =
            Vec::from_iter(left.nodes().filter(|&node| matches!(left.label(node), Node::Var(_))));
        let mut right = Vec::new();
        for &node in &rule.right {
            let label = match node {
                Node::Call(state, var) => {
                    let mut call = (None, self.state(side, state));
                    for below in left.ancestors(places[var as usize]) {
                        budget.spend(4)?;
                        if let (Some(child), Test::Is(shape), Some(_)) =
                            (call.0, &pattern[below.index()].0, left.parent(below))
                        {
                            call.1 = self.walker(*shape, child, call.1);
                        }
                        call.0 = left.parent(below).map(|_| left.position(below)).or(call.0);
                    }
                    right.push(Written::Call(call));
                    continue;
                }
                Node::Symbol(symbol, _) => Some(symbols.name(symbol).clone()),
                _ => None,
            };
            right.push(Written::Symbol(self.outputs.insert_full((label, node.arity())).0));
        }
        Ok(right)
    }

    /// A state that accepts the trees of `language`. `labels` has its own label for each shape.
    pub fn add_language(
        &mut self,
        language: &Automaton,
        labels: &[Label],
        budget: &mut Budget,
    ) -> Result<State, LimitReached> {
        let start = self.new_state();
        let states = Vec::from_iter(language.states().map(|_| self.new_state()));
        let mut matcher = Matcher::new(language);
        let anything = matcher.set(language.states().collect())?;
        for (shape, &(_, arity)) in self.alphabet.iter().enumerate() {
            let holes = std::iter::repeat_n(None, arity);
            let pattern =
                matcher.pattern(std::iter::once(Some((&labels[shape], arity))).chain(holes));
            let sets = matcher.climb(&pattern, &vec![anything; arity], budget)?;
            for &target in matcher.states(sets[0]) {
                for children in matcher.fillings(&pattern, &sets, target, budget)? {
                    let demand = |(child, state): (usize, &crate::automata::StateId)| {
                        (Some(child), states[state.index()])
                    };
                    let demands = Vec::from_iter(children.iter().enumerate().map(demand));
                    if language.is_final(target) {
                        self.add(start, Test::Is(shape), demands.clone());
                    }
                    self.add(states[target.index()], Test::Is(shape), demands);
                }
            }
        }
        Ok(start)
    }

    /// Sorts each large group by the place below at which its entries differ most.
    pub fn index(&mut self) {
        for group in self.groups.values_mut().filter(|group| group.all.len() > 4) {
            let mut shapes_at: HashMap<Path, usize> = HashMap::default();
            let facts: IndexSet<_> =
                group.all.iter().flat_map(|&entry| &self.entries[entry].facts).collect();
            facts.iter().for_each(|(path, _)| *shapes_at.entry(*path).or_default() += 1);
            group.key = shapes_at
                .into_iter()
                .max_by_key(|&(path, count)| (count, path))
                .map_or(0, |(path, _)| path);
            for &entry in &group.all {
                let fact = self.entries[entry].facts.iter().find(|(path, _)| *path == group.key);
                group.by_key.entry(fact.map(|&(_, shape)| shape)).or_default().push(entry);
            }
        }
    }

    /// The shapes that `state` reads. `None` if it may read any.
    pub fn shapes(&self, state: State) -> Option<&[Shape]> {
        let rules = &self.states[state.index()];
        rules.wild.is_empty().then_some(&rules.shapes)
    }

    /// The entries of `state` that may fit a node. `look` gives the shape at a path below it, if that is known.
    pub fn candidates(
        &self,
        state: State,
        shape: Shape,
        look: &dyn Fn(Path) -> Option<Shape>,
    ) -> Vec<usize> {
        let mut found = self.states[state.index()].wild.clone();
        found.retain(|&entry| self.entries[entry].test.admits(shape, self.alphabet));
        if let Some(group) = self.groups.get(&(state, shape)) {
            match Some(group.key).filter(|&key| key != 0).and_then(look) {
                Some(seen) => found.extend(
                    [Some(seen), None].iter().filter_map(|key| group.by_key.get(key)).flatten(),
                ),
                None => found.extend(&group.all),
            }
        }
        found
    }
}

/// The positions along a path, from 0.
pub(super) fn positions(path: Path) -> impl Iterator<Item = usize> {
    path.to_le_bytes().into_iter().map_while(|byte| usize::from(byte).checked_sub(1))
}
