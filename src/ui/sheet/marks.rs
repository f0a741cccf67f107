//! The table of students by tasks.

use yew::prelude::*;

use super::teacher::heading;
use crate::document::sheet::Sheet;
use crate::prose::{counted, shortened};
use crate::ui::files;
use crate::ui::panes::widgets::{Icon, button, icon, prose};
use crate::workspace::marking::{Mark, Marked, csv};

#[derive(PartialEq, Properties)]
pub(super) struct Props {
    pub sheet: Sheet,
    pub marked: Vec<Marked>,
    pub site: String,
}

/// In a reason, the broken conditions come after this.
const BREACHES: &str = "conditions: ";

/// What fits into a cell. The whole reason is its tooltip.
fn gist(reason: &str) -> String {
    let gist = reason
        .split_once(BREACHES)
        .map_or_else(|| reason.split("; ").next().unwrap_or(reason), |it| it.1);
    shortened(gist.trim_start_matches("The answer, ").trim_end_matches('.'), 100)
}

#[component]
pub(super) fn Marks(Props { sheet, marked, site }: &Props) -> Html {
    let (tasks, node) = (sheet.tasks().count(), use_node_ref());
    use_effect_with(marked.len(), {
        let node = node.clone();
        move |_| node.cast::<web_sys::Element>().iter().for_each(|table| table.scroll_into_view())
    });
    let cell = |Mark { is_right, reason, counterexample, link }: &Mark| {
        let content = match counterexample {
            _ if *is_right => html!(<span class="is-good">{icon(Icon::Accepted)}{"right"}</span>),
            Some(input) => {
                let breach =
                    reason.contains(BREACHES).then(|| prose(&format!("; {}", gist(reason))));
                html!(<span class="is-bad">{icon(Icon::Rejected)}<span>{"fails on "}<code>{shortened(input, 60)}</code>{breach}</span></span>)
            }
            None => {
                html!(<span class="is-bad">{icon(Icon::Rejected)}{prose(&gist(reason))}</span>)
            }
        };
        html! {
            <td data-right={is_right.to_string()} title={reason.clone()}>
                if let Some(link) = link { <a href={format!("{site}{link}")} target="_blank">{content}</a> } else { {content} }
            </td>
        }
    };
    let row = |it: &Marked| {
        let has_namesake = marked.iter().filter(|other| other.name() == it.name()).count() > 1;
        html! {
            <tr>
                <th scope="row" title={it.file.clone()}>
                    <bdi>{shortened(it.name(), 80)}</bdi>
                    if has_namesake { <small>{&it.file}</small> }
                </th>
                if let Some(fault) = &it.fault {
                    <td class="is-bad" colspan={(tasks + 1).to_string()}>{prose(&format!("Not marked: {fault}."))}</td>
                } else {
                    for mark in &it.marks { {cell(mark)} }
                    <td>{format!("{} of {tasks}", it.score())}</td>
                }
            </tr>
        }
    };
    let (name, all) = (files::name(&format!("Marks {}", sheet.title), "csv"), marked.clone());
    let download = Callback::from(move |_| files::download(&name, "text/csv", &csv(&all, tasks)));
    let unmarked = marked.iter().filter(|it| it.fault.is_some()).count();
    let summary = format!("{} marked", counted(marked.len() - unmarked, "file"))
        + &if unmarked > 0 { format!(", {unmarked} not") } else { String::new() };
    html! {
        <section class="task" ref={node} data-marks="">
            <div class="task-head"><h2>{summary}</h2><div class="buttons">{button("Download CSV", download)}</div></div>
            <p class="is-faded">{"Click a mark to open that answer in the workbench."}</p>
            <div class="marks" tabindex="0" role="region" aria-label="Marks">
                <table>
                    <thead><tr>
                        <th scope="col">{"Student"}</th>
                        for (at, task) in sheet.tasks().enumerate() { <th scope="col">{heading(at + 1, task)}</th> }
                        <th scope="col">{"Total"}</th>
                    </tr></thead>
                    <tbody>for it in marked { {row(it)} }</tbody>
                </table>
            </div>
        </section>
    }
}
