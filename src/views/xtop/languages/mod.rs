//! The input language and the output language, and what the bench can say once it has them.

mod checking;
mod constructing;
mod review;

use std::cell::OnceCell;
use std::rc::Rc;

use checking::{Checked, Checking};
use constructing::Constructing;
pub(super) use review::Review;

use super::info::{FROM, TO};
use super::loaded::Loaded;
use super::settings::{MODE, Mode};
use crate::automata;
use crate::contract::{Action, Entry, Failure, Report, Run, Source, Verdict};
use crate::draw::Tone;
use crate::limits::{Budget, LimitReached};
use crate::text::Span;
use crate::tree::Tree;
use crate::xtop::Transducer;

/// What the badge may spend, as it is worked out after every edit whatever is in view.
const GLANCE: u64 = 20_000_000;

/// The button that opens the editors of the languages.
pub(super) fn offer() -> Entry {
    Entry::button("Check all inputs…", Action::reveal(TO, Span::default()))
}

pub(super) struct Languages {
    from: Option<automata::Source>,
    to: Option<automata::Source>,
    checked: OnceCell<Rc<Checked>>,
}

impl Languages {
    /// `first` reads the inputs, and `last` writes the outputs. `None` if both editors are empty.
    pub fn read(
        source: Source,
        [first, last]: [&Transducer; 2],
        report: &mut Report,
    ) -> Option<Self> {
        let [from, to] = [(FROM, first), (TO, last)].map(|(editor, rules)| {
            let read = automata::Source::read(
                source.content(editor, &['%', '#'])?,
                None,
                &mut Budget::default(),
            );
            report.understandings.push((editor, read.value.understanding.clone()));
            let language = report.take(editor, read);
            Some(automata::Source {
                automaton: rules.adapted(&language.automaton).into_owned(),
                ..language
            })
        });
        (from.is_some() || to.is_some()).then(|| Self { from, to, checked: OnceCell::new() })
    }

    fn checked(&self, loaded: &Loaded, budget: &mut Budget) -> Result<&Rc<Checked>, Failure> {
        if let Some(known) = self.checked.get() {
            return Ok(known);
        }
        let to = self.to.as_ref().ok_or_else(|| Failure::refused("there is no output language"))?;
        let checked =
            Checked::new(loaded, self.from.as_ref().map(|source| &source.automaton), to, budget)?;
        Ok(self.checked.get_or_init(|| checked.into()))
    }

    pub fn inputs(&self) -> Option<&automata::Automaton> {
        self.from.as_ref().map(|source| &source.automaton)
    }

    pub fn allows(&self, mode: Mode) -> bool {
        mode == Mode::Image || self.to.is_some()
    }

    /// The verdict of the type check, for the modes that do not show it.
    pub fn badge(&self, loaded: &Loaded) -> Option<Entry> {
        self.to.as_ref().filter(|_| loaded.mode != Mode::Typecheck)?;
        let (tone, text) = match self.checked(loaded, &mut Budget::new(GLANCE)) {
            Ok(checked) if checked.is_vacuous() => (Tone::Plain, "no outputs to type check"),
            Ok(checked) if checked.holds => (Tone::Good, "the type check holds"),
            Ok(_) => (Tone::Bad, "the type check fails"),
            Err(_) => (Tone::Plain, "not type checked"),
        };
        Some(Entry { tone, ..Entry::button(text, MODE.set(Mode::Typecheck)) })
    }

    pub fn typecheck(&self, loaded: &Loaded, budget: &mut Budget) -> Result<Verdict, Failure> {
        Ok(self.checked(loaded, budget)?.verdict())
    }

    /// `None` if there is no output language.
    pub fn review(
        &self,
        output: &Tree,
        budget: &mut Budget,
    ) -> Result<Option<Review>, LimitReached> {
        self.to.as_ref().map(|to| Review::new(to, output, budget)).transpose()
    }

    /// For a mode that is about the languages.
    pub fn run(&self, loaded: Rc<Loaded>, budget: &mut Budget) -> Result<Box<dyn Run>, Failure> {
        Ok(match (loaded.mode, &self.from, &self.to) {
            (Mode::Image, Some(from), _) => {
                Box::new(Constructing::image(loaded, &from.automaton, budget)?)
            }
            (Mode::Image, None, _) => {
                let all = loaded.whole()?.transducer.all_trees();
                Box::new(Constructing::image(loaded, &all, budget)?)
            }
            (Mode::Preimage, _, Some(to)) => {
                Box::new(Constructing::preimage(loaded, &to.automaton, budget)?)
            }
            (_, from, _) => {
                let checked = self.checked(&loaded, budget)?.clone();
                Box::new(Checking::new(
                    loaded,
                    checked,
                    from.as_ref().map(|source| &source.automaton),
                ))
            }
        })
    }
}
