//! The page of worksheets. With a sheet in its address it is a student's; without, it is the
//! teacher's own copy. Either marks the answers that are dropped on it, if it has the model answers.

mod marks;
mod student;
mod teacher;
mod work;

use gloo::events::{EventListener, EventListenerOptions, EventListenerPhase};
use gloo::utils::{history, window};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{DragEvent, FileList, HtmlInputElement};
use yew::prelude::*;

use self::marks::Marks;
use self::student::Student;
use self::teacher::Teacher;
use super::panes::widgets::{Icon, icon, prose};
use super::storage::local;
use super::{Host, address, files, worker};
use crate::document::sheet::{Part, Sheet};
use crate::document::{Workspace, link};
use crate::prose::capitalized;
use crate::session::protocol::{Done, Errand, File};
use crate::text::located;
use crate::workspace::marking::{Marked, unfit_for_marking};

const DRAFT_KEY: &str = "sheet";
const NOT_SAVED: &str = "this browser's storage is full or blocked, so your work is not being saved. Download it before you leave";

#[derive(PartialEq, Properties)]
pub(super) struct Props {
    pub host: Host,
}

pub(super) struct SheetPage {
    sheet: Sheet,
    is_teachers: bool,
    marked: Vec<Marked>,
    /// How many drops are being read or marked.
    busy: usize,
    /// A clause.
    problem: Option<String>,
    _listeners: [EventListener; 3],
}

pub(super) enum Msg {
    Address,
    Edited(Sheet),
    Chosen(Vec<web_sys::File>),
    /// The one file that was no answer, or else the marks of all.
    Sorted(Result<Dropped, String>),
    Unsaved,
}

pub(super) enum Dropped {
    Sheet(Sheet),
    Tasks(Vec<Workspace>),
    Marks(Vec<Marked>),
}

fn listed(list: Option<FileList>) -> Vec<web_sys::File> {
    list.map(|list| (0..list.length()).filter_map(|it| list.get(it)).collect()).unwrap_or_default()
}

/// A button that opens the browser's choice of files.
fn chooser(label: &'static str, on_files: &Callback<Vec<web_sys::File>>) -> Html {
    let onchange = on_files.reform(|event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        let files = listed(input.files());
        input.set_value("");
        files
    });
    html!(<label class="button file">{label}<input type="file" multiple=true {onchange} /></label>)
}

/// Works out what files are, and marks them if they are answers.
async fn sort_out(
    chosen: Vec<web_sys::File>,
    sheet: Sheet,
    is_teachers: bool,
    host: Host,
) -> Result<Dropped, String> {
    let (mut files, mut marks) = (Vec::<File>::new(), Vec::new());
    for file in chosen {
        match files::read(&file).await {
            Ok(file) => files.push(file),
            Err(fault) => marks.push(Marked::unreadable(&file.name(), fault)),
        }
    }
    // Answers always come with a name. One file that cannot be decoded sends them all to be marked.
    if let Some(Done::Read(read, _)) =
        worker::run_errand(&host, "", Errand::Read(files.clone())).await
    {
        let is_empty = sheet.tasks().next().is_none();
        let parsed =
            Result::<Vec<_>, _>::from_iter(read.iter().map(|it| {
                Sheet::parse(&it.text).map_err(|error| located(&it.name, &it.text, &error))
            }));
        match (parsed, read.iter().any(|it| Sheet::is_one(&it.text))) {
            (Err(fault), _) if is_empty => return Err(fault),
            (Ok(mut only), true)
                if only.len() == 1
                    && (only[0].student.is_empty() || unfit_for_marking(&sheet).is_some()) =>
            {
                return Ok(Dropped::Sheet(only.remove(0)));
            }
            (Ok(all), false)
                if is_teachers && all.iter().flat_map(Sheet::tasks).all(Workspace::is_exercise) =>
            {
                return Ok(Dropped::Tasks(all.iter().flat_map(Sheet::tasks).cloned().collect()));
            }
            _ => {}
        }
    }
    if let Some(reason) = unfit_for_marking(&sheet) {
        return Err(format!("these files cannot be marked here: {reason}"));
    }
    match worker::run_errand(&host, "", Errand::Mark(sheet.to_string(), files)).await {
        Some(Done::Marked(more)) => Ok(Dropped::Marks([marks, more].concat())),
        _ => {
            Err("the engine could not be started, so nothing was marked. Reload to try again"
                .into())
        }
    }
}

impl SheetPage {
    fn follow_address(&mut self) {
        let fragment = address::fragment();
        (self.problem, self.marked) = (None, Vec::new());
        let data =
            fragment.strip_prefix('#').filter(|data| !data.is_empty() && !data.starts_with('/'));
        self.is_teachers = data.is_none();
        let text = match data {
            Some(data) => link::unpacked(data).map(Some).map_err(|error| error.to_string()),
            None => Ok(local::get(DRAFT_KEY)),
        };
        let sheet = text.and_then(|text| {
            text.map(|text| Sheet::parse(&text).map_err(|error| error.to_string())).transpose()
        });
        self.sheet =
            sheet.unwrap_or_else(|fault| self.problem.replace(fault).and(None)).unwrap_or_default();
        if link::data_of(&fragment).is_some() {
            _ = history().replace_state_with_url(&JsValue::NULL, "", Some("#"));
            match Workspace::from_link(&fragment) {
                Ok(task) => self.add(vec![task]),
                Err(error) => self.problem = Some(error.to_string()),
            }
        }
    }

    /// A task takes the place of one with its title, which is how it comes back from being edited.
    fn add(&mut self, tasks: Vec<Workspace>) {
        let mut sheet = self.sheet.clone();
        for task in tasks {
            let is_same = |part: &Part| matches!(part, Part::Task(old) if (&old.bench, &old.title) == (&task.bench, &task.title) && (old.title != "Untitled" || old.task == task.task));
            match sheet.parts.iter().position(is_same) {
                Some(place) => sheet.parts[place] = Part::Task(task.into()),
                None => sheet.parts.push(Part::Task(task.into())),
            }
        }
        self.keep(sheet);
    }

    fn keep(&mut self, sheet: Sheet) {
        self.problem = (!local::set(DRAFT_KEY, &sheet.to_string())).then(|| NOT_SAVED.into());
        // Marks were given for the tasks as they were.
        self.marked.retain(|_| sheet.tasks().eq(self.sheet.tasks()));
        self.sheet = sheet;
    }

    fn take(&mut self, dropped: Dropped) {
        match dropped {
            Dropped::Tasks(tasks) => self.add(tasks),
            Dropped::Sheet(sheet) if !sheet.student.is_empty() || !self.is_teachers => {
                _ = window().location().set_hash(&link::packed(&sheet.to_string()));
            }
            Dropped::Sheet(sheet) => {
                let question = "Replace the worksheet in this browser with the one in this file?";
                if self.sheet.parts.is_empty()
                    || self.sheet == sheet
                    || window().confirm_with_message(question).unwrap_or(false)
                {
                    self.keep(sheet);
                }
            }
            Dropped::Marks(marks) => {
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
            (event.type_() == "drop").then(|| Msg::Chosen(listed(data.files())))
        };
        let _listeners = [
            listen("hashchange", |_| Some(Msg::Address)),
            listen("dragover", dropped),
            listen("drop", dropped),
        ];
        super::app::restore_theme();
        let mut page = Self {
            sheet: Sheet::default(),
            is_teachers: true,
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
            Msg::Edited(sheet) => self.keep(sheet),
            Msg::Unsaved => self.problem = Some(NOT_SAVED.into()),
            Msg::Chosen(files) if files.is_empty() => {}
            Msg::Chosen(files) => {
                (self.busy, self.problem) = (self.busy + 1, None);
                let sorting = sort_out(
                    files,
                    self.sheet.clone(),
                    self.is_teachers,
                    context.props().host.clone(),
                );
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
                    if self.is_teachers {
                        <Teacher {sheet} {host} {marks} on_edit={link.callback(Msg::Edited)} on_files={link.callback(Msg::Chosen)} />
                    } else if !sheet.parts.is_empty() {
                        <Student key={address::fragment()} {sheet} {host} {marks} on_unsaved={link.callback(|()| Msg::Unsaved)} />
                    } else {
                        <h1>{"Worksheet"}</h1>
                    }
                </main>
            </div>
        }
    }
}
