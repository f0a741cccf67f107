//! Why a rule does not fit a node.

use super::Cost;
use super::alignment::{Table, cheaper};
use super::chart::Chart;
use super::grammar::{Grammar, Kind, Pattern, PieceId, RuleId};
use crate::limits::Budget;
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
    let is_ellipsis = |&node: &NodeId| rule.source.label(node).pattern == Pattern::Ellipsis;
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
                Pattern::Slot(_) | Pattern::Ellipsis => {
                    format!("`{found}` at {place} is not one of the words of `{}`", wanted.label)
                }
            },
            _ if wanted.pattern == Pattern::Ellipsis => format!(
                "{name} leaves the `{found}` at {place} to `...↓`, but no initial tree ends there. \
                 A line `otherwise` would cover it"
            ),
            Kind::Site => format!(
                "{name} wants a finished tree for `{}`, but no initial tree ends at {place}",
                wanted.marked()
            ),
            Kind::Foot => format!(
                "Nothing at {place} can take an adjunction, so it cannot be under the foot of {name}"
            ),
            _ if wanted_children.iter().any(is_ellipsis) => {
                let piece = rule.pieces[in_rule.index()]?;
                match among_ellipses(grammar, chart, tree, piece, in_tree)? {
                    Fault::Below { position, child } => {
                        (in_rule, in_tree) = (wanted_children[position], child);
                        continue;
                    }
                    Fault::Lacking(position) => {
                        in_rule = wanted_children[position];
                        let (label, order) =
                            (&rule.source.label(in_rule).label, order(grammar, piece, position));
                        format!(
                            "{name} wants `{label}` {order} of `{found}` at {place}, but the tree has none there"
                        )
                    }
                    Fault::Surplus => format!(
                        "{name} wants nothing after its last child of `{found}` at {place}, but the tree has more. \
                         Another `...↓` would allow that"
                    ),
                }
            }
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

/// Why a piece with an ellipsis does not fit. Positions are among the piece's children.
enum Fault {
    /// The labels line up, but this child is not what is needed there.
    Below {
        position: usize,
        child: NodeId,
    },
    Lacking(usize),
    Surplus,
}

/// Aligns the children by their labels alone, so that as few as possible fail further down.
fn among_ellipses(
    grammar: &Grammar,
    chart: &Chart,
    tree: &Tree,
    piece: PieceId,
    node: NodeId,
) -> Option<Fault> {
    let (children, ellipses) = (tree.children(node), grammar.ellipses(piece));
    let failures = |position: usize, child: usize| {
        let (wanted, role) = grammar.need(piece, position);
        let state = &chart.rows[children[child].index()].as_ref()?.0.state;
        // A named child that fails is the better explanation, so it is preferred to one under an ellipsis.
        let failure = if wanted.pattern == Pattern::Ellipsis { 2.0 } else { 1.0 };
        let cost = if grammar.fits(wanted, role, state) { 0.0 } else { failure };
        grammar.matches(wanted.pattern, state.label).then(|| Cost::from_f64(cost))
    };
    let table =
        Table::new(ellipses.clone(), children.len(), failures, &mut Budget::default()).ok()?;
    let Some(alignment) = table.alignment(cheaper) else {
        let is_lacking = |&position: &usize| table.row(position + 1).iter().all(Option::is_none);
        return Some((0..ellipses.len()).find(is_lacking).map_or(Fault::Surplus, Fault::Lacking));
    };
    let failing =
        (0..children.len()).filter(|&child| failures(alignment[child], child) != Some(Cost::ZERO));
    let child = failing.min_by_key(|&child| ellipses[alignment[child]])?;
    Some(Fault::Below { position: alignment[child], child: children[child] })
}

/// Where the piece has its child at `position`, in words that "of a node" can follow.
fn order(grammar: &Grammar, piece: PieceId, position: usize) -> String {
    let mut before = (0..position).rev().map(|position| grammar.need(piece, position).0);
    let is_adjacent = before.clone().next().is_none_or(|node| node.pattern != Pattern::Ellipsis);
    match (before.find(|node| node.pattern != Pattern::Ellipsis), is_adjacent) {
        (None, true) => "as the first child".into(),
        (None, false) => "among the children".into(),
        (Some(node), true) => format!("right after `{}` among the children", node.label),
        (Some(node), false) => format!("somewhere after `{}` among the children", node.label),
    }
}
