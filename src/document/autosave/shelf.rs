//! All stored records, and the rules by which a save joins them. No save overwrites work that its
//! writer has not seen, and making the same save twice changes nothing.

use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

use super::{Digest, Record};
use crate::collections::{HashSet, IndexMap};

const VERSIONS_KEPT: usize = 12;
const VERSION_EVERY_MS: u64 = 120_000;

/// Where a record is stored: `work:ID`, or `version:ID:TIME` for an earlier one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub id: String,
    pub version: Option<u64>,
}

impl Key {
    pub fn work(id: &str) -> Self {
        Self { id: id.into(), version: None }
    }

    pub fn parse(key: &str) -> Option<Self> {
        match key.split(':').collect::<Vec<_>>()[..] {
            ["work", id] => Some(Self::work(id)),
            ["version", id, time] => {
                Some(Self { id: id.into(), version: Some(time.parse().ok()?) })
            }
            _ => None,
        }
    }
}

impl Display for Key {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.version {
            None => write!(f, "work:{}", self.id),
            Some(time) => write!(f, "version:{}:{time}", self.id),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shelf {
    pub records: IndexMap<Key, Record>,
}

impl Shelf {
    /// The newest first.
    pub fn workspaces(&self) -> Vec<(&Key, &Record)> {
        self.newest_first(&|key| key.version.is_none())
    }

    /// The newest first.
    pub fn versions(&self, id: &str) -> Vec<(&Key, &Record)> {
        self.newest_first(&|key| key.version.is_some() && key.id == id)
    }

    fn newest_first(&self, is_wanted: &dyn Fn(&Key) -> bool) -> Vec<(&Key, &Record)> {
        let mut found: Vec<_> = self.records.iter().filter(|(key, _)| is_wanted(key)).collect();
        found.sort_by_key(|(_, record)| Reverse(record.stamp.time));
        found
    }

    /// The texts that are still needed.
    pub fn digests(&self) -> HashSet<&Digest> {
        self.records.values().flat_map(Record::digests).collect()
    }

    /// Whether some workspace now has just this content.
    pub fn holds(&self, record: &Record) -> bool {
        self.workspaces().iter().any(|(_, stored)| stored.has_content_of(record))
    }

    /// Saves `record` as the workspace `id`, or in a copy if another writer has changed that
    /// meanwhile. Returns the id under which it went.
    pub fn save(&mut self, id: &str, mut record: Record) -> String {
        let mut id = id.to_owned();
        while let Some(stored) = self.records.get(&Key::work(&id)) {
            let is_own = stored.stamp.writer == record.stamp.writer;
            if self.has_seen(&id, &record) {
                return id;
            } else if is_own || stored.stamp.time == record.stamp.after {
                let is_due = self.versions(&id).first().is_none_or(|(_, newest)| {
                    record.stamp.time > newest.stamp.time + VERSION_EVERY_MS
                });
                if (is_due || !is_own) && !stored.has_content_of(&record) {
                    self.add_version(&id, stored.clone());
                }
                break;
            }
            // The copy's id depends on the writer alone, so that its later saves find it again.
            id = format!("{id}-{}", record.stamp.writer);
            record.mark_as_copy();
        }
        self.records.insert(Key::work(&id), record);
        id
    }

    /// Whether this save, or a later one by its writer, has been made before.
    fn has_seen(&self, id: &str, record: &Record) -> bool {
        self.records.iter().any(|(key, stored)| {
            let (theirs, ours) = (&stored.stamp, &record.stamp);
            key.id == id && theirs.writer == ours.writer && theirs.time >= ours.time
        })
    }

    /// A closing tab leaves out the texts that it has not changed, and another tab may have replaced one
    /// of those since. The record then gets the other tab's text, rather than none.
    pub fn completed(&self, id: &str, mut record: Record) -> Record {
        if let Some(current) = self.records.get(&Key::work(id)) {
            let stored = self.digests();
            record.catch_up(current, |digest| !stored.contains(digest));
        }
        record
    }

    pub fn add_version(&mut self, id: &str, record: Record) {
        self.records.insert(Key { id: id.into(), version: Some(record.stamp.time) }, record);
        let oldest = self.versions(id).into_iter().skip(VERSIONS_KEPT);
        let oldest: Vec<Key> = oldest.map(|(key, _)| key.clone()).collect();
        self.records.retain(|key, _| !oldest.contains(key));
    }

    pub fn delete(&mut self, id: &str) {
        self.records.retain(|key, _| key.id != id);
    }
}
