//! A sheet as a student sees it: the text, and one task at a time in a workbench of its own.

use gloo::events::EventListener;
use yew::prelude::*;

use super::is_confirmed;
use super::work::Work;
use crate::document::Workspace;
use crate::document::sheet::{Part, Sheet};
use crate::prose::counted;
use crate::ui::app::{App, Mode};
use crate::ui::panes::Rich;
use crate::ui::panes::widgets::{button, value_of};
use crate::ui::{Host, files};
use crate::workspace::exercise::Grade;

#[derive(PartialEq, Properties)]
pub(super) struct Props {
    pub sheet: Sheet,
    pub host: Host,
    pub marks: Html,
    pub on_unsaved: Callback<()>,
}

pub(super) struct Student {
    work: Work,
    /// The part whose workbench is open. Each has a worker, so there is only one.
    open: Option<usize>,
    lacks_name: bool,
    /// The name of the file that was downloaded, until the work changes.
    handed_in: Option<String>,
    name: NodeRef,
    /// Counts the times that the work was replaced under an open workbench, which is then out of date.
    generation: u32,
    is_saved: bool,
    _other_tabs: EventListener,
}

pub(super) enum Msg {
    Name(String),
    Open(Option<usize>),
    Worked {
        generation: u32,
        part: usize,
        task: Box<Workspace>,
        grade: Option<Grade>,
    },
    /// Another tab has written to the browser's storage.
    Stored,
    StartOver,
    HandIn,
}

impl Component for Student {
    type Message = Msg;
    type Properties = Props;

    fn create(context: &Context<Self>) -> Self {
        let (work, link) = (Work::on(&context.props().sheet), context.link().clone());
        let on_stored = move |_: &Event| link.send_message(Msg::Stored);
        Self {
            open: work.first_unsolved(),
            work,
            lacks_name: false,
            handed_in: None,
            name: NodeRef::default(),
            generation: 0,
            is_saved: true,
            _other_tabs: EventListener::new(&gloo::utils::window(), "storage", on_stored),
        }
    }

    fn update(&mut self, context: &Context<Self>, message: Msg) -> bool {
        let Props { sheet, on_unsaved, .. } = context.props();
        let is_edit = matches!(message, Msg::Name(_) | Msg::Worked { .. });
        match message {
            Msg::Name(name) => (self.work.sheet.student, self.lacks_name) = (name, false),
            Msg::Open(part) => self.open = part,
            Msg::Stored if !self.is_saved => {}
            Msg::Stored => {
                let stored = Work::on(sheet);
                if self
                    .open
                    .take_if(|part| stored.answer(*part) != self.work.answer(*part))
                    .is_some()
                {
                    self.generation += 1;
                }
                self.work = stored;
            }
            Msg::StartOver => {
                if is_confirmed(
                    "Erase the name and all the answers on this sheet from this browser?",
                ) {
                    self.work.erase();
                    self.work = Work::on(sheet);
                    (self.open, self.handed_in) = (self.work.first_unsolved(), None);
                    self.generation += 1;
                }
            }
            Msg::Worked { generation, .. } if generation != self.generation => return false,
            Msg::Worked { part, task, grade, .. } => {
                if let Some(Part::Task(given)) = sheet.parts.get(part) {
                    let has_changed = self.work.record(part, given, *task, grade);
                    self.handed_in.take_if(|_| has_changed);
                }
            }
            Msg::HandIn if self.work.sheet.student.trim().is_empty() => {
                self.lacks_name = true;
                self.name.cast::<web_sys::HtmlElement>().inspect(|field| _ = field.focus());
            }
            Msg::HandIn => {
                let answers = self.work.sheet.clone().without_answers();
                let name =
                    files::name(&format!("{} {}", answers.student, answers.title), "treelab");
                files::download(&name, files::WORKSPACE_TYPE, &answers.to_string());
                self.handed_in = Some(name);
            }
        }
        if is_edit {
            self.is_saved = self.work.save();
            if !self.is_saved {
                on_unsaved.emit(());
            }
        }
        true
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let (Props { sheet, host, marks, .. }, link) = (context.props(), context.link());
        let (tasks, solved) =
            (sheet.tasks().count(), self.work.solved.iter().filter(|it| **it).count());
        let can_check = sheet.tasks().all(|task| !task.answer.is_empty() || task.asks_for_tree());
        let answered = (0..sheet.parts.len()).filter(|&part| self.is_answered(sheet, part)).count();
        let progress = if can_check {
            format!("{solved} of {tasks} solved")
        } else {
            format!("{answered} of {tasks} answered")
        };
        let mut numbers = 1..;
        let part = |(at, part): (usize, &Part)| match part {
            Part::Text(text) => html!(<Rich text={text.clone()} host={host.clone()} />),
            Part::Task(task) => self.task(context, at, numbers.next().unwrap_or_default(), task),
        };
        let oninput = link.callback(|event: InputEvent| Msg::Name(value_of(&event)));
        html! {<>
            <h1>{if sheet.title.is_empty() { "Worksheet" } else { &sheet.title }}</h1>
            <div class="sheet-bar">
                <label class="control">
                    <span>{"Your name"}</span>
                    <input ref={self.name.clone()} autocomplete="name" value={self.work.sheet.student.clone()} {oninput} />
                </label>
                if answered > 0 { {button("Start over", link.callback(|_| Msg::StartOver))} }
                <span class="sheet-progress" data-progress="" role="status">
                    if self.lacks_name { <b class="is-bad">{"Enter your name first."}</b> } else { {progress} }
                </span>
                <button class="button is-primary" title="Downloads one file with all your answers" onclick={link.callback(|_| Msg::HandIn)}>{"Hand in"}</button>
                <div role="status" class="sheet-receipt" data-receipt="">
                    if let Some(name) = &self.handed_in { <p class="notice">{receipt(name, tasks - answered)}</p> }
                </div>
            </div>
            {marks.clone()}
            {Html::from_iter(self.work.sheet.parts.iter().enumerate().map(part))}
            <p class="is-faded">{"Your work is kept in this browser, and is here again when you open the same link. Hand in downloads one file, for you to send to your teacher."}</p>
        </>}
    }
}

fn receipt(file: &str, unanswered: usize) -> String {
    let gaps = match unanswered {
        0 => String::new(),
        count => format!(" {} not answered.", counted(count, "task is|tasks are")),
    };
    format!(
        "Your answers were downloaded as {file}. Nothing has been sent: give that file to your teacher.{gaps}"
    )
}

impl Student {
    fn is_answered(&self, handed_out: &Sheet, part: usize) -> bool {
        let (Part::Task(given), Part::Task(own)) =
            (&handed_out.parts[part], &self.work.sheet.parts[part])
        else {
            return false;
        };
        given.text(given.answer_editor()) != own.text(given.answer_editor())
    }

    fn task(&self, context: &Context<Self>, part: usize, number: usize, task: &Workspace) -> Html {
        let (host, link, is_open) =
            (context.props().host.clone(), context.link(), self.open == Some(part));
        let (state, tone) =
            match (self.work.solved[part], self.is_answered(&context.props().sheet, part)) {
                (true, _) => ("solved", Some("is-good")),
                (_, true) => ("answered", None),
                _ => ("not answered", Some("is-faded")),
            };
        let onclick = link.callback(move |_| Msg::Open((!is_open).then_some(part)));
        let generation = self.generation;
        let on_work = link.callback(move |(task, grade)| Msg::Worked {
            generation,
            part,
            task: Box::new(task),
            grade,
        });
        html! {
            <section class="task" data-task={number.to_string()} data-state={state}>
                <div class="task-head">
                    <h2><button class="fold" aria-expanded={is_open.to_string()} {onclick}>{super::teacher::heading(number, task)}</button></h2>
                    <span class={classes!("chip", tone)}>{state}</span>
                </div>
                if is_open {
                    <div class="embed"><App key={generation} {host} mode={Mode::Figure { editable: true }} workspace={task.clone()} {on_work} /></div>
                } else {
                    <Rich text={task.task.clone()} {host} />
                }
            </section>
        }
    }
}
