//! Why a tree satisfies a formula or not: a walk down the formula that picks a witness for each true
//! `∃` and a counterexample for each false `∀`. The values are read off an accepting run of the
//! automaton that guesses them.

use super::{Compiled, Connective, Formula, Variable};
use crate::limits::{Budget, LimitReached};
use crate::tree::{NodeId, Tree};

/// The truth of one subformula, under the values that were chosen above it.
pub(crate) struct Finding {
    pub part: NodeId,
    pub holds: bool,
    /// The nodes of each variable that is bound here or above, outermost first.
    pub values: Vec<(Variable, Vec<NodeId>)>,
    /// Whether the last of them is chosen here.
    pub chooses: bool,
    /// For a connective, the truth of its parts.
    pub parts: [bool; 2],
}

/// Nobody follows a longer explanation.
const MOST_FINDINGS: usize = 200;

impl Formula {
    fn marked(
        &self,
        compiled: &Compiled,
        tree: &Tree,
        symbols: &[usize],
        values: &[(Variable, Vec<NodeId>)],
    ) -> Tree {
        let mut marks = vec![0; tree.node_count()];
        for (variable, nodes) in values {
            nodes.iter().for_each(|node| marks[node.index()] |= compiled.marking.bit(*variable));
        }
        tree.map(|node, _| {
            let letter = compiled.marking.letter(symbols[node.index()], marks[node.index()]);
            compiled.automaton.symbol_name(letter).clone()
        })
    }

    /// In preorder. `None` if the tree has a symbol that the alphabet lacks.
    pub fn findings(
        &self,
        tree: &Tree,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Finding>>, LimitReached> {
        let whole = self.automaton_of(NodeId::ROOT);
        let symbol =
            |node| Some(whole.find_symbol(tree.label(node), tree.children(node).len())?.index());
        let Some(symbols) = tree.nodes().map(symbol).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let truth = |part: NodeId, values: &[_], budget: &mut Budget| {
            let compiled = &self.compiled[part.index()];
            let marked = self.marked(compiled, tree, &symbols, values);
            compiled.automaton.run(&marked, budget).map(|run| run.is_accepted())
        };
        let (mut findings, mut open) = (Vec::new(), vec![(NodeId::ROOT, Vec::new())]);
        while let Some((part, mut values)) = open.pop().filter(|_| findings.len() < MOST_FINDINGS) {
            let (holds, children) = (truth(part, &values, budget)?, self.syntax.children(part));
            let (mut parts, mut chooses, mut reasons) = ([false; 2], false, children);
            match self.syntax.label(part).operator {
                Connective::Exists(_) if !holds => reasons = &[],
                Connective::Forall(_) if holds => reasons = &[],
                Connective::Exists(variable) | Connective::Forall(variable) => {
                    values.retain(|value: &(Variable, _)| value.0 != variable);
                    let body = &self.compiled[children[0].index()];
                    let negated = (!holds).then(|| self.negated(body, budget)).transpose()?;
                    let body = negated.as_ref().unwrap_or(body);
                    let guessing = self.guessing(body, variable, budget)?;
                    let marked = self.marked(&guessing, tree, &symbols, &values);
                    let run = guessing.automaton.run(&marked, budget)?;
                    let choices = guessing
                        .automaton
                        .accepting_run(&marked, &run, budget)?
                        .unwrap_or_default();
                    let bit = body.marking.bit(variable);
                    let is_marked = |node: &NodeId| {
                        let letter = choices
                            .get(node.index())
                            .and_then(|choice| body.automaton.rule(choice.rule).symbol);
                        letter.is_some_and(|symbol| {
                            body.marking.symbol_and_marks(symbol).1 & bit != 0
                        })
                    };
                    let mut nodes = Vec::from_iter(tree.nodes().filter(is_marked));
                    // Any node will do for a variable that does not occur.
                    nodes.extend((bit == 0 && !self.is_set(variable)).then_some(NodeId::ROOT));
                    values.push((variable, nodes));
                    chooses = true;
                }
                ref connective => {
                    for (side, &child) in children.iter().enumerate() {
                        parts[side] = truth(child, &values, budget)?;
                    }
                    // One part is reason enough if the other could not change the outcome.
                    let decides = |side: usize| {
                        let mut other = parts;
                        other[1 - side] ^= true;
                        connective.holds(other) == holds
                    };
                    if let Some(side) = (0..children.len()).find(|&side| decides(side)) {
                        reasons = &children[side..=side];
                    }
                }
            }
            open.extend(reasons.iter().rev().map(|&child| (child, values.clone())));
            findings.push(Finding { part, holds, values, chooses, parts });
        }
        Ok(Some(findings))
    }
}
