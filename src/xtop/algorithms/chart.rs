//! Parses a sentence with the right sides of a tree-to-string transducer: Cocke, Younger and
//! Kasami's algorithm, for rules of any length, in O(rules × words³).
//!
//! The right sides form a trie, and a *vertex* is a state or one of its prefixes. For each span, the
//! chart has the vertices that cover it, with their best costs. A prefix takes one more call at each
//! split. Empty right sides and rules of one call make vertices of the *same* span depend on each
//! other, so each span ends with rounds of Bellman and Ford.
//!
//! # Example
//!
//! With the right side `ne q.x0 pas`, the prefix `ne` covers word 2 of "il ne va pas". As q covers
//! word 3, `ne q` covers words 2 and 3. Then `ne q pas` covers 2 to 4, and so does the rule's state.
//!
//! # Invariant
//!
//! Following each entry's `back` ends, and gives a derivation of exactly the entry's cost.

use std::collections::VecDeque;
use std::ops::Range;

use crate::blame::nearest_remark;
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::limits::{Budget, LimitReached};
use crate::prose::{listed, nearest, shortened};
use crate::text::sentence::too_many_words;
use crate::tree::{Label, NodeId, Symbol, Tree};
use crate::xtop::error::Source;
use crate::xtop::read::sentence::{MAX_WORDS, words_of};
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Error, RuleId, Semiring, Transducer};

const MAX_ENTRIES: usize = 16_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Item {
    Word(Symbol),
    Call(StateId),
}

#[derive(Default)]
struct Prefix {
    /// The prefix before its last item, and that item.
    last: Option<(usize, Item)>,
    /// Each state that may come next, with the longer prefix.
    calls: Vec<(u32, u32)>,
    /// The rules whose whole right side it is.
    rules: Vec<RuleId>,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    vertex: u32,
    /// For a state its best rule. For a prefix, how many words come before its last item.
    pub back: u32,
    pub cost: f64,
}

pub(crate) struct Chart<'a> {
    /// The reversal, whose left sides are the strings.
    pub(super) rules: &'a Transducer,
    originals: &'a [RuleId],
    pub(super) semiring: Semiring,
    /// Vertices from the number of states on; the first of those is the empty prefix.
    prefixes: Vec<Prefix>,
    longer: HashMap<(usize, Item), usize>,
    /// The vertex of each rule's right side, unless its weight is zero.
    pub(super) ends: Vec<Option<usize>>,
    pub(crate) words: Vec<Label>,
    /// Cell after cell, each in the order of its vertices.
    entries: Vec<Entry>,
    /// By length and then by start. All empty spans share one.
    cells: Vec<Vec<Range<usize>>>,
}

/// The cell that is being filled.
struct Cell {
    /// For every vertex; the cost is infinite unless it is in `found`.
    best: Vec<Entry>,
    found: Vec<usize>,
    /// For every vertex, the one of this span that last improved it, and the length of that chain.
    causes: Vec<(usize, usize)>,
}

impl Cell {
    fn improve(&mut self, vertex: usize, cost: f64, back: usize) -> bool {
        let old = self.best[vertex].cost;
        let is_better = cost < old && cost + 1e-12 * (1.0 + cost.abs()) < old;
        if is_better {
            self.found.extend(old.is_infinite().then_some(vertex));
            self.best[vertex] = Entry { vertex: vertex as u32, back: back as u32, cost };
        }
        is_better
    }
}

impl Transducer {
    /// Which states cover which spans of a [sentence](Self::sentence).
    pub(crate) fn chart(
        &self,
        sentence: &Tree,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Chart<'_>, Error> {
        Chart::new(Source { transducer: self, place: 0 }, sentence, semiring, budget)
    }
}

impl<'a> Chart<'a> {
    pub(super) fn new(
        source: Source<'a>,
        sentence: &Tree,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let words =
            Vec::from_iter(words_of(sentence).into_iter().map(|node| sentence.label(node).clone()));
        if words.len() > MAX_WORDS {
            return Err(too_many_words(MAX_WORDS).into());
        }
        let reversal = source.transducer.reversed(budget)?;
        let original = |rule: RuleId| source.transducer.rule(reversal.originals[rule.index()]);
        let mut chart = Self {
            rules: &reversal.transducer,
            originals: &reversal.originals,
            semiring,
            prefixes: vec![Prefix::default()],
            longer: HashMap::default(),
            ends: Vec::new(),
            words,
            entries: Vec::new(),
            cells: Vec::new(),
        };
        for (id, rule) in reversal.transducer.numbered_rules() {
            budget.spend(2 * rule.left.len())?;
            source.check_weight(original(id), semiring)?;
            let end = (!semiring.is_zero(rule.weight)).then(|| chart.add_rule(id));
            chart.ends.push(end);
        }
        match chart.fill(budget) {
            Ok(None) => Ok(chart),
            Ok(Some(rule)) => Err(source.refuse_improving(original(rule))),
            Err(limit) => {
                let (done, all) = (chart.cells.len().saturating_sub(2), chart.words.len());
                Err(limit
                    .after(format!("spans of up to {done} of the {all} words were parsed"))
                    .into())
            }
        }
    }

    fn add_rule(&mut self, id: RuleId) -> usize {
        let (rule, states) = (self.rules.rule(id), self.rules.state_count());
        let mut calls = Vec::from_iter(term::calls(&rule.right).map(|(state, var)| (var, state)));
        calls.sort_unstable_by(|a, b| b.cmp(a));
        let mut vertex = states;
        for &node in &rule.left[1..] {
            let item = match node {
                Node::Symbol(word, _) => Item::Word(word),
                _ => Item::Call(calls.pop().expect("a reversed rule calls each variable").1),
            };
            vertex = *self.longer.entry((vertex, item)).or_insert_with(|| {
                let longer = states + self.prefixes.len();
                self.prefixes.push(Prefix { last: Some((vertex, item)), ..Prefix::default() });
                if let Item::Call(state) = item {
                    self.prefixes[vertex - states]
                        .calls
                        .push((state.index() as u32, longer as u32));
                }
                longer
            });
        }
        self.prefixes[vertex - states].rules.push(id);
        vertex
    }

    /// Gives a rule on a cycle that improves the cost each time round, if it meets one.
    fn fill(&mut self, budget: &mut Budget) -> Result<Option<RuleId>, LimitReached> {
        let states = self.rules.state_count();
        let (vertices, nothing) =
            (states + self.prefixes.len(), Entry { vertex: 0, back: 0, cost: f64::INFINITY });
        let mut cell = Cell {
            best: vec![nothing; vertices],
            found: Vec::new(),
            causes: vec![(0, 0); vertices],
        };
        // For each state, the prefixes that end with it, and whose earlier items may be empty.
        let mut openers = vec![Vec::new(); states];
        for (number, prefix) in self.prefixes.iter().enumerate() {
            prefix.calls.iter().for_each(|&(state, longer)| {
                openers[state as usize].push((states + number, longer as usize))
            });
        }
        let mut costs_after = vec![f64::INFINITY; states];
        for length in 0..=self.words.len() {
            self.cells.push(Vec::new());
            for start in 0..if length == 0 { 1 } else { self.words.len() - length + 1 } {
                if length == 0 {
                    cell.improve(states, 0.0, 0);
                } else {
                    self.combine(start..start + length, &mut cell, &mut costs_after, budget)?;
                }
                if let Some(rule) = self.close(length, &openers, &mut cell, budget)? {
                    return Ok(Some(rule));
                }
                cell.found.sort_unstable();
                self.cells[length].push(self.entries.len()..self.entries.len() + cell.found.len());
                for vertex in cell.found.drain(..) {
                    self.entries.push(std::mem::replace(&mut cell.best[vertex], nothing));
                    cell.causes[vertex] = (0, 0);
                }
                if self.entries.len() > MAX_ENTRIES {
                    return Err(LimitReached::new(MAX_ENTRIES, "entries in one chart"));
                }
            }
            for openers in openers.iter_mut().filter(|_| length == 0) {
                openers.retain(|&(before, _)| self.entry(before, 0..0).is_some());
            }
        }
        Ok(None)
    }

    /// Extends the prefixes of shorter spans by a word, or by a state over the rest of the span.
    fn combine(
        &self,
        Range { start, end }: Range<usize>,
        cell: &mut Cell,
        costs_after: &mut [f64],
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let states = self.rules.state_count();
        if let Some(word) = self.rules.symbols.get(&self.words[end - 1]) {
            for entry in self.cell(start..end - 1).1 {
                if let Some(&longer) = self.longer.get(&(entry.vertex as usize, Item::Word(word))) {
                    cell.improve(longer, entry.cost, end - 1 - start);
                }
            }
        }
        for middle in start + 1..end {
            let (after, mut work) = (self.cell(middle..end).0, 4);
            after.iter().for_each(|entry| costs_after[entry.vertex as usize] = entry.cost);
            for entry in self.cell(start..middle).1.iter().take_while(|_| !after.is_empty()) {
                let calls = &self.prefixes[entry.vertex as usize - states].calls;
                work += 1 + calls.len();
                for &(state, longer) in calls {
                    cell.improve(
                        longer as usize,
                        entry.cost + costs_after[state as usize],
                        middle - start,
                    );
                }
            }
            after.iter().for_each(|entry| costs_after[entry.vertex as usize] = f64::INFINITY);
            budget.spend((work + after.len()) / 4)?;
        }
        Ok(())
    }

    /// Adds what follows from the cell's own vertices. Gives a rule on a cycle that never stops improving.
    fn close(
        &self,
        length: usize,
        openers: &[Vec<(usize, usize)>],
        cell: &mut Cell,
        budget: &mut Budget,
    ) -> Result<Option<RuleId>, LimitReached> {
        let states = self.rules.state_count();
        let mut agenda =
            VecDeque::from_iter(cell.found.iter().map(|&state| (state, cell.best[state].cost)));
        let mut offers = Vec::new();
        while let Some((vertex, cost)) = agenda.pop_front() {
            if cell.best[vertex].cost < cost {
                continue;
            }
            let if_empty = |vertex: usize| match length {
                0 => cell.best[vertex].cost,
                _ => self.entry(vertex, 0..0).map_or(f64::INFINITY, |entry| entry.cost),
            };
            if let Some(prefix) = vertex.checked_sub(states).map(|number| &self.prefixes[number]) {
                offers.extend(prefix.rules.iter().map(|&id| {
                    let rule = self.rules.rule(id);
                    (rule.state.index(), self.semiring.cost(rule.weight), id.index())
                }));
                offers.extend(
                    prefix.calls.iter().map(|&(state, longer)| {
                        (longer as usize, if_empty(state as usize), length)
                    }),
                );
            } else {
                offers.extend(
                    openers[vertex].iter().map(|&(before, longer)| (longer, if_empty(before), 0)),
                );
            }
            budget.spend(2 + offers.len() / 2)?;
            for (target, more, back) in offers.drain(..) {
                if !cell.improve(target, cost + more, back) {
                    continue;
                }
                cell.causes[target] = (vertex, cell.causes[vertex].1 + 1);
                // A chain of more improvements than there are vertices has been round a cycle.
                if cell.causes[target].1 > cell.found.len() || cost < -1e290 {
                    let chain =
                        std::iter::successors(Some(target), |&vertex| Some(cell.causes[vertex].0));
                    let state =
                        chain.take(2 * cell.found.len()).filter(|&vertex| vertex < states).last();
                    return Ok(Some(RuleId::new(
                        state.map_or(0, |state| cell.best[state].back as usize),
                    )));
                }
                agenda.push_back((target, cost + more));
            }
        }
        Ok(None)
    }

    /// The states and the prefixes that cover a span.
    fn cell(&self, span: Range<usize>) -> (&[Entry], &[Entry]) {
        let start = if span.is_empty() { 0 } else { span.start };
        let entries = &self.entries[self.cells[span.len()][start].clone()];
        entries.split_at(
            entries.partition_point(|entry| (entry.vertex as usize) < self.rules.state_count()),
        )
    }

    pub(super) fn entry(&self, vertex: usize, span: Range<usize>) -> Option<Entry> {
        let start = if span.is_empty() { 0 } else { span.start };
        let entries = &self.entries[self.cells[span.len()][start].clone()];
        Some(entries[entries.binary_search_by_key(&(vertex as u32), |entry| entry.vertex).ok()?])
    }

    /// For a prefix that is not empty: the one before its last item, and that item.
    pub(super) fn shorter(&self, prefix: usize) -> Option<(usize, Item)> {
        self.prefixes[prefix - self.rules.state_count()].last
    }

    /// Each state that covers `span`, with the rule and the cost of its best derivation there.
    pub fn states_over(
        &self,
        span: Range<usize>,
    ) -> impl ExactSizeIterator<Item = (StateId, RuleId, f64)> {
        let states = self.cell(span).0.iter();
        states.map(|entry| {
            (StateId::new(entry.vertex as usize), RuleId::new(entry.back as usize), entry.cost)
        })
    }

    /// The rule as it was written.
    pub fn original(&self, rule: RuleId) -> RuleId {
        self.originals[rule.index()]
    }

    pub fn covers_all(&self) -> bool {
        self.entry(Transducer::START.index(), 0..self.words.len()).is_some()
    }

    /// The spans of this many words that some state covers.
    pub fn spans_of(&self, length: usize) -> impl Iterator<Item = Range<usize>> {
        let spans = (length..=self.words.len()).map(move |end| end - length..end);
        spans.filter(|span| self.states_over(span.clone()).len() > 0)
    }

    /// The longest span that parses, the longest that does not overlap it, and so on; from left to right.
    pub fn longest_spans(&self) -> Vec<Range<usize>> {
        let mut longest: Vec<Range<usize>> = Vec::new();
        for span in (1..=self.words.len()).rev().flat_map(|length| self.spans_of(length)) {
            if longest.iter().all(|other| span.end <= other.start || other.end <= span.start) {
                longest.push(span);
            }
        }
        longest.sort_by_key(|span| span.start);
        longest
    }

    fn written_words(&self) -> impl Iterator<Item = &Label> {
        self.prefixes.iter().filter_map(|prefix| match prefix.last? {
            (_, Item::Word(word)) => Some(self.rules.symbols.name(word)),
            _ => None,
        })
    }

    /// The first word that no rule writes.
    pub fn unknown_word(&self) -> Option<usize> {
        let written = HashSet::from_iter(self.written_words());
        self.words.iter().position(|word| !written.contains(word))
    }

    /// Why `sentence` has no tree, as a clause, and the word to blame or else the root. `quote` sets off words.
    pub fn failure(&self, sentence: &Tree, quote: impl Fn(&str) -> String) -> (String, NodeId) {
        if let Some(word) = self.unknown_word() {
            let near = Vec::from_iter(
                nearest(&self.words[word], self.written_words().map(Label::as_str))
                    .map(Label::from),
            );
            let (name, number, remark) =
                (quote(&self.words[word]), word + 1, nearest_remark(&near, &quote));
            return (
                format!("no rule writes {name}, which is word {number}{remark}"),
                words_of(sentence)[word],
            );
        }
        let start = quote(self.rules.state_name(Transducer::START));
        let span = |span: Range<usize>| {
            let states = self
                .states_over(span.clone())
                .map(|(state, _, _)| self.rules.state_name(state).as_str());
            let states = Vec::from_iter(IndexSet::from_iter(states).into_iter().take(3));
            let words = Vec::from_iter(self.words[span].iter().map(Label::as_str)).join(" ");
            format!("{} ({})", quote(&shortened(&words, 60)), states.join(", "))
        };
        let clause = match self.longest_spans() {
            _ if self.covers_all() => "it parses only if the copies of some subtree differ".into(),
            spans if spans.is_empty() => {
                format!("no state covers any span of it, so neither does {start}")
            }
            spans => {
                let which =
                    if spans.len() == 1 { "span that parses is" } else { "spans that parse are" };
                format!(
                    "the start state {start} does not cover it; the longest {which} {}",
                    listed(spans.into_iter().map(span))
                )
            }
        };
        (clause, NodeId::ROOT)
    }
}
