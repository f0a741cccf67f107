//! One message at a time, in a corner.

use yew::prelude::*;

use super::widgets::{Icon, button, icon_button, prose};
use crate::ui::intent::{Arrange, Choice, Edit, Filing, Keep, NoticeKind, Sender};

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub notice: Option<(String, NoticeKind)>,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Notice(Props { notice, send }: &Props) -> Html {
    // Screen readers announce what comes into an alert, so it is there even while empty.
    html! {
        <div class="notices" role="alert">
            if let Some((text, kind)) = notice { {message(text, *kind, send)} }
        </div>
    }
}

fn message(text: &str, kind: NoticeKind, send: &Sender) -> Html {
    let remedy = match kind {
        NoticeKind::NotStored => button("Download", send.on(Keep::DownloadRefused)),
        NoticeKind::OddSettings => button("Remove", send.on(Edit::DropOddSettings)),
        NoticeKind::NewRelease => {
            button("Reload", Callback::from(|_| _ = gloo::utils::window().location().reload()))
        }
        NoticeKind::Offer(choices) => {
            html!(<div class="choices">for choice in choices { {answer(*choice, send)} }</div>)
        }
        NoticeKind::Guess(Some(choice)) => answer(choice, send),
        NoticeKind::Remark
        | NoticeKind::Waiting
        | NoticeKind::Guess(None)
        | NoticeKind::Problem => Html::default(),
    };
    let is_problem = !matches!(
        kind,
        NoticeKind::Remark
            | NoticeKind::Waiting
            | NoticeKind::Guess(_)
            | NoticeKind::NewRelease
            | NoticeKind::Offer([Choice::Update, ..] | [Choice::Reload])
    );
    let role = if matches!(kind, NoticeKind::Guess(_)) { "guess" } else { "" };
    let offer = matches!(kind, NoticeKind::Offer(_)).then_some("is-offer");
    html! {
        <div class={classes!("notice", is_problem.then_some("is-problem"), offer)} data-notice={role}>
            <p>{prose(text)}</p>
            {remedy}
            {icon_button(Icon::Close, "Dismiss", send.on(Arrange::DismissNotice))}
        </div>
    }
}

fn answer(choice: Choice, send: &Sender) -> Html {
    let label = match choice {
        Choice::Update => "Update this workspace",
        Choice::OpenAnew => "Open as a new workspace",
        Choice::Reload => "Reload",
        Choice::Overwrite => "Overwrite",
        Choice::Close => "Close that file",
        Choice::AsRules => "Read as rules",
        Choice::AsInputs => "Read as inputs",
    };
    button(label, send.on(Filing::Choose(choice)))
}
