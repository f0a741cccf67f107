//! Why a tree has no output: the state and node where it sticks, and the nearest rules.

use super::Forest;
use super::hypergraph::ROOT;
use crate::collections::sort_by_number;
use crate::tiburon::term::{Node, StateId};
use crate::tree::{NodeId, Tree};
use crate::xtop::{RuleId, Semiring, Transducer};

pub(crate) struct Stuck {
    /// The way there: each rule, and which of its calls was followed.
    pub path: Vec<(RuleId, usize)>,
    pub state: StateId,
    pub node: NodeId,
    /// Rules do match here, but they only lead round in a circle.
    pub circular: bool,
    /// Nearest first.
    pub near: Vec<NearMiss>,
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
    /// For an empty forest of the one tree `input`. Follows the rules that leave the fewest calls
    /// without an output.
    pub(crate) fn stuck(&self, input: &Tree) -> Option<Stuck> {
        if !self.is_empty() || self.forward_steps.is_some() || self.is_of_middle_trees {
            return None;
        }
        let fails = |item: usize| !self.useful.has_derivation(item);
        let mut visited = vec![false; self.graph.item_count()];
        let (mut item, mut path) = (ROOT, Vec::new());
        loop {
            visited[item] = true;
            let ways = self.graph.edges_of(item).filter_map(|edge| {
                let call = self.graph.tails(edge).position(|tail| fails(tail) && !visited[tail])?;
                let failures = self.graph.tails(edge).filter(|&tail| fails(tail)).count();
                Some((failures, edge, call))
            });
            let Some((_, edge, call)) = ways.min() else { break };
            path.extend(self.graph.edges[edge].rule.map(|rule| (rule, call)));
            item = self.graph.tail(edge, call);
        }
        let (state, _, node) = self.places[item.checked_sub(1)?];
        let circular = !self.graph.edges_of(item).is_empty();
        let near = if circular {
            Vec::new()
        } else {
            nearest(&self.transducer, self.semiring, state, input, node)
        };
        Some(Stuck { path, state, node, circular, near })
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
    sort_by_number(&mut scored, |&(score, _): &(usize, _)| -(score as i128));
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
    /// "no rule of state q fits node 2.1, NP with 3 children".
    pub fn describe(&self, transducer: &Transducer, input: &Tree) -> String {
        let (state, place) = (transducer.state_name(self.state), input.describe(self.node));
        if self.circular {
            format!("the rules of state {state} only go round in a circle at {place}")
        } else if transducer.rules_of(self.state).is_empty() {
            format!("state {state} reaches {place}, but has no rules")
        } else {
            format!("no rule of state {state} fits {place}, {}", found(input, self.node))
        }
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
