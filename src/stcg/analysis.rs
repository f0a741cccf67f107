//! The goals of analysis: every way to lay a rule's string side over some stretches of the sentence.

use std::ops::Range;

use smallvec::smallvec;

use super::chart::{Candidates, Direction, Edge, Key};
use super::grammar::{ChoiceId, CutId, Grammar, Head, Kind};
use super::profile::{self, Profile};
use crate::collections::HashSet;
use crate::limits::{Budget, LimitReached};
use crate::tree::{Label, Symbol};

pub(super) struct Analysis<'a> {
    grammar: &'a Grammar,
    /// `None` for a word that no rule has.
    words: Vec<Option<Symbol>>,
    bits: Vec<u128>,
    /// Whether to skip splits that cannot succeed. Explaining a failure needs them.
    pub prunes: bool,
    /// The position of a word that stands for any word.
    joker: Option<usize>,
}

/// An element of a rule, in the order in which it is laid down.
struct Slot {
    element: usize,
    profile: Profile,
    /// The rest of its piece.
    rest: Profile,
    piece: Range<usize>,
    is_first: bool,
}

pub(super) fn goal(choice: ChoiceId, words: Range<usize>) -> Key {
    Key { choice, target: smallvec![words.start as u32, words.end as u32] }
}

pub(super) fn stretches(goal: &Key) -> impl Iterator<Item = Range<usize>> {
    goal.target.chunks(2).map(|ends| ends[0] as usize..ends[1] as usize)
}

impl<'a> Analysis<'a> {
    pub fn new(grammar: &'a Grammar, words: &[Label]) -> Self {
        let words: Vec<_> = words.iter().map(|word| grammar.word(word)).collect();
        let bits =
            words.iter().map(|word| word.map_or(0, |word| grammar.vocabulary[&word])).collect();
        Self { grammar, words, bits, prunes: true, joker: None }
    }

    /// Lets the word at `position`, and no other, stand for any word.
    pub fn joker(&mut self, position: usize) {
        if let Some(old) = self.joker.replace(position) {
            self.bits[old] = self.words[old].map_or(0, |word| self.grammar.vocabulary[&word]);
        }
        self.bits[position] = !0;
    }

    /// Adds `edge`. If it reads the joker, adds it with a word of each kind that its rule takes there.
    fn offer(
        &self,
        edge: Edge<Key>,
        places: &[Range<usize>],
        found: &mut Candidates,
    ) -> Result<(), LimitReached> {
        let Some(joker) = self.joker else { return found.push(edge) };
        let mut words = self.grammar.rule_of(edge.cut).words().enumerate();
        let mut with = |number: usize, word| {
            let mut edge = edge.clone();
            edge.words[number] = word;
            found.push(edge)
        };
        match words.find(|(_, (element, _))| places[*element].start == joker) {
            Some((number, (_, Head::Fixed(word)))) => with(number, word),
            Some((number, (_, Head::Class(class, _)))) => {
                let (class, mut kinds) = (&self.grammar.classes[class.index()], HashSet::default());
                let members = class.members.iter().take(if class.has_features { 200 } else { 1 });
                let mut distinct = members.filter(|&(_, features)| kinds.insert(features));
                distinct.try_for_each(|(&word, _)| with(number, word))
            }
            _ => found.push(edge),
        }
    }

    /// `None` if some piece cannot be its stretch.
    fn slots(&self, cut: CutId, goal: &Key) -> Option<Vec<Slot>> {
        let (string, cut) = (&self.grammar.rule_of(cut).string, &self.grammar.cuts[cut.index()]);
        let mut slots = Vec::new();
        for (elements, piece) in cut.pieces.iter().zip(stretches(goal)) {
            let (first, mut rest) = (slots.len(), Profile::EMPTY);
            for (i, &element) in elements.iter().enumerate().rev() {
                let profile = match string[element].kind {
                    Kind::Stretch(_) if !self.prunes => Profile::ANYTHING,
                    _ => profile::of_element(self.grammar, cut.rule, &string[element])?,
                };
                slots.push(Slot { element, profile, rest, piece: piece.clone(), is_first: i == 0 });
                rest = profile.then(rest);
            }
            if !rest.admits(&self.bits[piece]) {
                return None;
            }
            slots[first..].reverse();
        }
        Some(slots)
    }

    /// Finds each way to lay the cut over the goal, by backtracking over where each slot ends.
    fn lay(
        &self,
        cut: CutId,
        goal: &Key,
        found: &mut Candidates,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let string = &self.grammar.rule_of(cut).string;
        budget.spend(2 + string.len())?;
        let Some(slots) = self.slots(cut, goal) else { return Ok(()) };
        let mut places = vec![0..0; string.len()];
        // For each slot that is being tried, the ends that are left to try.
        let mut ends: Vec<Range<usize>> = Vec::new();
        loop {
            if let Some(slot) = slots.get(ends.len()) {
                let start = if slot.is_first {
                    slot.piece.start
                } else {
                    places[slots[ends.len() - 1].element].end
                };
                // The slot must leave the rest of its piece neither too many words nor too few.
                let available = slot.piece.end - start;
                let least = slot.profile.least.max(available.saturating_sub(slot.rest.most));
                let most = slot.profile.most.min(available.saturating_sub(slot.rest.least));
                places[slot.element].start = start;
                ends.push(start.saturating_add(least)..start + most + 1);
            } else if let Some(edge) = self.edge(cut, &places, budget)? {
                self.offer(edge, &places, found)?;
            }
            loop {
                let depth = ends.len();
                let Some(untried) = ends.last_mut() else { return Ok(()) };
                let slot = &slots[depth - 1];
                let (start, before) = (places[slot.element].start, untried.len());
                let end = untried.find(|&end| {
                    slot.profile.admits(&self.bits[start..end])
                        && slot.rest.admits(&self.bits[end..slot.piece.end])
                        && match string[slot.element].kind {
                            Kind::Word(_) if self.joker == Some(start) => true,
                            Kind::Word(head) => self.words[start]
                                .is_some_and(|word| self.grammar.allows(head, word)),
                            Kind::Stretch(_) => true,
                        }
                });
                budget.spend(1 + (before - untried.len()) / 4)?;
                if let Some(end) = end {
                    places[slot.element].end = end;
                    break;
                }
                ends.pop();
            }
        }
    }

    /// `None` if an unknown that comes twice has different words.
    fn edge(
        &self,
        cut: CutId,
        places: &[Range<usize>],
        budget: &mut Budget,
    ) -> Result<Option<Edge<Key>>, LimitReached> {
        let rule = self.grammar.rule_of(cut);
        budget.spend(2 + rule.string.len())?;
        for (element, place) in rule.string.iter().zip(places) {
            if let Kind::Stretch(fills) = &element.kind {
                let first = &places[rule.calls[fills[0].0].elements[fills[0].1]];
                if first != place {
                    budget.spend(if first.len() == place.len() { place.len() / 8 } else { 0 })?;
                    let agree = |(a, b): (usize, usize)| {
                        self.words[a] == self.words[b] || [Some(a), Some(b)].contains(&self.joker)
                    };
                    if first.len() != place.len() || !first.clone().zip(place.clone()).all(agree) {
                        return Ok(None);
                    }
                }
            }
        }
        let ends = |&element: &usize| [places[element].start as u32, places[element].end as u32];
        let calls = rule.calls.iter();
        let children = calls.map(|call| Key {
            choice: call.choice,
            target: call.elements.iter().flat_map(ends).collect(),
        });
        let words = rule.words().filter_map(|(element, _)| self.words[places[element].start]);
        let edge = Edge { cut, words: words.collect(), children: children.collect() };
        debug_assert_eq!(edge.words.len(), rule.words().count(), "a rule allows only known words");
        Ok(Some(edge))
    }
}

impl Direction for Analysis<'_> {
    fn candidates(&mut self, goal: &Key, budget: &mut Budget) -> Result<Candidates, LimitReached> {
        let choice = &self.grammar.choices[goal.choice.index()];
        let first_word = stretches(goal).next().and_then(|piece| *self.words[piece].first()?);
        let lexical = first_word.and_then(|word| choice.by_first_word.get(&word));
        let starts_with_joker =
            self.joker.is_some() && self.joker == goal.target.first().map(|&first| first as usize);
        let (lexical, others) =
            if starts_with_joker { (None, &choice.cuts) } else { (lexical, &choice.others) };
        let mut found = Candidates::default();
        for &cut in lexical.into_iter().flatten().chain(others) {
            self.lay(cut, goal, &mut found, budget)?;
        }
        Ok(found)
    }

    fn likeness(&self, goal: &Key) -> usize {
        let ends = |(piece, profile): (Range<usize>, &Profile)| {
            let bits = &self.bits[piece];
            let pairs = [(bits.first(), profile.first), (bits.last(), profile.last)];
            pairs
                .into_iter()
                .filter(|(word, wanted)| word.is_some_and(|word| word & wanted != 0))
                .count()
        };
        stretches(goal).zip(&self.grammar.choices[goal.choice.index()].profiles).map(ends).sum()
    }

    fn size(&self, goal: &Key) -> usize {
        stretches(goal).map(|stretch| stretch.len()).sum()
    }
}
