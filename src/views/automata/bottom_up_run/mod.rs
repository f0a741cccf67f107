//! A bottom-up run, through one automaton or two side by side. Step 0 is the bare tree, each
//! later step gives one node its states, and the last gives the verdict.

mod wording;
mod words;

use std::rc::Rc;

use super::Automata;
use super::equivalence::Comparison;
use super::figure::{MOST_NOTES, arranged, state_notes};
use super::machine::Machine;
use crate::automata::{self, Choice, RuleId, Verdict};
use crate::blame::Blame;
use crate::contract::{At, Failure, Frame, Question, Run};
use crate::draw::{Figure, Mark, Picture, Tone};
use crate::limits::Budget;
use crate::tree::{NodeId, Tree};

const PICTURES: [&str; 2] = ["input", "second"];
pub(super) const SIDES: [&str; 2] = ["first", "second"];

/// One automaton's run.
struct Side {
    run: automata::Run,
    accepting: Option<Vec<Choice>>,
    blame: Option<Blame>,
}

struct BottomUpRun {
    program: Rc<Automata>,
    tree: Tree,
    /// The nodes in the order of the steps, and each node's step.
    order: Vec<NodeId>,
    step_of: Vec<usize>,
    sides: Vec<Side>,
    comparison: Option<Comparison>,
}

/// With a comparison, both automata run.
pub(super) fn run(
    program: Rc<Automata>,
    tree: Tree,
    comparison: Option<Comparison>,
    budget: &mut Budget,
) -> Result<Box<dyn Run>, Failure> {
    let mut sides = Vec::new();
    for machine in program.machines().take(1 + usize::from(comparison.is_some())) {
        let run = machine.automaton.run(&tree, budget)?;
        let accepting = machine.automaton.accepting_run(&tree, &run, budget)?;
        sides.push(Side { accepting, blame: machine.blame(&tree, &run), run });
    }
    let order: Vec<_> = tree.postorder().collect();
    let mut step_of = vec![0; order.len()];
    order.iter().zip(1..).for_each(|(node, step)| step_of[node.index()] = step);
    Ok(Box::new(BottomUpRun { program, tree, order, step_of, sides, comparison }))
}

impl BottomUpRun {
    fn sides(&self) -> impl Iterator<Item = (&Machine, &Side)> {
        self.program.machines().zip(&self.sides)
    }

    fn is_last(&self, step: usize) -> bool {
        step > self.order.len()
    }

    fn node_at(&self, step: usize) -> Option<NodeId> {
        self.order.get(step.checked_sub(1)?).copied()
    }

    fn rules_at(&self, machine: &Machine, side: &Side, node: NodeId) -> Vec<RuleId> {
        machine.automaton.rules_at(&self.tree, &side.run, node)
    }

    fn mark(&self, machine: &Machine, side: &Side, node: NodeId, step: usize) -> Mark {
        let is_last = self.is_last(step);
        let is_done = self.step_of[node.index()] <= step;
        let choice = side.accepting.as_ref().map(|choices| &choices[node.index()]);
        let is_blamed = is_last && side.blame.as_ref().is_some_and(|blame| blame.node == node);
        let tone = match self.node_at(step) {
            Some(current) if current == node => Tone::Current,
            _ if is_blamed => Tone::Bad,
            _ if is_last && choice.is_some() && node == NodeId::ROOT => Tone::Good,
            _ => Tone::Plain,
        };
        // The accepting run's state comes first if the card is cut short.
        let states = side.run.states(node);
        let mut shown = states.to_vec();
        if let Some(at) = choice.and_then(|choice| states.binary_search(&choice.state).ok())
            && states.len() > MOST_NOTES
        {
            shown[..=at].rotate_right(1);
        }
        // Green says "accepted", which only the state at the root decides.
        let chosen = if node == NodeId::ROOT { Tone::Good } else { Tone::Plain };
        let mut notes = state_notes(machine, &shown, |state| match choice.filter(|_| is_last) {
            _ if !is_done => Tone::Hidden,
            Some(choice) if state == Some(choice.state) => chosen,
            Some(_) => Tone::Faded,
            None => tone,
        });
        if states.len() > 1 && is_last {
            notes
                .iter_mut()
                .filter(|note| choice.is_some() && note.tone == chosen)
                .for_each(|note| note.detail = "✓".into());
        }
        let rules = if is_done { self.rules_at(machine, side, node) } else { Vec::new() };
        Mark {
            tone,
            notes,
            tags: machine.rule_tags(&rules),
            ..Mark::new(self.tree.label(node).as_str())
        }
    }

    /// The rules of the current node, or at the end those of the accepting run.
    fn rules_in_use(&self, machine: &Machine, side: &Side, step: usize) -> Vec<RuleId> {
        if let Some(node) = self.node_at(step) {
            return self.rules_at(machine, side, node);
        }
        let choices = side.accepting.iter().flatten().filter(|_| self.is_last(step));
        let mut is_used = vec![false; machine.automaton.rule_count()];
        for rule in choices.flat_map(|choice| choice.epsilons.iter().chain([&choice.rule])) {
            is_used[rule.index()] = true;
        }
        (0..is_used.len()).filter(|&rule| is_used[rule]).map(RuleId::new).collect()
    }
}

impl Run for BottomUpRun {
    fn summary(&self) -> (Tone, String) {
        let (machine, side) = (&self.program.first, &self.sides[0]);
        let place = |node| self.tree.describe(node);
        let blamed = side.blame.as_ref().map(|blame| blame.node).unwrap_or_default();
        let why = match (&self.comparison, side.run.verdict()) {
            (Some(comparison), _) => return comparison.summary(),
            (None, Verdict::Accepted(state)) => {
                return (Tone::Good, format!("accepted in state {}", machine.name(state)));
            }
            _ if side.run.states(blamed).is_empty() => format!("{} gets no state", place(blamed)),
            _ if blamed == NodeId::ROOT => "no state of the root is final".into(),
            _ => format!("{} does not fit", place(blamed)),
        };
        let why = side.blame.iter().fold(why, |why, blame| blame.heading(why, &self.tree));
        (Tone::Bad, format!("rejected: {why}"))
    }

    fn steps(&self) -> usize {
        self.order.len() + 2
    }

    fn frame(&self, at: &At) -> Frame {
        let current = self.node_at(at.step);
        let mut frame = Frame { caption: self.caption(at.step), ..Frame::default() };
        let (mut pictures, mut overviews) = (Vec::new(), Vec::new());
        for (number, (machine, side)) in self.sides().enumerate() {
            let name = PICTURES[number];
            let centre = match &side.blame {
                _ if at.step == 0 => self.order[0],
                Some(blame) => current.unwrap_or(blame.node),
                None => current.unwrap_or_default(),
            };
            let lens = at.lens(name, &self.tree, centre);
            pictures.push(
                Picture::of(&self.tree, lens, |node| self.mark(machine, side, node, at.step))
                    .named(name),
            );
            let selected =
                at.selected(name, &self.tree).filter(|node| self.step_of[node.index()] <= at.step);
            frame.panels.extend(selected.map(|node| self.node_panel(machine, side, node)));
            let rules = current.map_or(Vec::new(), |node| self.rules_at(machine, side, node));
            frame.rules.extend(machine.numbers(&rules));
            overviews.push(
                machine
                    .whole_table(
                        ["Transitions", "Second automaton's transitions"][number],
                        at,
                        &rules,
                    )
                    .open_if(current.is_some()),
            );
        }
        if let Some(comparison) = &self.comparison {
            let titled =
                pictures.into_iter().zip(SIDES).zip(&self.sides).map(|((picture, name), side)| {
                    let verdict = if side.run.is_accepted() { " accepts" } else { " rejects" };
                    picture
                        .titled(format!(
                            "The {name} automaton{}",
                            if self.is_last(at.step) { verdict } else { "" }
                        ))
                        .into()
                });
            frame.figure = Figure::default().row(titled);
            frame.panels.push(comparison.panel());
        } else {
            let (machine, side) = (&self.program.first, &self.sides[0]);
            let graph =
                || machine.graph_with(&self.rules_in_use(machine, side, at.step), Tone::Current);
            frame.figure = arranged(&self.program, pictures.remove(0), graph);
            let stuck = side.run.verdict().failure().filter(|_| self.is_last(at.step));
            current
                .or(stuck)
                .into_iter()
                .for_each(|node| self.show_word(machine, side, node, &mut frame));
            overviews.push(self.program.language());
            // The table comes first only while it has a current row to show.
            if current.is_none() {
                overviews.reverse();
            }
        }
        frame.panels.extend(overviews);
        frame
    }

    fn question(&self, step: usize) -> Option<Question> {
        self.question_on(step)
    }
}
