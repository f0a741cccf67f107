//! Which lessons and exercises of the course this browser has done.

use super::storage::local;
use crate::document::Workspace;
use crate::views::course::entries;

fn key(bench: &str, title: &str) -> String {
    format!("{}{bench}:{title}", local::DONE)
}

pub(super) fn is_done(bench: &str, title: &str) -> bool {
    local::get(&key(bench, title)).is_some()
}

fn position(workspace: &Workspace) -> Option<usize> {
    entries().position(|entry| entry == (&workspace.bench, &workspace.title))
}

pub(super) fn finish(workspace: &Workspace) {
    if position(workspace).is_some() {
        local::set(&key(&workspace.bench, &workspace.title), "yes");
    }
}

/// The bench and the title of what comes after `workspace`.
pub(super) fn following(workspace: &Workspace) -> Option<(&'static str, &'static str)> {
    entries().nth(position(workspace)? + 1)
}
