//! Which rules are switched off, and how the `off` option says so without their positions.
//!
//! A word of the option is a rule's own name; or `#` and a digest of the rule, followed by `.2` for
//! the second of several equal ones. Names that are positions are read too, but never written. A
//! reader that knows only names and positions finds no rule for a digest, and so leaves it on.

use std::collections::VecDeque;

use crate::collections::{HashMap, HashSet, IndexSet};
use crate::contract::Rule;
use crate::ttt::{RuleSet, tokens};

struct Switch {
    digest: u64,
    name: String,
    /// The word that means this rule and no other.
    word: String,
    is_off: bool,
}

pub(super) struct Switches {
    rules: Vec<Switch>,
    /// The positions of the rules that are off.
    off: Vec<usize>,
    /// Digests that no rule has. They wait, so that a rule that is cut and pasted stays off.
    waiting: Vec<String>,
}

/// FNV-1a, cut to 48 bits. It is stored in files, so it must never change.
fn digest(rule: &str) -> u64 {
    let bytes = tokens(rule).flat_map(|token| token.bytes().chain([b' ']));
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let hash = bytes.fold(0xcbf2_9ce4_8422_2325, mix);
    (hash ^ hash >> 48) & 0xffff_ffff_ffff
}

fn written(digest: u64) -> String {
    format!("#{digest:012x}")
}

fn counts<T: std::hash::Hash + Eq>(items: impl Iterator<Item = T>) -> HashMap<T, usize> {
    let mut counts = HashMap::default();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}

impl Switches {
    /// `names` has each rule's name as one word.
    pub fn new(set: &RuleSet, text: &str, names: &[String], option: &str) -> Self {
        let said: HashSet<&str> = option.split_whitespace().collect();
        let digests: Vec<u64> =
            set.rules.iter().map(|rule| digest(&text[rule.span.range()])).collect();
        let (equals, namesakes) = (counts(digests.iter()), counts(names.iter()));
        let mut seen: HashMap<u64, usize> = HashMap::default();
        let mut rules = Vec::new();
        for ((rule, name), &digest) in set.rules.iter().zip(names).zip(&digests) {
            let nth = *seen.entry(digest).and_modify(|nth| *nth += 1).or_insert(1);
            let all = written(digest);
            let one = if equals[&digest] > 1 { format!("{all}.{nth}") } else { all.clone() };
            let is_off = [name, &all, &one].iter().any(|word| said.contains(word.as_str()));
            let is_telling = rule.has_own_name
                && namesakes[name] == 1
                && name.starts_with(|first: char| !first.is_ascii_digit() && first != '#');
            let word = if is_telling { name.clone() } else { one };
            rules.push(Switch { digest, name: rule.title(), word, is_off });
        }
        let waits = |word: &&str| {
            let digest = word.strip_prefix('#').and_then(|hex| u64::from_str_radix(hex, 16).ok());
            digest.is_some_and(|digest| !equals.contains_key(&digest))
        };
        let waiting = option.split_whitespace().filter(waits).map(String::from).collect();
        let off = (0..rules.len()).filter(|&rule| rules[rule].is_off).collect();
        Self { rules, off, waiting }
    }

    pub fn is_off(&self, rule: usize) -> bool {
        self.rules[rule].is_off
    }

    pub fn digest(&self, rule: usize) -> u64 {
        self.rules[rule].digest
    }

    /// The option after a click on the switch of `rule`, which also ends all waiting.
    pub fn toggled(&self, rule: usize) -> String {
        let mut off = self.off.clone();
        match off.binary_search(&rule) {
            Ok(at) => _ = off.remove(at),
            Err(at) => off.insert(at, rule),
        }
        off.iter().map(|&rule| self.rules[rule].word.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// The option that keeps off the rules that were off `before` an edit, and no others.
    pub fn following(&self, before: &[Rule]) -> String {
        if self.off.is_empty() && before.iter().all(|rule| !rule.off) {
            return self.waiting.join(" ");
        }
        let were_off = self.were_off(before);
        let kept = || self.rules.iter().zip(&were_off).filter(|(_, was)| **was == Some(true));
        let kept_digests: HashSet<u64> = kept().map(|(rule, _)| rule.digest).collect();
        let kept_names: HashSet<&str> = kept().map(|(rule, _)| rule.name.as_str()).collect();
        // A new or edited rule is as the option says, unless it is a copy of the one that was meant.
        let is_off = |(rule, was_off): &(&Switch, &Option<bool>)| {
            was_off.unwrap_or_else(|| {
                rule.is_off
                    && !kept_digests.contains(&rule.digest)
                    && !kept_names.contains(rule.name.as_str())
            })
        };
        let off: Vec<_> =
            self.rules.iter().zip(&were_off).filter(is_off).map(|(rule, _)| rule).collect();

        // A waiting digest must catch no rule that is here, nor an equal one that was on.
        let were_on = before.iter().filter(|rule| !rule.off).map(|rule| rule.digest);
        let spared: HashSet<u64> =
            self.rules.iter().map(|switch| switch.digest).chain(were_on).collect();
        let edited: HashSet<&str> = off
            .iter()
            .filter(|switch| !kept_digests.contains(&switch.digest))
            .map(|switch| &*switch.name)
            .collect();
        let gone = before.iter().filter(|rule| {
            rule.off && !spared.contains(&rule.digest) && !edited.contains(rule.name.as_str())
        });
        let words = off.iter().map(|rule| rule.word.clone()).chain(self.waiting.iter().cloned());
        let words: IndexSet<String> = words.chain(gone.map(|rule| written(rule.digest))).collect();
        Vec::from_iter(words).join(" ")
    }

    /// For each rule that is also in `before`, whether it was off there. Equal rules are told apart
    /// by the unchanged rules above or below them.
    fn were_off(&self, before: &[Rule]) -> Vec<Option<bool>> {
        let is_same = |(old, new): &(&Rule, &Switch)| old.digest == new.digest;
        let (old, new) = (before.len(), self.rules.len());
        let above = before.iter().zip(&self.rules).take_while(is_same).count();
        let below = before.iter().rev().zip(self.rules.iter().rev()).take_while(is_same).count();
        // No old rule may stand for two new ones.
        let below = if new > old { below.min(old - above) } else { below };
        let mut between: HashMap<u64, VecDeque<bool>> = HashMap::default();
        for rule in before.get(above..old - below).unwrap_or_default() {
            between.entry(rule.digest).or_default().push_back(rule.off);
        }
        let was_off = |(i, rule): (usize, &Switch)| match (i < above, new - i <= below) {
            // One of several equal neighbours is gone, and nothing says which.
            (true, true) => Some(before[i].off && before[old + i - new].off),
            (true, false) => Some(before[i].off),
            (false, true) => Some(before[old + i - new].off),
            (false, false) => between.get_mut(&rule.digest)?.pop_front(),
        };
        self.rules.iter().enumerate().map(was_off).collect()
    }
}
