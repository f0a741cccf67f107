//! A top-down run. An accepted tree grows from the start state by one rule at each step. On a
//! rejected one, each step shows what a node may be asked to derive, and the last shows who cannot.

use std::rc::Rc;

use super::climbing::{arranged, state_notes};
use super::machine::Machine;
use super::{Automata, question};
use crate::automata::{self, Choice, RuleId, StateId};
use crate::draw::{Form, Mark, Note, Picture, Tone};
use crate::limits::Budget;
use crate::text::{TreeFormat, capitalized, counted, shortened, write_subtree};
use crate::tree::{NodeId, Tree};
use crate::workspace::view::{At, Failure, Frame, Question, Run};

pub(super) fn run(
    program: Rc<Automata>,
    tree: Tree,
    budget: &mut Budget,
) -> Result<Box<dyn Run>, Failure> {
    let machine = &program.first;
    let run = machine.automaton.run(&tree, budget)?;
    let Some(choices) = machine.automaton.accepting_run(&tree, &run, budget)? else {
        let expected = machine.automaton.expected(&tree, budget)?;
        return Ok(Box::new(Refusal::new(program, tree, &run, expected)));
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

/// Completes a frame whose picture and current rules are known.
fn frame(
    program: &Automata,
    at: &At,
    caption: String,
    picture: Picture,
    rules: &[RuleId],
) -> Frame {
    let machine = &program.first;
    Frame {
        caption,
        figure: arranged(program, picture, || machine.graph_with(rules, Tone::Current)),
        panels: vec![program.language(), machine.whole_table("Transitions", at, rules)],
        rules: machine.numbers(rules),
        ..Frame::default()
    }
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
        shortened(&write_subtree(&written, NodeId::ROOT, TreeFormat::Terms), 80)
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
            let tone = if self.step_of[node.index()] == step { Tone::Current } else { Tone::Plain };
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
                "Accepted: {start} derives the tree in {}",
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
        frame(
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
        let (label, arity) = (self.tree.label(node), self.tree.children(node).len());
        let others = machine.automaton.rules().filter(|(_, rule)| {
            rule.target == right.target && rule.symbol.is_some() && rule.symbol != right.symbol
        });
        let why =
            format!("The tree has `{label}` with {} there.", counted(arity, "child|children"));
        let goal = shortened(&write_subtree(&self.tree, node, TreeFormat::Terms), 60);
        let prompt =
            format!("Which rule starts to derive `{goal}` from `{}`?", machine.name(right.target));
        let wrong = others.map(|(id, _)| (machine.rule_text(id), why.clone()));
        question(prompt, machine.rule_text(self.choices[node.index()].rule), wrong)
    }
}

struct Refusal {
    program: Rc<Automata>,
    tree: Tree,
    /// For each node, the named states that it may be asked to derive.
    expected: Vec<Vec<StateId>>,
    /// The nodes that have any, in the order of the steps.
    asked: Vec<NodeId>,
    /// The lowest of them that can derive its subtree from none of its states.
    blamed: NodeId,
}

impl Refusal {
    fn new(
        program: Rc<Automata>,
        tree: Tree,
        run: &automata::Run,
        mut expected: Vec<Vec<StateId>>,
    ) -> Self {
        let fails = |&node: &NodeId| {
            let states = &expected[node.index()];
            !states.is_empty() && !states.iter().any(|&state| run.can_take(node, state))
        };
        let blamed = tree.postorder().find(fails).unwrap_or_default();
        expected
            .iter_mut()
            .for_each(|states| states.retain(|&state| program.first.is_named(state)));
        let asked = tree.nodes().filter(|node| !expected[node.index()].is_empty()).collect();
        Self { program, tree, expected, asked, blamed }
    }

    fn wanted(&self, node: NodeId) -> String {
        match self.expected[node.index()][..] {
            [state] => format!("`{}`", self.program.first.name(state)),
            ref states => format!("one of `{}`", self.program.first.set(states)),
        }
    }

    fn reason(&self) -> String {
        let (place, label) =
            (self.tree.describe(self.blamed), shortened(self.tree.label(self.blamed), 32));
        let these =
            if self.tree.is_leaf(self.blamed) { "as a leaf" } else { "with these children" };
        if self.asked.is_empty() {
            "there is no final state to start from".into()
        } else if self.expected[self.blamed.index()].is_empty() {
            format!("the rule above {place} does not have `{label}` there {these}")
        } else {
            format!(
                "{place} must come from {}, which cannot make `{label}` {these}",
                self.wanted(self.blamed)
            )
        }
    }
}

impl Run for Refusal {
    fn summary(&self) -> (Tone, String) {
        (Tone::Bad, format!("Rejected: {} cannot be derived", self.tree.describe(self.blamed)))
    }

    fn steps(&self) -> usize {
        self.asked.len() + 1
    }

    fn frame(&self, at: &At) -> Frame {
        let current = self.asked.get(at.step).copied();
        let caption = match current {
            Some(NodeId::ROOT) => format!("The root must come from {}.", self.wanted(NodeId::ROOT)),
            Some(node) => {
                let place = capitalized(&self.tree.describe(node));
                format!(
                    "{place} must come from {}, by the rules that fit above it.",
                    self.wanted(node)
                )
            }
            None => format!("The tree is rejected: {}.", self.reason()),
        };
        let mark = |node: NodeId| {
            let tone = match current {
                Some(current) if current == node => Tone::Current,
                None if node == self.blamed => Tone::Bad,
                _ => Tone::Plain,
            };
            let note_tone =
                if current.is_some_and(|current| node > current) { Tone::Hidden } else { tone };
            let states = &self.expected[node.index()];
            let notes = if states.is_empty() {
                Vec::new()
            } else {
                state_notes(&self.program.first, states, |_| note_tone)
            };
            Mark { tone, notes, ..Mark::new(self.tree.label(node).as_str()) }
        };
        let lens = at.lens("input", &self.tree, current.unwrap_or(self.blamed));
        frame(&self.program, at, caption, Picture::of(&self.tree, lens, mark), &[])
    }

    fn question(&self, step: usize) -> Option<Question> {
        let (machine, node) = (&self.program.first, *self.asked.get(step)?);
        let states = &self.expected[node.index()];
        let others =
            machine.automaton.states().filter(|s| machine.is_named(*s) && !states.contains(s));
        let wrong = others.take(3).map(|state| {
            let why = format!("No rule that fits above it puts `{}` there.", machine.name(state));
            (machine.set(&[state]), why)
        });
        let prompt = format!("Which states may {} have to come from?", self.tree.describe(node));
        question(prompt, machine.set(states), wrong)
    }
}
