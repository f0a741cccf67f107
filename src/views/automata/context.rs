//! A context: a tree with one hole. Each step puts another state into the hole.

use std::rc::Rc;

use super::Automata;
use super::figure::state_notes;
use super::machine::Machine;
use crate::automata::{self, Automaton, HOLE, StateId};
use crate::contract::{At, Failure, Frame, Run, code};
use crate::draw::{Figure, Mark, Picture, Tone};
use crate::limits::{Budget, LimitReached};
use crate::tree::{NodeId, Tree};

/// With more states than this, the hole is a label like any other.
const MOST_STATES: usize = 40;

/// The one leaf `□` or `_`.
pub(super) fn hole_of(tree: &Tree) -> Option<NodeId> {
    let is_hole =
        |&node: &NodeId| tree.is_leaf(node) && [HOLE, "_"].contains(&tree.label(node).as_str());
    let mut holes = tree.nodes().filter(is_hole);
    holes.next().filter(|_| holes.next().is_none())
}

/// The hole, unless the rules know its label or are not about states that a reader could put there.
pub(super) fn hole_for(machine: &Machine, tree: &Tree) -> Option<NodeId> {
    let automaton = &machine.automaton;
    let is_plain = matches!(machine.formalism, automata::Formalism::BottomUp)
        && (1..=MOST_STATES).contains(&automaton.state_count());
    let hole = is_plain.then(|| hole_of(tree))??;
    automaton.find_symbol(tree.label(hole), 0).is_none().then_some(hole)
}

pub(super) fn run_with(
    automaton: &Automaton,
    (context, hole): (&Tree, NodeId),
    state: StateId,
    budget: &mut Budget,
) -> Result<automata::Run, LimitReached> {
    budget.spend(automaton.rule_count())?;
    let mut filled = automaton.clone();
    filled.add_rule(HOLE, &[], state);
    let tree = context.map(|node, label| if node == hole { HOLE.into() } else { label.clone() });
    filled.run(&tree, budget)
}

struct FilledContext {
    program: Rc<Automata>,
    context: Tree,
    hole: NodeId,
    runs: Vec<(StateId, automata::Run)>,
}

pub(super) fn run(
    program: Rc<Automata>,
    context: Tree,
    hole: NodeId,
    budget: &mut Budget,
) -> Result<Box<dyn Run>, Failure> {
    let automaton = &program.first.automaton;
    let fill = |state| Ok((state, run_with(automaton, (&context, hole), state, budget)?));
    let runs = automaton.states().map(fill).collect::<Result<_, LimitReached>>()?;
    Ok(Box::new(FilledContext { program, context, hole, runs }))
}

impl Run for FilledContext {
    fn summary(&self) -> (Tone, String) {
        let accepted =
            self.runs.iter().filter(|(_, run)| run.is_accepted()).map(|&(state, _)| state);
        let states = match Vec::from_iter(accepted) {
            states if states.is_empty() => "no state".into(),
            states if states.len() == self.runs.len() => "any state".into(),
            states => format!("only {}", code(&self.program.first.names(&states), 60)),
        };
        (Tone::Plain, format!("a context, accepted with {states} in its hole"))
    }

    fn steps(&self) -> usize {
        self.runs.len()
    }

    fn frame(&self, at: &At) -> Frame {
        let (machine, (state, run)) = (&self.program.first, &self.runs[at.step]);
        let (verdict, at_root) =
            if run.is_accepted() { ("accepted", Tone::Good) } else { ("rejected", Tone::Bad) };
        let mark = |node| {
            let tone = match node {
                _ if node == self.hole => Tone::Current,
                NodeId::ROOT => at_root,
                _ => Tone::Plain,
            };
            let notes = state_notes(machine, run.states(node), |_| tone);
            Mark { tone, notes, ..Mark::new(self.context.label(node).as_str()) }
        };
        let reached = match run.states(NodeId::ROOT) {
            [] => "no state".into(),
            states => code(&machine.names(states), 60),
        };
        let caption = format!(
            "With {} in the hole, the root gets {reached}, so the tree is {verdict}. Each step tries another state.",
            code(&machine.name(*state), 30)
        );
        let lens = at.lens("input", &self.context, self.hole);
        let figure = Figure::of(Picture::of(&self.context, lens, mark).named("input"));
        let panels = vec![machine.whole_table("Transitions", at, &[])];
        Frame { caption, figure, panels, ..Frame::default() }
    }
}
