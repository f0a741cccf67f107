//! Inputs to test on, where nothing can be proved: one for each rule, and many along random ways down
//! through the rules, which go round their cycles.

use std::collections::hash_map::Entry;

use super::sets::{Case, Frame, Input, Set, Sets};
use super::table::State;
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::limits::{Budget, LimitReached};
use crate::tree::variation::pick;

const WALKS: usize = 400;
const MOST_DEPTH: usize = 500;

/// A state, with the set of the trees that it may meet where it stands.
type Place = (State, Set);

pub(super) struct Maker<'s, 'a> {
    pub sets: &'s mut Sets<'a>,
    pub found: IndexSet<Input>,
}

impl Maker<'_, '_> {
    /// The children that the state of `place` goes on to in `case`, each with the place there.
    fn onward(&self, state: State, case: &Case) -> Vec<(usize, Place)> {
        let entries = || case.entries.iter().map(|&entry| &self.sets.table.entries[entry]);
        let (mut states, mut done, mut below) = (IndexSet::from_iter([state]), 0, Vec::new());
        while let Some(&state) = states.get_index(done) {
            for (child, called) in
                entries().filter(|entry| entry.state == state).flat_map(|entry| entry.calls())
            {
                match child {
                    Some(child) => below.push((child, (called, case.children[child]))),
                    None => _ = states.insert(called),
                }
            }
            done += 1;
        }
        below
    }

    /// A small input for each rule of each state that can be reached.
    pub fn cover(&mut self, start: Place, budget: &mut Budget) -> Result<(), LimitReached> {
        let (mut places, mut frames, mut seen) =
            (vec![(start, None)], Vec::new(), HashSet::from_iter([start.0]));
        let mut done = 0;
        while let Some(&((state, set), above)) = places.get(done) {
            for (case, node) in self.sets.cases(set, &[state], budget)? {
                budget.spend(64 + done)?;
                self.found.insert(self.sets.filled(node, above, &frames));
                for (hole, place) in
                    self.onward(state, &case).into_iter().filter(|(_, place)| seen.insert(place.0))
                {
                    frames.push(Frame { node, hole, above });
                    places.push((place, Some(frames.len() - 1)));
                }
            }
            done += 1;
        }
        Ok(())
    }

    /// Inputs with one long branch, longer than there are states, and small random subtrees beside it.
    pub fn walk(
        &mut self,
        start: Place,
        random: &mut fastrand::Rng,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let deepest = (2 * self.sets.table.is_total.len() + 8).min(MOST_DEPTH);
        let (mut known, mut spare) = (
            HashMap::<Place, Vec<(Case, Input)>>::default(),
            HashMap::<Set, Vec<Input>>::default(),
        );
        for walk in 0..WALKS {
            let depth = if walk % 4 == 3 { 1 + deepest * walk / WALKS } else { 1 + walk % 7 };
            let (mut place, mut frames) = (start, Vec::new());
            let end = loop {
                let cases: &[_] = match known.entry(place) {
                    Entry::Occupied(cases) => cases.into_mut(),
                    Entry::Vacant(room) => {
                        room.insert(self.sets.cases(place.1, &[place.0], budget)?)
                    }
                };
                let goes_on = frames.len() < depth;
                // A few tries to find a rule that goes on, among the many of a lexicon that do not.
                let mut tries = (0..if goes_on { 4 + cases.len().min(200) } else { 1 })
                    .filter_map(|_| pick(cases, random));
                let Some(mut taken) = tries.next() else { return Ok(()) };
                if self.onward(place.0, &taken.0).is_empty() {
                    taken = tries
                        .find(|(case, _)| !self.onward(place.0, case).is_empty())
                        .unwrap_or(taken);
                }
                budget.spend(256)?;
                let (case, smallest) = taken;
                let mut children = self.sets.node(*smallest).1.to_vec();
                for (child, set) in children.iter_mut().zip(&case.children) {
                    *child = spare
                        .get(set)
                        .and_then(|spare| pick(spare, random))
                        .copied()
                        .unwrap_or(*child);
                }
                let node = self.sets.input(case.shape, children);
                if self.sets.size(node) <= 7 {
                    spare.entry(place.1).or_default().push(node);
                }
                let Some((hole, next)) =
                    pick(&self.onward(place.0, case), random).copied().filter(|_| goes_on)
                else {
                    break node;
                };
                frames.push(Frame { node, hole, above: frames.len().checked_sub(1) });
                place = next;
            };
            self.found.insert(self.sets.filled(end, frames.len().checked_sub(1), &frames));
        }
        Ok(())
    }
}
