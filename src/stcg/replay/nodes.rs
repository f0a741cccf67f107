//! The nodes of one derivation. Unlike the shared trees of the chart, each has its own words and features.

use std::mem::take;

use crate::limits::{Budget, LimitReached};
use crate::stcg::answer::Use;
use crate::stcg::generation::write_label;
use crate::stcg::grammar::{Grammar, Head, Pattern, Rule, Term};
use crate::stcg::matching::{Bindings, Matcher};
use crate::stcg::store::TreeId;
use crate::tree::{Label, NodeId, Symbol, Tree};

const MOST_NODES: usize = 4_000_000;

/// A use of a rule, and one word of its string side.
type Word = (NodeId, u32);
/// The tree, the use that made each node, and the links.
type Finished = (Tree, Vec<NodeId>, Vec<(NodeId, usize)>);

#[derive(Clone)]
struct Node {
    label: Symbol,
    maker: NodeId,
    /// Each name with its cell.
    features: Box<[(Symbol, u32)]>,
    children: Box<[u32]>,
    words: Vec<Word>,
}

/// A feature's value, in a union-find structure.
#[derive(Clone, Copy)]
enum Cell {
    Free,
    Holds(Symbol),
    Same(u32),
}

/// What one use of a rule has made.
#[derive(Clone, Default)]
struct Made {
    top: u32,
    /// The cell of its first variable.
    cells: u32,
    /// Its words that are linked to no node so far.
    loose: Vec<Word>,
}

pub(super) struct NodeGraph {
    nodes: Vec<Node>,
    /// For each node, the one that took its place; itself if none did.
    successors: Vec<u32>,
    cells: Vec<Cell>,
    made: Vec<Made>,
    disagrees: bool,
}

/// The state of one use while its trees are taken apart and its own is put together.
struct Assembly<'a> {
    at: NodeId,
    rule: &'a Rule,
    bindings: &'a Bindings,
    cells: u32,
    /// Each variable's forest, and whether the tree has it already.
    forests: Vec<Option<(Vec<u32>, bool)>>,
    /// For each node of the rule's tree.
    handovers: Vec<Handover>,
}

/// What a node of a rule's tree takes over.
#[derive(Clone, Default)]
struct Handover {
    words: Vec<Word>,
    /// The nodes of the calls' trees whose place it takes.
    replaced: Vec<u32>,
}

/// Appends the shorter list to the longer, so that handing words up a chain stays linear.
fn merge_words(mut from: Vec<Word>, into: &mut Vec<Word>) {
    if from.len() > into.len() {
        std::mem::swap(&mut from, into);
    }
    into.extend(from);
}

impl NodeGraph {
    pub fn new(uses: usize) -> Self {
        let made = vec![Made::default(); uses];
        Self {
            nodes: Vec::new(),
            successors: Vec::new(),
            cells: Vec::new(),
            made,
            disagrees: false,
        }
    }

    pub fn use_rule(
        &mut self,
        at: NodeId,
        rule: &Rule,
        below: &[NodeId],
        bindings: &Bindings,
        matcher: &mut Matcher,
    ) -> Result<(), LimitReached> {
        let cells = self.cells.len() as u32;
        self.cells
            .extend(bindings.iter().map(|bound| bound.symbol().map_or(Cell::Free, Cell::Holds)));
        let forests = vec![None; bindings.len()];
        let handovers = vec![Handover::default(); rule.tree.node_count()];
        let mut assembly = Assembly { at, rule, bindings, cells, forests, handovers };
        let mut loose = Vec::new();
        let mut give = |assembly: &mut Assembly, words: Vec<Word>, nodes: &[NodeId]| match nodes {
            [] => merge_words(words, &mut loose),
            [only] => merge_words(words, &mut assembly.handovers[only.index()].words),
            _ => {
                nodes.iter().for_each(|node| assembly.handovers[node.index()].words.extend(&words))
            }
        };
        for (element, _) in rule.words() {
            give(&mut assembly, vec![(at, element as u32)], &rule.string[element].nodes);
        }
        for (number, (call, child)) in rule.calls.iter().zip(below).enumerate() {
            let nodes = call
                .target
                .as_ref()
                .map_or(&rule.string[call.elements[0]].nodes[..], std::slice::from_ref);
            give(&mut assembly, take(&mut self.made[child.index()].loose), nodes);
            self.take_apart(&mut assembly, number, self.made[child.index()].top, matcher)?;
        }
        let top = self.put_together(&mut assembly, NodeId::ROOT, matcher.budget)?[0];
        self.made[at.index()] = Made { top, cells, loose };
        Ok(())
    }

    /// Lays a call's schema over the tree that filled it.
    fn take_apart(
        &mut self,
        assembly: &mut Assembly,
        call: usize,
        top: u32,
        matcher: &mut Matcher,
    ) -> Result<(), LimitReached> {
        let call = &assembly.rule.calls[call];
        let mut pending = vec![(NodeId::ROOT, vec![top])];
        while let Some((at, nodes)) = pending.pop() {
            let pattern = call.schema.label(at);
            matcher.budget.spend(4 + nodes.len() / 8)?;
            if let Some(variable) = pattern.forest() {
                match &mut assembly.forests[variable.index()] {
                    Some((first, _)) => self.merge(first, &nodes, matcher.budget)?,
                    unbound => *unbound = Some((nodes, false)),
                }
                continue;
            }
            let node = nodes[0];
            let features = self.features(pattern, assembly.cells);
            self.unify_features(node, &features);
            let (words, counterparts) =
                (take(&mut self.nodes[node as usize].words), &call.counterparts[at.index()]);
            for counterpart in counterparts.iter().skip(1) {
                assembly.handovers[counterpart.index()].words.extend(&words);
            }
            // A node without a counterpart leaves its words to the root.
            let first = counterparts.first().copied().unwrap_or(NodeId::ROOT);
            merge_words(words, &mut assembly.handovers[first.index()].words);
            counterparts.iter().for_each(|counterpart| {
                assembly.handovers[counterpart.index()].replaced.push(node)
            });
            // Split off from the right; the bindings say how many each forest took.
            let mut children = take(&mut self.nodes[node as usize].children).into_vec();
            for &child in call.schema.children(at).iter().rev() {
                let forest = call
                    .schema
                    .label(child)
                    .forest()
                    .and_then(|v| assembly.bindings[v.index()].forest(matcher.store));
                pending.push((
                    child,
                    children.split_off(children.len() - forest.map_or(1, <[_]>::len)),
                ));
            }
        }
        Ok(())
    }

    /// The nodes of a variable that comes twice get the words of both uses.
    fn merge(
        &mut self,
        first: &[u32],
        second: &[u32],
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let mut pending: Vec<(u32, u32)> =
            first.iter().copied().zip(second.iter().copied()).collect();
        while let Some((kept, other)) = pending.pop() {
            budget.spend(4)?;
            self.successors[other as usize] = kept;
            let other = &mut self.nodes[other as usize];
            let words = take(&mut other.words);
            let children = take(&mut other.children);
            let features = take(&mut other.features);
            let maker = other.maker;
            self.unify_features(kept, &features);
            let kept = &mut self.nodes[kept as usize];
            kept.maker = kept.maker.min(maker);
            merge_words(words, &mut kept.words);
            pending.extend(kept.children.iter().copied().zip(children));
        }
        Ok(())
    }

    fn put_together(
        &mut self,
        assembly: &mut Assembly,
        at: NodeId,
        budget: &mut Budget,
    ) -> Result<Vec<u32>, LimitReached> {
        let tree = &assembly.rule.tree;
        let Handover { words, replaced } = take(&mut assembly.handovers[at.index()]);
        let label = match tree.label(at).head {
            Head::Fixed(label) => label,
            Head::Class(_, word) => {
                assembly.bindings[word.index()].symbol().expect("the string side binds it")
            }
            Head::Forest(variable) => {
                let (forest, is_used) =
                    assembly.forests[variable.index()].as_mut().expect("a call binds it");
                let forest = if std::mem::replace(is_used, true) {
                    self.copy(forest, budget)?
                } else {
                    forest.clone()
                };
                forest.iter().for_each(|&node| self.nodes[node as usize].words.extend(&words));
                return Ok(forest);
            }
        };
        let mut children = Vec::new();
        for &child in tree.children(at) {
            children.extend(self.put_together(assembly, child, budget)?);
        }
        let features = self.features(tree.label(at), assembly.cells);
        let maker = replaced.first().map_or(assembly.at, |&node| self.nodes[node as usize].maker);
        let node =
            self.add(Node { label, maker, features, children: children.into(), words }, budget)?;
        replaced.into_iter().for_each(|old| self.successors[old as usize] = node);
        Ok(vec![node])
    }

    fn add(&mut self, node: Node, budget: &mut Budget) -> Result<u32, LimitReached> {
        budget.spend(20 + node.children.len() / 8)?;
        if self.nodes.len() == MOST_NODES {
            return Err(LimitReached::new(MOST_NODES, "nodes made in one derivation"));
        }
        self.successors.push(self.nodes.len() as u32);
        self.nodes.push(node);
        Ok(self.nodes.len() as u32 - 1)
    }

    fn copy(&mut self, forest: &[u32], budget: &mut Budget) -> Result<Vec<u32>, LimitReached> {
        let mut copy_row = |this: &mut Self, row: &[u32]| -> Result<Vec<u32>, LimitReached> {
            let mut copies = Vec::new();
            for &node in row {
                budget.spend(4 * this.nodes[node as usize].words.len())?;
                copies.push(this.add(this.nodes[node as usize].clone(), budget)?);
            }
            Ok(copies)
        };
        // The new nodes are their own queue: each still points at the children of its original.
        let mut next = self.nodes.len();
        let copies = copy_row(self, forest)?;
        while next < self.nodes.len() {
            let children = take(&mut self.nodes[next].children);
            self.nodes[next].children = copy_row(self, &children)?.into();
            next += 1;
        }
        Ok(copies)
    }

    fn constant(&mut self, value: Symbol) -> u32 {
        self.cells.push(Cell::Holds(value));
        self.cells.len() as u32 - 1
    }

    fn features(&mut self, pattern: &Pattern, cells: u32) -> Box<[(Symbol, u32)]> {
        let cell = |&(name, term): &(Symbol, Term)| match term {
            Term::Value(value) => (name, self.constant(value)),
            Term::Variable(variable) => (name, cells + variable.index() as u32),
        };
        pattern.features.iter().map(cell).collect()
    }

    fn find(&mut self, mut cell: u32) -> usize {
        while let Cell::Same(next) = self.cells[cell as usize] {
            if let further @ Cell::Same(_) = self.cells[next as usize] {
                self.cells[cell as usize] = further;
            }
            cell = next;
        }
        cell as usize
    }

    fn value(&mut self, cell: u32) -> Option<Symbol> {
        let cell = self.find(cell);
        if let Cell::Holds(value) = self.cells[cell] { Some(value) } else { None }
    }

    fn unify_features(&mut self, node: u32, features: &[(Symbol, u32)]) {
        for &(name, cell) in features {
            let own = self.nodes[node as usize].features.iter().find(|feature| feature.0 == name);
            let Some(&(_, own)) = own else { continue };
            let (a, b) = (self.find(own), self.find(cell));
            match (self.cells[a], self.cells[b]) {
                _ if a == b => {}
                (Cell::Holds(first), Cell::Holds(second)) => self.disagrees |= first != second,
                (Cell::Free, _) => self.cells[a] = Cell::Same(b as u32),
                _ => self.cells[b] = Cell::Same(a as u32),
            }
        }
    }

    fn written(&mut self, node: u32, grammar: &Grammar) -> Label {
        let (label, features) =
            (self.nodes[node as usize].label, take(&mut self.nodes[node as usize].features));
        let bound: Vec<_> =
            features.iter().filter_map(|&(name, cell)| Some((name, self.value(cell)?))).collect();
        write_label(grammar, label, &bound)
    }

    pub fn finish(
        mut self,
        wanted: Option<TreeId>,
        uses: &mut Tree<Use>,
        matcher: &Matcher,
    ) -> Option<Finished> {
        let (grammar, store, root) = (matcher.grammar, &*matcher.store, self.made[0].top);
        let mut pending: Vec<_> = wanted.map(|tree| (root, tree)).into_iter().collect();
        while let Some((node, tree)) = pending.pop() {
            let given: Vec<_> = store
                .node(tree)
                .features
                .iter()
                .map(|&(name, value)| (name, self.constant(value)))
                .collect();
            self.unify_features(node, &given);
            pending.extend(
                self.nodes[node as usize]
                    .children
                    .iter()
                    .copied()
                    .zip(store.children(tree).iter().copied()),
            );
        }
        if self.disagrees {
            return None;
        }
        let (mut makers, mut links, mut became) =
            (Vec::new(), Vec::new(), vec![None; self.nodes.len()]);
        let tree = Tree::unfold(root, |node| {
            let (id, made) = (NodeId::new(makers.len()), &mut self.nodes[node as usize]);
            became[node as usize] = Some(id);
            makers.push(made.maker);
            let places = made
                .words
                .iter()
                .flat_map(|&(at, element)| uses.label(at).places_of(element as usize));
            links.extend(places.map(|place| (id, place.start)));
            let children = take(&mut made.children);
            (self.written(node, grammar), children)
        });
        for at in uses.nodes() {
            let Made { top, cells, .. } = self.made[at.index()];
            // Parents come first, so the path from `top` soon meets one that is shortened already.
            let mut last = top as usize;
            while self.successors[last] as usize != last {
                last = self.successors[last] as usize;
            }
            self.successors[top as usize] = last as u32;
            let used = uses.label_mut(at);
            used.top = became[last];
            let variables = grammar.rules[used.rule]
                .variables
                .iter()
                .enumerate()
                .filter(|(_, name)| name.starts_with('$'));
            let values = variables.filter_map(|(i, _)| {
                Some((i, grammar.symbols.name(self.value(cells + i as u32)?).clone()))
            });
            used.features = values.collect();
        }
        Some((tree, makers, links))
    }
}
