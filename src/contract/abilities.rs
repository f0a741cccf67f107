//! What only some programs can do. To add an ability, give it a trait and a field of [`Abilities`]; a
//! bench that lacks it does not change.

use serde::{Deserialize, Serialize};

use super::{Failure, Hits, Rule, Source, Verdict};
use crate::limits::Budget;
use crate::text::{Diagnostic, Dialect};
use crate::tree::Tree;

#[derive(Clone, Copy, Default)]
pub(crate) struct Abilities<'a> {
    pub search: Option<&'a dyn Search>,
    pub rewrite: Option<&'a dyn Rewrite>,
    pub train: Option<&'a dyn Train>,
    pub compose: Option<&'a dyn Compose>,
    pub typecheck: Option<&'a dyn Typecheck>,
    pub compare: Option<&'a dyn Compare>,
    pub examine: Option<&'a dyn Examine>,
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

    /// Whether a concordance starts with the whole matches, rather than with a variable.
    fn lists_whole_matches(&self) -> bool {
        false
    }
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

/// Its costs or weights can be set from the inputs.
pub(crate) trait Train {
    /// The new text of the first editor, and a sentence on what it rests on. Each input gets the `budget`.
    fn trained(&self, inputs: &[&str], budget: &Budget) -> Result<(String, String), Failure>;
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

/// Whether two sets of rules do the same.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Agreement {
    Proved,
    /// On so many inputs. The clause says why there is no proof.
    Tested(usize, String),
    /// On this small input.
    Differs(String),
}

/// It has two sets of rules that are meant to do the same.
pub(crate) trait Compare {
    fn agreement(&self, budget: &mut Budget) -> Result<Agreement, Failure>;
}

/// What an exercise holds an answer to.
#[derive(Clone, Copy)]
pub(crate) struct Model<'a> {
    pub source: Source<'a>,
    /// The task's own.
    pub inputs: &'a [String],
    /// Whether weights and costs count.
    pub weighs: bool,
}

/// It can be compared with a model answer by better means than the shell's tests.
pub(crate) trait Equivalence {
    /// `None` leaves it to those tests after all.
    fn agreement_with(
        &self,
        model: Model,
        budget: &mut Budget,
    ) -> Result<Option<Agreement>, Failure>;

    /// Whether no input is smaller than one on which it finds a difference.
    fn finds_smallest(&self) -> bool {
        false
    }
}

/// The shell can test it against a model answer.
pub(crate) trait Examine {
    /// The verdict, with all that the formalism is about in its results. Those must not depend on how the
    /// rules are written, unless the verdict says that they are partial.
    fn meaning(&self, input: &str, weighs: bool, budget: &mut Budget) -> Result<Verdict, Failure>;

    /// A few inputs that go round its cycles, or repeat its parts, up to about `reach` times. Where the rules
    /// allow anything, they have parts of the trees in `like`.
    fn stretched(&self, _reach: usize, _like: &[Tree], _random: &mut fastrand::Rng) -> Vec<String> {
        Vec::new()
    }

    /// Whether the rules work on every tree, so that only a task's own trees show which are meant.
    fn takes_any_tree(&self) -> bool {
        false
    }

    /// Whether a group of the best result has a gap. `None` if there are no groups on this bench.
    fn has_gap(&self, _input: &str, _budget: &mut Budget) -> Result<Option<bool>, Failure> {
        Ok(None)
    }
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
