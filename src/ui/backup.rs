//! All the reader's work as one download, and back.

use std::rc::Rc;

use super::files;
use super::storage::{self, Unavailable, local};
use crate::collections::HashSet;
use crate::document::autosave::{Save, Stamp};
use crate::document::collection::{Collection, Writer};
use crate::limits::MAX_SAVED_BYTES;
use crate::prose::counted;

/// How the keys of `localStorage` start that hold work: of worksheets, and of the course.
const OF_WORK: [&str; 5] =
    [local::SHEETS, local::ANSWERS, local::OLD_ANSWERS, local::HANDED_IN, local::DONE];

fn is_of_work(key: &str) -> bool {
    OF_WORK.iter().any(|start| key.starts_with(start))
}

/// The work that is no workspace, as keys and texts.
pub(super) fn kept() -> Vec<(String, String)> {
    let mut keys = local::keys();
    keys.sort_unstable();
    let entry = |key: String| local::get(&key).map(|text| (key, text));
    keys.into_iter().filter(|key| is_of_work(key)).filter_map(entry).collect()
}

/// `pending` is this tab's work that is not stored yet. Returns what to tell the reader, if anything is missing.
pub(super) async fn download(pending: Vec<Rc<Save>>) -> Option<String> {
    let (shelf, is_whole) = storage::shelf().await;
    let (mut writer, mut missing) = (Writer::new(&kept()), 0);
    for save in &pending {
        writer.add(save.stamp.time, &save.workspace);
    }
    let stored = shelf.workspaces().into_iter().map(|(key, _)| key);
    for key in stored.filter(|key| pending.iter().all(|save| save.id != key.id)) {
        let Ok(Some((record, workspace))) = storage::load(key).await else {
            missing += 1;
            continue;
        };
        // Each file has to open again, so a very large collection comes in parts.
        if writer.file.len() + 2 * workspace.size() > MAX_SAVED_BYTES {
            save_file(&std::mem::replace(&mut writer, Writer::new(&[])));
        }
        writer.add(record.stamp.time, &workspace);
    }
    save_file(&writer);
    match missing {
        _ if !is_whole => Some(
            "This browser's storage could not be read, so the download may lack earlier work."
                .into(),
        ),
        0 => None,
        _ => Some(format!(
            "{} not be read, and the download goes without.",
            counted(missing, "workspace could|workspaces could")
        )),
    }
}

fn save_file(writer: &Writer) {
    let time = String::from(js_sys::Date::new_0().to_iso_string());
    let name = format!("all-workspaces-{}.treelab", &time[.."2026-01-31".len()]);
    files::download(&name, files::WORKSPACE_TYPE, &writer.file);
}

/// Adds what this browser lacks, and says so in sentences. `None` if it has no room.
fn restore_kept(entries: &[(String, String)]) -> Option<String> {
    let (mut sheets, mut answers, mut clashes) = (0, 0, 0);
    let of_sheets = kept().into_iter().filter(|(key, _)| key.starts_with(local::SHEETS));
    let mut own_sheets = HashSet::from_iter(of_sheets.map(|(_, text)| text));
    for (key, text) in entries.iter().filter(|(key, _)| is_of_work(key)) {
        if key.starts_with(local::SHEETS) {
            // Their numbers mean nothing in another browser.
            let mut places = (0..).map(|number| format!("{}{number}", local::SHEETS));
            if own_sheets.insert(text.clone()) {
                let free = places.find(|key| local::get(key).is_none())?;
                sheets += local::set(&free, text).then_some(1)?;
            }
        } else if let Some(own) = local::get(key) {
            clashes += usize::from(own != *text);
        } else {
            local::set(key, text).then_some(())?;
            answers +=
                usize::from(key.starts_with(local::ANSWERS) || key.starts_with(local::HANDED_IN));
        }
    }
    let said =
        |count, noun, rest| (count > 0).then(|| format!(" {} {rest}.", counted(count, noun)));
    let sentences = [
        said(sheets, "worksheet was|worksheets were", "added too"),
        said(answers, "set of answers was|sets of answers were", "added too"),
        said(
            clashes,
            "set of answers was|sets of answers were",
            "left out, as this browser has other answers to the same worksheet",
        ),
    ];
    Some(sentences.into_iter().flatten().collect())
}

/// Adds the workspaces that this browser lacks. Either way the result is a sentence for the reader.
pub(super) async fn restore(collection: Collection) -> Result<String, String> {
    let (mut added, mut present) = (0, 0);
    for (time, workspace) in collection.workspaces() {
        let stamp = Stamp { time, writer: storage::new_id(), after: 0 };
        match storage::save_if_new(&Save::new(storage::new_id(), stamp, workspace)).await {
            Ok(true) => added += 1,
            Ok(false) => present += 1,
            Err(Unavailable) => {
                let added = counted(added, "workspace was|workspaces were");
                return Err(format!(
                    "This browser's storage is full or blocked, so only {added} added. Keep the file."
                ));
            }
        }
    }
    let added = counted(added, "workspace was|workspaces were");
    let rest = restore_kept(&collection.kept).ok_or_else(|| {
        format!("{added} added, but this browser's storage has no room for all the worksheets and answers. Keep the file.")
    })?;
    Ok(match present {
        0 => format!("{added} added.{rest}"),
        _ => format!("{added} added, and {} here already.{rest}", counted(present, "was|were")),
    })
}
