//! The forest of a sentence, taken out of its chart.
//!
//! A chart has the best cost of everything, but the forest can have millions of edges. So edges are
//! taken in the order of their *regret*: how much worse than the best the best whole derivation
//! through them is. An item's own best edge comes with it. Every further edge brings one more
//! derivation that is as good as all that are left out, so with k of those the k best are exact.

use std::borrow::Cow;
use std::collections::BinaryHeap;

use super::hypergraph::{Cheapest, Hypergraph};
use super::{Forest, Output};
use crate::collections::{IndexSet, Lists};
use crate::limits::{Budget, LimitReached};
use crate::tree::{NodeId, Tree};
use crate::xtop::algorithms::chart::{Chart, Item};
use crate::xtop::error::Source;
use crate::xtop::term;
use crate::xtop::term::StateId;
use crate::xtop::{Error, MAX_FOREST_SIZE, RuleId, Transducer};

#[derive(Clone, Debug)]
pub(super) struct Parsed<'a> {
    pub source: Source<'a>,
    sentence: Tree,
    is_pruned: bool,
}

/// A state over the words from one position up to another.
type Covering = (StateId, usize, usize);

/// An edge whose last calls have their spans.
#[derive(Clone, Copy)]
struct Draft {
    item: usize,
    rule: RuleId,
    /// The prefix that is still to be split, and where it ends.
    prefix: usize,
    end: usize,
    /// The first of those calls, in [`Taker::calls`].
    calls: Option<usize>,
}

struct Taker<'a> {
    chart: &'a Chart<'a>,
    items: IndexSet<Covering>,
    /// Each with the call that follows it.
    calls: Vec<(Covering, Option<usize>)>,
    /// The best edges of the items that are new.
    due: Vec<Draft>,
    others: BinaryHeap<Cheapest<Draft>>,
    /// Each with its item, and where its tails start in `tails`.
    edges: Vec<(usize, RuleId, usize)>,
    tails: Vec<usize>,
}

impl<'a> Forest<'a> {
    /// It has the `wanted` best derivations, or all if that is `usize::MAX`. Copies need not agree yet.
    pub(in crate::xtop) fn of_chart(
        chart: &Chart<'a>,
        source: Source<'a>,
        sentence: &Tree,
        wanted: usize,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        let mut taker = Taker {
            chart,
            items: IndexSet::default(),
            calls: Vec::new(),
            due: Vec::new(),
            others: BinaryHeap::new(),
            edges: Vec::new(),
            tails: Vec::new(),
        };
        taker
            .take(wanted, budget)
            .map_err(|limit| limit.after("the chart is done, but its forest is too large"))?;
        let Taker { items, others, edges, tails, .. } = taker;
        let mut graph = Hypergraph::default();
        if !items.is_empty() {
            graph.add_edge(None, 0.0, [1])?;
        }
        graph.finish_item();
        let by_item = Lists::new(
            items.len(),
            edges.iter().enumerate().map(|(edge, &(head, _, _))| (head, edge)),
        );
        for item in 0..items.len() {
            for (_, id, first) in by_item.of(item).map(|edge| edges[edge]) {
                let rule = chart.rules.rule(id);
                let tails = term::calls(&rule.right).map(|(_, var)| 1 + tails[first + var]);
                graph.add_edge(Some(id), chart.semiring.cost(rule.weight), tails)?;
            }
            graph.finish_item();
        }
        let places = items.iter().map(|&(state, ..)| (state, 0, NodeId::ROOT)).collect();
        let forest =
            Self::of_graph(Cow::Borrowed(chart.rules), source.place, chart.semiring, graph, places);
        Ok(forest.of_sentence(source, sentence, !others.is_empty()))
    }

    pub(in crate::xtop) fn of_sentence(
        self,
        source: Source<'a>,
        sentence: &Tree,
        is_pruned: bool,
    ) -> Self {
        Self { parsed: Some(Parsed { source, sentence: sentence.clone(), is_pruned }), ..self }
    }

    /// Whether it has only the best derivations of a sentence.
    pub(crate) fn is_pruned(&self) -> bool {
        self.parsed.as_ref().is_some_and(|parsed| parsed.is_pruned)
    }

    /// Gives trees of the sentence the weight of all their derivations, those left out here included.
    pub(super) fn weighed_forward(
        &self,
        mut outputs: Vec<Output>,
        budget: &mut Budget,
    ) -> Result<Vec<Output>, Error> {
        for output in &mut outputs {
            if let Some((forward, sentence)) = self.forward(output, budget)? {
                output.cost = forward.cost_of_tree(sentence, budget)?.unwrap_or(output.cost);
            }
        }
        Ok(outputs)
    }

    /// The forest of one tree of the sentence, with the sentence.
    fn forward(
        &self,
        output: &Output,
        budget: &mut Budget,
    ) -> Result<Option<(Forest<'a>, &Tree)>, Error> {
        let Some((Parsed { source, sentence, .. }, tree)) =
            self.parsed.as_ref().zip(self.tree(output))
        else {
            return Ok(None);
        };
        let rules = Cow::Borrowed(source.transducer);
        Ok(Some((
            Forest::new(rules, source.place, &[(&tree, 0.0)], self.semiring, budget)?,
            sentence,
        )))
    }

    /// The leftmost derivation that leads from one tree of the sentence to the sentence.
    pub(crate) fn derivation_of_sentence(
        &self,
        output: &Output,
        budget: &mut Budget,
    ) -> Result<Vec<RuleId>, Error> {
        let Some(Parsed { source, .. }) = self.parsed else { return Ok(Vec::new()) };
        if self.forward_steps.is_some() {
            // Copies were merged, and the order of their rules is lost. The best derivation stands in.
            let Some((forward, sentence)) = self.forward(output, budget)? else {
                return Ok(Vec::new());
            };
            return Ok(forward
                .weighing(sentence, budget)?
                .map(|weighing| weighing.best)
                .unwrap_or_default());
        }
        // Here a rule's calls are in the order of the tree, and each has its place in the string as its variable.
        let (mut below, mut later) = (vec![Vec::new(); output.rules.len()], Vec::new());
        for (step, &id) in output.rules.iter().enumerate().rev() {
            let calls = Vec::from_iter(term::calls(&self.transducer.rule(id).right));
            below[step].resize(calls.len(), 0);
            calls
                .into_iter()
                .for_each(|(_, place)| below[step][place] = later.pop().unwrap_or_default());
            later.push(step);
        }
        let (originals, mut rules) = (&source.transducer.reversed(budget)?.originals, Vec::new());
        while let Some(step) = later.pop() {
            rules.push(originals[output.rules[step].index()]);
            later.extend(below[step].iter().rev());
        }
        Ok(rules)
    }
}

impl Taker<'_> {
    fn take(&mut self, wanted: usize, budget: &mut Budget) -> Result<(), LimitReached> {
        let (words, mut regret) = (self.chart.words.len(), 0.0);
        if self.chart.covers_all() {
            self.item((Transducer::START, 0, words), regret, budget)?;
        }
        for taken in 0.. {
            while let Some(draft) = self.due.pop() {
                self.finish(draft, regret, budget)?;
            }
            let Some(next) = (taken < wanted).then(|| self.others.pop()).flatten() else { break };
            regret = next.cost;
            self.due.push(next.value);
        }
        Ok(())
    }

    fn offer(&mut self, draft: Draft, regret: f64) {
        // Among equals the newest is taken, so that ties do not open every item of the chart.
        self.others.push(Cheapest {
            cost: regret,
            age: usize::MAX - self.edges.len(),
            value: draft,
        });
    }

    fn item(
        &mut self,
        covering @ (state, start, end): Covering,
        regret: f64,
        budget: &mut Budget,
    ) -> Result<usize, LimitReached> {
        let ((item, is_new), chart) = (self.items.insert_full(covering), self.chart);
        let Some(best) = is_new.then(|| chart.entry(state.index(), start..end)).flatten() else {
            return Ok(item);
        };
        budget.spend(8 + 2 * chart.rules.rules_of(state).len())?;
        for &rule in chart.rules.rules_of(state) {
            let Some(prefix) = chart.ends[rule.index()] else { continue };
            let draft = Draft { item, rule, prefix, end, calls: None };
            if rule.index() == best.back as usize {
                self.due.push(draft);
            } else if let Some(entry) = chart.entry(prefix, start..end) {
                let cost = entry.cost + chart.semiring.cost(chart.rules.rule(rule).weight);
                self.offer(draft, regret + cost - best.cost);
            }
        }
        Ok(item)
    }

    /// Makes the best edge out of a draft, and offers the other splits that it passes.
    fn finish(
        &mut self,
        mut draft: Draft,
        regret: f64,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let (chart, (_, start, _)) = (self.chart, self.items[draft.item]);
        while let Some((prefix, last)) = chart.shorter(draft.prefix) {
            let Draft { end, calls, .. } = draft;
            let best =
                chart.entry(draft.prefix, start..end).expect("a draft's prefix covers its span");
            draft = Draft { prefix, end: start + best.back as usize, ..draft };
            let Item::Call(state) = last else { continue };
            // The empty prefix covers no words.
            let middles = start..=if chart.shorter(prefix).is_some() { end } else { start };
            budget.spend(8 + 2 * (middles.end() - start))?;
            for middle in middles {
                let Some(before) = chart.entry(prefix, start..middle) else { continue };
                let Some(after) = chart.entry(state.index(), middle..end) else { continue };
                self.calls.push(((state, middle, end), calls));
                let calls = Some(self.calls.len() - 1);
                if middle == draft.end {
                    draft.calls = calls;
                } else {
                    self.offer(
                        Draft { end: middle, calls, ..draft },
                        regret + before.cost + after.cost - best.cost,
                    );
                }
            }
        }
        self.edges.push((draft.item, draft.rule, self.tails.len()));
        while let Some((covering, next)) = draft.calls.map(|call| self.calls[call]) {
            let tail = self.item(covering, regret, budget)?;
            self.tails.push(tail);
            draft.calls = next;
        }
        if self.edges.len() + self.calls.len() + self.others.len() > MAX_FOREST_SIZE {
            return Err(LimitReached::new(MAX_FOREST_SIZE, "rule uses and calls in one forest"));
        }
        Ok(())
    }
}
