//! Whether a transducer is linear, nondeleting and so on, with the rule that makes it not so.

use super::machine::Machine;
use crate::contract::{Action, Entry};
use crate::draw::{Tags, Tone};
use crate::limits::Budget;
use crate::text::Span;
use crate::xtop::Property;

/// One badge for each property. `show` makes the action that shows the rule at a span.
pub(super) fn of(machine: &Machine, show: impl Fn(Span) -> Option<Action>) -> Vec<Entry> {
    let badge = |property: Property| {
        Some(match machine.transducer.breach(property, &mut Budget::new(20_000_000)).ok()? {
            None => Entry { tone: Tone::Good, ..Entry::new(property.name()) },
            Some(breach) => {
                let rules = machine.transducer.numbered_rules();
                let spans: Vec<_> =
                    breach.related.iter().map(|&(span, _)| span).chain([breach.span]).collect();
                let numbers = rules
                    .filter(|(_, rule)| spans.contains(&rule.span))
                    .filter_map(|(_, rule)| machine.number(rule));
                Entry {
                    note: breach.message,
                    tags: numbers.fold(Default::default(), Tags::and_rule),
                    action: show(breach.span),
                    ..Entry::new(opposite(property))
                }
            }
        })
    };
    Property::ALL.into_iter().filter_map(badge).collect()
}

fn opposite(property: Property) -> &'static str {
    match property {
        Property::Linear => "copying",
        Property::Nondeleting => "deleting",
        Property::Deterministic => "nondeterministic",
        Property::EpsilonFree => "epsilon rules",
    }
}
