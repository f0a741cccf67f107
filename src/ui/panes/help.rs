//! The bench's notation on one screen, with live examples.

use std::rc::Rc;

use yew::prelude::*;

use super::definitions::Terms;
use super::scene::thumbnail;
use super::widgets::{prose, value_of};
use crate::contract::glossary::Term;
use crate::contract::{Help as HelpEntry, Info, SHELL};
use crate::document::Editor;
use crate::prose::capitalized;
use crate::ui::intent::{Open, Sender};

const EVERY_BENCH: &[HelpEntry] = &[
    HelpEntry::new(
        "(S (NP she) runs)",
        "A tree. `S(NP(she) runs)`, `[S [NP she] runs]` and CoNLL-U work too.",
    ),
    HelpEntry::new("← → Home End Space", "Step through the run, or play it."),
    HelpEntry::new(
        "↓ ↑ ← → Esc",
        "In the figure: enter the tree, walk it, leave it. + and − zoom, 0 fits, Shift and arrows pan.",
    ),
    HelpEntry::new(
        "△",
        "In a long tree a triangle is a folded phrase, and dashed lines pass over folded nodes. Click to unfold; click a selected node to fold.",
    ),
    HelpEntry::new(
        "Ctrl+F  Ctrl+H  Ctrl+G",
        "In an editor: find, replace, go to a line. On a Mac: ⌘F, ⌥⌘F, ⌥⌘G.",
    ),
    HelpEntry::new(
        "Ctrl+Space  Ctrl+/  F12",
        "Complete a name (Tab takes it), toggle a comment, go to a definition. Ctrl or ⌘ and a click goes there too.",
    ),
];

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub info: &'static Info,
    /// What each entry's example gives, once the engine has said.
    pub results: Rc<[String]>,
    pub terms: Terms,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Help(props: &Props) -> Html {
    let (info, query) = (props.info, use_state(String::new));
    let words = query.to_lowercase();
    let is_found = |form: &str, meaning: &str| {
        let text = format!("{form} {meaning}").to_lowercase();
        words.split_whitespace().all(|word| text.contains(word))
    };
    let entries: Vec<Html> = (info.help.iter().chain(EVERY_BENCH).enumerate())
        .filter(|(_, help)| is_found(help.form, help.meaning))
        .map(|(i, help)| row(help.form, help.meaning, example(props, help, i)))
        .collect();
    let settings: Vec<Html> = (info.settings.iter().chain(SHELL))
        .filter(|setting| is_found(&setting.form(), setting.meaning))
        .map(|setting| row(&setting.form(), setting.meaning, Html::default()))
        .collect();
    let found = props.terms.0.iter().filter(|term| is_found(&term.forms.join(" "), &term.meaning));
    let (named, others): (Vec<_>, Vec<_>) =
        found.partition(|term| is_found(&term.forms.join(" "), ""));
    let terms: Vec<Html> = named.into_iter().chain(others).map(definition).collect();
    let (has_terms, is_searching) = (!terms.is_empty(), !words.trim().is_empty());
    let value = (*query).clone();
    let oninput = Callback::from(move |event: InputEvent| query.set(value_of(&event)));
    let has_entries = !entries.is_empty();
    html! {<>
        <div class="help-head">
            <p>
                <b>{info.name}{". "}</b>{info.question}{" "}
                <span class="is-faded">{info.credit}</span>
            </p>
            <a class="manual-link" href={format!("manual/{}.html", info.id)} target="_blank">{"Read the manual"}</a>
            <input type="search" aria-label="Search the notation" placeholder="Search"
                {value} {oninput} />
        </div>
        if !has_entries && !has_terms && settings.is_empty() {
            <p class="is-faded">{"Nothing here matches that."}</p>
        }
        <ul class="help">{entries}</ul>
        if has_terms {
            <details open={is_searching}>
                <summary>{"What the words mean"}</summary>
                <ul class="help-terms">{terms}</ul>
            </details>
        }
        if !settings.is_empty() {
            <details open={!has_entries}>
                <summary>{"Settings in a workspace file or lesson"}</summary>
                <ul class="help-settings">{settings}</ul>
            </details>
        }
    </>}
}

fn row(form: &str, meaning: &str, example: Html) -> Html {
    html!(<li><code class="help-form">{form}</code><span>{prose(meaning)}</span>{example}</li>)
}

fn definition(term: &Term) -> Html {
    html! {
        <li>
            <p><b>{capitalized(&term.forms[0])}{". "}</b>{prose(&term.meaning)}</p>
            {thumbnail(&term.scene, 0.65)}
        </li>
    }
}

fn example(Props { info, results, send, .. }: &Props, help: &HelpEntry, number: usize) -> Html {
    let Some(workspace) = help.workspace(info.id) else { return Html::default() };
    let [rules, input] = [Editor::Rules, Editor::Input]
        .map(|editor| Vec::from_iter(workspace.text(editor).lines()).join("; "));
    let (label, onclick) =
        (format!("Try {}", help.form), send.on(Open::Visit(Box::new(workspace))));
    html! {<>
        <span class="help-example" title={rules}>
            if !input.is_empty() { <code>{input}</code>{" → "} }
            <span data-help-result="">
                if let Some(result) = results.get(number) { {prose(result)} }
            </span>
        </span>
        <button class="button" aria-label={label} {onclick}>{"Try"}</button>
    </>}
}
