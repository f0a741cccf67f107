//! The buttons, the scrubber, the caption, and predict mode's question.

use std::rc::Rc;

use yew::prelude::*;

use super::definitions::{Defined, defined};
use super::scene::thumbnail;
use super::widgets::{Icon, icon, icon_button, prose, switch, value_of};
use crate::contract::{PREDICT, Progress, Question};
use crate::prose::thousands;
use crate::session::protocol::View;
use crate::ui::intent::{Play, Sender};

const SPEEDS: [(&str, f32); 5] = [("0.5", 0.5), ("1", 1.0), ("2", 2.0), ("4", 4.0), ("10", 10.0)];

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub view: Option<Rc<View>>,
    /// Of the moment that is asked for, which the view may not show yet.
    pub progress: Progress,
    pub stops: usize,
    pub is_playing: bool,
    pub speed: f32,
    pub predicts: bool,
    pub wrong_guess: Option<usize>,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Timeline(props: &Props) -> Html {
    let Props { view, progress, stops, is_playing, predicts, send, .. } = props;
    let stop = progress.stop;
    let (play_icon, play) = if *is_playing { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
    let predict = if *predicts { PREDICT.unset() } else { PREDICT.set(true) };
    html! {
        <div class="timeline">
            <div class="transport">
                <div class="transport-buttons">
                    {icon_button(Icon::First, "First step", send.on(Play::To(0)))}
                    {icon_button(Icon::Previous, "Previous step", send.on(Play::Previous))}
                    <button class="button is-primary play" onclick={send.on(Play::Toggle)}>
                        {icon(play_icon)}{play}
                    </button>
                    {icon_button(Icon::Next, "Next step", send.on(Play::Next))}
                    {icon_button(Icon::Last, "Last step", send.on(Play::To(usize::MAX)))}
                </div>
                <Scrubber step={stop} steps={*stops} send={send.clone()} />
                <span class="position" data-step={(stop + 1).to_string()}>
                    {format!("{} / {}", thousands(stop + 1), thousands(stops))}
                </span>
                {speeds(props)}
                {switch(PREDICT.declaration.label.into(), *predicts, send.on(predict))}
            </div>
            if let Some(view) = view.as_ref().filter(|view| view.phases.len() > 1) {
                {phases(&view.phases, view.step, send)}
            }
            <div class="telling">
                <p class="caption" data-caption="" aria-live="polite" aria-atomic="true">
                    if let Some(view) = view {
                        <Defined text={view.caption.clone()} view={view.clone()} />
                    }
                </p>
                if progress.members > 1 { {gathered(*progress, send)} }
            </div>
            if let Some(asked) = view.as_ref().and_then(|view| view.question.as_ref()) {
                {question(props, asked)}
            }
        </div>
    }
}

/// The way into the steps that a stop has gathered, and out of them again.
fn gathered(Progress { stop, member, members }: Progress, send: &Sender) -> Html {
    let (label, play) = match member {
        0 => ("Open the similar steps", Play::Open),
        _ => ("Skip the rest", Play::ToStop(stop + 1)),
    };
    html! {
        <p class="gathered">
            if member > 0 { <span>{format!("{} of {}", thousands(member + 1), thousands(members))}</span> }
            <button class="button" onclick={send.on(play)}>{label}</button>
        </p>
    }
}

fn speeds(Props { speed: chosen, send, .. }: &Props) -> Html {
    let onchange = send.maybe(|event: Event| {
        SPEEDS
            .iter()
            .find(|(name, _)| *name == value_of(&event))
            .map(|&(_, speed)| Play::Speed(speed))
    });
    html! {
        <select aria-label="Speed" {onchange}>
            for (name, speed) in SPEEDS {
                <option value={name} selected={speed == *chosen}>{format!("{name}×")}</option>
            }
        </select>
    }
}

fn phases(phases: &[(String, usize)], step: usize, send: &Sender) -> Html {
    let current = phases.iter().rposition(|(_, start)| *start <= step);
    html! {
        <div class="phases" role="group" aria-label="Phases">
            for (i, (name, start)) in phases.iter().enumerate() {
                <button class="phase" aria-current={(current == Some(i)).then_some("step")}
                    onclick={send.on(Play::ToPhase(*start))}>{name}</button>
            }
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct ScrubberProps {
    step: usize,
    steps: usize,
    send: Sender,
}

#[component]
fn Scrubber(ScrubberProps { step, steps, send }: &ScrubberProps) -> Html {
    let input = use_node_ref();
    // A browser clamps the value to the old maximum if it is set first.
    use_effect_with((input.clone(), *step, *steps), |(input, step, _)| {
        if let Some(input) = input.cast::<web_sys::HtmlInputElement>() {
            input.set_value(&(step + 1).to_string());
        }
    });
    let oninput = send.with(|event: InputEvent| {
        Play::ToStop(value_of(&event).parse::<usize>().unwrap_or(1).saturating_sub(1))
    });
    let max = steps.to_string();
    html!(<input ref={input} class="scrubber" type="range" aria-label="Step" min="1" {max} {oninput} />)
}

fn question(Props { view, progress, wrong_guess, send, .. }: &Props, question: &Question) -> Html {
    let mut choices: Vec<(Option<usize>, &str)> =
        question.wrong.iter().enumerate().map(|(i, (text, _))| (Some(i), text.as_str())).collect();
    // The same place for everyone who opens a link, but not the same for every question.
    let bytes = question.prompt.bytes().chain(question.right.bytes());
    let place = bytes.fold(progress.stop, |sum, byte| (sum * 31 + usize::from(byte)) % 9973);
    choices.insert(place % (choices.len() + 1), (None, &question.right));
    let choice = |guess: Option<usize>, text| {
        let is_wrong = guess.is_some() && guess == *wrong_guess;
        let class = classes!("button", "choice", is_wrong.then_some("is-bad"));
        html!(<button {class} onclick={send.on(Play::Guess(guess))}>{prose(text)}</button>)
    };
    html! {
        <div class="card question" data-question="" role="group" aria-label="Prediction">
            <p aria-live="polite">
                <b><Defined text={question.prompt.clone()} view={view.clone()} /></b>
            </p>
            if let Some(scene) = &question.scene { <div class="figure">{thumbnail(scene, 0.55)}</div> }
            <div class="buttons">for (guess, text) in choices { {choice(guess, text)} }</div>
            <p aria-live="polite" data-explanation="">
                if let Some((_, reason)) = wrong_guess.and_then(|guess| question.wrong.get(guess)) {
                    <b class="is-bad">{"Not that. "}</b>{defined(reason)}
                }
            </p>
        </div>
    }
}
