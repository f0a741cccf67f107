//! Which nodes of a rule's tree take over the words of the nodes that its STRUCTUREs spell out.
//!
//! In `R: <N (NP (D the) $F)> ~ (S (D the) $F)`, the nodes `D`, `the` and `$F` of the STRUCTURE have
//! the nodes that are written like them as counterparts. `NP` has none, so its words go to the root.

use crate::collections::HashMap;
use crate::stcg::grammar::{Call, Head, Pattern};
use crate::stcg::store::mix;
use crate::tree::{NodeId, Tree};

pub(super) fn numbered(tree: &Tree<Pattern>, link: Option<u32>) -> Vec<NodeId> {
    if link.is_none() {
        return Vec::new();
    }
    tree.nodes().filter(|&node| tree.label(node).link == link).collect()
}

/// Equal for subtrees that are written alike, numbers and features aside.
fn fingerprints(tree: &Tree<Pattern>) -> Vec<u64> {
    let mut prints = vec![0; tree.node_count()];
    for node in tree.nodes().rev() {
        let own = match tree.label(node).head {
            Head::Fixed(label) => mix(0, label.index() as u64),
            Head::Class(_, variable) | Head::Forest(variable) => mix(1, variable.index() as u64),
        };
        prints[node.index()] =
            tree.children(node).iter().fold(own, |print, child| mix(print, prints[child.index()]));
    }
    prints
}

/// A node hands its words to the nodes with its number, or else to those written like it: in order
/// if both sides have equally many, and otherwise to all.
pub(super) fn find_counterparts(references: &mut [Call], tree: &Tree<Pattern>) {
    let theirs = fingerprints(tree);
    let mut alike: HashMap<u64, Vec<NodeId>> = HashMap::default();
    tree.nodes().for_each(|node| alike.entry(theirs[node.index()]).or_default().push(node));
    let all_ours: Vec<_> = references.iter().map(|call| fingerprints(&call.schema)).collect();
    // For each fingerprint, how often the schemas have it, and which of those is in hand.
    let mut totals: HashMap<u64, usize> = HashMap::default();
    let mut ranks: HashMap<u64, usize> = HashMap::default();
    all_ours.iter().flatten().for_each(|&print| *totals.entry(print).or_default() += 1);
    for (Call { schema, counterparts, .. }, ours) in references.iter_mut().zip(all_ours) {
        for node in schema.nodes() {
            let (link, print) = (schema.label(node).link, ours[node.index()]);
            let rank = *ranks.entry(print).and_modify(|rank| *rank += 1).or_default();
            // Within a subtree that is written alike, each child follows its own parent.
            let mut inherited = Vec::new();
            if let Some(parent) = schema.parent(node) {
                let twins = counterparts[parent.index()]
                    .iter()
                    .filter(|counterpart| theirs[counterpart.index()] == ours[parent.index()]);
                inherited.extend(
                    twins.filter_map(|&twin| tree.children(twin).get(schema.position(node))),
                );
            }
            counterparts.push(match alike.get(&print) {
                _ if link.is_some() => numbered(tree, link),
                _ if !inherited.is_empty() => inherited,
                Some(nodes) if nodes.len() == totals[&print] => vec![nodes[rank]],
                nodes => nodes.cloned().unwrap_or_default(),
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::stcg::Grammar;

    #[test]
    fn nodes_that_are_written_alike_are_counterparts() {
        let rules =
            "R: <N (NP (D the) $F)> ~ (S (D the) $F)\nN: 1:the 2:dog ~ (NP (D 1:the) 2:dog)";
        let grammar = Grammar::parse(rules).into_result().unwrap();
        let rule = &grammar.rules[0];
        let texts: Vec<Vec<&str>> = rule.calls[0]
            .counterparts
            .iter()
            .map(|nodes| nodes.iter().map(|&node| rule.tree.label(node).text.as_str()).collect())
            .collect();
        assert_eq!(texts, [vec![], vec!["D"], vec!["the"], vec!["$F"]]);
    }
}
