//! Has exercises looked over, for the panes that write them or hand them out.

use std::cell::Cell;
use std::rc::Rc;

use gloo::timers::future::TimeoutFuture;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::widgets::prose;
use crate::document::{Editor, Workspace};
use crate::prose::capitalized;
use crate::session::standalone::{Job, Made};
use crate::ui::{Host, worker};
use crate::workspace::review::Review;

/// So that typing does not start a worker at each key.
const PAUSE_MS: u32 = 150;

/// The review of each task, once it is there. A workspace that is no exercise has an empty one at once.
#[hook]
pub(in crate::ui) fn use_reviews(tasks: Vec<Workspace>, host: &Host) -> Vec<Option<Review>> {
    let known = use_state(Vec::<(Workspace, Review)>::new);
    let is_plain = |task: &Workspace| task.answer.is_empty() && task.require.is_empty();
    let (setter, host) = (known.setter(), host.clone());
    let exercises = Vec::from_iter(tasks.iter().filter(|task| !is_plain(task)).cloned());
    use_effect_with(exercises, move |tasks| {
        let is_outdated = Rc::new(Cell::new(tasks.is_empty()));
        let (tasks, is_wanted) = (tasks.clone(), {
            let is_outdated = is_outdated.clone();
            move || !is_outdated.get()
        });
        spawn_local(async move {
            TimeoutFuture::new(PAUSE_MS).await;
            if is_wanted() {
                let reviews = reviews(&tasks, &host).await;
                if is_wanted() {
                    setter.set(tasks.into_iter().zip(reviews).collect());
                }
            }
        });
        move || is_outdated.set(true)
    });
    let review = |task: &Workspace| {
        let known =
            known.iter().find(|(reviewed, _)| reviewed == task).map(|(_, review)| review.clone());
        known.or(is_plain(task).then(Review::default))
    };
    tasks.iter().map(review).collect()
}

async fn reviews(tasks: &[Workspace], host: &Host) -> Vec<Review> {
    if let Ok(Made::Reviewed(reviews)) = worker::run(host, &Job::Review(tasks.into())).await {
        return reviews;
    }
    let unchecked = |task: &Workspace| Review {
        doubt: Some("the engine could not be started, so this task has not been checked".into()),
        starts_solved: false,
        is_solved_in_second: task.has_model_in_second(),
    };
    tasks.iter().map(unchecked).collect()
}

impl Workspace {
    /// What students get, unless that has to wait for the review. A solution that was left in the second
    /// editor is never part of it.
    pub(in crate::ui) fn for_students(
        &self,
        review: Option<&Review>,
        with_answer: bool,
    ) -> Option<Self> {
        let omits_second = !self.second.trim().is_empty() && review?.is_solved_in_second;
        let mut copy = self.without(|section| match section {
            "answer" => !with_answer,
            "second" => omits_second,
            _ => false,
        });
        copy.files.retain(|file| file.editor != Editor::Second || !omits_second);
        Some(copy)
    }
}

/// What the author should know. `remedy` goes with a task that starts solved.
pub(in crate::ui) fn findings(review: Option<&Review>, remedy: Html) -> Html {
    let Some(review) = review else { return Html::default() };
    html! {<>
        if let Some(doubt) = &review.doubt {
            <p class="is-bad" data-doubt="">{prose(&(capitalized(doubt) + "."))}</p>
        }
        if review.starts_solved {
            <div class="buttons" data-giveaway="">
                <b class="is-bad">{"Students would start with a right answer in their editor."}</b>
                {remedy}
            </div>
        }
        if review.is_solved_in_second {
            <p class="is-bad" data-giveaway="">
                {"The second editor holds a right answer, so students get that editor empty."}
            </p>
        }
    </>}
}
