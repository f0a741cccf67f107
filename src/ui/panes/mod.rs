//! The page's parts, each drawn from the state of [`App`].

mod blocks;
mod camera;
mod canvas;
mod dialogs;
mod header;
mod help;
mod inputs;
mod open;
mod scene;
mod share;
mod sheet;
mod side;
mod stage;
mod timeline;
mod walk;
mod widgets;

use web_sys::Element;
use yew::prelude::*;

use super::app::{App, Mode, Msg, NoticeKind, Saving, timeline_key};
use crate::document::Selection;
use crate::draw::scene::{Handle, Item};
use widgets::{Icon, icon_button, prose};

pub(super) fn app(app: &App) -> Html {
    if !app.has_workspace() {
        return html!(<p class="loading">{"Loading Treelab…"}</p>);
    }
    let is_page = app.mode == Mode::Page;
    let has_editors = app.mode != Mode::Figure { editable: false };
    let class = classes!(
        "app",
        (!is_page).then_some("is-embedded"),
        (!has_editors).then_some("is-read-only"),
        app.chrome.is_presenting.then_some("is-presenting")
    );
    // The editors report what is pointed at in them by themselves.
    let point = |event: &Event| {
        let target = event
            .target_dyn_into::<Element>()
            .filter(|target| matches!(target.closest(".editor"), Ok(None)))?;
        Some(Msg::Point(
            target
                .closest("[data-tags]")
                .ok()
                .flatten()
                .and_then(|tagged| tagged.get_attribute("data-tags")),
        ))
    };
    let onkeydown =
        (!is_page).then(|| app.link.batch_callback(|event: KeyboardEvent| timeline_key(&event)));
    html! {
        <div {class} ref={app.root.clone()} {onkeydown}
            onpointerover={app.link.batch_callback(move |event: PointerEvent| point(&event))}
            onfocusin={app.link.batch_callback(move |event: FocusEvent| point(&event))}
            onpointerleave={app.on(|| Msg::Point(None))}>
            if is_page { {header::header(app)} }
            <@{if is_page { "main" } else { "div" }} class="bench">
                if has_editors { {side::side(app)} }
                {stage::stage(app)}
                if is_page { {blocks::inspector(app)} }
            </@>
            {dialogs::dialog(app)}
            // A dialog shows the notice itself, since nothing behind it can be used.
            if !dialogs::is_open(app) { {notice(app)} }
        </div>
    }
}

pub(super) fn notice(app: &App) -> Html {
    let shown = app.chrome.notice.as_ref().map(|notice| {
        let button = match notice.kind {
            NoticeKind::NotStored => Some(("Download", app.on(|| Msg::Saving(Saving::DownloadRefused)))),
            NoticeKind::NewRelease => Some(("Reload", Callback::from(|_| _ = gloo::utils::window().location().reload()))),
            NoticeKind::Remark | NoticeKind::Problem => None,
        };
        let is_problem = matches!(notice.kind, NoticeKind::Problem | NoticeKind::NotStored);
        html! {
            <div class={classes!("notice", is_problem.then_some("is-problem"))} data-notice="">
                <p>{prose(&notice.text)}</p>
                if let Some((label, onclick)) = button { <button class="button" {onclick}>{label}</button> }
                {icon_button(Icon::Close, "Dismiss", app.on(|| Msg::Notice(None)))}
            </div>
        }
    });
    html!(<div class="notices" role="alert">{shown}</div>)
}

impl Item {
    pub(super) fn is(&self, selection: &Selection) -> bool {
        self.node.as_ref().is_some_and(|node| node.is(selection))
    }
}

impl Handle {
    fn is(&self, selection: &Selection) -> bool {
        self.index == selection.node && self.picture == selection.picture && self.address.is_some()
    }

    fn selection(&self) -> Selection {
        Selection { picture: self.picture.clone(), node: self.index }
    }
}
