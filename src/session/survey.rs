//! The verdicts on all inputs and expectations, worked out a moment at a time.

use std::hash::BuildHasher;

use super::{Loaded, Session};
use crate::collections::{FxBuildHasher, HashMap};
use crate::contract::{Action, Entry, Failure, Report, Source, Verdict, are_same_for_bench};
use crate::document::{Editor, Settings};
use crate::draw::Tags;
use crate::limits::Budget;
use crate::prose::shortened;
use crate::session::protocol::{Filter, Listed, Listing, Standing, Survey};
use crate::text::{Diagnostic, Parsed};
use crate::workspace::expect::{self, Checked, Expectation};

/// An input that is not in view gets this much, so that one of them cannot hold up the page.
pub(super) const GLANCE_BUDGET: u64 = 20_000_000;
const ROWS_PER_PAGE: usize = 25;
const HITS_PER_ROW: usize = 12;
const MOST_WARNINGS: usize = 50;
const MOST_UNUSED_LISTED: usize = 100;

#[derive(Clone)]
struct Outcome {
    standing: Standing,
    words: String,
    /// Of everything that counts as the result.
    digest: u64,
    hits: Vec<Entry>,
}

#[derive(Default)]
pub(super) struct Surveyor {
    /// In the order of the inputs, as far as the survey has come.
    outcomes: Vec<Outcome>,
    inputs: usize,
    fired: Vec<usize>,
    warnings: Vec<(Editor, Diagnostic)>,
    expectations: Option<Parsed<Vec<Expectation>>>,
    checked: Vec<Checked>,
    /// By the digest of an input's text: what it gives now, and what it gave before this edit.
    latest: HashMap<u64, (u64, String)>,
    earlier: HashMap<u64, (u64, String)>,
    /// The options under which `earlier` was found.
    earlier_options: Settings,
    /// For each outcome, what it gave before if that differs.
    changes: Vec<Option<String>>,
}

fn digest(value: impl std::hash::Hash) -> u64 {
    // Two hashes, since on wasm one has only 32 bits.
    FxBuildHasher.hash_one((0u8, &value))
        ^ FxBuildHasher.hash_one((&value, 1u8, &value)).rotate_left(32)
}

impl Surveyor {
    /// `options` are those in force until now.
    pub fn rules_changed(&mut self, starts_edit: bool, options: &Settings) {
        let latest = std::mem::take(&mut self.latest);
        if !latest.is_empty() && (starts_edit || self.earlier.is_empty()) {
            (self.earlier, self.earlier_options) = (latest, options.clone());
        }
    }

    /// What the last edit changed stays, unless the survey finds that the options change results too.
    pub fn options_changed(&mut self) {
        self.latest.clear();
    }

    pub fn restate(&mut self, key: &str, old: &str, new: &str) {
        if self.earlier_options.text(key) == old {
            self.earlier_options.set(key, new);
        }
    }

    pub fn restart(&mut self, inputs: usize, expectations: &str) {
        let Self { latest, earlier, earlier_options, .. } = std::mem::take(self);
        *self = Self {
            inputs,
            expectations: Some(expect::parse(expectations)),
            latest,
            earlier,
            earlier_options,
            ..Self::default()
        };
    }

    pub fn expectations(&self) -> &[Expectation] {
        self.expectations.as_ref().map_or(&[], |parsed| &parsed.value)
    }

    pub fn mistakes(&self) -> impl Iterator<Item = &Diagnostic> {
        self.expectations.iter().flat_map(|parsed| &parsed.diagnostics)
    }

    fn is_complete(&self) -> bool {
        self.outcomes.len() == self.inputs && self.checked.len() == self.expectations().len()
    }

    fn count(&mut self, verdict: &mut Verdict) {
        for &(rule, times) in &verdict.fired {
            self.fired.resize(self.fired.len().max(rule + 1), 0);
            self.fired[rule] = self.fired[rule].saturating_add(times);
        }
        for warning in verdict.warnings.drain(..) {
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

    /// What `input` gave before the last edit, if that was not `outcome`.
    fn change(&self, input: u64, outcome: &Outcome) -> Option<String> {
        let (earlier, words) = self.earlier.get(&input)?;
        (*earlier != outcome.digest).then(|| words.clone())
    }

    fn record(&mut self, input: u64, outcome: Outcome) {
        self.changes.push(self.change(input, &outcome));
        self.latest.insert(input, (outcome.digest, outcome.words.clone()));
        self.outcomes.push(outcome);
    }

    fn forget_edit(&mut self) {
        self.earlier.clear();
        self.changes.fill(None);
    }
}

impl Outcome {
    fn of(verdict: &Result<Verdict, Failure>) -> Self {
        match verdict {
            Ok(Verdict { accepted, words, results, hits, .. }) => {
                let standing = if *accepted { Standing::Accepted } else { Standing::Rejected };
                Self {
                    standing,
                    digest: digest((standing, results, words)),
                    words: words.clone(),
                    hits: hits.iter().take(HITS_PER_ROW).cloned().collect(),
                }
            }
            Err(failure) => {
                let words = if matches!(failure, Failure::Limit(_)) {
                    "stopped at a limit"
                } else {
                    "error"
                };
                Self {
                    standing: Standing::Failed,
                    words: words.into(),
                    digest: digest(words),
                    hits: Vec::new(),
                }
            }
        }
    }
}

impl Session {
    /// `None` while the rules have errors, so that the page keeps the last results.
    pub(super) fn survey(
        &mut self,
        deadline: f64,
        is_glance: bool,
        listing: Listing,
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
                None => loaded.program.verdict(text, &mut budget),
            };
            if is_glance && budget.spent() > limit {
                break;
            }
            if let Some(expectation) = expectation.cloned() {
                verdict.iter_mut().for_each(|verdict| surveyor.count(verdict));
                surveyor.checked.push(expectation.judge(verdict));
                continue;
            }
            let (input, outcome) = (digest(text), Outcome::of(&verdict));
            if surveyor.change(input, &outcome).is_some()
                && !are_same_for_bench(&surveyor.earlier_options, &self.workspace.options)
            {
                if is_glance {
                    break;
                }
                // The change is the edit's only if the options of that time give the same now.
                let source =
                    Source { options: &surveyor.earlier_options, ..self.workspace.source() };
                let load = || bench.load(source, &mut Report::default());
                let program = loaded.with_earlier_options.get_or_init(load);
                let budget = &mut Budget::new(limit).reporting(self.host.progress);
                let again = program.as_ref().map(|it| Outcome::of(&it.verdict(text, budget)));
                if again.is_none_or(|again| again.digest != outcome.digest) {
                    surveyor.forget_edit();
                }
            }
            verdict.iter_mut().for_each(|verdict| surveyor.count(verdict));
            surveyor.record(input, outcome);
        }
        Some(self.report(loaded, listing))
    }

    fn report(&self, loaded: &Loaded, listing: Listing) -> Survey {
        let surveyor = &self.surveyor;
        let passes = |filter, input: usize| match (filter, surveyor.outcomes.get(input)) {
            (Filter::All, _) => true,
            (_, None) => false,
            (Filter::Accepted, Some(outcome)) => outcome.standing == Standing::Accepted,
            (Filter::Rejected, Some(outcome)) => outcome.standing != Standing::Accepted,
            (Filter::Changed, _) => surveyor.changes[input].is_some(),
        };
        let matching = |filter| (0..self.inputs.len()).filter(move |&input| passes(filter, input));
        let pages = matching(listing.filter).count().div_ceil(ROWS_PER_PAGE).max(1);
        let page_in_view = || {
            matching(listing.filter).take_while(|&input| input < self.workspace.place.input).count()
                / ROWS_PER_PAGE
        };
        let page = listing.page.unwrap_or_else(page_in_view).min(pages - 1);

        let has_run = surveyor.is_complete() && surveyor.inputs + surveyor.checked.len() > 0;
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
            accepted: matching(Filter::Accepted).count(),
            rejected: matching(Filter::Rejected).count(),
            changed: matching(Filter::Changed).count(),
            rows: matching(listing.filter)
                .skip(page * ROWS_PER_PAGE)
                .take(ROWS_PER_PAGE)
                .map(|input| self.listed(input))
                .collect(),
            page,
            pages,
            unused: unused.take(MOST_UNUSED_LISTED).collect(),
            fired,
            warnings: self
                .problems(surveyor.warnings.iter().map(|(editor, warning)| (*editor, warning))),
            passed,
            failed: surveyor.checked.len() - passed,
            checks: expect::blocks(surveyor.expectations(), &surveyor.checked),
        }
    }

    fn listed(&self, input: usize) -> Listed {
        let (span, mistake) = &self.inputs[input];
        let text = &self.workspace.input[span.range()];
        let preview = mistake
            .as_ref()
            .map(|mistake| mistake.message.clone())
            .or_else(|| self.bench()?.preview(text));
        let text = shortened(preview.as_deref().unwrap_or(text), 160)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        let (standing, words, hits) = match self.surveyor.outcomes.get(input).cloned() {
            Some(Outcome { standing, words, hits, .. }) => (standing, words, hits),
            None => (Standing::Waiting, String::new(), Vec::new()),
        };
        Listed {
            input,
            text,
            is_mistake: mistake.is_some(),
            standing,
            words,
            before: self.surveyor.changes.get(input).cloned().flatten(),
            hits,
        }
    }
}
