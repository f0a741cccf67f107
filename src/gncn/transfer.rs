//! Builds the target tree: the same derivation, with each rule's right side for its left.

use super::Cover;
use super::grammar::{Grammar, Kind, Pattern};
use crate::collections::HashMap;
use crate::limits::{Budget, LimitReached};
use crate::tree::{Label, NodeId, Tree, TreeBuilder};

/// A node of a group's target tree.
#[derive(Clone, Copy)]
struct Seed {
    group: usize,
    node: NodeId,
    /// Whether what is adjoined here has been built already.
    is_under_foot: bool,
}

/// Each node comes with the group that made it.
pub(crate) fn transfer(
    grammar: &Grammar,
    tree: &Tree,
    cover: &Cover,
    budget: &mut Budget,
) -> Result<Tree<(Label, usize)>, LimitReached> {
    let groups = cover.groups();
    let attached: HashMap<_, _> =
        groups.iter().enumerate().map(|(i, group)| (group.host, i)).collect();
    let rule = |group: usize| grammar.rule(groups[group].rule);
    let top = |group| Seed { group, node: NodeId::ROOT, is_under_foot: false };
    let mut builder = TreeBuilder::new();
    // `None` closes a node.
    let mut work = vec![attached.get(&None).copied().map(top)];
    while let Some(next) = work.pop() {
        let Some(Seed { group, node: id, is_under_foot }) = next else {
            builder.close();
            continue;
        };
        budget.spend(2)?;
        // A rule without a right side stands for itself.
        let (side, is_pair) = (
            rule(group).target.as_ref().unwrap_or(&rule(group).source),
            rule(group).target.is_some(),
        );
        let node = side.label(id);
        let partner = if is_pair { node.partner } else { Some(id) };
        if let Some(&guest) = partner
            .filter(|_| !is_under_foot)
            .and_then(|partner| attached.get(&Some((group, partner))))
        {
            work.push(Some(top(guest)));
        } else if let (Kind::Foot, Some((host, at))) = (node.kind, groups[group].host) {
            work.push(Some(Seed {
                group: host,
                node: rule(host).source.label(at).partner.unwrap_or(at),
                is_under_foot: true,
            }));
        } else {
            let label = match node.pattern {
                Pattern::Exact(_) => &node.label,
                Pattern::Slot(lexicon) => {
                    // A group's nodes are in the order of its elementary tree's.
                    let (nodes, filler) = (groups[group].nodes(), node.filler.unwrap_or(id));
                    let word = tree.label(
                        nodes[nodes.partition_point(|own| cover.places[own.index()].node < filler)],
                    );
                    lexicon
                        .and_then(|lexicon| {
                            grammar.lexicons[lexicon].get(&grammar.symbols.get(word)?)
                        })
                        .unwrap_or(word)
                }
            };
            LimitReached::check_tree(builder.node_count() + 1)?;
            builder.open((label.clone(), group));
            work.push(None);
            work.extend(
                side.children(id)
                    .iter()
                    .rev()
                    .map(|&node| Some(Seed { group, node, is_under_foot: false })),
            );
        }
    }
    Ok(builder.finish())
}
