//! Backward through rules that copy. The reversed transducer treats each copy alone; here the
//! copies are made to agree on one input, by a product of everything that reads the same subtree.

use std::borrow::Cow;

use super::Forest;
use super::hypergraph::ROOT;
use crate::collections::IndexSet;
use crate::limits::{Budget, LimitReached};
use crate::prose::thousands;
use crate::tree::{NodeId, Symbol, Tree};
use crate::xtop::error::Source;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Error, MAX_RESULT_SIZE, Output, Rule, RuleId, Transducer};

/// What one subtree of the input has to do. The same demand may be made twice, and pays twice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Demand {
    /// Give a part of the output, as this item of the reversed forest does.
    Give(usize),
    /// Match the left side of this edge's rule from position `at`.
    Match {
        edge: usize,
        at: usize,
    },
    Label(Symbol),
    /// Nothing: this edge's rule deletes it.
    Deleted {
        edge: usize,
        var: usize,
    },
}

struct Product<'a> {
    reversed: &'a Forest<'a>,
    source: Source<'a>,
    /// The original of each reversed rule.
    originals: &'a [RuleId],
    sets: IndexSet<Vec<Demand>>,
    /// How many demands and rule nodes are kept.
    kept: usize,
}

impl Forest<'_> {
    /// The exact inputs, given the forest of the reversal of `source`.
    pub(in crate::xtop) fn preimage<'b>(
        &self,
        source: Source,
        originals: &[RuleId],
        budget: &mut Budget,
    ) -> Result<Forest<'b>, Error> {
        let sets = IndexSet::from_iter([vec![Demand::Give(ROOT)]]);
        let mut product = Product { reversed: self, source, originals, sets, kept: 0 };
        let mut rules = Vec::new();
        let mut steps = Vec::new();
        let mut unknown = Vec::new();
        let mut next = 0;
        while let Some(demands) = product.sets.get_index(next).cloned() {
            let mut add = |right, edge: Option<usize>| {
                let cost = edge.map_or(0.0, |edge| self.graph.edges[edge].cost);
                let span =
                    edge.and_then(|edge| self.rule(edge)).map(|rule| rule.span).unwrap_or_default();
                let weight = Some(self.semiring.exact_weight(cost));
                rules.push(Rule {
                    span,
                    ..Rule::new(StateId::new(next), vec![Node::Var(None)], right, weight)
                });
                steps.push(edge.and_then(|edge| {
                    let rule = originals[self.graph.edges[edge].rule?.index()];
                    Some((self.places[self.graph.head(edge) - 1].2, rule))
                }));
                rules.len() - 1
            };
            if let Demand::Give(item) = demands[0] {
                for edge in self.useful.edges.of(item) {
                    budget.spend(16 + 2 * demands.len())?;
                    let rest = [&demands[1..], &product.demands(edge, 0)].concat();
                    if product.agree(&rest) {
                        add(vec![product.call(rest)], Some(edge));
                    }
                }
            } else if let Some(right) = product.one_level(&demands) {
                budget.spend(16 + demands.len() * right.len())?;
                add(right, None);
            } else if let Some(&Demand::Deleted { edge, var }) = demands.last() {
                unknown.push((RuleId::new(add(vec![Node::Words(0)], None)), edge, var));
            }
            if product.kept > MAX_RESULT_SIZE {
                let limit = LimitReached::new(MAX_RESULT_SIZE, "nodes kept to make copies agree");
                return Err(limit.after(product.progress(next)).into());
            }
            next += 1;
        }
        let names = vec![source.transducer.state_name(Transducer::START).clone(); next];
        let grammar = Transducer::new(source.transducer.symbols.clone(), names, rules, false);
        let nothing = Tree::leaf("".into());
        let mut forest = Forest::new(
            Cow::Owned(grammar),
            self.place,
            &[(&nothing, 0.0)],
            self.semiring,
            budget,
        )?;
        let needed = forest
            .used_rules()
            .find_map(|id| unknown.binary_search_by_key(&id, |&(rule, _, _)| rule).ok());
        if let Some((rule, var)) =
            needed.and_then(|i| Some((product.original(unknown[i].1)?, unknown[i].2)))
        {
            let complaint = format!(
                "deletes {}, so any tree at all could have stood there",
                rule.variable_name(var)
            );
            return Err(source.refuse(
                rule,
                &complaint,
                "run the inputs that you have in mind forward instead",
            ));
        }
        forest.forward_steps = Some(steps);
        Ok(forest)
    }

    /// For a forest made by [`Self::preimage`], the leftmost derivation from `input` forward.
    pub(crate) fn forward_derivation(&self, input: &Output) -> Option<Vec<RuleId>> {
        let all = self.forward_steps.as_ref()?;
        let mut steps: Vec<(NodeId, RuleId)> =
            input.rules.iter().filter_map(|rule| all[rule.index()]).collect();
        steps.sort_by_cached_key(|(written_at, _)| written_at.index());
        Some(steps.into_iter().map(|(_, rule)| rule).collect())
    }
}

impl<'a> Product<'a> {
    fn original(&self, edge: usize) -> Option<&'a Rule> {
        let reversed = self.reversed.graph.edges[edge].rule?;
        Some(self.source.transducer.rule(self.originals[reversed.index()]))
    }

    fn progress(&self, done: usize) -> String {
        let copying = self.reversed.used_rules().find_map(|id| {
            let rule = self.source.transducer.rule(self.originals[id.index()]);
            rule.copied().map(|_| self.source.transducer.quote(rule))
        });
        let culprit = copying.map(|rule| format!("; `{rule}` copies")).unwrap_or_default();
        format!(
            "{} of {} subtrees were done{culprit}",
            thousands(done as u64),
            thousands(self.sets.len() as u64)
        )
    }

    fn call(&mut self, mut demands: Vec<Demand>) -> Node {
        demands.sort_unstable();
        self.kept += 16 + 2 * demands.len();
        Node::Call(StateId::new(self.sets.insert_full(demands).0), 0)
    }

    /// What position `at` of the left side of an edge's rule demands.
    fn demands(&self, edge: usize, at: usize) -> Vec<Demand> {
        let tails = self.reversed.graph.tails(edge);
        let Some(rule) = self.original(edge) else { return tails.map(Demand::Give).collect() };
        let Node::Var(label) = rule.left[at] else { return vec![Demand::Match { edge, at }] };
        let var = term::variables(&rule.left[..at]).count();
        // The reversed rule's variables are the original's calls.
        let read: Vec<_> = term::calls(&rule.right).map(|(_, var)| var).collect();
        let readers = term::calls(self.reversed.right(edge))
            .zip(tails)
            .filter(|((_, call), _)| read[*call] == var);
        let mut demands: Vec<_> = readers.map(|(_, tail)| Demand::Give(tail)).collect();
        demands.extend(demands.is_empty().then_some(Demand::Deleted { edge, var }));
        demands.extend(label.map(Demand::Label));
        demands
    }

    fn root(&self, demand: Demand) -> Option<Node> {
        let Demand::Match { edge, at } = demand else { return None };
        Some(self.original(edge)?.left[at])
    }

    /// Whether the demands allow the same symbol at the root.
    fn agree(&self, demands: &[Demand]) -> bool {
        let (mut label, mut arity) = (None, None);
        demands.iter().all(|&demand| match (demand, self.root(demand)) {
            (Demand::Label(symbol), _) => *label.get_or_insert(symbol) == symbol,
            (_, Some(Node::Symbol(symbol, children))) => {
                *label.get_or_insert(symbol) == symbol && *arity.get_or_insert(children) == children
            }
            _ => true,
        })
    }

    /// The symbol that the demands fix, over a call for each child. If they disagree it calls
    /// itself, and so derives nothing.
    fn one_level(&mut self, demands: &[Demand]) -> Option<Vec<Node>> {
        if !self.agree(demands) {
            return Some(vec![self.call(demands.to_vec())]);
        }
        let root = demands.iter().find_map(|&demand| self.root(demand))?;
        let mut children = vec![Vec::new(); root.arity()];
        for &demand in demands {
            let Demand::Match { edge, at } = demand else { continue };
            for (child, at) in
                children.iter_mut().zip(term::children(&self.original(edge)?.left, at))
            {
                child.extend(self.demands(edge, at));
            }
        }
        Some(
            std::iter::once(root)
                .chain(children.into_iter().map(|child| self.call(child)))
                .collect(),
        )
    }
}
