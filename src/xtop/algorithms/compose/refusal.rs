//! Puts into words why two transducers have no exact composition that we can make.

use super::cut::Prepared;
use super::draft::Obstacle;
use crate::limits::Budget;
use crate::xtop::error::Source;
use crate::xtop::{Error, RuleId};

#[derive(Clone, Copy)]
pub(super) enum Task {
    Compose,
    /// The first transducer is the grammar of the outputs so far.
    Cascade,
}

pub(super) fn explain(
    obstacle: Obstacle,
    [first, second]: [Source; 2],
    prepared: &Prepared,
    task: Task,
    budget: &mut Budget,
) -> Error {
    let original = |id: RuleId| {
        // Only the rules that skip a subtree have no source, and they are linear and one level deep.
        let source = prepared.notes[id.index()].source;
        second.transducer.rule(source.expect("an obstacle comes from a rule of N"))
    };
    let cascade = "run the two as a cascade instead";
    match (obstacle, task) {
        (Obstacle::Reads { rule, .. } | Obstacle::Silent { second: rule, .. }, Task::Cascade) => {
            second.refuse(
                original(rule),
                "copies, deletes or looks deep into a subtree that has infinitely many derivations",
                "break the cycle of epsilon rules in the transducer before it",
            )
        }
        (Obstacle::Silent { first: silent, second: waiting }, Task::Compose) => {
            let complaint = format!(
                "is not producing and can repeat for ever, while `{}` waits to see more output",
                second.transducer.quote(original(waiting))
            );
            first.refuse(first.transducer.rule(silent), &complaint, cascade)
        }
        (Obstacle::Reads { rule, var, objector }, Task::Compose) => {
            let (rule, state) = (original(rule), first.transducer.state_name(objector));
            let name = rule.variable_name(var);
            let complaint = match first.transducer.rivals(objector, budget) {
                Ok(Some((one, other))) if rule.uses()[var] > 1 => format!(
                    "is not linear: it copies {name} after the first transducer has chosen between \
                     `{}` and `{}`, and copies in one transducer cannot agree on a choice",
                    first.transducer.quote(first.transducer.rule(one)),
                    first.transducer.quote(first.transducer.rule(other)),
                ),
                Err(limit) => return limit.into(),
                _ => format!(
                    "is not nondeleting: it deletes {name}, where state {state} of the first \
                     transducer may fail or change the weight, and one transducer cannot check \
                     what it deletes"
                ),
            };
            second.refuse(rule, &complaint, cascade)
        }
    }
}
