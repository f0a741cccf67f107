//! Sets of states, each standing for the trees that all its states accept, with a smallest such tree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::table::{Shape, State, Table};
use crate::collections::{IndexSet, Lists, index_type};
use crate::limits::{Budget, LimitReached};
use crate::tree::Tree;

const MAX_SETS: usize = 1_000_000;
const MAX_CASES: usize = 2_000_000;

index_type!(pub(super) Set);
index_type!(
    /// A tree. Equal ones have the same number, so a huge tree may take little room.
    pub(super) Input
);

/// One way for some states to read a node together. It holds for just the trees that have this shape at
/// the root, and whose children are in these sets, each regardless of the others.
#[derive(Clone)]
pub(super) struct Case {
    pub shape: Shape,
    /// One for each of the states, and for each that they call at the node itself.
    pub entries: Vec<usize>,
    pub children: Vec<Set>,
}

/// A tree with a hole, as the way up from that hole.
#[derive(Clone)]
pub(super) struct Frame {
    /// Its child at `hole` is to be replaced.
    pub node: Input,
    pub hole: usize,
    /// The next frame up.
    pub above: Option<usize>,
}

pub(super) struct Sets<'a> {
    pub table: &'a Table<'a>,
    /// If not, a subtree need suit only one state of the transducers. That is good enough to make tests.
    pub follows_copies: bool,
    sets: IndexSet<Vec<State>>,
    /// For the sets that have been explored, which come first.
    smallest: Vec<Option<Input>>,
    inputs: IndexSet<(Shape, Vec<Input>)>,
    sizes: Vec<u64>,
}

impl<'a> Sets<'a> {
    pub fn new(table: &'a Table<'a>) -> Self {
        Self {
            table,
            follows_copies: true,
            sets: IndexSet::default(),
            smallest: Vec::new(),
            inputs: IndexSet::default(),
            sizes: Vec::new(),
        }
    }

    pub fn of(&mut self, mut states: Vec<State>) -> Set {
        states.retain(|&state| !self.table.is_total(state));
        states.sort_unstable();
        let is_written = |state: &State| state.index() < self.table.is_total.len();
        states.dedup_by(|later, earlier| {
            later == earlier || !self.follows_copies && is_written(later)
        });
        Set::new(self.sets.insert_full(states).0)
    }

    pub fn input(&mut self, shape: Shape, children: Vec<Input>) -> Input {
        let size =
            children.iter().fold(1, |size: u64, &child| size.saturating_add(self.size(child)));
        let (number, is_new) = self.inputs.insert_full((shape, children));
        self.sizes.extend(is_new.then_some(size));
        Input::new(number)
    }

    pub fn node(&self, input: Input) -> (Shape, &[Input]) {
        let (shape, children) = &self.inputs[input.index()];
        (*shape, children)
    }

    pub fn size(&self, input: Input) -> u64 {
        self.sizes[input.index()]
    }

    /// `input` in the hole of the frame `above`.
    pub fn filled(
        &mut self,
        mut input: Input,
        mut above: Option<usize>,
        frames: &[Frame],
    ) -> Input {
        while let Some(frame) = above.map(|frame| &frames[frame]) {
            let (shape, mut children) = self.inputs[frame.node.index()].clone();
            children[frame.hole] = input;
            (input, above) = (self.input(shape, children), frame.above);
        }
        input
    }

    pub fn tree(&self, input: Input) -> Result<Tree, LimitReached> {
        LimitReached::check_tree(usize::try_from(self.size(input)).unwrap_or(usize::MAX))?;
        Ok(Tree::unfold(input, |input| {
            let (shape, children) = self.node(input);
            (self.table.alphabet[shape].0.clone(), children.iter().copied())
        }))
    }

    /// Every way for the states of `set` and `more` to read a node.
    fn all_cases(
        &mut self,
        set: Set,
        more: &[State],
        budget: &mut Budget,
    ) -> Result<Vec<Case>, LimitReached> {
        let table = self.table;
        let mut states = [&self.sets[set.index()], more].concat();
        // The state with the fewest entries chooses first, and so narrows the choice of the others.
        states.sort_by_cached_key(|state| usize::MAX - table.states[state.index()].entries.len());
        let shapes = states
            .iter()
            .filter_map(|&state| table.shapes(state))
            .min_by_key(|shapes| shapes.len());
        let mut cases = Vec::new();
        for shape in shapes.map_or_else(|| (0..table.alphabet.len()).collect(), <[_]>::to_vec) {
            // The entries chosen so far, and the states that have yet to choose.
            let mut partial = vec![(Vec::<usize>::new(), states.clone())];
            while let Some((entries, mut open)) = partial.pop() {
                budget.spend(16 + 4 * (entries.len() + open.len()))?;
                let chosen = || entries.iter().map(|&entry| &table.entries[entry]);
                while open.pop_if(|state| chosen().any(|entry| entry.state == *state)).is_some() {}
                let Some(state) = open.pop() else {
                    let mut children = vec![Vec::new(); table.alphabet[shape].1];
                    for &(child, state) in chosen().flat_map(|entry| &entry.demands) {
                        child.into_iter().for_each(|child| children[child].push(state));
                    }
                    budget.spend(16 * children.len())?;
                    let children = children.into_iter().map(|states| self.of(states)).collect();
                    cases.push(Case { shape, entries, children });
                    continue;
                };
                let look = |path| {
                    chosen()
                        .flat_map(|entry| &entry.facts)
                        .find(|fact| fact.0 == path)
                        .map(|fact| fact.1)
                };
                for number in table.candidates(state, shape, &look).into_iter().rev() {
                    let entry = &table.entries[number];
                    budget.spend(1 + entry.facts.len() * entries.len())?;
                    if entry
                        .facts
                        .iter()
                        .all(|&(path, shape)| look(path).is_none_or(|seen| seen == shape))
                    {
                        let here = entry
                            .demands
                            .iter()
                            .filter(|(child, _)| child.is_none())
                            .map(|&(_, state)| state);
                        partial.push((
                            [&entries[..], &[number]].concat(),
                            open.iter().copied().chain(here).collect(),
                        ));
                    }
                }
                if cases.len() > MAX_CASES {
                    return Err(LimitReached::new(MAX_CASES, "ways to read one node"));
                }
            }
        }
        Ok(cases)
    }

    /// Those of the ways that some tree takes, each with a smallest one.
    pub fn cases(
        &mut self,
        set: Set,
        more: &[State],
        budget: &mut Budget,
    ) -> Result<Vec<(Case, Input)>, LimitReached> {
        let (all, mut taken) = (self.all_cases(set, more, budget)?, Vec::new());
        self.explore(budget)?;
        for case in all {
            taken.extend(self.smallest_in(&case).map(|input| (case, input)));
        }
        Ok(taken)
    }

    fn smallest_in(&mut self, case: &Case) -> Option<Input> {
        let children = case
            .children
            .iter()
            .map(|child| self.smallest[child.index()])
            .collect::<Option<_>>()?;
        Some(self.input(case.shape, children))
    }

    pub fn smallest(
        &mut self,
        set: Set,
        budget: &mut Budget,
    ) -> Result<Option<Input>, LimitReached> {
        self.explore(budget)?;
        Ok(self.smallest[set.index()])
    }

    /// Finds the smallest trees of the new sets, and of all that they lead to, smallest first.
    fn explore(&mut self, budget: &mut Budget) -> Result<(), LimitReached> {
        let (known, mut cases) = (self.smallest.len(), Vec::new());
        let mut next = known;
        while next < self.sets.len() {
            let found = self.all_cases(Set::new(next), &[], budget)?;
            cases
                .extend(found.into_iter().map(|case| (next, Case { entries: Vec::new(), ..case })));
            next += 1;
            if next > MAX_SETS || cases.len() > MAX_CASES {
                return Err(LimitReached::new(MAX_SETS, "sets of states that read one subtree"));
            }
        }
        self.smallest.resize(next, None);
        let (mut uses, mut waits_for) = (Vec::new(), vec![0; cases.len()]);
        for (number, (_, case)) in cases.iter().enumerate() {
            for child in case.children.iter().filter_map(|child| child.index().checked_sub(known)) {
                uses.push((child, number));
                waits_for[number] += 1;
            }
        }
        let users = Lists::new(next - known, uses.into_iter());
        let mut ready = Vec::from_iter((0..cases.len()).filter(|&case| waits_for[case] == 0));
        let mut found = BinaryHeap::new();
        loop {
            for (set, case) in ready.drain(..).map(|number| &cases[number]) {
                budget.spend(16)?;
                found.extend(
                    self.smallest_in(case)
                        .map(|input| Reverse((self.size(input), input.index(), *set))),
                );
            }
            let Some(Reverse((_, input, set))) = found.pop() else { return Ok(()) };
            if self.smallest[set].is_none() {
                self.smallest[set] = Some(Input::new(input));
                for user in users.of(set - known) {
                    waits_for[user] -= 1;
                    ready.extend((waits_for[user] == 0).then_some(user));
                }
            }
        }
    }
}
