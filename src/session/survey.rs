//! The verdicts on all inputs and expectations, worked out a moment at a time.
//!
//! Each input keeps its best result, and a digest of all that counts as its result. If two digests differ
//! from those before an edit, the page says "2 changed by this edit", and can draw the old against the new.

use std::rc::Rc;

use super::baseline::{Baseline, Results};
use super::{Loaded, Session};
use crate::collections::{IndexSet, wide_digest};
use crate::contract::{Action, Entry, Failure, Found, Report, Source, Verdict, are_same_for_bench};
use crate::document::{Editor, Settings};
use crate::draw::Tags;
use crate::limits::Budget;
use crate::prose::shortened;
use crate::session::protocol::{Listing, Standing, Survey};
use crate::text::{Diagnostic, Parsed};
use crate::workspace::expect::{self, Checked, Expectation};

/// An input that is not in view gets this much, so that one of them cannot hold up the page.
pub(super) const GLANCE_BUDGET: u64 = 20_000_000;
const MOST_WARNINGS: usize = 50;
const MOST_UNUSED_LISTED: usize = 100;

/// What an input gave, as far as the next edit's result is compared with it.
#[derive(Clone)]
pub(super) struct Given {
    /// Of everything that counts as the result.
    digest: u64,
    /// The budget that it had, and whether the run was cut short.
    pub work: u64,
    pub is_cut: bool,
    pub words: String,
    /// The best tree or sentence that came out.
    pub result: Option<Rc<String>>,
}

pub(super) struct Outcome {
    pub standing: Standing,
    pub given: Given,
    /// What it gave before the last edit, if that differs.
    pub before: Option<Given>,
    pub fired: Vec<(usize, usize)>,
    pub hits: Vec<Found>,
}

#[derive(Default)]
pub(super) struct Surveyor {
    /// In the order of the inputs, as far as the survey has come.
    pub outcomes: Vec<Outcome>,
    /// Those that the hits have bound.
    pub variables: IndexSet<usize>,
    accepted: usize,
    changed: usize,
    hits: usize,
    inputs: usize,
    pub fired: Vec<usize>,
    warnings: Vec<(Editor, Diagnostic)>,
    expectations: Option<Parsed<Vec<Expectation>>>,
    checked: Vec<Checked>,
    /// What the inputs give under the present rules and options, as far as that is known.
    pub latest: Results,
    pub baseline: Option<Baseline>,
}

impl Surveyor {
    pub fn restate(&mut self, key: &str, old: &str, new: &str) {
        if let Some(baseline) =
            self.baseline.as_mut().filter(|baseline| baseline.options.text(key) == old)
        {
            baseline.options.set(key, new);
        }
    }

    pub fn restart(&mut self, inputs: usize, expectations: &str) {
        let Self { latest, baseline, .. } = std::mem::take(self);
        *self = Self {
            inputs,
            expectations: Some(expect::parse(expectations)),
            outcomes: Vec::with_capacity(inputs),
            latest,
            baseline,
            ..Self::default()
        };
    }

    pub fn expectations(&self) -> &[Expectation] {
        self.expectations.as_ref().map_or(&[], |parsed| &parsed.value)
    }

    pub fn mistakes(&self) -> impl Iterator<Item = &Diagnostic> {
        self.expectations.iter().flat_map(|parsed| &parsed.diagnostics)
    }

    pub fn is_complete(&self) -> bool {
        self.outcomes.len() == self.inputs && self.checked.len() == self.expectations().len()
    }

    fn warn(&mut self, warnings: Vec<(Editor, Diagnostic)>) {
        for warning in warnings {
            if self.warnings.len() < MOST_WARNINGS
                && !self.warnings.iter().any(|(editor, seen)| {
                    (*editor, seen.span, &seen.message)
                        == (warning.0, warning.1.span, &warning.1.message)
                })
            {
                self.warnings.push(warning);
            }
        }
    }

    /// The best result of the input with this number and text before the last edit, if only edits
    /// can have changed it since.
    pub fn earlier_result(
        &self,
        number: usize,
        text: &str,
        options: &Settings,
    ) -> Option<Rc<String>> {
        let baseline = self.baseline.as_ref()?;
        let earlier = match are_same_for_bench(&baseline.options, options) {
            true => baseline.known.get(&wide_digest(text)),
            false => self.outcomes.get(number)?.before.as_ref(),
        };
        earlier?.result.clone()
    }

    fn record(&mut self, input: u64, outcome: Outcome) {
        for &(rule, times) in &outcome.fired {
            self.fired.resize(self.fired.len().max(rule + 1), 0);
            self.fired[rule] = self.fired[rule].saturating_add(times);
        }
        self.accepted += usize::from(outcome.standing == Standing::Accepted);
        self.changed += usize::from(outcome.before.is_some());
        self.hits += outcome.hits.len();
        self.latest.insert(input, outcome.given.clone());
        self.variables
            .extend(outcome.hits.iter().flat_map(|hit| &hit.values).map(|&(digest, _)| digest));
        self.outcomes.push(outcome);
    }

    fn forget_edit(&mut self) {
        (self.baseline, self.changed) = (None, 0);
        self.outcomes.iter_mut().for_each(|outcome| outcome.before = None);
    }
}

impl Outcome {
    /// `work` is the budget that it had.
    pub fn of(verdict: Result<Verdict, Failure>, work: u64) -> Self {
        let failed =
            |words: &str| (Standing::Failed, Verdict { words: words.into(), ..Verdict::default() });
        let is_cut = matches!(verdict, Err(Failure::Limit(_)));
        let (standing, Verdict { words, results, by_second, fired, hits, is_remark, .. }) =
            match verdict {
                Ok(verdict) if verdict.stopped.is_some() => (Standing::Failed, verdict),
                Ok(verdict) if verdict.accepted => (Standing::Accepted, verdict),
                Ok(verdict) => (Standing::Rejected, verdict),
                Err(Failure::Limit(_)) => failed("stopped at a limit"),
                Err(_) => failed("error"),
            };
        // The words are left out: two rewrites and one can give the same tree.
        let digest = wide_digest((standing, &results, by_second, hits.len()));
        let result = results.into_iter().next().filter(|best| *best != words && !is_remark);
        let given = Given { digest, work, is_cut, words, result: result.map(Rc::new) };
        Self { standing, given, before: None, fired, hits }
    }

    /// The best results from before the last edit and from now, if they differ.
    pub fn results(&self) -> Option<[&str; 2]> {
        let (old, new) = (self.before.as_ref()?.result.as_ref()?, self.given.result.as_ref()?);
        (old != new).then_some([old, new])
    }
}

impl Session {
    /// `None` while the rules have errors, so that the page keeps the last results.
    pub(super) fn survey(
        &mut self,
        deadline: f64,
        is_glance: bool,
        listing: &Listing,
    ) -> Option<Survey> {
        let loaded = self.loaded.as_ref()?;
        let bench = self.bench()?;
        let surveyor = &mut self.surveyor;
        while !surveyor.is_complete() && (self.host.clock)() < deadline {
            let next = surveyor.outcomes.len();
            let expectation = surveyor.expectations().get(surveyor.checked.len());
            // A glance gives up early and leaves the input to the survey proper, so that it never delays the picture.
            let limit = if is_glance {
                GLANCE_BUDGET / 200
            } else if expectation.is_some() || next == self.workspace.place.input {
                Budget::DEFAULT
            } else {
                GLANCE_BUDGET
            };
            let mut budget = Budget::new(limit).reporting(self.host.progress);
            let text = expectation.map_or_else(
                || &self.workspace.input[self.inputs[next].0.range()],
                |expectation| &expectation.input,
            );
            if is_glance && text.len() > 10_000 {
                break;
            }
            let mut verdict = match self
                .inputs
                .get(next)
                .and_then(|(_, mistake)| mistake.clone())
                .filter(|_| expectation.is_none())
            {
                Some(mistake) => Err(mistake.into()),
                None => match expectation {
                    Some(expectation) => expectation.verdict(&*loaded.program, &mut budget),
                    None => loaded.program.verdict(text, &mut budget),
                },
            };
            if is_glance && budget.spent() > limit {
                break;
            }
            if let Some(expectation) = expectation.cloned() {
                if let Ok(verdict) = &mut verdict {
                    surveyor.warn(std::mem::take(&mut verdict.warnings));
                }
                surveyor.checked.push(expectation.judge(verdict));
                continue;
            }
            let warnings = verdict.as_mut().map(|verdict| std::mem::take(&mut verdict.warnings));
            let text = &self.workspace.input[self.inputs[next].0.range()];
            let (warnings, input) = (warnings.unwrap_or_default(), wide_digest(text));
            let mut outcome = Outcome::of(verdict, limit);
            let fresh_budget = || Budget::new(limit).reporting(self.host.progress);
            if let Some(baseline) = &mut surveyor.baseline {
                let mut budget = fresh_budget();
                let earlier = baseline.given(input, text, &outcome.given, &mut budget);
                let differs = |earlier: &Given| earlier.digest != outcome.given.digest;
                let has_other_options = earlier.as_ref().is_some_and(differs)
                    && !are_same_for_bench(&baseline.options, &self.workspace.options);
                if is_glance && (budget.spent() > limit || has_other_options) {
                    break;
                }
                baseline.known.extend(earlier.clone().map(|earlier| (input, earlier)));
                let before = earlier.filter(differs);
                // The change is the edit's only if the options of that time give the same now.
                let is_the_edits = || {
                    let source = Source { options: &baseline.options, ..self.workspace.source() };
                    let load = || bench.load(source, &mut Report::default());
                    let program = loaded.with_earlier_options.get_or_init(load).as_ref();
                    let verdict = program.map(|program| program.verdict(text, &mut fresh_budget()));
                    verdict.is_some_and(|verdict| !differs(&Outcome::of(verdict, limit).given))
                };
                if has_other_options && !is_the_edits() {
                    surveyor.forget_edit();
                } else {
                    outcome.before = before;
                }
            }
            surveyor.warn(warnings);
            surveyor.record(input, outcome);
        }
        let list = self.list(listing)?;
        Some(Survey { list, ..self.report(self.loaded.as_ref()?) })
    }

    fn report(&self, loaded: &Loaded) -> Survey {
        let (surveyor, outcomes) = (&self.surveyor, &self.surveyor.outcomes);
        let Surveyor { accepted, changed, hits, .. } = *surveyor;
        let place = &self.workspace.place;
        let current = outcomes.get(place.input).filter(|_| place.aside().is_none());
        let has_run = surveyor.is_complete() && surveyor.inputs > 0;
        let fired = has_run.then(|| {
            (0..loaded.rules.len())
                .map(|rule| surveyor.fired.get(rule).copied().unwrap_or(0))
                .collect::<Vec<_>>()
        });
        let unused = fired.iter().flat_map(|fired| {
            loaded.rules.iter().enumerate().filter(|(i, rule)| fired[*i] == 0 && !rule.off)
        });
        let unused = unused.map(|(i, rule)| Entry {
            tags: Tags::rule(i),
            ..Entry::button(shortened(&rule.name, 40), Action::reveal(rule.editor, rule.span))
        });
        let passed = surveyor.checked.iter().filter(|checked| checked.failure.is_none()).count();
        Survey {
            is_complete: surveyor.is_complete(),
            inputs: self.inputs.len(),
            accepted,
            rejected: outcomes.len() - accepted,
            changed,
            hits,
            standing: current.map(|outcome| outcome.standing),
            has_earlier_result: current.and_then(Outcome::results).is_some(),
            list: Default::default(),
            unused: unused.take(MOST_UNUSED_LISTED).collect(),
            fired,
            warnings: self
                .problems(surveyor.warnings.iter().map(|(editor, warning)| (*editor, warning))),
            passed,
            failed: surveyor.checked.len() - passed,
            checks: expect::blocks(surveyor.expectations(), &surveyor.checked),
        }
    }
}
