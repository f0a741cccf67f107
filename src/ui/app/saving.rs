//! Keeps the autosave in step with the open workspace, and looks after the saved ones.

use std::rc::Rc;

use super::{App, Msg, Timer};
use crate::client::autosave::{Autosave, Opened};
use crate::document::autosave::{Key, Record, Save, Shelf};
use crate::document::collection::Collection;
use crate::document::{Editor, Workspace};
use crate::ui::address::{Bookmark, Destination};
use crate::ui::intent::{Intent, Keep, NoticeKind, Overlay};
use crate::ui::storage::{self, Unavailable};
use crate::ui::{backup, files};

const AUTOSAVE_MS: u32 = 400;
/// Saving a large workspace takes a moment, so it is done less often.
const BYTES_PER_MS: usize = 10_000;

pub(in crate::ui) enum StorageEvent {
    /// What was looked for at this turn, or why it cannot be shown.
    Found(u32, Result<Box<Destination>, &'static str>),
    Written(Rc<Save>, Result<String, Unavailable>),
    /// The saved workspaces have changed, with this to tell the reader.
    Changed(Option<(String, NoticeKind)>),
    Listed(Shelf),
    /// The tab may be about to close.
    Closing,
}

impl App {
    pub(super) fn keep(&mut self, what: Keep) {
        match what {
            Keep::Download => {
                self.chrome.overlay.take_if(|overlay| *overlay == Overlay::Export);
                files::download_workspace(&self.as_typed());
            }
            Keep::DownloadAll => {
                self.save_now();
                let downloading = backup::download(self.pending_saves());
                self.link.send_future_batch(async {
                    downloading.await.map(|gap| Msg::Reader(Intent::problem(gap)))
                });
            }
            Keep::DownloadRefused => {
                self.save_now();
                for save in self.pending_saves() {
                    files::download_workspace(&save.workspace);
                }
            }
            Keep::TakeAlong => self.take_along(&self.as_typed()),
            Keep::Delete(id) => self.delete(id),
        }
    }

    pub(super) fn storage_event(&mut self, event: StorageEvent) {
        match event {
            StorageEvent::Found(turn, outcome) => self.found(turn, outcome),
            StorageEvent::Written(save, outcome) => self.written(&save, outcome),
            StorageEvent::Changed(notice) => {
                if let Some((text, kind)) = notice {
                    self.notify(text, kind);
                }
                if let Some(autosave) = &mut self.autosave {
                    autosave.retry();
                }
                self.write_next();
                self.list_workspaces();
            }
            StorageEvent::Listed(shelf) => self.show_shelf(shelf),
            StorageEvent::Closing => {
                // The editors report through messages, so the saving has to queue behind them.
                for editor in Editor::ALL {
                    self.editors.get(editor).flush();
                }
                self.link.send_future(async { Msg::Timer(Timer::Save) });
            }
        }
    }

    pub(super) fn saved_id(&self) -> Option<&str> {
        self.autosave.as_ref()?.id()
    }

    /// The workspaces whose latest state the browser would not store.
    pub(super) fn refused_ids(&self) -> Vec<String> {
        self.autosave.iter().flat_map(Autosave::refused).map(|save| save.id.clone()).collect()
    }

    pub(super) fn pending_saves(&self) -> Vec<Rc<Save>> {
        self.autosave.iter().flat_map(Autosave::pending).collect()
    }

    /// Makes the open workspace the reader's own, if it is not yet, and saves it in a moment.
    pub(super) fn save_soon(&mut self) {
        self.report_work();
        let Some(autosave) = &mut self.autosave else { return };
        let delay = if autosave.id().is_some() {
            AUTOSAVE_MS + (self.model.workspace.size() / BYTES_PER_MS) as u32
        } else {
            let opened =
                Opened::from_record(&storage::new_id(), &Record::default(), storage::new_id());
            Bookmark::Saved(opened.id.clone()).replace(&self.model.workspace.bench);
            autosave.open(Some(opened));
            0
        };
        // More typing does not put the save off.
        if self.save_timer.is_none() {
            self.save_timer = Some(self.after(delay, Timer::Save));
        }
    }

    pub(super) fn report_work(&self) {
        let grade = self.model.judgement.as_ref().map(|judgement| judgement.0);
        self.on_work
            .iter()
            .for_each(|listener| listener.emit((self.model.workspace.clone(), grade)));
    }

    pub(super) fn note_progress(&self) {
        if self.autosave.is_some() {
            crate::ui::progress::finish(&self.model.workspace);
        }
    }

    /// Trying an example's options does not make it the reader's own.
    pub(super) fn save_if_saved(&mut self) {
        if self.saved_id().is_some() {
            self.save_soon();
        }
    }

    pub(super) fn save_now(&mut self) {
        if let (Some(_), Some(autosave)) = (self.save_timer.take(), &mut self.autosave) {
            autosave.queue(&self.model.workspace, storage::now());
            self.write_next();
        }
    }

    fn write_next(&mut self) {
        if let Some(save) = self.autosave.as_mut().and_then(Autosave::next) {
            self.link.send_future(async move {
                let outcome = storage::save(&save).await;
                Msg::Storage(StorageEvent::Written(save, outcome))
            });
        }
    }

    fn written(&mut self, save: &Rc<Save>, outcome: Result<String, Unavailable>) {
        let Some(autosave) = &mut self.autosave else { return };
        let (is_stored, is_copy) = (outcome.is_ok(), autosave.written(save, outcome.ok()));
        if !is_stored {
            let text =
                "This browser's storage is full or blocked, so your work is not being saved.";
            self.notify(text, NoticeKind::NotStored);
        } else if autosave.refused().next().is_none() {
            self.chrome.notice.take_if(|notice| notice.kind == NoticeKind::NotStored);
        }
        if let Some(id) = self.saved_id().filter(|_| is_copy) {
            Bookmark::Saved(id.into()).replace(&self.model.workspace.bench);
            self.model.workspace.mark_as_copy();
            let text = "Another tab has changed this workspace, so your changes go into a copy. Both are under Open.";
            self.notify(text, NoticeKind::Problem);
        }
        self.store_links();
        self.write_next();
        self.list_workspaces();
    }

    /// For a page that is closing, and cannot wait for messages or the database. Says whether the
    /// next visit will find every edit.
    pub(super) fn rescue(&self) -> bool {
        let changed = (self.save_timer.is_some() || self.is_typing).then(|| self.as_typed());
        self.autosave
            .as_ref()
            .is_none_or(|autosave| autosave.rescue(changed, storage::now(), storage::rescue))
    }

    /// The workspace with the typing that its editors still hold back.
    pub(super) fn as_typed(&self) -> Workspace {
        let mut workspace = self.model.workspace.clone();
        for editor in Editor::ALL {
            if let Some(text) = self.editors.get(editor).unreported() {
                *workspace.text_mut(editor) = text;
            }
        }
        workspace
    }

    /// Opens it in the whole page, in another tab.
    pub(super) fn take_along(&mut self, workspace: &Workspace) {
        if let Some(fragment) = workspace.to_safe_link() {
            let (address, window) = (self.host.site() + &fragment, gloo::utils::window());
            _ = window.open_with_url_and_target_and_features(&address, "_blank", "noopener");
        } else {
            files::download_workspace(workspace);
            let remark = "This is too large for a link, so here is its file. Drop it on Treelab.";
            self.notify(remark, NoticeKind::Problem);
        }
    }

    fn delete(&mut self, id: String) {
        if let Some(autosave) = &mut self.autosave {
            autosave.forget(&id);
        }
        // The row goes at once. Later, it would move the next one from under the pointer.
        if let Some(shelf) = &mut self.chrome.shelf {
            Rc::make_mut(shelf).delete(&id);
        }
        self.link.send_future(async move {
            let complaint =
                "This browser's storage is blocked, so nothing could be deleted from it.";
            let failure = storage::delete(&id).await.err();
            Msg::Storage(StorageEvent::Changed(
                failure.map(|_| (complaint.into(), NoticeKind::Problem)),
            ))
        });
    }

    pub(super) fn restore(&mut self, collection: Collection) {
        self.open_overlay(Some(Overlay::Open));
        self.link.send_future(async {
            Msg::Storage(StorageEvent::Changed(Some(match backup::restore(collection).await {
                Ok(remark) => (remark, NoticeKind::Remark),
                Err(complaint) => (complaint, NoticeKind::Problem),
            })))
        });
    }

    /// Reads the saved workspaces again, if their list is in view.
    pub(super) fn list_workspaces(&self) {
        if self.chrome.overlay == Some(Overlay::Open) {
            self.link.send_future(async {
                Msg::Storage(StorageEvent::Listed(storage::shelf().await.0))
            });
        }
    }

    fn show_shelf(&mut self, mut shelf: Shelf) {
        for save in self.pending_saves() {
            shelf.records.insert(Key::work(&save.id), save.record());
        }
        self.chrome.shelf = Some(shelf.into());
    }
}
