//! Why a rule does not fit a node.

use super::chart::Chart;
use super::grammar::{Grammar, Kind, Pattern, RuleId};
use crate::prose::counted;
use crate::tree::{NodeId, Tree};

/// The first place where a rule and the tree disagree.
pub(crate) struct Misfit {
    pub in_rule: NodeId,
    pub in_tree: NodeId,
    /// A sentence without its full stop.
    pub reason: String,
}

/// `None` if the rule's first piece with that label fits `node`. The nodes below `node` must have been annotated.
pub(crate) fn why_not(
    grammar: &Grammar,
    chart: &Chart,
    tree: &Tree,
    rule: RuleId,
    node: NodeId,
) -> Option<Misfit> {
    let rule = grammar.rule(rule);
    // If the root has another label, the question is about the rule's piece that has this one.
    let label = grammar.symbols.get(tree.label(node));
    let has_label = |top: &NodeId| {
        rule.pieces[top.index()].is_some()
            && grammar.matches(rule.source.label(*top).pattern, label)
    };
    let (mut in_rule, mut in_tree) =
        (rule.source.nodes().find(has_label).unwrap_or_default(), node);
    loop {
        let (wanted, found, place) =
            (rule.source.label(in_rule), tree.label(in_tree), tree.describe(in_tree));
        let (wanted_children, children) = (rule.source.children(in_rule), tree.children(in_tree));
        let name = &rule.name;
        let reason = match wanted.kind {
            _ if !grammar.matches(wanted.pattern, grammar.symbols.get(found)) => match wanted
                .pattern
            {
                Pattern::Exact(_) => format!(
                    "{name} wants `{}` at {place}, but the tree has `{found}`",
                    wanted.label
                ),
                Pattern::Slot(_) => {
                    format!("`{found}` at {place} is not one of the words of `{}`", wanted.label)
                }
            },
            Kind::Site => format!(
                "{name} wants a finished tree for `{}`, but no initial tree ends at {place}",
                wanted.marked()
            ),
            Kind::Foot => format!(
                "Nothing at {place} can take an adjunction, so it cannot be under the foot of {name}"
            ),
            _ if wanted_children.len() != children.len() => {
                format!(
                    "{name} wants {} under `{found}` at {place}, but the tree has {}",
                    counted(wanted_children.len(), "child|children"),
                    children.len()
                )
            }
            _ => {
                let fits = |((wanted, role), child): (_, &NodeId)| {
                    chart.rows[child.index()]
                        .as_ref()
                        .is_some_and(|(row, _)| grammar.fits(wanted, role, &row.state))
                };
                let position = grammar
                    .needs(rule.pieces[in_rule.index()]?)
                    .zip(children)
                    .position(|pair| !fits(pair))?;
                (in_rule, in_tree) = (wanted_children[position], children[position]);
                continue;
            }
        };
        return Some(Misfit { in_rule, in_tree, reason });
    }
}
