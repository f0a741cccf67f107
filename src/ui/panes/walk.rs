//! Walking a drawn tree with the arrow keys.

use crate::document::Selection;
use crate::draw::scene::{Handle, Item};

/// The node that a key leads to. The roots of all pictures count as siblings.
pub(super) fn walk<'a>(
    items: &'a [Item],
    selection: Option<&Selection>,
    key: &str,
) -> Option<&'a Handle> {
    let nodes = || items.iter().filter_map(|item| item.node.as_ref());
    let Some(current) = selection.and_then(|selection| nodes().find(|node| node.is(selection)))
    else {
        return nodes()
            .find(|node| node.address.is_some())
            .filter(|_| matches!(key, "ArrowDown" | "Enter"));
    };
    let same_picture = || nodes().filter(|node| node.picture == current.picture);
    let siblings: Vec<&Handle> = nodes()
        .filter(|node| {
            node.parent == current.parent
                && (node.parent.is_none() || node.picture == current.picture)
        })
        .collect();
    let position = siblings.iter().position(|&node| node == current)?;
    let next = match key {
        "ArrowUp" => same_picture().find(|node| Some(node.index) == current.parent),
        "ArrowDown" => same_picture().find(|node| node.parent == Some(current.index)),
        "ArrowLeft" => siblings.get(position.wrapping_sub(1)).copied(),
        "ArrowRight" => siblings.get(position + 1).copied(),
        _ => return None,
    };
    next.or(Some(current))
}

impl Item {
    pub(in crate::ui) fn is(&self, selection: &Selection) -> bool {
        self.node.as_ref().is_some_and(|node| node.is(selection))
    }
}

impl Handle {
    pub(super) fn is(&self, selection: &Selection) -> bool {
        self.index == selection.node && self.picture == selection.picture && self.address.is_some()
    }

    pub(super) fn selection(&self) -> Selection {
        Selection { picture: self.picture.clone(), node: self.index }
    }
}
