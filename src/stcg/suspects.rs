//! The nodes or words where another label or word would give an answer.
//!
//! The rules are no tree automaton, so the search itself is asked, with one place left open.

use super::analysis::{self, Analysis};
use super::chart::{Chart, Direction, Key};
use super::explain::BEAM;
use super::generation::{self, Generation};
use super::grammar::Grammar;
use super::matching::Matcher;
use super::store::{Node, Store, TreeId};
use super::values;
use crate::collections::IndexSet;
use crate::limits::{Budget, LimitReached};
use crate::tree::{Label, NodeId, Tree};

const WORK: u64 = 20_000_000;
const MOST_NODES_TRIED: usize = 100;

/// Where a tree goes wrong.
pub(super) struct Suspects {
    /// The first node in preorder that cannot follow those before it.
    pub first_misfit: NodeId,
    /// Those near it that another label would mend.
    pub nodes: Vec<NodeId>,
}

/// Tries variants of one tree. They share a chart, so each costs only the path to what it changes.
struct Trials<'a> {
    grammar: &'a Grammar,
    tree: &'a Tree,
    subtrees: Vec<TreeId>,
    direction: Generation<'a>,
    chart: Chart,
    /// Whether the goals can all be met, so that the fault shows only once trees are built.
    needs_values: bool,
    budget: Budget,
}

/// The goal's number, if some use of the rules reaches it.
fn reached(
    chart: &mut Chart,
    goal: Key,
    direction: &mut impl Direction,
    budget: &mut Budget,
) -> Result<Option<usize>, LimitReached> {
    let root = chart.solve(goal, direction, budget)?;
    Ok((!chart.edges_of(root).is_empty()).then_some(root))
}

fn has_value(
    chart: &Chart,
    root: usize,
    generates: bool,
    matcher: &mut Matcher,
) -> Result<bool, LimitReached> {
    Ok(values::build(chart, &[root], BEAM, generates, matcher)?.of_goal(root).next().is_some())
}

impl Trials<'_> {
    /// Whether the tree has a sentence with `new` at `node`, and perhaps anything after it.
    fn passes(&mut self, node: NodeId, new: Node, frees_rest: bool) -> Result<bool, LimitReached> {
        let store = &mut self.direction.store;
        let (anything, mut changed) = (store.add(Node::default())?, store.add(new)?);
        for (below, above) in self.tree.ancestors(node).zip(self.tree.ancestors(node).skip(1)) {
            let (mut parent, position) =
                (store.node(self.subtrees[above.index()]).clone(), self.tree.position(below));
            let children = parent.children.as_deref_mut().unwrap_or_default();
            self.budget.spend(8 + children.len())?;
            if frees_rest {
                children[position..].fill(anything);
            }
            children[position] = changed;
            changed = store.add(parent)?;
        }
        let (goal, budget) = (generation::goal(Grammar::START, changed), &mut self.budget);
        match reached(&mut self.chart, goal, &mut self.direction, budget)? {
            Some(root) if self.needs_values => {
                budget.spend(self.chart.goal_count() / 4)?;
                let matcher = &mut Matcher::new(self.grammar, &mut self.direction.store, budget);
                has_value(&self.chart, root, true, matcher)
            }
            root => Ok(root.is_some()),
        }
    }

    fn node(&self, node: NodeId) -> Node {
        self.direction.store.node(self.subtrees[node.index()]).clone()
    }

    /// Freeing more nodes never hurts, so bisection finds the last from which on that helps.
    fn first_misfit(&mut self) -> Result<Option<NodeId>, LimitReached> {
        self.needs_values = self.passes(NodeId::ROOT, self.node(NodeId::ROOT), false)?;
        if self.needs_values && self.passes(NodeId::ROOT, self.node(NodeId::ROOT), false)? {
            return Ok(None);
        }
        let (mut helps, mut fails) = (0, self.tree.node_count());
        while fails - helps > 1 {
            let middle = helps.midpoint(fails);
            match self.passes(NodeId::new(middle), Node::default(), true)? {
                true => helps = middle,
                false => fails = middle,
            }
        }
        Ok(Some(NodeId::new(helps)))
    }
}

impl Grammar {
    /// `None` if the fault cannot be placed within the work allowed.
    pub(super) fn suspect_nodes(&self, tree: &Tree) -> Option<Suspects> {
        let (mut direction, mut budget) = (Generation::new(self), Budget::new(WORK));
        let subtrees = direction.store_input(tree, &mut budget).ok()??;
        let chart = Chart::default();
        let mut trials =
            Trials { grammar: self, tree, subtrees, direction, chart, needs_values: false, budget };
        let first_misfit = trials.first_misfit().ok()??;
        // The wrong label cannot come after the first misfit. Try those before it, nearest first.
        let (mut near, mut nodes) = (IndexSet::from_iter([first_misfit]), Vec::new());
        for done in 0..MOST_NODES_TRIED {
            let Some(&node) = near.get_index(done) else { break };
            let unlabelled = Node { children: trials.node(node).children, ..Node::default() };
            let Ok(mends) = trials.passes(node, unlabelled, false) else { break };
            nodes.extend(mends.then_some(node));
            let children = tree.children(node).iter().copied().rev();
            near.extend(
                tree.parent(node).into_iter().chain(children).filter(|&node| node < first_misfit),
            );
        }
        Some(Suspects { first_misfit, nodes })
    }

    /// The positions where another word would give an analysis, ascending. Those nearest to `hint`
    /// are tried first, as the work allowed may not do for all.
    pub(super) fn suspect_words(&self, words: &[Label], hint: usize) -> Vec<usize> {
        let budget = &mut Budget::new(WORK);
        let mut direction = Analysis::new(self, words);
        let mut mends = |position: usize| -> Result<bool, LimitReached> {
            direction.joker(position);
            let (mut chart, goal) = (Chart::default(), analysis::goal(Self::START, 0..words.len()));
            let Some(root) = reached(&mut chart, goal, &mut direction, budget)? else {
                return Ok(false);
            };
            has_value(&chart, root, false, &mut Matcher::new(self, &mut Store::default(), budget))
        };
        let mut order: Vec<usize> = (0..words.len()).collect();
        order.sort_by_key(|position| position.abs_diff(hint));
        let tried = order.into_iter().map_while(|position| Some((position, mends(position).ok()?)));
        let mut suspects: Vec<usize> =
            tried.filter(|&(_, helps)| helps).map(|(word, _)| word).collect();
        suspects.sort_unstable();
        suspects
    }
}
