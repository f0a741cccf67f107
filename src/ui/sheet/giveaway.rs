//! Finds the tasks that would be handed out with their answers in them.

use std::cell::Cell;
use std::rc::Rc;

use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use crate::document::Workspace;
use crate::document::sheet::{Part, Sheet};
use crate::session::protocol::{Done, Errand, File};
use crate::ui::{Host, worker};

/// An author tries the solution in the editor that students will start from, and may leave it there.
/// So the sheet is marked as if it were handed in untouched.
#[hook]
pub(super) fn use_tasks_that_start_solved(sheet: &Sheet, host: &Host) -> Vec<Workspace> {
    let solved = use_state(Vec::new);
    let (setter, host) = (solved.setter(), host.clone());
    use_effect_with(Vec::from_iter(sheet.tasks().cloned()), move |tasks| {
        let is_outdated = Rc::new(Cell::new(false));
        if !tasks.is_empty() {
            let (marking, is_outdated) = (already_right(tasks.clone(), host), is_outdated.clone());
            spawn_local(async move {
                if let Some(right) = marking.await.filter(|_| !is_outdated.get()) {
                    setter.set(right);
                }
            });
        }
        move || is_outdated.set(true)
    });
    (*solved).clone()
}

async fn already_right(tasks: Vec<Workspace>, host: Host) -> Option<Vec<Workspace>> {
    let parts = tasks.iter().map(|task| Part::Task(task.clone().into())).collect();
    let text = Sheet { parts, ..Sheet::default() }.to_string();
    let files = vec![File { name: String::new(), bytes: text.clone().into() }];
    let Done::Marked(marked) = worker::run_errand(&host, "", Errand::Mark(text, files)).await?
    else {
        return None;
    };
    let marks = tasks.into_iter().zip(marked.iter().flat_map(|it| &it.marks));
    Some(marks.filter(|it| it.1.is_right).map(|it| it.0).collect())
}
