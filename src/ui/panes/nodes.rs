//! What a node on the canvas offers: to be folded or unfolded, and the name of its rule.

use yew::prelude::*;

use super::camera::Camera;
use super::canvas::Props;
use super::widgets::{Icon, icon, prose};
use crate::document::Selection;
use crate::draw::scene::{Folding, Handle, Item};
use crate::draw::{Fold, Tags};
use crate::prose::shortened;
use crate::session::protocol::View;
use crate::ui::intent::{Inspect, Sender};

/// From the middle of a label to its lower edge.
const BELOW_LABEL: f32 = 12.5;

/// A node or a stand-in, with its handle.
fn find<'a>(view: Option<&'a View>, node: &Selection) -> Option<(&'a Item, &'a Handle)> {
    let mut handles = view?.scene.items.iter().filter_map(|item| Some((item, item.node.as_ref()?)));
    handles.find(|(_, handle)| handle.index == node.node && handle.picture == node.picture)
}

fn toggled(node: &Handle) -> Inspect {
    let is_open = node.folding == Folding::Folded;
    Inspect::Fold(Fold { picture: node.picture.clone(), identity: node.identity, is_open })
}

/// What choosing `node` sends, if the reader is choosing nodes or `starts` to.
fn choice(view: Option<&View>, node: &Selection, starts: bool) -> Option<Inspect> {
    let (_, handle) = find(view, node).filter(|_| node.picture == "input")?;
    let is_meant = (view?.choosing? || starts) && handle.folding != Folding::Folded;
    is_meant.then_some(Inspect::Choose(node.node))
}

/// A click selects a node and unfolds it. On the node that is selected already, it folds it.
pub(super) fn click(props: &Props, node: Option<Selection>, has_shift: bool) {
    if let Some(choice) =
        node.as_ref().and_then(|node| choice(props.view.as_deref(), node, has_shift))
    {
        return props.send.send(choice);
    }
    let is_selected = node == props.selection;
    match node
        .as_ref()
        .and_then(|node| find(props.view.as_deref(), node))
        .map(|(_, node)| (node, node.folding))
    {
        Some((node, Folding::Folded)) => props.send.send(toggled(node)),
        Some((node, Folding::Open)) if is_selected => props.send.send(toggled(node)),
        _ => {}
    }
    if !is_selected {
        props.send.send(Inspect::Select(node));
    }
}

/// Says whether the key chose, folded or unfolded the selected node.
pub(super) fn press(
    key: &str,
    view: Option<&View>,
    selected: Option<&Selection>,
    send: &Sender,
) -> bool {
    let Some((_, node)) = selected.and_then(|selection| find(view, selection)) else {
        return false;
    };
    if let Some(choice) = choice(view, &node.selection(), false).filter(|_| key == "Enter") {
        send.send(choice);
        return true;
    }
    let toggles = matches!(
        (key, node.folding),
        ("Enter", Folding::Open) | ("Enter" | "ArrowDown", Folding::Folded)
    );
    if toggles {
        send.send(toggled(node));
    }
    toggles
}

/// A place for an element over the canvas, at a node's label or some way below it.
fn place(item: &Item, below: f32, Camera { origin, scale }: Camera) -> String {
    let (left, top) = (origin.0 + item.at.0 * scale, origin.1 + (item.at.1 + below) * scale);
    format!("--left:{}px;top:{}px", left as i32, top as i32)
}

/// The small button under an open node that folds it.
pub(super) fn fold_button(props: &Props, node: &Selection, camera: Camera) -> Option<Html> {
    let (item, node) =
        find(props.view.as_deref(), node).filter(|&(_, node)| node.folding == Folding::Open)?;
    // A selected node is never folded away, so the selection moves up.
    let (send, selection, fold) = (props.send.clone(), node.selection(), toggled(node));
    let onclick = Callback::from(move |_| {
        send.send(fold.clone());
        send.send(Inspect::Select(Some(selection.clone())));
    });
    let style = place(item, BELOW_LABEL, camera);
    Some(html! {
        <button class="fold-handle" aria-label="Fold" title="Fold" tabindex="-1" {style} {onclick}>
            {icon(Icon::Minus)}
        </button>
    })
}

/// Over a node, the rule that made or read it. A group's tab has that already.
pub(super) fn rule_name(props: &Props, node: &Selection, camera: Camera) -> Option<Html> {
    let view = props.view.as_deref().filter(|view| !view.hides_result)?;
    let (item, _) = find(Some(view), node).filter(|&(_, node)| node.group.is_none())?;
    let name = |rule| {
        view.rule_names
            .iter()
            .find(|&&(number, _)| number == rule)
            .map(|(_, name)| shortened(name, 60))
    };
    let names = Vec::from_iter(Tags::rules_in(item.tags.as_str()).take(2).filter_map(name));
    let style = place(item, -BELOW_LABEL, camera);
    (!names.is_empty()).then(
        || html!(<p class="rule-name" data-rule-name="" {style}>{prose(&names.join("; "))}</p>),
    )
}
