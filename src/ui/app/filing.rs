//! The files of the open workspace: adding one, taking in a newer copy, closing one.

use std::collections::VecDeque;

use super::writing::Written;
use super::{App, Msg};
use crate::document::autosave::{digest, digest_of_bytes};
use crate::document::{Editor, FreeNames, NamedFile, Workspace};
use crate::session::protocol::{File, Opening, Origin, ReadFile};
use crate::session::standalone::{Job, Made};
use crate::text::Span;
use crate::ui::disk::{Handle, Link, Picked, Stamp};
use crate::ui::intent::{Choice, Filing, NoticeKind, Open, Target};
use crate::ui::worker;

/// What ties the open workspace to files, and the question about them that is open.
#[derive(Default)]
pub(super) struct FileState {
    /// Goes up with each workspace, so that what was begun for another is dropped.
    turn: u32,
    pub links: Vec<Link>,
    /// Whether those of the last visit are still being read.
    pub is_recalling: bool,
    pub has_had_links: bool,
    /// How many readings and writings are under way.
    pub under_way: usize,
    /// Whether Save was pressed during one.
    pub wants_save: bool,
    /// The files that the notice asks about, and the editor that they were dropped on.
    offered: (Vec<Picked>, Option<Editor>),
    /// The file that the notice offers to close.
    lost: String,
    /// Files that wait to be opened, with the editor that they were dropped on. A worker has the first ones.
    /// Each lot is opened over what the one before has made.
    opening: VecDeque<(Vec<Picked>, Option<Editor>)>,
    /// The workspace as it would be had the file that was just opened been taken for the other thing.
    otherwise: Option<Box<Workspace>>,
}

pub(in crate::ui) enum FileEvent {
    /// The files, what the worker made of them, and where they are to go if they are new.
    Read(Vec<Picked>, Result<Made, String>, Target),
    /// Each link that was looked at, and the files that have changed.
    Checked(Vec<Link>, Vec<Picked>),
    Written(Written),
    Recalled(Vec<Link>),
    Exported(Option<String>),
}

pub(super) fn some_of(names: &[&str]) -> String {
    crate::prose::some_of(names, "more file")
}

fn names_of(files: &[Picked]) -> String {
    some_of(&Vec::from_iter(files.iter().map(|picked| picked.file.name.as_str())))
}

impl FileState {
    pub fn clear(&mut self) {
        let opening = std::mem::take(&mut self.opening);
        *self = Self { turn: self.turn + 1, opening, ..Self::default() };
    }

    pub fn is_busy(&self) -> bool {
        self.under_way > 0 || !self.opening.is_empty()
    }

    pub fn link_mut(&mut self, name: &str) -> Option<&mut Link> {
        self.links.iter_mut().find(|link| link.name == name)
    }

    fn relink(&mut self, origin: Origin, handle: Option<Handle>, stamp: Stamp) {
        let Origin { name, contents, of_workspace } = origin;
        self.links.retain(|link| link.name != name);
        self.links.extend(handle.map(|handle| Link {
            name,
            handle,
            contents,
            of_workspace,
            stamp,
        }));
    }
}

impl App {
    pub(super) fn file(&mut self, what: Filing) {
        match what {
            Filing::Take(files, target) => self.take(files, target),
            Filing::Save => self.save_files(),
            Filing::Export(editor, name) => self.export_file(editor, name),
            Filing::Check => self.check_files(),
            Filing::GoTo(name) => self.go_to_file(&name),
            Filing::Close(name) => self.close_file(&name),
            Filing::Choose(choice) => self.choose(choice),
        }
    }

    /// Runs `work`, and hands its end to [`App::file_event`] unless the workspace is another by then.
    pub(super) fn on_disk(&mut self, work: std::pin::Pin<Box<dyn Future<Output = FileEvent>>>) {
        let turn = self.filing.turn;
        self.filing.under_way += 1;
        self.link.send_future(async move { Msg::Disk(turn, work.await) });
    }

    pub(super) fn file_event(&mut self, turn: u32, event: FileEvent) {
        if turn != self.filing.turn {
            return;
        }
        self.filing.under_way -= 1;
        match event {
            FileEvent::Read(files, Ok(Made::Read(read, are_rules)), target) => match target {
                Target::Onto(editor) if !are_rules => self.open_anew(files, Some(editor)),
                _ => self.merge(files, read, target.editor()),
            },
            FileEvent::Read(_, Ok(Made::Refused(reason)), _) => {
                self.notify(reason + ".", NoticeKind::Problem);
            }
            FileEvent::Read(files, made, _) => self.complain_of(&files, made.err()),
            FileEvent::Checked(links, changed) => self.checked(links, changed),
            FileEvent::Written(written) => self.files_written(written),
            FileEvent::Recalled(links) => {
                (self.filing.has_had_links, self.filing.is_recalling) = (!links.is_empty(), false);
                self.filing.links.splice(..0, links);
                self.check_files();
            }
            FileEvent::Exported(Some(remark)) => self.notify(remark, NoticeKind::Problem),
            FileEvent::Exported(None) => {}
        }
        if self.filing.under_way == 0 && std::mem::take(&mut self.filing.wants_save) {
            self.save_files();
        }
    }

    fn take(&mut self, files: Vec<Picked>, target: Target) {
        self.chrome.overlay = None;
        let (workspace, onto) = (&self.model.workspace, target.editor());
        let is_open_here = |picked: &Picked| {
            let file = workspace.file(&picked.file.name);
            file.is_some_and(|file| {
                onto.is_none_or(|onto| {
                    onto == Editor::Rules || !onto.is_source() || onto == file.editor
                })
            })
        };
        // With two editors, a dropped file is another machine rather than more of this one.
        let joins = |editor| {
            !self.model.info().has(Editor::Second) && workspace.files_in(editor).next().is_some()
        };
        match target {
            _ if files.iter().all(is_open_here) => {
                let names = names_of(&files);
                let text = format!(
                    "This workspace has {names} already. Updating it keeps its other texts, options and tests."
                );
                self.filing.offered = (files, onto);
                self.notify(text, NoticeKind::Offer(&[Choice::Update, Choice::OpenAnew]));
            }
            Target::After(_) => self.read(files, target),
            Target::Onto(editor) if joins(editor) => self.read(files, target),
            _ => self.open_anew(files, onto),
        }
    }

    fn choose(&mut self, choice: Choice) {
        self.chrome.notice = None;
        let (files, onto) = std::mem::take(&mut self.filing.offered);
        let is_workspace = |picked: &Picked| self.model.workspace.file(&picked.file.name).is_none();
        match choice {
            Choice::Close => self.close_file(&self.filing.lost.clone()),
            Choice::AsRules | Choice::AsInputs => {
                self.filing
                    .otherwise
                    .take()
                    .into_iter()
                    .for_each(|workspace| self.adopt(workspace));
            }
            _ if files.is_empty() => {}
            Choice::OpenAnew => self.open_anew(files, onto),
            Choice::Reload if files.iter().any(is_workspace) => self.open_anew(files, None),
            Choice::Update | Choice::Reload => self.read(files, Target::Anywhere),
            Choice::Overwrite => {
                // Only the change that the reader was told of may go.
                for Picked { file, .. } in files {
                    if let Some(link) = self.filing.link_mut(&file.name) {
                        link.contents.bytes = digest_of_bytes(&file.bytes);
                        link.contents.text.clear();
                    }
                }
                self.save_files();
            }
        }
    }

    fn open_anew(&mut self, files: Vec<Picked>, onto: Option<Editor>) {
        self.filing.opening.push_back((files, onto));
        if self.filing.opening.len() == 1 {
            self.open_next();
        }
    }

    fn open_next(&mut self) {
        let current = Box::new(self.as_typed());
        let Some((picked, onto)) = self.filing.opening.front_mut() else { return };
        let names = names_of(picked);
        let take = |Picked { file, .. }: &mut Picked| File {
            name: file.name.clone(),
            bytes: std::mem::take(&mut file.bytes),
        };
        let opening = worker::run(
            &self.host,
            &Job::Open { files: picked.iter_mut().map(take).collect(), onto: *onto, current },
        );
        self.link.send_future(async { Msg::Opened(opening.await) });
        if !self.runner.has_fast_engine {
            self.notify(format!("Opening {names}…"), NoticeKind::Waiting);
        }
    }

    pub(super) fn files_opened(&mut self, made: Result<Made, String>) {
        let (picked, _) = self.filing.opening.pop_front().unwrap_or_default();
        self.chrome.notice.take_if(|notice| notice.kind == NoticeKind::Waiting);
        match made {
            Ok(Made::Opened(workspace, opening)) => self.opened(workspace, opening, picked),
            Ok(Made::Collection(collection)) => self.restore(collection),
            Ok(Made::Refused(reason)) => self.notify(reason + ".", NoticeKind::Problem),
            made => self.complain_of(&picked, made.err()),
        }
        self.open_next();
    }

    fn complain_of(&mut self, files: &[Picked], reason: Option<String>) {
        let reason = reason.map_or(String::new(), |reason| format!(": {reason}"));
        self.notify(format!("{} could not be read{reason}.", names_of(files)), NoticeKind::Problem);
    }

    /// Shows a workspace that was made of files, and of what it kept of the one in view.
    fn opened(&mut self, workspace: Box<Workspace>, opening: Opening, picked: Vec<Picked>) {
        let Opening { remark, origins, guess, editor } = opening;
        let otherwise = editor.map(|editor| self.as_typed().with_other_use_of(&workspace, editor));
        if origins.iter().any(|origin| origin.of_workspace.is_some()) {
            self.filing.links.clear();
        }
        self.adopt(workspace);
        for (origin, Picked { handle, stamp, .. }) in origins.into_iter().zip(picked) {
            self.filing.relink(origin, handle, stamp);
        }
        self.filing.otherwise = otherwise.map(Box::new);
        let choice = editor
            .map(|editor| if editor == Editor::Input { Choice::AsRules } else { Choice::AsInputs });
        let remark =
            self.model.workspace.teaching_mistake().map_or(remark, |mistake| mistake + ".");
        match self.chrome.notice {
            None if !remark.is_empty() => self.notify(remark, NoticeKind::Problem),
            None if !guess.is_empty() => self.notify(guess, NoticeKind::Guess(choice)),
            _ => {}
        }
    }

    /// Goes on in a new workspace, with the links of the files that it has kept.
    fn adopt(&mut self, workspace: Box<Workspace>) {
        let mut links = std::mem::take(&mut self.filing.links);
        links.retain(|link| link.of_workspace.is_none() && workspace.file(&link.name).is_some());
        self.open(Open::Adopt(workspace));
        self.filing.links = links;
    }

    fn read(&mut self, files: Vec<Picked>, target: Target) {
        let (copies, bench) =
            (files.iter().map(|picked| picked.file.clone()), self.model.workspace.bench.clone());
        let reading = worker::run(&self.host, &Job::Read { files: copies.collect(), bench });
        self.on_disk(Box::pin(async move { FileEvent::Read(files, reading.await, target) }));
    }

    /// Each file replaces the one of its name, or else follows those of `editor`.
    fn merge(&mut self, picked: Vec<Picked>, read: Vec<ReadFile>, editor: Option<Editor>) {
        let mut workspace = self.as_typed();
        let mut names = FreeNames::new(&workspace.files, std::iter::empty());
        let mut named = Vec::new();
        for ReadFile { name, form, text, .. } in &read {
            let old =
                workspace.file(name).filter(|old| editor.is_none_or(|editor| editor == old.editor));
            let place = old.map(|old| (old.editor, name.clone()));
            let place = place.or_else(|| Some((editor?, names.take(name))));
            let Some((editor, name)) = place.filter(|_| !Workspace::is_one(text)) else {
                return self.open_anew(picked, None);
            };
            named.push(NamedFile { editor, name, form: form.clone() });
        }
        let mut changed = Vec::new();
        for editor in Editor::ALL {
            let texts = read.iter().map(|file| file.text.as_str());
            let new =
                Vec::from_iter(named.iter().zip(texts).filter(|&(file, _)| file.editor == editor));
            if new.is_empty() {
                continue;
            }
            let sign = self.model.info().heading_sign(editor, workspace.text(editor));
            let Some(merged) = workspace.with_files(editor, &new, sign) else {
                let text = "One of these files holds the line that begins another, so they cannot share an editor.";
                return self.notify(text, NoticeKind::Problem);
            };
            workspace = merged;
            changed.push(editor);
        }
        let is_update = workspace.files.len() == self.model.workspace.files.len();
        self.model.workspace.files = std::mem::take(&mut workspace.files);
        for editor in changed {
            self.replace(editor, std::mem::take(workspace.text_mut(editor)));
        }
        let list = some_of(&Vec::from_iter(named.iter().map(|file| file.name.as_str())));
        let mut remark = match is_update {
            true => format!("Updated {list}. Undo in the editor brings back the text before."),
            false => format!("Added {list}."),
        };
        for ((file, read), picked) in named.into_iter().zip(read).zip(picked) {
            remark.extend(read.remark.map(|remark| format!(" {remark}")));
            let origin = Origin { name: file.name, contents: read.contents, of_workspace: None };
            self.filing.relink(origin, picked.handle, picked.stamp);
        }
        self.notify(remark, NoticeKind::Remark);
    }

    fn check_files(&mut self) {
        // Coming back from the browser's own question must not replace ours.
        let is_asking = self.chrome.notice.as_ref().is_some_and(|notice| match notice.kind {
            NoticeKind::Offer(choices) => choices != [Choice::Reload],
            kind => kind == NoticeKind::NotStored,
        });
        if self.filing.links.is_empty() || self.filing.under_way > 0 || is_asking {
            return;
        }
        let mut links = self.filing.links.clone();
        self.on_disk(Box::pin(async move {
            let mut changed = Vec::new();
            for link in &mut links {
                // A file that is gone, or barred since a reload, is spoken of at the next Save.
                changed.extend(link.change(true).await.ok().flatten());
            }
            FileEvent::Checked(links, changed)
        }));
    }

    fn checked(&mut self, links: Vec<Link>, changed: Vec<Picked>) {
        for (link, checked) in self.filing.links.iter_mut().zip(links) {
            if link.contents == checked.contents {
                link.stamp = checked.stamp;
            }
        }
        if changed.is_empty() {
            return;
        }
        let workspace = self.as_typed();
        let is_edited = |Picked { file, .. }: &Picked| {
            let link = self.filing.links.iter().find(|link| link.name == file.name);
            let text = workspace.text_of(&file.name).map(digest);
            link.zip(text).is_some_and(|(link, text)| link.contents.text != text)
        };
        let caution = match changed.iter().any(is_edited) {
            true => " Reloading replaces your edits here.",
            false => "",
        };
        self.offer_reloading(changed, "", caution, &[Choice::Reload]);
    }

    pub(super) fn offer_reloading(
        &mut self,
        changed: Vec<Picked>,
        before: &str,
        after: &str,
        choices: &'static [Choice],
    ) {
        let verb = if changed.len() == 1 { "has" } else { "have" };
        let text = format!("{before}{} {verb} changed on disk.{after}", names_of(&changed));
        self.filing.offered = (changed, None);
        self.notify(text, NoticeKind::Offer(choices));
    }

    /// `outcome` starts the notice.
    pub(super) fn offer_closing(&mut self, lost: &str, outcome: &str) {
        self.filing.lost = lost.into();
        let text = format!(
            "{outcome}The line that begins {lost} is gone, so any text of it counts as part of the file above. \
             Undo brings the line back."
        );
        self.notify(text, NoticeKind::Offer(&[Choice::Close]));
    }

    fn go_to_file(&mut self, name: &str) {
        let workspace = self.as_typed();
        let Some((file, part)) = workspace.file(name).zip(workspace.text_of(name)) else {
            return self.offer_closing(name, "");
        };
        let text = workspace.text(file.editor);
        let start = text[..Span::of(part, text).start].encode_utf16().count();
        self.reveal(file.editor, start, start);
    }

    /// In a new workspace: here, Undo would put the file's text into its neighbour.
    fn close_file(&mut self, name: &str) {
        let workspace = self.as_typed();
        let Some(file) = workspace.file(name) else { return };
        let sign = self.model.info().heading_sign(file.editor, workspace.text(file.editor));
        self.adopt(Box::new(workspace.without_file(file, sign)));
        let remark = format!("Closed {name}. The browser's Back returns to the workspace with it.");
        self.notify(remark, NoticeKind::Remark);
    }
}
