//! Jobs that belong to no open workspace, and may be about any bench. Each gets a worker of its own, so
//! nothing in the rules in view can hold it up.

use serde::{Deserialize, Serialize};

use super::open::{self, Opening};
use super::protocol::File;
use super::reading::{self, ReadFile};
use crate::document::collection::Collection;
use crate::document::worksheet::Worksheet;
use crate::document::{Editor, Workspace};
use crate::limits::Budget;
use crate::prose::capitalized;
use crate::text::Form;
use crate::workspace::archive;
use crate::workspace::marking::Marked;
use crate::workspace::review::Review;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Job {
    /// Makes a workspace of files, and of what it keeps of the `current` one.
    Open {
        files: Vec<File>,
        onto: Option<Editor>,
        current: Box<Workspace>,
    },
    /// Decodes files that go into a workspace of this bench.
    Read {
        files: Vec<File>,
        bench: String,
    },
    Encode(Form, String),
    /// Marks files against the text of a teacher's worksheet.
    Mark(String, Vec<File>),
    /// Looks over exercises before they are handed out.
    Review(Vec<Workspace>),
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Made {
    Opened(Box<Workspace>, Opening),
    /// The file was a download of all workspaces.
    Collection(Collection),
    /// With whether all are rules for the bench.
    Read(Vec<ReadFile>, bool),
    /// `None` if the encoding lacks one of the characters.
    Encoded(Option<Vec<u8>>),
    Marked(Vec<Marked>),
    Reviewed(Vec<Review>),
    /// A sentence without its full stop.
    Refused(String),
}

impl Job {
    pub fn run(self) -> Made {
        let budget = &Budget::default();
        let made = match self {
            Self::Open { files, onto, current } => open::open(files, onto, &current),
            Self::Read { files, bench } => reading::read_texts(files, &bench),
            Self::Encode(form, text) => Ok(Made::Encoded(form.encode(&text))),
            Self::Mark(teacher, files) => mark(&teacher, files, budget),
            Self::Review(tasks) => {
                Ok(Made::Reviewed(tasks.iter().map(|task| Review::of(task, budget)).collect()))
            }
        };
        made.unwrap_or_else(Made::Refused)
    }
}

fn mark(teacher: &str, files: Vec<File>, budget: &Budget) -> Result<Made, String> {
    let teacher = Worksheet::parse(teacher).map_err(|mistake| capitalized(&mistake.to_string()))?;
    let mark = |(name, bytes): archive::Member| match bytes
        .and_then(|bytes| reading::read(File { name: name.clone(), bytes }))
    {
        Ok(read) => Marked::new(&teacher, &name, &read.text, budget),
        Err(fault) => Marked::unreadable(&name, fault),
    };
    let members = files.into_iter().flat_map(|File { name, bytes }| archive::files_in(name, bytes));
    Ok(Made::Marked(members.map(mark).collect()))
}
