//! How a grammar's weight of a tree comes about, node by node.

use super::machine::Machine;
use super::replay::Ending;
use crate::contract::{At, Block, Entry, Frame, Panel, code};
use crate::draw::{Note, Tone};
use crate::limits::Budget;
use crate::prose::counted;
use crate::tree::{NodeId, Tree};
use crate::xtop::{Forest, RuleId, Semiring, Sum, Weighing};

const MOST_ON_CARD: usize = 3;
const MOST_TERMS: usize = 12;

pub(super) struct Weights {
    tree: Tree,
    weighing: Weighing,
    semiring: Semiring,
}

impl Weights {
    /// `None` if the tree is not derived, or if its weights do not converge.
    pub fn new(
        forest: &Forest,
        tree: &Tree,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Option<Self> {
        Some(Self { weighing: forest.weighing(tree, budget).ok()??, tree: tree.clone(), semiring })
    }

    pub fn best(&self) -> &[RuleId] {
        &self.weighing.best
    }

    /// Every rule that adds to the weight, once for each node.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.weighing.sums.iter().rev().flat_map(|sum| sum.terms.iter().map(|term| term.0))
    }

    pub fn ending(&self, grammar: &Machine) -> Ending {
        let mut notes = vec![Vec::new(); self.tree.node_count()];
        for Sum { node, state, cost, .. } in self.weighing.sums.iter().rev() {
            let note = Note {
                detail: self.semiring.show(*cost),
                ..Note::new(grammar.transducer.state_name(*state).as_str(), Tone::Plain)
            };
            let card: &mut Vec<_> = &mut notes[node.index()];
            card.extend((card.len() < MOST_ON_CARD).then_some(note));
        }
        Ending { notes, fault: None }
    }

    /// The factors of one term, as in "0.7 × 0.4", and its value.
    fn term(&self, grammar: &Machine, (rule, calls): &(RuleId, Vec<usize>)) -> (String, String) {
        let own = self.semiring.cost(grammar.transducer.rule(*rule).weight);
        let costs =
            std::iter::once(own).chain(calls.iter().map(|&call| self.weighing.sums[call].cost));
        let factors = Vec::from_iter(costs.clone().map(|cost| self.semiring.show(cost)));
        (
            factors.join(if self.semiring == Semiring::Real { " × " } else { " + " }),
            self.semiring.show(costs.sum()),
        )
    }

    /// The arithmetic at the selected node, or else at the root.
    pub fn add_to(&self, frame: &mut Frame, grammar: &Machine, at: &At) {
        let chosen = at.selected("form", &self.tree).unwrap_or_default();
        let has_sum = |node: &NodeId| self.weighing.sums.iter().any(|sum| sum.node == *node);
        let node = std::iter::once(chosen)
            .chain(self.tree.ancestors(chosen))
            .find(has_sum)
            .unwrap_or_default();
        let mut blocks = Vec::new();
        for sum in self.weighing.sums.iter().rev().filter(|sum| sum.node == node).take(MOST_ON_CARD)
        {
            let entry = |term: &(RuleId, Vec<usize>)| {
                let (note, detail) = self.term(grammar, term);
                Entry { note, detail, ..grammar.entry(term.0) }
            };
            let (state, total) =
                (code(grammar.transducer.state_name(sum.state), 30), self.semiring.show(sum.cost));
            let how = match (sum.terms.len(), self.semiring) {
                (1, _) => "by one rule".into(),
                (count, Semiring::Real) => format!("the sum over {}", counted(count, "rule")),
                (count, _) => format!("the least over {}", counted(count, "rule")),
            };
            blocks.push(Block::Text(format!(
                "{state} derives this subtree with weight {total}, {how}:"
            )));
            blocks.push(Block::List(sum.terms.iter().take(MOST_TERMS).map(entry).collect()));
        }
        frame.panels.insert(0, Panel::new("Weight", blocks).detail(self.tree.describe(node)));
        let Some(Sum { terms, cost, .. }) =
            self.weighing.sums.last().filter(|root| root.terms.len() <= 3)
        else {
            return;
        };
        let terms = Vec::from_iter(terms.iter().map(|term| self.term(grammar, term).0));
        let sum = match self.semiring {
            Semiring::Tropical if terms.len() > 1 => format!("min({})", terms.join(", ")),
            _ => terms.join(" + "),
        };
        if sum.contains(' ') && sum.len() < 100 {
            frame.caption += &format!(
                " Each card has the weight of its subtree; at the root, {sum} = {}.",
                self.semiring.show(*cost)
            );
        }
    }
}
