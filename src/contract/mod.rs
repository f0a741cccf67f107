//! The contract between a bench and the shell. A bench answers in plain data; the page, the
//! exports, the expectations and the exercises are the same code for all of them.
//!
//! [`Bench::load`] makes a [`Program`] from the rule texts. A program gives a quick [`Verdict`] on
//! every input, and a [`Run`] with steps for the one in view. A run gives a [`Frame`] for any step.
//! That is the core. All else that a program can do is among its [`Abilities`].

mod abilities;
pub(crate) mod glossary;
mod hits;
mod info;
pub(crate) mod names;
mod panel;
mod phrases;
pub(crate) mod preview;
mod route;
mod run;
mod settings;
mod source;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod typing;
mod verdict;

use std::rc::Rc;

pub(crate) use abilities::*;
pub(crate) use hits::*;
pub(crate) use info::*;
pub(crate) use panel::*;
pub(crate) use phrases::*;
pub(crate) use route::*;
pub(crate) use run::*;
use serde::{Deserialize, Serialize};
pub(crate) use settings::*;
pub(crate) use source::*;
pub(crate) use verdict::*;

pub(crate) use crate::blame::Cause;
use crate::document::{Editor, Settings};
use crate::limits::{Budget, LimitReached};
use crate::text::{Diagnostic, Dialect, Parsed, Span};

/// Why an input got no verdict or run.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// The span is within the one input's text.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    #[error(transparent)]
    Limit(#[from] LimitReached),
    /// Anything else, as a sentence without its full stop.
    #[error("{0}")]
    Refused(String),
}

impl Failure {
    pub fn refused(reason: impl Into<String>) -> Self {
        Self::Refused(reason.into())
    }
}

/// Whether a text is in a bench's notation of rules, rather than another's, or trees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Recognition {
    No,
    /// Another bench may read it too.
    Likely,
    Sure,
}

impl From<bool> for Recognition {
    fn from(is_likely: bool) -> Self {
        if is_likely { Self::Likely } else { Self::No }
    }
}

/// What opened files call for, besides going into their own editors.
#[derive(Default)]
pub(crate) struct Implied {
    pub options: Vec<(&'static str, &'static str)>,
    /// If the file of rules holds a second machine.
    pub second: Option<String>,
}

pub(crate) trait Bench {
    /// Those of its [`Info`].
    fn editors(&self) -> &'static [RuleEditor];

    /// It looks at the first few rules only, and forgives mistakes.
    fn recognises(&self, text: &str) -> Recognition;

    /// The technical words of its captions and panels, in the format of [`glossary`].
    fn glossary(&self) -> &'static str;

    /// Every name in `part` of a rule text, whatever mistakes it has. `whole` is that text, or its start.
    fn mentions<'a>(&self, part: &'a str, whole: &str) -> Vec<names::Mention<'a>> {
        names::in_term_rules(part, whole)
    }

    /// Cuts the input editor's text into inputs. Each is later handed over by itself.
    fn inputs(&self, text: &str, options: &Settings) -> Parsed<Vec<Span>> {
        tree_spans(dialect(options).trees(text))
    }

    /// The input's sentence for the list, if it has one.
    fn preview(&self, input: &str, dialect: Dialect) -> Option<String> {
        preview::of_tree(input, dialect)
    }

    /// `inputs` are set if a file of them is opened.
    fn implied_by(&self, _rules: &str, _inputs: Option<&str>) -> Implied {
        Implied::default()
    }

    /// Reads the rules. If the report gets an error the shell keeps its last picture, and `None` will do.
    /// Leave slow work, such as a composition, to `verdict` and `run`, which have budgets.
    fn load(&self, source: Source, report: &mut Report) -> Option<Rc<dyn Program>>;
}

pub(crate) trait Program {
    /// Every rule of both editors. `Tags::rule`, `Verdict::fired` and `Frame::rules` are positions in this list.
    fn rules(&self) -> Vec<Rule>;

    fn surroundings(&self) -> Surroundings {
        Surroundings::default()
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities::default()
    }

    /// The result for one input, without steps. It is called for thousands of inputs after each edit.
    fn verdict(&self, input: &str, budget: &mut Budget) -> Result<Verdict, Failure>;

    /// Why `input` is rejected, for Shrink to keep. It is apart from the verdict because finding it
    /// takes longer, and only one input at a time needs it.
    fn cause(&self, _input: &str, _budget: &mut Budget) -> Result<Cause, Failure> {
        Ok(Cause::default())
    }

    /// The run to show. `input` is `None` if there are no inputs; show something useful even so.
    fn run(
        self: Rc<Self>,
        input: Option<&str>,
        picks: &Settings,
        budget: &mut Budget,
    ) -> Result<Box<dyn Run>, Failure>;

    /// About `count` small inputs that exercise these rules, most of them accepted. Exercises are judged on them.
    fn samples(&self, random: &mut fastrand::Rng, count: usize) -> Vec<String>;
}

/// What the page shows round the picture, whichever input is in view.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Surroundings {
    /// The toolbar above the canvas.
    pub controls: Vec<Control>,
    /// Short facts about the rules, shown under their editor.
    pub badges: Vec<(Editor, Entry)>,
    /// What the inputs are called, if not as [`Info::input_title`] has it.
    pub input_title: Option<String>,
    /// What else to do when the reader picks an input from the list.
    pub on_choosing_input: Option<Action>,
    /// The editors whose rules play no part in this mode. A lesson folds them away.
    pub idle: Vec<Editor>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub editor: Editor,
    pub span: Span,
    pub name: String,
    /// Switched off by the reader.
    pub off: bool,
    /// What a click in the gutter beside the rule does.
    pub toggle: Option<Action>,
    /// Of what a rule with a switch says, to know it again after an edit.
    pub digest: u64,
}

impl Rule {
    pub fn new(editor: Editor, span: Span, name: impl Into<String>) -> Self {
        Self { editor, span, name: name.into(), off: false, toggle: None, digest: 0 }
    }
}
