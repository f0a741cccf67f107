//! Says of each word of a rewritten sentence which old word it is, so that it keeps the columns
//! that the tree does not hold.
//!
//! An id tells where a word stands, and a rule moves a word by changing it. So the ids are believed
//! only while no word turns up under another's. In `Dogs:1 bark:2` → `Cats:1 bark:2` the first word is
//! respelled; in `Dogs:2.5 bark:2` it has moved, and is known by its form.

use std::hash::Hash;

use crate::collections::{HashSet, IndexMap};
use crate::prose::shortened;

/// What the tree says of a word. Lists of these are in the order of the tree.
#[derive(Default)]
pub(super) struct Described<'a> {
    /// In thousandths.
    pub id: i128,
    pub form: &'a str,
    pub lemma: &'a str,
    pub tag: &'a str,
    pub xpos: &'a str,
    pub features: String,
    pub relation: &'a str,
    /// The form of its head.
    pub head: &'a str,
}

impl<'a> Described<'a> {
    fn whole(&'a self) -> [&'a str; 5] {
        [self.form, self.lemma, self.tag, self.xpos, &self.features]
    }

    fn known_lemma(&self) -> Option<&'a str> {
        Some(self.lemma).filter(|&lemma| lemma != "_")
    }
}

struct Pairing<'a> {
    old: &'a [Described<'a>],
    new: &'a [Described<'a>],
    /// For each new word.
    partners: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl<'a> Pairing<'a> {
    fn new(old: &'a [Described<'a>], new: &'a [Described<'a>]) -> Self {
        Self { old, new, partners: vec![None; new.len()], is_taken: vec![false; old.len()] }
    }

    /// The old and the new words without a partner that have each key.
    fn groups<K: Hash + Eq>(
        &self,
        key: impl Fn(&'a Described<'a>) -> Option<K>,
    ) -> impl Iterator<Item = [Vec<usize>; 2]> {
        let mut groups = IndexMap::<K, [Vec<usize>; 2]>::default();
        let old = self.old.iter().enumerate().filter(|&(at, _)| !self.is_taken[at]);
        let new = self.new.iter().enumerate().filter(|&(at, _)| self.partners[at].is_none());
        for (side, (at, word)) in old.map(|word| (0, word)).chain(new.map(|word| (1, word))) {
            if let Some(key) = key(word) {
                groups.entry(key).or_default()[side].push(at);
            }
        }
        groups.into_values().filter(|[old, new]| !old.is_empty() && !new.is_empty())
    }

    /// Pairs, in order, those of which each side has equally many, and at most `most`.
    fn pair<K: Hash + Eq>(&mut self, most: usize, key: impl Fn(&'a Described<'a>) -> Option<K>) {
        let is_clear = |[old, new]: &[Vec<usize>; 2]| old.len() == new.len() && old.len() <= most;
        for [old, new] in Vec::from_iter(self.groups(key).filter(is_clear)) {
            for (old, new) in old.into_iter().zip(new) {
                (self.partners[new], self.is_taken[old]) = (Some(old), true);
            }
        }
    }

    /// Pairs those with the same key and id, and says whether a key is then left on both sides.
    fn has_moved<K: Hash + Eq>(&mut self, key: impl Fn(&'a Described<'a>) -> Option<K>) -> bool {
        self.pair(1, |word| Some((word.id, key(word)?)));
        self.groups(key).next().is_some()
    }
}

/// For each of the `new` words, its place among the `old`, unless it is new.
pub(super) fn by_ids(old: &[Described], new: &[Described]) -> Result<Vec<Option<usize>>, String> {
    let mut pairing = Pairing::new(old, new);
    if pairing.has_moved(|word| Some(word.whole()))
        || pairing.has_moved(|word| Some(word.form.to_lowercase()))
        || pairing.has_moved(Described::known_lemma)
    {
        pairing = Pairing::new(old, new);
        pairing.pair(usize::MAX, |word| Some((word.whole(), word.relation, word.head)));
        pairing.pair(1, |word| Some((word.id, word.form, word.relation, word.head)));
        pairing.pair(1, |word| Some((word.form, word.relation, word.head)));
        pairing.pair(1, |word| Some((word.id, word.whole())));
        pairing.pair(1, |word| Some(word.whole()));
        pairing.pair(1, |word| Some((word.id, word.form)));
        pairing.pair(1, |word| Some((word.id, word.known_lemma()?)));
        pairing.pair(1, |word| Some(word.form.to_lowercase()));
        pairing.pair(1, Described::known_lemma);
        if let Some([_, unclear]) = pairing.groups(|word| Some(word.form)).next() {
            let form = shortened(new[unclear[0]].form, 24);
            return Err(format!(
                "it is unclear which `{form}` is which, as their ids have changed"
            ));
        }
    }
    pairing.pair(1, |word| Some(word.id));
    Ok(pairing.partners)
}

/// For each of the `new` words, its place among the `old`, if that is certain without ids: they are
/// the same words, or some have gone, or some are respelled in a tree of the same shape.
pub(super) fn by_forms(
    old: &[Described],
    new: &[Described],
    has_same_shape: bool,
) -> Option<Vec<usize>> {
    let in_tree = Vec::from_iter(0..old.len());
    let mut in_sentence = in_tree.clone();
    in_sentence.sort_by_key(|&word| old[word].id);
    let tests: [fn(&Described, &Described) -> bool; 3] = [
        |a, b| a.form == b.form,
        |a, b| (a.form, a.tag, a.relation) == (b.form, b.tag, b.relation),
        |a, b| (a.form, a.tag, a.relation, a.head) == (b.form, b.tag, b.relation, b.head),
    ];
    let only_way = |order: &[usize], is_same: fn(&Described, &Described) -> bool| {
        let (mut forwards, mut backwards) = (order.iter().copied(), order.iter().copied());
        let first = new.iter().map(|word| forwards.find(|&at| is_same(&old[at], word)));
        let first = first.collect::<Option<Vec<_>>>()?;
        let last = new.iter().rev().map(|word| backwards.rfind(|&at| is_same(&old[at], word)));
        last.eq(first.iter().rev().copied().map(Some)).then_some(first)
    };
    let found = tests
        .into_iter()
        .find_map(|test| only_way(&in_tree, test).or_else(|| only_way(&in_sentence, test)));
    let pairs = old.iter().zip(new).map(|(old, new)| (old.form, new.form));
    found.or((has_same_shape && is_respelling(pairs)).then_some(in_tree))
}

/// Whether no form that has left one place has come to another. The pairs are old and new.
pub(super) fn is_respelling<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> bool {
    let (gone, come): (HashSet<_>, HashSet<_>) = pairs.filter(|(old, new)| old != new).unzip();
    gone.is_disjoint(&come)
}
