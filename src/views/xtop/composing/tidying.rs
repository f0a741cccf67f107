//! The caption and figure of each step of post-processing.

use super::super::sketch::{Keys, Side, Sketch};
use super::super::wording::rules;
use super::Composing;
use super::steps::Told;
use crate::collections::HashSet;
use crate::contract::{code, current_if};
use crate::draw::{Beat, Mark, Tone};
use crate::prose::{capitalized, counted, listed};
use crate::xtop::algorithms::compose::{Made, Step};
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Semiring, show_weight};

/// Of the rules that one step makes or joins. A panel lists more.
const MOST_DRAWN: usize = 4;

fn calls(made: &Made, state: StateId) -> bool {
    term::calls(&made.rule.right).any(|call| call.0 == state)
}

impl Composing {
    pub(super) fn draw_tidying(&self, step: &Step, sketch: &mut Sketch) -> Told {
        match step {
            Step::Trim { states, rules, example } => {
                self.draw_trim(states, *rules, example, sketch)
            }
            Step::MergeStates { kept, dropped, example } => {
                for &state in [kept].into_iter().chain(dropped).take(MOST_DRAWN) {
                    let mut same = Made::clone(example);
                    same.rule.state = state;
                    sketch.pair(&self.made_pair(
                        &same,
                        if state == *kept { "stays" } else { "the same, so it goes" },
                    ));
                }
                let outputs =
                    self.outputs_read_by([*kept].into_iter().chain(dropped.iter().copied()));
                let (kept, dropped) = (self.state(*kept), self.states(dropped.iter().copied()));
                Told::new(
                    format!(
                        "State `{kept}` has the same rules as {dropped}, so one state does for all, and they are merged."
                    ),
                    format!(
                        "Different choices of M can come to the same thing for a state that reads only a part of what M writes. The first name now \
             stands for them all, so two calls on one variable may show different numbers and still mean the same choice.{outputs}"
                    ),
                )
            }
            Step::MergeRules { count, into } => {
                let unseen = self.draw_sources(&into.origin, sketch);
                sketch.pair(&self.made_pair(into, "merged"));
                Told::new(
                    format!(
                        "This rule comes from the rules above in {count} different ways, and is kept once. {}{unseen}",
                        self.merged_weight(*count, into)
                    ),
                    "Each of them stood for other derivations of the cascade. The weight keeps count of them all, so every output \
                     keeps its total weight.",
                )
            }
            Step::Expand { from, into } => self.draw_expansion(from, into, sketch),
            Step::StillCopies(made) => self.draw_staying(made, sketch),
            Step::Factor { from, into, union } => self.draw_join(from, into, *union, sketch),
            _ => {
                debug_assert!(false, "{step:?} is no step of post-processing");
                Told::new("", "")
            }
        }
    }

    fn states(&self, states: impl Iterator<Item = StateId>) -> String {
        listed(states.map(|state| code(self.state(state), 40)))
    }

    /// Whether a weight can only be a number of derivations.
    pub(super) fn counts_derivations(&self) -> bool {
        let mut rules = [&self.loaded.first, self.loaded.last()]
            .into_iter()
            .flat_map(|machine| &machine.transducer.rules);
        self.loaded.semiring == Semiring::Real && rules.all(|rule| rule.weight.is_none())
    }

    fn merged_weight(&self, count: usize, into: &Made) -> String {
        let weight = show_weight(into.rule.weight.unwrap_or_default());
        if self.loaded.semiring != Semiring::Real {
            format!("It gets the least of their costs, {weight}.")
        } else if self.counts_derivations() && weight == count.to_string() && count <= 5 {
            format!(
                "A rule without a weight counts 1, and the weights add up: {} = {weight}.",
                vec!["1"; count].join(" + ")
            )
        } else {
            format!("Their weights add up to {weight}; a rule without a weight counts 1.")
        }
    }

    fn draw_trim(
        &self,
        gone: &[StateId],
        rules: usize,
        example: &Made,
        sketch: &mut Sketch,
    ) -> Told {
        let stuck = |node: Node| matches!(node, Node::Call(state, _) if gone.contains(&state));
        let is_unreached = gone.contains(&example.rule.state);
        sketch.styled(&self.made_pair(example, "removed"), |side, at, mark| {
            let is_cause = !is_unreached && side == Side::Right && stuck(example.rule.right[at]);
            mark.tone = if is_cause { Tone::Bad } else { Tone::Faded };
        });
        let cause = match term::calls(&example.rule.right).find(|call| gone.contains(&call.0)) {
            Some((state, _)) if !is_unreached => {
                let is_its = |step: &Step| matches!(step, Step::Fuse { made, .. } if made.rule.state == state);
                let lack = if self.composed().omitted > 0
                    || self.composed().steps.iter().any(is_its)
                {
                    "can never finish"
                } else {
                    "got no rules: N, in the first of those two states, cannot read anything that M writes in the second"
                };
                format!("This one calls `{}`, which {lack}.", self.state(state))
            }
            _ => "No derivation from the start both reaches it and finishes.".into(),
        };
        let others = match rules {
            0 | 1 => String::new(),
            _ => format!(" This step removes {}.", counted(rules - 1, "other rule")),
        };
        let states = match gone {
            [] => String::new(),
            _ => format!(
                "The states that no derivation both reaches and finishes go too: {}.",
                self.states(gone.iter().copied())
            ),
        };
        Told::new(format!("This rule is useless, and goes.{others} {cause}"), states)
    }

    /// The pairs with a choice state in them, and the rules that each was fused with.
    fn chosen_rules(&self) -> impl Iterator<Item = &Made> {
        self.composed().steps.iter().filter_map(|step| match step {
            Step::Fuse { made, choice: Some(_) } => Some(made),
            _ => None,
        })
    }

    /// A sentence with what M has chosen to write for each of these states that has a choice state in it.
    fn outputs_read_by(&self, states: impl Iterator<Item = StateId>) -> String {
        let output = |state| {
            let number = self.composed().steps.iter().find_map(|step| match step {
                Step::Fuse { made, choice } if made.rule.state == state => *choice,
                _ => None,
            })?;
            Some(Self::right_side(&self.choice(number, self.commitment(number)?.0).pair("")))
        };
        match listed(states.take(MOST_DRAWN).filter_map(output)) {
            outputs if outputs.is_empty() => outputs,
            outputs => format!(" Here the choices include {outputs}."),
        }
    }

    /// The number of a choice state that `made` calls.
    pub(super) fn called_choice(&self, made: &Made) -> Option<usize> {
        self.composed().steps.iter().find_map(|step| match step {
            Step::Fuse { made: called, choice } if calls(made, called.rule.state) => *choice,
            _ => None,
        })
    }

    /// Rings the calls of `made` that wait on a choice of M, and names their states.
    fn draw_waiting(
        &self,
        made: &Made,
        title: &str,
        chosen: &HashSet<StateId>,
        sketch: &mut Sketch,
    ) -> (String, [Keys; 2]) {
        let drawn = sketch.styled(&self.made_pair(made, title), |side, at, mark| {
            let waits = side == Side::Right
                && matches!(made.rule.right[at], Node::Call(to, _) if chosen.contains(&to));
            mark.tone = current_if(waits);
        });
        sketch.end_row();
        let waiting =
            term::calls(&made.rule.right).map(|call| call.0).filter(|state| chosen.contains(state));
        (self.states(waiting), [drawn.left, drawn.right])
    }

    fn draw_expansion(&self, from: &Made, into: &[Made], sketch: &mut Sketch) -> Told {
        let chosen = self.chosen_rules().map(|made| made.rule.state).collect();
        let (waiting, keys) = self.draw_waiting(from, "before", &chosen, sketch);
        // Where a state has several rules, there is a result for each.
        let own_rule = |(state, _)| {
            let mut own = self.chosen_rules().filter(move |made| made.rule.state == state);
            own.next().filter(|_| own.next().is_none())
        };
        let put_in =
            Vec::from_iter(term::calls(&from.rule.right).filter_map(own_rule).take(MOST_DRAWN));
        for made in &put_in {
            sketch.pair(&self.made_pair(made, "rule of the called state").minor_if(true));
        }
        sketch.end_row().beat(Beat::of_rows(0..1 + usize::from(!put_in.is_empty())));
        for made in into.iter().take(MOST_DRAWN) {
            sketch.out_of(keys.clone()).pair(&self.made_pair(made, "expanded"));
        }
        let is_linear = into.iter().all(|made| made.rule.copied().is_none());
        let verdict = if is_linear && from.rule.copied().is_some() {
            " It reads deeper, and the copying is gone."
        } else {
            ""
        };
        Told::new(
            format!(
                "This rule is expanded: the calls to {waiting} are replaced by what their own rules write, which gives {}.{verdict}",
                rules(into.len())
            ),
            "That works here because those rules lead to no endless chain of choice states, so the expanding comes to an end.",
        )
    }

    fn draw_staying(&self, made: &Made, sketch: &mut Sketch) -> Told {
        let chosen: HashSet<StateId> = self.chosen_rules().map(|made| made.rule.state).collect();
        let (waiting, _) = self.draw_waiting(made, "stays", &chosen, sketch);

        let again = self
            .chosen_rules()
            .find(|other| calls(made, other.rule.state) && calls(other, other.rule.state));
        let Some(again) = again else {
            let caption = format!(
                "Expanding the calls to {waiting} would never end, or give too many rules, so this rule stays as it is."
            );
            return Told::new(caption, "");
        };
        self.draw_waiting(again, "rule of the called state", &chosen, sketch);
        Told::new(
            format!(
                "This rule cannot be expanded: `{}` has a rule that calls the same state again, so each expansion would bring \
                 the call back. It stays as it is.",
                self.state(again.rule.state)
            ),
            "The lower rule is among those that were fused for that state, where M’s next rule was chosen again. \
             Here the rules of M and N are out of step: wherever one ends, the other is in the middle of a rule. That can go on for \
             as long as the input does, so no rule of a fixed size gets past it.",
        )
    }

    fn draw_join(&self, from: &[Made], into: &Made, union: StateId, sketch: &mut Sketch) -> Told {
        let ring = |side, at: usize, mark: &mut Mark| {
            mark.tone = current_if(
                side == Side::Right
                    && from.iter().any(|made| made.rule.right[at] != into.rule.right[at]),
            );
        };
        let drawn = Vec::from_iter(
            from.iter()
                .take(MOST_DRAWN)
                .map(|made| sketch.styled(&self.made_pair(made, "before"), ring)),
        );
        sketch.end_row().beat(Beat::of_rows(0..1));
        sketch.out_of(drawn.into_iter().take(1).flat_map(|drawn| [drawn.left, drawn.right]));
        sketch.styled(&self.made_pair(into, "joined"), ring);
        Told::new(
            format!(
                "{} differ in one call only. They become one rule that calls the union `{}`, a new state that has the rules of each.",
                capitalized(&rules(from.len())),
                self.state(union)
            ),
            "The rules are the same but for that call, so one rule that allows either does the same job. No combination of \
             choices arises that was not there before. \
             This is done only where it leaves fewer rules in all.",
        )
    }
}
