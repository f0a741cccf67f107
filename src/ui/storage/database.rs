//! The IndexedDB database `treelab`: records and links to files by their keys, and texts by their digests.
//!
//! Each transaction has a connection of its own, since browsers close idle ones without a word.
//! It ends by itself once nothing is asked of it, so only its own requests may be awaited within it.

use gloo::timers::callback::Timeout;
use js_sys::{Array, JSON, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{IdbDatabase, IdbFactory, IdbObjectStore, IdbRequest, IdbTransaction};

use super::Unavailable;
use crate::document::autosave::{Digest, Key, Record, Shelf};

const RECORDS: &str = "records";
const TEXTS: &str = "texts";
/// Safari may never answer a request to open.
const PATIENCE_MS: u32 = 10_000;

#[wasm_bindgen]
extern "C" {
    /// Neither `web-sys` nor the crates over it can pass a transaction its durability.
    type Connection;

    #[wasm_bindgen(method, catch)]
    fn transaction(
        this: &Connection,
        stores: &Array,
        mode: &str,
        options: &JsValue,
    ) -> Result<IdbTransaction, JsValue>;
}

impl From<JsValue> for Unavailable {
    fn from(_: JsValue) -> Self {
        Self
    }
}

async fn answer(request: &IdbRequest) -> Result<JsValue, Unavailable> {
    let settled = Promise::new(&mut |resolve, reject| {
        request.set_onsuccess(Some(&resolve));
        request.set_onerror(Some(&reject));
    });
    JsFuture::from(settled).await?;
    Ok(request.result()?)
}

async fn entries(store: &IdbObjectStore) -> Result<Vec<(String, JsValue)>, Unavailable> {
    let keys: Array = answer(&store.get_all_keys()?).await?.unchecked_into();
    let values: Array = answer(&store.get_all()?).await?.unchecked_into();
    Ok(keys.iter().map(|key| key.as_string().unwrap_or_default()).zip(values).collect())
}

fn factory() -> Result<IdbFactory, Unavailable> {
    gloo::utils::window().indexed_db()?.ok_or(Unavailable)
}

/// All that the first of a database's `stores` holds.
pub async fn entries_of(
    name: &str,
    stores: &'static [&str],
) -> Result<Vec<(String, JsValue)>, Unavailable> {
    entries(&begin(name, stores, "readonly").await?.object_store(stores[0])?).await
}

pub fn delete(name: &str) -> Result<(), Unavailable> {
    Ok(factory()?.delete_database(name).map(drop)?)
}

async fn begin(
    name: &str,
    stores: &'static [&str],
    mode: &str,
) -> Result<IdbTransaction, Unavailable> {
    let request = factory()?.open_with_u32(name, 1)?;
    let opening = request.clone();
    let create_stores = Closure::<dyn Fn()>::new(move || {
        if let Ok(database) = opening.result().map(IdbDatabase::unchecked_from_js) {
            stores.iter().for_each(|store| _ = database.create_object_store(store));
        }
    });
    request.set_onupgradeneeded(Some(create_stores.into_js_value().unchecked_ref()));
    let mut _patience = None;
    let settled = Promise::new(&mut |resolve, reject| {
        request.set_onsuccess(Some(&resolve));
        request.set_onerror(Some(&reject));
        _patience = Some(Timeout::new(PATIENCE_MS, move || _ = reject.call0(&JsValue::NULL)));
    });
    JsFuture::from(settled).await?;
    let database: IdbDatabase = request.result()?.unchecked_into();
    let stores = Array::from_iter(stores.iter().copied().map(JsValue::from));
    let transaction = database.unchecked_ref::<Connection>().transaction(
        &stores,
        mode,
        &JSON::parse(r#"{"durability":"strict"}"#)?,
    );
    // This waits for the transaction.
    database.close();
    Ok(transaction?)
}

/// Nothing changes unless it is committed, and then everything does.
pub struct Transaction {
    /// Change it freely; [`Transaction::commit`] writes what differs.
    pub shelf: Shelf,
    stored: Shelf,
    inner: IdbTransaction,
    records: IdbObjectStore,
    texts: IdbObjectStore,
}

impl Transaction {
    pub async fn reading() -> Result<Self, Unavailable> {
        Self::begin("readonly").await
    }

    pub async fn writing() -> Result<Self, Unavailable> {
        Self::begin("readwrite").await
    }

    async fn begin(mode: &str) -> Result<Self, Unavailable> {
        let inner = begin("treelab", &[RECORDS, TEXTS], mode).await?;
        let (records, texts) = (inner.object_store(RECORDS)?, inner.object_store(TEXTS)?);
        let mut shelf = Shelf::default();
        for (key, value) in entries(&records).await? {
            shelf
                .records
                .extend(Key::parse(&key).zip(value.as_string().as_deref().and_then(Record::parse)));
        }
        Ok(Self { stored: shelf.clone(), shelf, inner, records, texts })
    }

    /// For what is no record.
    pub async fn value(&self, key: &str) -> Result<JsValue, Unavailable> {
        answer(&self.records.get(&key.into())?).await
    }

    pub fn set_value(&self, key: &str, value: Option<&JsValue>) -> Result<(), Unavailable> {
        match value {
            Some(value) => self.records.put_with_key(value, &key.into())?,
            None => self.records.delete(&key.into())?,
        };
        Ok(())
    }

    /// The texts of the record's digests. One is missing, and then empty, only if the record is not
    /// on the shelf and its workspace has been deleted.
    pub async fn texts(&self, record: &Record) -> Result<Vec<String>, Unavailable> {
        let mut texts = Vec::new();
        for digest in record.digests() {
            let text = answer(&self.texts.get(&digest.into())?).await?;
            texts.push(text.as_string().unwrap_or_default());
        }
        Ok(texts)
    }

    /// Writes the shelf and those of `texts` that are new to it, and drops the texts that it no longer needs.
    pub async fn commit(self, texts: &[(&Digest, &str)]) -> Result<(), Unavailable> {
        if let Err(refusal) = self.write(texts) {
            _ = self.inner.abort();
            return Err(refusal.into());
        }
        let ended = Promise::new(&mut |resolve, reject| {
            self.inner.set_oncomplete(Some(&resolve));
            self.inner.set_onabort(Some(&reject));
        });
        JsFuture::from(ended).await?;
        Ok(())
    }

    fn write(&self, texts: &[(&Digest, &str)]) -> Result<(), JsValue> {
        let (had, needs) = (self.stored.digests(), self.shelf.digests());
        for &digest in had.difference(&needs) {
            self.texts.delete(&digest.into())?;
        }
        for &(digest, text) in texts {
            if needs.contains(digest) && !had.contains(digest) {
                self.texts.put_with_key(&text.into(), &digest.into())?;
            }
        }
        for key in self.stored.records.keys().filter(|&key| !self.shelf.records.contains_key(key)) {
            self.records.delete(&key.to_string().into())?;
        }
        for (key, record) in &self.shelf.records {
            if self.stored.records.get(key) != Some(record) {
                self.records.put_with_key(&record.to_string().into(), &key.to_string().into())?;
            }
        }
        Ok(())
    }
}
