//! The list of inputs. It scrolls through all of them, but only the rows in view are elements.

use std::ops::Range;

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use super::Corpus;
use super::widgets::prose;
use crate::prose::thousands;
use crate::session::protocol::{Listed, ListedHit, Query};
use crate::ui::intent::Inspect;

/// As in the styles.
const ROW_HEIGHT: f64 = 26.0;
/// Firefox has no element taller than 17 million pixels. In a longer list, the rows move faster than the scrolling.
const TALLEST: f64 = 12_000_000.0;
/// Rows that are drawn beyond each end of the view.
const SPARE_ROWS: usize = 4;
/// The worker's stretch of the list moves by so many rows at a time.
const STRIDE: usize = 16;

#[derive(PartialEq, Properties)]
pub(super) struct Props {
    pub corpus: Corpus,
}

#[derive(Default)]
pub(super) struct Rows {
    element: NodeRef,
    scroll_top: f64,
    height: f64,
    /// The list and the input that it last scrolled to.
    followed: Option<(Query, usize)>,
    /// The stretch that it has, and the one that it asked for then.
    asked: Option<(usize, usize)>,
}

/// A pane can grow without a word, but not past the window.
fn rows_in_window() -> usize {
    let height = gloo::utils::window().inner_height().ok().and_then(|value| value.as_f64());
    (height.unwrap_or(0.0) / ROW_HEIGHT) as usize
}

impl Rows {
    /// How many pixels of rows pass for each that is scrolled.
    fn speed(&self, row_count: usize) -> f64 {
        let whole = row_count as f64 * ROW_HEIGHT;
        if whole > TALLEST { (whole - self.height) / (TALLEST - self.height) } else { 1.0 }
    }

    fn in_view(&self, row_count: usize) -> Range<usize> {
        let first = (self.scroll_top * self.speed(row_count) / ROW_HEIGHT) as usize;

        let end = row_count.min(first + rows_in_window() + SPARE_ROWS);
        first.saturating_sub(SPARE_ROWS).min(end)..end
    }

    /// Brings the input in view into the list's view.
    fn follow(&mut self, corpus: &Corpus, element: &Element) {
        let list = &corpus.survey.list;
        let (input, row) = list.current;
        let before = self.followed.replace((list.query.clone(), input));
        let speed = self.speed(list.row_count);
        let (top, shown) = (row.unwrap_or(0) as f64 * ROW_HEIGHT, self.scroll_top * speed);
        let is_shown = shown <= top && top + ROW_HEIGHT <= shown + self.height;
        let is_new_list = before.is_none_or(|(query, _)| query != list.query);
        if !is_shown && (is_new_list || row.is_some()) {
            let above = (self.height / 3.0 / ROW_HEIGHT).floor() * ROW_HEIGHT;
            element.set_scroll_top(((top - above) / speed) as i32);
        }
    }
}

impl Component for Rows {
    /// The list has been scrolled.
    type Message = ();
    type Properties = Props;

    fn create(_: &Context<Self>) -> Self {
        Self::default()
    }

    fn update(&mut self, _: &Context<Self>, (): ()) -> bool {
        let top = self.element.cast::<Element>().map_or(0.0, |element| element.scroll_top().into());
        std::mem::replace(&mut self.scroll_top, top) != top
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let corpus = &context.props().corpus;
        let (list, in_view) = (&corpus.survey.list, self.in_view(corpus.survey.list.row_count));
        let most_rows = rows_in_window() + 2 * SPARE_ROWS;
        let shift = self.scroll_top * (self.speed(list.row_count) - 1.0);
        let rows = (list.first_row..).zip(&list.rows).filter(|(i, _)| in_view.contains(i));
        let row = |(i, listed): (usize, &Listed)| {
            // A row that scrolls out hands its elements to one that scrolls in.
            let key = i % most_rows;
            let style = format!("top:{}px", (i as f64 * ROW_HEIGHT - shift) as i64);
            let (place, size) = ((i + 1).to_string(), list.row_count.to_string());
            html! {
                <li {key} {style} aria-posinset={place} aria-setsize={size}>
                    if let Some(hit) = &listed.hit { {hit_row(corpus, listed, hit)} }
                    else { {input_row(corpus, listed)} }
                </li>
            }
        };
        let is_long = list.row_count > 8 || corpus.is_large();
        let class = classes!(
            "results",
            is_long.then_some("is-long"),
            corpus.is_stale.then_some("is-stale")
        );
        let style =
            format!("height:{}px", (list.row_count as f64 * ROW_HEIGHT).min(TALLEST) as i64);
        let is_empty = list.row_count == 0 && corpus.survey.inputs > 0 && corpus.survey.is_complete;
        html! {
            <div ref={self.element.clone()} {class} onscroll={context.link().callback(|_| ())}
                onkeydown={Callback::from(|event| _ = move_focus(&event))}>
                <ol aria-label="Results" {style}>{Html::from_iter(rows.map(row))}</ol>
                if is_empty { <p class="is-faded">{"Nothing passes these filters."}</p> }
            </div>
        }
    }

    fn rendered(&mut self, context: &Context<Self>, _: bool) {
        let corpus = &context.props().corpus;
        let list = &corpus.survey.list;
        // Measuring makes the browser lay the page out, so a list that fits is spared it.
        let is_short = list.row_count <= 4 && self.scroll_top == 0.0;
        let Some(element) = self.element.cast::<Element>().filter(|_| !is_short) else { return };
        let target = (list.query.clone(), list.current.0);
        if self.followed.as_ref() != Some(&target) {
            // A list that has shrunk is no longer where its rows were drawn for.
            let drawn_for = self.scroll_top;
            (self.height, self.scroll_top) =
                (element.client_height().into(), element.scroll_top().into());
            self.follow(corpus, &element);
            self.scroll_top = drawn_for;
            if f64::from(element.scroll_top()) != drawn_for {
                return context.link().send_message(());
            }
        }
        let in_view = self.in_view(list.row_count);
        let wanted = (in_view.start / STRIDE).saturating_sub(1) * STRIDE;
        let is_covered = list.first_row <= in_view.start.saturating_sub(SPARE_ROWS)
            && list.row_count.min(in_view.end + SPARE_ROWS) <= list.first_row + list.rows.len();
        let asking = (!is_covered).then_some((list.first_row, wanted));
        if std::mem::replace(&mut self.asked, asking) != asking && !is_covered {
            corpus.send.send(Inspect::Rows(wanted));
        }
    }
}

fn move_focus(event: &KeyboardEvent) -> Option<()> {
    let row = event.target_dyn_into::<Element>()?.closest("li").ok()??;
    let next = match event.key().as_str() {
        "ArrowDown" => row.next_element_sibling(),
        "ArrowUp" => row.previous_element_sibling(),
        _ => return None,
    };
    event.prevent_default();
    next?.first_element_child()?.dyn_into::<HtmlElement>().ok()?.focus().ok()
}

/// The number and, in a table, the id.
fn name(corpus: &Corpus, row: &Listed) -> Html {
    html! {<>
        if corpus.is_large() || corpus.query.is_table {
            <span class="result-number">{thousands(row.input + 1)}</span>
        }
        if corpus.query.is_table { <span class="result-id">{&row.id}</span> }
    </>}
}

fn input_row(corpus: &Corpus, row: &Listed) -> Html {
    let onclick = corpus.send.on(Inspect::Input(row.input, corpus.on_choosing.clone()));
    let (number, current) =
        ((row.input + 1).to_string(), (Some(row.input) == corpus.current).then_some("true"));
    let text = if row.is_mistake { prose(&row.text) } else { row.text.as_str().into() };
    let before = row.before.as_ref().filter(|before| **before != row.words);
    let words_class = classes!("result-words", row.before.is_some().then_some("is-changed"));
    html! {
        <button class="result" data-input={number} aria-current={current} {onclick}>
            {name(corpus, row)}
            {corpus.standing(row.standing)}
            <span class="result-text" dir="auto">{text}</span>
            if let Some([old, new]) = &row.difference {
                <span class="result-difference"><del>{old}</del>{" → "}<ins>{new}</ins></span>
            }
            if let Some(before) = before { <del>{before}</del> }
            <span class={words_class}>{&row.words}</span>
        </button>
    }
}

fn hit_row(corpus: &Corpus, row: &Listed, hit: &ListedHit) -> Html {
    let onclick = corpus.send.on(Inspect::Input(row.input, Some(hit.action.clone())));
    let [before, bound, after] = &hit.context;
    let place = if hit.address.is_empty() { "the root" } else { &hit.address };
    html! {
        <button class="hit" data-hit="" title={hit.tree.clone()} {onclick}>
            if corpus.query.is_table {
                {name(corpus, row)}
                <span class="context" dir="auto">
                    <span><span>{before}</span></span>{" "}
                    <mark>{if bound.is_empty() { "∅" } else { bound }}</mark>{" "}
                    <span>{after}</span>
                </span>
            } else {
                <span class="result-text"><code>{&hit.tree}</code></span>
                <span class="hit-place">{"at "}{place}</span>
            }
        </button>
    }
}
