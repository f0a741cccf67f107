//! Ties the two trees of a transfer pair together: by number, and else by label and order.

use std::collections::VecDeque;

use super::elementary;
use crate::collections::HashMap;
use crate::gncn::grammar::{Kind, Node, Pattern};
use crate::text::Diagnostic;
use crate::tree::{Label, NodeId, Tree};

pub(super) fn connect(
    source: &mut Tree<Node>,
    target: &mut Tree<Node>,
    is_auxiliary: bool,
) -> Result<(), Diagnostic> {
    match (is_auxiliary, elementary::foot(target)?) {
        (true, None) => {
            let root = target.label(NodeId::ROOT);
            return Err(Diagnostic::error(
                root.span,
                "the left tree has a foot, so this one needs one too",
                format!("add {}* where the rest of the tree goes on", root.label),
            ));
        }
        (false, Some(foot)) => {
            return Err(Diagnostic::error(
                foot.span,
                "the left tree has no foot, so this one cannot have one",
                "write ↓ for a substitution site",
            ));
        }
        _ => {}
    }
    link_by_number(source, target)?;
    link_by_label(source, target);
    fill_slots(source, target)?;
    for (tree, other) in [(&*source, "right"), (&*target, "left")] {
        if let Some(site) = tree
            .nodes()
            .map(|node| tree.label(node))
            .find(|node| node.kind == Kind::Site && node.partner.is_none())
        {
            let hint = format!("give both ends one number, as in {}↓:1", site.label);
            return Err(Diagnostic::error(
                site.span,
                format!("`{}` has no partner in the {other} tree", site.marked()),
                hint,
            ));
        }
    }
    Ok(())
}

fn join(source: &mut Tree<Node>, from: NodeId, target: &mut Tree<Node>, to: NodeId) {
    source.label_mut(from).partner = Some(to);
    target.label_mut(to).partner = Some(from);
}

fn link_by_number(source: &mut Tree<Node>, target: &mut Tree<Node>) -> Result<(), Diagnostic> {
    let one_sided = |node: &Node, link| {
        Diagnostic::error(
            node.span,
            format!("link {link} is on one side only"),
            format!("put :{link} on its partner in the other tree"),
        )
    };
    let mut numbered = HashMap::default();
    for from in source.nodes() {
        let node = source.label(from);
        let Some(link) = node.link else { continue };
        if matches!(node.kind, Kind::Word | Kind::Foot) {
            return Err(Diagnostic::error(
                node.span,
                "nothing can attach at a word or a foot, so it takes no link",
                "link a site or an inner node, or put the word in quotes",
            ));
        } else if numbered.insert(link, from).is_some() {
            return Err(Diagnostic::error(
                node.span,
                format!("link {link} is in the left tree twice"),
                "use another number",
            ));
        }
    }
    for to in target.nodes() {
        let node = target.label(to);
        let Some(link) = node.link else { continue };
        let from = *numbered.get(&link).ok_or_else(|| one_sided(node, link))?;
        let partner = source.label(from);
        if (partner.pattern == Pattern::Ellipsis) != (node.pattern == Pattern::Ellipsis) {
            return Err(Diagnostic::error(
                node.span,
                format!("link {link} joins `...↓` to a single node"),
                "write ...↓ on both ends or on neither",
            )
            .with_related(partner.span, "the other end"));
        } else if (partner.kind == Kind::Site) != (node.kind == Kind::Site) {
            return Err(Diagnostic::error(
                node.span,
                format!("link {link} joins a substitution site to another kind of node"),
                "put ↓ on both ends or on neither",
            )
            .with_related(partner.span, "the other end"));
        } else if partner.kind != Kind::Site && partner.partner.is_some() {
            return Err(Diagnostic::error(
                node.span,
                format!("link {link} is in the right tree twice"),
                "only a substitution site can be copied",
            ));
        }
        join(source, from, target, to);
    }
    let unmatched = source
        .nodes()
        .map(|node| source.label(node))
        .find_map(|node| Some((node, node.link.filter(|_| node.partner.is_none())?)));
    unmatched.map_or(Ok(()), |(node, link)| Err(one_sided(node, link)))
}

fn link_by_label(source: &mut Tree<Node>, target: &mut Tree<Node>) {
    let is_free = |node: &Node| node.partner.is_none() && !node.no_adjunction;
    if is_free(source.label(NodeId::ROOT))
        && is_free(target.label(NodeId::ROOT))
        && target.label(NodeId::ROOT).kind != Kind::Site
    {
        join(source, NodeId::ROOT, target, NodeId::ROOT);
    }
    let key = |node: &Node| {
        (is_free(node) && node.kind != Kind::Foot)
            .then(|| (node.label.clone(), node.kind, node.pattern == Pattern::Ellipsis))
    };
    let mut waiting: HashMap<(Label, Kind, bool), VecDeque<NodeId>> = HashMap::default();
    for to in target.nodes() {
        if let Some(key) = key(target.label(to)) {
            waiting.entry(key).or_default().push_back(to);
        }
    }
    for from in source.nodes() {
        match key(source.label(from)).and_then(|key| waiting.get_mut(&key)?.pop_front()) {
            Some(to) if source.label(from).kind == Kind::Word => {
                target.label_mut(to).filler = Some(from)
            }
            Some(to) => join(source, from, target, to),
            None => {}
        }
    }
}

fn fill_slots(source: &Tree<Node>, target: &mut Tree<Node>) -> Result<(), Diagnostic> {
    let is_slot = |node: &Node| matches!(node.pattern, Pattern::Slot(_));
    let slots: HashMap<_, _> = source
        .nodes()
        .filter(|&from| is_slot(source.label(from)))
        .map(|from| (&source.label(from).label, from))
        .collect();
    for to in target.nodes() {
        let node = target.label_mut(to);
        if is_slot(node) {
            let unfilled = || {
                Diagnostic::error(
                    node.span,
                    format!("nothing in the left tree fills `{}`", node.label),
                    "use the same slot there, or put this in quotes to make it a word",
                )
            };
            node.filler = Some(*slots.get(&node.label).ok_or_else(unfilled)?);
        }
    }
    Ok(())
}
