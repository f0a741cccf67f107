//! Gives the reader's files back: as downloads, or by writing where they came from.

use super::App;
use super::filing::{FileEvent, some_of};
use crate::document::Editor;
use crate::document::autosave::{digest, digest_of_bytes};
use crate::session::protocol::Contents;
use crate::session::standalone::{Job, Made};
use crate::text::Form;
use crate::ui::disk::{Link, Picked};
use crate::ui::intent::{Choice, NoticeKind};
use crate::ui::storage::links;
use crate::ui::{Host, files, worker};
use crate::workspace::Format;

/// What became of each file at a Save.
#[derive(Default)]
pub(in crate::ui) struct Written {
    /// With the form that it now has, if that is a new one.
    saved: Vec<(Link, Option<Form>)>,
    changed_outside: Vec<Picked>,
    failed: Vec<String>,
}

/// The bytes, with their form if it could not be the one asked for.
async fn encode(host: &Host, form: Form, text: &str) -> Option<(Vec<u8>, Option<Form>)> {
    let in_utf8 = form.in_utf8();
    if form == in_utf8 {
        return Some((form.spell(text).into_bytes(), None));
    }
    // The tables of the other encodings are in the engine that read the file.
    match worker::run(host, &Job::Encode(form, text.into())).await {
        Ok(Made::Encoded(Some(bytes))) => Some((bytes, None)),
        Ok(_) => Some((in_utf8.spell(text).into_bytes(), Some(in_utf8))),
        Err(_) => None,
    }
}

fn now_in_utf8(name: &str) -> String {
    format!("{name} is now in UTF-8, since its own encoding lacks one of its characters.")
}

impl Written {
    async fn write(&mut self, host: &Host, mut link: Link, form: Form, text: String) -> Option<()> {
        let (bytes, new_form) = encode(host, form, &text).await?;
        match link.change(false).await.ok()? {
            Some(theirs) if theirs.file.bytes != bytes => self.changed_outside.push(theirs),
            _ => {
                link.handle.write(&bytes).await.ok()?;
                link.contents = Contents { bytes: digest_of_bytes(&bytes), text: digest(&text) };
                link.stamp = Default::default();
                self.saved.push((link, new_form));
            }
        }
        Some(())
    }
}

impl App {
    /// What the open Export menu offers: each file, and each editor with a text but no file.
    pub(super) fn exported_files(&self) -> Vec<(Editor, Option<String>)> {
        let (workspace, mut all) = (&self.model.workspace, Vec::new());
        for editor in Editor::ALL.into_iter().filter(|_| self.chrome.overlay.is_some()) {
            let before = all.len();
            all.extend(workspace.files_in(editor).map(|file| (editor, Some(file.name.clone()))));
            if all.len() == before && !workspace.text(editor).is_empty() {
                all.push((editor, None));
            }
        }
        all
    }

    /// The text of the file called `name`, or else the whole editor's under a name of our own.
    pub(super) fn export_file(&mut self, editor: Editor, name: Option<String>) {
        self.chrome.overlay = None;
        let workspace = self.as_typed();
        let (name, form, text) = match name {
            Some(name) => match workspace.file(&name).zip(workspace.text_of(&name)) {
                Some((file, text)) => (name, file.form.clone(), text.to_owned()),
                None => return self.offer_closing(&name, ""),
            },
            None => {
                let name = files::name(&workspace.title, &format!("{}.txt", editor.name()));
                (name, Form::default(), workspace.text(editor).to_owned())
            }
        };
        self.download_as(name, form, text);
    }

    /// `text` is the inputs with their results in their place. Each file of them gets a sibling in its own form.
    pub(super) fn export_treebank(&mut self, text: String) {
        let mut results = self.model.workspace.without(|_| true);
        results.input = text.into();
        let parts = results.parts(Editor::Input);
        if parts.is_empty() {
            let (extension, media_type) = files::extension_and_type(Format::Treebank);
            files::download(&files::name(&results.title, extension), media_type, &results.input);
        }
        for (file, text) in parts {
            let (stem, extension) =
                file.name.split_at(file.name.rfind('.').unwrap_or(file.name.len()));
            self.download_as(format!("{stem}-out{extension}"), file.form.clone(), text.into());
        }
    }

    fn download_as(&mut self, name: String, form: Form, text: String) {
        let host = self.host.clone();
        self.on_disk(Box::pin(async move {
            let Some((bytes, new_form)) = encode(&host, form, &text).await else {
                return FileEvent::Exported(Some(format!("{name} could not be exported.")));
            };
            files::download_bytes(&name, files::WORKSPACE_TYPE, &bytes);
            FileEvent::Exported(new_form.map(|_| now_in_utf8(&name)))
        }));
    }

    /// Writes each linked file that was edited. With none linked, it downloads the workspace.
    pub(super) fn save_files(&mut self) {
        if self.filing.under_way > 0 {
            self.filing.wants_save = true;
            return;
        }
        let workspace = self.as_typed();
        if self.filing.links.is_empty() {
            return files::download_workspace(&workspace);
        }
        let mut edited = Vec::new();
        let mut add = |link: &Link, form: &Form, text: &str| {
            if digest(text) != link.contents.text {
                edited.push((link.clone(), form.clone(), text.to_owned()));
            }
        };
        for editor in Editor::ALL {
            let (parts, lost) = (workspace.parts(editor), workspace.lost_file(editor));
            for (file, text) in parts {
                match (self.filing.link_mut(&file.name), lost) {
                    (Some(_), Some(lost)) => {
                        return self.offer_closing(&lost.name, "Nothing was saved. ");
                    }
                    (Some(link), None) => add(link, &file.form, text),
                    (None, _) => {}
                }
            }
        }
        for link in &self.filing.links {
            if let Some(form) = &link.of_workspace {
                add(link, form, &workspace.to_string());
            }
        }
        let questions = Vec::from_iter(edited.iter().map(|(link, ..)| link.handle.ask_to_write()));
        let host = self.host.clone();
        self.on_disk(Box::pin(async move {
            let mut written = Written::default();
            for (question, (link, form, text)) in questions.into_iter().zip(edited) {
                question.await;
                let name = link.name.clone();
                if written.write(&host, link, form, text).await.is_none() {
                    written.failed.push(name);
                }
            }
            FileEvent::Written(written)
        }));
    }

    pub(super) fn files_written(&mut self, written: Written) {
        let Written { saved, changed_outside, failed } = written;
        let (mut text, mut kind) = (String::new(), NoticeKind::Remark);
        if !saved.is_empty() {
            let names = Vec::from_iter(saved.iter().map(|(link, _)| link.name.as_str()));
            text = format!("Saved {}. ", some_of(&names));
        }
        for (mut link, new_form) in saved {
            if let Some(form) = new_form {
                (text, kind) = (text + &now_in_utf8(&link.name) + " ", NoticeKind::Problem);
                let file =
                    self.model.workspace.files.iter_mut().find(|file| file.name == link.name);
                if let Some(own) = link.of_workspace.as_mut().or(file.map(|file| &mut file.form)) {
                    *own = form;
                }
            }
            if let Some(old) = self.filing.link_mut(&link.name) {
                *old = link;
            }
        }
        self.save_soon();
        if !failed.is_empty() {
            let names = some_of(&Vec::from_iter(failed.iter().map(String::as_str)));
            text += &format!("{names} could not be written. Export gives you a copy. ");
            kind = NoticeKind::Problem;
        }
        if !changed_outside.is_empty() {
            let (outcome, choices) =
                (" Your edits there are not saved.", &[Choice::Reload, Choice::Overwrite]);
            return self.offer_reloading(changed_outside, &text, outcome, choices);
        } else if text.is_empty() {
            text = "Your files have no edits to save. ".into();
        }
        if self.has_unlinked_text() {
            text += "The rest of the workspace is saved in this browser, and is under Export.";
        }
        self.notify(text.trim_end(), kind);
    }

    fn has_unlinked_text(&self) -> bool {
        let (workspace, links) = (&self.model.workspace, &self.filing.links);
        let is_loose = |editor| {
            !workspace.text(editor).is_empty() && workspace.files_in(editor).next().is_none()
        };
        links.iter().all(|link| link.of_workspace.is_none())
            && (links.len() < workspace.files.len() || Editor::ALL.into_iter().any(is_loose))
    }

    /// Only once the autosave has every edit. Were a stored link newer than the stored text, the
    /// next visit would take that text for an edit of the newer file.
    pub(super) fn store_links(&mut self) {
        let is_stored = self.save_timer.is_none() && !self.is_typing && !self.filing.is_recalling;
        let Some(id) = self
            .saved_id()
            .filter(|_| is_stored && self.pending_saves().is_empty())
            .map(str::to_owned)
        else {
            return;
        };
        self.filing.has_had_links |= !self.filing.links.is_empty();
        if self.filing.has_had_links {
            let storing = links::store(id, self.filing.links.iter().map(Link::to_stored).collect());
            wasm_bindgen_futures::spawn_local(async { _ = storing.await });
        }
    }

    pub(super) fn recall_links(&mut self) {
        let Some(id) = self.saved_id().map(str::to_owned) else { return };
        self.filing.is_recalling = true;
        self.on_disk(Box::pin(async move {
            FileEvent::Recalled(links::load(&id).await.unwrap_or_default())
        }));
    }
}
