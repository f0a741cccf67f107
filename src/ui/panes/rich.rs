//! A text that may have Markdown and maths. It is shown plain until that has been set.

use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::Element;
use yew::prelude::*;

use super::widgets::{all_in, paragraphs};
use crate::prose::has_marks;
use crate::ui::Host;

/// The HTML of `text`, if it has marks and the code that sets them can be had.
pub(in crate::ui) async fn typeset(text: &str, host: &Host) -> Option<String> {
    JsFuture::from(has_marks(text).then(|| host.markup(text))?).await.ok()?.as_string()
}

/// A table of cases cannot be broken into lines, and a class cannot scroll it.
fn shrink_wide_maths(text: &NodeRef) {
    for formula in all_in(text, "math") {
        let room = text.cast::<Element>().map_or(0.0, |text| f64::from(text.client_width()));
        let scale = 0.95 * room / formula.get_bounding_client_rect().width();
        if room > 0.0 && scale < 1.0 {
            let percent = (110.0 * scale).max(55.0) as u32;
            _ = formula.set_attribute("style", &format!("font-size: {percent}%"));
        }
    }
}

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub text: String,
    pub host: Host,
}

#[component]
pub(in crate::ui) fn Rich(Props { text, host }: &Props) -> Html {
    let set = use_state(|| None::<(String, String)>);
    use_effect_with(text.clone(), {
        let (set, host) = (set.setter(), host.clone());
        move |text: &String| {
            let text = text.clone();
            spawn_local(async move {
                if let Some(html) = typeset(&text, &host).await {
                    set.set(Some((text, html)));
                }
            });
        }
    });
    let node = use_node_ref();
    use_effect_with((*set).clone(), {
        let node = node.clone();
        move |_| shrink_wide_maths(&node)
    });
    let content = match &*set {
        Some((source, html)) if source == text => Html::from_html_unchecked(html.clone().into()),
        _ => paragraphs(text),
    };
    html!(<div class="rich" ref={node}>{content}</div>)
}
