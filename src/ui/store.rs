//! The autosave, in `localStorage`.
//!
//! `treelab:work:ID` holds the time of saving, a line break and a workspace file. `treelab:version:ID:TIME`
//! holds an earlier one in the same way. What the browser will not store is kept in memory instead.

use std::collections::BTreeMap;

use web_sys::Storage;

const PREFIX: &str = "treelab:";
const VERSIONS_KEPT: usize = 12;
const VERSION_EVERY_MS: u64 = 120_000;

pub(super) struct Store {
    storage: Option<Storage>,
    unstored: BTreeMap<String, String>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Stored {
    pub key: String,
    pub time: u64,
    pub text: String,
}

/// The browser refused, so the work lasts only as long as this tab.
pub(super) struct NotStored;

pub(super) fn work_key(id: &str) -> String {
    format!("work:{id}")
}

impl Store {
    pub fn new() -> Self {
        Self {
            storage: gloo::utils::window().local_storage().ok().flatten(),
            unstored: BTreeMap::new(),
        }
    }

    pub fn get(&self, key: &str) -> Option<String> {
        self.unstored
            .get(key)
            .cloned()
            .or_else(|| self.storage.as_ref()?.get_item(&format!("{PREFIX}{key}")).ok()?)
    }

    pub fn set(&mut self, key: &str, value: &str) -> Result<(), NotStored> {
        if self
            .storage
            .as_ref()
            .is_some_and(|storage| storage.set_item(&format!("{PREFIX}{key}"), value).is_ok())
        {
            self.unstored.remove(key);
            return Ok(());
        }
        self.unstored.insert(key.into(), value.into());
        Err(NotStored)
    }

    pub fn remove(&mut self, key: &str) {
        self.unstored.remove(key);
        _ = self.storage.as_ref().map(|storage| storage.remove_item(&format!("{PREFIX}{key}")));
    }

    fn keys(&self, start: &str) -> Vec<String> {
        let stored = self.storage.iter().flat_map(|storage| {
            (0..storage.length().unwrap_or(0)).filter_map(|i| storage.key(i).ok()?)
        });
        let stored = stored.filter_map(|key| Some(key.strip_prefix(PREFIX)?.to_owned()));
        let keys: BTreeMap<String, ()> = stored
            .chain(self.unstored.keys().cloned())
            .filter(|key| key.starts_with(start))
            .map(|key| (key, ()))
            .collect();
        keys.into_keys().collect()
    }

    pub fn read(&self, key: &str) -> Option<Stored> {
        let value = self.get(key)?;
        let (time, text) = value.split_once('\n')?;
        Some(Stored { key: key.into(), time: time.parse().ok()?, text: text.into() })
    }

    /// The newest first.
    fn list(&self, start: &str) -> Vec<Stored> {
        let by_time: BTreeMap<_, _> = self
            .keys(start)
            .iter()
            .filter_map(|key| self.read(key))
            .map(|stored| ((stored.time, stored.key.clone()), stored))
            .collect();
        by_time.into_values().rev().collect()
    }

    pub fn workspaces(&self) -> Vec<Stored> {
        self.list("work:")
    }

    pub fn versions(&self, id: &str) -> Vec<Stored> {
        self.list(&format!("version:{id}:"))
    }

    /// Keeps `earlier` as a version, if `always` or if the last one is old enough.
    pub fn keep_version(&mut self, id: &str, earlier: &Stored, always: bool) {
        let keys = self.keys(&format!("version:{id}:"));
        if always || keys.last().is_none_or(|last| earlier.time > time_of(last) + VERSION_EVERY_MS)
        {
            let key = format!("version:{id}:{}", earlier.time);
            if self.set(&key, &format!("{}\n{}", earlier.time, earlier.text)).is_err() {
                self.remove(&key);
            }
            keys.iter().rev().skip(VERSIONS_KEPT - 1).for_each(|key| self.remove(key));
        }
    }

    /// If room is short, earlier versions make way, the oldest first. Workspaces never do.
    pub fn save(&mut self, id: &str, time: u64, text: &str) -> Result<(), NotStored> {
        let (key, value) = (work_key(id), format!("{time}\n{text}"));
        if self.set(&key, &value).is_ok() {
            return Ok(());
        }
        let versions: BTreeMap<_, _> = self
            .keys("version:")
            .into_iter()
            .map(|key| ((time_of(&key), key.clone()), self.get(&key)))
            .collect();
        for (_, version) in versions.keys() {
            self.remove(version);
            if self.set(&key, &value).is_ok() {
                return Ok(());
            }
        }
        // It does not fit even so, and then the versions are worth keeping.
        for ((_, version), text) in &versions {
            _ = self.set(version, text.as_deref().unwrap_or_default());
        }
        Err(NotStored)
    }

    pub fn delete(&mut self, id: &str) {
        self.keys(&format!("version:{id}:")).iter().for_each(|key| self.remove(key));
        self.remove(&work_key(id));
    }
}

fn time_of(version_key: &str) -> u64 {
    version_key.rsplit(':').next().and_then(|time| time.parse().ok()).unwrap_or(0)
}
