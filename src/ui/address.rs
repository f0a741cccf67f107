//! Which workspace the address stands for.
//!
//! The address names only the bench, unless it is a share link. Each entry of the browser's history
//! also holds a [`Bookmark`], so that reloading, Back and Forward find the same work.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use gloo::utils::{history, window};
use wasm_bindgen::JsValue;

use super::storage::{self, Unavailable, local};
use crate::client::autosave::Opened;
use crate::contract::Info;
use crate::document::autosave::{Key, Save};
use crate::document::{Workspace, link};
use crate::prose::capitalized;
use crate::views;

const UNREADABLE: &str = "This browser's storage could not be read, so your saved work is not shown. Reload to try again.";
const GONE: &str = "That workspace is from a newer Treelab, or is gone. It was left as it is.";

/// Stored as `example:TITLE` or `saved:ID`.
#[derive(Clone, PartialEq)]
pub(super) enum Bookmark {
    Example(String),
    Saved(String),
}

impl Bookmark {
    fn parse(text: &str) -> Option<Self> {
        match text.split_once(':')? {
            ("example", title) => Some(Self::Example(title.into())),
            (_, id) => Some(Self::Saved(id.into())),
        }
    }

    /// Makes it the present entry of the history, and the place to come back to on this bench.
    pub fn replace(&self, bench: &str) {
        let (state, address) = (self.to_string(), format!("#/{bench}"));
        _ = history().replace_state_with_url(&JsValue::from(&state), "", Some(&address));
        local::set(&format!("last:{bench}"), &state);
        local::set("bench", bench);
    }

    pub fn push(&self, bench: &str) {
        push(&format!("#/{bench}"));
        self.replace(bench);
    }
}

impl Display for Bookmark {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Example(title) => write!(f, "example:{title}"),
            Self::Saved(id) => write!(f, "saved:{id}"),
        }
    }
}

/// Adds an entry to the history that stands for nothing but its address.
pub(super) fn push(fragment: &str) {
    _ = history().push_state_with_url(&JsValue::NULL, "", Some(fragment));
}

fn history_state() -> Option<String> {
    history().state().ok()?.as_string()
}

pub(super) fn fragment() -> String {
    window().location().hash().unwrap_or_default()
}

/// Names what is open, briefly enough to store.
pub(super) fn whereabouts() -> String {
    let hash = fragment();
    history_state()
        .unwrap_or_else(|| hash[hash.floor_char_boundary(hash.len().saturating_sub(40))..].into())
}

pub(super) fn examples(info: &Info) -> impl Iterator<Item = Workspace> {
    info.examples.iter().filter_map(|text| Workspace::parse(text).ok())
}

/// A workspace to show.
pub(super) struct Destination {
    pub workspace: Workspace,
    /// `None` unless it is a saved one.
    pub opened: Option<Opened>,
    /// `None` if the address should stay as it is.
    pub bookmark: Option<Bookmark>,
    /// Why it is not the one that was asked for.
    pub complaint: Option<String>,
}

/// What the present address stands for. `pending` is this tab's work that is not stored yet.
pub(super) async fn follow(pending: Vec<Rc<Save>>) -> Destination {
    let hash = fragment();
    if hash == "#/new" {
        let workspace = Workspace::new(views::ALL[0].id, "Untitled");
        return Destination { workspace, opened: None, bookmark: None, complaint: None };
    }
    let mut complaint = match link::data_of(&hash).map(|_| Workspace::from_link(&hash)) {
        Some(Ok(workspace)) => {
            return Destination { workspace, opened: None, bookmark: None, complaint: None };
        }
        Some(Err(error)) => Some(capitalized(&error.to_string()) + "."),
        None => None,
    };
    let info = hash
        .strip_prefix("#/")
        .and_then(|rest| views::info(&rest.split('/').next()?.to_lowercase()))
        .or_else(|| views::info(&local::get("bench")?))
        .or(views::info(views::FIRST).filter(|_| hash != "#/course"))
        .unwrap_or(views::ALL[0]);
    let remembered = [history_state(), local::get(&format!("last:{}", info.id))];
    let mut found = None;
    for bookmark in remembered.iter().flatten().filter_map(|text| Bookmark::parse(text)) {
        match look_up(info, &bookmark, &pending).await {
            Ok(None) => continue,
            Ok(destination) => found = destination,
            Err(Unavailable) => complaint = Some(UNREADABLE.into()),
        }
        break;
    }
    let found = found.unwrap_or_else(|| {
        let workspace =
            examples(info).next().unwrap_or_else(|| Workspace::new(info.id, "Untitled"));
        let bookmark = Some(Bookmark::Example(workspace.title.clone()));
        Destination { workspace, opened: None, bookmark, complaint: None }
    });
    // What could not be read stays in the address, to be tried again.
    Destination { bookmark: found.bookmark.filter(|_| complaint.is_none()), complaint, ..found }
}

/// The error is a sentence for the reader.
pub(super) async fn find(
    info: &Info,
    bookmark: &Bookmark,
    pending: &[Rc<Save>],
) -> Result<Destination, &'static str> {
    look_up(info, bookmark, pending).await.map_err(|Unavailable| UNREADABLE)?.ok_or(GONE)
}

/// An earlier version of a workspace.
pub(super) async fn find_version(key: &Key) -> Result<Workspace, &'static str> {
    let (_, workspace) = storage::load(key).await.map_err(|Unavailable| UNREADABLE)?.ok_or(GONE)?;
    Ok(workspace)
}

async fn look_up(
    info: &Info,
    bookmark: &Bookmark,
    pending: &[Rc<Save>],
) -> Result<Option<Destination>, Unavailable> {
    let found = match bookmark {
        Bookmark::Example(title) => {
            examples(info).find(|example| example.title == *title).map(|example| (example, None))
        }
        Bookmark::Saved(id) => match pending.iter().find(|save| save.id == *id) {
            Some(save) => Some((save.workspace.clone(), Some(Opened::from_save(save)))),
            None => storage::load(&Key::work(id)).await?.map(|(record, workspace)| {
                (workspace, Some(Opened::from_record(id, &record, storage::new_id())))
            }),
        },
    };
    Ok(found.map(|(workspace, opened)| Destination {
        workspace,
        opened,
        bookmark: Some(bookmark.clone()),
        complaint: None,
    }))
}
