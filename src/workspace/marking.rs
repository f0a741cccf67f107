//! Marks what students hand in. Of their files only the answers are read; the task, the conditions,
//! the options and the model answer all come from the teacher's sheet.

use serde::{Deserialize, Serialize};

use super::exercise::{self, Grade, Judgement};
use super::export::cell;
use crate::contract::{Failure, Report};
use crate::document::sheet::Sheet;
use crate::document::{Editor, Workspace};
use crate::limits::Budget;
use crate::prose::{capitalized, shortened};
use crate::text::located;
use crate::views;

/// One file of answers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Marked {
    pub file: String,
    pub student: String,
    /// Why the file could not be marked, as a clause. There are no marks then.
    pub fault: Option<String>,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mark {
    pub is_right: bool,
    pub reason: String,
    pub counterexample: Option<String>,
    /// The fragment of a link to the task with this answer in it.
    pub link: Option<String>,
}

impl Workspace {
    /// The editor that holds the answer to its task.
    pub(crate) fn answer_editor(&self) -> Editor {
        if self.asks_for_tree() { Editor::Input } else { Editor::Rules }
    }
}

/// Why `sheet` cannot say what is right, as a clause.
pub(crate) fn unfit_for_marking(sheet: &Sheet) -> Option<String> {
    let fault = |task: &Workspace| {
        let mistake = super::require::parse(&task.require).into_result().err().map(|it| it.message);
        mistake.or((task.answer.trim().is_empty() && !task.asks_for_tree())
            .then(|| "there is no model answer, so this may not be the teacher's copy".into()))
    };
    let first = sheet
        .tasks()
        .enumerate()
        .find_map(|(number, task)| Some(format!("in task {}, {}", number + 1, fault(task)?)));
    first.or(sheet.tasks().next().is_none().then(|| "the sheet has no tasks".into()))
}

/// The student's text for each task of `teacher`, if there is one, and the student's name.
fn answers(
    teacher: &Sheet,
    file: &str,
    text: &str,
) -> Result<(Vec<Option<String>>, String), String> {
    let tasks = Vec::from_iter(teacher.tasks());
    let is_read =
        |task: &Workspace| views::engine(&task.bench).is_some_and(|it| it.recognises(text));
    if !Workspace::is_one(text) && !Sheet::is_one(text) {
        return match tasks[..] {
            [task] if is_read(task) => Ok((vec![Some(text.into())], String::new())),
            _ => Err(format!(
                "{file} is not a Treelab workspace or worksheet; ask for the file that “Hand in” downloads"
            )),
        };
    }
    let handed_in = Sheet::parse(text).map_err(|error| located(file, text, &error))?;
    let own = Vec::from_iter(handed_in.tasks());
    let is_known = |answer: &Workspace| tasks.iter().any(|task| task.asks_the_same(answer));
    if tasks.len().max(own.len()) > 1
        && handed_in.title != teacher.title
        && !own.iter().any(|it| is_known(it))
    {
        return Err(format!("{file} answers another sheet, “{}”", shortened(&handed_in.title, 60)));
    }
    // The teacher may have moved a task, or reworded it, since handing the sheet out.
    let answer = |(number, task): (usize, &&Workspace)| {
        let in_place = own.get(number).filter(|it| it.bench == task.bench && !is_known(it));
        handed_in
            .place_of(task, number)
            .map(|place| &own[place])
            .or(in_place)
            .map(|it| it.text(task.answer_editor()).to_owned())
    };
    Ok((tasks.iter().enumerate().map(answer).collect(), handed_in.student.clone()))
}

fn judge(attempt: &Workspace, budget: &mut Budget) -> Result<Judgement, Failure> {
    let bench = views::engine(&attempt.bench)
        .ok_or_else(|| Failure::Refused("there is no such bench".into()))?;
    let mut report = Report::default();
    let program = bench.load(attempt.source(), &mut report);
    if let Some((editor, error)) = report.0.iter().find(|it| it.1.is_error()) {
        return Err(Failure::Refused(located("the answer", attempt.text(*editor), error)));
    }
    let program = program.ok_or_else(|| Failure::Refused("there are no rules".into()))?;
    exercise::judge(bench, &*program, attempt, budget)
}

fn mark(task: &Workspace, answer: Option<String>, student: &str, budget: &mut Budget) -> Mark {
    let wrong = |reason: String| Judgement::new(Grade::Wrong, reason);
    let Some(answer) = answer else {
        return Mark {
            is_right: false,
            reason: "The file does not have this task.".into(),
            counterexample: None,
            link: None,
        };
    };
    let mut attempt = Workspace { title: format!("{student}: {}", task.title), ..task.clone() };
    let is_untouched = answer.trim() == task.text(task.answer_editor()).trim();
    *attempt.text_mut(task.answer_editor()) = answer;
    let judgement = match judge(&attempt, budget) {
        Ok(judgement) if judgement.grade == Grade::Right => judgement,
        _ if is_untouched => wrong("Not answered.".into()),
        Ok(judgement) => judgement,
        Err(Failure::Limit(limit)) => wrong(format!("Judging it {limit}.")),
        Err(failure) => wrong(capitalized(&failure.to_string()) + "."),
    };
    // These sentences were written for the student.
    let reason = judgement
        .reason
        .trim_start_matches("Not yet. ")
        .replace("Your answer", "The answer")
        .replace("your answer", "the answer");
    let reason = match &judgement.counterexample {
        Some(input) => {
            reason.replacen(" that shows why:", &format!(" that shows why, `{input}`:"), 1)
        }
        None => reason,
    };
    // The link opens on the input that shows the mistake.
    if let Some(input) = &judgement.counterexample {
        (attempt.input, attempt.place) =
            (format!("{input}\n{}", &*attempt.input).into(), Default::default());
    }
    attempt.notes.clone_from(&reason);
    Mark {
        is_right: judgement.grade == Grade::Right,
        reason,
        counterexample: judgement.counterexample,
        link: Some(attempt.to_link()),
    }
}

impl Marked {
    pub fn unreadable(file: &str, fault: String) -> Self {
        Self { file: file.into(), fault: Some(fault), ..Self::default() }
    }

    /// Each task gets a budget of its own, so that one endless answer costs no other its mark.
    pub fn new(teacher: &Sheet, file: &str, text: &str, budget: &Budget) -> Self {
        let (answers, student) = match answers(teacher, file, text) {
            Ok(read) => read,
            Err(fault) => return Self::unreadable(file, fault),
        };
        let mut marked = Self { file: file.into(), student, ..Self::default() };
        let marks = teacher
            .tasks()
            .zip(answers)
            .map(|(task, answer)| mark(task, answer, marked.name(), &mut budget.clone()));
        marked.marks = marks.collect();
        marked
    }

    /// The student's, or else the file's.
    pub fn name(&self) -> &str {
        if self.student.trim().is_empty() { &self.file } else { &self.student }
    }

    pub fn score(&self) -> usize {
        self.marks.iter().filter(|mark| mark.is_right).count()
    }
}

/// A row for each file: the name, the file, 1 or 0 for each task, the sum, and why each task is wrong.
pub(crate) fn csv(all: &[Marked], tasks: usize) -> String {
    let columns = |name: &'static str| (1..=tasks).map(move |task| format!("{name} {task}"));
    let head = ["student", "file"]
        .map(String::from)
        .into_iter()
        .chain(columns("task"))
        .chain(["total".into()])
        .chain(columns("reason"));
    let row = |marked: &Marked| {
        let marks = || (0..tasks).map(|task| marked.marks.get(task));
        let points = marks()
            .map(|mark| mark.map(|it| u8::from(it.is_right).to_string()).unwrap_or_default());
        let total = if marked.fault.is_none() { marked.score().to_string() } else { String::new() };
        let reason = |mark: Option<&Mark>| {
            cell(mark.map_or(marked.fault.as_deref().unwrap_or_default(), |it| {
                if it.is_right { "" } else { &it.reason }
            }))
        };
        Vec::from_iter(
            [cell(&marked.student), cell(&marked.file)]
                .into_iter()
                .chain(points)
                .chain([total])
                .chain(marks().map(reason)),
        )
    };
    // Without the mark at the start, Excel misreads every name that is not ASCII.
    let rows = std::iter::once(head.collect()).chain(all.iter().map(row));
    rows.fold(String::from('\u{feff}'), |text, cells: Vec<String>| text + &cells.join(",") + "\r\n")
}
