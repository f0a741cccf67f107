//! A search's hits in their context, and how often a variable bound each value.

use std::cmp::Reverse;

use super::Session;
use super::listing::Sieve;
use super::protocol::{Counts, Filter, ListedHit, Query};
use crate::collections::{HashMap, IndexMap};
use crate::contract::{Hit, Hits, Search, WHOLE_MATCH};

const CONTEXT_WORDS: usize = 14;
const MOST_BOUND_WORDS: usize = 9;
const LONGEST_VALUE: usize = 80;
const MOST_VALUES: usize = 200;

/// The survey keeps only digests of the hits. These are those that were found again to be shown.
#[derive(Default)]
pub(super) struct Memo {
    /// By input, hit and variable.
    hits: HashMap<(usize, usize, usize), ListedHit>,
    counts: Option<(Query, Counts)>,
}

fn listed(hit: Hit, variable: usize, sentence: &[String]) -> Option<ListedHit> {
    let binding = hit.bindings.into_iter().find(|binding| binding.variable == variable)?;
    let (before, rest) = sentence.split_at(binding.words.start);
    let (bound, after) = rest.split_at(binding.words.len());
    let bound = binding.phrase.unwrap_or_else(|| match bound.len() {
        ..=MOST_BOUND_WORDS => bound.join(" "),
        count => format!("{} … {}", bound[..5].join(" "), bound[count - 3..].join(" ")),
    });
    let before = before[before.len().saturating_sub(CONTEXT_WORDS)..].join(" ");
    let context = [before, bound, after[..after.len().min(CONTEXT_WORDS)].join(" ")];
    Some(ListedHit { context, tree: binding.text, address: hit.address, action: hit.action })
}

impl Session {
    fn search(&self) -> Option<&dyn Search> {
        self.program().ok()?.abilities().search
    }

    fn variable_name(&self, variable: usize) -> &str {
        let search = self.search().filter(|_| variable != WHOLE_MATCH);
        search.map_or("", |search| search.variable_name(variable))
    }

    /// The variable that the list is a concordance of, if it is one. Unless the reader has chosen,
    /// it is one with a name of its own, or else one that binds a single tree.
    pub(super) fn variable_of(&self, query: &Query) -> Option<usize> {
        let lists_hits = query.is_table && matches!(query.filter, Filter::All | Filter::Accepted);
        let variables = self.surveyor.variables.iter().copied().filter(|_| lists_hits);
        variables.min_by_key(|&variable| match self.variable_name(variable) {
            name if query.variable.as_deref() == Some(name) => 0,
            "" if self.search().is_some_and(Search::lists_whole_matches) => 1,
            name if name.contains(char::is_alphabetic) => 2,
            name if name.contains('!') => 3,
            "" => 4,
            _ => 5,
        })
    }

    /// `numbers` ascend.
    pub(super) fn listed_hits(
        &self,
        input: usize,
        numbers: &[usize],
        variable: Option<usize>,
        memo: &mut Memo,
    ) -> Vec<ListedHit> {
        let key = |number| (input, number, variable.unwrap_or(WHOLE_MATCH));
        if let Some(search) = self.search()
            && numbers.iter().any(|&number| !memo.hits.contains_key(&key(number)))
        {
            let is_wanted = |number| numbers.binary_search(&number).is_ok();
            let found =
                search.hits(self.text(input), &is_wanted, LONGEST_VALUE, &mut self.host.budget());
            let Hits { sentence, hits } = found.unwrap_or_default();
            for (hit, &number) in hits.into_iter().zip(numbers) {
                let listed = listed(hit, key(number).2, &sentence);
                memo.hits.extend(listed.map(|listed| (key(number), listed)));
            }
        }
        numbers.iter().filter_map(|&number| memo.hits.get(&key(number)).cloned()).collect()
    }

    /// Over the hits that pass the other filters.
    pub(super) fn counts(&self, query: &Query, sieve: &Sieve, memo: &mut Memo) -> Option<Counts> {
        let (variable, query) = (sieve.variable?, Query { value: None, ..query.clone() });
        if let Some((_, counts)) = memo.counts.as_ref().filter(|(asked, _)| *asked == query) {
            return Some(counts.clone());
        }
        let name = |&variable: &usize| self.variable_name(variable).to_owned();
        let variables = self.surveyor.variables.iter().map(name).collect();
        let mut counts = Counts { variables, variable: name(&variable), ..Counts::default() };
        if !self.surveyor.is_complete() {
            return Some(counts);
        }
        // For each value, the input and the number of its first hit, and its count.
        let mut tally: IndexMap<u64, (usize, usize, usize)> = IndexMap::default();
        let outcomes = self.surveyor.outcomes.iter().enumerate();
        for (input, outcome) in outcomes.filter(|(i, outcome)| sieve.passes(*i, Some(outcome))) {
            for (number, hit) in
                outcome.hits.iter().enumerate().filter(|&(_, hit)| sieve.is_by_rule(hit))
            {
                if let Some(value) = hit.value(variable) {
                    tally.entry(value).or_insert((input, number, 0)).2 += 1;
                }
            }
        }
        let mut tally = Vec::from_iter(tally);
        tally.sort_by_key(|(_, (.., count))| Reverse(*count));
        counts.distinct = tally.len();
        for (value, (input, number, count)) in tally.into_iter().take(MOST_VALUES) {
            let first = self.listed_hits(input, &[number], Some(variable), memo).pop();
            counts.values.extend(first.map(|hit| (hit.tree, value, count)));
        }
        memo.counts = Some((query, counts.clone()));
        Some(counts)
    }
}
