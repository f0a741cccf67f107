//! Moves along the timeline, by hand or by the clock.

use gloo::timers::callback::Timeout;

use super::chrome::media_matches;
use super::{App, Timer};
use crate::contract::Moment;
use crate::ui::intent::{NoticeKind, Play};

/// Every step is shown for at least this long, and one with a long caption for longer.
const STEP_MS: f32 = 1_300.0;
const MS_PER_LETTER: f32 = 28.0;
const LONGEST_STEP_MS: f32 = 6_500.0;
/// Faster than this, a step is over before its beats are.
const FASTEST_WITH_BEATS: f32 = 2.0;

pub(super) struct Player {
    /// Set while it plays.
    next_step: Option<Timeout>,
    /// Whether the time to read the caption is already running.
    is_reading: bool,
    pub speed: f32,
    /// The wrong answer just given in predict mode.
    pub wrong_guess: Option<usize>,
}

impl Default for Player {
    fn default() -> Self {
        Self { next_step: None, is_reading: false, speed: 1.0, wrong_guess: None }
    }
}

impl Player {
    pub fn is_playing(&self) -> bool {
        self.next_step.is_some()
    }

    pub fn stop(&mut self) {
        (self.next_step, self.wrong_guess) = (None, None);
    }
}

impl App {
    pub(super) fn play(&mut self, play: Play) {
        if let Play::Next | Play::Previous = play
            && self.turns_page(matches!(play, Play::Next))
        {
            return;
        }
        let (route, moment) = (self.model.route(), self.model.moment());
        let (next, was_playing) = (route.next(moment), self.player.is_playing());
        self.player.stop();
        match play {
            Play::To(step) => self.model.go_to(Moment::at(step), false),
            Play::ToStop(stop) => self.model.go_to(route.start_of(stop), false),
            Play::ToPhase(step) => self.model.go_to(route.introducing(step), false),
            Play::Previous => self.model.go_to(route.previous(moment), false),
            Play::Next => self.model.go_to(next.unwrap_or(moment), likes_motion()),
            Play::Open => {
                self.model.go_to(route.member(route.progress(moment).stop, 1), likes_motion())
            }
            Play::Pause => {}
            Play::Toggle if was_playing => {}
            Play::Toggle if next.is_none() => self.play_from(Moment::at(0)),
            Play::Toggle => self.play_on(),
            Play::Speed(speed) => {
                self.player.speed = speed;
                if was_playing {
                    self.play_from(moment);
                }
            }
            Play::Guess(Some(wrong)) => self.player.wrong_guess = Some(wrong),
            Play::Guess(None) => {
                self.notify("Right.", NoticeKind::Remark);
                self.play_from(next.unwrap_or(moment));
            }
        }
    }

    /// By now the caption is known, so the rest of its time can be waited for.
    pub(super) fn step_is_due(&mut self) {
        let letters = self.model.view.as_ref().map_or(0, |view| view.caption.chars().count());
        let rest = (letters as f32 * MS_PER_LETTER).min(LONGEST_STEP_MS) - STEP_MS;
        if std::mem::replace(&mut self.player.is_reading, true) || rest <= 0.0 {
            self.play_on();
        } else {
            self.wait(rest);
        }
    }

    /// Takes the next step, unless the reader is being asked for it.
    fn play_on(&mut self) {
        let moment = self.model.moment();
        self.player.stop();
        let view = self.model.view.as_ref().filter(|view| view.moment() == moment);
        if view.is_none_or(|view| view.question.is_none()) {
            self.play_from(self.model.route().next(moment).unwrap_or(moment));
        }
    }

    fn play_from(&mut self, moment: Moment) {
        self.model.go_to(moment, self.player.speed <= FASTEST_WITH_BEATS && likes_motion());
        if self.model.route().next(self.model.moment()).is_some() {
            self.player.is_reading = false;
            self.wait(STEP_MS);
        }
    }

    fn wait(&mut self, milliseconds: f32) {
        let pause = (milliseconds / self.player.speed) as u32;
        self.player.next_step = Some(self.after(pause, Timer::NextStep));
    }
}

fn likes_motion() -> bool {
    !media_matches("(prefers-reduced-motion: reduce)")
}
