//! The trees on which a transducer gives some output, as a tree automaton.
//!
//! This is a subset construction from the top. A state is the set of demands on one subtree: each
//! copy brings a state of its own, a deep left side or a label constraint brings a pattern, and a
//! deleted subtree has no demands at all.

use crate::automata::Automaton;
use crate::collections::{IndexMap, IndexSet};
use crate::limits::{Budget, LimitReached};
use crate::prose::shortened;
use crate::tree::{Label, Symbol, Tree};
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{RuleId, Semiring, Transducer, unquoted};

/// Each label, as the rules spell it, with the numbers of children it may have.
pub(super) type Alphabet = IndexMap<Label, IndexSet<usize>>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Demand {
    State(StateId),
    /// The part of a rule's left side that starts at this position.
    Pattern(RuleId, usize),
    Label(Symbol),
}

/// A choice of one rule for each state that reads a node, in the making.
#[derive(Clone, Default)]
struct Choice {
    todo: Vec<Task>,
    /// Each state met, and whether its epsilon rules have come to an end.
    met: Vec<(StateId, bool)>,
    label: Option<Symbol>,
    /// The demands on each child, once their number is known.
    children: Option<Vec<Vec<Demand>>>,
}

#[derive(Clone, Copy)]
enum Task {
    Meet(Demand),
    Finish(usize),
}

struct Domain<'a> {
    transducer: &'a Transducer,
    semiring: Semiring,
    alphabet: Alphabet,
    sets: IndexSet<Vec<Demand>>,
    automaton: Automaton,
}

impl Transducer {
    /// The automaton of the trees that have an output.
    ///
    /// An automaton has a finite alphabet, so a deleted subtree may hold only the symbols of the
    /// left sides and those of `samples`.
    pub fn domain(
        &self,
        samples: &[Tree],
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Automaton, LimitReached> {
        let nodes = samples.iter().flat_map(|tree| tree.nodes().map(move |node| (tree, node)));
        let shapes =
            nodes.map(|(tree, node)| (tree.label(node).clone(), tree.children(node).len()));
        self.domain_over(self.alphabet(shapes), "domain", semiring, budget)
    }

    pub(super) fn domain_over(
        &self,
        alphabet: Alphabet,
        name: &str,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Automaton, LimitReached> {
        let (sets, automaton) = (IndexSet::default(), Automaton::new(name));
        let mut domain = Domain { transducer: self, semiring, alphabet, sets, automaton };
        for start in self.initial_states() {
            let start = domain.state(vec![Demand::State(start)]);
            domain.automaton.set_final(start);
        }
        let mut next = 0;
        while let Some(demands) = domain.sets.get_index(next) {
            let todo = demands.iter().map(|&demand| Task::Meet(demand)).collect();
            let added = domain.add_rules(next, Choice { todo, ..Choice::default() }, budget);
            added.map_err(|limit| domain.automaton.stopped(limit))?;
            next += 1;
        }
        Ok(domain.automaton)
    }

    /// The symbols of the left sides, and `more`.
    pub(super) fn alphabet(&self, more: impl Iterator<Item = (Label, usize)>) -> Alphabet {
        let mut alphabet = Alphabet::default();
        for &node in self.rules.iter().flat_map(|rule| &rule.left) {
            if let Node::Symbol(symbol, _) | Node::Var(Some(symbol)) = node {
                let arities = alphabet.entry(self.symbols.name(symbol).clone()).or_default();
                arities.extend(matches!(node, Node::Symbol(..)).then_some(node.arity()));
            }
        }
        more.for_each(|(label, arity)| _ = alphabet.entry(label).or_default().insert(arity));
        for arities in alphabet.values_mut().filter(|arities| arities.is_empty()) {
            arities.insert(0);
        }
        alphabet
    }

    /// The trees that a grammar derives.
    pub(crate) fn language(&self, semiring: Semiring) -> Automaton {
        let mut automaton = Automaton::new("");
        let states = Vec::from_iter(self.states.iter().map(|_| automaton.fresh_state("q")));
        automaton.set_final(states[0]);
        for rule in self.rules.iter().filter(|rule| !semiring.is_zero(rule.weight)) {
            let mut below = Vec::new();
            for &node in rule.right.iter().rev() {
                let children = Vec::from_iter(below.drain(below.len() - node.arity()..).rev());
                let state = match node {
                    Node::Call(state, _) => states[state.index()],
                    _ => automaton.fresh_state("part"),
                };
                if let Node::Symbol(symbol, _) = node {
                    automaton.add_rule(self.spelling().label(symbol), &children, state);
                }
                below.push(state);
            }
            automaton.add_epsilon(below[0], states[rule.state.index()]);
        }
        automaton
    }

    /// What the node at `at` of a left side demands of its subtree.
    fn demands(&self, id: RuleId, at: usize) -> Vec<Demand> {
        let rule = self.rule(id);
        let Node::Var(label) = rule.left[at] else { return vec![Demand::Pattern(id, at)] };
        let var = term::variables(&rule.left[..at]).count();
        let readers = term::calls(&rule.right).filter(|&(_, read)| read == var);
        readers.map(|(state, _)| Demand::State(state)).chain(label.map(Demand::Label)).collect()
    }
}

impl Domain<'_> {
    fn state(&mut self, mut demands: Vec<Demand>) -> crate::automata::StateId {
        demands.sort_unstable();
        demands.dedup();
        let (number, is_new) = self.sets.insert_full(demands);
        if is_new {
            let names: Vec<_> = self.sets[number].iter().map(|&demand| self.name(demand)).collect();
            let name =
                if names.is_empty() { "any".into() } else { shortened(&names.join("+"), 40) };
            self.automaton.fresh_state(&name.replace('"', ""));
        }
        crate::automata::StateId::new(number)
    }

    fn name(&self, demand: Demand) -> String {
        let Transducer { symbols, .. } = self.transducer;
        match demand {
            Demand::State(state) => self.transducer.state_name(state).to_string(),
            Demand::Label(label) => format!("is_{}", symbols.name(label)),
            Demand::Pattern(rule, at) => match self.transducer.rule(rule).left[at] {
                Node::Symbol(symbol, _) => format!("at_{}", symbols.name(symbol)),
                _ => unreachable!("a variable makes no demand for a pattern"),
            },
        }
    }

    fn add_rules(
        &mut self,
        target: usize,
        start: Choice,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let (mut choices, mut seen) = (vec![start], IndexSet::default());
        while let Some(mut choice) = choices.pop() {
            let size = 8
                + choice.todo.len()
                + choice.met.len()
                + choice.children.as_ref().map_or(0, Vec::len);
            budget.spend(size)?;
            match choice.todo.pop() {
                Some(task) => self.work(task, choice, &mut choices, budget)?,
                None => {
                    for rule in self.rules(choice) {
                        if seen.insert(rule.clone()) {
                            let target = crate::automata::StateId::new(target);
                            self.automaton.add_rule(&unquoted(&rule.0), &rule.1, target);
                        }
                    }
                    self.automaton.check_size()?;
                }
            }
        }
        Ok(())
    }

    fn work(
        &self,
        task: Task,
        mut choice: Choice,
        choices: &mut Vec<Choice>,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let transducer = self.transducer;
        let holds = match task {
            Task::Finish(met) => {
                choice.met[met].1 = true;
                true
            }
            Task::Meet(Demand::Label(label)) => *choice.label.get_or_insert(label) == label,
            Task::Meet(Demand::Pattern(id, at)) => {
                let left = &transducer.rule(id).left;
                budget.spend(left.len() * (1 + left[at].arity()))?;
                let children =
                    choice.children.get_or_insert_with(|| vec![Vec::new(); left[at].arity()]);
                for (demands, child) in children.iter_mut().zip(term::children(left, at)) {
                    demands.extend(transducer.demands(id, child));
                }
                children.len() == left[at].arity()
                    && matches!(left[at], Node::Symbol(label, _) if *choice.label.get_or_insert(label) == label)
            }
            Task::Meet(Demand::State(state)) => {
                match choice.met.iter().find(|met| met.0 == state) {
                    // A state that needs itself at the same node never finishes that way.
                    Some(&(_, finished)) => finished,
                    None => {
                        choice.todo.push(Task::Finish(choice.met.len()));
                        choice.met.push((state, false));
                        for &id in transducer.rules_of(state).iter().rev() {
                            let rule = transducer.rule(id);
                            let differs = matches!((rule.left[0], choice.label), (Node::Symbol(a, _), Some(b)) if a != b);
                            budget.spend(1)?;
                            if !differs && !self.semiring.is_zero(rule.weight) {
                                let mut next = choice.clone();
                                next.todo
                                    .extend(transducer.demands(id, 0).into_iter().map(Task::Meet));
                                choices.push(next);
                            }
                        }
                        false
                    }
                }
            }
        };
        choices.extend(holds.then_some(choice));
        Ok(())
    }

    /// The left sides that a finished choice allows.
    fn rules(&mut self, choice: Choice) -> Vec<(Label, Vec<crate::automata::StateId>)> {
        let label = choice.label.map(|label| self.transducer.symbols.name(label));
        if let (Some(label), Some(children)) = (label, choice.children) {
            return vec![(
                label.clone(),
                children.into_iter().map(|demands| self.state(demands)).collect(),
            )];
        }
        let any = self.state(Vec::new());
        let allowed =
            self.alphabet.iter().filter(|(name, _)| label.is_none_or(|label| label == *name));
        allowed
            .flat_map(|(name, arities)| {
                arities.iter().map(|&arity| (name.clone(), vec![any; arity]))
            })
            .collect()
    }
}
