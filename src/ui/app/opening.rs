//! Opening workspaces. Whatever is opened, the work before it is saved first.

use super::running::BUSY_KEY;
use super::saving::StorageEvent;
use super::{App, Assistant, Chrome, Msg, Pointing, chrome};
use crate::contract::{Info, odd_settings};
use crate::document::{Place, Workspace};
use crate::prose::counted;
use crate::ui::address::{self, Bookmark, Destination};
use crate::ui::intent::{Intent, NoticeKind, Open, Overlay};
use crate::ui::storage::{self, local};
use crate::views;

/// A larger workspace is saved when it is visited, rather than put into the address.
const MOST_IN_ADDRESS: usize = 20_000;

/// Reading a saved workspace takes a moment, in which the reader may ask for another.
#[derive(Default)]
pub(super) struct Lookup {
    turn: u32,
    pub is_under_way: bool,
    /// Whether what is found gets a new entry in the browser's history.
    adds_to_history: bool,
    /// What the address asks to have open over it.
    overlay: Option<Overlay>,
}

impl App {
    pub(super) fn start_page(&mut self) {
        chrome::restore_theme();
        self.open(Open::Address);
    }

    pub(super) fn open(&mut self, what: Open) {
        match what {
            Open::Address => {
                self.save_now();
                let (hash, following) =
                    (address::fragment(), address::follow(self.pending_saves()));
                self.look_for(false, async { Ok(following.await) });
                self.lookup.overlay = match hash.as_str() {
                    "#/course" => Some(Overlay::Course),
                    "#/open" => Some(Overlay::Open),
                    _ => None,
                };
            }
            Open::Example(bench, title) => {
                self.save_now();
                let (info, bookmark) = (
                    views::info(bench).unwrap_or(self.model.info()),
                    Bookmark::Example(title.into()),
                );
                self.look_for(true, async move { address::find(info, &bookmark, &[]).await });
            }
            Open::Bookmark(bookmark) => {
                self.save_now();
                let (info, pending) = (self.model.info(), self.pending_saves());
                self.look_for(true, async move { address::find(info, &bookmark, &pending).await });
            }
            Open::ForComparison(key) => {
                let compare =
                    self.model.info().editors.iter().find_map(|editor| editor.takes_version);
                self.chrome.overlay = None;
                self.send.later(async move {
                    let version = address::find_version(&key).await;
                    let action = version.and_then(|version| {
                        compare.ok_or("There is nothing to compare.")?(version)
                    });
                    action.map_or_else(Intent::problem, Intent::from)
                });
            }
            Open::Version(key) => self.send.later(async move {
                match address::find_version(&key).await {
                    Ok(mut workspace) => {
                        workspace.title += " (earlier)";
                        Open::Adopt(Box::new(workspace)).into()
                    }
                    Err(reason) => Intent::problem(reason),
                }
            }),
            Open::Visit(workspace) | Open::Adopt(workspace) if self.autosave.is_none() => {
                self.show(*workspace)
            }
            Open::Visit(workspace) if workspace.size() < MOST_IN_ADDRESS => {
                self.leave_workspace();
                address::push(&workspace.to_link());
                self.show(*workspace);
            }
            Open::Visit(workspace) | Open::Adopt(workspace) => {
                self.leave_workspace();
                address::push(&format!("#/{}", workspace.bench));
                self.show(*workspace);
                self.save_soon();
            }
        }
    }

    pub(super) fn found(&mut self, turn: u32, outcome: Result<Box<Destination>, &'static str>) {
        match outcome {
            _ if turn != self.lookup.turn => {}
            Ok(destination) => self.arrive(*destination),
            Err(reason) => {
                (self.lookup.is_under_way, self.chrome.overlay) = (false, None);
                self.notify(reason, NoticeKind::Problem);
            }
        }
    }

    fn look_for(
        &mut self,
        adds_to_history: bool,
        finding: impl Future<Output = Result<Destination, &'static str>> + 'static,
    ) {
        let turn = self.lookup.turn + 1;
        self.lookup = Lookup { turn, is_under_way: true, adds_to_history, overlay: None };
        self.link.send_future(async move {
            Msg::Storage(StorageEvent::Found(turn, finding.await.map(Box::new)))
        });
    }

    fn arrive(&mut self, Destination { workspace, opened, bookmark, complaint }: Destination) {
        let (is_first, adds_to_history) = (!self.has_workspace(), self.lookup.adds_to_history);
        let overlay = self.lookup.overlay;
        self.leave_workspace();
        match bookmark {
            Some(bookmark) if adds_to_history => bookmark.push(&workspace.bench),
            Some(bookmark) => bookmark.replace(&workspace.bench),
            None => {}
        }
        if let Some(autosave) = &mut self.autosave {
            autosave.open(opened);
        }
        self.show(workspace);
        self.recall_links();
        self.open_overlay(overlay);
        if let Some(complaint) = complaint {
            self.notify(complaint, NoticeKind::Problem);
        }
        if is_first {
            wasm_bindgen_futures::spawn_local(storage::recover());
            if local::get(BUSY_KEY) == Some(address::whereabouts()) {
                local::remove(BUSY_KEY);
                self.model.pause("This run had not finished when the page was last closed, so it was not started again.");
            }
        }
    }

    /// False until the page has found its first one.
    pub(super) fn has_workspace(&self) -> bool {
        !self.model.workspace.bench.is_empty()
    }

    fn leave_workspace(&mut self) {
        if self.is_typing {
            self.model.workspace = self.as_typed();
            self.save_if_saved();
        }
        self.save_now();
        self.lookup = Lookup { turn: self.lookup.turn + 1, ..Lookup::default() };
        if let Some(autosave) = &mut self.autosave {
            autosave.open(None);
        }
    }

    pub(super) fn show(&mut self, workspace: Workspace) {
        if self.autosave.is_some() {
            let title = if workspace.title.is_empty() { "Untitled" } else { &workspace.title };
            gloo::utils::document().set_title(&format!("{title} · Treelab"));
        }
        let notice =
            self.chrome.notice.take().filter(|notice| {
                matches!(notice.kind, NoticeKind::NotStored | NoticeKind::NewRelease)
            });
        self.chrome = Chrome {
            notice,
            is_presenting: self.chrome.is_presenting,
            picture: self.chrome.picture + 1,
            ..Chrome::default()
        };
        self.is_typing = false;
        self.pointing = Pointing::default();
        self.inspected = None;
        self.assistant = Assistant::default();
        self.filing.clear();
        self.player.stop();
        let starts_lesson = !workspace.lesson.is_empty() && workspace.place == Place::default();
        let is_example = |info: &Info| {
            info.examples
                .iter()
                .any(|text| text.contains(&format!("\ntitle: {}\n", workspace.title)))
        };
        self.chrome.is_from_example = views::info(&workspace.bench).is_some_and(is_example);
        self.model.open(workspace);
        self.editors.open(&self.model, self.has_fixed_rules());
        if starts_lesson {
            self.turn_lesson_to(0);
        }
        self.warn_of_odd_settings();
    }

    pub(super) fn warn_of_odd_settings(&mut self) {
        let odd = odd_settings(&self.model.workspace, self.model.info().settings);
        let Some((first, others)) = odd.split_first().filter(|_| self.chrome.notice.is_none())
        else {
            return;
        };
        let more = match others.len() {
            0 => String::new(),
            count => format!(" {} odd too.", counted(count, "more setting is|more settings are")),
        };
        self.notify(format!("{}.{more}", first.warning), NoticeKind::OddSettings);
    }
}
