//! Which workspace the address stands for, and where the open one is saved.
//!
//! The address names only the bench, unless it is a share link. Each entry of the browser's history
//! also holds `saved:ID` or `example:TITLE`, so that reloading, Back and Forward find the same work.

use gloo::utils::{history, window};
use wasm_bindgen::JsValue;

use super::store::{NotStored, Store, work_key};
use crate::text::capitalized;
use crate::workspace::view::Info;
use crate::workspace::{Workspace, benches, link};

pub(super) struct Library {
    pub store: Store,
    /// `None` until an example or a link is first edited.
    saved: Option<Saved>,
}

struct Saved {
    id: String,
    /// When this tab last read or wrote it. Another time in the store means that another tab has written since.
    time: u64,
    has_written: bool,
}

pub(super) enum Saving {
    Done,
    /// Another tab changed the workspace, so this one went on in a copy.
    AsCopy,
}

pub(super) fn examples(info: &Info) -> impl Iterator<Item = Workspace> {
    info.examples.iter().filter_map(|text| Workspace::parse(text).ok())
}

impl Library {
    pub fn new() -> Self {
        Self { store: Store::new(), saved: None }
    }

    pub fn id(&self) -> Option<&str> {
        self.saved.as_ref().map(|saved| saved.id.as_str())
    }

    /// Names what is open, briefly enough to store.
    pub fn whereabouts(&self) -> String {
        let hash = window().location().hash().unwrap_or_default();
        let entry = history().state().ok().and_then(|state| state.as_string());
        entry.unwrap_or_else(|| {
            hash[hash.floor_char_boundary(hash.len().saturating_sub(40))..].into()
        })
    }

    /// The workspace for the present address, and a complaint if it is not the one asked for.
    pub fn follow_address(&mut self) -> (Workspace, Option<String>) {
        let hash = window().location().hash().unwrap_or_default();
        let named = hash
            .strip_prefix("#/")
            .and_then(|rest| benches::info(&rest.split('/').next()?.to_lowercase()));
        let info = named
            .or_else(|| benches::info(&self.store.get("bench")?))
            .or(benches::info(benches::FIRST))
            .unwrap_or(benches::ALL[0]);
        self.saved = None;
        let complaint = match link::data_of(&hash).map(|_| Workspace::from_link(&hash)) {
            Some(Ok(workspace)) => return (workspace, None),
            Some(Err(error)) => Some(capitalized(&error.to_string()) + "."),
            None => None,
        };
        let entries = [
            history().state().ok().and_then(|state| state.as_string()),
            self.store.get(&format!("last:{}", info.id)),
        ];
        let found = entries
            .into_iter()
            .flatten()
            .find_map(|entry| Some((self.resolve(info, &entry)?, entry)));
        let (workspace, entry) = found.unwrap_or_else(|| {
            let first =
                examples(info).next().unwrap_or_else(|| Workspace::new(info.id, "Untitled"));
            let entry = format!("example:{}", first.title);
            (first, entry)
        });
        // A link that could not be read stays in the address bar, to be tried elsewhere.
        if complaint.is_none() {
            self.record(&workspace.bench, &entry, false);
        }
        (workspace, complaint)
    }

    fn resolve(&mut self, info: &Info, entry: &str) -> Option<Workspace> {
        match entry.split_once(':')? {
            ("example", title) => examples(info).find(|example| example.title == title),
            (_, id) => {
                let stored = self.store.read(&work_key(id))?;
                let workspace = stored.workspace()?;
                let time = stored.time.max(self.store.time(id).unwrap_or(0));
                self.saved = Some(Saved { id: id.into(), time, has_written: false });
                Some(workspace)
            }
        }
    }

    fn record(&mut self, bench: &str, entry: &str, is_new_page: bool) {
        let (state, address) = (JsValue::from(entry), format!("#/{bench}"));
        _ = if is_new_page {
            history().push_state_with_url(&state, "", Some(&address))
        } else {
            history().replace_state_with_url(&state, "", Some(&address))
        };
        _ = self.store.set(&format!("last:{bench}"), entry);
        _ = self.store.set("bench", bench);
    }

    /// Goes to `saved:ID` or `example:TITLE`.
    pub fn go_to(&mut self, info: &Info, entry: &str) -> Option<Workspace> {
        let before = self.saved.take();
        let Some(workspace) = self.resolve(info, entry) else {
            self.saved = before;
            return None;
        };
        self.record(&workspace.bench, entry, true);
        Some(workspace)
    }

    /// Goes to a workspace that is nowhere yet. It gets a link for its address, which stores nothing.
    pub fn go_to_link(&mut self, workspace: &Workspace) {
        self.saved = None;
        _ = history().push_state_with_url(&JsValue::NULL, "", Some(&workspace.to_link()));
    }

    /// Goes to a workspace that is the reader's own from the start.
    pub fn go_to_new(&mut self, workspace: &mut Workspace) -> Result<Saving, NotStored> {
        self.saved = None;
        _ = history().push_state_with_url(
            &JsValue::NULL,
            "",
            Some(&format!("#/{}", workspace.bench)),
        );
        self.save(workspace)
    }

    pub fn save(&mut self, workspace: &mut Workspace) -> Result<Saving, NotStored> {
        let stored_at = self.id().and_then(|id| self.store.time(id));
        let time = (js_sys::Date::now() as u64).max(stored_at.map_or(0, |time| time + 1));
        let mut saving = Saving::Done;
        match &self.saved {
            Some(saved) if stored_at.is_some_and(|time| time > saved.time) => {
                workspace.title += " (copy)";
                (self.saved, saving) = (None, Saving::AsCopy);
            }
            Some(saved) => self.store.keep_version(&saved.id, time, !saved.has_written),
            None => {}
        }
        let id = self.saved.take().map(|saved| saved.id).unwrap_or_else(|| {
            let id = format!("{time:x}{:05x}", (js_sys::Math::random() * 1e6) as u32);
            self.record(&workspace.bench, &format!("saved:{id}"), false);
            id
        });
        let outcome = self.store.save(&id, time, workspace);
        self.saved = Some(Saved { id, time, has_written: true });
        outcome.map(|()| saving)
    }

    pub fn delete(&mut self, id: &str) {
        self.store.delete(id);
        self.saved.take_if(|saved| saved.id == id);
    }
}
