//! Runs everything that ships through the same calls that the page makes.

mod blame;
mod corpus;
mod examples;
mod exports;
mod files;
mod formats;
mod fuzz;
mod legibility;
mod lookup;
mod makers;
mod marking;
mod opening;
mod reading;
mod session;
mod settings;

use super::protocol::{
    Answer, Before, Done, File, Job, Listing, Request, Staging, Survey, Task, View,
};
use super::standalone::{self, Made};
use super::{Host, Session};
use crate::document::{Editor, Workspace};
use crate::views;

/// A session with the workspace that it is showing.
struct Page {
    session: Session,
    workspace: Workspace,
    listing: Listing,
    staging: Staging,
}

impl Page {
    fn open(workspace: Workspace) -> Self {
        let mut page = Self {
            session: Session::new(Host { engines: views::engine, clock: || 0.0, progress: |_| {} }),
            workspace,
            listing: Listing::default(),
            staging: Staging::default(),
        };
        page.send(&Editor::ALL, Job::Survey);
        page
    }

    fn send(&mut self, changed: &[Editor], job: Job) -> Answer {
        let Workspace { bench, options, place, files, .. } = self.workspace.clone();
        let texts = changed
            .iter()
            .map(|&editor| (editor, self.workspace.text(editor).to_owned()))
            .collect();
        let earlier = Before::of(&self.session.workspace);
        let is_edit =
            self.session.document.is_some() && earlier.texts != Before::of(&self.workspace).texts;
        self.session.answer(Request {
            bench,
            options,
            files,
            texts,
            place,
            job,
            before: is_edit.then_some(earlier),
            listing: self.listing.clone(),
            staging: self.staging.clone(),
            ..Request::default()
        })
    }

    fn edit(&mut self, editor: Editor, text: &str) -> Answer {
        *self.workspace.text_mut(editor) = text.into();
        self.send(&[editor], Job::Show)
    }

    fn view(&mut self) -> View {
        let view = self.send(&[], Job::Show).shown.unwrap().view;
        *view.unwrap_or_else(|halt| panic!("{}: {halt:?}", self.workspace.title))
    }

    fn survey(&mut self) -> Survey {
        self.send(&[], Job::Survey).survey.unwrap()
    }

    fn ask(&mut self, task: Task) -> Done {
        self.send(&[], Job::Task(task)).done.unwrap()
    }
}

fn open_files(current: &Workspace, files: Vec<File>, onto: Option<Editor>) -> Made {
    standalone::Job::Open { files, onto, current: current.clone().into() }.run()
}

fn shipped() -> impl Iterator<Item = Workspace> {
    views::ALL
        .iter()
        .flat_map(|info| info.examples)
        .map(|text| Workspace::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}")))
}
