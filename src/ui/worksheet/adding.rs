//! Adds tasks to the teacher's sheet. Where one resembles a task that is there, the page says what was
//! done, and offers to have it the other way.

use super::shelf::new_id;
use crate::document::Workspace;
use crate::document::worksheet::{Added, Worksheet};

pub(super) struct Adding {
    pub sheet: Worksheet,
    /// Sentences, if there is something to say.
    pub remark: String,
    /// The label of a button, and the sheet that it leads to.
    pub other_way: Option<(&'static str, Worksheet)>,
}

pub(super) fn add(before: &Worksheet, tasks: &[Workspace]) -> Adding {
    let with_tasks = |is_other_way| {
        let mut sheet = before.clone();
        let added = tasks.iter().map(|task| sheet.add(task.clone(), new_id(), is_other_way));
        (Vec::from_iter(added), sheet)
    };
    let (added, sheet) = with_tasks(false);
    let sentence = |added: &Added| match *added {
        Added::New => None,
        Added::Present(place) => Some(format!("That is task {} already.", place + 1)),
        Added::Replaced(place) => {
            Some(format!("Task {} was replaced by its new version.", place + 1))
        }
        Added::Beside(place) => Some(format!(
            "This resembles task {}. That one was kept, and this one comes at the end.",
            place + 1
        )),
    };
    let replaces = added.iter().any(|added| matches!(added, Added::Replaced(_)));
    let other_way = match (replaces, added.iter().any(|added| matches!(added, Added::Beside(_)))) {
        (false, false) => None,
        (true, false) => Some(("Keep both", with_tasks(true).1)),
        (false, true) => Some(("Replace the earlier one", with_tasks(true).1)),
        (true, true) => Some(("Undo", before.clone())),
    };
    Adding { sheet, remark: Vec::from_iter(added.iter().filter_map(sentence)).join(" "), other_way }
}
