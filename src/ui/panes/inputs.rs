//! The input editor, the list of results, and the tests.

use yew::prelude::*;

use super::controls::control;
use super::rows::Rows;
use super::widgets::{button, switch};
use super::{Corpus, blocks, rules};
use crate::contract::Control;
use crate::prose::{counted, thousands};
use crate::session::protocol::{Filter, Problem, Standing, Survey};
use crate::ui::intent::{Arrange, Run, Sender};

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub corpus: Corpus,
    pub title: String,
    /// Of the inputs and of the expectations.
    pub editors: [Html; 2],
    pub problems: [Vec<Problem>; 2],
    /// For how the inputs are read.
    pub reading: Vec<Control>,
    /// Whether the reader has set its height.
    pub is_sized: bool,
    pub has_tests: bool,
    pub shows_tests: bool,
}

#[component]
pub(in crate::ui) fn Inputs(props: &Props) -> Html {
    let Props { corpus, title, editors, problems, reading, is_sized, has_tests, shows_tests } =
        props;
    let Corpus { survey, send, .. } = corpus;
    let tab = |label, is_tests| {
        switch(label, *shows_tests == is_tests, send.on(Arrange::ShowTests(is_tests)))
    };
    let is_aside = corpus.current.is_none();
    let is_rejected =
        is_aside || matches!(survey.standing, Some(Standing::Rejected | Standing::Failed));
    let class = classes!(
        "pane",
        "is-inputs",
        is_sized.then_some("is-sized"),
        corpus.is_large().then_some("is-corpus")
    );
    html! {
        <div {class}>
            <div class="pane-head">
                <div class="tabs">
                    {tab(title.into(), false)}
                    if *has_tests { {tab(tests_label(survey), true)} }
                </div>
                if *has_tests && (survey.inputs > 0 || is_aside) {
                    <div class="tools">
                        if is_rejected { {button("Shrink", send.on(Run::Shrink))} }
                        {button("Pin result", send.on(Run::Pin))}
                    </div>
                }
            </div>
            <div class="tab" hidden={*shows_tests}>
                {editors[0].clone()}
                if !reading.is_empty() {
                    <div class="reading" data-reading="">for it in reading { {control(send, it)} }</div>
                }
                {rules::problems(&problems[0], send)}
                if !corpus.query.is_table { {list(corpus)} }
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

/// A few inputs are only listed. The ways to narrow the list come when there is a use for them.
fn list(corpus: &Corpus) -> Html {
    let Corpus { survey, query, .. } = corpus;
    let has_search = corpus.is_large() || survey.hits > 0 || !query.words.is_empty();
    let has_verdicts = corpus.is_large() || survey.changed > 0 || query.filter != Filter::All;
    let table = if survey.hits > 0 { "Concordance" } else { "Table" };
    html! {<>
        if has_search {
            <div class="list-tools">
                {corpus.search_box()}
                {button(table, corpus.asking(|query, _| query.is_table = true))}
            </div>
        }
        if has_verdicts { {corpus.verdicts()} }
        {corpus.narrowing()}
        <Rows corpus={corpus.clone()} />
    </>}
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
