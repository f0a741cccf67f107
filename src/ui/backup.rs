//! All workspaces as one download, and back.

use std::rc::Rc;

use super::autosave::first_save;
use super::files;
use super::storage::{self, Unavailable};
use crate::document::autosave::Save;
use crate::document::collection::{Collection, Writer};
use crate::limits::MAX_SAVED_BYTES;
use crate::prose::counted;

/// `pending` is this tab's work that is not stored yet. Returns what to tell the reader, if anything is missing.
pub(super) async fn download(pending: Vec<Rc<Save>>) -> Option<String> {
    let (shelf, is_whole) = storage::shelf().await;
    let (mut writer, mut missing) = (Writer::new(), 0);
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
            save_file(&std::mem::replace(&mut writer, Writer::new()));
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

/// Adds the workspaces that this browser lacks. Either way the result is a sentence for the reader.
pub(super) async fn restore(collection: Collection) -> Result<String, String> {
    let (mut added, mut present) = (0, 0);
    for (time, workspace) in collection.workspaces() {
        match storage::save_if_new(&first_save(time, workspace)).await {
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
    Ok(match present {
        0 => format!("{added} added."),
        _ => format!("{added} added, and {} here already.", counted(present, "was|were")),
    })
}
