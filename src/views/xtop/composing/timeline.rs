//! The engine's steps, arranged for watching. Steps of one phase that differ only in states and
//! weights share a place on the timeline, or a class would sit through the same picture ten times.

use crate::collections::IndexMap;
use crate::xtop::algorithms::compose::Step;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Rule, Transducer};

pub(super) struct Timeline {
    /// For each place but the opening and the result, the numbers of its steps.
    places: Vec<Vec<usize>>,
    /// Each phase with its first place.
    pub phases: Vec<(String, usize)>,
}

impl Timeline {
    pub fn new(steps: &[Step], first: &Transducer) -> Self {
        let mut timeline = Self { places: Vec::new(), phases: vec![("Reversal".into(), 0)] };
        let mut number = 0;
        for stretch in steps.chunk_by(|a, b| phase(a) == phase(b)) {
            // Checking the pieces of a cut rule again is part of cutting.
            let name = phase(&stretch[0]);
            if timeline.phases.iter().all(|(earlier, _)| earlier != name) {
                timeline.phases.push((name.into(), timeline.places.len() + 1));
            }
            let mut alike = IndexMap::<_, Vec<usize>>::default();
            for step in stretch {
                let key = (std::mem::discriminant(step), likeness(step, first).ok_or(number));
                alike.entry(key).or_default().push(number);
                number += 1;
            }
            timeline.places.extend(alike.into_values());
        }
        timeline.phases.push(("Result".into(), timeline.last()));
        timeline
    }

    /// The place of the result.
    pub fn last(&self) -> usize {
        self.places.len() + 1
    }

    pub fn steps_at(&self, place: usize) -> &[usize] {
        place.checked_sub(1).and_then(|i| self.places.get(i)).map_or(&[], Vec::as_slice)
    }
}

fn phase(step: &Step) -> &'static str {
    match step {
        Step::Reverse(_) => "Reversal",
        Step::Compatible { .. } | Step::LeftWhole(_) | Step::Clash { .. } => "Compatibility",
        Step::LookAhead { .. } | Step::Cut { .. } | Step::Project(_) => "Cutting",
        Step::Commit { .. } => "Local determinism",
        Step::Fuse { .. } => "Composition",
        _ => "Post-processing",
    }
}

/// What steps of one kind must have in common to share a place. Some never do.
fn likeness(step: &Step, first: &Transducer) -> Option<Vec<Node>> {
    let stateless =
        |side: &[Node]| term::map_calls(side, |_, var| Node::Call(StateId::new(0), var as u32));
    let shape = |rule: &Rule| [stateless(&rule.left), stateless(&rule.right)].concat();
    Some(match step {
        Step::Reverse(id) => shape(first.rule(*id)),
        Step::Commit { piece, .. } => [stateless(&piece.prefix), stateless(&piece.output)].concat(),
        Step::Fuse { made, .. } | Step::StillCopies(made) => shape(&made.rule),
        Step::MergeRules { into, .. } => shape(&into.rule),
        Step::MergeStates { example, .. } => shape(&example.rule),
        Step::Expand { from, into } => {
            into.iter().take(1).chain([&**from]).flat_map(|made| shape(&made.rule)).collect()
        }
        Step::Factor { union, .. } => vec![Node::Call(*union, 0)],
        _ => return None,
    })
}
