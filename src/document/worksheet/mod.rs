//! A worksheet: exercises with text between them. What a student hands in is a worksheet too.
//!
//! ```text
//! treelab sheet 2
//! title: Week 3
//! id: 9c1f04be7a52d386
//! student: Ada
//! === text
//! Read chapter 1 first.
//! === task
//! treelab workspace 4
//! …
//! ```

mod identity;

use std::fmt::{self, Display, Formatter, Write};

pub(crate) use identity::{Added, id_from};

use super::Workspace;
use super::headings::Headings;
use super::read::unquoted;
use super::write::Value;
use crate::prose::shortened;
use crate::text::{Diagnostic, Span};

const MAGIC: &str = "treelab sheet";
const VERSION: u32 = 2;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Worksheet {
    pub title: String,
    /// Empty in version 1.
    pub id: String,
    /// Whether it was read from a workspace, which is a sheet with one task.
    pub is_one_exercise: bool,
    /// Set in what is handed out, so that it opens as the students see it.
    pub is_for_students: bool,
    /// Set in what is handed in.
    pub student: String,
    /// There, the time by the student's clock, as ISO 8601 writes it.
    pub handed_in: String,
    /// There, the numbers of the tasks that the student has left as they were.
    pub unanswered: Vec<usize>,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Part {
    /// Markdown.
    Text(String),
    Task(Box<Workspace>),
}

const PARTS: Headings = Headings(|line| line.starts_with("==="));

/// A title or a comment may come first, but a workspace's first line may not.
fn magic_line(text: &str) -> Option<&str> {
    let starts = |line: &str, words: &str| {
        line.get(..words.len()).is_some_and(|start| start.eq_ignore_ascii_case(words))
    };
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty()).take(8);
    lines
        .find(|line| starts(line, MAGIC) || starts(line, super::MAGIC))
        .filter(|line| starts(line, MAGIC))
}

impl Worksheet {
    pub fn is_one(text: &str) -> bool {
        magic_line(text).is_some()
    }

    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let error = |part: &str, message: String, hint: &str| {
            Diagnostic::error(Span::of(part, text), message, hint)
        };
        let Some(first) = magic_line(text) else {
            let task = Workspace::parse(text)?;
            return Ok(Self {
                title: task.title.clone(),
                is_one_exercise: true,
                parts: vec![Part::Task(task.into())],
                ..Self::default()
            });
        };
        if !matches!(first[MAGIC.len()..].trim().parse(), Ok(1..=VERSION)) {
            return Err(error(
                first,
                "this worksheet is from a newer Treelab".into(),
                "open it there; it has not been changed",
            ));
        }
        let is_heading = |line: &&str| line.starts_with("===");
        let (mut sheet, mut lines) =
            (Self::default(), text[Span::of(first, text).end..].lines().peekable());
        while let Some(line) = lines.next_if(|line| !is_heading(line)).map(str::trim) {
            match line
                .split_once(':')
                .map(|(name, value)| (name.trim().to_lowercase(), unquoted(value.trim())))
            {
                Some((name, title)) if name == "title" => sheet.title = title,
                Some((name, id)) if name == "id" => sheet.id = id,
                Some((name, time)) if name == "handed in" => sheet.handed_in = time,
                Some((name, student)) if name == "student" => sheet.student = student,
                Some((name, whom)) if name == "for" => sheet.is_for_students = whom == "students",
                Some((name, list)) if name == "unanswered" => {
                    sheet.unanswered = list.split_whitespace().flat_map(str::parse).collect();
                }
                _ if line.is_empty() || line.starts_with('#') => {}
                _ => {
                    return Err(error(
                        line,
                        format!("`{}` is not a header line", shortened(line, 30)),
                        "a title and a student come before the first `=== task`",
                    ));
                }
            }
        }
        while let Some(heading) = lines.next() {
            let own =
                Vec::from_iter(std::iter::from_fn(|| lines.next_if(|line| !is_heading(line))));
            let body = String::from_iter(own.iter().flat_map(|line| [PARTS.unescaped(line), "\n"]));
            sheet.parts.push(match heading["===".len()..].trim().to_lowercase().as_str() {
                "text" => Part::Text(body.strip_suffix('\n').unwrap_or_default().into()),
                "task" => Part::Task(Box::new(Workspace::parse(&body).map_err(|mistake| {
                    let line = own.get(body[..mistake.span.start].matches('\n').count());
                    error(line.unwrap_or(&heading), mistake.message, &mistake.hint)
                })?)),
                _ => {
                    let hint = "a part starts with `=== text` or `=== task`; to keep this line as text, put a \\ before it";
                    return Err(error(heading, "this line starts no part".into(), hint));
                }
            });
        }
        Ok(sheet)
    }

    pub fn tasks(&self) -> impl Iterator<Item = &Workspace> {
        self.parts.iter().filter_map(|part| match part {
            Part::Task(task) => Some(&**task),
            Part::Text(_) => None,
        })
    }

    pub fn tasks_mut(&mut self) -> impl Iterator<Item = &mut Workspace> {
        self.parts.iter_mut().filter_map(|part| match part {
            Part::Task(task) => Some(&mut **task),
            Part::Text(_) => None,
        })
    }

    pub fn without_answers(mut self) -> Self {
        self.tasks_mut().for_each(|task| task.answer.clear());
        self
    }
}

impl Display for Worksheet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write(f, Workspace::to_string)
    }
}

impl Worksheet {
    /// See [`Workspace::text_for_keys`].
    pub fn text_for_keys(&self) -> String {
        let mut text = String::new();
        _ = self.write(&mut text, Workspace::text_for_keys);
        text
    }

    fn write(&self, f: &mut impl Write, text_of: fn(&Workspace) -> String) -> fmt::Result {
        writeln!(f, "{MAGIC} {VERSION}\ntitle: {}", Value(&self.title))?;
        if self.is_for_students {
            writeln!(f, "for: students")?;
        }
        let lines = [("id", &self.id), ("student", &self.student), ("handed in", &self.handed_in)];
        for (name, value) in lines.into_iter().filter(|(_, value)| !value.is_empty()) {
            writeln!(f, "{name}: {}", Value(value))?;
        }
        if !self.unanswered.is_empty() {
            let numbers = Vec::from_iter(self.unanswered.iter().map(usize::to_string));
            writeln!(f, "unanswered: {}", numbers.join(" "))?;
        }
        for part in &self.parts {
            let (kind, body) = match part {
                Part::Text(text) => ("text", format!("{text}\n")),
                Part::Task(task) => ("task", text_of(task)),
            };
            writeln!(f, "=== {kind}")?;
            PARTS.escaped(&body).try_for_each(|piece| f.write_str(piece))?;
        }
        Ok(())
    }
}
