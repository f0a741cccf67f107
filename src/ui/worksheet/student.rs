//! A sheet as a student sees it: the text, and one task at a time in a workbench of its own.

use gloo::events::EventListener;
use yew::prelude::*;

use super::Offer;
use super::dropped::{Purpose, chooser};
use super::teacher::heading;
use super::work::{Progress, Work};
use crate::document::Workspace;
use crate::document::worksheet::{Part, Worksheet};
use crate::prose::counted;
use crate::ui::app::{App, Mode};
use crate::ui::panes::widgets::{button, value_of};
use crate::ui::panes::{Rich, copy};
use crate::ui::{Host, files};
use crate::workspace::exercise::Grade;

#[derive(PartialEq, Properties)]
pub(super) struct Props {
    pub sheet: Worksheet,
    pub host: Host,
    pub marks: Html,
    pub on_files: Callback<(Vec<web_sys::File>, Purpose)>,
    pub on_unsaved: Callback<()>,
    pub on_question: Callback<Offer>,
}

pub(super) struct Student {
    work: Work,
    /// The task whose workbench is open. Each has a worker, so there is only one.
    open: Option<usize>,
    /// Whether it has to be brought into view, as the one above it has just shrunk.
    is_newly_open: bool,
    lacks_name: bool,
    /// The name and the text of the file that was handed in, until the work changes.
    handed_in: Option<(String, String)>,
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
        task: usize,
        own: Box<Workspace>,
        grade: Option<Grade>,
    },
    /// Another tab has written to the browser's storage.
    Stored,
    StartOver,
    Erase,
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
            is_newly_open: false,
            lacks_name: false,
            handed_in: None,
            name: NodeRef::default(),
            generation: 0,
            is_saved: true,
            _other_tabs: EventListener::new(&gloo::utils::window(), "storage", on_stored),
        }
    }

    fn update(&mut self, context: &Context<Self>, message: Msg) -> bool {
        let Props { sheet, on_unsaved, on_question, .. } = context.props();
        let is_edit = matches!(message, Msg::Name(_) | Msg::Worked { .. });
        match message {
            Msg::Name(name) => {
                (self.work.name, self.lacks_name, self.handed_in) = (name, false, None)
            }
            Msg::Open(task) => (self.open, self.is_newly_open) = (task, true),
            Msg::Stored if !self.is_saved => {}
            Msg::Stored => {
                let stored = Work::on(sheet);
                let differs =
                    |at: &mut usize| stored.tasks[*at].answer() != self.work.tasks[*at].answer();
                self.generation += u32::from(self.open.take_if(differs).is_some());
                self.work = stored;
            }
            Msg::StartOver => on_question.emit(Offer {
                text: "Erase the name and all the answers on this sheet from this browser?".into(),
                label: "Erase",
                accept: context.link().callback(|()| Msg::Erase),
            }),
            Msg::Erase => {
                self.work.erase();
                self.work = Work::on(sheet);
                (self.open, self.handed_in) = (self.work.first_unsolved(), None);
                self.generation += 1;
            }
            Msg::Worked { generation, .. } if generation != self.generation => return false,
            Msg::Worked { task, own, grade, .. } => {
                if self.work.tasks[task].record(*own, grade) {
                    self.handed_in = None;
                }
            }
            Msg::HandIn if self.work.name.trim().is_empty() => {
                self.lacks_name = true;
                if let Some(field) = self.name.cast::<web_sys::HtmlElement>() {
                    _ = field.focus();
                }
            }
            Msg::HandIn => {
                let name = files::name(&format!("{} {}", self.work.name, sheet.title), "treelab");
                let text = self.work.handed_in().to_string();
                files::download(&name, files::WORKSPACE_TYPE, &text);
                self.handed_in = Some((name, text));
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

    fn rendered(&mut self, _: &Context<Self>, _: bool) {
        if let Some(at) = self.open.filter(|_| std::mem::take(&mut self.is_newly_open)) {
            let task = gloo::utils::document().query_selector(&format!("[data-task='{}']", at + 1));
            if let Ok(Some(task)) = task {
                task.scroll_into_view();
            }
        }
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let (Props { sheet, host, marks, on_files, .. }, link) = (context.props(), context.link());
        let (tasks, unanswered) = (self.work.tasks.len(), self.work.count(Progress::Unanswered));
        let can_check = sheet.tasks().all(|task| !task.answer.is_empty() || task.asks_for_tree());
        let progress = if can_check {
            format!("{} of {tasks} solved", self.work.count(Progress::Solved))
        } else {
            format!("{} of {tasks} answered", tasks - unanswered)
        };
        let mut places = 0..;
        let part = |part: &Part| match part {
            Part::Text(text) => html!(<Rich text={text.clone()} host={host.clone()} />),
            Part::Task(_) => self.task(context, places.next().unwrap_or_default()),
        };
        let oninput = link.callback(|event: InputEvent| Msg::Name(value_of(&event)));
        html! {<>
            <h1>{if sheet.title.is_empty() { "Worksheet" } else { &sheet.title }}</h1>
            <div class="sheet-bar">
                <label class="control">
                    <span>{"Your name"}</span>
                    <input ref={self.name.clone()} autocomplete="name" value={self.work.name.clone()} {oninput} />
                </label>
                <span class="sheet-progress" data-progress="" role="status">
                    if self.lacks_name { <b class="is-bad">{"Enter your name first."}</b> } else { {progress} }
                </span>
                <button class="button is-primary" title="Downloads one file with all your answers" onclick={link.callback(|_| Msg::HandIn)}>{"Hand in"}</button>
                <div role="status" class="sheet-receipt" data-receipt="">
                    if let Some((file, text)) = self.handed_in.clone() { <Receipt {file} {text} {unanswered} /> }
                </div>
            </div>
            {marks.clone()}
            {Html::from_iter(sheet.parts.iter().map(part))}
            <p class="is-faded">{"Your work is kept in this browser, and is here again when you open the same link. Hand in downloads one file, for you to send to your teacher. With that file you can also go on at another device."}</p>
            <div class="buttons">
                {chooser("Go on from my file…", Purpose::Opening, on_files)}
                if sheet.student.is_empty() { {button("Start over", link.callback(|_| Msg::StartOver))} }
            </div>
        </>}
    }
}

#[derive(PartialEq, Properties)]
struct ReceiptProps {
    file: String,
    text: String,
    unanswered: usize,
}

#[component]
fn Receipt(ReceiptProps { file, text, unanswered }: &ReceiptProps) -> Html {
    let copied = use_state(|| "");
    let gaps = match *unanswered {
        0 => String::new(),
        count => format!(" {} not answered.", counted(count, "task is|tasks are")),
    };
    if !files::is_framed() {
        let text = format!(
            "Your answers were downloaded as {file}. Nothing has been sent: give that file to your teacher.{gaps}"
        );
        return html!(<p class="notice">{text}</p>);
    }
    let advice = format!(
        "This page is inside another, which may block downloads. If {file} has not arrived, copy the text below \
         into a text file. Nothing has been sent: give that file to your teacher.{gaps}"
    );
    let (own, outcome) = (text.clone(), copied.setter());
    html! {
        <div class="notice is-receipt">
            <p>{advice}</p>
            <div class="field-row">
                <textarea readonly=true rows="3" aria-label="Your answers as text" value={text.clone()} />
                {button("Copy", Callback::from(move |_| copy(&own, outcome.clone())))}
            </div>
            if !copied.is_empty() { <p>{*copied}</p> }
        </div>
    }
}

impl Student {
    fn task(&self, context: &Context<Self>, at: usize) -> Html {
        let (host, link, task) =
            (context.props().host.clone(), context.link(), &self.work.tasks[at]);
        let (is_open, generation, state) =
            (self.open == Some(at), self.generation, task.progress().name());
        let tone = match task.progress() {
            Progress::Solved => Some("is-good"),
            Progress::Answered => None,
            Progress::Unanswered => Some("is-faded"),
        };
        let onclick = link.callback(move |_| Msg::Open((!is_open).then_some(at)));
        let on_work = link.callback(move |(own, grade)| Msg::Worked {
            generation,
            task: at,
            own: Box::new(own),
            grade,
        });
        html! {
            <section class="task" data-task={(at + 1).to_string()} data-state={state}>
                <div class="task-head">
                    <h2><button class="fold" aria-expanded={is_open.to_string()} {onclick}>{heading(at + 1, &task.own)}</button></h2>
                    <span class={classes!("chip", tone)}>{state}</span>
                </div>
                if is_open {
                    <div class="embed"><App key={generation} {host} mode={Mode::Figure { editable: true }} workspace={task.own.clone()} {on_work} /></div>
                } else {
                    <Rich text={task.own.task.clone()} {host} />
                }
            </section>
        }
    }
}
