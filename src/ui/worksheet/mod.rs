//! The page of worksheets. With a sheet in its address it is a student's; without, it is the
//! teacher's own. Either marks the answers that are dropped on it, if it has the model answers.

mod adding;
mod dropped;
mod hand_out;
mod inbox;
mod marks;
mod shelf;
mod student;
mod table;
mod teacher;
mod work;

use std::collections::BTreeMap;

use gloo::events::{EventListener, EventListenerOptions, EventListenerPhase};
use gloo::utils::{history, window};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::DragEvent;
use yew::html::Scope;
use yew::prelude::*;

use self::dropped::{Dropped, Purpose, listed, sort_out};
use self::inbox::HandedIn;
use self::marks::Marks;
use self::student::Student;
use self::table::Table;
use self::teacher::Teacher;
use self::work::Work;
use super::panes::widgets::{Icon, button, icon, icon_button, is_confirmed, prose};
use super::{Host, address, files};
use crate::document::worksheet::Worksheet;
use crate::document::{Workspace, link};
use crate::prose::{capitalized, counted, shortened};
use crate::workspace::marking::Marked;

const NOT_SAVED: &str = "this browser's storage is full or blocked, so your work is not being saved. Download it before you leave";

const NOT_KEPT: &str = "this browser's storage is full or blocked, so the table will not be kept. Download it before you leave";

/// A remark or a question, with a button unless the label is empty.
pub(in crate::ui) struct Offer {
    text: String,
    label: &'static str,
    accept: Callback<()>,
}

#[derive(PartialEq, Properties)]
pub(super) struct Props {
    pub host: Host,
}

pub(super) struct WorksheetPage {
    /// Goes up when the student's page has to read its work anew.
    visit: u32,
    sheet: Worksheet,
    /// Where the teacher's own sheet is kept. A student's has no such place.
    number: Option<u32>,
    /// The titles of the kept sheets. They are read when one is shown, not at each keystroke.
    titles: BTreeMap<u32, String>,
    table: Table,
    /// Whether the browser has refused a file of the table, which then is only here.
    has_unkept_files: bool,
    /// How many drops are being read or marked.
    busy: usize,
    /// A clause.
    problem: Option<String>,
    offer: Option<Offer>,
    link: Scope<Self>,
    _listeners: [EventListener; 5],
}

pub(super) enum Msg {
    Address,
    /// Another tab has written to the browser's storage.
    Stored,
    Show(u32),
    Edited(Worksheet),
    Add(Vec<Workspace>),
    Delete,
    Drop(Vec<web_sys::File>),
    Chosen(Vec<web_sys::File>, Purpose),
    Sorted(Result<Dropped, String>),
    /// The files of the table were marked again, for this sheet.
    Marked(Worksheet, Option<Vec<Marked>>),
    Remove(Vec<HandedIn>),
    Ask(Offer),
    /// Whether the offer is accepted.
    Answer(bool),
    GoOnFrom(Worksheet),
    FramedDownload,
    Unsaved,
}

fn open_as_student(sheet: &Worksheet) {
    _ = window().location().set_hash(&link::packed(&sheet.to_string()));
}

impl WorksheetPage {
    fn follow_address(&mut self) {
        let fragment = address::fragment();
        (self.visit, self.problem, self.offer) = (self.visit + 1, None, None);
        self.forget_table();
        match fragment.strip_prefix('#').filter(|data| !data.is_empty() && !data.starts_with('/')) {
            Some(data) => {
                let text = link::unpacked(data).map_err(|error| error.to_string());
                let sheet = text.and_then(|text| {
                    Worksheet::parse(&text).map_err(|problem| problem.to_string())
                });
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
        let sheet = sheet.unwrap_or_default();
        self.offer.take_if(|_| sheet != self.sheet);
        self.sheet = sheet;
        if !self.has_unkept_files {
            self.table.set_files(inbox::load(&self.sheet).into_iter().collect());
        }
    }

    fn forget_table(&mut self) {
        self.table = Table { is_marking: self.table.is_marking, ..Table::default() };
        self.has_unkept_files = false;
    }

    fn add(&mut self, tasks: Vec<Workspace>) {
        let adding::Adding { sheet, remark, other_way } = adding::add(&self.sheet, &tasks);
        self.keep(sheet);
        let (label, other) = other_way.unwrap_or_default();
        let accept = self.link.callback(move |()| Msg::Edited(other.clone()));
        self.offer = (!remark.is_empty()).then_some(Offer { text: remark, label, accept });
    }

    fn keep(&mut self, mut sheet: Worksheet) {
        let Some(number) = self.number else { return };
        if sheet.id.is_empty() && sheet != Worksheet::default() {
            sheet.id = shelf::new_id();
        }
        self.problem = (!shelf::save(number, &sheet)).then(|| NOT_SAVED.into());
        (self.sheet, self.offer) = (sheet, None);
    }

    fn choose(&mut self, number: u32) {
        shelf::note_shown(number);
        self.forget_table();
        self.problem = None;
        self.show(number);
    }

    fn delete(&mut self) {
        let sheet = self.sheet.clone();
        self.keep(Worksheet::default());
        // Another version of the same sheet shares its files.
        if shelf::all().iter().all(|(_, other)| other.id != sheet.id) {
            self.table.files.iter().for_each(|file| file.forget(&sheet));
        }
        self.choose(shelf::all().last().map_or_else(shelf::unused_number, |&(number, _)| number));
    }

    /// A frame may block the browser's own dialog, which then says no.
    fn ask(&mut self, question: Offer) {
        if files::is_framed() {
            self.offer = Some(question);
        } else if is_confirmed(&question.text) {
            question.accept.emit(());
        }
    }

    fn offer_going_on(&mut self, file: Worksheet) {
        let mut work = Work::on(&self.sheet);
        let whose = match work.name.trim() {
            name if name.is_empty() || name == file.student.trim() => String::new(),
            name => format!(" of {name}"),
        };
        match work.go_on_from(&file) {
            None if file.title == self.sheet.title => {
                self.problem = Some("this file answers another sheet of the same title".into());
            }
            None => {
                let title = shortened(&file.title, 60);
                self.problem = Some(format!("this file answers another sheet, “{title}”"));
            }
            Some(0) => self.go_on_from(&file),
            Some(lost) => self.ask(Offer {
                text: format!(
                    "Replace {}{whose} in this browser with what the file has?",
                    counted(lost, "answer")
                ),
                label: "Replace",
                accept: self.link.callback(move |()| Msg::GoOnFrom(file.clone())),
            }),
        }
    }

    fn go_on_from(&mut self, file: &Worksheet) {
        let mut work = Work::on(&self.sheet);
        work.go_on_from(file);
        if work.save() {
            self.visit += 1;
        } else {
            // Without storage, only the address can hold the answers.
            open_as_student(file);
        }
    }

    fn take_marks(&mut self, sheet: Worksheet, marked: Vec<Marked>) {
        let files = Vec::from_iter(marked.iter().map(HandedIn::of));
        if self.number.is_some() && !files.iter().all(|file| file.keep(&sheet)) {
            (self.problem, self.has_unkept_files) = (Some(NOT_KEPT.into()), true);
        }
        self.table.files.extend(files);
        self.table.drops += 1;
        self.table.take(sheet, marked);
    }

    /// Marks the table's files again if their marks are for other tasks, one marking at a time.
    fn keep_table_current(&mut self, host: &Host) {
        if self.table.is_marking || self.table.is_current(&self.sheet) {
            return;
        }
        self.table.is_marking = true;
        let (sheet, files, host) = (self.sheet.clone(), self.table.files.clone(), host.clone());
        self.link.send_future(async move {
            let marked = inbox::mark(&sheet, files.into_iter().collect(), &host).await;
            Msg::Marked(sheet, marked)
        });
    }

    fn take(&mut self, dropped: Dropped) {
        match dropped {
            Dropped::Tasks(tasks) => self.add(tasks),
            Dropped::Worksheet(file) if !file.student.is_empty() && self.number.is_none() => {
                self.offer_going_on(file);
            }
            // The address of a student's page gets copied and sent round.
            Dropped::Worksheet(sheet) if self.number.is_none() && !sheet.is_for_students => {
                let problem = "this is a teacher's copy, with the model answers. Open it on your own page of worksheets";
                self.problem = Some(problem.into());
            }
            Dropped::Worksheet(sheet) if sheet.is_for_students || !sheet.student.is_empty() => {
                open_as_student(&sheet);
            }
            Dropped::Worksheet(sheet) => {
                let sheet = sheet.identified();
                let kept = shelf::all().into_iter().find(|(_, kept)| *kept == sheet);
                self.choose(kept.map_or_else(shelf::unused_number, |(number, _)| number));
                self.keep(sheet);
                self.table.set_files(inbox::load(&self.sheet).into_iter().collect());
            }
            Dropped::Marks(sheet, _) if sheet.id != self.sheet.id => {
                let problem =
                    "another sheet was opened while the files were marked. Drop them again";
                self.problem = Some(problem.into());
            }
            Dropped::Marks(sheet, marked) => self.take_marks(sheet, marked),
        }
    }
}

impl Component for WorksheetPage {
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
            listen(files::FRAMED_DOWNLOAD, |_| Some(Msg::FramedDownload)),
        ];
        super::app::restore_theme();
        let mut page = Self {
            visit: 0,
            sheet: Worksheet::default(),
            number: None,
            titles: BTreeMap::new(),
            table: Table::default(),
            has_unkept_files: false,
            busy: 0,
            problem: None,
            offer: None,
            link: context.link().clone(),
            _listeners,
        };
        page.follow_address();
        page.keep_table_current(&context.props().host);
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
            Msg::Add(tasks) => self.add(tasks),
            Msg::Delete => self.delete(),
            Msg::Marked(sheet, Some(marked)) => {
                self.table.is_marking = false;
                if sheet.id == self.sheet.id {
                    self.table.take(sheet, marked);
                }
            }
            Msg::Marked(_, None) => {
                self.table = Table::default();
                self.problem = Some(super::worker::NO_ENGINE.into());
            }
            Msg::Remove(files) => {
                files
                    .iter()
                    .filter(|_| self.number.is_some())
                    .for_each(|file| file.forget(&self.sheet));
                let left = self.table.files.iter().filter(|file| !files.contains(file));
                self.table.set_files(left.cloned().collect());
            }
            Msg::Ask(question) => self.ask(question),
            Msg::Answer(is_accepted) => {
                if let Some(offer) = self.offer.take().filter(|_| is_accepted) {
                    offer.accept.emit(());
                }
            }
            Msg::GoOnFrom(file) => self.go_on_from(&file),
            // A student's receipt says more.
            Msg::FramedDownload if self.number.is_none() => {}
            Msg::FramedDownload => self.problem = Some(files::MAY_BE_BLOCKED.into()),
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
        self.keep_table_current(&context.props().host);
        true
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let (sheet, host, link) =
            (self.sheet.clone(), context.props().host.clone(), context.link());
        let title = if sheet.title.is_empty() { "Worksheet" } else { &sheet.title };
        gloo::utils::document().set_title(&format!("{title} · Treelab"));
        let on_files = link.callback(|(files, purpose)| Msg::Chosen(files, purpose));
        let Table { rows, marked_for, drops, is_marking, .. } = &self.table;
        let marks = html!(if !rows.is_empty() {
            <Marks
                sheet={Worksheet { title: sheet.title.clone(), ..marked_for.clone() }}
                marked={rows.clone()}
                site={host.site()}
                is_stale={*is_marking}
                drops={*drops}
                on_remove={link.callback(Msg::Remove)} />
        });
        html! {
            <div class="site">
                <header class="top">
                    <p class="brand"><a href="start.html">{icon(Icon::Logo)}{"Treelab"}</a></p>
                    <nav aria-label="Site">
                        <a href="./#/automata">{"Workbench"}</a><a href="manual/teaching.html">{"Help"}</a>
                    </nav>
                </header>
                <main class="worksheet" aria-busy={(self.busy > 0 || *is_marking).then_some("true")}>
                    <div role="status" class="sheet-status">
                        if let Some(problem) = &self.problem {
                            <p class="notice is-problem" data-notice="">{prose(&(capitalized(problem) + "."))}</p>
                        }
                        if let Some(Offer { text, label, .. }) = &self.offer {
                            <div class="notice" data-notice="">
                                <p>{text}</p>
                                if !label.is_empty() { {button(*label, link.callback(|_| Msg::Answer(true)))} }
                                {icon_button(Icon::Close, "Dismiss", link.callback(|_| Msg::Answer(false)))}
                            </div>
                        } else if self.busy > 0 {
                            <p class="notice">{"Reading and marking…"}</p>
                        }
                    </div>
                    if let Some(number) = self.number {
                        <Teacher
                            key={number}
                            {sheet} {host} {marks}
                            choice={teacher::choice_of_sheets(number, &self.sheet, &self.titles, &link.callback(Msg::Show), &link.callback(|()| Msg::Delete))}
                            on_edit={link.callback(Msg::Edited)}
                            on_add={link.callback(Msg::Add)}
                            {on_files}
                        />
                    } else if !sheet.parts.is_empty() {
                        <Student key={self.visit} {sheet} {host} {marks} {on_files} on_unsaved={link.callback(|()| Msg::Unsaved)} on_question={link.callback(Msg::Ask)} />
                    } else {
                        <h1>{"Worksheet"}</h1>
                    }
                </main>
            </div>
        }
    }
}
