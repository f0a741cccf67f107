//! The result for one input, without steps.

use super::Found;
use crate::collections::IndexMap;
use crate::contract::Failure;
use crate::document::Editor;
use crate::limits::LimitReached;
use crate::text::Diagnostic;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Verdict {
    /// Accepted, covered, translated, changed, matched or analysed, as the bench has it.
    pub accepted: bool,
    /// A few words for the list of inputs: "cost 10", "3 outputs", "no cover".
    pub words: String,
    /// The outputs, best first, each on one line and without its weight. `gives` in an expectation means
    /// the first; exercises compare them as sets. Order ties by their text, so that reordering rules changes nothing.
    pub results: Vec<String>,
    /// Whether those only remark on the input, as a cost or a list of places does, and so are nothing to draw.
    pub is_remark: bool,
    /// In [`super::Examine::meaning`], whether some results are left out, so that only those that are there count.
    pub is_partial: bool,
    /// Whether the second editor's rules accept it too, where the two are compared.
    pub by_second: Option<bool>,
    /// Set if the run was given up, so that the input is neither accepted nor rejected.
    pub stopped: Option<LimitReached>,
    /// Each rule that was used, with how often.
    pub fired: Vec<(usize, usize)>,
    /// A search's hits, of which [`super::Search`] tells more.
    pub hits: Vec<Found>,
    /// What running revealed about the rules, such as a cycle. Equal ones from many inputs are shown once.
    pub warnings: Vec<(Editor, Diagnostic)>,
}

impl Verdict {
    /// For whoever acts on it, and has no use for how far the run got.
    pub fn finished(self) -> Result<Self, Failure> {
        self.stopped.clone().map_or(Ok(self), |limit| Err(limit.into()))
    }
}

/// Counts the uses of each rule, for [`Verdict::fired`].
#[derive(Default)]
pub(crate) struct Tally(pub IndexMap<usize, usize>);

impl Tally {
    pub fn of(rules: impl IntoIterator<Item = usize>) -> Self {
        let mut tally = Self::default();
        tally.add(rules);
        tally
    }

    pub fn add(&mut self, rules: impl IntoIterator<Item = usize>) {
        rules.into_iter().for_each(|rule| *self.0.entry(rule).or_default() += 1);
    }

    pub fn counts(self) -> Vec<(usize, usize)> {
        self.0.into_iter().collect()
    }
}
