//! Explains a split: a tree with a hole that is accepted with one state in it and not the other.

use super::minimize::Refinement;
use super::sizes::Sizes;
use crate::automata::{Automaton, RuleId, StateId};
use crate::limits::{Budget, LimitReached};
use crate::tree::{Label, NodeId, Tree, TreeBuilder};

/// The label of a context's hole.
pub(crate) const HOLE: &str = "□";
/// Larger contexts would explain nothing.
const MAX_CONTEXT_NODES: usize = 2_000;

/// A tree with one hole.
pub(crate) struct Context {
    pub tree: Tree,
    pub hole: NodeId,
    /// With this state in the hole the tree is accepted.
    pub accepted: StateId,
    /// With this one it is rejected.
    pub rejected: StateId,
}

impl Refinement {
    /// Each state's block after the first `splits` splits.
    pub(crate) fn blocks_after(&self, splits: usize) -> Vec<usize> {
        let mut blocks = vec![0; self.start.state_count()];
        for (earlier, split) in self.splits[..splits].iter().enumerate() {
            split.moved.iter().for_each(|state| blocks[state.index()] = earlier + 1);
        }
        blocks
    }

    /// A context that tells apart the two states of a split.
    pub(crate) fn context(
        &self,
        split: usize,
        budget: &mut Budget,
    ) -> Result<Context, LimitReached> {
        let automaton = &self.start;
        let sizes = Sizes::new(automaton, budget)?;
        let blocks = self.blocks_after(split + 1);
        let (p, q) = self.splits[split].parted;
        // Each rule takes the two states to two that an earlier split parted, until one is final
        // and the other is not, or one has no rule and any accepting context of the other will do.
        let mut path = Vec::new();
        let mut pair = [Some(p), Some(q)];
        while let [Some(p), Some(q)] = pair
            && let Some(step) = self.splits[self.parting(blocks[p.index()], blocks[q.index()])].rule
        {
            path.push(step);
            pair = [p, q].map(|state| self.fill(step, state));
        }
        if let [Some(mut state), None] | [None, Some(mut state)] = pair {
            while let Some(step) = sizes.contexts[state.index()].and_then(|above| above.step) {
                path.push(step);
                state = automaton.rule(step.0).target;
            }
        }
        let first_wins =
            pair[0].is_some_and(|state| pair[1].is_none() || automaton.is_final(state));
        let (accepted, rejected) = if first_wins { (p, q) } else { (q, p) };
        let (tree, hole) = grow(automaton, &sizes, &path)?;
        Ok(Context { tree, hole, accepted, rejected })
    }

    /// Where a rule leads with `state` in place of its child at `position`.
    pub(crate) fn fill(
        &self,
        (rule, position): (RuleId, usize),
        state: StateId,
    ) -> Option<StateId> {
        let rule = self.start.rule(rule);
        let mut children = rule.children.to_vec();
        children[position] = state;
        let uses = self.start.index().uses_in(state, (rule.symbol, position as u32));
        let mut rules = uses.iter().map(|used| self.start.rule(used.rule));
        rules.find(|rule| rule.children == children).map(|rule| rule.target)
    }

    /// The split at which the states of two different blocks first went separate ways.
    fn parting(&self, mut a: usize, mut b: usize) -> usize {
        loop {
            let split = a.max(b) - 1;
            (a, b) = (a.min(b), self.splits[split].block);
            if a == b {
                return split;
            }
        }
    }
}

/// The context whose hole has the rules of `path` above it, innermost first, with a smallest
/// tree for each other child.
fn grow(
    automaton: &Automaton,
    sizes: &Sizes,
    path: &[(RuleId, usize)],
) -> Result<(Tree, NodeId), LimitReached> {
    enum Task {
        Spine(usize),
        Smallest(StateId),
        Close,
    }
    let mut builder = TreeBuilder::<Label>::new();
    let mut hole = NodeId::ROOT;
    let mut tasks = vec![Task::Spine(path.len())];
    while let Some(task) = tasks.pop() {
        let (rule, spine) = match task {
            Task::Close => {
                builder.close();
                continue;
            }
            Task::Spine(0) => {
                hole = builder.leaf(HOLE.into());
                continue;
            }
            Task::Spine(height) => {
                (Some(path[height - 1].0), Some((path[height - 1].1, height - 1)))
            }
            Task::Smallest(state) => (sizes.trees[state.index()].map(|tree| tree.rule), None),
        };
        let rule = automaton.rule(rule.expect("every state of a trimmed automaton has a tree"));
        let symbol = rule.symbol.expect("a deterministic automaton has no epsilon rules");
        builder.open(automaton.symbol_name(symbol).clone());
        if builder.node_count() > MAX_CONTEXT_NODES {
            return Err(LimitReached::new(MAX_CONTEXT_NODES, "nodes in a context"));
        }
        tasks.push(Task::Close);
        tasks.extend(rule.children.iter().enumerate().rev().map(|(at, &child)| match spine {
            Some((position, height)) if position == at => Task::Spine(height),
            _ => Task::Smallest(child),
        }));
    }
    Ok((builder.finish(), hole))
}
