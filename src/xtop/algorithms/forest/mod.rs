//! Packed forests: all the derivations of a run, with their common parts shared.
//!
//! An item is a state at a node of the input, and an edge is a rule that matches there. Each item
//! is built once, so epsilon cycles end and copies cost nothing until they are spelled out.

mod best;
mod distinct;
mod hypergraph;
mod kbest;
mod output;
mod parse;
mod preimage;
mod sample;
mod stuck;
mod total;

use std::borrow::Cow;

pub use distinct::Distinct;
use hypergraph::{Hypergraph, ROOT, Useful};
pub use output::Output;
use parse::Parsed;
pub use sample::Sampler;
pub(crate) use stuck::{Miss, Stuck, nearest};
pub(crate) use total::{Sum, Weighing};

use super::sieve::Seen;
use crate::collections::IndexSet;
use crate::limits::{Budget, LimitReached};
use crate::tree::{NodeId, Symbol, Tree};
use crate::xtop::error::Source;
use crate::xtop::read::MAX_RULES;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Error, Grammar, Rule, RuleId, Semiring, Transducer};

/// All the derivations of a transducer on a tree, or of a grammar. There may be infinitely many.
#[derive(Clone, Debug)]
pub struct Forest<'a> {
    pub(crate) transducer: Cow<'a, Transducer>,
    /// Which transducer of a cascade is to blame for a rule.
    place: usize,
    semiring: Semiring,
    graph: Hypergraph,
    useful: Useful,
    /// The state, input and node of each item after the root.
    places: Vec<(StateId, u32, NodeId)>,
    count: f64,
    /// After running backward through copies: for each rule here, the forward rule that it stands
    /// for and the node of the output where that writes.
    forward_steps: Option<Vec<Option<(NodeId, RuleId)>>>,
    /// Whether its nodes are those of trees between two stages of a cascade, which no caller has.
    pub(super) is_of_middle_trees: bool,
    /// Set if its outputs are the trees of a sentence.
    parsed: Option<Parsed<'a>>,
}

impl Transducer {
    /// All derivations on `input`.
    pub fn apply(
        &self,
        input: &Tree,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Forest<'_>, Error> {
        Forest::new(Cow::Borrowed(self), 0, &[(input, 0.0)], semiring, budget)
    }
}

impl Grammar {
    /// All derivations of the grammar.
    pub fn forest(&self, semiring: Semiring, budget: &mut Budget) -> Result<Forest<'_>, Error> {
        self.0.apply(&Tree::leaf("".into()), semiring, budget)
    }
}

impl<'a> Forest<'a> {
    /// The derivations on any of `inputs`, each of which comes with a cost.
    pub(super) fn new(
        transducer: Cow<'a, Transducer>,
        place: usize,
        inputs: &[(&Tree, f64)],
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let mut graph = Hypergraph::default();
        let mut places = IndexSet::default();
        let mut labels = Vec::new();
        for (which, &(input, cost)) in inputs.iter().enumerate() {
            budget.spend(input.node_count())?;
            labels.push(labels_of(&transducer, input));
            places.insert((Transducer::START, which as u32, NodeId::ROOT));
            graph.add_edge(None, cost, [places.len()])?;
        }
        graph.finish_item();
        let mut bound = Vec::new();
        while let Some(&(state, which, node)) = places.get_index(graph.item_count() - 1) {
            let (input, labels) = (inputs[which as usize].0, &labels[which as usize]);
            let look = |path: &[u32]| {
                let below = path.iter().try_fold(node, |node, &child| {
                    input.children(node).get(child as usize).copied()
                });
                below.and_then(|node| labels[node.index()]).map_or(Seen::Nothing, Seen::Label)
            };
            for id in
                transducer.rules_at(state, (labels[node.index()], input.children(node).len()), look)
            {
                let rule = transducer.rule(id);
                budget.spend(1 + rule.left.len() / 4)?;
                if semiring.is_zero(rule.weight)
                    || !bind(&rule.left, input, labels, node, &mut bound)
                {
                    continue;
                }
                Source { transducer: &transducer, place }.check_weight(rule, semiring)?;
                budget.spend(4 + 2 * rule.right.len())?;
                let tails = term::calls(&rule.right)
                    .map(|(state, var)| 1 + places.insert_full((state, which, bound[var])).0);
                graph.add_edge(Some(id), semiring.cost(rule.weight), tails)?;
            }
            graph.finish_item();
        }
        Ok(Self::of_graph(transducer, place, semiring, graph, places.into_iter().collect()))
    }

    fn of_graph(
        transducer: Cow<'a, Transducer>,
        place: usize,
        semiring: Semiring,
        graph: Hypergraph,
        places: Vec<(StateId, u32, NodeId)>,
    ) -> Self {
        let useful = Useful::new(&graph);
        let count = count_derivations(&graph, &useful);
        Self {
            transducer,
            place,
            semiring,
            graph,
            useful,
            places,
            count,
            forward_steps: None,
            is_of_middle_trees: false,
            parsed: None,
        }
    }

    /// Whether there is no derivation.
    pub fn is_empty(&self) -> bool {
        !self.useful.has_derivation(ROOT)
    }

    /// Whether the outputs are strings rather than trees.
    pub fn makes_strings(&self) -> bool {
        self.transducer.to_string
    }

    /// The number of derivations: exact up to 2⁵³, at most [`f64::MAX`] if finite, or infinite.
    pub fn derivation_count(&self) -> f64 {
        self.count
    }

    /// The rules that take part in some derivation, once for each place.
    pub(crate) fn used_rules(&self) -> impl Iterator<Item = RuleId> {
        let edges = self.useful.items().flat_map(|item| self.useful.edges.of(item));
        edges.filter_map(|edge| self.graph.edges[edge].rule)
    }

    /// A grammar with the same derivations. Its rules keep the spans of those they come from.
    pub(super) fn to_grammar(&self) -> Result<Grammar, LimitReached> {
        if self.used_rules().count() > MAX_RULES {
            return Err(LimitReached::new(MAX_RULES, "rule uses passed on in a cascade"));
        }
        let mut rules = Vec::new();
        for edge in self.useful.items().flat_map(|item| self.useful.edges.of(item)) {
            let mut tails = self.graph.tails(edge).map(StateId::new);
            let right = term::map_calls(self.right(edge), |_, _| {
                Node::Call(tails.next().expect("an edge has a tail for each call"), 0)
            });
            let weight = self.semiring.exact_weight(self.graph.edges[edge].cost);
            let state = StateId::new(self.graph.head(edge));
            let span = self.rule(edge).map(|rule| rule.span).unwrap_or_default();
            rules.push(Rule {
                span,
                ..Rule::new(state, vec![Node::Var(None)], right, Some(weight))
            });
        }
        let states = std::iter::once(Transducer::START)
            .chain(self.places.iter().map(|&(state, _, _)| state));
        let names = states.map(|state| self.transducer.state_name(state).clone()).collect();
        let symbols = self.transducer.symbols.clone();
        Ok(Grammar(Transducer::new(symbols, names, rules, self.makes_strings())))
    }

    fn rule(&self, edge: usize) -> Option<&Rule> {
        self.graph.edges[edge].rule.map(|rule| self.transducer.rule(rule))
    }

    /// What `edge` puts out. Its calls stand for the edge's tails, in order.
    fn right(&self, edge: usize) -> &[Node] {
        self.rule(edge).map_or(&[Node::Call(Transducer::START, 0)], |rule| &rule.right)
    }

    fn culprit(&self, edge: usize) -> (Source<'_>, &Rule) {
        let rule = self.rule(edge).unwrap_or(&self.transducer.rules[0]);
        match self.parsed {
            // A reversed string rule cannot be quoted, but it has the span of its original.
            Some(Parsed { source, .. }) => {
                let rules = &source.transducer.rules;
                (
                    source,
                    rules.iter().find(|written| written.span == rule.span).unwrap_or(&rules[0]),
                )
            }
            None => (Source { transducer: &self.transducer, place: self.place }, rule),
        }
    }
}

fn count_derivations(graph: &Hypergraph, useful: &Useful) -> f64 {
    if useful.components.iter().any(|(_, cyclic)| cyclic) {
        return f64::INFINITY;
    }
    let mut counts = vec![0.0; graph.item_count()];
    for item in useful.items() {
        let ways = |edge| graph.tails(edge).map(|tail| counts[tail]).product::<f64>();
        counts[item] = useful.edges.of(item).map(ways).sum::<f64>().min(f64::MAX);
    }
    counts[ROOT]
}

/// Each node's label as a symbol of `transducer`, if it is one.
fn labels_of(transducer: &Transducer, input: &Tree) -> Vec<Option<Symbol>> {
    input.nodes().map(|node| transducer.symbols.get(input.label(node))).collect()
}

/// Whether `left` matches at `top`; if so `bound` holds the node of each variable. Both are in
/// preorder, so one walks in step with the other.
fn bind(
    left: &[Node],
    input: &Tree,
    labels: &[Option<Symbol>],
    top: NodeId,
    bound: &mut Vec<NodeId>,
) -> bool {
    bound.clear();
    let mut at = top.index();
    left.iter().all(|&wanted| {
        let (node, label) = (NodeId::new(at), labels[at]);
        if let Node::Symbol(symbol, arity) = wanted {
            at += 1;
            label == Some(symbol) && input.children(node).len() == arity as usize
        } else {
            at += input.size(node);
            bound.push(node);
            wanted == Node::Var(None) || wanted == Node::Var(label)
        }
    })
}
