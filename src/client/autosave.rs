//! The saves that the database has not confirmed yet. They go to it one at a time, and one that it
//! refuses stays here, so that the workspace can be opened and downloaded as long as the tab lives.

use std::rc::Rc;

use crate::document::Workspace;
use crate::document::autosave::{Digest, Record, Save, Stamp};

#[derive(Default)]
pub(crate) struct Autosave {
    /// `None` until an example or a link is first edited.
    open: Option<Opened>,
    /// The latest save of each workspace.
    pending: Vec<Pending>,
    is_writing: bool,
    /// Texts that the database holds, and that no pending save will drop.
    stored: Vec<Digest>,
}

/// A stored workspace as this tab has it.
#[derive(Clone)]
pub(crate) struct Opened {
    pub id: String,
    stamp: Stamp,
    stored: Vec<Digest>,
}

struct Pending {
    save: Rc<Save>,
    is_refused: bool,
}

impl Opened {
    /// `writer` is a new id.
    pub fn from_record(id: &str, record: &Record, writer: String) -> Self {
        let time = record.stamp.time;
        let stamp = Stamp { time, writer, after: time };
        Self { id: id.into(), stamp, stored: record.digests().cloned().collect() }
    }

    /// Goes on from a save that this tab has made.
    pub fn from_save(save: &Save) -> Self {
        Self { id: save.id.clone(), stamp: save.stamp.clone(), stored: Vec::new() }
    }

    fn next_save(&self, workspace: Workspace, now: u64) -> Save {
        let stamp = Stamp { time: now.max(self.stamp.time + 1), ..self.stamp.clone() };
        Save::new(self.id.clone(), stamp, workspace)
    }
}

impl Autosave {
    pub fn id(&self) -> Option<&str> {
        self.open.as_ref().map(|open| open.id.as_str())
    }

    pub fn open(&mut self, opened: Option<Opened>) {
        self.stored = opened.as_ref().map_or(Vec::new(), |opened| opened.stored.clone());
        self.open = opened;
    }

    pub fn pending(&self) -> Vec<Rc<Save>> {
        self.pending.iter().map(|pending| pending.save.clone()).collect()
    }

    pub fn refused(&self) -> impl Iterator<Item = &Save> {
        self.pending.iter().filter(|pending| pending.is_refused).map(|pending| &*pending.save)
    }

    /// Queues the open workspace as it is now.
    pub fn queue(&mut self, workspace: &Workspace, now: u64) {
        let Some(open) = &mut self.open else { return };
        let save = open.next_save(workspace.clone(), now);
        open.stamp.time = save.stamp.time;
        self.stored.retain(|stored| save.texts().any(|(digest, _)| digest == stored));
        self.pending.retain(|pending| pending.save.id != save.id);
        self.pending.push(Pending { save: save.into(), is_refused: false });
    }

    /// There may be room again.
    pub fn retry(&mut self) {
        self.pending.iter_mut().for_each(|pending| pending.is_refused = false);
    }

    /// The save to write now, if the last one is done. Its outcome goes to [`Autosave::written`].
    pub fn next(&mut self) -> Option<Rc<Save>> {
        let next = self.pending.iter().find(|pending| !pending.is_refused && !self.is_writing)?;
        self.is_writing = true;
        Some(next.save.clone())
    }

    /// `id` is that under which it was stored, if it was. Says whether the open workspace has just become a copy.
    pub fn written(&mut self, save: &Rc<Save>, id: Option<String>) -> bool {
        self.is_writing = false;
        let is_it = |pending: &Pending| Rc::ptr_eq(&pending.save, save);
        let Some(id) = id else {
            self.pending
                .iter_mut()
                .filter(|pending| is_it(pending))
                .for_each(|pending| pending.is_refused = true);
            return false;
        };
        self.pending.retain(|pending| !is_it(pending));
        if self.pending.is_empty() {
            self.stored = save.texts().map(|(digest, _)| digest.clone()).collect();
        }
        let open = self.open.as_mut().filter(|open| open.stamp.writer == save.stamp.writer);
        match open {
            Some(open) if open.id == save.id && id != save.id => {
                open.id = id;
                true
            }
            _ => false,
        }
    }

    /// For a page that is closing, with the open workspace if it has changed since it was queued.
    /// `put_aside` gets each save, and the texts that it may leave out. Says whether the next visit will
    /// find everything.
    pub fn rescue(
        &self,
        changed: Option<Workspace>,
        now: u64,
        mut put_aside: impl FnMut(&Save, &[Digest]) -> bool,
    ) -> bool {
        let latest =
            self.open.as_ref().zip(changed).map(|(open, workspace)| open.next_save(workspace, now));
        let is_superseded =
            |save: &Save| latest.as_ref().is_some_and(|latest| latest.id == save.id);
        let pending = self.pending.iter().map(|pending| &*pending.save);
        let mut is_safe = self.refused().next().is_none();
        for save in pending.filter(|save| !is_superseded(save)).chain(&latest) {
            is_safe &= put_aside(save, &self.stored);
        }
        is_safe
    }

    pub fn forget(&mut self, id: &str) {
        self.open.take_if(|open| open.id == id);
        self.pending.retain(|pending| pending.save.id != id);
        self.stored.clear();
    }
}
