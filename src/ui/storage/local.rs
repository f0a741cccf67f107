//! `localStorage`, which is small but answers at once. Every key starts with `treelab:`.

use web_sys::Storage;

const PREFIX: &str = "treelab:";

/// How the keys start of a teacher's worksheets, and of the files that were handed in for them.
pub const SHEETS: &str = "sheet:";
pub const HANDED_IN: &str = "sheet-handed-in:";
/// Those of a student's work on a worksheet, and of the same as worksheet 1 kept it.
pub const ANSWERS: &str = "sheet-answers:";
pub const OLD_ANSWERS: &str = "sheet-work:";
/// Those of what is done in the course.
pub const DONE: &str = "done:";

fn storage() -> Option<Storage> {
    gloo::utils::window().local_storage().ok()?
}

pub fn get(key: &str) -> Option<String> {
    storage()?.get_item(&format!("{PREFIX}{key}")).ok()?
}

/// Says whether the browser took it.
pub fn set(key: &str, value: &str) -> bool {
    storage().is_some_and(|storage| storage.set_item(&format!("{PREFIX}{key}"), value).is_ok())
}

pub fn remove(key: &str) {
    if let Some(storage) = storage() {
        _ = storage.remove_item(&format!("{PREFIX}{key}"));
    }
}

pub fn keys_starting(start: &str) -> Vec<String> {
    keys().into_iter().filter(|key| key.starts_with(start)).collect()
}

pub fn keys() -> Vec<String> {
    let Some(storage) = storage() else { return Vec::new() };
    let keys = (0..storage.length().unwrap_or(0)).filter_map(|i| storage.key(i).ok()?);
    keys.filter_map(|key| Some(key.strip_prefix(PREFIX)?.to_owned())).collect()
}
