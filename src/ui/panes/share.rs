//! A workspace as a link, or as a file where no link would open.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::prose::thousands;
use crate::ui::app::{App, Msg, Saving};
use crate::ui::files;

/// Mail and chat programs cut longer links.
const LONG_LINK: usize = 4_000;
/// A larger workspace takes too long to pack each time that a figure is drawn.
const MOST_PACKED_AHEAD: usize = 50_000;

pub(super) fn share(app: &App) -> Html {
    let (site, workspace) = (app.host.site(), &app.model.workspace);
    let Some(fragment) = &app.chrome.link else { return too_large(app) };
    let link = format!("{site}{fragment}");
    let snippet = format!(
        "<script type=\"module\" src=\"{site}embed.js\"></script>\n<tree-lab src=\"{fragment}\"></tree-lab>"
    );
    let copy = |label: &'static str, text: &String| {
        let (scope, text) = (app.link.clone(), text.clone());
        let onclick = Callback::from(move |_| {
            // Without https there is no clipboard, and the text has to be copied by hand.
            let copying = gloo::utils::window()
                .is_secure_context()
                .then(|| gloo::utils::window().navigator().clipboard().write_text(&text));
            scope.send_future(async move {
                let is_copied = match copying {
                    Some(promise) => wasm_bindgen_futures::JsFuture::from(promise).await.is_ok(),
                    None => false,
                };
                Msg::Arrange(Box::new(move |chrome| {
                    chrome.copied = Some(if is_copied {
                        "Copied."
                    } else {
                        "The browser would not copy it. Select the text and copy it yourself."
                    })
                }))
            });
        });
        html!(<button class={classes!("button", (label == "Copy link").then_some("is-primary"))} {onclick}>{label}</button>)
    };
    let select_all = Callback::from(|event: FocusEvent| {
        event.target_unchecked_into::<HtmlInputElement>().select()
    });
    html! {<>
        <p>{format!("The link holds the whole workspace and opens at step {}. Nothing is sent to a server.", thousands(app.model.position().0 + 1))}</p>
        <div class="field-row"><input readonly=true aria-label="Link" value={link.clone()} onfocus={select_all} />{copy("Copy link", &link)}</div>
        if link.len() > LONG_LINK { <p class="is-bad">{format!("This link has {} characters, and mail or chat programs may cut it. A saved file is safer.", thousands(link.len()))}</p> }
        if !workspace.answer.is_empty() { <p>{"The model answer is in the link too, where a determined student can find it."}</p> }
        <h3>{"A live figure for your own page"}</h3>
        <div class="field-row"><textarea readonly=true rows="3" aria-label="Embedding code" value={snippet.clone()} />{copy("Copy code", &snippet)}</div>
        <p role="status">{app.chrome.copied}</p>
    </>}
}

fn too_large(app: &App) -> Html {
    let name = files::name(&app.model.workspace.title, "treelab");
    let onclick = app.on(|| Msg::Saving(Saving::Download));
    html! {<>
        <p>{"This workspace is too large for a link: some browsers would not open it. Send its file instead, which opens when it is dropped on Treelab."}</p>
        <div class="buttons"><button class="button is-primary" {onclick}>{"Download the file"}</button></div>
        <h3>{"A live figure for your own page"}</h3>
        <p>{"Put the file beside your page, and write "}<code>{format!("<tree-lab src=\"{name}\">")}</code>{" with the script "}<code>{app.host.site()}{"embed.js"}</code>{"."}</p>
    </>}
}

/// Takes the reader from an embedded figure to the whole page.
pub(super) fn way_out(app: &App) -> Html {
    let (site, workspace) = (app.host.site(), &app.model.workspace);
    if workspace.size() <= MOST_PACKED_AHEAD {
        let href = site + &workspace.to_link();
        return html!(<a class="way-out" {href} target="_blank" rel="noopener">{"Open in Treelab"}</a>);
    }
    let onclick = app.on(|| Msg::Saving(Saving::TakeAlong));
    html!(<button class="way-out" {onclick}>{"Open in Treelab"}</button>)
}
