//! The left column: what the workspace is about, and its editors.

use yew::prelude::*;

use super::widgets::{Icon, button, icon_button, paragraphs, prose, value_of};
use super::{blocks, inputs};
use crate::document::{Editor, lesson};
use crate::prose::{capitalized, counted};
use crate::session::protocol::{Problem, Task};
use crate::text::Severity;
use crate::ui::app::{App, Document, Mode, Msg, Overlay};

const PROBLEMS_SHOWN: usize = 2;

pub(super) fn side(app: &App) -> Html {
    let info = app.model.info();
    html! {
        <div class="side">
            if app.mode == Mode::Page { {about(app)} }
            {lesson(app)}
            {exercise(app)}
            {rules(app, Editor::Rules, info.rules_title)}
            if let Some(title) = info.second_title { {rules(app, Editor::Second, title)} }
            {inputs::inputs(app)}
        </div>
    }
}

fn about(app: &App) -> Html {
    let workspace = &app.model.workspace;
    let oninput = app.link.callback(|event: InputEvent| {
        Msg::Document(Document::Describe(|workspace| &mut workspace.title, value_of(&event)))
    });
    html! {
        <div class="about">
            <div class="pane-head">
                <input class="title" aria-label="Workspace name" placeholder="Untitled" value={workspace.title.clone()} {oninput} />
                {icon_button(Icon::Edit, "Edit notes and exercise", app.on(|| Msg::Overlay(Some(Overlay::Notes))))}
            </div>
            if !workspace.notes.trim().is_empty() { <div class="notes" tabindex="0" role="note" aria-label="Notes">{paragraphs(&workspace.notes)}</div> }
        </div>
    }
}

fn lesson(app: &App) -> Html {
    let (pages, page) = (lesson::pages(&app.model.workspace.lesson), app.chrome.lesson_page);
    let Some(current) = pages.get(page) else { return Html::default() };
    let turn_to = |page| app.on(move || Msg::Document(Document::LessonPage(page)));
    let is_last = page + 1 == pages.len();
    html! {
        <div class="card" data-lesson="">
            <p aria-live="polite">{prose(&current.text)}</p>
            <div class="card-foot">
                <span>{format!("Lesson, {} of {}", page + 1, pages.len())}</span>
                <button class="button" disabled={page == 0} onclick={turn_to(page.saturating_sub(1))}>{"Back"}</button>
                <button class="button is-primary" onclick={turn_to(if is_last { 0 } else { page + 1 })}>{if is_last { "Start again" } else { "Continue" }}</button>
            </div>
        </div>
    }
}

fn exercise(app: &App) -> Html {
    let workspace = &app.model.workspace;
    if workspace.task.trim().is_empty() {
        return Html::default();
    }
    let model = workspace.answer.clone();
    let judgement = app.model.judgement.as_ref().filter(|_| app.mode != Mode::Page);
    html! {
        <div class="card" data-exercise="">
            {paragraphs(&workspace.task)}
            <div class="card-foot">
                <span>{"Exercise"}</span>
                <button class="button is-primary" disabled={model.trim().is_empty()} onclick={app.on(move || Msg::Ask(Task::Judge { model: model.clone() }))}>{"Check my answer"}</button>
            </div>
            if let Some(judgement) = judgement { {blocks::judgement(app, judgement)} }
        </div>
    }
}

fn rules(app: &App, editor: Editor, title: &'static str) -> Html {
    let key = |&text: &&'static str| {
        // The editor keeps the focus and its caret.
        let onmousedown = Callback::from(|event: MouseEvent| event.prevent_default());
        html!(<button class="key" aria-label={format!("Type {text} in {title}")} {onmousedown} onclick={app.on(move || Msg::Insert(editor, text))}>{text}</button>)
    };
    let badges = app
        .model
        .outline
        .badges
        .iter()
        .filter(|(its, _)| *its == editor)
        .map(|(_, badge)| blocks::chip(&app.send, badge));
    let badges: Vec<Html> = badges.collect();
    let is_empty = editor == Editor::Second && app.model.workspace.second.is_empty();
    let is_folded = app.chrome.folded[editor as usize];
    let fold = app.arrange(move |chrome| chrome.folded[editor as usize] = !is_folded);
    html! {
        <div class={classes!("pane", "is-rules", is_empty.then_some("is-empty"), is_folded.then_some("is-folded"))}>
            <div class="pane-head">
                <h2><button class="fold" aria-expanded={(!is_folded).to_string()} onclick={fold}>{title}</button></h2>
                <div class="keys">{app.model.info().palette.iter().map(key).collect::<Html>()}</div>
            </div>
            {app.editors.view(editor)}
            {problems(app, editor)}
            if !badges.is_empty() && app.model.has_program { <div class="chips">{badges}</div> }
        </div>
    }
}

pub(super) fn problems(app: &App, editor: Editor) -> Html {
    let warnings = app.model.survey.warnings.iter().filter(|_| app.model.has_program);
    let own = app.model.problems.iter().chain(warnings).filter(|problem| problem.editor == editor);
    let (warnings, errors): (Vec<&Problem>, Vec<_>) =
        own.partition(|problem| problem.severity == Severity::Warning);
    let all = [errors, warnings].concat();
    let line = |problem: &&Problem| {
        let (from, to) = (problem.from, problem.to);
        html! {
            <button class={classes!("problem", (problem.severity == Severity::Warning).then_some("is-warning"))} data-problem="" onclick={app.on(move || Msg::Reveal(editor, from, to))}>
                <b>{format!("Line {}, column {}: ", problem.line, problem.column)}</b>{prose(&problem.message)}{". "}
                <span>{prose(&capitalized(&problem.hint))}{if problem.hint.ends_with('?') { "" } else { "." }}</span>
            </button>
        }
    };
    let more = all.get(PROBLEMS_SHOWN).map(|next| {
        let (from, to) = (next.from, next.to);
        button(
            format!("{} underlined", counted(all.len() - PROBLEMS_SHOWN, "more is|more are")),
            app.on(move || Msg::Reveal(editor, from, to)),
        )
    });
    html!(<div class="problems" aria-live="polite">{all.iter().take(PROBLEMS_SHOWN).map(line).collect::<Html>()}{more.unwrap_or_default()}</div>)
}
