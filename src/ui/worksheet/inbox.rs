//! The files that were handed in for a teacher's sheet. The browser keeps them and not their marks, so
//! that they can be marked again whenever the tasks change.

use crate::document::autosave::digest;
use crate::document::worksheet::Worksheet;
use crate::session::protocol::File;
use crate::session::standalone::{Job, Made};
use crate::ui::storage::local;
use crate::ui::{Host, worker};
use crate::workspace::marking::Marked;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::ui) struct HandedIn {
    file: String,
    /// Why there is no text.
    fault: String,
    text: String,
}

impl HandedIn {
    pub fn of(marked: &Marked) -> Self {
        let fault = marked.fault.as_deref().filter(|_| marked.text.is_empty()).unwrap_or_default();
        let [file, fault] = [&marked.file, fault].map(|line| line.replace(char::is_control, " "));
        Self { file, fault, text: marked.text.clone() }
    }

    /// A line with the name, a line with the fault, and the text.
    fn stored(&self) -> String {
        format!("{}\n{}\n{}", self.file, self.fault, self.text)
    }

    /// Two students with one name never share a key, while the same file dropped twice does.
    fn key(&self, sheet: &Worksheet) -> String {
        start_of_keys(sheet) + &digest(&self.stored())
    }

    /// Says whether the browser took it.
    pub fn keep(&self, sheet: &Worksheet) -> bool {
        local::set(&self.key(sheet), &self.stored())
    }

    pub fn forget(&self, sheet: &Worksheet) {
        local::remove(&self.key(sheet));
    }
}

fn start_of_keys(sheet: &Worksheet) -> String {
    format!("{}{}:", local::HANDED_IN, sheet.id)
}

pub(super) fn load(sheet: &Worksheet) -> Vec<HandedIn> {
    let read = |key: &String| {
        let stored = local::get(key)?;
        let [file, fault, text] = Vec::from_iter(stored.splitn(3, '\n'))[..] else { return None };
        Some(HandedIn { file: file.into(), fault: fault.into(), text: text.into() })
    };
    local::keys_starting(&start_of_keys(sheet)).iter().filter_map(read).collect()
}

/// `None` if the engine could not be started.
pub(super) async fn mark(
    sheet: &Worksheet,
    files: Vec<HandedIn>,
    host: &Host,
) -> Option<Vec<Marked>> {
    let (unreadable, texts): (Vec<_>, Vec<_>) =
        files.into_iter().partition(|file| file.text.is_empty());
    let files =
        texts.iter().map(|own| File { name: own.file.clone(), bytes: own.text.clone().into() });
    let job = Job::Mark(sheet.to_string(), files.collect());
    let Ok(Made::Marked(marked)) = worker::run(host, &job).await else { return None };
    // Each row keeps its own text, by which it is found again.
    let marked =
        marked.into_iter().zip(texts).map(|(marked, own)| Marked { text: own.text, ..marked });
    Some(
        marked
            .chain(unreadable.into_iter().map(|own| Marked::unreadable(&own.file, own.fault)))
            .collect(),
    )
}
