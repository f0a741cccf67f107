//! A text that may have Markdown and maths. It is shown plain until that has been set.

use wasm_bindgen_futures::{JsFuture, spawn_local};
use yew::prelude::*;

use super::widgets::paragraphs;
use crate::prose::code_spans;
use crate::ui::Host;

/// Most texts have none, and then nothing is downloaded.
fn has_marks(text: &str) -> bool {
    let starts_block = |line: &str| {
        let rest = line.trim_start().trim_start_matches(|c: char| c.is_ascii_digit());
        ["- ", "* ", ". ", "#", "> ", "|", "```"].iter().any(|mark| rest.starts_with(mark))
    };
    let plain = String::from_iter(code_spans(text).into_iter().filter(|it| !it.1).map(|it| it.0));
    let is_paired = |mark: char| plain.matches(mark).count() > 1;
    ['*', '$', '_'].into_iter().any(is_paired)
        || plain.contains("](")
        || plain.contains("<http")
        || text.lines().any(starts_block)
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
            if has_marks(text) {
                let (text, setting) = (text.clone(), JsFuture::from(host.markup(text)));
                spawn_local(async move {
                    set.set(setting.await.ok().and_then(|html| Some((text, html.as_string()?))))
                });
            }
        }
    });
    let content = match &*set {
        Some((source, html)) if source == text => Html::from_html_unchecked(html.clone().into()),
        _ => paragraphs(text),
    };
    html!(<div class="rich">{content}</div>)
}
