//! Composition on the timeline: an opening step, the engine's steps in their phases, and the result.

mod compare;
mod cutting;
mod ends;
mod example;
mod fusing;
mod introductions;
mod overlay;
mod panels;
mod prompts;
mod steps;
mod stops;
mod tidying;
mod timeline;

use std::cell::OnceCell;
use std::rc::Rc;

use compare::Comparison;
use example::Example;
use timeline::Timeline;

use super::loaded::{Loaded, failure};
use super::machine::Machine;
use super::settings::{ALIKE, Command, SEMIRING};
use crate::collections::IndexSet;
use crate::contract::{Action, At, CommandName, Entry, Failure, Frame, Panel, Question, Run, Stop};
use crate::document::Workspace;
use crate::draw::Tone;
use crate::limits::Budget;
use crate::prose::counted;
use crate::tree::Tree;
use crate::xtop::algorithms::compose::{Origin, Prepared, Record, Step};
use crate::xtop::term_text;
use crate::xtop::{Composition, Error, RuleId, Semiring, Transducer};

/// A composition is redone on every keystroke, so it gets less than a run does.
const WORK: u64 = 100_000_000;

/// M and N composed, with all that is needed to show how.
pub(super) struct Composed {
    pub outcome: Result<Finished, Error>,
    steps: Vec<Step>,
    timeline: Timeline,
    stops: Vec<Stop>,
    omitted: usize,
    prepared: Prepared,
    /// No rules, but the names that the steps' composed rules use.
    working: Transducer,
}

pub(super) struct Finished {
    pub machine: Machine,
    pub composition: Composition,
    /// The properties that it has and lacks, in words.
    properties: Vec<Entry>,
}

impl Composed {
    pub fn new(first: &Machine, second: &Machine, semiring: Semiring) -> Self {
        let (outcome, Record { trace, prepared, states }) =
            first.transducer.compose_recorded(&second.transducer, semiring, &mut Budget::new(WORK));
        // Steps refer to the prepared N, so without it there are none to show.
        let steps = if prepared.is_some() { trace.steps } else { Vec::new() };
        let prepared = prepared.unwrap_or_else(|| Prepared {
            transducer: (*second.transducer).clone(),
            notes: Vec::new(),
        });
        let Transducer { symbols, to_string, .. } = &prepared.transducer;
        let mut working = Transducer::new(symbols.clone(), states, Vec::new(), *to_string);
        working.neutral_weight = Some(semiring.one());
        let outcome = outcome.map(|composition| {
            let offset = first.transducer.rule_count();
            let sources = composition
                .origins
                .iter()
                .map(|origin| sources(origin, &prepared, offset))
                .collect();
            let machine = Machine::composed(composition.transducer().clone(), sources);
            Finished { properties: super::badges::of(&machine, |_| None), machine, composition }
        });
        let timeline = Timeline::new(&steps, &first.transducer);
        let stops =
            stops::stops(&timeline, &steps, &prepared, [&first.transducer, &second.transducer]);
        Self { outcome, steps, timeline, stops, omitted: trace.omitted, prepared, working }
    }
}

/// The rules of N as they were written that went into `origin`.
fn written_rules(origin: &Origin, prepared: &Prepared) -> Vec<RuleId> {
    distinct(origin.second.iter().filter_map(|id| prepared.notes[id.index()].source))
}

fn distinct(rules: impl IntoIterator<Item = RuleId>) -> Vec<RuleId> {
    rules.into_iter().collect::<IndexSet<_>>().into_iter().collect()
}

/// The numbers of the written rules behind `origin`, where N's start at `offset`.
fn sources(origin: &Origin, prepared: &Prepared, offset: usize) -> Vec<usize> {
    let second = written_rules(origin, prepared).into_iter().map(|id| offset + id.index());
    distinct(origin.first.iter().copied()).into_iter().map(RuleId::index).chain(second).collect()
}

pub(super) struct Composing {
    loaded: Rc<Loaded>,
    input: Option<Tree>,
    comparison: Option<Result<Comparison, Failure>>,
    example: OnceCell<Option<Example>>,
}

impl Composing {
    pub fn new(loaded: Rc<Loaded>, input: Option<Tree>, budget: &mut Budget) -> Self {
        let composed = loaded.composed();
        let comparison = input.as_ref().and_then(|input| {
            let machines = [loaded.first.clone(), loaded.last().clone()];
            let cascade = loaded.cascade(&machines, budget).ok()?;
            match cascade.apply(input, budget) {
                Ok(forest) => Some(
                    composed.compare(&forest, input, loaded.semiring, budget)?.map_err(failure),
                ),
                Err(error) => Some(Err(failure(error))),
            }
        });
        Self { loaded, input, comparison, example: OnceCell::new() }
    }

    fn composed(&self) -> &Composed {
        self.loaded.composed()
    }

    fn timeline(&self) -> &Timeline {
        &self.composed().timeline
    }

    /// The first step at a place on the timeline.
    fn step(&self, place: usize) -> Option<&Step> {
        Some(&self.composed().steps[*self.timeline().steps_at(place).first()?])
    }

    /// The places of the stop that `place` is in.
    fn gathered_with(&self, place: usize) -> &[usize] {
        let found = self.composed().stops.iter().find_map(|stop| match stop {
            Stop::Steps(places) if places.contains(&place) => Some(&places[..]),
            _ => None,
        });
        found.unwrap_or_default()
    }

    /// How many of the engine's steps these places hold.
    fn steps_in(&self, places: &[usize]) -> usize {
        places.iter().map(|&place| self.timeline().steps_at(place).len()).sum()
    }

    /// The number of the step in view: the first at its place, unless another was clicked.
    fn in_view(&self, at: &At) -> Option<usize> {
        let alike = self.timeline().steps_at(at.step);
        ALIKE.get(at.focus()).filter(|number| alike.contains(number)).or(alike.first().copied())
    }
}

impl Run for Composing {
    fn summary(&self) -> (Tone, String) {
        match &self.composed().outcome {
            Ok(Finished { machine, properties, .. }) => {
                let (states, rules) =
                    (machine.transducer.state_count(), machine.transducer.rule_count());
                if rules == 0 {
                    return (
                        Tone::Plain,
                        "composed: no rules, as N reads nothing that M writes".into(),
                    );
                }
                let shape: Vec<_> =
                    properties.iter().take(2).map(|entry| entry.text.as_str()).collect();
                (
                    Tone::Good,
                    format!(
                        "composed: {}, {}, {}",
                        counted(states, "state"),
                        counted(rules, "rule"),
                        shape.join(" and ")
                    ),
                )
            }
            Err(Error::Limit(limit)) => (Tone::Bad, format!("stopped: {limit}")),
            Err(_) => (Tone::Bad, "no exact composition: run M then N instead".into()),
        }
    }

    fn stopped(&self) -> bool {
        matches!(self.composed().outcome, Err(Error::Limit(_)))
    }

    fn steps(&self) -> usize {
        self.timeline().last() + 1
    }

    fn phases(&self) -> Vec<(String, usize)> {
        self.timeline().phases.clone()
    }

    fn stops(&self) -> Vec<Stop> {
        self.composed().stops.clone()
    }

    fn frame(&self, at: &At) -> Frame {
        if at.is_introduction {
            return self.introduction(at.step);
        }
        let mut frame = match self.in_view(at) {
            Some(number) => self.step_frame(&self.composed().steps[number], number + 1),
            None if at.step == 0 => self.opening_frame(),
            None => self.result_frame(at),
        };
        let gathered = self.gathered_with(at.step);
        let stands_for = if gathered.first() == Some(&at.step) { gathered } else { &[at.step] };
        if let others @ 1.. = self.steps_in(stands_for).saturating_sub(1) {
            frame.caption +=
                &format!(" {} like this one.", counted(others, "more step is|more steps are"));
        }
        frame.panels.extend(
            self.alike_panel(at).map(|panel| panel.open_if(ALIKE.get(at.focus()).is_some())),
        );
        frame.panels.extend(self.choices_panel(at));
        frame.panels.extend(
            self.comparison_panel().map(|panel| panel.open_if(at.step + 1 == self.steps())),
        );
        frame.panels.extend(self.phase_panel(at).map(Panel::closed));
        frame.panels.extend(self.rules_panel(at));
        frame
    }

    fn question(&self, step: usize) -> Option<Question> {
        self.step_question(self.step(step)?)
    }

    fn command(&self, name: &CommandName, budget: &mut Budget) -> Result<Action, Failure> {
        let finished = self.composed().outcome.as_ref().map_err(|error| failure(error.clone()))?;
        match name.command()? {
            Command::ToAutomata | Command::Intersect => Err(name.refusal()),
            Command::OpenDomain => {
                self.loaded.open_domain(&finished.machine, self.input.as_ref(), budget)
            }
            Command::OpenComposed => {
                let mut workspace = Workspace::new("xtop", "M and N composed");
                workspace.rules = finished.composition.to_string();
                workspace.input = self.input.as_ref().map(term_text).unwrap_or_default().into();
                if self.loaded.semiring != Semiring::default() {
                    SEMIRING.write(&mut workspace.options, self.loaded.semiring);
                }
                Ok(Action::Open(Box::new(workspace)))
            }
        }
    }
}
