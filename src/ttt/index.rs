//! Keeps rules away from trees in which they cannot match.
//!
//! A pattern implies some clauses, each a set of literals of which a match contains at least one.
//! A rule sleeps until a literal of its rarest clause appears. Once awake, it skips each subtree
//! that lacks a clause or has been searched in vain before.

use super::pattern::Kind;
use super::rules::Predicate;
use super::words::Literal;
use super::{Forest, RuleSet, Term};
use crate::collections::HashSet;

/// More clauses than this would cost more to test than they save.
const MOST_CLAUSES: usize = 8;
const LONGEST_CLAUSE: usize = 256;

type Clause = Vec<Literal>;

/// Two Bloom filters on what a tree contains, or on what a pattern needs.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Summary {
    /// The literals that match a word in it.
    pub words: u64,
    /// The head of each list, paired with each member or the head of that member.
    pub pairs: u64,
}

impl Summary {
    pub fn and(self, other: Self) -> Self {
        Self { words: self.words | other.words, pairs: self.pairs | other.pairs }
    }

    pub fn common(self, other: Self) -> Self {
        Self { words: self.words & other.words, pairs: self.pairs & other.pairs }
    }

    pub fn covers(self, needs: Self) -> bool {
        (needs.words & !self.words) | (needs.pairs & !self.pairs) == 0
    }
}

/// What a tree must contain for a rule to match somewhere in it.
#[derive(Default)]
pub(super) struct Prefilter {
    needs: Summary,
    /// For each choice of literals that the rule needs, their bits.
    choices: Vec<u64>,
}

impl Prefilter {
    #[inline(always)]
    pub fn passes(&self, summary: Summary) -> bool {
        summary.covers(self.needs) && self.choices.iter().all(|bits| summary.words & bits != 0)
    }
}

#[derive(Default)]
pub(super) struct Index {
    /// For each literal, the rules that it wakes.
    wakes: Vec<Vec<usize>>,
    /// A bit for each rule that has no clause.
    always_awake: Vec<u64>,
    /// For each literal, the members that some list with that head asks for.
    wanted: Vec<u64>,
}

impl Index {
    /// Pairs that no pattern asks for are left out, so that summaries stay sparse.
    pub fn pairs(&self, head: Literal, leads: u64) -> u64 {
        self.wanted.get(head.index()).map_or(0, |wanted| head.pairs(leads & wanted))
    }
}

pub(super) fn build(set: &mut RuleSet) {
    let mut uses = vec![0_usize; set.vocabulary.len()];
    let mut wanted = vec![0; uses.len()];
    for pattern in &set.patterns {
        if let Kind::Literal(literal, _) = pattern.kind {
            uses[literal.index()] += 1;
        } else if let Some(head) = pattern.head {
            wanted[head.index()] |= pattern.member_leads(&set.patterns);
        }
    }
    // A literal that few rules mention is likely to be rare in trees too.
    let commonness = |clause: &Clause| clause.iter().map(|literal| uses[literal.index()]).max();
    let mut clauses: Vec<Vec<Clause>> = Vec::with_capacity(set.patterns.len());
    for pattern in &set.patterns {
        let parts = pattern.parts.iter().map(|part| std::mem::take(&mut clauses[part.index()]));
        let mut own: Vec<Clause> = match &pattern.kind {
            _ if pattern.is_sticky => Vec::new(),
            Kind::Literal(literal, _) => vec![vec![*literal]],
            Kind::Predicate(predicate) => match &set.predicates[*predicate] {
                Predicate::Words(words) if words.len() <= LONGEST_CLAUSE => {
                    vec![words.keys().copied().collect()]
                }
                _ => Vec::new(),
            },
            Kind::Repeat(rounds) if rounds.least == 0 => Vec::new(),
            Kind::Repeat(_) | Kind::Descend(_) if pattern.parts.len() > 1 => {
                let rarest: Option<Vec<Clause>> =
                    parts.map(|clauses| clauses.into_iter().next()).collect();
                rarest.map(|clauses| clauses.concat()).into_iter().collect()
            }
            _ => parts.rev().flatten().collect(),
        };
        own.sort_by_key(|clause| commonness(clause).unwrap_or(0));
        own.truncate(MOST_CLAUSES);
        clauses.push(own);
    }
    let mut index = Index {
        wanted,
        wakes: vec![Vec::new(); uses.len()],
        always_awake: vec![0; set.main.div_ceil(64)],
    };
    for (i, rule) in set.rules.iter_mut().enumerate() {
        let clauses = &clauses[rule.root.index()];
        rule.prefilter.needs = set.patterns[rule.root.index()].needs;
        rule.prefilter.choices = clauses
            .iter()
            .filter(|clause| clause.len() > 1)
            .map(|clause| clause.iter().fold(0, |bits, literal| bits | literal.bit()))
            .collect();
        match clauses.first() {
            _ if i >= set.main => {}
            Some(rarest) => rarest.iter().for_each(|literal| index.wakes[literal.index()].push(i)),
            None => index.always_awake[i / 64] |= 1 << (i % 64),
        }
    }
    set.index = index;
}

/// What the index knows about the trees now in the forest.
#[derive(Default)]
pub(super) struct Agenda {
    awake: Vec<u64>,
    /// Rules are renumbered in the order of their first search, so most get a bit in `failures`.
    numbered: Vec<usize>,
    /// For each rule, its position in `numbered` if it has one.
    numbers: Vec<usize>,
    /// For each term, the first 64 of those that apply nowhere in it.
    failures: Vec<u64>,
    more_failures: HashSet<(usize, Term)>,
}

impl Agenda {
    pub fn clear(&mut self, set: &RuleSet) {
        self.awake.clone_from(&set.index.always_awake);
        self.numbered.clear();
        self.numbers.resize(set.rules.len(), 0);
        self.failures.clear();
        self.more_failures = HashSet::default();
    }

    /// The first rule from `from` on that is awake.
    #[inline]
    pub fn next_awake(&mut self, set: &RuleSet, forest: &mut Forest, from: usize) -> Option<usize> {
        while let Some(literal) = forest.arrivals.pop() {
            for &rule in &set.index.wakes[literal.index()] {
                self.awake[rule / 64] |= 1 << (rule % 64);
            }
        }
        // `later` masks off the rules before `from`, which matters only in the first word.
        let (mut word, mut later) = (from / 64, u64::MAX << (from % 64));
        loop {
            match self.awake.get(word)? & later {
                0 => (word, later) = (word + 1, u64::MAX),
                bits => return Some(64 * word + bits.trailing_zeros() as usize),
            }
        }
    }

    pub fn number(&mut self, rule: usize) -> usize {
        // A sparse set: a stale number is caught here, so `clear` need not reset them.
        if self.numbered.get(self.numbers[rule]) != Some(&rule) {
            self.numbers[rule] = self.numbered.len();
            self.numbered.push(rule);
        }
        self.numbers[rule]
    }

    #[inline(always)]
    pub fn has_failed(&self, number: usize, term: Term) -> bool {
        if number < 64 {
            self.failures.get(term.index()).is_some_and(|bits| bits >> number & 1 == 1)
        } else {
            self.more_failures.contains(&(number, term))
        }
    }

    #[inline(always)]
    pub fn note_failure(&mut self, number: usize, term: Term) {
        match self.failures.get_mut(term.index()) {
            Some(bits) if number < 64 => *bits |= 1 << number,
            _ => self.grow_and_note_failure(number, term),
        }
    }

    #[inline(never)]
    fn grow_and_note_failure(&mut self, number: usize, term: Term) {
        if number < 64 {
            self.failures.resize(term.index() + 256, 0);
            self.failures[term.index()] = 1 << number;
        } else if self.more_failures.len() < 1 << 20 {
            self.more_failures.insert((number, term));
        }
    }
}
