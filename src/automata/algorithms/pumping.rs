//! Finds a state that some accepting run has twice on one path, so that the part between can repeat.
//!
//! The states that accepting runs give each node are found from the root down. Then, for one state q at a
//! time, each node learns which of its states it can take with q somewhere below. If q itself is among
//! them, and an accepting run can have it there, that is the loop. So no run is overlooked.

use crate::automata::{Automaton, HOLE, RuleId, Run, StateId};
use crate::collections::{HashMap, IndexMap, IndexSet};
use crate::limits::{Budget, LimitReached};
use crate::tree::{NodeId, Tree};

/// Two nodes of a tree, one below the other, that take the same state in an accepting run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Pump {
    /// The state that both take.
    pub state: StateId,
    /// The top of the loop.
    pub upper: NodeId,
    /// The root of the inner tree.
    pub lower: NodeId,
}

impl Pump {
    /// The outer context, the loop and the inner tree of the `tree` that this was found in.
    pub fn parts(&self, tree: &Tree) -> [Tree; 3] {
        let cut = |top, hole| {
            Tree::unfold(top, |node| match Some(node) == hole {
                true => (HOLE.into(), [].iter().copied()),
                false => (tree.label(node).clone(), tree.children(node).iter().copied()),
            })
        };
        [
            cut(NodeId::ROOT, Some(self.upper)),
            cut(self.upper, Some(self.lower)),
            cut(self.lower, None),
        ]
    }

    /// That tree with `times` copies of the loop. The automaton accepts it too.
    pub fn pumped(&self, tree: &Tree, times: usize) -> Tree {
        self.copies(tree, times).map(|_, &(original, _)| tree.label(original).clone())
    }

    /// For each node of the pumped tree, its original, and its copy's number from 1:
    /// 0 in the outer context, and `times + 1` in the inner tree.
    pub(crate) fn copies(&self, tree: &Tree, times: usize) -> Tree<(NodeId, usize)> {
        let entered = |node, copy: usize| match copy {
            0 if node != self.upper => (node, 0),
            _ if copy > times || copy > 0 && node != self.lower => (node, copy),
            _ => (if copy < times { self.upper } else { self.lower }, copy + 1),
        };
        Tree::unfold(entered(NodeId::ROOT, 0), |(node, copy)| {
            ((node, copy), tree.children(node).iter().map(move |&child| entered(child, copy)))
        })
    }
}

impl Automaton {
    /// The loop that the pumping lemma promises in a tall tree. `None` if the tree is rejected, or no
    /// accepting run repeats a state on a path.
    pub fn pump(&self, tree: &Tree, budget: &mut Budget) -> Result<Option<Pump>, LimitReached> {
        self.pump_in(tree, &self.run(tree, budget)?, budget)
    }

    pub(crate) fn pump_in(
        &self,
        tree: &Tree,
        run: &Run,
        budget: &mut Budget,
    ) -> Result<Option<Pump>, LimitReached> {
        if let Some((encoded, inner)) = run.encoded.as_deref() {
            let nodes: HashMap<_, _> = encoded.wholes.iter().copied().zip(tree.nodes()).collect();
            let pump =
                self.pump_among(&encoded.tree, inner, &|node| nodes.contains_key(&node), budget)?;
            return Ok(pump.map(|pump| Pump {
                upper: nodes[&pump.upper],
                lower: nodes[&pump.lower],
                ..pump
            }));
        }
        self.pump_among(tree, run, &|_| true, budget)
    }

    fn pump_among(
        &self,
        tree: &Tree,
        run: &Run,
        is_eligible: &dyn Fn(NodeId) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Pump>, LimitReached> {
        let rules = self.accepting_rules(tree, run, budget)?;
        let mut counts: IndexMap<StateId, usize> = IndexMap::default();
        for &rule in rules.iter().flatten() {
            *counts.entry(self.rule(rule).target).or_default() += 1;
        }
        counts.retain(|&state, &mut count| count > 1 && self.is_node_state(state));
        for &state in counts.keys() {
            // For each node, its states that have `state` below them, each with where that is.
            let mut above = vec![IndexMap::<StateId, NodeId>::default(); tree.node_count()];
            for node in tree.postorder() {
                let mut own = IndexMap::default();
                budget.spend(2 + 4 * rules[node.index()].len())?;
                for rule in rules[node.index()]
                    .iter()
                    .map(|&id| self.rule(id))
                    .filter(|rule| rule.symbol.is_some())
                {
                    let below = tree.children(node).iter().zip(rule.children).find_map(
                        |(&child, wanted)| {
                            let is_it = *wanted == state && is_eligible(child);
                            is_it.then_some(child).or(above[child.index()].get(wanted).copied())
                        },
                    );
                    own.extend(below.map(|lower| (rule.target, lower)));
                }
                let mut done = 0;
                while let Some((&from, &lower)) = own.get_index(done) {
                    let epsilons = self.index().epsilons(from).iter().map(|used| used.rule);
                    for id in epsilons.filter(|id| rules[node.index()].binary_search(id).is_ok()) {
                        own.entry(self.rule(id).target).or_insert(lower);
                    }
                    done += 1;
                }
                if let Some(&lower) = own.get(&state).filter(|_| is_eligible(node)) {
                    return Ok(Some(Pump { state, upper: node, lower }));
                }
                above[node.index()] = own;
            }
        }
        Ok(None)
    }

    /// For each node, in ascending order, the rules that some accepting run uses there.
    fn accepting_rules(
        &self,
        tree: &Tree,
        run: &Run,
        budget: &mut Budget,
    ) -> Result<Vec<Vec<RuleId>>, LimitReached> {
        let mut wanted = vec![IndexSet::default(); tree.node_count()];
        wanted[0].extend(run.states(NodeId::ROOT).iter().filter(|&&state| self.is_final(state)));
        let mut all = Vec::new();
        for node in tree.nodes() {
            let mut rules = self.rules_at(tree, run, node);
            budget.spend(8 + 8 * rules.len())?;
            let target = |&id: &RuleId| self.rule(id).target;
            rules.sort_unstable_by_key(target);
            let (mut states, mut used): (IndexSet<StateId>, _) =
                (std::mem::take(&mut wanted[node.index()]), Vec::new());
            let mut done = 0;
            while let Some(&state) = states.get_index(done) {
                let into = &rules[rules.partition_point(|id| target(id) < state)..];
                for &id in into.iter().take_while(|id| target(id) == state) {
                    let rule = self.rule(id);
                    match rule.symbol {
                        Some(_) => tree
                            .children(node)
                            .iter()
                            .zip(rule.children)
                            .for_each(|(child, &state)| _ = wanted[child.index()].insert(state)),
                        None => _ = states.insert(rule.children[0]),
                    }
                    used.push(id);
                }
                done += 1;
            }
            used.sort_unstable();
            all.push(used);
        }
        Ok(all)
    }
}
