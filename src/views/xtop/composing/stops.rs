//! Which steps of a composition teach something. In each phase the first step of each kind does, and
//! the others of its kind are gathered behind it.

use std::mem::{Discriminant, discriminant};

use super::timeline::Timeline;
use crate::collections::IndexMap;
use crate::contract::Stop;
use crate::xtop::Transducer;
use crate::xtop::algorithms::compose::{Made, Prepared, Step};
use crate::xtop::term::Node;

/// Clashes and cuts are what composition is about, so a few of each are shown.
const MOST_SHOWN_SINGLY: usize = 3;

#[derive(PartialEq, Eq, Hash)]
enum Kind {
    Any(Discriminant<Step>),
    Nth(Discriminant<Step>, usize),
    Fusion(Fusion),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Fusion {
    Plain,
    /// N reads with the upper part of a rule that was cut, or the lower.
    AboveCut,
    BelowCut,
    SeveralReaders,
    /// M's next rule is chosen too.
    Ahead,
    /// The state reads what M has already chosen, and perhaps only walks down.
    Chosen {
        is_projection: bool,
    },
}

impl Fusion {
    /// `written` is N before it was cut.
    pub fn of(made: &Made, is_chosen: bool, prepared: &Prepared, written: &Transducer) -> Self {
        let Some(&id) = made.origin.second.first() else { return Self::Plain };
        let reader = prepared.transducer.rule(id);
        if is_chosen {
            Self::Chosen {
                is_projection: made.origin.second.len() == 1
                    && matches!(reader.right[..], [Node::Call(..)]),
            }
        } else if made.origin.first.len() > 1 {
            Self::Ahead
        } else if reader.state.index() >= written.state_count() {
            Self::BelowCut
        } else if made.origin.second.len() > 1 {
            Self::SeveralReaders
        } else if id.index() >= written.rule_count() {
            Self::AboveCut
        } else {
            Self::Plain
        }
    }
}

pub(super) fn stops(
    timeline: &Timeline,
    steps: &[Step],
    prepared: &Prepared,
    [first, second]: [&Transducer; 2],
) -> Vec<Stop> {
    let mut stops = vec![Stop::Steps(vec![0])];
    for phase in timeline.phases.windows(2) {
        let places = phase[0].1.max(1)..phase[1].1;
        stops.extend((!places.is_empty()).then_some(Stop::Introduction(places.start)));
        let mut kinds = IndexMap::<Kind, Vec<usize>>::default();
        for place in places {
            let step = &steps[timeline.steps_at(place)[0]];
            let kind = match step {
                Step::Clash { .. } | Step::Cut { .. } | Step::LookAhead { .. } => {
                    let nth = |n| Kind::Nth(discriminant(step), n);
                    let free =
                        (1..MOST_SHOWN_SINGLY).map(nth).find(|kind| !kinds.contains_key(kind));
                    free.unwrap_or(nth(MOST_SHOWN_SINGLY))
                }
                Step::Fuse { made, choice } => {
                    Kind::Fusion(Fusion::of(made, choice.is_some(), prepared, second))
                }
                _ => Kind::Any(discriminant(step)),
            };
            kinds.entry(kind).or_default().push(place);
        }
        for mut places in kinds.into_values() {
            // A rule that looks the same when it is reversed shows nothing.
            let shows_something = |&place: &usize| match steps[timeline.steps_at(place)[0]] {
                Step::Reverse(id) => first.rule(id).left[0] != first.rule(id).right[0],
                _ => true,
            };
            let best = places.iter().position(shows_something).unwrap_or(0);
            places[..=best].rotate_right(1);
            stops.push(Stop::Steps(places));
        }
    }
    stops.push(Stop::Steps(vec![timeline.last()]));
    stops
}
