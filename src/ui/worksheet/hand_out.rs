//! The link and the files by which a sheet leaves the teacher's browser.

use yew::prelude::*;

use crate::document::link;
use crate::document::worksheet::Worksheet;
use crate::ui::files;
use crate::ui::panes::copy;
use crate::ui::panes::widgets::button;
use crate::workspace::review::Review;

/// Mail and chat programs cut longer links.
const LONG_LINK: usize = 4_000;

#[derive(PartialEq, Properties)]
pub(super) struct HandOutProps {
    pub sheet: Worksheet,
    /// Of each task.
    pub reviews: Vec<Option<Review>>,
    pub site: String,
}

#[component]
pub(super) fn HandOut(HandOutProps { sheet, reviews, site }: &HandOutProps) -> Html {
    let (with_answers, copied) = (use_state(|| false), use_state(|| ""));
    let mut shared = Worksheet { is_for_students: true, ..sheet.clone() };
    for (task, review) in shared.tasks_mut().zip(reviews) {
        let Some(for_students) = task.for_students(review.as_ref(), *with_answers) else {
            return html!(<><h2>{"Hand out"}</h2><p class="is-faded" aria-busy="true">{"Checking the tasks…"}</p></>);
        };
        *task = for_students;
    }
    let address = format!("{site}sheet.html#{}", link::packed(&shared.to_string()));
    let (text, outcome, checked) = (address.clone(), copied.setter(), *with_answers);
    let download = |sheet: &Worksheet, whose: &str| {
        let (name, text) =
            (files::name(&format!("{whose} {}", sheet.title), "treelab"), sheet.to_string());
        Callback::from(move |_| files::download(&name, files::WORKSPACE_TYPE, &text))
    };
    html! {<>
        <h2>{"Hand out"}</h2>
        <label class="check">
            <input type="checkbox" {checked} onchange={move |_| with_answers.set(!checked)} />
            {"Include the model answers, so that students can check theirs. A determined student can find them."}
        </label>
        <div class="field-row">
            <input readonly=true aria-label="Link for students" value={address.clone()} />
            <button class="button is-primary" onclick={move |_| copy(&text, outcome.clone())}>{"Copy link"}</button>
        </div>
        if address.len() > LONG_LINK { <p class="is-bad">{"Mail or chat programs may cut a link as long as this. The file is safer."}</p> }
        <div class="buttons">
            <a class="button" href={address} target="_blank">{"See it as a student"}</a>
            {button("Download the students' file", download(&shared, "Worksheet"))}
            {button("Download my copy, with answers", download(sheet, "Teacher"))}
            <span role="status">{*copied}</span>
        </div>
    </>}
}
