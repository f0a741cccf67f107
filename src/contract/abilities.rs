//! What only some programs can do. To add an ability, give it a trait and a field of [`Abilities`]; a
//! bench that lacks it does not change.

use serde::{Deserialize, Serialize};

use super::{Failure, Hits, Rule, Source, Verdict};
use crate::limits::Budget;
use crate::text::{Diagnostic, Dialect};

#[derive(Clone, Copy, Default)]
pub(crate) struct Abilities<'a> {
    pub search: Option<&'a dyn Search>,
    pub rewrite: Option<&'a dyn Rewrite>,
    pub compose: Option<&'a dyn Compose>,
    pub typecheck: Option<&'a dyn Typecheck>,
    pub equivalence: Option<&'a dyn Equivalence>,
    pub classify: Option<&'a dyn Classify>,
    pub contexts: Option<&'a dyn Contexts>,
    pub switches: Option<&'a dyn Switches>,
    pub spelling: Option<&'a dyn Spelling>,
    pub label_check: Option<&'a dyn LabelCheck>,
}

/// Its verdicts have hits.
pub(crate) trait Search {
    /// Those whose positions in the verdict are `wanted`, with about `most` bytes of each text.
    fn hits(
        &self,
        input: &str,
        wanted: &dyn Fn(usize) -> bool,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Hits, Failure>;

    /// Of a variable in a [`super::Found`].
    fn variable_name(&self, variable: usize) -> &str;
}

/// Its results are trees, which can take the places of the inputs in their file.
pub(crate) trait Rewrite {
    fn rewritten(&self, input: &str, budget: &mut Budget) -> Result<Rewritten, Failure>;
}

pub(crate) enum Rewritten {
    /// It still has to be given the layout of the input.
    Tree(String, Dialect),
    InLayout(String),
    /// There is no result, as these words of the verdict say.
    Lacking(String),
}

impl Rewritten {
    pub fn best(verdict: Verdict, dialect: Dialect) -> Self {
        let best = verdict.results.into_iter().next();
        best.map_or(Self::Lacking(verdict.words), |best| Self::Tree(best, dialect))
    }
}

/// Its two editors' rules can be made into one file.
pub(crate) trait Compose {
    /// Whether the page offers that file now.
    fn is_in_view(&self) -> bool;

    fn composition(&self) -> Result<String, Failure>;
}

pub(crate) trait Typecheck {
    /// Whether all outputs of all inputs are well formed. If not, the one result is an input that shows it.
    fn typecheck(&self, budget: &mut Budget) -> Result<Verdict, Failure>;
}

/// An exercise is judged exactly, and not on samples.
pub(crate) trait Equivalence {
    /// A smallest input on which the rules of `other` do otherwise, if there is any.
    fn difference(&self, other: Source, budget: &mut Budget) -> Result<Option<String>, Failure>;
}

/// An exercise may require something of the rules in the first editor.
pub(crate) trait Classify {
    fn traits(&self, budget: &mut Budget) -> Result<Traits, Failure>;
}

#[derive(Default)]
pub(crate) struct Traits {
    /// `None` if the notation has none.
    pub states: Option<usize>,
    /// The words for the notation, the most exact first.
    pub notations: &'static [&'static str],
    /// The properties that hold, such as "deterministic".
    pub properties: Vec<&'static str>,
}

pub(crate) trait Contexts {
    /// Whether `context` is accepted with each of two states in its hole.
    fn accepts_in_hole(
        &self,
        context: &str,
        states: [&str; 2],
        budget: &mut Budget,
    ) -> Result<[bool; 2], Failure>;
}

/// An option says which of its rules are switched off.
pub(crate) trait Switches {
    /// That option, with the value that keeps it on the same rules, if it has another. `before` has the
    /// rules before the edit that led here, if one did.
    fn restated(&self, before: &[Rule]) -> Option<(&'static str, String)>;
}

/// How an input is read depends on the notation of its rules.
pub(crate) trait Spelling {
    fn as_read(&self, input: &str) -> Option<String>;
}

pub(crate) trait LabelCheck {
    /// Warns of a label in the first editor that cannot mean for these inputs what it seems to.
    fn misleading_label(&self, inputs: &str) -> Option<Diagnostic>;
}

/// What the page can export besides the pictures and the table of results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Products {
    pub treebank: bool,
    pub composition: bool,
}

impl Abilities<'_> {
    pub fn products(self) -> Products {
        Products {
            treebank: self.rewrite.is_some(),
            composition: self.compose.is_some_and(Compose::is_in_view),
        }
    }

    pub fn composition(self) -> Result<String, Failure> {
        self.compose
            .ok_or_else(|| Failure::refused("Only two transducers have a composition"))?
            .composition()
    }
}
