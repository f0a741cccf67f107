//! Works out whether files are a sheet, exercises to add to it, or answers to mark.

use web_sys::{FileList, HtmlInputElement};
use yew::prelude::*;

use crate::document::Workspace;
use crate::document::worksheet::Worksheet;
use crate::session::protocol::File;
use crate::session::standalone::{Job, Made};
use crate::text::located;
use crate::ui::{Host, files, worker};
use crate::workspace::marking::{Marked, unfit_for_marking};

/// What the way in says about the files.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::ui) enum Purpose {
    Adding,
    Marking,
    /// A student wants to go on from a file.
    Opening,
    /// They were dropped on the teacher's page.
    AddingOrMarking,
    /// They were dropped on a student's page, which takes no more tasks.
    OpeningOrMarking,
}

impl Purpose {
    fn rules_out_marking(self) -> bool {
        matches!(self, Self::Adding | Self::Opening)
    }
}

pub(in crate::ui) enum Dropped {
    Worksheet(Worksheet),
    Tasks(Vec<Workspace>),
    /// With the sheet that they were marked against.
    Marks(Worksheet, Vec<Marked>),
}

pub(super) fn listed(list: Option<FileList>) -> Vec<web_sys::File> {
    list.map(|list| (0..list.length()).filter_map(|at| list.get(at)).collect()).unwrap_or_default()
}

/// A button that opens the browser's choice of files.
pub(super) fn chooser(
    label: &'static str,
    purpose: Purpose,
    on_files: &Callback<(Vec<web_sys::File>, Purpose)>,
) -> Html {
    let onchange = on_files.reform(move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        let files = listed(input.files());
        input.set_value("");
        (files, purpose)
    });
    html!(<label class="button file">{label}<input type="file" multiple=true {onchange} /></label>)
}

/// Gives `None` for files that are to be marked.
fn other_than_answers(
    texts: &[(&str, &str)],
    sheet: &Worksheet,
    purpose: Purpose,
) -> Result<Option<Dropped>, String> {
    let parse = |&(name, text): &(&str, &str)| {
        Worksheet::parse(text).map_err(|error| located(name, text, &error))
    };
    let mut all = match Result::<Vec<_>, _>::from_iter(texts.iter().map(parse)) {
        Err(fault) if purpose.rules_out_marking() || sheet.tasks().next().is_none() => {
            return Err(fault);
        }
        Err(_) => return Ok(None),
        Ok(all) => all,
    };
    if texts.iter().any(|(_, text)| Worksheet::is_one(text)) {
        // What is handed in always has a name.
        let can_be_marked = |it: &Worksheet| {
            !it.student.is_empty()
                && !purpose.rules_out_marking()
                && unfit_for_marking(sheet).is_none()
        };
        return Ok(all
            .pop()
            .filter(|worksheet| all.is_empty() && !can_be_marked(worksheet))
            .map(Dropped::Worksheet));
    }
    let tasks = Vec::from_iter(all.iter().flat_map(Worksheet::tasks).cloned());
    // A student's copy of an exercise looks like the exercise, and must never take its place.
    let is_new = |(at, task): (usize, &Workspace)| {
        let mut others = sheet.tasks().chain(&tasks[..at]);
        task.is_exercise() && !others.any(|workspace| workspace.resembles(task))
    };
    match (purpose, tasks.iter().position(|task| !task.is_exercise())) {
        (Purpose::Adding, Some(at)) => Err(format!(
            "{} is not an exercise. Open it in the workbench, and write its task with the pencil",
            texts[at].0
        )),
        (Purpose::Adding, None) => Ok(Some(Dropped::Tasks(tasks))),
        (Purpose::AddingOrMarking, _) if tasks.iter().enumerate().all(is_new) => {
            Ok(Some(Dropped::Tasks(tasks)))
        }
        _ => Ok(None),
    }
}

/// The error is a clause.
pub(super) async fn sort_out(
    chosen: Vec<web_sys::File>,
    purpose: Purpose,
    sheet: Worksheet,
    host: Host,
) -> Result<Dropped, String> {
    let (mut files, mut marks) = (Vec::<File>::new(), Vec::new());
    for file in chosen {
        match files::read(&file).await {
            Ok(file) => files.push(file),
            Err(fault) if purpose.rules_out_marking() => return Err(fault),
            Err(fault) => marks.push(Marked::unreadable(&file.name(), fault)),
        }
    }
    if purpose != Purpose::Marking && marks.is_empty() {
        match worker::run(&host, &Job::Read { files: files.clone(), bench: String::new() }).await {
            Ok(Made::Read(read, _)) => {
                let texts = Vec::from_iter(read.iter().map(|file| (&*file.name, &*file.text)));
                if let Some(dropped) = other_than_answers(&texts, &sheet, purpose)? {
                    return Ok(dropped);
                }
            }
            // Among answers, a file that is no text gets a row of its own.
            Ok(Made::Refused(fault)) if purpose.rules_out_marking() => return Err(fault),
            _ => {}
        }
    }
    if purpose == Purpose::Opening {
        return Err("choose the one file that “Hand in” downloaded".into());
    } else if purpose == Purpose::Adding {
        return Err("choose one worksheet, or any number of exercises".into());
    } else if let Some(reason) = unfit_for_marking(&sheet) {
        return Err(format!("these files cannot be marked here: {reason}"));
    }
    match worker::run(&host, &Job::Mark(sheet.to_string(), files)).await {
        Ok(Made::Marked(more)) => Ok(Dropped::Marks(sheet, [marks, more].concat())),
        made => Err(made.err().unwrap_or_else(|| worker::NO_ENGINE.into())),
    }
}
