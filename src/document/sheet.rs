//! A worksheet: exercises with text between them. What a student hands in is a worksheet too.
//!
//! ```text
//! treelab sheet 1
//! title: Week 3
//! student: Ada
//! === text
//! Read chapter 1 first.
//! === task
//! treelab workspace 1
//! …
//! ```

use std::fmt::{self, Display, Formatter};

use super::Workspace;
use super::autosave::digest;
use super::read::unquoted;
use super::write::Value;
use crate::prose::shortened;
use crate::text::{Diagnostic, Span};

const MAGIC: &str = "treelab sheet";
const UNTITLED: &str = "Untitled";
const TAG_DIGITS: usize = 6;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sheet {
    pub title: String,
    /// Set in what is handed out, so that it opens as the students see it.
    pub is_for_students: bool,
    /// Set in what is handed in.
    pub student: String,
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

/// Whether a line needs, or has been given, a backslash to keep it from starting the next part.
fn looks_like_heading(line: &str) -> bool {
    line.trim_start_matches('\\').starts_with("===")
}

/// A title or a comment may come first, but a workspace's first line may not.
fn magic_line(text: &str) -> Option<&str> {
    let starts = |line: &str, words: &str| {
        line.get(..words.len()).is_some_and(|it| it.eq_ignore_ascii_case(words))
    };
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty()).take(8);
    lines
        .find(|line| starts(line, MAGIC) || starts(line, super::MAGIC))
        .filter(|line| starts(line, MAGIC))
}

impl Workspace {
    pub(crate) fn asks_the_same(&self, other: &Self) -> bool {
        self.bench == other.bench && self.task.trim() == other.task.trim()
    }

    pub(crate) fn is_untitled(&self) -> bool {
        let is_tag = |(word, digits): (&str, &str)| {
            word == UNTITLED
                && digits.len() == TAG_DIGITS
                && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
        };
        !self.has_title_or_tag() || self.title.split_once(' ').is_some_and(is_tag)
    }

    pub(crate) fn has_title_or_tag(&self) -> bool {
        !["", UNTITLED].contains(&&*self.title)
    }

    /// A task keeps its title when it is edited, so that is how it is known again.
    pub(crate) fn is_version_of(&self, other: &Self) -> bool {
        match self.has_title_or_tag() && other.has_title_or_tag() {
            true => (&self.bench, &self.title) == (&other.bench, &other.title),
            false => self.is_untitled() && other.is_untitled() && self.asks_the_same(other),
        }
    }
}

impl Sheet {
    pub fn is_one(text: &str) -> bool {
        magic_line(text).is_some()
    }

    /// A single workspace is a sheet with one task.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let error = |part: &str, message: String, hint: &str| {
            Diagnostic::error(Span::of(part, text), message, hint)
        };
        let Some(first) = magic_line(text) else {
            let task = Workspace::parse(text)?;
            return Ok(Self {
                title: task.title.clone(),
                parts: vec![Part::Task(task.into())],
                ..Self::default()
            });
        };
        if first[MAGIC.len()..].trim() != "1" {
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
            let body =
                String::from_iter(own.iter().flat_map(|line| {
                    [if looks_like_heading(line) { &line[1..] } else { line }, "\n"]
                }));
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

    /// Puts it in the place of an earlier version, or else at the end. A task without a title gets a
    /// tag, by which it is known after it has been moved or reworded.
    pub fn add(&mut self, mut task: Workspace) {
        // Many tasks say just "Minimize this", so without a title the same words are not enough.
        let is_earlier = |old: &Workspace| {
            let has_same_solution =
                old.answer == task.answer && (!old.answer.is_empty() || old.rules == task.rules);
            old.is_version_of(&task) && (task.has_title_or_tag() || has_same_solution)
        };
        let earlier = self.parts.iter_mut().find_map(|part| match part {
            Part::Task(old) if is_earlier(old) => Some(old),
            _ => None,
        });
        if let Some(old) = earlier {
            **old = Workspace { title: old.title.clone(), ..task };
            return;
        }
        if !task.has_title_or_tag() {
            task.title = format!("{UNTITLED} {:.TAG_DIGITS$}", digest(&task.to_string()));
        }
        self.parts.push(Part::Task(task.into()));
    }

    /// The place of this sheet's version of `task`, which stands at `place` in another version of the
    /// sheet. It may have been moved, and either renamed or reworded.
    pub fn place_of(&self, task: &Workspace, place: usize) -> Option<usize> {
        let likeness = |(at, own): (usize, &Workspace)| {
            (own.is_version_of(task), own.asks_the_same(task), at == place, at)
        };
        self.tasks().enumerate().map(likeness).filter(|it| it.0 || it.1).max().map(|it| it.3)
    }

    pub fn without_answers(mut self) -> Self {
        for part in &mut self.parts {
            if let Part::Task(task) = part {
                task.answer.clear();
            }
        }
        self
    }
}

impl Display for Sheet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{MAGIC} 1\ntitle: {}", Value(&self.title))?;
        if self.is_for_students {
            writeln!(f, "for: students")?;
        }
        if !self.student.is_empty() {
            writeln!(f, "student: {}", Value(&self.student))?;
        }
        if !self.unanswered.is_empty() {
            let numbers = Vec::from_iter(self.unanswered.iter().map(usize::to_string));
            writeln!(f, "unanswered: {}", numbers.join(" "))?;
        }
        for part in &self.parts {
            let (kind, body) = match part {
                Part::Text(text) => ("text", format!("{text}\n")),
                Part::Task(task) => ("task", task.to_string()),
            };
            writeln!(f, "=== {kind}")?;
            body.split_inclusive('\n').try_for_each(|line| {
                write!(f, "{}{line}", if looks_like_heading(line) { "\\" } else { "" })
            })?;
        }
        Ok(())
    }
}
