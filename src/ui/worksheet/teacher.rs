//! The teacher's copy of a sheet: writing it, handing it out, and taking the answers in.

use std::collections::BTreeMap;
use std::ops::RangeFrom;

use web_sys::HtmlSelectElement;
use yew::prelude::*;

use super::dropped::{Purpose, chooser};
use super::hand_out::HandOut;
use super::shelf;
use crate::document::Workspace;
use crate::document::worksheet::{Part, Worksheet};
use crate::prose::shortened;
use crate::ui::panes::Rich;
use crate::ui::panes::reviews::{findings, use_reviews};
use crate::ui::panes::widgets::{button, is_confirmed, prose, value_of};
use crate::ui::{Host, address};
use crate::views;
use crate::workspace::marking::unfit_for_marking;
use crate::workspace::review::Review;

#[derive(PartialEq, Properties)]
pub(super) struct Props {
    pub sheet: Worksheet,
    pub host: Host,
    pub choice: Html,
    pub marks: Html,
    pub on_edit: Callback<Worksheet>,
    pub on_add: Callback<Vec<Workspace>>,
    pub on_files: Callback<(Vec<web_sys::File>, Purpose)>,
}

pub(super) fn heading(number: usize, task: &Workspace) -> String {
    match task.is_untitled() {
        true => format!("Task {number}"),
        false => format!("Task {number}: {}", task.title.trim_start_matches("Exercise: ")),
    }
}

/// Goes to another of the teacher's sheets, starts one, or deletes the one in view.
pub(super) fn choice_of_sheets(
    shown: u32,
    sheet: &Worksheet,
    titles: &BTreeMap<u32, String>,
    on_show: &Callback<u32>,
    on_delete: &Callback<()>,
) -> Html {
    let name = |title: &str| match title.trim() {
        "" => "Untitled".to_owned(),
        title => shortened(title, 40),
    };
    let mut names =
        BTreeMap::from_iter(titles.iter().map(|(&number, title)| (number, name(title))));
    names.insert(shown, name(&sheet.title));
    let onchange = on_show.reform(move |event: Event| value_of(&event).parse().unwrap_or(shown));
    let question = format!("Delete “{}” and its marks from this browser?", name(&sheet.title));
    let on_delete = on_delete.clone();
    let delete = Callback::from(move |_| {
        if is_confirmed(&question) {
            on_delete.emit(());
        }
    });
    html! {
        <div class="buttons">
            if names.len() > 1 {
                <select key={shown} aria-label="Your worksheets" {onchange}>
                    for (number, name) in names {
                        <option key={number} value={number.to_string()} selected={number == shown}>{name}</option>
                    }
                </select>
            }
            if *sheet != Worksheet::default() {
                {button("New worksheet", on_show.reform(|_| shelf::unused_number()))}
                {button("Delete", delete)}
            }
        </div>
    }
}

/// A handler that changes a copy of the sheet.
fn edit<E: 'static>(
    Props { sheet, on_edit, .. }: &Props,
    change: impl Fn(&mut Worksheet, E) + 'static,
) -> Callback<E> {
    let sheet = sheet.clone();
    on_edit.reform(move |event| {
        let mut sheet = sheet.clone();
        change(&mut sheet, event);
        sheet
    })
}

#[component]
pub(super) fn Teacher(props: &Props) -> Html {
    let Props { sheet, host, choice, marks, on_add, on_files, .. } = props;
    let exercises = use_memo((), |()| {
        Vec::from_iter(
            views::ALL
                .iter()
                .flat_map(|info| address::examples(info))
                .filter(Workspace::is_exercise),
        )
    });
    let offered = exercises.clone();
    let onchange = on_add.reform(move |event: Event| {
        let chosen = value_of(&event).parse().ok().and_then(|number: usize| offered.get(number));
        event.target_unchecked_into::<HtmlSelectElement>().set_value("");
        Vec::from_iter(chosen.cloned())
    });
    let (has_tasks, mut numbers) = (sheet.tasks().next().is_some(), 1..);
    let reviews = use_reviews(sheet.tasks().cloned().collect(), host);
    let parts: Html = sheet
        .parts
        .iter()
        .enumerate()
        .map(|(at, piece)| part(props, at, piece, &mut numbers, &reviews))
        .collect();
    html! {<>
        <div class="task-head"><h1>{"Your worksheet"}</h1>{choice.clone()}</div>
        <p>{"Put exercises and text together, hand them out as one link, and drop the answers here to mark them. This copy stays in this browser, and answers are marked against it alone."}</p>
        {marks.clone()}
        <label class="field">
            <b>{"Title"}</b>
            <input value={sheet.title.clone()} oninput={edit(props, |sheet, event: InputEvent| sheet.title = value_of(&event))} />
        </label>
        {parts}
        <div class="buttons">
            {button("Add text", edit(props, |sheet, _| sheet.parts.push(Part::Text(String::new()))))}
            <select aria-label="Add an exercise from the course" {onchange}>
                <option value="" selected=true>{"Add an exercise from the course…"}</option>
                for (number, task) in exercises.iter().enumerate() {
                    <option value={number.to_string()}>{task.title.trim_start_matches("Exercise: ")}</option>
                }
            </select>
            {chooser("Open a sheet or add exercise files…", Purpose::Adding, on_files)}
        </div>
        <p class="is-faded">
            {"For an exercise of your own, "}<a href="./#/new">{"open a blank workbench"}</a>
            {" and press the pencil beside its name to write the task. Then choose Share and “Add to my worksheet”. The same brings a task back after Edit."}
        </p>
        if has_tasks {
            <HandOut key={sheet.id.clone()} sheet={sheet.clone()} {reviews} site={host.site()} />
            <h2>{"Mark"}</h2>
            if let Some(reason) = unfit_for_marking(sheet) {
                <p class="is-bad">{prose(&format!("Answers cannot be marked yet: {reason}."))}</p>
            } else {
                <div class="drop-zone">{"Drop the files that were handed in, or a zip archive of them, anywhere on this page. "}{chooser("Choose answers…", Purpose::Marking, on_files)}</div>
            }
        }
    </>}
}

fn part(
    props: &Props,
    at: usize,
    part: &Part,
    numbers: &mut RangeFrom<usize>,
    reviews: &[Option<Review>],
) -> Html {
    let host = props.host.clone();
    let (title, link, body) = match part {
        Part::Text(text) => {
            let oninput = edit(props, move |sheet, event: InputEvent| {
                sheet.parts[at] = Part::Text(value_of(&event))
            });
            let area = html!(<textarea rows="3" aria-label="Text" placeholder="Markdown, with maths between $ signs" value={text.clone()} {oninput} />);
            (
                "Text".to_owned(),
                None,
                html!(<div class="side-by-side">{area}<Rich text={text.clone()} {host} /></div>),
            )
        }
        Part::Task(task) => {
            let (link, number) = (host.site() + &task.to_link(), numbers.next().unwrap_or(1));
            let findings = findings(reviews[number - 1].as_ref(), emptying(props, at, task));
            (
                heading(number, task),
                Some(link),
                html!(<><Rich text={task.task.clone()} {host} />{findings}</>),
            )
        }
    };
    let (sheet, on_edit, question) =
        (props.sheet.clone(), props.on_edit.clone(), format!("Remove “{title}” from the sheet?"));
    let remove = Callback::from(move |_| {
        let mut sheet = sheet.clone();
        if sheet.parts.remove(at) == Part::Text(String::new()) || is_confirmed(&question) {
            on_edit.emit(sheet);
        }
    });
    html! {
        <section class="task">
            <div class="task-head">
                <h2>{title}</h2>
                <div class="task-tools">
                    if let Some(href) = link { <a class="button" {href}>{"Edit"}</a> }
                    if at > 0 { {button("Move up", edit(props, move |sheet, _| sheet.parts.swap(at - 1, at)))} }
                    {button("Remove", remove)}
                </div>
            </div>
            {body}
        </section>
    }
}

fn emptying(props: &Props, at: usize, task: &Workspace) -> Html {
    let editor = task.answer_editor();
    let empty = edit(props, move |sheet, _| {
        if let Part::Task(task) = &mut sheet.parts[at] {
            task.text_mut(editor).clear();
        }
    });
    button("Empty that editor", empty)
}
