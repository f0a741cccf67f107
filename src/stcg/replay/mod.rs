//! Goes through one derivation to place its words, link them to nodes, and unify its features in full.

mod nodes;

use smallvec::SmallVec;

use super::answer::{Answer, Use};
use super::chart::{Chart, Edge};
use super::grammar::{Grammar, Kind};
use super::matching::Matcher;
use super::store::TreeId;
use super::values::Values;
use crate::limits::{Budget, LimitReached};
use crate::tree::{Label, NodeId, Tree, TreeBuilder};
use nodes::NodeGraph;

pub(super) const MOST_WORDS: usize = 2_000_000;
const MOST_USES: usize = 800_000;

/// The answer for `value`. `None` if its features disagree with each other or with the tree `wanted`.
pub(super) fn replay(
    chart: &Chart,
    values: &Values,
    value: usize,
    wanted: Option<TreeId>,
    matcher: &mut Matcher,
) -> Result<Option<Answer>, LimitReached> {
    let grammar = matcher.grammar;
    let derivation = unfold(values, value, matcher.budget)?;
    let edges = derivation.map(|_, &value| &chart.edges[values.all[value as usize].edge as usize]);
    let (mut uses, words) = place_words(grammar, &edges, matcher.budget)?;
    let mut graph = NodeGraph::new(derivation.node_count());
    for at in derivation.nodes().rev() {
        let (edge, tree) = (edges.label(at), |at| values.all[*derivation.label(at) as usize].tree);
        let (rule, below) = (grammar.rule_of(edge.cut), derivation.children(at));
        let (mut ways, _) =
            matcher.apply(rule, &edge.words, below.iter().map(|&child| tree(child)))?;
        // A value does not keep its bindings, so find a way that builds its tree.
        while ways.len() > 1
            && matcher.build(&rule.tree, NodeId::ROOT, &ways[ways.len() - 1])? != Some(tree(at))
        {
            ways.pop();
        }
        let Some(bindings) = ways.pop() else {
            debug_assert!(false, "the rule applied to these trees when the value was built");
            return Ok(None);
        };
        graph.use_rule(at, rule, below, &bindings, matcher)?;
    }
    Ok(graph.finish(wanted, &mut uses, matcher).map(|(tree, makers, mut links)| {
        let mut is_linked = vec![false; words.len()];
        links.iter().for_each(|&(_, word)| is_linked[word] = true);
        let loose: Vec<usize> = (0..words.len()).filter(|&word| !is_linked[word]).collect();
        links.extend(loose.iter().map(|&word| (NodeId::ROOT, word)));
        links.sort_unstable();
        links.dedup();
        Answer { tree, words, links, loose, uses, makers }
    }))
}

fn unfold(values: &Values, value: usize, budget: &mut Budget) -> Result<Tree<u32>, LimitReached> {
    let (mut builder, mut pending) = (TreeBuilder::new(), vec![Some(value as u32)]);
    while let Some(next) = pending.pop() {
        let Some(value) = next else {
            builder.close();
            continue;
        };
        if builder.open(value).index() == MOST_USES {
            return Err(LimitReached::new(MOST_USES, "uses of rules in one derivation"));
        }
        budget.spend(30)?;
        pending.push(None);
        pending.extend(values.all[value as usize].children.iter().rev().copied().map(Some));
    }
    Ok(builder.finish())
}

/// Measures every piece from the bottom up, then gives out positions from the top down.
fn place_words(
    grammar: &Grammar,
    edges: &Tree<&Edge>,
    budget: &mut Budget,
) -> Result<(Tree<Use>, Vec<Label>), LimitReached> {
    let cut = |at| &grammar.cuts[edges.label(at).cut.index()];
    let kind = |at, element: usize| &grammar.rules[cut(at).rule].string[element].kind;
    let mut lengths: Vec<SmallVec<[u32; 4]>> = vec![SmallVec::new(); edges.node_count()];
    let length = |lengths: &[SmallVec<[u32; 4]>], at, element| match kind(at, element) {
        Kind::Word(_) => 1,
        Kind::Stretch(fills) => lengths[edges.children(at)[fills[0].0].index()][fills[0].1],
    };
    for at in edges.nodes().rev() {
        let sum = |piece: &Vec<usize>| {
            piece.iter().fold(0u32, |sum, &i| sum.saturating_add(length(&lengths, at, i)))
        };
        lengths[at.index()] = cut(at).pieces.iter().map(sum).collect();
    }
    if lengths[0][0] as usize > MOST_WORDS {
        return Err(crate::text::sentence::too_many_words(MOST_WORDS));
    }
    let mut uses = edges.map(|at, _| {
        let rule = cut(at).rule;
        let name = grammar.rules[rule].name.clone();
        Use { rule, name, places: SmallVec::new(), top: None, features: Box::default() }
    });
    let (mut pending, mut placed) = (vec![(NodeId::ROOT, 0, 0)], 0);
    while let Some((at, piece, mut start)) = pending.pop() {
        for &element in &cut(at).pieces[piece] {
            let end = start + length(&lengths, at, element);
            if end > start {
                budget.spend(4)?;
                placed += 1;
                if placed > 5 * MOST_WORDS {
                    return Err(LimitReached::new(5 * MOST_WORDS, "stretches in one derivation"));
                }
                uses.label_mut(at).places.push((element as u32, start..end));
                if let Kind::Stretch(fills) = kind(at, element) {
                    pending.extend(
                        fills.iter().map(|&(call, piece)| (edges.children(at)[call], piece, start)),
                    );
                }
            }
            start = end;
        }
    }
    let mut words = vec![Label::default(); lengths[0][0] as usize];
    for at in edges.nodes() {
        let used = uses.label_mut(at);
        used.places.sort_by_key(|(element, words)| (*element, words.start));
        for ((element, _), &word) in grammar.rules[used.rule].words().zip(&edges.label(at).words) {
            used.places_of(element)
                .for_each(|place| words[place.start] = grammar.symbols.name(word).clone());
        }
    }
    Ok((uses, words))
}
