//! The alphabet of trees that are marked with some variables, and deterministic automata over it.

use super::{Formula, Variable};
use crate::automata::{Automaton, MAX_RULES, StateId, SymbolId};
use crate::collections::IndexSet;
use crate::limits::{Budget, LimitReached};

pub(super) const OPEN: char = '[';
/// Each doubles the alphabet.
const MAX_FREE_VARIABLES: usize = 14;

/// A set of variables, with a bit for each of those in a [`Marking`].
pub(super) type Marks = usize;

/// The symbol number `s` with the marks `m` is the letter `s · 2ᵏ + m`, for k variables.
#[derive(Clone, Default)]
pub(super) struct Marking {
    /// Ascending.
    pub variables: Vec<Variable>,
    /// Those that are single nodes.
    nodes: Marks,
}

/// What an automaton remembers of a subtree, besides which node variables are in it.
pub(super) type Memory = [u32; 2];

/// A node, for the function that gives its memory.
pub(super) struct Node<'a> {
    pub symbol: usize,
    pub marks: Marks,
    /// The node variables in the subtrees of its children.
    pub below: Marks,
    pub children: &'a [Memory],
}

impl Marking {
    pub fn new(
        formula: &Formula,
        variables: impl IntoIterator<Item = Variable>,
    ) -> Result<Self, LimitReached> {
        let mut variables = Vec::from_iter(variables);
        variables.sort_unstable();
        variables.dedup();
        if variables.len() > MAX_FREE_VARIABLES {
            return Err(LimitReached::new(MAX_FREE_VARIABLES, "free variables in a subformula"));
        } else if formula.symbols.len() << variables.len() > MAX_RULES {
            return Err(LimitReached::new(MAX_RULES, "symbols in one automaton"));
        }
        let nodes = variables
            .iter()
            .rev()
            .fold(0, |bits, &variable| bits << 1 | Marks::from(!formula.is_set(variable)));
        Ok(Self { variables, nodes })
    }

    /// 0 for a variable that is not among these.
    pub fn bit(&self, variable: Variable) -> Marks {
        self.variables.binary_search(&variable).map_or(0, |position| 1 << position)
    }

    pub fn letter(&self, symbol: usize, marks: Marks) -> SymbolId {
        SymbolId::new(symbol << self.variables.len() | marks)
    }

    pub fn symbol_and_marks(&self, letter: SymbolId) -> (usize, Marks) {
        (letter.index() >> self.variables.len(), letter.index() & self.all())
    }

    fn all(&self) -> Marks {
        (1 << self.variables.len()) - 1
    }

    /// For each set of these marks, what it is in `other`.
    pub fn translation(&self, other: &Self) -> Vec<Marks> {
        let mut table = vec![0];
        for &variable in &self.variables {
            table.extend(table.clone().into_iter().map(|marks| marks | other.bit(variable)));
        }
        table
    }

    /// An automaton with this alphabet, and nothing else.
    pub fn blank(&self, formula: &Formula, budget: &mut Budget) -> Result<Automaton, LimitReached> {
        budget.spend((16 * formula.symbols.len()) << self.variables.len())?;
        let mut suffixes = vec![String::new()];
        for &variable in &self.variables {
            let name = &formula.variables[variable];
            let longer = |suffix: String| format!("{suffix}{OPEN}{name}]");
            suffixes.extend(suffixes.clone().into_iter().map(longer));
        }
        let mut automaton = Automaton::new("Subformula");
        for (name, arity) in &formula.symbols {
            suffixes
                .iter()
                .for_each(|suffix| _ = automaton.symbol(&[name.as_str(), suffix].concat(), *arity));
        }
        Ok(automaton)
    }

    /// The minimal automaton that remembers what `remember` says, and rejects where that is `None`.
    ///
    /// States are taken in the order they are found, and each is combined with those before it. No
    /// node variable may be in two children, so k of them allow 4ᵏ ways to mark a binary rule, not 8ᵏ.
    pub fn automaton(
        &self,
        formula: &Formula,
        remember: &mut dyn FnMut(&Node) -> Option<Memory>,
        accepts: &dyn Fn(Memory) -> bool,
        budget: &mut Budget,
    ) -> Result<Automaton, LimitReached> {
        let automaton = self.blank(formula, budget)?;
        let mut builder =
            Builder { marking: self, automaton, states: IndexSet::default(), remember };
        let arities: IndexSet<_> = formula.symbols.iter().map(|symbol| symbol.1).collect();
        let of_arity = |arity| {
            Vec::from_iter(
                (0..formula.symbols.len()).filter(|&symbol| formula.symbols[symbol].1 == arity),
            )
        };
        let groups = Vec::from_iter(arities.into_iter().map(|arity| (arity, of_arity(arity))));
        builder.add_rules(&of_arity(0), &[], 0, budget)?;
        let mut newest = 0;
        while newest < builder.states.len() {
            for (arity, symbols) in &groups {
                for position in 0..*arity {
                    builder.combine(symbols, *arity, (newest, position), budget)?;
                }
            }
            newest += 1;
        }
        let Builder { mut automaton, states, .. } = builder;
        for (state, &(seen, memory)) in states.iter().enumerate() {
            if seen == self.nodes && accepts(memory) {
                automaton.set_final(StateId::new(state));
            }
        }
        automaton.minimized_deterministic(budget)
    }
}

struct Builder<'a> {
    marking: &'a Marking,
    automaton: Automaton,
    /// For each state, the node variables in the subtree and the memory.
    states: IndexSet<(Marks, Memory)>,
    remember: &'a mut dyn FnMut(&Node) -> Option<Memory>,
}

impl Builder<'_> {
    /// Adds the rules in which the state `newest` is first at `position`, and no later state occurs.
    fn combine(
        &mut self,
        symbols: &[usize],
        arity: usize,
        (newest, position): (usize, usize),
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let choices = |at: usize| match at.cmp(&position) {
            std::cmp::Ordering::Less => 0..newest,
            std::cmp::Ordering::Equal => newest..newest + 1,
            std::cmp::Ordering::Greater => 0..newest + 1,
        };
        // For each child being chosen, the choices left and the variables that the others have taken.
        let mut open = vec![(choices(0), self.states[newest].0)];
        let mut children = Vec::new();
        while let Some(at) = open.len().checked_sub(1) {
            let (left, taken) = &mut open[at];
            let (before, taken) = (left.len(), *taken);
            let next = left.find(|&state| at == position || self.states[state].0 & taken == 0);
            budget.spend(1 + (before - left.len()) / 8)?;
            let Some(state) = next else {
                open.pop();
                continue;
            };
            children.truncate(at);
            children.push(StateId::new(state));
            let taken = taken | self.states[state].0;
            if children.len() == arity {
                self.add_rules(symbols, &children, taken, budget)?;
            } else {
                open.push((choices(at + 1), taken));
            }
        }
        Ok(())
    }

    fn add_rules(
        &mut self,
        symbols: &[usize],
        children: &[StateId],
        below: Marks,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let memories: smallvec::SmallVec<[_; 4]> =
            children.iter().map(|state| self.states[state.index()].1).collect();
        let free = self.marking.all() & !below;
        budget.spend((symbols.len() * (4 + children.len())) << free.count_ones())?;
        for &symbol in symbols {
            // The subsets of `free`, in ascending order.
            let next = |&marks: &Marks| {
                Some(marks.wrapping_sub(free) & free).filter(|&subset| subset != 0)
            };
            for marks in std::iter::successors(Some(0), next) {
                let node = Node { symbol, marks, below, children: &memories };
                let Some(memory) = (self.remember)(&node) else { continue };
                let (state, is_new) =
                    self.states.insert_full((below | marks & self.marking.nodes, memory));
                if is_new {
                    self.automaton.state(&state.to_string());
                }
                let letter = self.marking.letter(symbol, marks);
                self.automaton.push(Some(letter), children.iter().copied(), StateId::new(state));
            }
            self.automaton.check_size()?;
        }
        Ok(())
    }
}
