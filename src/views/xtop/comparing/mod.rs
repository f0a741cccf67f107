//! The comparison of two transducers on all inputs: the claims of the proof, and a counterexample.

mod claims;
mod counterexample;

use std::rc::Rc;

use counterexample::Counterexample;

use super::info::{FROM, OTHER};
use super::loaded::{Loaded, failure};
use super::machine::Machine;
use crate::contract::{
    Action, Agreement, At, Block, Compare, Entry, Failure, Frame, Panel, Run, Tally, code,
};
use crate::draw::{Figure, Part, Tone};
use crate::limits::Budget;
use crate::prose::{capitalized, counted};
use crate::text::Span;
use crate::tree::Tree;
use crate::xtop::algorithms::equivalence::{Comparison, Finding, Operand};
use crate::xtop::{Equivalence, Transducer, tree_text};

/// The button that opens the editor of the other transducer.
pub(super) fn offer() -> Entry {
    Entry::button("Compare with other rules…", Action::reveal(OTHER, Span::default()))
}

pub(super) struct Compared {
    finding: Finding,
    weighs: bool,
    /// What the two sides are called.
    names: [&'static str; 2],
    /// Each side as one transducer, if it is one.
    machines: [Option<Machine>; 2],
    counterexample: Option<Counterexample>,
}

impl Loaded {
    /// What M is compared with, as it is written and in the spelling of M.
    fn rival(&self) -> Result<(&Machine, &Transducer), Failure> {
        let rival = self.other.as_ref().or(self.second.as_ref());
        let rival = rival
            .ok_or_else(|| Failure::refused("there is no other transducer to compare with"))?;
        let spell = || rival.transducer.spelled_like(&self.first.transducer).into_owned();
        Ok((rival, self.spelled_rival.get_or_init(spell)))
    }

    /// M, or M and then N.
    pub fn operand(&self, is_cascade: bool) -> Operand<'_> {
        let Some(second) = self.second.as_ref().filter(|_| is_cascade) else {
            return Operand::of(&self.first.transducer);
        };
        let composition =
            self.composed().outcome.as_ref().ok().map(|finished| &finished.composition);
        Operand { stages: vec![&self.first.transducer, &second.transducer], composition }
    }

    fn compared(&self, budget: &mut Budget) -> Result<&Rc<Compared>, Failure> {
        if let Some(known) = self.compared.get() {
            return Ok(known);
        }
        let (rival, spelled) = self.rival()?;
        let is_cascade = self.other.is_some() && self.second.is_some();
        let language = self.languages.as_ref().and_then(|languages| languages.inputs());
        let mut comparison = Comparison::new(
            [self.operand(is_cascade), Operand::of(spelled)],
            language,
            self.semiring,
        );
        comparison.wants_steps = true;
        let finding = comparison.decide(budget).map_err(failure)?;
        let own = if is_cascade { self.whole().ok() } else { Some(&self.first) };
        let (machines, names) = (
            [own.cloned(), Some(rival.clone())],
            [if is_cascade { "M then N" } else { "M" }, rival.name],
        );
        let counterexample = match &finding.equivalence {
            Equivalence::Differs(input) => {
                let text = tree_text(input, self.first.transducer.notation);
                let runners = [own.map(|machine| &*machine.transducer), Some(spelled)];
                let stuck = runners
                    .map(|runner| runner?.apply(input, self.semiring, budget).ok()?.stuck(input));
                let outputs = comparison.difference_on(input, budget).ok().flatten();
                Some(Counterexample::new(input.clone(), text, outputs, stuck, &machines))
            }
            _ => None,
        };
        let compared =
            Compared { finding, weighs: comparison.weighs, names, machines, counterexample };
        Ok(self.compared.get_or_init(|| compared.into()))
    }

    /// The name of the other side, and whether it does otherwise on `input`.
    pub fn against_rival(
        &self,
        input: &Tree,
        fired: &mut Tally,
        budget: &mut Budget,
    ) -> Result<(&'static str, bool), Failure> {
        let (rival, spelled) = self.rival()?;
        Self::count_rules(
            rival,
            &spelled.apply(input, self.semiring, budget).map_err(failure)?,
            fired,
        );
        let stages =
            [&self.first].into_iter().chain(self.second.iter().filter(|_| self.other.is_some()));
        let own = Operand {
            stages: stages.map(|machine| &*machine.transducer).collect(),
            composition: None,
        };
        let difference = Comparison::new([own, Operand::of(spelled)], None, self.semiring)
            .difference_on(input, budget);
        Ok((rival.name, difference.map_err(failure)?.is_some()))
    }
}

impl Compare for Loaded {
    fn agreement(&self, budget: &mut Budget) -> Result<Agreement, Failure> {
        let agreement = self.agreement_of(&self.compared(budget)?.finding.equivalence);
        agreement.ok_or_else(|| Failure::refused("there is no proof, and no input to test"))
    }
}

impl Loaded {
    /// `None` if nothing was shown.
    pub fn agreement_of(&self, equivalence: &Equivalence) -> Option<Agreement> {
        Some(match equivalence {
            Equivalence::Proved => Agreement::Proved,
            Equivalence::Tested { inputs: 0, .. } => return None,
            Equivalence::Tested { inputs, reason, .. } => {
                Agreement::Tested(*inputs, reason.clone())
            }
            Equivalence::Differs(input) => {
                Agreement::Differs(tree_text(input, self.first.transducer.notation))
            }
        })
    }
}

pub(super) struct Comparing {
    loaded: Rc<Loaded>,
    compared: Rc<Compared>,
}

impl Comparing {
    pub fn new(loaded: Rc<Loaded>, budget: &mut Budget) -> Result<Self, Failure> {
        Ok(Self { compared: loaded.compared(budget)?.clone(), loaded })
    }

    fn has_language(&self) -> bool {
        self.loaded.languages.as_ref().is_some_and(|languages| languages.inputs().is_some())
    }

    /// The last step, if there is no counterexample.
    fn conclusion(&self) -> Frame {
        let Compared { finding, weighs, names: [first, second], .. } = &*self.compared;
        let (inputs, weights) =
            (&finding.inputs, if *weighs { ", with the same weight," } else { "" });
        let (sign, caption) = match &finding.equivalence {
            Equivalence::Tested { inputs, reason, has_same_domain } => {
                let domain = if *has_same_domain {
                    " It is proved that the same inputs have an output."
                } else {
                    ""
                };
                let tried = counted(*inputs, "input");
                (
                    "≟",
                    format!(
                        "{first} and {second} agree on the {tried} that were made from their rules. This is a test and not a proof: {reason}.{domain}"
                    ),
                )
            }
            _ if finding.is_vacuous => (
                "=",
                format!(
                    "Neither {first} nor {second} has an output on any {inputs}. They may not read the same symbols as the inputs have."
                ),
            ),
            _ => {
                let claims = if finding.steps.is_empty() {
                    ""
                } else {
                    "Every claim holds in every case, and leads only to claims that are known. So "
                };
                (
                    "=",
                    format!(
                        "{claims}{first} and {second} give the same output{weights} on every {inputs}, or both give none."
                    ),
                )
            }
        };
        let figure = match &finding.steps[..] {
            [] => Figure::of(Part::Sign(format!("{first} {sign} {second}"))),
            _ => claims::all(&self.compared),
        };
        Frame { caption, figure, ..Frame::default() }
    }

    fn panel(&self) -> Panel {
        let expect = |line: &str| {
            Entry::button(
                "Add this check to my tests",
                Action::Expect(format!("equivalence {line}")),
            )
        };
        let (detail, text, mut buttons) =
            match (&self.compared.finding.equivalence, &self.compared.counterexample) {
                (_, Some(found)) => {
                    let add =
                        Entry::button("Add to my trees", Action::AddInput(found.text.clone()));
                    (
                        "they differ",
                        format!("They differ on {}.", code(&found.text, 200)),
                        vec![add, expect("holds")],
                    )
                }
                (Equivalence::Tested { reason, .. }, _) => {
                    ("only tested", format!("{}.", capitalized(reason)), vec![expect("tested")])
                }
                _ => (
                    "proved",
                    format!(
                        "This is a proof, not a test: it covers every {}, however large.",
                        self.compared.finding.inputs
                    ),
                    vec![expect("holds")],
                ),
            };
        buttons.extend(
            (!self.has_language()).then(|| {
                Entry::button("Only on some inputs…", Action::reveal(FROM, Span::default()))
            }),
        );
        buttons.extend(self.loaded.other.is_none().then(offer));
        Panel::new("Equivalence", vec![Block::Text(text), Block::Buttons(buttons)]).detail(detail)
    }
}

impl Run for Comparing {
    fn summary(&self) -> (Tone, String) {
        let finding = &self.compared.finding;
        match (&finding.equivalence, &self.compared.counterexample) {
            (_, Some(found)) => (Tone::Bad, format!("they differ on {}", code(&found.text, 50))),
            (Equivalence::Tested { inputs, .. }, _) => (
                Tone::Plain,
                format!("no difference on {}, but no proof", counted(*inputs, "input")),
            ),
            _ if finding.is_vacuous => {
                (Tone::Plain, "equivalent, but only as there are no outputs".into())
            }
            _ if self.has_language() => {
                (Tone::Good, "equivalent on the input language: proved".into())
            }
            _ => (Tone::Good, "equivalent: proved".into()),
        }
    }

    fn steps(&self) -> usize {
        self.compared.finding.steps.len()
            + self.compared.counterexample.as_ref().map_or(1, Counterexample::steps)
    }

    fn phases(&self) -> Vec<(String, usize)> {
        match (self.compared.finding.steps.len(), &self.compared.counterexample) {
            (claims @ 1.., Some(_)) => {
                vec![("Claims".into(), 0), ("Counterexample".into(), claims)]
            }
            _ => Vec::new(),
        }
    }

    fn frame(&self, at: &At) -> Frame {
        let compared = &*self.compared;
        let mut frame =
            match (at.step.checked_sub(compared.finding.steps.len()), &compared.counterexample) {
                (None, _) => claims::frame(compared, at.step),
                (Some(step), Some(found)) => found.frame(compared, step, at),
                (Some(_), None) => self.conclusion(),
            };
        let is_last = at.step + 1 == self.steps();
        frame.panels.extend(claims::panel(compared, at.step));
        frame.panels.insert(if is_last { 0 } else { frame.panels.len() }, self.panel());
        frame
    }
}
