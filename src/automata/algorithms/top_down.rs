//! The subset construction from the root down.
//!
//! A set of states goes down through a symbol by giving each child all the states that any rule gives
//! it, which forgets what belonged together. On a trimmed automaton the result accepts exactly the trees
//! whose every path is a path of an accepted tree. Any deterministic top-down automaton for the language
//! must accept those, so there is one just if the result accepts nothing new.
//!
//! With `f(p, q) → r` and `f(q, p) → r`, the set {r} gives both children {p, q}, and so lets `f(p, p)` in.

use crate::automata::{Automaton, RuleId, StateId, SymbolId};
use crate::collections::{IndexMap, IndexSet, Lists};
use crate::limits::{Budget, LimitReached};
use crate::tree::{NodeId, Tree};

/// What the subset construction from the root down makes of an automaton.
#[derive(Clone, Debug)]
pub struct TopDown {
    /// Read from the root down it is deterministic. Its first state is the initial one.
    pub automaton: Automaton,
    /// For each of its states, the old states that it stands for.
    pub(crate) sets: Vec<Vec<StateId>>,
    /// For each of its rules, the old rules that were merged.
    pub(crate) merged: Vec<Vec<RuleId>>,
    /// A smallest tree that only the new automaton accepts. If there is one, no deterministic
    /// top-down automaton has the language.
    pub counterexample: Option<Tree>,
}

impl Automaton {
    /// The deterministic top-down automaton with the smallest language that includes this one's.
    pub fn determinized_top_down(&self, budget: &mut Budget) -> Result<TopDown, LimitReached> {
        let sizes = super::sizes::Sizes::new(self, budget)?;
        let useful = self.rules().filter(|&(_, rule)| sizes.uses(rule));
        let into = Lists::new(
            self.state_count(),
            useful.map(|(id, rule)| (rule.target.index(), id.index())),
        );
        let rules_into = |state: StateId| into.of(state.index()).map(RuleId::new);
        let (mut automaton, mut merged) = (self.blank_copy(), Vec::new());
        let mut sets: IndexSet<Vec<StateId>> = IndexSet::default();
        let mut state_of = |mut members: Vec<StateId>, automaton: &mut Automaton| {
            members.sort_unstable();
            members.dedup();
            let (number, is_new) = sets.insert_full(members.clone());
            if is_new {
                automaton.compound_state(
                    ('{', '}'),
                    members.iter().map(|&state| self.state_name(state)),
                );
            }
            (StateId::new(number), is_new.then_some(members))
        };
        let finals = Vec::from_iter(self.final_states().filter(|&state| sizes.is_useful(state)));
        let (initial, members) = state_of(finals, &mut automaton);
        automaton.set_final(initial);
        let mut open =
            std::collections::VecDeque::from_iter(members.map(|members| (initial, members)));
        while let Some((parent, members)) = open.pop_front() {
            let mut members: IndexSet<_> = members.into_iter().collect();
            let (mut by_symbol, mut done) = (IndexMap::<SymbolId, Vec<RuleId>>::default(), 0);
            while let Some(&member) = members.get_index(done) {
                for id in rules_into(member) {
                    let rule = self.rule(id);
                    budget
                        .spend(8 + 4 * rule.children.len())
                        .map_err(|limit| automaton.stopped(limit))?;
                    match rule.symbol {
                        Some(symbol) => by_symbol.entry(symbol).or_default().push(id),
                        None => _ = members.insert(rule.children[0]),
                    }
                }
                done += 1;
            }
            for (symbol, rules) in by_symbol {
                let mut children = Vec::new();
                for position in 0..self.arity(symbol) {
                    let members =
                        rules.iter().map(|&id| self.rule(id).children[position]).collect();
                    let (child, new) = state_of(members, &mut automaton);
                    open.extend(new.map(|members| (child, members)));
                    children.push(child);
                }
                automaton.push(Some(symbol), children, parent);
                merged.push(rules);
            }
            automaton.check_size()?;
        }
        let counterexample = automaton.counterexample(self, budget)?;
        Ok(TopDown { automaton, sets: sets.into_iter().collect(), merged, counterexample })
    }

    /// A smallest accepted tree that has the path of `tree` from its root to `leaf`.
    pub(crate) fn tree_with_path(
        &self,
        tree: &Tree,
        leaf: NodeId,
        budget: &mut Budget,
    ) -> Result<Option<Tree>, LimitReached> {
        let mut paths = self.universal()?;
        let (any, mut below) = (StateId::new(0), None);
        paths.swap_finals();
        for node in tree.ancestors(leaf) {
            let state = paths.state(&node.index().to_string());
            let on_path =
                |&child: &NodeId| below.filter(|_| tree.contains(child, leaf)).unwrap_or(any);
            paths.add_rule(
                tree.label(node),
                &Vec::from_iter(tree.children(node).iter().map(on_path)),
                state,
            );
            below = Some(state);
        }
        below.into_iter().for_each(|root| paths.set_final(root));
        self.intersection(&paths, budget)?.witness(budget)
    }
}
