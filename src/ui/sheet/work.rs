//! A student's work on one sheet, which the browser keeps for the next time that its link is opened.
//! Each task is kept by itself, so that a corrected sheet loses no work on the tasks that are unchanged.

use crate::document::Workspace;
use crate::document::autosave::digest;
use crate::document::sheet::{Part, Sheet};
use crate::ui::storage::local;
use crate::workspace::exercise::Grade;

#[derive(Clone, PartialEq)]
pub(super) struct Work {
    name_key: String,
    /// For each part, where it is kept if it is a task.
    keys: Vec<Option<String>>,
    /// The sheet as it is handed in.
    pub sheet: Sheet,
    /// For each part, whether its answer was judged right and has not been changed since.
    pub solved: Vec<bool>,
}

impl Work {
    /// A task is stored as a line with 1 if it is solved, or else 0, and then its workspace.
    pub fn on(handed_out: &Sheet) -> Self {
        let Sheet { title, student, parts } = handed_out.clone().without_answers();
        let key =
            |task: &str| format!("sheet-work:{}", digest(&format!("{title}\n{student}\n{task}")));
        let key_of = |part: &Part| match part {
            Part::Task(task) => Some(key(&task.to_string())),
            Part::Text(_) => None,
        };
        let (name_key, keys) = (key(""), Vec::from_iter(parts.iter().map(key_of)));
        let (mut sheet, mut solved) = (handed_out.clone(), Vec::new());
        sheet.student = local::get(&name_key).unwrap_or(sheet.student);
        for (part, key) in sheet.parts.iter_mut().zip(&keys) {
            let stored = key.as_deref().and_then(local::get).unwrap_or_default();
            let (flag, text) = stored.split_once('\n').unwrap_or_default();
            if let (Part::Task(task), Ok(own)) = (part, Workspace::parse(text)) {
                **task = Workspace { answer: task.answer.clone(), ..own };
            }
            solved.push(flag == "1");
        }
        Self { name_key, keys, sheet, solved }
    }

    /// Says whether the browser took it.
    pub fn save(&self) -> bool {
        let mut parts = self.sheet.parts.iter().zip(&self.keys).zip(&self.solved);
        local::set(&self.name_key, &self.sheet.student)
            && parts.all(|(part, &solved)| match part {
                (Part::Task(task), Some(key)) => {
                    local::set(key, &format!("{}\n{task}", u8::from(solved)))
                }
                _ => true,
            })
    }

    pub fn erase(&self) {
        self.keys.iter().flatten().chain([&self.name_key]).for_each(|key| local::remove(key));
    }

    pub fn first_unsolved(&self) -> Option<usize> {
        let mut parts = self.sheet.parts.iter().zip(&self.solved);
        parts.position(|(part, solved)| matches!(part, Part::Task(_)) && !solved)
    }

    pub fn answer(&self, part: usize) -> Option<&str> {
        match &self.sheet.parts[part] {
            Part::Task(task) => Some(task.text(task.answer_editor())),
            Part::Text(_) => None,
        }
    }

    /// `given` is the task as it was handed out. Says whether the answer has changed.
    pub fn record(
        &mut self,
        part: usize,
        given: &Workspace,
        task: Workspace,
        grade: Option<Grade>,
    ) -> bool {
        let answer = given.answer_editor();
        let is_unchanged = matches!(&self.sheet.parts[part], Part::Task(old) if old.text(answer) == task.text(answer));
        self.solved[part] =
            grade.map_or(self.solved[part] && is_unchanged, |grade| grade == Grade::Right);
        self.sheet.parts[part] = Part::Task(task.into());
        !is_unchanged
    }
}
