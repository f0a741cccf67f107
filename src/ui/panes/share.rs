//! A workspace as a link, or as a file where no link would open.

use std::rc::Rc;

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::prose::thousands;
use crate::ui::files;
use crate::ui::intent::{Arrange, Keep, Sender};

/// Mail and chat programs cut longer links.
const LONG_LINK: usize = 4_000;
const TOO_LARGE: &str = "This workspace is too large for a link: some browsers would not open it. \
    Send its file instead, to be chosen under Open or dropped on the page.";

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    /// The address of the site's folder.
    pub site: String,
    /// `None` if the link would be too long to open.
    pub fragment: Option<Rc<str>>,
    pub title: String,
    pub step: usize,
    /// Whether the link has the model answer, if there is one.
    pub with_answer: Option<bool>,
    /// The address that adds it to the worksheet, if it is an exercise.
    pub for_sheet: Option<String>,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Share(props: &Props) -> Html {
    let copied = use_state(|| "");
    let Props { site, fragment: Some(fragment), step, with_answer, for_sheet, send, .. } = props
    else {
        return as_file(props);
    };
    let link = format!("{site}{fragment}");
    let snippet = format!(
        "<script type=\"module\" src=\"{site}embed.js\"></script>\n<tree-lab src=\"{fragment}\"></tree-lab>"
    );
    let copy = |text: &String| {
        let (text, copied) = (text.clone(), copied.setter());
        Callback::from(move |_| copy(&text, copied.clone()))
    };
    let onfocus = Callback::from(|event: FocusEvent| {
        event.target_unchecked_into::<HtmlInputElement>().select()
    });
    html! {<>
        <p>
            {"The link holds the whole workspace and opens at step "}{thousands(step + 1)}
            {". Nothing is sent to a server."}
        </p>
        <div class="field-row">
            <input readonly=true aria-label="Link" value={link.clone()} {onfocus} />
            <button class="button is-primary" onclick={copy(&link)}>{"Copy link"}</button>
        </div>
        if link.len() > LONG_LINK {
            <p class="is-bad">
                {"This link has "}{thousands(link.len())}
                {" characters, and mail or chat programs may cut it. A saved file is safer."}
            </p>
        }
        if let Some(with_answer) = *with_answer {
            <label class="check">
                <input type="checkbox" checked={with_answer} onchange={send.on(Arrange::ShareAnswer(!with_answer))} />
                {"Include the model answer, so that students can check theirs. A determined student can find it."}
            </label>
        }
        if let Some(href) = for_sheet.clone() {
            <div class="buttons"><a class="button" {href}>{"Add to my worksheet"}</a></div>
        }
        <h3>{"A live figure for your own page"}</h3>
        <div class="field-row">
            <textarea readonly=true rows="3" aria-label="Embedding code" value={snippet.clone()} />
            <button class="button" onclick={copy(&snippet)}>{"Copy code"}</button>
        </div>
        <p role="status">{*copied}</p>
    </>}
}

pub(in crate::ui) fn copy(text: &str, outcome: UseStateSetter<&'static str>) {
    const REFUSED: &str = "The browser would not copy it. Select the text and copy it yourself.";
    let window = gloo::utils::window();
    // Without https there is no clipboard.
    if !window.is_secure_context() {
        return outcome.set(REFUSED);
    }
    let copying =
        wasm_bindgen_futures::JsFuture::from(window.navigator().clipboard().write_text(text));
    wasm_bindgen_futures::spawn_local(async move {
        outcome.set(if copying.await.is_ok() { "Copied." } else { REFUSED });
    });
}

fn as_file(Props { site, title, send, .. }: &Props) -> Html {
    let element = format!("<tree-lab src=\"{}\">", files::name(title, "treelab"));
    html! {<>
        <p>{TOO_LARGE}</p>
        <div class="buttons">
            <button class="button is-primary" onclick={send.on(Keep::Download)}>
                {"Download the file"}
            </button>
        </div>
        <h3>{"A live figure for your own page"}</h3>
        <p>
            {"Put the file beside your page, and write "}<code>{element}</code>
            {" with the script "}<code>{site}{"embed.js"}</code>{"."}
        </p>
    </>}
}

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct WayOutProps {
    /// Without one, the link is made at the click.
    pub href: Option<String>,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn WayOut(WayOutProps { href, send }: &WayOutProps) -> Html {
    const LABEL: &str = "Open in Treelab";
    match href.clone() {
        Some(href) => html!(<a class="way-out" {href} target="_blank" rel="noopener">{LABEL}</a>),
        None => html!(<button class="way-out" onclick={send.on(Keep::TakeAlong)}>{LABEL}</button>),
    }
}
