//! Which node is to blame when a tree has no cover.
//!
//! The grammar is put as a tree automaton, which cannot keep a stack. Each node that takes an
//! adjunction gets its own copy of the spine of every auxiliary tree, so that what is under the
//! foot must be the rest of that very node. For an adjunction on a spine, or where the copies
//! would be too many, any such node with the right label will do.

use super::chart::Chart;
use super::grammar::{Grammar, Kind, Pattern, Rule};
use crate::blame::{Acceptor, Blame, State};
use crate::collections::{HashMap, IndexMap};
use crate::tree::{NodeId, Symbol, Tree};

const MOST_COPIED_NODES: usize = 100_000;

impl Grammar {
    /// For a `chart` of `tree` that has no cover.
    pub(crate) fn blame(&self, chart: &Chart, tree: &Tree) -> Blame {
        let end = chart.dead_end.unwrap_or(NodeId::ROOT);
        // The acceptor fixes the number of children, which an ellipsis does not.
        if self.is_open {
            return Blame::at(end);
        }
        let found = self.acceptor.get_or_init(|| Builder::new(self).finish()).blame(tree);
        found.map_or_else(|| Blame::at(end), |blame| blame.raised_to(end, tree))
    }
}

/// What the nodes with one label can be to each other.
#[derive(Clone, Copy)]
struct Roles {
    /// A whole initial tree.
    finished: State,
    /// A node that takes an adjunction.
    open: State,
    /// An auxiliary tree with any such node under its foot.
    adjoined: State,
}

struct Builder<'a> {
    grammar: &'a Grammar,
    acceptor: Acceptor,
    /// Whether a slot stands at a root, a site or a node that takes an adjunction. Roles then
    /// ignore labels.
    has_slot_in_role: bool,
    roles: HashMap<Option<Symbol>, Roles>,
    /// For each node off a spine that takes an adjunction, by its state without one: its label's
    /// key, and its state with any number.
    hosts: IndexMap<State, (Option<Symbol>, State)>,
    /// The state of a slot with a lexicon, by that and the states of its children.
    slots: HashMap<(usize, Vec<State>), State>,
}

fn takes_adjunction(grammar: &Grammar, rule: &Rule, node: NodeId) -> bool {
    rule.pieces[node.index()].is_some_and(|piece| grammar.piece(piece).0.takes_adjunction)
}

/// From the foot up; empty in an initial tree.
fn spine(rule: &Rule) -> Vec<NodeId> {
    let foot = rule.source.nodes().find(|&node| rule.source.label(node).kind == Kind::Foot);
    foot.iter().flat_map(|&foot| rule.source.ancestors(foot)).collect()
}

impl<'a> Builder<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let has_slot_in_role = grammar.rules.iter().any(|rule| {
            rule.source.nodes().any(|node| {
                let own = rule.source.label(node);
                matches!(own.pattern, Pattern::Slot(_))
                    && (node == NodeId::ROOT
                        || own.kind == Kind::Site
                        || takes_adjunction(grammar, rule, node))
            })
        });
        Self {
            grammar,
            acceptor: Acceptor::new(),
            has_slot_in_role,
            roles: HashMap::default(),
            hosts: IndexMap::default(),
            slots: HashMap::default(),
        }
    }

    fn key(&self, rule: &Rule, node: NodeId) -> Option<Symbol> {
        match rule.source.label(node).pattern {
            Pattern::Exact(label) if !self.has_slot_in_role => Some(label),
            _ => None,
        }
    }

    fn roles(&mut self, key: Option<Symbol>) -> Roles {
        let (grammar, acceptor) = (self.grammar, &mut self.acceptor);
        *self.roles.entry(key).or_insert_with(|| {
            let [finished, open, adjoined] = [(); 3].map(|()| acceptor.state());
            acceptor.imply(adjoined, open);
            if key.is_none() || grammar.may_start(key) {
                acceptor.imply(finished, State::START);
            }
            Roles { finished, open, adjoined }
        })
    }

    /// The state of `node` with nothing adjoined at it, given the `states` of the nodes below.
    fn bare(&mut self, rule: &Rule, node: NodeId, states: &[State]) -> State {
        let (grammar, acceptor) = (self.grammar, &mut self.acceptor);
        let children: Vec<_> =
            rule.source.children(node).iter().map(|child| states[child.index()]).collect();
        let name = |symbol| Some(grammar.symbols.name(symbol).as_str());
        match rule.source.label(node).pattern {
            Pattern::Exact(label) => acceptor.part(name(label), Some(&children)),
            Pattern::Slot(None) | Pattern::Ellipsis => acceptor.part(None, Some(&children)),
            Pattern::Slot(Some(lexicon)) => {
                *self.slots.entry((lexicon, children)).or_insert_with_key(|(_, children)| {
                    let state = acceptor.state();
                    for &word in grammar.lexicons[lexicon].keys() {
                        acceptor.add(name(word), Some(children), state);
                    }
                    state
                })
            }
        }
    }

    fn on_spine(&mut self, rule: &Rule, node: NodeId, states: &[State]) -> State {
        let bare = self.bare(rule, node, states);
        if node == NodeId::ROOT || !takes_adjunction(self.grammar, rule, node) {
            return bare;
        }
        let (roles, state) = (self.roles(self.key(rule, node)), self.acceptor.state());
        for (premise, target) in [(bare, roles.open), (bare, state), (roles.adjoined, state)] {
            self.acceptor.imply(premise, target);
        }
        state
    }

    fn off_spine(&mut self, rule: &Rule, node: NodeId, states: &[State]) -> State {
        let (bare, key) = (self.bare(rule, node, states), self.key(rule, node));
        if !takes_adjunction(self.grammar, rule, node) {
            return bare;
        }
        let (open, acceptor) = (self.roles(key).open, &mut self.acceptor);
        let host = self.hosts.entry(bare).or_insert_with(|| {
            let state = acceptor.state();
            [state, open].into_iter().for_each(|target| acceptor.imply(bare, target));
            (key, state)
        });
        host.1
    }

    /// Gives the state of each of the rule's nodes.
    fn add_rule(&mut self, rule: &Rule, spine: &[NodeId]) -> Vec<State> {
        let mut states = vec![State::ANY; rule.source.node_count()];
        for node in rule.source.nodes().rev() {
            states[node.index()] = match rule.source.label(node).kind {
                Kind::Site => self.roles(self.key(rule, node)).finished,
                Kind::Foot => self.roles(self.key(rule, node)).open,
                _ if spine.contains(&node) => self.on_spine(rule, node, &states),
                _ => self.off_spine(rule, node, &states),
            };
        }
        let roles = self.roles(self.key(rule, NodeId::ROOT));
        self.acceptor
            .imply(states[0], if rule.is_auxiliary { roles.adjoined } else { roles.finished });
        states
    }

    fn finish(mut self) -> Acceptor {
        let mut auxiliaries: HashMap<Option<Symbol>, Vec<_>> = HashMap::default();
        for rule in &self.grammar.rules {
            let spine = spine(rule);
            let states = self.add_rule(rule, &spine);
            if !spine.is_empty() {
                let key = self.key(rule, NodeId::ROOT);
                auxiliaries.entry(key).or_default().push((rule, spine, states));
            }
        }
        let mut room = MOST_COPIED_NODES;
        for (key, host) in std::mem::take(&mut self.hosts).into_values() {
            let Some(guests) = auxiliaries.get_mut(&key) else { continue };
            if room == 0 {
                let adjoined = self.roles(key).adjoined;
                self.acceptor.imply(adjoined, host);
                continue;
            }
            for (rule, spine, states) in guests {
                room = room.saturating_sub(spine.len() - 1);
                states[spine[0].index()] = host;
                for &node in &spine[1..] {
                    states[node.index()] = self.on_spine(rule, node, states);
                }
                self.acceptor.imply(states[0], host);
            }
        }
        self.acceptor
    }
}
