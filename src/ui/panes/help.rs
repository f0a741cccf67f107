//! The bench's notation on one screen, with live examples.

use yew::prelude::*;

use super::widgets::{prose, value_of};
use crate::contract::Help;
use crate::document::Editor;
use crate::ui::app::{App, Document, Msg};

const EVERY_BENCH: &[Help] = &[
    Help::new(
        "(S (NP she) runs)",
        "A tree. `S(NP(she) runs)`, `[S [NP she] runs]` and CoNLL-U work too.",
    ),
    Help::new("← → Home End Space", "Step through the run, or play it."),
    Help::new(
        "↓ ↑ ← → Esc",
        "In the figure: enter the tree, walk it, leave it. + and − zoom, 0 fits, Shift and arrows pan.",
    ),
];

pub(super) fn help(app: &App) -> Html {
    let (info, query) = (app.model.info(), app.chrome.help_query.to_lowercase());
    let matches = |(_, help): &(usize, &Help)| {
        query.split_whitespace().all(|word| {
            help.form.to_lowercase().contains(word) || help.meaning.to_lowercase().contains(word)
        })
    };
    let row = |(i, help): (usize, &Help)| {
        let text = |wanted| {
            help.example
                .iter()
                .find(|(editor, _)| *editor == wanted)
                .map(|(_, text)| text.lines().collect::<Vec<_>>().join("; "))
        };
        let example = help.workspace(info.id).map(|workspace| {
            html! {<>
                <span class="help-example" title={text(Editor::Rules)}>
                    if let Some(input) = text(Editor::Input) { <code>{input}</code>{" → "} }
                    <span data-help-result="">{app.chrome.help_results.get(i).map(|result| prose(result))}</span>
                </span>
                <button class="button" aria-label={format!("Try {}", help.form)} onclick={app.on(move || Msg::Document(Document::Visit(Box::new(workspace.clone()))))}>{"Try"}</button>
            </>}
        });
        html!(<li><code class="help-form">{help.form}</code><span>{prose(help.meaning)}</span>{example}</li>)
    };
    let rows: Vec<Html> =
        info.help.iter().chain(EVERY_BENCH).enumerate().filter(matches).map(row).collect();
    let oninput = app.link.callback(|event: InputEvent| {
        Msg::Arrange(Box::new(move |chrome| chrome.help_query = value_of(&event)))
    });
    html! {<>
        <div class="help-head">
            <p><b>{info.name}{". "}</b>{info.question}{" "}<span class="is-faded">{info.credit}</span></p>
            <input type="search" aria-label="Search the notation" placeholder="Search" value={app.chrome.help_query.clone()} {oninput} />
        </div>
        if rows.is_empty() { <p class="is-faded">{"Nothing in the notation matches that."}</p> }
        <ul class="help">{rows}</ul>
    </>}
}
