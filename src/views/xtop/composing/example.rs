//! The reader's tree on its way through M and N, which shows what each phase of a composition is for.

use std::rc::Rc;

use super::super::machine::Machine;
use super::super::replay::Replay;
use super::super::sketch::tree_of;
use super::Composing;
use crate::collections::IndexSet;
use crate::draw::{Colour, Mark, Tone};
use crate::limits::Budget;
use crate::tree::{Label, NodeId, Tree};
use crate::xtop::algorithms::compose::Step;
use crate::xtop::term::StateId;
use crate::xtop::{Cascade, RuleId, Transducer};

/// A larger tree is no example.
const MOST_NODES: usize = 40;
const MOST_OUTPUTS: usize = 8;
const WORK: u64 = 500_000;

/// One derivation.
pub(super) struct Derived {
    pub replay: Replay,
    pub output: Tree,
    /// For each node of the output, the number of the move that wrote it.
    pub writers: Vec<usize>,
}

/// A derivation by M, and one by N of its output.
pub(super) struct Example {
    pub first: Rc<Derived>,
    pub second: Derived,
    /// For each node of the tree in between, the number of a move of N that read it.
    pub readers: Vec<Option<usize>>,
}

/// What N would write if two of its copies followed different derivations of M.
pub(super) struct Mixture {
    /// The states that read the copies.
    pub states: [StateId; 2],
    /// The copied subtree in each, with whether the first state reads a node and passes it on.
    pub subtrees: [Tree<(Label, bool)>; 2],
    pub output: Tree,
    /// Where the part of the output is that comes from the first.
    pub mixed: NodeId,
}

impl Example {
    pub fn between(&self) -> &Tree {
        &self.first.output
    }

    /// Whether one rule of N reads `node` and its parent, which two rules of M wrote.
    pub fn is_clash(&self, node: NodeId) -> bool {
        self.between().parent(node).is_some_and(|parent| {
            let (own, above) = (node.index(), parent.index());
            self.readers[own].is_some()
                && self.readers[own] == self.readers[above]
                && self.first.writers[own] != self.first.writers[above]
        })
    }

    pub fn clashes(&self) -> usize {
        self.between().nodes().filter(|&node| self.is_clash(node)).count()
    }
}

/// `tree` with a patch of one `tint` for each key that `patch` gives.
pub(super) fn patched(
    tree: &Tree,
    tint: usize,
    patch: impl Fn(NodeId) -> Option<[usize; 2]>,
    style: impl Fn(NodeId, &mut Mark),
) -> Tree<Mark> {
    let mut patches = IndexSet::default();
    tree.map(|node, label| {
        let region = patch(node).map(|key| tint + Colour::COUNT * patches.insert_full(key).0);
        let mut mark = Mark { region, ..Mark::new(label.as_str()) };
        style(node, &mut mark);
        mark
    })
}

pub(super) fn plain(tree: &Tree, tone: Tone) -> Tree<Mark> {
    patched(tree, 0, |_| None, |_, mark| mark.tone = tone)
}

fn replaced(tree: &Tree, at: NodeId, other: &Tree, top: NodeId) -> Tree {
    let before = tree.nodes().take(at.index()).map(|node| (tree, node));
    let after = tree.nodes().skip(at.index() + tree.size(at)).map(|node| (tree, node));
    let nodes = before.chain(other.descendants(top).map(|node| (other, node))).chain(after);
    tree_of(
        nodes.map(|(tree, node)| (tree.label(node).clone(), tree.children(node).len())).collect(),
    )
}

impl Composing {
    /// One for each of the first few outputs.
    pub(super) fn derivations(
        &self,
        machine: &Machine,
        input: &Tree,
        budget: &mut Budget,
    ) -> Vec<Derived> {
        let is_small = |tree: &Tree| tree.node_count() <= MOST_NODES;
        let forest =
            is_small(input).then(|| machine.transducer.apply(input, self.loaded.semiring, budget));
        let Some(Ok(forest)) = forest else { return Vec::new() };
        let outputs = forest.first_distinct(MOST_OUTPUTS, budget).unwrap_or_default();
        let derived = outputs.iter().filter_map(|output| {
            let tree = forest.tree(output).filter(is_small)?;
            let replay = Replay::leftmost(machine.clone(), input.clone(), &output.rules);
            let writers = replay.makers().into_iter().map(|(.., form)| form - 1).collect();
            Some(Derived { replay, output: tree, writers })
        });
        derived.collect()
    }

    fn examples(&self, second: &Machine) -> Vec<Example> {
        let (budget, mut all) = (&mut Budget::new(WORK), Vec::new());
        let firsts =
            self.input.as_ref().map(|input| self.derivations(&self.loaded.first, input, budget));
        for first in firsts.into_iter().flatten().map(Rc::new) {
            for second in self.derivations(second, &first.output, budget) {
                all.push(Example {
                    first: first.clone(),
                    readers: second.replay.readers(),
                    second,
                });
            }
        }
        all
    }

    /// The first of those with the most clashes.
    pub(super) fn example(&self) -> Option<&Example> {
        let find =
            || self.examples(self.loaded.last()).into_iter().rev().max_by_key(Example::clashes);
        self.example.get_or_init(find).as_ref()
    }

    /// N with only those of the rules of `names` that are `kept`.
    fn restricted(names: &Transducer, is_kept: impl Fn(RuleId) -> bool) -> Transducer {
        let rules =
            names.numbered_rules().filter(|&(id, _)| is_kept(id)).map(|(_, rule)| rule.clone());
        Transducer::new(
            names.symbols.clone(),
            names.states.clone(),
            rules.collect(),
            names.to_string,
        )
    }

    fn gives(&self, second: &Transducer, output: &Tree) -> Option<bool> {
        let budget = &mut Budget::new(WORK);
        let cascade =
            Cascade::forward(&self.loaded.first.transducer, [second], self.loaded.semiring).ok()?;
        let forest = cascade.apply(self.input.as_ref()?, budget).ok()?;
        Some(forest.weigh(output, budget).ok()?.is_some())
    }

    /// Whether the example's output is lost without the rules of N that clash on it.
    pub(super) fn needs_cut(&self, example: &Example) -> bool {
        let clashes = example.between().nodes().filter(|&node| example.is_clash(node));
        let rule =
            |node: NodeId| example.second.replay.rule_before(example.readers[node.index()]? + 1);
        let clashing = Vec::from_iter(clashes.filter_map(rule));
        let others = Self::restricted(&self.loaded.last().transducer, |id| !clashing.contains(&id));
        self.gives(&others, &example.second.output) == Some(false)
    }

    /// One that the cascade cannot give on the reader's tree, if there is such among a few.
    pub(super) fn wrong_mixture(&self) -> Option<Mixture> {
        let (steps, mut whole) = (&self.composed().steps, Vec::new());
        for step in steps {
            match *step {
                // Without its look-ahead a rule would be wrong for another reason.
                Step::LookAhead { .. } => return None,
                Step::Cut { rule, .. } => whole.push(rule),
                _ => {}
            }
        }
        let cut = Self::restricted(&self.composed().prepared.transducer, |id| !whole.contains(&id));
        let examples = self.examples(&Machine::composed(cut, Rc::new([])));
        let pairs =
            examples.iter().flat_map(|ours| examples.iter().map(move |theirs| (ours, theirs)));
        let mixtures = pairs.flat_map(|(ours, theirs)| {
            ours.second.replay.copies().filter_map(move |copy| mixture(ours, theirs, copy))
        });
        let is_new = |mixture: &Mixture| {
            examples.iter().all(|example| example.second.output != mixture.output)
        };
        let is_wrong = |mixture: &Mixture| {
            self.gives(&self.loaded.last().transducer, &mixture.output) == Some(false)
        };
        mixtures.filter(is_new).take(MOST_OUTPUTS).find(is_wrong)
    }
}

/// The output of `ours`, but with the copy that starts at this move and node as `theirs` has it.
fn mixture(
    ours: &Example,
    theirs: &Example,
    (step, node, states): (usize, NodeId, [StateId; 2]),
) -> Option<Mixture> {
    let [own, other] = [ours, theirs].map(|example| &example.second);
    // Both must have come to the copy in the same way, and M must have a rule left to choose there.
    let chosen = ours.first.writers[node.index()];
    let has_same_moves = |replays: [&Replay; 2], count| {
        (1..=count).all(|form| replays[0].rule_before(form) == replays[1].rule_before(form))
    };
    let is_alike = ours.first.writers[..node.index()].iter().all(|&earlier| earlier < chosen)
        && has_same_moves([&ours.first.replay, &theirs.first.replay], chosen)
        && has_same_moves([&own.replay, &other.replay], step)
        && replaced(ours.between(), node, theirs.between(), theirs.between().node(node.index())?)
            == *theirs.between();
    let start = |derived: &Derived| {
        derived.writers.iter().position(|&writer| writer >= step).map(NodeId::new)
    };
    let (mixed, top) = is_alike.then(|| start(own).zip(start(other)))??;
    let moves = other.output.descendants(top).map(|node| Some(other.writers[node.index()]));
    let moves = Vec::from_iter(moves);
    let subtrees = [(theirs, true), (ours, false)].map(|(example, is_first)| {
        let is_passed = |node: NodeId| is_first && moves.contains(&example.readers[node.index()]);
        example.between().map(|node, label| (label.clone(), is_passed(node))).subtree(node)
    });
    Some(Mixture {
        states,
        subtrees,
        output: replaced(&own.output, mixed, &other.output, top),
        mixed,
    })
}
