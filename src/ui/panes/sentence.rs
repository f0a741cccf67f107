//! The whole sentence as a line of words, each of which leads to its node.

use yew::prelude::*;

use super::ADDRESS_TAG;
use super::widgets::{by_position, tone_class};
use crate::document::Selection;
use crate::draw::{Fold, Line, Word};
use crate::ui::intent::{Inspect, Sender};

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub line: Line,
    pub choosing: Option<bool>,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Sentence(
    Props { line: Line { picture, words }, choosing, send }: &Props,
) -> Html {
    let word = |Word { text, node, drawn_at, tone }: &Word| {
        let onclick = node.map(|(node, identity)| {
            let (picture, send, is_folded) =
                (picture.clone(), send.clone(), *drawn_at != Some(node));
            let choosing = *choosing;
            Callback::from(move |event: MouseEvent| {
                if choosing.is_some_and(|is_choosing| is_choosing || event.shift_key()) {
                    return send.send(Inspect::Choose(node));
                } else if is_folded {
                    send.send(Inspect::Fold(Fold {
                        picture: picture.clone(),
                        identity,
                        is_open: true,
                    }));
                }
                send.send(Inspect::Select(Some(Selection { picture: picture.clone(), node })));
            })
        });
        let tags = drawn_at.map(|index| format!("{ADDRESS_TAG}{picture}:{index}"));
        html!(<><span class={tone_class(*tone)} data-word="" data-tags={tags} {onclick}>{text}</span>{" "}</>)
    };
    html! {
        <p class="sentence" data-sentence="" dir="auto" tabindex="0">{by_position(words.iter().map(word))}</p>
    }
}
