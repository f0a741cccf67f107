//! Says of each part of a new tree which part of an old one it is, to keep a file's layout and to show
//! what differs.
//!
//! Both trees are taken as nested lists, in which a label is the first member. Pairing goes from the
//! root down, and a member is sought among those of its list's counterpart before anywhere else.
//! In `(S (A a) (B b))` → `(S (X (B b)) (C a))` the roots pair by their heads. `(C a)` is `(A a)`
//! edited, as it holds the only `a`. `(X …)` is new, for `(B b)` lives on inside it.
//!
//! No caller relies on the pairing to be right. A better one only keeps more of the old text, and marks less.

use std::collections::VecDeque;

use super::{Label, NodeId, Tree};
use crate::collections::{HashMap, HashSet, IndexSet};

/// A word has its label, and a list has none.
pub(crate) type Lists = Tree<Option<Label>>;

impl Tree {
    /// An empty label over children is left out, unless it `keeps_empty_heads`.
    pub(crate) fn to_lists(&self, keeps_empty_heads: bool) -> Lists {
        // A seed is a node, with whether only its label is meant.
        Tree::unfold((NodeId::ROOT, false), |(node, is_label)| {
            if is_label || self.is_leaf(node) {
                return (Some(self.label(node).clone()), Vec::new());
            }
            let has_head = keeps_empty_heads || !self.label(node).is_empty();
            let children = self.children(node).iter().map(|&child| (child, false));
            (None, has_head.then_some((node, true)).into_iter().chain(children).collect())
        })
    }
}

/// For each node of each tree, its partner in the other. Of several copies of a node, the first is paired.
pub(crate) fn partners(trees: [&Tree; 2]) -> [Vec<Option<NodeId>>; 2] {
    let [old, new] = trees.map(|tree| tree.to_lists(true));
    // An inner node has become a list and its head, which follow each other in preorder.
    let owners = trees.map(|tree| {
        Vec::from_iter(
            tree.nodes()
                .flat_map(|node| [Some(node), (!tree.is_leaf(node)).then_some(node)])
                .flatten(),
        )
    });
    let mut partners = trees.map(|tree| vec![None; tree.node_count()]);
    let mut pair = |old: NodeId, new: NodeId| {
        let (old, new) = (owners[0][old.index()], owners[1][new.index()]);
        if partners[0][old.index()].is_none() && partners[1][new.index()].is_none() {
            (partners[0][old.index()], partners[1][new.index()]) = (Some(new), Some(old));
        }
    };
    for (node, counterpart) in new.nodes().zip(counterparts(&old, &new)) {
        match counterpart {
            Counterpart::Same(same) => old
                .descendants(same)
                .zip(new.descendants(node))
                .for_each(|(old, new)| pair(old, new)),
            Counterpart::Edited(edited) => pair(edited, node),
            Counterpart::None => {}
        }
    }
    partners
}

#[derive(Clone, Copy)]
pub(crate) enum Counterpart {
    /// Also for what lies inside a subtree that is the same.
    None,
    Same(NodeId),
    /// Both are words, or both are lists with members.
    Edited(NodeId),
}

/// A tree with a number on each subtree that is the same for equal ones, in either tree.
struct Side<'a> {
    lists: &'a Lists,
    numbers: Vec<usize>,
    /// The same for subtrees that differ in their words alone.
    shapes: Vec<usize>,
    /// The nodes that have each number, in preorder.
    places: HashMap<usize, Vec<NodeId>>,
}

impl<'a> Side<'a> {
    fn new(lists: &'a Lists, known: &mut IndexSet<(Option<Label>, Vec<usize>)>) -> Self {
        let mut number = |word: fn(&Label) -> Label| {
            let mut numbers = vec![0; lists.node_count()];
            for node in lists.nodes().rev() {
                let members =
                    lists.children(node).iter().map(|node| numbers[node.index()]).collect();
                numbers[node.index()] =
                    known.insert_full((lists.label(node).as_ref().map(word), members)).0;
            }
            numbers
        };
        let (numbers, shapes) = (number(Label::clone), number(|_| Label::default()));
        let mut places: HashMap<usize, Vec<NodeId>> = HashMap::default();
        lists.nodes().for_each(|node| places.entry(numbers[node.index()]).or_default().push(node));
        Self { lists, numbers, shapes, places }
    }

    fn number(&self, node: NodeId) -> usize {
        self.numbers[node.index()]
    }

    fn places(&self, number: usize) -> &[NodeId] {
        self.places.get(&number).map_or(&[], Vec::as_slice)
    }

    fn head(&self, node: NodeId) -> Option<usize> {
        self.lists.children(node).first().map(|&head| self.number(head))
    }

    /// Whether it is a word; `None` for an empty list, which has nothing to edit.
    fn kind(&self, node: NodeId) -> Option<usize> {
        let is_word = self.lists.label(node).is_some();
        (is_word || !self.lists.is_leaf(node)).then_some(is_word.into())
    }

    /// Whether it is a list that `other` has at least as often, so that it may just have moved.
    fn lives_in(&self, other: &Self, node: NodeId) -> bool {
        let number = self.number(node);
        !self.lists.is_leaf(node) && other.places(number).len() >= self.places(number).len()
    }
}

struct Pairing<'a> {
    old: Side<'a>,
    new: Side<'a>,
    /// For each new node, the old one that holds the largest thing that occurs only there.
    guesses: Vec<Option<NodeId>>,
    pairs: Vec<Option<NodeId>>,
    /// For each old node, whether a new one has been paired with it.
    is_taken: Vec<bool>,
}

/// Among so many equal subtrees, one that is still free is preferred.
const EQUALS_TRIED: usize = 16;

/// One for each node of `new`.
pub(crate) fn counterparts(old: &Lists, new: &Lists) -> Vec<Counterpart> {
    let mut known = IndexSet::default();
    let [guesses, pairs] = [(); 2].map(|()| vec![None; new.node_count()]);
    let (old, new) = (Side::new(old, &mut known), Side::new(new, &mut known));
    let is_taken = vec![false; old.lists.node_count()];
    let mut pairing = Pairing { old, new, guesses, pairs, is_taken };
    pairing.guess();
    pairing.pair_members(&[NodeId::ROOT], &[NodeId::ROOT], NodeId::ROOT);
    let (old, new) = (pairing.old.lists, pairing.new.lists);
    let mut counterparts = vec![Counterpart::None; new.node_count()];
    // Each list still to be opened, with the old list that its nearest paired ancestor is.
    let mut waiting = vec![(NodeId::ROOT, NodeId::ROOT)];
    while let Some((node, scope)) = waiting.pop() {
        let pair = pairing.pairs[node.index()];
        if let Some(same) = pair.filter(|&old| pairing.old.number(old) == pairing.new.number(node))
        {
            counterparts[node.index()] = Counterpart::Same(same);
            continue;
        }
        counterparts[node.index()] = pair.map_or(Counterpart::None, Counterpart::Edited);
        let scope = pair.unwrap_or(scope);
        pairing.pair_members(
            pair.map_or(&[], |node| old.children(node)),
            new.children(node),
            scope,
        );
        for taken in new.children(node).iter().filter_map(|member| pairing.pairs[member.index()]) {
            pairing.is_taken[taken.index()] = true;
        }
        waiting.extend(new.children(node).iter().map(|&member| (member, scope)));
    }
    counterparts
}

impl Pairing<'_> {
    fn guess(&mut self) {
        let (old, new) = (&self.old, &self.new);
        for node in new.lists.nodes().rev() {
            let members = new.lists.children(node).iter();
            let clues = members
                .filter_map(|&node| Some((new.lists.size(node), self.guesses[node.index()]?)));
            self.guesses[node.index()] = match *old.places(new.number(node)) {
                [only] => Some(only),
                _ => clues.max_by_key(|clue| clue.0).and_then(|(_, node)| old.lists.parent(node)),
            };
        }
    }

    /// Whether only labels differ, place by place, and no list has changed places with another.
    fn is_relabelling(&self, olds: &[NodeId], news: &[NodeId]) -> bool {
        let (old, new) = (&self.old, &self.new);
        let pairs = || olds.iter().copied().zip(news.iter().copied());
        let changed =
            || pairs().filter(|&(a, b)| old.number(a) != new.number(b) && !new.lists.is_leaf(b));
        let gone: HashSet<usize> = changed().map(|(a, _)| old.number(a)).collect();
        olds.len() == news.len()
            && pairs().all(|(a, b)| old.shapes[a.index()] == new.shapes[b.index()])
            && changed().all(|(_, b)| !gone.contains(&new.number(b)))
    }

    /// Finds a counterpart for each of `news`: among `olds`, or else preferably within `scope`.
    fn pair_members(&mut self, olds: &[NodeId], news: &[NodeId], scope: NodeId) {
        let is_same = |(&a, &b): (&NodeId, &NodeId)| self.old.number(a) == self.new.number(b);
        let front = match self.is_relabelling(olds, news) {
            true => news.len(),
            false => olds.iter().zip(news).take_while(|&pair| is_same(pair)).count(),
        };
        let ends = || olds[front..].iter().rev().zip(news[front..].iter().rev());
        let back = ends().take_while(|&pair| is_same(pair)).count();
        let (old, new, guesses, pairs) = (&self.old, &self.new, &self.guesses, &mut self.pairs);
        for (&a, b) in olds.iter().zip(news).take(front).chain(ends().take(back)) {
            pairs[b.index()] = Some(a);
        }
        let (olds, news) = (&olds[front..olds.len() - back], &news[front..news.len() - back]);
        let mut rest = Unpaired { olds: olds.to_vec(), news: news.to_vec(), pairs };
        let equal = |node| {
            let places = old.places(new.number(node));
            let later = &places[places.partition_point(|&place| place < scope)..];
            let free = later.iter().take(EQUALS_TRIED).find(|place| !self.is_taken[place.index()]);
            free.or(later.first()).or(places.last()).copied()
        };
        rest.pair_by(|node| Some(old.number(node)), |node| Some(new.number(node)));
        rest.olds.retain(|&node| !old.lives_in(new, node));
        rest.settle(|node| equal(node).filter(|_| new.lives_in(old, node)));
        let guess = |it: NodeId| guesses[it.index()].filter(|_| !new.lists.is_leaf(it));
        rest.pair_by(|node| Some(node.index()), |node| guess(node).map(NodeId::index));
        rest.pair_by(|node| old.head(node), |node| new.head(node));
        let edited_from = |node| {
            guess(node).filter(|&from| old.head(from) == new.head(node) && !old.lives_in(new, from))
        };
        rest.settle(edited_from);
        // A list that has been edited and put inside a new one is not that new one.
        let inner = rest.news.iter().flat_map(|&node| new.lists.children(node));
        let wrapped: HashSet<NodeId> = inner.filter_map(|&node| edited_from(node)).collect();
        rest.olds.retain(|node| !wrapped.contains(node));
        rest.pair_by(|node| old.kind(node), |node| new.kind(node));
        rest.settle(equal);
    }
}

/// The members of two lists that have no counterpart yet.
struct Unpaired<'a> {
    olds: Vec<NodeId>,
    news: Vec<NodeId>,
    pairs: &'a mut [Option<NodeId>],
}

impl Unpaired<'_> {
    fn settle(&mut self, mut find: impl FnMut(NodeId) -> Option<NodeId>) {
        self.news.retain(|&node| {
            self.pairs[node.index()] = find(node);
            self.pairs[node.index()].is_none()
        });
    }

    /// Pairs those with equal keys, in order.
    fn pair_by(
        &mut self,
        old_key: impl Fn(NodeId) -> Option<usize>,
        new_key: impl Fn(NodeId) -> Option<usize>,
    ) {
        let mut by_key: HashMap<usize, VecDeque<NodeId>> = HashMap::default();
        for (key, node) in self.olds.iter().filter_map(|&node| Some((old_key(node)?, node))) {
            by_key.entry(key).or_default().push_back(node);
        }
        let mut taken = HashSet::default();
        self.settle(|node| {
            by_key.get_mut(&new_key(node)?)?.pop_front().filter(|&node| taken.insert(node))
        });
        self.olds.retain(|node| !taken.contains(node));
    }
}
