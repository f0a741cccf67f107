//! What is said and asked about each node of a bottom-up run.

use super::super::equivalence::Comparison;
use super::super::machine::Machine;
use super::{BottomUpRun, SIDES, Side};
use crate::automata::{RuleId, Verdict};
use crate::blame::{nearest_labels, nearest_remark};
use crate::collections::IndexSet;
use crate::contract::{Block, Entry, Panel, Question, code, quotable};
use crate::prose::{capitalized, counted};
use crate::tree::NodeId;

impl BottomUpRun {
    fn label(&self, node: NodeId) -> String {
        quotable(self.tree.label(node), 32)
    }

    /// Why a node has no state, as a clause.
    fn why_stuck(&self, machine: &Machine, side: &Side, node: NodeId) -> String {
        let (automaton, label) = (&machine.automaton, self.label(node));
        let children = self.tree.children(node);
        if children.iter().any(|&child| side.run.states(child).is_empty()) {
            return "one of its children has none".into();
        }
        if let Some(why) = self.why_unmatched(machine, side, node) {
            return why;
        }
        let has_rule = |symbol| automaton.rules().any(|(_, rule)| rule.symbol == Some(symbol));
        if automaton.find_symbol(self.tree.label(node), children.len()).is_some_and(has_rule) {
            let sets: Vec<_> =
                children.iter().take(6).map(|&child| machine.set(side.run.states(child))).collect();
            let rest = if children.len() > 6 { ", …" } else { "" };
            return format!("no rule fits `{label}({}{rest})`", sets.join(", "));
        }
        let read = automaton.rules().filter_map(|(_, rule)| rule.symbol);
        let names: IndexSet<_> = read.map(|symbol| automaton.symbol_name(symbol)).collect();
        if names.contains(self.tree.label(node)) {
            return format!(
                "no rule has `{label}` with {}",
                counted(children.len(), "child|children")
            );
        }
        let blame = side.blame.as_ref().filter(|blame| blame.node == node);
        let near = blame.and_then(|blame| blame.unknown.clone());
        let near = near
            .unwrap_or_else(|| nearest_labels(self.tree.label(node), names.into_iter(), |_| false));
        format!("no rule has the symbol `{label}`{}", nearest_remark(&near, |name| code(name, 32)))
    }

    /// What happens at a node, as a clause that follows its name.
    fn event(&self, machine: &Machine, side: &Side, node: NodeId) -> String {
        let rules = machine.rule_texts(&self.rules_at(machine, side, node));
        let rules = rules + &self.word_remark(machine, side, node);
        match side.run.states(node) {
            [] => format!("gets no state, as {}", self.why_stuck(machine, side, node)),
            &[state] => format!("gets the state `{}` by {rules}", machine.name(state)),
            states => format!("gets the states `{}` by {rules}", machine.set(states)),
        }
    }

    /// The reason for the verdict, as a clause.
    fn reason(&self, machine: &Machine, side: &Side) -> String {
        let ending = |verdict| self.ending(machine, side, verdict);
        match &side.blame {
            Some(blame) if blame.unknown.is_some() => ending(Verdict::Stuck(blame.node)),
            // Where the run fails at the blamed node, the reader has just seen why.
            Some(blame) if side.run.verdict().failure() != Some(blame.node) => {
                let place = self.tree.describe(blame.node);
                let why = format!("{place} does not fit, and so {}", ending(side.run.verdict()));
                blame.advised(why, &self.tree, |label| code(label, 32))
            }
            _ => ending(side.run.verdict()),
        }
    }

    /// How the run ends, as a clause.
    fn ending(&self, machine: &Machine, side: &Side, verdict: Verdict) -> String {
        match (verdict, side.run.states(NodeId::ROOT)) {
            (Verdict::Accepted(state), _) => {
                format!("the root can take the final state `{}`", machine.name(state))
            }
            (Verdict::NotFinal, &[state]) => {
                format!("the root's only state, `{}`, is not final", machine.name(state))
            }
            (Verdict::NotFinal, states) => {
                format!("none of the root's states `{}` is final", machine.set(states))
            }
            (Verdict::Stuck(node), _) => {
                format!(
                    "{} gets no state, as {}",
                    self.tree.describe(node),
                    self.why_stuck(machine, side, node)
                )
            }
        }
    }

    pub(super) fn caption(&self, step: usize) -> String {
        let verb = |side: &Side| if side.run.is_accepted() { "accept" } else { "reject" };
        let sides: Vec<_> = self.sides().collect();
        match (self.node_at(step), &sides[..]) {
            (Some(node), &[(machine, side)]) => {
                format!(
                    "{} {}.",
                    capitalized(&self.tree.describe(node)),
                    self.event(machine, side, node)
                )
            }
            (Some(node), _) => {
                let sets: Vec<_> = self
                    .sides()
                    .map(|(machine, side)| machine.set(side.run.states(node)))
                    .collect();
                let place = capitalized(&self.tree.describe(node));
                format!(
                    "{place} gets `{}` in the first automaton and `{}` in the second.",
                    sets[0], sets[1]
                )
            }
            _ if step == 0 => match self.comparison.as_ref().and_then(Comparison::shown_side) {
                Some(side) => format!(
                    "This is a smallest tree that only the {side} automaton accepts; its states will climb from the leaves."
                ),
                None => "States start at the leaves and climb to the root.".into(),
            },
            (None, &[(machine, side)]) => {
                format!("The tree is {}ed: {}.", verb(side), self.reason(machine, side))
            }
            (None, _) if verb(sides[0].1) == verb(sides[1].1) => {
                format!("Both automata {} this tree.", verb(sides[0].1))
            }
            (None, _) => {
                let no = usize::from(sides[0].1.run.is_accepted());
                let reason = self.reason(sides[no].0, sides[no].1);
                format!(
                    "The {} automaton accepts this tree, but the {} rejects it: {reason}.",
                    SIDES[1 - no],
                    SIDES[no]
                )
            }
        }
    }

    pub(super) fn node_panel(&self, machine: &Machine, side: &Side, node: NodeId) -> Panel {
        let rules = self.rules_at(machine, side, node);
        let choice = side.accepting.as_ref().map(|choices| &choices[node.index()]);
        let entry = |&rule: &RuleId| {
            let is_chosen =
                choice.is_some_and(|choice| choice.rule == rule || choice.epsilons.contains(&rule));
            let note = if is_chosen && rules.len() > 1 { "in the accepting run" } else { "" };
            Entry {
                tags: machine.rule_tags(&[rule]),
                note: note.into(),
                ..Entry::new(format!("`{}`", machine.rule_text(rule)))
            }
        };
        let states = match side.run.states(node) {
            [] => format!("No state, as {}.", self.why_stuck(machine, side, node)),
            states => format!(
                "`{}` can take `{}`, by {}:",
                self.label(node),
                machine.set(states),
                counted(rules.len(), "rule")
            ),
        };
        let blocks =
            vec![Block::Text(states), Block::List(rules.iter().take(20).map(entry).collect())];
        Panel::new("Selected node", blocks).detail(self.tree.describe(node))
    }

    pub(super) fn question_on(&self, step: usize) -> Option<Question> {
        let (machine, side, node) = (&self.program.first, &self.sides[0], self.node_at(step)?);
        let (states, label) = (side.run.states(node), self.label(node));
        let rules = self.rules_at(machine, side, node);
        let mut wrong = Vec::new();
        if let Some(&rule) = rules.last() {
            let target = machine.automaton.rule(rule).target;
            let fewer: Vec<_> = states.iter().copied().filter(|&state| state != target).collect();
            let why = format!(
                "`{}` fits here, so `{}` belongs in the set.",
                machine.rule_text(rule),
                machine.name(target)
            );
            wrong.push((machine.set(&fewer), why));
        }
        for other in machine
            .automaton
            .states()
            .filter(|&state| {
                machine.automaton.is_node_state(state) && !side.run.can_take(node, state)
            })
            .take(2)
        {
            let why =
                format!("No rule that fits `{label}` here leads to `{}`.", machine.name(other));
            if wrong.len() == 1 && !states.is_empty() {
                let mut more = [states, &[other]].concat();
                more.sort_unstable();
                wrong.push((machine.set(&more), why.clone()));
            }
            wrong.push((machine.set(&[other]), why));
        }
        let which = if self.comparison.is_some() { " in the first automaton" } else { "" };
        let prompt =
            format!("Which states does the `{label}` at {} get{which}?", self.tree.describe(node));
        Question::new(prompt, machine.set(states), wrong)
            .map(|question| question.about("input", node))
    }
}
