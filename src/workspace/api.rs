//! Running a workspace in one call, for the command line, JavaScript and Rust callers.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde::Serialize;

use super::expect::{self, one_line};
use super::handout::{Typeset, handout};
use super::{Format, Treebank, export};
use crate::contract::{
    self, At, Bench, Binding, Failure, OddSetting, Program, Report, Run, Verdict, odd_settings,
    with_mistakes,
};
use crate::document::{Editor, Workspace};
use crate::limits::{Budget, LimitReached};
use crate::text::{Diagnostic, Dialect, LineIndex, Severity, WordOrder};
use crate::views;

/// Why a workspace could not be run.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A mistake in one of its texts.
    #[error("{section}, line {line}, column {column}: {diagnostic}")]
    #[non_exhaustive]
    Text {
        /// `rules`, `second`, `from`, `to`, `input` or `expect`.
        section: &'static str,
        /// Within the section, from 1.
        line: usize,
        /// From 1.
        column: usize,
        /// The mistake; its span is within the section.
        diagnostic: Box<Diagnostic>,
    },
    /// The run reached a limit.
    #[error(transparent)]
    Limit(#[from] LimitReached),
    /// The bench cannot do what is asked.
    #[error("{0}")]
    Refused(String),
}

/// What one input gives.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The input, on one line.
    pub input: String,
    /// Accepted, covered, translated, changed, matched or analysed, as the bench has it.
    pub accepted: bool,
    /// A few words, such as "cost 10"; or the message, if `error` is set.
    pub summary: String,
    /// The outputs, best first.
    pub results: Vec<String>,
    /// Whether the input could not be read, or reached a limit.
    pub error: bool,
    /// What a search found in it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hits: Vec<Hit>,
}

/// One place where a pattern matches.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hit {
    /// The Gorn address of the node.
    pub address: String,
    /// The tree at that node.
    pub tree: String,
    /// What each variable bound.
    pub bindings: BTreeMap<String, String>,
}

/// How one expectation fared.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Its line within the `expect` section, from 1.
    pub line: usize,
    /// The expectation on one line.
    pub expectation: String,
    /// Whether it holds.
    pub passed: bool,
    /// What happened instead; empty if it holds.
    pub reason: String,
    /// Set if it could not be decided: the input is bad, or a limit was reached.
    pub error: Option<Severity>,
}

/// One step of the run on the input in view.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// From 1.
    pub step: usize,
    /// How many steps the run has.
    pub steps: usize,
    /// The run's result in words.
    pub summary: String,
    /// The step's sentence.
    pub caption: String,
}

fn refusal(failure: Failure) -> Error {
    match failure {
        Failure::Limit(limit) => limit.into(),
        failure => Error::Refused(failure.to_string()),
    }
}

impl Outcome {
    pub(crate) fn of(
        program: &dyn Program,
        input: &str,
        dialect: Dialect,
        budget: &mut Budget,
    ) -> Self {
        let search = program.abilities().search;
        let hit = |hit: contract::Hit| {
            let mut bindings = hit.bindings.into_iter();
            let tree = bindings.next().map(|whole| whole.text).unwrap_or_default();
            let mut named = BTreeMap::new();
            for Binding { variable, text, .. } in bindings {
                named.insert(
                    search.map_or("", |search| search.variable_name(variable)).to_owned(),
                    text,
                );
            }
            Hit { address: hit.address, tree, bindings: named }
        };
        let outcome =
            program.verdict(input, budget).and_then(Verdict::finished).and_then(|verdict| {
                let Verdict { accepted, words: summary, results, hits, .. } = verdict;
                let hits = match search.filter(|_| !hits.is_empty()) {
                    None => Vec::new(),
                    Some(search) => search.hits(input, &|_| true, usize::MAX, budget)?.hits,
                };
                let (input, hits) = (one_line(input, dialect), hits.into_iter().map(hit).collect());
                Ok(Self { input, accepted, summary, results, error: false, hits })
            });
        outcome.unwrap_or_else(|failure| Self::failed(input, dialect, &failure))
    }

    pub(crate) fn failed(input: &str, dialect: Dialect, failure: &dyn std::fmt::Display) -> Self {
        let (input, summary) = (one_line(input, dialect), failure.to_string());
        Self { input, accepted: false, summary, results: Vec::new(), error: true, hits: Vec::new() }
    }
}

impl Workspace {
    /// The result for every input.
    pub fn outcomes(&self) -> Result<Vec<Outcome>, Error> {
        self.outcomes_on(self.engine()?)
    }

    /// Given its bench, so that a download with one engine links in no other.
    pub(crate) fn outcomes_on(&self, bench: &dyn Bench) -> Result<Vec<Outcome>, Error> {
        let program = self.program(bench)?;
        let outcome = |input| Outcome::of(&*program, input, self.dialect(), &mut Budget::default());
        Ok(self.inputs(bench)?.into_iter().map(outcome).collect())
    }

    /// Runs every expectation.
    pub fn check(&self) -> Result<Vec<Check>, Error> {
        self.check_within(&Budget::default())
    }

    pub(crate) fn check_within(&self, budget: &Budget) -> Result<Vec<Check>, Error> {
        let program = self.program(self.engine()?)?;
        let expectations = expect::parse(&self.expect)
            .into_result()
            .map_err(|error| self.mistake(Editor::Expect, error))?;
        let lines = LineIndex::new(&self.expect);
        let check = |expectation: &expect::Expectation| {
            let checked = expectation.judge(expectation.verdict(&*program, &mut budget.clone()));
            Check {
                line: lines.line_and_column(&self.expect, expectation.span.start).0,
                expectation: expectation.in_words(),
                passed: checked.failure.is_none(),
                reason: checked.failure.unwrap_or_default(),
                error: checked.error.map(|error| {
                    if matches!(error, Failure::Limit(_)) {
                        Severity::Limit
                    } else {
                        Severity::Error
                    }
                }),
            }
        };
        Ok(expectations.iter().map(check).collect())
    }

    /// The step in view.
    pub fn step(&self) -> Result<Step, Error> {
        let (run, _) = self.run()?;
        let at = At::new(&*run, &self.place, 1);
        Ok(Step {
            step: at.step + 1,
            steps: run.steps(),
            summary: run.summary().1,
            caption: run.frame(&at).caption,
        })
    }

    /// The step in view, all the steps, all the results or a composition, as the text of a file.
    /// A treebank is refused unless every input has its result in it; see [`Workspace::treebank`].
    pub fn export(&self, format: Format) -> Result<String, Error> {
        if format.is_of_results() {
            Ok(export::results(format, &self.outcomes()?))
        } else if format == Format::Treebank {
            let treebank = self.treebank()?;
            treebank.warning().map_or(Ok(treebank.text), |warning| Err(Error::Refused(warning)))
        } else if format == Format::Composition {
            self.program(self.engine()?)?.abilities().composition().map_err(refusal)
        } else if format == Format::Handout {
            let run = if self.is_exercise() { self.run().ok() } else { Some(self.run()?) };
            Ok(handout(
                self,
                self.engine()?.editors(),
                &Typeset::of(self),
                run.as_ref().map(|(run, order)| (&**run, order)),
            )?)
        } else {
            let (run, order) = self.run()?;
            Ok(export::figure(format, self, &*run, &order)?)
        }
    }

    /// The inputs with their results in their places, and those that have to stay as they were.
    pub fn treebank(&self) -> Result<Treebank, Error> {
        self.treebank_within(&Budget::default())
    }

    pub(crate) fn treebank_within(&self, budget: &Budget) -> Result<Treebank, Error> {
        let bench = self.engine()?;
        let (inputs, _) = with_mistakes(bench.inputs(&self.input, &self.options));
        Treebank::new(&*self.program(bench)?, self, &inputs, budget).map_err(refusal)
    }

    #[cfg(feature = "cli")]
    pub(crate) fn allow_any_labels(&mut self) {
        contract::ANY_LABELS.write(&mut self.options, true);
    }

    /// What reading the rules and the languages warns of, each with the name of its section.
    #[cfg(feature = "cli")]
    pub(crate) fn warnings(&self) -> Vec<(&'static str, Diagnostic)> {
        let mut report = Report::default();
        _ = self.engine().map(|bench| bench.load(self.source(), &mut report));
        let warnings =
            report.diagnostics.into_iter().filter(|(_, diagnostic)| !diagnostic.is_error());
        warnings.map(|(editor, warning)| (editor.name(), warning)).collect()
    }

    /// The settings that its bench does not know, or cannot take as they stand.
    pub(crate) fn odd_settings(&self) -> Vec<OddSetting> {
        views::info(&self.bench).map_or(Vec::new(), |info| odd_settings(self, info.settings))
    }

    fn engine(&self) -> Result<&'static dyn Bench, Error> {
        views::engine(&self.bench)
            .ok_or_else(|| Error::Refused(format!("there is no bench called `{}`", self.bench)))
    }

    fn program(&self, bench: &dyn Bench) -> Result<Rc<dyn Program>, Error> {
        let mut report = Report::default();
        let program = bench.load(self.source(), &mut report);
        match report.diagnostics.into_iter().find(|(_, diagnostic)| diagnostic.is_error()) {
            Some((editor, error)) => Err(self.mistake(editor, error)),
            None => program.ok_or_else(|| Error::Refused("there are no rules".into())),
        }
    }

    fn inputs(&self, bench: &dyn Bench) -> Result<Vec<&str>, Error> {
        let spans = bench
            .inputs(&self.input, &self.options)
            .into_result()
            .map_err(|error| self.mistake(Editor::Input, error))?;
        Ok(spans.into_iter().map(|span| &self.input[span.range()]).collect())
    }

    fn run(&self) -> Result<(Box<dyn Run>, WordOrder), Error> {
        let inputs = self.inputs(self.engine()?)?;
        let input = self.place.aside().or(inputs.get(self.place.input).or(inputs.last()).copied());
        let run =
            self.program(self.engine()?)?.run(input, &self.place.picks, &mut Budget::default());
        Ok((run.map_err(refusal)?, self.word_order(input)))
    }

    fn mistake(&self, editor: Editor, diagnostic: Diagnostic) -> Error {
        let (line, column) = LineIndex::new(self.text(editor))
            .line_and_column(self.text(editor), diagnostic.span.start);
        Error::Text { section: editor.name(), line, column, diagnostic: Box::new(diagnostic) }
    }
}
