//! A stored workspace: a line of fields, then a workspace file without the texts that are stored apart.
//!
//! ```text
//! 1790000000000 by=1a0c4f after=1789999000000 lines=12 rules=9f3c… input=07b2…
//! treelab workspace 4
//! bench: gncn
//! ```
//!
//! Only the time is required, so what version 1 left in `localStorage` is a record too.

use std::fmt::{self, Display, Formatter};

use crate::document::{Editor, Workspace};

/// Version 1 stored a large workspace as its header, this heading and a share link.
const PACKED: &str = "\n--- packed\n";

/// 32 hex digits that stand for a text.
pub(crate) type Digest = String;

pub(crate) fn digest(text: &str) -> Digest {
    digest_of_bytes(text.as_bytes())
}

pub(crate) fn digest_of_bytes(bytes: &[u8]) -> Digest {
    format!("{:032x}", xxhash_rust::xxh3::xxh3_128(bytes))
}

/// When a record was made, and by whom.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Stamp {
    /// In milliseconds. It rises with each save by one writer.
    pub time: u64,
    /// Stands for one opening of the workspace in one tab.
    pub writer: String,
    /// The time of the record that the writer opened.
    pub after: u64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Record {
    pub stamp: Stamp,
    /// For the list of versions, which reads no texts.
    pub rule_lines: usize,
    /// Each section that is stored apart.
    shared: Vec<(String, Digest)>,
    file: String,
}

impl Record {
    pub fn parse(stored: &str) -> Option<Self> {
        let (fields, file) = stored.split_once('\n')?;
        let mut fields = fields.split(' ');
        let mut record = Self { file: file.into(), ..Self::default() };
        record.stamp.time = fields.next()?.parse().ok()?;
        for field in fields {
            match field.split_once('=')? {
                ("by", writer) => record.stamp.writer = writer.into(),
                ("after", time) => record.stamp.after = time.parse().ok()?,
                ("lines", lines) => record.rule_lines = lines.parse().ok()?,
                (section, digest) => record.shared.push((section.into(), digest.into())),
            }
        }
        Some(record)
    }

    pub fn digests(&self) -> impl Iterator<Item = &Digest> {
        self.shared.iter().map(|(_, digest)| digest)
    }

    /// The workspace without its texts, which is enough for a list. `None` if it is from a newer release.
    pub fn head(&self) -> Option<Workspace> {
        Workspace::parse(self.file.split("\n---").next()?).ok()
    }

    /// The workspace, given the texts of [`Record::digests`] in order. `None` if it is from a newer release.
    pub fn workspace(&self, texts: Vec<String>) -> Option<Workspace> {
        let mut workspace = match self.file.split_once(PACKED) {
            Some((_, link)) => Workspace::from_link(link).ok()?,
            None => Workspace::parse(&self.file).ok()?,
        };
        for ((section, _), text) in self.shared.iter().zip(texts) {
            *workspace.section_mut(section)? = text;
        }
        Some(workspace)
    }

    /// Refers to the text that `newer` has in each section whose own `is_gone`.
    pub(super) fn catch_up(&mut self, newer: &Self, is_gone: impl Fn(&Digest) -> bool) {
        for (section, digest) in self.shared.iter_mut().filter(|(_, digest)| is_gone(digest)) {
            if let Some((_, current)) = newer.shared.iter().find(|(name, _)| name == section) {
                digest.clone_from(current);
            }
        }
    }

    pub(super) fn has_content_of(&self, other: &Self) -> bool {
        // The first line has only the version of the format.
        self.shared == other.shared && self.file.lines().skip(1).eq(other.file.lines().skip(1))
    }

    pub(super) fn mark_as_copy(&mut self) {
        if let Ok(mut workspace) = Workspace::parse(&self.file) {
            workspace.mark_as_copy();
            self.file = workspace.to_string();
        }
    }
}

impl Workspace {
    pub(crate) fn mark_as_copy(&mut self) {
        self.title += " (copy)";
    }
}

impl Display for Record {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Stamp { time, writer, after } = &self.stamp;
        write!(f, "{time} by={writer} after={after} lines={}", self.rule_lines)?;
        for (section, digest) in &self.shared {
            write!(f, " {section}={digest}")?;
        }
        write!(f, "\n{}", self.file)
    }
}

/// A whole workspace on its way into storage.
pub(crate) struct Save {
    pub id: String,
    pub stamp: Stamp,
    pub workspace: Workspace,
    digests: Vec<(&'static str, Digest)>,
}

impl Save {
    pub fn new(id: String, stamp: Stamp, workspace: Workspace) -> Self {
        let digest_of = |(section, text)| match section == Editor::Input.name() {
            true => (section, workspace.input.digest().clone()),
            false => (section, digest(text)),
        };
        let digests = workspace.texts().map(digest_of).collect();
        Self { id, stamp, workspace, digests }
    }

    pub fn texts(&self) -> impl Iterator<Item = (&Digest, &str)> {
        self.digests.iter().map(|(section, digest)| (digest, self.workspace.section(section)))
    }

    /// The record that holds no text itself.
    pub fn record(&self) -> Record {
        self.record_sharing(|_| true)
    }

    /// The record that refers to the texts that are stored already, and holds the others.
    pub fn record_sharing(&self, is_stored: impl Fn(&Digest) -> bool) -> Record {
        let stored = self.digests.iter().filter(|(_, digest)| is_stored(digest));
        let shared: Vec<(String, Digest)> =
            stored.map(|(section, digest)| ((*section).into(), digest.clone())).collect();
        let rest = self.workspace.without(|name| shared.iter().any(|(section, _)| section == name));
        Record {
            stamp: self.stamp.clone(),
            rule_lines: self.workspace.rules.lines().count(),
            shared,
            file: rest.to_string(),
        }
    }
}
