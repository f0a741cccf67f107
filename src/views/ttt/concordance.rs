//! A tree's hits with the words that each variable bound.

use std::ops::Range;

use super::picture::Drawing;
use crate::contract::{Action, Binding, Found, Hit, Hits, WHOLE_MATCH};
use crate::draw::TRACE_TAG;
use crate::limits::{Budget, LimitReached};
use crate::text::WordOrder;
use crate::tree::NodeId;
use crate::ttt::{Forest, Match, Rewriter, Term};

pub(super) fn found(forest: &Forest, tree: Term, hit: &Match) -> Found {
    let whole = (WHOLE_MATCH, forest.digest(&[forest.at(tree, &hit.path)]));
    let bound = hit.bindings.iter().map(|bound| (bound.variable, forest.digest(&bound.trees)));
    Found { rule: hit.rule, values: [whole].into_iter().chain(bound).collect() }
}

/// Where the nodes of a drawing are in its sentence.
struct Words {
    /// In the order of the sentence.
    nodes: Vec<NodeId>,
    /// For a dependency tree, the position of each node that is one of them. Otherwise they are in preorder.
    positions: Vec<Option<usize>>,
}

impl Words {
    fn new(forest: &Forest, drawing: &Drawing, order: &WordOrder) -> Self {
        let tree = &drawing.tree;
        if let Some(nodes) = order.words_of(tree, |node| drawing.label(forest, node)) {
            let mut positions = vec![None; tree.node_count()];
            nodes.iter().enumerate().for_each(|(i, node)| positions[node.index()] = Some(i));
            return Self { nodes, positions };
        }
        let is_trace =
            |node| tree.parent(node).is_some_and(|node| drawing.label(forest, node) == TRACE_TAG);
        let nodes = tree.nodes().filter(|&node| tree.is_leaf(node) && !is_trace(node)).collect();
        Self { nodes, positions: Vec::new() }
    }

    /// From the first to the last word of a stretch of the preorder.
    fn of(&self, nodes: Range<usize>) -> Range<usize> {
        if self.positions.is_empty() {
            let before = |index| self.nodes.partition_point(|node| node.index() < index);
            return before(nodes.start)..before(nodes.end);
        }
        let positions = || self.positions[nodes.clone()].iter().flatten().copied();
        // A feature holds no word, but is about the one before it.
        let before = || {
            self.positions[..nodes.start]
                .iter()
                .rev()
                .find_map(|&position| position.map(|last| (last, last)))
        };
        positions()
            .min()
            .zip(positions().max())
            .or_else(before)
            .map_or(0..0, |(first, last)| first..last + 1)
    }

    /// Of the `count` trees from `path` below `base` on.
    fn of_run(&self, drawing: &Drawing, base: &[u32], path: &[u32], count: usize) -> Range<usize> {
        let stretch = drawing.stretch(base, path, count.max(1));
        let nodes = match (stretch.head, stretch.nodes) {
            (head, Some((first, end))) => head.unwrap_or(first).index()..end,
            // In a tree of forms a label is a word. Any other label stands for all the words below it.
            (Some(head), None) if matches!(self.positions.get(head.index()), Some(Some(_))) => {
                head.index()..head.index() + 1
            }
            (Some(head), None) => head.index()..head.index() + drawing.tree.size(head),
            (None, None) => 0..0,
        };
        let words = self.of(nodes);
        let is_past_end = stretch.head.is_some() && path.last().is_some_and(|&last| last > 0);
        match count {
            0 if is_past_end => words.end..words.end,
            0 => words.start..words.start,
            _ => words,
        }
    }
}

pub(super) fn hits(
    rewriter: &mut Rewriter,
    (tree, order): (Term, &WordOrder),
    wanted: &dyn Fn(usize) -> bool,
    most: usize,
    budget: &mut Budget,
) -> Result<Hits, LimitReached> {
    let (matches, forest) = (rewriter.hits(tree, budget)?, &rewriter.forest);
    let drawing = Drawing::new(forest, tree);
    let (words, mut hits) = (Words::new(forest, &drawing, order), Vec::new());
    for (i, hit) in matches.iter().enumerate().filter(|(i, _)| wanted(*i)) {
        let whole = [forest.at(tree, &hit.path)];
        let bound =
            hit.bindings.iter().map(|bound| (bound.variable, &bound.path[..], &bound.trees[..]));
        let mut bindings = Vec::new();
        for (variable, path, trees) in [(WHOLE_MATCH, &[][..], &whole[..])].into_iter().chain(bound)
        {
            let text = forest.excerpt(trees, most);
            budget.spend(text.len())?;
            let words = words.of_run(&drawing, &hit.path, path, trees.len());
            bindings.push(Binding { variable, text, words, phrase: None });
        }
        hits.push(Hit { address: hit.address(), action: Action::Step(i), bindings });
    }
    let sentence = words.nodes.iter().map(|&node| drawing.label(forest, node).into()).collect();
    Ok(Hits { sentence, hits })
}
