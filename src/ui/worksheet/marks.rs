//! The table of students by tasks.

use yew::prelude::*;

use super::inbox::HandedIn;
use super::teacher::heading;
use crate::document::worksheet::Worksheet;
use crate::prose::{capitalized, counted, shortened};
use crate::ui::files;
use crate::ui::panes::widgets::{Icon, button, icon, icon_button, is_confirmed, prose};
use crate::workspace::marking::{GUESS, Mark, Marked, csv};

#[derive(PartialEq, Properties)]
pub(super) struct Props {
    pub sheet: Worksheet,
    pub marked: Vec<Marked>,
    pub site: String,
    /// Whether the files are being marked again.
    pub is_stale: bool,
    /// Each time that this goes up, the table is brought into view.
    pub drops: usize,
    pub on_remove: Callback<Vec<HandedIn>>,
}

/// What fits into a cell. The whole reason is its tooltip.
fn gist(Mark { reason, breaches, .. }: &Mark) -> String {
    let first_clause = || reason.split("; ").next().unwrap_or(reason).into();
    let gist: String = if breaches.is_empty() { first_clause() } else { breaches.join("; ") };
    shortened(gist.trim_start_matches("The answer, ").trim_end_matches('.'), 100)
}

fn local_time(time: &str) -> String {
    let date = js_sys::Date::new(&time.into());
    let text = || date.to_locale_string("default", &wasm_bindgen::JsValue::UNDEFINED).into();
    if date.get_time().is_nan() { String::new() } else { text() }
}

#[component]
pub(super) fn Marks(Props { sheet, marked, site, is_stale, drops, on_remove }: &Props) -> Html {
    let (tasks, node) = (sheet.tasks().count(), use_node_ref());
    use_effect_with(*drops, {
        let node = node.clone();
        move |&drops| {
            if let Some(table) = node.cast::<web_sys::Element>().filter(|_| drops > 0) {
                table.scroll_into_view();
            }
        }
    });
    let cell = |mark @ Mark { is_right, reason, breaches, counterexample, link, .. }: &Mark| {
        let content = match counterexample {
            _ if is_right.is_none() => {
                html!(<span class="is-faded">{icon(Icon::Failed)}{"not judged"}</span>)
            }
            _ if *is_right == Some(true) => {
                html!(<span class="is-good">{icon(Icon::Accepted)}{if mark.is_proved { "right, proved" } else { "right, by tests" }}</span>)
            }
            Some(input) => {
                let breach = (!breaches.is_empty()).then(|| prose(&format!("; {}", gist(mark))));
                html!(<span class="is-bad">{icon(Icon::Rejected)}<span>{"fails on "}<code>{shortened(input, 60)}</code>{breach}</span></span>)
            }
            None => {
                html!(<span class="is-bad">{icon(Icon::Rejected)}{prose(&gist(mark))}</span>)
            }
        };
        html! {
            <td data-right={is_right.map_or("null".into(), |is_right| is_right.to_string())} title={reason.clone()}>
                if let Some(link) = link { <a href={format!("{site}{link}")} target="_blank">{content}</a> } else { {content} }
                if mark.out_of > 1 { <small>{format!("{} of {} points", mark.points, mark.out_of)}</small> }
                if let Some(warning) = &mark.warning { <small title={warning.clone()}>{"read with a warning"}</small> }
            </td>
        }
    };
    let row = |it: &Marked| {
        let has_namesake = marked.iter().filter(|other| other.name() == it.name()).count() > 1;
        let file = HandedIn::of(it);
        let remove = on_remove.reform(move |_| vec![file.clone()]);
        html! {
            <tr>
                <th scope="row" title={it.file.clone()}>
                    <bdi>{shortened(it.name(), 80)}</bdi>
                    if has_namesake { <small>{&it.file}</small><small>{local_time(&it.time)}</small> }
                    if it.is_guess { <small title={capitalized(GUESS)}>{"tasks paired by a guess"}</small> }
                </th>
                if let Some(fault) = &it.fault {
                    <td class="is-bad" colspan={(tasks + 1).to_string()}>{prose(&format!("Not marked: {fault}."))}</td>
                } else {
                    for mark in &it.marks { {cell(mark)} }
                    <td>{it.total()}</td>
                }
                <td class="is-tool">{icon_button(Icon::Close, "Remove this file", remove)}</td>
            </tr>
        }
    };
    let (name, all) = (files::name(&format!("Marks {}", sheet.title), "csv"), marked.clone());
    let download = Callback::from(move |_| files::download(&name, "text/csv", &csv(&all, tasks)));
    let (files, on_remove) = (Vec::from_iter(marked.iter().map(HandedIn::of)), on_remove.clone());
    let clear = Callback::from(move |_| {
        if is_confirmed("Remove all these files and their marks from this browser?") {
            on_remove.emit(files.clone());
        }
    });
    let unmarked = marked.iter().filter(|marked| marked.fault.is_some()).count();
    let summary = format!("{} marked", counted(marked.len() - unmarked, "file"))
        + &if unmarked > 0 { format!(", {unmarked} not") } else { String::new() };
    html! {
        <section class="task" ref={node} data-marks="">
            <div class="task-head">
                <h2>{if *is_stale { "Marking again…".into() } else { summary }}</h2>
                <div class="buttons">
                    <button class="button" disabled={*is_stale} onclick={download}>{"Download CSV"}</button>
                    {button("Clear the table", clear)}
                </div>
            </div>
            <p class="is-faded">{"Click a mark to open that answer in the workbench."}</p>
            <div class={classes!("marks", is_stale.then_some("is-stale"))} tabindex="0" role="region" aria-label="Marks">
                <table>
                    <thead><tr>
                        <th scope="col">{"Student"}</th>
                        for (at, task) in sheet.tasks().enumerate() { <th scope="col">{heading(at + 1, task)}</th> }
                        <th scope="col">{"Total"}</th><td class="is-tool" />
                    </tr></thead>
                    <tbody>for it in marked { {row(it)} }</tbody>
                </table>
            </div>
        </section>
    }
}
