//! The way that Play and Next take through a run's steps.
//!
//! Steps are numbered for ever, since files and links store them. A route goes over them in stops: a
//! stop gathers steps that teach the same thing, or introduces a phase.

use serde::{Deserialize, Serialize};

use super::{Setting, Slot};
use crate::document::Place;

pub(crate) const INTRODUCE: Setting<usize> = Setting::number(Slot::Focus, "introduce", "").meaning(
    "If this is the step in view and the first of its phase, shows what the phase is for.",
);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Stop {
    /// Of the phase that starts with this step.
    Introduction(usize),
    /// The first is shown. The others are passed over, unless the reader opens them.
    Steps(Vec<usize>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moment {
    pub step: usize,
    pub is_introduction: bool,
}

impl Moment {
    pub fn at(step: usize) -> Self {
        Self { step, is_introduction: false }
    }
}

/// Where a moment is on its route.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Progress {
    pub stop: usize,
    /// Which of the stop's steps it is, and how many there are.
    pub member: usize,
    pub members: usize,
}

/// With no `stops`, each step is one.
#[derive(Clone, Copy)]
pub(crate) struct Route<'a> {
    pub steps: usize,
    pub stops: &'a [Stop],
}

impl Route<'_> {
    pub fn len(self) -> usize {
        if self.stops.is_empty() { self.steps.max(1) } else { self.stops.len() }
    }

    /// What `place` stands for. It may be stale or come from a link.
    pub fn moment_of(self, place: &Place) -> Moment {
        let step = place.step.unwrap_or(usize::MAX).min(self.steps.saturating_sub(1));
        if INTRODUCE.get(&place.focus) == Some(step + 1) {
            self.introducing(step)
        } else {
            Moment::at(step)
        }
    }

    /// The introduction to `step`, or else the step itself.
    pub fn introducing(self, step: usize) -> Moment {
        Moment { step, is_introduction: self.stops.contains(&Stop::Introduction(step)) }
    }

    pub fn start_of(self, stop: usize) -> Moment {
        self.member(stop.min(self.len() - 1), 0)
    }

    pub fn member(self, stop: usize, member: usize) -> Moment {
        match self.stops.get(stop) {
            Some(&Stop::Introduction(step)) => Moment { step, is_introduction: true },
            Some(Stop::Steps(steps)) => Moment::at(steps[member.min(steps.len() - 1)]),
            None => Moment::at(stop),
        }
    }

    pub fn progress(self, moment: Moment) -> Progress {
        let found = self.stops.iter().enumerate().find_map(|(stop, it)| match it {
            Stop::Introduction(step) if moment.is_introduction && *step == moment.step => {
                Some(Progress { stop, member: 0, members: 1 })
            }
            Stop::Steps(steps) if !moment.is_introduction => {
                let member = steps.iter().position(|&step| step == moment.step)?;
                Some(Progress { stop, member, members: steps.len() })
            }
            _ => None,
        });
        debug_assert!(found.is_some() || self.stops.is_empty(), "{moment:?} is in no stop");
        found.unwrap_or(Progress { stop: moment.step.min(self.len() - 1), member: 0, members: 1 })
    }

    /// A stop that was opened is gone through to its end.
    pub fn next(self, moment: Moment) -> Option<Moment> {
        let Progress { stop, member, members } = self.progress(moment);
        if member > 0 && member + 1 < members {
            Some(self.member(stop, member + 1))
        } else {
            (stop + 1 < self.len()).then(|| self.start_of(stop + 1))
        }
    }

    pub fn previous(self, moment: Moment) -> Moment {
        match self.progress(moment) {
            Progress { stop, member: 0, .. } => self.start_of(stop.saturating_sub(1)),
            Progress { stop, member, .. } => self.member(stop, member - 1),
        }
    }
}

#[test]
fn gathered_steps_are_passed_over_unless_the_reader_is_among_them() {
    let steps = |steps: &[usize]| Stop::Steps(steps.into());
    let stops = [steps(&[0]), Stop::Introduction(1), steps(&[1, 2, 4]), steps(&[3]), steps(&[5])];
    let route = Route { steps: 6, stops: &stops };
    let from = |step| {
        let moments = std::iter::successors(Some(Moment::at(step)), |&moment| route.next(moment));
        Vec::from_iter(moments.map(|moment| moment.step))
    };
    assert_eq!(from(0), [0, 1, 1, 3, 5]);
    assert_eq!(from(2), [2, 4, 3, 5]);
    assert_eq!(route.previous(Moment::at(3)), Moment::at(1));
    assert_eq!(route.previous(Moment::at(1)), route.introducing(1));
    assert_eq!(route.progress(Moment::at(4)), Progress { stop: 2, member: 2, members: 3 });
}
