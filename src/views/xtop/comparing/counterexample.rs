//! An input on which two transducers differ, with both derivations side by side.

use super::super::machine::Machine;
use super::super::replay::{Ending, Replay};
use super::Compared;
use crate::contract::{At, Block, Entry, Frame, Panel, code};
use crate::draw::{Figure, Mark, Part, Picture, Tone};
use crate::prose::shortened;
use crate::tree::{NodeId, Tree};
use crate::xtop::algorithms::equivalence::Given;
use crate::xtop::{RuleId, Stuck};

pub(super) struct Counterexample {
    input: Tree,
    pub text: String,
    /// `None` if they are too large to make.
    outputs: Option<[Option<Given>; 2]>,
    replays: [Option<Replay>; 2],
    parting: Option<Parting>,
}

/// The first place where two outputs differ.
struct Parting {
    /// Its position among their nodes or words.
    position: usize,
    /// What each side has there: the label, the rule that wrote it, and the node of the input that this read.
    sides: [Option<(String, RuleId, NodeId)>; 2],
}

impl Parting {
    fn of(replays: [&Replay; 2]) -> Option<Self> {
        let written = replays.map(Replay::written);
        let longer = written[0].len().max(written[1].len());
        let position = (0..longer).find(|&at| written[0].get(at) != written[1].get(at))?;
        let side = |side: usize| {
            let (rule, node, _) = *replays[side].makers().get(position)?;
            Some((written[side].get(position)?.0.to_string(), rule, node))
        };
        Some(Self { position, sides: [side(0), side(1)] })
    }
}

impl Counterexample {
    pub fn new(
        input: Tree,
        text: String,
        outputs: Option<[Option<Given>; 2]>,
        stuck: [Option<Stuck>; 2],
        machines: &[Option<Machine>; 2],
    ) -> Self {
        let replay = |side: usize| {
            let (machine, input) = (machines[side].clone()?, input.clone());
            Some(match &outputs.as_ref()?[side] {
                Some(given) => Replay::leftmost(machine, input, given.rules.as_ref()?),
                None => Replay::until(machine, input, stuck[side].as_ref()?),
            })
        };
        let mut replays = [replay(0), replay(1)];
        let parting = match (&replays, &outputs) {
            ([Some(first), Some(second)], Some([Some(ours), Some(theirs)]))
                if ours.text != theirs.text =>
            {
                Parting::of([first, second])
            }
            _ => None,
        };
        for replay in replays.iter_mut().flatten() {
            // The words of a string follow its root.
            let node = |parting: &Parting| {
                NodeId::new(parting.position + usize::from(replay.machine.transducer.to_string))
            };
            replay.ending = Some(Ending { notes: Vec::new(), fault: parting.as_ref().map(node) });
        }
        Self { input, text, outputs, replays, parting }
    }

    fn moves(&self) -> usize {
        self.replays.iter().flatten().map(Replay::len).max().unwrap_or(0)
    }

    pub fn steps(&self) -> usize {
        self.moves() + 2
    }

    pub fn frame(&self, compared: &Compared, step: usize, at: &At) -> Frame {
        let (at_end, mut frame, mut entries) = (step > self.moves(), Frame::default(), Vec::new());
        let side = |side: usize| match (
            &self.replays[side],
            self.outputs.as_ref().map(|outputs| &outputs[side]),
        ) {
            (Some(replay), _) => {
                let is_done = at_end || step > replay.len();
                replay.form_part(
                    step.min(replay.len()),
                    is_done,
                    (["first", "second"][side], compared.names[side]),
                    at,
                )
            }
            (_, Some(Some(given))) => Part::Sign(shortened(&given.text, 40)),
            (_, Some(None)) => Part::Sign("no output".into()),
            (_, None) => Part::Sign("…".into()),
        };
        let read = Vec::from_iter(
            self.parting
                .iter()
                .filter(|_| at_end)
                .flat_map(|parting| parting.sides.iter().flatten())
                .map(|side| side.2),
        );
        let mark = |node| Mark {
            tone: if read.contains(&node) { Tone::Current } else { Tone::Plain },
            ..Mark::new(self.input.label(node).as_str())
        };
        let lens = at.lens("input", &self.input, read.first().copied().unwrap_or_default());
        let input = Picture::of(&self.input, lens, mark).titled("input").into();
        frame.figure = Figure::default().row([
            input,
            Part::Sign("⇒".into()),
            side(0),
            Part::Sign(if at_end { "≠" } else { "and" }.into()),
            side(1),
        ]);
        let mut captions = Vec::new();
        for (side, replay) in self
            .replays
            .iter()
            .enumerate()
            .filter_map(|(side, replay)| Some((side, replay.as_ref()?)))
        {
            let parted = self
                .parting
                .as_ref()
                .and_then(|parting| parting.sides[side].as_ref())
                .map(|side| side.1);
            if let Some(rule) = if at_end { parted } else { replay.rule_before(step) } {
                entries.push(Entry {
                    note: format!("in {}", compared.names[side]),
                    ..replay.machine.entry(rule)
                });
                frame.rules.extend(replay.machine.sources(rule));
                captions.push(format!(
                    "{}: {}",
                    compared.names[side],
                    replay.caption(step.min(replay.len()))
                ));
            }
        }
        frame.caption = match step {
            _ if at_end => {
                self.conclusion(compared)
                    + &String::from_iter(
                        self.replays.iter().flatten().filter_map(Replay::why_stuck),
                    )
            }
            0 => format!(
                "The two differ on the input {}. Here are their derivations, side by side.",
                code(&self.text, 60)
            ),
            _ => captions.join(" "),
        };
        let title = if at_end { "Where they part" } else { "Rules" };
        frame
            .panels
            .extend((!entries.is_empty()).then(|| Panel::new(title, vec![Block::List(entries)])));
        frame
    }

    fn conclusion(&self, compared: &Compared) -> String {
        let ([first, second], input) = (compared.names, code(&self.text, 60));
        let output = |given: &Given| code(&given.text, 60);
        match &self.outputs {
            Some([Some(ours), Some(theirs)]) if ours.text == theirs.text => {
                format!(
                    "On {input}, both give {}, but {first} with the weight {} and {second} with {}.",
                    output(ours),
                    ours.weight,
                    theirs.weight
                )
            }
            Some([Some(ours), Some(theirs)]) => {
                let gives = match (ours.is_shared, theirs.is_shared) {
                    (true, _) => format!("{second} gives {}, and {first} does not", output(theirs)),
                    (_, true) => format!("{first} gives {}, and {second} does not", output(ours)),
                    _ => format!(
                        "{first} gives {} and {second} gives {}",
                        output(ours),
                        output(theirs)
                    ),
                };
                format!(
                    "On {input}, {gives}.{}",
                    self.parting_in_words(compared).unwrap_or_default()
                )
            }
            Some([Some(given), None]) => {
                format!("On {input}, {first} gives {}, and {second} has no output.", output(given))
            }
            Some([None, Some(given)]) => {
                format!("On {input}, {second} gives {}, and {first} has no output.", output(given))
            }
            _ => format!("The two differ on {input}, but the outputs are too large to show."),
        }
    }

    fn parting_in_words(&self, compared: &Compared) -> Option<String> {
        let parting = self.parting.as_ref()?;
        let side = |side: usize| match (&parting.sides[side], &self.replays[side]) {
            (Some((label, rule, _)), Some(replay)) => {
                let transducer = &replay.machine.transducer;
                format!(
                    "{} writes {}",
                    code(&transducer.rule_text(transducer.rule(*rule)), 60),
                    code(label, 20)
                )
            }
            _ => format!("{} has ended", compared.names[side]),
        };
        Some(format!(" They first part where {}, but {}.", side(0), side(1)))
    }
}
