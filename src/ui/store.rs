//! The autosave, in `localStorage`.
//!
//! `treelab:work:ID` holds the time of saving, a line break and a workspace file. `treelab:version:ID:TIME`
//! holds an earlier one in the same way. `treelab:time:ID` repeats the time, so that a tab can see
//! another's writing without reading it all. What the browser will not store is kept in memory instead.
//!
//! Browsers give about 5 MB, so a large workspace is packed: its header, `--- packed`, and a share link to it.

use web_sys::Storage;

use crate::collections::{IndexMap, IndexSet, sort_by_number};
use crate::limits::MAX_PAGE_BYTES;
use crate::workspace::{Workspace, link};

const PREFIX: &str = "treelab:";
const PACKED: &str = "\n--- packed\n";
const MOST_UNPACKED: usize = 2_000_000;
const VERSIONS_KEPT: usize = 12;
const VERSION_EVERY_MS: u64 = 120_000;

pub(super) struct Store {
    storage: Option<Storage>,
    unstored: IndexMap<String, String>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Stored {
    pub key: String,
    pub time: u64,
    text: String,
}

impl Stored {
    /// `None` if it is from a newer release.
    pub fn workspace(&self) -> Option<Workspace> {
        match self.text.split_once(PACKED) {
            Some((_, link)) => Workspace::from_link(link).ok(),
            None => Workspace::parse(&self.text).ok(),
        }
    }

    /// The workspace without its texts, which is enough for a list.
    pub fn head(&self) -> Option<Workspace> {
        Workspace::parse(header(&self.text)).ok()
    }
}

fn header(file: &str) -> &str {
    file.split("\n---").next().unwrap_or_default()
}

fn text_to_store(workspace: &Workspace) -> String {
    let file = workspace.to_string();
    if (MOST_UNPACKED..MAX_PAGE_BYTES).contains(&file.len()) {
        [header(&file), PACKED, &link::pack(&workspace.bench, &file, 1)].concat()
    } else {
        file
    }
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
            unstored: IndexMap::default(),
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
            self.unstored.swap_remove(key);
            return Ok(());
        }
        self.unstored.insert(key.into(), value.into());
        Err(NotStored)
    }

    pub fn remove(&mut self, key: &str) {
        self.unstored.swap_remove(key);
        _ = self.storage.as_ref().map(|storage| storage.remove_item(&format!("{PREFIX}{key}")));
    }

    /// Versions come oldest first.
    fn keys(&self, start: &str) -> Vec<String> {
        let stored = self.storage.iter().flat_map(|storage| {
            (0..storage.length().unwrap_or(0)).filter_map(|i| storage.key(i).ok()?)
        });
        let stored = stored.filter_map(|key| Some(key.strip_prefix(PREFIX)?.to_owned()));
        let keys: IndexSet<String> = stored
            .chain(self.unstored.keys().cloned())
            .filter(|key| key.starts_with(start))
            .collect();
        let mut keys = Vec::from_iter(keys);
        sort_by_number(&mut keys, |key| time_of(key).into());
        keys
    }

    pub fn read(&self, key: &str) -> Option<Stored> {
        let value = self.get(key)?;
        let (time, text) = value.split_once('\n')?;
        Some(Stored { key: key.into(), time: time.parse().ok()?, text: text.into() })
    }

    /// The newest first.
    fn list(&self, start: &str) -> Vec<Stored> {
        let mut all: Vec<Stored> =
            self.keys(start).iter().filter_map(|key| self.read(key)).collect();
        sort_by_number(&mut all, |stored| -i128::from(stored.time));
        all
    }

    /// When a workspace was last saved, by any tab.
    pub fn time(&self, id: &str) -> Option<u64> {
        self.get(&format!("time:{id}"))?.parse().ok()
    }

    pub fn workspaces(&self) -> Vec<Stored> {
        self.list("work:")
    }

    pub fn versions(&self, id: &str) -> Vec<Stored> {
        self.list(&format!("version:{id}:"))
    }

    /// Keeps what is stored for `id` as a version, if `always` or if the last one is old enough.
    pub fn keep_version(&mut self, id: &str, now: u64, always: bool) {
        let keys = self.keys(&format!("version:{id}:"));
        let is_due =
            always || keys.last().is_none_or(|last| now > time_of(last) + VERSION_EVERY_MS);
        if let Some(earlier) = is_due.then(|| self.read(&work_key(id))).flatten() {
            let key = format!("version:{id}:{}", earlier.time);
            if self.set(&key, &format!("{}\n{}", earlier.time, earlier.text)).is_err() {
                self.remove(&key);
            }
            keys.iter().rev().skip(VERSIONS_KEPT - 1).for_each(|key| self.remove(key));
        }
    }

    /// If room is short, earlier versions make way, the oldest first. Workspaces never do.
    pub fn save(&mut self, id: &str, time: u64, workspace: &Workspace) -> Result<(), NotStored> {
        let (key, value) = (work_key(id), format!("{time}\n{}", text_to_store(workspace)));
        _ = self.set(&format!("time:{id}"), &time.to_string());
        if self.set(&key, &value).is_ok() {
            return Ok(());
        }
        let mut evicted = Vec::new();
        for version in self.keys("version:") {
            evicted.extend(self.get(&version).map(|text| (version.clone(), text)));
            self.remove(&version);
            if self.set(&key, &value).is_ok() {
                return Ok(());
            }
        }
        // It does not fit even so, and then the versions are worth keeping.
        evicted.iter().for_each(|(version, text)| _ = self.set(version, text));
        Err(NotStored)
    }

    pub fn delete(&mut self, id: &str) {
        self.keys(&format!("version:{id}:")).iter().for_each(|key| self.remove(key));
        self.remove(&work_key(id));
        self.remove(&format!("time:{id}"));
    }
}

fn time_of(version_key: &str) -> u64 {
    version_key.rsplit(':').next().and_then(|time| time.parse().ok()).unwrap_or(0)
}
