//! Marks students' files against a teacher's.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::{Context, Status, Stop};
use crate::document::worksheet::Worksheet;
use crate::workspace::archive::{self, Member};
use crate::workspace::marking::{GUESS, Marked, csv, unfit_for_marking};

#[derive(clap::Args)]
pub(super) struct Command {
    /// The teacher's copy of a worksheet, or of one exercise, with its model answers
    teacher: PathBuf,
    /// The files that were handed in, or zip archives of them
    #[arg(required = true)]
    answers: Vec<PathBuf>,
    /// Print a table for a spreadsheet, with a row for each file
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

pub(super) fn run(command: &Command, context: &mut Context) -> Result<(), Stop> {
    let file = context.read(&command.teacher)?;
    let teacher = Worksheet::parse(&file.text).map_err(|error| {
        context.report(&file, &error);
        Stop::Reported
    })?;
    if let Some(reason) = unfit_for_marking(&teacher) {
        return Err(Stop::BadInput(format!("{}: {reason}", file.name)));
    }
    for (number, task) in (1..).zip(teacher.tasks()) {
        if let Some(fault) = task.fault_of_model() {
            context.raise(Status::BadInput);
            context.say(&format!("error: {}: in task {number}, {fault}", file.name));
        } else if let Some(doubt) = task.doubt_of_model(&context.budget()) {
            context.warn(&format!("{}: in task {number}, {doubt}", file.name));
        }
    }
    let (tasks, mut all) = (teacher.tasks().count(), Vec::new());
    for path in &command.answers {
        for (name, bytes) in files_in(path, context) {
            let decode =
                |bytes| context.decode(name.clone(), bytes).map_err(|stop| stop.to_string());
            let marked = match bytes.and_then(decode) {
                Ok(file) => Marked::new(&teacher, &name, &file.text, &context.budget()),
                Err(fault) => Marked::unreadable(&name, fault),
            };
            if let Some(fault) = &marked.fault {
                context.raise(Status::BadInput);
                context.say(&format!("error: {}", safe(fault)));
            } else if marked.is_guess {
                context.warn(&format!("{}: {GUESS}", safe(&name)));
            }
            if !command.csv {
                print(&marked, tasks, context)?;
            }
            all.push(marked);
        }
    }
    Ok(write!(context.out, "{}", if command.csv { csv(&all, tasks) } else { String::new() })?)
}

fn files_in(path: &Path, context: &mut Context) -> Vec<Member> {
    match context.read_bytes(path) {
        Ok((name, bytes)) => archive::files_in(name, bytes),
        Err(fault) => vec![(path.display().to_string(), Err(fault.to_string()))],
    }
}

/// A name must not be able to steer the teacher's terminal, or to forge a line.
fn safe(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn print(marked: &Marked, tasks: usize, context: &mut Context) -> Result<(), Stop> {
    let Marked { file, student, fault, marks, .. } = marked;
    if !context.options.json {
        let score = if fault.is_some() { "not marked".into() } else { marked.total() };
        writeln!(context.out, "{}: {score}", safe(marked.name()))?;
    }
    for (task, mark) in (0..tasks).map(|task| (task + 1, marks.get(task))) {
        let (right, reason) =
            (mark.and_then(|mark| mark.is_right), mark.map(|mark| &mark.reason).or(fault.as_ref()));
        if context.options.json {
            let counterexample = mark.and_then(|mark| mark.counterexample.as_ref());
            let mut line = json!({ "file": file, "student": student, "task": task, "right": right, "reason": reason, "counterexample": counterexample });
            line["proved"] = mark.is_some_and(|mark| mark.is_proved).into();
            line["points"] = mark.map_or(0, |mark| mark.points).into();
            line["out_of"] = mark.map_or(0, |mark| mark.out_of).into();
            if let Some(warning) = mark.and_then(|mark| mark.warning.as_deref()) {
                line["warning"] = warning.into();
            }
            if right.is_none() {
                line["error"] = line["reason"].clone();
            }
            context.json(&line)?;
        } else if let Some(mark) = mark {
            let tested = if right == Some(true) && !mark.is_proved {
                "Right by tests, and not proved. "
            } else {
                ""
            };
            let remark = format!("{tested}{}", mark.remark());
            if !remark.is_empty() {
                writeln!(context.out, "  task {task}: {}", safe(remark.trim_end()))?;
            }
        }
    }
    Ok(())
}
