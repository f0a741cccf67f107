//! Marks students' files against a teacher's.

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;

use super::{Context, Status, Stop};
use crate::document::sheet::Sheet;
use crate::workspace::marking::{Marked, csv, unfit_for_marking};

#[derive(clap::Args)]
pub(super) struct Command {
    /// The teacher's copy of a worksheet, or of one exercise, with its model answers
    teacher: PathBuf,
    /// The files that were handed in
    #[arg(required = true)]
    answers: Vec<PathBuf>,
    /// Print a table for a spreadsheet, with a row for each file
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

pub(super) fn run(command: &Command, context: &mut Context) -> Result<(), Stop> {
    let file = context.read(&command.teacher)?;
    let teacher = Sheet::parse(&file.text).map_err(|error| {
        context.report(&file, &error);
        Stop::Reported
    })?;
    if let Some(reason) = unfit_for_marking(&teacher) {
        return Err(Stop::BadInput(format!("{}: {reason}", file.name)));
    }
    let (tasks, mut all) = (teacher.tasks().count(), Vec::new());
    for path in &command.answers {
        let marked = match context.read_text(path) {
            Ok(file) => Marked::new(&teacher, &file.name, &file.text, &context.budget()),
            Err(fault) => Marked::unreadable(&path.display().to_string(), fault.to_string()),
        };
        if let Some(fault) = &marked.fault {
            context.raise(Status::BadInput);
            context.say(&format!("error: {fault}"));
        }
        if !command.csv {
            print(&marked, tasks, context)?;
        }
        all.push(marked);
    }
    Ok(write!(context.out, "{}", if command.csv { csv(&all, tasks) } else { String::new() })?)
}

fn print(marked: &Marked, tasks: usize, context: &mut Context) -> Result<(), Stop> {
    let Marked { file, student, fault, marks } = marked;
    // A name must not be able to steer the teacher's terminal, or to forge a line.
    let safe = |text: &str| text.replace(char::is_control, " ");
    if !context.options.json {
        let score = if fault.is_some() {
            "not marked".into()
        } else {
            format!("{} of {tasks}", marked.score())
        };
        writeln!(context.out, "{}: {score}", safe(marked.name()))?;
    }
    for (task, mark) in (0..tasks).map(|task| (task + 1, marks.get(task))) {
        let (right, reason) =
            (mark.is_some_and(|it| it.is_right), mark.map(|it| &it.reason).or(fault.as_ref()));
        if context.options.json {
            let counterexample = mark.and_then(|it| it.counterexample.as_ref());
            context.json(&json!({ "file": file, "student": student, "task": task, "right": right, "reason": reason, "counterexample": counterexample }))?;
        } else if let Some(mark) = mark.filter(|_| !right) {
            writeln!(context.out, "  task {task}: {}", safe(&mark.reason))?;
        }
    }
    Ok(())
}
