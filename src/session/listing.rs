//! The stretch of the list of inputs that the page shows. Only its rows are put into words.

use super::protocol::{Filter, List, Listed, Listing, Query, Standing};
use super::survey::Outcome;
use super::{Session, concordance, finding};
use crate::collections::HashMap;
use crate::contract::Found;
use crate::prose::shortened;
use crate::text::tree_id;
use crate::workspace::diff;

/// From this many inputs on they are a corpus, in which even the shortest is shown by its sentence.
pub(crate) const CORPUS: usize = 8;
/// More than a screen holds, so that scrolling seldom waits.
const ROWS: usize = 120;
/// Among a few inputs, a shorter one is its own best reminder.
const SHORT_INPUT: usize = 45;
const MOST_RULES_OFFERED: usize = 300;

/// What is costly to work out for each answer, and stays the same for long.
#[derive(Default)]
pub(super) struct Lister {
    /// The words last looked for, and whether each input has them.
    found: Option<(String, Vec<bool>)>,
    previews: HashMap<usize, String>,
    differences: HashMap<usize, [String; 2]>,
    concordance: concordance::Memo,
}

impl Lister {
    pub fn forget_results(&mut self) {
        (self.differences, self.concordance) = Default::default();
    }
}

/// A [`Query`] with its names looked up.
pub(super) struct Sieve<'a> {
    query: &'a Query,
    found: Option<&'a [bool]>,
    rule: Option<usize>,
    /// Present in a concordance.
    pub variable: Option<usize>,
}

impl Sieve<'_> {
    pub fn passes(&self, input: usize, outcome: Option<&Outcome>) -> bool {
        let has_verdict = match (self.query.filter, outcome) {
            (Filter::All, _) => true,
            (_, None) => false,
            (Filter::Accepted, Some(outcome)) => outcome.standing == Standing::Accepted,
            (Filter::Rejected, Some(outcome)) => outcome.standing != Standing::Accepted,
            (Filter::Changed, Some(outcome)) => outcome.before.is_some(),
        };
        let has_fired =
            |rule| outcome.is_some_and(|outcome| outcome.fired.iter().any(|fired| fired.0 == rule));
        has_verdict
            && self.found.is_none_or(|found| found[input])
            && self.rule.is_none_or(has_fired)
    }

    pub fn is_by_rule(&self, hit: &Found) -> bool {
        self.rule.is_none_or(|rule| rule == hit.rule)
    }

    /// An input's own row as `None`, and the numbers of its hits.
    fn rows<'o>(
        &'o self,
        outcome: Option<&'o Outcome>,
    ) -> impl Iterator<Item = Option<usize>> + 'o {
        let has_value = |hit: &Found| {
            let is_wanted =
                |value| self.query.value.as_ref().is_none_or(|wanted| wanted.0 == value);
            self.variable.is_none_or(|variable| hit.value(variable).is_some_and(is_wanted))
        };
        let hits = outcome.into_iter().flat_map(|outcome| outcome.hits.iter().enumerate());
        let hits = hits.filter(move |(_, hit)| self.is_by_rule(hit) && has_value(hit));
        self.variable.is_none().then_some(None).into_iter().chain(hits.map(|(i, _)| Some(i)))
    }
}

impl Session {
    /// `None` while the rules have errors.
    pub(super) fn list(&mut self, Listing { query, first_row }: &Listing) -> Option<List> {
        let mut lister = std::mem::take(&mut self.lister);
        let list = self.list_with(&mut lister, query, *first_row);
        self.lister = lister;
        list
    }

    fn list_with(
        &self,
        lister: &mut Lister,
        query: &Query,
        first_row: Option<usize>,
    ) -> Option<List> {
        let (rules, outcomes) = (&self.loaded.as_ref()?.rules, &self.surveyor.outcomes);
        let Lister { found, previews, differences, concordance } = lister;
        found.take_if(|(words, _)| *words != query.words);
        let found = (!query.words.trim().is_empty()).then(|| {
            let inputs = (0..self.inputs.len()).map(|input| (self.id(input), self.text(input)));
            let find = || (query.words.clone(), finding::with_words(inputs, &query.words));
            &found.get_or_insert_with(find).1[..]
        });
        let extent = |rule: usize| self.extent(rules[rule].editor, rules[rule].span);
        let rule = query.rule.map(|(editor, position)| {
            let is_it = |&rule: &usize| rules[rule].editor == editor && extent(rule).1 > position;
            (0..rules.len()).find(is_it).unwrap_or(usize::MAX)
        });
        let sieve = Sieve { query, found, rule, variable: self.variable_of(query) };

        let listed =
            (0..self.inputs.len()).filter(|&input| sieve.passes(input, outcomes.get(input)));
        // Each input that has rows, with its first.
        let (mut starts, mut row_count) = (Vec::new(), 0);
        for input in listed {
            let rows = sieve.rows(outcomes.get(input)).count();
            starts.extend((rows > 0).then_some((input, row_count)));
            row_count += rows;
        }
        let current = self.workspace.place.input;
        let current_row =
            starts.binary_search_by_key(&current, |&(input, _)| input).ok().map(|at| starts[at].1);
        let first_row = first_row.unwrap_or(current_row.unwrap_or(0).saturating_sub(ROWS / 2));
        let first_row = first_row.min(row_count.saturating_sub(ROWS));

        let mut rows = Vec::new();
        let first_input =
            starts.partition_point(|&(_, start)| start <= first_row).saturating_sub(1);
        for &(input, start) in
            starts[first_input..].iter().take_while(|&&(_, start)| start < first_row + ROWS)
        {
            let own = sieve.rows(outcomes.get(input)).skip(first_row.saturating_sub(start));
            let own: Vec<_> = own.take(ROWS - rows.len()).collect();
            let results = outcomes.get(input).and_then(Outcome::results).filter(|_| query.is_table);
            let difference =
                |texts| differences.entry(input).or_insert_with(|| diff::excerpts(texts)).clone();
            let row =
                Listed { difference: results.map(difference), ..self.listed(input, previews) };
            rows.extend(own.contains(&None).then(|| row.clone()));
            let numbers: Vec<usize> = own.into_iter().flatten().collect();
            let hits = self.listed_hits(input, &numbers, sieve.variable, concordance);
            rows.extend(hits.into_iter().map(|hit| Listed { hit: Some(hit), ..row.clone() }));
        }
        let name = |rule: usize| shortened(&rules[rule].name, 48);
        let has_fired = |&it: &usize| self.surveyor.fired.get(it).is_some_and(|&count| count > 0);
        let fired = (0..rules.len()).filter(|_| query.is_table).filter(has_fired);
        let offer = |rule| (name(rule), (rules[rule].editor, extent(rule).0));
        Some(List {
            query: query.clone(),
            rows,
            first_row,
            row_count,
            input_count: starts.len(),
            current: (current, current_row),
            rule: rule.map(|rule| {
                if rule < rules.len() { name(rule) } else { "a rule that is gone".into() }
            }),
            rules: fired.take(MOST_RULES_OFFERED).map(offer).collect(),
            counts: self.counts(query, &sieve, concordance),
        })
    }

    pub(super) fn text(&self, input: usize) -> &str {
        &self.workspace.input[self.inputs[input].0.range()]
    }

    fn id(&self, input: usize) -> &str {
        let previous = input.checked_sub(1).map_or(0, |previous| self.inputs[previous].0.end);
        let before = self.workspace.input.get(previous..self.inputs[input].0.start);
        tree_id(before.unwrap_or_default(), self.text(input)).unwrap_or_default()
    }

    fn preview(&self, input: usize) -> String {
        let text = self.text(input);
        let is_plain = text.len() < SHORT_INPUT && self.inputs.len() < CORPUS;
        let preview = match &self.inputs[input].1 {
            Some(mistake) => Some(mistake.message.clone()),
            None => self
                .bench()
                .filter(|_| !is_plain)
                .and_then(|bench| bench.preview(text, self.workspace.dialect())),
        };
        let text = shortened(preview.as_deref().unwrap_or(text), 300);
        Vec::from_iter(text.split_whitespace()).join(" ")
    }

    fn listed(&self, input: usize, previews: &mut HashMap<usize, String>) -> Listed {
        let outcome = self.surveyor.outcomes.get(input);
        Listed {
            input,
            id: shortened(self.id(input), 40),
            text: previews.entry(input).or_insert_with(|| self.preview(input)).clone(),
            is_mistake: self.inputs[input].1.is_some(),
            standing: outcome.map_or(Standing::Waiting, |outcome| outcome.standing),
            words: outcome.map(|outcome| outcome.given.words.clone()).unwrap_or_default(),
            before: outcome
                .and_then(|outcome| outcome.before.as_ref())
                .map(|before| before.words.clone()),
            difference: None,
            hit: None,
        }
    }
}
