//! Annotations, stacks and results in the paper's notation and in words.

use crate::contract::quotable;
use crate::gncn::{Below, Item, Parser, Role, StackId, State};
use crate::prose::{shortened, thousands};
use crate::tree::{NodeId, Tree};

pub(super) fn label_of(tree: &Tree, node: NodeId) -> String {
    quotable(tree.label(node), 32)
}

/// A node with its children, as in `(A A b)`.
pub(super) fn local_tree(tree: &Tree, node: NodeId) -> String {
    let children: Vec<&str> =
        tree.children(node).iter().take(12).map(|&child| tree.label(child).as_str()).collect();
    if children.is_empty() {
        tree.label(node).to_string()
    } else {
        format!("({} {})", label_of(tree, node), shortened(&children.join(" "), 50))
    }
}

/// The top of a stack, from the top down. `finished` names a finished tree at its bottom.
pub(super) fn stack_names(
    parser: &Parser,
    mut stack: StackId,
    most: usize,
    finished: &str,
) -> Vec<String> {
    let mut names = Vec::new();
    while let Some((role, below)) = parser.stacks.pop(stack) {
        let depth = parser.stacks.depth(stack);
        if names.len() + 1 >= most && depth > 1 {
            names.push(if depth == u32::MAX {
                "…".into()
            } else {
                format!("{} more", thousands(depth))
            });
            break;
        }
        names.push(match role {
            Role::Finished => finished.into(),
            Role::Unfinished(piece) => parser.grammar.piece_name(piece),
        });
        match below {
            Below::Stack(rest) => stack = rest,
            Below::Fork(_) => {
                names.push("one of several".into());
                break;
            }
        }
    }
    names
}

/// A state's items by type, with what each costs above the least.
pub(super) fn state_in_words(parser: &Parser, state: &State) -> String {
    let item_in_words = |item: &Item| {
        let (closed, open) = match item.role {
            Role::Finished if item.stack == StackId::EMPTY => ("sub".into(), "both".into()),
            role => {
                let head = if let Role::Unfinished(piece) = role {
                    parser.grammar.piece_name(piece)
                } else {
                    "both".into()
                };
                let mut names = vec![head];
                names.extend(stack_names(parser, item.stack, 5, "both"));
                (names.join("+") + "/NA", names.join("+"))
            }
        };
        match item.least_open {
            None => format!("{closed} @{}", item.least),
            Some(cost) if cost == item.least => format!("{open} @{cost}"),
            Some(cost) => format!("{closed} @{}, {open} @{cost}", item.least),
        }
    };
    let mut items: Vec<String> = state.items.iter().take(8).map(item_in_words).collect();
    items.extend((state.items.len() > 8).then(|| "…".into()));
    items.extend(state.is_leaf.then(|| "none".into()));
    if items.is_empty() { "∅".into() } else { items.join(", ") }
}
