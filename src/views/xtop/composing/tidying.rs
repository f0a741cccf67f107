//! The caption and figure of each step of post-processing.

use super::super::sketch::{Side, Sketch};
use super::super::wording::rules;
use super::Composing;
use super::steps::one_of;
use crate::contract::code;
use crate::draw::{Mark, Tone};
use crate::prose::{capitalized, counted, listed};
use crate::tiburon::term::StateId;
use crate::xtop::compose::Step;
use crate::xtop::show_weight;

impl Composing {
    pub(super) fn draw_tidying(&self, step: &Step, sketch: &mut Sketch) -> String {
        let states =
            |states: &[StateId]| listed(states.iter().map(|&state| code(self.state(state), 40)));
        match step {
            Step::Trim { states: gone, rules, example } => {
                let fade = |_, _, mark: &mut Mark| mark.tone = Tone::Faded;
                sketch.styled(&self.made_pair(example, "removed"), fade);
                let gone = if gone.is_empty() {
                    String::new()
                } else {
                    format!(", along with {}", states(gone))
                };
                match rules {
                    1 => format!("No complete derivation can use this rule, so it goes{gone}."),
                    _ => format!(
                        "No complete derivation can use this rule or {}, so they go{gone}.",
                        counted(rules.saturating_sub(1), "other")
                    ),
                }
            }
            Step::MergeStates { kept, dropped, example } => {
                sketch.pair(&self.made_pair(example, "a rule that they share"));
                format!(
                    "State `{}` has the same rules as {}, so they are merged.",
                    self.state(*kept),
                    states(dropped)
                )
            }
            Step::MergeRules { count, into } => {
                sketch.pair(&self.made_pair(into, "merged"));
                let weight = show_weight(into.rule.weight.unwrap_or_default());
                format!(
                    "This rule was made in {count} ways, which merge into one with weight {weight}."
                )
            }
            Step::Expand { from, into } => {
                sketch.pair(&self.made_pair(from, "before")).end_row();
                if let Some(first) = into.first() {
                    sketch.pair(&self.made_pair(first, &one_of("expanded", into.len())));
                }
                let linear = into.iter().all(|made| made.rule.copied().is_none());
                let verdict = if linear && from.rule.copied().is_some() {
                    ", and the copying is gone"
                } else {
                    ""
                };
                format!(
                    "The calls that wait on M’s choice are replaced by their rules, which gives {}{verdict}.",
                    rules(into.len())
                )
            }
            Step::StillCopies(made) => {
                sketch.pair(&self.made_pair(made, "stays"));
                "Expanding this rule would only bring more rules like it, so it stays as it is."
                    .into()
            }
            Step::Factor { from, into, union } => {
                let pick = |side, at: usize, mark: &mut Mark| {
                    if side == Side::Right
                        && from.iter().any(|made| made.rule.right[at] != into.rule.right[at])
                    {
                        mark.tone = Tone::Current;
                    }
                };
                sketch
                    .styled(&self.made_pair(&from[0], &one_of("before", from.len())), pick)
                    .end_row();
                sketch.styled(&self.made_pair(into, "joined"), pick);
                format!(
                    "{} differ in one call only, so they become one that calls the union `{}`.",
                    capitalized(&rules(from.len())),
                    self.state(*union)
                )
            }
            _ => String::new(),
        }
    }
}
