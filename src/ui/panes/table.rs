//! All inputs in the main area, or a search's hits as a concordance with counts.

use web_sys::HtmlElement;
use yew::prelude::*;

use super::Corpus;
use super::rows::Rows;
use super::widgets::{button, value_of};
use crate::prose::{counted, thousands};
use crate::session::protocol::Counts;

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub corpus: Corpus,
    /// Lies over the rows.
    pub children: Html,
}

#[component]
pub(in crate::ui) fn Table(Props { corpus, children }: &Props) -> Html {
    let list = &corpus.survey.list;
    let has_ids = list.rows.iter().any(|row| !row.id.is_empty());
    let class = classes!("corpus", has_ids.then_some("has-ids"));
    // The button that opened it is gone, and on a phone it opens out of sight.
    let section = use_node_ref();
    use_effect_with(section.clone(), |section| {
        _ = section.cast::<HtmlElement>().map(|element| element.focus())
    });
    html! {
        <section ref={section} tabindex="-1" {class} aria-label="Table of inputs" data-table="">
            <div class="corpus-tools">
                {corpus.search_box()}
                {rule_menu(corpus)}
                {corpus.verdicts()}
                {button("Back to the tree", corpus.asking(|query, _| query.is_table = false))}
            </div>
            {corpus.narrowing()}
            <div class="corpus-body">
                <div class="corpus-rows">
                    <div class="corpus-head" aria-hidden="true">
                        <span class="result-number">{"No."}</span>
                        <span class="result-id">{"Id"}</span>
                        if list.counts.is_some() {
                            <span class="result-text is-centred">{counted(list.row_count, "hit")}{" in context"}</span>
                        } else {
                            <span class="result-text">{"Sentence"}</span>
                            <span class="result-words">{"Verdict"}</span>
                        }
                    </div>
                    <Rows corpus={corpus.clone()} />
                    {children.clone()}
                </div>
                if let Some(it) = &list.counts { {counts(corpus, it)} }
            </div>
        </section>
    }
}

fn rule_menu(corpus: &Corpus) -> Html {
    let list = &corpus.survey.list;
    let places: Vec<_> = list.rules.iter().map(|(_, place)| *place).collect();
    let onchange = corpus.asking(move |query, event: Event| {
        query.rule = value_of(&event).parse().ok().and_then(|i: usize| places.get(i).copied());
    });
    html! {
        <select aria-label="Rule that fired" {onchange}>
            <option value="" selected={list.rule.is_none()}>{"Any rule"}</option>
            for (i, (name, _)) in list.rules.iter().enumerate() {
                <option value={i.to_string()} selected={list.rule.as_ref() == Some(name)}>{name}</option>
            }
        </select>
    }
}

fn counts(corpus: &Corpus, counts: &Counts) -> Html {
    let onchange = corpus.asking(|query, event: Event| {
        (query.variable, query.value) = (Some(value_of(&event)), None);
    });
    let most = counts.values.first().map_or(1, |(.., count)| *count);
    let value = |&(ref text, digest, count): &(String, u64, usize)| {
        let (is_chosen, variable) = (
            corpus.query.value.as_ref().is_some_and(|value| value.0 == digest),
            counts.variable.clone(),
        );
        let value = (digest, text.clone());
        let onclick = corpus.asking(move |query, _| {
            (query.variable, query.value) =
                (Some(variable.clone()), (!is_chosen).then(|| value.clone()));
        });
        let style = format!("--share:{}%", 100 * count as u64 / most as u64);
        html! {
            <button class="value" data-value="" aria-pressed={is_chosen.to_string()} title={text.clone()} {style} {onclick}>
                <span class="result-text">{if text.is_empty() { "nothing" } else { text }}</span>
                {" "}<span>{thousands(count)}</span>
            </button>
        }
    };
    let rest = counts.distinct - counts.values.len();
    html! {
        <div class="tally" role="group" aria-label="Counts">
            <label class="control">
                <span>{"Count by"}</span>
                <select {onchange}>
                    for name in &counts.variables {
                        <option value={name.clone()} selected={*name == counts.variable}>
                            {if name.is_empty() { "the whole match" } else { name }}
                        </option>
                    }
                </select>
            </label>
            <div class="values">
                for it in &counts.values { {value(it)} }
                if rest > 0 { <p class="is-faded">{format!("and {}", counted(rest, "more value"))}</p> }
            </div>
        </div>
    }
}
