//! A student's work on one sheet, which the browser keeps for the next time that its link is opened.
//! Each task is kept by itself, under its title, so that a corrected sheet loses no answers.

use crate::document::Workspace;
use crate::document::autosave::digest;
use crate::document::sheet::{Part, Sheet};
use crate::ui::storage::local;
use crate::workspace::exercise::Grade;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    Unanswered,
    Answered,
    /// The answer was judged right, and has not been changed since.
    Solved,
}

impl Progress {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unanswered => "not answered",
            Self::Answered => "answered",
            Self::Solved => "solved",
        }
    }
}

pub(super) struct Task {
    key: String,
    given: Workspace,
    /// The digest of `given`, by which a corrected task is told from the one that was worked on.
    version: String,
    /// Whether `given` came with an answer, as it does in a file that was handed in.
    came_answered: bool,
    pub own: Workspace,
    is_solved: bool,
}

impl Task {
    /// What is stored is a line with its progress, one with its version, and its workspace.
    fn restored(key: String, given: &Workspace, came_answered: bool) -> Self {
        let version = digest(&given.without(|section| section == "answer").to_string());
        let (stored, editor) = (local::get(&key).unwrap_or_default(), given.answer_editor());
        let (mut own, mut is_solved) = (given.clone(), false);
        if let [progress, worked_on, text] = Vec::from_iter(stored.splitn(3, '\n'))[..]
            && let Ok(kept) = Workspace::parse(text)
        {
            if worked_on == version {
                own = Workspace { answer: given.answer.clone(), ..kept };
                is_solved = progress == Progress::Solved.name();
            } else if progress != Progress::Unanswered.name() {
                *own.text_mut(editor) = kept.text(editor).into();
            }
        }
        Self { key, given: given.clone(), version, came_answered, own, is_solved }
    }

    pub fn progress(&self) -> Progress {
        if self.is_solved {
            Progress::Solved
        } else if self.came_answered || self.answer() != self.given.text(self.given.answer_editor())
        {
            Progress::Answered
        } else {
            Progress::Unanswered
        }
    }

    pub fn answer(&self) -> &str {
        self.own.text(self.given.answer_editor())
    }

    /// Says whether the answer has changed.
    pub fn record(&mut self, own: Workspace, grade: Option<Grade>) -> bool {
        let is_changed = self.answer() != own.text(self.given.answer_editor());
        self.is_solved = grade.map_or(self.is_solved && !is_changed, |grade| grade == Grade::Right);
        self.own = own;
        is_changed
    }
}

pub(super) struct Work {
    name_key: String,
    pub name: String,
    pub tasks: Vec<Task>,
}

impl Work {
    pub fn on(sheet: &Sheet) -> Self {
        let Sheet { title, student, .. } = sheet;
        let key = |of: &str| format!("sheet-work:{}", digest(&format!("{title}\n{student}\n{of}")));
        let all = Vec::from_iter(sheet.tasks());
        let task = |(at, given): (usize, &&Workspace)| {
            let namesakes = all[..at].iter().filter(|it| it.is_version_of(given)).count();
            let is_handed_in = !student.is_empty();
            // A file that was handed in is no correction of another, so it shows its own answers.
            let name = match given.has_title_or_tag() {
                _ if is_handed_in => given.to_string(),
                true => given.title.clone(),
                false => given.task.clone(),
            };
            let came_answered = is_handed_in && !sheet.unanswered.contains(&(at + 1));
            Task::restored(
                key(&format!("{} {namesakes} {name}", given.bench)),
                given,
                came_answered,
            )
        };
        let name = local::get(&key("")).unwrap_or_else(|| student.clone());
        Self { name_key: key(""), name, tasks: all.iter().enumerate().map(task).collect() }
    }

    /// Says whether the browser took it.
    pub fn save(&self) -> bool {
        let save = |task: &Task| {
            let text = format!("{}\n{}\n{}", task.progress().name(), task.version, task.own);
            local::set(&task.key, &text)
        };
        local::set(&self.name_key, &self.name) && self.tasks.iter().all(save)
    }

    pub fn erase(&self) {
        let keys = self.tasks.iter().map(|task| &task.key);
        keys.chain([&self.name_key]).for_each(|key| local::remove(key));
    }

    pub fn count(&self, progress: Progress) -> usize {
        self.tasks.iter().filter(|task| task.progress() == progress).count()
    }

    pub fn first_unsolved(&self) -> Option<usize> {
        self.tasks.iter().position(|task| task.progress() != Progress::Solved)
    }

    /// Takes the name and the answers from a file that was handed in, perhaps for an earlier version of
    /// the sheet. Gives how many other answers it has replaced, or `None` if it has none of the tasks.
    pub fn go_on_from(&mut self, file: &Sheet) -> Option<usize> {
        let (theirs, mut replaced) = (Vec::from_iter(file.tasks()), None);
        for (at, task) in self.tasks.iter_mut().enumerate() {
            let Some(place) = file.place_of(&task.given, at) else { continue };
            let (count, editor) = (replaced.get_or_insert(0), task.given.answer_editor());
            if !file.unanswered.contains(&(place + 1)) {
                let (mut own, was_answered) =
                    (task.own.clone(), task.progress() != Progress::Unanswered);
                *own.text_mut(editor) = theirs[place].text(editor).into();
                *count += usize::from(task.record(own, None) && was_answered);
            }
        }
        self.name.clone_from(&file.student);
        replaced
    }

    /// `sheet` with this work in it.
    pub fn handed_in(&self, sheet: &Sheet) -> Sheet {
        let (mut sheet, mut tasks) = (sheet.clone(), self.tasks.iter());
        for part in &mut sheet.parts {
            if let Part::Task(given) = part
                && let Some(task) = tasks.next()
            {
                **given = task.own.clone();
            }
        }
        let unanswered =
            (1..).zip(&self.tasks).filter(|it| it.1.progress() == Progress::Unanswered);
        let (student, unanswered) = (self.name.clone(), unanswered.map(|it| it.0).collect());
        Sheet { student, unanswered, ..sheet.without_answers() }
    }
}
