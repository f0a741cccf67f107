//! What the inputs gave before the edit that is going on.
//!
//! The survey may not have finished by then, or the worker may have been replaced since. So the earlier
//! rules are kept, and are run on any input whose earlier result is not known.

use std::rc::Rc;

use super::protocol::Before;
use super::survey::{Given, Outcome};
use crate::collections::{HashMap, HashSet};
use crate::contract::{Bench, Program, Report, Source};
use crate::document::Settings;
use crate::limits::Budget;
use crate::text::Columns;

/// By the digest of an input's text.
pub(super) type Results = HashMap<u64, Given>;

pub(super) struct Baseline {
    program: Rc<dyn Program>,
    pub options: Settings,
    pub known: Results,
    /// The inputs that there were, once those have been edited too. One typed later has no earlier result.
    pub inputs: Option<HashSet<u64>>,
}

impl Baseline {
    pub fn new(program: Rc<dyn Program>, options: Settings, known: Results) -> Self {
        Self { program, options, known, inputs: None }
    }

    /// `None` if those rules had a mistake.
    pub fn load(
        bench: &dyn Bench,
        Before { texts, options }: Before,
        columns: Option<Columns>,
    ) -> Option<Self> {
        let (texts, mut report) = (texts.each_ref().map(String::as_str), Report::default());
        let program = bench.load(Source { texts, options: &options, columns }, &mut report);
        Some(Self::new(program.filter(|_| !report.has_errors())?, options, Results::default()))
    }

    /// What the input gave, to be compared with `now`. A run that was cut short is comparable only with
    /// one that had the same budget.
    pub fn given(&self, input: u64, text: &str, now: &Given, budget: &mut Budget) -> Option<Given> {
        let is_comparable =
            |known: &&Given| !(known.is_cut || now.is_cut) || known.work == now.work;
        if let Some(known) = self.known.get(&input).filter(is_comparable) {
            return Some(known.clone());
        }
        let was_there = self.inputs.as_ref().is_none_or(|inputs| inputs.contains(&input));
        was_there.then(|| Outcome::of(self.program.verdict(text, budget), now.work).given)
    }
}
