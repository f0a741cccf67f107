//! Records in `localStorage` that belong in the database.
//!
//! Version 1 stored all work there, under the keys that the database has now. And a page that is
//! closing cannot wait for the database, so it leaves its last edit under `unsaved:ID:WRITER`.

use super::database::Transaction;
use super::{Unavailable, local};
use crate::document::autosave::{Digest, Key, Record, Save};

pub struct Stray {
    pub key: Key,
    pub record: Record,
    local_key: String,
    value: String,
}

fn rescue_key(save: &Save) -> String {
    format!("unsaved:{}:{}", save.id, save.stamp.writer)
}

/// Puts `save` where the next visit will find it, without waiting, and says whether it fitted.
/// The texts that are `stored` are left out, so that an edit of the rules fits beside any treebank.
pub fn rescue(save: &Save, stored: &[Digest]) -> bool {
    let record = save.record_sharing(|digest| stored.contains(digest));
    local::set(&rescue_key(save), &record.to_string())
}

/// The page did not close after all, and `save` is in the database.
pub fn forget_rescue(save: &Save) {
    let rescued = local::get(&rescue_key(save)).and_then(|value| Record::parse(&value));
    if rescued.is_some_and(|record| record.stamp.time <= save.stamp.time) {
        local::remove(&rescue_key(save));
    }
}

fn key_for(local_key: &str) -> Option<Key> {
    match local_key.strip_prefix("unsaved:") {
        Some(rest) => Some(Key::work(rest.split_once(':')?.0)),
        None => Key::parse(local_key),
    }
}

/// The oldest first.
pub fn all() -> Vec<Stray> {
    let read = |local_key: String| {
        let (key, value) = (key_for(&local_key)?, local::get(&local_key)?);
        Some(Stray { key, record: Record::parse(&value)?, local_key, value })
    };
    let mut strays: Vec<Stray> = local::keys().into_iter().filter_map(read).collect();
    strays.sort_by_key(|stray| stray.record.stamp.time);
    strays
}

/// Moves each into the database. What cannot be moved stays where it is.
pub async fn recover() {
    for stray in all() {
        // A tab of version 1 may still be open, and have written again meanwhile.
        if copy(&stray).await.is_ok() && local::get(&stray.local_key) == Some(stray.value) {
            local::remove(&stray.local_key);
            local::remove(&format!("time:{}", stray.key.id));
        }
    }
}

async fn copy(Stray { key, record, .. }: &Stray) -> Result<(), Unavailable> {
    let mut transaction = Transaction::writing().await?;
    let record = transaction.shelf.completed(&key.id, record.clone());
    let workspace = record.workspace(transaction.texts(&record).await?).ok_or(Unavailable)?;
    let save = Save::new(key.id.clone(), record.stamp.clone(), workspace);
    match key.version {
        Some(_) => transaction.shelf.add_version(&key.id, save.record()),
        None => _ = transaction.shelf.save(&key.id, save.record()),
    }
    transaction.commit(&save.texts().collect::<Vec<_>>()).await
}

pub fn delete(id: &str) {
    for stray in all().iter().filter(|stray| stray.key.id == id) {
        local::remove(&stray.local_key);
    }
    local::remove(&format!("time:{id}"));
}
