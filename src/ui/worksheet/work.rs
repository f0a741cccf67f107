//! A student's work on one sheet, which the browser keeps for the next time that its link is opened.
//!
//! What is stored is a line with the progress and the version of each task, and then the sheet as the
//! student has it. The work follows its tasks into a corrected sheet.

use crate::document::Workspace;
use crate::document::autosave::digest;
use crate::document::worksheet::{Part, Worksheet};
use crate::ui::storage::{ask_to_persist, local};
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

/// What the browser has of one task.
#[derive(Clone)]
struct Kept {
    progress: String,
    /// The digest of the task as it was given, by which a corrected one is told from it.
    version: String,
    own: Workspace,
}

/// Version 1 gave a task no id, so that is no part of it.
fn version_of(given: &Workspace) -> String {
    digest(
        &Workspace { id: String::new(), ..given.without(|section| section == "answer") }
            .text_for_keys(),
    )
}

fn read(key: &str) -> Option<(Worksheet, Vec<Kept>)> {
    let stored = local::get(key)?;
    let (states, text) = stored.split_once('\n')?;
    let sheet = Worksheet::parse(text).ok()?;
    let kept = states.split(',').zip(sheet.tasks()).map(|(state, own)| {
        let (progress, version) = state.split_once(':').unwrap_or_default();
        Kept { progress: progress.into(), version: version.into(), own: own.clone() }
    });
    let kept = kept.collect();
    Some((sheet, kept))
}

/// The key of the work on `sheet`, which may have been begun on a version without ids.
fn key_of(sheet: &Worksheet) -> String {
    // A file that was handed in is no correction of another, so it shows its own answers.
    if !sheet.student.is_empty() {
        return format!("{}file:{}", local::ANSWERS, digest(&sheet.text_for_keys()));
    }
    let own = format!("{}{}", local::ANSWERS, sheet.clone().identified().id);
    let is_earlier = |key: &String| {
        let is_of_link = !key.starts_with(&format!("{}file:", local::ANSWERS));
        let kept = read(key).filter(|(kept, _)| is_of_link && kept.is_from_version_1());
        kept.is_some_and(|(kept, _)| sheet.places_in(&kept).is_some())
    };
    let is_unknown = sheet.is_from_version_1() && local::get(&own).is_none();
    let earlier = || local::keys_starting(local::ANSWERS).into_iter().find(is_earlier);
    is_unknown.then(earlier).flatten().unwrap_or(own)
}

/// Where worksheet 1 kept the name, and then each task. It knew them all by their titles.
fn old_keys(sheet: &Worksheet) -> Vec<String> {
    let (Worksheet { title, student, .. }, tasks) = (sheet, Vec::from_iter(sheet.tasks()));
    let key =
        |of: &str| local::OLD_ANSWERS.to_owned() + &digest(&format!("{title}\n{student}\n{of}"));
    let of_task = |(at, task): (usize, &&Workspace)| {
        let is_namesake =
            |other: &&&Workspace| match task.has_title_or_tag() && other.has_title_or_tag() {
                true => task.is_namesake_of(other),
                false => task.is_untitled() && other.is_untitled() && task.asks_the_same(other),
            };
        let name = match task.has_title_or_tag() {
            _ if !student.is_empty() => task.text_for_keys(),
            true => task.title.clone(),
            false => task.task.clone(),
        };
        key(&format!("{} {} {name}", task.bench, tasks[..at].iter().filter(is_namesake).count()))
    };
    let keys = [key("")].into_iter().chain(tasks.iter().enumerate().map(of_task));
    keys.filter(|_| sheet.is_from_version_1()).collect()
}

fn read_old(key: &str) -> Option<Kept> {
    let stored = local::get(key)?;
    let [progress, version, text] = Vec::from_iter(stored.splitn(3, '\n'))[..] else { return None };
    Some(Kept {
        progress: progress.into(),
        version: version.into(),
        own: Workspace::parse(text).ok()?,
    })
}

pub(super) struct Task {
    given: Workspace,
    version: String,
    /// Whether `given` came with an answer, as it does in a file that was handed in.
    came_answered: bool,
    pub own: Workspace,
    is_solved: bool,
}

impl Task {
    fn new(given: &Workspace, came_answered: bool, kept: Option<Kept>) -> Self {
        let (version, editor) = (version_of(given), given.answer_editor());
        let (own, is_solved) = match kept {
            Some(kept) if kept.version == version => {
                let own =
                    Workspace { id: given.id.clone(), answer: given.answer.clone(), ..kept.own };
                (own, kept.progress == Progress::Solved.name())
            }
            Some(kept) if kept.progress != Progress::Unanswered.name() => {
                (given.answered_with(kept.own.text(editor)), false)
            }
            _ => (given.clone(), false),
        };
        Self { given: given.clone(), version, came_answered, own, is_solved }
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
    key: String,
    sheet: Worksheet,
    pub name: String,
    pub tasks: Vec<Task>,
    /// Answers to tasks that this version of the sheet lacks. They wait for one that has them.
    others: Vec<Kept>,
}

impl Work {
    pub fn on(sheet: &Worksheet) -> Self {
        let (key, mut others) = (key_of(sheet), Vec::new());
        let (name, mut kept) = match read(&key) {
            Some((stored, kept)) => {
                let places =
                    sheet.places_in(&stored).map(|places| places.of_tasks).unwrap_or_default();
                let is_other = |(at, task): &(usize, &Kept)| {
                    !places.contains(&Some(*at)) && task.progress != Progress::Unanswered.name()
                };
                others
                    .extend(kept.iter().enumerate().filter(is_other).map(|(_, task)| task.clone()));
                let own = places.iter().map(|place| kept.get((*place)?).cloned());
                (Some(stored.student), Vec::from_iter(own))
            }
            None => {
                let keys = old_keys(sheet);
                (
                    keys.first().and_then(|key| local::get(key)),
                    keys.iter().skip(1).map(|key| read_old(key)).collect(),
                )
            }
        };
        let task = |(at, given)| {
            let came_answered = !sheet.student.is_empty() && !sheet.unanswered.contains(&(at + 1));
            Task::new(given, came_answered, kept.get_mut(at).and_then(Option::take))
        };
        let tasks = sheet.tasks().enumerate().map(task).collect();
        let name = name.unwrap_or_else(|| sheet.student.clone());
        Self { key, sheet: sheet.clone(), name, tasks, others }
    }

    /// Says whether the browser took it.
    pub fn save(&self) -> bool {
        ask_to_persist();
        let own = self.tasks.iter().map(|task| (task.progress().name(), &task.version, &task.own));
        let all =
            own.chain(self.others.iter().map(|task| (&*task.progress, &task.version, &task.own)));
        let (states, parts): (Vec<_>, _) = all
            .map(|(progress, version, own)| {
                (format!("{progress}:{version}"), Part::Task(own.clone().into()))
            })
            .unzip();
        let (title, id) = (self.sheet.title.clone(), self.sheet.id.clone());
        let sheet =
            Worksheet { title, id, student: self.name.clone(), parts, ..Worksheet::default() };
        local::set(&self.key, &format!("{}\n{}", states.join(","), sheet.without_answers()))
    }

    pub fn erase(&self) {
        old_keys(&self.sheet).iter().chain([&self.key]).for_each(|key| local::remove(key));
    }

    pub fn count(&self, progress: Progress) -> usize {
        self.tasks.iter().filter(|task| task.progress() == progress).count()
    }

    pub fn first_unsolved(&self) -> Option<usize> {
        self.tasks.iter().position(|task| task.progress() != Progress::Solved)
    }

    /// Becomes just what a file that was handed in has, perhaps for an earlier version of the sheet: what
    /// is here may be another student's. Gives how many answers are lost, or `None` for another sheet's file.
    pub fn go_on_from(&mut self, file: &Worksheet) -> Option<usize> {
        let (places, theirs) = (self.sheet.places_in(file)?.of_tasks, Vec::from_iter(file.tasks()));
        let mut lost = std::mem::take(&mut self.others).len();
        for (task, place) in self.tasks.iter_mut().zip(places) {
            let place = place.filter(|place| !file.unanswered.contains(&(place + 1)));
            let answer =
                place.map_or(&task.given, |place| theirs[place]).text(task.given.answer_editor());
            let is_same = answer == task.answer();
            lost += usize::from(!is_same && task.progress() != Progress::Unanswered);
            if !is_same || self.name != file.student {
                (task.own, task.is_solved) = (task.given.answered_with(answer), false);
            }
        }
        self.name.clone_from(&file.student);
        Some(lost)
    }

    /// The sheet with this work in it.
    pub fn handed_in(&self) -> Worksheet {
        let mut sheet = self.sheet.clone();
        sheet.tasks_mut().zip(&self.tasks).for_each(|(given, task)| given.clone_from(&task.own));
        let unanswered =
            (1..).zip(&self.tasks).filter(|(_, task)| task.progress() == Progress::Unanswered);
        let (student, unanswered) =
            (self.name.clone(), unanswered.map(|(number, _)| number).collect());
        let handed_in = js_sys::Date::new_0().to_iso_string().into();
        Worksheet { student, handed_in, unanswered, ..sheet.without_answers() }
    }
}
