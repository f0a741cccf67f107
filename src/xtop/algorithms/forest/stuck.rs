//! Why a tree has no output: the node to blame, the way to it, and the nearest rules.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::Forest;
use super::hypergraph::ROOT;
use crate::blame::{Blame, plain};
use crate::tree::{NodeId, Tree};
use crate::xtop::term::{Node, StateId};
use crate::xtop::{RuleId, Semiring, Transducer};

pub(crate) struct Stuck {
    /// The way there: each rule, and which of its calls was followed.
    pub path: Vec<(RuleId, usize)>,
    pub state: StateId,
    /// Where the state is: at the blamed node, or above it if a left side reaches down to it.
    pub node: NodeId,
    pub blame: Blame,
    obstacle: Obstacle,
    /// Nearest first.
    pub near: Vec<NearMiss>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Obstacle {
    NoRuleFits,
    /// Rules do match, but each makes a call further down that fails.
    CallsFail,
    /// Rules do match, but they only lead round in a circle.
    Circle,
}

/// How an item without a derivation is reached from the root.
#[derive(Clone, Copy)]
struct Approach {
    edge: usize,
    call: usize,
    /// Whether no other call fails on the way.
    is_clear: bool,
}

pub(crate) struct NearMiss {
    pub rule: RuleId,
    pub reason: Miss,
}

pub(crate) enum Miss {
    /// The left side has `wanted` where the tree has the node `found`.
    Differs { wanted: Node, found: NodeId },
    /// The rule matches, but belongs to another state.
    OtherState,
    /// The rule matches, but its weight is 0.
    WeightZero,
}

impl Forest<'_> {
    /// For an empty forest of the one tree `input`.
    pub(crate) fn stuck(&self, input: &Tree) -> Option<Stuck> {
        if !self.is_empty()
            || self.forward_steps.is_some()
            || self.is_of_middle_trees
            || self.parsed.is_some()
        {
            return None;
        }
        let reads = !self.transducer.is_grammar;
        let blame = reads.then(|| self.transducer.blame(input, self.semiring)).flatten();
        let mut blame = blame.unwrap_or_default();
        if reads
            && blame.unknown.is_none()
            && !blame.is_only_fault
            && let Some(node) = self.dead_end(input, blame.node)
        {
            (blame.node, blame.mends) = (node, Vec::new());
        }
        let approaches = self.approaches(|node| input.contains(node, blame.node));
        let reached =
            approaches.iter().enumerate().filter_map(|(item, approach)| Some((item, (*approach)?)));
        let (item, _) = reached.min_by_key(|&(item, approach)| {
            let is_detour = blame.is_only_fault && !approach.is_clear;
            (is_detour, Reverse(self.places[item - 1].2), !approach.is_clear, self.obstacle(item))
        })?;
        let back = |it: &Approach| approaches[self.graph.head(it.edge)];
        let steps = std::iter::successors(approaches[item], back);
        let mut path: Vec<_> = steps
            .filter_map(|approach| Some((self.graph.edges[approach.edge].rule?, approach.call)))
            .collect();
        path.reverse();
        let ((state, _, node), obstacle) = (self.places[item - 1], self.obstacle(item));
        let near = match obstacle {
            Obstacle::Circle => Vec::new(),
            _ => nearest(&self.transducer, self.semiring, state, input, node),
        };
        Some(Stuck { path, state, node, blame, obstacle, near })
    }

    /// If rules fit at `top` but their calls fail: a node below it that the run reaches, and where no
    /// rule fits in any state, or the state has no rules. A look-ahead hides such a node from [`Blame`].
    fn dead_end(&self, input: &Tree, top: NodeId) -> Option<NodeId> {
        const MOST_TRIED: usize = 20;
        let approaches =
            self.approaches(|node| input.contains(node, top) || input.contains(top, node));
        let reached = (1..approaches.len()).filter(|&item| approaches[item].is_some());
        let fits_at_top = |&item: &usize| {
            self.places[item - 1].2 == top && self.obstacle(item) == Obstacle::CallsFail
        };
        reached.clone().find(fits_at_top)?;
        let unmatched = reached.filter(|&item| self.obstacle(item) == Obstacle::NoRuleFits);
        let places = unmatched.map(|item| self.places[item - 1]);
        let transducer = &*self.transducer;
        let is_dead = |&(state, _, node): &(StateId, u32, NodeId)| {
            let mut rules = transducer.rules.iter().filter(|rule| !rule.is_epsilon());
            transducer.rules_of(state).is_empty()
                || rules.all(|rule| compare(transducer, &rule.left, input, node).1.is_some())
        };
        let mut below = places
            .filter(|&(_, _, node)| node != top && input.contains(top, node))
            .take(MOST_TRIED);
        below.find(is_dead).map(|(_, _, node)| node)
    }

    /// A way to each failed item whose node is `on_the_way`, and a clear one if there is any.
    fn approaches(&self, on_the_way: impl Fn(NodeId) -> bool) -> Vec<Option<Approach>> {
        let fails = |item: usize| !self.useful.has_derivation(item);
        let mut approaches = vec![None; self.graph.item_count()];
        // The clear ways are all at the front.
        let mut waiting = VecDeque::from([(ROOT, None)]);
        while let Some((item, approach)) = waiting.pop_front() {
            if approaches[item].is_some() {
                continue;
            }
            approaches[item] = approach;
            let leads_on = |tail: usize| on_the_way(self.places[tail - 1].2);
            for edge in self.graph.edges_of(item) {
                let is_clear = approach.is_none_or(|it: Approach| it.is_clear)
                    && self.graph.tails(edge).all(|tail| !fails(tail) || leads_on(tail));
                let calls = self.graph.tails(edge).enumerate();
                for (call, tail) in calls.filter(|&(_, tail)| fails(tail) && leads_on(tail)) {
                    let next = (tail, Some(Approach { edge, call, is_clear }));
                    if is_clear { waiting.push_front(next) } else { waiting.push_back(next) }
                }
            }
        }
        approaches
    }

    fn obstacle(&self, item: usize) -> Obstacle {
        let mut tails = self.graph.edges_of(item).flat_map(|edge| self.graph.tails(edge));
        if self.graph.edges_of(item).is_empty() {
            Obstacle::NoRuleFits
        } else if tails.any(|tail| self.places[tail - 1].2 != self.places[item - 1].2) {
            Obstacle::CallsFail
        } else {
            Obstacle::Circle
        }
    }
}

/// The few rules that come closest to applying in `state` at `node`, but do not.
pub(crate) fn nearest(
    transducer: &Transducer,
    semiring: Semiring,
    state: StateId,
    input: &Tree,
    node: NodeId,
) -> Vec<NearMiss> {
    let mut scored = Vec::new();
    for (id, rule) in transducer.numbered_rules() {
        let (agreement, difference) = compare(transducer, &rule.left, input, node);
        let (score, reason) = match (difference, rule.state == state) {
            (Some(difference), true) => (2 * agreement, difference),
            (None, true) if semiring.is_zero(rule.weight) => (usize::MAX, Miss::WeightZero),
            (None, false) if !rule.is_epsilon() => (1, Miss::OtherState),
            _ => continue,
        };
        scored.push((score, NearMiss { rule: id, reason }));
    }
    scored.sort_by_key(|&(score, _): &(usize, _)| std::cmp::Reverse(score));
    scored.into_iter().take(3).map(|(_, miss)| miss).collect()
}

/// How much of `left` agrees with the tree at `top`, and the first difference.
fn compare(
    transducer: &Transducer,
    left: &[Node],
    input: &Tree,
    top: NodeId,
) -> (usize, Option<Miss>) {
    let (mut agreement, mut pending) = (0, vec![top]);
    for &wanted in left {
        let Some(found) = pending.pop() else { break };
        let (label, arity) = match wanted {
            Node::Symbol(symbol, arity) => (Some(symbol), Some(arity as usize)),
            Node::Var(label) => (label, None),
            _ => (None, None),
        };
        let same_label = label.is_none_or(|l| transducer.symbols.name(l) == input.label(found));
        agreement += usize::from(same_label);
        if !same_label || arity.is_some_and(|arity| arity != input.children(found).len()) {
            return (agreement, Some(Miss::Differs { wanted, found }));
        }
        if arity.is_some() {
            agreement += 1;
            pending.extend(input.children(found).iter().rev());
        }
    }
    (agreement, None)
}

impl Stuck {
    /// "no rule of state q fits node 2.1, NP with 3 children", and what would.
    pub fn describe(&self, transducer: &Transducer, input: &Tree) -> String {
        let (state, place) = (transducer.state_name(self.state), input.describe(self.blame.node));
        let found = found(input, self.blame.node);
        let why = match self.obstacle {
            _ if self.node != self.blame.node => format!(
                "{place}, {found}, does not fit the rules of state {state} at {}",
                input.describe(self.node)
            ),
            _ if transducer.rules_of(self.state).is_empty() => {
                format!("state {state} reaches {place}, but has no rules")
            }
            Obstacle::NoRuleFits => format!("no rule of state {state} fits {place}, {found}"),
            Obstacle::CallsFail => {
                format!("no rule of state {state} can finish at {place}, {found}")
            }
            Obstacle::Circle => {
                format!("the rules of state {state} only go round in a circle at {place}")
            }
        };
        self.blame.advised(why, input, plain)
    }
}

impl NearMiss {
    /// "wants VP with 2 children at node 2, not VP with 3 children".
    pub fn describe(&self, transducer: &Transducer, input: &Tree) -> String {
        let Miss::Differs { wanted, found: node } = self.reason else {
            let state = transducer.state_name(transducer.rule(self.rule).state);
            return match self.reason {
                Miss::WeightZero => "fits, but its weight is 0".into(),
                _ => format!("fits, but belongs to state {state}"),
            };
        };
        let wanted = match wanted {
            Node::Symbol(symbol, arity) => shape(transducer.symbols.name(symbol), arity as usize),
            Node::Var(Some(label)) => format!("the label {}", transducer.symbols.name(label)),
            _ => String::new(),
        };
        format!("wants {wanted} at {}, not {}", input.describe(node), found(input, node))
    }
}

fn found(input: &Tree, node: NodeId) -> String {
    shape(input.label(node), input.children(node).len())
}

fn shape(label: &str, arity: usize) -> String {
    let label = if label.is_empty() {
        "an unlabelled node".into()
    } else {
        crate::prose::shortened(label, 40)
    };
    match arity {
        0 => format!("the leaf {label}"),
        _ => format!("{label} with {}", crate::prose::counted(arity, "child|children")),
    }
}
