//! Sorts many patterns with the same root by their label at one telling place below it. A lexicon
//! has thousands of rules such as `q.NN(word)`, and trying each of them at each node would not do.

use smallvec::SmallVec;

use crate::collections::{HashMap, HashSet, IndexMap};
use crate::tree::Symbol;
use crate::xtop::term;
use crate::xtop::term::Node;

/// Child numbers from the root down.
type Path = SmallVec<[u32; 4]>;

const DEEPEST: usize = 4;
/// Fewer patterns than this are simply tried in turn.
const FEW: usize = 16;

/// What a tree has at the end of a path.
#[derive(Clone, Copy)]
pub(crate) enum Seen {
    Label(Symbol),
    /// No node, or a label that no pattern has.
    Nothing,
    /// The path runs into a variable or a call, so it could be anything.
    Open,
}

#[derive(Clone, Debug)]
pub(in crate::xtop) struct Sieve<T> {
    all: Vec<T>,
    split: Option<Box<Split<T>>>,
}

#[derive(Clone, Debug)]
struct Split<T> {
    path: Path,
    by_label: HashMap<Symbol, SmallVec<[T; 2]>>,
    /// The patterns that demand no label there.
    rest: Vec<T>,
}

impl<T: Copy> Sieve<T> {
    pub fn new<'a>(all: Vec<T>, pattern: impl Fn(T) -> &'a [Node]) -> Self {
        if all.len() < FEW {
            return Self { all, split: None };
        }
        let mut labels = IndexMap::<Path, HashSet<Symbol>>::default();
        for &entry in all.iter().step_by(1 + all.len() / 256) {
            for_each_label(pattern(entry), |path, label| {
                _ = labels.entry(path.into()).or_default().insert(label)
            });
        }
        let telling = labels.into_iter().max_by_key(|(_, labels)| labels.len());
        let split = telling.map(|(path, _)| {
            let mut split = Split { path, by_label: HashMap::default(), rest: Vec::new() };
            for &entry in &all {
                match look(pattern(entry), &split.path) {
                    Seen::Label(label) => split.by_label.entry(label).or_default().push(entry),
                    _ => split.rest.push(entry),
                }
            }
            Box::new(split)
        });
        Self { all, split }
    }

    /// The patterns that may match a tree, of which `look` tells what is at the end of a path.
    pub fn candidates(&self, look: impl FnOnce(&[u32]) -> Seen) -> [&[T]; 2] {
        let Some(split) = &self.split else { return [&self.all, &[]] };
        match look(&split.path) {
            Seen::Label(label) => {
                [split.by_label.get(&label).map_or(&[], |some| some), &split.rest]
            }
            Seen::Nothing => [&split.rest, &[]],
            Seen::Open => [&self.all, &[]],
        }
    }
}

/// What a side of a rule has at the end of `path`.
pub(super) fn look(term: &[Node], path: &[u32]) -> Seen {
    let mut at = 0;
    for &child in path {
        match term::children(term, at).nth(child as usize) {
            Some(next) => at = next,
            None if matches!(term[at], Node::Symbol(..)) => return Seen::Nothing,
            None => return Seen::Open,
        }
    }
    match term[at] {
        Node::Symbol(label, _) | Node::Var(Some(label)) => Seen::Label(label),
        _ => Seen::Open,
    }
}

fn for_each_label(term: &[Node], mut visit: impl FnMut(&[u32], Symbol)) {
    let mut pending = vec![(0, Path::new())];
    while let Some((at, path)) = pending.pop() {
        if let (Node::Symbol(label, _) | Node::Var(Some(label)), 1..) = (term[at], at) {
            visit(&path, label);
        }
        let children = term::children(term, at).take(if path.len() < DEEPEST { 8 } else { 0 });
        pending.extend(
            children
                .zip(0..)
                .map(|(at, child)| (at, path.iter().copied().chain([child]).collect())),
        );
    }
}
