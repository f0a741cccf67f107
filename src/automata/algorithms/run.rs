//! Runs an automaton on a tree: every state that each node can take, and one accepting run.

use std::collections::VecDeque;

use super::subsets::{SetId, Subsets};
use crate::automata::unranked::Encoded;
use crate::automata::{Automaton, RuleId, StateId};
use crate::collections::{HashMap, IndexSet};
use crate::limits::{Budget, LimitReached};
use crate::tree::{NodeId, Tree};

/// Whether a tree is accepted, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The root can take this final state.
    Accepted(StateId),
    /// This node can take no state, though each of its children can.
    Stuck(NodeId),
    /// The root has states, but none is final.
    NotFinal,
}

/// The states of every node of one tree.
#[derive(Clone, Debug)]
pub struct Run {
    sets: Vec<Box<[StateId]>>,
    set_of_node: Vec<SetId>,
    verdict: Verdict,
    /// For an unranked automaton, the run that this one is read off.
    pub(in crate::automata) encoded: Option<Box<(Encoded, Run)>>,
}

impl Run {
    /// All the states that `node` can take.
    pub fn states(&self, node: NodeId) -> &[StateId] {
        &self.sets[self.set_of_node[node.index()].index()]
    }

    /// Whether the tree is accepted, and if not, why.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Whether the root can take a final state.
    pub fn is_accepted(&self) -> bool {
        matches!(self.verdict, Verdict::Accepted(_))
    }

    pub(crate) fn can_take(&self, node: NodeId, state: StateId) -> bool {
        self.states(node).binary_search(&state).is_ok()
    }
}

/// What one node does in an accepting run.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    /// The state that its parent uses.
    pub state: StateId,
    /// The rule that reads its symbol.
    pub rule: RuleId,
    /// The epsilon rules that lead from that rule's target to `state`.
    pub epsilons: Vec<RuleId>,
}

impl Automaton {
    /// Gives each node its states, from the leaves up.
    pub fn run(&self, tree: &Tree, budget: &mut Budget) -> Result<Run, LimitReached> {
        if !self.is_unranked() {
            return self.run_ranked(tree, budget);
        }
        let encoded = Encoded::new(self, tree, budget)?;
        let inner = self.run_ranked(&encoded.tree, budget)?;
        let of_nodes = |set: &[StateId]| {
            set.iter().copied().filter(|&state| self.is_node_state(state)).collect()
        };
        let sets: Vec<Box<[_]>> = inner.sets.iter().map(|set| of_nodes(set)).collect();
        let set_of_node =
            Vec::from_iter(encoded.wholes.iter().map(|node| inner.set_of_node[node.index()]));
        let stuck =
            tree.postorder().find(|node| sets[set_of_node[node.index()].index()].is_empty());
        let verdict = match inner.verdict {
            Verdict::Stuck(_) | Verdict::NotFinal => {
                stuck.map_or(Verdict::NotFinal, Verdict::Stuck)
            }
            accepted => accepted,
        };
        Ok(Run { sets, set_of_node, verdict, encoded: Some(Box::new((encoded, inner))) })
    }

    fn run_ranked(&self, tree: &Tree, budget: &mut Budget) -> Result<Run, LimitReached> {
        let mut subsets = Subsets::new(self);
        let mut set_of_node = vec![Subsets::EMPTY; tree.node_count()];
        let mut stuck = None;
        for node in tree.postorder() {
            budget.spend(2)?;
            let children = tree.children(node);
            if let Some(symbol) = self.find_symbol(tree.label(node), children.len()) {
                let below = children.iter().map(|child| set_of_node[child.index()]);
                set_of_node[node.index()] = subsets.above(symbol, below, budget)?;
            }
            if set_of_node[node.index()] == Subsets::EMPTY {
                stuck.get_or_insert(node);
            }
        }
        let at_root = subsets.states(set_of_node[NodeId::ROOT.index()]);
        let verdict = match at_root.iter().find(|&&state| self.is_final(state)) {
            Some(&state) => Verdict::Accepted(state),
            None => stuck.map_or(Verdict::NotFinal, Verdict::Stuck),
        };
        Ok(Run { sets: subsets.into_sets(), set_of_node, verdict, encoded: None })
    }

    /// The rules that give `node` its states: first those that read its symbol, then epsilon rules.
    pub(crate) fn rules_at(&self, tree: &Tree, run: &Run, node: NodeId) -> Vec<RuleId> {
        if let Some((encoded, inner)) = run.encoded.as_deref() {
            let mut rules = self.rules_at(&encoded.tree, inner, encoded.wholes[node.index()]);
            rules.retain(|&rule| self.is_node_state(self.rule(rule).target));
            return rules;
        }
        let children = tree.children(node);
        let Some(symbol) = self.find_symbol(tree.label(node), children.len()) else {
            return Vec::new();
        };
        let candidates: Vec<_> = match children.first() {
            None => vec![self.index().leaves_of(symbol)],
            Some(&first) => {
                let uses = |&state| self.index().uses_in(state, (Some(symbol), 0));
                run.states(first).iter().map(uses).collect()
            }
        };
        let fits = |&rule: &RuleId| {
            let mut wanted = children.iter().zip(self.rule(rule).children);
            wanted.all(|(&child, &state)| run.can_take(child, state))
        };
        let mut rules: Vec<_> =
            candidates.into_iter().flatten().map(|used| used.rule).filter(fits).collect();
        rules.sort_unstable();
        let epsilons = run.states(node).iter().flat_map(|&state| self.index().epsilons(state));
        rules.extend(epsilons.map(|used| used.rule));
        rules
    }

    /// One accepting run, found from the root down; `None` if the tree is rejected.
    pub(crate) fn accepting_run(
        &self,
        tree: &Tree,
        run: &Run,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Choice>>, LimitReached> {
        if let Some((encoded, inner)) = run.encoded.as_deref() {
            let of_node = |Choice { state, rule, epsilons }: &Choice| Choice {
                state: *state,
                rule: *epsilons.last().unwrap_or(rule),
                epsilons: Vec::new(),
            };
            let choices = self.accepting_run(&encoded.tree, inner, budget)?;
            return Ok(choices.map(|all| {
                encoded.wholes.iter().map(|node| of_node(&all[node.index()])).collect()
            }));
        }
        let Verdict::Accepted(at_root) = run.verdict else { return Ok(None) };
        let mut wanted = vec![at_root; tree.node_count()];
        let mut choices = Vec::with_capacity(tree.node_count());
        for node in tree.nodes() {
            let rules = self.rules_at(tree, run, node);
            budget.spend(4 + rules.len())?;
            let Some(choice) = self.choose(&rules, wanted[node.index()]) else {
                debug_assert!(false, "some rule gave the node each of its states");
                return Ok(None);
            };
            budget.spend(4 * choice.epsilons.len())?;
            let states = self.rule(choice.rule).children;
            for (child, &state) in tree.children(node).iter().zip(states) {
                wanted[child.index()] = state;
            }
            choices.push(choice);
        }
        Ok(Some(choices))
    }

    /// A way to `state` by `rules` with as few epsilon rules as possible.
    fn choose(&self, rules: &[RuleId], state: StateId) -> Option<Choice> {
        let rule = |id| self.rule(id);
        let mut queue: VecDeque<_> =
            rules.iter().copied().filter(|&id| rule(id).symbol.is_some()).collect();
        let mut reached_by = HashMap::default();
        let mut last = loop {
            let id = queue.pop_front()?;
            let target = rule(id).target;
            if target == state {
                break id;
            } else if *reached_by.entry(target).or_insert(id) == id {
                queue.extend(self.index().epsilons(target).iter().map(|used| used.rule));
            }
        };
        let mut epsilons = Vec::new();
        while rule(last).symbol.is_none() {
            epsilons.push(last);
            last = reached_by[&rule(last).children[0]];
        }
        epsilons.reverse();
        Some(Choice { state, rule: last, epsilons })
    }

    /// Reads the automaton from the top, as a grammar: the states that each node may be asked to
    /// derive, given only the labels above it.
    pub(crate) fn expected(
        &self,
        tree: &Tree,
        budget: &mut Budget,
    ) -> Result<Vec<Vec<StateId>>, LimitReached> {
        let mut by_target: HashMap<_, Vec<_>> = HashMap::default();
        for (_, rule) in self.rules() {
            by_target.entry((rule.target, rule.symbol)).or_default().push(rule.children);
        }
        let below = |state, symbol| by_target.get(&(state, symbol)).into_iter().flatten();
        let mut expected = vec![Vec::new(); tree.node_count()];
        expected[NodeId::ROOT.index()].extend(self.final_states());
        for node in tree.nodes() {
            let mut states: IndexSet<_> = expected[node.index()].iter().copied().collect();
            let children = tree.children(node);
            let symbol = self.find_symbol(tree.label(node), children.len());
            let mut done = 0;
            while let Some(&state) = states.get_index(done) {
                states.extend(below(state, None).map(|from| from[0]));
                for wanted in below(state, symbol).filter(|_| symbol.is_some()) {
                    budget.spend(4 * wanted.len())?;
                    for (child, &state) in children.iter().zip(*wanted) {
                        expected[child.index()].push(state);
                    }
                }
                budget.spend(4)?;
                done += 1;
            }
            expected[node.index()] = states.into_iter().collect();
        }
        Ok(expected)
    }
}
