//! The middle column: the result in words, the toolbar, the canvas and the timeline.

use yew::prelude::*;

use super::canvas::Canvas;
use super::widgets::{Icon, button, icon, prose, tone_class};
use super::{blocks, share, timeline};
use crate::contract::{BASELINE, Field};
use crate::prose::{capitalized, thousands};
use crate::session::protocol::Halt;
use crate::text::Severity;
use crate::ui::app::{App, Mode, Msg};

pub(super) fn stage(app: &App) -> Html {
    let model = &app.model;
    let status = if app.is_typing || app.lookup.is_under_way { "running" } else { model.status() };
    let is_stale = model.halt.is_some() || model.paused.is_some();
    let summary = model.view.as_ref().map(|view| &view.summary);
    let on_baseline = BASELINE.is_on(&model.workspace.options);
    let has_controls = app.mode != Mode::Figure { editable: false };
    let controls = model
        .outline
        .controls
        .iter()
        .filter(|_| has_controls)
        .map(|control| blocks::control(&app.send, control));
    html! {
        <div class={classes!("stage", is_stale.then_some("is-stale"))} data-status={status}>
            <div class={classes!("toolbar", (has_controls && model.outline.controls.iter().any(|control| !matches!(control.field, Field::Toggle(_)))).then_some("has-two-rows"))}>
                <p class={classes!("summary", summary.and_then(|summary| tone_class(summary.0)))} data-summary="" role="status">{summary.map(|summary| prose(&summary.1))}</p>
                <div class="controls">
                    {controls.collect::<Html>()}
                    if app.mode != Mode::Page { {share::way_out(app)} }
                </div>
            </div>
            <div class="viewport">
                <Canvas view={model.view.clone()} selection={model.workspace.place.selection.clone()} picture={app.chrome.picture}
                    is_large={app.chrome.is_presenting} is_guest={app.mode != Mode::Page} on_select={app.on_select.clone()}>
                    <button class="button is-icon" aria-label="Words on one line" title="Words on one line" aria-pressed={on_baseline.to_string()}
                        onclick={app.on(move || Msg::Act(if on_baseline { BASELINE.unset() } else { BASELINE.set(true) }))}>{icon(Icon::Baseline)}</button>
                </Canvas>
                {banner(app)}
            </div>
            {timeline::timeline(app)}
        </div>
    }
}

/// What is going on, if the picture is not simply the result.
fn banner(app: &App) -> Html {
    let model = &app.model;
    if let Some(why) = &model.paused {
        return html!(<div class="banner" data-banner=""><p>{why}</p>{button("Run again", app.on(|| Msg::Resume))}</div>);
    } else if model.is_busy()
        && (app.runner.is_overdue || !model.survey.is_complete && model.is_current())
    {
        let (survey, done) = (&model.survey, model.survey.accepted + model.survey.rejected);
        let is_surveying = !survey.is_complete && done > 0 && model.is_current();
        let (text, share) = match is_surveying {
            true => (
                format!("{} of {} done", thousands(done), thousands(survey.inputs)),
                done as f64 / survey.inputs as f64,
            ),
            false => ("Running".into(), model.progress),
        };
        let value = (share > 0.0).then(|| ((share * 100.0) as u32).to_string());
        return html!(<div class="banner is-busy" key="busy"><p>{text}</p><progress max="100" {value} aria-label="Progress" />{button("Stop", app.on(|| Msg::Stop))}</div>);
    }
    let text = match &model.halt {
        None => return Html::default(),
        Some(Halt::Refused(reason) | Halt::Limit(reason)) => format!("{reason}."),
        Some(Halt::Mistake) if model.view.is_some() => {
            "This is the last good picture. Mend the underlined mistake to go on.".into()
        }
        Some(Halt::Mistake) => {
            let first = model.problems.iter().find(|problem| problem.severity != Severity::Warning);
            first.map_or("There are no rules yet.".into(), |problem| {
                format!(
                    "Line {}: {}. {}.",
                    problem.line,
                    problem.message,
                    capitalized(&problem.hint)
                )
            })
        }
    };
    html!(<div class="banner" data-banner=""><p>{prose(&text)}</p></div>)
}
