//! Builds the target tree: the same derivation, with each rule's right side for its left.

use smallvec::SmallVec;

use super::Cover;
use super::grammar::{Grammar, Kind, Pattern};
use crate::collections::HashMap;
use crate::limits::{Budget, LimitReached};
use crate::tree::{Label, NodeId, Tree, TreeBuilder};

/// A node of the target tree.
#[derive(Clone, Debug)]
pub(crate) struct Made {
    pub label: Label,
    pub group: usize,
    /// The node of the source tree that it is linked to, or has its word from.
    pub origin: Option<NodeId>,
}

/// A node of a group's target tree.
#[derive(Clone, Copy)]
struct Seed {
    group: usize,
    node: NodeId,
    /// Whether what is adjoined here has been built already.
    is_under_foot: bool,
}

pub(crate) fn transfer(
    grammar: &Grammar,
    tree: &Tree,
    cover: &Cover,
    budget: &mut Budget,
) -> Result<Tree<Made>, LimitReached> {
    let groups = cover.groups();
    // Only an ellipsis has several. They are in their order.
    let mut guests: HashMap<_, SmallVec<[usize; 2]>> = HashMap::default();
    groups.iter().enumerate().for_each(|(i, group)| guests.entry(group.host).or_default().push(i));
    let rule = |group: usize| grammar.rule(groups[group].rule);
    let top = |&group: &usize| Some(Seed { group, node: NodeId::ROOT, is_under_foot: false });
    let mut builder = TreeBuilder::new();
    // `None` closes a node.
    let mut work = Vec::from_iter(guests[&None].iter().map(top));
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
        let attached =
            partner.filter(|_| !is_under_foot).and_then(|at| guests.get(&Some((group, at))));
        if attached.is_some() || node.pattern == Pattern::Ellipsis {
            work.extend(attached.into_iter().flatten().rev().map(top));
        } else if let (Kind::Foot, Some((host, at))) = (node.kind, groups[group].host) {
            work.push(Some(Seed {
                group: host,
                node: rule(host).source.label(at).partner.unwrap_or(at),
                is_under_foot: true,
            }));
        } else {
            let origin = node.filler.or(partner).map(|own| cover.node_at(group, own));
            let label = match (node.pattern, origin.map(|origin| tree.label(origin))) {
                (Pattern::Slot(lexicon), Some(word)) => lexicon
                    .and_then(|lexicon| grammar.lexicons[lexicon].get(&grammar.symbols.get(word)?))
                    .unwrap_or(word),
                _ => &node.label,
            };
            LimitReached::check_tree(builder.node_count() + 1)?;
            builder.open(Made { label: label.clone(), group, origin });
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

impl Tree<Made> {
    /// The plain tree, and the origin of each of its nodes.
    pub(crate) fn with_origins(&self) -> (Tree, Vec<Option<NodeId>>) {
        let origins = self.nodes().map(|node| self.label(node).origin).collect();
        (self.map(|_, made| made.label.clone()), origins)
    }
}
