//! The automaton of an expression or a formula, part by part. Step 0 shows the syntax tree, and each
//! later step the automaton of one part, after those of its own parts.

use std::rc::Rc;

use super::conversion::{adopt, result_panel};
use super::machine::{Machine, term};
use super::parts::{self, Parts};
use super::{Automata, language};
use crate::automata::{Connective, Expression, Formalism, Formula, Operator, RuleId};
use crate::contract::{
    Action, At, Block, CommandName, Entry, Failure, Frame, Panel, Question, Run, code,
};
use crate::draw::{Figure, Note, Part, Tone};
use crate::limits::Budget;
use crate::prose::{counted, listed};
use crate::tree::NodeId;

struct Compilation {
    program: Rc<Automata>,
    /// The parts in the order of the steps, and each part's step.
    order: Vec<NodeId>,
    step_of: Vec<usize>,
}

/// `parts` are those of the first automaton.
pub(super) fn run(program: Rc<Automata>, parts: &Parts) -> Box<dyn Run> {
    let order: Vec<_> = parts.shape.postorder().collect();
    let mut step_of = vec![0; order.len()];
    order.iter().zip(1..).for_each(|(part, step)| step_of[part.index()] = step);
    Box::new(Compilation { program, order, step_of })
}

fn of_expression(expression: &Expression, part: NodeId, parts: &Parts) -> String {
    let own = format!("`{}`", expression.state_name(part));
    let children = expression.syntax.children(part);
    let states =
        Vec::from_iter(children.iter().map(|&node| format!("`{}`", expression.state_name(node))));
    let text = parts.text(part);
    match &expression.syntax.label(part).operator {
        Operator::Nothing => format!("{text} has no trees, so no rule leads to its state {own}."),
        Operator::Hole(_) => format!(
            "Until it is filled, the hole {text} is a leaf like any other. It gets the state {own}."
        ),
        Operator::Symbol(_) if children.is_empty() => {
            format!("The leaf {text} gets a state of its own, {own}.")
        }
        Operator::Symbol(symbol) => format!(
            "For {text}, a new rule reads {} over {}, and leads to {own}.",
            code(symbol, 40),
            listed(states.iter().take(8))
        ),
        Operator::Union => format!(
            "A tree of either side will do for {text}, so epsilon rules lead from {} to the new state {own}.",
            listed(states)
        ),
        Operator::Fill(hole) => format!(
            "In {text}, a tree of the right side stands in each `{hole}` of the left. So every rule for that hole becomes an epsilon rule from {}, and no new state is needed.",
            states[1]
        ),
        Operator::Star(hole) => format!(
            "The star's state {own} is for `{hole}` alone, and for each tree of {}. An epsilon rule leads from {own} back into every `{hole}` there, which makes the loop.",
            states[0]
        ),
    }
}

fn variables(formula: &Formula, part: NodeId) -> String {
    match formula.free_variables(part) {
        [] => "no variable".into(),
        free => listed(free.iter().map(|&variable| code(&formula.variables[variable], 20))),
    }
}

fn of_formula(formula: &Formula, part: NodeId, parts: &Parts) -> String {
    let (text, states) =
        (parts.text(part), counted(formula.automaton_of(part).state_count(), "state"));
    let name = |variable: usize| code(&formula.variables[variable], 20);
    let how = match formula.syntax.label(part).operator {
        Connective::Atom(_) => format!("The automaton of {text} checks it where the marks are"),
        Connective::Not => format!(
            "For {text}, the part's automaton is completed, and its final states are swapped"
        ),
        Connective::Exists(x) => format!(
            "For {text}, the marks of {} are erased. The automaton has to guess them, so it is made deterministic again",
            name(x)
        ),
        Connective::Forall(x) => format!(
            "{text} says that no {0} makes its body false. So complement, erase the marks of {0}, determinize, and complement again",
            name(x)
        ),
        ref connective => {
            let accepts = match connective {
                Connective::And => "both do",
                Connective::Or => "either does",
                Connective::Implies => "the first rejects or the second accepts",
                _ => "they agree",
            };
            format!("For {text}, the two automata run side by side, and accept if {accepts}")
        }
    };
    match formula.free_variables(part) {
        [] => format!("{how}. Minimized, it has {states}, and reads plain trees."),
        _ => format!(
            "{how}. Minimized, it has {states}, and reads trees marked with {}.",
            variables(formula, part)
        ),
    }
}

impl Compilation {
    fn part_at(&self, step: usize) -> Option<NodeId> {
        self.order.get(step.checked_sub(1)?).copied()
    }

    /// The automaton of a part, and the rules that are new in it.
    fn machine(&self, part: NodeId) -> (Machine, Vec<RuleId>) {
        match &self.program.first.formalism {
            Formalism::Expression(expression) => {
                let built = expression.automaton_of(part);
                let new = (0..built.makers.len()).filter(|&rule| built.makers[rule] == part);
                (Machine::made(built.automaton), new.map(RuleId::new).collect())
            }
            Formalism::Formula(formula) => {
                (Machine::made(formula.automaton_of(part).clone()), Vec::new())
            }
            _ => (Machine::made(self.program.first.automaton.clone()), Vec::new()),
        }
    }

    fn smallest(&self, part: NodeId) -> Option<String> {
        language::accepted(&self.machine(part).0.automaton, 1).ok()?.first().map(term)
    }
}

impl Run for Compilation {
    fn summary(&self) -> (Tone, String) {
        (Tone::Plain, format!("the finished automaton has {}", self.program.first.size()))
    }

    fn steps(&self) -> usize {
        self.order.len() + 1
    }

    fn frame(&self, at: &At) -> Frame {
        let Some(parts) = parts::of(&self.program) else { return Frame::default() };
        let (formalism, current) = (&self.program.first.formalism, self.part_at(at.step));
        let picture = parts.picture(at, current, |part| {
            let text = match formalism {
                Formalism::Formula(formula) => {
                    counted(formula.automaton_of(part).state_count(), "state")
                }
                Formalism::Expression(expression) => expression.state_name(part),
                _ => String::new(),
            };
            let tone = match self.step_of[part.index()].cmp(&at.step) {
                std::cmp::Ordering::Less => Tone::Plain,
                std::cmp::Ordering::Equal => Tone::Current,
                std::cmp::Ordering::Greater => Tone::Hidden,
            };
            Note::new(text, tone)
        });
        let caption = match (formalism, current) {
            (Formalism::Expression(expression), Some(part)) => of_expression(expression, part, &parts),
            (Formalism::Formula(formula), Some(part)) => of_formula(formula, part, &parts),
            (Formalism::Formula(_), None) => "Each subformula gets an automaton, from the atoms up. It reads trees in which the free variables are marked: `f[x]` is the node x, with the symbol `f`.".into(),
            _ => "Each part of the expression gets a state that exactly its trees can take, from the leaves up.".into(),
        };
        let Some(part) = current else {
            return Frame {
                caption,
                figure: Figure::of(picture),
                panels: vec![self.program.language()],
                ..Frame::default()
            };
        };
        let (machine, new) = self.machine(part);
        let graph = machine.graph_or_reason(machine.graph_with(&new, Tone::Current));
        let figure = match machine.is_small() {
            true => Figure::of(picture).row([graph]),
            false => Figure::of(picture)
                .row([Part::Sign(format!("Its automaton has {}; see the table.", machine.size()))]),
        };
        let trees = language::gallery(
            language::accepted(&machine.automaton, 3),
            "accepted",
            Tone::Good,
            "No tree is accepted.",
        );
        let inert = |block| match block {
            Block::Gallery(tiles) => Block::Gallery(
                tiles.into_iter().map(|tile| Entry { action: None, ..tile }).collect(),
            ),
            other => other,
        };
        let mut panels = Vec::from_iter((part == NodeId::ROOT).then(|| result_panel(&machine)));
        panels.extend([
            Panel::new("Trees of this part", trees.into_iter().map(inert).collect()),
            machine.whole_table("Its transitions", at, &new),
        ]);
        Frame {
            caption,
            figure,
            panels,
            highlights: vec![parts.highlight(part)],
            ..Frame::default()
        }
    }

    fn question(&self, step: usize) -> Option<Question> {
        let (parts, part) = (parts::of(&self.program)?, self.part_at(step)?);
        let near =
            parts.shape.children(part).iter().copied().chain(self.order.iter().copied().take(8));
        let question = if let Formalism::Formula(formula) = &self.program.first.formalism {
            let why = "The marks are those of the variables that occur in it, and that no quantifier in it binds.";
            let wrong =
                near.chain([NodeId::ROOT]).map(|other| (variables(formula, other), why.into()));
            Question::new(
                format!("What are the trees of {} marked with?", parts.text(part)),
                variables(formula, part),
                wrong,
            )
        } else {
            let automaton = self.machine(part).0.automaton;
            let rejected = language::rejected(&automaton, 3).unwrap_or_default();
            let wrong = rejected
                .iter()
                .map(|tree| (term(tree), format!("{} does not make that tree.", parts.text(part))));
            Question::new(
                format!("Which of these is a tree of {}?", parts.text(part)),
                self.smallest(part)?,
                wrong,
            )
        };
        question.map(|question| question.about(parts::PICTURE, part))
    }

    fn command(&self, name: &CommandName, _: &mut Budget) -> Result<Action, Failure> {
        adopt(name.command()?, self.program.first.automaton.to_string())
    }
}
