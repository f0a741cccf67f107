//! Which nodes a step kept and which it made, so that the kept ones can glide.

use std::collections::VecDeque;
use std::ops::Range;

use crate::collections::HashMap;
use crate::ttt::{Forest, Term};

/// A list's or atom's identity from step to step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Origin {
    /// How many steps had been made when it appeared; 0 in the input.
    pub step: u32,
    serial: u32,
}

impl Origin {
    pub fn key(self) -> u64 {
        u64::from(self.step) << 24 | u64::from(self.serial)
    }

    pub fn of_input(size: usize) -> Vec<Self> {
        (0..size as u32).map(|serial| Self { step: 0, serial }).collect()
    }
}

/// One step, as an edit of the tree's preorder.
pub(super) struct Splice {
    replaced: Range<usize>,
    /// Stretches of the new subtree: a length, and where in the old subtree it was if it is kept.
    pieces: Vec<(usize, Option<usize>)>,
}

impl Splice {
    /// Pairs equal subtrees of the old tree at `site` and of `new`: whole lists first, then single atoms.
    pub fn new(forest: &Forest, root: Term, site: &[u32], new: Term) -> Self {
        let (mut start, mut old) = (0, root);
        for &position in site {
            let (before, rest) = forest.children(old).split_at(position as usize);
            start += 1 + before.iter().map(|&term| forest.size(term)).sum::<usize>();
            old = rest[0];
        }
        let mut places: HashMap<Term, VecDeque<usize>> = HashMap::default();
        for (offset, term) in forest.preorder(old).enumerate() {
            places.entry(term).or_default().push_back(offset);
        }
        let mut is_taken = vec![false; forest.size(old)];
        let mut take = |term: Term| {
            let (places, size) = (places.get_mut(&term)?, forest.size(term));
            let free = std::iter::from_fn(|| places.pop_front())
                .find(|&start| !is_taken[start..start + size].contains(&true))?;
            is_taken[free..free + size].fill(true);
            Some(free)
        };
        let (mut waiting, mut pieces, mut atoms) = (vec![new], Vec::new(), Vec::new());
        while let Some(term) = waiting.pop() {
            if !forest.is_list(term) {
                // Paired last, so that an atom does not break up a list that could be kept whole.
                atoms.push((pieces.len(), term));
                pieces.push((1, None));
            } else if let Some(kept) = take(term) {
                pieces.push((forest.size(term), Some(kept)));
            } else {
                pieces.push((1, None));
                waiting.extend(forest.children(term).iter().rev());
            }
        }
        for (piece, atom) in atoms {
            pieces[piece].1 = take(atom);
        }
        Self { replaced: start..start + forest.size(old), pieces }
    }

    /// Brings `origins` forward over this step, which is the `step`th.
    pub fn apply(&self, origins: &mut Vec<Origin>, step: usize) {
        let mut new = Vec::new();
        for &(length, kept) in &self.pieces {
            match kept {
                Some(from) => {
                    new.extend_from_slice(&origins[self.replaced.start + from..][..length])
                }
                None => new.push(Origin { step: step as u32, serial: new.len() as u32 }),
            }
        }
        origins.splice(self.replaced.clone(), new);
    }
}
