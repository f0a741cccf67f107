//! Why a tree satisfies a formula or not. Each step looks at one subformula, with the nodes that
//! were chosen for its variables, and the last gives the verdict with all of them.

use std::rc::Rc;

use super::parts::{self, Parts};
use super::{Automata, bottom_up_run};
use crate::automata::{Connective, Finding, Formalism, Formula};
use crate::contract::{At, Failure, Frame, Question, Run, code};
use crate::draw::{Colour, Figure, Fit, Mark, Note, Picture, Tone};
use crate::limits::Budget;
use crate::prose::{counted, listed};
use crate::tree::{NodeId, Tree};

type Value = (usize, Vec<NodeId>);

struct Satisfaction {
    program: Rc<Automata>,
    tree: Tree,
    findings: Vec<Finding>,
}

pub(super) fn run(
    program: Rc<Automata>,
    tree: Tree,
    budget: &mut Budget,
) -> Result<Box<dyn Run>, Failure> {
    let Formalism::Formula(formula) = &program.first.formalism else {
        return bottom_up_run::run(program, tree, None, budget);
    };
    match formula.findings(&tree, budget)? {
        Some(findings) => Ok(Box::new(Satisfaction { program, tree, findings })),
        // The run says which symbol is unknown.
        None => bottom_up_run::run(program, tree, None, budget),
    }
}

fn truth(holds: bool) -> &'static str {
    if holds { "true" } else { "false" }
}

impl Satisfaction {
    fn formula(&self) -> Option<(&Formula, Parts<'_>)> {
        let Formalism::Formula(formula) = &self.program.first.formalism else { return None };
        Some((formula, parts::of(&self.program)?))
    }

    fn chosen(&self) -> Vec<Value> {
        self.findings
            .iter()
            .filter(|finding| finding.chooses)
            .filter_map(|finding| finding.values.last().cloned())
            .collect()
    }

    /// "x is node 2", or "X holds the root and node 1".
    fn value(&self, formula: &Formula, (variable, nodes): &Value) -> String {
        let (name, places) = (
            code(&formula.variables[*variable], 20),
            nodes.iter().map(|&node| self.tree.describe(node)),
        );
        match nodes.len() {
            0 => format!("{name} is empty"),
            1 if !formula.is_set(*variable) => format!("{name} is {}", listed(places)),
            1..=3 => format!("{name} holds {}", listed(places)),
            count => format!("{name} holds the {} that are marked", counted(count, "node")),
        }
    }

    fn reason(&self, formula: &Formula, parts: &Parts, finding: &Finding) -> String {
        let Finding { part, holds, values, parts: [first, second], .. } = finding;
        let said = format!("{} is {}", parts.text(*part), truth(*holds));
        let range = |variable| if formula.is_set(variable) { "set of nodes" } else { "node" };
        let chosen = || values.last().map(|value| self.value(formula, value)).unwrap_or_default();
        match formula.syntax.label(*part).operator {
            Connective::Exists(_) if *holds => {
                format!("{said}, and here is a witness: {}.", chosen())
            }
            Connective::Forall(_) if !holds => {
                format!("{said}, and here is what refutes it: {}.", chosen())
            }
            Connective::Exists(variable) => {
                format!("{said}: no {} makes its body true.", range(variable))
            }
            Connective::Forall(variable) => {
                format!("{said}: its body holds for every {}.", range(variable))
            }
            Connective::Not => format!("{said}, as what it denies is {}.", truth(*first)),
            Connective::Atom(_) => {
                let own =
                    values.iter().filter(|value| formula.free_variables(*part).contains(&value.0));
                match listed(own.map(|value| self.value(formula, value))) {
                    places if places.is_empty() => format!("{said}."),
                    places => format!("{said}, where {places}."),
                }
            }
            _ if first == second => format!("{said}, as both its sides are {}.", truth(*first)),
            _ => format!(
                "{said}, as its left side is {} and its right side is {}.",
                truth(*first),
                truth(*second)
            ),
        }
    }

    fn verdict(&self, formula: &Formula) -> String {
        let values = listed(self.chosen().iter().take(4).map(|value| self.value(formula, value)));
        match (self.findings[0].holds, values.is_empty()) {
            (true, true) => "The tree satisfies the formula, so it is accepted.".into(),
            (true, false) => format!("The tree satisfies the formula. The witnesses: {values}."),
            (false, true) => {
                "The tree does not satisfy the formula, whichever nodes are tried.".into()
            }
            (false, false) => {
                format!("The tree does not satisfy the formula. It is refuted where {values}.")
            }
        }
    }
}

impl Run for Satisfaction {
    fn summary(&self) -> (Tone, String) {
        match self.findings[0].holds {
            true => (Tone::Good, "accepted: the formula is true".into()),
            false => (Tone::Bad, "rejected: the formula is false".into()),
        }
    }

    fn steps(&self) -> usize {
        self.findings.len() + 2
    }

    fn frame(&self, at: &At) -> Frame {
        let Some((formula, parts)) = self.formula() else { return Frame::default() };
        let current = at.step.checked_sub(1).and_then(|last| self.findings.get(last));
        let (caption, values) = match current {
            Some(finding) => (self.reason(formula, &parts, finding), finding.values.clone()),
            None if at.step == 0 => ("Is the formula true of this tree? We follow it from the top, and choose nodes for its variables.".into(), Vec::new()),
            None => (self.verdict(formula), self.chosen()),
        };
        let known = &self.findings[..at.step.min(self.findings.len())];
        let syntax = parts.picture(at, current.map(|finding| finding.part), |part| {
            match known.iter().find(|finding| finding.part == part) {
                Some(Finding { holds, .. }) => {
                    Note::new(truth(*holds), if *holds { Tone::Good } else { Tone::Bad })
                }
                None => Note::new("false", Tone::Hidden),
            }
        });
        // Every mark that will come has its room from the start.
        let all = self.chosen();
        let mark = |node: NodeId| {
            let note = |value: &Value| {
                let is_shown = values.contains(value);
                let note = Note::new(
                    formula.variables[value.0].as_str(),
                    if is_shown { Tone::Plain } else { Tone::Hidden },
                );
                Note { colour: is_shown.then(|| Colour::nth(value.0)), ..note }
            };
            let is_here = |value: &&Value| value.1.binary_search(&node).is_ok();
            let colour = values.iter().rfind(is_here).map(|value| Colour::nth(value.0));
            Mark {
                colour,
                notes: all.iter().filter(is_here).take(4).map(note).collect(),
                ..Mark::new(self.tree.label(node).as_str())
            }
        };
        let centre =
            values.iter().rev().find_map(|value| value.1.first().copied()).unwrap_or_default();
        let tree = Picture::of(&self.tree, at.lens("input", &self.tree, centre), mark);
        let row = [tree.titled("The tree").into(), syntax.titled("The formula").into()];
        Frame {
            caption,
            figure: Figure { fit: Fit::Stack, ..Figure::default().row(row) },
            panels: vec![self.program.language()],
            highlights: current.map(|finding| parts.highlight(finding.part)).into_iter().collect(),
            ..Frame::default()
        }
    }

    fn question(&self, step: usize) -> Option<Question> {
        let ((formula, parts), finding) =
            (self.formula()?, self.findings.get(step.checked_sub(1)?)?);
        let wrong = (truth(!finding.holds).into(), self.reason(formula, &parts, finding));
        let prompt = format!("Is {} true or false here?", parts.text(finding.part));
        // Further down, the step before has given it away.
        let is_open = step == 1 || self.findings[step - 2].chooses && !finding.chooses;
        Question::new(prompt, truth(finding.holds).into(), [wrong])
            .filter(|_| is_open || finding.chooses)
            .map(|question| question.about(parts::PICTURE, finding.part))
    }
}
