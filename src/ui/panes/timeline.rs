//! The buttons, the scrubber, the caption, and predict mode's question.

use yew::prelude::*;

use super::widgets::{Icon, icon, icon_button, prose, switch, value_of};
use crate::contract::{PREDICT, Question};
use crate::prose::thousands;
use crate::ui::app::{App, Msg, Play};

pub(super) fn timeline(app: &App) -> Html {
    let (view, (step, steps)) = (app.model.view.as_deref(), app.model.position());
    let play = |play| app.on(move || Msg::Play(play));
    let is_playing = app.runner.is_playing();
    let predicts = PREDICT.is_on(&app.model.workspace.options);
    let phases = view.map_or(&[][..], |view| &view.phases);
    let phase = |(i, (name, start)): (usize, &(String, usize))| {
        let is_current = *start <= step && phases.get(i + 1).is_none_or(|next| step < next.1);
        html!(<button class="phase" aria-current={is_current.then_some("step")} onclick={play(Play::To(*start))}>{name}</button>)
    };
    let speed = |(label, speed): (&'static str, f32)| html!(<option value={label.trim_end_matches('×')} selected={speed == app.runner.speed}>{label}</option>);
    const SPEEDS: [(&str, f32); 5] =
        [("0.5×", 0.5), ("1×", 1.0), ("2×", 2.0), ("4×", 4.0), ("10×", 10.0)];
    let on_speed = app.link.batch_callback(|event: Event| {
        SPEEDS
            .iter()
            .find(|speed| speed.0 == value_of(&event) + "×")
            .map(|speed| Msg::Play(Play::Speed(speed.1)))
    });
    html! {
        <div class="timeline">
            <div class="transport">
                <div class="transport-buttons">
                    {icon_button(Icon::First, "First step", play(Play::To(0)))}
                    {icon_button(Icon::Previous, "Previous step", play(Play::By(-1)))}
                    <button class="button is-primary play" onclick={play(Play::Toggle)}>{icon(if is_playing { Icon::Pause } else { Icon::Play })}{if is_playing { "Pause" } else { "Play" }}</button>
                    {icon_button(Icon::Next, "Next step", play(Play::By(1)))}
                    {icon_button(Icon::Last, "Last step", play(Play::To(usize::MAX)))}
                </div>
                <Scrubber {step} {steps} on_step={app.link.callback(|step| Msg::Play(Play::To(step)))} />
                <span class="position" data-step={(step + 1).to_string()}>{format!("{} / {}", thousands(step + 1), thousands(steps))}</span>
                <select aria-label="Speed" onchange={on_speed}>{SPEEDS.into_iter().map(speed).collect::<Html>()}</select>
                {switch("Predict".into(), predicts, app.on(move || Msg::Act(if predicts { PREDICT.unset() } else { PREDICT.set(true) })))}
            </div>
            if phases.len() > 1 { <div class="phases" role="group" aria-label="Phases">{phases.iter().enumerate().map(phase).collect::<Html>()}</div> }
            <p class="caption" data-caption="" aria-live="polite" aria-atomic="true">{view.map(|view| prose(&view.caption))}</p>
            if let Some(asked) = view.and_then(|view| view.question.as_ref()) { {question(app, asked)} }
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct ScrubberProps {
    step: usize,
    steps: usize,
    on_step: Callback<usize>,
}

#[component]
fn Scrubber(ScrubberProps { step, steps, on_step }: &ScrubberProps) -> Html {
    let input = use_node_ref();
    // A browser clamps the value to the old maximum if it is set first.
    use_effect_with((input.clone(), *step, *steps), |(input, step, _)| {
        input
            .cast::<web_sys::HtmlInputElement>()
            .inspect(|input| input.set_value(&(step + 1).to_string()));
    });
    let oninput = on_step.reform(|event: InputEvent| {
        value_of(&event).parse::<usize>().unwrap_or(1).saturating_sub(1)
    });
    html!(<input ref={input} class="scrubber" type="range" aria-label="Step" min="1" max={steps.to_string()} {oninput} />)
}

fn question(app: &App, question: &Question) -> Html {
    let mut choices: Vec<(Option<usize>, &str)> =
        question.wrong.iter().enumerate().map(|(i, (text, _))| (Some(i), text.as_str())).collect();
    // The same place for everyone who opens a link, but not the same for every question.
    let place = question
        .prompt
        .bytes()
        .chain(question.right.bytes())
        .fold(app.model.position().0, |sum, byte| (sum * 31 + usize::from(byte)) % 9973);
    choices.insert(place % (choices.len() + 1), (None, &question.right));
    let choice = |(guess, text): (Option<usize>, &str)| {
        let is_wrong = guess.is_some() && guess == app.chrome.wrong_guess;
        html!(<button class={classes!("button", "choice", is_wrong.then_some("is-bad"))} onclick={app.on(move || Msg::Play(Play::Guess(guess)))}>{prose(text)}</button>)
    };
    let reason = app.chrome.wrong_guess.and_then(|guess| question.wrong.get(guess));
    html! {
        <div class="card question" data-question="" role="group" aria-label="Prediction">
            <p aria-live="polite"><b>{prose(&question.prompt)}</b></p>
            <div class="buttons">{choices.into_iter().map(choice).collect::<Html>()}</div>
            <p aria-live="polite" data-explanation="">{reason.map(|(_, reason)| html!(<><b class="is-bad">{"Not that. "}</b>{prose(reason)}</>))}</p>
        </div>
    }
}
