//! Marks what students hand in. Of their files only the answers are read; the task, the conditions,
//! the options and the model answer all come from the teacher's sheet.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::exercise::{self, Grade, Judgement};
use super::export::cell;
use crate::contract::{Bench, Failure, Program, Recognition, Report};
use crate::document::worksheet::{Part, Worksheet};
use crate::document::{Editor, Workspace};
use crate::limits::Budget;
use crate::prose::{capitalized, shortened};
use crate::text::located;
use crate::views;

const LONG_INPUT: usize = 10_000;

/// One file of answers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Marked {
    pub file: String,
    pub student: String,
    /// When it was handed in, if it says so.
    pub time: String,
    /// Why the file could not be marked, as a clause. There are no marks then.
    pub fault: Option<String>,
    /// Whether its answers were paired with the tasks by a guess.
    pub is_guess: bool,
    /// As much of the file as it takes to mark it again. Empty if it is no text.
    pub text: String,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mark {
    /// `None` if the task cannot be judged, which is not counted against the student.
    pub is_right: Option<bool>,
    /// False if it rests on tests alone.
    pub is_proved: bool,
    /// Both are 0 if the task cannot be judged.
    pub points: usize,
    pub out_of: usize,
    /// What reading the answer warned of, as a sentence.
    pub warning: Option<String>,
    pub reason: String,
    /// The conditions that the answer breaks, as clauses.
    pub breaches: Vec<String>,
    pub counterexample: Option<String>,
    /// The fragment of a link to the task with this answer in it.
    pub link: Option<String>,
}

/// Said of a file whose marks rest on a guess.
pub(crate) const GUESS: &str =
    "it names no sheet and its tasks differ from these, so they were paired by title and position";

impl Workspace {
    /// The editor that holds the answer to its task.
    pub(crate) fn answer_editor(&self) -> Editor {
        if self.asks_for_tree() { Editor::Input } else { Editor::Rules }
    }
}

fn unfit(task: &Workspace) -> Option<String> {
    let mistake =
        super::require::parse(&task.require).into_result().err().map(|problem| problem.message);
    mistake.or((task.answer.trim().is_empty() && !task.asks_for_tree())
        .then(|| "there is no model answer, so this may not be the teacher's copy".into()))
}

/// Why `sheet` cannot say what is right, as a clause.
pub(crate) fn unfit_for_marking(sheet: &Worksheet) -> Option<String> {
    let first = sheet
        .tasks()
        .enumerate()
        .find_map(|(number, task)| Some(format!("in task {}, {}", number + 1, unfit(task)?)));
    first.or(sheet.tasks().next().is_none().then(|| "the sheet has no tasks".into()))
}

/// A file that was handed in, as a sheet. Rules by themselves answer a sheet of one task.
fn handed_in(teacher: &Worksheet, file: &str, text: &str) -> Result<Worksheet, String> {
    if Workspace::is_one(text) || Worksheet::is_one(text) {
        return Worksheet::parse(text).map_err(|error| located(file, text, &error));
    }
    match Vec::from_iter(teacher.tasks())[..] {
        [task]
            if views::engine(&task.bench)
                .is_some_and(|bench| bench.recognises(text) != Recognition::No) =>
        {
            let parts = vec![Part::Task(task.answered_with(text).into())];
            Ok(Worksheet { parts, is_one_exercise: true, ..Worksheet::default() })
        }
        _ => Err(format!(
            "{file} is not a Treelab workspace or worksheet; ask for the file that “Hand in” downloads"
        )),
    }
}

/// Without the texts that cannot be answers, such as a treebank to try the rules on.
fn answers_alone(mut sheet: Worksheet) -> String {
    sheet.parts.retain(|part| matches!(part, Part::Task(_)));
    for task in sheet.tasks_mut() {
        let keeps_input = task.asks_for_tree() || task.input.len() < LONG_INPUT;
        *task = task.without(|section| match section {
            "input" => !keeps_input,
            _ => !["task", "require", "rules"].contains(&section),
        });
    }
    sheet.to_string()
}

/// The bench, the program, and the first warning about the rules.
type Loaded = (&'static dyn Bench, Rc<dyn Program>, Option<String>);

pub(super) fn load(attempt: &Workspace) -> Result<Loaded, Failure> {
    let bench =
        views::engine(&attempt.bench).ok_or_else(|| Failure::refused("there is no such bench"))?;
    let mut report = Report::default();
    let program = bench.load(attempt.source(), &mut report);
    if let Some((editor, error)) = report.diagnostics.iter().find(|(_, problem)| problem.is_error())
    {
        return Err(Failure::Refused(located("the answer", attempt.text(*editor), error)));
    }
    let warning = report.diagnostics.iter().find(|(editor, _)| *editor == attempt.answer_editor());
    let warning = warning.map(|(editor, warning)| {
        format!(
            "It was read with a warning: {}.",
            located("the answer", attempt.text(*editor), warning)
        )
    });
    Ok((bench, program.ok_or_else(|| Failure::refused("there are no rules"))?, warning))
}

pub(super) fn judge(attempt: &Workspace, budget: &mut Budget) -> Result<Judgement, Failure> {
    let (bench, program, _) = load(attempt)?;
    exercise::judge(bench, &*program, attempt, budget)
}

fn mark(task: &Workspace, answer: Option<&str>, student: &str, budget: &mut Budget) -> Mark {
    let wrong = |reason: String| Judgement::new(Grade::Wrong, reason);
    let (unjudged, out_of) = (
        |reason| Mark { reason, ..Mark::default() },
        super::require::parse(&task.require).value.worth,
    );
    if let Some(fault) = unfit(task).or_else(|| task.fault_of_model()) {
        return unjudged(capitalized(&fault) + ".");
    }
    let Some(answer) = answer else {
        return Mark {
            is_right: Some(false),
            is_proved: true,
            out_of,
            ..unjudged("The file does not have this task.".into())
        };
    };
    // Without the id, it can never take the place of the task.
    let (title, id) = (format!("{student}: {}", task.title), String::new());
    let mut attempt = Workspace { title, id, ..task.answered_with(answer) };
    let is_untouched = answer.trim() == task.text(task.answer_editor()).trim();
    let (loaded, for_model) = (load(&attempt), &mut budget.clone());
    let warning = loaded.as_ref().ok().and_then(|(_, _, warning)| warning.clone());
    let is_readable = loaded.is_ok();
    let judged =
        loaded.and_then(|(bench, program, _)| exercise::judge(bench, &*program, &attempt, budget));
    let judgement = match judged {
        Ok(judgement) if judgement.grade == Grade::Right => judgement,
        _ if is_untouched => wrong("Not answered.".into()),
        Ok(judgement) => judgement,
        Err(Failure::Limit(limit)) => {
            Judgement::new(Grade::Open, format!("It cannot be judged, as that {limit}."))
        }
        // If the model answer meets the same refusal, the fault is the task's.
        Err(failure)
            if is_readable
                && !task.asks_for_tree()
                && judge(&task.answered_with(&task.answer), for_model).is_err() =>
        {
            Judgement::new(Grade::Open, format!("It cannot be judged: {failure}."))
        }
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
    let is_judged = judgement.grade != Grade::Open;
    Mark {
        is_right: is_judged.then_some(judgement.grade == Grade::Right),
        is_proved: judgement.is_proved,
        points: judgement.points,
        out_of: if is_judged { out_of } else { 0 },
        warning,
        reason,
        breaches: judgement.breaches,
        counterexample: judgement.counterexample,
        link: Some(attempt.to_link()),
    }
}

impl Mark {
    /// What the marker should read: why it is not right, and any warning.
    pub fn remark(&self) -> String {
        let reason = Some(&self.reason).filter(|_| self.is_right != Some(true));
        Vec::from_iter(reason.into_iter().chain(&self.warning).map(String::as_str)).join(" ")
    }
}

impl Marked {
    pub fn unreadable(file: &str, fault: String) -> Self {
        Self { file: file.into(), fault: Some(fault), ..Self::default() }
    }

    /// Each task gets a budget of its own, so that one endless answer costs no other its mark.
    pub fn new(teacher: &Worksheet, file: &str, text: &str, budget: &Budget) -> Self {
        let sheet = match handed_in(teacher, file, text) {
            Ok(sheet) => sheet,
            Err(fault) => return Self::unreadable(file, fault),
        };
        let mut marked = Self {
            file: file.into(),
            student: sheet.student.clone(),
            time: sheet.handed_in.clone(),
            text: if sheet.is_one_exercise { text.into() } else { answers_alone(sheet.clone()) },
            ..Self::default()
        };
        let Some(places) = teacher.places_in(&sheet) else {
            let kind = if sheet.is_one_exercise { "exercise" } else { "sheet" };
            let which = match &sheet.title {
                title if title.is_empty() => String::new(),
                title if *title == teacher.title => " of the same title".into(),
                title => format!(", “{}”", shortened(title, 60)),
            };
            return Self { fault: Some(format!("{file} answers another {kind}{which}")), ..marked };
        };
        let answers = Vec::from_iter(sheet.tasks());
        let marks = teacher.tasks().zip(places.of_tasks).map(|(task, place)| {
            let answer = place.map(|place| answers[place].text(task.answer_editor()));
            mark(task, answer, marked.name(), &mut budget.clone())
        });
        (marked.marks, marked.is_guess) = (marks.collect(), places.is_guess);
        marked
    }

    /// The student's, or else the file's.
    pub fn name(&self) -> &str {
        if self.student.trim().is_empty() { &self.file } else { &self.student }
    }

    pub fn score(&self) -> usize {
        self.marks.iter().map(|mark| mark.points).sum()
    }

    /// As in "2 of 3", or "2 of 2, and 1 not judged".
    pub fn total(&self) -> String {
        let open = self.marks.iter().filter(|mark| mark.is_right.is_none()).count();
        let rest = if open > 0 { format!(", and {open} not judged") } else { String::new() };
        format!(
            "{} of {}{rest}",
            self.score(),
            self.marks.iter().map(|mark| mark.out_of).sum::<usize>()
        )
    }
}

/// A row for each file: the name, the file, the points for each task, the sum, why each task is wrong, and
/// whether each mark is proved.
pub(crate) fn csv(all: &[Marked], tasks: usize) -> String {
    let columns = |name: &'static str| (1..=tasks).map(move |task| format!("{name} {task}"));
    let head = ["student", "file"]
        .map(String::from)
        .into_iter()
        .chain(columns("task"))
        .chain(["total".into()])
        .chain(columns("reason"))
        .chain(columns("proved"));
    let row = |marked: &Marked| {
        let marks = || (0..tasks).map(|task| marked.marks.get(task));
        let judged = || marks().map(|mark| mark.filter(|mark| mark.is_right.is_some()));
        let points =
            judged().map(|mark| mark.map_or(String::new(), |mark| mark.points.to_string()));
        let proved = judged()
            .map(|mark| mark.map_or("", |mark| if mark.is_proved { "yes" } else { "no" }).into());
        let total = if marked.fault.is_none() { marked.score().to_string() } else { String::new() };
        let reason = |mark: Option<&Mark>| {
            cell(&mark.map_or(marked.fault.clone().unwrap_or_default(), Mark::remark))
        };
        Vec::from_iter(
            [cell(&marked.student), cell(&marked.file)]
                .into_iter()
                .chain(points)
                .chain([total])
                .chain(marks().map(reason))
                .chain(proved),
        )
    };
    // Without the mark at the start, Excel misreads every name that is not ASCII.
    let rows = std::iter::once(head.collect()).chain(all.iter().map(row));
    rows.fold(String::from('\u{feff}'), |text, cells: Vec<String>| text + &cells.join(",") + "\r\n")
}
