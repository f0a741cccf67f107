use std::rc::Rc;

use crate::client::autosave::{Autosave, Opened};
use crate::collections::HashMap;
use crate::document::autosave::{Digest, Key, Record, Save, Shelf};
use crate::document::{Editor, Workspace};

/// Like the browser's, it drops the texts that no record needs.
#[derive(Default)]
struct Database {
    shelf: Shelf,
    texts: HashMap<Digest, String>,
}

impl Database {
    fn write(&mut self, save: &Save) -> String {
        let id = self.shelf.save(&save.id, save.record());
        self.texts.extend(save.texts().map(|(digest, text)| (digest.clone(), text.to_owned())));
        let needed = self.shelf.digests();
        self.texts.retain(|digest, _| needed.contains(digest));
        id
    }

    fn read(&self, record: &Record) -> Option<Workspace> {
        record.workspace(
            record
                .digests()
                .map(|digest| self.texts.get(digest).cloned())
                .collect::<Option<_>>()?,
        )
    }

    fn has_edits_of(&self, tab: &Tab) -> bool {
        let mut stored = self.shelf.records.values().map(|record| self.read(record).unwrap());
        stored.any(|stored| {
            tab.edited.iter().all(|&editor| stored.text(editor) == tab.workspace.text(editor))
        })
    }
}

struct Tab {
    autosave: Autosave,
    workspace: Workspace,
    edited: Vec<Editor>,
    is_queued: bool,
    writing: Option<Rc<Save>>,
}

impl Tab {
    fn open(database: &Database, writer: String) -> Self {
        let record = &database.shelf.records[&Key::work("w")];
        let mut autosave = Autosave::default();
        autosave.open(Some(Opened::from_record("w", record, writer)));
        let workspace = database.read(record).unwrap();
        Self { autosave, workspace, edited: Vec::new(), is_queued: true, writing: None }
    }

    fn write_next(&mut self) {
        if let Some(save) = self.autosave.next() {
            assert!(self.writing.replace(save).is_none(), "two writes at once");
        }
    }

    fn queue(&mut self, now: u64) {
        if !std::mem::replace(&mut self.is_queued, true) {
            self.autosave.queue(&self.workspace, now);
            self.write_next();
        }
    }

    fn finish_write(&mut self, database: Option<&mut Database>) {
        if let Some(save) = self.writing.take() {
            self.autosave.written(&save, database.map(|database| database.write(&save)));
            self.write_next();
        }
    }

    /// Closes the tab, and does what the next visit does. Says whether the reader was let go unwarned.
    fn close(&self, database: &mut Database, write_lands: bool, now: u64) -> bool {
        let (changed, mut aside) = ((!self.is_queued).then(|| self.workspace.clone()), Vec::new());
        let is_safe = self.autosave.rescue(changed, now, |save, stored| {
            aside.push((save.id.clone(), save.record_sharing(|digest| stored.contains(digest))));
            true
        });
        if let Some(save) = self.writing.as_ref().filter(|_| write_lands) {
            database.write(save);
        }
        for (id, record) in aside {
            let record = database.shelf.completed(&id, record);
            let workspace = database.read(&record).expect("a text that was left out is gone");
            database.write(&Save::new(id, record.stamp, workspace));
        }
        is_safe
    }
}

#[test]
fn no_order_of_edits_writes_refusals_and_closed_tabs_loses_an_edit_unwarned() {
    let (mut warnings, mut copies) = (0, 0);
    for seed in 0..1_000 {
        let (random, mut database) = (&mut fastrand::Rng::with_seed(seed), Database::default());
        let first = Workspace {
            rules: "rules".into(),
            input: "a treebank".into(),
            ..Workspace::new("ttt", "Mine")
        };
        database.write(&Save::new("w".into(), Default::default(), first));
        let mut tabs = ["a", "b"].map(|writer| Tab::open(&database, writer.into()));
        for now in 1..40 {
            let tab = &mut tabs[random.usize(..2)];
            match random.u8(..12) {
                0..=2 => {
                    let editor = [Editor::Rules, Editor::Input][random.usize(..2)];
                    *tab.workspace.text_mut(editor) = format!("text {now}");
                    tab.edited.push(editor);
                    tab.is_queued = false;
                }
                3..=5 => tab.queue(now),
                6..=8 => tab.finish_write(Some(&mut database)),
                9 => tab.finish_write(None),
                10 => {
                    tab.autosave.retry();
                    tab.write_next();
                }
                _ => {
                    let is_safe = tab.close(&mut database, random.bool(), now);
                    assert!(!is_safe || database.has_edits_of(tab), "seed {seed}");
                    warnings += usize::from(!is_safe);
                    *tab = Tab::open(&database, format!("visit{now}"));
                }
            }
        }
        for tab in &mut tabs {
            tab.queue(40);
            tab.autosave.retry();
            tab.write_next();
            while tab.writing.is_some() {
                tab.finish_write(Some(&mut database));
            }
            assert!(tab.autosave.pending().is_empty(), "seed {seed}");
            assert!(database.has_edits_of(tab), "seed {seed}");
        }
        copies += database.shelf.workspaces().len() - 1;
    }
    assert!(warnings > 0 && copies > 0, "{warnings} warnings and {copies} copies");
}
