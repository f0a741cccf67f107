//! Moves along the timeline, by hand or by the clock.

use gloo::timers::callback::Timeout;

use super::{App, Timer};
use crate::ui::intent::{NoticeKind, Play};

const STEP_MS: f32 = 1_300.0;

pub(super) struct Player {
    /// Set while it plays.
    next_step: Option<Timeout>,
    pub speed: f32,
    /// The wrong answer just given in predict mode.
    pub wrong_guess: Option<usize>,
}

impl Default for Player {
    fn default() -> Self {
        Self { next_step: None, speed: 1.0, wrong_guess: None }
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
        let ((step, steps), was_playing) = (self.model.position(), self.player.is_playing());
        self.player.stop();
        match play {
            Play::To(step) => self.model.go_to_step(step),
            Play::By(change) => {
                self.model.go_to_step(step.saturating_add_signed(change).min(steps - 1))
            }
            Play::Toggle if was_playing => {}
            Play::Toggle if step + 1 == steps => self.play_from(0),
            Play::Toggle => self.play_on(),
            Play::Speed(speed) => {
                self.player.speed = speed;
                if was_playing {
                    self.play_from(step);
                }
            }
            Play::Guess(Some(wrong)) => self.player.wrong_guess = Some(wrong),
            Play::Guess(None) => {
                self.notify("Right.", NoticeKind::Remark);
                self.play_from(step + 1);
            }
        }
    }

    /// Takes the next step, unless the reader is being asked for it.
    pub(super) fn play_on(&mut self) {
        let (step, steps) = self.model.position();
        self.player.stop();
        if !self
            .model
            .view
            .as_ref()
            .is_some_and(|view| view.question.is_some() && view.step == step)
        {
            self.play_from((step + 1).min(steps - 1));
        }
    }

    fn play_from(&mut self, step: usize) {
        self.model.go_to_step(step);
        if step + 1 < self.model.position().1 {
            let pause = (STEP_MS / self.player.speed) as u32;
            self.player.next_step = Some(self.after(pause, Timer::NextStep));
        }
    }
}
