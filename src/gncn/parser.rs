//! The bottom-up pass, through section 4.2's automaton wherever it has a state.

use std::sync::Arc;

use smallvec::SmallVec;

use super::annotate::{self, Annotation, Child, State};
use super::chart::Chart;
use super::derivations::{self, Counts};
use super::grammar::{Grammar, Role};
use super::stack::{Fork, Stacks};
use super::{Cost, Count, Cover};
use super::{Translation, translate};
use crate::collections::{IndexMap, IndexSet};
use crate::limits::{Budget, LimitReached};
use crate::tree::{Symbol, Tree};

/// Past these the automaton stops growing, and nodes that it lacks are annotated directly.
const MOST_STATES: usize = 20_000;
const MOST_STORED: usize = 2_000_000;
/// The most annotations that one tree may keep outside the automaton.
const MOST_KEPT: usize = 5_000_000;
/// Up to this many, the tied and the pruned ones are kept too if they were asked for.
const MOST_KEPT_PRUNED: usize = 1_000_000;

/// Which annotations a chart keeps of the nodes outside the automaton.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    /// Enough for one cheapest cover.
    Cheapest,
    /// Enough for every cheapest cover.
    Ties,
    All,
}

impl Keep {
    /// Ties matter only where they could translate differently.
    pub fn for_translating(grammar: &Grammar) -> Self {
        if grammar.translates { Self::Ties } else { Self::Cheapest }
    }
}

/// Parses trees with one grammar. It builds the grammar's automaton as it goes, so later trees are quicker.
#[derive(Debug)]
pub struct Parser {
    pub(crate) grammar: Arc<Grammar>,
    pub(crate) stacks: Stacks,
    pub(crate) states: IndexSet<Arc<State>>,
    pub(crate) transitions: IndexMap<LeftSide, Arc<Transition>>,
    stored: usize,
    most_states: usize,
}

/// A label and the numbers of the children's states.
pub(crate) type LeftSide = (Option<Symbol>, SmallVec<[u32; 4]>);

/// What happens at one node.
#[derive(Debug)]
pub(crate) struct Transition {
    pub state: Arc<State>,
    /// The state's number, if it is in the automaton.
    pub state_number: Option<u32>,
    /// The transition's own number, likewise.
    pub number: Option<usize>,
    pub annotations: Vec<Annotation>,
    pub added: Cost,
}

/// What parsing one tree found.
#[derive(Clone, Debug)]
pub struct Parse {
    cover: Option<Cover>,
    derivations: Count,
}

impl Parse {
    /// A cheapest way to cut the tree into groups, if there is any.
    pub fn cover(&self) -> Option<&Cover> {
        self.cover.as_ref()
    }

    /// How many covers there are, at any cost.
    pub fn derivations(&self) -> &Count {
        &self.derivations
    }
}

impl Parser {
    /// A parser whose automaton is still empty.
    pub fn new(grammar: impl Into<Arc<Grammar>>) -> Self {
        Self {
            grammar: grammar.into(),
            stacks: Stacks::default(),
            states: IndexSet::default(),
            transitions: IndexMap::default(),
            stored: 0,
            most_states: MOST_STATES,
        }
    }

    /// Annotates every node afresh. The results are the same.
    pub(crate) fn without_automaton(self) -> Self {
        Self { most_states: 0, ..Self::new(self.grammar) }
    }

    /// Finds a cheapest cover of `tree`, and counts all of them.
    pub fn parse(&mut self, tree: &Tree, budget: &mut Budget) -> Result<Parse, LimitReached> {
        let chart = self.chart(tree, Keep::Cheapest, budget)?;
        Ok(Parse { cover: chart.cheapest(&self.grammar, tree), derivations: chart.derivations })
    }

    /// The translation of `tree` by a cheapest cover, if it has one.
    pub fn transfer(
        &mut self,
        tree: &Tree,
        budget: &mut Budget,
    ) -> Result<Option<Translation>, LimitReached> {
        let chart = self.chart(tree, Keep::for_translating(&self.grammar), budget)?;
        translate(&self.grammar, &chart, tree, budget)
    }

    /// Annotates `tree` from the leaves up, as far as the first node that nothing fits.
    pub(crate) fn chart(
        &mut self,
        tree: &Tree,
        keep: Keep,
        budget: &mut Budget,
    ) -> Result<Chart, LimitReached> {
        if self.stacks.size() > MOST_STORED {
            *self = Self { most_states: self.most_states, ..Self::new(self.grammar.clone()) };
        }
        let mut chart = Chart {
            rows: vec![None; tree.node_count()],
            forks: Vec::new(),
            dead_end: None,
            derivations: Count::ZERO,
            has_all_annotations: true,
            has_all_ties: true,
        };
        // The counts of the nodes whose parent is still to come.
        let mut pending: Vec<Vec<Counts>> = Vec::new();
        let (mut kept, mut forks_counted) = (0, 0);
        for node in tree.postorder() {
            let first = pending.len() - tree.children(node).len();
            let child = |(&node, counts): (&crate::tree::NodeId, _)| {
                Some((node, chart.rows[node.index()].as_ref()?, counts))
            };
            let rows: SmallVec<[_; 4]> = tree
                .children(node)
                .iter()
                .zip(pending[first..].iter().map(Vec::as_slice))
                .filter_map(child)
                .collect();
            debug_assert_eq!(rows.len(), tree.children(node).len(), "children come first");
            let children: SmallVec<[_; 4]> = rows
                .iter()
                .map(|&(node, (row, _), counts)| Child { node, state: &row.state, counts })
                .collect();
            let numbers = rows.iter().map(|(_, (row, _), _)| row.state_number).collect();
            let label = self.grammar.symbols.get(tree.label(node));
            let mut row = self.transition(label, &children, numbers, &mut chart.forks, budget)?;
            let counts = derivations::count(
                &self.grammar,
                &chart.forks,
                &row.annotations,
                row.state.items.len(),
                &children,
                budget,
            )?;
            let least = rows.iter().fold(row.added, |sum, (_, (_, least), _)| sum + *least);
            drop((children, rows));

            // A row that the automaton shares costs this tree no memory, and must stay whole.
            if let Some(row) = Arc::get_mut(&mut row) {
                let keep = if kept > MOST_KEPT_PRUNED { Keep::Cheapest } else { keep };
                if keep != Keep::All {
                    let before = row.annotations.len();
                    chart.has_all_ties &= row.prune(&self.grammar, keep);
                    chart.has_all_annotations &= row.annotations.len() == before;
                }
                kept += row.annotations.len()
                    + chart.forks[forks_counted..]
                        .iter()
                        .map(|fork| fork.branches.len())
                        .sum::<usize>();
                forks_counted = chart.forks.len();
                if kept > MOST_KEPT {
                    return Err(LimitReached::new(MOST_KEPT, "annotations in one tree")
                        .after(format!("at {}", tree.describe(node))));
                }
            }
            let is_dead_end = row.state.items.is_empty() && !tree.is_leaf(node);
            chart.rows[node.index()] = Some((row, least));
            if is_dead_end {
                chart.dead_end = Some(node);
                return Ok(chart);
            }
            pending.truncate(first);
            pending.push(counts);
        }
        if let Some(item) =
            chart.rows[0].as_ref().and_then(|(root, _)| self.accepting_item(&root.state))
        {
            chart.derivations = pending[0][item].all.clone();
        }
        Ok(chart)
    }

    pub(crate) fn accepting_item(&self, state: &State) -> Option<usize> {
        state.only(Role::Finished).filter(|_| self.grammar.may_start(state.label))
    }

    /// Looks the node up in the automaton, or annotates it and adds what it found.
    pub(super) fn transition(
        &mut self,
        label: Option<Symbol>,
        children: &[Child],
        numbers: Option<SmallVec<[u32; 4]>>,
        forks: &mut Vec<Fork>,
        budget: &mut Budget,
    ) -> Result<Arc<Transition>, LimitReached> {
        budget.spend(2 + children.len())?;
        let left_side = numbers.map(|numbers| (label, numbers));
        if let Some(known) =
            left_side.as_ref().and_then(|left_side| self.transitions.get(left_side))
        {
            return Ok(known.clone());
        }
        let forks_before = forks.len();
        let found =
            annotate::annotate(&self.grammar, &mut self.stacks, forks, label, children, budget)?;
        let mut state = Arc::new(found.state);
        let has_room = self.states.len() < self.most_states && self.stored < MOST_STORED;
        let is_finite =
            state.items.iter().all(|item| self.stacks.depth(item.stack) <= Stacks::SHALLOW);
        let mut state_number = None;
        if let Some((number, known)) = self.states.get_full(&state).filter(|_| is_finite) {
            (state_number, state) = (Some(number as u32), known.clone());
        } else if is_finite && has_room {
            self.stored += state.items.len();
            state_number = Some(self.states.insert_full(state.clone()).0 as u32);
        }
        // A fork belongs to one node of one tree, so a transition that makes one cannot be reused.
        let left_side = left_side.filter(|_| {
            state_number.is_some() && self.stored < MOST_STORED && forks.len() == forks_before
        });
        let number = left_side.as_ref().map(|_| self.transitions.len());
        let transition = Arc::new(Transition {
            state,
            state_number,
            number,
            annotations: found.annotations,
            added: found.added,
        });
        if let Some(left_side) = left_side {
            self.stored += 1 + children.len() + transition.annotations.len();
            self.transitions.insert(left_side, transition.clone());
        }
        Ok(transition)
    }
}

impl Transition {
    /// Keeps the cheapest annotations for each use of each item, or only the first of them. Says
    /// whether all that tie are still there.
    fn prune(&mut self, grammar: &Grammar, keep: Keep) -> bool {
        // For each item, whether it has an annotation for any use, and one for going under a foot.
        let mut is_served = vec![(false, false); self.state.items.len()];
        let mut has_all_ties = true;
        self.annotations.retain(|annotation| {
            let item = &self.state.items[annotation.item as usize];
            let is_least = annotation.cost == item.least;
            let is_least_open = item.least_open == Some(annotation.cost)
                && grammar.piece(annotation.piece).0.takes_adjunction;
            let (any, open) = &mut is_served[annotation.item as usize];
            let is_first = is_least && !*any || is_least_open && !*open;
            (*any, *open) = (*any || is_least, *open || is_least_open);
            let is_tie = !is_first && (is_least || is_least_open);
            has_all_ties &= !is_tie || keep == Keep::Ties;
            is_first || is_tie && keep == Keep::Ties
        });
        self.annotations.shrink_to_fit();
        has_all_ties
    }
}
