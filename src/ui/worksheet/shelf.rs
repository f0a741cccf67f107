//! The teacher's worksheets, which the browser keeps under a number each.

use crate::document::worksheet::{Worksheet, id_from};
use crate::ui::storage::{ask_to_persist, local};

const PREFIX: &str = local::SHEETS;
const LAST_SHOWN: &str = "sheet";

fn key(number: u32) -> String {
    format!("{PREFIX}{number}")
}

fn numbers() -> Vec<u32> {
    let number = |key: &String| key.strip_prefix(PREFIX)?.parse().ok();
    let mut numbers = Vec::from_iter(local::keys().iter().filter_map(number));
    numbers.sort_unstable();
    numbers
}

pub(super) fn unused_number() -> u32 {
    numbers().last().map_or(0, |last| last + 1)
}

/// For a new sheet or task.
pub(super) fn new_id() -> String {
    let random = js_sys::Math::random;
    id_from(&format!("{} {} {}", js_sys::Date::now(), random(), random()))
}

pub(super) fn last_shown() -> u32 {
    local::get(LAST_SHOWN).and_then(|number| number.parse().ok()).unwrap_or(0)
}

pub(super) fn note_shown(number: u32) {
    local::set(LAST_SHOWN, &number.to_string());
}

/// An unused number has an empty sheet. The error is a clause.
pub(super) fn load(number: u32) -> Result<Worksheet, String> {
    let text = local::get(&key(number));
    let sheet = text.map_or(Ok(Worksheet::default()), |text| Worksheet::parse(&text));
    sheet.map(Worksheet::identified).map_err(|error| error.to_string())
}

/// The oldest comes first.
pub(super) fn all() -> Vec<(u32, Worksheet)> {
    numbers().into_iter().filter_map(|number| Some((number, load(number).ok()?))).collect()
}

/// An empty sheet is removed. Says whether the browser took it.
pub(super) fn save(number: u32, sheet: &Worksheet) -> bool {
    if *sheet == Worksheet::default() {
        local::remove(&key(number));
        return true;
    }
    note_shown(number);
    ask_to_persist();
    local::set(&key(number), &sheet.to_string())
}
