//! The canvas's items, with those that arrive or leave between two steps marked for the styles to animate.

use std::rc::Rc;

use yew::prelude::*;

use super::scene::{Shapes, group};
use crate::collections::HashMap;
use crate::draw::scene::{Item, number};
use crate::workspace::Selection;
use crate::workspace::protocol::View;

/// Equal only to itself, so that panning never compares two scenes.
#[derive(Clone)]
pub(super) struct Same(pub Rc<View>);

impl PartialEq for Same {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(PartialEq, Properties)]
pub(super) struct ItemsProps {
    pub view: Same,
    pub before: Option<Same>,
    pub selection: Option<Selection>,
}

#[component]
pub(super) fn Items(ItemsProps { view, before, selection }: &ItemsProps) -> Html {
    let earlier: HashMap<&str, &Item> = before
        .iter()
        .flat_map(|before| &before.0.scene.items)
        .map(|item| (item.key.as_str(), item))
        .collect();
    let earlier_item = |key: &str| earlier.get(key).copied();
    let mut gone = earlier.clone();
    view.0.scene.items.iter().for_each(|item| _ = gone.remove(item.key.as_str()));
    let mut drawn: Vec<(&Item, bool)> = view
        .0
        .scene
        .items
        .iter()
        .map(|item| (item, false))
        .chain(gone.into_values().map(|item| (item, true)))
        .collect();
    // An element that changes its place in the DOM does not glide, so the order depends on the keys alone.
    drawn.sort_unstable_by_key(|(item, _)| (item.layer, &item.key));

    let draw = |(item, is_gone): (&Item, bool)| {
        let is_new = before.is_some() && earlier_item(&item.key).is_none();
        let node = item.node.as_ref().filter(|_| !is_gone);
        let is_selected =
            node.zip(selection.as_ref()).is_some_and(|(node, selection)| node.is(selection));
        let classes = [
            (is_gone, "is-gone "),
            (is_new, "is-new "),
            (node.is_some(), "node "),
            (is_selected, "is-selected"),
        ];
        let mut style =
            format!("--treelab-x:{}px;--treelab-y:{}px", number(item.at.0), number(item.at.1));
        if is_new {
            let (x, y) = item.born_from.as_deref().and_then(earlier_item).unwrap_or(item).at;
            style += &format!(";--from-x:{}px;--from-y:{}px", number(x), number(y));
        }
        let mut attributes = vec![
            ("class", classes.iter().filter(|class| class.0).map(|class| class.1).collect()),
            ("style", style),
        ];
        if let Some(node) = node {
            attributes.extend([
                ("data-picture", node.picture.clone()),
                ("data-index", node.index.to_string()),
            ]);
            attributes.extend(node.address.clone().map(|address| ("data-node", address)));
            attributes.extend(node.group.clone().map(|group| ("data-group", group)));
        }
        let mut group = group(item, attributes);
        group.add_child(html!(<Shapes shapes={item.shapes.clone()} />));
        group.key = Some(format!("{}{}", item.layer as u8, item.key).into());
        Html::from(group)
    };
    drawn.into_iter().map(draw).collect()
}
