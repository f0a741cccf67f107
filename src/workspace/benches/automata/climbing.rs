//! A bottom-up run, through one automaton or two side by side. Step 0 is the bare tree, each
//! later step gives one node its states, and the last gives the verdict.

use std::rc::Rc;

use super::Automata;
use super::comparing::Comparison;
use super::machine::Machine;
use crate::automata::{self, Choice, RuleId, StateId, Verdict};
use crate::draw::{Figure, Graph, Mark, Note, Picture, Tone};
use crate::limits::Budget;
use crate::text::{capitalized, counted, nearest, shortened, thousands};
use crate::tree::{NodeId, Tree};
use crate::workspace::view::{At, Block, Entry, Failure, Frame, Panel, Question, Run};

const PICTURES: [&str; 2] = ["input", "second"];
pub(super) const SIDES: [&str; 2] = ["first", "second"];
/// The lines on a node's card.
const MOST_NOTES: usize = 4;

/// One automaton's run.
struct Side {
    run: automata::Run,
    accepting: Option<Vec<Choice>>,
}

struct Climb {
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
        sides.push(Side { accepting: machine.automaton.accepting_run(&tree, &run, budget)?, run });
    }
    let order: Vec<_> = tree.postorder().collect();
    let mut step_of = vec![0; order.len()];
    order.iter().zip(1..).for_each(|(node, step)| step_of[node.index()] = step);
    Ok(Box::new(Climb { program, tree, order, step_of, sides, comparison }))
}

/// A card with a line for each state.
pub(super) fn state_notes(
    machine: &Machine,
    states: &[StateId],
    tone: impl Fn(Option<StateId>) -> Tone,
) -> Vec<Note> {
    let shown = if states.len() > MOST_NOTES { MOST_NOTES - 1 } else { states.len() };
    let note = |&state: &StateId| Note {
        tags: machine.state_tags(state),
        ..Note::new(machine.name(state), tone(Some(state)))
    };
    let mut notes: Vec<_> = states[..shown].iter().map(note).collect();
    if states.is_empty() {
        notes.push(Note::new("∅", tone(None)));
    } else if shown < states.len() {
        notes.push(Note::new(format!("{} more", thousands(states.len() - shown)), tone(None)));
    }
    notes
}

/// The tree, the graph or both, as the toolbar has it.
pub(super) fn arranged(
    program: &Automata,
    tree: Picture,
    graph: impl Fn() -> Option<Graph>,
) -> Figure {
    let graph = || program.first.or_excuse(graph());
    match program.view() {
        "graph" => Figure::of(graph()),
        "both" if program.first.is_small() => Figure::of(tree).row([graph()]),
        _ => Figure::of(tree),
    }
}

impl Climb {
    fn sides(&self) -> impl Iterator<Item = (&Machine, &Side)> {
        self.program.machines().zip(&self.sides)
    }

    fn is_last(&self, step: usize) -> bool {
        step > self.order.len()
    }

    fn node_at(&self, step: usize) -> Option<NodeId> {
        self.order.get(step.checked_sub(1)?).copied()
    }

    fn label(&self, node: NodeId) -> String {
        shortened(self.tree.label(node), 32)
    }

    fn rules_at(&self, machine: &Machine, side: &Side, node: NodeId) -> Vec<RuleId> {
        machine.automaton.rules_at(&self.tree, &side.run, node)
    }

    fn mark(&self, machine: &Machine, side: &Side, node: NodeId, step: usize) -> Mark {
        let is_last = self.is_last(step);
        let is_done = self.step_of[node.index()] <= step;
        let choice = side.accepting.as_ref().map(|choices| &choices[node.index()]);
        let is_blamed = is_last
            && match side.run.verdict() {
                Verdict::Accepted(_) => false,
                Verdict::Stuck(stuck) => stuck == node,
                Verdict::NotFinal => node == NodeId::ROOT,
            };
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
        let mut notes = state_notes(machine, &shown, |state| match choice.filter(|_| is_last) {
            _ if !is_done => Tone::Hidden,
            Some(choice) if state == Some(choice.state) => Tone::Good,
            Some(_) => Tone::Faded,
            None => tone,
        });
        if states.len() > 1 && is_last {
            notes
                .iter_mut()
                .filter(|note| note.tone == Tone::Good)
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

    /// Why a node has no state, as a clause.
    fn why_stuck(&self, machine: &Machine, side: &Side, node: NodeId) -> String {
        let (automaton, label) = (&machine.automaton, self.label(node));
        let children = self.tree.children(node);
        if children.iter().any(|&child| side.run.states(child).is_empty()) {
            return "one of its children has none".into();
        }
        let has_rule = |symbol| automaton.rules().any(|(_, rule)| rule.symbol == Some(symbol));
        if automaton.find_symbol(self.tree.label(node), children.len()).is_some_and(has_rule) {
            let sets: Vec<_> =
                children.iter().take(6).map(|&child| machine.set(side.run.states(child))).collect();
            let rest = if children.len() > 6 { ", …" } else { "" };
            return format!("no rule fits `{label}({}{rest})`", sets.join(", "));
        }
        let names = automaton.symbols().map(|symbol| automaton.symbol_name(symbol).as_str());
        match nearest(&label, names) {
            Some(name) if name == label => {
                format!("no rule has `{label}` with {}", counted(children.len(), "child|children"))
            }
            Some(name) if label.chars().count() > 2 => {
                format!("no rule has the symbol `{label}`, only `{name}`")
            }
            _ => format!("no rule has the symbol `{label}`"),
        }
    }

    /// What happens at a node, as a clause that follows its name.
    fn event(&self, machine: &Machine, side: &Side, node: NodeId) -> String {
        let rules = machine.rule_texts(&self.rules_at(machine, side, node));
        match side.run.states(node) {
            [] => format!("gets no state, as {}", self.why_stuck(machine, side, node)),
            &[state] => format!("gets the state `{}` by {rules}", machine.name(state)),
            states => format!("gets the states `{}` by {rules}", machine.set(states)),
        }
    }

    /// The reason for the verdict, as a clause.
    fn reason(&self, machine: &Machine, side: &Side) -> String {
        match (side.run.verdict(), side.run.states(NodeId::ROOT)) {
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

    fn caption(&self, step: usize) -> String {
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
            _ if step == 0 => "States start at the leaves and climb to the root.".into(),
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
                    "The {} automaton accepts this tree, but in the {} {reason}.",
                    SIDES[1 - no],
                    SIDES[no]
                )
            }
        }
    }

    fn node_panel(&self, machine: &Machine, side: &Side, node: NodeId) -> Panel {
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

impl Run for Climb {
    fn summary(&self) -> (Tone, String) {
        let (machine, side) = (&self.program.first, &self.sides[0]);
        match (&self.comparison, side.run.verdict()) {
            (Some(comparison), _) => comparison.summary(),
            (None, Verdict::Accepted(state)) => {
                (Tone::Good, format!("Accepted in state {}", machine.name(state)))
            }
            (None, Verdict::NotFinal) => {
                (Tone::Bad, "Rejected: no state of the root is final".into())
            }
            (None, Verdict::Stuck(node)) => {
                (Tone::Bad, format!("Rejected: {} gets no state", self.tree.describe(node)))
            }
        }
    }

    fn steps(&self) -> usize {
        self.order.len() + 2
    }

    fn frame(&self, at: &At) -> Frame {
        let current = self.node_at(at.step);
        let mut frame = Frame { caption: self.caption(at.step), ..Frame::default() };
        let (mut pictures, mut tables) = (Vec::new(), Vec::new());
        for (number, (machine, side)) in self.sides().enumerate() {
            let name = PICTURES[number];
            let centre = match side.run.verdict() {
                _ if at.step == 0 => self.order[0],
                Verdict::Stuck(node) => current.unwrap_or(node),
                _ => current.unwrap_or_default(),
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
            tables.push(machine.whole_table(
                ["Transitions", "Second automaton's transitions"][number],
                at,
                &rules,
            ));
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
            let tone = if current.is_some() { Tone::Current } else { Tone::Good };
            let graph = || machine.graph_with(&self.rules_in_use(machine, side, at.step), tone);
            frame.figure = arranged(&self.program, pictures.remove(0), graph);
            frame.panels.push(self.program.language());
        }
        frame.panels.extend(tables);
        frame
    }

    fn question(&self, step: usize) -> Option<Question> {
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
        for other in
            machine.automaton.states().filter(|&state| !side.run.can_take(node, state)).take(2)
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
            format!("Which states does `{label}` at {} get{which}?", self.tree.describe(node));
        super::question(prompt, machine.set(states), wrong)
    }
}
