//! The markers on an elementary tree's labels, and what makes such a tree well formed.

use crate::collections::HashMap;
use crate::gncn::grammar::{Kind, Node, Pattern};
use crate::text::{Diagnostic, Span};
use crate::tree::{Label, NodeId, Symbols, Tree};

/// A tree as it was typed.
pub(super) type Typed = Tree<(Label, Span)>;

pub(super) const ELLIPSIS: &str = "...";

pub(super) fn is_ellipsis(label: &str) -> bool {
    label == ELLIPSIS || label == "…"
}

/// The tree of `otherwise`: any label over any children, with no adjunction.
pub(super) fn any_node(span: Span) -> Tree<Node> {
    Tree::unfold(true, |is_root| {
        let node = split_markers(if is_root { "$X/NA" } else { "...↓" }, 1, !is_root, false, span);
        let pattern = if is_root { Pattern::Slot(None) } else { Pattern::Ellipsis };
        (Node { pattern, ..node }, is_root.then_some(false))
    })
}

pub(super) fn mark(
    tree: &Typed,
    text: &str,
    is_pair: bool,
    symbols: &mut Symbols,
    lexicons: &HashMap<&str, usize>,
) -> Result<Tree<Node>, Diagnostic> {
    let marked = tree.map(|node, (label, span)| {
        let raw = &text[span.range()];
        // Markers count only outside quotes.
        let after_quotes = raw
            .starts_with(['"', '“'])
            .then(|| raw.rsplit(['"', '”']).next())
            .flatten()
            .filter(|_| raw != label);
        let protected = after_quotes.map_or(1, |markers| label.len().saturating_sub(markers.len()));
        let mut node = split_markers(label, protected, tree.is_leaf(node), is_pair, *span);
        let is_slot = after_quotes.is_none()
            && node
                .label
                .strip_prefix('$')
                .is_some_and(|name| name.starts_with(char::is_alphabetic));
        if is_slot {
            let lexicon = [&node.label, node.label.trim_end_matches(|c: char| c.is_ascii_digit())]
                .iter()
                .find_map(|name| lexicons.get(name).copied());
            node.pattern = Pattern::Slot(lexicon);
        } else if after_quotes.is_none() && node.kind == Kind::Site && is_ellipsis(&node.label) {
            (node.label, node.pattern) = (ELLIPSIS.into(), Pattern::Ellipsis);
        } else {
            node.pattern = Pattern::Exact(symbols.intern(&node.label));
        }
        node
    });
    for id in marked.nodes() {
        let node = marked.label(id);
        let error = |message: &str, hint: &str| Err(Diagnostic::error(node.span, message, hint));
        match node.kind {
            Kind::Site | Kind::Foot if !marked.is_leaf(id) => {
                return error(
                    "only a leaf can be a substitution site or a foot",
                    "remove the marker, or put the label in quotes to keep it as a letter",
                );
            }
            Kind::Site | Kind::Foot if matches!(node.pattern, Pattern::Slot(_)) => {
                return error(
                    "a slot cannot be a substitution site or a foot",
                    "use a label here, and the slot for a word below it",
                );
            }
            Kind::Site if node.pattern == Pattern::Ellipsis && id == NodeId::ROOT => {
                return error("`...↓` stands only among a node's children", "write (A ...↓)");
            }
            Kind::Site
                if node.pattern != Pattern::Ellipsis
                    && text[node.span.range()].starts_with("..") =>
            {
                return error(
                    "this is neither `...↓` nor a likely label",
                    "write exactly three dots for any other children, or put the label in quotes",
                );
            }
            _ if has_fused_arrow(node, &text[node.span.range()]) => {
                return error(
                    "`↓` or `...↓` has run into another word here",
                    "put a space between them and no comma, or quotes round a label that has these signs",
                );
            }
            _ if &text[node.span.range()] == "↓" => {
                return error("`↓` must touch its label", "write A↓ with no space");
            }
            Kind::Word
                if text[node.span.range()]
                    .strip_prefix('@')
                    .is_some_and(|cost| cost.parse::<f64>().is_ok()) =>
            {
                return error(
                    "this cost stands inside the tree",
                    "put it after the last bracket, or in quotes if it is a word",
                );
            }
            Kind::Word if is_stray_mark(&marked, id, text) => {
                return error(
                    "this mark must touch its label",
                    "write A* or A! with no space, or put it in quotes if it is a word",
                );
            }
            _ if node.span.start == node.span.end && id != NodeId::ROOT => {
                return error("this bracket has no label", "write the label first, as in (A a b)");
            }
            _ => {}
        }
    }
    Ok(marked)
}

/// As in `...↓b`, `...↓,` and `a...↓`, which would be labels that nothing has.
fn has_fused_arrow(node: &Node, typed: &str) -> bool {
    let label = &node.label;
    let is_fused = label.contains("...!")
        || label.contains('↓') && label != "↓"
        || node.kind == Kind::Site && (label.ends_with(ELLIPSIS) || label.ends_with('…'));
    is_fused && node.pattern != Pattern::Ellipsis && !typed.starts_with(['"', '“'])
}

/// The `*` in `(A A * b)`, where a foot would have been in place. After another word it is a word.
fn is_stray_mark(tree: &Tree<Node>, id: NodeId, text: &str) -> bool {
    let before = NodeId::new(id.index().saturating_sub(1));
    let is_sibling = before != id && tree.parent(before) == tree.parent(id);
    match &text[tree.label(id).span.range()] {
        "*" | "∗" => {
            is_sibling
                && tree.label(before).kind == Kind::Word
                && tree.label(before).label == tree.label(NodeId::ROOT).label
        }
        "!" => {
            is_sibling
                && tree.label(before).kind == Kind::Word
                && tree.label(before).label.chars().all(char::is_uppercase)
        }
        _ => false,
    }
}

/// Takes markers off the end of `label`, leaving at least `protected` bytes.
fn split_markers(
    mut label: &str,
    protected: usize,
    is_leaf: bool,
    is_pair: bool,
    span: Span,
) -> Node {
    let (mut kind, mut no_adjunction, mut link) = (None, false, None);
    loop {
        let without = |suffixes: &[&str]| {
            suffixes
                .iter()
                .find_map(|suffix| label.strip_suffix(suffix))
                .filter(|rest| rest.len() >= protected)
        };
        let numbered = label
            .rsplit_once(':')
            .filter(|(rest, _)| is_pair && link.is_none() && rest.len() >= protected);
        if let Some((rest, Ok(number))) = numbered.map(|(rest, digits)| (rest, digits.parse())) {
            (label, link) = (rest, Some(number));
        } else if let Some(rest) = without(&["/NA", "/na"]).filter(|_| !no_adjunction) {
            (label, no_adjunction) = (rest, true);
        } else if let Some(rest) = without(&["↓", "!"]).filter(|_| kind.is_none()) {
            (label, kind) = (rest, Some(Kind::Site));
        } else if let Some(rest) = without(&["*", "∗"]).filter(|_| kind.is_none()) {
            (label, kind) = (rest, Some(Kind::Foot));
        } else {
            let kind = kind.unwrap_or(if is_leaf { Kind::Word } else { Kind::Inner });
            return Node {
                label: label.into(),
                pattern: Pattern::Slot(None),
                kind,
                no_adjunction,
                link,
                partner: None,
                filler: None,
                span,
            };
        }
    }
}

/// The foot, after checking that there is at most one and that it matches the root.
pub(super) fn foot(tree: &Tree<Node>) -> Result<Option<&Node>, Diagnostic> {
    let root = tree.label(NodeId::ROOT);
    let mut feet = tree.nodes().map(|node| tree.label(node)).filter(|node| node.kind == Kind::Foot);
    match (feet.next(), feet.next()) {
        (Some(first), Some(second)) => Err(Diagnostic::error(
            second.span,
            "a tree can have only one foot",
            format!("write {}↓ for a substitution site", second.label),
        )
        .with_related(first.span, "the first foot")),
        (Some(foot), _) if foot.label != root.label => {
            let message = format!("the foot is `{}` but the root is `{}`", foot.label, root.label);
            let hint = format!(
                "a foot has its root's label: write {}*, or put a word that ends in * in quotes",
                root.label
            );
            Err(Diagnostic::error(foot.span, message, hint).with_related(root.span, "the root"))
        }
        (foot, _) => Ok(foot),
    }
}

/// Checks a rule's left side, and says whether it is auxiliary.
pub(super) fn check_source(tree: &Tree<Node>) -> Result<bool, Diagnostic> {
    let root = tree.label(NodeId::ROOT);
    if matches!(root.kind, Kind::Site | Kind::Foot) {
        return Err(Diagnostic::error(
            root.span,
            "this tree has no node of its own",
            format!("give it a root, as in ({} {} b)", root.label, root.marked()),
        ));
    }
    let mut slots = HashMap::default();
    for node in tree
        .nodes()
        .map(|node| tree.label(node))
        .filter(|node| matches!(node.pattern, Pattern::Slot(_)))
    {
        if let Some(first) = slots.insert(&node.label, node.span) {
            let hint = format!("number them: {0}1 and {0}2 both take the words of {0}", node.label);
            return Err(Diagnostic::error(
                node.span,
                format!("the slot `{}` is filled twice", node.label),
                hint,
            )
            .with_related(first, "first filled here"));
        }
    }
    Ok(foot(tree)?.is_some())
}
