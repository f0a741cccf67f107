//! What a search finds in one input.

use std::ops::Range;

use super::Action;

/// The number of the variable that stands for all that a pattern matched.
pub(crate) const WHOLE_MATCH: usize = usize::MAX;

/// Just enough of a hit to count it. A treebank can have millions.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Found {
    pub rule: usize,
    /// Each variable with a digest of what it bound.
    pub values: Vec<(usize, u64)>,
}

impl Found {
    pub fn value(&self, variable: usize) -> Option<u64> {
        self.values.iter().find(|(its, _)| *its == variable).map(|(_, value)| *value)
    }
}

/// Some of an input's hits in full.
#[derive(Default)]
pub(crate) struct Hits {
    pub sentence: Vec<String>,
    pub hits: Vec<Hit>,
}

pub(crate) struct Hit {
    /// A Gorn address.
    pub address: String,
    /// Shows it, once its input is in view.
    pub action: Action,
    /// The whole match comes first.
    pub bindings: Vec<Binding>,
}

pub(crate) struct Binding {
    pub variable: usize,
    pub text: String,
    /// Where its words are in the sentence.
    pub words: Range<usize>,
    /// If it has only some of those, as in `kehrte … zurück`.
    pub phrase: Option<String>,
}
