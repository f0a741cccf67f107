//! What each piece of each rule can look like, so that analysis tries few hopeless splits.

use super::grammar::{Cut, Element, Grammar, Head, Kind};
use crate::collections::IndexSet;

/// A greatest length that has grown this often is taken to have no bound.
const MOST_GROWTH: u8 = 6;

/// Bounds on a stretch. Each fixed word and each class has one bit, which it may share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Profile {
    pub least: usize,
    pub most: usize,
    pub first: u128,
    pub last: u128,
}

impl Profile {
    pub const EMPTY: Self = Self { least: 0, most: 0, first: 0, last: 0 };
    pub const ANYTHING: Self = Self { least: 0, most: usize::MAX, first: !0, last: !0 };

    pub fn then(self, next: Self) -> Self {
        Self {
            least: self.least.saturating_add(next.least),
            most: self.most.saturating_add(next.most),
            first: self.first | if self.least == 0 { next.first } else { 0 },
            last: next.last | if next.least == 0 { self.last } else { 0 },
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            most: self.most.max(other.most),
            first: self.first | other.first,
            last: self.last | other.last,
        }
    }

    /// Whether words with these bits could be such a stretch.
    pub fn admits(self, bits: &[u128]) -> bool {
        (self.least..=self.most).contains(&bits.len())
            && bits.first().is_none_or(|first| first & self.first != 0)
            && bits.last().is_none_or(|last| last & self.last != 0)
    }
}

fn bit(head: Head) -> u128 {
    match head {
        Head::Fixed(word) => 1 << (word.index() % 96),
        Head::Class(class, _) => 1 << (96 + class.index() % 32),
        Head::Forest(_) => 0,
    }
}

/// `None` if the element derives nothing.
pub(super) fn of_element(grammar: &Grammar, rule: usize, element: &Element) -> Option<Profile> {
    match &element.kind {
        &Kind::Word(head) => Some(Profile { least: 1, most: 1, first: bit(head), last: bit(head) }),
        Kind::Stretch(fills) => {
            let (call, piece) = fills[0];
            let choice = grammar.rules[rule].calls[call].choice;
            grammar.choices[choice.index()].profiles.get(piece).copied()
        }
    }
}

fn of_cut(grammar: &Grammar, cut: &Cut) -> Option<Vec<Profile>> {
    let string = &grammar.rules[cut.rule].string;
    let add = |sum: Profile, &i: &usize| Some(sum.then(of_element(grammar, cut.rule, &string[i])?));
    cut.pieces.iter().map(|piece| piece.iter().try_fold(Profile::EMPTY, add)).collect()
}

/// Fills in the vocabulary, the profiles and the indexes. Says of each cut whether it derives anything.
pub(super) fn prepare(grammar: &mut Grammar) -> Vec<bool> {
    list_words(grammar);
    let mut offered_by = vec![Vec::new(); grammar.cuts.len()];
    let mut used_by = vec![Vec::new(); grammar.choices.len()];
    for (i, choice) in grammar.choices.iter_mut().enumerate() {
        for &id in &choice.cuts {
            offered_by[id.index()].push(i);
            let cut = &grammar.cuts[id.index()];
            match cut.pieces[0].first().map(|&i| &grammar.rules[cut.rule].string[i].kind) {
                Some(&Kind::Word(Head::Fixed(word))) => {
                    choice.by_first_word.entry(word).or_default().push(id)
                }
                _ => choice.others.push(id),
            }
        }
    }
    for (i, cut) in grammar.cuts.iter().enumerate() {
        grammar.rules[cut.rule].calls.iter().for_each(|call| used_by[call.choice.index()].push(i));
    }
    let mut productive = vec![false; grammar.cuts.len()];
    let mut growth = vec![0u8; grammar.choices.len()];
    let mut pending: IndexSet<usize> = (0..grammar.cuts.len()).collect();
    while !pending.is_empty() {
        let (mut changed, mut grown) = (IndexSet::default(), IndexSet::default());
        for cut in pending {
            let Some(profiles) = of_cut(grammar, &grammar.cuts[cut]) else { continue };
            productive[cut] = true;
            for &choice in &offered_by[cut] {
                let known = &mut grammar.choices[choice].profiles;
                if known.is_empty() {
                    known.clone_from(&profiles);
                    changed.insert(choice);
                }
                for (known, &profile) in known.iter_mut().zip(&profiles) {
                    let mut wider = known.or(profile);
                    if wider.most > known.most {
                        grown.insert(choice);
                        wider.most =
                            if growth[choice] >= MOST_GROWTH { usize::MAX } else { wider.most };
                    }
                    changed.extend((std::mem::replace(known, wider) != wider).then_some(choice));
                }
            }
        }
        grown.into_iter().for_each(|choice| growth[choice] = growth[choice].saturating_add(1));
        pending = changed.into_iter().flat_map(|choice| used_by[choice].iter().copied()).collect();
    }
    productive
}

fn list_words(grammar: &mut Grammar) {
    let mut is_listed = vec![false; grammar.classes.len()];
    for (_, head) in grammar.rules.iter().flat_map(|rule| rule.words()) {
        let mut add = |word| *grammar.vocabulary.entry(word).or_default() |= bit(head);
        match head {
            Head::Fixed(word) => add(word),
            Head::Class(class, _) if !std::mem::replace(&mut is_listed[class.index()], true) => {
                grammar.classes[class.index()].members.keys().copied().for_each(add);
            }
            _ => {}
        }
    }
}
