//! Finds the suspects in two passes, each of which costs about as much as a run.
//!
//! From the leaves up, each node gets the states that its subtree *has*. From the root down, it
//! gets those that are *wanted*: it lacks them, and any one would get the whole tree accepted. A
//! transition to a wanted state passes a want on to a child if its label and all the other children
//! fit. If all the children fit, only the label is in the way, and the node is a suspect.
//!
//! Take `f(p, q) → start`, `g(p) → q`, `a → p` and `b → q`, and the tree `f(a, g(b))`. The leaves
//! have p and q, and `g(b)` has nothing. The root wants `start`, and as `a` fits, `g(b)` wants q, and
//! then `b` wants p. There `a → p` fits but for its label, so `b` is the one suspect.

use super::acceptor::{Acceptor, Key, State, Transition};
use super::{Blame, centre, is_just_above, lowest_first, nearest_labels};
use crate::collections::{HashMap, IndexSet};
use crate::limits::{Budget, LimitReached};
use crate::tree::{Label, NodeId, Symbol, Tree};

const WORK: u64 = 20_000_000;
const WORK_PER_NODE: u64 = 50;

/// A node, and the labels that would fit there.
type Suspect = (NodeId, IndexSet<Symbol>);

/// Whether the rules that fit above a node read it. In order of how much a fault there matters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reading {
    Never,
    Perhaps,
    Always,
}

struct Search<'a> {
    acceptor: &'a Acceptor,
    tree: &'a Tree,
    /// `None` where no rule has the label.
    labels: Vec<Option<Symbol>>,
    /// Each is sorted.
    sets: IndexSet<Box<[State]>>,
    set_of_node: Vec<usize>,
    budget: Budget,
}

impl Acceptor {
    /// `None` if the tree is accepted, or the search would take too long to say anything.
    pub fn blame(&self, tree: &Tree) -> Option<Blame> {
        let mut search = Search {
            acceptor: self,
            tree,
            labels: tree.nodes().map(|node| self.labels.get(tree.label(node))).collect(),
            sets: IndexSet::default(),
            set_of_node: vec![0; tree.node_count()],
            budget: Budget::new(WORK + WORK_PER_NODE * tree.node_count() as u64),
        };
        search.blame().unwrap_or_else(|_| {
            let node = tree.postorder().find(|&node| search.is_unknown(node))?;
            Some(search.of_unknown(node, &IndexSet::default()))
        })
    }
}

impl Search<'_> {
    fn states(&self, node: NodeId) -> &[State] {
        &self.sets[self.set_of_node[node.index()]]
    }

    fn has(&self, node: NodeId, state: State) -> bool {
        state == State::ANY || self.states(node).binary_search(&state).is_ok()
    }

    fn is_unknown(&self, node: NodeId) -> bool {
        self.labels[node.index()].is_none()
    }

    fn has_label_of(&self, node: NodeId, transition: &Transition) -> bool {
        transition.label.is_none() || transition.label == self.labels[node.index()]
    }

    /// Each child with the state that `transition` asks of it, unless they differ in number.
    fn demands<'t>(
        &'t self,
        node: NodeId,
        transition: &'t Transition,
    ) -> Option<impl Iterator<Item = (NodeId, State)> + 't> {
        let (children, states) = (self.tree.children(node), transition.children.as_deref());
        let asked = states.unwrap_or_default().iter().copied();
        states
            .is_none_or(|wanted| wanted.len() == children.len())
            .then(|| children.iter().copied().zip(asked))
    }

    fn blame(&mut self) -> Result<Option<Blame>, LimitReached> {
        self.climb()?;
        if self.has(NodeId::ROOT, State::START) {
            return Ok(None);
        }
        let (tree, readings) = (self.tree, self.readings()?);
        let is_stuck = |&node: &NodeId| {
            readings[node.index()] == Reading::Always && self.states(node).is_empty()
        };
        let stuck = tree.postorder().find(is_stuck);
        let unknown = tree.postorder().filter(is_stuck).find(|&node| self.is_unknown(node));
        let suspects = self.suspects(NodeId::ROOT, vec![State::START])?;
        let mut blame = self.among(&suspects).map(|blame| Blame { is_only_fault: true, ..blame });
        // No one label mends the tree, so take the first fault by itself, in any context.
        if let (true, Some(first)) = (suspects.is_empty(), unknown.or(stuck)) {
            let anything = (0..self.acceptor.states.len()).map(State::new).collect();
            let mut suspects = self.suspects(first, anything)?;
            suspects.retain(|&(node, _)| unknown.is_none_or(|unknown| unknown == node));
            blame = self.among(&suspects).map(|blame| blame.raised_to(first, tree));
        }
        let top = stuck.unwrap_or_default();
        let may_matter = |&node: &NodeId| {
            let is_read = readings[node.index()] > Reading::Never;
            is_read && self.is_unknown(node) && self.states(node).is_empty()
        };
        let blame = blame.or_else(|| {
            let node = unknown.or_else(|| tree.descendants(top).find(may_matter))?;
            Some(self.of_unknown(node, &IndexSet::default()))
        });
        Ok(Some(Blame { stuck, ..blame.unwrap_or_else(|| Blame::at(top)) }))
    }

    /// An unknown label, or else the place that is nearest to the most suspects.
    fn among(&self, suspects: &[Suspect]) -> Option<Blame> {
        if let Some((node, fitting)) = suspects.iter().find(|(node, _)| self.is_unknown(*node)) {
            return Some(self.of_unknown(*node, fitting));
        }
        let node = centre(self.tree, &Vec::from_iter(suspects.iter().map(|&(node, _)| node)))?;
        let mend = |(suspect, fitting): &Suspect| {
            let labels = fitting.iter().map(|&symbol| self.acceptor.labels.name(symbol));
            let near = nearest_labels(self.tree.label(*suspect), labels, |_| true);
            Some((*suspect, near.into_iter().next()?))
        };
        let near = suspects.iter().filter(|&&(suspect, _)| is_just_above(self.tree, node, suspect));
        let mut mends = Vec::from_iter(near.filter_map(mend));
        lowest_first(&mut mends, self.tree);
        Some(Blame { node, mends, ..Blame::default() })
    }

    fn of_unknown(&self, node: NodeId, fitting: &IndexSet<Symbol>) -> Blame {
        let known = &self.acceptor.labels;
        let fits = |label: &Label| known.get(label).is_some_and(|symbol| fitting.contains(&symbol));
        let near = nearest_labels(self.tree.label(node), known.names(), fits);
        Blame { node, unknown: Some(near), ..Blame::default() }
    }

    /// Gives each node the states that it has. A node like an earlier one costs a look-up.
    fn climb(&mut self) -> Result<(), LimitReached> {
        let mut known: HashMap<(Option<Symbol>, Vec<usize>), usize> = HashMap::default();
        for node in self.tree.nodes().rev() {
            let below = self.tree.children(node).iter().map(|node| self.set_of_node[node.index()]);
            let key = (self.labels[node.index()], below.collect());
            self.set_of_node[node.index()] = match known.get(&key) {
                Some(&set) => set,
                None => {
                    let states = self.states_from_below(node)?;
                    *known.entry(key).or_insert(self.sets.insert_full(states).0)
                }
            };
        }
        Ok(())
    }

    fn states_from_below(&mut self, node: NodeId) -> Result<Box<[State]>, LimitReached> {
        let (acceptor, children) = (self.acceptor, self.tree.children(node));
        let arity = children.len();
        let mut keys = vec![Key::Label, Key::Arity(arity)];
        for (position, &child) in children.iter().enumerate() {
            self.budget.spend(2 * self.states(child).len())?;
            keys.extend(self.states(child).iter().map(|&state| Key::Child {
                arity,
                position,
                state,
            }));
        }
        let mut states = IndexSet::default();
        for label in self.labels[node.index()].map(Some).into_iter().chain([None]) {
            for &number in
                keys.iter().filter_map(|&key| acceptor.index.get(&(label, key))).flatten()
            {
                self.budget.spend(1 + arity / 4)?;
                let transition = &acceptor.transitions[number];
                let mut demands = self.demands(node, transition).into_iter().flatten();
                if demands.all(|(child, state)| self.has(child, state)) {
                    states.insert(transition.target);
                }
            }
        }
        let mut done = 0;
        while let Some(state) = states.get_index(done) {
            let uses = &acceptor.states[state.index()].premise_of;
            self.budget.spend(4 + uses.len())?;
            for implication in uses.iter().map(|&number| &acceptor.implications[number]) {
                if implication.premises.iter().all(|premise| states.contains(premise)) {
                    states.insert(implication.target);
                }
            }
            done += 1;
        }
        let mut states: Box<[State]> = states.into_iter().collect();
        states.sort_unstable();
        Ok(states)
    }

    /// The nodes where another label would give `top` one of `wanted`, in preorder.
    ///
    /// Of several premises only the first that fails is followed. A label that mends it may break
    /// another, so where a transducer copies there may be too many suspects, but never too few.
    fn suspects(&mut self, top: NodeId, wanted: Vec<State>) -> Result<Vec<Suspect>, LimitReached> {
        let (acceptor, mut suspects) = (self.acceptor, Vec::new());
        let mut wants: HashMap<NodeId, IndexSet<State>> = HashMap::default();
        wants.insert(top, wanted.into_iter().collect());
        for node in self.tree.descendants(top) {
            let Some(mut wanted) = wants.remove(&node) else { continue };
            let (mut fitting, mut done) = (IndexSet::default(), 0);
            while let Some(&state) = wanted.get_index(done) {
                done += 1;
                let lacking = |premises: &[State]| {
                    premises.iter().copied().find(|&premise| !self.has(node, premise))
                };
                wanted.extend(acceptor.implying(state).filter_map(lacking));
                self.budget.spend(4 + acceptor.making(state).len())?;
                for transition in acceptor.making(state) {
                    let Some(demands) = self.demands(node, transition) else { continue };
                    let mut unmet = demands.filter(|&(child, state)| !self.has(child, state));
                    match (unmet.next(), self.has_label_of(node, transition)) {
                        (None, false) => fitting.extend(transition.label),
                        (Some((child, state)), true) if unmet.next().is_none() => {
                            wants.entry(child).or_default().insert(state);
                        }
                        _ => {}
                    }
                }
            }
            suspects.extend((!fitting.is_empty()).then_some((node, fitting)));
        }
        Ok(suspects)
    }

    /// Goes by the labels above each node alone, so that it does not stop at a fault beside it.
    fn readings(&mut self) -> Result<Vec<Reading>, LimitReached> {
        let (acceptor, tree) = (self.acceptor, self.tree);
        let mut readings = vec![Reading::Always; tree.node_count()];
        let mut asked: HashMap<NodeId, IndexSet<State>> = HashMap::default();
        asked.entry(NodeId::ROOT).or_default().insert(State::START);
        for node in tree.nodes().filter(|_| acceptor.skips) {
            let mut states = asked.remove(&node).unwrap_or_default();
            let own = match (states.contains(&State::ANY), states.len()) {
                (true, 1) => Reading::Never,
                (true, _) => Reading::Perhaps,
                (false, _) => Reading::Always,
            };
            readings[node.index()] = own.min(readings[tree.parent(node).unwrap_or(node).index()]);
            let mut done = 0;
            while let Some(&state) = states.get_index(done) {
                done += 1;
                states.extend(acceptor.implying(state).flatten());
                self.budget.spend(4 + acceptor.making(state).len())?;
                for transition in
                    acceptor.making(state).filter(|transition| self.has_label_of(node, transition))
                {
                    let unread = tree.children(node).iter().map(|&child| (child, State::ANY));
                    let unread = unread.take_while(|_| transition.children.is_none());
                    for (child, state) in
                        self.demands(node, transition).into_iter().flatten().chain(unread)
                    {
                        asked.entry(child).or_default().insert(state);
                    }
                }
            }
        }
        Ok(readings)
    }
}
