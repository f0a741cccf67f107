//! What the list of inputs and the table have in common: their data, and the ways to narrow them.

use std::rc::Rc;

use yew::prelude::*;

use super::widgets::{Icon, icon, prose, switch, value_of};
use crate::contract::{Action, Info};
use crate::prose::thousands;
use crate::session::listing::CORPUS;
use crate::session::protocol::{Filter, Query, Standing, Survey};
use crate::ui::intent::{Inspect, Sender};

#[derive(Clone, PartialEq)]
pub(in crate::ui) struct Corpus {
    pub info: &'static Info,
    pub survey: Rc<Survey>,
    /// As the reader wants it, which the survey may not show yet.
    pub query: Query,
    /// The input in view, unless one is shown aside.
    pub current: Option<usize>,
    pub on_choosing: Option<Action>,
    pub is_stale: bool,
    pub send: Sender,
}

impl Corpus {
    pub(super) fn is_large(&self) -> bool {
        self.survey.inputs >= CORPUS
    }

    /// A handler that changes the query.
    pub(super) fn asking<E: 'static>(
        &self,
        change: impl Fn(&mut Query, E) + 'static,
    ) -> Callback<E> {
        let query = self.query.clone();
        self.send.with(move |event| {
            let mut query = query.clone();
            change(&mut query, event);
            Inspect::List(query)
        })
    }

    pub(super) fn search_box(&self) -> Html {
        let oninput = self.asking(|query, event: InputEvent| query.words = value_of(&event));
        html! {
            <input type="search" aria-label="Filter inputs" placeholder="Filter by word or label"
                spellcheck="false" value={self.query.words.clone()} {oninput} />
        }
    }

    pub(super) fn verdicts(&self) -> Html {
        let (survey, chosen) = (&self.survey, self.query.filter);
        let choice = |filter, label: Html, count: usize| {
            let onclick = self.asking(move |query, _| query.filter = filter);
            let label = html!(<>{thousands(count)}{" "}{label}</>);
            html!(if count > 0 || chosen == filter {
                { switch(label, chosen == filter, onclick) }
            })
        };
        html! {
            <div class="filters" role="group" aria-label="Which inputs to list">
                {choice(Filter::All, "in all".into(), survey.inputs)}
                {choice(Filter::Accepted, self.standing(Standing::Accepted), survey.accepted)}
                {choice(Filter::Rejected, self.standing(Standing::Rejected), survey.rejected)}
                {choice(Filter::Changed, "changed by this edit".into(), survey.changed)}
            </div>
        }
    }

    /// How many inputs the words, the rule and the value leave, with the way to list them all again.
    pub(super) fn narrowing(&self) -> Html {
        let list = &self.survey.list;
        let words = Some(list.query.words.trim()).filter(|words| !words.is_empty());
        let value = list.query.value.as_ref().filter(|_| list.counts.is_some());
        if words.is_none() && list.rule.is_none() && value.is_none() {
            return Html::default();
        }
        let onclick = self.asking(|query, _| {
            (query.words, query.rule, query.value) = (String::new(), None, None)
        });
        html! {
            <p class="narrowing" data-narrowing="">
                <span>
                    <b>{thousands(list.input_count)}</b>
                    if let Some(words) = words { {format!(" with “{words}”")} }
                    if let Some(rule) = &list.rule { {" using "}{prose(rule)} }
                    if let Some((_, text)) = value { {format!(" with the value “{text}”")} }
                </span>
                <button class="button" {onclick}>{"Clear"}</button>
            </p>
        }
    }

    pub(super) fn standing(&self, standing: Standing) -> Html {
        let (which, class, name) = match standing {
            Standing::Waiting => (Icon::Waiting, "is-faded", "waiting"),
            Standing::Accepted => (Icon::Accepted, "is-good", "yes"),
            Standing::Rejected if !self.info.rejects => (Icon::Minus, "is-faded", "no"),
            Standing::Rejected => (Icon::Rejected, "is-bad", "no"),
            Standing::Failed => (Icon::Failed, "is-bad", "error"),
        };
        html!(<span class={classes!("standing", class)} role="img" aria-label={name}>{icon(which)}</span>)
    }
}
