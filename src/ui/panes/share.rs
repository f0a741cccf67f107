//! A workspace as a link, or as a file where no link would open.

use std::rc::Rc;

use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::reviews::{findings, use_reviews};
use crate::document::Workspace;
use crate::prose::thousands;
use crate::ui::intent::{Keep, Sender};
use crate::ui::{Host, files};

/// Mail and chat programs cut longer links.
const LONG_LINK: usize = 4_000;
const TOO_LARGE: &str = "This workspace is too large for a link: some browsers would not open it. \
    Send its file instead, to be chosen under Open or dropped on the page.";

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub workspace: Rc<Workspace>,
    pub step: usize,
    pub host: Host,
}

#[component]
pub(in crate::ui) fn Share(Props { workspace, step, host }: &Props) -> Html {
    let (with_answer, copied) = (use_state(|| false), use_state(|| ""));
    let review = use_reviews(vec![(**workspace).clone()], host).pop().flatten();
    let shared = workspace.for_students(review.as_ref(), *with_answer);
    let fragment = use_memo(shared.clone(), |shared| shared.as_ref()?.to_safe_link());
    let (site, checked) = (host.site(), *with_answer);
    let for_teachers = html! {<>
        if !workspace.answer.is_empty() {
            <label class="check">
                <input type="checkbox" {checked} onchange={move |_| with_answer.set(!checked)} />
                {"Include the model answer, so that students can check theirs. A determined student can find it."}
            </label>
        }
        {findings(review.as_ref(), Html::default())}
        if workspace.is_exercise() && fragment.is_some() {
            <h3>{"Several exercises in one link"}</h3>
            <div class="buttons">
                <a class="button" href={format!("sheet.html{}", workspace.to_link())}>{"Add to my worksheet"}</a>
            </div>
        }
    </>};
    let Some(fragment) = &*fragment else {
        return match shared {
            Some(shared) => as_file(shared, &site, for_teachers),
            None => html!(<p class="is-faded" aria-busy="true">{"Checking the exercise…"}</p>),
        };
    };
    let link = format!("{site}{fragment}");
    // The link inside is shown wherever the script cannot run, as in some sandboxed frames.
    let snippet = format!(
        "<script type=\"module\" src=\"{site}embed.js\"></script>\n\
         <tree-lab src=\"{fragment}\"><a href=\"{link}\">Open this figure in Treelab</a></tree-lab>"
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
            {"The link holds the "}{if checked || workspace.answer.is_empty() { "whole workspace" } else { "workspace without its model answer," }}
            {" and opens at step "}{thousands(step + 1)}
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
        {for_teachers}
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

fn as_file(shared: Workspace, site: &str, for_teachers: Html) -> Html {
    let element = format!("<tree-lab src=\"{}\">", files::name(&shared.title, "treelab"));
    html! {<>
        <p>{TOO_LARGE}</p>
        <div class="buttons">
            <button class="button is-primary" onclick={move |_| files::download_workspace(&shared)}>
                {"Download the file"}
            </button>
        </div>
        {for_teachers}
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
