//! A top-down run on a rejected tree. Each step shows what a node may be asked to derive, and the
//! last shows which node cannot.

use super::Automata;
use super::figure::{state_notes, top_down_frame};
use crate::automata::{self, StateId};
use crate::blame::{Blame, is_just_above};
use crate::contract::{At, Frame, Question, Run, code, quotable};
use crate::draw::{Mark, Picture, Tone};
use crate::prose::capitalized;
use crate::tree::{NodeId, Tree};
use std::rc::Rc;

pub(super) struct Rejection {
    program: Rc<Automata>,
    tree: Tree,
    /// For each node, the named states that it may be asked to derive.
    expected: Vec<Vec<StateId>>,
    /// For each node, whether a nested right side above it may spell it out instead.
    is_spelled: Vec<bool>,
    /// The nodes that are asked for a named state, in the order of the steps.
    asked: Vec<NodeId>,
    blame: Blame,
    /// Whether the blamed node can derive its subtree from none of its states.
    is_underivable: bool,
}

impl Rejection {
    pub fn new(
        program: Rc<Automata>,
        tree: Tree,
        run: &automata::Run,
        mut expected: Vec<Vec<StateId>>,
    ) -> Self {
        let fails = |&node: &NodeId| {
            let states = &expected[node.index()];
            !states.is_empty() && !states.iter().any(|&state| run.can_take(node, state))
        };
        let mut blame = program.first.blame(&tree, run).unwrap_or_default();
        // From the top, the run is seen to fail at a node that is asked in vain. Take the lowest
        // of those that is as near to the fault.
        let is_near = |&node: &NodeId| match blame.mends.is_empty() {
            true => is_just_above(&tree, blame.node, node),
            false => blame.mends.iter().all(|mend| is_just_above(&tree, node, mend.0)),
        };
        let end = tree.postorder().filter(is_near).find(fails).filter(|_| blame.unknown.is_none());
        blame.node = end.unwrap_or(blame.node);
        let is_underivable = fails(&blame.node);
        let is_inner = |&state: &StateId| !program.first.is_named(state);
        let is_spelled = expected.iter().map(|states| states.iter().any(is_inner)).collect();
        expected
            .iter_mut()
            .for_each(|states| states.retain(|&state| program.first.is_named(state)));
        let asked = tree.nodes().filter(|node| !expected[node.index()].is_empty()).collect();
        Self { program, tree, expected, is_spelled, asked, blame, is_underivable }
    }

    fn wanted(&self, node: NodeId) -> String {
        let states = match self.expected[node.index()][..] {
            [state] => format!("`{}`", self.program.first.name(state)),
            ref states => format!("one of `{}`", self.program.first.set(states)),
        };
        if self.is_spelled[node.index()] {
            format!("a nested right side or {states}")
        } else {
            states
        }
    }

    fn reason(&self) -> String {
        let blamed = self.blame.node;
        let (place, label) = (self.tree.describe(blamed), quotable(self.tree.label(blamed), 32));
        let these = if self.tree.is_leaf(blamed) { "as a leaf" } else { "with these children" };
        if self.asked.is_empty() {
            "there is no final state to start from".into()
        } else if self.blame.unknown.is_some() || !self.is_underivable {
            let why = format!("{place} does not fit the rules around it");
            self.blame.advised(why, &self.tree, |label| code(label, 32))
        } else if self.expected[blamed.index()].is_empty() {
            format!("the rule above {place} does not have `{label}` there {these}")
        } else {
            format!(
                "{place} must come from {}, which cannot make `{label}` {these}",
                self.wanted(blamed)
            )
        }
    }
}

impl Run for Rejection {
    fn summary(&self) -> (Tone, String) {
        let what = if self.is_underivable { "cannot be derived" } else { "does not fit" };
        let why = format!("rejected: {} {what}", self.tree.describe(self.blame.node));
        (Tone::Bad, self.blame.heading(why, &self.tree))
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
                None if node == self.blame.node => Tone::Bad,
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
        let lens = at.lens("input", &self.tree, current.unwrap_or(self.blame.node));
        top_down_frame(&self.program, at, caption, Picture::of(&self.tree, lens, mark), &[])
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
        Question::new(prompt, machine.set(states), wrong)
            .map(|question| question.about("input", node))
    }
}
