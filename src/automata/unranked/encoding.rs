//! Unranked trees as binary ones: `f(a, b)` is `@(@(f, a), b)`. A tree of n nodes becomes one of
//! 2n − 1, and every binary tree is an encoding, so smallest trees and complements carry over.

use std::borrow::Cow;

use crate::automata::algorithms::construction::Steps;
use crate::automata::{Automaton, StateId};
use crate::limits::{Budget, LimitReached};
use crate::text::is_xml_text;
use crate::tree::{Label, NodeId, Tree};

pub(super) const JOIN: &str = "@";
/// Stands for every label that the automaton does not name.
pub(super) const OTHER: &str = "_";
/// Stands for the text in an XML document.
pub(super) const TEXT: &str = "#PCDATA";

#[derive(Clone, Debug)]
pub(in crate::automata) struct Encoded {
    pub tree: Tree,
    /// For each node of the unranked tree, the node here that has all its children.
    pub wholes: Vec<NodeId>,
}

impl Encoded {
    pub fn new(
        automaton: &Automaton,
        tree: &Tree,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        budget.spend(4 * tree.node_count())?;
        let (mut wholes, mut made) = (vec![NodeId::ROOT; tree.node_count()], 0);
        let whole = |node| (node, tree.children(node).len());
        let encoded = Tree::unfold(whole(NodeId::ROOT), |(node, taken)| {
            if (node, taken) == whole(node) {
                wholes[node.index()] = NodeId::new(made);
            }
            made += 1;
            match taken.checked_sub(1) {
                Some(last) => (JOIN.into(), vec![(node, last), whole(tree.children(node)[last])]),
                None => (automaton.known_label(tree.label(node)), Vec::new()),
            }
        });
        Ok(Self { tree: encoded, wholes })
    }

    /// The nodes that stand for `node` with none of its children, with one, and so on.
    pub fn prefixes(&self, node: NodeId) -> Vec<NodeId> {
        let shorter = |&prefix: &NodeId| self.tree.children(prefix).first().copied();
        let mut prefixes =
            Vec::from_iter(std::iter::successors(Some(self.wholes[node.index()]), shorter));
        prefixes.reverse();
        prefixes
    }
}

pub(in crate::automata) fn decoded(encoded: &Tree) -> Tree {
    Tree::unfold(NodeId::ROOT, |mut node| {
        let mut children = Vec::new();
        while let [prefix, child] = *encoded.children(node) {
            children.push(child);
            node = prefix;
        }
        (encoded.label(node).clone(), children.into_iter().rev())
    })
}

impl Automaton {
    pub(crate) fn is_unranked(&self) -> bool {
        self.node_states.is_some()
    }

    /// Fails with a sentence that has `lack`, if the automaton is unranked.
    pub(crate) fn check_ranked(&self, lack: &str) -> Result<(), String> {
        let reason = "that needs a fixed number of children for each symbol";
        if self.is_unranked() {
            Err(format!("an unranked automaton {lack}: {reason}"))
        } else {
            Ok(())
        }
    }

    /// Whether it is more than a place in an expression.
    pub(crate) fn is_node_state(&self, state: StateId) -> bool {
        self.node_states.is_none_or(|count| state.index() < count)
    }

    /// The label under which this automaton's rules read `label`.
    pub(in crate::automata) fn known_label(&self, label: &Label) -> Label {
        let candidates = [Some(label.as_str()), is_xml_text(label).then_some(TEXT), Some(OTHER)];
        let symbol = candidates.into_iter().flatten().find_map(|name| self.find_symbol(name, 0));
        symbol.map_or(label, |symbol| self.symbol_name(symbol)).clone()
    }

    /// The symbols under which this automaton reads one node. In preorder, its children follow them.
    pub(crate) fn symbols_for(
        &self,
        label: &Label,
        arity: usize,
    ) -> impl Iterator<Item = (Label, usize)> + use<> {
        let (joins, last) = match self.is_unranked() {
            true => (arity, (self.known_label(label), 0)),
            false => (0, (label.clone(), arity)),
        };
        std::iter::repeat_n((JOIN.into(), 2), joins).chain([last])
    }

    /// The labels that it names, each with a number of children that it may have.
    pub(crate) fn shapes(&self) -> impl Iterator<Item = (&Label, usize)> {
        let symbols = self.symbols().map(|symbol| (self.symbol_name(symbol), self.arity(symbol)));
        symbols.filter(|&(_, arity)| arity == 0 || !self.is_unranked())
    }

    /// The same language as an unranked automaton that names `labels` too.
    pub(crate) fn unranked_with<'a>(
        &self,
        labels: impl Iterator<Item = &'a Label>,
    ) -> Result<Self, LimitReached> {
        let mut wider = Self::new("");
        labels.for_each(|label| _ = wider.symbol(label, 0));
        // In a ranked automaton, `_` is a label like any other.
        let unranked =
            if self.is_unranked() { self.with_labels_of(&wider) } else { self.encoding() };
        unranked.check_size()?;
        Ok(unranked)
    }

    /// Whether no tree takes two states, not counting places in expressions.
    pub(crate) fn gives_one_state(&self, budget: &mut Budget) -> Result<bool, LimitReached> {
        if !self.is_unranked() {
            return Ok(self.is_deterministic());
        }
        let steps = self.subset_construction(Steps::First(usize::MAX), budget)?.steps;
        Ok(steps
            .iter()
            .all(|reason| reason.members.get(1).is_none_or(|&second| !self.is_node_state(second))))
    }

    /// Both automata over the same trees: if either is unranked, both are, and both name the same labels.
    pub(in crate::automata) fn aligned<'a>(
        &'a self,
        other: &'a Self,
    ) -> Result<[Cow<'a, Self>; 2], LimitReached> {
        if !self.is_unranked() && !other.is_unranked() {
            return Ok([Cow::Borrowed(self), Cow::Borrowed(other)]);
        }
        let [a, b] = [self, other].map(|automaton| {
            if automaton.is_unranked() { automaton.clone() } else { automaton.encoding() }
        });
        let both = [a.with_labels_of(&b), b.with_labels_of(&a)];
        both.iter().try_for_each(Self::check_size)?;
        Ok(both.map(Cow::Owned))
    }

    /// A ranked automaton as an unranked one.
    fn encoding(&self) -> Self {
        let mut encoding = Self::new(&self.name);
        encoding.node_states = Some(self.state_count());
        self.states().for_each(|state| _ = encoding.state(self.state_name(state)));
        self.final_states().for_each(|state| encoding.set_final(state));
        self.symbols().for_each(|symbol| _ = encoding.symbol(self.symbol_name(symbol), 0));
        let join = encoding.symbol(JOIN, 2);
        for (_, rule) in self.rules() {
            let Some(symbol) = rule.symbol else {
                encoding.add_epsilon(rule.children[0], rule.target);
                continue;
            };
            let mut prefix = None;
            for taken in 0..=rule.children.len() {
                let is_whole = taken == rule.children.len();
                let state = if is_whole {
                    rule.target
                } else {
                    encoding.fresh_state(&format!("·{}", encoding.state_count()))
                };
                match prefix.replace(state) {
                    Some(prefix) => {
                        encoding.push(Some(join), [prefix, rule.children[taken - 1]], state)
                    }
                    None => encoding.add_rule(self.symbol_name(symbol), &[], state),
                }
            }
        }
        encoding
    }

    /// Gives each label that only `other` names the rules under which it is read here.
    fn with_labels_of(&self, other: &Self) -> Self {
        let mut wider = self.clone();
        for symbol in other.symbols().filter(|&symbol| other.arity(symbol) == 0) {
            let (label, known) =
                (other.symbol_name(symbol), self.known_label(other.symbol_name(symbol)));
            let own = wider.symbol(label, 0);
            if let Some(known) = self.find_symbol(&known, 0).filter(|_| known != *label) {
                let rules = self.index().leaves_of(known).iter();
                rules.for_each(|used| wider.push(Some(own), [], self.rule(used.rule).target));
            }
        }
        wider
    }
}
