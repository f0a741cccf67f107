//! From an automaton to an expression. Step 0 writes an equation for each state, each later step
//! solves one, and the last shows the expression.

use std::rc::Rc;

use super::Automata;
use super::conversion::adopt;
use super::machine::Machine;
use super::settings::Command;
use crate::automata::{Elimination, StateId};
use crate::contract::{
    Action, At, Block, CommandName, Entry, Failure, Frame, Panel, Question, Run, code,
};
use crate::draw::{Figure, Part, Tone};
use crate::limits::Budget;
use crate::prose::{counted, shortened};

/// The canvas has room for so many equations, and for so much of each.
const MOST_LINES: usize = 8;
const LONGEST_LINE: usize = 70;

struct StateElimination {
    machine: Machine,
    elimination: Elimination,
}

pub(super) fn run(program: Rc<Automata>, budget: &mut Budget) -> Result<Box<dyn Run>, Failure> {
    let elimination = program.first.automaton.elimination(budget)?;
    Ok(Box::new(StateElimination {
        machine: Machine::made(elimination.start.clone()),
        elimination,
    }))
}

impl StateElimination {
    fn equations(&self, step: usize) -> &[(Option<StateId>, String)] {
        let solved = self.elimination.steps[..step.min(self.elimination.steps.len())].last();
        solved.map_or(&self.elimination.equations, |solved| &solved.equations)
    }

    fn line((state, sum): &(Option<StateId>, String)) -> String {
        format!("{} = {sum}", state.map_or("L".into(), Elimination::hole))
    }

    fn caption(&self, step: usize) -> String {
        let Some(before) = step.checked_sub(1) else {
            return "Each state gets a hole, and an equation that lists how its trees are made. `L` is the whole language: the trees of the final states.".into();
        };
        let Some(solved) = self.elimination.steps.get(before) else {
            return format!(
                "No state is left, so the language is {}.",
                code(&self.elimination.expression, 120)
            );
        };
        let (name, hole, solution) = (
            self.machine.name(solved.state),
            Elimination::hole(solved.state),
            code(&solved.solution, 70),
        );
        match solved.is_recursive {
            true => format!(
                "The equation of `{name}` has its own hole `{hole}`. A star repeats those cases, and the others end them: {solution}. That goes into every other `{hole}`."
            ),
            false => format!(
                "The equation of `{name}` does not have its own hole, so {solution} simply goes into every `{hole}`."
            ),
        }
    }
}

impl Run for StateElimination {
    fn summary(&self) -> (Tone, String) {
        (Tone::Plain, format!("expression: {}", shortened(&self.elimination.expression, 60)))
    }

    fn steps(&self) -> usize {
        self.elimination.steps.len() + 2
    }

    fn frame(&self, at: &At) -> Frame {
        let (machine, steps) = (&self.machine, &self.elimination.steps);
        let tone = |state: StateId| match steps
            .iter()
            .position(|solved| solved.state == state)
            .map(|found| (found + 1).cmp(&at.step))
        {
            Some(std::cmp::Ordering::Equal) => Tone::Current,
            Some(std::cmp::Ordering::Less) => Tone::Faded,
            _ => Tone::Plain,
        };
        let mut graph = machine.graph(tone, |rule| tone(machine.automaton.rule(rule).target));
        for (vertex, state) in
            graph.iter_mut().flat_map(|graph| &mut graph.vertices).zip(machine.automaton.states())
        {
            vertex.label = format!("{}: {}", vertex.label, Elimination::hole(state));
        }
        let equations = self.equations(at.step);
        let mut figure = Figure::of(machine.graph_or_reason(graph));
        if (1..=MOST_LINES).contains(&equations.len()) {
            let lines = equations
                .iter()
                .map(|equation| shortened(&Self::line(equation), LONGEST_LINE) + "\n");
            figure.rows.push(vec![Part::Sign(lines.collect())]);
        }
        let entry = |equation: &(Option<StateId>, String)| Entry {
            detail: equation.0.map(|state| machine.name(state)).unwrap_or_default(),
            tags: equation.0.map(|state| machine.state_tags(state)).unwrap_or_default(),
            ..Entry::new(code(&Self::line(equation), 400))
        };
        let buttons =
            Block::Buttons(vec![Entry::command(Command::Adopt), Entry::command(Command::Compare)]);
        let result = Panel::new(
            "Result",
            vec![buttons, Block::Code(shortened(self.elimination.text().trim_end(), 3_000))],
        );
        let list =
            Panel::new("Equations", vec![Block::List(equations.iter().map(entry).collect())]);
        let is_last = at.step > steps.len();
        let panels = if is_last || equations.is_empty() {
            vec![result]
        } else {
            vec![list.detail(counted(equations.len() - 1, "state") + " left"), result.closed()]
        };
        Frame { caption: self.caption(at.step), figure, panels, ..Frame::default() }
    }

    fn question(&self, step: usize) -> Option<Question> {
        let solved = self.elimination.steps.get(step.checked_sub(1)?)?;
        let equation =
            self.equations(step - 1).iter().find(|&&(state, _)| state == Some(solved.state))?;
        let mut answers = ["no, it can be put in as it is", "yes, as it has its own hole"];
        answers.rotate_left(usize::from(solved.is_recursive));
        let prompt =
            format!("Does solving {} need a new star?", code(&Self::line(equation), LONGEST_LINE));
        Question::new(prompt, answers[0].into(), [(answers[1].into(), self.caption(step))])
    }

    fn command(&self, name: &CommandName, _: &mut Budget) -> Result<Action, Failure> {
        adopt(name.command()?, self.elimination.text())
    }
}
