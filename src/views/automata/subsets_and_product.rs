//! The subset construction and the product. Step 0 shows what they start from, each later step
//! adds one rule, and the last shows the result.

use std::rc::Rc;

use super::conversion::{adopt, overview, result_panel};
use super::machine::{Machine, ROWS_PER_PAGE};
use super::{Automata, MOST_STEPS};
use crate::automata::{Construction, Reason, RuleId, StateId, Steps};
use crate::contract::{
    Action, At, Block, CommandName, Failure, Frame, Panel, Question, Row, Run, current_if,
};
use crate::draw::{Figure, Form, Lens, Mark, Note, Part, Picture, Tone};
use crate::limits::Budget;
use crate::prose::{counted, thousands};
use crate::tree::{NodeId, Tree};

struct SubsetsOrProduct {
    program: Rc<Automata>,
    is_product: bool,
    result: Machine,
    /// Why each of the first rules is there. Rule n is added at step n + 1.
    reasons: Vec<Reason>,
    /// For each of the first states, the rule that found it.
    finders: Vec<usize>,
}

pub(super) fn subsets(program: Rc<Automata>, budget: &mut Budget) -> Result<Box<dyn Run>, Failure> {
    let built = program.first.automaton.subset_construction(Steps::First(MOST_STEPS), budget)?;
    Ok(SubsetsOrProduct::boxed(program, false, built))
}

pub(super) fn product(program: Rc<Automata>, budget: &mut Budget) -> Result<Box<dyn Run>, Failure> {
    let Some(second) = &program.second else {
        return Ok(overview(program, "Type a second automaton to intersect this one with."));
    };
    let built =
        program.first.automaton.product(&second.automaton, Steps::First(MOST_STEPS), budget)?;
    Ok(SubsetsOrProduct::boxed(program, true, built))
}

impl SubsetsOrProduct {
    fn boxed(program: Rc<Automata>, is_product: bool, built: Construction) -> Box<dyn Run> {
        let Construction { automaton, steps: reasons } = built;
        let finders = (0..reasons.len()).filter(|&rule| reasons[rule].is_new).collect();
        Box::new(Self { program, is_product, result: Machine::made(automaton), reasons, finders })
    }

    fn noun(&self) -> &'static str {
        if self.is_product { "pair" } else { "set" }
    }

    fn added_at(&self, step: usize) -> Option<(RuleId, &Reason)> {
        let rule = step.checked_sub(1)?;
        Some((RuleId::new(rule), self.reasons.get(rule)?))
    }

    /// The automata that the construction starts from, each with its rules behind a new one.
    fn sources(&self, reason: Option<&Reason>) -> Vec<(&Machine, Vec<RuleId>)> {
        let rules =
            reason.map(|reason| [reason.first.clone(), reason.second.into_iter().collect()]);
        let machines = self.program.machines().take(1 + usize::from(self.is_product));
        machines.zip(rules.unwrap_or_default()).collect()
    }

    fn because(&self, reason: &Reason) -> String {
        let sources = self.sources(Some(reason));
        let texts = sources.iter().filter(|(_, rules)| !rules.is_empty());
        texts.map(|(machine, rules)| machine.rule_texts(rules)).collect::<Vec<_>>().join(" and ")
    }

    fn caption(&self, step: usize) -> String {
        let (result, noun) = (&self.result, self.noun());
        if let Some((rule, reason)) = self.added_at(step) {
            let target = result.automaton.rule(rule).target;
            let news = if reason.is_new { "new" } else { "known" };
            let ending = match reason.is_new && result.automaton.is_final(target) {
                true if self.is_product => "; it is final, as both its states are",
                true => "; it is final, as it holds a final state",
                false => "",
            };
            let (left, right, because) =
                (result.left_side(rule), result.name(target), self.because(reason));
            return format!("`{left}` leads to the {news} {noun} `{right}`, by {because}{ending}.");
        }
        let unshown = result.automaton.rule_count() - self.reasons.len();
        match step {
            0 if self.is_product => {
                "Each new state is a pair: one state of each automaton that the same tree can take."
                    .into()
            }
            0 => "Each new state is a set: all the old states that one tree can take.".into(),
            _ if unshown > 0 => {
                format!("After {}, no new {noun} turns up.", counted(unshown, "more rule"))
            }
            _ => format!(
                "No combination is left that gives a new rule, so the construction ends with {}.",
                counted(result.automaton.state_count(), noun)
            ),
        }
    }

    /// A new rule as a tree, for when the graph would be too large.
    fn rule_picture(&self, id: RuleId) -> Picture {
        let (result, rule) = (&self.result, self.result.automaton.rule(id));
        let shape = Tree::unfold(None, |state: Option<StateId>| {
            (
                state,
                rule.children[..if state.is_none() { rule.children.len() } else { 0 }]
                    .iter()
                    .map(|&s| Some(s)),
            )
        });
        let mark = |node: NodeId| match *shape.label(node) {
            Some(state) => Mark {
                form: Form::State,
                tags: result.state_tags(state),
                ..Mark::new(result.name(state))
            },
            None => {
                let notes = vec![Note::new(result.name(rule.target), Tone::Current)];
                Mark {
                    tone: Tone::Current,
                    notes,
                    tags: result.rule_tags(&[id]),
                    ..Mark::new(result.symbol(id))
                }
            }
        };
        Picture::of(&shape, Lens::THUMBNAIL, mark).named("rule").titled("The new rule")
    }

    fn figure(&self, step: usize) -> Figure {
        let (result, added) = (&self.result, self.added_at(step));
        let sources = self.sources(added.map(|(_, reason)| reason));
        if step > self.reasons.len() {
            return Figure::of(result.graph_or_reason(result.plain_graph()));
        }
        let mut old = Vec::new();
        if step == 0 || sources.iter().all(|(machine, _)| machine.is_small()) {
            for (machine, rules) in &sources {
                old.extend((!old.is_empty()).then(|| Part::Sign("×".into())));
                old.push(machine.graph_or_reason(machine.graph_with(rules, Tone::Current)));
            }
        }
        let figure = Figure::default().row(old);
        let current = added.map(|(rule, _)| rule);
        let target = current.map(|rule| result.automaton.rule(rule).target);
        let tone = |is_current, rule| match is_current {
            true => Tone::Current,
            false if rule < step => Tone::Plain,
            false => Tone::Hidden,
        };
        let graph = result.is_small().then(|| {
            result.graph(
                |state| tone(Some(state) == target, self.finders[state.index()]),
                |rule| tone(Some(rule) == current, rule.index()),
            )
        });
        match (graph.flatten(), current) {
            (Some(graph), Some(_)) => figure.row([Part::Sign("↓".into())]).row([graph.into()]),
            (None, Some(rule)) => figure.row([self.rule_picture(rule).into()]),
            (_, None) => figure,
        }
    }

    /// The new states found by `step`, with what they stand for.
    fn states_panel(&self, at: &At) -> Panel {
        let count = self.finders.partition_point(|&rule| rule < at.step);
        let target =
            self.added_at(at.step).map(|(rule, _)| self.result.automaton.rule(rule).target);
        let (range, pager) =
            at.page("found", count, ROWS_PER_PAGE / 2, target.map_or(0, StateId::index));
        let row = |state: StateId| {
            let finder = self.finders[state.index()];
            let Reason { members, member_count, .. } = &self.reasons[finder];
            let meaning = match &self.program.second {
                Some(second) if self.is_product => format!(
                    "{} and {}",
                    self.program.first.name(members[0]),
                    second.name(members[1])
                ),
                _ => format!("{{{}}}", self.program.first.first_names(members, *member_count)),
            };
            let mark = if self.result.automaton.is_final(state) { " ✓" } else { "" };
            Row {
                cells: vec![self.result.name(state) + mark, meaning, thousands(finder + 2)],
                tone: current_if(Some(state) == target),
                tags: self.result.state_tags(state),
                action: Some(Action::Step(finder + 1)),
            }
        };
        let table =
            Block::table(&["State", "Stands for", "Step"], range.map(StateId::new).map(row));
        Panel::new("New states", vec![table, pager]).detail(thousands(count))
    }
}

impl Run for SubsetsOrProduct {
    fn summary(&self) -> (Tone, String) {
        let kind = if self.is_product { "intersection" } else { "deterministic" };
        let old = self
            .sources(None)
            .into_iter()
            .map(|(machine, _)| thousands(machine.automaton.state_count()));
        let states = counted(self.result.automaton.state_count(), "state");
        (Tone::Plain, format!("{kind}: {states}, from {}", old.collect::<Vec<_>>().join(" × ")))
    }

    fn steps(&self) -> usize {
        self.reasons.len() + 2
    }

    fn frame(&self, at: &At) -> Frame {
        let added = self.added_at(at.step);
        let count =
            if at.step > self.reasons.len() { self.result.automaton.rule_count() } else { at.step };
        let table =
            self.result.table("New transitions", at, count, added.map(|(rule, _)| rule).as_slice());
        let sources = self.sources(added.map(|(_, reason)| reason));
        Frame {
            caption: self.caption(at.step),
            figure: self.figure(at.step),
            panels: vec![result_panel(&self.result), self.states_panel(at), table],
            rules: sources.iter().flat_map(|(machine, rules)| machine.numbers(rules)).collect(),
            ..Frame::default()
        }
    }

    fn question(&self, step: usize) -> Option<Question> {
        let ((rule, reason), result) = (self.added_at(step)?, &self.result);
        let right = result.automaton.rule(rule).target;
        let left =
            |rule| (result.automaton.rule(rule).symbol, result.automaton.rule(rule).children);
        // In a product one left side may lead to several pairs, and none of those is wrong.
        let is_also_right = |state| {
            result
                .automaton
                .rules()
                .any(|(id, other)| other.target == state && left(id) == left(rule))
        };
        let why = format!(
            "What fits here is {}, which makes `{}`.",
            self.because(reason),
            result.name(right)
        );
        let others = result.automaton.states().skip(right.index().saturating_sub(2)).take(5);
        let wrong = others
            .filter(|&state| !is_also_right(state))
            .take(3)
            .map(|state| (result.name(state), why.clone()));
        Question::new(
            format!("Which {} does `{}` lead to?", self.noun(), result.left_side(rule)),
            result.name(right),
            wrong,
        )
    }

    fn command(&self, name: &CommandName, _: &mut Budget) -> Result<Action, Failure> {
        adopt(name.command()?, self.result.automaton.to_string())
    }
}
