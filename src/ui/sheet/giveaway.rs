//! Finds the tasks that would be handed out with their answers in them.

use std::cell::Cell;
use std::rc::Rc;

use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use crate::document::Workspace;
use crate::document::sheet::Sheet;
use crate::session::protocol::{Done, Errand, File};
use crate::ui::{Host, worker};

/// An author tries the solution in the editor that students will start from, and may leave it there.
/// So the sheet is marked as if it were handed in untouched.
#[hook]
pub(super) fn use_tasks_that_start_solved(sheet: &Sheet, host: &Host) -> Vec<Workspace> {
    let solved = use_state(Vec::new);
    let (setter, host, text) = (solved.setter(), host.clone(), sheet.to_string());
    use_effect_with(Vec::from_iter(sheet.tasks().cloned()), move |tasks| {
        let (tasks, is_wanted) = (tasks.clone(), Rc::new(Cell::new(!tasks.is_empty())));
        let is_still_wanted = is_wanted.clone();
        spawn_local(async move {
            let files = vec![File { name: String::new(), bytes: text.clone().into() }];
            if is_still_wanted.get()
                && let Some(Done::Marked(marked)) =
                    worker::run_errand(&host, "", Errand::Mark(text, files)).await
                && is_still_wanted.get()
            {
                let marks = tasks.into_iter().zip(marked.iter().flat_map(|it| &it.marks));
                setter.set(marks.filter(|it| it.1.is_right).map(|it| it.0).collect());
            }
        });
        move || is_wanted.set(false)
    });
    (*solved).clone()
}
