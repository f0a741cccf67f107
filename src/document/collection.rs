//! Many workspaces in one file. A long text that several have is written once. Before them comes whatever
//! else the browser keeps, such as worksheets, each as its key and then its text on one line.
//!
//! ```text
//! treelab workspaces 2
//! === kept sheet:0
//! "treelab sheet 2\ntitle: Week 3\n…"
//! === saved 1790000000000
//! treelab workspace 4
//! …
//! === saved 1790000005000, input as in 1
//! treelab workspace 4
//! …
//! ```

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use super::Workspace;
use super::autosave::{Digest, digest};
use super::headings::Headings;
use super::read::unquoted;
use super::write::Value;
use crate::collections::HashMap;
use crate::text::{Diagnostic, Span};

const MAGIC: &str = "treelab workspaces";
const HEADING: &str = "=== saved ";
const KEPT: &str = "=== kept ";
/// A shorter text is repeated, so that most workspaces can be copied out of the file whole.
const LEAST_SHARED: usize = 10_000;

pub(crate) fn is_one(text: &str) -> bool {
    text.trim_start().starts_with(MAGIC)
}

const MEMBERS: Headings = Headings(|line| line.starts_with(HEADING));

pub(crate) struct Writer {
    pub file: String,
    count: usize,
    /// The number of the workspace that first had this text in this section.
    first_use: HashMap<(&'static str, Digest), usize>,
}

impl Writer {
    pub fn new(kept: &[(String, String)]) -> Self {
        let mut file = format!("{MAGIC} 2\n");
        for (key, text) in kept {
            _ = writeln!(file, "{KEPT}{}\n{}", Value(key), Value(text));
        }
        Self { file, count: 0, first_use: HashMap::default() }
    }

    pub fn add(&mut self, time: u64, workspace: &Workspace) {
        self.count += 1;
        _ = write!(self.file, "{HEADING}{time}");
        let mut repeated = Vec::new();
        for (section, text) in workspace.texts().filter(|(_, text)| text.len() >= LEAST_SHARED) {
            let first = *self.first_use.entry((section, digest(text))).or_insert(self.count);
            if first < self.count {
                _ = write!(self.file, ", {section} as in {first}");
                repeated.push(section);
            }
        }
        self.file.push('\n');
        let own = workspace.without(|section| repeated.contains(&section)).to_string();
        self.file.extend(MEMBERS.escaped(&own));
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Collection {
    members: Vec<Member>,
    /// Keys and texts.
    pub kept: Vec<(String, String)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Member {
    time: u64,
    own: Workspace,
    /// Each section that an earlier member holds, with that member's position.
    repeated: Vec<(String, usize)>,
}

impl Collection {
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let error = |line: &str, message: &str, hint: &str| {
            Diagnostic::error(Span::of(line.trim_end(), text), message, hint)
        };
        let mut lines = text.trim_start().split_inclusive('\n').peekable();
        let first = lines.next().unwrap_or(text);
        if !matches!(first.trim().strip_prefix(MAGIC).map(str::trim), Some("1" | "2")) {
            let hint = "open it in the newer Treelab; it has not been changed";
            return Err(error(first, "this file is from a newer Treelab", hint));
        }
        let (mut members, mut kept) = (Vec::new(), Vec::new());
        while let Some(heading) = lines.find(|line| !line.trim().is_empty()) {
            if let Some(key) = heading.strip_prefix(KEPT) {
                let text = lines.next().filter(|line| line.ends_with('\n')).ok_or_else(|| {
                    error(heading, "the file breaks off after this line", "download it again")
                })?;
                kept.push((unquoted(key.trim()), unquoted(text.trim())));
                continue;
            }
            let (time, repeated) = parse_heading(heading, members.len()).ok_or_else(|| {
                let hint = "it should read like `=== saved 1790000000000, input as in 1`";
                error(heading, "this line does not start a workspace", hint)
            })?;
            let mut file = String::new();
            while let Some(line) = lines.next_if(|line| !line.starts_with(HEADING)) {
                file += MEMBERS.unescaped(line);
            }
            let own = Workspace::parse(&file).map_err(|mistake| {
                let message = format!("in the workspace below, {}", mistake.message);
                error(heading, &message, &mistake.hint)
            })?;
            members.push(Member { time, own, repeated });
        }
        Ok(Self { members, kept })
    }

    /// Each with the time of its last save. They are made one by one, since together they may not fit in memory.
    pub fn workspaces(&self) -> impl Iterator<Item = (u64, Workspace)> {
        self.members.iter().map(|member| {
            let mut workspace = member.own.clone();
            for (section, holder) in &member.repeated {
                if let Some(text) = workspace.section_mut(section) {
                    *text = self.members[*holder].own.section(section).into();
                }
            }
            (member.time, workspace)
        })
    }
}

fn parse_heading(line: &str, earlier: usize) -> Option<(u64, Vec<(String, usize)>)> {
    let mut parts = line.strip_prefix(HEADING)?.split(',').map(str::trim);
    let time = parts.next()?.parse().ok()?;
    let repeated = |part: &str| {
        let (section, number) = part.split_once(" as in ")?;
        let holder = number.parse::<usize>().ok()?.checked_sub(1)?;
        (holder < earlier).then(|| (section.to_owned(), holder))
    };
    Some((time, parts.map(repeated).collect::<Option<_>>()?))
}
