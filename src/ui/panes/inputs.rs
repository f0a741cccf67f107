//! The input editor, the list of results, and the tests.

use yew::prelude::*;

use super::widgets::{Icon, button, icon, pager, prose, switch};
use super::{blocks, side};
use crate::contract::Entry;
use crate::document::Editor;
use crate::prose::{counted, thousands};
use crate::session::protocol::{Filter, Listed, Listing, Standing, Task};
use crate::ui::app::{App, Mode, Msg};

pub(super) fn inputs(app: &App) -> Html {
    let (survey, shows_tests) = (&app.model.survey, app.chrome.shows_tests);
    let tests = match (survey.passed, survey.failed) {
        (0, 0) => html!("Tests"),
        (passed, 0) => {
            html!(<>{"Tests "}<span class="is-good" data-tests="passed">{format!("{} pass", thousands(passed))}</span></>)
        }
        (_, failed) => {
            html!(<>{"Tests "}<span class="is-bad" data-tests="failed">{format!("{} failing", thousands(failed))}</span></>)
        }
    };
    let is_rejected = survey.rows.iter().any(|row| {
        row.input == app.model.workspace.place.input
            && matches!(row.standing, Standing::Rejected | Standing::Failed)
    });
    html! {
        <div class="pane is-inputs">
            <div class="pane-head">
                <div class="tabs">
                    {switch(app.model.info().input_title.into(), !shows_tests, app.arrange(|chrome| chrome.shows_tests = false))}
                    if app.mode == Mode::Page { {switch(tests, shows_tests, app.arrange(|chrome| chrome.shows_tests = true))} }
                </div>
                if app.mode == Mode::Page && survey.inputs > 0 {
                    <div class="tools">
                        if is_rejected { {button("Shrink", app.on(|| Msg::Ask(Task::Shrink(None))))} }
                        {button("Pin result", app.on(|| Msg::Ask(Task::Pin)))}
                    </div>
                }
            </div>
            <div class="tab" hidden={shows_tests}>
                {app.editors.view(Editor::Input)}
                {side::problems(app, Editor::Input)}
                {filters(app)}
                {results(app)}
            </div>
            <div class="tab" hidden={!shows_tests}>
                {app.editors.view(Editor::Expect)}
                {side::problems(app, Editor::Expect)}
                if shows_tests { {checks(app)} }
            </div>
        </div>
    }
}

fn filters(app: &App) -> Html {
    let (survey, listing) = (&app.model.survey, app.model.listing);
    if survey.inputs < 8 && survey.changed == 0 && listing.filter == Filter::All {
        return Html::default();
    }
    let choice = |filter, label: Html, count: usize| {
        let onclick = app.on(move || Msg::List(Listing { filter, page: None }));
        (count > 0 || listing.filter == filter).then(|| {
            switch(html!(<>{thousands(count)}{" "}{label}</>), listing.filter == filter, onclick)
        })
    };
    html! {
        <div class="filters" role="group" aria-label="Which inputs to list">
            {choice(Filter::All, "in all".into(), survey.inputs)}
            {choice(Filter::Accepted, standing(app, Standing::Accepted), survey.accepted)}
            {choice(Filter::Rejected, standing(app, Standing::Rejected), survey.rejected)}
            {choice(Filter::Changed, "changed by this edit".into(), survey.changed)}
        </div>
    }
}

fn standing(app: &App, standing: Standing) -> Html {
    let (which, class, name) = match standing {
        Standing::Waiting => (Icon::Waiting, "is-faded", "waiting"),
        Standing::Accepted => (Icon::Accepted, "is-good", "yes"),
        Standing::Rejected if !app.model.info().rejects => (Icon::Minus, "is-faded", "no"),
        Standing::Rejected => (Icon::Rejected, "is-bad", "no"),
        Standing::Failed => (Icon::Failed, "is-bad", "error"),
    };
    html!(<span class={classes!("standing", class)} role="img" aria-label={name}>{icon(which)}</span>)
}

fn results(app: &App) -> Html {
    let (survey, filter) = (&app.model.survey, app.model.listing.filter);
    let row = |row: &Listed| {
        let (input, then) = (row.input, app.model.outline.on_choosing_input.clone());
        let hit = |hit: &Entry| {
            let action = hit.action.clone();
            html!(<button class="hit" data-hit="" onclick={app.on(move || Msg::ShowInput(input, action.clone()))}><span>{prose(&hit.text)}</span><span>{&hit.detail}</span></button>)
        };
        html! {
            <li key={input}>
                <button class="result" data-input={(input + 1).to_string()} aria-current={(input == app.model.workspace.place.input).then_some("true")} onclick={app.on(move || Msg::ShowInput(input, then.clone()))}>
                    {standing(app, row.standing)}
                    <span class="result-text" dir="auto">{if row.is_mistake { prose(&row.text) } else { row.text.as_str().into() }}</span>
                    if let Some(before) = row.before.as_ref().filter(|before| **before != row.words) { <del>{before}</del> }
                    <span class={classes!("result-words", row.before.is_some().then_some("is-changed"))}>{&row.words}</span>
                </button>
                {row.hits.iter().map(hit).collect::<Html>()}
            </li>
        }
    };
    html! {
        <div class={classes!("results", (!app.model.has_program).then_some("is-stale"))}>
            <ol aria-label="Results">{survey.rows.iter().map(row).collect::<Html>()}</ol>
            {pager(survey.page, survey.pages, |page| app.on(move || Msg::List(Listing { filter, page: Some(page) })))}
        </div>
    }
}

fn checks(app: &App) -> Html {
    let survey = &app.model.survey;
    let overall = match (survey.passed, survey.failed) {
        (0, 0) => "Pin a result, or type an expectation. They rerun as you type.".into(),
        (passed, 0) => format!("{}.", counted(passed, "expectation holds|expectations hold")),
        (passed, failed) => {
            format!("{failed} of {} failed.", counted(passed + failed, "expectation"))
        }
    };
    html!(<div class="results checks" data-checks="" tabindex="0" role="group" aria-label="Test results"><p>{overall}</p>{blocks::blocks(&app.send, &survey.checks)}</div>)
}
