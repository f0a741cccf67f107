//! Folding and unfolding nodes on the canvas, by pointer and by keyboard.

use yew::prelude::*;

use super::camera::Camera;
use super::canvas::Props;
use super::widgets::{Icon, icon};
use crate::document::Selection;
use crate::draw::Fold;
use crate::draw::scene::{Folding, Handle, Point};
use crate::session::protocol::View;
use crate::ui::intent::{Inspect, Sender};

/// From the middle of a label to its lower edge.
const BELOW_LABEL: f32 = 12.5;

fn find<'a>(view: &'a View, node: &Selection) -> Option<(Point, &'a Handle)> {
    let mut handles = view.scene.items.iter().filter_map(|it| Some((it.at, it.node.as_ref()?)));
    handles.find(|(_, it)| it.index == node.node && it.picture == node.picture)
}

/// Where a node or a stand-in is, and its handle.
pub(super) fn item<'a>(props: &'a Props, node: &Selection) -> Option<(Point, &'a Handle)> {
    find(props.view.as_ref()?, node)
}

fn toggled(node: &Handle) -> Inspect {
    let is_open = node.folding == Folding::Folded;
    Inspect::Fold(Fold { picture: node.picture.clone(), identity: node.identity, is_open })
}

/// A click selects a node and unfolds it. On the node that is selected already, it folds it.
pub(super) fn click(props: &Props, node: Option<Selection>) {
    let is_selected = node == props.selection;
    match node.as_ref().and_then(|node| item(props, node)).map(|it| (it.1, it.1.folding)) {
        Some((node, Folding::Folded)) => props.send.send(toggled(node)),
        Some((node, Folding::Open)) if is_selected => props.send.send(toggled(node)),
        _ => {}
    }
    if !is_selected {
        props.send.send(Inspect::Select(node));
    }
}

/// Says whether the key folded or unfolded the selected node.
pub(super) fn press(
    key: &str,
    view: Option<&View>,
    selected: Option<&Selection>,
    send: &Sender,
) -> bool {
    let Some((_, node)) = view.zip(selected).and_then(|(view, it)| find(view, it)) else {
        return false;
    };
    let toggles = matches!(
        (key, node.folding),
        ("Enter", Folding::Open) | ("Enter" | "ArrowDown", Folding::Folded)
    );
    if toggles {
        send.send(toggled(node));
    }
    toggles
}

/// The small button under an open node that folds it.
pub(super) fn handle(props: &Props, node: &Selection, Camera { origin, scale }: Camera) -> Html {
    let Some(((x, y), node)) = item(props, node).filter(|it| it.1.folding == Folding::Open) else {
        return Html::default();
    };
    let (left, top) = (origin.0 + x * scale, origin.1 + (y + BELOW_LABEL) * scale);
    // A selected node is never folded away, so the selection moves up.
    let (send, selection, fold) = (props.send.clone(), node.selection(), toggled(node));
    let onclick = Callback::from(move |_| {
        send.send(fold.clone());
        send.send(Inspect::Select(Some(selection.clone())));
    });
    let style = format!("left:{}px;top:{}px", left as i32, top as i32);
    html! {
        <div class="fold-layer">
            <button class="fold-handle" aria-label="Fold" title="Fold" tabindex="-1" {style}
                {onclick}>{icon(Icon::Minus)}</button>
        </div>
    }
}
