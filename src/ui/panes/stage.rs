//! What stands over the canvas: the result in words with the bench's controls, the banner, and the
//! other ways to see a figure.

use std::rc::Rc;

use yew::prelude::*;

use super::controls::control;
use super::definitions::defined;
use super::widgets::{button, prose, switch, tone_class};
use crate::contract::{ARCS, Action, Control, Field};
use crate::draw::Tone;
use crate::draw::scene::Folding;
use crate::prose::shortened;
use crate::session::protocol::View;
use crate::ui::intent::{Inspect, Run, Sender};

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct ToolbarProps {
    pub summary: Option<(Tone, String)>,
    pub controls: Vec<Control>,
    pub children: Html,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Toolbar(
    ToolbarProps { summary, controls, children, send }: &ToolbarProps,
) -> Html {
    let has_two_rows = controls.iter().any(|control| !matches!(control.field, Field::Toggle(_)));
    let class = classes!("summary", summary.as_ref().and_then(|(tone, _)| tone_class(*tone)));
    html! {
        <div class={classes!("toolbar", has_two_rows.then_some("has-two-rows"))}>
            <p {class} data-summary="" role="status">
                if let Some((_, text)) = summary { {defined(text)} }
            </p>
            <div class="controls">
                for it in controls { {control(send, it)} }
                {children.clone()}
            </div>
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct AsideProps {
    pub input: String,
    pub can_be_added: bool,
    pub send: Sender,
}

/// Says that the picture is of an input which is in no editor.
#[component]
pub(in crate::ui) fn Aside(AsideProps { input, can_be_added, send }: &AsideProps) -> Html {
    html! {
        <div class="aside buttons" data-aside="">
            <p>{"Shown beside your inputs: "}<code>{shortened(input, 160)}</code></p>
            if *can_be_added { {button("Add to my inputs", send.on(Action::AddInput(input.clone())))} }
            {button("Back to my inputs", send.on(Inspect::LeaveAside))}
        </div>
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::ui) enum BannerKind {
    Paused,
    /// With the share that is done, or 0 if that is not known.
    Busy(f64),
    Halted,
}

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct BannerProps {
    pub text: String,
    pub kind: BannerKind,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Banner(BannerProps { text, kind, send }: &BannerProps) -> Html {
    let BannerKind::Busy(share) = *kind else {
        return html! {
            <div class="banner" data-banner="">
                <p>{prose(text)}</p>
                if *kind == BannerKind::Paused { {button("Run again", send.on(Run::Resume))} }
            </div>
        };
    };
    let value = (share > 0.0).then(|| ((share * 100.0) as u32).to_string());
    html! {
        <div class="banner is-busy" key="busy">
            <p>{text}</p>
            <progress max="100" {value} aria-label="Progress" />
            {button("Stop", send.on(Run::Stop))}
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct ViewsProps {
    pub view: Option<Rc<View>>,
    pub is_unfolded: bool,
    pub has_earlier_result: bool,
    pub send: Sender,
}

/// Each is offered only where it would show something else.
#[component]
pub(in crate::ui) fn Views(
    ViewsProps { view, is_unfolded, has_earlier_result, send }: &ViewsProps,
) -> Html {
    let Some(view) = view else { return Html::default() };
    let has_triangles = view.scene.handles().any(|node| node.folding == Folding::Folded);
    let can_unfold = *is_unfolded || has_triangles && !view.is_partial;
    let can_compare =
        !view.hides_result && (view.compares || view.has_rival || *has_earlier_result);
    let has_gaps = view
        .scene
        .handles()
        .any(|handle| handle.folding == Folding::Folded && handle.address.is_none());
    let comparison = if view.has_rival { "Against the best" } else { "Old against new" };
    html!(if can_unfold || can_compare || view.arcs.is_some() {
        <div class="views">
            if let Some(is_on) = view.arcs {
                {switch(ARCS.declaration.label.into(), is_on, send.on(if is_on { ARCS.set(false) } else { ARCS.unset() }))}
            }
            if can_compare {
                {switch(comparison.into(), view.compares, send.on(Inspect::Compare(!view.compares)))}
            }
            if can_unfold {
                {switch("Unfold all".into(), *is_unfolded, send.on(Inspect::UnfoldAll(!is_unfolded)))}
            }
            if has_gaps { <p>{"Dashed lines pass over folded nodes."}</p> }
        </div>
    })
}
