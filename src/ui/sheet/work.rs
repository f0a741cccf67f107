//! A student's work on one sheet, which the browser keeps for the next time that its link is opened.

use crate::document::Workspace;
use crate::document::autosave::digest;
use crate::document::sheet::{Part, Sheet};
use crate::ui::storage::local;
use crate::workspace::exercise::Grade;

#[derive(Clone, PartialEq)]
pub(super) struct Work {
    key: String,
    /// The sheet as it is handed in.
    pub sheet: Sheet,
    /// For each part, whether its answer was judged right and has not been changed since.
    pub solved: Vec<bool>,
}

impl Work {
    /// Stored as a line with a 1 or 0 for each part, and then the sheet.
    pub fn on(handed_out: &Sheet) -> Self {
        let key = format!("sheet-work:{}", digest(&handed_out.to_string()));
        let stored = local::get(&key).and_then(|text| {
            let (solved, sheet) = text.split_once('\n')?;
            Some((Sheet::parse(sheet).ok()?, Vec::from_iter(solved.chars().map(|it| it == '1'))))
        });
        let parts = handed_out.parts.len();
        let stored =
            stored.filter(|(sheet, solved)| sheet.parts.len() == parts && solved.len() == parts);
        let (sheet, solved) = stored.unwrap_or_else(|| (handed_out.clone(), vec![false; parts]));
        Self { key, sheet, solved }
    }

    /// Says whether the browser took it.
    pub fn save(&self) -> bool {
        let solved = String::from_iter(self.solved.iter().map(|&it| if it { '1' } else { '0' }));
        local::set(&self.key, &format!("{solved}\n{}", self.sheet))
    }

    /// `given` is the task as it was handed out.
    pub fn record(
        &mut self,
        part: usize,
        given: &Workspace,
        task: Workspace,
        grade: Option<Grade>,
    ) {
        let is_same =
            |other: &Workspace| (&other.rules, &other.second) == (&task.rules, &task.second);
        let answer = given.answer_editor();
        let is_unchanged = matches!(&self.sheet.parts[part], Part::Task(old) if old.text(answer) == task.text(answer));
        // A tree that is right only under altered rules will not be marked right.
        let is_fair = !given.asks_for_tree() || is_same(given);
        self.solved[part] = grade
            .map_or(self.solved[part] && is_unchanged, |grade| grade == Grade::Right && is_fair);
        self.sheet.parts[part] = Part::Task(task.into());
    }
}
