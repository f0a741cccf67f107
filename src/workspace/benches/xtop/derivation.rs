//! The run of one transducer, or of two in turn, on one tree.

use std::rc::Rc;

use super::loaded::{Listing, Loaded, MOST_RESULTS, Mode, failure};
use super::machine::Machine;
use super::replay::Replay;
use super::sketch::{Pair, Sketch};
use crate::draw::{Figure, Lens, Picture, Tone};
use crate::limits::Budget;
use crate::text::{capitalized, counted};
use crate::tree::Tree;
use crate::workspace::view::{
    Action, At, Block, Control, Entry, Failure, Field, Frame, Panel, Question, Run, Slot, code,
    current_if,
};
use crate::xtop::{Forest, Miss, Output, Semiring, Stuck};

pub(super) struct Derivation {
    loaded: Rc<Loaded>,
    input: Tree,
    listing: Listing,
    chosen: usize,
    /// One for each transducer that runs. There are none if the steps could not be found.
    replays: Vec<Replay>,
    /// Where the last replay sticks.
    stuck: Option<Stuck>,
}

/// How many of M's derivations are tried to find the tree in between.
const MOST_MIDDLES: usize = 200;

impl Derivation {
    pub fn new(
        loaded: Rc<Loaded>,
        input: Tree,
        rank: usize,
        budget: &mut Budget,
    ) -> Result<Self, Failure> {
        let machines = loaded.machines()?;
        let cascade = loaded.cascade(&machines, budget)?;
        let forest = cascade.apply(&input, budget).map_err(failure)?;
        let listing = loaded.list(&forest, loaded.k, budget)?;
        let chosen = rank.min(listing.outputs.len().saturating_sub(1));
        let output = listing.outputs.get(chosen);
        let (replays, stuck) = match &machines[..] {
            [first, second] => {
                in_turn([first, second], &input, output, &loaded, budget).map_err(failure)?
            }
            _ => alone(&machines[0], &forest, &input, output, loaded.backward),
        };
        Ok(Self { loaded, input, listing, chosen, replays, stuck })
    }

    /// The replay and the form at `step`. The last step shows the last form again, as the result.
    fn locate(&self, mut step: usize) -> Option<(&Replay, usize)> {
        for replay in &self.replays {
            if step <= replay.len() {
                return Some((replay, step));
            }
            step -= replay.len() + 1;
        }
        self.replays.last().map(|replay| (replay, replay.len()))
    }

    fn noun(&self) -> &'static str {
        if self.loaded.backward { "input" } else { "output" }
    }

    fn conclusion(&self) -> String {
        let noun = self.noun();
        match (self.listing.outputs.get(self.chosen), &self.stuck, self.replays.last()) {
            (Some(output), ..) => {
                let summed = if self.loaded.unique { " over all its derivations" } else { "" };
                format!(
                    "The {noun} is {}, with weight {}{summed}.",
                    code(output.text(), 120),
                    output.shown_weight()
                )
            }
            (_, Some(stuck), Some(Replay { machine, input, .. }))
                if !machine.transducer.is_grammar =>
            {
                format!(
                    "{} sticks: {}.",
                    capitalized(machine.name),
                    stuck.describe(&machine.transducer, input)
                )
            }
            _ => format!("No derivation comes to an end, so there is no {noun}."),
        }
    }

    fn results_panel(&self, at: &At) -> Panel {
        let outputs = &self.listing.outputs;

        let entry = |rank: usize| Entry {
            detail: outputs[rank].shown_weight(),
            tone: current_if(rank == self.chosen),
            ..Entry::button(
                code(outputs[rank].text(), 160),
                Action::set(Slot::Pick, "rank", rank + 1),
            )
        };
        let option = |key, label, field| Block::Control(Control::option(key, label, field));
        let mut blocks = at.list("results", outputs.len(), 10, self.chosen, entry);
        blocks.extend([
            option(
                "k",
                "How many",
                Field::Number { value: Some(self.loaded.k), least: 1, most: MOST_RESULTS },
            ),
            option("unique", "Sum equal results", Field::Toggle(self.loaded.unique)),
        ]);
        if !self.listing.proved_best {
            blocks.push(Block::Text("These weights are exact, but an output with very many poor derivations may be missing.".into()));
        }
        Panel::new("Best results", blocks).detail(outputs.len().to_string())
    }

    fn stuck_panel(&self) -> Option<Panel> {
        let (stuck, Replay { machine, input, .. }) = (self.stuck.as_ref()?, self.replays.last()?);
        let entries = stuck.near.iter().map(|miss| Entry {
            note: format!("It {}.", miss.describe(&machine.transducer, input)),
            tone: if matches!(miss.reason, Miss::Differs { .. }) { Tone::Bad } else { Tone::Plain },
            ..machine.entry(miss.rule)
        });
        let detail = format!(
            "to state {} at {}",
            machine.transducer.state_name(stuck.state),
            input.describe(stuck.node)
        );
        (!stuck.near.is_empty()).then(|| {
            Panel::new("Nearest rules", vec![Block::List(entries.collect())]).detail(detail)
        })
    }
}

fn alone(
    machine: &Machine,
    forest: &Forest,
    input: &Tree,
    output: Option<&Output>,
    backward: bool,
) -> (Vec<Replay>, Option<Stuck>) {
    let running = || {
        if backward { machine.variant(forest.transducer.as_ref().clone()) } else { machine.clone() }
    };
    let Some(output) = output else {
        let stuck = forest.stuck(input);
        return (
            Vec::from_iter(
                stuck.as_ref().map(|stuck| Replay::until(running(), input.clone(), stuck)),
            ),
            stuck,
        );
    };
    // Copies cannot be shown merging, so such a derivation is shown forward from the input found.
    let replay = match forest.forward_derivation(output).zip(forest.tree(output)) {
        Some((rules, found)) => Replay::leftmost(machine.clone(), found, &rules),
        None => Replay::leftmost(running(), input.clone(), &output.rules),
    };
    (vec![replay], None)
}

/// The two derivations behind `wanted`, or else the way to where M or N sticks.
fn in_turn(
    [first, second]: [&Machine; 2],
    input: &Tree,
    wanted: Option<&Output>,
    loaded: &Loaded,
    budget: &mut Budget,
) -> Result<(Vec<Replay>, Option<Stuck>), crate::xtop::Error> {
    let middles = first.transducer.apply(input, loaded.semiring, budget)?;
    if middles.is_empty() {
        return Ok(alone(first, &middles, input, None, false));
    }
    for middle in middles.best(MOST_MIDDLES.min(1 + 200_000 / input.node_count()), budget)? {
        let Some(tree) = middles.tree(&middle) else { break };
        let forest = second.transducer.apply(&tree, loaded.semiring, budget)?;
        let outputs = forest.best(loaded.k, budget)?;
        let is_it = |output: &&Output| {
            wanted.is_some_and(|wanted| {
                let same_cost = (middle.cost + output.cost - wanted.cost).abs()
                    < 1e-9 * (1.0 + wanted.cost.abs());
                output.text() == wanted.text()
                    && (same_cost || loaded.unique && loaded.semiring == Semiring::Real)
            })
        };
        let output = outputs.iter().find(is_it);
        if output.is_some() || wanted.is_none() {
            let (mut replays, stuck) = alone(second, &forest, &tree, output, false);
            replays.insert(0, Replay::leftmost(first.clone(), input.clone(), &middle.rules));
            return Ok((replays, stuck));
        }
    }
    Ok((Vec::new(), None))
}

impl Run for Derivation {
    fn summary(&self) -> (Tone, String) {
        let Some(best) = self.listing.outputs.first() else {
            let place = self
                .stuck
                .as_ref()
                .zip(self.replays.last())
                .filter(|_| self.loaded.mode != Mode::Grammar);
            let place = place.map(|(stuck, Replay { machine, input, .. })| {
                format!(
                    ": state {} sticks at {}",
                    machine.transducer.state_name(stuck.state),
                    input.describe(stuck.node)
                )
            });
            return (Tone::Bad, format!("no {}{}", self.noun(), place.unwrap_or_default()));
        };
        (Tone::Good, format!("{}, best weight {}", self.listing.derivations(), best.shown_weight()))
    }

    fn steps(&self) -> usize {
        1 + self.replays.iter().map(|replay| replay.len() + 1).sum::<usize>()
    }

    fn phases(&self) -> Vec<(String, usize)> {
        match &self.replays[..] {
            [first, _] => vec![("M".into(), 0), ("N".into(), first.len() + 1)],
            _ => Vec::new(),
        }
    }

    fn frame(&self, at: &At) -> Frame {
        let at_end = at.step + 1 == self.steps();
        let mut frame = Frame { caption: self.conclusion(), ..Frame::default() };
        if let Some((replay, form)) = self.locate(at.step) {
            let machine = &replay.machine;
            frame.figure = replay.figure(form, at_end, at);
            if !at_end {
                frame.caption = replay.caption(form);
            }
            if let Some(node) = at.selected("input", &replay.input) {
                let entry = |(step, rule)| Entry {
                    action: Some(Action::Step(at.step - usize::from(at_end) - form + step)),
                    ..machine.entry(rule)
                };
                let entries: Vec<_> = replay.rules_at(node).take(20).map(entry).collect();
                let none = Block::Text("No rule starts here in this derivation.".into());
                let block = if entries.is_empty() { none } else { Block::List(entries) };
                frame
                    .panels
                    .push(Panel::new("Rules at", vec![block]).detail(replay.input.describe(node)));
            }
            if let Some(id) = replay.rule_before(form).filter(|_| !at_end) {
                let pair = Pair::new(&machine.transducer, machine.transducer.rule(id), "");
                let drawn = Block::Figure(Sketch::new(0).pair(&pair).finish().scene());
                frame
                    .panels
                    .push(Panel::new("Rule", vec![drawn, Block::List(vec![machine.entry(id)])]));
                frame.rules = machine.sources(id);
            }
        } else {
            let lens = Lens { nodes: 400, ..at.lens("input", &self.input, Default::default()) };
            frame.figure = Figure::of(Picture::plain(&self.input, lens).titled("given tree"));
        }
        frame.panels.extend(self.stuck_panel());
        frame.panels.extend((!self.listing.outputs.is_empty()).then(|| self.results_panel(at)));
        let machine =
            self.replays.first().map(|replay| &replay.machine).filter(|_| self.replays.len() == 1);
        if let Some(transducer) =
            machine.map(|it| &it.transducer).filter(|it| !it.is_grammar && !self.loaded.backward)
        {
            let size = format!(
                "{}, {}",
                counted(transducer.state_count(), "state"),
                counted(transducer.rule_count(), "rule")
            );
            let button =
                Block::button("Open domain as automaton", Action::Command("domain".into()));
            frame.panels.push(Panel::new("Transducer", vec![button]).detail(size));
        }
        frame
    }

    fn question(&self, step: usize) -> Option<Question> {
        let (replay, form) = self.locate(step).filter(|_| step + 1 < self.steps())?;
        replay.question(form)
    }

    fn command(&self, _: &str, budget: &mut Budget) -> Result<Action, Failure> {
        self.loaded.open_domain(&self.loaded.machines()?[0], Some(&self.input), budget)
    }
}
