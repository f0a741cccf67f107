//! The page of worksheets. With a sheet in its address it is a student's; without, it is the
//! teacher's own. Either marks the answers that are dropped on it, if it has the model answers.

mod dropped;
mod giveaway;
mod hand_out;
mod marks;
mod shelf;
mod student;
mod teacher;
mod work;

use std::collections::BTreeMap;

use gloo::events::{EventListener, EventListenerOptions, EventListenerPhase};
use gloo::utils::{history, window};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::DragEvent;
use yew::prelude::*;

use self::dropped::{Dropped, Purpose, listed, sort_out};
use self::marks::Marks;
use self::student::Student;
use self::teacher::Teacher;
use self::work::Work;
use super::panes::widgets::{Icon, icon, is_confirmed, prose};
use super::{Host, address};
use crate::document::sheet::Sheet;
use crate::document::{Workspace, link};
use crate::prose::{capitalized, counted, shortened};
use crate::workspace::marking::Marked;

const NOT_SAVED: &str = "this browser's storage is full or blocked, so your work is not being saved. Download it before you leave";

#[derive(PartialEq, Properties)]
pub(super) struct Props {
    pub host: Host,
}

pub(super) struct SheetPage {
    /// Goes up when the student's page has to read its work anew.
    visit: u32,
    sheet: Sheet,
    /// Where the teacher's own sheet is kept. A student's has no such place.
    number: Option<u32>,
    /// The titles of the kept sheets. They are read when one is shown, not at each keystroke.
    titles: BTreeMap<u32, String>,
    marked: Vec<Marked>,
    /// How many drops are being read or marked.
    busy: usize,
    /// A clause.
    problem: Option<String>,
    _listeners: [EventListener; 4],
}

pub(super) enum Msg {
    Address,
    /// Another tab has written to the browser's storage.
    Stored,
    Show(u32),
    Edited(Sheet),
    Delete,
    Drop(Vec<web_sys::File>),
    Chosen(Vec<web_sys::File>, Purpose),
    Sorted(Result<Dropped, String>),
    Unsaved,
}

fn open_as_student(sheet: &Sheet) {
    _ = window().location().set_hash(&link::packed(&sheet.to_string()));
}

impl SheetPage {
    fn follow_address(&mut self) {
        let fragment = address::fragment();
        (self.visit, self.problem, self.marked) = (self.visit + 1, None, Vec::new());
        match fragment.strip_prefix('#').filter(|data| !data.is_empty() && !data.starts_with('/')) {
            Some(data) => {
                let text = link::unpacked(data).map_err(|error| error.to_string());
                let sheet = text.and_then(|text| Sheet::parse(&text).map_err(|it| it.to_string()));
                (self.number, self.problem) = (None, sheet.as_ref().err().cloned());
                self.sheet = sheet.unwrap_or_default();
            }
            None => self.show(shelf::last_shown()),
        }
        if link::data_of(&fragment).is_some() {
            _ = history().replace_state_with_url(&JsValue::NULL, "", Some("#"));
            match Workspace::from_link(&fragment) {
                Ok(task) => self.add(vec![task]),
                Err(error) => self.problem = Some(error.to_string()),
            }
        }
    }

    fn show(&mut self, number: u32) {
        let sheet = shelf::load(number);
        // A sheet that cannot be read must not be written over.
        self.number = Some(if sheet.is_ok() { number } else { shelf::unused_number() });
        if let Err(fault) = &sheet {
            self.problem = Some(fault.clone());
        }
        self.titles = shelf::all().into_iter().map(|(number, kept)| (number, kept.title)).collect();
        self.replace(sheet.unwrap_or_default());
    }

    fn replace(&mut self, sheet: Sheet) {
        // Marks were given for the tasks as they were.
        if !sheet.tasks().eq(self.sheet.tasks()) {
            self.marked.clear();
        }
        self.sheet = sheet;
    }

    fn add(&mut self, tasks: Vec<Workspace>) {
        let mut sheet = self.sheet.clone();
        tasks.into_iter().for_each(|task| sheet.add(task));
        self.keep(sheet);
    }

    fn keep(&mut self, sheet: Sheet) {
        if let Some(number) = self.number {
            self.problem = (!shelf::save(number, &sheet)).then(|| NOT_SAVED.into());
            self.replace(sheet);
        }
    }

    fn choose(&mut self, number: u32) {
        shelf::note_shown(number);
        self.marked.clear();
        self.problem = None;
        self.show(number);
    }

    fn go_on_from(&mut self, file: &Sheet) {
        let mut work = Work::on(&self.sheet);
        let question = |count| {
            format!("Replace {} in this browser with what the file has?", counted(count, "answer"))
        };
        match work.go_on_from(file) {
            None => {
                self.problem = Some(format!(
                    "this file answers another sheet, “{}”",
                    shortened(&file.title, 60)
                ))
            }
            Some(count) if count > 0 && !is_confirmed(&question(count)) => {}
            Some(_) if work.save() => self.visit += 1,
            // Without storage, only the address can hold the answers.
            Some(_) => open_as_student(file),
        }
    }

    fn take(&mut self, dropped: Dropped) {
        match dropped {
            Dropped::Tasks(tasks) => self.add(tasks),
            Dropped::Sheet(file) if !file.student.is_empty() && self.number.is_none() => {
                self.go_on_from(&file);
            }
            Dropped::Sheet(sheet)
                if sheet.is_for_students || !sheet.student.is_empty() || self.number.is_none() =>
            {
                open_as_student(&sheet);
            }
            Dropped::Sheet(sheet) => {
                let kept = shelf::all().into_iter().find(|(_, kept)| *kept == sheet);
                self.choose(kept.map_or_else(shelf::unused_number, |(number, _)| number));
                self.keep(sheet);
            }
            Dropped::Marks(sheet, _) if !sheet.tasks().eq(self.sheet.tasks()) => {
                self.problem =
                    Some("the tasks changed while the files were marked. Drop them again".into());
            }
            Dropped::Marks(_, marks) => {
                self.marked.retain(|old| {
                    marks.iter().all(|new| (&new.file, &new.student) != (&old.file, &old.student))
                });
                self.marked.extend(marks);
                self.marked.sort_by_cached_key(|it| (it.fault.is_some(), it.name().to_lowercase()));
            }
        }
    }
}

impl Component for SheetPage {
    type Message = Msg;
    type Properties = Props;

    fn create(context: &Context<Self>) -> Self {
        let listen = |name: &'static str, handle: fn(&Event) -> Option<Msg>| {
            let (link, options) = (
                context.link().clone(),
                EventListenerOptions { phase: EventListenerPhase::Capture, passive: false },
            );
            EventListener::new_with_options(&window(), name, options, move |event| {
                link.send_message_batch(Vec::from_iter(handle(event)))
            })
        };
        let dropped = |event: &Event| {
            let data = event.unchecked_ref::<DragEvent>().data_transfer()?;
            data.types().includes(&"Files".into(), 0).then(|| event.prevent_default())?;
            event.stop_propagation();
            (event.type_() == "drop").then(|| Msg::Drop(listed(data.files())))
        };
        let _listeners = [
            listen("hashchange", |_| Some(Msg::Address)),
            listen("storage", |_| Some(Msg::Stored)),
            listen("dragover", dropped),
            listen("drop", dropped),
        ];
        super::app::restore_theme();
        let mut page = Self {
            visit: 0,
            sheet: Sheet::default(),
            number: None,
            titles: BTreeMap::new(),
            marked: Vec::new(),
            busy: 0,
            problem: None,
            _listeners,
        };
        page.follow_address();
        page
    }

    fn update(&mut self, context: &Context<Self>, message: Msg) -> bool {
        match message {
            Msg::Address => self.follow_address(),
            Msg::Stored => {
                // What could not be saved is only here.
                if let Some(number) =
                    self.number.filter(|_| self.problem.as_deref() != Some(NOT_SAVED))
                {
                    self.show(number);
                }
            }
            Msg::Show(number) => self.choose(number),
            Msg::Edited(sheet) => self.keep(sheet),
            Msg::Delete => {
                self.keep(Sheet::default());
                self.choose(shelf::all().last().map_or_else(shelf::unused_number, |it| it.0));
            }
            Msg::Unsaved => self.problem = Some(NOT_SAVED.into()),
            Msg::Drop(files) => {
                let purpose = match self.number {
                    Some(_) => Purpose::AddingOrMarking,
                    None => Purpose::OpeningOrMarking,
                };
                context.link().send_message(Msg::Chosen(files, purpose));
            }
            Msg::Chosen(files, _) if files.is_empty() => {}
            Msg::Chosen(files, purpose) => {
                (self.busy, self.problem) = (self.busy + 1, None);
                let sorting =
                    sort_out(files, purpose, self.sheet.clone(), context.props().host.clone());
                context.link().send_future(async { Msg::Sorted(sorting.await) });
            }
            Msg::Sorted(outcome) => {
                self.busy -= 1;
                outcome
                    .map(|dropped| self.take(dropped))
                    .unwrap_or_else(|fault| self.problem = Some(fault));
            }
        }
        true
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let (sheet, host, link) =
            (self.sheet.clone(), context.props().host.clone(), context.link());
        let title = if sheet.title.is_empty() { "Worksheet" } else { &sheet.title };
        gloo::utils::document().set_title(&format!("{title} · Treelab"));
        let on_files = link.callback(|(files, purpose)| Msg::Chosen(files, purpose));
        let marks = html!(if !self.marked.is_empty() { <Marks sheet={sheet.clone()} marked={self.marked.clone()} site={host.site()} /> });
        html! {
            <div class="site">
                <header class="top">
                    <p class="brand"><a href="start.html">{icon(Icon::Logo)}{"Treelab"}</a></p>
                    <nav aria-label="Site">
                        <a href="./#/automata">{"Workbench"}</a><a href="manual/teaching.html">{"Help"}</a>
                    </nav>
                </header>
                <main class="worksheet" aria-busy={(self.busy > 0).then_some("true")}>
                    <div role="status" class="sheet-status">
                        if let Some(problem) = &self.problem {
                            <p class="notice is-problem" data-notice="">{prose(&(capitalized(problem) + "."))}</p>
                        } else if self.busy > 0 {
                            <p class="notice">{"Reading and marking…"}</p>
                        }
                    </div>
                    if let Some(number) = self.number {
                        <Teacher
                            {sheet} {host} {marks}
                            choice={teacher::choice_of_sheets(number, &self.sheet, &self.titles, &link.callback(Msg::Show), &link.callback(|()| Msg::Delete))}
                            on_edit={link.callback(Msg::Edited)}
                            {on_files}
                        />
                    } else if !sheet.parts.is_empty() {
                        <Student key={self.visit} {sheet} {host} {marks} {on_files} on_unsaved={link.callback(|()| Msg::Unsaved)} />
                    } else {
                        <h1>{"Worksheet"}</h1>
                    }
                </main>
            </div>
        }
    }
}
