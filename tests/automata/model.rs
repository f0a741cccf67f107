//! Random automata, and the definition of a run written as plainly as possible.

use std::sync::LazyLock;

use treelab::automata::Automaton;
use treelab::text::read_tree;
use treelab::tree::{NodeId, Tree};

const ALPHABET: [(&str, usize); 5] = [("a", 0), ("b", 0), ("g", 1), ("f", 2), ("h", 3)];
pub const LARGEST: usize = 6;

/// Every tree over the alphabet with at most `LARGEST` nodes, smallest first.
pub static TREES: LazyLock<Vec<Tree>> = LazyLock::new(|| {
    (1..=LARGEST).flat_map(|size| forests(1, size)).map(|text| read_tree(&text).unwrap()).collect()
});

/// Every sequence of `count` trees with `size` nodes in all.
fn forests(count: usize, size: usize) -> Vec<String> {
    if count == 0 {
        return vec![String::new(); usize::from(size == 0)];
    }
    let mut all = Vec::new();
    for first in 1..=size {
        for (name, arity) in ALPHABET {
            for children in forests(arity, first - 1) {
                let rests = forests(count - 1, size - first).into_iter();
                all.extend(rests.map(|rest| format!("({name} {children}) {rest}")));
            }
        }
    }
    all
}

pub struct Model {
    /// An epsilon rule has the symbol "".
    rules: Vec<(&'static str, Vec<usize>, usize)>,
    finals: Vec<usize>,
}

impl Model {
    pub fn random(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let states = random.usize(1..=4);
        let mut rules = vec![("a", Vec::new(), 0)];
        for _ in 0..random.usize(1..=4 * states) {
            let (name, arity) = random
                .choice(
                    [("", 1), ("g", 1), ("f", 2)].into_iter().chain(ALPHABET).collect::<Vec<_>>(),
                )
                .unwrap();
            let children = (0..arity).map(|_| random.usize(..states)).collect();
            rules.push((name, children, random.usize(..states)));
        }
        Self { rules, finals: (0..states).filter(|_| random.bool()).collect() }
    }

    pub fn automaton(&self) -> Automaton {
        let names =
            |states: &[usize]| states.iter().map(|state| format!("q{state} ")).collect::<String>();
        let mut text = format!("Ops a:0 b:0 g:1 f:2 h:3\nFinal States {}\n", names(&self.finals));
        for (name, children, target) in &self.rules {
            text += &format!("{name}({}) -> q{target}\n", names(children));
        }
        crate::automaton(&text)
    }

    pub fn accepts(&self, tree: &Tree) -> bool {
        self.states(tree, NodeId::ROOT).iter().any(|state| self.finals.contains(state))
    }

    fn states(&self, tree: &Tree, node: NodeId) -> Vec<usize> {
        let below: Vec<_> =
            tree.children(node).iter().map(|&child| self.states(tree, child)).collect();
        let mut states = Vec::new();
        while let Some((_, _, target)) = self.rules.iter().find(|(name, children, target)| {
            let fits = || children.iter().zip(&below).all(|(child, set)| set.contains(child));
            !states.contains(target)
                && if name.is_empty() {
                    states.contains(&children[0])
                } else {
                    tree.label(node) == name && fits()
                }
        }) {
            states.push(*target);
        }
        states
    }
}
