//! The input editor, the list of results, and the tests.

use std::rc::Rc;

use yew::prelude::*;

use super::widgets::{Icon, button, icon, pager, prose, switch};
use super::{blocks, rules};
use crate::contract::{Action, Entry, Info};
use crate::prose::{counted, thousands};
use crate::session::protocol::{Filter, Listed, Listing, Problem, Standing, Survey};
use crate::ui::intent::{Arrange, Inspect, Run, Sender};

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub info: &'static Info,
    /// Of the inputs and of the expectations.
    pub editors: [Html; 2],
    pub problems: [Vec<Problem>; 2],
    pub survey: Rc<Survey>,
    pub filter: Filter,
    /// The input in view.
    pub current: usize,
    pub on_choosing: Option<Action>,
    pub is_stale: bool,
    pub has_tests: bool,
    pub shows_tests: bool,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Inputs(props: &Props) -> Html {
    let Props { info, editors, problems, survey, has_tests, shows_tests, send, .. } = props;
    let tab = |label, is_tests| {
        switch(label, *shows_tests == is_tests, send.on(Arrange::ShowTests(is_tests)))
    };
    let is_rejected = survey.rows.iter().any(|row| {
        row.input == props.current && matches!(row.standing, Standing::Rejected | Standing::Failed)
    });
    html! {
        <div class="pane is-inputs">
            <div class="pane-head">
                <div class="tabs">
                    {tab(info.input_title.into(), false)}
                    if *has_tests { {tab(tests_label(survey), true)} }
                </div>
                if *has_tests && survey.inputs > 0 {
                    <div class="tools">
                        if is_rejected { {button("Shrink", send.on(Run::Shrink))} }
                        {button("Pin result", send.on(Run::Pin))}
                    </div>
                }
            </div>
            <div class="tab" hidden={*shows_tests}>
                {editors[0].clone()}
                {rules::problems(&problems[0], send)}
                {filters(props)}
                {results(props)}
            </div>
            <div class="tab" hidden={!shows_tests}>
                {editors[1].clone()}
                {rules::problems(&problems[1], send)}
                if *shows_tests { {checks(survey, send)} }
            </div>
        </div>
    }
}

fn tests_label(survey: &Survey) -> Html {
    let (class, state, count) = match (survey.passed, survey.failed) {
        (0, 0) => return html!("Tests"),
        (passed, 0) => ("is-good", "passed", format!("{} pass", thousands(passed))),
        (_, failed) => ("is-bad", "failed", format!("{} failing", thousands(failed))),
    };
    html!(<>{"Tests "}<span {class} data-tests={state}>{count}</span></>)
}

fn filters(Props { info, survey, filter: chosen, send, .. }: &Props) -> Html {
    if survey.inputs < 8 && survey.changed == 0 && *chosen == Filter::All {
        return Html::default();
    }
    let choice = |filter, label: Html, count: usize| {
        let onclick = send.on(Inspect::List(Listing { filter, page: None }));
        let label = html!(<>{thousands(count)}{" "}{label}</>);
        html!(if count > 0 || *chosen == filter {
            { switch(label, *chosen == filter, onclick) }
        })
    };
    html! {
        <div class="filters" role="group" aria-label="Which inputs to list">
            {choice(Filter::All, "in all".into(), survey.inputs)}
            {choice(Filter::Accepted, standing(info, Standing::Accepted), survey.accepted)}
            {choice(Filter::Rejected, standing(info, Standing::Rejected), survey.rejected)}
            {choice(Filter::Changed, "changed by this edit".into(), survey.changed)}
        </div>
    }
}

fn standing(info: &Info, standing: Standing) -> Html {
    let (which, class, name) = match standing {
        Standing::Waiting => (Icon::Waiting, "is-faded", "waiting"),
        Standing::Accepted => (Icon::Accepted, "is-good", "yes"),
        Standing::Rejected if !info.rejects => (Icon::Minus, "is-faded", "no"),
        Standing::Rejected => (Icon::Rejected, "is-bad", "no"),
        Standing::Failed => (Icon::Failed, "is-bad", "error"),
    };
    html!(<span class={classes!("standing", class)} role="img" aria-label={name}>{icon(which)}</span>)
}

fn results(props: &Props) -> Html {
    let Props { survey, filter, is_stale, send, .. } = props;
    let turn_to = |page| send.on(Inspect::List(Listing { filter: *filter, page: Some(page) }));
    html! {
        <div class={classes!("results", is_stale.then_some("is-stale"))}>
            <ol aria-label="Results">{Html::from_iter(survey.rows.iter().map(|it| row(props, it)))}</ol>
            {pager(survey.page, survey.pages, turn_to)}
        </div>
    }
}

fn row(Props { info, current, on_choosing, send, .. }: &Props, row: &Listed) -> Html {
    let hit = |hit: &Entry| {
        let onclick = send.on(Inspect::Input(row.input, hit.action.clone()));
        html! {
            <button class="hit" data-hit="" {onclick}>
                <span>{prose(&hit.text)}</span><span>{&hit.detail}</span>
            </button>
        }
    };
    let onclick = send.on(Inspect::Input(row.input, on_choosing.clone()));
    let (number, current) =
        ((row.input + 1).to_string(), (row.input == *current).then_some("true"));
    let text = if row.is_mistake { prose(&row.text) } else { row.text.as_str().into() };
    let before = row.before.as_ref().filter(|before| **before != row.words);
    let words_class = classes!("result-words", row.before.is_some().then_some("is-changed"));
    html! {
        <li key={row.input}>
            <button class="result" data-input={number} aria-current={current} {onclick}>
                {standing(info, row.standing)}
                <span class="result-text" dir="auto">{text}</span>
                if let Some(before) = before { <del>{before}</del> }
                <span class={words_class}>{&row.words}</span>
            </button>
            for it in &row.hits { {hit(it)} }
        </li>
    }
}

fn checks(survey: &Survey, send: &Sender) -> Html {
    let overall = match (survey.passed, survey.failed) {
        (0, 0) => "Pin a result, or type an expectation. They rerun as you type.".into(),
        (passed, 0) => format!("{}.", counted(passed, "expectation holds|expectations hold")),
        (passed, failed) => {
            format!("{failed} of {} failed.", counted(passed + failed, "expectation"))
        }
    };
    html! {
        <div class="results checks" data-checks="" tabindex="0" role="group" aria-label="Test results">
            <p>{overall}</p>{blocks::blocks(send, &survey.checks)}
        </div>
    }
}
