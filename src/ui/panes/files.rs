//! The row of an editor's files, and the way to choose files.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::widgets::{Icon, icon};
use crate::document::Editor;
use crate::ui::disk::{self, Unpicked};
use crate::ui::files;
use crate::ui::intent::{Filing, Sender, Target};

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub editor: Editor,
    pub title: &'static str,
    pub names: Vec<String>,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Files(Props { editor, title, names, send }: &Props) -> Html {
    let file = |name: &String| {
        let (go_to, close) = (Filing::GoTo(name.clone()), Filing::Close(name.clone()));
        let closing = format!("Close {name}");
        html! {
            <li data-file={name.clone()}>
                <button title={format!("Go to the start of {name}")} onclick={send.on(go_to)}>
                    {name}
                </button>
                if names.len() > 1 {
                    <button aria-label={closing.clone()} title={closing} onclick={send.on(close)}>
                        {icon(Icon::Close)}
                    </button>
                }
            </li>
        }
    };
    let adding = format!("Add files to {title}");
    html! {
        <div class="files" hidden={names.is_empty()}>
            if !names.is_empty() {
                <ul>for name in names { {file(name)} }</ul>
                <label class="button is-icon file" title={adding.clone()}>
                    {icon(Icon::Plus)}{chooser(send, Target::After(*editor), Some(adding))}
                </label>
            }
        </div>
    }
}

/// A file input, which gives way to the picker whose files can be written again.
pub(super) fn chooser(send: &Sender, target: Target, label: Option<String>) -> Html {
    let (on_list, on_handles) = (send.clone(), send.clone());
    let onchange = Callback::from(move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        if let Some(list) = input.files().filter(|list| list.length() > 0) {
            on_list.later(files::open(&list, Vec::new(), target));
            // Otherwise choosing the same file again would be no change.
            input.set_value("");
        }
    });
    let onclick = Callback::from(move |event: MouseEvent| {
        let Some(picking) = disk::pick() else { return };
        event.prevent_default();
        let (input, send) = (event.target_unchecked_into::<HtmlInputElement>(), on_handles.clone());
        wasm_bindgen_futures::spawn_local(async move {
            match picking.await {
                Ok(handles) => send.send(files::open_handles(handles, target).await),
                Err(Unpicked::Barred) => input.click(),
                Err(Unpicked::Cancelled) => {}
            }
        });
    });
    html!(<input type="file" multiple=true aria-label={label} {onchange} {onclick} />)
}
