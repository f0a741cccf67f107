//! The weight of one output over all its derivations: the forest is intersected with the output,
//! and what is left is summed.

use std::borrow::Cow;

use super::hypergraph::{EXACT, Edge, Hypergraph, ROOT, Useful};
use super::{Forest, Output};
use crate::collections::IndexSet;
use crate::limits::{Budget, LimitReached};
use crate::tree::{Label, NodeId, Tree};
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Error, RuleId, words_of};

/// Something that has to give the output's symbols from `start` up to `end`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Goal {
    part: Part,
    start: u32,
    end: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Item(u32),
    /// An edge's right side from node `at` on, where the next call is number `call`.
    Rest {
        edge: u32,
        at: u32,
        call: u32,
    },
}

struct Intersection<'a> {
    forest: &'a Forest<'a>,
    output: &'a [Node],
    /// For a tree, where each subtree ends.
    ends: Vec<usize>,
    /// For a string, bounds on the number of words that each item gives.
    lengths: Vec<(usize, usize)>,
    goals: IndexSet<Goal>,
    graph: Hypergraph,
}

/// How the weight of one output comes about.
pub(crate) struct Weighing {
    /// The rules of its best derivation, leftmost first.
    pub best: Vec<RuleId>,
    /// For a tree: each state that derives a subtree as part of the whole. Those below come first.
    pub sums: Vec<Sum>,
}

pub(crate) struct Sum {
    pub node: NodeId,
    pub state: StateId,
    pub cost: f64,
    /// Each rule that the state can start with there, and the [`Weighing::sums`] of its calls.
    pub terms: Vec<(RuleId, Vec<usize>)>,
}

impl Forest<'_> {
    /// The weight of `tree` over all its derivations, if it has any. If the outputs are strings, it
    /// stands for its leaves.
    pub fn weight_of(&self, tree: &Tree, budget: &mut Budget) -> Result<Option<f64>, Error> {
        Ok(self.cost_of_tree(tree, budget)?.map(|cost| self.semiring.weight(cost)))
    }

    /// The same to six digits.
    pub(crate) fn weigh(&self, tree: &Tree, budget: &mut Budget) -> Result<Option<String>, Error> {
        Ok(self.cost_of_tree(tree, budget)?.map(|cost| self.semiring.show(cost)))
    }

    pub(crate) fn cost_of_tree(
        &self,
        tree: &Tree,
        budget: &mut Budget,
    ) -> Result<Option<f64>, Error> {
        self.cost_of_symbols(self.symbols_of(tree), budget)
    }

    /// `None` if the tree is not derived.
    pub(crate) fn weighing(
        &self,
        tree: &Tree,
        budget: &mut Budget,
    ) -> Result<Option<Weighing>, Error> {
        let Some(output) = self.symbols_of(tree) else { return Ok(None) };
        let Intersection { goals, graph, .. } = self.intersection(&output, budget)?;
        let both = Forest::of_graph(
            Cow::Borrowed(&*self.transducer),
            self.place,
            self.semiring,
            graph,
            Vec::new(),
        );
        if both.is_empty() {
            return Ok(None);
        }
        let (costs, edges) =
            (self.sum(&goals, &both.graph, &both.useful, budget)?, both.best_edges(budget)?.edges);
        let (mut best, mut open) = (Vec::new(), vec![ROOT]);
        while let Some(edge) = open.pop().map(|goal| edges[goal] as usize) {
            budget.spend(4)?;
            best.extend(both.graph.edges[edge].rule);
            LimitReached::check_tree(best.len())?;
            open.extend(Vec::from_iter(both.graph.tails(edge)).into_iter().rev());
        }
        let summed = IndexSet::from_iter(
            both.useful.items().filter(|&goal| goal != ROOT && !self.makes_strings()),
        );
        let term = |edge: usize| {
            Some((
                both.graph.edges[edge].rule?,
                both.graph.tails(edge).filter_map(|tail| summed.get_index_of(&tail)).collect(),
            ))
        };
        let sums = summed.iter().filter_map(|&goal| {
            let Goal { part: Part::Item(item), start, .. } = goals[goal] else { return None };
            let (node, state) = (NodeId::new(start as usize), self.places[item as usize - 1].0);
            Some(Sum {
                node,
                state,
                cost: costs[goal],
                terms: both.useful.edges.of(goal).filter_map(term).collect(),
            })
        });
        Ok(Some(Weighing { best, sums: sums.collect() }))
    }

    /// The total cost here of an output of `maker`, if it is derived here too.
    pub(crate) fn cost_of(
        &self,
        output: &Output,
        maker: &Forest,
        budget: &mut Budget,
    ) -> Result<Option<f64>, Error> {
        let nodes = output.symbols.iter().filter_map(|&node| match node {
            Node::Symbol(symbol, _) => Some((maker.transducer.symbols.name(symbol), node.arity())),
            _ => None,
        });
        // Only a single word is both a string and a tree.
        let is_same_kind = self.makes_strings() == maker.makes_strings();
        let symbols = self.symbols(nodes).filter(|symbols| is_same_kind || symbols.len() == 1);
        self.cost_of_symbols(symbols, budget)
    }

    fn symbols_of(&self, tree: &Tree) -> Option<Vec<Node>> {
        let nodes = if self.makes_strings() { words_of(tree) } else { tree.nodes().collect() };
        self.symbols(nodes.into_iter().map(|node| (tree.label(node), tree.children(node).len())))
    }

    /// `None` if the rules lack one of the labels.
    fn symbols<'a>(&self, nodes: impl Iterator<Item = (&'a Label, usize)>) -> Option<Vec<Node>> {
        nodes
            .map(|(label, arity)| {
                Some(Node::Symbol(self.transducer.symbols.get(label)?, arity as u32))
            })
            .collect()
    }

    fn cost_of_symbols(
        &self,
        output: Option<Vec<Node>>,
        budget: &mut Budget,
    ) -> Result<Option<f64>, Error> {
        let cost = output.map(|output| self.total_cost(&output, budget)).transpose()?;
        Ok(cost.filter(|cost| cost.is_finite()))
    }

    pub(super) fn total_cost(&self, output: &[Node], budget: &mut Budget) -> Result<f64, Error> {
        let Intersection { goals, graph, .. } = self.intersection(output, budget)?;
        Ok(self.sum(&goals, &graph, &Useful::new(&graph), budget)?[ROOT])
    }

    fn intersection<'a>(
        &'a self,
        output: &'a [Node],
        budget: &mut Budget,
    ) -> Result<Intersection<'a>, LimitReached> {
        let (mut ends, mut lengths) = (Vec::new(), Vec::new());
        if self.makes_strings() {
            budget.spend(self.graph.edges.len())?;
            lengths = self.lengths();
        } else {
            let tree = term::to_tree(output);
            ends.extend(tree.nodes().map(|node| node.index() + tree.size(node)));
        }
        let mut both = Intersection {
            forest: self,
            output,
            ends,
            lengths,
            goals: IndexSet::default(),
            graph: Hypergraph::default(),
        };
        both.goal(Part::Item(ROOT as u32), 0, output.len());
        while let Some(&goal) = both.goals.get_index(both.graph.item_count()) {
            both.expand(goal, budget)?;
            both.graph.finish_item();
        }
        Ok(both)
    }

    /// The cost of each goal of an intersection.
    fn sum(
        &self,
        goals: &IndexSet<Goal>,
        graph: &Hypergraph,
        useful: &Useful,
        budget: &mut Budget,
    ) -> Result<Vec<f64>, Error> {
        useful.totals(graph, self.semiring, (200_000, EXACT), budget)?.map_err(|goal| {
            let on_cycle = |&edge: &usize| {
                self.graph.tails(edge).any(|tail| self.useful.components.on_cycle[tail])
            };
            let edge = match goals[goal].part {
                Part::Item(item) => {
                    let edge = self.useful.edges.of(item as usize).find(on_cycle);
                    debug_assert!(edge.is_some(), "a cycle of goals follows a cycle of the forest");
                    edge.unwrap_or(0)
                }
                Part::Rest { edge, .. } => edge as usize,
            };
            let (source, rule) = self.culprit(edge);
            source.refuse(
                rule,
                "is on a cycle that derives one output for ever, and the weights do not converge",
                "list derivations instead of distinct outputs, or weigh the cycle below 1",
            )
        })
    }

    fn lengths(&self) -> Vec<(usize, usize)> {
        let mut lengths = vec![(0, usize::MAX); self.graph.item_count()];
        for item in self.useful.items() {
            let each = self.useful.edges.of(item).map(|edge| self.length(edge, 0, 0, &lengths));
            lengths[item] = each.fold((usize::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        }
        lengths
    }

    /// Bounds on the words that `edge` gives from node `at` and its call number `call` on.
    fn length(&self, edge: usize, at: usize, call: usize, of: &[(usize, usize)]) -> (usize, usize) {
        let words = self.right(edge)[at..].iter().filter(|n| matches!(n, Node::Symbol(..))).count();
        self.graph.tails(edge).skip(call).fold((words, words), |(least, most), tail| {
            (least.saturating_add(of[tail].0), most.saturating_add(of[tail].1))
        })
    }
}

impl Intersection<'_> {
    fn goal(&mut self, part: Part, start: usize, end: usize) -> usize {
        self.goals.insert_full(Goal { part, start: start as u32, end: end as u32 }).0
    }

    fn expand(&mut self, goal: Goal, budget: &mut Budget) -> Result<(), LimitReached> {
        let (forest, start, end) = (self.forest, goal.start as usize, goal.end as usize);
        match goal.part {
            Part::Item(item) => {
                for edge in forest.useful.edges.of(item as usize) {
                    budget.spend(4 + forest.right(edge).len())?;
                    let Edge { rule, cost, .. } = forest.graph.edges[edge];
                    if forest.makes_strings() {
                        self.split_words((edge, 0, 0), (rule, cost), start, end, budget)?;
                    } else if let Some(tails) = self.match_tree(edge, start) {
                        self.graph.add_edge(rule, cost, tails)?;
                    }
                }
                Ok(())
            }
            Part::Rest { edge, at, call } => self.split_words(
                (edge as usize, at as usize, call as usize),
                (None, 0.0),
                start,
                end,
                budget,
            ),
        }
    }

    fn match_tree(&mut self, edge: usize, mut at: usize) -> Option<Vec<usize>> {
        let mut starts = Vec::new();
        for &node in self.forest.right(edge) {
            if let Node::Call(..) = node {
                starts.push(at);
                at = self.ends[at];
            } else {
                at = (node == self.output[at]).then_some(at + 1)?;
            }
        }
        let tails = self.forest.graph.tails(edge).zip(starts);
        Some(
            tails.map(|(tail, at)| self.goal(Part::Item(tail as u32), at, self.ends[at])).collect(),
        )
    }

    /// Matches the words up to the next call, and tries each place where that call may end.
    fn split_words(
        &mut self,
        (edge, mut at, call): (usize, usize, usize),
        (rule, cost): (Option<RuleId>, f64),
        mut start: usize,
        end: usize,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let right = self.forest.right(edge);
        loop {
            match right.get(at) {
                None if start == end => return self.graph.add_edge(rule, cost, []),
                Some(Node::Words(_)) => {}
                Some(Node::Call(..)) => break,
                Some(&word) if start < end && word == self.output[start] => start += 1,
                _ => return Ok(()),
            }
            at += 1;
        }
        let tail = self.forest.graph.tail(edge, call);
        let (least, most) = self.lengths[tail];
        let (rest_least, rest_most) = self.forest.length(edge, at + 1, call + 1, &self.lengths);
        let Some(room) = (end - start).checked_sub(rest_least) else { return Ok(()) };
        let rest = Part::Rest { edge: edge as u32, at: at as u32 + 1, call: call as u32 + 1 };
        for length in least.max((end - start).saturating_sub(rest_most))..=most.min(room) {
            budget.spend(8 + right.len())?;
            let middle = start + length;
            let tails =
                [self.goal(Part::Item(tail as u32), start, middle), self.goal(rest, middle, end)];
            self.graph.add_edge(rule, cost, tails)?;
        }
        Ok(())
    }
}
