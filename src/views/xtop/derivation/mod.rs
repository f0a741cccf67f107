//! The run of one transducer, or of two in turn, on one tree.

mod tracing;

use std::rc::Rc;

use self::tracing::{alone, in_turn};
use super::grammar::{self, Draw};
use super::languages::{self, Review};
use super::listing::Listing;
use super::loaded::{Loaded, failure};
use super::replay::Replay;
use super::settings::{Command, Mode};
use super::weighing::Weights;
use super::wording::leaves_text;
use crate::blame::Blame;
use crate::contract::{
    Action, At, Block, CommandName, Entry, Failure, Frame, Panel, Question, Run, code,
};
use crate::draw::{Figure, Lens, Mark, Picture, Tone};
use crate::limits::Budget;
use crate::prose::{capitalized, counted};
use crate::tree::Tree;
use crate::xtop::{Miss, Notation, Stuck, Transducer, term_text};

/// What a derivation is asked about.
pub(super) enum Subject {
    Input(Tree),
    /// An input that was made up, as the reader has typed none.
    Sample(Tree),
    /// A grammar reads nothing, but the reader may have typed a tree for it to derive.
    Candidate(Option<Tree>),
    /// A candidate that the grammar made itself.
    Drawn(Tree, Draw),
}

pub(super) struct Derivation {
    loaded: Rc<Loaded>,
    input: Tree,
    is_sample: bool,
    draw: Option<Draw>,
    listing: Listing,
    /// The result in view. There is none if `input` is a candidate that the listing lacks.
    chosen: Option<usize>,
    /// The weight of all the derivations of a candidate, if the grammar has any.
    candidate_weight: Option<String>,
    /// One for each transducer that runs. There are none if the steps could not be found.
    replays: Vec<Replay>,
    /// Where the last replay sticks.
    stuck: Option<Stuck>,
    /// Why the grammar does not derive a candidate.
    blame: Option<Blame>,
    /// What the output language says of the result.
    review: Option<Review>,
    /// How the weight of a grammar's tree comes about.
    weights: Option<Weights>,
}

impl Derivation {
    pub fn new(
        loaded: Rc<Loaded>,
        subject: Subject,
        rank: Option<usize>,
        budget: &mut Budget,
    ) -> Result<Self, Failure> {
        let is_sample = matches!(subject, Subject::Sample(_));
        let draw = if let Subject::Drawn(_, draw) = subject { Some(draw) } else { None };
        let (input, candidate) = match subject {
            Subject::Drawn(tree, _) => (Tree::leaf("".into()), Some(tree)),
            Subject::Input(tree) | Subject::Sample(tree) => (tree, None),
            Subject::Candidate(tree) => (Tree::leaf("".into()), tree.filter(|_| rank.is_none())),
        };
        let machines = loaded.machines()?;
        let cascade = loaded.cascade(&machines, budget)?;
        let forest = cascade.apply(&input, budget).map_err(failure)?;
        let listing =
            Listing::new(&forest, &input, loaded.k, loaded.unique, budget).map_err(failure)?;
        let text = |tree| if forest.makes_strings() { leaves_text(tree) } else { term_text(tree) };
        let chosen = match candidate.as_ref().map(text) {
            Some(text) => listing.outputs.iter().position(|output| output.text() == text),
            None => Some(rank.unwrap_or(0).min(listing.outputs.len().saturating_sub(1))),
        };
        let candidate_weight = match candidate.as_ref().map(|tree| forest.weigh(tree, budget)) {
            Some(Err(error)) if chosen.is_none() => return Err(failure(error)),
            // A derivation can be shown even if the sum of them all does not converge.
            weight => weight.and_then(|weight| weight.ok()?),
        };
        let output = chosen.and_then(|rank| listing.outputs.get(rank));
        let result = output.and_then(|output| forest.tree(output));
        let weighed = result
            .as_ref()
            .or(candidate.as_ref())
            .filter(|_| loaded.mode == Mode::Grammar && !forest.makes_strings());
        let weights = weighed.and_then(|tree| Weights::new(&forest, tree, loaded.semiring, budget));
        let review = result.map(|tree| loaded.review(&tree, budget)).transpose()?.flatten();
        let unlisted = candidate.filter(|_| chosen.is_none());
        let blame =
            unlisted.as_ref().and_then(|tree| loaded.first.transducer.blame(tree, loaded.semiring));
        let (mut replays, stuck) = match &machines[..] {
            [grammar] if unlisted.is_some() => {
                let best =
                    |it: &Weights| Replay::leftmost(grammar.clone(), input.clone(), it.best());
                (Vec::from_iter(weights.as_ref().map(best)), None)
            }
            [first, second] => {
                in_turn([first, second], &input, output, &loaded, budget).map_err(failure)?
            }
            _ => alone(&machines[0], &forest, &input, output, loaded.backward),
        };
        if let Some(last) = replays.last_mut() {
            last.ending = review
                .as_ref()
                .map(Review::ending)
                .or(weights.as_ref().map(|weights| weights.ending(&last.machine)));
        }
        let input = unlisted.unwrap_or(input);
        Ok(Self {
            loaded,
            input,
            is_sample,
            draw,
            listing,
            chosen,
            candidate_weight,
            replays,
            stuck,
            blame,
            review,
            weights,
        })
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

    /// `clause`, with the place where a candidate fails if that is known.
    fn with_blame(&self, clause: &str) -> String {
        let place = |it: &Blame| format!("{clause}: it fails at {}", self.input.describe(it.node));
        self.blame.as_ref().map_or(clause.into(), place)
    }

    fn conclusion(&self) -> String {
        let noun = self.loaded.noun();
        let Some(chosen) = self.chosen else {
            return match &self.candidate_weight {
                Some(weight) => format!(
                    "The grammar derives this tree with weight {weight}, but it is not among the {} listed.",
                    counted(self.listing.outputs.len(), "best result")
                ),
                None => {
                    let clause = self.with_blame("The grammar does not derive this tree");
                    let advised = |it: &Blame| {
                        it.advised(clause.clone(), &self.input, |label| code(label, 32))
                    };
                    self.blame.as_ref().map_or(clause.clone(), advised) + "."
                }
            };
        };
        match (self.listing.outputs.get(chosen), &self.stuck, self.replays.last()) {
            (Some(output), ..) => {
                let weight = match (&self.candidate_weight, output.shown_weight()) {
                    (_, own) if self.loaded.unique => format!("{own} over all its derivations"),
                    (Some(total), own) if *total != own => {
                        format!("{total} over all its derivations, and {own} by this one")
                    }
                    (_, own) => own,
                };
                let tie = match self.listing.is_tied(output) {
                    true => format!(" Another {noun} ties with it for best."),
                    false => String::new(),
                };
                let start = if self.loaded.mode == Mode::Grammar {
                    "The grammar derives".into()
                } else {
                    format!("The {noun} is")
                };
                format!("{start} {}, with weight {weight}.{tie}", code(output.text(), 120))
            }
            (_, Some(stuck), Some(Replay { machine, input, .. }))
                if !machine.transducer.is_grammar =>
            {
                // Elsewhere terms may have commas, but in Tiburon's they are letters.
                let has_comma = |node| {
                    let label = input.label(node);
                    label.len() > 1
                        && label.contains(',')
                        && !label.starts_with('"')
                        && machine.transducer.symbols.get(label).is_none()
                };
                let hint = if input.descendants(stuck.blame.node).any(has_comma) {
                    "; separate children with spaces, not commas"
                } else {
                    ""
                };
                format!(
                    "{} is stuck: {}{hint}.",
                    capitalized(machine.name),
                    stuck.describe(&machine.transducer, input)
                )
            }
            _ => format!("No derivation comes to an end, so there is no {noun}."),
        }
    }

    fn stuck_panel(&self) -> Option<Panel> {
        let (stuck, Replay { machine, input, .. }) = (self.stuck.as_ref()?, self.replays.last()?);
        let entries = stuck.near.iter().map(|miss| Entry {
            note: format!("It {}.", miss.describe(&machine.transducer, input)),
            tone: if matches!(miss.reason, Miss::Differs { .. }) { Tone::Bad } else { Tone::Plain },
            ..machine.entry(miss.rule)
        });
        let detail = format!(
            "state {} at {}",
            machine.transducer.state_name(stuck.state),
            input.describe(stuck.node)
        );
        (!stuck.near.is_empty()).then(|| {
            Panel::new("Nearest rules", vec![Block::List(entries.collect())]).detail(detail)
        })
    }
}

/// So many rules are shown in the other notation.
const MOST_TRANSCRIBED: usize = 300;

fn transducer_panels(transducer: &Transducer, offers_languages: bool) -> Vec<Panel> {
    let (states, rules) = transducer.written_size();
    let mut buttons = vec![Entry::command(Command::OpenDomain)];
    buttons.extend((offers_languages && !transducer.to_string).then(languages::offer));
    buttons.push(super::comparing::offer());
    let size = format!("{}, {}", counted(states, "state"), counted(rules, "rule"));
    let mut panels = vec![Panel::new("Transducer", vec![Block::Buttons(buttons)]).detail(size)];
    let (title, other) = match transducer.notation {
        Notation::Paper => ("In Tiburon's notation", Notation::Tiburon),
        _ => ("In the paper's notation", Notation::Paper),
    };
    let transcript = || Panel::new(title, vec![Block::Code(transducer.written(other))]).closed();
    panels.extend((rules <= MOST_TRANSCRIBED).then(transcript));
    panels
}

impl Run for Derivation {
    fn summary(&self) -> (Tone, String) {
        if self.chosen.is_none() && self.candidate_weight.is_none() {
            let clause = self.with_blame("not derived");
            return (
                Tone::Bad,
                self.blame.iter().fold(clause, |words, blame| blame.heading(words, &self.input)),
            );
        }
        if let Some(weight) = &self.candidate_weight {
            let how = if self.draw.is_some() { "drawn at random" } else { "derived" };
            return (Tone::Good, format!("{how}, with weight {weight}"));
        }
        let sample = if self.is_sample { ", on a sample tree" } else { "" };
        if self.listing.outputs.is_empty() {
            let place = self
                .stuck
                .as_ref()
                .zip(self.replays.last())
                .filter(|_| self.loaded.mode != Mode::Grammar);
            let place = place.map(|(stuck, Replay { machine, input, .. })| {
                let place = format!(
                    ": stuck at {} in state {}",
                    input.describe(stuck.blame.node),
                    machine.transducer.state_name(stuck.state)
                );
                stuck.blame.heading(place, input)
            });
            let noun = self.loaded.noun();
            return (Tone::Bad, format!("no {noun}{sample}{}", place.unwrap_or_default()));
        }
        let summary = self.listing.summary(self.loaded.noun()) + sample;
        match self.review.as_ref().map(|review| &review.fault) {
            Some(Some(_)) => (Tone::Bad, summary + "; ill formed"),
            Some(None) => (Tone::Good, summary + "; well formed"),
            None => (Tone::Good, summary),
        }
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
            let first_step = at.step - usize::from(at_end) - form;
            frame =
                replay.frame(&self.loaded, form, first_step, at_end.then_some(frame.caption), at);
            if let Some(review) = self.review.as_ref().filter(|_| at_end) {
                review.add_to(&mut frame, replay, &self.loaded);
            }
            if let Some(weights) = self.weights.as_ref().filter(|_| at_end) {
                weights.add_to(&mut frame, &replay.machine, at);
            }
        } else {
            let (input, blamed) = (&self.input, self.blame.as_ref().map(|blame| blame.node));
            let lens = Lens { nodes: 400, ..at.lens("input", input, blamed.unwrap_or_default()) };
            let mark = |node| {
                let tone = if Some(node) == blamed { Tone::Bad } else { Tone::Plain };
                Mark { tone, ..Mark::new(input.label(node).as_str()) }
            };
            frame.figure = Figure::of(Picture::of(input, lens, mark).titled("your tree"));
        }
        let chosen = self.chosen.filter(|_| self.candidate_weight.is_none());
        frame.rivals = chosen.and_then(|chosen| self.listing.rivals(chosen));
        frame.panels.extend(self.stuck_panel());
        if self.loaded.mode == Mode::Grammar {
            frame.panels.extend(grammar::panel(&self.loaded, self.draw));
        }
        frame.panels.extend(self.listing.panel(&self.loaded, self.chosen, at));
        let machine =
            self.replays.first().map(|replay| &replay.machine).filter(|_| self.replays.len() == 1);
        if let Some(transducer) = machine
            .map(|machine| &machine.transducer)
            .filter(|transducer| !transducer.is_grammar && !self.loaded.backward)
        {
            frame.panels.extend(transducer_panels(transducer, self.loaded.languages.is_none()));
        }
        frame
    }

    fn question(&self, step: usize) -> Option<Question> {
        let (replay, form) = self.locate(step).filter(|_| step + 1 < self.steps())?;
        replay.question(form, self.loaded.semiring)
    }

    fn command(&self, name: &CommandName, budget: &mut Budget) -> Result<Action, Failure> {
        match name.command()? {
            Command::OpenDomain => {
                self.loaded.open_domain(&self.loaded.machines()?[0], Some(&self.input), budget)
            }
            Command::Intersect => {
                let second = self.loaded.second_grammar.as_ref().ok_or_else(|| name.refusal())?;
                grammar::open_intersection(&self.loaded, second, budget)
            }
            Command::OpenComposed | Command::ToAutomata => Err(name.refusal()),
        }
    }
}
