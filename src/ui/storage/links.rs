//! Each workspace's links to files on disk. Only IndexedDB can hold their handles.

use js_sys::Array;
use wasm_bindgen::JsCast;

use super::database::{self, Transaction};
use super::{Unavailable, local};
use crate::ui::disk::Link;

/// Set while the links are still in a database of their own, as release `b7035b7` kept them.
const UNMOVED: &str = "links";
const OLD_DATABASE: &str = "treelab-files";

pub(super) fn key(id: &str) -> String {
    format!("links:{id}")
}

pub async fn store(id: String, links: Array) -> Result<(), Unavailable> {
    migrate().await?;
    let transaction = Transaction::writing().await?;
    transaction.set_value(&key(&id), Some(&links))?;
    transaction.commit(&[]).await
}

pub async fn load(id: &str) -> Result<Vec<Link>, Unavailable> {
    migrate().await?;
    let stored = Transaction::reading().await?.value(&key(id)).await?;
    Ok(stored
        .dyn_into::<Array>()
        .unwrap_or_default()
        .iter()
        .filter_map(Link::from_stored)
        .collect())
}

async fn migrate() -> Result<(), Unavailable> {
    if local::get(UNMOVED).is_some() {
        let old = database::entries_of(OLD_DATABASE, &["links"]).await?;
        let transaction = Transaction::writing().await?;
        old.iter().try_for_each(|(id, links)| transaction.set_value(&key(id), Some(links)))?;
        transaction.commit(&[]).await?;
        local::remove(UNMOVED);
        database::delete(OLD_DATABASE)?;
    }
    Ok(())
}
