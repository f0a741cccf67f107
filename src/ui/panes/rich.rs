//! A text that may have Markdown and maths. It is shown plain until that has been set.

use wasm_bindgen_futures::{JsFuture, spawn_local};
use yew::prelude::*;

use super::widgets::paragraphs;
use crate::prose::has_marks;
use crate::ui::Host;

/// The HTML of `text`, if it has marks and the code that sets them can be had.
pub(in crate::ui) async fn typeset(text: &str, host: &Host) -> Option<String> {
    JsFuture::from(has_marks(text).then(|| host.markup(text))?).await.ok()?.as_string()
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
    let content = match &*set {
        Some((source, html)) if source == text => Html::from_html_unchecked(html.clone().into()),
        _ => paragraphs(text),
    };
    html!(<div class="rich">{content}</div>)
}
