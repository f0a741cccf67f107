//! The table of marks: which files it has, and whether their marks are for the tasks as they are now.

use std::collections::BTreeSet;

use super::inbox::HandedIn;
use crate::document::worksheet::Worksheet;
use crate::workspace::marking::Marked;

#[derive(Default)]
pub(super) struct Table {
    pub files: BTreeSet<HandedIn>,
    /// The latest marks, in the order in which they are shown, and the sheet that they were given for.
    pub rows: Vec<Marked>,
    pub marked_for: Worksheet,
    /// Whether they are being marked again.
    pub is_marking: bool,
    /// Counts the drops, each of which brings the table into view.
    pub drops: usize,
}

impl Table {
    pub fn is_current(&self, sheet: &Worksheet) -> bool {
        self.files.is_empty()
            || self.marked_for.tasks().eq(sheet.tasks())
                && self.files == self.rows.iter().map(HandedIn::of).collect()
    }

    pub fn set_files(&mut self, files: BTreeSet<HandedIn>) {
        self.rows.retain(|row| files.contains(&HandedIn::of(row)));
        self.files = files;
    }

    /// Takes in marks that were given for `sheet`. Those of a file that has gone meanwhile are dropped.
    pub fn take(&mut self, sheet: Worksheet, marked: Vec<Marked>) {
        if !self.marked_for.tasks().eq(sheet.tasks()) {
            self.rows.clear();
        }
        let mut shown = BTreeSet::from_iter(self.rows.iter().map(HandedIn::of));
        let mut is_new = |file: HandedIn| self.files.contains(&file) && shown.insert(file);
        self.rows.extend(marked.into_iter().filter(|row| is_new(HandedIn::of(row))));
        self.rows.sort_by_cached_key(|row| {
            (row.fault.is_some(), row.name().to_lowercase(), row.time.clone())
        });
        self.marked_for = sheet;
    }
}
