//! Where the browser keeps the reader's work: workspaces in IndexedDB, and a few preferences in
//! `localStorage`. `document::autosave` has the format, and decides where each save goes.

mod database;
pub(super) mod links;
pub(super) mod local;
mod strays;

use std::sync::atomic::{AtomicBool, Ordering};

use database::Transaction;
pub(super) use strays::{recover, rescue};

use crate::document::Workspace;
use crate::document::autosave::{Key, Record, Save, Shelf};

/// The browser's storage is full, blocked or broken.
pub(super) struct Unavailable;

pub(super) fn now() -> u64 {
    js_sys::Date::now() as u64
}

/// For a workspace, or a writer.
pub(super) fn new_id() -> String {
    format!("{:x}{:06x}", now(), (js_sys::Math::random() * 16e6) as u32)
}

/// Returns the id under which it went, which is a copy's if another tab has changed the workspace.
pub(super) async fn save(save: &Save) -> Result<String, Unavailable> {
    let mut transaction = Transaction::writing().await?;
    let id = transaction.shelf.save(&save.id, save.record());
    transaction.commit(&save.texts().collect::<Vec<_>>()).await?;
    strays::forget_rescue(save);
    ask_to_persist();
    Ok(id)
}

/// Saves it unless a workspace has the same content, and says whether it did.
pub(super) async fn save_if_new(save: &Save) -> Result<bool, Unavailable> {
    let mut transaction = Transaction::writing().await?;
    let is_new = !transaction.shelf.holds(&save.record());
    if is_new {
        transaction.shelf.save(&save.id, save.record());
    }
    transaction.commit(&save.texts().collect::<Vec<_>>()).await?;
    Ok(is_new)
}

/// The database's records and, where they are later, those that could not be moved into it.
fn with_strays(mut shelf: Shelf) -> Shelf {
    for stray in strays::all() {
        let time = stray.record.stamp.time;
        if shelf.records.get(&stray.key).is_none_or(|stored| stored.stamp.time < time) {
            shelf.records.insert(stray.key, stray.record);
        }
    }
    shelf
}

/// Everything that is stored, and whether the database could be read.
pub(super) async fn shelf() -> (Shelf, bool) {
    recover().await;
    let stored = Transaction::reading().await.ok().map(|transaction| transaction.shelf);
    let is_whole = stored.is_some();
    (with_strays(stored.unwrap_or_default()), is_whole)
}

/// `None` if it is gone, or from a newer release.
pub(super) async fn load(key: &Key) -> Result<Option<(Record, Workspace)>, Unavailable> {
    recover().await;
    let transaction = Transaction::reading().await;
    let stored = transaction.as_ref().map(|transaction| transaction.shelf.clone());
    let Some(record) = with_strays(stored.unwrap_or_default()).records.swap_remove(key) else {
        return transaction.map(|_| None);
    };
    let texts = match record.digests().next() {
        Some(_) => transaction?.texts(&record).await?,
        None => Vec::new(),
    };
    Ok(record.workspace(texts).map(|workspace| (record, workspace)))
}

pub(super) async fn delete(id: &str) -> Result<(), Unavailable> {
    strays::delete(id);
    let mut transaction = Transaction::writing().await?;
    transaction.shelf.delete(id);
    transaction.set_value(&links::key(id), None)?;
    transaction.commit(&[]).await
}

/// Asks the browser not to erase the site's storage when the disk runs short. It may say no.
pub(super) fn ask_to_persist() {
    // Some browsers put the question to the reader, who should hear it once.
    static HAS_ASKED: AtomicBool = AtomicBool::new(false);
    if HAS_ASKED.swap(true, Ordering::Relaxed) {
        return;
    }
    let manager = gloo::utils::window().navigator().storage();
    // There is none without https.
    if !manager.is_undefined()
        && let Ok(asking) = manager.persist()
    {
        wasm_bindgen_futures::spawn_local(async {
            _ = wasm_bindgen_futures::JsFuture::from(asking).await;
        });
    }
}
