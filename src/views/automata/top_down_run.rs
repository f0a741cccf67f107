//! A top-down run on an accepted tree, which grows from the start state by one rule at each step.

use std::rc::Rc;

use super::Automata;
use super::figure::top_down_frame;
use super::machine::Machine;
use super::top_down_rejection::Rejection;
use crate::automata::{Choice, RuleId};
use crate::contract::{At, Failure, Frame, Question, Run, current_if, quotable};
use crate::draw::{Form, Mark, Note, Picture, Tone};
use crate::limits::Budget;
use crate::prose::counted;
use crate::text::{TreeFormat, write_subtree};
use crate::tree::{NodeId, Tree};

pub(super) fn run(
    program: Rc<Automata>,
    tree: Tree,
    budget: &mut Budget,
) -> Result<Box<dyn Run>, Failure> {
    let machine = &program.first;
    let run = machine.automaton.run(&tree, budget)?;
    let Some(choices) = machine.automaton.accepting_run(&tree, &run, budget)? else {
        let expected = machine.automaton.expected(&tree, budget)?;
        return Ok(Box::new(Rejection::new(program, tree, &run, expected)));
    };
    let (mut expanded, mut step_of) = (Vec::new(), vec![0; tree.node_count()]);
    for node in tree.nodes() {
        step_of[node.index()] = match tree.parent(node) {
            Some(parent) if !machine.is_named(choices[node.index()].state) => {
                step_of[parent.index()]
            }
            _ => {
                expanded.push(node);
                expanded.len()
            }
        };
    }
    Ok(Box::new(Derivation { program, tree, choices, expanded, step_of }))
}

struct Derivation {
    program: Rc<Automata>,
    tree: Tree,
    choices: Vec<Choice>,
    /// The node that each step from 1 rewrites.
    expanded: Vec<NodeId>,
    /// The step that makes each node. A nested right side makes several at once.
    step_of: Vec<usize>,
}

impl Derivation {
    fn machine(&self) -> &Machine {
        &self.program.first
    }

    fn node_at(&self, step: usize) -> Option<NodeId> {
        self.expanded.get(step.checked_sub(1)?).copied()
    }

    /// From the top.
    fn rules(&self, node: NodeId) -> Vec<RuleId> {
        let Choice { rule, epsilons, .. } = &self.choices[node.index()];
        epsilons.iter().rev().chain([rule]).copied().collect()
    }

    /// What a step writes in place of its state, as the grammar has it.
    fn right_side(&self, top: NodeId) -> String {
        let mut room = 30usize;
        let written = Tree::unfold(top, |node| {
            let is_own = self.step_of[node.index()] == self.step_of[top.index()];
            let children = if is_own { self.tree.children(node) } else { &[] };
            let children = &children[..children.len().min(room)];
            room -= children.len();
            let state = || self.machine().name(self.choices[node.index()].state).into();
            (if is_own { self.tree.label(node).clone() } else { state() }, children.iter().copied())
        });
        quotable(&write_subtree(&written, NodeId::ROOT, TreeFormat::Terms), 80)
    }

    fn mark(&self, node: NodeId, step: usize) -> Mark {
        let (machine, state) = (self.machine(), self.choices[node.index()].state);
        let is_made = |node: NodeId| self.step_of[node.index()] <= step;
        let is_finished = step > self.expanded.len();
        let note_tone = match is_made(node) {
            true if is_finished => Tone::Good,
            true => Tone::Faded,
            false => Tone::Hidden,
        };
        let note =
            Note { tags: machine.state_tags(state), ..Note::new(machine.name(state), note_tone) };
        let notes = machine.is_named(state).then_some(note).into_iter().collect();
        let label = self.tree.label(node).as_str();
        if is_made(node) {
            let top = self.expanded[self.step_of[node.index()] - 1];
            let tone = current_if(self.step_of[node.index()] == step);
            Mark { tone, notes, tags: machine.rule_tags(&self.rules(top)), ..Mark::new(label) }
        } else if self.tree.parent(node).is_none_or(is_made) {
            Mark {
                form: Form::State,
                tags: machine.state_tags(state),
                ..Mark::new(machine.name(state))
            }
        } else {
            Mark { tone: Tone::Hidden, notes, ..Mark::new(label) }
        }
    }
}

impl Run for Derivation {
    fn summary(&self) -> (Tone, String) {
        let start = self.machine().name(self.choices[0].state);
        (
            Tone::Good,
            format!(
                "accepted: {start} derives the tree in {}",
                counted(self.expanded.len(), "step")
            ),
        )
    }

    fn steps(&self) -> usize {
        self.expanded.len() + 2
    }

    fn frame(&self, at: &At) -> Frame {
        let (machine, current) = (self.machine(), self.node_at(at.step));
        let state = |node: NodeId| machine.name(self.choices[node.index()].state);
        let caption = match current {
            Some(node) => {
                let last = machine.automaton.rule(self.choices[node.index()].rule).target;
                let direct = self.choices[node.index()].epsilons.is_empty();
                let via = if direct {
                    String::new()
                } else {
                    format!(" `{}`, and that becomes", machine.name(last))
                };
                format!(
                    "At {}, `{}` becomes{via} `{}`.",
                    self.tree.describe(node),
                    state(node),
                    self.right_side(node)
                )
            }
            None if at.step == 0 => {
                format!("The derivation starts from `{}` at the root.", state(NodeId::ROOT))
            }
            None => format!(
                "No state is left to rewrite, so `{}` derives the tree.",
                state(NodeId::ROOT)
            ),
        };
        let lens = at.lens("input", &self.tree, current.unwrap_or_default());
        let picture = Picture::of(&self.tree, lens, |node| self.mark(node, at.step));
        top_down_frame(
            &self.program,
            at,
            caption,
            picture,
            &current.map_or(Vec::new(), |node| self.rules(node)),
        )
    }

    fn question(&self, step: usize) -> Option<Question> {
        let (machine, node) = (self.machine(), self.node_at(step)?);
        let right = machine.automaton.rule(self.choices[node.index()].rule);
        let (label, arity) = (quotable(self.tree.label(node), 32), self.tree.children(node).len());
        let others = machine.automaton.rules().filter(|(_, rule)| {
            rule.target == right.target && rule.symbol.is_some() && rule.symbol != right.symbol
        });
        let why =
            format!("The tree has `{label}` with {} there.", counted(arity, "child|children"));
        let goal = quotable(&write_subtree(&self.tree, node, TreeFormat::Terms), 60);
        let prompt =
            format!("Which rule starts to derive `{goal}` from `{}`?", machine.name(right.target));
        let wrong = others.map(|(id, _)| (machine.rule_text(id), why.clone()));
        Question::new(prompt, machine.rule_text(self.choices[node.index()].rule), wrong)
            .map(|question| question.about("input", node))
    }
}
